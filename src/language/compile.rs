//! Follows a plan in the sandbox, and tells the submission's faults from the machine's.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::linking;
use super::plan::{BuildPlan, PROGRAM, Variant};
use super::scan::preamble;
use crate::config;
use crate::error::{Error, Result};
use crate::sandbox::{self, ExecutionStatus, Outcome, Request, Role, RunLimits, Runner, Sandbox};
use crate::text;
use crate::text::units::{MIB, Size, Time};

/// On top of the usual wall limit: a compiler's first run reads much from a cold disk.
const EXTRA_WALL_TIME: Duration = Duration::from_secs(30);
const MAX_MESSAGE_LENGTH: usize = 16_000;
/// The folder of a cache entry that the compiler writes in.
pub const BUILT: &str = "built";
/// Where a compiler keeps what it may reuse: the build folder is its home.
pub const COMPILER_CACHE: &str = ".cache";
/// What compilers say when the machine lets them down.
const MISHAPS: &[&str] = &[
    "No space left on device",
    "no space left on device",
    "Disk quota exceeded",
    "Input/output error",
    "Too many open files",
    "Resource temporarily unavailable",
    "Killed signal terminated program",
    "Terminated signal terminated program",
];
/// Mishaps too if the judge runs under a hard limit; otherwise the source asked for too much.
const SHORTAGES: &[&str] = &["Cannot allocate memory", "out of memory", "memory exhausted"];

/// For a `prebuild` or a precompiled header, which is the judge's own work and may take
/// a slow machine minutes.
pub const PREBUILD_LIMITS: config::Limits = config::Limits {
    time: Time::from_millis(600_000),
    memory: Size::from_kib(4 << 20),
    output: Size::from_kib(8 << 10),
};

#[derive(Default, Deserialize, Serialize)]
pub struct Compiled {
    /// How it was built; `None` if it does not compile in any way.
    pub variant: Option<Variant>,
    /// What the compiler said against it under the first standard that it knows, if it refused any.
    pub rejection: String,
}

pub struct Compiler<'a> {
    pub plan: &'a BuildPlan,
    /// Is made, and emptied for each attempt.
    pub folder: &'a Path,
    pub limits: &'a config::Limits,
    pub sandbox: &'a Sandbox,
    /// A folder to copy to [`COMPILER_CACHE`]. The compiler never sees the original, so no
    /// submission can leave anything there for another.
    pub prebuilt: Option<&'a Path>,
    /// Is given the compiler's message under the first standard, if there are more to try.
    pub refused: &'a dyn Fn(&str),
}

/// Why one attempt made no program.
struct Refusal {
    message: String,
    /// False if the compiler hit a limit or found no main program, which no standard changes.
    may_retry: bool,
}

