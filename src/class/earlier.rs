//! The runs before this one, as far as a resumed run goes on from them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::Roster;
use super::naming::Naming;
use super::node::{Content, Node, Program};
use super::owners::Known;
use crate::grouping::group_by_key;
use crate::results::{Results, Student};
use crate::store::{real_name, real_path};
use crate::task::Task;
use crate::text::names::{folder_of, identity, name_of};

/// All names in it are spelled as this run would spell them.
#[derive(Default)]
pub struct Earlier {
    /// The output and the journal's lines, oldest first.
    pub(super) runs: Vec<Results>,
    /// Which of them lists all that the last run was to judge.
    pub(super) opening: usize,
    pub(super) students: Vec<Student>,
    /// The paths of this run's command line, each with its real name.
    arguments: Vec<(String, String)>,
    /// Whether this run is in a folder that a later one could not guess, and so uses absolute names.
    pub(super) needs_real_names: bool,
}

/// What is left of `name` below `folder`, with its slash.
fn below<'a>(name: &'a str, folder: &str) -> Option<&'a str> {
    let rest = name.strip_prefix(folder.trim_end_matches('/'))?;
    (rest.is_empty() || rest.starts_with('/')).then_some(rest)
}

impl Earlier {
    /// `runs` are those that were written to `output`.
    pub fn new(mut runs: Vec<Results>, output: &Path, arguments: &[PathBuf], task: &Task) -> Self {
        // A run's first line lists all its submissions; each later one has one that finished.
        let opens = |run: &Results| !run.pending.is_empty() || !run.students.is_empty();
        let opening = runs.iter().rposition(opens).unwrap_or(0);
        let (mut base, mut needs_real_names) = (None, false);
        if let Some(run) = runs.get_mut(opening) {
            add_students(run, task);
            base = folder_of_the_call(run, output, arguments);
            let is_near = real_path(output).starts_with(real_path(Path::new("")));
            needs_real_names = !is_near && base != Some(PathBuf::new()) && run.shard.is_none();
        }
        let base = base.unwrap_or_default();
        let given = |path: &PathBuf| if needs_real_names { real_name(path) } else { name_of(path) };
        let arguments = arguments.iter().map(|path| (given(path), real_name(path))).collect();
        let mut earlier = Self { opening, arguments, needs_real_names, ..Self::default() };
        let mut spellings = HashMap::new();
        for name in runs.iter_mut().flat_map(names_in) {
            let spell = || earlier.respelled(name, &base);
            *name = spellings.entry(name.clone()).or_insert_with(spell).clone();
        }
        earlier.students = runs.get(opening).map(|run| run.students.clone()).unwrap_or_default();
        Self { runs, ..earlier }
    }

    /// A name from a run in the folder `base`.
    fn respelled(&self, name: &str, base: &Path) -> String {
        let real = real_name(&base.join(name));
        let through = |(given, argument): &(String, String)| {
            Some(format!("{}{}", given.trim_end_matches('/'), below(&real, argument)?))
        };
        let unchanged = (base == Path::new("")).then(|| name.to_owned());
        self.arguments.iter().find_map(through).or(unchanged).unwrap_or(real)
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether this run's command line takes in a name.
    pub(super) fn is_sought(&self, name: &str) -> bool {
        let real = real_name(name.as_ref());
        self.arguments.iter().any(|(_, argument)| below(&real, argument).is_some())
    }

    /// Which folders were classes and which students', so that one student can be named alone.
    pub(super) fn known(&self) -> Known {
        let mut known = Known::default();
        let mut students = HashMap::<_, HashSet<_>>::new();
        for student in &self.students {
            for path in &student.paths {
                known.entries.insert(real_name(path.as_ref()));
                // A bare name was on the command line, where other classes may be named too.
                if !folder_of(path).is_empty() || path.starts_with('/') {
                    let class = folder_of(&real_name(path.as_ref())).to_owned();
                    students.entry(class).or_default().insert(&student.name);
                }
            }
        }
        let classes = students.into_iter().filter(|(_, students)| students.len() > 1);
        Known { classes: classes.map(|(class, _)| class).collect(), ..known }
    }
}

fn names_in(run: &mut Results) -> impl Iterator<Item = &mut String> {
    let students = run.students.iter_mut().flat_map(|student| {
        let others = student.passed_over.iter_mut().map(|file| &mut file.name);
        student.paths.iter_mut().chain(&mut student.submissions).chain(others)
    });
    run.submissions.iter_mut().map(|one| &mut one.name).chain(&mut run.pending).chain(students)
}

/// The folder that a run was started in; empty for the current one. A result does not say, so it is
/// the first of the likely ones from which its names lead to something.
fn folder_of_the_call(run: &Results, output: &Path, arguments: &[PathBuf]) -> Option<PathBuf> {
    let names = run.submissions.iter().map(|one| &one.name).chain(&run.pending);
    let names: Vec<_> = names.map(Path::new).filter(|name| name.is_relative()).take(100).collect();
    // A name may lead into an archive.
    let fits = |base: &&Path| {
        names.iter().any(|name| name.ancestors().any(|part| base.join(part).is_file()))
    };
    let near = [output].into_iter().chain(arguments.iter().map(PathBuf::as_path));
    let near: Vec<PathBuf> = near.map(real_path).collect();
    let mut bases =
        [Path::new("")].into_iter().chain(near.iter().flat_map(|path| path.ancestors()));
    bases.find(fits).map(Path::to_owned)
}

/// Gives a result from before there were students those that its names show. `task` stands in for
/// the one that it was judged on.
pub fn add_students(results: &mut Results, task: &Task) {
    if !results.students.is_empty() {
        return;
    }
    let judged = results.submissions.iter().map(|one| &one.name).chain(&results.pending);
    let programs = results.shard.iter().flat_map(|shard| &shard.roster).chain(judged);
    let mut seen = HashSet::new();
    let program = |name: &String| Node {
        name: name.into(),
        content: Content::Program(Program { is_named: true, ..Program::default() }),
    };
    let folder = |name: &String| Node { name: name.into(), content: Content::Folder(Vec::new()) };
    let programs = programs.filter(|name| seen.insert(identity(name))).map(program);
    let mut roots = nested(programs.chain(results.absent.iter().map(folder)).collect(), 0);
    while let [Node { content: Content::Folder(inside), .. }] = &mut roots[..]
        && matches!(&inside[..], [only] if only.is_folder())
    {
        roots = std::mem::take(inside);
    }
    let name = if results.task.is_empty() { &task.name } else { &results.task };
    let naming = Naming::new(&task.config, name);
    results.students = Roster::of(&roots, &naming, Known::default(), Vec::new()).students;
}

/// Puts `nodes` into the folders that their names show, from the part after the first `depth`.
fn nested(nodes: Vec<Node>, depth: usize) -> Vec<Node> {
    const MAX_DEPTH: usize = 64;
    let holder = |node: &Node| {
        let folder = PathBuf::from_iter(node.name.components().take(depth + 1));
        (folder != node.name && depth < MAX_DEPTH).then_some(folder)
    };
    let mut level = Vec::new();
    for group in group_by_key(nodes, holder) {
        match holder(&group[0]) {
            Some(name) => {
                level.push(Node { name, content: Content::Folder(nested(group, depth + 1)) })
            }
            None => level.extend(group),
        }
    }
    level
}
