//! A series of tests that are made from the task's description.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use crate::error::Result;
use crate::input::description::format::ColumnId;
use crate::input::sampler::{Sampler, SizeClass};

pub struct Series {
    pub sampler: Arc<Sampler>,
    /// The subtask that its tests have to be in.
    pub subtask: Option<u32>,
    /// Its tests take these sizes in turn.
    pub sizes: &'static [SizeClass],
    /// Whether its tests come in pairs, between which the answer just changes.
    pub has_pairs: bool,
    /// Shared by the series of one subtask, and made when the first test needs it.
    pub pilot: Arc<OnceLock<Result<Pilot>>>,
    /// What to tell the setter, if one of its large tests could be made only at a smaller size.
    pub shortfall: OnceLock<String>,
    /// Both inputs of a pair are found at once. The one that was not asked for waits here, by its index.
    pub twins: Mutex<HashMap<u32, Vec<u8>>>,
}

impl Series {
    /// It has a pilot of its own, and no pairs.
    pub fn new(sampler: Arc<Sampler>, subtask: Option<u32>, sizes: &'static [SizeClass]) -> Self {
        let (pilot, shortfall, twins) = Default::default();
        Self { sampler, subtask, sizes, has_pairs: false, pilot, shortfall, twins }
    }

    /// Like ` for subtask 2`, or nothing.
    pub fn for_subtask(&self) -> String {
        self.subtask.map(|id| format!(" for subtask {id}")).unwrap_or_default()
    }
}

/// What a first handful of inputs has shown.
#[derive(Default)]
pub struct Pilot {
    /// How often each kind of answer came up.
    pub answers: HashMap<u64, u32>,
    /// The levers that made a common answer rarer, the better ones more often.
    pub levers: Vec<Lever>,
    /// What to tell the setter, if the task's own validator has rejected most of the inputs.
    pub complaint: Option<String>,
}

/// A change that pushes a column towards one of its bounds.
#[derive(Clone, Copy)]
pub struct Lever {
    pub column: ColumnId,
    pub bound: i64,
    /// Whether every value goes half of the way. If not, the nearest value goes all the way.
    pub moves_all: bool,
}
