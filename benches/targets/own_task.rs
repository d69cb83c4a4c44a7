//! The tasks of `robojudge new`: the search, shrinking, the cache, and the cost of a dialogue.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rustix::thread::{CpuSet, sched_getcpu, sched_setaffinity};

use crate::measure::{Bench, heading, median, medians, row};

const ROUND_TRIPS: u32 = 100_000;
const TURNS: usize = 11;

pub fn run(bench: &Bench) {
    heading("a task of one's own, from its description");
    bench.output("robojudge new batch");
    let judge = "robojudge judge batch/solutions/reference.cpp --task batch";
    let (cold, warm) = (bench.cost(judge, None).ms, median(5, || bench.cost(judge, None)).ms);
    let figures = format!("{warm:.0} ms; the first time {cold:.0} ms ({:.2}x)", warm / cold);
    row("judge again", figures, "0.2x", warm <= 0.2 * cold);

    let rate = |flags: &str| {
        let stress = "robojudge stress batch/solutions/reference.cpp --task batch";
        crate::cases_a_second(&bench.output(&format!("{stress}{flags}")))
    };
    // The first search also compiles the program with instrumentation.
    let (of_all, of_small) = (rate(""), rate(" --subtask 1"));
    let figures = format!("{of_small:.0} small cases a second; {of_all:.0} from tiny to full size");
    row("stress", figures, "500 small ones", of_small >= 500.0);

    let stress = "robojudge stress batch/solutions/overflows.cpp --task batch --test s2-longest --out small.in";
    let start = Instant::now();
    assert_eq!(bench.command(stress).output().unwrap().status.code(), Some(1));
    let seconds = start.elapsed().as_secs_f64();
    let left = fs::read_to_string(bench.path("small.in")).unwrap().split_whitespace().count() - 1;
    let figures = format!("to {left} in {seconds:.1} s, with compiling");
    row("shrink 100,000 numbers", figures, "a handful in 2 s", left <= 6 && seconds <= 2.0);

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
    compare_dialogue(bench, "100,000 round trips");
    // Programs inherit the affinity of the thread that starts them.
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut one_core = CpuSet::new();
            one_core.set(sched_getcpu());
            sched_setaffinity(None, &one_core).unwrap();
            compare_dialogue(bench, "  on one core");
        });
    });
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        compare_dialogue(bench, "  with all cores busy");
        is_done.store(true, Ordering::Relaxed);
    });
}

/// Our figure is the wall time of the dialogue, without the judge's start. The two take turns,
/// because a round trip's time depends on where the scheduler puts its ends.
fn compare_dialogue(bench: &Bench, title: &str) {
    let judged = || {
        let result = bench.output("robojudge judge asks --format json");
        let result: serde_json::Value = serde_json::from_str(&result).unwrap();
        result["submissions"][0]["tests"][0]["wall_ms"].as_f64().unwrap()
    };
    let turns = [(); TURNS].map(|()| [judged(), bench.cost("sh piped.sh", None).ms]);
    let [ours, piped] = medians(&turns);
    let figures = format!("{ours:.0} ms; over plain pipes {piped:.0} ms ({:.2}x)", ours / piped);
    row(title, figures, "1.2x", ours <= 1.2 * piped);
}
