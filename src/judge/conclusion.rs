//! From a full scorecard to a submission's result.

use super::Judge;
use super::groups::rescore;
use super::scorecard::{Scorecard, Scores};
use crate::language::Runnable;
use crate::results::{BuildRecord, Points, Submission, TestResult, Verdict};
use crate::task::{Jury, Round, Scoring};

impl Judge<'_> {
    pub(super) fn scorecard(&self) -> Scorecard<'_> {
        let tests = self.suite.tests.iter().map(|test| (test.name.as_str(), &test.subtasks[..]));
        let first_round = self.suite.count(Round::First);
        let mut card = Scorecard::new(&self.suite.subtasks, tests, first_round, self.max_fail);
        card.groups = self.suite.groups.as_ref();
        card
    }

    /// What is known of a submission of which only these `results` have come in. A subtask without
    /// a failure among them is SKIPPED unless all its tests have passed.
    pub fn so_far(&self, results: Vec<TestResult>) -> Submission {
        let mut card = self.scorecard();
        for result in results {
            let index = self.suite.tests.iter().position(|test| test.name == result.name);
            index.into_iter().for_each(|index| card.record(index, result.clone()));
        }
        let Scores { subtasks, tests, second_round } = card.finish(None);
        let mut known = Submission { subtasks, tests, second_round, ..Submission::default() };
        for index in 0..known.subtasks.len() {
            let failure = known.deciding_test(known.subtasks[index].id).map(|test| test.verdict);
            let verdict = &mut known.subtasks[index].verdict;
            *verdict = failure.unwrap_or(*verdict);
        }
        known
    }

    /// A program that has passed no test at all may never have had its chance.
    pub(super) fn conclude(&self, runnable: &Runnable, card: Scorecard) -> Box<Submission> {
        let judged = submission(self.jury, runnable.record.clone(), card, None);
        let has = |verdict| judged.tests.iter().any(|test| test.verdict == verdict);
        let passed_later = judged.second_round.is_some_and(|unlisted| unlisted.passed > 0);
        if has(Verdict::Accepted)
            || has(Verdict::Partial)
            || passed_later
            || has(Verdict::JudgeError)
        {
            return judged;
        }
        let unrun = |record, why| submission(self.jury, record, self.scorecard(), Some(why));
        if let Some((record, message)) = runnable.rejection.clone() {
            // A mistake in Python 3 can be valid Python 2, which does not make it a Python 2 program.
            let other = &runnable.record.language;
            let note = format!(
                "note: it does compile as {other}, but passes no test so; --language {other} shows why"
            );
            return unrun(record, (Verdict::CompileError, format!("{message}\n{note}")));
        }
        let _shared = self.machine.shared();
        let check = || self.builder.check_runtime(&runnable.record.language);
        match has(Verdict::RuntimeError).then(check) {
            Some(Err(cause)) => unrun(judged.build, (Verdict::JudgeError, cause.to_string())),
            _ => judged,
        }
    }
}

/// It has no name yet.
pub(super) fn submission(
    jury: &Jury,
    build: BuildRecord,
    card: Scorecard,
    unrun: Option<(Verdict, String)>,
) -> Box<Submission> {
    let (instead, mut detail) = unrun.unzip();
    let groups = if instead.is_none() { card.groups } else { None };
    let Scores { mut subtasks, tests, second_round } = card.finish(instead);
    if let Some(Err(cause)) = groups.map(|root| rescore(&mut subtasks, &tests, root, jury)) {
        detail = Some(cause.to_string());
        for subtask in &mut subtasks {
            (subtask.verdict, subtask.score) = (Verdict::JudgeError, Points::ZERO);
        }
    }
    if let Scoring::PerSubtask { rounds: true } = jury.task.scoring {
        let partial = subtasks.iter_mut().filter(|subtask| subtask.verdict == Verdict::Partial);
        partial.for_each(|subtask| subtask.score = subtask.score.snapped().min(subtask.max_score));
    }
    let failure = || {
        tests
            .iter()
            .find(|test| test.verdict == Verdict::JudgeError)
            .map(|test| test.detail.clone())
    };
    Box::new(Submission {
        score: subtasks.iter().map(|subtask| subtask.score).sum(),
        max_score: subtasks.iter().map(|subtask| subtask.max_score).sum(),
        detail: detail.or_else(failure).unwrap_or_default(),
        build,
        subtasks,
        tests,
        second_round,
        ..Submission::default()
    })
}
