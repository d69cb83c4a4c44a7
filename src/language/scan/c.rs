//! What a C or C++ source defines: a main program, or a task's function.

use std::collections::HashMap;

use super::preprocess::preprocess;
use super::tokens::{self, LITERAL, is_word};
use crate::language::Signature;

/// Words that leave a function's type as good as it was, but at odds with its header.
#[rustfmt::skip]
const QUALIFIERS: &[&str] = &[
    "const", "volatile", "static", "inline", "__inline", "__inline__", "constexpr", "noexcept",
    "throw",
];
/// Words that change nothing.
const NOISE: &[&str] =
    &["extern", LITERAL, "register", "restrict", "__restrict", "__restrict__", "std", ":"];
const NUMBER_WORDS: &[&str] = &["int", "signed", "unsigned", "long", "short", "char", "double"];

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub defines_function: bool,
    /// Whether the declaration in the header would contradict the definition.
    pub is_qualified: bool,
    pub has_main: bool,
    /// Whether it has a `main()` with no return type, which C++ tolerates under no other name.
    pub has_untyped_main: bool,
    pub has_void_main: bool,
    pub has_open_brace: bool,
}

/// Type names, each with how many pointers lie between it and `int`.
type Aliases<'a> = HashMap<&'a str, usize>;

/// `defined` are the macros that the compiler starts with.
pub fn scan(source: &str, defined: &[&str], function: Option<&Signature>) -> Findings {
    let source = source.replace("\\\n", "");
    let tokens = tokens::split(&source, false);
    let tokens = preprocess(&tokens, defined);
    let has_unnamed_namespace = tokens.windows(2).any(|pair| pair == ["namespace", "{"]);
    let mut findings = Findings::default();
    let mut aliases = Aliases::from([("int32_t", 0), ("__int32_t", 0)]);
    let (mut depth, mut start, mut unnamed) = (0_usize, 0, 0_usize);
    for (at, &token) in tokens.iter().enumerate() {
        if !matches!(token, "{" | "}" | ";") {
            continue;
        }
        let head = &tokens[start..at];
        start = at + 1;
        match (token, head) {
            ("{", [.., "extern", LITERAL] | [.., "namespace"]) if depth == 0 => unnamed += 1,
            ("{", _) if depth == 0 => {
                let head = without_attributes(head);
                findings.has_main |= head.windows(2).any(|pair| pair == ["main", "("]);
                findings.has_untyped_main |= head.starts_with(&["main", "("]);
                findings.has_void_main |= head.starts_with(&["void", "main", "("]);
                if function.is_some_and(|function| is_function(&head, &aliases, function)) {
                    findings.defines_function = true;
                    findings.is_qualified = head.iter().any(|word| QUALIFIERS.contains(word))
                        || unnamed > 0 && has_unnamed_namespace;
                }
                depth = 1;
            }
            ("{", _) => depth += 1,
            ("}", _) if depth == 0 => unnamed = unnamed.saturating_sub(1),
            ("}", _) => depth -= 1,
            (_, ["typedef", kind @ .., name] | ["using", name, "=", kind @ ..]) if depth == 0 => {
                let pointers = pointers_to_int(kind, &aliases);
                aliases.extend(pointers.map(|pointers| (*name, pointers)));
            }
            _ => {}
        }
    }
    Findings { has_open_brace: depth + unnamed > 0, ..findings }
}

/// Drops `__attribute__((...))`, `_Pragma(...)` and `[[...]]`.
fn without_attributes<'a>(head: &[&'a str]) -> Vec<&'a str> {
    let mut kept = Vec::new();
    let mut rest = head;
    while let [token, tail @ ..] = rest {
        rest = match rest {
            ["__attribute__" | "__attribute" | "_Pragma", "(", ..] => bracketed(tail).1,
            ["[", "[", ..] => bracketed(rest).1,
            _ => {
                kept.push(*token);
                tail
            }
        };
    }
    kept
}

/// For tokens that begin with a bracket: what is inside it, and what follows.
fn bracketed<'t, 'a>(tokens: &'t [&'a str]) -> (&'t [&'a str], &'t [&'a str]) {
    let mut depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            "(" | "[" => depth += 1,
            ")" | "]" if depth == 1 => return (&tokens[1..at], &tokens[at + 1..]),
            ")" | "]" => depth -= 1,
            _ => {}
        }
    }
    (&[], &[])
}

