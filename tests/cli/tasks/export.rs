//! Packages of a task of one's own. `.ci/export` holds them against the targets' own code.

use std::process::Stdio;

use super::checkers::{CHECKERS, with_checker};
use super::{config, doubling};
use crate::support::{Desk, Outcome, has};

fn run(desk: &Desk, program: &str, arguments: &[&str], stdin: &str) -> Outcome {
    let stdin = Stdio::from(std::fs::File::open(desk.path(stdin)).unwrap());
    desk.program(desk.path(program)).args(arguments).stdin(stdin).output().unwrap().into()
}

/// What the exported checkers give an output for the input 2, whose answer is 4.
pub fn scores(desk: &Desk, output: &str, has_kattis: bool) -> Vec<f64> {
    for (name, content) in
        [("in", "2\n"), ("ans", "4\n"), ("out", output), ("feedback/score.txt", "0")]
    {
        desk.write(name, content);
    }
    let cms = run(desk, "cms/check/checker", &["in", "ans", "out"], "in");
    assert_eq!(cms.code, 0, "{cms:?}");
    let mut scores = vec![cms.stdout.trim().parse().unwrap()];
    if has_kattis {
        let kattis =
            run(desk, "kattis/output_validators/checker/run", &["in", "ans", "feedback/"], "out");
        scores.push(desk.read("feedback/score.txt").parse().unwrap());
        assert_eq!(kattis.code, if scores[1] > 0.0 { 42 } else { 43 }, "{kattis:?}");
    }
    scores
}

#[test]
fn a_checker_of_any_protocol_gives_the_same_scores_when_it_is_called_the_target_s_way() {
    if !has("python3") {
        return;
    }
    for (protocol, body) in CHECKERS {
        let desk = with_checker(protocol, body);
        ["cms", "kattis", "dmoj"]
            .iter()
            .for_each(|target| drop(desk.stdout(&format!("export {target} {target}"))));
        for (output, score) in [("4\n", 1.0), ("5\n", 0.5), ("", 0.0)] {
            assert_eq!(scores(&desk, output, true), [score; 2], "{protocol}");
        }
        assert!(desk.read("cms/task.yaml").contains("\nscore_precision: 2\n"));
        let init = desk.read("dmoj/init.yml");
        assert!(
            init.contains("checker: checker/robojudge-adapter.py")
                && !init.contains("dependencies: [1]"),
            "{init}"
        );
        desk.write("results", "AC 1\nAC 0.5\n");
        let mut grader = desk.program("python3");
        grader
            .args(["kattis/graders/lowest/run", "30"])
            .stdin(std::fs::File::open(desk.path("results")).unwrap());
        Outcome::from(grader.output().unwrap()).shows(0, &["AC 15.0"]);
    }
    let desk = doubling("checker = { tolerance = 1e-2 }");
    ["cms", "kattis"]
        .iter()
        .for_each(|target| drop(desk.stdout(&format!("export {target} {target}"))));
    assert_eq!(
        ["4.04", "4.05", "4 4", "nan"].map(|output| scores(&desk, output, false)[0]),
        [1.0, 0.0, 0.0, 0.0]
    );
    assert!(
        desk.read("kattis/problem.yaml")
            .contains("validator_flags: case_sensitive float_tolerance 0.01\n")
    );
}

#[test]
fn a_package_has_the_task_s_own_name_validator_and_statement() {
    if !has("python3") {
        return;
    }
    let desk = doubling("validator = \"validator\"\nstatement = \"text.md\"");
    desk.script("validator", "read n; [ $n -le 100 ]");
    desk.write("text.md", "Double it.");
    desk.write(
        "generators/more.toml",
        "[tests]\nsample2.program = [\"gen\", \"4\"]\nsampled.program = [\"gen\", \"5\"]",
    );
    let outcome = desk.run("export kattis kattis").exits(0);
    assert_eq!(desk.read("kattis/data/sample/1.in"), "4\n");
    assert!(!desk.path("kattis/data/sample/2.in").exists());
    assert!(outcome.stderr.contains("no `statement` in .tex"), "{outcome:?}");
    assert_eq!(desk.read("kattis/attachments/statement.md"), "Double it.");
    for (input, flag, status) in [
        ("10", "subtask1", 42),
        ("11", "subtask1", 43),
        ("11", "subtask2", 42),
        ("101", "subtask2", 43),
    ] {
        desk.write("in", format!("{input}\n"));
        assert_eq!(
            run(&desk, "kattis/input_validators/validator/run", &[flag], "in").code,
            status,
            "{input} {flag}"
        );
    }
    desk.stdout("export dmoj dmoj");
    assert_eq!(desk.read("dmoj/statement.md"), "Double it.");
    desk.stdout("export cms cms");
    assert!(
        desk.read("cms/task.yaml").starts_with("name: \"double\"\n")
            && !desk.path("cms/check").exists()
    );
    let files = walkdir::WalkDir::new(desk.path("")).into_iter().flatten();
    for file in files.filter(|file| file.path().is_file()) {
        let text = String::from_utf8_lossy(&std::fs::read(file.path()).unwrap()).to_lowercase();
        assert!(!text.contains("robots"), "{file:?}");
    }
}

#[test]
fn what_a_target_cannot_take_is_refused_by_name() {
    let desk = doubling("graders = \"graders\"");
    desk.write("graders/grader.py", "");
    desk.refuses("export kattis out", "Kattis takes graders only in .c, .cpp");
    desk.write("graders/grader.cpp", "");
    desk.refuses("export dmoj out", "exactly one header");
    desk.write("judge.toml", config(""));
    desk.refuses("export cms out --interface function", "this task has no graders");
    if has("perl") {
        desk.write("judge.toml", config("checker = { program = \"c.pl\", protocol = \"cms\" }"));
        desk.write("c.pl", "print 1;");
        desk.refuses(
            "export cms out",
            "the checker c.pl is in perl, which cannot be exported to CMS",
        );
    }
    assert!(!desk.path("out").exists());
}
