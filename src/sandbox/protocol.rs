//! What the judge and a supervisor say to each other, as length-prefixed `postcard` frames.
//!
//! Paths travel as `OsString`, because serde refuses a `PathBuf` that is not UTF-8.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::waiting::Waiting;
use super::{Containment, FailedOpen, Pace, Timing};
use crate::text::units::{GIB, MIB, Size, Time};

/// Something that can be started.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Program {
    /// The absolute path of an executable, then its arguments.
    pub argv: Vec<OsString>,
    /// Variables on top of a minimal environment. Nothing is inherited from the judge.
    pub env: Vec<(OsString, OsString)>,
    /// Files and folders that it may read and execute, beyond the system's own.
    pub readable: Vec<OsString>,
    /// A folder that it can also reach as [`ALIAS`].
    pub aliased: Option<OsString>,
    /// Texts to look out for in all of its stderr, of which only the end is kept.
    pub signs: Vec<String>,
}

/// A path from a fresh working folder that stands in for one with awkward characters.
pub const ALIAS: &str = "../built";

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct RunLimits {
    /// The CPU time at which the program is killed.
    pub cpu: Duration,
    pub wall: Duration,
    pub memory_bytes: u64,
    pub output_bytes: u64,
}

impl RunLimits {
    /// The wall limit is twice the time limit plus a second.
    pub fn new(time: Time, memory: Size, output: Size) -> Self {
        let cpu = time.duration();
        Self {
            cpu,
            wall: 2 * cpu + Duration::from_secs(1),
            memory_bytes: memory.bytes(),
            output_bytes: output.bytes(),
        }
    }

