//! JUnit XML for CI: a `testsuite` for each submission, a `testcase` for each test.

use std::io::{self, Write};

use super::summary;
use super::wording;
use crate::results::{Results, Submission, TestResult, Verdict};
use crate::text::lines::{first_lines, last_lines};
use crate::text::names::identity;
use crate::text::{printable, printable_line};

pub fn render(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    // Cases are made twice, once for the totals, so that one submission's are held at a time.
    let mut totals = Totals::default();
    for submission in &results.submissions {
        totals.add(&cases(results, submission));
    }
    let pending = [Case::without_run("judge", Verdict::JudgeError, "not judged yet", "")];
    results.pending.iter().for_each(|_| totals.add(&pending));

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="robojudge" {}>"#, totals.attributes())?;
    for submission in &results.submissions {
        let properties = properties(results, submission);
        write_suite(out, &submission.name, &properties, &cases(results, submission))?;
    }
    for name in &results.pending {
        write_suite(out, name, &[], &pending)?;
    }
    writeln!(out, "</testsuites>")
}

/// Holds raw text.
struct Case {
    name: String,
    verdict: Verdict,
    time_ms: f64,
    message: String,
    body: String,
    /// What there is to say even if it passed, such as the time that a close call needed.
    note: Option<String>,
}

impl Case {
    fn without_run(name: &str, verdict: Verdict, message: &str, body: &str) -> Self {
        let body = if body.is_empty() { message } else { body };
        let (name, message, body) = (name.into(), message.into(), body.into());
        Self { name, verdict, time_ms: 0.0, message, body, note: None }
    }
}

#[derive(Default)]
struct Totals {
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
    time_ms: f64,
}

impl Totals {
    fn add(&mut self, cases: &[Case]) {
        for case in cases {
            self.tests += 1;
            self.time_ms += case.time_ms;
            match case.verdict {
                Verdict::Accepted => {}
                Verdict::Skipped => self.skipped += 1,
                Verdict::JudgeError => self.errors += 1,
                _ => self.failures += 1,
            }
        }
    }

    fn attributes(&self) -> String {
        let Self { tests, failures, errors, skipped, time_ms } = self;
        format!(
            r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}" time="{:.3}""#,
            time_ms / 1e3
        )
    }
}

fn cases(results: &Results, submission: &Submission) -> Vec<Case> {
    let mut cases = Vec::new();
    // After CE or an early JE every test is skipped, which CI would take for a success.
    let verdict = summary::verdict(submission);
    if verdict.is_failure() && !submission.tests.iter().any(|test| test.verdict == verdict) {
        let name = if verdict == Verdict::CompileError { "compile" } else { "judge" };
        let message = wording::brief_cause(submission);
        cases.push(Case::without_run(name, verdict, &message, &submission.detail));
    }
    cases.extend(submission.tests.iter().map(|test| Case {
        name: test.name.clone(),
        verdict: test.verdict,
        time_ms: test.time_ms,
        message: if test.detail.is_empty() { test.verdict.meaning() } else { &test.detail }.into(),
        body: explanation(results, submission, test),
        note: wording::close_call(test, submission, &results.limits),
    }));
    if let Some(unlisted) = submission.second_round {
        let verdict = if unlisted.passed > 0 { Verdict::Accepted } else { Verdict::Skipped };
        let case = Case::without_run("second round", verdict, "", "");
        let note = wording::second_round(submission);
        cases.push(Case { time_ms: unlisted.total_ms, note, ..case });
    }
    cases
}

