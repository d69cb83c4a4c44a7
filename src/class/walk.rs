//! Reads the paths of a command line, through folders and zip files, into trees of [`Node`]s.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::exclude::Pattern;
use super::node::{Content, Node, Program, Reason, Sort};
use super::tree::{Kind, Scratch, Tree};
use super::{clutter, downloads};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::language::{Graders, MAX_SOURCE_SIZE, Start, by_extension, without_txt};
use crate::store::ZipTree;
use crate::task::Task;
use crate::text::names::{extension, file_name, name_of};
use crate::text::units::{Size, grouped};

/// For a student's archive with all those inside it: what is taken out, and what is looked at.
const MAX_SIZE: Size = Size::from_kib(256 << 10);
const MAX_FILES: usize = 2000;
/// How many archives may lie one inside the other.
const MAX_NESTING: usize = 4;
/// Archives that are not opened.
const OTHER_ARCHIVES: [&str; 7] = ["rar", "7z", "tar", "gz", "tgz", "bz2", "xz"];

/// All that a command line names.
#[derive(Default)]
pub struct Walk {
    /// One for each path that exists.
    pub roots: Vec<Node>,
    /// Why a named file or a folder could not be read.
    pub problems: Vec<String>,
    /// The patterns that nothing has fitted.
    pub unused: Vec<String>,
    pub(super) scratch: Scratch,
}

struct Walker<'a> {
    walk: Walk,
    task: &'a Task,
    exclude: &'a [Pattern],
    nesting: usize,
    /// Inside a student's archive: the bytes and the files so far.
    used: Option<(u64, usize)>,
}

fn unread(cause: impl Display) -> Content {
    Content::Other(Sort::Unread, cause.to_string().into())
}

pub fn is_zip(name: &Path) -> bool {
    extension(name).eq_ignore_ascii_case("zip")
}

/// What the student called a file, without what a download has put before that.
pub fn given_name(name: &str) -> String {
    downloads::read(name).map_or(name.into(), |label| label.file)
}

impl Walk {
    pub fn new(arguments: &[PathBuf], task: &Task, exclude: &[Pattern]) -> Result<Self> {
        let unused = exclude.iter().map(|pattern| pattern.written.clone()).collect();
        let walk = Self { unused, ..Self::default() };
        let mut walker = Walker { walk, task, exclude, nesting: 0, used: None };
        for name in arguments {
            match walker.named(&mut Tree::Disk, name, name)? {
                Ok(content) => {
                    if let Content::Other(Sort::Unread, Reason { text: cause, .. }) = &content {
                        walker.report(name, cause);
                    }
                    walker.walk.roots.push(Node { name: name.clone(), content });
                }
                Err(cause) => walker.report(name, cause),
            }
        }
        Ok(walker.walk)
    }

    /// The programs on the disk, and the archives that the others lie in.
    pub fn files(&self) -> Vec<PathBuf> {
        let leaves = self.roots.iter().flat_map(Node::leaves);
        let programs = leaves.filter(|node| matches!(node.content, Content::Program(_)));
        let on_disk = programs.filter_map(|node| crate::store::on_disk(&node.name));
        let mut paths: Vec<_> = on_disk.map(Path::to_owned).collect();
        paths.dedup();
        paths
    }
}

