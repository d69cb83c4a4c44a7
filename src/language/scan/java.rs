//! Works out the file name that a Java source must have, and which of its classes to start.

use std::collections::HashSet;
use std::ops::Range;

use super::tokens::{self, LINE_BREAK, is_word};

/// These limits keep the scan linear in time, even on a source that is crafted to slow it down.
const MAX_DEPTH: usize = 8;
const MAX_STARTERS: usize = 64;

#[derive(Debug, Default)]
pub struct Findings<'a> {
    /// The public top-level type, whose name the file must bear.
    pub public: Option<&'a str>,
    /// Whether `main` stands outside any class. Java 25 wraps such a file in a class of its name.
    pub is_compact: bool,
    /// The package name with a trailing dot, like `a.b.`, or empty if there is no package.
    pub package: String,
    /// Where the package is declared. Without one, this is the empty range at the start.
    pub package_at: Range<usize>,
    /// The names of the top-level types.
    pub types: Vec<&'a str>,
    public_extends: bool,
    starters: Vec<Starter<'a>>,
    /// The tokens that occur inside a top-level type, other than that type's own name. A class
    /// whose name is in this set is used by another class.
    mentioned: HashSet<&'a str>,
}

/// A class with a `main` method.
#[derive(Debug)]
struct Starter<'a> {
    /// The names of the enclosing types, outermost first, followed by the name of the class itself.
    names: Vec<&'a str>,
    /// Whether `main` is static and takes `String[]`, which is the only valid form before Java 25.
    is_classic: bool,
}

pub fn scan(source: &str) -> Findings<'_> {
    let mut tokens = tokens::split(source, true);
    tokens.retain(|&token| token != LINE_BREAK);
    let mut found = Findings::default();
    // For each unclosed brace, the name of the type whose body it opens, or `None` for other
    // blocks.
    let mut open: Vec<Option<&str>> = Vec::new();
    let (mut start, mut brackets) = (0, 0_usize);
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "(" => brackets += 1,
            ")" => brackets = brackets.saturating_sub(1),
            _ if open.first().is_some_and(|&outer| outer != Some(token)) => {
                found.mentioned.insert(token);
            }
            _ => {}
        }
        // Braces inside parentheses hold an annotation's values or a lambda's body, so skip them.
        if brackets > 0 || !matches!(token, "{" | "}" | ";") {
            continue;
        }
        let head = &tokens[start..at];
        start = at + 1;
        match (token, head) {
            ("{", _) => {
                let name = declared_type(head);
                if open.is_empty() && name.is_some() && head.contains(&"public") {
                    (found.public, found.public_extends) = (name, head.contains(&"extends"));
                }
                found.types.extend(name.filter(|_| open.is_empty()));
                let has_room = open.len() <= MAX_DEPTH && found.starters.len() < MAX_STARTERS;
                if let Some(is_classic) = main_method(head).filter(|_| has_room) {
                    found.is_compact |= open.is_empty();
                    let names = open.iter().copied().collect::<Option<Vec<_>>>();
                    let names = names.filter(|names| !names.is_empty());
                    found.starters.extend(names.map(|names| Starter { names, is_classic }));
                }
                open.push(name);
            }
            ("}", _) => drop(open.pop()),
            (_, [keyword @ "package", name @ ..]) => {
                // Words and marks are slices of the source.
                let offset = |token: &str| token.as_ptr() as usize - source.as_ptr() as usize;
                found.package = name.concat() + ".";
                found.package_at = offset(keyword)..offset(token) + 1;
            }
            _ => {}
        }
    }
    found
}

