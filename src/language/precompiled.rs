//! Precompiled headers: most of the time that g++ takes goes to reading `bits/stdc++.h`.
//!
//! One is made for each [`Preamble`] and set of options, in a run of the compiler that sees no
//! submission, and a submission's compiler may only read it. It is only ever a short cut: if a
//! source does not compile with it, it is compiled the plain way, which gives every message.
//!
//! Making one takes twice as long as compiling without it. So a single source does not wait: this
//! binary is started again, at the lowest priority, to have it ready for the next time.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use super::compile::{BUILT, PREBUILD_LIMITS};
use super::plan::{BuildPlan, PROGRAM};
use super::scan::preamble::{self, HEADER, Preamble};
use super::{Builder, NamedFile};
use crate::error::{Error, Result};
use crate::sandbox::{self, Containment, ExecutionStatus, Program, Request, Role, Sandbox};
use crate::store::{Cache, Entry, Key};
use crate::text::names::is_header;
use crate::text::units::{GIB, Size};

/// The `argv[0]` that makes the binary precompile a header.
const NAME: &str = "robojudge-precompiler";
const KIND: &str = "precompiled";
/// A header takes about 120 MB, and must not push the tests out of a small cache.
const MIN_CACHE_SIZE: Size = Size::from_kib(1 << 20);
/// How many one run has made in the background.
const MAX_STARTED: usize = 2;
/// In a large run, a header is made for the source that is this many to want it.
const WORTH_WAITING: usize = 3;

/// What the builder remembers.
#[derive(Default)]
pub struct Precompiled {
    /// By a header's key, how many sources have wanted it in vain.
    wanted: Mutex<HashMap<String, usize>>,
    /// Whether the run has so many sources that it gains by waiting for a header.
    has_many: AtomicBool,
}

/// All that is needed to make one header.
#[derive(Deserialize, Serialize)]
struct Order {
    key: String,
    files: Vec<NamedFile>,
    compiler: Program,
    containment: Containment,
    allowed: Vec<OsString>,
    hidden: Vec<OsString>,
}

/// A plan that uses a precompiled header, and the entry that keeps that in place.
pub struct ShortCut {
    pub plan: BuildPlan,
    _entry: Entry,
}

fn precompiled_in(folder: &Path) -> PathBuf {
    folder.join(format!("{HEADER}.gch"))
}

impl Order {
    /// The entry has no header if the compiler has refused to make one.
    fn carry_out(&self, cache: &Cache) -> Result<Entry> {
        let paths = |names: &[OsString]| names.iter().map(PathBuf::from).collect();
        let (allowed, hidden) = (paths(&self.allowed), paths(&self.hidden));
        let sandbox = Sandbox { containment: self.containment, allowed, hidden };
        cache.entry(KIND, Key::default().add(&self.key), |entry| {
            let folder = entry.join(BUILT);
            let failed = |cause| Error::storage(&folder, cause);
            fs::create_dir(&folder).map_err(failed)?;
            for (name, content) in &self.files {
                fs::write(folder.join(name), content).map_err(failed)?;
            }
            let outcome = sandbox.runner(Role::Compiler).run(&Request {
                program: self.compiler.clone(),
                limits: PREBUILD_LIMITS.for_run(),
                folder: Some(folder.clone().into()),
                ..Request::default()
            })?;
            match outcome.status {
                ExecutionStatus::Exited(0) => {
                    fs::rename(folder.join(PROGRAM), precompiled_in(entry)).map_err(failed)?;
                }
                ExecutionStatus::Exited(_) if !outcome.disk_was_full => {}
                status => return Err(Error::storage(&folder, status)),
            }
            fs::remove_dir_all(&folder).map_err(failed)
        })
    }

    fn start_in_background(&self, cache: &Cache) -> std::io::Result<()> {
        let mut child = Command::new("/proc/self/exe")
            .arg0(NAME)
            .env("ROBOJUDGE_CACHE", cache.root())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let sent = child
            .stdin
            .take()
            .map(|pipe| serde_json::to_writer(std::io::BufWriter::new(pipe), self));
        std::thread::Builder::new().spawn(move || child.wait())?;
        Ok(sent.transpose().map(drop)?)
    }
}

