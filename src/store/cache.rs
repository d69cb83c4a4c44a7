//! The cache of generated suites and compiled programs, shared safely between runs.
//!
//! An entry is a folder `KIND-KEY/` that holds `data/` and a stamp. Whoever uses an entry holds a
//! shared `flock` on the folder; whoever fills or removes it holds an exclusive one. The stamp is
//! written last and lists the size and modification time of every file, so an entry that was
//! cut short or changed afterwards is simply filled again. The kernel drops locks when a
//! process dies, however it dies.
//!
//! A *step* is a single file `step-KEY` with what one run of a task's program gave, after its hash.
//! It is read whole and so needs no lock. Steps let a suite be remade without redoing all of it.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::Key;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::text::units::Size;

/// Entries live in a folder of this name, so clearing never touches a neighbour's files.
const ENTRIES: &str = "entries-v1";
const TEMPORARY: &str = "temporary";

#[derive(Clone, Debug)]
pub struct Cache {
    root: PathBuf,
}

/// A cache entry in use. No run removes it until this is dropped.
#[derive(Debug)]
pub struct Entry {
    folder: PathBuf,
    lock: File,
    temporary: bool,
}

impl Cache {
    /// Opens `$ROBOJUDGE_CACHE`, or else the first that can be written of
    /// `$XDG_CACHE_HOME/robojudge`, `~/.cache/robojudge` and a folder in the temporary directory.
    pub fn open() -> Result<Self> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        if let Some(root) = variable("ROBOJUDGE_CACHE") {
            return Self::at(&root).map_err(|cause| Error::writing(&root, cause));
        }
        let user = rustix::process::geteuid().as_raw();
        let last_resort = std::env::temp_dir().join(format!("robojudge-cache-{user}"));
        [variable("XDG_CACHE_HOME"), variable("HOME").map(|home| home.join(".cache"))]
            .into_iter()
            .flatten()
            .find_map(|folder| Self::at(&folder.join("robojudge")).ok())
            .map_or_else(|| Self::at(&last_resort), Ok)
            .map_err(|cause| {
                Error::storage(
                    &last_resort,
                    format!("{cause}; set ROBOJUDGE_CACHE to a folder of your own"),
                )
            })
    }

    fn at(root: &Path) -> io::Result<Self> {
        let entries = root.join(ENTRIES);
        DirBuilder::new().recursive(true).mode(0o700).create(&entries)?;
        // Another user could plant a program or an answer here.
        if fs::metadata(&entries)?.uid() != rustix::process::geteuid().as_raw() {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "it belongs to another user",
            ));
        }
        rustix::fs::access(&entries, rustix::fs::Access::WRITE_OK)?;
        // Root can enter any folder, but the programs that it runs from here cannot.
        let root = root.canonicalize()?;
        let user = rustix::process::geteuid();
        let is_closed =
            |about: fs::Metadata| about.uid() != user.as_raw() && about.mode() & 0o001 == 0;
        if user.is_root()
            && root.ancestors().any(|folder| fs::metadata(folder).is_ok_and(is_closed))
        {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "it lies in another user's private folder",
            ));
        }
        Ok(Self { root })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The entry for `key`. If it is missing or damaged, `fill` first writes it into the empty
    /// folder that it is given, which is also the entry's final place.
    pub fn entry(
        &self,
        kind: &str,
        key: &Key,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<Entry> {
        let folder = self.place(kind, key);
        let failed = |cause| Error::storage(&folder, cause);
        let mut fill = Some(fill);
        loop {
            interrupt::check()?;
            let Some(entry) = Entry::lock_shared(&folder).map_err(failed)? else {
                std::thread::sleep(Duration::from_millis(10));
                continue;
            };
            if entry.is_whole() {
                // Eviction goes by this time; failing to set it costs at most a rebuild.
                let _ = entry.lock.set_modified(SystemTime::now());
                return Ok(entry);
            }
            // A failed upgrade drops the shared lock too, so one of two rivals gets through.
            if entry.lock.try_lock().is_err() || !entry.is_in_place() {
                // A damaged entry may stay in use for long, even by a thread that waits for us.
                if let Some(fill) =
                    fill.take_if(|_| folder.join("stamp").exists() && !entry.is_whole())
                {
                    let own = self.temporary()?;
                    return fill(&own.path()).map(|()| own);
                }
                std::thread::sleep(Duration::from_millis(10));
                continue;
            }
            let Some(fill) = fill.take() else {
                return Err(Error::storage(&folder, "changed while it was being written"));
            };
            entry.empty().map_err(failed)?;
            if let Err(error) = fill(&entry.path()) {
                let _ = fs::remove_dir_all(&folder);
                return Err(error);
            }
            fs::write(folder.join("stamp"), entry.survey()).map_err(failed)?;
            entry.lock.lock_shared().map_err(failed)?;
            if entry.is_in_place() {
                return Ok(entry);
            }
        }
    }

    /// The entry for `key`, if it is whole now. This never waits.
    pub fn existing(&self, kind: &str, key: &Key) -> Option<Entry> {
        let folder = Some(self.place(kind, key)).filter(|folder| folder.is_dir())?;
        let entry = Entry::lock_shared(&folder).ok()?.filter(Entry::is_whole)?;
        let _ = entry.lock.set_modified(SystemTime::now());
        Some(entry)
    }

    fn place(&self, kind: &str, key: &Key) -> PathBuf {
        self.root.join(ENTRIES).join(format!("{kind}-{}", &key.hex()[..32]))
    }

    pub fn read_step(&self, key: &Key) -> Option<Vec<u8>> {
        let path = self.place("step", key);
        let mut stored = fs::read(&path).ok()?;
        stored.split_first_chunk().filter(|(hash, bytes)| blake3::hash(bytes) == **hash)?;
        let _ = File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        stored.drain(..blake3::OUT_LEN);
        Some(stored)
    }

    /// A step that is lost or torn is only taken again.
    pub fn write_step(&self, key: &Key, bytes: &[u8]) {
        let _ = File::create(self.place("step", key)).and_then(|mut file| {
            file.write_all(blake3::hash(bytes).as_bytes()).and_then(|()| file.write_all(bytes))
        });
    }

    /// An empty private folder that is removed when dropped, or by [`Self::trim`] after a crash.
    pub fn temporary(&self) -> Result<Entry> {
        let entries = self.root.join(ENTRIES);
        let make = || loop {
            let prefix = format!("{TEMPORARY}-");
            let folder = tempfile::Builder::new().prefix(&prefix).tempdir_in(&entries)?.keep();
            if let Some(mut entry) = Entry::lock_shared(&folder)? {
                entry.temporary = true;
                entry.empty()?;
                return Ok(entry);
            }
        };
        make().map_err(|cause: io::Error| Error::storage(&entries, cause))
    }

    /// The bytes that the cache holds.
    pub fn size(&self) -> u64 {
        bytes_under(&self.root.join(ENTRIES))
    }

    /// Removes the least recently used entries that nobody is using until at most `most` is left.
    pub fn trim(&self, most: Size) {
        let listing = fs::read_dir(self.root.join(ENTRIES)).into_iter().flatten().flatten();
        let mut entries: Vec<_> =
            listing.filter_map(|entry| Some((entry.metadata().ok()?, entry.path()))).collect();
        entries.sort_by_key(|(about, _)| about.modified().ok());
        let mut kept = 0;
        for (about, path) in entries.into_iter().rev() {
            let is_step = about.is_file();
            let bytes = if is_step { about.len() } else { bytes_under(&path) };
            let wanted = (is_step || path.join("stamp").exists()) && kept + bytes <= most.bytes();
            let remove =
                || if is_step { fs::remove_file(&path).is_ok() } else { remove_if_idle(&path) };
            if wanted || !remove() {
                kept += bytes;
            }
        }
    }
}

