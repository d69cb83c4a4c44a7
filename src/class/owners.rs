//! Which parts of the walked trees are one student's.
//!
//! Each file, folder or archive directly in a class's folder is an *entry* of one student. The
//! question is only which folders are a class's, and [`super::layout`] answers it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::clutter;
use super::downloads::{self, Label, MOODLE};
use super::layout::work_in;
use super::naming::Naming;
use super::node::{Content, Node, Sort};
use super::walk::is_zip;
use crate::grouping::group_by_key;
use crate::store::real_name;
use crate::text::names::{file_name, name_of};
use crate::text::units::counted;

/// Among students' folders on a command line, one with up to this many programs is a student's too.
const MAX_VERSIONS: usize = 5;
/// What a coach keeps beside the students' files.
const COACHES: &[&str] =
    &["json", "journal", "csv", "html", "xml", "toml", "in", "out", "ans", "log", "xlsx"];

pub struct Entry<'a> {
    /// Which of the roots it comes from.
    pub root: usize,
    /// The student's file, folder or archive, and the part of it that was walked.
    pub name: PathBuf,
    pub node: &'a Node,
    /// `None` for what is no student's.
    pub label: Option<Label>,
}

/// What is known of the folders before they are looked at, by their real names.
#[derive(Clone, Default)]
pub struct Known {
    pub classes: HashSet<String>,
    pub entries: HashSet<String>,
}

pub struct Division<'a, 'n> {
    /// In the order of the roots.
    pub entries: Vec<Entry<'a>>,
    /// The guesses that a coach should know of.
    pub notices: Vec<String>,
    naming: &'n Naming<'n>,
    known: Known,
    root: usize,
}

/// What the paths that are named in one folder suggest together, as with `class/*`.
#[derive(Clone, Default)]
struct Siblings {
    label: Option<Label>,
    are_files_one_students: bool,
    are_folders_students: bool,
}

fn last_name(path: &Path) -> String {
    file_name(&name_of(path)).into()
}

fn siblings(roots: &[Node], naming: &Naming) -> Vec<Siblings> {
    let by_folder = group_by_key(0..roots.len(), |&at| Some(roots[at].name.parent()));
    let mut all = vec![Siblings::default(); roots.len()];
    for places in &by_folder {
        let nodes: Vec<_> = places.iter().map(|&at| &roots[at]).collect();
        let (folders, files): (Vec<&Node>, Vec<_>) = nodes.iter().partition(|it| it.is_folder());
        let students =
            folders.iter().filter(|it| naming.is_one_student(&work_in(it), true)).count();
        let are_folders_students = folders.len() > 1 && 2 * students >= folders.len();
        let are_files_one_students = naming.is_one_student(&files, by_folder.len() > 1);
        let labels =
            naming.labels(&nodes[0].name.parent().map(last_name).unwrap_or_default(), &nodes);
        for (&at, label) in places.iter().zip(labels) {
            all[at] = Siblings { label, are_files_one_students, are_folders_students };
        }
    }
    all
}

impl<'a, 'n> Division<'a, 'n> {
    pub fn of(roots: &'a [Node], naming: &'n Naming<'n>, known: Known) -> Self {
        let mut division =
            Self { entries: Vec::new(), notices: Vec::new(), naming, known, root: 0 };
        // A folder goes before the paths inside it, which it then has a student for.
        let mut order: Vec<_> = roots.iter().zip(siblings(roots, naming)).enumerate().collect();
        order.sort_by_cached_key(|(_, (root, _))| real_name(&root.name).len());
        for (index, (root, siblings)) in order {
            division.root = index;
            division.named(root, siblings, roots.len() > 1);
        }
        division.entries.sort_by_key(|entry| entry.root);
        division
    }

    fn named(&mut self, root: &'a Node, siblings: Siblings, has_company: bool) {
        let (naming, work, label) = (self.naming, work_in(root), siblings.label);
        let is_one_student = naming.is_one_student(&work, has_company || label.is_some());
        if naming.is_download(root) {
            self.class(root);
        } else if let Some(entry) = self.known_entry(&root.name) {
            self.single(entry, root, label.filter(|_| entry == root.name));
        } else if label.is_some() && (has_company || is_one_student || work.is_empty()) {
            self.single(&root.name, root, label);
        } else if !root.is_folder() {
            let folder = root.name.parent().filter(|it| it.file_name().is_some());
            let folder = folder.filter(|_| siblings.are_files_one_students);
            self.single(folder.map_or(&root.name, |it| self.climb(it)), root, None);
        } else if is_one_student
            || siblings.are_folders_students
                && work.len() <= MAX_VERSIONS
                && work.iter().all(|it| !it.is_folder())
        {
            self.single(self.climb(&root.name), root, None);
            if !has_company && work.len() > 1 {
                self.notices
                    .push(format!("{} is taken for one student's folder", name_of(&root.name)));
            }
        } else {
            self.class(root);
        }
    }

