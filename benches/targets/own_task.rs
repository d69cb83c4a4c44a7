//! The tasks of `robojudge new`: shrinking, the cache, and the cost of a dialogue.

use std::fs;
use std::time::Instant;

use crate::measure::{Bench, heading, median, row};

const ROUND_TRIPS: u32 = 100_000;

pub fn run(bench: &Bench) {
    heading("a task of one's own, with its generator and validator in Python");
    bench.output("robojudge new batch");
    let judge = "robojudge judge batch/solutions/reference.cpp --task batch";
    let (cold, warm) = (bench.cost(judge, None).ms, median(5, || bench.cost(judge, None)).ms);
    let figures = format!("{warm:.0} ms; the first time {cold:.0} ms ({:.2}x)", warm / cold);
    row("judge again", figures, "0.2x", warm <= 0.2 * cold);

    let stress =
        "robojudge stress batch/solutions/overflows.cpp --task batch --test large-1 --out small.in";
    let start = Instant::now();
    assert_eq!(bench.command(stress).output().unwrap().status.code(), Some(1));
    let seconds = start.elapsed().as_secs_f64();
    let left = fs::read_to_string(bench.path("small.in")).unwrap().split_whitespace().count() - 1;
    let figures = format!("to {left} in {seconds:.1} s, with compiling");
    row("shrink 100,000 numbers", figures, "a handful in 10 s", left <= 6 && seconds <= 10.0);

    let side = |first: &str, second: &str| {
        format!(
            "#include <unistd.h>\nint main() {{ char c = 10; for (int i = 0; i < {ROUND_TRIPS}; i++) {{ {first}; {second}; }} }}"
        )
    };
    let (send, receive) = ("write(1, &c, 1)", "read(0, &c, 1)");
    bench.compile("gcc", "asks.c", &side(send, receive));
    bench.compile("gcc", "replies.c", &side(receive, send));
    let task =
        "[task]\nname = \"echo\"\ninteractor = { program = \"replies\", protocol = \"testlib\" }";
    bench.write("judge.toml", format!("{task}\n[limits]\ntime = \"20s\""));
    bench.write("generators/t.toml", "tests.t.file = \"t.toml\"");
    bench.write("piped.sh", "rm -f fifo; mkfifo fifo; ./asks < fifo | ./replies > fifo");
    let [ours, piped] =
        ["robojudge judge asks", "sh piped.sh"].map(|line| median(3, || bench.cost(line, None)).ms);
    let figures = format!("{ours:.0} ms; over plain pipes {piped:.0} ms ({:.1}x)", ours / piped);
    row("100,000 round trips", figures, "3x", ours <= 3.0 * piped);
}
