//! Landlock: the files that a program may open.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr,
    RulesetStatus, Scope, make_bitflags,
};

use super::Program;
use super::containment::SCOPES_SIGNALS;
use super::protocol::Setup;

/// What any program may read. Not all of /usr: projects live in /usr/src. Not all of /proc: it
/// shows the command line of every process.
const SYSTEM: &[&str] = &[
    "/bin",
    "/lib",
    "/lib64",
    "/usr/bin",
    "/usr/include",
    "/usr/lib",
    "/usr/lib64",
    "/usr/libexec",
    "/usr/share",
    "/usr/local/bin",
    "/usr/local/include",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/usr/local/libexec",
    "/nix/store",
    "/etc/ld.so.cache",
    "/dev/random",
    "/dev/urandom",
    "/dev/zero",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/sys/devices/system/cpu",
];

const READ: BitFlags<AccessFs> = make_bitflags!(AccessFs::{Execute | ReadFile | ReadDir});

/// Paths opened once in the supervisor, so that a launch only has to add its rules.
pub struct Files {
    abi: u32,
    hidden: Vec<PathBuf>,
    common: Vec<Grant>,
    by_program: HashMap<Vec<OsString>, Vec<Grant>>,
}

type Grant = (PathFd, BitFlags<AccessFs>);

impl Files {
    pub fn new(setup: &Setup) -> Self {
        let hidden = setup.hidden.iter().map(PathBuf::from).collect();
        let abi = setup.containment.landlock_abi;
        let mut files = Self { abi, hidden, common: Vec::new(), by_program: HashMap::new() };
        files.common =
            files.grants(SYSTEM.iter().map(Path::new).chain(setup.allowed.iter().map(Path::new)));
        let write = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
        files.common.extend(PathFd::new("/dev/null").map(|null| (null, write)));
        files
    }

    /// Opens a program's own paths, unless they are open from its last run.
    pub fn open(&mut self, readable: &[OsString]) {
        if !self.by_program.contains_key(readable) {
            let grants = self.grants(readable.iter().map(Path::new));
            self.by_program = HashMap::from([(readable.to_vec(), grants)]);
        }
    }

    fn grants<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> Vec<Grant> {
        let mut pending: Vec<_> = paths.filter_map(|path| path.canonicalize().ok()).collect();
        pending.sort();
        pending.dedup();
        let mut grants = Vec::new();
        while let Some(path) = pending.pop() {
            let Ok(handle) = PathFd::new(&path) else { continue };
            if !self.hidden.iter().any(|hidden| hidden.starts_with(&path) && *hidden != path) {
                grants.push((handle, READ));
                continue;
            }
            // Landlock has no exceptions, so the rest of such a folder is granted piece by piece.
            grants.push((handle, AccessFs::ReadDir.into()));
            let inside =
                std::fs::read_dir(&path).into_iter().flatten().flatten().map(|entry| entry.path());
            pending.extend(inside.filter(|path| !path.is_symlink() && !self.hidden.contains(path)));
        }
        grants
    }

    /// Confines the calling process for good: it may read what was opened, its input and its own
    /// /proc folder, and write in `scratch`.
    pub fn confine(&self, program: &Program, input: BorrowedFd, scratch: &Path) -> io::Result<()> {
        let abi = ABI::from(self.abi as i32);
        let handled = AccessFs::from_all(abi);
        let devices_and_sockets = AccessFs::MakeChar | AccessFs::MakeBlock | AccessFs::MakeSock;
        let open = |path: &Path| PathFd::new(path).map_err(io::Error::other);
        let own = [
            (open(scratch)?, handled & !devices_and_sockets),
            (open(Path::new("/proc/self"))?, READ),
        ];
        let granted = self
            .by_program
            .get(&program.readable)
            .into_iter()
            .flatten()
            .chain(&self.common)
            .chain(&own);
        let granted = granted
            .map(|(path, access)| (path.as_fd(), *access))
            .chain([(input, AccessFs::ReadFile.into())]);
        let restrict = || {
            let mut ruleset = Ruleset::default().handle_access(handled)?;
            if self.abi >= SCOPES_SIGNALS {
                ruleset = ruleset.scope(Scope::Signal | Scope::AbstractUnixSocket)?;
            }
            let mut ruleset = ruleset.create()?;
            for (path, access) in granted {
                ruleset = ruleset.add_rule(PathBeneath::new(path, access & handled))?;
            }
            ruleset.restrict_self()
        };
        match restrict().map_err(io::Error::other)?.ruleset {
            RulesetStatus::NotEnforced => Err(io::Error::other("Landlock is not enforced")),
            // "Partially" only means that a file cannot take the rights of a folder.
            RulesetStatus::FullyEnforced | RulesetStatus::PartiallyEnforced => Ok(()),
        }
    }
}
