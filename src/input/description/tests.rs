use super::*;

const PATHS: &str = "N Q\nA[N]\nrepeat N - 1:\n    U V\nrepeat Q:\n    \"?\" L R | \"!\" P X\n";
const RULES: [&str; 6] = [
    "2 <= N <= 10^5",
    "1 <= Q <= 10^5",
    "-10^9 <= A, X <= 10^9",
    "tree(N, U, V)",
    "1 <= L <= R <= N",
    "1 <= P <= N",
];
const VALID: &str = "4 2\n5 -6 7 8\n1 2\n2 3\n2 4\n? 2 4\n! 1 -9\n";

#[test]
fn a_valid_input_is_written_back_as_it_was_read() {
    let description = Description::new(PATHS, &RULES).unwrap();
    let values = description.read(VALID.as_bytes()).unwrap();
    assert_eq!(description.format.write(&values), VALID.as_bytes());
    assert_eq!(description.variable_names(), ["N", "Q"]);
}

#[test]
fn an_error_names_the_line_the_value_and_the_rule() {
    let description = Description::new(PATHS, &RULES).unwrap();
    for (from, to, message) in [
        ("7 8", "7000000000 8", "line 2 breaks `-10^9 <= A, X <= 10^9`: A[3] = 7,000,000,000"),
        ("? 2 4", "? 4 2", "line 6 breaks `1 <= L <= R <= N`: L = 4 and R = 2"),
        ("! 1", "! 5", "line 7 breaks `1 <= P <= N`: P = 5 and N = 4"),
        (
            "2 4\n?",
            "3 1\n?",
            "line 5 breaks `tree(N, U, V)`: U = 3 and V = 1, an edge that closes a cycle",
        ),
        ("2 3", "2 0", "line 4 breaks `tree(N, U, V)`: V = 0"),
        ("7 8", "7", "line 2: expected value 4 of the 4 of A, but there is the end of the line"),
        ("7 8", "7 8 9", "line 2: the line `A[N]` should end here, but there is \"9\""),
        ("7 8", "7 8 ", "should end here, but there is an extra space"),
        ("7 8", "7  8", "expected value 4 of the 4 of A, but there is an extra space"),
        ("7 8", "07 8", "no leading zero, but there is \"07\""),
        ("7 8", "-0 8", "but there is \"-0\""),
        ("7 8", "9223372036854775808 8", "a whole number of 64 bits"),
        (
            "4 2\n",
            "4 2\r\n",
            "line 1: the line `N Q` should end here, but there is a Windows line end",
        ),
        ("4 2\n", "4 2\r", "should end here, but there is a carriage return"),
        (
            "? 2 4",
            "+ 2 4",
            "line 6: expected a line like `\"?\" L R | \"!\" P X`, but there is \"+ 2 4\"",
        ),
        ("-9\n", "-9", "line 7: the last line has no line break"),
        ("-9\n", "-9\n\n", "line 8: the input should have ended, but there is an empty line"),
        ("4 2\n", "4000000000 2\n", "the input breaks `2 <= N <= 10^5`: N = 4,000,000,000; line 2"),
    ] {
        let said = description.read(VALID.replacen(from, to, 1).as_bytes()).unwrap_err();
        assert!(said.contains(message), "{to:?}: {said}");
    }
}

