//! What every package says, and the values that its templates are filled with.

use std::path::{Path, PathBuf};

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

use super::Target;
use super::package::plain_name;
use super::solutions::{self, Solution};
use crate::config::{Combining, Constraint, Limits, Subtask};
use crate::error::{Error, Result};
use crate::language::{Graders, Interface, NamedFile};
use crate::suite::{Suite, Test};
use crate::task::{Checker, Jury, Task};
use crate::text::names::{extension, is_header, is_plain};
use crate::text::points::Points;
use crate::text::units::{MIB, Size, counted, grouped};

pub struct Contents<'a> {
    pub(super) jury: &'a Jury,
    pub(super) task: &'a Task,
    pub(super) suite: &'a Suite,
    /// The targets number subtasks by their place, so the statement does too.
    pub(super) groups: Vec<Group>,
    pub(super) limits: Limits,
    /// What the checker is given on every test, after its usual arguments.
    pub(super) checker_args: &'a [String],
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

pub(super) struct Group {
    pub subtask: Subtask,
    /// Places in the suite, ascending.
    pub tests: Vec<usize>,
}

impl Group {
    /// A group earns its lowest score. So where each test of a subtask is worth the same part of
    /// the points, each becomes a group of its own.
    fn all_of(subtask: &Subtask, suite: &Suite) -> Vec<Self> {
        let holds = |&index: &usize| suite.tests[index].subtasks.contains(&subtask.id);
        let tests: Vec<_> = (0..suite.tests.len()).filter(holds).collect();
        if subtask.combining != Combining::Mean {
            return vec![Self { subtask: subtask.clone(), tests }];
        }
        let points = subtask.points.times(1.0 / tests.len() as f64);
        let alone =
            |test| Self { subtask: Subtask { points, ..subtask.clone() }, tests: vec![test] };
        tests.into_iter().map(alone).collect()
    }

    /// Points are written with two decimals. This rounds them so that their total stays, and says
    /// whether any has changed.
    fn round_points(groups: &mut [Self]) -> bool {
        let (mut exact, mut written, mut has_changed) = (0.0, 0.0, false);
        for Self { subtask, .. } in groups {
            exact += subtask.points.get();
            let total = (exact * 100.0).round() / 100.0;
            let points = Points::try_from(total - written).unwrap_or_default();
            has_changed |= points != subtask.points;
            (subtask.points, written) = (points, total);
        }
        has_changed
    }
}

impl<'a> Contents<'a> {
    /// This is more than the task has if tests with points of their own became subtasks.
    pub fn subtask_count(&self) -> usize {
        self.groups.len()
    }

