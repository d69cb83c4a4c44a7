//! The files that a program opens: a private copy of its input once it wants to write there, and
//! a list of those that it could not open.
//!
//! seccomp stops the program at such an `open`. Nothing here decides what it may open, which is
//! Landlock's job, so a program gains nothing by changing the path after it has been read.

use std::collections::HashMap;
use std::ffi::{OsString, c_int, c_long};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::scratch::{InputFile, Scratch};
use super::sys::{self, Pid};
use super::{Containment, Request, procfs, syscalls};

/// Runtimes look for many files that are not there. The latest failures are the ones to keep.
const MAX_FAILURES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct FailedOpen {
    /// As the program wrote it, but relative if it lies in the working folder.
    pub path: OsString,
    /// Otherwise it is closed to the program.
    pub is_missing: bool,
    /// Whether the program meant to create it.
    pub creates: bool,
}

pub struct Opens {
    folder: PathBuf,
    /// Until it has been copied.
    shared_input: Option<InputFile>,
    copy_error: Option<io::Error>,
    are_traced: bool,
    /// `None` unless they are wanted.
    failures: Option<Vec<FailedOpen>>,
    /// By thread, the path and flags of the call that it is making.
    calls: HashMap<Pid, (PathBuf, c_int)>,
}

impl Opens {
    pub fn prepare(
        request: &Request,
        containment: Containment,
        scratch: &Scratch,
    ) -> io::Result<Self> {
        let mut shared_input = scratch.input_file().cloned();
        // Outside the sandbox, nothing else keeps a write from going through the link.
        let is_exposed = !containment.sandbox && shared_input.is_some();
        let are_wanted = request.trace_opens || is_exposed;
        let are_traced = are_wanted && containment.ptrace && sys::has_seccomp();
        if let Some(input) = shared_input.take_if(|_| is_exposed && !are_traced) {
            input.make_private()?;
        }
        Ok(Self {
            folder: scratch.path().into(),
            shared_input,
            copy_error: None,
            are_traced,
            failures: are_wanted.then(Vec::new),
            calls: HashMap::new(),
        })
    }

    pub fn are_traced(&self) -> bool {
        self.are_traced
    }

    pub fn concern(call: c_long) -> bool {
        syscalls::OPENING.iter().any(|&(opening, _)| opening == call)
    }

    /// A thread is about to make a call that this [`Self::concern`]s.
    pub fn called(&mut self, thread: Pid, call: c_long, arguments: [u64; 6]) {
        let opening = syscalls::OPENING.iter().find(|&&(opening, _)| opening == call);
        let Some(at) = opening.map(|&(_, flags)| usize::from(flags)) else { return };
        if self.shared_input.is_none() && !self.are_traced() {
            return;
        }
        let Some(path) = procfs::path_at(thread, arguments[at - 1]) else { return };
        let flags = arguments[at] as c_int;
        let writes = flags & (libc::O_WRONLY | libc::O_RDWR | libc::O_TRUNC) != 0;
        let is_input = |input: &mut InputFile| writes && path.file_name() == input.path.file_name();
        if let Some(input) = self.shared_input.take_if(is_input) {
            self.copy_error = input.make_private().err();
        }
        // A path from some other open folder would mean nothing to the reader.
        let from_elsewhere = at == 2 && arguments[0] as c_int != libc::AT_FDCWD;
        if self.are_traced() && (path.is_absolute() || !from_elsewhere) {
            self.calls.insert(thread, (path, flags));
        }
    }

    /// Whether [`Self::returned`] is to be told of the end of this thread's call.
    pub fn awaits(&self, thread: Pid) -> bool {
        self.calls.contains_key(&thread)
    }

    pub fn returned(&mut self, thread: Pid) {
        let (Some((path, flags)), Some(failures)) =
            (self.calls.remove(&thread), &mut self.failures)
        else {
            return;
        };
        let is_missing = match sys::call_error(thread).map(|cause| cause.kind()) {
            Some(ErrorKind::NotFound | ErrorKind::NotADirectory) => true,
            Some(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => false,
            _ => return,
        };
        let path = Path::strip_prefix(&path, &self.folder).unwrap_or(&path).into();
        let failure = FailedOpen { path, is_missing, creates: flags & libc::O_CREAT != 0 };
        if !failures.contains(&failure) {
            failures.drain(..failures.len().saturating_sub(MAX_FAILURES - 1));
            failures.push(failure);
        }
    }

    /// After the run: the failed opens if they were traced, or the judge's own failure.
    pub fn finish(&mut self) -> io::Result<Option<Vec<FailedOpen>>> {
        match self.copy_error.take() {
            Some(cause) => Err(io::Error::other(format!("cannot copy the input: {cause}"))),
            None => Ok(self.failures.take()),
        }
    }
}
