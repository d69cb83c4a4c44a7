//! Looks into a source for what must be known before it is compiled: whether it defines
//! a task's function, and what a Java program's classes are called. Also for what is left of it
//! without comments and layout.
//!
//! These are scanners, not parsers. They never fail: a broken source is for the compiler to reject.

pub mod c;
pub mod code;
pub mod java;
pub mod pascal;
pub mod preamble;
mod preprocess;
pub mod tokens;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::language::Signature;

    pub const EXAMPLE: Signature =
        Signature { name: "putaway", arrays: &[false, false, false, true, true, true, true] };

    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "{", "}", "(", ")", "[", "]", ";", "\"", "'", "\\", "\n", " ", "/*", "*/", "//", "(*", "*)", "é",
        "#if ", "#else", "#endif", "#define ", "{$ifdef ", "{$else}", "R\"", "\"\"\"", "1", "=", ">",
        "putaway(", "int ", "typedef ", "__attribute__(", "function ", "begin ", "end ", "forward;",
        "class ", "package ", "static void main(",
    ];

    proptest! {
        #[test]
        fn no_source_makes_a_scanner_fail(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..60)) {
            let source = pieces.concat();
            super::c::scan(&source, &[], Some(&EXAMPLE));
            super::java::scan(&source).main("A", true);
            if let Some(at) = super::pascal::scan(&source, &[], &EXAMPLE).main_block {
                prop_assert!(source[at..].starts_with("begin"));
            }
        }
    }
}
