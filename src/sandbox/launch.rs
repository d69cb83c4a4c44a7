//! From `fork` to `exec`: the child takes on its limits and loses its rights.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::time::Duration;

use landlock::RulesetCreated;
use rustix::fs::{Mode, OFlags};
use rustix::process::{self, Resource, Rlimit, Signal};
use rustix::thread::{CapabilitySet, CapabilitySets};

use super::containment::SCOPES_SIGNALS;
use super::files::{self, Files};
use super::opens::Opens;
use super::scratch::Scratch;
use super::tree::Tree;
use super::{Containment, Request, Role, sys, syscalls};

pub struct Launch<'a> {
    pub request: &'a Request,
    pub containment: Containment,
    pub role: Role,
    pub scratch: &'a Scratch,
    pub files: &'a Files,
}

/// To be kept while the program runs.
pub struct Started {
    report: PipeReader,
    /// Keeps the kernel from forgetting the inode that the rule for /proc/self is tied to.
    _own_folder: File,
}

impl Launch<'_> {
    pub fn start(&self, streams: [PipeWriter; 2], opens: Opens) -> io::Result<(Tree, Started)> {
        let (names, null) = (&self.request.file_names, OsStr::new("/dev/null"));
        let copy = self.scratch.stdin.as_ref().map(|copy| copy.as_os_str());
        let test =
            open_stream(copy.or(self.request.input.as_deref()).unwrap_or(null), OFlags::RDONLY)?;
        let is_file_only = |name: &Option<String>| names.required && name.is_some();
        let nothing = is_file_only(&names.input).then(|| open_stream(null, OFlags::RDONLY));
        let nothing = nothing.transpose()?;
        let input = nothing.as_ref().unwrap_or(&test);
        let [mut stdout, stderr] = streams.map(OwnedFd::from);
        if let Some(fifo) = &self.request.output {
            stdout = open_stream(fifo, OFlags::WRONLY)?;
        } else if is_file_only(&names.output) {
            stdout = open_stream(null, OFlags::WRONLY)?;
        }
        let streams = if self.request.swaps_streams { [stderr, stdout] } else { [stdout, stderr] };
        let (argv, env) = (self.argv()?, self.environment()?);
        let ((mut awaited, mut go_ahead), (report, mut complaint)) = (io::pipe()?, io::pipe()?);
        let ruleset = self.containment.sandbox.then(|| self.files.ruleset()).transpose()?;
        let Some(child) = sys::fork()? else {
            drop(go_ahead);
            let prepared = self
                .prepare(input, &streams)
                .and_then(|()| awaited.read_exact(&mut [0]))
                .and_then(|()| if opens.are_traced() { syscalls::report_opens() } else { Ok(()) });
            let Err(cause) =
                prepared.and_then(|()| self.shed_rights(ruleset)).and_then(|()| exec(&argv, &env));
            let _ = write!(complaint, "cannot start {}: {cause}", argv[0].to_string_lossy());
            sys::exit_child();
        };
        // The child waits until it is traced and the ruleset, which the two share, is filled.
        let tree = Tree::adopt(child, self.containment.ptrace, opens)?;
        let own_folder = File::open(format!("/proc/{child}"))?;
        if let Some(ruleset) = ruleset {
            self.files.grant(
                ruleset,
                [test.as_fd(), own_folder.as_fd()],
                self.scratch.path(),
                self.request,
            )?;
        }
        go_ahead.write_all(&[0])?;
        Ok((tree, Started { report, _own_folder: own_folder }))
    }

    fn argv(&self) -> io::Result<Vec<CString>> {
        if self.request.program.argv.is_empty() {
            return Err(io::Error::other("the command is empty"));
        }
        self.request
            .program
            .argv
            .iter()
            .map(|word| Ok(CString::new(word.as_encoded_bytes())?))
            .collect()
    }

    fn environment(&self) -> io::Result<Vec<CString>> {
        let mut variables: BTreeMap<&OsStr, &OsStr> = [
            ("PATH", "/usr/local/bin:/usr/bin:/bin".as_ref()),
            ("HOME", self.scratch.path().as_os_str()),
            ("TMPDIR", self.scratch.path().as_os_str()),
            // Without these, `getpass.getuser()` and its like would need /etc/passwd.
            ("USER", "contestant".as_ref()),
            ("LOGNAME", "contestant".as_ref()),
            ("LANG", "C.UTF-8".as_ref()),
            // The leak checker needs ptrace for itself, and a leak is no wrong answer.
            ("ASAN_OPTIONS", "detect_leaks=0".as_ref()),
            ("LSAN_OPTIONS", "detect_leaks=0".as_ref()),
        ]
        .into_iter()
        .map(|(name, value)| (name.as_ref(), value))
        .collect();
        variables.extend(self.request.program.env.iter().map(|(name, value)| (&**name, &**value)));
        let joined = |(name, value): (&OsStr, &OsStr)| {
            Ok(CString::new([name.as_encoded_bytes(), value.as_encoded_bytes()].join(&b'='))?)
        };
        variables.into_iter().map(joined).collect()
    }

    /// Runs in the child.
    fn prepare(&self, input: &OwnedFd, [stdout, stderr]: &[OwnedFd; 2]) -> io::Result<()> {
        process::setsid()?;
        process::chdir(self.scratch.path())?;
        rustix::stdio::dup2_stdin(input)?;
        rustix::stdio::dup2_stdout(stdout)?;
        rustix::stdio::dup2_stderr(stderr)?;
        sys::restore_sigpipe();
        let stack = match self.role {
            Role::Contestant | Role::Jury => self.request.limits.memory_bytes,
            Role::Compiler => 64 * crate::text::units::MIB,
        };
        // Only the soft limit: programs often raise it themselves, and fail if they may not.
        let maximum = process::getrlimit(Resource::Stack).maximum;
        let current = Some(maximum.map_or(stack, |hard| hard.min(stack)));
        process::setrlimit(Resource::Stack, Rlimit { current, maximum })?;
        for (resource, wanted) in [
            (Resource::Fsize, self.role.quota(&self.request.limits).0),
            (Resource::Nofile, 1024),
            // A limit of 0 still feeds a core dump to a handler such as apport; 1 stops that too.
            (Resource::Core, 1),
        ] {
            let limit =
                Some(process::getrlimit(resource).maximum.map_or(wanted, |hard| hard.min(wanted)));
            process::setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
        }
        Ok(process::set_parent_process_death_signal(Some(Signal::KILL))?)
    }

    /// Runs in the child.
    fn shed_rights(&self, ruleset: Option<RulesetCreated>) -> io::Result<()> {
        let Some(ruleset) = ruleset else { return Ok(()) };
        files::confine(ruleset)?;
        if self.request.has_no_locks {
            syscalls::pretend_to_lock()?;
        }
        if self.containment.landlock_abi < SCOPES_SIGNALS {
            syscalls::report_signals()?;
        }
        // With no_new_privs set, which Landlock requires, root cannot get these back by exec.
        let none = CapabilitySet::empty();
        let sets = CapabilitySets { effective: none, permitted: none, inheritable: none };
        Ok(rustix::thread::set_capabilities(None, sets)?)
    }
}

