//! The start or the end of a long text, as lines that are fit to show.

use super::units::counted;
use super::{clip, printable};

/// The first `most` lines, each of a width fit to show.
pub fn first_lines(text: &str, most: usize) -> Vec<String> {
    let lines = text.trim_end().lines();
    let mut shown: Vec<_> = lines.clone().take(most).map(shown_line).collect();
    shown.extend(left_out(lines.count() - shown.len()));
    shown
}

/// The last `most` lines, each of a width fit to show.
pub fn last_lines(text: &str, most: usize) -> Vec<String> {
    let lines = text.trim_end().lines();
    let hidden = lines.clone().count().saturating_sub(most);
    left_out(hidden).into_iter().chain(lines.skip(hidden).map(shown_line)).collect()
}

fn shown_line(line: &str) -> String {
    printable(&clip(line, 600))
}

pub fn left_out(lines: usize) -> Option<String> {
    (lines > 0).then(|| format!("… {}", counted(lines, "more line")))
}
