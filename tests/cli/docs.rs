//! Every command in the manual runs as it is written.
//!
//! A `console` block runs on the real suite, and must print each line that it shows. The other
//! commands run on a few small tests. Every command must exit with 0, or with 1 if it is listed in
//! [`FALL_SHORT`].

use std::fs;
use std::path::Path;

use crate::class::zipped;
use crate::support::{BINARY, Desk, Outcome, has, shipped};

/// Stand-ins for the schedulers, and for the Ctrl-C that ends watch mode.
const PRELUDE: &str = r#"
sbatch() { for id in 1 2 3 4; do SLURM_ARRAY_TASK_ID=$id sh -c "${@: -1}" || return 2; done; }
parallel() { local line="${*:2}"; local worst=0; for id in ${line#*:::}; do sh -c "$(echo "${line%:::*}" | sed "s/{}/$id/g")"; worst=$(($? > worst ? $? : worst)); done; return $worst; }
robojudge() {
  case " $* " in
    *" --watch "*) command robojudge "$@" > watched 2>&1 &
      until grep -q watching watched; do kill -0 $! || return 2; sleep 0.1; done
      kill -TERM $!; wait $!; [ $? = 130 ] || return 2; cat watched ;;
    *" completions "*) command robojudge "$@" || echo "echo error: it exited with $?" ;;
    *) command robojudge "$@" ;;
  esac
}
"#;

/// How those commands begin that are about a program with a fault, and so exit with 1.
const FALL_SHORT: &[&str] = &[
    "parallel -j2 robojudge judge class/",
    "robojudge judge class/",
    "robojudge judge download.zip",
    "robojudge judge mine.cpp",
    "robojudge judge robots.cpp",
    "robojudge judge solutions/partial",
    "robojudge run robots.cpp",
    "robojudge run solutions/never-negative.cpp",
    "robojudge stress mine.cpp",
    "robojudge stress robots.cpp",
];

#[derive(Default)]
struct Example {
    command: String,
    /// What it must print; `None` outside a `console` block.
    output: Option<Vec<String>>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut block, mut goes_on) = (Vec::<Example>::new(), None, false);
    for line in page.lines() {
        match (line.strip_prefix("```"), block, examples.last_mut()) {
            (Some(kind), ..) => block = block.is_none().then_some(kind),
            (_, Some(_), Some(last)) if goes_on => last.command += &format!("\n{line}"),
            (_, Some("console"), last) => match line.strip_prefix("$ ") {
                Some(command) => {
                    examples.push(Example { command: command.into(), output: Some(Vec::new()) })
                }
                None => last.unwrap().output.as_mut().unwrap().push(line.into()),
            },
            (_, Some("sh" | ""), _) => {
                examples.push(Example { command: line.into(), output: None })
            }
            (_, Some(_), _) => {}
            (_, None, _) => {
                let spans = line.split('`').skip(1).step_by(2);
                // A word in capitals stands for something.
                let is_whole = |span: &&str| {
                    span.starts_with("robojudge ") && !span.contains(char::is_uppercase)
                };
                examples.extend(
                    spans
                        .filter(is_whole)
                        .map(|span| Example { command: span.into(), output: None }),
                );
            }
        }
        goes_on = line.ends_with('\\') && block == Some("sh");
    }
    // This one brings back the large suite.
    examples.sort_by_key(|example| example.command == "robojudge init");
    // The lines for cargo and for other judges are tried by `.ci/run`.
    examples.retain(|it| {
        it.output.is_some() || it.command.contains("robojudge ") && !it.command.contains("cargo ")
    });
    examples
}

/// A line without its times and sizes, which vary, and the spaces that line them up.
fn steady(line: &str) -> String {
    let words: Vec<_> = line.split_whitespace().collect();
    let is_unit = |word: &&str| matches!(word.trim_end_matches([',', ';']), "ms" | "MiB" | "s");
    let kept = (0..words.len()).filter(|&at| !words.get(at + 1).is_some_and(is_unit));
    kept.map(|at| words[at]).collect::<Vec<_>>().join(" ")
}

