//! The statement in LaTeX for Kattis and in DMOJ's Markdown.

use super::{Block, Statement, Style, spans};

impl Statement {
    pub fn latex(&self) -> String {
        let inline = |text: &str| -> String {
            let span = |(style, text): (Style, &str)| match style {
                Style::Plain => text.replace(" \"", " ``").replace('"', "''"),
                Style::Code => format!("\\texttt{{{text}}}"),
                Style::Formula => format!("${}$", formula(text)),
            };
            spans(text).map(span).collect()
        };
        let environment = |name: &str, lines: &[String]| {
            format!("\\begin{{{name}}}\n{}\n\\end{{{name}}}", lines.join("\n"))
        };
        let block = |block: &Block| match block {
            Block::Heading(title) => format!("\\section*{{{title}}}"),
            Block::Paragraph(text) => inline(text),
            Block::List(items) => {
                let items = items.iter().map(|item| format!("\\item {}", inline(item)));
                environment("itemize", &items.collect::<Vec<_>>())
            }
            Block::Code(lines) => environment("verbatim", lines),
        };
        format!("\\problemname{{{}}}\n\n{}", self.title, self.joined(block))
    }

    /// Without the title, which the site adds.
    pub fn markdown(&self) -> String {
        let inline = |text: &str| -> String {
            let span = |(style, text): (Style, &str)| match style {
                Style::Plain => text.into(),
                Style::Code => format!("`{text}`"),
                Style::Formula => format!("~{}~", formula(text)),
            };
            spans(text).map(span).collect()
        };
        self.joined(|block| match block {
            Block::Heading(title) => format!("## {title}"),
            Block::Paragraph(text) => inline(text),
            Block::List(items) => items
                .iter()
                .map(|item| format!("- {}", inline(item)))
                .collect::<Vec<_>>()
                .join("\n"),
            Block::Code(lines) => format!("```\n{}\n```", lines.join("\n")),
        })
    }

    fn joined(&self, render: impl Fn(&Block) -> String) -> String {
        self.blocks.iter().map(render).collect::<Vec<_>>().join("\n\n") + "\n"
    }
}

/// In TeX, where a bare comma is punctuation and gets a space.
fn formula(text: &str) -> String {
    text.replace("<=", "\\le")
        .replace(">=", "\\ge")
        .replace(',', "{,}")
        .replace('_', "\\_")
        .replace('*', "\\cdot")
}
