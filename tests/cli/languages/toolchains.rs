//! Toolchains in unusual places and states.

use std::fs;

use super::{accepts, desk, executable, expect, judge, judge_with_path};
use crate::support::{Outcome, has};

#[test]
fn a_virtual_environment_is_used_where_the_user_has_chosen_it() {
    if !has("python3") {
        return;
    }
    for how in ["--symlinks", "--copies"] {
        let desk = desk();
        let make = ["-m", "venv", "--without-pip", how, "my env"];
        assert!(desk.program("python3").args(make).status().unwrap().success());
        let library = fs::read_dir(desk.path("my env/lib")).unwrap().next().unwrap().unwrap();
        fs::write(library.path().join("site-packages/extra.py"), "THREE = 3").unwrap();
        let source = "import extra, heapq\nprint(extra.THREE)";
        desk.write("deep/a.py", source);
        expect(&judge(&desk, "deep/a.py"), "RE", &[]);
        expect(&judge_with_path(&desk, "my env/bin", "deep/a.py"), "AC", &[]);

        // Its path is from the folder of judge.toml, wherever the judge is started.
        desk.write("judge.toml", r#"languages.python3.run = "'my env/bin/python' {source}""#);
        let mut command = desk.command("judge a.py --tests ../tests");
        Outcome::from(command.current_dir(desk.path("deep")).output().unwrap()).shows(0, &[]);

        // A contestant cannot open one by naming it.
        std::os::unix::fs::symlink("my env", desk.path("env")).unwrap();
        executable(
            &desk,
            "solve",
            format!("#!{}\n{source}", desk.path("env/bin/python").display()),
        );
        desk.write("judge.toml", "");
        // Whether this is a refusal or a crash depends on where the real interpreter lies.
        let closed = desk.run("judge solve --tests tests");
        let is_refused = closed.code == 2 && closed.stderr.contains("not on the PATH");
        assert!(
            is_refused || closed.code == 1 && closed.stdout.contains("RE on one"),
            "{closed:?}"
        );
        desk.write("judge.toml", "sandbox.allow = [\"env\"]");
        expect(&judge(&desk, "solve"), "AC", &[]);
    }
}

#[test]
fn the_cache_and_the_temporary_folder_may_have_any_name() {
    let desk = desk();
    let odd = desk.root().join("a:b c;d'é*");
    fs::create_dir(&odd).unwrap();
    for (tool, name) in [
        ("javac", "robots.java"),
        ("mcs", "robots.cs"),
        ("go", "robots.go"),
        ("python3", "robots.py"),
    ] {
        if has(tool) {
            desk.write(name, super::fixture(&format!("right/{name}")));
            let mut command = desk.command(&format!("judge {name} --tests tests --time-limit 30s"));
            command.env("ROBOJUDGE_CACHE", &odd).env("TMPDIR", &odd);
            Outcome::from(command.output().unwrap()).shows(0, &[]);
        }
    }
}

#[test]
fn a_language_like_another_gets_the_file_name_that_its_compiler_expects() {
    let desk = desk();
    let table = r#"
        languages.c99 = { like = "c", compile = ["gcc -std=c99 -o {program} {source}"] }
        languages.header = { like = "c", extensions = ["hc"] }
        languages.heir = { like = "c99" }
        languages.other = { like = "c", extensions = ["sh"], compile = ["test {source} = submission.sh"], run = "sh {source}", syntax = "java" }
    "#;
    desk.write("judge.toml", table);
    if has("gcc") {
        let source = "int main() { __builtin_puts(\"3\"); }";
        for (name, options) in [("a.c", "--language c99"), ("a.hc", ""), ("a", "--language heir")] {
            accepts(&desk, name, source, options);
        }
    }
    accepts(&desk, "a.sh", "echo 3", "");
}

#[test]
fn what_is_prebuilt_is_made_once_and_no_submission_can_alter_it() {
    let desk = desk();
    // The compiler runs its source, as if a submission had taken it over.
    let table = r#"
        [languages.toy]
        extensions = ["toy"]
        compile = ["sh {source}"]
        run = "cat {program}"
        prebuild = "mkdir .cache; echo 3 > .cache/library; echo $$ > .cache/maker; : > program"
    "#;
    desk.write("judge.toml", table);
    let spoil = "cat .cache/library > program; echo 4 > .cache/library";
    accepts(&desk, "a.toy", spoil, "");
    accepts(&desk, "b.toy", format!("{spoil} # again"), "");
    let makers = ["c.toy", "d.toy"].map(|name| {
        desk.write(name, format!("cat .cache/maker; exit 1 # {name}"));
        judge(&desk, name)["detail"].as_str().unwrap().parse::<u32>().unwrap()
    });
    assert_eq!(makers[0], makers[1]);
}

#[test]
fn a_runtime_that_cannot_run_anything_is_the_judge_s_error() {
    let desk = desk();
    let table =
        "[languages.toy]\nextensions = [\"toy\"]\nrun = \"toy {source}\"\ntrivial = \"true\"";
    desk.write("judge.toml", table);
    desk.write("a.toy", "exit 1");
    desk.script("bin/toy", "exec sh \"$1\"");
    expect(&judge_with_path(&desk, "bin", "a.toy"), "RE", &[]);
    desk.script("bin/toy", "echo cannot read my settings >&2; exit 1");
    expect(&judge_with_path(&desk, "bin", "a.toy"), "JE", &["cannot read my settings"]);
}

#[test]
fn a_compiler_that_lacks_the_newest_standards_still_reports_the_source_s_own_error() {
    if !has("g++") {
        return;
    }
    let desk = desk();
    let table = "languages.cpp.standards = [\"-std=gnu++99\", \"-std=gnu++17\", \"-std=gnu++97\"]";
    desk.write("judge.toml", table);
    desk.write("typo.cpp", "int main() { retrun 0; }");
    let result = judge(&desk, "typo.cpp");
    expect(&result, "CE", &["retrun"]);
    assert!(!result["detail"].as_str().unwrap().contains("-std="), "{result}");
}
