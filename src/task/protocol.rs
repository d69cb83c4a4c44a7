//! How checkers and interactors give their verdicts, in the conventions of CMS, testlib and Kattis.

use std::collections::BTreeSet;

use super::Grade;
use super::crash::Quotable;
use crate::config::task::Protocol;
use crate::sandbox::{ExecutionStatus, Outcome};
use crate::text::clip;

pub const KATTIS_ACCEPTED: i32 = 42;
const KATTIS_REJECTED: i32 = 43;
pub const TESTLIB_POINTS: i32 = 7;

/// What the files are called in the working folder of a checker or an interactor.
pub const INPUT: &str = "input.txt";
pub const ANSWER: &str = "correct_output.txt";
pub const OUTPUT: &str = "output.txt";
/// The working folder is Kattis's feedback folder too.
pub const FEEDBACK: &str = "./";
/// What Kattis's programs leave there, in the order in which [`read`] expects them collected.
pub const FEEDBACK_FILES: [&str; 3] = ["score.txt", "teammessage.txt", "judgemessage.txt"];

pub const MAX_MESSAGE_LENGTH: usize = 300;
/// A score this near to 1, or this far below 0, is that end of the range. Adding up fractions is not
/// exact, and a hundred `float`s err by almost so much.
const NOISE: f64 = 9e-7;
/// Small scores are exact to more places, so only one below this is 0.
const NOISE_ABOVE_ZERO: f64 = 1e-9;
/// How many different scores are read from a checker's stderr.
const MAX_SCORES: usize = 100;
const PARTLY_CORRECT: &str = "partially correct (";

/// Why a program's run is no verdict.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    /// It crashed or hit a limit.
    Failed,
    /// It broke its protocol in this way.
    Said(String),
}

/// What the number in Kattis's `score.txt` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// The test's score, from 0 to 1.
    Share,
    /// Any number, which the package's groups turn into points.
    Own,
    /// The same, and an accepted output must be given one.
    OwnAndRequired,
}

/// The verdict that a checker or an interactor gave on this `output`. `stderr` is that of the
/// `outcome` as it is shown, with the real names of the program's files.
pub fn read(
    protocol: Protocol,
    scale: Scale,
    outcome: &Outcome,
    stderr: &str,
    output: &Quotable,
) -> Result<Grade, Fault> {
    let ExecutionStatus::Exited(status) = outcome.status else { return Err(Fault::Failed) };
    let unknown = |known: &str| {
        let hint = match status {
            KATTIS_ACCEPTED | KATTIS_REJECTED => ". Is it written for the kattis protocol?",
            0 | 1 | 2 | 7 => ". Is it written for another protocol?",
            _ => "",
        };
        let name = protocol.name();
        Fault::Said(format!("exited with status {status}; in the {name} protocol, {known}{hint}"))
    };
    let mut validator_score = None;
    let (score, message) = match protocol {
        Protocol::Cms if status != 0 => return Err(unknown("it exits with 0 and prints a score")),
        Protocol::Cms => {
            let stdout = String::from_utf8_lossy(&outcome.stdout);
            let message = match first_line(stderr) {
                "translate:success" => "the output is correct",
                "translate:partial" => "the output is partly correct",
                "translate:wrong" => "the output is not correct",
                own => own,
            };
            (score(stdout.lines().next().unwrap_or_default())?, message.to_owned())
        }
        Protocol::Testlib => {
            // testlib says its verdict last, after any debugging output.
            let first = first_line(stderr);
            let is_own =
                |line: &&str| is_testlib_verdict(line) && (*line == first || !output.has(line));
            let line = stderr.lines().rfind(is_own).unwrap_or(first);
            let score = match status {
                _ if line.starts_with(PARTLY_CORRECT) && !output.has(PARTLY_CORRECT) => {
                    let cause =
                        "used _pc, whose scale is not known; give a score from 0 to 1 with quitp";
                    return Err(Fault::Said(cause.into()));
                }
                0 => 1.0,
                // A wrong answer, a wrong format, more output after the answer, and too little.
                1 | 2 | 4 | 8 => 0.0,
                3 => return Err(Fault::Said("reported a failure of the task's own".into())),
                TESTLIB_POINTS => testlib_points(stderr, output)?,
                _ => return Err(unknown("0 accepts, 1 and 2 reject, and 7 gives points")),
            };
            (score, line.to_owned())
        }
        Protocol::Kattis => {
            let file = |index: usize| {
                Some(String::from_utf8_lossy(outcome.collected.get(index)?.as_ref()?))
            };
            let score = match status {
                KATTIS_ACCEPTED if scale == Scale::OwnAndRequired && file(0).is_none() => {
                    return Err(Fault::Said("accepted, but wrote no score.txt".into()));
                }
                KATTIS_ACCEPTED if scale != Scale::Share => {
                    validator_score = file(0).map(|text| any_number(&text)).transpose()?;
                    1.0
                }
                KATTIS_ACCEPTED => file(0).map_or(Ok(1.0), |text| score(&text))?,
                KATTIS_REJECTED => 0.0,
                _ => return Err(unknown("42 accepts and 43 rejects")),
            };
            let texts = [file(2), file(1), Some(stderr.into())].into_iter().flatten();
            let mut lines = texts.map(|text| first_line(&text).to_owned());
            (score, lines.find(|line| !line.is_empty()).unwrap_or_default())
        }
    };
    let message = clip(&message, MAX_MESSAGE_LENGTH);
    Ok(Grade { score, validator_score, message, is_scored: true, excerpt: None })
}

