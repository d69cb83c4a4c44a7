//! `ROBOJUDGE_PACKAGES=DIR cargo bench -- described [NAME...] [rejected]`: how much of what the official tests of
//! published tasks catch is caught by the described suite alone. docs/benchmarks.md has the method.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The sampler was tuned on the first set only.
const SETS: [&str; 2] = ["tuning", "held-back"];

/// For each solution, the subtasks that it fails, and its first failure in words.
type Failures = BTreeMap<String, (BTreeSet<u64>, String)>;

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    // Leaving out the solutions that pass the official tests saves most of the time.
    let only_rejected = words.iter().any(|word| word == "rejected");
    let packages =
        std::env::var_os("ROBOJUDGE_PACKAGES").map(|it| std::path::absolute(it).unwrap());
    let (Some(packages), true) = (packages, words.iter().any(|word| word == "described")) else {
        return println!(
            "\ndescribed: skipped; it needs published packages, see docs/benchmarks.md"
        );
    };
    for set in SETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/described").join(set);
        let name_of = |file: &Path| file.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_wanted = |file: &PathBuf| {
            let names_none = words.len() == 1 + usize::from(only_rejected);
            names_none || words.iter().any(|word| *word == name_of(file) || word == set)
        };
        let files = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
        let files: BTreeSet<_> = files.filter(is_wanted).collect();
        if files.is_empty() {
            continue;
        }
        let (mut found, mut all) = (0, 0);
        println!("\nset {set}");
        for file in files {
            let name = name_of(&file);
            let (own_found, own_all) = compare(&name, &file, &packages.join(&name), only_rejected);
            (found, all) = (found + own_found, all + own_all);
        }
        println!(
            "  in all, {found} of {all} ({:.1}%); the target is 90%",
            100.0 * found as f64 / all.max(1) as f64
        );
    }
}

/// Stays between runs, so that each program is compiled once and meets the official tests once.
fn workspace() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("described")
}

fn judge(folder: &Path, arguments: &[&str]) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_robojudge"));
    command.args(["judge", "--format", "json"]).args(arguments).current_dir(folder);
    let output = command.env("ROBOJUDGE_CACHE", workspace().join("cache")).output().unwrap();
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Samples are worth nothing and are left out, and so are programs that do not compile here.
fn failures(result: &Value) -> Failures {
    let is_failure = |it: &&Value| !["AC", "SKIPPED"].contains(&it["verdict"].as_str().unwrap());
    let of_solution = |solution: &Value| {
        let scored = list(&solution["subtasks"]).iter().filter(|it| it["max_score"] != 0);
        let ids = scored.filter(is_failure).map(|it| it["id"].as_u64().unwrap()).collect();
        let first = list(&solution["tests"]).iter().find(is_failure);
        let first = first.map(|it| format!("{} on {}", it["verdict"], it["name"]).replace('"', ""));
        (solution["name"].as_str().unwrap().into(), (ids, first.unwrap_or_default()))
    };
    let compiles = |it: &&Value| it["subtasks"][0]["verdict"] != "CE";
    list(&result["submissions"]).iter().filter(compiles).map(of_solution).collect()
}

/// Returns how many of the official tests' failures the described suite finds, and how many there are.
fn compare(name: &str, description: &Path, package: &Path, only_rejected: bool) -> (usize, usize) {
    let folder = workspace().join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    std::os::unix::fs::symlink(package, folder.join("package")).unwrap();
    let solutions =
        if package.join("solution").exists() { "package/solution" } else { "package/submissions" };
    let saved = workspace().join(format!("{name}-official.json"));
    if !saved.exists() {
        fs::write(
            &saved,
            judge(&folder, &["--task", package.to_str().unwrap(), solutions]).to_string(),
        )
        .unwrap();
    }
    let official: Value = serde_json::from_slice(&fs::read(saved).unwrap()).unwrap();
    let (time, memory) = (&official["limits"]["time_ms"], &official["limits"]["memory_kib"]);
    let limits = format!("\n[limits]\ntime = \"{time}ms\"\nmemory = \"{memory}K\"\n");
    fs::write(folder.join("judge.toml"), fs::read_to_string(description).unwrap() + &limits)
        .unwrap();
    let mut official = failures(&official);
    official.retain(|_, (failed, _)| !only_rejected || !failed.is_empty());
    let described = failures(&judge(&folder, &Vec::from_iter(official.keys().map(String::as_str))));

    // A task that is only passed or failed has one subtask, whatever its number.
    let is_single = !fs::read_to_string(description).unwrap().contains("[[subtasks]]");
    let (mut found, mut all, mut notes) = (0, 0, String::new());
    for (solution, (theirs, _)) in &official {
        let (ours, first) = &described[solution];
        let ours = if is_single && !ours.is_empty() && !theirs.is_empty() { theirs } else { ours };
        let (missed, beyond) = (Vec::from_iter(theirs - ours), Vec::from_iter(ours - theirs));
        (found, all) = (found + theirs.len() - missed.len(), all + theirs.len());
        let short = solution.strip_prefix(solutions).unwrap().trim_start_matches('/');
        if !missed.is_empty() {
            notes += &format!("\n      {short} keeps subtasks {missed:?}");
        }
        if !beyond.is_empty() {
            notes +=
                &format!("\n      {short} fails subtasks {beyond:?} only here; first, {first}");
        }
    }
    println!("  {name:<20} {found} of {all}{notes}");
    (found, all)
}