/// Does not wait for the other end of a FIFO, but gives an ordinary blocking descriptor.
fn open_stream(path: &OsStr, access: OFlags) -> io::Result<OwnedFd> {
    let flags = access | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    rustix::fs::open(path, flags, Mode::empty())
        .and_then(|stream| rustix::fs::fcntl_setfl(&stream, OFlags::empty()).map(|()| stream))
        .map_err(|cause| io::Error::other(format!("{}: {cause}", path.display())))
}

fn exec(argv: &[CString], env: &[CString]) -> io::Result<Infallible> {
    // A file that the judge has just written is busy for as long as a process that another of
    // its threads is spawning holds a copy of the descriptor.
    for _ in 0..100 {
        match sys::exec(argv, env) {
            cause if cause.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(5))
            }
            cause => return Err(cause),
        }
    }
    Err(io::ErrorKind::ExecutableFileBusy.into())
}

impl Started {
    /// After the run: fails if the child never became the program. `exec` closes the child's end,
    /// so a program cannot pose as a failure of the judge.
    pub fn check(mut self) -> io::Result<()> {
        let mut message = Vec::new();
        self.report.read_to_end(&mut message)?;
        if message.is_empty() {
            Ok(())
        } else {
            Err(io::Error::other(String::from_utf8_lossy(&message)))
        }
    }
}
