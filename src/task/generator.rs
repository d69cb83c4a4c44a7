//! A generator program, as a recipe names it.

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::jury::Machinery;
use super::load::no_such_file;
use super::{Input, Jury, Layout, Reuse, Task, TaskProgram};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::language;
use crate::sandbox::{Containment, ExecutionStatus, Program, Request, Role, Sandbox};
use crate::store::hash_file;
use crate::text::units::Size;

const SEED: &str = "{seed}";

pub struct Generator {
    command: Vec<String>,
    /// The recipe's folder, which paths are from.
    folder: PathBuf,
    /// Whether the recipe says where the seed goes, and so expects it to matter.
    pub names_seed: bool,
    /// The built-in task's recipes may name any command. That runs with the user's own rights.
    pub is_command: bool,
}

impl Generator {
    /// The seed replaces `{seed}`, or else is the last argument.
    pub fn new(mut command: Vec<String>, folder: &Path, task: &Task) -> Result<Self, String> {
        let first = folder.join(command.first().ok_or("the program's command is empty")?);
        let is_source = language::by_extension(&task.config, &first).is_some()
            && first.metadata().is_ok_and(|about| about.permissions().mode() & 0o111 == 0);
        let is_command = task.built_in.is_some() && !is_source;
        if !is_command && !first.is_file() {
            return Err(match command.get(1).filter(|second| folder.join(second).is_file()) {
                Some(second) => format!("begin with the source itself, like [{second:?}, ...]"),
                None if command[0].contains(' ') => {
                    "give each word a string of its own, like [\"gen.py\", \"10\"]".into()
                }
                None => format!("{} (paths are from the recipe's folder)", no_such_file(&first)),
            });
        }
        let names_seed = command.iter().any(|word| word.contains(SEED));
        command.extend((!names_seed).then(|| SEED.into()));
        Ok(Self { command, folder: folder.into(), names_seed, is_command })
    }

    /// The words of the command that are files.
    pub fn named_files(&self) -> impl Iterator<Item = PathBuf> {
        self.command.iter().map(|word| self.folder.join(word)).filter(|path| path.is_file())
    }

    /// `None` for a command.
    pub fn program(&self, jury: &Jury) -> Result<Option<Arc<TaskProgram>>> {
        let path = self.folder.join(&self.command[0]);
        (!self.is_command).then(|| jury.generator(&path)).transpose()
    }

    /// The command with this seed.
    pub fn words(&self, seed: u32) -> Vec<String> {
        self.command.iter().map(|word| word.replace(SEED, &seed.to_string())).collect()
    }

    pub fn run(&self, jury: &Jury, seed: u32, reuse: Reuse) -> Result<Input> {
        let words = self.words(seed);
        let printed = match self.program(jury)? {
            Some(program) => self.run_program(jury, &program, words[1..].to_vec(), reuse)?,
            None => self.run_command(&jury.task, words.clone())?,
        };
        let unusable =
            |cause| Error::Unusable(format!("the output of `{}`: {cause}", words.join(" ")));
        jury.task.read(&printed[..], Layout::Any).map_err(unusable)
    }

    /// It can read the files that its arguments name.
    fn run_program(
        &self,
        jury: &Jury,
        program: &TaskProgram,
        mut arguments: Vec<String>,
        reuse: Reuse,
    ) -> Result<Vec<u8>> {
        let mut links: Vec<(String, OsString)> = Vec::new();
        for (index, word) in arguments.iter_mut().enumerate() {
            let Some(file) = self.folder.join(&word).canonicalize().ok().filter(|it| it.is_file())
            else {
                continue;
            };
            if !Path::new(word).components().all(|part| matches!(part, Component::Normal(_))) {
                *word = format!("file{index}");
            }
            if links.iter().all(|(name, _)| name != word) {
                links.push((word.clone(), file.into()));
            }
        }
        let key = || {
            let mut key = program.key();
            for (_, file) in &links {
                key.add(hash_file(file.as_ref())?.unwrap_or_default());
            }
            key.add_value(&arguments);
            Ok(key)
        };
        jury.step(reuse, key, || {
            let Machinery { builder, runners, .. } = jury.machinery()?;
            let request = Request { links: links.clone(), ..program.request(builder, &arguments)? };
            program.printed(runners.run(Role::Jury, &request, || reuse.is_wanted())?)
        })
    }

    fn run_command(&self, task: &Task, mut words: Vec<String>) -> Result<Vec<u8>> {
        let limits = Limits { output: Size::from_kib(64 * 1024), ..task.config.compile_limits };
        let first = &self.command[0];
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
            limits: limits.for_run(),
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
        Ok(outcome.stdout)
    }
}
