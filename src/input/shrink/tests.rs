//! Each shape of input, with a strict validator and a fault that needs only a few items.

use std::collections::HashSet;
use std::convert::Infallible;

use super::{Attempt, Input, shrink};
use crate::rng::Rng;

type Rows = Vec<Vec<i64>>;

fn text(rows: &[Vec<i64>]) -> String {
    rows.iter()
        .map(|row| row.iter().map(i64::to_string).collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

/// `judge` gives `None` for an invalid input, and else whether the program fails on it. With
/// programs in Python an attempt takes some 30 ms, so their number is what decides the time.
#[track_caller]
fn shrunk(input: String, most_attempts: usize, judge: impl Fn(&str) -> Option<bool>) -> String {
    assert_eq!(judge(&input), Some(true), "it must fail to begin with");
    let (mut input, mut attempts) = (Input::text(input.into()), 0);
    let attempt = |input: &Input| {
        attempts += 1;
        Ok::<_, Infallible>(match judge(str::from_utf8(&input.bytes()).unwrap()) {
            None => Attempt::Invalid,
            Some(false) => Attempt::Passes,
            Some(true) => Attempt::Fails,
        })
    };
    shrink(&mut input, None, || Ok(()), attempt).unwrap();
    let result = String::from_utf8(input.bytes().into()).unwrap();
    assert!(attempts <= most_attempts, "{attempts} attempts for:\n{result}");
    result
}

#[track_caller]
fn shrunk_rows(
    rows: Rows,
    most_attempts: usize,
    judge: impl Fn(&[Vec<i64>]) -> Option<bool>,
) -> Rows {
    let read = |text: &str| -> Option<Rows> {
        text.lines()
            .map(|line| line.split_whitespace().map(|it| it.parse().ok()).collect())
            .collect()
    };
    read(&shrunk(text(&rows), most_attempts, |text| judge(&read(text)?))).unwrap()
}

fn values(count: usize, most: u32, rng: &mut Rng) -> Vec<i64> {
    (0..count).map(|_| rng.between(1, most).into()).collect()
}

fn valid(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// The edges of a random tree on shuffled labels from `base`.
fn tree(size: usize, base: i64, rng: &mut Rng) -> Rows {
    let mut labels: Vec<_> = (base..).take(size).collect();
    rng.shuffle(&mut labels);
    let mut edges: Rows =
        (1..size).map(|at| vec![labels[rng.below(at as u32) as usize], labels[at]]).collect();
    rng.shuffle(&mut edges);
    edges
}

/// A connected simple graph with about twice as many edges as vertices.
fn weighted_graph(size: u32, heaviest: u32, rng: &mut Rng) -> Rows {
    let mut edges = tree(size as usize, 1, rng);
    edges.extend((0..size).map(|_| values(2, size, rng)));
    let mut seen = HashSet::new();
    edges.retain(|it| it[0] != it[1] && seen.insert((it[0].min(it[1]), it[0].max(it[1]))));
    edges.iter_mut().for_each(|edge| edge.extend(values(1, heaviest, rng)));
    edges
}

/// The degrees, if the edges make a connected simple graph.
fn degrees(size: i64, base: i64, edges: &[Vec<i64>]) -> Option<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); usize::try_from(size).ok().filter(|&it| it > 0)?];
    let mut seen = HashSet::new();
    for edge in edges {
        let [a, b] = [edge.first()?, edge.get(1)?].map(|end| (end - base) as usize);
        valid(a != b && seen.insert((a.min(b), a.max(b))))?;
        neighbours.get_mut(a)?.push(b);
        neighbours.get_mut(b)?.push(a);
    }
    let (mut reached, mut stack) = (HashSet::from([0]), vec![0]);
    while let Some(vertex) = stack.pop() {
        stack.extend(neighbours[vertex].iter().filter(|&&next| reached.insert(next)));
    }
    (reached.len() == neighbours.len()).then(|| neighbours.iter().map(Vec::len).collect())
}

#[test]
fn an_array_shrinks_to_the_two_equal_numbers_in_it() {
    let mut array = values(100_000, 1_000_000_000, &mut Rng::new(1, "array"));
    array[77_777] = array[123];
    let judge = |rows: &[Vec<i64>]| {
        let [header, array] = rows else { return None };
        let &[n, k] = &header[..] else { return None };
        valid(n == array.len() as i64 && (1..=n).contains(&k) && array.iter().all(|&it| it > 0))?;
        Some(array.iter().collect::<HashSet<_>>().len() < array.len())
    };
    assert_eq!(shrunk_rows(vec![vec![100_000, 99_000], array], 150, judge), [[2, 1], [1, 1]]);
}

