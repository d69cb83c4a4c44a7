//! One submission's results as they come in, in any order, and the score that they add up to.
//!
//! The outcome is always that of running the tests one by one in suite order: a test that a
//! parallel run reached only by chance is reported as skipped.

use std::collections::{HashMap, HashSet};

use crate::config::{Combining, Subtask};
use crate::results::{SubtaskResult, TestResult, Unlisted, Verdict, deciding_index};
use crate::task::groups::Group;

pub struct Scorecard<'a> {
    subtasks: &'a [Subtask],
    /// After this many failures, a subtask has no use for more tests.
    max_fail: usize,
    tests: Vec<TestResult>,
    /// How many of them are in the first round.
    first_round: usize,
    /// The tests known to fail each subtask.
    failures: HashMap<u32, HashSet<usize>>,
    /// If the task is scored by groups, these decide which of their tests are run.
    pub groups: Option<&'a Group>,
}

/// What a scorecard adds up to.
pub struct Scores {
    pub subtasks: Vec<SubtaskResult>,
    pub tests: Vec<TestResult>,
    pub second_round: Option<Unlisted>,
}

impl<'a> Scorecard<'a> {
    /// `tests` gives the name and the subtasks of each test, in suite order.
    pub fn new<'t>(
        subtasks: &'a [Subtask],
        tests: impl Iterator<Item = (&'t str, &'t [u32])>,
        first_round: usize,
        max_fail: usize,
    ) -> Self {
        let blank = |(name, subtasks): (&str, &[u32])| TestResult {
            name: name.into(),
            subtasks: subtasks.into(),
            ..TestResult::default()
        };
        Self {
            subtasks,
            max_fail,
            first_round,
            tests: tests.map(blank).collect(),
            failures: HashMap::new(),
            groups: None,
        }
    }

    fn judged_subtasks(&self, test: usize) -> impl Iterator<Item = u32> {
        self.subtasks
            .iter()
            .map(|subtask| subtask.id)
            .filter(move |id| self.tests[test].subtasks.contains(id))
    }

    /// The fewest failures that any subtask of this test has before it.
    fn failures_before(&self, test: usize) -> usize {
        let before = |id| {
            self.failures.get(&id).into_iter().flatten().filter(|&&failed| failed < test).count()
        };
        self.judged_subtasks(test).map(before).min().unwrap_or(0)
    }

    pub fn wants(&self, test: usize) -> bool {
        // Running every test means those of the first round: the second is for what survives it.
        let runs_all = self.max_fail == usize::MAX;
        if let Some(groups) = self.groups {
            let failed = self.failures.values().flatten().filter(|&&failed| failed < test);
            let failed = failed.map(|&failed| self.tests[failed].name.as_str()).collect();
            // A group may earn points despite a failure, and a test that was added can cost those.
            let name = &self.tests[test].name;
            return runs_all || groups.reaches(name, &failed) || !groups.lists(name);
        }
        let is_counted_alone = |subtask: &Subtask| {
            subtask.combining == Combining::Mean && self.tests[test].subtasks.contains(&subtask.id)
        };
        self.subtasks.iter().any(is_counted_alone)
            || self.failures_before(test)
                < if runs_all && test >= self.first_round { 1 } else { self.max_fail }
    }

    pub fn record(&mut self, test: usize, result: TestResult) {
        // After a partial score, a later test may still give a lower one.
        if result.verdict.is_failure() && result.verdict != Verdict::Partial {
            for id in self.judged_subtasks(test).collect::<Vec<_>>() {
                self.failures.entry(id).or_default().insert(test);
            }
        }
        let slot = &mut self.tests[test];
        *slot = TestResult {
            name: std::mem::take(&mut slot.name),
            subtasks: std::mem::take(&mut slot.subtasks),
            ..result
        };
    }

    /// `instead` is the verdict of every subtask for a submission that could not be run.
    pub fn finish(mut self, instead: Option<Verdict>) -> Scores {
        for test in 0..self.tests.len() {
            if !self.wants(test) {
                self.record(test, TestResult::default());
            } else if self.failures_before(test) > 0 {
                self.tests[test].evidence = None;
            }
        }
        let deciding: Vec<_> =
            self.subtasks.iter().filter_map(|it| deciding_index(&self.tests, it.id)).collect();
        for (index, test) in self.tests.iter_mut().enumerate() {
            test.evidence
                .take_if(|_| test.verdict == Verdict::Partial && !deciding.contains(&index));
        }
        let second = self.tests.split_off(self.first_round);
        let (listed, unlisted): (Vec<_>, Vec<_>) =
            second.into_iter().partition(|test| test.verdict.is_failure() || test.close);
        self.tests.extend(listed);
        let score = |subtask: &Subtask| {
            let is_held = |test: &&TestResult| test.subtasks.contains(&subtask.id);
            let held = self.tests.iter().chain(&unlisted).filter(is_held);
            let shares: Vec<_> = held.clone().map(TestResult::share).collect();
            let share = if instead.is_some() { 0.0 } else { subtask.combining.share(&shares) };
            let imperfect = held.filter(|test| test.verdict != Verdict::Accepted);
            let worst = imperfect.min_by(|a, b| a.share().total_cmp(&b.share()));
            let verdict = match instead.or(worst.map(|test| test.verdict)) {
                None => Verdict::Accepted,
                Some(failure) if share > 0.0 && failure != Verdict::JudgeError => Verdict::Partial,
                Some(failure) => failure,
            };
            SubtaskResult {
                id: subtask.id,
                score: subtask.points.times(share),
                max_score: subtask.points,
                verdict,
                detail: String::new(),
                second_round: Unlisted::of(unlisted.iter().filter(is_held)),
            }
        };
        let subtasks = self.subtasks.iter().map(score).collect();
        Scores { subtasks, tests: self.tests, second_round: Unlisted::of(&unlisted) }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    const TESTS: [(&[u32], Verdict); 5] = [
        (&[1, 3], Accepted),
        (&[3], WrongAnswer),
        (&[3], TimeLimit),
        (&[2, 3], RuntimeError),
        (&[1, 2], Accepted),
    ];

    fn play(order: &[usize], max_fail: usize) -> (Vec<(u32, Verdict)>, Vec<Verdict>) {
        let subtasks = [1, 2, 3].map(|id| Subtask { id, points: 10.into(), ..Subtask::default() });
        let mut card =
            Scorecard::new(&subtasks, TESTS.iter().map(|test| ("", test.0)), 5, max_fail);
        for &test in order {
            if card.wants(test) {
                card.record(test, TestResult { verdict: TESTS[test].1, ..TestResult::default() });
            }
        }
        let Scores { subtasks, tests, .. } = card.finish(None);
        (
            subtasks.iter().map(|subtask| (subtask.score.get() as u32, subtask.verdict)).collect(),
            tests.iter().map(|test| test.verdict).collect(),
        )
    }

    #[test]
    fn the_order_in_which_tests_finish_changes_nothing() {
        for order in [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 0, 4, 1, 3]] {
            let (subtasks, tests) = play(&order, 1);
            assert_eq!(subtasks, [(10, Accepted), (0, RuntimeError), (0, WrongAnswer)]);
            assert_eq!(tests, [Accepted, WrongAnswer, Skipped, RuntimeError, Accepted]);
            assert_eq!(play(&order, usize::MAX), (subtasks, TESTS.map(|test| test.1).to_vec()));
        }
    }

    #[test]
    fn a_subtask_earns_its_lowest_score_and_a_partial_one_skips_nothing() {
        let subtasks = [1, 2].map(|id| Subtask { id, points: 30.into(), ..Subtask::default() });
        let tests: [(&[u32], f64); 4] =
            [(&[1, 2], 0.5), (&[1, 2], 0.25), (&[1], 0.75), (&[2], 0.0)];
        let mut card = Scorecard::new(&subtasks, tests.iter().map(|test| ("", test.0)), 4, 1);
        for (index, &(_, score)) in tests.iter().enumerate() {
            assert!(card.wants(index));
            let verdict = if score > 0.0 { Partial } else { WrongAnswer };
            let (score, evidence) = (Some(score), Some(Box::default()));
            card.record(index, TestResult { verdict, score, evidence, ..TestResult::default() });
        }
        let Scores { subtasks, tests, .. } = card.finish(None);
        let outcomes: Vec<_> = subtasks.iter().map(|it| (it.score.get(), it.verdict)).collect();
        assert_eq!(outcomes, [(7.5, Partial), (0.0, WrongAnswer)]);
        assert_eq!(
            Vec::from_iter(tests.iter().map(|it| it.evidence.is_some())),
            [false, true, false, true]
        );
    }

    #[test]
    fn a_test_that_never_ran_earns_nothing() {
        assert_eq!(play(&[0], 1).0[0], (0, Skipped));
    }
}
