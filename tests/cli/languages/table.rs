//! Languages that a user adds to or changes in judge.toml.

use super::{accepts, desk, expect, judge};

#[test]
fn a_language_can_be_added_and_another_made_like_it() {
    let desk = desk();
    let table = r#"
        [languages.shell]
        extensions = [".SH"]
        run = "sh {source} {memory}"
        env = { HEAP = "{heap}" }
        out_of_memory = ["no room"]

        [languages.patient]
        like = "shell"
        time_multiplier = 2
    "#;
    desk.write("judge.toml", table);
    let source = "[ $1 = 300 ] && [ $HEAP = 244 ] && echo 3";
    let result = accepts(&desk, "a.sh", source, "--memory-limit 300M");
    assert_eq!((result["language"].as_str(), result.get("time_multiplier")), (Some("shell"), None));
    let result = accepts(&desk, "a.sh", source, "--memory-limit 300M --language patient");
    assert_eq!(result["time_multiplier"], 2.0);
    desk.write("b.sh", "echo no room >&2; exit 1");
    expect(&judge(&desk, "b.sh"), "MLE", &[]);
}

#[test]
fn a_mistake_in_a_language_is_named_with_its_line() {
    let desk = desk();
    desk.script("a", "echo 3");
    for (table, message) in [
        ("[languages.c]\ncompile = [\"gcc {sorce}\"]", "line 3: there is no placeholder {sorce}"),
        ("[languages.c]\ncompile = [\"gcc 'a\"]", "line 3: this command has an unclosed quote"),
        ("[languages.c]\nrun = \"a && b\"", "line 3: no shell reads `&&`"),
        ("[languages.c]\nrun = \"\"", "line 3: this command is empty"),
        ("[languages.c]\ntime_multiplier = 0", "line 3: a time multiplier lies between"),
        ("[languages.c]\ntime_multiplier = nan", "line 3: a time multiplier lies between"),
        ("[languages.c]\nfile = \"../a.c\"", "line 3: `../a.c` is not a plain file name"),
        ("[languages.c]\nextensions = [\"*.c\"]", "line 3: `*.c` is not an extension"),
        ("[languages.c]\nstandards = []", "line 2: the language c has {standard} in a command"),
        ("[languages.c]\nfallback = \"b\"", "line 2: the language c falls back on `b`"),
        ("[languages.c]\nsyntax = \"lisp\"", "line 3: unknown variant `lisp`"),
        ("[languages.d]\nextensions = [\"d\"]", "line 2: the language d needs `compile` or `run`"),
        ("[languages.d]\nlike = \"e\"", "line 2: the language d is like `e`, which is no language"),
        (
            "[languages.cpp]\nlike = \"cpp11\"",
            "line 2: the language cpp is `like` languages that lead in a circle",
        ),
        (
            "[languages.pypy]\nlike = \"python3\"\nextensions = [\"py\"]",
            "line 2: both pypy and python3 claim .py",
        ),
    ] {
        desk.write("judge.toml", format!("seed = 1\n{table}"));
        desk.refuses("judge a --tests tests", &format!("judge.toml: {message}"));
    }
}
