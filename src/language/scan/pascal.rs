//! Whether a Pascal source has a task's function, and where its main block begins.

use std::collections::HashSet;

use super::preprocess::Conditions;
use super::tokens::{LITERAL, is_word, is_word_part, past};
use crate::language::Signature;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub defines_function: bool,
    /// In a program, the offset of the main block's `begin`. A unit has none.
    pub main_block: Option<usize>,
}

/// `defined` are the symbols that the compiler starts with.
pub fn scan(source: &str, defined: &[&str], function: &Signature) -> Findings {
    let source = source.to_ascii_lowercase();
    let (offsets, tokens): (Vec<_>, Vec<_>) = split(&source, defined).into_iter().unzip();
    let mut integers = HashSet::from(["longint", "int32"]);
    if source.contains("$mode objfpc") || source.contains("$mode delphi") {
        integers.insert("integer");
    }
    let is_unit = tokens.first() == Some(&"unit");
    let mut findings = Findings::default();
    // The words that await an `end`, and the routines whose bodies have not yet ended.
    let (mut blocks, mut routines, mut brackets) = (Vec::new(), 0_usize, 0_usize);
    for (at, &token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let is_type = matches!(before, [.., "=" | ":" | "of" | "to"]);
        match token {
            "implementation" if is_unit => break,
            "(" => brackets += 1,
            ")" => brackets = brackets.saturating_sub(1),
            "=" if blocks.is_empty() => {
                if let ([.., name], [kind, ";", ..]) = (before, after)
                    && integers.contains(kind)
                {
                    integers.insert(name);
                }
            }
            "function" | "procedure" | "constructor" | "destructor" | "operator"
                if blocks.is_empty() && brackets == 0 && !is_type =>
            {
                findings.defines_function |=
                    routines == 0 && is_function(&tokens[at..], &integers, function);
                routines += usize::from(!is_unit);
            }
            "forward" | "external" if blocks.is_empty() && before.ends_with(&[";"]) => {
                routines -= usize::from(matches!(after, [";" | LITERAL, ..]) && routines > 0);
            }
            "begin" if blocks.is_empty() && routines == 0 => {
                findings.main_block = Some(offsets[at]);
                break;
            }
            "begin" | "asm" | "record" => blocks.push(token),
            // Outside Delphi's dialect, `try` is a name like any other.
            "try" if !blocks.is_empty() && after.first().is_some_and(|next| is_word(next)) => {
                blocks.push(token);
            }
            "case" if blocks.last() != Some(&"record") => blocks.push(token),
            "object" | "class" if matches!(before, [.., "=" | "packed"]) && opens_body(after) => {
                blocks.push(token);
            }
            "end" => {
                let ends_body = matches!(blocks.pop(), Some("begin" | "asm")) && blocks.is_empty();
                routines = routines.saturating_sub(usize::from(ends_body));
            }
            _ => {}
        }
    }
    // A program whose main block cannot be found is best left to read for itself.
    findings.defines_function &= is_unit || findings.main_block.is_some();
    findings
}

/// Whether what follows `class` goes on to an `end`.
fn opens_body(after: &[&str]) -> bool {
    !matches!(after, [";" | "of", ..] | ["(", _, ")", ";", ..])
}

fn is_function(header: &[&str], integers: &HashSet<&str>, function: &Signature) -> bool {
    let ["function", name, "(", rest @ ..] = header else { return false };
    let Some(close) = rest.iter().position(|&token| token == ")") else { return false };
    let mut shape = Vec::new();
    for group in rest[..close].split(|&token| token == ";") {
        let is_array = match group {
            [.., ":", kind] if integers.contains(kind) => false,
            [.., ":", "array", "of", kind] if integers.contains(kind) => true,
            _ => return false,
        };
        let names = 1 + group.iter().filter(|&&token| token == ",").count();
        shape.extend(std::iter::repeat_n(is_array, names));
    }
    *name == function.name
        && shape == function.arrays
        && matches!(&rest[close..], [")", ":", kind, ..] if integers.contains(kind))
}

