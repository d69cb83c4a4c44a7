//! Which layers of containment the kernel offers, and which are in force.

use std::time::Duration;

use rustix::process::{Resource, getrlimit};
use serde::{Deserialize, Serialize};

use super::{Program, Request, Role, RunLimits, Sandbox, sys};
use crate::error::{Error, Result};
use crate::text::units::{GIB, Size};

/// The Landlock version from which it confines signals.
pub(super) const SCOPES_SIGNALS: u32 = 6;
/// Later versions add nothing that the other layers leave open.
const NEWEST_LANDLOCK: u32 = 7;
/// Names a Landlock version not to go beyond, to see what an older kernel would do.
const LANDLOCK_CEILING: &str = "ROBOJUDGE_LANDLOCK";

/// The layers that are in force. A result stores this, so no field may be renamed or removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Containment {
    /// False after `--no-sandbox`.
    pub sandbox: bool,
    /// The version of Landlock that was used; 0 for none.
    pub landlock_abi: u32,
    pub seccomp: bool,
    /// Whether every process was traced, rather than found by polling.
    pub ptrace: bool,
}

impl Containment {
    /// What works on this machine, found by trying it. `sandbox` says whether that is enough.
    pub fn available() -> Result<Self> {
        let ceiling = std::env::var(LANDLOCK_CEILING).ok().and_then(|text| text.parse().ok());
        let landlock_abi =
            sys::landlock_abi().min(NEWEST_LANDLOCK).min(ceiling.unwrap_or(u32::MAX));
        let none = Self::default();
        let (seccomp, ptrace) = if (Self { seccomp: true, ptrace: true, ..none }).probe().is_ok() {
            (true, true)
        } else {
            none.probe()?;
            (
                Self { seccomp: true, ..none }.probe().is_ok(),
                Self { ptrace: true, ..none }.probe().is_ok(),
            )
        };
        Ok(Self { sandbox: landlock_abi > 0 && seccomp && ptrace, landlock_abi, seccomp, ptrace })
    }

    /// Runs `robojudge --version` with these layers.
    fn probe(self) -> Result<()> {
        let second = Duration::from_secs(1);
        let request = Request {
            program: Program {
                argv: vec!["/proc/self/exe".into(), "--version".into()],
                ..Program::default()
            },
            limits: RunLimits {
                cpu: 10 * second,
                wall: 60 * second,
                memory_bytes: GIB,
                output_bytes: GIB,
            },
            ..Request::default()
        };
        let sandbox = Sandbox { containment: self, allowed: Vec::new(), hidden: Vec::new() };
        sandbox.runner(Role::Contestant).run(&request).map(drop)
    }

    /// The full sandbox, or a refusal that names what is missing; without it, limits alone.
    pub fn choose(sandbox: bool) -> Result<Self> {
        let available = Self::available()?;
        if !sandbox {
            return Ok(Self { ptrace: available.ptrace, ..Self::default() });
        }
        if available.sandbox {
            return Ok(available);
        }
        Err(Error::Unusable(format!(
            "programs cannot be contained on this machine:\n  {}\n\
             For code that you trust, --no-sandbox runs it with limits but without containment.",
            Vec::from_iter(available.missing().into_iter().flatten()).join("\n  ")
        )))
    }

    /// For Landlock, seccomp and ptrace: what would provide that layer, if it is absent.
    pub fn missing(self) -> [Option<&'static str>; 3] {
        [
            (self.landlock_abi > 0, "Landlock is missing: it needs Linux 5.13 or later, with landlock in the lsm= boot list"),
            (self.seccomp, "seccomp is missing: it needs a kernel built with CONFIG_SECCOMP_FILTER"),
            (self.ptrace, "ptrace is refused: it needs kernel.yama.ptrace_scope at 0 or 1, and no debugger on the judge"),
        ]
        .map(|(present, cause)| (!present).then_some(cause))
    }

    /// What an older Landlock does differently, if this is one.
    pub fn caveat(self) -> Option<String> {
        (self.sandbox && self.landlock_abi < SCOPES_SIGNALS).then(|| {
            let moves = if self.landlock_abi < 2 { ", and a program cannot move files between its own folders" } else { "" };
            format!(
                "this kernel has the older Landlock {}: a program that signals another process is killed instead of refused{moves}",
                self.landlock_abi
            )
        })
    }
}

/// The hard limits of this process that programs inherit, and that can make a right one fail.
pub fn inherited_limits() -> Vec<String> {
    [
        (Resource::Cpu, "CPU time (ulimit -Ht)", u64::MAX),
        (Resource::As, "address space (ulimit -Hv)", u64::MAX),
        (Resource::Data, "data (ulimit -Hd)", u64::MAX),
        (Resource::Fsize, "file size (ulimit -Hf)", GIB),
        (Resource::Nproc, "processes (ulimit -Hu)", 1024),
        (Resource::Nofile, "open files (ulimit -Hn)", 1024),
    ]
    .into_iter()
    .filter(|&(resource, _, enough)| getrlimit(resource).maximum.is_some_and(|hard| hard < enough))
    .map(|(_, name, _)| {
        format!("programs inherit a hard limit on {name}, which can make a right one fail")
    })
    .collect()
}

/// The hard limit on the stack, if it keeps a program's stack from growing to `memory`.
pub fn stack_shortfall(memory: Size) -> Option<Size> {
    getrlimit(Resource::Stack)
        .maximum
        .filter(|&hard| hard < memory.bytes())
        .map(|hard| Size::from_kib(hard / 1024))
}