/// Runs them one after another in `folder`, or wherever one of them goes with `cd`.
fn run_all(desk: &Desk, folder: &str, examples: &[&Example]) {
    let mut folder = desk.path(folder);
    let binaries = Path::new(BINARY).parent().unwrap().display();
    for Example { command, output } in examples {
        let script = format!(
            "PATH={binaries}:$PATH{PRELUDE}{{\n{command}\n}} 2>&1\nstatus=$?; pwd >&2; exit $status"
        );
        let run = desk.program("bash").current_dir(&folder).args(["-c", &script]).output();
        let Outcome { code, stdout, stderr } = run.unwrap().into();
        // The stand-in for Ctrl-C has checked the status of watch mode already.
        let falls_short = FALL_SHORT.iter().any(|start| command.starts_with(start))
            && !command.contains("--watch");
        assert_eq!(code, i32::from(falls_short), "see FALL_SHORT for {command}\n{stdout}");
        assert!(!stdout.lines().any(|line| line.starts_with("error: ")), "{command}\n{stdout}");
        folder = stderr.trim_end().into();
        let mut printed = stdout.lines().map(steady);
        for line in output.iter().flatten().filter(|line| !matches!(line.trim(), "" | "...")) {
            let shown = steady(line);
            let fits = |own: String| {
                shown.strip_suffix("...").map_or(own == shown, |start| own.starts_with(start))
            };
            assert!(printed.any(fits), "{command}\nlacks {line:?} in\n{stdout}");
        }
    }
}

/// The files that the manual speaks of.
fn lay_out(desk: &Desk, folder: &str, is_small: bool) {
    let write = |name: &str, content: &[u8]| desk.write(&format!("{folder}/{name}"), content);
    let solution = |name: &str| fs::read(shipped(&format!("solutions/{name}"))).unwrap();
    let (right, partial) = (solution("right/union-find.c"), solution("partial/weak-only.cpp"));
    let download = zipped(&[
        ("Ada King_101_assignsubmission_file/robots.c", right.clone()),
        ("Bo Li_102_assignsubmission_file/robots.cpp", partial.clone()),
        ("Bo Li_102_assignsubmission_file/robots_v2.cpp", b"int main() { retrun 0; }".into()),
        (
            "Cy Ng_103_assignsubmission_file/work.zip",
            zipped(&[("robots.cpp", &partial), ("gen.py", &Vec::new())]),
        ),
        ("Di Ot_104_assignsubmission_file/robots.pdf", b"%PDF".into()),
    ]);
    write("download.zip", &download);
    desk.stdout(&format!("init {folder}"));
    if !is_small {
        return;
    }
    for part in ["generators", "solutions", "testdata"] {
        fs::remove_dir_all(desk.path(&format!("{folder}/{part}"))).unwrap();
    }
    for name in ["right/textbook.cpp", "right/textbook.rs", "partial/weak-only.cpp"] {
        write(&format!("solutions/{name}"), &solution(name));
    }
    let sample = fs::read(shipped("testdata/samples/sample1.in")).unwrap();
    ["testdata/samples/sample1.in", "test.in", "my.in"]
        .iter()
        .for_each(|name| write(name, &sample));
    let recipe = "[tests]\nsample1.file = \"../test.in\"\nsmall-1.random = { weak = 1, small = 1, toys = 2 }\n\
                  small-2.random = { weak = 2, small = 0, toys = 9 }";
    write("generators/few.toml", recipe.as_bytes());
    for name in ["robots.cpp", "mine.cpp", "class/ada/robots.cpp", "class/bo/robots.cpp"] {
        write(name, b"int main() {}");
    }
    let package = [("1.in", "1"), ("1.out", "2")];
    write("sphinx-CMS.zip", &zipped(&package));
    package
        .iter()
        .for_each(|(name, text)| write(&format!("egoi/day1/bouquet/{name}"), text.as_bytes()));
    for (result, more) in [("old", ""), ("new", ""), ("shard-1", "--shard 1/1")] {
        let call = format!("judge class --output {result}.json {more}");
        let output = desk.command(&call).current_dir(desk.path(folder)).output().unwrap();
        Outcome::from(output).shows(1, &[]);
    }
}

#[test]
fn every_command_in_the_manual_runs_as_written() {
    if !(has("g++") && has("python3")) {
        return;
    }
    let pages = fs::read_dir(shipped("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages =
        pages.filter(|path| path.extension().unwrap() == "md").chain([shipped("README.md").into()]);
    // One of the plain commands clears the cache, so those get a cache of their own.
    let (real, small) = (Desk::new().sharing_cache(), Desk::new());
    let (mut count, mut has_run_doctor) = (0, false);
    for page in pages {
        let mut examples = examples(&fs::read_to_string(&page).unwrap());
        count += examples.len();
        // Several pages point to this command, which tries every toolchain and is alike on all.
        examples.retain(|it| {
            let is_doctor = it.command == "robojudge doctor" && it.output.is_none();
            !(is_doctor && std::mem::replace(&mut has_run_doctor, true))
        });
        let (shown, plain): (Vec<_>, Vec<_>) = examples.iter().partition(|it| it.output.is_some());
        for (examples, desk, is_small) in [(shown, &real, false), (plain, &small, true)] {
            if !examples.is_empty() {
                let folder = format!("{}-{is_small}", page.file_stem().unwrap().display());
                lay_out(desk, &folder, is_small);
                run_all(desk, &folder, &examples);
            }
        }
    }
    assert!(count > 60, "only {count} commands were found");
}
