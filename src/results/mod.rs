//! The JSON result: what `judge` produces and every report is rendered from.
//!
//! This is a stored format. Add fields, each with `#[serde(default)]`; rename and remove none.

mod baseline;
mod ending;
mod journal;
mod load;
mod merge;
mod recorder;
mod stored;
mod students;
mod verdict;

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::sandbox::Containment;
pub use crate::text::points::Points;
use crate::text::units::Time;
pub use baseline::{Change, Changed, Comparison, compare};
pub use ending::Ending;
pub use journal::{is_journal, journal_lines};
pub use load::load;
pub use merge::{Merged, differences, merge};
pub use recorder::Recorder;
pub use students::{Count, PassedOver, Student, tell_apart, unite};
pub use verdict::Verdict;

pub const FORMAT: u32 = 1;
/// An accepted test that needed more than this share of the time limit was a close call.
pub const CLOSE_SHARE: f64 = 0.8;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Results {
    pub format: u32,
    /// The version of robojudge that judged.
    #[serde(default)]
    pub version: String,
    /// The name of the task.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub task: String,
    /// The file that describes the task, unless it is the built-in one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub task_file: Option<String>,
    /// If that is another system's package, its format: `tps`, `kattis`, `cms` and so on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub task_format: Option<String>,
    /// The files that a program may use instead of standard input and output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input_file: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub output_file: Option<String>,
    /// Whether a program must use them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub files_required: bool,
    pub seed: u64,
    pub limits: LimitsRecord,
    /// Where the time limit came from, if it was given like `3x`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relative_limit: Option<RelativeLimit>,
    #[serde(default)]
    pub suite: SuiteRecord,
    #[serde(default)]
    pub containment: Containment,
    /// Whether every test was run, even after its subtasks had failed.
    #[serde(default)]
    pub all: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardRecord>,
    /// Submissions that were to be judged and are not yet: the run was cut short.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pending: Vec<String>,
    /// The folder or file of each student who has no submission.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub absent: Vec<String>,
    /// How the students' grades are made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub students: Vec<Student>,
    /// Groups of different students' submissions that are the same but for comments and layout.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub same_code: Vec<Vec<String>>,
    pub submissions: Vec<Submission>,
    /// The tiny tests that some submission has [`Evidence`] on, by name.
    #[serde(default, rename = "exhibits", skip_serializing_if = "BTreeMap::is_empty")]
    pub previews: BTreeMap<String, Preview>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct LimitsRecord {
    pub time_ms: u64,
    pub memory_kib: u64,
    #[serde(default)]
    pub output_kib: u64,
}

/// The time limit is `factor` times the `time_ms` that `solution` needed on `test`, its slowest.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct RelativeLimit {
    pub factor: f64,
    pub solution: String,
    pub test: String,
    pub time_ms: f64,
}

impl RelativeLimit {
    /// A shorter limit would judge how fast a process starts.
    pub const LEAST: Time = Time::from_millis(100);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct SuiteRecord {
    /// Covers the judged subtasks' points and each test's name, content, answer and subtasks.
    pub hash: String,
    /// How many tests the first round has, and how many the second.
    pub tests: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub second_round: usize,
    /// `--tests DIR`, as given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    /// The folder of the user's own recipes, if the tests came from there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recipes: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub left_out: LeftOut,
}

/// What a run has not judged of the task.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct LeftOut {
    /// Whether only some tests were run, so that the points are no score.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub tests: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub subtasks: Vec<u32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub second_round: bool,
}

/// The share of the submissions that one of several machines judged.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct ShardRecord {
    /// From 1 to `count`.
    pub index: u32,
    pub count: u32,
    /// The submissions of all shards, in the order that one run would give them.
    pub roster: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Submission {
    /// The path as given, which may lead through archives.
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
    pub score: Points,
    pub max_score: Points,
    /// The compiler's message for CE, the cause for JE, else empty.
    #[serde(default)]
    pub detail: String,
    #[serde(flatten)]
    pub build: BuildRecord,
    /// A hash of the source without its comments and layout.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub code_hash: String,
    pub subtasks: Vec<SubtaskResult>,
    /// In suite order: every test of the first round, and the failures and close calls of the
    /// second. After CE, or JE before the first run, all are SKIPPED.
    pub tests: Vec<TestResult>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second_round: Option<Unlisted>,
}

