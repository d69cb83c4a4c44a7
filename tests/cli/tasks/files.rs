//! Which files a task's programs and graders find, and what messages call them.

use super::export::scores;
use super::{config, doubling, judged, verdicts};
use crate::support::{Desk, column, has};

fn only_input(desk: &Desk) -> String {
    desk.stdout("generate");
    desk.read("testdata/t.in")
}

#[test]
fn a_header_of_the_task_s_hides_none_of_the_system_s_and_is_named_in_errors() {
    if !has("gcc") {
        return;
    }
    let desk = doubling("");
    desk.write("limits.h", "#define MAX_N 7\n");
    desk.write("lib/own.h", "#define MORE 1\n");
    let source = "#include <limits.h>\n#include \"limits.h\"\n#include <lib/own.h>\n#include <stdio.h>\n\
                  int main(void) { printf(\"%d\\n\", MAX_N + MORE + CHAR_BIT); }";
    desk.write("generators/gen.c", source);
    desk.write("generators/tests.toml", "tests.t.program = [\"gen.c\"]");
    assert_eq!(only_input(&desk), "16\n");
    let by_macro = "#define H \"lib/own.h\"\n#if __has_include(H)\n#include H\n#endif\n\
                    int printf(const char *, ...); int main(void) { printf(\"%d\\n\", MORE); }";
    desk.write("generators/gen.c", by_macro);
    assert_eq!(only_input(&desk), "1\n");
    desk.write("lib/own.h", "\nnonsense x;\n");
    desk.write("generators/gen.c", source);
    desk.refuses("generate", "\nlib/own.h:2:");

    let desk = doubling("graders = \"graders\"");
    desk.write("graders/stdlib.h", "int twice(int n);\n");
    desk.write("graders/grader.c", "#include <stdio.h>\n#include \"stdlib.h\"\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\\n\", twice(n)); }");
    desk.write("right.c", "#include <stdlib.h>\nint twice(int n) { return 2 * n + EXIT_SUCCESS; }");
    assert_eq!(verdicts(&desk, "right.c"), "AC AC");
}

#[test]
fn a_generator_reads_the_files_in_any_part_of_its_arguments() {
    let desk = doubling("");
    desk.script(
        "generators/gen",
        "set -- ${1#-f}; set -- $(echo ${1#*=} | tr , ' '); [ -d $1 ] && set -- $1/*; cat \"$@\" | paste -sd ''",
    );
    desk.write("generators/one.txt", "1\n");
    desk.write("generators/lists/three.txt", "3\n");
    desk.write("two.txt", "2\n");
    for (argument, input) in [
        ("--words=one.txt", "1\n"),
        ("w=one.txt,../two.txt", "12\n"),
        ("lists", "3\n"),
        ("-fone.txt", "1\n"),
    ] {
        desk.write("generators/tests.toml", format!("tests.t.program = [\"gen\", \"{argument}\"]"));
        assert_eq!(only_input(&desk), input, "{argument}");
    }
    desk.script("generators/gen", "echo cannot use $1 >&2; exit 1");
    desk.write("generators/tests.toml", "tests.t.program = [\"gen\", \"../two.txt\"]");
    desk.refuses("generate", "cannot use ../two.txt");
}

#[test]
fn modules_come_from_folders_and_from_the_task_s_folder_but_hide_no_library() {
    if !has("python3") {
        return;
    }
    let desk = doubling("");
    desk.write("common.py", "from lib.bounds import HIGH\nN = HIGH + 1");
    desk.write("lib/bounds.py", "HIGH = 10");
    desk.write("random.py", "raise SystemExit('not the library')");
    desk.write("generators/shapes/__init__.py", "from .line import ONE");
    desk.write("generators/shapes/line.py", "ONE = 1");
    desk.write(
        "generators/gen.py",
        "import random, common\nimport shapes\nprint(common.N + shapes.ONE + random.randrange(1))",
    );
    desk.write("generators/tests.toml", "tests.t.program = [\"gen.py\"]");
    assert_eq!(only_input(&desk), "12\n");
    desk.write("lib/bounds.py", "HIGH = 20");
    assert_eq!(only_input(&desk), "22\n");
    desk.write("generators/shapes/one.txt", "1");
    desk.write(
        "generators/shapes/line.py",
        "ONE = int(open(__file__.replace('line.py', 'one' + '.txt')).read())",
    );
    desk.write("generators/lists/any", "");
    let source = "import os, sys\nsys.path.insert(0, '../lib')\ntry: import bounds, shapes\nexcept ImportError: pass\n\
                  print(bounds.HIGH + shapes.ONE + len('\"') + len(os.listdir(\"lists\")))";
    desk.write("generators/gen.py", source);
    assert_eq!(only_input(&desk), "23\n");
}

#[test]
fn a_checker_reads_a_table_beside_it_also_in_an_export_and_an_edit_is_noticed() {
    if !(has("python3") && has("gcc")) {
        return;
    }
    let in_python = "import pathlib, sys\nhere = pathlib.Path(__file__).parent\n\
        tables = open('table.txt').read() + (here / 'data' / f'more{1}.txt').read_text()\n\
        print(int(open(sys.argv[3]).read() in tables))";
    let in_c = "#include <stdio.h>\nint main(int n, char **v) { int x, y; FILE *t = fopen(\"table.txt\", \"r\");\n\
        fscanf(fopen(v[3], \"r\"), \"%d\", &x); while (fscanf(t, \"%d\", &y) == 1) if (x == y) return !puts(\"1\"); puts(\"0\"); }";
    for (name, source) in [("jury/check.py", in_python), ("jury/check.c", in_c)] {
        let desk = doubling(&format!("checker = {{ program = \"{name}\", protocol = \"cms\" }}"));
        desk.write(name, source);
        desk.write("jury/table.txt", "2\n4\n");
        desk.write("data/more1.txt", "");
        assert_eq!(verdicts(&desk, "reference"), "AC WA", "{name}");
        desk.write("jury/table.txt", "2\n4\n60\n");
        desk.run("check").shows(1, &["reference  AC    AC"]);
        ["cms", "kattis"].iter().for_each(|it| drop(desk.stdout(&format!("export {it} {it}"))));
        assert_eq!(["4\n", "5\n"].map(|it| scores(&desk, it, false)[0]), [1.0, 0.0], "{name}");
    }
}

#[test]
fn the_reference_is_given_no_file_that_it_would_read_in_place_of_its_input() {
    let desk = doubling("");
    desk.write("local.txt", "5\n");
    desk.script("reference", "[ -f local.txt ] && exec < local.txt; read n; echo $((2 * n))");
    desk.stdout("generate");
    assert_eq!(desk.read("testdata/c.out"), "60\n");
}

#[test]
fn without_the_sandbox_no_run_changes_a_file_that_the_next_one_reads() {
    let desk = doubling("");
    let more = "input = \"in.txt\"\nchecker = { program = \"checker\", protocol = \"cms\" }";
    desk.write("judge.toml", config(more));
    desk.script("checker", "cmp -s $2 $3 && echo 1 || echo 0; : > $1; echo 0 > $2");
    desk.script("class/a", "mv in.txt other; : > other");
    desk.script("class/b", "echo 9 > /dev/stdin");
    desk.script("class/c", "truncate -s 0 in.txt");
    desk.script("class/z", "read n; read m < in.txt; echo $((n + m))");
    let result = desk.json("judge class --no-sandbox --jobs 1");
    assert_eq!(column(&result["submissions"], "score"), "0 0 0 100");
    assert_eq!(judged(&desk, "class/z --no-sandbox")["score"], 100);
}
