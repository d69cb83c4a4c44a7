//! A generator program of the user's own.

use std::path::{Path, PathBuf};

use crate::config::{self, Config};
use crate::error::{Error, Result};
use crate::sandbox::{Containment, ExecutionStatus, Program, Request, Role, RunLimits, Sandbox};
use crate::task::robots::Instance;
use crate::text::units::Size;

const SEED: &str = "{seed}";

pub struct Generator {
    command: Vec<String>,
    folder: PathBuf,
    limits: RunLimits,
}

impl Generator {
    /// `command` runs in `folder`. The seed replaces `{seed}`, or else is the last argument.
    pub fn new(mut command: Vec<String>, folder: &Path, config: &Config) -> Self {
        if !command.is_empty() && !command.iter().any(|word| word.contains(SEED)) {
            command.push(SEED.into());
        }
        let limits = config::Limits { output: Size::from_kib(64 * 1024), ..config.compile_limits };
        Self { command, folder: folder.into(), limits: limits.for_run() }
    }

    /// The words of the command that are files.
    pub fn named_files(&self) -> impl Iterator<Item = PathBuf> {
        self.command.iter().map(|word| self.folder.join(word)).filter(|path| path.is_file())
    }

    /// It is the user's own code, so it runs with their rights and environment, under limits alone.
    pub fn run(&self, seed: u32) -> Result<Instance> {
        let Some(first) = self.command.first() else {
            return Err(Error::Unusable("the program's command is empty".into()));
        };
        let mut words: Vec<_> =
            self.command.iter().map(|word| word.replace(SEED, &seed.to_string())).collect();
        if self.folder.join(first).is_file() && Path::new(first).is_relative() {
            words[0] = format!("./{first}");
        }
        // `env` searches the PATH, and says so on stderr if the program is not there.
        let argv = ["/usr/bin/env".into(), "--".into()]
            .into_iter()
            .chain(words.iter().map(Into::into))
            .collect();
        let request = Request {
            program: Program { argv, env: std::env::vars_os().collect(), ..Program::default() },
            limits: self.limits,
            folder: Some(
                std::path::absolute(&self.folder)
                    .map_err(|cause| Error::in_file(&self.folder, cause))?
                    .into(),
            ),
            ..Request::default()
        };
        let open = Sandbox {
            containment: Containment::default(),
            allowed: Vec::new(),
            hidden: Vec::new(),
        };
        let outcome = open.runner(Role::Compiler).run(&request)?;
        let command = words.join(" ");
        if outcome.status != ExecutionStatus::Exited(0) {
            let stderr = String::from_utf8_lossy(&outcome.stderr);
            return Err(Error::Unusable(
                format!("`{command}` {}\n{stderr}", outcome.status).trim_end().into(),
            ));
        }
        Instance::read(&outcome.stdout[..])
            .map_err(|cause| Error::Unusable(format!("the output of `{command}`: {cause}")))
    }
}
