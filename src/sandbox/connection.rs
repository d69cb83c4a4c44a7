//! The streams of a dialogue: two for each of the contestant's processes.
//!
//! A run that gets a verdict is connected directly. Recording makes each exchange two or three
//! times as slow, so only a run that repeats a failure is recorded.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags};
use tempfile::TempDir;

use super::scratch::private_folder;
use super::stream::Stream;
use super::transcript::Record;

/// What a pipe holds by default, and so the most that one read gives.
const PIECE: usize = 64 * 1024;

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

pub struct Connection {
    /// One for each of the contestant's processes.
    pub(super) channels: Vec<Channel>,
    /// `None` if the programs are connected directly.
    pub(super) record: Option<Record>,
    buffer: Vec<u8>,
}

pub(super) struct Channel {
    pub to_contestant: Stream,
    pub to_interactor: Stream,
    /// Each channel has its own, so that no process can find the FIFOs of another.
    _folder: TempDir,
}

impl Connection {
    /// Where inotify cannot be had, the connection is a recorded one instead.
    pub fn direct(processes: usize) -> io::Result<Self> {
        Self::new(processes, Stream::direct).or_else(|_| Self::recorded(processes))
    }

    pub fn recorded(processes: usize) -> io::Result<Self> {
        Ok(Self { record: Some(Record::new(processes)), ..Self::new(processes, Stream::relayed)? })
    }

    /// A connection for the interactor alone. The judge plays the contestant, and sends one of the
    /// `messages` for each process. If it `hangs_up`, the interactor's input ends after them.
    pub fn scripted(messages: &[Vec<u8>], hangs_up: bool) -> io::Result<Self> {
        let mut connection = Self::recorded(messages.len())?;
        for (channel, message) in connection.channels.iter_mut().zip(messages) {
            channel.to_interactor.pending.extend(message);
            channel.to_contestant.reader_has_gone();
            if hangs_up {
                channel.to_interactor.release();
            }
        }
        Ok(connection)
    }

    /// Lets the interactor of a scripted connection write to terminals, where C and Python flush
    /// after every line.
    pub fn with_terminals(mut self) -> io::Result<Self> {
        self.channels.iter_mut().try_for_each(|channel| channel.to_contestant.use_terminal())?;
        Ok(self)
    }

    fn new(processes: usize, stream: fn(&Path) -> io::Result<Stream>) -> io::Result<Self> {
        let channel = |_| {
            let (_folder, place) = private_folder()?;
            let (down, up) = (stream(&place.join("down"))?, stream(&place.join("up"))?);
            Ok(Channel { to_contestant: down, to_interactor: up, _folder })
        };
        let channels = (0..processes).map(channel).collect::<io::Result<_>>()?;
        Ok(Self { channels, record: None, buffer: vec![0; PIECE] })
    }

    /// For each process: the interactor's ends, and the contestant's.
    pub fn ends(&self) -> Vec<(Fifos, Fifos)> {
        let ends = |reads: &Stream, writes: &Stream| Fifos {
            reads: reads.sink_path.clone().into(),
            writes: writes.source_path.clone().into(),
        };
        let both = |Channel { to_contestant: down, to_interactor: up, .. }: &Channel| {
            (ends(up, down), ends(down, up))
        };
        self.channels.iter().map(both).collect()
    }

    /// A stream's number is twice its process's, plus one if it leads to the interactor.
    fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.channels.iter().flat_map(|channel| [&channel.to_contestant, &channel.to_interactor])
    }

    pub(super) fn streams_mut(&mut self) -> impl Iterator<Item = &mut Stream> {
        let channels = self.channels.iter_mut();
        channels.flat_map(|channel| [&mut channel.to_contestant, &mut channel.to_interactor])
    }

    /// When either side was last seen to send anything.
    pub(super) fn last_word(&self) -> Option<Instant> {
        self.streams().filter_map(|stream| stream.last_word).max()
    }

    /// Whether the programs have used a direct stream since the last call.
    pub(super) fn has_moved(&mut self) -> io::Result<bool> {
        self.streams_mut().try_fold(false, |any, stream| Ok(stream.has_moved()? || any))
    }

    /// A pipe counts its room in pages, so it may be full with only half of its size in it.
    pub(super) fn has_full_direct_stream(&self) -> io::Result<bool> {
        if self.record.is_some() {
            return Ok(false);
        }
        self.streams().try_fold(false, |any, stream| Ok(any || stream.is_clogged()?))
    }

    /// What to wait for, each with the number of the stream to [`Self::take`] from when it is ready.
    pub(super) fn interests(&self) -> impl Iterator<Item = (PollFd<'_>, Option<usize>)> {
        self.streams().enumerate().flat_map(|(number, stream)| {
            let source =
                stream.to_read().map(|file| (PollFd::new(file, PollFlags::IN), Some(number)));
            let sink = stream.to_write().map(|file| (PollFd::new(file, PollFlags::OUT), None));
            source.into_iter().chain(sink)
        })
    }

    /// Reads from a stream that is ready, or whose writer has ended. Says whether there was more.
    pub(super) fn take(&mut self, number: usize) -> io::Result<bool> {
        let (process, is_interactor) = (number / 2, number.is_multiple_of(2));
        let Channel { to_contestant, to_interactor, .. } = &mut self.channels[process];
        let stream = if is_interactor { to_contestant } else { to_interactor };
        let piece = stream.take(&mut self.buffer)?;
        if let Some(record) = &mut self.record {
            record.add(process, is_interactor, piece);
        }
        Ok(!piece.is_empty())
    }

    /// Takes the last words of the interactor, or else of one process of the contestant's.
    pub(super) fn drain(&mut self, process: Option<usize>) -> io::Result<()> {
        if self.record.is_none() {
            return self.has_moved().map(drop);
        }
        let all = (0..self.channels.len()).map(|process| 2 * process).collect();
        for number in process.map_or(all, |process| vec![2 * process + 1]) {
            while self.take(number)? {}
        }
        Ok(())
    }
}
