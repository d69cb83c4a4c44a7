//! A program's stdout and stderr: always drained, so it never blocks, and kept within bounds.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::unix::net::UnixStream;

use rustix::fs::{OFlags, fcntl_setfl};

use super::Role;
use super::protocol::{self, Reply};

const PIECE: usize = 16 * 1024;

pub struct Capture<'a> {
    judge: &'a UnixStream,
    role: Role,
    /// Stdout and stderr, each until its end.
    pipes: [Option<PipeReader>; 2],
    unsent: Vec<u8>,
    printed: u64,
    limit: u64,
    stderr: Vec<u8>,
}

impl<'a> Capture<'a> {
    /// Also returns the program's ends of stdout and stderr.
    pub fn new(
        judge: &'a UnixStream,
        limit: u64,
        role: Role,
    ) -> io::Result<(Self, [PipeWriter; 2])> {
        let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
        fcntl_setfl(&stdout, OFlags::NONBLOCK)?;
        fcntl_setfl(&stderr, OFlags::NONBLOCK)?;
        let pipes = [Some(stdout), Some(stderr)];
        let capture =
            Self { judge, role, pipes, unsent: Vec::new(), printed: 0, limit, stderr: Vec::new() };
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
    pub fn replace_stdout(&mut self, mut file: File) -> io::Result<()> {
        protocol::send(self.judge, &Reply::ForgetOutput)?;
        self.unsent.clear();
        self.printed = 0;
        let mut piece = [0; PIECE];
        while !self.overflowed() {
            match file.read(&mut piece)? {
                0 => break,
                length => self.keep_stdout(&piece[..length])?,
            }
        }
        Ok(())
    }

    /// Sends the rest of stdout and returns what was kept of stderr.
    pub fn finish(mut self) -> io::Result<Vec<u8>> {
        self.send()?;
        Ok(self.stderr)
    }

    fn keep_stdout(&mut self, piece: &[u8]) -> io::Result<()> {
        self.printed += piece.len() as u64;
        if !self.overflowed() {
            self.unsent.extend(piece);
        }
        if self.unsent.len() >= PIECE {
            self.send()?;
        }
        Ok(())
    }

    /// A compiler's first message is the useful one, and a contestant's last. Debugging output
    /// is no offence, so stderr has no limit.
    fn keep_stderr(&mut self, piece: &[u8]) {
        self.stderr.extend(piece);
        match self.role {
            Role::Compiler => self.stderr.truncate(PIECE),
            Role::Contestant => {
                drop(self.stderr.drain(..self.stderr.len().saturating_sub(PIECE / 4)))
            }
        }
    }

    fn send(&mut self) -> io::Result<()> {
        if self.unsent.is_empty() {
            return Ok(());
        }
        protocol::send(self.judge, &Reply::Output(std::mem::take(&mut self.unsent)))
    }
}
