//! Follows a recipe in the sandbox, and tells the submission's faults from the machine's.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use super::recipe::{PROGRAM, Recipe};
use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::sandbox::{self, Ending, Limits, Outcome, Request, Role, Sandbox};
use crate::text;
use crate::units::MIB;

/// On top of the usual wall limit: a compiler's first run reads much from a cold disk.
const PATIENCE: Duration = Duration::from_secs(30);
const LONGEST_MESSAGE: usize = 16_000;
/// What linkers say when a static library is not installed.
const NO_LIBRARY: &[&str] = &["cannot find -l", "unable to find library -l"];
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

/// Builds in the empty `folder`. Returns the compiler's message if it rejects the submission.
pub fn compile(
    recipe: &Recipe,
    folder: &Path,
    config: &Config,
    sandbox: &Sandbox,
) -> Result<Option<String>> {
    lay_out(recipe, folder)?;
    let mut runner = sandbox.runner(Role::Compiler);
    let mut said = String::new();
    let limits = Limits::new(&config.compile_limits);
    let limits = Limits { wall: limits.wall + PATIENCE, ..limits };
    for command in &recipe.language.compile {
        let mut request = Request {
            program: recipe.step(command),
            limits,
            folder: Some(folder.into()),
            ..Request::default()
        };
        let mut outcome = runner.run(&request)?;
        let is_static = request.program.argv.iter().any(|word| word == "-static");
        if is_static && NO_LIBRARY.iter().any(|sign| message(&outcome).contains(sign)) {
            request.program.argv.retain(|word| word != "-static");
            outcome = runner.run(&request)?;
        }
        said = message(&outcome).replace(&format!("{}/", folder.display()), "");
        if outcome.ending != Ending::Exited(0) {
            check_machine(recipe, folder, &outcome.ending, &said)?;
            return Ok(Some(rejection(&outcome.ending, said, &config.compile_limits)));
        }
    }
    // Go's cache of intermediate results is far larger than the program.
    let _ = fs::remove_dir_all(folder.join(".cache"));
    let program = folder.join(PROGRAM);
    let is_built = fs::symlink_metadata(&program).is_ok_and(|about| about.is_file());
    if is_built {
        // In the sandbox, the linker's own chmod only seemed to work.
        fs::set_permissions(&program, Permissions::from_mode(0o700))
            .map_err(|cause| Error::storage(&program, cause))?;
    }
    let lacks_program = (recipe.language.run.is_none() || recipe.uses("program")) && !is_built;
    if lacks_program || (recipe.uses("main") && recipe.main.is_none()) {
        let cause = "it compiles, but has no main program to start";
        return Ok(Some(format!("{}: {cause}\n{said}", recipe.source_name()).trim_end().into()));
    }
    Ok(None)
}

/// What a compiler printed; some use stdout for errors.
pub fn message(outcome: &Outcome) -> String {
    let both = [&outcome.stdout, &outcome.stderr].map(|stream| String::from_utf8_lossy(stream));
    text::clip(both.join("\n").trim(), LONGEST_MESSAGE)
}

fn lay_out(recipe: &Recipe, folder: &Path) -> Result<()> {
    for (name, content) in &recipe.files {
        let path = folder.join(name);
        fs::write(&path, content).map_err(|cause| Error::storage(&path, cause))?;
    }
    Ok(())
}

/// Fails if the machine is why the compiler did.
fn check_machine(recipe: &Recipe, folder: &Path, ending: &Ending, said: &str) -> Result<()> {
    // Compilers quote the source, so a mishap in it, or in a remark on it, proves nothing.
    let source = recipe.files.first().map(|(_, bytes)| text::decode(bytes)).unwrap_or_default();
    let is_remark =
        |line: &str| line.starts_with(recipe.source_name()) && !line.contains("fatal error");
    let is_told = |sign: &str| said.lines().any(|line| line.contains(sign) && !is_remark(line));
    let shortages = if sandbox::inherited_limits().is_empty() { &[] } else { SHORTAGES };
    let mishap =
        MISHAPS.iter().chain(shortages).find(|&sign| is_told(sign) && !source.contains(sign));
    let free = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0);
    let cause = match ending {
        Ending::WallLimit { runnable: true } => "the machine is too busy".into(),
        Ending::Signalled(libc::SIGKILL | libc::SIGTERM) => format!("it was {ending}"),
        Ending::Exited(_) | Ending::Signalled(_) => match mishap {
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

fn rejection(ending: &Ending, said: String, limits: &config::Limits) -> String {
    let limit = match ending {
        Ending::Exited(_) if !said.is_empty() => return said,
        Ending::CpuLimit => format!(" (its limit is {})", limits.time),
        Ending::MemoryLimit => format!(" (its limit is {})", limits.memory),
        _ => String::new(),
    };
    let verb = if matches!(ending, Ending::Signalled(_)) { "was " } else { "" };
    format!("the compiler {verb}{ending}{limit}\n{said}").trim_end().into()
}
