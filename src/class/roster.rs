//! The students of a run, and which of their files are judged.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::naming::{Naming, is_helper, version_order};
use super::node::{Content, Node, Program, Reason, Sort};
use super::owners::{Division, Entry, Known};
use super::tree::Scratch;
use super::walk::{Walk, given_name};
use super::{Earlier, clutter};
use crate::grouping::group_by_key;
use crate::results::{PassedOver, Student, Submission, tell_apart};
use crate::store::{is_same_file, real_name};
use crate::task::Task;
use crate::text::names::{file_name, folder_of, name_of};

/// How many of a student's other files a result lists.
const MAX_PASSED_OVER: usize = 10;
/// Files that were copied or unpacked together differ by up to this many seconds.
const SAME_DATE: u64 = 2;

/// A file to judge.
#[derive(Clone)]
pub struct HandIn {
    /// As given, which may lead through archives.
    pub given: PathBuf,
    /// Where it can be opened.
    pub path: PathBuf,
}

impl HandIn {
    /// Its name in a result.
    pub fn name(&self) -> String {
        name_of(&self.given)
    }

    /// The file itself, or the archive that it lies in.
    pub fn on_disk(&self) -> Vec<PathBuf> {
        Vec::from_iter(crate::store::on_disk(&self.given).map(Into::into))
    }

    /// A message about it that does not show where it was unpacked to.
    pub fn with_given_name(&self, message: &str) -> String {
        message.replace(&name_of(&self.path), &self.name())
    }

    pub fn rename(&self, result: &mut Submission) {
        (result.name, result.detail) = (self.name(), self.with_given_name(&result.detail));
    }
}

#[derive(Default)]
pub struct Roster {
    /// Named files in the order given, and each folder's files sorted by name. No two have the
    /// same name in a result.
    pub hand_ins: Vec<HandIn>,
    /// With no grades yet.
    pub students: Vec<Student>,
    /// What else lies in the folders, and why it is no submission.
    pub passed_over: Vec<PassedOver>,
    /// Why a named file or a folder could not be read.
    pub problems: Vec<String>,
    /// What has been guessed about the folders.
    pub notices: Vec<String>,
    _scratch: Scratch,
}

/// A program of a student's.
struct Candidate<'a> {
    node: &'a Node,
    program: &'a Program,
    entry: &'a Entry<'a>,
    /// Why it may be no solution.
    doubt: Option<&'static str>,
}

impl Candidate<'_> {
    /// Its path inside the student's folder, without what a download has put before it.
    fn own_path(&self) -> String {
        let inside = self.node.name.strip_prefix(&self.entry.name).ok().map(name_of);
        inside.filter(|path| !path.is_empty()).unwrap_or_else(|| self.own_name())
    }

    fn own_name(&self) -> String {
        given_name(&self.node.own_name())
    }
}

impl Roster {
    pub fn new(walk: Walk, task: &Task, earlier: Option<&Earlier>) -> Self {
        let known = earlier.map(Earlier::known).unwrap_or_default();
        let Walk { mut roots, problems, scratch, .. } = walk;
        if earlier.is_some_and(|earlier| earlier.needs_real_names) {
            roots.iter_mut().for_each(Node::take_real_name);
        }
        let roster = Self::of(&roots, &Naming::new(&task.config, &task.name), known, problems);
        Self { _scratch: scratch, ..roster }
    }

    pub(super) fn of(roots: &[Node], naming: &Naming, known: Known, problems: Vec<String>) -> Self {
        let Division { entries, notices, .. } = Division::of(roots, naming, known);
        let mut roster = Self { problems, notices, ..Self::default() };
        let groups = by_student(&entries);
        let chosen: Vec<_> = groups.iter().map(|entries| choose(entries, naming)).collect();

        // A file that is reached twice is judged once, under the first of its names.
        let judged: HashSet<_> =
            chosen.iter().flat_map(|it| &it.0).map(|it| &it.node.name).collect();
        let mut first = HashMap::<String, &Node>::new();
        for node in roots.iter().flat_map(Node::leaves).filter(|it| judged.contains(&it.name)) {
            let Content::Program(Program { path, .. }) = &node.content else { continue };
            let earlier = *first.entry(real_name(&node.name)).or_insert(node);
            if std::ptr::eq(earlier, node) {
                roster.hand_ins.push(HandIn { given: node.name.clone(), path: path.clone() });
            } else if earlier.name.exists() && !is_same_file(&earlier.name, &node.name) {
                let name = name_of(&node.name);
                roster.problems.push(format!("{name}: two files would have this name; rename one"));
            }
        }

        let mut taken = HashSet::new();
        for (entries, (mut programs, mut others)) in groups.iter().zip(chosen) {
            others.retain(|(path, _)| !first.contains_key(&real_name(path)));
            let mut others: Vec<_> = others.into_iter().map(|(_, other)| other).collect();
            roster.passed_over.extend_from_slice(&others);
            let Some(label) = &entries[0].label else { continue };
            let same_date = oldest_first(&mut programs);
            let names = programs.iter().map(|it| name_of(&first[&real_name(&it.node.name)].name));
            let submissions: Vec<_> = names.filter(|name| taken.insert(name.clone())).collect();
            if submissions.is_empty() && !programs.is_empty() {
                continue;
            }
            others.sort_by_key(|other| (!other.unread, other.why == clutter::HIDDEN));
            others.truncate(MAX_PASSED_OVER);
            let mut seen = HashSet::new();
            let own = entries.iter().filter(|entry| seen.insert(real_name(&entry.name)));
            roster.students.push(Student {
                name: label.student.clone(),
                id: label.id.clone(),
                system: label.system.into(),
                late: entries.iter().flat_map(|entry| &entry.label).any(|label| label.late),
                paths: own.map(|entry| name_of(&entry.name).trim_end_matches('/').into()).collect(),
                same_date: same_date && submissions.len() > 1,
                submissions,
                passed_over: others,
                ..Student::default()
            });
        }
        tell_apart(&mut roster.students);
        roster
    }

