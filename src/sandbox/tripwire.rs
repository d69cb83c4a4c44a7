//! Tells whether a FIFO has been written to or closed, at no cost to the programs that use it.
//!
//! A tripwire is an inotify watch that the kernel removes at its first event, so later writes cause
//! no work. Adding the watch again gives the old descriptor if it is still in place, and a new one
//! if it has fired. The events themselves are never read; once their queue is full, the kernel
//! drops them.

use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

#[derive(Clone, Copy)]
pub enum Event {
    Written,
    /// A descriptor that was open for writing has been closed.
    Closed,
}

/// The kernel removes the watch together with the FIFO.
pub struct Tripwire {
    fifo: PathBuf,
    event: Event,
    watch: i32,
}

impl Tripwire {
    pub fn set(fifo: &Path, event: Event) -> io::Result<Self> {
        Ok(Self { watch: add_watch(fifo, event)?, fifo: fifo.into(), event })
    }

    /// Whether the event has happened since the last call.
    pub fn was_tripped(&mut self) -> io::Result<bool> {
        let watch = add_watch(&self.fifo, self.event)?;
        Ok(std::mem::replace(&mut self.watch, watch) != watch)
    }
}

fn add_watch(fifo: &Path, event: Event) -> io::Result<i32> {
    // An inotify instance holds one watch for a file, so each event needs an instance of its own.
    // All dialogues share the two, because a user may have only 128 and closing one is slow.
    static INSTANCES: [OnceLock<rustix::io::Result<OwnedFd>>; 2] = [const { OnceLock::new() }; 2];
    let instance = INSTANCES[event as usize].get_or_init(|| inotify::init(CreateFlags::CLOEXEC));
    let flags = match event {
        Event::Written => WatchFlags::MODIFY,
        Event::Closed => WatchFlags::CLOSE_WRITE,
    };
    let instance = instance.as_ref().map_err(|cause| *cause)?;
    Ok(inotify::add_watch(instance, fifo, flags | WatchFlags::ONESHOT)?)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use rustix::fs::{CWD, Mode, OFlags};

    use super::*;
    use crate::sandbox::stream::open;

    #[test]
    fn each_event_is_told_once_even_after_the_queue_has_overflowed() {
        let folder = tempfile::tempdir().unwrap();
        let fifo = &folder.path().join("fifo");
        rustix::fs::mkfifoat(CWD, fifo, Mode::RWXU).unwrap();
        let _reader = open(fifo, OFlags::RDONLY).unwrap();
        let mut writer = open(fifo, OFlags::WRONLY).unwrap();
        let [mut written, mut closed] =
            [Event::Written, Event::Closed].map(|event| Tripwire::set(fifo, event).unwrap());
        // The queue holds 16,384 events by default, and each firing adds two.
        for _ in 0..9000 {
            writer.write_all(b"ab").unwrap();
            assert!(written.was_tripped().unwrap() && !written.was_tripped().unwrap());
        }
        assert!(!closed.was_tripped().unwrap());
    }
}
