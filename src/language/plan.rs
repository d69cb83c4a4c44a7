//! All that decides what a submission becomes: the files to lay out and the commands to run.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::toolchain::Toolchain;
use super::{Interface, linking};
use crate::config::Language;
use crate::config::language::{Command, Template};
use crate::sandbox::{ALIAS, Program};
use crate::store::Key;
use crate::text::names::shell_word;
use crate::text::units::{MIB, Size};

/// The file that compiling makes, or the copy of a ready-made program.
pub const PROGRAM: &str = "program";
/// What a runtime such as the JVM holds beside its heap.
const RUNTIME_MIB: u64 = 56;
/// The JVM refuses a larger stack.
const MAX_STACK_MIB: u64 = 1024;

/// Programs look for these in the environment, as they do among macros, to tell that they are judged.
const JUDGE_VARIABLES: [&str; 2] = ["EVAL", "ONLINE_JUDGE"];

/// One of the ways in which a plan can be followed. The default is the first to try.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Variant {
    /// An index into the language's `standards`.
    pub standard: usize,
    /// Whether `-static` is left out.
    pub dynamic: bool,
}

#[derive(Clone, Default)]
pub struct BuildPlan {
    pub name: String,
    pub language: Language,
    pub toolchain: Arc<Toolchain>,
    pub interface: Interface,
    /// By name. The first is the submission.
    pub files: Vec<(String, Vec<u8>)>,
    /// What `{source}` stands for when compiling, if more than the submission.
    pub inputs: Vec<String>,
    /// Those of the files that are a task's grader sources. The first has the main program.
    pub graders: Vec<String>,
    /// Those of the files that a task's program reads as it runs.
    pub data: Vec<String>,
    /// For each header that is copied under another name: that name, and its path in the task.
    pub real_names: Vec<(String, String)>,
    /// Why it cannot be built, if that is known without trying and the compiler would mislead.
    pub objection: Option<String>,
    /// What to add to a compile error.
    pub advice: Option<String>,
    /// Whether the source has a main program, which the function interface does not run.
    pub main_set_aside: bool,
    /// Whether it is interpreted, and is run without the grader that there is in its language.
    pub is_guessed_whole: bool,
    /// The class to start.
    pub main: Option<String>,
    /// The words before the path of a ready-made program: its interpreter's, if any.
    pub launcher: Vec<OsString>,
    /// Whether it has scripts of its own to build and run it, which may start any of its files.
    pub is_scripted: bool,
    /// Whether it is never linked statically.
    pub is_dynamic: bool,
    pub memory: Size,
}

impl BuildPlan {
    /// A plan with no files yet.
    pub fn new(name: &str, language: Language, toolchain: Arc<Toolchain>, memory: Size) -> Self {
        Self { name: name.into(), language, toolchain, memory, ..Self::default() }
    }

    pub fn source_name(&self) -> &str {
        self.files.first().map_or("", |(name, _)| name)
    }

    /// Whether the sources are still needed when it runs.
    pub fn is_interpreted(&self) -> bool {
        let mut words = self.language.run.iter().flat_map(|command| &command.words);
        words.any(|word| word.pieces().contains(&("source", true)))
    }

    pub fn first_variant(&self) -> Variant {
        Variant { standard: 0, dynamic: self.is_dynamic }
    }

    /// How many standards there are to try; at least one.
    pub fn standards(&self) -> usize {
        if self.language.uses("standard") { self.language.standards.len() } else { 1 }
    }

    /// The options that `{standard}` stands for.
    pub fn standard(&self, variant: Variant) -> &[String] {
        self.language.standards.get(variant.standard).map_or(&[], |options| &options.0)
    }

    /// A command that works in the build folder, and so names files as a student would.
    pub fn step(&self, command: &Command, variant: Variant) -> Program {
        let mut argv = self.argv(command, Path::new(""), variant);
        if variant.dynamic {
            linking::make_dynamic(&mut argv, &self.language, &self.toolchain);
        }
        self.program(argv)
    }

    /// The command that runs what was built in `folder`.
    pub fn run(&self, folder: &Path, variant: Variant) -> Program {
        let argv = match &self.language.run {
            Some(command) => self.argv(command, folder, variant),
            None => self.launcher.iter().cloned().chain([folder.join(PROGRAM).into()]).collect(),
        };
        let mut program = self.program(argv);
        let variables = self.language.env.iter();
        let variables =
            variables.map(|(name, value)| (name.into(), self.fill(value, folder, variant)));
        program.env.extend(variables);
        program.readable.push(folder.into());
        program.aliased = needs_alias(folder).then(|| folder.into());
        program.signs =
            [&self.language.out_of_memory[..], &self.language.uncaught_exception].concat();
        program
    }

