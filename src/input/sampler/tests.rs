use std::collections::{BTreeSet, HashMap, VecDeque};

use super::*;
use crate::input::description::tests::with_lines;
use crate::store::Key;

/// Descriptions whose rules random values would hardly ever meet. A `/` ends a line.
#[rustfmt::skip]
pub const DESCRIPTIONS: &[(&str, &[&str])] = &[
    ("A B T/X[A]/Y[B]/repeat T:/ W S", &["0 <= A, B <= 500", "1 <= A + B <= 600", "1 <= T <= 2000", "1 <= X, Y, W, S <= 2*10^9"]),
    ("N Q/A[N]/repeat N - 1:/ U V/repeat Q:/ \"?\" L R | \"!\" P X", &["2 <= N <= 999", "1 <= Q <= 999", "-10^9 <= A, X <= 10^9", "tree(N, U, V)", "1 <= L < R <= N", "1 <= P <= N", "distinct(A)", "count(\"!\") <= 3"]),
    ("T/repeat T:/ N K/ A[N]", &["1 <= T <= 500", "1 <= K <= N <= 2000", "sum(N) <= 2000", "1 <= A <= N"]),
    ("T/repeat T:/ R C/ repeat R:/  S", &["1 <= T <= 50", "1 <= R, C <= 2000", "sum(R * C) <= 2000", "word(S, '.#')", "len(S) = C"]),
    ("T/repeat T:/ N M/ repeat M:/  U V W", &["1 <= T <= 99", "1 <= N <= 999", "0 <= M <= 999", "sum(N), sum(M) <= 999", "connected(N, U, V)", "simple(U, V)", "0 <= W <= 9"]),
    ("R C/repeat R:/ S", &["1 <= R, C <= 3000", "R * C <= 3000", "word(S, '.#SG')", "len(S) = C", "count(S, 'S') = 1", "count(S, 'G') = 1"]),
    ("R C/repeat R:/ A[C]", &["1 <= R, C <= 40", "-5 <= A <= 10^18"]),
    ("N/repeat N:/ K B[K]", &["1 <= N <= 500", "0 <= K <= N", "sum(K) <= 900", "1 <= B <= N", "increasing(B)"]),
    ("N/P[N]", &["2 <= N <= 999", "permutation(P)", "P != i"]),
    ("N/P[N - 1]", &["1 <= N <= 999", "1 <= P <= i"]),
    ("N/repeat N - 1:/ U V", &["1 <= N <= 999", "tree(N, U, V)", "V = U + 1"]),
    ("N/repeat N - 1:/ U V", &["1 <= N <= 999", "tree(N, U, V)", "U = V / 2"]),
    ("N/repeat N - 1:/ U V", &["1 <= N <= 999", "0 <= U < V < N", "tree(N, U, V)", "degree(U, V) <= 3"]),
    ("N M/repeat M:/ U V", &["1 <= N <= 40", "0 <= M <= 10^5", "1 <= U, V <= N", "simple(U, V)", "acyclic(U, V)"]),
    ("N M/repeat M:/ U V", &["2 <= N <= 30", "1 <= M <= N * (N - 1)", "1 <= U, V <= N", "distinct(U, V)", "U != V"]),
    ("N M/repeat M:/ U V", &["1 <= N <= 10^9", "0 <= M <= 999", "1 <= U, V <= N", "simple(U, V)", "degree(U, V) <= 2"]),
    ("W H N/repeat N:/ X Y", &["1 <= W, H <= 30", "1 <= N <= W * H", "1 <= X <= W", "1 <= Y <= H", "distinct(X, Y)"]),
    ("N/repeat N:/ S", &["1 <= N <= 500", "word(S, 'ab')", "1 <= len(S) <= 20", "increasing(S)", "sum(len(S)) <= 9000"]),
    ("S/T", &["word(S, 'a-z')", "word(T, 'a-z')", "len(T) <= len(S) <= 3000"]),
    ("N S/A[N]", &["1 <= N <= 999", "1 <= S <= 10^12", "1 <= A <= 10^9", "sum(A) = S"]),
    ("N M/A[N]/B[M]", &["1 <= N, M <= 500", "0 <= A, B <= 100", "sum(A) = sum(B)"]),
    ("N/A[N]/B[N]", &["2 <= N <= 999", "N % 2 = 0", "0 <= A, B <= 1000", "A + B <= 1000", "A % 3 != 1", "sorted(B)"]),
    ("N/repeat N:/ X Y", &["1 <= N <= 500", "real(X, 3)", "real(Y, 1)", "-1.5 <= X < Y", "-9 <= Y <= 9"]),
    ("K N/A[N]", &["0 <= K <= 10", "N = 2^K", "0 <= A < N"]),
    ("N/repeat N:/ A[i]", &["1 <= N <= 50", "-9223372036854775807 <= A <= 9223372036854775807"]),
    ("Q/repeat Q:/ 1 K B[K] | 2 S | 3", &["0 <= Q <= 300", "0 <= K <= 5", "1 <= B <= 9", "word(S, 'x-z')", "len(S) <= 4"]),
    ("T/repeat T:/ N M/ A[N]/ B[M]", &["1 <= T <= 500", "1 <= N, M <= 200", "sum(N) + sum(M) <= 2000", "0 <= A, B <= 9"]),
    ("N M/repeat N:/ K B[K]", &["1 <= N <= 200", "0 <= M <= 900", "0 <= K < N", "1 <= B <= N", "sum(K) = M"]),
    ("N/A[N]/B[N]", &["1 <= N <= 500", "1 <= A, B <= 10^9", "distinct(A)", "sum(A) = sum(B)"]),
    ("T/repeat T:/ H W/ repeat H:/  S", &["1 <= T <= 9", "1 <= H, W <= 9", "word(S, '.G')", "len(S) = W", "count(S, 'G') = 1 for each H"]),
    ("A B C", &["1 <= A <= B <= C <= 10^18", "A + B > C"]),
];

