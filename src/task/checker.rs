//! What an output scores: by a comparison with the answer, or by the task's checker.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::compare::TokenRules;
use super::crash::Quotable;
use super::protocol::{
    self, ANSWER, FEEDBACK, FEEDBACK_FILES, Fault, INPUT, OUTPUT, Scale, TESTLIB_POINTS,
};
use super::{Call, Checker, Comparison, Job, Jury, Scoring, Stdin, TaskProgram, TestSpec};
use crate::config::task::Protocol;
use crate::error::{Error, Result};
use crate::sandbox::{ExecutionStatus, MAX_JURY_STDERR, Outcome, Request, Role};

/// What an output is held against.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub text: AnswerText,
    /// What the checker or the interactor is given after its usual arguments.
    pub checker_args: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub enum AnswerText {
    /// The input has no answer, so no output is right.
    #[default]
    Unknown,
    Bytes(Vec<u8>),
    /// A file of the judge's own, in a place that no contestant can guess.
    File {
        path: PathBuf,
        hash: String,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Grade {
    /// From 0 to 1.
    pub score: f64,
    /// What a Kattis package's validator wrote into `score.txt`. It does not bear on `score`.
    pub validator_score: Option<f64>,
    /// One line on why.
    pub message: String,
    /// Whether a program gave the score, so that it could have been any.
    pub is_scored: bool,
    /// The answer and the output around their first difference, if they are too long to show.
    pub excerpt: Option<[String; 2]>,
}

impl Answer {
    /// The answer to an input that is `like` this test.
    pub fn new(bytes: Vec<u8>, like: &TestSpec) -> Self {
        Self { text: AnswerText::Bytes(bytes), checker_args: like.checker_args.clone() }
    }

    pub fn is_known(&self) -> bool {
        !matches!(self.text, AnswerText::Unknown)
    }

    pub fn bytes(&self) -> Result<Cow<'_, [u8]>> {
        match &self.text {
            AnswerText::Unknown => Ok(Cow::default()),
            AnswerText::Bytes(bytes) => Ok(bytes.into()),
            AnswerText::File { path, .. } => {
                std::fs::read(path).map(Cow::from).map_err(|cause| Error::storage(path, cause))
            }
        }
    }

    /// Tells it from any other answer.
    pub fn identity(&self) -> &[u8] {
        match &self.text {
            AnswerText::Unknown => &[],
            AnswerText::Bytes(bytes) => bytes.trim_ascii_end(),
            AnswerText::File { hash, .. } => hash.as_bytes(),
        }
    }
}

impl Jury {
    /// An error is a failure of the checker, never of the contestant.
    pub fn check(&self, input: &Path, answer: &Answer, output: &[u8]) -> Result<Grade> {
        let (path, protocol) = match &self.task.checker {
            None => return Ok(Grade { score: 1.0, ..Grade::default() }),
            Some(Checker::Tokens) => {
                let rules = TokenRules::parse(&answer.checker_args).map_err(Error::Unusable)?;
                return Ok(Comparison::Tokens(rules).grade(&answer.bytes()?, output));
            }
            Some(Checker::Compare(comparison)) => {
                return Ok(comparison.grade(&answer.bytes()?, output));
            }
            Some(Checker::Program(path, protocol)) => (path, *protocol),
        };
        self.run_checker(path, protocol, input, answer, output)
    }

    /// The verdict on a dialogue to which the interactor gave this `grade` and wrote this `output`.
    /// A checker has the last word, unless the interactor has already taken points away.
    pub fn check_dialogue(
        &self,
        grade: Grade,
        input: &Path,
        answer: &Answer,
        output: &[u8],
    ) -> Result<Grade> {
        if grade.score < 1.0 || self.task.checker.is_none() {
            return Ok(grade);
        }
        self.check(input, answer, output)
    }

    /// Runs the checker at `path` as one of this `protocol`.
    pub fn run_checker(
        &self,
        path: &Path,
        protocol: Protocol,
        input: &Path,
        answer: &Answer,
        output: &[u8],
    ) -> Result<Grade> {
        let arguments = match protocol {
            Protocol::Cms => [INPUT, ANSWER, OUTPUT],
            Protocol::Testlib => [INPUT, OUTPUT, ANSWER],
            Protocol::Kattis => [INPUT, ANSWER, FEEDBACK],
        };
        let arguments = [&arguments.map(String::from)[..], &answer.checker_args].concat();
        let mut request =
            self.request(&Call::new(Job::Checker, path, arguments), Stdin::Nothing)?;
        let _answer = self.give_files(&mut request, protocol, input, answer)?;
        let file = self.temporary(output)?;
        match protocol {
            Protocol::Kattis => request.input = Some(file.as_os_str().into()),
            _ => request.links.push((OUTPUT.into(), file.as_os_str().into())),
        }
        let mut outcome = self.runners()?.run(Role::Jury, &request, || true)?;
        // A long quote of the output may have pushed the score into the part that is not kept.
        if protocol == Protocol::Testlib
            && outcome.status == ExecutionStatus::Exited(TESTLIB_POINTS)
            && outcome.stderr.len() >= MAX_JURY_STDERR
        {
            let again = Request { swaps_streams: true, ..request };
            let stderr = self.runners()?.run(Role::Jury, &again, || true)?.stdout;
            outcome.stderr.splice(..0, protocol::score_lines(&stderr).into_bytes());
        }
        self.grade(&*self.program(Job::Checker, path)?, protocol, &outcome, &Quotable::new(output))
    }

    /// Lets a checker or an interactor read the test. The file that is returned must outlive the run.
    pub(super) fn give_files(
        &self,
        request: &mut Request,
        protocol: Protocol,
        input: &Path,
        answer: &Answer,
    ) -> Result<Option<TempPath>> {
        let (path, temporary) = match &answer.text {
            AnswerText::File { path, .. } => (path.clone(), None),
            _ => self.temporary(&answer.bytes()?).map(|file| (file.to_path_buf(), Some(file)))?,
        };
        request.links.extend([(INPUT.into(), input.into()), (ANSWER.into(), path.into())]);
        if protocol == Protocol::Kattis {
            request.collect = FEEDBACK_FILES.map(String::from).into();
        }
        Ok(temporary)
    }

    /// The verdict in a run of the checker or the interactor, which was given this `output`.
    pub(super) fn grade(
        &self,
        program: &TaskProgram,
        protocol: Protocol,
        outcome: &Outcome,
        output: &Quotable,
    ) -> Result<Grade> {
        let scale = match self.task.scoring {
            Scoring::Groups { scale, .. } => scale,
            Scoring::PerSubtask { .. } => Scale::Share,
        };
        let read = protocol::read(protocol, scale, outcome, &program.stderr(outcome), output);
        let accepted = read.as_ref().is_ok_and(|grade| grade.score == 1.0);
        if program.was_ended_by_guard(outcome)
            || protocol == Protocol::Testlib && program.rejects_by_crash(outcome, output)
            || !matches!(read, Err(Fault::Failed))
                && program.has_crashed_thread(outcome, output, accepted)
        {
            return Err(program.error("crashed", outcome));
        }
        read.map_err(|fault| match fault {
            Fault::Failed => program.failure(outcome),
            Fault::Said(cause) => program.error(&cause, outcome),
        })
    }
}
