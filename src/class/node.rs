//! What a walk finds: a tree of folders, programs and other things.

use std::path::PathBuf;

use crate::store::real_path;
use crate::text::names::name_of;

pub struct Node {
    /// The path as given, which may lead through archives.
    pub name: PathBuf,
    pub content: Content,
}

pub enum Content {
    /// Or an archive.
    Folder(Vec<Node>),
    Program(Program),
    Other(Sort, Reason),
}

/// Why a thing is not judged.
pub struct Reason {
    pub text: String,
    /// Whether the text quotes a pattern of `--exclude`.
    pub is_excluded: bool,
}

impl<T: Into<String>> From<T> for Reason {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_excluded: false }
    }
}

#[derive(Default)]
pub struct Program {
    /// Where it can be opened.
    pub path: PathBuf,
    /// In seconds since 1970.
    pub modified: i64,
    pub is_source: bool,
    pub is_binary: bool,
    /// Whether it is on the command line itself.
    pub is_named: bool,
    /// Why its name suggests that it is no solution.
    pub doubt: Option<&'static str>,
}

/// What a thing is that is not judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// It is nobody's work.
    Clutter,
    /// Somebody may have handed it in.
    Document,
    /// It could not be looked into.
    Unread,
    /// A folder that a wildcard has excluded.
    Excluded,
}

impl Node {
    pub fn own_name(&self) -> String {
        name_of(self.name.file_name().unwrap_or_default().as_ref())
    }

    /// Names it and all in it from the root of the file system.
    pub fn take_real_name(&mut self) {
        self.name = real_path(&self.name);
        if let Content::Folder(nodes) = &mut self.content {
            nodes.iter_mut().for_each(Self::take_real_name);
        }
    }

    pub fn children(&self) -> &[Self] {
        match &self.content {
            Content::Folder(nodes) => nodes,
            _ => &[],
        }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder(_))
    }

    /// Whether it is or holds a program that looks like a solution.
    pub fn has_work(&self) -> bool {
        matches!(&self.content, Content::Program(program) if program.doubt.is_none())
            || self.children().iter().any(Self::has_work)
    }

    /// All that is no folder, at any depth.
    pub fn leaves(&self) -> Vec<&Self> {
        match &self.content {
            Content::Folder(nodes) => nodes.iter().flat_map(Self::leaves).collect(),
            _ => vec![self],
        }
    }
}