fn bytes_under(folder: &Path) -> u64 {
    let files = WalkDir::new(folder).min_depth(1).into_iter().flatten();
    files.filter_map(|file| file.metadata().ok()).map(|about| about.len()).sum()
}

fn remove_if_idle(folder: &Path) -> bool {
    File::open(folder)
        .is_ok_and(|lock| lock.try_lock().is_ok() && fs::remove_dir_all(folder).is_ok())
}

impl Entry {
    /// The folder with the entry's files.
    pub fn path(&self) -> PathBuf {
        self.folder.join("data")
    }

    /// A file that lives as long as the entry but is no part of it, and so may change.
    pub fn note(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// `None` while another run fills or removes the entry.
    fn lock_shared(folder: &Path) -> io::Result<Option<Self>> {
        let lock = match fs::create_dir_all(folder).and_then(|()| File::open(folder)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        match lock.try_lock_shared() {
            Err(fs::TryLockError::WouldBlock) => return Ok(None),
            locked => locked?,
        }
        let entry = Self { folder: folder.into(), lock, temporary: false };
        Ok(entry.is_in_place().then_some(entry))
    }

    /// Whether the locked folder is still the one at the entry's path.
    fn is_in_place(&self) -> bool {
        let inode = |about: io::Result<fs::Metadata>| about.ok().map(|about| about.ino());
        inode(self.lock.metadata()) == inode(fs::metadata(&self.folder))
    }

    fn is_whole(&self) -> bool {
        fs::read_to_string(self.folder.join("stamp")).is_ok_and(|stamp| stamp == self.survey())
    }

    fn survey(&self) -> String {
        let mut key = Key::default();
        let root = self.path();
        for file in WalkDir::new(&root).sort_by_file_name().into_iter().flatten() {
            let name = file.path().strip_prefix(&root).unwrap_or(file.path());
            key.add(name.as_os_str().as_encoded_bytes());
            if let Some(about) =
                fs::symlink_metadata(file.path()).ok().filter(fs::Metadata::is_file)
            {
                key.add(format!(
                    "{} {} {} {}",
                    about.len(),
                    about.mode(),
                    about.mtime(),
                    about.mtime_nsec()
                ));
            }
        }
        key.hex()
    }

    fn empty(&self) -> io::Result<()> {
        let _ = fs::remove_file(self.folder.join("stamp"));
        let _ = fs::remove_dir_all(self.path());
        fs::create_dir(self.path())
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        if self.temporary {
            let _ = fs::remove_dir_all(&self.folder);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn entry(cache: &Cache, name: &str, fills: &AtomicUsize) -> Entry {
        let fill = |folder: &Path| {
            fills.fetch_add(1, Ordering::SeqCst);
            fs::write(folder.join("file"), [7; 100_000]).unwrap();
            Ok(())
        };
        cache.entry("test", Key::default().add(name), fill).unwrap()
    }

    #[test]
    fn rivals_fill_an_entry_once_and_a_damaged_one_is_filled_again() {
        let root = tempfile::tempdir().unwrap();
        let (cache, fills) = (Cache::at(root.path()).unwrap(), AtomicUsize::new(0));
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| entry(&cache, "a", &fills));
            }
        });
        assert_eq!(fills.load(Ordering::SeqCst), 1);
        let file = entry(&cache, "a", &fills).path().join("file");
        fs::write(&file, "damaged").unwrap();
        entry(&cache, "a", &fills);
        assert_eq!(fs::read(&file).unwrap(), [7; 100_000]);
    }