pub fn sampler(format: &str, constraints: &[&str]) -> Sampler {
    let description = Description::new(&with_lines(format), constraints).unwrap();
    let rules = description.rules.clone();
    Sampler::new(description.into(), rules)
}

const SIZES: [SizeClass; 11] = {
    use SizeClass::*;
    [
        Least,
        UpTo(3),
        UpTo(12),
        UpTo(100),
        Uneven(400),
        Thin,
        Lopsided,
        Largest,
        Colliding,
        Longest,
        Greatest,
    ]
};

fn series(sampler: &Sampler, size: SizeClass, count: usize) -> Vec<Values> {
    let rng = &mut Rng::new(1, "series");
    (0..count)
        .map(|number| sampler.sample(size, Some(Turn { seed: 1, number }), rng).unwrap())
        .collect()
}

#[test]
fn inputs_are_built_to_meet_their_rules_and_read_back_as_they_were_made() {
    for (format, constraints) in DESCRIPTIONS {
        let (sampler, rng) = (sampler(format, constraints), &mut Rng::new(1, "built"));
        let mut misses = Vec::new();
        for (size, number) in
            SIZES.into_iter().flat_map(|size| (0..12).map(move |number| (size, number)))
        {
            let turn = Some(Turn { seed: 1, number });
            let first_try = Builder::build(&sampler, size, turn, rng).ok();
            if first_try
                .is_none_or(|values| sampler.rules.check(sampler.format(), &values, 0).is_err())
            {
                misses.push(size);
            }
            let values = sampler
                .sample(size, turn, rng)
                .unwrap_or_else(|cause| panic!("{constraints:?}: {cause}"));
            assert_eq!(sampler.description.read(&sampler.format().write(&values)), Ok(values));
        }
        assert!(misses.len() <= 24, "{constraints:?} needed a second try for {misses:?}");
    }
}

/// These bytes are a promise. If this fails, the change needs a new version of the sampler.
#[test]
fn version_1_makes_the_same_bytes_as_ever() {
    let mut key = Key::default();
    for (format, constraints) in DESCRIPTIONS {
        let sampler = sampler(format, constraints);
        for values in SIZES.into_iter().flat_map(|size| series(&sampler, size, 6)) {
            key.add(sampler.format().write(&values));
        }
    }
    assert_eq!(&key.hex()[..16], "7996350b4d2769f8");
}

#[test]
fn sizes_that_trade_against_each_other_reach_each_extreme() {
    let firsts = |index: usize, size, columns: usize| {
        let (format, constraints) = DESCRIPTIONS[index];
        let firsts = |values: Values| {
            Vec::from_iter(values.columns[..columns].iter().map(|column| column[0]))
        };
        BTreeSet::from_iter(series(&sampler(format, constraints), size, 3).into_iter().map(firsts))
    };
    assert_eq!(firsts(5, SizeClass::Thin, 2), [vec![1, 3000], vec![3000, 1]].into());
    assert!(
        firsts(5, SizeClass::Greatest, 2)
            .iter()
            .all(|sides| sides.iter().all(|it| (54..=55).contains(it)))
    );
    assert_eq!(firsts(2, SizeClass::Greatest, 2), [vec![1, 2000]].into());
    assert_eq!(firsts(2, SizeClass::Thin, 1), [vec![500]].into());
    assert_eq!(firsts(26, SizeClass::Greatest, 3), [vec![5, 200, 200]].into());
    assert_eq!(firsts(27, SizeClass::Greatest, 2), [vec![31, 900]].into());
    assert_eq!(firsts(13, SizeClass::Greatest, 2), [vec![40, 780]].into());
    assert_eq!(firsts(10, SizeClass::Least, 1), [vec![1]].into());
}

