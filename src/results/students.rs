//! A class in a result: whose each submission is, and the grade that this gives each student.
//!
//! Who handed in what is found once, when the class is read. The grades follow from that and from
//! the submissions' scores, so they are worked out anew whenever results are joined or shown.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Points, Results, Submission, SubtaskResult, Verdict};
use crate::text::first_error;
use crate::text::names::{file_name, folder_of, identity};

/// Which of a student's submissions make their grade.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Count {
    /// The one with the highest score
    #[default]
    Best,
    /// The newest one
    Latest,
    /// The best one in each subtask, as at the IOI
    Subtask,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Student {
    /// No two in a result have the same.
    pub name: String,
    /// What the download identifies them by, and its system: `moodle`, `canvas` or `github`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub id: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub system: String,
    /// Whether the download marks their hand-in as late.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub late: bool,
    /// A journal leaves it out.
    #[serde(flatten, skip_serializing_if = "super::is_default")]
    pub grade: Grade,
    /// Their folders, archives and files in the class.
    pub paths: Vec<String>,
    /// Oldest first.
    pub submissions: Vec<String>,
    /// Whether the last two of those have the same date, and are in the order of their names.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub same_date: bool,
    /// The first few of their other files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Grade {
    pub score: Points,
    pub max_score: Points,
    /// Whether the score may yet change: a submission that could count is not judged, or has JE.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub provisional: bool,
    pub subtasks: Vec<SubtaskResult>,
    /// The submissions behind the grade.
    pub counted: Vec<String>,
    /// Why there is nothing to count, or what else a coach should look into.
    pub note: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct PassedOver {
    pub name: String,
    pub why: String,
    /// Whether it may be or hold the real submission, as an archive that could not be opened may.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unread: bool,
    /// Whether `--exclude` left it out. `why` then quotes the pattern.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub excluded: bool,
}

impl Student {
    /// The name of one of their files, from their own folder on.
    pub fn own_name<'a>(&self, name: &'a str) -> &'a str {
        let inside = |path: &String| name.strip_prefix(path.as_str())?.strip_prefix('/');
        self.paths.iter().find_map(inside).unwrap_or_else(|| file_name(name))
    }

    /// Whether they have a grade, if only a 0 for handing in nothing.
    pub fn is_graded(&self) -> bool {
        self.submissions.is_empty() || !self.grade.counted.is_empty()
    }

    /// `blank` has every subtask, with no points.
    fn grade(&mut self, all: &HashMap<&str, &Submission>, count: Count, blank: &[SubtaskResult]) {
        let eligible = match (count, &self.submissions[..]) {
            (Count::Latest, [.., latest]) => std::slice::from_ref(latest),
            (_, all) => all,
        };
        let judged: Vec<_> = eligible.iter().filter_map(|name| all.get(&**name).copied()).collect();
        // Of equals, the later one counts.
        let best = judged.iter().copied().max_by_key(|one| (one.score, !one.has_judge_error()));
        let mut counted = HashSet::new();
        let outcome = |blank: &SubtaskResult| {
            let others = judged.iter().copied().filter(|_| count == Count::Subtask);
            let outcomes = others.chain(best).filter_map(|one| {
                Some((one, one.subtasks.iter().find(|subtask| subtask.id == blank.id)?))
            });
            let Some((one, subtask)) = outcomes.max_by_key(|(_, subtask)| subtask.score) else {
                return blank.clone();
            };
            counted.insert(&one.name);
            SubtaskResult { score: subtask.score, verdict: subtask.verdict, ..blank.clone() }
        };
        self.grade.subtasks = blank.iter().map(outcome).collect();
        self.grade.score = self.grade.subtasks.iter().map(|subtask| subtask.score).sum();
        self.grade.max_score = blank.iter().map(|subtask| subtask.max_score).sum();
        self.grade.counted =
            eligible.iter().filter(|name| counted.contains(name)).cloned().collect();

        let failed = judged.iter().filter(|one| one.has_judge_error()).map(|one| &one.name);
        let pending = eligible.iter().filter(|name| !all.contains_key(name.as_str()));
        let mut notes = Vec::new();
        notes.extend(self.listed("the judge failed on", failed));
        notes.extend(self.listed("not judged yet:", pending));
        self.grade.provisional = !notes.is_empty();
        notes.extend(best.and_then(|best| self.compile_error(best)));
        if let Some(latest) = best.filter(|_| count == Count::Latest && self.same_date) {
            let name = self.own_name(&latest.name);
            notes.push(format!("the dates do not tell which is the latest; {name} is by its name"));
        }
        notes.extend(self.missing_work());
        self.grade.note = notes.join("; ");
    }

    fn listed<'a>(&self, what: &str, names: impl Iterator<Item = &'a String>) -> Option<String> {
        let names: Vec<_> = names.map(|name| self.own_name(name)).take(3).collect();
        (!names.is_empty()).then(|| format!("{what} {}", names.join(", ")))
    }

    fn compile_error(&self, submission: &Submission) -> Option<String> {
        let name = self.own_name(&submission.name);
        let error = first_error(&submission.detail.replace(&submission.name, name));
        (submission.subtasks.first()?.verdict == Verdict::CompileError)
            .then(|| format!("CE: {error}"))
    }

    /// Why nothing could be judged, or else what may hold more to judge.
    fn missing_work(&self) -> Option<String> {
        let has_none = self.submissions.is_empty();
        let files = self.passed_over.iter().filter(|file| has_none || file.unread).take(3);
        let files: Vec<_> =
            files.map(|file| format!("{}: {}", self.own_name(&file.name), file.why)).collect();
        match (has_none, files.is_empty()) {
            (true, true) => Some("nothing was handed in".into()),
            (true, false) => Some(format!("nothing to judge: {}", files.join("; "))),
            (false, true) => None,
            (false, false) => Some(format!("not judged: {}", files.join("; "))),
        }
    }

    /// Two records that share any of these are of one student.
    fn marks(&self) -> Vec<[String; 3]> {
        let mut marks: Vec<_> =
            self.paths.iter().map(|path| ["path".into(), identity(path), String::new()]).collect();
        marks.push(match self.paths.first() {
            Some(path) if self.system.is_empty() => {
                ["folder".into(), identity(folder_of(path)), self.name.clone()]
            }
            _ => [self.system.clone(), self.id.clone(), self.name.clone()],
        });
        marks
    }

    /// What is new in `later` is taken to be newer.
    fn absorb(&mut self, later: Self) {
        fn extend<T: PartialEq>(own: &mut Vec<T>, mut more: Vec<T>) {
            more.retain(|item| !own.contains(item));
            own.extend(more);
        }
        if later.submissions.iter().any(|name| !self.submissions.contains(name)) {
            self.same_date = later.same_date;
        }
        self.late |= later.late;
        extend(&mut self.paths, later.paths);
        extend(&mut self.submissions, later.submissions);
        extend(&mut self.passed_over, later.passed_over);
    }
}

