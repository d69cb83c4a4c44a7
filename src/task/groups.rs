//! How a Kattis package scores: a tree of test groups, in which a grader turns the verdicts and
//! scores of a group's members into those of the group.
//!
//! Some of the groups are our subtasks. A test that several groups share is run only once.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Call, Job, Jury, Reuse, Stdin};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::results::{TestResult, Verdict};
use crate::text::clip;

/// Kattis's codes for our verdicts, from the worst to the best.
const CODES: [(Verdict, &str); 7] = [
    (Verdict::JudgeError, "JE"),
    (Verdict::RuntimeError, "RTE"),
    (Verdict::MemoryLimit, "RTE"),
    (Verdict::TimeLimit, "TLE"),
    (Verdict::OutputLimit, "OLE"),
    (Verdict::WrongAnswer, "WA"),
    (Verdict::Accepted, "AC"),
];

#[derive(Clone, Debug, Serialize)]
pub struct Group {
    pub name: String,
    pub subtask: Option<u32>,
    /// In the order in which Kattis runs them.
    pub members: Vec<Member>,
    /// Whether the members after a rejected one are left out.
    pub stops_at_rejection: bool,
    /// Whether the validator's score for an accepted test replaces `accept_score`.
    pub takes_validator_scores: bool,
    pub accept_score: f64,
    pub reject_score: f64,
    /// The highest score that the package allows it.
    pub ceiling: f64,
    pub grader: Grader,
}

#[derive(Clone, Debug, Serialize)]
pub enum Member {
    Test(String),
    Group(Group),
}

#[derive(Clone, Debug, Serialize)]
pub enum Grader {
    Default(Rules),
    /// The path is left out of hashes, which are the same wherever the package lies.
    Program(#[serde(skip)] PathBuf, Vec<String>),
}

/// The flags of the default grader.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Rules {
    pub total: Total,
    pub error: ErrorChoice,
    pub accepts_if_any: bool,
    /// Whether only the last member counts, which is the secret data.
    pub ignores_sample: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Total {
    #[default]
    Sum,
    Mean,
    Lowest,
    Highest,
}

/// Which of its members' errors a group gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum ErrorChoice {
    #[default]
    Worst,
    First,
    None,
}

/// The result of a test or a group.
#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub verdict: Verdict,
    pub score: f64,
    /// The test that had the most say in it.
    pub test: &'a TestResult,
}

/// The marks of the groups that are subtasks, as far as they were reached.
pub type Marks<'a> = BTreeMap<u32, Mark<'a>>;

impl Total {
    fn of(self, scores: impl Iterator<Item = f64> + Clone) -> f64 {
        match self {
            Self::Sum => scores.sum(),
            Self::Mean => scores.clone().sum::<f64>() / scores.count() as f64,
            Self::Lowest => scores.fold(f64::INFINITY, f64::min),
            Self::Highest => scores.fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

impl Rules {
    /// Like Kattis's grader, this passes over flags that it does not know.
    pub fn parse(flags: &[String]) -> Self {
        let mut rules = Self::default();
        for flag in flags {
            match flag.as_str() {
                "sum" => rules.total = Total::Sum,
                "avg" => rules.total = Total::Mean,
                "min" => rules.total = Total::Lowest,
                "max" => rules.total = Total::Highest,
                "worst_error" | "no_errors" => rules.error = ErrorChoice::Worst,
                "first_error" => rules.error = ErrorChoice::First,
                "always_accept" => rules.error = ErrorChoice::None,
                "accept_if_any_accepted" => rules.accepts_if_any = true,
                "ignore_sample" => rules.ignores_sample = true,
                _ => {}
            }
        }
        rules
    }

    fn counted<T>(self, members: &[T]) -> &[T] {
        &members[if self.ignores_sample { members.len().saturating_sub(1) } else { 0 }..]
    }

    /// There is at least one mark.
    fn grade<'a>(self, marks: &[Mark<'a>]) -> Mark<'a> {
        let marks = self.counted(marks);
        let mut errors = marks.iter().filter(|mark| mark.verdict != Verdict::Accepted);
        let is_forgiven = self.error == ErrorChoice::None
            || self.accepts_if_any && errors.clone().count() < marks.len();
        let error = match self.error {
            ErrorChoice::Worst => errors.min_by_key(|mark| rank(mark.verdict)),
            _ => errors.next(),
        };
        let score = self.total.of(marks.iter().map(|mark| mark.score));
        let lowest = marks.iter().min_by(|a, b| a.score.total_cmp(&b.score));
        let decisive = error.or(marks.iter().find(|mark| mark.score == score)).or(lowest);
        let verdict = error.filter(|_| !is_forgiven).map_or(Verdict::Accepted, |it| it.verdict);
        Mark { verdict, score, test: decisive.unwrap_or(&marks[0]).test }
    }
}