/// The tokens that the compiler gets to see, each with its offset.
fn split<'a>(source: &'a str, defined: &[&str]) -> Vec<(usize, &'a str)> {
    let mut symbols: HashSet<_> = defined.iter().map(|name| name.to_ascii_lowercase()).collect();
    let mut conditions = Conditions::default();
    let nests = !source.contains("$mode delphi") && !source.contains("$mode tp");
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let text = &source[at..];
        let (length, token) = if text.starts_with("//") {
            (past(text, 2, "\n"), None)
        } else if text.starts_with("(*") {
            (comment(text, ["(*", "*)"], nests), None)
        } else if first == '{' {
            let length = comment(text, ["{", "}"], nests);
            if let Some(directive) = text[..length].strip_prefix("{$") {
                obey(directive, &mut symbols, &mut conditions);
            }
            (length, None)
        } else if first == '\'' {
            (text[1..].find(['\'', '\n']).map_or(text.len(), |end| end + 2), Some(LITERAL))
        } else if is_word_part(first) {
            let length = text.find(|c| !is_word_part(c)).unwrap_or(text.len());
            (length, Some(&text[..length]))
        } else {
            (first.len_utf8(), (!first.is_whitespace()).then(|| &text[..first.len_utf8()]))
        };
        tokens.extend(token.filter(|_| conditions.hold()).map(|token| (at, token)));
        at += length;
    }
    tokens
}

fn comment(text: &str, [open, close]: [&str; 2], nests: bool) -> usize {
    let mut depth = 1;
    for at in open.len()..text.len() {
        let rest = &text.as_bytes()[at..];
        depth += usize::from(nests && rest.starts_with(open.as_bytes()));
        depth -= usize::from(rest.starts_with(close.as_bytes()));
        if depth == 0 {
            return at + close.len();
        }
    }
    text.len()
}

fn obey(directive: &str, symbols: &mut HashSet<String>, conditions: &mut Conditions) {
    let words: Vec<_> = directive.split(|c| !is_word_part(c)).filter(|w| !w.is_empty()).collect();
    let holds = |condition: &[&str]| match condition {
        ["defined", name] => symbols.contains(*name),
        ["not", "defined", name] => !symbols.contains(*name),
        _ => !matches!(condition, ["0" | "false"]),
    };
    match &words[..] {
        ["ifdef", name, ..] => conditions.open(symbols.contains(*name)),
        ["ifndef", name, ..] => conditions.open(!symbols.contains(*name)),
        ["if" | "ifopt", condition @ ..] => conditions.open(holds(condition)),
        ["elseif", condition @ ..] => conditions.otherwise(holds(condition)),
        ["else", ..] => conditions.otherwise(true),
        ["endif" | "ifend", ..] => conditions.close(),
        ["define", name, ..] if conditions.hold() => drop(symbols.insert((*name).into())),
        ["undef", name, ..] if conditions.hold() => drop(symbols.remove(*name)),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::EXAMPLE;
    use super::*;

    const HEAD: &str =
        "function putaway(A, B, T : LongInt; var X, Y, W, S : array of LongInt) : LongInt;";

    #[test]
    fn only_a_function_that_the_grader_can_call_counts() {
        for (source, expected) in [
            ("UNIT Robots; interface @ implementation @ begin end; end.", true),
            ("unit robots; interface procedure p; @ implementation end.", true),
            (
                "type int = longint; function PutAway(a: int; b, t: int; const x, y: array of int; w, s: array of int): int; begin end; begin end.",
                true,
            ),
            ("procedure p; forward; procedure p; begin end; @ begin end; begin end.", true),
            ("unit robots; interface implementation @ begin end; end.", false),
            ("{ { } @ } (* @ *) // @\n const s = '@'; begin end.", false),
            ("{$IFDEF LOCAL} @ begin end; {$ENDIF} begin end.", false),
            ("procedure outer; @ begin end; begin end; begin end.", false),
            ("type t = object @ end; begin end.", false),
            ("function putaway(a, b, t: longint): longint; begin end; begin end.", false),
        ] {
            assert_eq!(
                scan(&source.replace('@', HEAD), &[], &EXAMPLE).defines_function,
                expected,
                "{source}"
            );
        }
    }

    #[test]
    fn the_main_block_is_told_from_the_bodies_before_it() {
        let source = "type r = record case b: byte of 0: (x: byte) end; f = function: byte;
            procedure p(g: f); procedure q; begin end; begin case 1 of 1: begin end end end;
            BEGIN begin end end.";
        assert_eq!(scan(source, &[], &EXAMPLE).main_block, source.find("BEGIN"));
    }
}
