//! Landlock: the files that a program may open.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, RulesetStatus, Scope, make_bitflags,
};

use super::Request;
use super::containment::SCOPES_SIGNALS;
use super::protocol::Setup;

/// What any program may read. Not all of /usr: projects live in /usr/src. Not all of /proc: it
/// shows the command line of every process. Of /etc, only the settings that common libraries read
/// as they start: OpenSSL carries on if its file is missing, but Node.js stops if it is closed.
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
    "/etc/crypto-policies",
    "/etc/ld.so.cache",
    "/etc/locale.alias",
    "/etc/localtime",
    "/etc/os-release",
    "/etc/pki/tls/openssl.cnf",
    "/etc/pki/tls/openssl.d",
    "/etc/ssl/openssl.cnf",
    "/etc/ssl/openssl.cnf.d",
    "/etc/timezone",
    "/dev/random",
    "/dev/urandom",
    "/dev/zero",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/sys/devices/system/cpu",
];

const READ: BitFlags<AccessFs> = make_bitflags!(AccessFs::{Execute | ReadFile | ReadDir});

const READ_WRITE: BitFlags<AccessFs> = make_bitflags!(AccessFs::{ReadFile | WriteFile | Truncate});

/// Paths opened once in the supervisor, so that a launch only has to add its rules.
pub struct Files {
    abi: u32,
    hidden: Vec<PathBuf>,
    common: Vec<Grant>,
    /// The last program's own paths, and their grants.
    of_program: (Vec<OsString>, Vec<Grant>),
}

type Grant = (PathFd, BitFlags<AccessFs>);

impl Files {
    pub fn new(setup: &Setup) -> Self {
        let hidden = setup.hidden.iter().map(PathBuf::from).collect();
        let abi = setup.containment.landlock_abi;
        let mut files = Self { abi, hidden, common: Vec::new(), of_program: Default::default() };
        files.common =
            files.grants(SYSTEM.iter().map(Path::new).chain(setup.allowed.iter().map(Path::new)));
        files.common.extend(PathFd::new("/dev/null").map(|null| (null, READ_WRITE)));
        files
    }

    /// Opens a program's own paths, unless they are open from its last run.
    pub fn open(&mut self, readable: &[OsString]) {
        if self.of_program.0 != readable {
            self.of_program = (readable.to_vec(), self.grants(readable.iter().map(Path::new)));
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

    /// A ruleset that allows nothing yet.
    pub fn ruleset(&self) -> io::Result<RulesetCreated> {
        let create = || {
            let ruleset = Ruleset::default().handle_access(self.handled())?;
            match self.abi {
                ..SCOPES_SIGNALS => ruleset.create(),
                _ => ruleset.scope(Scope::Signal | Scope::AbstractUnixSocket)?.create(),
            }
        };
        create().map_err(io::Error::other)
    }

    /// Lets a program read what was opened and its `own` files, write in `scratch`, and use the
    /// files and FIFOs that its `request` names.
    pub fn grant(
        &self,
        mut ruleset: RulesetCreated,
        own: [BorrowedFd; 2],
        scratch: &Path,
        request: &Request,
    ) -> io::Result<()> {
        let handled = self.handled();
        let scratch = PathFd::new(scratch).map_err(io::Error::other)?;
        let devices_and_sockets = AccessFs::MakeChar | AccessFs::MakeBlock | AccessFs::MakeSock;
        let links = request.links.iter().map(|(_, file)| (file, AccessFs::ReadFile.into()));
        let pipes = request.pipes.iter().map(|fifo| (fifo, READ_WRITE | AccessFs::IoctlDev));
        let open = |(path, access)| Ok((PathFd::new(path).map_err(io::Error::other)?, access));
        let of_run = links.chain(pipes).map(open).collect::<io::Result<Vec<Grant>>>()?;
        let opened = self
            .common
            .iter()
            .chain(&of_run)
            .chain(&self.of_program.1)
            .map(|(path, access)| (path.as_fd(), *access));
        let own = own.map(|file| (file, READ & !AccessFs::Execute));
        for (path, access) in
            opened.chain(own).chain([(scratch.as_fd(), handled & !devices_and_sockets)])
        {
            ruleset = ruleset
                .add_rule(PathBeneath::new(path, access & handled))
                .map_err(io::Error::other)?;
        }
        Ok(())
    }

    fn handled(&self) -> BitFlags<AccessFs> {
        AccessFs::from_all(ABI::from(self.abi as i32))
    }
}

/// Confines the calling process for good.
pub fn confine(ruleset: RulesetCreated) -> io::Result<()> {
    match ruleset.restrict_self().map_err(io::Error::other)?.ruleset {
        RulesetStatus::FullyEnforced => Ok(()),
        _ => Err(io::Error::other("Landlock is not fully enforced")),
    }
}