    #[test]
    fn a_step_is_taken_once_unless_its_file_is_damaged_or_trimmed() {
        let root = tempfile::tempdir().unwrap();
        let cache = Cache::at(root.path()).unwrap();
        let step = |bytes: &[u8]| {
            cache.read_step(&Key::default()).unwrap_or_else(|| {
                cache.write_step(&Key::default(), bytes);
                bytes.into()
            })
        };
        assert_eq!([step(b"first"), step(b"second")], [b"first"; 2]);
        let file = fs::read_dir(root.path().join(ENTRIES)).unwrap().next().unwrap().unwrap().path();
        File::options().append(true).open(file).unwrap().write_all(b"!").unwrap();
        assert_eq!(step(b"third"), b"third");
        cache.trim(Size::default());
        assert_eq!(step(b"fourth"), b"fourth");
    }

    #[test]
    fn nobody_waits_for_a_damaged_entry_that_is_in_use() {
        let root = tempfile::tempdir().unwrap();
        let (cache, fills) = (Cache::at(root.path()).unwrap(), AtomicUsize::new(0));
        let held = entry(&cache, "a", &fills);
        fs::write(held.path().join("file"), "damaged").unwrap();
        assert_eq!(fs::read(entry(&cache, "a", &fills).path().join("file")).unwrap(), [7; 100_000]);
    }

    #[test]
    fn trimming_spares_entries_in_use_and_files_beside_the_cache() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("notes"), "mine").unwrap();
        let (cache, fills) = (Cache::at(root.path()).unwrap(), AtomicUsize::new(0));
        let (held, temporary) = (entry(&cache, "held", &fills), cache.temporary().unwrap());
        let idle = entry(&cache, "idle", &fills);
        // Unlocked by name: a child that another test is forking may still hold the descriptor.
        idle.lock.unlock().unwrap();
        cache.trim(Size::from_kib(1000));
        assert!(idle.path().exists());
        cache.trim(Size::default());
        assert!(!idle.path().exists());
        assert!(
            held.path().exists() && temporary.path().exists() && root.path().join("notes").exists()
        );
    }
}
