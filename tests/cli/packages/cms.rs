//! CMS's italy_yaml, with task-maker's additions.

use super::{CRASHES, RIGHT, SMALL, add, add_test, judged, package, subtasks};
use crate::support::{Desk, column};

const YAML: &str = "name: double\ntime_limit: 5\nmemory_limit: 256\ninfile: \"\"\noutfile: \"\"\n";

/// With the tests 1, 2, 3 and 40 present, and `more` in task.yaml.
fn present(more: &str) -> Desk {
    let desk = package(&[("task.yaml", &format!("{YAML}{more}"))]);
    for (index, n) in [1, 2, 3, 40].into_iter().enumerate() {
        add_test(&desk, &format!("{{}}/{{}}{index}.txt"), ["input", "output"], n);
    }
    desk
}

fn generated(name: &str, listing: &str) -> Desk {
    package(&[
        ("task.yaml", YAML),
        (name, listing),
        ("gen/generatore.sh", "#!/bin/sh\necho $1\n"),
        (
            "gen/valida.sh",
            "#!/bin/sh\nread n < $1; [ $n -lt 10 ] || [ $TM_SUBTASK_NAME = large ]\n",
        ),
        ("gen/one.in", "1\n"),
        ("sol/soluzione.sh", RIGHT),
        ("sol/small.sh", &format!("{SMALL}# @check-accepted: s*\n# @check-wrong-answer: large\n")),
    ])
}

#[test]
fn gen_and_cases_gen_give_subtasks_with_names_and_dependencies() {
    let plain = "# ST: 0\n#STNAME: samples\n#COPY: gen/one.in\n\n#ST: 30\n#STNAME: small\n#STDEP: samples\n\
                 2 # a comment\n#ST: 70\n#STNAME: large\n#STDEP: small\n50\n";
    let cases = ": GEN default gen/generatore.sh N\n: VAL default gen/valida.sh\n: CONSTRAINT $N <= 50\n\
                 : SUBTASK 0 samples\n: COPY gen/one.in\n: SUBTASK 30 small\n: STDEP samples\n2\n\
                 : SUBTASK 70 large\n: STDEP small\n: RUN default 50\n";
    for (name, listing) in [("gen/GEN", plain), ("gen/cases.gen", cases)] {
        let desk = generated(name, listing);
        assert_eq!(column(&judged(&desk, "small")["tests"], "subtasks"), "[0,1,2] [1,2] [2]");
        desk.run("check --task p").shows(0, &["(CMS italy_yaml package)", "All as expected: 2"]);
        add(&desk, &[(name, &listing.replace("\n2", "\n20"))]);
        desk.run("check --task p")
            .shows(1, &["001: the validator", "small.sh, subtask 1: expected AC"]);
        add(&desk, &[(name, &listing.replace("30", "thirty"))]);
        desk.refuses("check --task p", ": a number of points belongs here");
    }
}

#[test]
fn a_check_comment_holds_for_any_test_of_its_subtask_and_other_solutions_are_only_shown() {
    let desk = generated("gen/GEN", "#ST: 100\n#STNAME: large\n1\n50\n");
    let both = "#!/bin/sh\nread n; echo 0; [ $n != 1 ]\n# @check-wrong-answer: *\n";
    add(&desk, &[("sol/both.sh", both), ("sol/crash.sh", CRASHES)]);
    desk.run("check --task p")
        .shows(0, &["Nothing is declared of\n  crash.sh", "All as expected: 3"]);
}

#[test]
fn each_score_type_gives_what_it_does_in_cms() {
    let typed = |kind: &str, parameters: &str| {
        format!("n_input: 4\nscore_type: {kind}\nscore_type_parameters: {parameters}")
    };
    for (more, expected) in [
        (String::new(), "1:PARTIAL:75"),
        ("total_value: 200".into(), "1:PARTIAL:150"),
        (typed("Sum", "5"), "1:PARTIAL:15"),
        ("score_type: Sum\nscore_type_parameters: 5".into(), "1:PARTIAL:75"),
        (typed("GroupMin", "[[40, 2], [60, 2]]"), "1:AC:40 2:WA:0"),
        (typed("GroupMin", "[[40, '00[23]'], [60, '00[0-2]']]"), "1:WA:0 2:AC:60"),
    ] {
        assert_eq!(subtasks(&present(&more), "small"), expected, "{more}");
    }
    let desk = present(&typed("GroupMul", "[[100, 4]]"));
    add(&desk, &[("cor/correttore", "#!/bin/sh\necho 0.5\n")]);
    assert_eq!(subtasks(&desk, "small"), "1:PARTIAL:6.25");
    let desk = present("");
    add(&desk, &[("check/checker.kt", "fun main() {}")]);
    desk.refuses("judge small --task p", "checker.kt: no language has the extension");
    for (more, refusal) in [
        (typed("GroupThreshold", "[[100, 4, 1]]"), "GroupThreshold is not supported"),
        (typed("GroupMin", "[[100, 5]]"), "group 1: there are only 4 tests"),
        ("output_only: True".into(), "an output-only task is not supported"),
        ("n_input: 5".into(), "input/input4.txt: there is no such file"),
    ] {
        present(&more).refuses("judge small --task p", refusal);
    }
}

#[test]
fn where_the_task_names_files_the_standard_streams_do_not_count() {
    let desk = present("");
    add(&desk, &[("task.yaml", "time_limit: 5\nmemory_limit: 256\n")]);
    desk.script("files", "read n < input.txt; echo $((2 * n)) > output.txt");
    desk.script("prints", "read n < input.txt; echo $((2 * n))");
    desk.script("reads", "read n; echo $((2 * n)) > output.txt");
    let careless = generated("gen/GEN", "1\n");
    add(&careless, &[("task.yaml", "time_limit: 5\nmemory_limit: 256\n")]);
    careless.refuses("judge small --task p", "the reference writes nothing to output.txt");
    assert_eq!(["files", "reads"].map(|it| subtasks(&desk, it)), ["1:AC:100", "1:WA:0"]);
    desk.run("judge prints --task p")
        .shows(1, &["0/100", "A program reads input.txt, and writes output.txt."]);
}

#[test]
fn a_manager_may_write_to_either_of_its_fifos() {
    for [to, from] in [["$2", "$1"], ["$1", "$2"]] {
        let desk = present("user_io: fifo_io");
        let manager = format!(
            "#!/bin/sh\nread n; exec 3> {to} 4< {from}; echo $n >&3; read got <&4; echo $((got == 2 * n))\n"
        );
        add(&desk, &[("check/manager", &manager)]);
        desk.script(
            "talks",
            &format!("exec 3< {from} 4> {to}; read n <&3; echo $((n < 10 ? 2 * n : 0)) >&4"),
        );
        assert_eq!(subtasks(&desk, "talks"), "1:PARTIAL:75");
        add(&desk, &[("check/controller.cpp", "")]);
        desk.refuses("judge talks --task p", "controller is not supported");
    }
}
