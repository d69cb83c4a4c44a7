//! Watches the files that a program opens. It gives the program a private copy of its input file
//! when it opens that for writing, and it lists the files that the program failed to open.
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

/// Only this many of the latest failures are kept, as runtimes look for many files that do not
/// exist.
const MAX_FAILURES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct FailedOpen {
    /// The path as the program gave it, but made relative if it lies in the working folder.
    pub path: OsString,
    /// True if the file does not exist, and false if the program was denied access to it.
    pub is_missing: bool,
    /// Whether the program meant to create it.
    pub creates: bool,
}

pub struct Opens {
    folder: PathBuf,
    /// The input file while it is still a link to the shared test. It becomes `None` once the
    /// program has been given a private copy.
    shared_input: Option<InputFile>,
    copy_error: Option<io::Error>,
    are_traced: bool,
    /// The failed opens so far, or `None` if this run does not record them.
    failures: Option<Vec<FailedOpen>>,
    /// For each thread that is inside an `open` call, the path and flags of that call.
    calls: HashMap<Pid, (PathBuf, c_int)>,
}

impl Opens {
    pub fn new(request: &Request, containment: Containment, scratch: &Scratch) -> Self {
        Self {
            folder: scratch.path().into(),
            shared_input: scratch.input_file().filter(|_| containment.sandbox).cloned(),
            copy_error: None,
            are_traced: request.trace_opens && containment.ptrace && sys::has_seccomp(),
            failures: request.trace_opens.then(Vec::new),
            calls: HashMap::new(),
        }
    }

    pub fn are_traced(&self) -> bool {
        self.are_traced
    }

    pub fn concern(call: c_long) -> bool {
        syscalls::OPENING.iter().any(|&(opening, _)| opening == call)
    }

    /// Handles a thread that is about to make a system call for which [`Self::concern`] is true.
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
        // Do not record a path that is relative to a directory descriptor rather than the working
        // folder, because it would mean nothing to the user who reads the list.
        let from_elsewhere = at == 2 && arguments[0] as c_int != libc::AT_FDCWD;
        if self.are_traced() && (path.is_absolute() || !from_elsewhere) {
            self.calls.insert(thread, (path, flags));
        }
    }

    /// Whether [`Self::returned`] must be called when this thread's current system call returns.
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

    /// Called after the run. Returns the failed opens if they were recorded, or an error if the
    /// judge could not copy the input.
    pub fn finish(&mut self) -> io::Result<Option<Vec<FailedOpen>>> {
        match self.copy_error.take() {
            Some(cause) => Err(io::Error::other(format!("cannot copy the input: {cause}"))),
            None => Ok(self.failures.take()),
        }
    }
}