    fn program(&self, argv: Vec<OsString>) -> Program {
        let mut env = vec![("PATH".into(), self.toolchain.search_path())];
        env.extend(JUDGE_VARIABLES.map(|name| (name.into(), "true".into())));
        Program {
            argv,
            env,
            readable: self.toolchain.readable.iter().map(Into::into).collect(),
            ..Program::default()
        }
    }

    fn argv(&self, command: &Command, folder: &Path, variant: Variant) -> Vec<OsString> {
        let tool = command.tool().and_then(|name| self.toolchain.tools.get(name));
        let mut argv: Vec<OsString> = tool.iter().map(|tool| tool.path.clone().into()).collect();
        for word in &command.words[argv.len()..] {
            if word.0 == "{source}" && folder == Path::new("") && !self.inputs.is_empty() {
                argv.extend(self.inputs.iter().map(Into::into));
            } else if word.0 == "{standard}" {
                argv.extend(self.standard(variant).iter().map(Into::into));
            } else {
                argv.push(self.fill(word, folder, variant));
            }
        }
        argv
    }

    fn fill(&self, template: &Template, folder: &Path, variant: Variant) -> OsString {
        let folder = if needs_alias(folder) { Path::new(ALIAS) } else { folder };
        let is_running = folder != Path::new("");
        let source =
            self.graders.first().filter(|_| is_running).map_or(self.source_name(), |main| main);
        let memory = self.memory.bytes().div_ceil(MIB);
        let value = |(piece, is_placeholder): (&str, bool)| -> OsString {
            match piece {
                _ if !is_placeholder => piece.into(),
                "source" => folder.join(source).into(),
                "program" => folder.join(PROGRAM).into(),
                "folder" if folder == Path::new("") => ".".into(),
                "folder" => folder.into(),
                "standard" => self.standard(variant).join(" ").into(),
                "main" => self.main.clone().unwrap_or_default().into(),
                "memory_bytes" => self.memory.bytes().to_string().into(),
                "heap" => {
                    memory.saturating_sub(RUNTIME_MIB).max(memory.div_ceil(2)).to_string().into()
                }
                "stack" => memory.min(MAX_STACK_MIB).to_string().into(),
                _ => memory.to_string().into(),
            }
        };
        template.pieces().into_iter().map(value).collect()
    }

    /// Covers what the content of the build folder depends on.
    pub fn key(&self) -> Key {
        let mut key = Key::default();
        key.add(env!("CARGO_PKG_VERSION")).add(self.toolchain.identity());
        for (name, content) in &self.files {
            key.add(name).add(content);
        }
        for variant in (0..self.standards()).map(|standard| Variant { standard, dynamic: false }) {
            for command in &self.language.compile {
                key.add_value(&self.step(command, variant));
            }
        }
        key.add([u8::from(self.main.is_some())]);
        key.add_value(&self.language.run.as_ref().map(Command::to_string));
        key
    }

    /// The commands for a report: those that compile, then the one that runs, if it is no binary.
    pub fn describe(&self, variant: Variant) -> String {
        let commands = self.language.compile.iter().chain(&self.language.run);
        let mut lines: Vec<_> =
            commands.map(|command| (command.tool(), self.step(command, variant).argv)).collect();
        if !self.launcher.is_empty() {
            lines.push((None, self.launcher.clone()));
        }
        let show = |(tool, argv): (Option<&str>, Vec<OsString>)| {
            let rest = argv.iter().skip(tool.iter().len()).map(|word| word.to_string_lossy());
            let quote = |word: std::borrow::Cow<str>| {
                if word.contains(' ') { shell_word(&*word) } else { word.into_owned() }
            };
            tool.map(Into::into).into_iter().chain(rest).map(quote).collect::<Vec<_>>().join(" ")
        };
        lines.into_iter().map(show).collect::<Vec<_>>().join(" && ")
    }
}

/// A message in which each copy of a header has its real name again.
pub fn with_real_headers(message: String, real_names: &[(String, String)]) -> String {
    // The last come first, so that `1-a.h` is not found inside `11-a.h`.
    real_names.iter().rev().fold(message, |message, (copy, real)| message.replace(copy, real))
}

/// A colon would cut the path in two in a list like Java's class path, and runtimes that keep
/// paths as text cannot open one that is not UTF-8.
fn needs_alias(folder: &Path) -> bool {
    folder.to_str().is_none_or(|path| path.contains(':'))
}
