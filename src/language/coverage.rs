//! A second build of a C or C++ submission that tells which branches an input takes.
//!
//! It only ever guides a search. Verdicts come from the ordinary build.

use super::plan::BuildPlan;
use crate::config::language::Syntax;

const RUNTIME: &str = include_str!("../../graders/coverage.c");
const RUNTIME_FILE: &str = "robojudge_coverage.c";
const MARK: [u16; 2] = [0xc0de, 0xfeed];

impl BuildPlan {
    /// The same plan with the instrumentation, for a language that has it.
    pub fn instrumented(&self) -> Option<Self> {
        let mut plan = self.clone();
        plan.files.push((RUNTIME_FILE.into(), RUNTIME.into()));
        plan.inputs.extend([RUNTIME_FILE, "-fsanitize-coverage=trace-pc"].map(Into::into));
        (self.language.syntax == Some(Syntax::C)).then_some(plan)
    }
}

/// From the `stderr` of an instrumented run: for each jump taken, its number times 16 plus the
/// magnitude of how often. Empty if the run did not get to write that.
pub fn branches(stderr: &[u8]) -> Vec<u16> {
    let word = |bytes: &[u8; 2]| u16::from_ne_bytes(*bytes);
    let words: Vec<_> = stderr.as_rchunks().1.iter().map(word).collect();
    let report = words.strip_suffix(&MARK).and_then(<[_]>::split_last);
    let jumps =
        report.and_then(|(&count, before)| before.get(before.len().checked_sub(count.into())?..));
    jumps.unwrap_or_default().into()
}
