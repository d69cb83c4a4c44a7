//! Our own exports, read back.

use crate::support::{Desk, column, has, shipped};

/// Each of the `submissions` must get from both packages the `expected` scores of its subtasks.
#[track_caller]
fn read_back(desk: &Desk, options: &str, submissions: &[(&str, &str)]) {
    for target in ["cms", "kattis"] {
        desk.stdout(&format!("export {target} {target} {options}"));
    }
    for (submission, expected) in submissions {
        for task in [options, "--task cms", "--task kattis"] {
            let mut result = desk.json(&format!("judge {submission} {task}"));
            let subtasks = &mut result["submissions"][0]["subtasks"];
            subtasks.as_array_mut().unwrap().retain(|subtask| subtask["max_score"] != 0);
            assert_eq!(column(subtasks, "score"), *expected, "{submission} {task}");
        }
    }
}

#[test]
fn robots_gives_the_same_scores_with_either_interface() {
    if !has("g++") {
        return;
    }
    let desk = Desk::new().sharing_cache();
    let recipe = "[tests]\n\
                  pair.planted = { weak = 1, small = 1, answer = 1 }\n\
                  weak.random = { weak = 3, small = 0, toys = 60 }\n\
                  both.planted = { weak = 4, small = 3, answer = 2 }\n";
    desk.write("generators/few.toml", recipe);
    let [right, weak] = ["right/textbook.cpp", "partial/weak-only.cpp"]
        .map(|it| shipped(&format!("solutions/{it}")));
    read_back(&desk, "", &[(&right, "14 14 25 37 10"), (&weak, "0 14 0 0 0")]);
    desk.stdout("export kattis function --interface function");
    desk.run("check --task function").shows(0, &["All as expected"]);
}

#[test]
fn a_task_with_partial_scores_gives_the_same_scores() {
    if !has("python3") {
        return;
    }
    let desk = Desk::new();
    desk.write(
        "judge.toml",
        "[task]\nname = \"double\"\nreference = \"right\"\nvariables = [\"N\"]\n\
         checker = { program = \"checker\", protocol = \"testlib\" }\n\
         [[subtasks]]\nid = 1\npoints = 30\nconstraints = [\"N <= 9\"]\n[[subtasks]]\nid = 2\npoints = 70\n",
    );
    desk.write(
        "generators/t.toml",
        "tests.a.program = [\"gen\", \"2\"]\ntests.b.program = [\"gen\", \"50\"]",
    );
    desk.script("generators/gen", "echo $1");
    desk.script("right", "read n; echo $((2 * n))");
    desk.script("near", "read n; echo $((2 * n + (n > 9)))");
    desk.script("wrong", "echo 0");
    let checker = "read got < $2; read answer < $3; [ $got = $answer ] && exit 0\n\
                   [ $got = $((answer + 1)) ] || exit 1; echo points 0.25 >&2; exit 7";
    desk.script("checker", checker);
    read_back(&desk, "", &[("right", "30 70"), ("near", "30 17.5"), ("wrong", "0 0")]);
}
