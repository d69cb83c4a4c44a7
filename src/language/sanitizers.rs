//! A second build of a C or C++ submission that says where and why it goes wrong.
//!
//! It only ever explains. Verdicts and times come from the ordinary build.

use super::plan::BuildPlan;
use super::{Build, Builder, Runnable, Source};
use crate::config::language::{Syntax, Template};
use crate::text::{clip, first_error};

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "-g", "-Og", "-fno-omit-frame-pointer", "-fsanitize=address,undefined", "-D_GLIBCXX_ASSERTIONS",
    // AddressSanitizer finds the same faults, and says which array it is.
    "-fno-sanitize=object-size",
    KEEP_STDERR.0, "-Wl,--wrap=freopen,--wrap=freopen64,--wrap=fclose,--wrap=close,--wrap=dup2",
];
const KEEP_STDERR: (&str, &str) =
    ("robojudge_stderr.c", include_str!("../../graders/keep_stderr.c"));
/// A failed assertion aborts, and should show its callers too. Each of those is a file and a line.
const SETTINGS: &str = "detect_leaks=0:handle_abort=1:handle_sigill=1:print_stacktrace=1:\
                        print_legend=0:stack_trace_format=\"    #%n %s:%l\"";
/// Findings that the program has survived, before the one that ended it.
const MAX_EARLIER: usize = 2;

/// What the sanitizers and the C++ library call a fault, and what that means.
const MEANINGS: [(&str, &str); 17] = [
    ("__n < this->size()", "an index outside a vector or an array"),
    ("__pos <= size()", "an index outside a string"),
    ("!this->empty()", "an element is taken from an empty container"),
    ("!empty()", "an element is taken from an empty string"),
    ("global-buffer-overflow", "an access outside a global array"),
    ("stack-buffer-overflow", "an access outside a local array"),
    ("stack-buffer-underflow", "an access before a local array"),
    ("heap-buffer-overflow", "an access outside a vector or other allocated memory"),
    ("heap-use-after-free", "a use of memory that was freed, or that a vector has moved away from"),
    ("stack-use-after", "a use of a local variable that is gone"),
    ("stack-overflow", "the stack is used up, by recursion or by a large local array"),
    ("double-free", "memory is freed twice"),
    ("allocation-size-too-big", "a request for a huge or negative amount of memory"),
    ("SEGV", "an access through a null or stray pointer, or far outside an array"),
    ("FPE", "a division by zero"),
    ("ILL", "an instruction that cannot be run"),
    ("ABRT", "a call of abort"),
];

impl Builder {
    /// `None` for a language without sanitizers; an error in one line if they cannot be had.
    pub fn sanitized(&self, source: &Source) -> Option<Result<Box<Runnable>, String>> {
        let plan = source.plan.sanitized()?;
        let file_name = source.file_name.clone();
        let source = Source { file_name, ..self.source("".as_ref(), source.hash.clone(), plan) };
        Some(match self.build_cached(&source) {
            Ok(Build::Ready(runnable)) => Ok(runnable),
            Ok(Build::Failed(said)) => Err(first_error(&said)),
            Err(error) => Err(first_error(&error.to_string())),
        })
    }
}

impl BuildPlan {
    fn sanitized(&self) -> Option<Self> {
        let has_inputs = self.language.syntax == Some(Syntax::C) && !self.inputs.is_empty();
        let mut plan = has_inputs.then(|| self.clone())?;
        // The sanitizers' libraries cannot be linked statically, and need the line numbers.
        plan.is_dynamic = true;
        plan.language.compile.iter_mut().for_each(|it| it.words.retain(|word| word.0 != "-s"));
        plan.add(KEEP_STDERR.0, KEEP_STDERR.1);
        plan.inputs.extend(OPTIONS.iter().map(|&option| option.into()));
        for variable in ["ASAN_OPTIONS", "UBSAN_OPTIONS"] {
            plan.language.env.insert(variable.into(), Template(SETTINGS.into()));
        }
        Some(plan)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Finding {
    pub cause: String,
    /// The innermost line of the submission that it happened in or under.
    pub line: Option<usize>,
}

/// What a sanitized run has reported on its `stderr`, about the source called `file`.
pub fn findings(stderr: &str, file: &str) -> Vec<Finding> {
    let line_in = |place: &str| {
        let (path, numbers) = place.split_once(':')?;
        let is_own = path.rsplit(['/', ' ']).next() == Some(file);
        numbers.split(':').next()?.trim().parse().ok().filter(|&line| is_own && line > 0)
    };
    let meaning = |text: &str| MEANINGS.iter().find(|it| text.contains(it.0)).map(|it| it.1);
    let (mut found, mut last_words) = (Vec::<Finding>::new(), None::<String>);
    // Whether the frames that come are those of the latest finding, and not of an allocation.
    let mut is_tracing = false;
    // Whether the latest finding is an access outside a global or a local array.
    let mut is_beside_variable = false;
    for text in stderr.lines() {
        if let Some((place, cause)) = text.split_once(": runtime error: ") {
            found.push(Finding { cause: cause.into(), line: line_in(place) });
            (is_tracing, is_beside_variable) = (true, false);
        } else if let Some((_, kind)) = text.split_once("ERROR: AddressSanitizer: ") {
            let said = last_words.take().filter(|_| kind.starts_with("ABRT"));
            let cause = meaning(kind).or(kind.split(" on ").next()).unwrap_or_default();
            found.push(Finding { cause: said.unwrap_or_else(|| cause.into()), line: None });
            is_beside_variable =
                kind.starts_with("global-buffer-") || kind.starts_with("stack-buffer-");
            is_tracing = true;
        } else if let Some((_, claim)) = text.split_once(": Assertion ") {
            last_words = Some(meaning(claim).map_or(format!("assertion {claim}"), String::from));
        } else if let Some((_, kind)) = text.split_once("after throwing an instance of ") {
            last_words = Some(format!("nothing catches the exception {kind}"));
        } else if let (Some(what), Some(words)) = (text.strip_prefix("  what(): "), &mut last_words)
        {
            *words += &format!(":{what}");
        } else if let Some(latest) = found.last_mut() {
            if let Some(frame) = text.strip_prefix("    #") {
                latest.line = latest.line.or(line_in(frame).filter(|_| is_tracing));
            } else if text.is_empty() {
                is_tracing = false;
            } else if is_beside_variable && let Some(name) = variable_in(text) {
                latest.cause += &format!(", near {name}");
            }
        }
    }
    // One fault is often seen twice, and the first to see it says more. But a program goes on after
    // bad arithmetic, so what follows that is another fault.
    let is_arithmetic =
        |it: &Finding| it.cause.contains("integer overflow") || it.cause.contains("shift");
    found.dedup_by(|later, earlier| {
        later.line == earlier.line
            && later.line.is_some()
            && (!is_arithmetic(earlier) || is_arithmetic(later))
    });
    found.drain(MAX_EARLIER.min(found.len().saturating_sub(1))..found.len().saturating_sub(1));
    found.iter_mut().for_each(|finding| finding.cause = clip(&finding.cause, 200));
    found
}

/// The array that AddressSanitizer places an access beside, with its quotes.
fn variable_in(text: &str) -> Option<String> {
    let names_one = text.contains(" global variable '") || text.contains("<== Memory access");
    text.split('\'')
        .nth(1)
        .filter(|name| names_one && !name.starts_with('<'))
        .map(|it| format!("'{it}'"))
}
