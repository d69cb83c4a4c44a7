use super::*;
use crate::input::description::tests::with_lines;

/// The likeliest draft of these samples, on one line. A `/` ends a line.
fn draft(samples: &[&str]) -> String {
    let samples: Vec<_> = samples.iter().map(|sample| with_lines(sample)).collect();
    let samples: Vec<_> = samples.iter().map(String::as_bytes).collect();
    let Draft { format, constraints, description, .. } = Draft::all(&samples).next().unwrap();
    samples.iter().for_each(|sample| drop(description.read(sample).unwrap()));
    format!("{} {}", format.replace("    ", " ").replace('\n', "/"), constraints.join("; "))
}

#[test]
fn the_usual_shapes_are_drafted_from_their_samples() {
    for (samples, expected) in [
        (&["3 100/5 -70 9", "1 7/4"][..], "N K/A[N]/ 1 <= N <= 5; 1 <= K <= 100; -100 <= A <= 10"),
        (
            &["5/1 2/1 3/3 4/5 3", "2/2 1"],
            "N/repeat N - 1:/ U V/ 1 <= N <= 5; 1 <= U <= N; 1 <= V <= N; tree(N, U, V)",
        ),
        (
            &["2 3/..#/#..", "1 1/."],
            "N M/repeat N:/ S/ word(S, \"#.\"); len(S) = M; 1 <= N <= 2; 1 <= M <= 5",
        ),
        (
            &["4 3/3 1 4 2/1 4/2 2/3 4"],
            "N M/A[N]/repeat M:/ U V/ 1 <= N <= 5; 1 <= M <= 5; 1 <= A <= N; permutation(A); 1 <= U <= N; 1 <= V <= N; U <= V",
        ),
        (
            &["2/3/10 20 30/2/70 80", "1/1/50"],
            "T/repeat T:/ N/ A[N]/ 1 <= T <= 2; 1 <= N <= 5; 1 <= A <= 100",
        ),
        (&["3/add 50/pop/add 7"], "N/repeat N:/ \"add\" A | \"pop\"/ 1 <= N <= 5; 1 <= A <= 50"),
        (&["3/2 70 80/0/1 90"], "T/repeat T:/ N A[N]/ 1 <= T <= 5; 0 <= N <= 2; 1 <= A <= 100"),
        (
            &["2/0.5 -1.25/3 4"],
            "N/repeat N:/ U V/ real(U, 1); real(V, 2); 1 <= N <= 2; 0 <= U <= 5; -2 <= V <= 5",
        ),
    ] {
        assert_eq!(draft(samples), expected);
    }
}