#[test]
fn a_list_of_pairs_shrinks_to_those_whose_sum_overflows() {
    let mut rng = Rng::new(1, "pairs");
    let pairs = (0..20_000).map(|_| values(2, 1_000_000_000, &mut rng));
    let judge = |rows: &[Vec<i64>]| {
        let (header, pairs) = rows.split_first()?;
        valid(*header == [pairs.len() as i64] && !pairs.is_empty())?;
        valid(pairs.iter().all(|pair| {
            pair.len() == 2 && pair.iter().all(|it| (1..=1_000_000_000).contains(it))
        }))?;
        Some(pairs.iter().map(|pair| pair[1]).sum::<i64>() > i32::MAX.into())
    };
    let rows = shrunk_rows([vec![20_000]].into_iter().chain(pairs).collect(), 200, judge);
    assert!(rows[0][0] <= 5 && rows[1..].iter().all(|pair| pair[0] == 1), "{rows:?}");
}

#[test]
fn grids_of_letters_and_of_numbers_lose_rows_and_columns() {
    let mut rng = Rng::new(1, "grid");
    for (header, separator) in [("300 300", ""), ("300", ""), ("300 300", " ")] {
        let row = |_| {
            (0..300).map(|_| rng.pick(&["1", "1", "1", "2"])).collect::<Vec<_>>().join(separator)
                + "\n"
        };
        let grid = format!("{header}\n{}", (0..300).map(row).collect::<String>());
        let judge = |text: &str| {
            let (first, rows) = text.split_once('\n')?;
            let sizes: Vec<usize> =
                first.split(' ').map(|it| it.parse().ok()).collect::<Option<_>>()?;
            let rows: Vec<_> =
                rows.lines().map(|row| row.replace(separator, "").into_bytes()).collect();
            valid(sizes.len() == header.split(' ').count() && rows.len() == sizes[0])?;
            valid(rows.iter().all(|row| {
                row.len() == sizes[sizes.len() - 1] && row.iter().all(|it| b"12".contains(it))
            }))?;
            Some(rows.windows(2).any(|two| {
                (1..two[0].len()).any(|at| two.iter().all(|row| row[at - 1..=at] == *b"22"))
            }))
        };
        let expected = format!("{}\n2{separator}2\n2{separator}2\n", header.replace("300", "2"));
        assert_eq!(shrunk(grid, 200, judge), expected);
    }
}

#[test]
fn a_tree_with_values_shrinks_to_a_star_from_either_base() {
    for base in [0, 1] {
        let mut rng = Rng::new(1, "tree");
        let rows =
            [vec![vec![20_000], values(20_000, 1000, &mut rng)], tree(20_000, base, &mut rng)]
                .concat();
        let judge = |rows: &[Vec<i64>]| {
            let [header, weights, edges @ ..] = rows else { return None };
            valid(*header == [weights.len() as i64] && edges.len() + 1 == weights.len())?;
            valid(edges.iter().all(|edge| edge.len() == 2))?;
            Some(
                degrees(header[0], base, edges)?
                    .iter()
                    .zip(weights)
                    .any(|(&degree, &weight)| degree >= 3 && weight > 990),
            )
        };
        assert_eq!(shrunk_rows(rows, 200, judge)[0], [4]);
    }
}

#[test]
fn an_array_of_parents_shrinks_like_a_tree() {
    let mut parents = vec![0; 5000];
    let mut labels: Vec<_> = (0..5000).collect();
    let mut rng = Rng::new(1, "parents");
    rng.shuffle(&mut labels);
    (1..5000).for_each(|at| parents[labels[at]] = 1 + labels[rng.below(at as u32) as usize] as i64);
    let judge = |rows: &[Vec<i64>]| {
        let [header, parents] = rows else { return None };
        let edges: Rows = parents
            .iter()
            .zip(1..)
            .filter(|it| *it.0 != 0)
            .map(|(&up, own)| vec![up, own])
            .collect();
        valid(*header == [parents.len() as i64] && edges.len() + 1 == parents.len())?;
        Some(degrees(header[0], 1, &edges)?.iter().any(|&degree| degree >= 4))
    };
    assert_eq!(shrunk_rows(vec![vec![5000], parents], 200, judge)[0], [5]);
}