#[test]
fn a_dozen_large_trees_have_a_path_and_a_star_and_both_kinds_of_labels() {
    let sampler = sampler("N/repeat N - 1:/ U V", &["N = 1000", "tree(N, U, V)"]);
    let shape = |values: Values| {
        let mut degrees = [0; 1001];
        values.columns[1..].iter().flatten().for_each(|&end| degrees[end as usize] += 1);
        let is_plain =
            values.columns[1].iter().zip(&values.columns[2]).all(|(u, v)| u.abs_diff(*v) == 1);
        (degrees.into_iter().max().unwrap(), is_plain)
    };
    let shapes =
        BTreeSet::from_iter(series(&sampler, SizeClass::Largest, 24).into_iter().map(shape));
    assert!(
        [(2, true), (2, false), (3, false), (999, false)].iter().all(|it| shapes.contains(it)),
        "{shapes:?}"
    );
}

#[test]
fn the_colliding_input_defeats_a_hash_table_a_polynomial_hash_and_spfa() {
    let colliding = |format, constraints| {
        series(&sampler(format, constraints), SizeClass::Colliding, 1).remove(0)
    };
    let keys = &colliding("N/A[N]", &["N = 10^5", "1 <= A <= 10^9"]).columns[1];
    let different = BTreeSet::from_iter(keys).len();
    // With so many keys, the table has 42,043 buckets.
    assert!((20_754..=42_043).contains(&different) && keys.iter().all(|key| key % 42_043 == 0));

    let word = &colliding("S", &["word(S, 'a-z')", "len(S) = 4096"]).columns[1];
    let hash = |part: &[i64]| {
        part.iter().fold(0_i64, |hash, letter| hash.wrapping_mul(131).wrapping_add(*letter))
    };
    assert!(word[..2048] != word[2048..] && hash(&word[..2048]) == hash(&word[2048..]));

    let rules = ["N = 10^4", "M = 2*10^4", "connected(N, U, V)", "simple(U, V)", "1 <= W <= 10^9"];
    let graph = colliding("N M/repeat M:/ U V W", &rules).columns;
    let mut neighbours = HashMap::<i64, Vec<(i64, i64)>>::new();
    for ((&from, &to), &weight) in graph[2].iter().zip(&graph[3]).zip(&graph[4]) {
        neighbours.entry(from).or_default().push((to, weight));
        neighbours.entry(to).or_default().push((from, weight));
    }
    let (mut far, mut queue, mut is_queued) =
        (vec![i64::MAX; 10_001], VecDeque::from([1]), vec![false; 10_001]);
    let mut visits = 0;
    far[1] = 0;
    while let Some(vertex) = queue.pop_front() {
        (visits, is_queued[vertex as usize]) = (visits + 1, false);
        for &(next, weight) in &neighbours[&vertex] {
            if far[vertex as usize] + weight < far[next as usize] {
                far[next as usize] = far[vertex as usize] + weight;
                queue.extend(
                    (!std::mem::replace(&mut is_queued[next as usize], true)).then_some(next),
                );
            }
        }
    }
    assert!(visits > 100 * 10_000, "{visits}");
}

#[test]
fn a_contradiction_names_just_the_constraints_that_make_it() {
    let cause = |format, constraints| sampler(format, constraints).contradiction().map(|it| it.1);
    assert_eq!(
        cause("N K/A[N]", &["20 <= N <= 50", "1 <= K <= 3", "1 <= A <= 10", "distinct(A)"])
            .unwrap(),
        "no input can meet `distinct(A)` together with `20 <= N <= 50` and `1 <= A <= 10`"
    );
    assert_eq!(cause("N", &["5 <= N <= 4"]).unwrap(), "no input can meet `5 <= N <= 4`");
    assert!(cause("S", &["word(S, 'ab')", "word(S, 'c')"]).is_some());
    assert_eq!(cause("N/A[N]", &["0 <= N <= 5", "2 <= A <= 1"]), None);

    let obstacle = |constraints| {
        sampler("A B", constraints)
            .sample(SizeClass::Largest, None, &mut Rng::new(1, "no"))
            .unwrap_err()
    };
    assert!(obstacle(&["1 <= A, B <= 10^18", "A < B", "B < A"]).contains("contradict"));
    assert!(obstacle(&["1 <= A <= 5", "B >= 1"]).starts_with("B needs an upper bound"));
}

#[test]
fn a_count_over_all_cases_is_doubted_and_a_budget_is_not() {
    let doubts = |constraint| {
        let sampler = sampler("T/repeat T:/ N/ A[N]/ S", &["word(S, 'ab')", constraint]);
        Vec::from_iter(sampler.doubtful_totals().into_iter().map(|(_, name)| name.to_owned()))
    };
    ["sum(A) = 0", "count(S, 'a') <= 1"].into_iter().for_each(|it| assert_eq!(doubts(it), ["N"]));
    for meant in
        ["sum(N) <= 9", "sum(len(S)) <= 9", "sum(A) = 0 for each N", "sum(A) = 0 for each T"]
    {
        assert_eq!(doubts(meant), [""; 0]);
    }
}