    /// The entry that a path lies in, if an earlier run, another path or a download has shown that.
    fn known_entry<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let Known { classes, entries } = &self.known;
        let is_entry = |above: &&Path| {
            let (label, is_above) = (downloads::read(&last_name(above)), *above != path);
            label.is_some_and(|label| label.system == MOODLE)
                || above.parent().is_some_and(|folder| classes.contains(&real_name(folder)))
                || is_above && entries.contains(&real_name(above))
        };
        path.ancestors().filter(|above| above.file_name().is_some()).find(is_entry)
    }

    /// `ada` for `ada/robots/src`.
    fn climb<'p>(&self, folder: &'p Path) -> &'p Path {
        let is_personal =
            |above: &&Path| !self.naming.is_impersonal(self.naming.stem(&last_name(above)));
        folder.ancestors().find(is_personal).filter(|it| it.file_name().is_some()).unwrap_or(folder)
    }

    /// Takes `node` for one student's, as the `entry` or a part of it.
    fn single(&mut self, entry: &Path, node: &'a Node, label: Option<Label>) {
        let real = real_name(entry);
        let name =
            if entry.file_name().is_some() { last_name(entry) } else { file_name(&real).into() };
        let is_folder = entry != node.name || node.is_folder();
        let label = label.or_else(|| {
            let folder = Node { name: name.clone().into(), content: Content::Folder(Vec::new()) };
            let holder = entry.parent().map(last_name).unwrap_or_default();
            (entry != node.name).then(|| self.naming.labels(&holder, &[&folder]).pop())??
        });
        let label = label.unwrap_or_else(|| self.own_label(&name, is_folder));
        let is_left_out = matches!(node.content, Content::Other(Sort::Clutter, _));
        self.known.entries.extend(is_folder.then_some(real));
        self.add(entry, node, (!is_left_out).then_some(label));
    }

    fn own_label(&self, name: &str, is_folder: bool) -> Label {
        match is_folder && !is_zip(name.as_ref()) {
            true => self.naming.student(name, false),
            false => self.naming.student(self.naming.stem(name), true),
        }
    }

    fn add(&mut self, entry: &Path, node: &'a Node, label: Option<Label>) {
        self.entries.push(Entry { root: self.root, name: entry.into(), node, label });
    }

    fn class(&mut self, folder: &'a Node) {
        let (naming, nodes, before) =
            (self.naming, Vec::from_iter(folder.children()), self.entries.len());
        let (labels, work) = (naming.labels(&folder.own_name(), &nodes), work_in(folder));
        let classes = work.iter().zip(naming.are_classes(&work)).filter(|it| it.1);
        let classes: HashSet<_> = classes.map(|(node, _)| &node.name).collect();
        for (node, label) in nodes.into_iter().zip(labels) {
            let is_download = label.is_none() && naming.is_download(node);
            if is_download || label.is_none() && classes.contains(&node.name) {
                let before = self.entries.len();
                self.class(node);
                let count = self.entries[before..].iter().filter(|it| it.label.is_some()).count();
                if !is_download && work.len() > 1 {
                    let (name, students) = (name_of(&node.name), counted(count, "student"));
                    self.notices.push(format!("{name} is taken for a section with {students}"));
                }
            } else {
                self.add(&node.name, node, label.or_else(|| self.plain_label(node, &work)));
            }
        }
        if self.entries[before..].iter().any(|entry| entry.label.is_some()) {
            self.known.classes.insert(real_name(&folder.name));
        } else {
            self.entries.truncate(before);
            self.single(&folder.name, folder, None);
        }
    }

    /// Whose a node in a class is that no download has named. `work` lies beside it.
    fn plain_label(&self, node: &Node, work: &[&Node]) -> Option<Label> {
        let has_sources =
            || work.iter().any(|it| matches!(&it.content, Content::Program(it) if it.is_source));
        let (name, naming) = (node.own_name(), self.naming);
        let is_support = naming.is_support(naming.stem(&name)) && !node.has_work();
        match &node.content {
            Content::Other(Sort::Clutter, _) => None,
            Content::Program(it) if it.doubt.is_some() && clutter::is_only_a_tool(&name) => None,
            Content::Program(it)
                if it.is_binary && naming.is_impersonal(naming.stem(&name)) && has_sources() =>
            {
                None
            }
            Content::Program(_) => Some(self.own_label(&name, false)),
            Content::Other(Sort::Document, _) => {
                let (stem, ending) = name.rsplit_once('.').unwrap_or((&name, ""));
                let stem = naming.stem(stem);
                let is_coaches = COACHES.contains(&&*ending.to_lowercase())
                    || naming.is_impersonal(stem)
                    || clutter::is_only_a_tool(stem);
                (!is_coaches && !work.is_empty()).then(|| naming.student(stem, true))
            }
            _ if is_support || name.starts_with('.') && !node.has_work() => None,
            Content::Other(Sort::Unread, _) => Some(self.own_label(&name, node.name.is_dir())),
            _ => Some(self.own_label(&name, true)),
        }
    }
}