/// The tests of the second round that are not listed one by one. Each passed or was skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Unlisted {
    pub tests: u32,
    pub passed: u32,
    /// The worst of those that passed.
    pub time_ms: f64,
    pub memory_kib: u64,
    /// The CPU time of them all.
    pub total_ms: f64,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// How a submission was turned into a program.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct BuildRecord {
    /// The hash of the submitted file.
    pub hash: String,
    /// A key of `[languages]`, or `executable`.
    pub language: String,
    /// `stdin` or `function`.
    pub interface: String,
    /// Whether the source has a main program, which the function interface does not run.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub main_set_aside: bool,
    /// The commands that compiled it, or the interpreter's.
    pub compiler: String,
    /// Present if it compiled only under another standard or as another language.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fallback: Option<Fallback>,
    /// A hash of all that decides how it runs: file, language, interface and toolchain.
    pub fingerprint: String,
    /// The language's factor on the time limit, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_multiplier: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Fallback {
    /// What was tried first, like `-std=gnu++20` or `python3`.
    pub from: String,
    /// What took it, like `-std=gnu++14` or `python2`.
    pub to: String,
    /// The first error of the first attempt.
    pub cause: String,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct SubtaskResult {
    pub id: u32,
    pub score: Points,
    pub max_score: Points,
    pub verdict: Verdict,
    /// Why it has this score, if no failing test of its own says so.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second_round: Option<Unlisted>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct TestResult {
    pub name: String,
    pub subtasks: Vec<u32>,
    pub verdict: Verdict,
    /// From 0 to 1, if a checker or an interactor gave one.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        serialize_with = "crate::text::points::whole_as_integer"
    )]
    pub score: Option<f64>,
    /// What a Kattis package's validator wrote into `score.txt`, on a scale of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub validator_score: Option<f64>,
    pub time_ms: f64,
    pub wall_ms: f64,
    pub memory_kib: u64,
    /// One line on why, like `expected 3, got 4` or `killed by SIGSEGV`.
    pub detail: String,
    /// How a run with RE or TLE ended. Read it through [`Self::ending`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ending: Option<Ending>,
    /// For a failure, one line on the last file that the program tried to open and could not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failed_open: Option<String>,
    /// Whether it was run more than once: a first run was just too slow, starved or suspended.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub repeated: bool,
    /// Whether it ran to its end near the time limit, on either side. It needed `time_ms`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub close: bool,
    /// For a close call or a TLE: how many times slower than at rest the machine was, if clearly so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slowdown: Option<f64>,
    /// The CPU time as measured, if `time_ms` leaves out what other programs cost it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measured_ms: Option<f64>,
    /// Present on the test that gave each failed subtask its score.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Box<Evidence>>,
}

/// What a student needs in order to understand a failure. Program output is raw: whoever shows
/// it must escape it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Evidence {
    pub expected: String,
    /// The start of the program's output. Long outputs are cut to where they first differ.
    pub got: String,
    /// The end of its standard error.
    pub stderr: String,
    /// In an interactive task, the start and the end of the dialogue.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub transcript: String,
    /// For a wrong answer to a small test, why that very answer cannot be right.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub why: String,
    /// The shell command that runs just this test.
    pub repeat: String,
    /// The shell command that shrinks it; empty unless the verdict is WA or RE and the task can shrink.
    pub shrink: String,
    /// The faults that a run with sanitizers has found, each with its line of the source.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub diagnosis: String,
    /// For a test that is too large to show: how large it is, and the shell command that saves it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub sizes: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub save: String,
    /// Whether the test is the same with every seed, and so says nothing about it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unseeded: bool,
}

/// A test that is small enough to show.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Preview {
    pub input: String,
    /// Why the answer is what it is, in a sentence or two.
    pub reason: String,
    pub figure: Figure,
}

