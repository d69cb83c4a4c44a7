//! Telling a crash of a checker or an interactor from its verdict.
//!
//! Many runtimes exit with 1 or 2 after an exception, and in the testlib protocol those statuses
//! reject the output. Python 3 is therefore started through `crash_guard.py`, which gives a crash a
//! status of its own. For other runtimes, only their report on stderr shows the difference. A
//! checker may quote the contestant's output there, so a report counts only if it is one of the
//! checker's own language and the contestant has not printed it.

use std::cell::OnceCell;
use std::path::Path;

use super::TaskProgram;
use crate::sandbox::{ExecutionStatus, Outcome, Request};
use crate::text::names::extension;

pub const PYTHON_GUARD: &str = include_str!("crash_guard.py");
/// The status with which the guard ends a program that has crashed.
const GUARD_STATUS: i32 = 70;
pub const PYTHON_CRASH: &str = "Traceback (most recent call last):";
/// Haskell begins its report with the name of the executable, so it is started under this one.
pub const HASKELL_NAME: &str = "haskell-runtime";

/// The extension of a language's sources, and a text that its runtime prints when a program crashes.
const REPORTS: [(&str, &str); 16] = [
    ("py", PYTHON_CRASH),
    ("java", "Exception in thread \""),
    ("go", "goroutine 1 ["),
    ("go", " [running]:"),
    ("cs", "Unhandled Exception:"),
    ("ml", "Fatal error: exception "),
    ("scm", "Backtrace:"),
    ("js", "Node.js v"),
    ("hs", "haskell-runtime: "),
    ("pas", "Runtime error "),
    ("rb", "Error)\n"),
    ("pl", ".pl line "),
    ("wrapped Ruby", ".rb:"),
    ("sh", ": Syntax error: "),
    ("sh", ": syntax error near "),
    ("sh", ": syntax error: unexpected "),
];
/// In these languages, a crash ends in a signal or in a status that is no verdict.
const UNMISTAKABLE: [&str; 5] = ["c", "cpp", "rs", "asm", "php"];

/// A contestant's output, as something that the task's program may have quoted.
#[derive(Default)]
pub struct Quotable<'a> {
    output: &'a [u8],
    letters: OnceCell<Vec<u8>>,
}

impl<'a> Quotable<'a> {
    pub fn new(output: &'a [u8]) -> Self {
        Self { output, letters: OnceCell::new() }
    }

    /// Whether the output has this `text`. Only letters and digits are compared, because a checker
    /// may change the spacing and the case of what it quotes.
    pub fn has(&self, text: &str) -> bool {
        let letters = |bytes: &[u8]| -> Vec<u8> {
            bytes
                .iter()
                .filter(|it| it.is_ascii_alphanumeric())
                .map(u8::to_ascii_lowercase)
                .collect()
        };
        let output = self.letters.get_or_init(|| letters(self.output));
        memchr::memmem::find(output, &letters(text.as_bytes())).is_some()
    }
}

impl TaskProgram {
    fn extension(&self) -> &str {
        self.source.files().first().map_or("", |(name, _)| extension(name))
    }

    /// Whether it is started like `python3 SCRIPT`.
    fn is_guarded(&self) -> bool {
        let Some(runnable) = self.runnable() else { return false };
        let [interpreter, .., script] = &runnable.program.argv[..] else { return false };
        let name = Path::new(interpreter).file_name().unwrap_or_default().to_string_lossy();
        (name.starts_with("python3") || name.starts_with("pypy3"))
            && runnable.names_own_file(&script.to_string_lossy())
    }

    /// Changes the `request` that starts it, before its arguments are added, so that a crash shows.
    pub(super) fn guard(&self, request: &mut Request) {
        let argv = &mut request.program.argv;
        if self.is_guarded() {
            let script = argv.len() - 1;
            argv.splice(script..script, ["-c".into(), PYTHON_GUARD.into()]);
        } else if self.extension() == "hs" && argv[0].as_encoded_bytes().ends_with(b"/program") {
            let real = std::mem::replace(&mut argv[0], format!("./{HASKELL_NAME}").into());
            request.links.push((HASKELL_NAME.into(), real));
        }
    }

    /// The texts on stderr that show that its status of 1 or 2 comes from a crash. A ready-made
    /// program may wrap any runtime.
    pub fn crash_reports(&self) -> Vec<&'static str> {
        let own = self.extension();
        let is_known = REPORTS.iter().any(|(language, _)| *language == own);
        let may_occur = |language: &str| match is_known {
            true => language == own && !self.is_guarded(),
            // The reports of these three could as well be words of its own.
            false => !UNMISTAKABLE.contains(&own) && !["pas", "rb", "pl"].contains(&language),
        };
        let reports = REPORTS.iter().filter(|(language, _)| may_occur(language));
        reports.map(|&(_, report)| report).collect()
    }

    /// Whether the guard has ended it.
    pub(super) fn was_ended_by_guard(&self, outcome: &Outcome) -> bool {
        outcome.status == ExecutionStatus::Exited(GUARD_STATUS) && self.is_guarded()
    }

    /// Whether it has exited with a status that testlib would mean as a verdict, but by a crash.
    pub(super) fn rejects_by_crash(&self, outcome: &Outcome, output: &Quotable) -> bool {
        if !matches!(outcome.status, ExecutionStatus::Exited(1 | 2)) || self.is_guarded() {
            return false;
        }
        let stderr = String::from_utf8_lossy(&outcome.stderr);
        let last_line = stderr.trim_end().rsplit('\n').next().unwrap_or_default();
        let stdout = String::from_utf8_lossy(&outcome.stdout);
        let is_reported = |report: &&str| match self.extension() {
            // These two reports are too plain to be looked for in the output. They come with the
            // program's path, and Perl's is a mere warning unless it is the last line.
            "rb" => stderr
                .split_inclusive('\n')
                .any(|line| line.ends_with(report) && self.may_be_own_report(line)),
            "pl" => last_line.contains(report) && self.may_be_own_report(last_line),
            "pas" => (stderr.contains(report) || stdout.contains(report)) && !output.has(report),
            _ => stderr.contains(report) && !output.has(report),
        };
        self.crash_reports().iter().any(is_reported) && self.may_be_own_report(&stderr)
    }

    /// Whether one of its threads has crashed, after which Java and Python go on. If it has
    /// `accepted` the output, a report counts even if the contestant printed the same words,
    /// because the crash may be the reason for the acceptance.
    pub(super) fn has_crashed_thread(
        &self,
        outcome: &Outcome,
        output: &Quotable,
        accepted: bool,
    ) -> bool {
        let Some(runnable) = self.runnable() else { return false };
        runnable.thread_crashes(outcome).any(|report| accepted || !output.has(report))
            && self.may_be_own_report(&String::from_utf8_lossy(&outcome.stderr))
    }

    /// Whether the text has what always comes with a report in the program's language. In some, that
    /// is the path of its file, which no contestant knows.
    fn may_be_own_report(&self, stderr: &str) -> bool {
        let names_file = || self.runnable().is_some_and(|it| it.names_own_file(stderr));
        match self.extension() {
            _ if self.is_guarded() => names_file(),
            "py" | "rb" | "pl" => names_file(),
            // Without memory, the JVM may not manage to list the calls.
            "java" => stderr.contains("\n\tat ") || stderr.contains("OutOfMemoryError"),
            _ => true,
        }
    }
}
