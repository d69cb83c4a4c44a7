//! One page for each student, which tells nothing of the others or of the seed.
//!
//! A page is made from a result of its own, into which only what the student may see is copied.
//!
//! Whoever has robojudge can try seeds until something matches. That is why a page has neither
//! the suite's hash, nor how many tests a subtask has, nor anything from a test that the seed made:
//! not its input or its answer, and not what the program printed, which may repeat the input.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::html;
use crate::error::{Error, Result};
use crate::results::{
    Ending, Evidence, Results, Student, Submission, SuiteRecord, TestResult, Verdict,
};
use crate::store::write_atomically;
use crate::text::file::start_of;

/// In the first lines of every page, so that no other file is ever replaced.
pub(super) const MARK: &str = "robojudge feedback";
/// In characters of up to four bytes. File systems allow 255 bytes.
const MAX_NAME_LENGTH: usize = 48;

/// Writes the pages into `folder`, under the names that they have among the pages of the whole
/// `class`. With `shows_tests`, they show the seed's failing tests too.
pub fn write_feedback(
    results: &Results,
    class: &[Student],
    folder: &Path,
    shows_tests: bool,
) -> Result<()> {
    let all: HashMap<_, _> =
        class.iter().map(|it| &it.name).zip(page_paths(class, folder)).collect();
    let paths: Vec<_> = results.students.iter().filter_map(|it| all.get(&it.name)).collect();
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok() && !is_page(path))
    {
        let cause =
            "robojudge did not write this file and will not replace it; choose another folder";
        return Err(Error::in_file(taken, cause));
    }
    let by_name = results.submissions.iter().map(|one| (one.name.as_str(), one)).collect();
    let pages = html::Feedback::new().map_err(|cause| Error::storage(folder, cause))?;
    for (student, path) in results.students.iter().zip(&paths) {
        crate::interrupt::check()?;
        let own = own_result(results, student, &by_name, shows_tests);
        write_atomically(path, |out| pages.render(&own, student, out))?;
    }
    Ok(())
}

/// Names that any system can hold, and that differ in more than their case.
fn page_paths(students: &[Student], folder: &Path) -> Vec<PathBuf> {
    let mut taken = HashSet::new();
    let path = |student: &Student| {
        let mut name = String::from_iter(student.name.chars().take(MAX_NAME_LENGTH));
        if !name.contains(&student.id) {
            name = format!("{name}_{}", crate::text::clip(&student.id, 12));
        }
        let is_safe = |c: char| c.is_alphanumeric() || "-.".contains(c);
        let words: Vec<_> = name.split(|c| !is_safe(c)).filter(|word| !word.is_empty()).collect();
        let name = words.join("_");
        let name =
            Some(name.trim_matches(['.', '-'])).filter(|it| !it.is_empty()).unwrap_or("student");
        let mut free = name.to_owned();
        for number in 2.. {
            if taken.insert(free.to_lowercase()) {
                break;
            }
            free = format!("{name}_{number}");
        }
        folder.join(free + ".html")
    };
    students.iter().map(path).collect()
}

fn is_page(path: &Path) -> bool {
    let has_mark = |start: Vec<u8>| String::from_utf8_lossy(&start).contains(MARK);
    !path.is_symlink() && path.is_file() && start_of(path, 512).is_ok_and(has_mark)
}

/// Has the student's submissions, the counted ones first and then the newest.
fn own_result(
    results: &Results,
    student: &Student,
    all: &HashMap<&str, &Submission>,
    shows_tests: bool,
) -> Results {
    let mut names: Vec<_> = student.submissions.iter().rev().collect();
    names.sort_by_key(|name| !student.grade.counted.contains(name));
    let judged = names.into_iter().filter_map(|name| all.get(name.as_str()));
    let submissions: Vec<_> = judged.map(|one| redacted(one, student, shows_tests)).collect();
    let shown =
        submissions.iter().flat_map(|one| &one.tests).filter(|test| test.evidence.is_some());
    let previews = shown.filter_map(|test| results.previews.get_key_value(&test.name));
    Results {
        task: results.task.clone(),
        input_file: results.input_file.clone(),
        output_file: results.output_file.clone(),
        files_required: results.files_required,
        limits: results.limits,
        suite: SuiteRecord { left_out: results.suite.left_out.clone(), ..SuiteRecord::default() },
        count: results.count,
        previews: previews.map(|(name, preview)| (name.clone(), preview.clone())).collect(),
        submissions,
        ..Results::default()
    }
}

fn redacted(submission: &Submission, student: &Student, shows_tests: bool) -> Submission {
    // The judge's own messages may quote a generator's command, or the coach's paths.
    let failure = "The judge failed, which is no fault of this program's.";
    let test = |test: &TestResult| {
        let evidence = test.evidence.as_deref().filter(|it| shows_tests || it.unseeded);
        let evidence = evidence.filter(|_| test.verdict != Verdict::JudgeError);
        // The judge's words for a limit or a signal. Any others may quote the program or the answer.
        let is_harmless = test.ending().is_some_and(|ending| ending != Ending::ThreadCrash)
            || [Verdict::TimeLimit, Verdict::MemoryLimit, Verdict::OutputLimit]
                .contains(&test.verdict);
        // The commands name the seed.
        let commandless = |it: &Evidence| Evidence {
            expected: it.expected.clone(),
            got: it.got.clone(),
            stderr: it.stderr.clone(),
            transcript: it.transcript.clone(),
            why: it.why.clone(),
            diagnosis: it.diagnosis.clone(),
            sizes: it.sizes.clone(),
            ..Evidence::default()
        };
        TestResult {
            detail: if is_harmless || evidence.is_some() {
                test.detail.clone()
            } else {
                String::new()
            },
            failed_open: test.failed_open.clone().filter(|_| evidence.is_some()),
            evidence: evidence.map(|it| commandless(it).into()),
            ..test.clone()
        }
    };
    let name = student.own_name(&submission.name);
    let mut own = Submission {
        detail: match submission.has_judge_error() {
            true => failure.into(),
            false => submission.detail.replace(&submission.name, name),
        },
        tests: submission.tests.iter().map(test).collect(),
        ..submission.clone()
    };
    own.build.compiler.clear();
    own
}
