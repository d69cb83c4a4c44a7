//! `cargo bench [-- PART...]`: each speed target beside its baseline, measured in the same run.
//! docs/benchmarks.md has the method and the current figures.

mod baseline;
mod busy;
mod described;
mod edit;
mod measure;
mod own_task;
mod package;

use std::fs;

use measure::{Bench, Cost, heading, median, row};
use serde_json::Value;

const MAXIMAL: &str = "weak = 50000, small = 50000, toys = 1000000";
const TINY_TESTS: usize = 500;

type Part = fn(&Bench);

fn main() {
    let parts: [(&str, Part); 12] = [
        ("solve", solve),
        ("generate", generate),
        ("launch", launch),
        ("stress", stress),
        ("cached", cached),
        ("class", class),
        ("edit", edit::run),
        ("busy", busy::close_calls),
        ("task", own_task::run),
        ("values", described::run),
        ("package", package::against_verifyproblem),
        ("baseline", baseline::compare),
    ];
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (_, part) in
        parts.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        let bench = Bench::new();
        bench.compile("g++", "textbook.cpp", include_str!("../../solutions/right/textbook.cpp"));
        bench.compile(
            "gcc",
            "trivial.c",
            "#include <unistd.h>\nint main() { write(1, \"1\\n\", 2); }",
        );
        part(&bench);
    }
}

/// Makes `tests` the only recipes, and generates them into `folder`.
fn generate_from(bench: &Bench, tests: &str, folder: &str) -> Cost {
    bench.write("generators/bench.toml", format!("[tests]\n{tests}"));
    let _ = fs::remove_dir_all(bench.path(folder));
    bench.cost(&format!("robojudge generate --jobs 1 --out {folder}"), None)
}

fn tiny_tests(count: usize) -> String {
    (0..count)
        .map(|index| format!("t{index}.planted = {{ weak = 2, small = 1, answer = 1 }}\n"))
        .collect()
}

fn solve(bench: &Bench) {
    heading("solve, whole process");
    let solve_cost = |recipe: &str| {
        generate_from(bench, &format!("t.{recipe}"), "tests");
        median(21, || bench.cost("robojudge solve tests/t.in", None))
    };
    for (shape, recipe) in [
        ("uniform", format!("random = {{ {MAXIMAL} }}")),
        ("anti-correlated", format!("random = {{ {MAXIMAL}, shape = \"anti-correlated\" }}")),
        ("B = 0", "random = { weak = 50000, small = 0, toys = 1000000 }".into()),
        ("A = B = 1", "random = { weak = 1, small = 1, toys = 1000000 }".into()),
        ("answer = T", "planted = { weak = 50000, small = 50000, answer = 1000000, corner = [1, 0], toys = 1000000 }".into()),
        ("crowded limits", format!("random = {{ {MAXIMAL}, limits = [1900000000, 1900100000] }}")),
        ("crowded everything", format!("random = {{ {MAXIMAL}, range = [1900000000, 1900100000] }}")),
    ] {
        let ours = solve_cost(&recipe);
        let textbook = median(3, || bench.cost("./textbook", Some(&bench.path("tests/t.in")))).ms;
        let wc = median(21, || bench.cost("wc -l tests/t.in", None)).ms;
        let (faster, slower) = (textbook / ours.ms, ours.ms / wc);
        let figures = format!("{:.0} ms, {:.0} MB; textbook {textbook:.0} ms ({faster:.0}x); wc {wc:.1} ms ({slower:.1}x)", ours.ms, ours.mb);
        row(shape, figures, "20x textbook, 10x wc, 48 MB", faster >= 20.0 && slower <= 10.0 && ours.mb < 48.0);
    }
    let [tenth, whole] = ["weak = 5000, small = 5000, toys = 100000", MAXIMAL]
        .map(|sizes| solve_cost(&format!("random = {{ {sizes} }}")).ms);
    scaling("ten times the toys", tenth, whole);
}

fn scaling(what: &str, tenth: f64, whole: f64) {
    row(
        what,
        format!("{whole:.0} ms against {tenth:.1} ms ({:.1}x)", whole / tenth),
        "about 10x",
        whole / tenth <= 12.0,
    );
}

fn generate(bench: &Bench) {
    heading("generate, validate, solve, certify and write");
    let suite = median(3, || {
        let _ = fs::remove_dir_all(bench.path("suite"));
        bench.cost("robojudge generate --out suite", None)
    });
    row(
        "default suite",
        format!("{:.2} s, {:.0} MB", suite.ms / 1e3, suite.mb),
        "2.5 s, 256 MB",
        suite.ms <= 2500.0 && suite.mb <= 256.0,
    );
    let one = |recipe: String| median(5, || generate_from(bench, &recipe, "tests")).ms;
    let planted = one("t.planted = { weak = 50000, small = 50000, answer = 10 }".into());
    let uniform = one(format!("t.random = {{ {MAXIMAL} }}"));
    let textbook = median(3, || bench.cost("./textbook", Some(&bench.path("tests/t.in")))).ms;
    for (what, ms) in [("maximal uniform test", uniform), ("maximal planted test", planted)] {
        row(
            what,
            format!("{ms:.0} ms; textbook {textbook:.0} ms ({:.1}x)", textbook / ms),
            "10x textbook",
            textbook / ms >= 10.0,
        );
    }
}