impl Findings<'_> {
    /// The class to start, as the JVM spells it: `package.Outer$Inner`. `stem` is the name of the
    /// submitted file without its extension, and `any_form` says that the JVM is 25 or later.
    pub fn main(&self, stem: &str, any_form: bool) -> Option<String> {
        // A class that others use is more likely a helper with a self-test than the program.
        let is_helper = |starter: &Starter| self.mentioned.contains(starter.names[0]);
        let has_classic = self.starters.iter().any(|starter| starter.is_classic);
        let usable = self.starters.iter().filter(|starter| {
            starter.is_classic || any_form && !(has_classic && is_helper(starter))
        });
        // Rank the candidates by the criteria below, the most important first. On a tie, the one
        // that comes first in the source wins.
        let best = usable.min_by_key(|starter| {
            let name = starter.names.join("$");
            let outer = starter.names[0];
            [
                self.public == Some(&name),
                name == stem,
                name.to_lowercase() == stem.to_lowercase(),
                name == "Main",
                self.public == Some(outer) || outer == stem,
                !is_helper(starter),
            ]
            .map(|holds| !holds)
        });
        let inherits_main = self.public.filter(|_| self.public_extends).map(String::from);
        let class = best.map(|starter| starter.names.join("$")).or(inherits_main)?;
        Some(format!("{}{class}", self.package))
    }
}

fn declared_type<'a>(head: &[&'a str]) -> Option<&'a str> {
    head.windows(2).find_map(|pair| {
        (matches!(pair[0], "class" | "interface" | "enum" | "record") && is_word(pair[1]))
            .then_some(pair[1])
    })
}

/// Returns `None` unless these tokens declare a `main` method that some JVM can start. Otherwise
/// returns whether it has the classic form, `static void main(String[])`.
fn main_method(head: &[&str]) -> Option<bool> {
    let at = head.windows(3).position(|words| words == ["void", "main", "("])?;
    let (modifiers, rest) = (&head[..at], &head[at + 3..]);
    let parameters = &rest[..rest.iter().rposition(|&token| token == ")")?];
    let takes_strings = parameters.contains(&"String")
        && (parameters.contains(&"[") || parameters.contains(&"."))
        && !parameters.contains(&",");
    ((takes_strings || parameters.is_empty()) && !modifiers.contains(&"private"))
        .then(|| takes_strings && modifiers.contains(&"static"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(source: &str) -> String {
        source.replace("@ ", "public static void main(String[] a) {} ")
    }

    #[test]
    fn the_file_name_and_the_main_class_are_found() {
        for (source, public, main) in [
            ("class A { @ }", None, Some("A")),
            ("package a.b;\nclass H { @ } public final class R { @ }", Some("R"), Some("a.b.R")),
            ("class H { @ } class Main { @ }", None, Some("Main")),
            ("class H { @ } class Main { @ } class Robots { @ }", None, Some("Robots")),
            ("class Robots { @ } class robots { @ }", None, Some("robots")),
            ("class Reader { @ } class Mine { Reader in; Mine next; @ }", None, Some("Mine")),
            ("public class R { public static class In { @ } }", Some("R"), Some("R$In")),
            ("class H { @ } public class R { static class In { @ } }", Some("R"), Some("R$In")),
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
            ("class Robots { void main() {} } class B { Robots r; @ }", None, Some("B")),
            ("public class R { /* @ */ }", Some("R"), None),
        ] {
            let text = expanded(source);
            let found = scan(&text);
            for any_form in [false, true] {
                let chosen = found.main("robots", any_form);
                assert_eq!((found.public, chosen.as_deref()), (public, main), "{source}");
            }
            assert!(!found.is_compact, "{source}");
        }
    }

    #[test]
    fn the_forms_of_java_25_count_only_there() {
        for (source, before, since) in [
            ("class A { void main() throws Exception {} }", None, Some("A")),
            ("class A { static void main() {} }", None, Some("A")),
            ("class A { protected void main(String[] a) {} }", None, Some("A")),
            ("class A { private void main() {} }", None, None),
            ("class H { @ } class Robots { void main() {} }", Some("H"), Some("Robots")),
        ] {
            let text = expanded(source);
            let chosen = [false, true].map(|any_form| scan(&text).main("Robots", any_form));
            assert_eq!(chosen.each_ref().map(Option::as_deref), [before, since], "{source}");
        }
        assert!(scan("int[] a = {1}; public class P {} void main() {}").is_compact);
    }
}