#[test]
fn a_connected_weighted_graph_shrinks_to_a_triangle() {
    let edges = weighted_graph(5000, 1_000_000, &mut Rng::new(1, "graph"));
    let judge = |rows: &[Vec<i64>]| {
        let (header, edges) = rows.split_first()?;
        valid(
            header.len() == 2
                && header[1] == edges.len() as i64
                && edges.iter().all(|it| it.len() == 3 && it[2] > 0),
        )?;
        degrees(header[0], 1, edges).map(|_| header[1] >= header[0])
    };
    let rows = shrunk_rows([vec![vec![5000, edges.len() as i64]], edges].concat(), 250, judge);
    assert!(rows[0] == [3, 3] && rows[1..].iter().all(|edge| edge[2] == 1), "{rows:?}");
}

#[test]
fn ranges_follow_the_permutation_that_they_ask_about() {
    let mut rng = Rng::new(1, "queries");
    let mut permutation: Vec<_> = (1..=5000).collect();
    rng.shuffle(&mut permutation);
    let query = |_| {
        let ends = values(2, 5000, &mut rng);
        vec![ends[0].min(ends[1]), ends[0].max(ends[1])]
    };
    let queries: Rows = (0..4000).map(query).collect();
    let judge = |rows: &[Vec<i64>]| {
        let [n, array, q, queries @ ..] = rows else { return None };
        valid(*n == [array.len() as i64] && *q == [queries.len() as i64])?;
        valid(array.iter().copied().collect::<HashSet<_>>() == (1..=n[0]).collect())?;
        valid(
            queries.iter().all(|it| it.len() == 2 && 1 <= it[0] && it[0] <= it[1] && it[1] <= n[0]),
        )?;
        Some(queries.iter().any(|it| array[it[0] as usize - 1] > array[it[1] as usize - 1]))
    };
    let rows =
        shrunk_rows([vec![vec![5000], permutation, vec![4000]], queries].concat(), 250, judge);
    assert_eq!(text(&rows), "2\n2 1\n1\n1 2\n");
}

#[test]
fn many_test_cases_shrink_to_the_one_that_fails() {
    let mut rng = Rng::new(1, "cases");
    let mut rows = vec![vec![2000]];
    for case in 0..2000 {
        let count = rng.between(1, 9);
        rows.push(vec![count.into()]);
        rows.extend((0..count).map(|at| vec![if (case, at) == (700, 0) { 77 } else { 5 }, 5]));
    }
    let judge = |rows: &[Vec<i64>]| {
        let mut lines = rows.iter();
        let mut fails = false;
        for _ in 0..*lines.next().filter(|it| it.len() == 1)?.first()? {
            for _ in 0..*lines.next().filter(|it| it.len() == 1)?.first()? {
                fails |= lines.next().filter(|it| it.len() == 2)?[0] == 77;
            }
        }
        lines.next().is_none().then_some(fails)
    };
    assert_eq!(text(&shrunk_rows(rows, 150, judge)), "1\n1\n77 0\n");
}

#[test]
fn a_word_shrinks_with_and_without_its_length() {
    let mut rng = Rng::new(1, "word");
    let word: String = (0..50_000).map(|_| rng.pick(&['a', 'b', 'c'])).collect();
    let bare = |text: &str| {
        Some(text.strip_suffix('\n').filter(|it| !it.contains('\n'))?.contains("abca"))
    };
    assert_eq!(shrunk(format!("{word}\n"), 150, bare), "abca\n");
    let counted = |text: &str| {
        let (length, word) = text.split_once('\n')?;
        bare(word).filter(|_| length.parse() == Ok(word.len().saturating_sub(1)))
    };
    assert_eq!(shrunk(format!("50000\n{word}\n"), 150, counted), "4\nabca\n");
}

#[test]
fn brackets_go_in_pairs() {
    let (mut rng, mut word, mut depth) = (Rng::new(1, "brackets"), String::new(), 0);
    for left in (1..=20_000).rev() {
        let opens = depth == 0 || depth < left && rng.below(2) == 0;
        depth += if opens { 1 } else { -1 };
        word.push(if opens { '(' } else { ')' });
    }
    let bare = |word: &str| {
        let step = |depth: u32, it| if it == '(' { Some(depth + 1) } else { depth.checked_sub(1) };
        valid(word.trim_end().chars().try_fold(0, step)? == 0).map(|()| word.contains("()(()))"))
    };
    assert_eq!(shrunk(format!("{word}\n"), 150, bare), "(()(()))\n");
    let counted = |text: &str| {
        let (length, word) = text.split_once('\n')?;
        bare(word).filter(|_| length.parse() == Ok(word.trim_end().len()))
    };
    assert_eq!(shrunk(format!("20000\n{word}\n"), 150, counted), "8\n(()(()))\n");
}

