//! The statement as a PDF on A4, in the standard fonts that every viewer has.

use pdf_writer::{Content, Name, Pdf, Rect, Ref, Str, TextStr};

use super::{Block, Statement, Style, spans};

/// In points.
const WIDTH: f32 = 595.0;
const HEIGHT: f32 = 842.0;
const MARGIN: f32 = 64.0;
const TEXT_SIZE: f32 = 10.5;
const INDENT: f32 = 16.0;
/// From one baseline to the next, as a share of the font's size.
const LEADING: f32 = 1.35;

const PLAIN: Name = Name(b"Helvetica");
const BOLD: Name = Name(b"Helvetica-Bold");
const SLANTED: Name = Name(b"Helvetica-Oblique");
const FIXED: Name = Name(b"Courier");
const SYMBOL: Name = Name(b"Symbol");
const FONTS: [Name; 5] = [PLAIN, BOLD, SLANTED, FIXED, SYMBOL];

/// A font, and a character's code in it.
type Glyph = (Name<'static>, u8);

const SPACE: Glyph = (PLAIN, b' ');
const BULLET: Glyph = (PLAIN, 0x95);

struct Pages {
    done: Vec<Content>,
    current: Content,
    /// The last line's baseline, from the foot of the page.
    y: f32,
}

impl Statement {
    pub fn pdf(&self) -> Vec<u8> {
        let mut pages = Pages { done: Vec::new(), current: Content::new(), y: HEIGHT - MARGIN };
        pages.line(0.0, 22.0, &in_font(BOLD, &self.title));
        for (at, block) in self.blocks.iter().enumerate() {
            pages.y -= TEXT_SIZE / 2.0;
            // Code stays in one piece, and with the line that introduces it.
            if let Some(Block::Code(lines)) = self.blocks.get(at + 1) {
                pages.reserve(lines.len() + 3);
            }
            match block {
                Block::Heading(title) => {
                    pages.y -= TEXT_SIZE / 2.0;
                    pages.reserve(6);
                    pages.line(0.0, 13.0, &in_font(BOLD, title));
                }
                Block::Paragraph(text) => pages.paragraph(0.0, text),
                Block::List(items) => items.iter().for_each(|item| pages.item(item)),
                Block::Code(lines) => {
                    lines.iter().for_each(|line| pages.line(INDENT, 9.5, &in_font(FIXED, line)));
                }
            }
        }
        pages.finish(&self.title)
    }
}

impl Pages {
    /// Turns the page unless this many lines fit on it.
    fn reserve(&mut self, lines: usize) {
        if self.y - lines as f32 * TEXT_SIZE * LEADING < MARGIN {
            self.done.push(std::mem::replace(&mut self.current, Content::new()));
            self.y = HEIGHT - MARGIN;
        }
    }

    fn line(&mut self, indent: f32, size: f32, glyphs: &[Glyph]) {
        self.reserve(1);
        self.y -= size * LEADING;
        self.current.begin_text().next_line(MARGIN + indent, self.y);
        for run in glyphs.chunk_by(|a, b| a.0 == b.0) {
            let codes: Vec<_> = run.iter().map(|glyph| glyph.1).collect();
            self.current.set_font(run[0].0, size).show(Str(&codes));
        }
        self.current.end_text();
    }

    fn item(&mut self, text: &str) {
        self.reserve(2);
        let top = self.y;
        self.line(INDENT / 4.0, TEXT_SIZE, &[BULLET]);
        self.y = top;
        self.paragraph(INDENT, text);
    }

    fn paragraph(&mut self, indent: f32, text: &str) {
        let room = (WIDTH - 2.0 * MARGIN - indent) / TEXT_SIZE;
        let mut line = Vec::new();
        for word in glyphs(text).split_inclusive(|&glyph| glyph == SPACE) {
            if line.iter().chain(word).map(rough_width).sum::<f32>() > room {
                self.line(indent, TEXT_SIZE, &std::mem::take(&mut line));
            }
            line.extend(word);
        }
        self.line(indent, TEXT_SIZE, &line);
    }

    fn finish(mut self, title: &str) -> Vec<u8> {
        self.done.push(self.current);
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let (catalog, tree) = (next.bump(), next.bump());
        pdf.catalog(catalog).pages(tree);
        pdf.document_info(next.bump()).title(TextStr(title));
        let fonts = FONTS.map(|name| (name, next.bump()));
        for (name, id) in fonts {
            let mut font = pdf.type1_font(id);
            font.base_font(name);
            if name != SYMBOL {
                font.encoding_predefined(Name(b"WinAnsiEncoding"));
            }
        }
        let mut pages = Vec::new();
        for content in self.done {
            let (id, stream) = (next.bump(), next.bump());
            pdf.stream(stream, &content.finish());
            let mut page = pdf.page(id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, WIDTH, HEIGHT)).contents(stream);
            page.resources().fonts().pairs(fonts);
            pages.push(id);
        }
        pdf.pages(tree).count(pages.len() as i32).kids(pages);
        pdf.finish()
    }
}

fn in_font(font: Name<'static>, text: &str) -> Vec<Glyph> {
    text.bytes().map(|code| (font, code)).collect()
}

fn glyphs(text: &str) -> Vec<Glyph> {
    let in_formula = |c: char| match c {
        '≤' => (SYMBOL, 0xa3),
        '≥' => (SYMBOL, 0xb3),
        // Not being SPACE, a slanted space keeps the formula on one line.
        ' ' | 'A'..='Z' | 'a'..='z' => (SLANTED, c as u8),
        _ => (PLAIN, c as u8),
    };
    let span = |(style, text): (Style, &str)| match style {
        Style::Plain => in_font(PLAIN, text),
        Style::Code => in_font(FIXED, text),
        Style::Formula => {
            text.replace("<=", "≤").replace(">=", "≥").chars().map(in_formula).collect()
        }
    };
    spans(text).flat_map(span).collect()
}

/// As a share of the font's size. It only decides where lines end; the viewer sets the letters.
fn rough_width(&(font, code): &Glyph) -> f32 {
    match code {
        _ if font == FIXED => 0.6,
        b' ' | b',' | b'.' | b':' | b'\'' | b'[' | b']' | b'f' | b'i' | b'j' | b'l' | b't' => 0.28,
        b'r' | b'-' | b'(' | b')' => 0.34,
        b'm' | b'w' | b'A'..=b'Z' => 0.8,
        _ => 0.56,
    }
}
