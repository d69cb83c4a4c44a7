//! A program's stdout and stderr: always drained, so it never blocks, and kept within bounds.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Seek, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;

use rustix::fs::{OFlags, fcntl_setfl};

use super::protocol::{self, Reply};
use super::{Request, Role};

const PIECE: usize = 16 * 1024;
/// Once the stderr of a task's program is this long, its middle is cut out.
pub const MAX_JURY_STDERR: usize = 2 * PIECE;
/// How much of stderr is kept from the start of a sign.
const EXCERPT: usize = 200;

pub struct Capture<'a> {
    home: &'a Path,
    role: Role,
    /// Stdout and stderr, each until its end.
    pipes: [Option<PipeReader>; 2],
    /// Stdout is `spool`, then `unspooled`. It goes to the judge only after the run, because the
    /// limits must hold even while the judge is stopped and reads nothing.
    spool: Option<File>,
    unspooled: Vec<u8>,
    printed: u64,
    limit: u64,
    stderr: Vec<u8>,
    /// Each of the program's signs, with an excerpt once it has been seen.
    signs: Vec<(&'a str, Option<Vec<u8>>)>,
}

impl<'a> Capture<'a> {
    /// Long output is kept in `home`. Also returns the program's ends of stdout and stderr.
    pub fn new(
        home: &'a Path,
        request: &'a Request,
        role: Role,
    ) -> io::Result<(Self, [PipeWriter; 2])> {
        let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
        fcntl_setfl(&stdout, OFlags::NONBLOCK)?;
        fcntl_setfl(&stderr, OFlags::NONBLOCK)?;
        let pipes = [Some(stdout), Some(stderr)];
        let capture = Self {
            home,
            role: if request.keeps_long_stderr { Role::Jury } else { role },
            pipes,
            spool: None,
            unspooled: Vec::new(),
            printed: 0,
            limit: request.limits.output_bytes,
            stderr: Vec::new(),
            signs: request.program.signs.iter().map(|sign| (sign.as_str(), None)).collect(),
        };
        Ok((capture, [stdout_end, stderr_end]))
    }

    pub fn open_pipes(&self) -> impl Iterator<Item = &PipeReader> {
        self.pipes.iter().flatten()
    }

    pub fn overflowed(&self) -> bool {
        self.printed > self.limit
    }

    /// Takes one piece from each pipe without waiting, and says whether there was any.
    pub fn read_some(&mut self) -> io::Result<bool> {
        let mut piece = [0; PIECE];
        let mut any = false;
        for stream in 0..2 {
            let Some(pipe) = &mut self.pipes[stream] else { continue };
            match pipe.read(&mut piece) {
                Ok(0) => self.pipes[stream] = None,
                Ok(length) => {
                    any = true;
                    match stream {
                        0 => self.keep_stdout(&piece[..length])?,
                        _ => self.keep_stderr(&piece[..length]),
                    }
                }
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(any)
    }

    /// Takes the output from `file` instead of what was printed.
    pub fn replace_stdout(&mut self, file: File) -> io::Result<()> {
        self.printed = file.metadata()?.len();
        self.spool = Some(file);
        self.unspooled.clear();
        Ok(())
    }

    pub fn signs_seen(&self) -> Vec<String> {
        let excerpts = self.signs.iter().filter_map(|(_, excerpt)| excerpt.as_ref());
        excerpts.map(|excerpt| String::from_utf8_lossy(excerpt).into_owned()).collect()
    }

    /// Sends stdout, up to the limit, and returns what was kept of stderr.
    pub fn deliver(self, judge: &UnixStream) -> io::Result<Vec<u8>> {
        if let Some(mut spool) = self.spool {
            spool.rewind()?;
            let (mut spool, mut piece) = (spool.take(self.limit), [0; PIECE]);
            while let length @ 1.. = spool.read(&mut piece)? {
                protocol::send(judge, &Reply::Output(piece[..length].into()))?;
            }
        }
        if !self.unspooled.is_empty() {
            protocol::send(judge, &Reply::Output(self.unspooled))?;
        }
        Ok(self.stderr)
    }

    fn keep_stdout(&mut self, piece: &[u8]) -> io::Result<()> {
        self.printed += piece.len() as u64;
        if !self.overflowed() {
            self.unspooled.extend(piece);
        }
        if self.unspooled.len() >= PIECE {
            let spool = self.spool.take().map_or_else(|| tempfile::tempfile_in(self.home), Ok)?;
            self.spool.insert(spool).write_all(&std::mem::take(&mut self.unspooled))?;
        }
        Ok(())
    }

    /// A compiler's first message is the useful one, and a contestant's last. Debugging output
    /// is no offence, so stderr has no limit.
    fn keep_stderr(&mut self, piece: &[u8]) {
        self.stderr.extend(piece);
        for (sign, excerpt) in &mut self.signs {
            let mut more = piece;
            if excerpt.is_none() {
                // A sign may begin in the piece before this one.
                let fresh =
                    &self.stderr[self.stderr.len().saturating_sub(piece.len() + sign.len())..];
                let Some(at) = memchr::memmem::find(fresh, sign.as_bytes()) else { continue };
                more = &fresh[at..];
            }
            let excerpt = excerpt.get_or_insert_default();
            excerpt.extend(more.iter().take(sign.len() + EXCERPT - excerpt.len()));
        }
        match self.role {
            Role::Compiler => self.stderr.truncate(PIECE),
            // One protocol has its verdict first and another last, so the middle is cut out.
            Role::Jury if self.stderr.len() > MAX_JURY_STDERR => {
                self.stderr.drain(PIECE..self.stderr.len() - PIECE);
                self.stderr[PIECE - 1] = b'\n';
            }
            Role::Jury => {}
            Role::Contestant => {
                drop(self.stderr.drain(..self.stderr.len().saturating_sub(PIECE / 4)))
            }
        }
    }
}