    pub fn new(
        target: Target,
        suite: &'a Suite,
        jury: &'a Jury,
        interface: Option<Interface>,
    ) -> Result<Self> {
        let (task, config) = (&jury.task, &jury.task.config);
        let checker_args = &suite.tests[0].answer.checker_args;
        let mut groups: Vec<_> =
            suite.subtasks.iter().flat_map(|it| Group::all_of(it, suite)).collect();
        if target == Target::Dmoj {
            // After a failed batch that is worth nothing, DMOJ skips all that follow.
            groups.sort_by_key(|group| group.subtask.points.get() == 0.0);
        }
        let mut notices = Vec::new();
        if Group::round_points(&mut groups) {
            notices.push("the points are rounded to two decimals".into());
        }
        if groups.len() > suite.subtasks.len() {
            notices.push("each test that has points of its own becomes a subtask".into());
        } else if groups.iter().zip(1..).any(|(group, number)| group.subtask.id != number) {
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
        let read = |test: &Test| Ok([test.read(jury)?.bytes().into(), test.answer.bytes()?.into()]);
        let samples = match task.kit {
            Some(kit) => kit.samples.map(|(input, answer)| [input.into(), answer.into()]).into(),
            None => suite
                .tests
                .iter()
                .filter(|it| is_sample(it, task))
                .map(read)
                .collect::<Result<_>>()?,
        };
        let read = |path: &PathBuf| {
            let bytes = std::fs::read(path).map_err(|cause| Error::in_file(path, cause))?;
            Ok::<_, Error>((plain_name(extension(path)).to_lowercase(), bytes))
        };
        let statement = task.statement.as_ref().map(read).transpose()?;
        let files = [&task.file_names.input, &task.file_names.output];
        // A statement that comes with the task says so itself.
        if task.kit.is_none()
            && !task.file_names.required
            && files.iter().any(|name| name.is_some())
        {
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
            checker_args,
            graders,
            samples,
            solutions,
            statement,
            notices,
        };
        let wanted = target.statement_extension();
        if task.kit.is_none() && contents.own_statement(wanted).is_none() {
            contents.notices.push(format!(
                "the task has no `statement` in .{wanted}, so the package's only gives the limits and the subtasks"
            ));
        }
        contents.notices.iter_mut().for_each(|it| *it = task.origin.with_real_names(it));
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

    /// A package may give its task any name, and a template takes only a plain one.
    fn name(&self) -> String {
        if is_plain(&self.task.name) { self.task.name.clone() } else { plain_name(&self.task.name) }
    }

    pub(super) fn title(&self) -> String {
        let spaced = self.name().replace(['-', '_'], " ");
        self.task.kit.map_or(spaced[..1].to_uppercase() + &spaced[1..], |kit| kit.title.into())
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
            // Of a description's constraints, only the plain comparisons can be set as formulas.
            let parsed: Vec<_> =
                subtask.written.iter().map(|text| Constraint::parse(text)).collect();
            let constraints = parsed.iter().flatten().flatten();
            let constraints =
                constraints.map(|rule| context! { text => rule.to_string(), code => rule.code() });
            let worth = counted(subtask.points, "point");
            let has_more = !subtask.validator_args.is_empty()
                || self.task.has_fixed_tests()
                || parsed.contains(&None);
            context! { number, worth, has_more, constraints => Value::from_iter(constraints) }
        });
        let kit = self.task.kit;
        // YAML would take a name like `no` or `2048` for something else.
        let in_yaml = |text: &str| if kit.is_some() { text.into() } else { format!("\"{text}\"") };
        let name = match &self.task.graders {
            Graders::Files(graders) => graders.module.clone(),
            _ => self.name(),
        };
        let samples = kit.map(|kit| kit.samples.map(|(input, answer)| context! { input, answer }));
        context! {
            name => in_yaml(&name),
            title => in_yaml(&self.title()),
            source => kit.map(|kit| kit.source),
            subtasks => Value::from_iter(subtasks),
            samples => samples.map(Value::from_iter),
            most => kit.map(|kit| (kit.bounds)()),
            function => self.has_grader(),
            seconds => self.seconds(),
            memory_kib => self.limits.memory.kib(),
            memory_mib => self.limits.memory.bytes() / MIB,
            output_bytes => self.limits.output.bytes(),
            output_mib => self.limits.output.bytes().div_ceil(MIB),
        }
    }
}

/// Contestants are shown such a test: `sample`, `sample2` or `sample-small`, but not `sampled`. A
/// list of tests has its samples in a subtask 0 without points.
fn is_sample(test: &Test, task: &Task) -> bool {
    let has_samples = task.config.subtasks.iter().any(|it| it.id == 0 && it.points == Points::ZERO);
    test.name.strip_prefix("sample").is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        || has_samples
            && !test.spec.is_examined
            && test.spec.line.is_none()
            && test.subtasks.contains(&0)
}

/// The task's graders under the names that the targets look for.
fn graders(
    target: Target,
    task: &Task,
    interface: Option<Interface>,
    notices: &mut Vec<String>,
) -> Result<Vec<NamedFile>> {
    let own = match (task.kit, &task.graders, interface) {
        (Some(kit), _, Some(Interface::Function)) => return Ok((kit.graders)()),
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