/// Each has a format, constraints, an input that meets them, and one that just fails to. A `/` ends a line.
#[rustfmt::skip]
pub const EDGE_CASES: &[(&str, &[&str], &str, &str)] = &[
    ("N/P[N]", &["0 <= P < i"], "3/0 1 2", "3/0 2 2"),
    ("N/repeat N:/ P", &["0 <= P < i"], "2/0/1", "2/1/1"),
    ("N/A[N]/B[N]", &["A < B"], "2/1 5/2 6", "2/1 5/2 5"),
    ("N/A[N]/X", &[], "0//7", "0/7"),
    ("T/repeat T:/ K B[K]", &["sum(K) <= 3"], "3/2 7 7/0/1 7", "2/2 7 7/2 7 7"),
    ("T/repeat T:/ K B[K]", &["sum(B) = 9"], "2/2 1 2/1 6", "2/2 4 5/1 9"),
    ("T/repeat T:/ M K B[K]", &["sum(B) <= M"], "2/3 2 1 2/6 1 6", "2/3 2 2 2/9 1 0"),
    ("T/repeat T:/ K B[K]", &["distinct(B)"], "2/2 1 2/2 2 1", "2/2 1 2/2 1 1"),
    ("N/repeat N:/ X Y", &["distinct(X, Y)"], "3/1 1/1 2/2 1", "3/1 2/1 1/1 2"),
    ("T/repeat T:/ K B[K]", &["sum(B) = 3 for each K"], "2/2 1 2/1 3", "2/2 1 2/1 0"),
    ("T/repeat T:/ N M", &["sum(N) + sum(M) <= 9"], "2/1 2/3 3", "2/1 2/3 4"),
    ("T/repeat T://  X", &[], "2//1//2", "2//1/2"),
    ("N/repeat 1:/ 1 L R | 2 L", &["1 <= L <= R <= N"], "5/2 5", "5/2 6"),
    ("A[3]", &["sorted(A)"], "1 1 2", "1 2 1"),
    ("A[3]", &["increasing(A)"], "1 2 3", "1 1 2"),
    ("A[3]", &["constant(A)"], "4 4 4", "4 4 5"),
    ("N/A[N]", &["permutation(A)"], "3/2 3 1", "3/2 0 1"),
    ("N/A[N]", &["permutation(A)", "0 <= A"], "3/2 0 1", "3/2 3 1"),
    ("N/repeat N - 1:/ U V", &["tree(N, U, V)", "0 <= U < V"], "3/0 1/0 2", "3/1 2/1 3"),
    ("N/repeat N - 1:/ U V", &["tree(N, U, V)"], "1", "0"),
    ("N/U[N - 1]/V[N - 1]", &["tree(N, U, V)", "degree(U, V) <= 2"], "4/1 2 3/2 3 4", "4/1 1 1/2 3 4"),
    ("N M/repeat M:/ U V", &["connected(N, U, V)"], "3 3/1 2/2 1/3 2", "3 3/1 2/2 1/3 3"),
    ("M/repeat M:/ U V", &["simple(U, V)"], "2/1 2/2 3", "2/1 2/2 1"),
    ("M/repeat M:/ U V", &["simple(U, V)"], "0", "1/4 4"),
    ("M/repeat M:/ U V", &["acyclic(U, V)"], "3/1 2/2 3/1 3", "4/3 4/1 2/2 3/3 1"),
    ("R C/repeat R:/ S", &["word(S, \".#G\")", "len(S) = C", "count(S, \"G\") = 1"], "2 2/.#/G.", "2 2/.G/G."),
    ("R C/repeat R:/ S", &["word(S, '.#')", "len(S) = C"], "1 2/.#", "1 2/.#."),
    ("S", &["word(S, \"a-c+-\")"], "ab-+c", "abd"),
    ("S", &["word(S, \"a-z\")"], "a", ""),
    ("S", &["word(S, \"a-z\")", "0 <= len(S) <= 1"], "", "ab"),
    ("S", &["word(S, \"a-z\")", "sorted(S)"], "aab", "aba"),
    ("N/S[N]", &["word(S, \"ab\")", "increasing(S)"], "3/a ab b", "3/a b ab"),
    ("X", &["real(X, 2)", "-0.5 < X <= 1"], "-0.49", "-0.5"),
    ("X", &["real(X, 2)"], "3", "3.141"),
    ("X K", &["real(X, 1)", "X * X <= K"], "1.4 2", "1.5 2"),
    ("A B", &["abs(A - B) <= min(A, 2)", "A % 2 = 1", "B / 2 != 3"], "3 5", "5 6"),
    ("K/A[2^K]", &[], "1/5 5", "2/5 5"),
    ("Q/repeat Q:/ 1 L R | 2 L | 3 K B[K]", &["L <= 5", "L < R", "count(2) <= 1"], "3/1 4 5/2 5/3 1 9", "2/2 1/2 2"),
    ("Q/repeat Q:/ \"add\" S | \"pop\"", &["word(S, \"a\")", "distinct(S)"], "4/pop/add a/pop/add aa", "3/add a/pop/add a"),
];