/// One record for each student among these, which may come from several runs.
pub fn unite(records: impl IntoIterator<Item = Student>) -> Vec<Student> {
    let (mut students, mut places) = (Vec::<Student>::new(), HashMap::new());
    for record in records {
        let marks = record.marks();
        let place = marks.iter().find_map(|mark| places.get(mark).copied());
        places.extend(marks.into_iter().map(|mark| (mark, place.unwrap_or(students.len()))));
        match place {
            Some(place) => students[place].absorb(record),
            None => students.push(record),
        }
    }
    tell_apart(&mut students);
    students
}

/// Adds to the name of each namesake their id, or else where they are.
pub fn tell_apart(students: &mut [Student]) {
    let additions: [fn(&Student) -> &str; 3] = [
        |student| &student.id,
        |student| student.paths.first().map_or("", |path| folder_of(path)),
        |student| student.paths.first().map_or("", |path| file_name(path)),
    ];
    for addition in additions {
        let mut bearers = HashMap::<_, usize>::new();
        students.iter().for_each(|student| *bearers.entry(student.name.clone()).or_default() += 1);
        for student in students.iter_mut().filter(|student| bearers[&student.name] > 1) {
            if !addition(student).is_empty() {
                student.name = format!("{} ({})", student.name, addition(student));
            }
        }
    }
}

impl Results {
    /// Works out all that follows from the submissions and from whose they are.
    pub fn grade(&mut self) {
        if self.students.is_empty() {
            return;
        }
        let count = *self.count.get_or_insert_default();
        let mut owners = HashMap::new();
        for student in &self.students {
            owners.extend(student.submissions.iter().map(|name| (name, &student.name)));
        }
        for submission in &mut self.submissions {
            submission.student = owners.get(&submission.name).map(|&owner| owner.clone());
        }
        let blank = |subtask: &SubtaskResult| SubtaskResult {
            id: subtask.id,
            max_score: subtask.max_score,
            ..SubtaskResult::default()
        };
        let first = self.submissions.iter().take(1);
        let blank: Vec<_> = first.flat_map(|one| &one.subtasks).map(blank).collect();
        let by_name = self.submissions.iter().map(|one| (one.name.as_str(), one)).collect();
        self.students.iter_mut().for_each(|student| student.grade(&by_name, count, &blank));
        let absent = self.students.iter().filter(|student| student.submissions.is_empty());
        self.absent = absent.filter_map(|student| student.paths.first().cloned()).collect();
        self.same_code = same_code(&self.submissions);
    }
}

/// The groups of submissions with one `code_hash` and more than one student.
fn same_code(submissions: &[Submission]) -> Vec<Vec<String>> {
    let with_code = submissions.iter().filter(|one| !one.code_hash.is_empty());
    let mut groups = crate::grouping::group_by_key(with_code, |&one| Some(&one.code_hash));
    groups.retain(|group| group.iter().any(|one| one.student != group[0].student));
    groups.iter().map(|group| group.iter().map(|one| one.name.clone()).collect()).collect()
}