fn rank(verdict: Verdict) -> usize {
    CODES.iter().position(|(known, _)| *known == verdict).unwrap_or(0)
}

impl Group {
    /// The highest score that it can get. It is infinite if the package sets no bound.
    pub fn best(&self) -> f64 {
        let Grader::Default(rules) = self.grader else { return self.ceiling };
        let best = |member: &Member| match member {
            Member::Test(_) if self.takes_validator_scores => f64::INFINITY,
            Member::Test(_) => self.accept_score,
            Member::Group(group) => group.best(),
        };
        let scores: Vec<_> = rules.counted(&self.members).iter().map(best).collect();
        rules.total.of(scores.into_iter()).min(self.ceiling)
    }

    /// Keeps the subtasks and the tests that are judged, and the groups that still have a member.
    pub fn narrow(&mut self, subtasks: &[u32], tests: &HashSet<&str>) {
        self.members.retain_mut(|member| match member {
            Member::Test(name) => tests.contains(name.as_str()),
            Member::Group(group) => {
                group.narrow(subtasks, tests);
                !group.members.is_empty() && group.subtask.is_none_or(|id| subtasks.contains(&id))
            }
        });
    }

    /// Whether some group would come to this test, given the tests that have `failed`.
    pub fn reaches(&self, test: &str, failed: &HashSet<&str>) -> bool {
        for member in &self.members {
            match member {
                Member::Test(name) if name == test => return true,
                Member::Group(group) if group.reaches(test, failed) => return true,
                _ if self.stops_at_rejection && member.is_surely_rejected(failed) => return false,
                _ => {}
            }
        }
        false
    }

    /// Whether some group has this test.
    pub fn lists(&self, test: &str) -> bool {
        self.reaches(test, &HashSet::new())
    }

    /// Whether each subtask with points earns all of them or none by its own tests alone, as it
    /// does in a task without groups. Only a task that `has_checker` can give a test another score.
    pub fn is_all_or_nothing(&self, has_checker: bool) -> bool {
        let Grader::Default(rules) = self.grader else { return false };
        if self.subtask.is_some() {
            return self.best() == 0.0 || self.earns_only(self.best(), has_checker);
        }
        let is_forgiving =
            rules.ignores_sample || rules.accepts_if_any || rules.error == ErrorChoice::None;
        let is_plain = |member: &Member| matches!(member, Member::Group(it) if it.is_all_or_nothing(has_checker));
        is_forgiving && !self.stops_at_rejection && self.members.iter().all(is_plain)
    }

    /// Whether it earns these `points` if all its tests pass, and else nothing.
    fn earns_only(&self, points: f64, has_checker: bool) -> bool {
        let earns_only = |member: &Member| match member {
            Member::Test(_) => {
                !(has_checker && self.takes_validator_scores)
                    && (self.accept_score, self.reject_score) == (points, 0.0)
            }
            Member::Group(group) => group.earns_only(points, has_checker),
        };
        matches!(self.grader, Grader::Default(it) if it.total == Total::Lowest && !it.ignores_sample)
            && self.members.iter().all(earns_only)
    }

