//! What every package says, and the values that its templates are filled with.

use std::path::{Path, PathBuf};

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

use super::Target;
use super::package::plain_name;
use super::solutions::{self, Solution};
use crate::config::{Limits, Subtask};
use crate::error::{Error, Result};
use crate::language::{Graders, Interface, NamedFile};
use crate::suite::{Suite, Test};
use crate::task::{BuiltIn, Checker, Jury, Task};
use crate::text::names::{extension, is_header};
use crate::text::units::{MIB, Size, counted, grouped};

pub struct Contents<'a> {
    pub(super) jury: &'a Jury,
    pub(super) task: &'a Task,
    pub(super) suite: &'a Suite,
    /// The targets number subtasks by their place, so the statement does too.
    pub(super) groups: Vec<Group<'a>>,
    pub(super) limits: Limits,
    /// The headers, and a `grader.EXTENSION` for each language that the target can grade. Empty
    /// without the function interface.
    pub(super) graders: Vec<NamedFile>,
    /// Each input and its answer.
    pub(super) samples: Vec<[Vec<u8>; 2]>,
    pub(super) solutions: Vec<Solution>,
    /// The task's own statement: its extension and its content.
    pub(super) statement: Option<(String, Vec<u8>)>,
    /// Where the package departs from the configuration.
    pub notices: Vec<String>,
}

pub(super) struct Group<'a> {
    pub subtask: &'a Subtask,
    /// Places in the suite, ascending.
    pub tests: Vec<usize>,
}

impl<'a> Contents<'a> {
    /// Fails if no target could take a task of this kind.
    pub fn check(task: &Task) -> Result<()> {
        match task.interactor {
            Some(_) => Err(Error::Unusable(
                "an interactive task cannot be exported; only batch tasks can".into(),
            )),
            None => Ok(()),
        }
    }

    pub fn new(
        target: Target,
        suite: &'a Suite,
        jury: &'a Jury,
        interface: Option<Interface>,
    ) -> Result<Self> {
        let (task, config) = (&jury.task, &jury.task.config);
        let group = |subtask: &'a Subtask| {
            let holds = |&index: &usize| suite.tests[index].subtasks.contains(&subtask.id);
            Group { subtask, tests: (0..suite.tests.len()).filter(holds).collect() }
        };
        let mut groups: Vec<_> = suite.subtasks.iter().map(group).collect();
        if target == Target::Dmoj {
            // After a failed batch that is worth nothing, DMOJ skips all that follow.
            groups.sort_by_key(|group| group.subtask.points.get() == 0.0);
        }
        let mut notices = Vec::new();
        if groups.iter().zip(1..).any(|(group, number)| group.subtask.id != number) {
            let ids: Vec<_> = groups.iter().map(|group| group.subtask.id.to_string()).collect();
            notices.push(format!(
                "the package numbers its subtasks from 1, in this order: {}",
                ids.join(", ")
            ));
        }
        let mut limits = config.limits;
        if !limits.memory.bytes().is_multiple_of(MIB) {
            limits.memory = Size::from_kib(limits.memory.kib().next_multiple_of(1024));
            notices.push(format!("the memory limit is rounded up to {}", limits.memory));
        }
        let graders = graders(target, task, interface, &mut notices)?;
        let solutions = solutions::gather(task, &suite.subtasks, &graders, &mut notices)?;
        let samples = match task.built_in {
            Some(_) => BuiltIn::SAMPLES.map(|(input, answer)| [input.into(), answer.into()]).into(),
            None => {
                let read = |test: &Test| {
                    Ok([test.read(jury)?.bytes().into(), test.answer.bytes()?.into()])
                };
                suite
                    .tests
                    .iter()
                    .filter(|test| is_sample(&test.name))
                    .map(read)
                    .collect::<Result<_>>()?
            }
        };
        let read = |path: &PathBuf| {
            let bytes = std::fs::read(path).map_err(|cause| Error::in_file(path, cause))?;
            Ok::<_, Error>((plain_name(extension(path)).to_lowercase(), bytes))
        };
        let statement = task.statement.as_ref().map(read).transpose()?;
        let files = [&task.file_names.input, &task.file_names.output];
        if task.built_in.is_none() && files.iter().any(|name| name.is_some()) {
            notices.push(
                "`input` and `output` are not exported: programs must use the standard streams"
                    .into(),
            );
        }
        let mut contents = Self {
            jury,
            task,
            suite,
            groups,
            limits,
            graders,
            samples,
            solutions,
            statement,
            notices,
        };
        let wanted = target.statement_extension();
        if task.built_in.is_none() && contents.own_statement(wanted).is_none() {
            contents.notices.push(format!(
                "[task] has no `statement` in .{wanted}, so the package's only gives the limits and the subtasks"
            ));
        }
        Ok(contents)
    }

    pub(super) fn has_grader(&self) -> bool {
        !self.graders.is_empty()
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = &NamedFile> {
        self.graders.iter().filter(|(name, _)| !name.starts_with("grader.") || is_header(name))
    }

    pub(super) fn grader(&self, extension: &str) -> Option<&NamedFile> {
        self.graders.iter().find(|(name, _)| name.strip_prefix("grader.") == Some(extension))
    }

    /// Whether a test can earn a part of its points.
    pub(super) fn has_partial_scores(&self) -> bool {
        matches!(self.task.checker, Some(Checker::Program(..)))
    }

    /// The task's own statement, if it is a file of this kind.
    pub(super) fn own_statement(&self, extension: &str) -> Option<Vec<u8>> {
        self.statement.as_ref().filter(|(own, _)| own == extension).map(|(_, bytes)| bytes.clone())
    }

    /// The task's own statement, if it is of another kind and so can only be attached.
    pub(super) fn attached_statement(&self, target: Target) -> Option<(String, &[u8])> {
        let other = self.statement.as_ref().filter(|(own, _)| own != target.statement_extension());
        other.map(|(extension, bytes)| (format!("statement.{extension}"), &bytes[..]))
    }

    pub(super) fn title(&self) -> String {
        let spaced = self.task.name.replace(['-', '_'], " ");
        self.task
            .built_in
            .map_or(spaced[..1].to_uppercase() + &spaced[1..], |_| BuiltIn::TITLE.into())
    }

    pub(super) fn seconds(&self) -> String {
        self.limits.time.duration().as_secs_f64().to_string()
    }

    /// A test, and a file name for it that is its own and sorts in suite order.
    pub(super) fn test(&self, index: usize) -> (&'a Test, String) {
        let (test, width) = (&self.suite.tests[index], self.suite.tests.len().to_string().len());
        (test, format!("{:0width$}-{}", index + 1, plain_name(&test.name)))
    }

    /// Fills a template with the task's values and its `own`. Nothing is escaped: the only texts of the
    /// user's that reach a template are names, which hold just letters, digits, `-` and `_`.
    pub(super) fn fill(&self, template: &str, own: Value) -> Result<String> {
        let failed = |cause| Error::storage(Path::new("a template"), cause);
        let mut syntax = SyntaxConfig::builder();
        syntax.trim_blocks(true).keep_trailing_newline(true);
        let mut templates = Environment::new();
        templates.set_syntax(syntax.build().map_err(failed)?);
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        templates.set_auto_escape_callback(|_| AutoEscape::None);
        templates.add_filter("grouped", |number: u32| grouped(number));
        templates.render_str(template, context! { ..own, ..self.values() }).map_err(failed)
    }

    fn values(&self) -> Value {
        let subtasks = self.groups.iter().zip(1_u32..).map(|(Group { subtask, .. }, number)| {
            let constraints = subtask.constraints.iter();
            let constraints = constraints.map(|rule| context! { text => rule.to_string(), code => rule.code() });
            let worth = counted(subtask.points, "point");
            context! { number, worth, has_more => !subtask.validator_args.is_empty(), constraints => Value::from_iter(constraints) }
        });
        let built_in = self.task.built_in;
        // YAML would take a name like `no` or `2048` for something else.
        let in_yaml =
            |text: &str| if built_in.is_some() { text.into() } else { format!("\"{text}\"") };
        let name = match &self.task.graders {
            Graders::Files(graders) => &graders.module,
            _ => &self.task.name,
        };
        let samples = BuiltIn::SAMPLES.map(|(input, answer)| context! { input, answer });
        context! {
            name => in_yaml(name),
            title => in_yaml(&self.title()),
            source => built_in.map(|_| BuiltIn::SOURCE),
            subtasks => Value::from_iter(subtasks),
            samples => built_in.map(|_| Value::from_iter(samples)),
            most => built_in.map(BuiltIn::bounds),
            function => self.has_grader(),
            seconds => self.seconds(),
            memory_kib => self.limits.memory.kib(),
            memory_mib => self.limits.memory.bytes() / MIB,
            output_bytes => self.limits.output.bytes(),
            output_mib => self.limits.output.bytes().div_ceil(MIB),
        }
    }
}

