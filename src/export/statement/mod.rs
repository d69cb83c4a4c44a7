//! A statement in the form that each target wants: the built-in task's, `export/statement.md`, or
//! for another task a summary, `export/summary.md`.
//!
//! The text uses a small part of Markdown: `#` headings, paragraphs, `-` lists, fenced code,
//! `` `code` `` and `$formulas$`, in which `<=` and `>=` are relations and commas group digits.

mod markup;
mod pdf;

use minijinja::context;

use super::Contents;
use crate::error::Result;

pub struct Parts {
    /// Whether to give the limits and the samples, for a target that does not add them itself.
    pub standalone: bool,
    /// Whether the function interface has a Pascal grader.
    pub pascal: bool,
}

pub struct Statement {
    title: String,
    blocks: Vec<Block>,
}

#[derive(Debug, PartialEq, Eq)]
enum Block {
    Heading(String),
    Paragraph(String),
    List(Vec<String>),
    Code(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    Plain,
    Code,
    Formula,
}

impl Statement {
    pub fn new(contents: &Contents, Parts { standalone, pascal }: Parts) -> Result<Self> {
        let summary = include_str!("../../../export/summary.md");
        let template = contents.task.kit.map_or(summary, |kit| kit.statement);
        let blocks = Self::parse(&contents.fill(template, context! { standalone, pascal })?);
        Ok(Self { title: contents.title(), blocks })
    }

    fn parse(text: &str) -> Vec<Block> {
        let (mut blocks, mut lines) = (Vec::new(), text.lines());
        while let Some(first) = lines.by_ref().find(|line| !line.is_empty()) {
            let end = if first == "```" { first } else { "" };
            let rest: Vec<_> = lines.by_ref().take_while(|&line| line != end).collect();
            let whole = [&[first], &rest[..]].concat().join("\n");
            let unwrapped = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
            blocks.push(if first == "```" {
                Block::Code(rest.into_iter().map(Into::into).collect())
            } else if let Some(title) = whole.strip_prefix("# ") {
                Block::Heading(title.into())
            } else if let Some(items) = whole.strip_prefix("- ") {
                Block::List(items.split("\n- ").map(unwrapped).collect())
            } else {
                Block::Paragraph(unwrapped(&whole))
            });
        }
        blocks
    }
}

/// Splits a paragraph where its style changes.
fn spans(text: &str) -> impl Iterator<Item = (Style, &str)> {
    let parts = text.split('`').zip([Style::Plain, Style::Code].into_iter().cycle());
    parts.flat_map(|(part, style)| [style, Style::Formula].into_iter().cycle().zip(part.split('$')))
}