impl Walker<'_> {
    fn report(&mut self, name: &Path, cause: impl Display) {
        let problem = Error::in_file(name, cause).to_string();
        if !self.walk.problems.contains(&problem) {
            self.walk.problems.push(problem);
        }
    }

    /// What is at a path of the command line, of which `place` is the part inside the `tree`. The
    /// inner error says why there is nothing.
    fn named(
        &mut self,
        tree: &mut Tree,
        place: &Path,
        name: &Path,
    ) -> Result<Result<Content, String>> {
        let kind = match tree.kind(place) {
            Ok(kind) => kind,
            Err(cause) => {
                let is_file = |it: &&Path| matches!(tree.kind(it), Ok(Kind::File { .. }));
                let Some(archive) = place.ancestors().find(is_file).filter(|it| is_zip(it)) else {
                    return Ok(Err(cause.to_string()));
                };
                let rest = place.strip_prefix(archive).unwrap_or(place);
                return match self.open(tree, archive)? {
                    Ok(zip) => self.named(&mut Tree::Zip(zip), rest, name),
                    Err(cause) => Ok(Err(cause)),
                };
            }
        };
        let is_folder = kind == Kind::Folder || is_zip(place);
        Ok(Ok(match is_folder.then(|| self.excluded(name, true)).flatten() {
            Some(excluded) => excluded,
            None if kind == Kind::Folder => self.folder(tree, place, name)?,
            None if is_folder => self.archive(tree, place, name, true)?,
            None => {
                self.program(tree, place, Program { is_named: true, ..self.describe(place, kind) })?
            }
        }))
    }

    fn excluded(&mut self, name: &Path, is_folder: bool) -> Option<Content> {
        if self.exclude.is_empty() {
            return None;
        }
        let name = name_of(name);
        let names = [given_name(file_name(&name)), name];
        let fits = |pattern: &&Pattern| names.iter().any(|name| pattern.fits(name));
        let fitting: Vec<_> = self.exclude.iter().filter(fits).collect();
        self.walk.unused.retain(|written| fitting.iter().all(|it| it.written != *written));
        let sort = match fitting.iter().any(|pattern| pattern.is_exact()) {
            true => Sort::Clutter,
            false if is_folder => Sort::Excluded,
            false => Sort::Document,
        };
        let text = format!("it fits --exclude {}", fitting.first()?.written);
        Some(Content::Other(sort, Reason { text, is_excluded: true }))
    }

    fn folder(&mut self, tree: &mut Tree, place: &Path, name: &Path) -> Result<Content> {
        let listing = match tree.list(place) {
            Ok(listing) => listing,
            Err(cause) => {
                self.report(name, &cause);
                return Ok(unread(cause));
            }
        };
        let holder = name_of(name);
        let has =
            |other: &str| listing.binary_search_by(|it| it.0.as_path().cmp(other.as_ref())).is_ok();
        let mut nodes = Vec::new();
        for (child, kind) in &listing {
            interrupt::check()?;
            if !self.has_room(0, 1) {
                break;
            }
            let (place, name, own) = (place.join(child), name.join(child), name_of(child));
            let is_folder = *kind == Kind::Folder || is_zip(child);
            let is_file = matches!(kind, Kind::File { .. });
            let original = name_of(&without_txt(&self.task.config, child));
            let why = match own.starts_with('.') {
                true => Some(clutter::HIDDEN),
                // It may just as well be a report on that source.
                false if original != own && has(&original) => Some("its source lies beside it"),
                false if is_file => None,
                false => clutter::folder(&own, file_name(&holder), has),
            };
            let clutter = why.map(|why| Content::Other(Sort::Clutter, why.into()));
            let content = match (self.excluded(&name, is_folder).or(clutter), kind) {
                (Some(content), _) => content,
                (_, Kind::Folder) => self.folder(tree, &place, &name)?,
                // It could point at another student's work.
                (_, Kind::Link) => unread("links are not followed"),
                (_, Kind::Special) => unread("it is a pipe or a device"),
                _ if is_folder => self.archive(tree, &place, &name, false)?,
                _ => self.file(tree, &place, *kind)?,
            };
            nodes.push(Node { name, content });
        }
        Ok(Content::Folder(nodes))
    }

    /// Counts more against the limits of the student's archive, if this is inside one.
    fn has_room(&mut self, bytes: u64, files: usize) -> bool {
        self.used.as_mut().is_none_or(|used| {
            *used = (used.0.saturating_add(bytes), used.1 + files);
            used.0 <= MAX_SIZE.bytes() && used.1 <= MAX_FILES
        })
    }

    fn fetch(&mut self, tree: &mut Tree, place: &Path) -> Result<Result<PathBuf, String>> {
        if let (Tree::Zip(_), Ok(Kind::File { size, .. })) = (&tree, tree.kind(place))
            && (!self.has_room(size, 0) || size > MAX_SIZE.bytes())
        {
            return Ok(Err(format!("a file in an archive may not exceed {MAX_SIZE}")));
        }
        let fetched = tree.fetch(place, &mut self.walk.scratch)?;
        Ok(fetched.map_err(|cause| format!("it cannot be unpacked: {cause}")))
    }

    fn open(&mut self, tree: &mut Tree, place: &Path) -> Result<Result<Box<ZipTree>, String>> {
        Ok(self.fetch(tree, place)?.and_then(|path| {
            let opened = ZipTree::open(&path);
            // The copy can still be read while it is open.
            if let Tree::Zip(_) = tree {
                let _ = std::fs::remove_file(path);
            }
            opened.map(Box::new)
        }))
    }

    fn archive(
        &mut self,
        tree: &mut Tree,
        place: &Path,
        name: &Path,
        is_named: bool,
    ) -> Result<Content> {
        if self.nesting == MAX_NESTING {
            return Ok(unread(format!(
                "archives may lie at most {MAX_NESTING} deep in each other"
            )));
        }
        let mut zip = match self.open(tree, place)? {
            Ok(zip) => zip,
            Err(cause) => return Ok(unread(cause)),
        };
        let stray = |entry: String| Node {
            name: name.join(entry.replace(['/', '\\'], "_")),
            content: unread(format!("its path {entry:?} leads out of the archive, or too deep")),
        };
        let strays: Vec<_> = std::mem::take(&mut zip.strays).into_iter().map(stray).collect();
        let top = zip.list(Path::new(""));
        let labelled = top.iter().filter_map(|(name, _)| downloads::read(&name_of(name)));
        let is_students = self.used.is_none() && !is_named && labelled.take(2).count() < 2;
        if is_students {
            self.used = Some((0, 0));
        }
        self.has_room(0, strays.len());
        self.nesting += 1;
        let mut content = self.folder(&mut Tree::Zip(zip), Path::new(""), name)?;
        self.nesting -= 1;
        if let Content::Folder(nodes) = &mut content {
            nodes.extend(strays);
        }
        if is_students {
            if !self.has_room(0, 0) {
                content = unread(format!(
                    "a student's archive may not hold more than {} files or {MAX_SIZE}; one that is \
                     named on the command line may",
                    grouped(MAX_FILES)
                ));
            }
            self.used = None;
        }
        Ok(content)
    }

    /// What the name and the date of a file tell.
    fn describe(&self, place: &Path, kind: Kind) -> Program {
        let config = &self.task.config;
        let is_source = by_extension(config, &without_txt(config, place)).is_some();
        let modified = if let Kind::File { modified, .. } = kind { modified } else { 0 };
        Program { is_source, modified, ..Program::default() }
    }

    fn file(&mut self, tree: &mut Tree, place: &Path, kind: Kind) -> Result<Content> {
        let name = given_name(file_name(&name_of(place)));
        let mut program = self.describe(place, kind);
        let is_large = matches!(kind, Kind::File { size, .. } if size > MAX_SOURCE_SIZE.bytes());
        if crate::text::names::is_leftover(&name) {
            return Ok(Content::Other(Sort::Document, clutter::LEFTOVER.into()));
        } else if OTHER_ARCHIVES.contains(&&*extension(&name).to_lowercase()) {
            return Ok(unread("only zip archives are unpacked"));
        } else if program.is_source && is_large && matches!(tree, Tree::Zip(_)) {
            return Ok(unread(format!("a source file may not exceed {MAX_SOURCE_SIZE}")));
        } else if !program.is_source {
            match tree.start(place).map(|start| Start::of(&start)) {
                Err(cause) => return Ok(unread(cause)),
                Ok(Start::Other) => {
                    let why = "it is no program, and no language has its extension";
                    return Ok(Content::Other(Sort::Document, why.into()));
                }
                Ok(start) => program.is_binary = start == Start::Binary,
            }
        }
        program.doubt = clutter::doubt_of_file(&name, program.is_source, self.task);
        Ok(match self.program(tree, place, program)? {
            Content::Program(it) if clutter::is_handed_out(&name, &it.path, self.task) => {
                Content::Other(Sort::Clutter, "it came with the task".into())
            }
            content => content,
        })
    }

    fn program(&mut self, tree: &mut Tree, place: &Path, program: Program) -> Result<Content> {
        let mut fetched = self.fetch(tree, place)?;
        // A package's driver imports a submission by the name that the student was told to give it.
        if let (Graders::Included(_), Ok(path)) = (&self.task.graders, &fetched)
            && let Some(label) = downloads::read(file_name(&name_of(place)))
            && program.is_source
        {
            let copy = |to: &Path| std::fs::copy(path, to).map(drop);
            let copied = self.walk.scratch.keep(&label.first_name(), 0, copy)?;
            fetched = copied.map_err(|cause| cause.to_string());
        }
        Ok(fetched.map_or_else(unread, |path| Content::Program(Program { path, ..program })))
    }
}