fn launch(bench: &Bench) {
    heading("judge a trivial program on tiny tests, sandbox on, --jobs 1");
    let judge = |count| {
        generate_from(bench, &tiny_tests(count), "tests");
        median(5, || bench.cost("robojudge judge trivial --tests tests --subtask 5 --jobs 1", None))
            .ms
    };
    let (many, ours) = (judge(10 * TINY_TESTS), judge(TINY_TESTS));
    let each_test = |line: &str| {
        let one = |index| bench.cost(line, Some(&bench.path(&format!("tests/t{index}.in")))).ms;
        median(5, || Cost { ms: (0..TINY_TESTS).map(one).sum(), mb: 0.0 }).ms
    };
    let versus = |name: &str, ms: f64| {
        format!(
            "{:.2} ms a run; {name} {:.2} ms ({:.2}x)",
            ours / TINY_TESTS as f64,
            ms / TINY_TESTS as f64,
            ours / ms
        )
    };
    let bare = each_test("./trivial");
    row("against bare", versus("spawn and wait", bare), "3x", ours <= 3.0 * bare);
    let wrapped = "bwrap --unshare-all --die-with-parent --ro-bind /usr /usr --ro-bind trivial /trivial --proc /proc --dev /dev --tmpfs /tmp /trivial";
    if bench.command(wrapped).output().is_ok_and(|output| output.status.success()) {
        let bubblewrap = each_test(wrapped);
        row("against bubblewrap", versus("bwrap", bubblewrap), "0.5x", ours < 0.5 * bubblewrap);
    } else {
        println!(
            "  against bubblewrap: skipped, because bwrap is missing or may not make namespaces here"
        );
    }
    scaling("ten times the tests", ours, many);
}

fn stress(bench: &Bench) {
    heading("stress, the whole default run from tiny to full size");
    let rate = cases_a_second(&bench.output("robojudge stress textbook"));
    row("textbook solution", format!("{rate:.0} cases a second"), "1,000", rate >= 1000.0);
}

/// From what `stress` has `said`.
fn cases_a_second(said: &str) -> f64 {
    let number_before = |unit: &str| -> f64 {
        said.split(unit)
            .next()
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .replace(',', "")
            .parse()
            .unwrap()
    };
    number_before(" cases") / number_before(" s,")
}

fn cached(bench: &Bench) {
    heading("judge again on the cached suite, --jobs 1");
    bench.compile("gcc", "fast.c", include_str!("../../solutions/right/union-find.c"));
    for (name, source) in [("fast", "fast.c"), ("textbook", "textbook.cpp")] {
        bench.output(&format!("robojudge judge {source} --subtask 1"));
        let ours =
            bench.cost(&format!("robojudge judge {source} --jobs 1 --output {name}.json"), None).ms;
        let result: Value =
            serde_json::from_slice(&fs::read(bench.path(&format!("{name}.json"))).unwrap())
                .unwrap();
        let times = || {
            result["submissions"][0]["tests"]
                .as_array()
                .unwrap()
                .iter()
                .map(|test| test["time_ms"].as_f64().unwrap())
        };
        let second =
            |field: &str| result["submissions"][0]["second_round"][field].as_f64().unwrap();
        let own = times().sum::<f64>() + second("total_ms");
        let worst = times().fold(second("time_ms"), f64::max);
        let figures = format!(
            "{:.2} s; its own CPU time {:.2} s (+{:.1}%)",
            ours / 1e3,
            own / 1e3,
            (ours / own - 1.0) * 100.0
        );
        row(source, figures, "+5%", ours < 1.05 * own);
        if name == "textbook" {
            row(
                "its slowest test",
                format!("{:.2} s of 4 s", worst / 1e3),
                "half the limit",
                worst <= 2000.0,
            );
            let quick = bench.cost(&format!("robojudge judge {source} --jobs 1 --quick"), None).ms;
            let figures = format!("{:.2} times the first alone", ours / quick);
            row("both rounds", figures, "1.5x", ours <= 1.5 * quick);
        }
    }
}

fn class(bench: &Bench) {
    heading("judge a class, on as many tiny tests as the first round has");
    generate_from(bench, &tiny_tests(200), "tests");
    let [hundred, thousand] = [100, 1000].map(|count| {
        let program = fs::read(bench.path("trivial")).unwrap();
        for student in 0..count {
            // Trailing bytes make each a program of its own to the cache.
            let name = format!("class{count}/{student}/robots");
            bench.write(&name, [&program[..], name.as_bytes()].concat());
            fs::set_permissions(
                bench.path(&name),
                std::os::unix::fs::PermissionsExt::from_mode(0o755),
            )
            .unwrap();
        }
        bench.cost(
            &format!(
                "robojudge judge class{count} --tests tests --subtask 5 --output {count}.json"
            ),
            None,
        )
    });
    scaling("1,000 against 100", hundred.ms, thousand.ms);
    row("memory for 1,000", format!("{:.0} MB", thousand.mb), "200 MB", thousand.mb < 200.0);
}
