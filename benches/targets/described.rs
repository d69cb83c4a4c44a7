//! A million values from a description, beside a generator and a validator that use testlib.

use std::fs::{self, File};
use std::time::Instant;

use crate::measure::{Bench, Cost, heading, median, row};

/// The shapes of one series differ in cost, so the figure is the mean of so many tests.
const TESTS: u32 = 12;

const GENERATOR: &str = r#"#include "testlib.h"
int main(int argc, char** argv) {
    registerGen(argc, argv, 1);
    int n = opt<int>(1);
    std::vector<int> a(n);
    for (int& value : a) value = rnd.next(1, 1000000000);
    println(n);
    println(a);
}"#;
const VALIDATOR: &str = r#"#include "testlib.h"
int main(int argc, char** argv) {
    registerValidation(argc, argv);
    int n = inf.readInt(1, 10000000, "n");
    inf.readEoln();
    inf.readInts(n, 1, 1000000000, "a");
    inf.readEoln();
    inf.readEof();
}"#;

pub fn run(bench: &Bench) {
    heading("generate, validate and write an array from its description, --jobs 1");
    let cost = |values: u32| {
        let input =
            format!("format = \"N\\nA[N]\"\nconstraints = [\"N = {values}\", \"1 <= A <= 10^9\"]");
        let task = "[task]\nname = \"array\"\nreference = \"trivial\"";
        bench.write("judge.toml", format!("{task}\n[input]\n{input}\nsuite = false"));
        bench
            .write("generators/t.toml", format!("tests.t = {{ count = {TESTS}, described = [] }}"));
        let Cost { ms, mb } = median(3, || {
            for folder in ["tests", "cache"] {
                let _ = fs::remove_dir_all(bench.path(folder));
            }
            bench.cost("robojudge generate --jobs 1 --out tests", None)
        });
        Cost { ms: ms / f64::from(TESTS), mb }
    };
    let (ours, tenfold) = (cost(1_000_000), cost(10_000_000));
    let (time, memory) = (tenfold.ms / ours.ms, tenfold.mb / ours.mb);
    let figures = format!(
        "{time:.1}x the time, {memory:.1}x the memory ({:.0} ms, {:.0} MB)",
        tenfold.ms, tenfold.mb
    );
    row("ten times the values", figures, "about 10x", time.max(memory) <= 13.0);

    let Some(testlib) = std::env::var_os("ROBOJUDGE_TESTLIB") else {
        return println!(
            "  a million values take {:.0} ms; ROBOJUDGE_TESTLIB=path/testlib.h compares that",
            ours.ms
        );
    };
    bench.write("testlib.h", fs::read(testlib).unwrap());
    bench.compile("g++", "generator.cpp", GENERATOR);
    bench.compile("g++", "validator.cpp", VALIDATOR);
    let theirs = median(5, || {
        let (start, file) = (Instant::now(), bench.path("theirs.in"));
        assert!(
            bench
                .command("./generator 1000000")
                .stdout(File::create(&file).unwrap())
                .status()
                .unwrap()
                .success()
        );
        bench.cost("./validator", Some(&file));
        Cost { ms: start.elapsed().as_secs_f64() * 1e3, mb: 0.0 }
    });
    let figures = format!(
        "{:.0} ms, {:.0} MB; testlib {:.0} ms ({:.1}x)",
        ours.ms,
        ours.mb,
        theirs.ms,
        theirs.ms / ours.ms
    );
    row("a million values", figures, "5x", theirs.ms >= 5.0 * ours.ms);
}