    /// The only submission, if the command line is just its name.
    pub fn lone_file(&self, arguments: &[PathBuf]) -> Option<&HandIn> {
        match (arguments, &self.hand_ins[..]) {
            ([named], [only]) if *named == only.given => Some(only),
            _ => None,
        }
    }
}

/// A download's id tells whose an entry is wherever it lies, and a mere name only within its folder.
/// Each entry that is nobody's stays alone.
fn by_student<'a>(entries: &'a [Entry<'a>]) -> Vec<Vec<&'a Entry<'a>>> {
    group_by_key(entries, |&entry| {
        let label = entry.label.as_ref()?;
        let folder = label.system.is_empty().then(|| folder_of(&real_name(&entry.name)).to_owned());
        // Two folders are two students even if only their capitals differ.
        let name = if entry.node.is_folder() || entry.name != entry.node.name {
            label.student.clone()
        } else {
            label.student.to_lowercase()
        };
        Some((label.system, &label.id, name, folder))
    })
}

/// Divides the files in one student's `entries` into those to judge and the others.
fn choose<'a>(
    entries: &[&'a Entry<'a>],
    naming: &Naming,
) -> (Vec<Candidate<'a>>, Vec<(&'a Path, PassedOver)>) {
    let (mut programs, mut others) = (Vec::new(), Vec::new());
    let mut pass_over = |node: &'a Node, reason: &Reason, unread| {
        let (name, why, excluded) = (name_of(&node.name), reason.text.clone(), reason.is_excluded);
        others.push((&*node.name, PassedOver { name, why, unread, excluded }));
    };
    for &entry in entries {
        for node in entry.node.leaves() {
            match &node.content {
                Content::Program(program) => {
                    let inside =
                        node.name.strip_prefix(&entry.node.name).ok().and_then(Path::parent);
                    let mut folders = inside.into_iter().flatten();
                    let doubt =
                        folders.find_map(|it| clutter::doubt_of_folder(&name_of(it.as_ref())));
                    programs.push(Candidate {
                        node,
                        program,
                        entry,
                        doubt: doubt.or(program.doubt),
                    });
                }
                Content::Other(sort, why) => pass_over(node, why, *sort == Sort::Unread),
                Content::Folder(_) => {}
            }
        }
    }
    let is_nobodys = entries[0].label.is_none();
    if is_nobodys || programs.iter().any(|it| it.program.is_source && it.doubt.is_none()) {
        for binary in programs.iter_mut().filter(|it| it.program.is_binary) {
            binary.doubt.get_or_insert("it is a binary, and there is a source");
        }
    }
    // A student with nothing else has the doubtful programs judged that are named like a solution,
    // or else those that lie nearest to the top.
    let is_solution =
        |it: &Candidate| it.program.is_source && naming.is_solution(naming.stem(&it.own_name()));
    let rank = |it: &Candidate| (!is_solution(it), it.node.name.components().count());
    let clear: Vec<_> = programs.iter().filter(|it| it.doubt.is_none()).collect();
    let has_nothing_else = !is_nobodys && clear.iter().all(|it| is_helper(&it.own_name()));
    let doubtful =
        programs.iter().filter(|it| it.doubt.is_some() && (clear.is_empty() || is_solution(it)));
    let best = doubtful.map(rank).min().filter(|_| has_nothing_else);
    let has_solution = programs.iter().any(|it| it.doubt.is_none() && is_solution(it));
    programs.retain(|it| {
        let doubt = it.doubt.filter(|_| !it.program.is_named && Some(rank(it)) != best);
        let may_be_it = best.is_none() && !has_solution && is_solution(it);
        doubt.inspect(|why| pass_over(it.node, &(*why).into(), may_be_it)).is_none()
    });
    (programs, others)
}

/// Sorts one student's programs, and says whether only their names put the last two in order. A
/// brute force or a helper is never the latest, whatever its date.
fn oldest_first(programs: &mut [Candidate]) -> bool {
    let place = |it: &Candidate| {
        (!is_helper(&it.own_name()), it.entry.label.as_ref().and_then(|label| label.upload))
    };
    programs.sort_by_cached_key(|it| (place(it), it.program.modified));
    let are_together = |a: &Candidate, b: &Candidate| {
        place(a) == place(b) && b.program.modified.abs_diff(a.program.modified) <= SAME_DATE
    };
    let mut last = 0;
    for together in programs.chunk_by_mut(are_together) {
        together.sort_by_cached_key(|it| {
            (
                version_order(&given_name(file_name(&name_of(&it.entry.name)))),
                version_order(&it.own_path()),
            )
        });
        last = together.len();
    }
    last > 1
}