/// `head` is all that stands before a function's body.
fn is_function(head: &[&str], aliases: &Aliases, function: &Signature) -> bool {
    let Some(at) = head.windows(2).position(|pair| pair == [function.name, "("]) else {
        return false;
    };
    let (parameters, after) = bracketed(&head[at + 1..]);
    // What precedes a closing bracket is the call of a macro.
    let before = head[..at].rsplit(|&token| token == ")").next().unwrap_or_default();
    let result = match after.iter().position(|&token| token == ">") {
        Some(arrow) => &after[arrow + 1..],
        None => before,
    };
    let is_deduced = matches!(result, [] | [.., "auto"]);
    let shape = parameters.split(|&token| token == ",").map(|kind| pointers_to_int(kind, aliases));
    before.last() != Some(&":")
        && (is_deduced || pointers_to_int(result, aliases) == Some(0))
        && shape.eq(function.arrays.iter().map(|&is_array| Some(is_array.into())))
}

/// For a type with or without a name, 0 for `int` and 1 for `int *` or `int name[]`.
fn pointers_to_int(declaration: &[&str], aliases: &Aliases) -> Option<usize> {
    let declaration = declaration.split(|&token| token == "=").next()?;
    let pointers = declaration.iter().filter(|&&token| token == "[").count();
    let declaration = declaration.split(|&token| token == "[").next()?;
    let pointers = pointers + declaration.iter().filter(|&&token| token == "*").count();
    let matters = |word: &&str| *word != "*" && !QUALIFIERS.contains(word) && !NOISE.contains(word);
    let words: Vec<_> = declaration.iter().copied().filter(matters).collect();
    let (inner, name) = match &words[..] {
        ["signed", "int", name @ ..]
        | ["int", "signed", name @ ..]
        | ["int" | "signed", name @ ..] => (0, name),
        [alias, name @ ..] => (*aliases.get(alias)?, name),
        [] => return None,
    };
    match name {
        [] => Some(inner + pointers),
        [name] if is_word(name) && !NUMBER_WORDS.contains(name) => Some(inner + pointers),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::EXAMPLE;
    use super::*;

    const HEAD: &str = "int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[])";

    fn defines(source: &str) -> bool {
        scan(&source.replace('@', HEAD), &["EVAL"], Some(&EXAMPLE)).defines_function
    }

    #[test]
    fn every_spelling_of_the_definition_is_found() {
        for source in [
            "@ {}",
            "extern \"C\" @ {}",
            "extern \"C\" {\n@\n{}\n}",
            "namespace {\n@ {} }",
            "static inline @ noexcept {}",
            "[[nodiscard]] __attribute__((hot)) @ {}",
            "int n = 1'000; char c = '{'; auto s = \"\\\"{\"; auto r = R\"x(\")\n{)x\"; @ {}",
            "int\nputaway(int, int, int, int*, int *y, const int * const w, int s[N * 2]) {}",
            "auto putaway(const int a, int b, int t, int*x, int*y, int*w, int*s) -> int {}",
            "#define int long long\nsigned putaway(signed a, signed b, int32_t t, signed*x, signed*y, signed*w, std::int32_t*s) {}",
            "typedef int I; using P = I*;\n#define J I\nJ putaway(I a, J b, I t, P x, P y, I*w, J s[]) {}",
            "#ifdef LOCAL\nint main() {\n#else\n@ {\n#endif\n}",
            "#if defined(EVAL) && !defined(LOCAL)\n@ {}\n#endif",
            "#if 0\ndon't {\n#elif 1\n@ {}\n#endif",
        ] {
            assert!(defines(source), "{source}");
        }
    }

    #[test]
    fn nothing_else_passes_for_the_definition() {
        for source in [
            "@; int main() {}",
            "// @ {}",
            "// a comment that goes on \\\n@ {}",
            "/* @ {} */",
            "auto s = \"@ {}\";",
            "auto s = R\"(\n@ {}\n)\";",
            "#if 0\n#if 1\n@ {}\n#else\n@ {}\n#endif\n#endif",
            "#ifndef EVAL\n@ {}\n#endif",
            "#define UNUSED @ {}",
            "struct Solver { @ {} };",
            "int Solver::putaway(int a, int b, int t, int*x, int*y, int*w, int*s) {}",
            "int main() { if (putaway(a, b, t, x, y, w, s)) {} }",
            "int putaway() {}",
            "int putaway(int a, int b, int t) {}",
            "void putaway(int a, int b, int t, int*x, int*y, int*w, int*s) {}",
            "long long putaway(int a, int b, int t, int*x, int*y, int*w, int*s) {}",
            "int putaway(int a, int b, int t, int*x, int*y, int*w, int long*) {}",
            "int putaway(int a, int b, int t, vector<int> x, vector<int> y, vector<int> w, vector<int> s) {}",
            "#define int long long\n@ {}",
            "my_@ {}",
        ] {
            assert!(!defines(source), "{source}");
        }
    }

    #[test]
    fn macros_that_multiply_without_end_are_cut_short() {
        let level = |n: u32| format!("#define M{n} {}\n", format!("M{} ", n + 1).repeat(20));
        assert!(defines(&format!("{}M0; @ {{}}", (0..30).map(level).collect::<String>())));
    }
}
