//! A counterexample in words, and on disk.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::{Counterexample, Shrunk};
use crate::error::Result;
use crate::input::Input;
use crate::store::write_atomically;
use crate::task::{Answer, GENERATORS, Jury, Reuse, Task};
use crate::text::lines::{first_lines, last_lines};
use crate::text::names::shown;
use crate::text::units::counted;
use crate::text::{printable, printable_line};

const MAX_OUTPUT_LINES: usize = 20;

impl Counterexample {
    /// Like `N = 3`, or else its length.
    pub fn sizes(&self, task: &Task) -> String {
        if task.variables.is_empty() {
            counted(self.input.scale(), task.model.unit())
        } else {
            task.describe(&self.facts.variables)
        }
    }
}

/// How far shrinking got, the verdict, the input and what it should have given. It is printable.
pub fn describe(found: &Counterexample, shrunk: Shrunk, jury: &Jury) -> Result<String> {
    let (Counterexample { input, like, evaluation, .. }, sizes) = (found, found.sizes(&jury.task));
    let mut text = match shrunk {
        Shrunk::Minimal => {
            format!("Shrunk to {sizes}; {}.", jury.task.model.promise_of_shrinking())
        }
        Shrunk::OutOfTime => {
            format!("Shrunk to {sizes} when the time was up; --shrink-for allows more.")
        }
        Shrunk::Interrupted => format!("Shrunk to {sizes} before the interrupt."),
        Shrunk::Intermittent { failures, runs } => format!(
            "It fails only now and then: {failures} of {runs} runs on this same input. Look for \
             uninitialised memory, a race, or use of the clock or of random numbers."
        ),
        Shrunk::NotAttempted => "Only wrong answers and crashes are shrunk.".into(),
        Shrunk::Impossible(cause) => printable(&format!("It cannot be shrunk, as {cause}.")),
    };
    let mut section = |title: &str, body: &str| {
        let indented = |line| format!("    {line}").trim_end().to_owned();
        let lines: Vec<_> = printable(body).lines().map(indented).collect();
        if !body.trim().is_empty() {
            let _ = write!(text, "\n\n{title}\n{}", lines.join("\n"));
        }
    };
    let failed_open = evaluation.failed_open.as_deref().unwrap_or_default();
    section(
        "Verdict",
        &format!("{}: {}\n{failed_open}", evaluation.verdict, evaluation.grade.message),
    );
    if input.is_small() {
        section("Input", &String::from_utf8_lossy(&input.bytes()));
    }
    let explanation = input.explanation()?;
    if explanation.is_none() {
        let evidence =
            evaluation.evidence(&Answer::new(jury.answer(input, like, Reuse::Fresh)?, like))?;
        section("Expected", &first_lines(&evidence.expected, MAX_OUTPUT_LINES).join("\n"));
        section("Got", &first_lines(&evidence.got, MAX_OUTPUT_LINES).join("\n"));
    }
    section("Dialogue", &evaluation.transcript);
    let stderr = String::from_utf8_lossy(&evaluation.outcome.stderr);
    section("End of stderr", &last_lines(&stderr, 10).join("\n"));
    section("Explanation", &explanation.unwrap_or_default());
    Ok(text)
}

/// Writes the input to `out`, and says how to add it to the suite. One that is too large to print
/// is saved even without `out`, so that it is not lost.
pub fn save(input: &Input, out: Option<&Path>, task: &Task) -> Result<String> {
    let name = input.found_name();
    let mut default = PathBuf::from(format!("{name}.in"));
    if task.origin.check_outside(&default).is_err() {
        default = std::env::temp_dir().join(default);
    }
    let file = match out {
        Some(file) => file,
        None if !input.is_small() => &default,
        None => {
            return Ok("With --out FILE, this input is saved and can be added to the suite.".into());
        }
    };
    write_atomically(file, |out| out.write_all(&input.bytes()))?;
    if task.has_fixed_tests() {
        return Ok(format!("Saved to {}.", shown(file)));
    }
    let [root, absolute] =
        [&task.root().join("."), file].map(|path| std::path::absolute(path).unwrap_or_default());
    let from_recipes = absolute
        .strip_prefix(&root)
        .map_or(absolute.clone(), |inside| Path::new("..").join(inside));
    let has_shipped_recipes = !(task.shipped)(GENERATORS.as_ref()).is_empty();
    let hint = has_shipped_recipes
        .then_some("Begin a new recipe with `extra = true`, so that the built-in ones stay.\n");
    Ok(format!(
        "Saved to {}. To add it to the suite, put this line under [tests] in a recipe of generators/.\n\
         {}    {name}.file = {}",
        shown(file),
        hint.unwrap_or_default(),
        printable_line(&toml::Value::from(&*from_recipes.to_string_lossy()).to_string()),
    ))
}