#[test]
fn a_number_is_lowered_again_once_what_it_bounds_has_come_down() {
    let judge = |rows: &[Vec<i64>]| {
        let [row] = rows else { return None };
        let &[most, secret] = &row[..] else { return None };
        valid((1..=most).contains(&secret)).map(|()| secret > 30)
    };
    assert!(shrunk_rows(vec![vec![1_000_000_000, 800_000_000]], 100, judge)[0][0] < 40);
}

#[test]
fn a_permutation_shrinks_also_where_it_looks_like_an_array_of_parents() {
    for seed in 0..6 {
        let mut permutation: Vec<_> = (1..=3000).collect();
        Rng::new(seed, "permutation").shuffle(&mut permutation);
        let judge = |rows: &[Vec<i64>]| {
            let [header, next] = rows else { return None };
            valid(*header == [next.len() as i64])?;
            valid(next.iter().copied().collect::<HashSet<_>>() == (1..=header[0]).collect())?;
            Some(next.iter().zip(1..).any(|(&to, from)| next[to as usize - 1] != from))
        };
        assert_eq!(shrunk_rows(vec![vec![3000], permutation], 200, judge)[0], [3]);
    }
}

#[test]
fn two_test_cases_shrink_where_the_first_leaves_something_behind() {
    let mut rng = Rng::new(1, "leftovers");
    let mut rows = vec![vec![200]];
    for _ in 0..200 {
        let length = rng.between(50, 150);
        rows.push(vec![length.into(), rng.between(1, length).into()]);
        rows.push(values(length as usize, 1_000_000_000, &mut rng));
    }
    let judge = |rows: &[Vec<i64>]| {
        let (header, cases) = rows.split_first()?;
        valid(header.len() == 1 && header[0] * 2 == cases.len() as i64)?;
        let (mut kept, mut fails) = (Vec::new(), false);
        for case in cases.chunks(2) {
            let (&[n, k], mut array) = (&case[0][..], case[1].clone()) else { return None };
            valid(n == array.len() as i64 && (1..=n).contains(&k))?;
            valid(array.iter().all(|&it| it > 0))?;
            kept = [&array[..], kept.get(array.len()..).unwrap_or_default()].concat();
            kept.sort();
            array.sort();
            fails |= kept[k as usize - 1] != array[k as usize - 1];
        }
        Some(fails)
    };
    let rows = shrunk_rows(rows, 400, judge);
    assert!(rows.concat().len() <= 10, "{rows:?}");
}

#[test]
fn a_connected_graph_shrinks_to_a_path_that_is_too_long() {
    let mut rng = Rng::new(1, "path");
    let mut edges = weighted_graph(3000, 1000, &mut rng);
    rng.shuffle(&mut edges);
    let distance = |size: i64, edges: &[Vec<i64>]| {
        let (mut far, mut has_changed) = (vec![i64::MAX / 2; size as usize + 1], true);
        far[1] = 0;
        while std::mem::take(&mut has_changed) {
            for (edge, side) in edges.iter().flat_map(|edge| [(edge, 0), (edge, 1)]) {
                let (through, to) = (far[edge[side] as usize] + edge[2], edge[1 - side] as usize);
                has_changed |= through < far[to];
                far[to] = far[to].min(through);
            }
        }
        far[size as usize]
    };
    let limit = distance(3000, &edges);
    let judge = |rows: &[Vec<i64>]| {
        let (header, edges) = rows.split_first()?;
        valid(header.len() == 2 && header[1] == edges.len() as i64)?;
        valid(edges.iter().all(|it| it.len() == 3 && (1..=1000).contains(&it[2])))?;
        degrees(header[0], 1, edges).map(|_| distance(header[0], edges) >= limit)
    };
    let rows = shrunk_rows([vec![vec![3000, edges.len() as i64]], edges].concat(), 300, judge);
    assert!(rows[0][0] <= 8, "{rows:?}");
}

#[test]
fn a_deadline_is_heard_while_only_known_inputs_come_up() {
    // Whichever of the equal values go, what is left is the same.
    let mut input = Input::text(format!("5000\n{}\n", ["1"; 5000].join(" ")).into());
    let (asked, mut attempts) = (std::cell::Cell::new(0), 0);
    let go_on = || if asked.replace(asked.get() + 1) < 300 { Ok(()) } else { Err("late") };
    let ended = shrink(&mut input, None, go_on, |_| {
        attempts += 1;
        Ok(Attempt::Passes)
    });
    assert_eq!(ended, Err("late"));
    assert!(attempts < 100, "{attempts}");
}