/// A scatter plot of a test, in terms that need no knowledge of the task.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    /// What a point is, like `toy`.
    pub point_label: String,
    pub points: Vec<[u32; 2]>,
    /// What the region is, like `deciding corner`.
    pub region_label: String,
    /// The region holds the points with both coordinates at or above these.
    pub region: [u32; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Axis {
    /// Like `weight`.
    pub label: String,
    /// What a line across this axis is, like `weak robot's limit`.
    pub line_label: String,
    pub lines: Vec<u32>,
}

impl Results {
    /// Whether both were judged on the same tests. Without hashes, only the seed can tell.
    pub fn same_suite(&self, other: &Self) -> bool {
        self.suite.hash == other.suite.hash
            && (!self.suite.hash.is_empty() || self.seed == other.seed)
    }

    /// Records what can be promised of this run and of another that joins it.
    fn weaken_containment(&mut self, other: Containment) {
        let own = &mut self.containment;
        own.sandbox &= other.sandbox;
        own.landlock_abi = own.landlock_abi.min(other.landlock_abi);
        own.seccomp &= other.seccomp;
        own.ptrace &= other.ptrace;
    }

    /// Drops the previews that no submission has evidence on.
    pub fn drop_unused_previews(&mut self) {
        let tests = self.submissions.iter().flat_map(|submission| &submission.tests);
        let used: HashSet<_> =
            tests.filter(|test| test.evidence.is_some()).map(|test| &test.name).collect();
        self.previews.retain(|name, _| used.contains(name));
    }
}

impl Unlisted {
    /// `None` for no tests.
    pub fn of<'a>(tests: impl IntoIterator<Item = &'a TestResult>) -> Option<Self> {
        let mut sum = Self::default();
        for test in tests {
            sum.tests += 1;
            sum.passed += u32::from(test.verdict == Verdict::Accepted);
            sum.time_ms = sum.time_ms.max(test.time_ms);
            sum.memory_kib = sum.memory_kib.max(test.memory_kib);
            sum.total_ms += test.time_ms;
        }
        (sum.tests > 0).then_some(Self { total_ms: sum.total_ms.round(), ..sum })
    }
}

impl TestResult {
    /// The share of its subtasks' points that it allows, from 0 to 1.
    pub fn share(&self) -> f64 {
        match self.verdict {
            Verdict::Accepted => 1.0,
            Verdict::Partial => self.score.unwrap_or(0.0),
            _ => 0.0,
        }
    }

    /// All that is known of why it failed, in one line.
    pub fn cause(&self) -> String {
        self.failed_open
            .iter()
            .fold(self.detail.clone(), |detail, file| format!("{detail}; {file}"))
    }
}

/// The place among the `tests` of the first of a subtask's failures with the lowest score.
pub fn deciding_index(tests: &[TestResult], subtask: u32) -> Option<usize> {
    let is_failure =
        |test: &TestResult| test.verdict.is_failure() && test.subtasks.contains(&subtask);
    let failures = (0..tests.len()).filter(|&index| is_failure(&tests[index]));
    failures.min_by(|&a, &b| tests[a].share().total_cmp(&tests[b].share()))
}

impl Submission {
    /// The time limit that held for its language, in milliseconds.
    pub fn time_limit_ms(&self, limits: &LimitsRecord) -> f64 {
        limits.time_ms as f64 * self.build.time_multiplier.unwrap_or(1.0)
    }

    /// The tests of one subtask, in suite order.
    pub fn tests_of(&self, subtask: u32) -> impl Iterator<Item = &TestResult> {
        self.tests.iter().filter(move |test| test.subtasks.contains(&subtask))
    }

    /// The test that gave a failed subtask its verdict.
    pub fn deciding_test(&self, subtask: u32) -> Option<&TestResult> {
        deciding_index(&self.tests, subtask).map(|index| &self.tests[index])
    }

    /// Whether the judge failed on it, so that its score is not to be trusted.
    pub fn has_judge_error(&self) -> bool {
        self.subtasks.iter().any(|subtask| subtask.verdict == Verdict::JudgeError)
            || self.tests.iter().any(|test| test.verdict == Verdict::JudgeError)
    }
}
