//! One direction of a dialogue.
//!
//! A *direct* stream is one FIFO that both programs open, so it is as fast as a pipe and the judge
//! sees none of its bytes. A *relayed* stream is two FIFOs, and the judge copies from one to the
//! other, which lets it keep a record.
//!
//! Either way the judge holds both ends open as well. So no program gets SIGPIPE, the order in
//! which they open their FIFOs does not matter, and the reader sees the end of its input only when
//! the judge has released the stream.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{CWD, Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use super::sys;
use super::tripwire::{Event, Tripwire};

/// A writer has to wait once this many of its bytes are unread.
const CAPACITY: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Stream {
    /// The judge's reading end of the FIFO that the writer opens; `None` once that has ended.
    source: Option<File>,
    pub source_path: PathBuf,
    /// What the judge has yet to pass on.
    pub pending: VecDeque<u8>,
    /// The judge's writing end of the FIFO that the reader opens. Closing it ends the reader's input.
    sink: Option<File>,
    pub sink_path: PathBuf,
    /// A FIFO forgets its content when nobody has it open, and the reader may not have yet.
    keepers: Vec<File>,
    direct: Option<Direct>,
    /// When it was allowed that the reader sees the end of its input.
    pub released: Option<Instant>,
    /// When bytes were last seen to move.
    pub last_word: Option<Instant>,
    is_reader_gone: bool,
}

/// How the judge follows a stream whose bytes it does not see.
struct Direct {
    written: Tripwire,
    closed: Tripwire,
    /// Whether the writer has closed the FIFO once. It may still hold another descriptor of it.
    was_closed: bool,
    is_enlarged: bool,
}