    /// The same with `factor` times the time.
    pub fn stretched(self, factor: f64) -> Self {
        let cpu = self.cpu.mul_f64(factor);
        Self { cpu, wall: self.wall + 2 * cpu - 2 * self.cpu, ..self }
    }
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Request {
    pub program: Program,
    pub limits: RunLimits,
    /// The absolute path of the file or FIFO for standard input, or none for `/dev/null`.
    pub input: Option<OsString>,
    /// The FIFO that standard output goes to. Without one, it is captured.
    pub output: Option<OsString>,
    pub file_names: FileNames,
    /// Files that it may read, each under a name in its working folder.
    pub links: Vec<(String, OsString)>,
    /// Files of which it gets a copy, each under a name in its working folder that no link has.
    pub copies: Vec<(String, OsString)>,
    /// FIFOs that it may open.
    pub pipes: Vec<OsString>,
    /// Whether its file locks only pretend to succeed. Otherwise the processes of one dialogue could
    /// pass messages by locking a system file that they can all read.
    pub has_no_locks: bool,
    /// The files of its working folder to bring back in [`Outcome::collected`].
    pub collect: Vec<String>,
    /// An absolute folder to work in, which is kept. Otherwise a fresh one is made and removed.
    pub folder: Option<OsString>,
    /// Given for a run whose time will be judged, to measure the machine's speed during it.
    pub timing: Option<Timing>,
    /// Whether to note the files that it fails to open, which slows every `open`.
    pub trace_opens: bool,
    /// Whether what it writes to stderr is captured as its stdout, and so kept whole.
    pub swaps_streams: bool,
    /// Whether as much of stderr is kept as for a task's program.
    pub keeps_long_stderr: bool,
}

/// The files in its working folder that a program may use instead of the standard streams.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct FileNames {
    pub input: Option<String>,
    pub output: Option<String>,
    /// Whether a file that is named replaces its stream.
    pub required: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Role {
    Contestant,
    /// One of the task's own programs. It may write more.
    Jury,
    /// May write more, and its attempts to change modes and times pretend to succeed.
    Compiler,
}

impl Role {
    /// The bytes, and the number of files, that the working folder may hold.
    pub(super) fn quota(self, limits: &RunLimits) -> (u64, usize) {
        match self {
            // The folder must have room for an output file.
            Self::Contestant => ((64 * MIB).max(limits.output_bytes.saturating_add(MIB)), 1000),
            Self::Jury | Self::Compiler => (GIB, 20_000),
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum ExecutionStatus {
    Exited(i32),
    Signalled(i32),
    CpuLimit,
    /// `runnable` says that it was waiting for a processor or the disk, not asleep.
    WallLimit {
        runnable: bool,
    },
    MemoryLimit,
    OutputLimit,
    DiskLimit,
    /// It was killed for what the text says, like `made more than 64 processes`.
    Forbidden(String),
    /// The judge ended it, because the other side of its dialogue had decided the verdict.
    Stopped,
}

impl ExecutionStatus {
    /// The status of a program that was asleep or blocked when its time was up.
    pub const ASLEEP: Self = Self::WallLimit { runnable: false };

    /// The rest of a sentence whose subject is the program, like `was killed by SIGSEGV`.
    pub fn as_predicate(&self) -> String {
        let verb = if matches!(self, Self::Signalled(_)) { "was " } else { "" };
        format!("{verb}{self}")
    }
}

impl std::fmt::Display for ExecutionStatus {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Signalled(signal) => match signal_hook::low_level::signal_name(*signal) {
                Some(name) => write!(f, "killed by {name}"),
                None => write!(f, "killed by signal {signal}"),
            },
            Self::CpuLimit => f.write_str("ran out of time"),
            Self::WallLimit { runnable: true } => {
                f.write_str("hit the wall-clock limit while waiting for a processor")
            }
            Self::WallLimit { runnable: false } => {
                f.write_str("hit the wall-clock limit while asleep or blocked")
            }
            Self::MemoryLimit => f.write_str("ran out of memory"),
            Self::OutputLimit => f.write_str("printed more than the output limit"),
            Self::DiskLimit => f.write_str("wrote too much into its folder"),
            Self::Forbidden(act) => f.write_str(act),
            Self::Stopped => f.write_str("was stopped"),
        }
    }
}

/// What all of a run's processes used together.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Usage {
    pub cpu: Duration,
    pub wall: Duration,
    pub memory_bytes: u64,
    /// How fast its processor was, if the run had a [`Timing`] and was long enough to tell.
    pub pace: Option<Pace>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Outcome {
    pub status: ExecutionStatus,
    pub usage: Usage,
    /// It travels apart from the rest, as [`Reply::Output`].
    pub stdout: Vec<u8>,
    /// Only the end for a contestant, the start for a compiler, and both for a task's program.
    pub stderr: Vec<u8>,
    /// For each of the program's `signs` that was on stderr, the text from there on, cut short.
    pub signs_seen: Vec<String>,
    /// The content of each file that the request said to `collect`, if it was there.
    pub collected: Vec<Option<Vec<u8>>>,
    /// `None` unless the request has `trace_opens`.
    pub failed_opens: Option<Vec<FailedOpen>>,
    /// Whether the disk of its folder had no room left when it ended.
    pub disk_was_full: bool,
    /// Whether the judge or the supervisor stood still during the run, as under a scheduler's
    /// suspend. The program may have too, while the wall clock went on.
    pub was_suspended: bool,
    /// Whether this run takes the place of one that failed while it was suspended.
    pub was_repeated: bool,
}

#[cfg(any(test, fuzzing))]
impl Outcome {
    pub fn with_status(status: ExecutionStatus) -> Self {
        Self {
            status,
            usage: Usage::default(),
            stdout: Vec::new(),
            stderr: Vec::new(),
            signs_seen: Vec::new(),
            collected: Vec::new(),
            failed_opens: None,
            disk_was_full: false,
            was_suspended: false,
            was_repeated: false,
        }
    }
}

/// The judge's first frame. Every later one is a [`Command`].
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Setup {
    pub containment: Containment,
    pub role: Role,
    pub allowed: Vec<OsString>,
    pub hidden: Vec<OsString>,
    /// The supervisor's own folder, which it removes when the judge hangs up.
    pub home: OsString,
}

/// All but `Run` are for the run in progress, and are ignored if that has just ended.
#[derive(Debug, Deserialize, Serialize)]
pub(super) enum Command {
    Run(Box<Request>),
    /// Asks for [`Reply::Activity`].
    Report,
    Stop,
}

/// Output is passed on in pieces so that the supervisor stays small.
#[derive(Debug, Deserialize, Serialize)]
pub(super) enum Reply {
    Output(Vec<u8>),
    Activity {
        cpu: Duration,
        /// `None` if it wants a processor or the disk now.
        waiting: Option<Waiting>,
    },
    Done(Box<Outcome>),
    Failed(String),
}

pub(super) fn send(mut to: impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut frame = postcard::to_extend(message, vec![0; 4]).map_err(io::Error::other)?;
    let length = frame.len() as u32 - 4;
    frame[..4].copy_from_slice(&length.to_le_bytes());
    to.write_all(&frame)
}

pub(super) fn receive<T: DeserializeOwned>(mut from: impl Read) -> io::Result<T> {
    let mut length = [0; 4];
    from.read_exact(&mut length)?;
    let mut frame = vec![0; u32::from_le_bytes(length) as usize];
    from.read_exact(&mut frame)?;
    postcard::from_bytes(&frame).map_err(io::Error::other)
}