/// Makes the header that stdin describes, if this process was started for that.
pub fn serve_if_precompiler() -> Option<ExitCode> {
    let serve = || {
        sandbox::detach().ok()?;
        rustix::process::nice(19).ok()?;
        let order: Order = serde_json::from_reader(std::io::stdin().lock()).ok()?;
        order.carry_out(&Cache::open().ok()?).ok()
    };
    (std::env::args_os().next()? == NAME)
        .then(|| serve().map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS))
}

impl Builder {
    /// Says how many sources are about to be built.
    pub fn expect_sources(&self, count: usize) {
        self.precompiled.has_many.store(count > 2 * WORTH_WAITING, Ordering::Relaxed);
    }

    /// `None` if the plan has no use for a precompiled header, or that is not ready.
    pub(super) fn short_cut(&self, plan: &BuildPlan) -> Option<ShortCut> {
        let [command] = &plan.language.compile[..] else { return None };
        let large = plan.language.precompile.as_deref().filter(|name| !name.is_empty())?;
        let (source, others) = plan.files.split_first()?;
        let headers: Vec<_> = others.iter().filter(|it| is_header(&it.0)).cloned().collect();
        let is_given = |name: &str| headers.iter().any(|header| header.0 == name);
        let Preamble { header, source } =
            preamble::find(str::from_utf8(&source.1).ok()?, large, is_given)?;
        // Only a header that is included has a part in it, and with that any of the others.
        let is_named = |(name, _): &NamedFile| header.contains(name.as_str());
        let headers = if headers.iter().any(is_named) { headers } else { Vec::new() };
        let changes_code = |(name, content): &NamedFile| {
            let text = String::from_utf8_lossy(content);
            name.contains('/')
                || ["GCC target", "GCC optimize", "_Pragma"].iter().any(|it| text.contains(it))
        };
        if headers.iter().any(changes_code) || plan.inputs.is_empty() {
            return None;
        }

        let options =
            plan.inputs.iter().filter(|it| it.starts_with('-') && !it.starts_with("-Wl,"));
        let inputs = options.cloned().chain(["-c", "-x", "c++-header", HEADER].map(String::from));
        let files = [(HEADER.into(), header.into_bytes())].into_iter().chain(headers).collect();
        let making = BuildPlan { files, inputs: inputs.collect(), ..plan.clone() };
        let names = |paths: &[PathBuf]| paths.iter().map(OsString::from).collect();
        let order = Order {
            key: self.key(&making).hex(),
            compiler: making.step(command, making.first_variant()),
            files: making.files,
            containment: self.sandbox.containment,
            allowed: names(&self.sandbox.allowed),
            hidden: names(&self.sandbox.hidden),
        };
        let entry = self
            .cache
            .existing(KIND, Key::default().add(&order.key))
            .or_else(|| self.want(&order))?;
        let folder =
            entry.path().to_str().filter(|_| precompiled_in(&entry.path()).is_file())?.to_owned();

        let mut plan = plan.clone();
        plan.files[0].1 = source.into_bytes();
        plan.inputs.push(format!("-I{folder}"));
        std::sync::Arc::make_mut(&mut plan.toolchain).readable.push(folder.into());
        Some(ShortCut { plan, _entry: entry })
    }

    /// Has a missing header made, now or for later. A failure costs only time.
    fn want(&self, order: &Order) -> Option<Entry> {
        let disk = rustix::fs::statvfs(self.cache.root()).ok()?;
        if self.config.cache.size < MIN_CACHE_SIZE
            || disk.f_bavail.saturating_mul(disk.f_frsize) < GIB
        {
            return None;
        }
        let mut wanted = crate::lock::lock(&self.precompiled.wanted);
        let times = *wanted.entry(order.key.clone()).and_modify(|times| *times += 1).or_insert(1);
        let may_start = times == 1 && wanted.len() <= MAX_STARTED;
        drop(wanted);
        if self.precompiled.has_many.load(Ordering::Relaxed) {
            return (times == WORTH_WAITING).then(|| order.carry_out(&self.cache).ok())?;
        } else if may_start {
            let _ = order.start_in_background(&self.cache);
        }
        None
    }
}
