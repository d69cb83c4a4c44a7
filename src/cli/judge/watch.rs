//! `judge --watch`: noticing that a submission has been saved.
//!
//! The files are looked at by name, ten times a second. That sees an editor which saves by renaming,
//! and works where the kernel sends no events: on network drives, and on Windows drives under WSL.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use walkdir::{DirEntry, WalkDir};

use crate::config::Config;
use crate::error::Result;
use crate::interrupt;
use crate::language::{by_extension, without_txt};

const INTERVAL: Duration = Duration::from_millis(100);

/// Each file with its inode, size, mode and time of change.
type State = Vec<(PathBuf, [i64; 5])>;

pub struct Watcher<'a> {
    paths: &'a [PathBuf],
    config: &'a Config,
    /// As it was when the last run began.
    judged: State,
    next_look: Instant,
}

impl<'a> Watcher<'a> {
    pub fn new(paths: &'a [PathBuf], config: &'a Config) -> Self {
        let watcher = Self { paths, config, judged: State::new(), next_look: Instant::now() };
        Self { judged: watcher.state(), ..watcher }
    }

    /// In a folder, only what may be a program counts: not a report, or an editor's swap file.
    fn state(&self) -> State {
        let is_visible =
            |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
        let on_disk = |path: &'a PathBuf| crate::store::on_disk(path).unwrap_or(path);
        let walks =
            self.paths.iter().map(on_disk).map(|path| WalkDir::new(path).sort_by_file_name());
        let describe = |entry: DirEntry| {
            let (path, about) =
                (entry.path(), entry.path().metadata().ok().filter(|it| it.is_file())?);
            let counts = entry.depth() == 0
                || about.mode() & 0o100 != 0 && !is_report(path)
                || self.is_source(path);
            let marks = [
                about.ino() as i64,
                about.size() as i64,
                about.mode().into(),
                about.ctime(),
                about.ctime_nsec(),
            ];
            counts.then(|| (path.to_owned(), marks))
        };
        walks
            .flat_map(|walk| walk.into_iter().filter_entry(is_visible).flatten())
            .filter_map(describe)
            .collect()
    }

    fn is_source(&self, path: &Path) -> bool {
        crate::class::is_zip(path)
            || by_extension(self.config, &without_txt(self.config, path)).is_some()
    }

    /// Whether the run in progress is of files that are no longer there. It may be asked often.
    pub fn is_outdated(&mut self) -> bool {
        let start = Instant::now();
        if start < self.next_look {
            return false;
        }
        let has_changed = self.state() != self.judged;
        self.next_look = start + INTERVAL.max(start.elapsed() * 20);
        has_changed
    }

    /// Returns once something has been saved and the editor is done with it. Fails at Ctrl-C.
    pub fn wait(&mut self) -> Result<()> {
        let mut seen = self.state();
        loop {
            std::thread::sleep(INTERVAL);
            interrupt::check()?;
            let now = self.state();
            if now == seen && now != self.judged && !now.is_empty() {
                self.judged = now;
                return Ok(());
            }
            seen = now;
        }
    }
}

/// On a Windows drive, every file is executable.
fn is_report(path: &Path) -> bool {
    crate::report::Format::from_extension(path).is_some() || crate::results::is_journal(path)
}