pub fn with_lines(text: &str) -> String {
    text.replace('/', "\n") + "\n"
}

#[test]
fn every_kind_of_rule_is_exact_at_its_edge() {
    for &(format, constraints, valid, invalid) in EDGE_CASES {
        let description = Description::new(&with_lines(format), constraints).unwrap();
        let read = |text| description.read(with_lines(text).as_bytes()).map(drop);
        assert_eq!(read(valid), Ok(()), "{constraints:?}");
        assert!(read(invalid).is_err(), "{constraints:?}");
    }
}

#[test]
fn a_faulty_description_says_where_and_why() {
    for (format, constraints, place, cause) in [
        ("N/A[M]", &[][..], "InFormat(1", "the format has no value M; it has N"),
        ("A[N]/N", &[], "InFormat(0", "no value N before this"),
        ("N/repeat N/ X", &[], "InFormat(1", "write `repeat N:`"),
        ("N/repeat N:/X", &[], "InFormat(1", "indent the lines below it"),
        ("N/ X", &[], "InFormat(1", "not indented like the others"),
        ("N/repeat N:/ K/A[K]", &[], "InFormat(3", "K does not have one single value here"),
        ("N/A[N][N]", &[], "InFormat(1", "For a grid"),
        ("N N", &[], "InFormat(0", "already in use"),
        ("A B | C D", &[], "InFormat(0", "cannot be told from"),
        ("N i", &[], "InFormat(0", "no value can be called that"),
        ("N \"?", &[], "InFormat(0", "a closing \\\" is missing"),
        ("N", &["N >= 1", "M <= 5"], "InConstraint(1", "no value M"),
        ("N M/A[N]/B[M]", &["A < B"], "InConstraint(0", "cannot be paired"),
        ("N", &["N < i"], "InConstraint(0", "`i` needs"),
        ("N", &["distinct(N)"], "InConstraint(0", "N is a single value"),
        ("A[2]", &["sortd(A)"], "InConstraint(0", "use one of distinct, sorted, "),
        ("A[2]", &["tree(A)"], "InConstraint(0", "is written like tree(N, U, V)"),
        ("S", &["len(S) <= 5"], "InConstraint(0", "S is a number; declare a word"),
        ("S", &["word(S, \"z-a\")"], "InConstraint(0", "runs backwards"),
        ("S", &["word(S, \"a\")", "S <= 5"], "InConstraint(1", "its length is len(S)"),
        ("1 A | 2 B", &["A < B"], "InConstraint(0", "never stand in the same line"),
        ("U V", &["1 <= U != V <= 9"], "InConstraint(0", "give `!=` a string of its own"),
        ("N", &["N <= 10^100"], "InConstraint(0", "too large"),
    ] {
        let said = format!("{:?}", Description::new(&with_lines(format), constraints).unwrap_err());
        assert!(said.starts_with(place) && said.contains(cause), "{format}: {said}");
    }
}

#[test]
fn typed_spaces_and_blank_lines_are_mended_and_nothing_else_is() {
    let description = Description::new("N\nA[N]\nX", &[""; 0]).unwrap();
    let tidied = |text: &str| String::from_utf8(description.tidied(text.into())).unwrap();
    assert_eq!(tidied("\n 2 \n\n1\t 2\n3\n\n"), "2\n1 2\n3\n");
    assert_eq!(tidied("0\n3\n"), "0\n\n3\n");
    assert_eq!(tidied("2\n1\n2\n3\n"), "2\n1\n2\n3\n");
}

#[test]
fn a_huge_count_of_empty_repetitions_is_refused_at_once() {
    let description = Description::new("R C\nrepeat R:\n repeat C:\n  X", &[""; 0]).unwrap();
    assert!(description.read(b"4000000000 0\n").unwrap_err().contains("repeats too often"));
}
