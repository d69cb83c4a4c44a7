// The intended solution: a binary search over the minutes, and a greedy with a binary heap.
// O(T log^2 T).
// expect: AC AC AC AC AC

use std::collections::BinaryHeap;
use std::io;

struct Toy {
    weight: u32,
    size: u32,
}

/// Each weak robot, weakest first, takes the largest toys it can lift. Small robots get the rest.
fn enough(minutes: usize, weak: &[u32], small: &[u32], toys: &[Toy]) -> bool {
    let mut sizes = BinaryHeap::new();
    let mut toys = toys.iter().peekable();
    for &limit in weak {
        while let Some(toy) = toys.next_if(|toy| toy.weight < limit) {
            sizes.push(toy.size);
        }
        for _ in 0..minutes.min(sizes.len()) {
            sizes.pop();
        }
    }
    sizes.extend(toys.map(|toy| toy.size));
    for &limit in small.iter().rev() {
        if sizes.peek().is_some_and(|&size| size >= limit) {
            return false;
        }
        for _ in 0..minutes.min(sizes.len()) {
            sizes.pop();
        }
    }
    sizes.is_empty()
}

fn main() {
    let input = io::read_to_string(io::stdin()).expect("the input is text");
    let mut tokens = input.split_ascii_whitespace();
    let mut read = || -> u32 { tokens.next().and_then(|t| t.parse().ok()).expect("a number") };

    let (a, b, t) = (read(), read(), read());
    let mut weak: Vec<u32> = (0..a).map(|_| read()).collect();
    let mut small: Vec<u32> = (0..b).map(|_| read()).collect();
    let mut toys: Vec<Toy> = (0..t).map(|_| Toy { weight: read(), size: read() }).collect();
    weak.sort_unstable();
    small.sort_unstable();
    toys.sort_unstable_by_key(|toy| toy.weight);

    let (mut low, mut high) = (1, toys.len());
    while low < high {
        let middle = (low + high) / 2;
        if enough(middle, &weak, &small, &toys) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    if enough(low, &weak, &small, &toys) {
        println!("{low}");
    } else {
        println!("-1");
    }
}
