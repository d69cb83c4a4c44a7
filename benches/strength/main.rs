//! `cargo bench -- strength [SET...] [SEED] [harden] [own]`: how many wrong programs the suite lets
//! through. With `own`, it is the suite of Robots as a task of one's own, from its description alone.
//! docs/benchmarks.md has the method and the current figures.

mod corpus;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use corpus::Program;
use serde_json::Value;

/// Its programs are never named here, so that nobody tunes the suite to them.
const HELD_BACK: &str = "held-back";

/// A program, with the subtasks in which it is known to fail and those of them that it kept.
struct Fate {
    name: String,
    known: Vec<u64>,
    /// After the first round, and after both.
    kept: [Vec<u64>; 2],
    has_full_score: [bool; 2],
}

fn main() {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    if !has("strength") {
        return println!(
            "\nstrength: skipped; `cargo bench -- strength` takes a quarter of an hour"
        );
    }
    let seed = words.iter().find_map(|word| word.parse::<u64>().ok()).unwrap_or(2013).to_string();
    let mut sets = corpus::sets();
    fs::create_dir_all(workspace()).unwrap();
    // Without a judge.toml here, the project's own and its recipes would be found above.
    fs::write(
        workspace().join("judge.toml"),
        if has("own") { include_str!("robots.toml") } else { "" },
    )
    .unwrap();
    fs::write(workspace().join("built-in.toml"), "").unwrap();
    fs::write(workspace().join("textbook.cpp"), include_str!("../../solutions/right/textbook.cpp"))
        .unwrap();
    if has("own") && !sets.iter().any(|set| has(set)) || has("wrong") {
        shipped_wrong_solutions(&seed);
    }
    if has("wrong") || sets.iter().any(|set| has(set)) {
        sets.retain(|set| has(set));
    }
    for set in sets {
        let fates = judge(&set, &seed);
        report(&set, &seed, &fates);
        if has("harden") {
            harden(&seed, &fates);
        }
    }
}

/// Stays between runs, so that each program is compiled once.
fn workspace() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("strength")
}

fn robojudge(arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_robojudge"));
    command
        .args(arguments)
        .current_dir(workspace())
        .env("ROBOJUDGE_CACHE", workspace().join("cache"));
    let output = command.output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{arguments:?}: {output:?}");
    output
}

fn result(arguments: &[&str]) -> Value {
    let output = robojudge(&[&["judge", "--format", "json"], arguments].concat());
    serde_json::from_slice(&output.stdout).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The subtasks that these tests fail.
fn failed(tests: &[Value]) -> Vec<u64> {
    let failures =
        tests.iter().filter(|test| test["verdict"] != "AC" && test["verdict"] != "SKIPPED");
    let mut ids: Vec<_> =
        failures.flat_map(|test| list(&test["subtasks"])).flat_map(Value::as_u64).collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

fn write_fresh(folder: &str, files: impl Iterator<Item = (String, Vec<u8>)>) {
    let folder = workspace().join(folder);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    files.for_each(|(name, content)| fs::write(folder.join(name), content).unwrap());
}

/// The subtasks of the inputs on which the program is seen to fail.
fn known_failures(set: &str, program: &Program) -> Vec<u64> {
    write_fresh("witnesses", (0..).map(|index| format!("{index}.in")).zip(program.witnesses()));
    // The inputs are not laid out in lines, which only the built-in task forgives.
    let source = format!("{set}/{}", program.name);
    let judged = result(&[&source, "--tests", "witnesses", "--all", "--config", "built-in.toml"]);
    let known = failed(list(&judged["submissions"][0]["tests"]));
    assert!(!known.is_empty(), "no input breaks {set}/{}", program.name);
    known
}

fn judge(set: &str, seed: &str) -> Vec<Fate> {
    let programs = corpus::programs(set);
    write_fresh(set, programs.iter().map(|one| (one.name.clone(), one.source.clone().into())));
    let judged = result(&[set, "--seed", seed]);
    let first_round = judged["suite"]["tests"].as_u64().unwrap() as usize;
    let fate = |submission: &Value| {
        let name = submission["name"].as_str().unwrap();
        let program = programs.iter().find(|one| name == format!("{set}/{}", one.name)).unwrap();
        let (known, tests) = (known_failures(set, program), list(&submission["tests"]));
        let lost = [failed(&tests[..first_round]), failed(tests)];
        let kept = lost
            .each_ref()
            .map(|lost| known.iter().copied().filter(|id| !lost.contains(id)).collect());
        Fate { name: name.into(), known, kept, has_full_score: lost.map(|lost| lost.is_empty()) }
    };
    list(&judged["submissions"]).iter().map(fate).collect()
}

/// A task of one's own has no built-in grader, so a solution that is a function gets a `main` here.
fn shipped_wrong_solutions(seed: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("solutions/wrong");
    let program = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        let source = fs::read_to_string(entry.path()).unwrap().replace("#include \"robots.h\"", "");
        let main = if source.contains("int main") { "" } else { include_str!("main.cpp") };
        (entry.file_name().into_string().unwrap(), (source + main).into())
    };
    write_fresh("wrong", fs::read_dir(folder).unwrap().map(program));
    let judged = result(&["wrong", "--seed", seed]);
    let all = list(&judged["submissions"]);
    assert!(all.iter().all(|it| it["subtasks"][0]["verdict"] != "CE"));
    let survivors: Vec<_> =
        all.iter().filter(|it| it["score"] == 100).map(|it| &it["name"]).collect();
    println!("\nsolutions/wrong, seed {seed}: {} score 100", share(survivors.len(), all.len()));
    survivors.iter().for_each(|name| println!("    {name}"));
}

fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

fn report(set: &str, seed: &str, fates: &[Fate]) {
    println!("\nset {set}, seed {seed}; the targets are 2% and 5%");
    let known = fates.iter().map(|fate| fate.known.len()).sum();
    for (round, label) in ["first round", "both rounds"].into_iter().enumerate() {
        let full =
            share(fates.iter().filter(|fate| fate.has_full_score[round]).count(), fates.len());
        let missed = share(fates.iter().map(|fate| fate.kept[round].len()).sum(), known);
        println!("  {label}: {full} score 100; {missed} known subtask failures are missed");
    }
    for fate in fates.iter().filter(|fate| set != HELD_BACK && !fate.kept[1].is_empty()) {
        println!("    {} keeps subtasks {:?}", fate.name, fate.kept[1]);
    }
}

/// Gives `harden` its default minute for each program that scores 100 in the first round.
fn harden(seed: &str, fates: &[Fate]) {
    let survivors: Vec<_> = fates.iter().filter(|fate| fate.has_full_score[0]).collect();
    let is_broken = |fate: &&&Fate| {
        // Any failure is one of subtask 5, and one is enough here.
        let call = [
            "harden",
            &fate.name,
            "--quick",
            "--subtask",
            "5",
            "--seed",
            seed,
            "--out",
            "found/it.toml",
        ];
        !robojudge(&call).status.success()
    };
    let broken = survivors.iter().filter(is_broken).count();
    let _ = fs::remove_dir_all(workspace().join("found"));
    println!(
        "  harden breaks {} of the first round's survivors; the target is 90%",
        share(broken, survivors.len())
    );
}