/// A line that the contestant has printed may be a quote, so it counts only if no other gives a
/// score. If they are all like that, the lowest counts, and so no contestant gains by printing one.
fn testlib_points(stderr: &str, output: &Quotable) -> Result<f64, Fault> {
    let lines: Vec<_> = stderr.trim().lines().collect();
    let is_quoted = |number: &&str| lines.len() > 1 && output.has(&format!("points {number}"));
    let (quoted, own): (Vec<_>, Vec<_>) = named_scores(stderr).into_iter().partition(is_quoted);
    let lowest = quoted.iter().filter_map(|number| score(number).ok()).min_by(f64::total_cmp);
    match (&own[..], lowest, &lines[..]) {
        ([only], ..) => score(only),
        ([], Some(lowest), _) => Ok(lowest),
        ([], None, [only]) => score(first_word(only)),
        _ => Err(Fault::Said(format!(
            "exited with status 7, and {} lines of its stderr are like `points 0.5`; one must be",
            own.len()
        ))),
    }
}

fn first_word(text: &str) -> &str {
    text.split_whitespace().next().unwrap_or_default()
}

/// The different words after `points` at the start of a line. Of too many, the lowest are kept.
fn named_scores(stderr: &str) -> Vec<&str> {
    let named = stderr.trim().lines().filter_map(|line| line.strip_prefix("points "));
    let mut named = Vec::from_iter(named.map(first_word).collect::<BTreeSet<_>>());
    named.sort_by_cached_key(|number| score(number).map_or(u64::MAX, f64::to_bits));
    named.truncate(MAX_SCORES);
    named
}

/// The lines of a testlib checker's `stderr` that give a score, without their messages.
pub fn score_lines(stderr: &[u8]) -> String {
    let stderr = String::from_utf8_lossy(stderr);
    named_scores(&stderr).iter().map(|number| format!("points {number}\n")).collect()
}

fn is_testlib_verdict(line: &str) -> bool {
    let starts = ["ok ", "wrong answer ", "wrong output format ", "points ", PARTLY_CORRECT];
    starts.iter().any(|start| line.starts_with(start))
}

pub fn first_line(text: &str) -> &str {
    text.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default()
}

fn any_number(text: &str) -> Result<f64, Fault> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| Fault::Said(format!("gave {:?} where a score belongs", clip(text, 40))))
}

fn score(text: &str) -> Result<f64, Fault> {
    let shown = clip(text.trim(), 40);
    match text.trim().parse::<f64>() {
        Ok(score) if (-NOISE..=NOISE_ABOVE_ZERO).contains(&score) => Ok(0.0),
        Ok(score) if (1.0 - NOISE..=1.0 + NOISE).contains(&score) => Ok(1.0),
        Ok(score @ 0.0..=1.0) => Ok(score),
        Ok(_) => Err(Fault::Said(format!("gave the score {shown}, which is not from 0 to 1"))),
        Err(_) => Err(Fault::Said(format!("gave {shown:?} where a score from 0 to 1 belongs"))),
    }
}

#[cfg(test)]
mod tests {
    use super::Protocol::*;
    use super::*;

