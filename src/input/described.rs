//! A task's `[input]`, loaded: its description, and a sampler for each subtask.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use toml::Spanned;

use super::description::{Description, Mistake};
use super::sampler::{NEWEST_VERSION, Sampler};
use crate::config::Config;
use crate::config::input::InputTable;
use crate::error::Result;
use crate::store::Key;

pub struct Described {
    pub description: Arc<Description>,
    /// Makes any valid input.
    pub of_task: Arc<Sampler>,
    /// For each subtask that an input can be in.
    pub of_subtasks: BTreeMap<u32, Arc<Sampler>>,
    /// Whether the task gets the described suite without being asked for it.
    pub has_suite: bool,
    /// The file and the line of `[input]`, for errors.
    pub place: String,
    /// Changes with all that could change which inputs are valid, or which are made.
    pub key: [u8; 32],
}

impl Described {
    /// Only the subtasks of `config` whose ids are in `open` can have inputs.
    pub fn load(table: &InputTable, config: &Config, open: &[u32]) -> Result<Self> {
        let at = |constraint: &Spanned<String>, cause: String| {
            config.mistake(constraint.span().start, cause)
        };
        let in_constraint = |written: &[Spanned<String>], (index, cause): (usize, String)| {
            at(&written[index], format!("in the constraint `{}`: {cause}", written[index].as_ref()))
        };
        let texts = |written: &[Spanned<String>]| {
            Vec::from_iter(written.iter().map(|it| it.as_ref().clone()))
        };
        if let Some(version) =
            table.sampler.as_ref().filter(|it| !(1..=NEWEST_VERSION).contains(it.as_ref()))
        {
            let cause = format!(
                "this robojudge has the versions up to {NEWEST_VERSION} of the sampler; update it"
            );
            return Err(config.mistake(version.span().start, cause));
        }
        let description = Description::new(table.format.as_ref(), &texts(&table.constraints));
        let mut description = description.map_err(|mistake| match mistake {
            Mistake::InFormat(line, cause) => {
                config.mistake(config.offset_in_format(&table.format, line), cause)
            }
            Mistake::InConstraint(index, cause) => {
                in_constraint(&table.constraints, (index, cause))
            }
        })?;
        let constraints_of = |id: u32| {
            let listed = config.listed_subtasks.iter().find(|subtask| *subtask.id.as_ref() == id);
            listed.map_or(&[][..], |subtask| &subtask.constraints)
        };
        for &id in open {
            let (mut rules, written) = (description.rules.clone(), constraints_of(id));
            rules
                .add(&description.format, &texts(written))
                .map_err(|it| in_constraint(written, it))?;
            description.subtasks.insert(id, rules);
        }
        let mut key = Key::default();
        let rules =
            Vec::from_iter(description.subtasks.iter().map(|(id, rules)| (id, &rules.written)));
        key.add_value(&(table.format.as_ref(), &description.rules.written, rules));
        key.add_value(&table.sampler.as_ref().map_or(1, |version| *version.as_ref()));

        let description = Arc::new(description);
        // The rules from the index `first` on are written as these constraints.
        let sampler = |rules: &super::description::rules::Rules,
                       written: &[Spanned<String>],
                       first: usize| {
            let sampler = Sampler::new(description.clone(), rules.clone());
            match sampler.contradiction() {
                None => Ok(Arc::new(sampler)),
                Some((index, cause)) => {
                    let culprit = written.get(index.saturating_sub(first)).or(written.last());
                    Err(at(culprit.unwrap_or(&table.format), cause))
                }
            }
        };
        let of_task = sampler(&description.rules, &table.constraints, 0)?;
        let of_subtasks = description.subtasks.iter().map(|(&id, rules)| {
            Ok((id, sampler(rules, constraints_of(id), description.rules.written.len())?))
        });
        Ok(Self {
            of_task,
            of_subtasks: of_subtasks.collect::<Result<_>>()?,
            has_suite: table.suite.unwrap_or(true),
            place: config.place(table.format.span().start),
            key: key.bytes(),
            description,
        })
    }

    /// A warning for each constraint that may not mean what the setter thinks.
    pub fn doubts(&self) -> BTreeSet<String> {
        let of_sampler = |sampler: &Arc<Sampler>| {
            let doubt = |(source, name)| {
                format!(
                    "`{}` adds up all the cases of a file. If each case is meant, end it with `for each {name}`; \
                     if not, end it with `for each` and the name of the number of cases",
                    sampler.rules.written[source]
                )
            };
            sampler.doubtful_totals().into_iter().map(doubt).collect::<Vec<_>>()
        };
        self.of_subtasks.values().flat_map(of_sampler).collect()
    }

    /// The sampler for a recipe's line: that of its `subtask` or of the task, with more `constraints`.
    pub fn sampler_with(
        &self,
        subtask: Option<u32>,
        constraints: &[String],
    ) -> Result<Sampler, String> {
        let base = subtask.and_then(|id| self.of_subtasks.get(&id)).unwrap_or(&self.of_task);
        let mut rules = base.rules.clone();
        rules.add(&self.description.format, constraints).map_err(|(index, cause)| {
            format!("in the constraint `{}`: {cause}", constraints[index])
        })?;
        let sampler = Sampler::new(self.description.clone(), rules);
        sampler.contradiction().map_or(Ok(sampler), |(_, cause)| Err(cause))
    }
}
