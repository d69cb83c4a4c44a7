//! One self-contained page, with no script and nothing to fetch.
//!
//! The page is written in pieces, one submission at a time, so that memory does not grow with the
//! class. Values reach the templates printable, and the templates escape them.

mod figure;
mod overview;
mod plot;
mod submission;

use std::collections::HashMap;
use std::io::{self, Write};

use minijinja::{Environment, UndefinedBehavior, Value, context};

use super::summary;
use crate::results::{Results, Verdict};

/// Above this, the page shows one submission's details at a time and lists its tests only once.
const MAX_SHOWN_AT_ONCE: usize = 50;

/// The `.html` in a name is what turns escaping on.
const TEMPLATES: [(&str, &str); 5] = [
    ("style.css", include_str!("style.css")),
    ("overview.html", include_str!("overview.html")),
    ("figure.html", include_str!("figure.html")),
    ("submission.html", include_str!("submission.html")),
    ("footer.html", include_str!("footer.html")),
];

pub fn render(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    for (name, source) in TEMPLATES {
        templates.add_template(name, source).map_err(io::Error::other)?;
    }
    templates.add_global("several", results.submissions.len() > 1);
    templates.add_global("crowded", results.submissions.len() > MAX_SHOWN_AT_ONCE);
    let mut write = |name: &str, values: Value| {
        let piece = templates.get_template(name).and_then(|template| template.render(values));
        writeln!(out, "{}", piece.map_err(io::Error::other)?)
    };

    let ranking = summary::ranking(results);
    write("overview.html", overview::values(results, &ranking))?;
    // Many submissions fail on the same test, so its picture is drawn once and referred to.
    let mut pictures = HashMap::new();
    for (id, (name, preview)) in results.previews.iter().enumerate() {
        if !preview.figure.points.is_empty() {
            write("figure.html", figure::values(id, &preview.figure))?;
            pictures.insert(name.as_str(), figure::reference(id, &preview.figure));
        }
    }
    for (place, &(rank, one)) in ranking.iter().enumerate() {
        write("submission.html", submission::values(results, one, place + 1, rank, &pictures))?;
    }
    write("footer.html", overview::footer(results))
}

/// A verdict's code, meaning and mark. The mark tells verdicts apart without colour.
fn badge(verdict: Verdict) -> Value {
    let mark = match verdict {
        Verdict::Accepted => "✓",
        Verdict::Skipped => "·",
        _ => &verdict.code()[..1],
    };
    context! { code => verdict.code(), meaning => verdict.meaning(), mark }
}

/// `part` as a whole percentage of `whole`, for the width of a bar.
fn percent(part: f64, whole: f64) -> u32 {
    if whole > 0.0 { (100.0 * part / whole).round().min(100.0) as u32 } else { 0 }
}
