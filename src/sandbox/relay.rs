//! The FIFOs of a dialogue. No two programs share one: the judge passes every byte on.
//!
//! So the judge has a transcript, and decides when one side learns that the other has closed its
//! end. No program gets SIGPIPE, and the order in which they open their FIFOs does not matter.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::fs::{File, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{CWD, Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};
use tempfile::TempDir;

use super::transcript::Transcript;

/// What a pipe holds by default, and so the most that one read gives.
const PIECE: usize = 64 * 1024;
/// A writer is made to wait once this much of what it wrote is unread.
const MAX_PENDING: usize = 16 * PIECE;
/// How much of a stream is kept for a replay.
const MAX_RECORDED: usize = 256 * PIECE;

/// One program's ends of a connection.
#[derive(Clone)]
pub struct Fifos {
    pub reads: OsString,
    pub writes: OsString,
}

impl Fifos {
    /// As arguments: the one to read, then the one to write, unless they are `reversed`.
    pub fn arguments(self, reversed: bool) -> [OsString; 2] {
        if reversed { [self.writes, self.reads] } else { [self.reads, self.writes] }
    }
}

pub struct Relay {
    /// One for each of the contestant's processes.
    pub(super) channels: Vec<Channel>,
    transcript: Transcript,
    is_recording: bool,
    buffer: Vec<u8>,
    _folder: TempDir,
}

pub(super) struct Channel {
    pub to_contestant: Stream,
    pub to_interactor: Stream,
}

/// One direction: from the FIFO that one program writes to the one that the other reads.
#[derive(Default)]
pub(super) struct Stream {
    /// `None` once the writer has closed it.
    source: Option<File>,
    source_path: PathBuf,
    pending: VecDeque<u8>,
    /// `None` once the reader has been given the end of its input.
    sink: Option<File>,
    sink_path: PathBuf,
    /// A FIFO forgets its content when nobody has it open, and the reader may not have yet.
    keepers: Vec<File>,
    /// When it was allowed that the reader sees the end of its input.
    pub released: Option<Instant>,
    pub last_delivery: Option<Instant>,
    is_reader_gone: bool,
    /// How many bytes the writer has sent.
    sent: u64,
    recorded: Vec<u8>,
}

/// A temporary folder that only this user can enter, and its path without links.
pub(super) fn private_folder() -> io::Result<(TempDir, PathBuf)> {
    let private = Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().prefix("robojudge-").permissions(private).tempdir()?;
    folder.path().canonicalize().map(|place| (folder, place))
}