fn explanation(results: &Results, submission: &Submission, test: &TestResult) -> String {
    if !test.verdict.is_failure() {
        return String::new();
    }
    let mut lines =
        vec![format!("{} in {}", test.verdict.meaning(), wording::subtasks(&test.subtasks))];
    // GitLab shows the body of a failure and never its message, so the cause is in both.
    lines.extend(first_lines(&test.cause(), 20));
    lines.extend(wording::close_call(test, submission, &results.limits));
    let mut add = |label: &str, text: Vec<String>| {
        if !text.is_empty() {
            lines.push(format!("{label}:"));
            lines.extend(text.iter().map(|line| format!("  {line}")));
        }
    };
    if let Some(evidence) = &test.evidence {
        add("expected", first_lines(&evidence.expected, 20));
        add("got", first_lines(&evidence.got, 20));
        add("dialogue", first_lines(&evidence.transcript, 30));
        add("stderr", last_lines(&evidence.stderr, 20));
        if let Some(preview) = results.previews.get(&test.name) {
            add("input", first_lines(&preview.input, 60));
        }
        add("why", first_lines(wording::why(results, test), 10));
        add("repeat", evidence.repeat.lines().map(String::from).collect());
        add("shrink", evidence.shrink.lines().map(String::from).collect());
    }
    lines.join("\n")
}

fn properties(results: &Results, submission: &Submission) -> Vec<(String, String)> {
    let fixed = [
        ("score", submission.score.get().to_string()),
        ("max_score", submission.max_score.to_string()),
        ("language", submission.build.language.clone()),
        ("seed", results.seed.to_string()),
        ("limits", wording::limits(results)),
    ];
    let subtasks = submission.subtasks.iter().map(|subtask| {
        let outcome = format!("{} {}/{}", subtask.verdict, subtask.score, subtask.max_score);
        (format!("subtask_{}", subtask.id), outcome)
    });
    let fallback = submission.build.fallback.as_ref().map(|other| ("fallback", other.to.clone()));
    let named = fixed.into_iter().chain(fallback).map(|(name, value)| (name.into(), value));
    named.chain(subtasks).collect()
}

fn write_suite(
    out: &mut dyn Write,
    name: &str,
    properties: &[(String, String)],
    cases: &[Case],
) -> io::Result<()> {
    let (suite, class) = (attribute(name), attribute(&class_name(name)));
    let mut totals = Totals::default();
    totals.add(cases);
    writeln!(out, r#"  <testsuite name="{suite}" {}>"#, totals.attributes())?;
    if !properties.is_empty() {
        writeln!(out, "    <properties>")?;
        for (name, value) in properties {
            writeln!(out, r#"      <property name="{name}" value="{}"/>"#, attribute(value))?;
        }
        writeln!(out, "    </properties>")?;
    }
    for case in cases {
        let (name, seconds) = (attribute(&case.name), case.time_ms / 1e3);
        write!(out, r#"    <testcase classname="{class}" name="{name}" time="{seconds:.3}""#)?;
        let tag = match case.verdict {
            Verdict::Accepted => {
                match &case.note {
                    Some(note) => {
                        writeln!(out, "><system-out>{}</system-out></testcase>", escape(note))?;
                    }
                    None => writeln!(out, "/>")?,
                }
                continue;
            }
            Verdict::Skipped => {
                writeln!(out, "><skipped/></testcase>")?;
                continue;
            }
            Verdict::JudgeError => "error",
            _ => "failure",
        };
        let (message, body) = (attribute(&case.message), escape(&printable(&case.body)));
        writeln!(out, ">")?;
        writeln!(
            out,
            r#"      <{tag} type="{}" message="{message}">{body}</{tag}>"#,
            case.verdict
        )?;
        writeln!(out, "    </testcase>")?;
    }
    writeln!(out, "  </testsuite>")
}

/// Jenkins reads this as Java's `package.Class` and splits it at the last dot. So folders become
/// the package and the file the class: `class/ada/robots.cpp` is `class.ada.robots_cpp`.
fn class_name(submission: &str) -> String {
    identity(submission).trim_start_matches('/').replace('.', "_").replace('/', ".")
}

fn attribute(raw: &str) -> String {
    escape(&printable_line(raw))
}

/// Takes printable text, in which every character that XML 1.0 forbids is spelled out.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