    /// The grader, if any group has the package's own.
    pub fn program(&self) -> Option<&Path> {
        if let Grader::Program(path, _) = &self.grader {
            return Some(path);
        }
        self.members.iter().find_map(|member| match member {
            Member::Test(_) => None,
            Member::Group(group) => group.program(),
        })
    }

    /// `None` if it has no test. An error is a failure of the package's grader.
    pub fn grade<'a>(
        &self,
        results: &BTreeMap<&str, &'a TestResult>,
        jury: &Jury,
        subtasks: &mut Marks<'a>,
    ) -> Result<Option<Mark<'a>>> {
        let mut marks = Vec::new();
        for member in &self.members {
            let mark = match member {
                Member::Test(name) => results.get(name.as_str()).map(|test| self.mark_of(test)),
                Member::Group(group) => group.grade(results, jury, subtasks)?,
            };
            marks.extend(mark);
            if self.stops_at_rejection && mark.is_some_and(|it| it.verdict != Verdict::Accepted) {
                break;
            }
        }
        let mark = match (marks.iter().find(|it| it.verdict == Verdict::JudgeError), &self.grader) {
            _ if marks.is_empty() => return Ok(None),
            (Some(failure), _) => Mark { score: 0.0, ..*failure },
            (None, Grader::Default(rules)) => rules.grade(&marks),
            (None, Grader::Program(path, flags)) => jury.grade_group(path, flags, &marks)?,
        };
        subtasks.extend(self.subtask.map(|id| (id, mark)));
        Ok(Some(mark))
    }

    fn mark_of<'a>(&self, test: &'a TestResult) -> Mark<'a> {
        let own = test.validator_score.filter(|_| self.takes_validator_scores);
        let score = match test.verdict {
            Verdict::Accepted => own.unwrap_or(self.accept_score),
            _ => self.reject_score,
        };
        Mark { verdict: test.verdict, score, test }
    }
}

impl Member {
    fn is_surely_rejected(&self, failed: &HashSet<&str>) -> bool {
        match self {
            Self::Test(name) => failed.contains(name.as_str()),
            Self::Group(Group { grader: Grader::Default(rules), members, .. }) => {
                rules.error != ErrorChoice::None
                    && !rules.accepts_if_any
                    && rules.counted(members).iter().any(|it| it.is_surely_rejected(failed))
            }
            Self::Group(_) => false,
        }
    }
}

impl Jury {
    /// The package's grader reads a line like `AC 12.5` for each member, and prints one such line.
    fn grade_group<'a>(
        &self,
        path: &Path,
        flags: &[String],
        marks: &[Mark<'a>],
    ) -> Result<Mark<'a>> {
        let grader = self.program(Job::Grader, path)?;
        let code = |mark: &Mark| CODES[rank(mark.verdict)].1;
        let lines: String = marks.iter().map(|it| format!("{} {}\n", code(it), it.score)).collect();
        let (call, lines) = (Call::new(Job::Grader, path, flags.into()), Input::text(lines.into()));
        let printed = self.printed_by(&call, Stdin::Input(&lines), Reuse::Cached)?;
        let printed = String::from_utf8_lossy(&printed);
        let Some((verdict, score)) = verdict_and_score(&printed) else {
            let said = clip(printed.trim(), 40);
            let cause = format!("{} printed {said:?}, not a verdict and a score", grader.title);
            return Err(Error::TaskProgram(cause));
        };
        // A member may know better, as a program that ran out of memory is told to it as RTE.
        let same = marks.iter().find(|mark| code(mark) == CODES[rank(verdict)].1);
        let test = Rules::default().grade(marks).test;
        Ok(Mark { verdict: same.map_or(verdict, |mark| mark.verdict), score, test })
    }
}

/// Reads a grader's line. Its own JE is no verdict.
pub fn verdict_and_score(line: &str) -> Option<(Verdict, f64)> {
    let (code, score) = line.trim().split_once(char::is_whitespace)?;
    let known = CODES[1..].iter().find(|(verdict, known)| [*known, verdict.code()].contains(&code));
    Some((known?.0, score.trim().parse().ok().filter(|score: &f64| score.is_finite())?))
}