pub(super) fn open(path: &Path, access: OFlags) -> io::Result<File> {
    let flags = access | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

/// Makes a FIFO, and opens it for reading.
fn make_fifo(path: &Path) -> io::Result<File> {
    rustix::fs::mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?;
    open(path, OFlags::RDONLY)
}

fn has_now(file: &File, event: PollFlags) -> io::Result<bool> {
    let mut fds = [PollFd::new(file, event)];
    sys::poll(&mut fds, Duration::ZERO)?;
    Ok(fds[0].revents().contains(event))
}

impl Stream {
    pub fn direct(path: &Path) -> io::Result<Self> {
        let source = Some(make_fifo(path)?);
        let direct = Direct {
            written: Tripwire::set(path, Event::Written)?,
            closed: Tripwire::set(path, Event::Closed)?,
            was_closed: false,
            is_enlarged: false,
        };
        Ok(Self {
            source,
            sink: Some(open(path, OFlags::WRONLY)?),
            source_path: path.into(),
            sink_path: path.into(),
            direct: Some(direct),
            ..Self::default()
        })
    }

    pub fn relayed(stem: &Path) -> io::Result<Self> {
        let (source_path, sink_path) = (stem.with_extension("w"), stem.with_extension("r"));
        Ok(Self {
            // Linux reports a hang-up on this only after a writer has come and gone.
            source: Some(make_fifo(&source_path)?),
            keepers: vec![make_fifo(&sink_path)?],
            sink: Some(open(&sink_path, OFlags::WRONLY)?),
            source_path,
            sink_path,
            ..Self::default()
        })
    }

    /// Gives the writer of a relayed stream a terminal that changes no byte, in place of its FIFO.
    pub fn use_terminal(&mut self) -> io::Result<()> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        pty::unlockpt(&master)?;
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
        self.source_path = OsStr::from_bytes(pty::ptsname(&master, Vec::new())?.as_bytes()).into();
        let terminal = open(&self.source_path, OFlags::WRONLY)?;
        let mut settings = termios::tcgetattr(&terminal)?;
        settings.make_raw();
        termios::tcsetattr(&terminal, OptionalActions::Now, &settings)?;
        self.keepers.push(terminal);
        self.source = Some(master.into());
        Ok(())
    }

    /// The end that the judge is to read from now. It reads a direct stream only to empty it once
    /// the reader has gone.
    pub fn to_read(&self) -> Option<&File> {
        let is_ours = self.direct.is_none() || self.is_reader_gone;
        self.source.as_ref().filter(|_| is_ours && self.pending.len() < CAPACITY)
    }

    /// The end that the judge is waiting to write to.
    pub fn to_write(&self) -> Option<&File> {
        self.sink.as_ref().filter(|_| !self.pending.is_empty())
    }

    /// Reads what the writer has sent, without waiting, and queues it for the reader.
    pub fn take<'a>(&mut self, buffer: &'a mut [u8]) -> io::Result<&'a [u8]> {
        let Some(source) = &mut self.source else { return Ok(&[]) };
        let piece = match source.read(buffer) {
            Ok(length) => &buffer[..length],
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => return Ok(&[]),
            Err(cause) => return Err(cause),
        };
        if piece.is_empty() {
            // Still open, so that a program which opens it again is not kept waiting.
            self.keepers.extend(self.source.take());
        } else if self.is_reader_gone {
            self.last_word = Some(Instant::now());
        } else {
            self.pending.extend(piece);
        }
        Ok(piece)
    }

    /// Passes on what the reader has room for.
    pub fn deliver(&mut self) -> io::Result<()> {
        let Some(sink) = &mut self.sink else {
            self.pending.clear();
            return Ok(());
        };
        while !self.pending.is_empty() {
            match sink.write(self.pending.as_slices().0) {
                Ok(length) => drop(self.pending.drain(..length)),
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => return Ok(()),
                Err(cause) => return Err(cause),
            }
            self.last_word = Some(Instant::now());
        }
        self.sink.take_if(|_| self.released.is_some());
        Ok(())
    }

    /// Whether a direct stream has been written to since the last call, or has been given the room
    /// that its writer was waiting for.
    pub fn has_moved(&mut self) -> io::Result<bool> {
        let Some(direct) = &mut self.direct else { return Ok(false) };
        if direct.written.was_tripped()? {
            self.last_word = Some(Instant::now());
            return Ok(true);
        }
        // A FIFO grows only when it has to, because all pipes of a user share a quota of 64 MiB.
        let Some(sink) = self.sink.as_ref().filter(|_| !direct.is_enlarged) else {
            return Ok(false);
        };
        direct.is_enlarged = !has_now(sink, PollFlags::OUT)?
            && rustix::pipe::fcntl_setpipe_size(sink, CAPACITY).is_ok();
        Ok(direct.is_enlarged)
    }

    /// Whether the reader has left so much unread that its FIFO is full.
    pub fn is_clogged(&self) -> io::Result<bool> {
        self.sink.as_ref().map_or(Ok(false), |sink| Ok(!has_now(sink, PollFlags::OUT)?))
    }

    /// Releases the stream if its writer has closed it, and says whether that happened just now.
    pub fn release_if_closed(&mut self) -> io::Result<bool> {
        if self.released.is_some() {
            return Ok(false);
        }
        if let (Some(direct), Some(source)) = (&mut self.direct, &self.source) {
            direct.was_closed |= direct.closed.was_tripped()?;
            if !direct.was_closed {
                return Ok(false);
            }
            // Only without the judge's own end can it be seen whether the writer has another.
            self.sink = None;
            if !has_now(source, PollFlags::HUP)? {
                self.sink = Some(open(&self.sink_path, OFlags::WRONLY)?);
                return Ok(false);
            }
        } else if self.source.is_some() {
            return Ok(false);
        }
        self.release();
        Ok(true)
    }

    /// Lets the reader see the end of its input, after what is pending.
    pub fn release(&mut self) {
        self.released.get_or_insert_with(Instant::now);
    }

    /// From now on, what is written is dropped.
    pub fn reader_has_gone(&mut self) {
        self.is_reader_gone = true;
        self.pending.clear();
    }

    /// Opening a FIFO waits for a writer. This frees a reader that opened it after its end.
    pub fn wake_latecomer(&self) {
        if self.sink.is_none() {
            drop(open(&self.sink_path, OFlags::WRONLY));
        }
    }
}