pub(super) fn open(path: &Path, access: OFlags) -> io::Result<File> {
    let flags = access | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

impl Relay {
    pub fn new(processes: usize) -> io::Result<Self> {
        let (folder, place) = private_folder()?;
        let channel = |index| {
            let stream = |name| Stream::new(&place.join(format!("{name}{index}")));
            Ok(Channel { to_contestant: stream("down")?, to_interactor: stream("up")? })
        };
        let channels = (0..processes).map(channel).collect::<io::Result<_>>()?;
        let (transcript, buffer) = (Transcript::default(), vec![0; PIECE]);
        Ok(Self { channels, transcript, is_recording: true, buffer, _folder: folder })
    }

    /// A relay for the interactor alone. It gets again all that the contestant sent in this one,
    /// and writes to terminals, where C and Python flush after every line.
    pub fn replay(&self) -> io::Result<Self> {
        let mut replay = Self::new(self.channels.len())?;
        for (new, old) in replay.channels.iter_mut().zip(&self.channels) {
            new.to_interactor.pending.extend(&old.to_interactor.recorded);
            new.to_contestant.use_terminal()?;
            new.to_contestant.reader_has_gone();
        }
        Ok(replay)
    }

    /// Whether the interactor said here all that it said in the `original`, and then more.
    pub fn goes_beyond(&self, original: &Self) -> bool {
        let pairs = self.channels.iter().zip(&original.channels);
        let said =
            pairs.map(|(new, old)| (&new.to_contestant.recorded, &old.to_contestant.recorded));
        said.clone().all(|(new, old)| new.starts_with(old) && old.len() < MAX_RECORDED)
            && said.into_iter().any(|(new, old)| new.len() > old.len())
    }

    /// For each process: the interactor's ends, and the contestant's.
    pub fn ends(&self) -> Vec<(Fifos, Fifos)> {
        let ends = |reads: &Stream, writes: &Stream| Fifos {
            reads: reads.sink_path.clone().into(),
            writes: writes.source_path.clone().into(),
        };
        let both = |Channel { to_contestant: down, to_interactor: up }: &Channel| {
            (ends(up, down), ends(down, up))
        };
        self.channels.iter().map(both).collect()
    }

    pub fn transcript(&self) -> String {
        self.transcript.text(self.channels.len())
    }

    /// How many bytes the contestant's processes have sent.
    pub fn printed(&self) -> u64 {
        self.channels.iter().map(|channel| channel.to_interactor.sent).sum()
    }

    /// Whether a process of the contestant's has left so much unread that its FIFO is full.
    pub(super) fn is_clogged(&self) -> bool {
        self.channels.iter().any(|channel| !channel.to_contestant.pending.is_empty())
    }

    /// What follows is a reaction to the judge, and no part of the dialogue.
    pub(super) fn end_recording(&mut self) {
        self.is_recording = false;
    }

    fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.channels.iter().flat_map(|channel| [&channel.to_contestant, &channel.to_interactor])
    }

    /// What to wait for, each with the number of the stream to [`Self::take`] from when it is ready.
    pub(super) fn interests(&self) -> impl Iterator<Item = (PollFd<'_>, Option<usize>)> {
        self.streams().enumerate().flat_map(|(number, stream)| {
            let source = stream.source.as_ref().filter(|_| stream.pending.len() < MAX_PENDING);
            let sink = stream.sink.as_ref().filter(|_| !stream.pending.is_empty());
            let source = source.map(|file| (PollFd::new(file, PollFlags::IN), Some(number)));
            source.into_iter().chain(sink.map(|file| (PollFd::new(file, PollFlags::OUT), None)))
        })
    }

    /// Reads from a stream that is ready, or whose writer has ended. Says whether there was more.
    pub(super) fn take(&mut self, number: usize) -> io::Result<bool> {
        let (process, is_interactor) = (number / 2, number.is_multiple_of(2));
        let Channel { to_contestant, to_interactor } = &mut self.channels[process];
        let stream = if is_interactor { to_contestant } else { to_interactor };
        let Some(source) = &mut stream.source else { return Ok(false) };
        let piece = match source.read(&mut self.buffer) {
            Ok(length) => &self.buffer[..length],
            Err(cause) if cause.kind() == ErrorKind::WouldBlock => return Ok(false),
            Err(cause) => return Err(cause),
        };
        if piece.is_empty() {
            // Still open, so that a program which opens it again is not kept waiting.
            stream.keepers.extend(stream.source.take());
        }
        stream.sent += piece.len() as u64;
        if self.is_recording {
            self.transcript.add(process, is_interactor, piece);
            stream.recorded.extend(&piece[..piece.len().min(MAX_RECORDED - stream.recorded.len())]);
        }
        if !stream.is_reader_gone {
            stream.pending.extend(piece);
        }
        Ok(!piece.is_empty())
    }

    /// Takes the last words of the interactor, or else of one process of the contestant's.
    pub(super) fn drain(&mut self, process: Option<usize>) -> io::Result<()> {
        let all = (0..self.channels.len()).map(|process| 2 * process).collect();
        for number in process.map_or(all, |process| vec![2 * process + 1]) {
            while self.take(number)? {}
        }
        Ok(())
    }

    /// Passes on what the readers have room for.
    pub(super) fn deliver(&mut self) -> io::Result<()> {
        self.channels.iter_mut().try_for_each(|channel| {
            channel.to_contestant.deliver().and_then(|()| channel.to_interactor.deliver())
        })
    }

    /// Opening a FIFO waits for a writer. This frees any program that opened one after its end.
    pub(super) fn wake_latecomers(&self) {
        for stream in self.streams().filter(|stream| stream.sink.is_none()) {
            drop(open(&stream.sink_path, OFlags::WRONLY));
        }
    }
}

impl Stream {
    fn new(stem: &Path) -> io::Result<Self> {
        let (source_path, sink_path) = (stem.with_extension("w"), stem.with_extension("r"));
        for path in [&source_path, &sink_path] {
            rustix::fs::mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?;
        }
        Ok(Self {
            // Linux reports a hang-up on this only after a writer has come and gone.
            source: Some(open(&source_path, OFlags::RDONLY)?),
            keepers: vec![open(&sink_path, OFlags::RDONLY)?],
            sink: Some(open(&sink_path, OFlags::WRONLY)?),
            source_path,
            sink_path,
            ..Self::default()
        })
    }

    /// Gives the writer a terminal that changes no byte, in place of its FIFO.
    fn use_terminal(&mut self) -> io::Result<()> {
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

    pub fn is_closed_by_writer(&self) -> bool {
        self.source.is_none()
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

    fn deliver(&mut self) -> io::Result<()> {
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
            self.last_delivery = Some(Instant::now());
        }
        self.sink.take_if(|_| self.released.is_some());
        Ok(())
    }
}
