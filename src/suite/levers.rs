//! Turning an input with a common answer into one with a rarer answer.
//!
//! The larger an input is, the surer it is to have the common answer: among a million random toys,
//! one is too heavy for every robot. Drawing again does not help then, but pushing one value to its
//! bound often does. The pilot tries every such *lever* on small inputs, to see which of them work.

use super::sampled::{Candidate, Drawing};
use crate::error::Result;
use crate::input::edit::Editor;
use crate::task::Lever;

impl Drawing<'_> {
    pub(super) fn editor(&self) -> Editor<'_> {
        Editor { format: self.series.sampler.format(), rules: &self.series.sampler.rules }
    }

    pub(super) fn all_levers(&self) -> Vec<Lever> {
        let (sampler, mut levers) = (&self.series.sampler, Vec::new());
        for column in self.editor().free_columns() {
            let bounds = sampler.range_of(column).into_iter().flatten();
            levers.extend(bounds.flat_map(|bound| {
                [false, true].map(|moves_all| Lever { column, bound, moves_all })
            }));
        }
        levers
    }

    /// The `candidate` after a `lever`, if that changes it and leaves it valid.
    pub(super) fn pull(&self, candidate: &Candidate, lever: Lever) -> Result<Option<Candidate>> {
        let (Lever { column, bound, moves_all }, mut values) = (lever, candidate.values.clone());
        let column = values.columns[column].iter_mut();
        if moves_all {
            column.for_each(|value| *value = bound.midpoint(*value));
        } else if let Some(nearest) = column.min_by_key(|value| value.abs_diff(bound)) {
            *nearest = bound;
        }
        let Editor { format, rules } = self.editor();
        if values == candidate.values || rules.check(format, &values, 0).is_err() {
            return Ok(None);
        }
        Ok(self.accepted(values)?.ok())
    }
}
