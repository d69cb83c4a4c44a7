//! A generator program, as a recipe names it.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::load::no_such_file;
use super::{Call, Job, Jury, Reuse, Stdin, Task, Tests};
use crate::config::Limits;
use crate::error::{Error, Result};
use crate::input::{Input, Layout};
use crate::language;
use crate::sandbox::{Containment, ExecutionStatus, Program, Request, Role, Sandbox};
use crate::text::units::Size;

const SEED: &str = "{seed}";

pub struct Generator {
    command: Vec<String>,
    /// The recipe's folder, which paths are from.
    folder: PathBuf,
    /// Whether the recipe says where the seed goes, and so expects it to matter.
    pub names_seed: bool,
    /// Whether it is any command, which runs with the user's own rights and not in the sandbox.
    is_command: bool,
    /// The files that its words name. A command may read any file beside it, so it has them all.
    pub ingredients: Vec<PathBuf>,
}

impl Generator {
    /// The seed replaces `{seed}`, or else is the last argument.
    pub fn new(mut command: Vec<String>, folder: &Path, task: &Task) -> Result<Self, String> {
        let first = folder.join(command.first().ok_or("the program's command is empty")?);
        let is_source = language::by_extension(&task.config, &first).is_some()
            && first.metadata().is_ok_and(|about| about.permissions().mode() & 0o111 == 0);
        let is_command =
            matches!(task.tests, Tests::Recipes { allows_commands: true }) && !is_source;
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
        let mut ingredients: Vec<_> = command.iter().map(|word| folder.join(word)).collect();
        if is_command {
            let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
            ingredients.extend(walk.into_iter().flatten().map(|entry| entry.into_path()));
        }
        ingredients.retain(|path| path.is_file());
        Ok(Self { command, folder: folder.into(), names_seed, is_command, ingredients })
    }

    /// How it is run with this seed; `None` for a command. It can read the files that its
    /// arguments name.
    pub fn call(&self, seed: u32) -> Option<Call> {
        if self.is_command {
            return None;
        }
        let mut arguments = self.words(seed);
        let program = self.folder.join(arguments.remove(0));
        Some(Call::new(Job::Generator, program, arguments).with_named_files(&self.folder))
    }

    /// Why the seed may not arrive where the setter expects it, if there is a sign of that.
    pub fn doubt_about_seed(&self) -> Option<String> {
        let [_, written @ .., _] = &self.command[..] else { return None };
        let is_option = |word: &&String| {
            word.starts_with('-')
                && word.trim_start_matches('-').starts_with(char::is_alphabetic)
                && !word.contains('=')
                && !word.to_lowercase().contains("seed")
                && *word != "-s"
        };
        let is_misspelt = |word: &&String| {
            word.contains(['{', '$', '<', '%']) && word.to_lowercase().contains("seed")
        };
        match (written.iter().find(is_misspelt), written.last().filter(is_option)) {
            _ if self.names_seed => None,
            (Some(word), _) => {
                Some(format!("`{word}` is passed as it is; the seed is written {SEED}"))
            }
            (None, Some(option)) => Some(format!(
                "the seed is added after `{option}`, which may take it for its value; write \"{SEED}\" where the seed belongs"
            )),
            (None, None) => None,
        }
    }

    /// The command with this seed.
    pub fn words(&self, seed: u32) -> Vec<String> {
        self.command.iter().map(|word| word.replace(SEED, &seed.to_string())).collect()
    }

    pub fn run(&self, jury: &Jury, seed: u32, reuse: Reuse) -> Result<Input> {
        let words = self.words(seed);
        let printed = match self.call(seed) {
            Some(call) => {
                let printed = jury.printed_by(&call, Stdin::Nothing, reuse);
                printed.map_err(|error| call.with_written_paths(error, &words[1..]))?
            }
            None => self.run_command(&jury.task, words.clone())?,
        };
        let unusable =
            |cause| Error::TaskProgram(format!("the output of `{}`: {cause}", words.join(" ")));
        jury.task.read(&printed[..], Layout::Any).map_err(unusable)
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
            return Err(Error::TaskProgram(
                format!("`{command}` {}\n{stderr}", outcome.status).trim_end().into(),
            ));
        }
        Ok(outcome.stdout)
    }
}
