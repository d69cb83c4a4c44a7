//! What every package says, and the values that its templates are filled with.

use std::path::Path;

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

use super::Target;
use super::package::plain_name;
use super::solutions::{self, Solution};
use crate::config::{Config, Limits, Subtask};
use crate::error::{Error, Result};
use crate::language::Interface;
use crate::suite::{Suite, Test};
use crate::task::robots::{MAX_VALUE, Sizes};
use crate::text::units::{MIB, Size, counted, grouped};

/// The inputs and answers that the statement explains, whichever tests are exported.
pub(super) const SAMPLES: [(&str, &str); 2] = [
    (
        include_str!("../../testdata/samples/sample1.in"),
        include_str!("../../testdata/samples/sample1.out"),
    ),
    (
        include_str!("../../testdata/samples/sample2.in"),
        include_str!("../../testdata/samples/sample2.out"),
    ),
];

pub struct Task<'a> {
    pub(super) suite: &'a Suite,
    /// The targets number subtasks by their place, so the statement does too.
    pub(super) groups: Vec<Group<'a>>,
    pub(super) limits: Limits,
    pub(super) has_grader: bool,
    pub(super) solutions: Vec<Solution>,
    /// Where the package departs from the configuration.
    pub notices: Vec<String>,
}

pub(super) struct Group<'a> {
    pub subtask: &'a Subtask,
    /// Places in the suite, ascending.
    pub tests: Vec<usize>,
}

impl<'a> Task<'a> {
    pub fn new(
        target: Target,
        suite: &'a Suite,
        config: &Config,
        interface: Interface,
    ) -> Result<Self> {
        let group = |subtask: &'a Subtask| {
            let holds = |&index: &usize| suite.tests[index].subtasks.contains(&subtask.id);
            Group { subtask, tests: (0..suite.tests.len()).filter(holds).collect() }
        };
        let mut groups: Vec<_> = suite.subtasks.iter().map(group).collect();
        if target == Target::Dmoj {
            // After a failed batch that is worth nothing, DMOJ skips all that follow.
            groups.sort_by_key(|group| group.subtask.points == 0);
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
        let solutions = solutions::gather(config, &suite.subtasks, interface, &mut notices)?;
        let has_grader = interface == Interface::Function;
        Ok(Self { suite, groups, limits, has_grader, solutions, notices })
    }

    pub(super) fn seconds(&self) -> String {
        self.limits.time.duration().as_secs_f64().to_string()
    }

    /// A test, and a file name for it that is its own and sorts in suite order.
    pub(super) fn test(&self, index: usize) -> (&'a Test, String) {
        let (test, width) = (&self.suite.tests[index], self.suite.tests.len().to_string().len());
        (test, format!("{:0width$}-{}", index + 1, plain_name(&test.name)))
    }

    /// Fills a template with the task's values and its `own`. Nothing is escaped: no text of the
    /// user's reaches a template, other than through [`plain_name`].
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
            let constraints = subtask.constraints.iter().map(|rule| {
                let (text, sum) = (rule.to_string(), rule.sum());
                context! { text, sum, least => rule.least, most => rule.most }
            });
            let worth = counted(subtask.points, "point");
            context! { number, worth, constraints => Value::from_iter(constraints) }
        });
        let Sizes { weak, small, toys } = Sizes::MAX;
        context! {
            subtasks => Value::from_iter(subtasks),
            samples => Value::from_iter(SAMPLES.map(|(input, answer)| context! { input, answer })),
            most => context! { weak, small, toys, value => MAX_VALUE },
            function => self.has_grader,
            seconds => self.seconds(),
            memory_kib => self.limits.memory.kib(),
            memory_mib => self.limits.memory.bytes() / MIB,
            output_bytes => self.limits.output.bytes(),
            output_mib => self.limits.output.bytes().div_ceil(MIB),
        }
    }
}
