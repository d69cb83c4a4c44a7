//! `robojudge doctor`: what this machine offers the judge.

use std::fmt::Display;
use std::time::Duration;

use console::style;
use rayon::prelude::*;

use super::{Status, terminal};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::judge::{Machine, ORDINARY_SLOWDOWN};
use crate::language::{Builder, Graders, PROBE_LIMITS};
use crate::sandbox::{self, Containment, ExecutionStatus, Program, Request, Role, Sandbox};
use crate::store::Cache;
use crate::text;
use crate::text::units::Size;

pub const AFTER_HELP: &str = "\
Each language's toolchain compiles and runs a trivial program, as it would a submission.
The exit status is 1 if the sandbox is unavailable; a missing toolchain does not change it.

Example:
  robojudge doctor";

/// The same computation every time, for the one interpreter that every system has.
const WORKLOAD: &str = "i=0; while [ $i -lt 100000 ]; do i=$((i + 1)); done";
const RUNS: usize = 9;
/// From this spread on, in percent, a run's time says little about the next one's.
const NOISY: f64 = 10.0;

pub fn run(config: &Config) -> Result<Status> {
    let available = Containment::available()?;
    let containment = Containment::choose(available.sandbox)?;
    let sandbox =
        Sandbox { containment, allowed: config.sandbox.allow.clone(), hidden: Vec::new() };
    show_sandbox(available, config.limits.memory)?;
    let cache = Cache::open()?;
    heading("Cache")?;
    let (size, most) = (cache.size() as f64 / crate::text::units::MIB as f64, config.cache.size);
    row(true, "folder", cache.root().display())?;
    row(true, "size", format!("{size:.1} MiB of at most {most}"))?;
    show_languages(
        config,
        &Builder::new(config, cache.clone(), sandbox.clone(), Graders::None, &[]),
    )?;
    show_timing(&sandbox, &Machine::open(&cache)?, config)?;
    Ok(Status::fine_if(available.sandbox))
}

fn heading(title: &str) -> Result<()> {
    terminal::print(style(title).bold())
}

fn row(is_fine: bool, name: &str, finding: impl Display) -> Result<()> {
    let mark = if is_fine { style("ok").green() } else { style("!!").yellow().bold() };
    let finding = text::printable(&finding.to_string()).replace('\n', &format!("\n{:17}", ""));
    terminal::print(format!("  {mark}  {:10} {finding}", text::printable_line(name)))
}

fn show_sandbox(available: Containment, memory: Size) -> Result<()> {
    heading("Sandbox")?;
    let layers = [
        ("Landlock", format!("version {}: confines files", available.landlock_abi)),
        ("seccomp", "confines system calls".into()),
        ("ptrace", "follows every process".into()),
    ];
    for ((layer, job), missing) in layers.into_iter().zip(available.missing()) {
        match missing {
            Some(cause) => row(false, layer, cause)?,
            None => row(true, layer, job)?,
        }
    }
    if let Some(caveat) = available.caveat() {
        row(false, "Landlock", caveat)?;
    }
    if !available.sandbox {
        row(false, "sandbox", "unavailable: programs are judged only with --no-sandbox")?;
    }
    sandbox::inherited_limits().into_iter().try_for_each(|limit| row(false, "limits", limit))?;
    match sandbox::stack_shortfall(memory) {
        None => row(true, "stack", format!("may grow to the memory limit, {memory}")),
        Some(hard) => {
            let cause = format!("held to {hard} of {memory} by a hard limit (ulimit -Hs)");
            row(false, "stack", cause)
        }
    }
}

fn show_languages(config: &Config, builder: &Builder) -> Result<()> {
    heading("Languages")?;
    let progress = terminal::progress("Trying toolchains", config.languages.len());
    let examine = |(name, _)| (name, builder.examine(String::as_str(name)));
    let findings: Vec<_> =
        config.languages.par_iter().map(examine).inspect(|_| progress.inc(1)).collect();
    drop(progress);
    for (name, finding) in findings {
        match finding {
            Ok(version) => row(true, name, version.lines().next().unwrap_or("installed"))?,
            Err(Error::Toolchain { cause, .. } | Error::Internal(cause)) => {
                row(false, name, cause)?
            }
            Err(other) => return Err(other),
        }
    }
    Ok(())
}

fn show_timing(sandbox: &Sandbox, machine: &Machine, config: &Config) -> Result<()> {
    heading("Timing")?;
    let request = Request {
        program: Program {
            argv: ["/bin/sh", "-c", WORKLOAD].map(Into::into).into(),
            ..Program::default()
        },
        limits: PROBE_LIMITS,
        timing: Some(machine.timing(Duration::ZERO)),
        ..Request::default()
    };
    let mut runner = sandbox.runner(Role::Contestant);
    let mut time = |_| match runner.run(&request)? {
        outcome if outcome.status == ExecutionStatus::Exited(0) => {
            machine.learn_from(&outcome);
            Ok(outcome.usage)
        }
        outcome => Err(Error::Internal(format!("a loop in /bin/sh {}", outcome.status))),
    };
    let usages = (0..RUNS).map(&mut time).collect::<Result<Vec<_>>>()?;
    let mut times: Vec<_> = usages.iter().map(|usage| usage.cpu).collect();
    times.sort();
    let [least, median, most] = [0, RUNS / 2, RUNS - 1].map(|at| times[at].as_secs_f64() * 1000.0);
    let spread = 100.0 * (most - least) / median;
    let mut finding = format!(
        "{spread:.0}%: {RUNS} runs of one loop took {least:.0} to {most:.0} ms of CPU time"
    );
    if spread >= NOISY {
        finding += &format!(
            "\na verdict that near the limit of {} may vary; close other programs",
            config.limits.time
        );
    }
    row(spread < NOISY, "noise", finding)?;
    let paces = usages.iter().filter_map(|usage| usage.pace);
    let slowdowns: Vec<_> = paces.map(|pace| pace.slowdown(machine.pace_at_rest())).collect();
    if slowdowns.is_empty() {
        return Ok(());
    }
    let slowdown = slowdowns.iter().sum::<f64>() / slowdowns.len() as f64;
    let finding = format!("work takes {slowdown:.2} times as long now as at this machine's best");
    row(slowdown <= ORDINARY_SLOWDOWN, "speed", finding)
}
