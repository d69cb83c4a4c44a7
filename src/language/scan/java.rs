//! What a Java source must be called, and which of its classes to start.

use super::tokens::{self, LINE_BREAK, is_word};

/// These keep the work linear on a source that is made to be slow.
const DEEPEST: usize = 8;
const MOST_STARTERS: usize = 64;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// The public top-level type, whose name the file must bear.
    pub public: Option<String>,
    /// As the JVM spells it: `package.Outer$Inner`.
    pub main: Option<String>,
}

pub fn scan(source: &str) -> Findings {
    let mut tokens = tokens::split(source, true);
    tokens.retain(|&token| token != LINE_BREAK);
    let mut package = String::new();
    let (mut public, mut public_extends, mut starters) = (None, false, Vec::new());
    // For each open brace, the type that it begins.
    let mut open: Vec<Option<&str>> = Vec::new();
    let (mut start, mut brackets) = (0, 0_usize);
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "(" => brackets += 1,
            ")" => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        // Braces inside brackets are an annotation's values or a lambda's body.
        if brackets > 0 || !matches!(token, "{" | "}" | ";") {
            continue;
        }
        let head = &tokens[start..at];
        start = at + 1;
        match (token, head) {
            ("{", _) => {
                let name = declared_type(head);
                if open.is_empty() && name.is_some() && head.contains(&"public") {
                    (public, public_extends) = (name, head.contains(&"extends"));
                }
                if open.len() <= DEEPEST && starters.len() < MOST_STARTERS && is_main(head) {
                    let names: Option<Vec<_>> = open.iter().copied().collect();
                    starters.extend(
                        names.filter(|names| !names.is_empty()).map(|names| names.join("$")),
                    );
                }
                open.push(name);
            }
            ("}", _) => drop(open.pop()),
            (_, ["package", name @ ..]) => package = name.concat() + ".",
            _ => {}
        }
    }
    let has_main = |name: &&str| starters.iter().any(|starter| starter == name);
    let main = [public, Some("Main")].into_iter().flatten().find(has_main);
    let main = main.or(starters.first().map(String::as_str)).or(public.filter(|_| public_extends));
    Findings { public: public.map(Into::into), main: main.map(|main| package + main) }
}

fn declared_type<'a>(head: &[&'a str]) -> Option<&'a str> {
    head.windows(2).find_map(|pair| {
        (matches!(pair[0], "class" | "interface" | "enum" | "record") && is_word(pair[1]))
            .then_some(pair[1])
    })
}

fn is_main(head: &[&str]) -> bool {
    let Some(at) = head.windows(3).position(|words| words == ["void", "main", "("]) else {
        return false;
    };
    let parameters = &head[at + 3..];
    head[..at].contains(&"static")
        && parameters.contains(&"String")
        && (parameters.contains(&"[") || parameters.contains(&"."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_name_and_the_main_class_are_found() {
        for (source, public, main) in [
            ("class A { @ }", None, Some("A")),
            ("package a.b;\nclass H { @ } public final class R { @ }", Some("R"), Some("a.b.R")),
            ("class H { @ } class Main { @ }", None, Some("Main")),
            ("public class R { public static class In { @ } }", Some("R"), Some("R$In")),
            ("// public class X {\npublic class R {} class S { @ }", Some("R"), Some("S")),
            (
                "class A { String s = \"\"\"\n } public class B {\"\"\"; char c = '}'; @ }",
                None,
                Some("A"),
            ),
            ("public @SuppressWarnings({\"all\"}) class R { @ }", Some("R"), Some("R")),
            (
                "class A { void main(int x) {} } enum B { X; static void main(String... a) {} }",
                None,
                Some("B"),
            ),
            ("public class R { /* @ */ }", Some("R"), None),
        ] {
            let found = scan(&source.replace("@ ", "public static void main(String[] a) {} "));
            assert_eq!(
                (found.public.as_deref(), found.main.as_deref()),
                (public, main),
                "{source}"
            );
        }
    }
}