/// Contestants are shown such a test: `sample`, `sample2` or `sample-small`, but not `sampled`.
fn is_sample(name: &str) -> bool {
    name.strip_prefix("sample").is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

/// The task's graders under the names that the targets look for.
fn graders(
    target: Target,
    task: &Task,
    interface: Option<Interface>,
    notices: &mut Vec<String>,
) -> Result<Vec<NamedFile>> {
    let own = match (task.built_in, &task.graders, interface) {
        (Some(built_in), _, Some(Interface::Function)) => return Ok(built_in.graders()),
        (_, Graders::Files(own), None | Some(Interface::Function)) => own,
        (.., Some(Interface::Function)) => {
            return Err(Error::Unusable("this task has no graders; leave out --interface".into()));
        }
        _ => return Ok(Vec::new()),
    };
    let mut graders: Vec<NamedFile> = Vec::new();
    for (name, content) in &own.files {
        let (path, exported) = (own.folder.join(name), format!("grader.{}", extension(name)));
        if is_header(name) {
            graders.push((name.clone(), content.clone()));
        } else if Path::new(name).file_stem().is_some_and(|stem| *stem == *own.module) {
            continue;
        } else if !target.grader_extensions().contains(&extension(name)) {
            notices.push(format!("{} is left out: {target} cannot use it", path.display()));
        } else if graders.iter().any(|(other, _)| *other == exported) {
            return Err(Error::in_file(
                &path,
                format!("{target} takes only one grader file for each language"),
            ));
        } else {
            graders.push((exported, content.clone()));
        }
    }
    if graders.iter().all(|(name, _)| is_header(name)) {
        let extensions = target.grader_extensions().join(", .");
        return Err(Error::in_file(
            &own.folder,
            format!("{target} takes graders only in .{extensions}"),
        ));
    }
    Ok(graders)
}
