fn suffices(k: usize, a: usize, toys: &[Vec<usize>]) -> bool {
    let (mut parent, mut minutes) = ((0..=a).collect::<Vec<_>>(), vec![0; a + 1]);
    for (small, group) in toys.iter().rev().enumerate() {
        for &weakest in group {
            let mut r = weakest;
            while parent[r] != r {
                parent[r] = parent[parent[r]];
                r = parent[r];
            }
            minutes[r] += 1;
            if r < a && minutes[r] == k {
                parent[r] = r + 1;
            }
        }
        if minutes[a] > small * k {
            return false;
        }
    }
    true
}

fn main() {
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let numbers: Vec<usize> = input.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let (a, b, t) = (numbers[0], numbers[1], numbers[2]);
    let (mut x, mut y) = (numbers[3..][..a].to_vec(), numbers[3 + a..][..b].to_vec());
    x.sort();
    y.sort();
    let mut toys = vec![Vec::new(); b + 1];
    for toy in numbers[3 + a + b..].chunks(2) {
        toys[y.partition_point(|&limit| limit <= toy[1])]
            .push(x.partition_point(|&limit| limit <= toy[0]));
    }
    let times: Vec<_> = (1..=t).collect();
    let least = times.get(times.partition_point(|&k| !suffices(k, a, &toys)));
    println!("{}", least.map_or(-1, |&k| k as i64));
}