impl Compiler<'_> {
    /// Tries the language's standards in turn.
    pub fn compile(&self) -> Result<Compiled> {
        let mut runner = self.sandbox.runner(Role::Compiler);
        let (mut compiled, mut is_about_source) = (Compiled::default(), false);
        for standard in 0..self.plan.standards() {
            let mut variant = Variant { standard, ..self.plan.first_variant() };
            let Some(refusal) = self.attempt(&mut runner, &mut variant)? else {
                return Ok(Compiled { variant: Some(variant), ..compiled });
            };
            if !is_about_source && !self.lacks_standard(variant, &refusal) {
                is_about_source = true;
                self.tell(&refusal);
                compiled.rejection = refusal.message;
            } else if standard == 0 {
                compiled.rejection = refusal.message;
            }
            if !refusal.may_retry {
                break;
            }
        }
        Ok(compiled)
    }

    /// Whether the compiler is too old to know this standard: it names the option, and no source.
    fn lacks_standard(&self, variant: Variant, refusal: &Refusal) -> bool {
        let names = |text: &str| refusal.message.contains(text);
        self.plan.standard(variant).iter().any(|option| names(option))
            && !self.plan.files.iter().any(|(name, _)| names(name))
    }

    fn tell(&self, refusal: &Refusal) {
        if refusal.may_retry && self.plan.standards() > 1 {
            (self.refused)(&refusal.message);
        }
    }

    /// Tries only a `faster` form of the plan, under the first standard.
    pub fn try_first(&self, faster: &BuildPlan) -> Result<Option<Compiled>> {
        let (mut runner, mut variant) =
            (self.sandbox.runner(Role::Compiler), faster.first_variant());
        if let Some(refusal) =
            (Compiler { plan: faster, ..*self }).attempt(&mut runner, &mut variant)?
        {
            if !refusal.message.contains(preamble::HEADER)
                && !self.lacks_standard(variant, &refusal)
            {
                self.tell(&refusal);
            }
            return Ok(None);
        }
        // A program can read its source, which must be as it was handed in.
        let (path, (_, source)) = (self.folder.join(faster.source_name()), &self.plan.files[0]);
        let _ = fs::remove_file(&path);
        fs::write(&path, source).map_err(|cause| Error::storage(&path, cause))?;
        Ok(Some(Compiled { variant: Some(variant), ..Compiled::default() }))
    }

    /// Makes the `variant` dynamic if a static program cannot be had.
    fn attempt(&self, runner: &mut Runner, variant: &mut Variant) -> Result<Option<Refusal>> {
        let (plan, folder) = (self.plan, self.folder);
        self.lay_out().map_err(|cause| Error::storage(folder, cause))?;
        let limits = self.limits.for_run();
        let limits = RunLimits { wall: limits.wall + EXTRA_WALL_TIME, ..limits };
        let mut run = |program| {
            runner.run(&Request {
                program,
                limits,
                folder: Some(folder.into()),
                ..Request::default()
            })
        };
        let mut said = String::new();
        for command in &plan.language.compile {
            let mut step = plan.step(command, *variant);
            let is_static = linking::ask_for_map(&mut step.argv, &plan.language);
            let mut outcome = run(step)?;
            if is_static && linking::must_be_dynamic(folder, &message(&outcome)) {
                variant.dynamic = true;
                outcome = run(plan.step(command, *variant))?;
            }
            let place = folder.display().to_string();
            said = message(&outcome).replace(&format!("{place}/"), "").replace(&place, ".");
            if outcome.status != ExecutionStatus::Exited(0) {
                check_machine(plan, folder, &outcome.status, &said)?;
                let may_retry = matches!(outcome.status, ExecutionStatus::Exited(_));
                let message = rejection(&outcome.status, said, self.limits);
                return Ok(Some(Refusal { message, may_retry }));
            }
        }
        let program = folder.join(PROGRAM);
        let is_built = fs::symlink_metadata(&program).is_ok_and(|about| about.is_file());
        if is_built {
            // In the sandbox, the linker's own chmod only seemed to work.
            fs::set_permissions(&program, Permissions::from_mode(0o700))
                .map_err(|cause| Error::storage(&program, cause))?;
        }
        self.let_scripts_run().map_err(|cause| Error::storage(folder, cause))?;
        if !plan.is_interpreted() {
            // The program can read this folder, and a grader may hold secrets.
            plan.graders.iter().for_each(|name| drop(fs::remove_file(folder.join(name))));
        }
        let language = &plan.language;
        let lacks_program = (language.run.is_none() || language.uses("program")) && !is_built;
        if lacks_program || (language.uses("main") && plan.main.is_none()) {
            let cause = "it compiles, but has no main program to start";
            let message = format!("{}: {cause}\n{said}", plan.source_name()).trim_end().into();
            return Ok(Some(Refusal { message, may_retry: false }));
        }
        Ok(None)
    }

    /// Which files a build script has made executable cannot be told, so all are.
    fn let_scripts_run(&self) -> std::io::Result<()> {
        let walk = self.plan.is_scripted.then(|| WalkDir::new(self.folder));
        let mut files = walk.into_iter().flatten().flatten().filter(|it| it.file_type().is_file());
        files.try_for_each(|file| fs::set_permissions(file.path(), Permissions::from_mode(0o700)))
    }

    fn lay_out(&self) -> std::io::Result<()> {
        let _ = fs::remove_dir_all(self.folder);
        fs::create_dir(self.folder)?;
        for (name, content) in &self.plan.files {
            let path = self.folder.join(name);
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, content)?;
        }
        self.let_scripts_run()?;
        let Some(prebuilt) = self.prebuilt else { return Ok(()) };
        for entry in WalkDir::new(prebuilt) {
            let entry = entry?;
            let inside = entry.path().strip_prefix(prebuilt).map_err(std::io::Error::other)?;
            let copy = self.folder.join(COMPILER_CACHE).join(inside);
            if entry.file_type().is_dir() {
                fs::create_dir(copy)?;
            } else if entry.file_type().is_file() {
                fs::copy(entry.path(), copy)?;
            }
        }
        Ok(())
    }
}

/// What a compiler printed; some use stdout for errors.
pub fn message(outcome: &Outcome) -> String {
    let both = [&outcome.stdout, &outcome.stderr].map(|stream| String::from_utf8_lossy(stream));
    text::clip(both.join("\n").trim(), MAX_MESSAGE_LENGTH)
}

/// Fails if the machine is why the compiler did.
fn check_machine(
    plan: &BuildPlan,
    folder: &Path,
    status: &ExecutionStatus,
    said: &str,
) -> Result<()> {
    // Compilers quote the source, so a mishap in it, or in a remark on it, proves nothing.
    let source = plan.files.first().map(|(_, bytes)| text::decode(bytes)).unwrap_or_default();
    let is_remark =
        |line: &str| line.starts_with(plan.source_name()) && !line.contains("fatal error");
    let is_told = |sign: &str| said.lines().any(|line| line.contains(sign) && !is_remark(line));
    let shortages = if sandbox::inherited_limits().is_empty() { &[] } else { SHORTAGES };
    let mishap =
        MISHAPS.iter().chain(shortages).find(|&sign| is_told(sign) && !source.contains(sign));
    let free = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0);
    let cause = match status {
        ExecutionStatus::WallLimit { runnable: true } => "the machine is too busy".into(),
        ExecutionStatus::Signalled(libc::SIGKILL | libc::SIGTERM) => format!("it was {status}"),
        ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(_) => match mishap {
            Some(mishap) => mishap.to_lowercase(),
            None if free.is_some_and(|disk| disk.f_bavail.saturating_mul(disk.f_frsize) < MIB) => {
                "no space left on device".into()
            }
            None => return Ok(()),
        },
        _ => return Ok(()),
    };
    Err(Error::Internal(format!("the compiler could not finish in {}: {cause}", folder.display())))
}

fn rejection(status: &ExecutionStatus, said: String, limits: &config::Limits) -> String {
    let limit = match status {
        ExecutionStatus::Exited(_) if !said.is_empty() => return said,
        ExecutionStatus::CpuLimit => format!(" (its limit is {})", limits.time),
        ExecutionStatus::MemoryLimit => format!(" (its limit is {})", limits.memory),
        _ => String::new(),
    };
    format!("the compiler {}{limit}\n{said}", status.as_predicate()).trim_end().into()
}
