//! The disk and a zip file behind one face, and the room that files from archives may take.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::language::START_LENGTH;
use crate::store::{Cache, Entry, Member, ZipTree};
use crate::text::names::{extension, name_of};
use crate::text::units::Size;

/// For all that one run takes out of archives.
const MAX_UNPACKED: Size = Size::from_kib(8 << 20);
/// Linux allows 255 bytes, and a name in an archive may have more.
const MAX_NAME_LENGTH: usize = 200;

pub enum Tree {
    Disk,
    Zip(Box<ZipTree>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Folder,
    File {
        size: u64,
        modified: i64,
    },
    Link,
    /// A pipe or a device.
    Special,
}

impl From<Member> for Kind {
    fn from(member: Member) -> Self {
        match member {
            Member::Folder => Self::Folder,
            Member::File(file) => Self::File { size: file.size, modified: file.modified },
            Member::Link => Self::Link,
        }
    }
}

impl From<fs::Metadata> for Kind {
    fn from(about: fs::Metadata) -> Self {
        match about.file_type() {
            kind if kind.is_dir() => Self::Folder,
            kind if kind.is_file() => Self::File { size: about.len(), modified: about.mtime() },
            kind if kind.is_symlink() => Self::Link,
            _ => Self::Special,
        }
    }
}

impl Tree {
    /// What is at a place that the user has named. On the disk, a link is followed.
    pub fn kind(&self, place: &Path) -> io::Result<Kind> {
        match self {
            Self::Disk => place.metadata().map(Kind::from),
            Self::Zip(zip) => (zip.get(place).map(Kind::from))
                .ok_or_else(|| io::Error::other("the archive has no such file")),
        }
    }

    /// What a folder holds, in the order of the names.
    pub fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Kind)>> {
        if let Self::Zip(zip) = self {
            return Ok(zip.list(folder).into_iter().map(|(name, it)| (name, it.into())).collect());
        }
        let read = |entry: io::Result<fs::DirEntry>| {
            entry.and_then(|entry| Ok((entry.file_name().into(), entry.metadata()?.into())))
        };
        let mut listing: Vec<(PathBuf, _)> =
            fs::read_dir(folder)?.map(read).collect::<io::Result<_>>()?;
        listing.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(listing)
    }

    /// The first bytes of a file.
    pub fn start(&mut self, place: &Path) -> io::Result<Vec<u8>> {
        if let Self::Zip(zip) = self
            && let Some(Member::File(file)) = zip.get(place)
        {
            return zip.start(file, START_LENGTH);
        }
        crate::text::file::start_of(place, START_LENGTH)
    }

    /// Where a file can be opened. The inner error is the file's fault, and the outer one the run's.
    pub fn fetch(&mut self, place: &Path, scratch: &mut Scratch) -> Result<io::Result<PathBuf>> {
        let Self::Zip(zip) = self else { return Ok(Ok(place.into())) };
        let Some(Member::File(file)) = zip.get(place) else {
            return Ok(Err(io::Error::other("it is no file")));
        };
        let name = name_of(place.file_name().unwrap_or_default().as_ref());
        scratch.keep(&name, file.size, |path| zip.extract(file, path))
    }
}

/// A folder in the cache for the files that are taken out of archives. It goes when this is dropped.
#[derive(Default)]
pub struct Scratch {
    entry: Option<Entry>,
    files: usize,
    bytes: u64,
}

impl Scratch {
    /// Has `write` make a file of this name and size, alone in a folder.
    pub fn keep(
        &mut self,
        name: &str,
        size: u64,
        write: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<io::Result<PathBuf>> {
        (self.files, self.bytes) = (self.files + 1, self.bytes.saturating_add(size));
        if self.bytes > MAX_UNPACKED.bytes() {
            let cause =
                format!("the archives of one run may not unpack to more than {MAX_UNPACKED}");
            return Err(Error::Unusable(format!("{name}: {cause}")));
        }
        let entry = match &mut self.entry {
            Some(entry) => entry,
            none => none.insert(Cache::open()?.temporary()?),
        };
        let folder = entry.path().join(self.files.to_string());
        fs::create_dir(&folder).map_err(|cause| Error::storage(&folder, cause))?;
        let path = match name.len() {
            ..=MAX_NAME_LENGTH => folder.join(name),
            _ => folder.join("submission").with_extension(extension(name)),
        };
        match write(&path) {
            Err(cause)
                if matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
            {
                Err(Error::storage(&folder, cause))
            }
            written => Ok(written.map(|()| path)),
        }
    }
}