    fn verdict(
        protocol: Protocol,
        status: i32,
        text: &str,
        stderr: &str,
    ) -> Result<(f64, String), Fault> {
        let outcome = Outcome {
            stdout: text.into(),
            collected: vec![(!text.is_empty()).then(|| text.into()), None, None],
            ..Outcome::with_status(ExecutionStatus::Exited(status))
        };
        read(protocol, Scale::Share, &outcome, stderr, &Quotable::default())
            .map(|grade| (grade.score, grade.message))
    }

    #[test]
    fn each_protocol_gives_its_score_and_message() {
        for (protocol, status, text, stderr, score, message) in [
            (Cms, 0, "1\n", "translate:success\n", 1.0, "the output is correct"),
            (Cms, 0, " 0.25 \r\nmore", "a quarter\nADMIN_MESSAGE: x", 0.25, "a quarter"),
            (Cms, 0, "-0.0", "", 0.0, ""),
            (Cms, 0, "1.0000000000000002", "", 1.0, ""),
            (Cms, 0, "0.9999999999999999", "", 1.0, ""),
            (Cms, 0, "0.9999993443", "", 1.0, ""),
            (Cms, 0, "0.999999", "", 0.999999, ""),
            (Cms, 0, "-1.1e-16", "", 0.0, ""),
            (Kattis, 42, "5.5e-17", "", 0.0, ""),
            (Testlib, 7, "", "points 1.0000001", 1.0, "points 1.0000001"),
            (Testlib, 0, "", "ok 3 numbers\n", 1.0, "ok 3 numbers"),
            (Testlib, 1, "", "debug\nwrong answer 1st differs\n", 0.0, "wrong answer 1st differs"),
            (Testlib, 2, "", "no number", 0.0, "no number"),
            (Testlib, 7, "", "points 0.5 half\n", 0.5, "points 0.5 half"),
            (Testlib, 7, "", "0.125\n", 0.125, "0.125"),
            (Kattis, 42, "", "", 1.0, ""),
            (Kattis, 42, "0.75\n", "", 0.75, ""),
            (Kattis, 43, "0.75\n", "no", 0.0, "no"),
        ] {
            assert_eq!(verdict(protocol, status, text, stderr), Ok((score, message.into())));
        }
    }

    #[test]
    fn what_a_checker_quotes_of_the_output_changes_no_verdict() {
        for (status, own, printed, score) in [
            (7, "points 0.5 found:", "points 1", 0.5),
            (7, "points 0.5 found:", "points 0.5\npoints 1\npoints x", 0.5),
            (1, "wrong answer found:", "partially correct (50)", 0.0),
            (1, "found:", "ok all right", 0.0),
        ] {
            let outcome = Outcome::with_status(ExecutionStatus::Exited(status));
            let stderr = format!("{own}\n{printed}\n");
            let spaced = printed.to_uppercase().replace(' ', " \t ");
            let grade =
                read(Testlib, Scale::Share, &outcome, &stderr, &Quotable::new(spaced.as_bytes()));
            assert_eq!(grade.map(|it| (it.score, it.message)), Ok((score, own.into())));
        }
    }

    #[test]
    fn a_broken_protocol_is_no_verdict() {
        for (protocol, status, text, stderr, cause) in [
            (Cms, 1, "1", "", "exited with status 1"),
            (Cms, 0, "", "", "where a score"),
            (Cms, 0, "1.01", "", "not from 0 to 1"),
            (Cms, 0, "nan", "", "not from 0 to 1"),
            (Testlib, 3, "", "FAIL answer", "failure of the task's own"),
            (Testlib, 7, "", "points 50", "not from 0 to 1"),
            (Testlib, 0, "", "partially correct (0) x", "used _pc"),
            (Testlib, 7, "", "points 0.1 got x\npoints 1", "2 lines of its stderr"),
            (Testlib, 7, "", "1 looked at\n2 looked at", "0 lines of its stderr"),
            (Testlib, 42, "", "", "0 accepts"),
            (Kattis, 0, "", "", "42 accepts"),
            (Kattis, 42, "-1", "", "not from 0 to 1"),
        ] {
            let fault = verdict(protocol, status, text, stderr).unwrap_err();
            assert!(matches!(&fault, Fault::Said(said) if said.contains(cause)), "{fault:?}");
        }
    }
}
