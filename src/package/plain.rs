//! A folder of inputs and answers, with nothing but their names to show the subtasks.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::{Folder, natural};
use crate::config::Subtask;
use crate::error::Result;
use crate::results::Points;
use crate::task::{Part, Task, TestSpec, Tests};
use crate::text::test_names::{self, EXAMPLES, INFIX};
use crate::text::units::counted;

/// The names of programs, and of their folders, that show that comparing with the answer is not enough.
const JUDGING_PROGRAMS: [&str; 12] = [
    "check",
    "checker",
    "chk",
    "correttore",
    "grader",
    "graders",
    "interactor",
    "manager",
    "output_validator",
    "output_validators",
    "scorer",
    "stub",
];

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is a constant")
}

static SAMPLE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)(?:^|[^a-z])(?:sample|example|dummy)|\docen$"));
/// `subtask2-big`, `st2_03`.
static SPELLED: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i)(?:^|[^a-z])(?:subtask|sub|st|group|batch)[-_ ]?(\d{1,4})(?:\D|$)")
});
/// `2-03`, `task.2a`, and a lone `2`, which shows nothing by itself.
static NUMBERED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\D*(\d{1,4})([-_.]\d+|[-_.]?[a-z]{1,2})?$"));

pub(super) fn read(folder: &mut Folder, task: &mut Task) -> Result<()> {
    let files = folder.walk("")?;
    let pairs = pairs(&files).map_err(|(file, cause)| folder.error(file, cause))?;
    let of_tests: HashSet<_> =
        pairs.iter().flat_map(|(_, input, answer)| [*input, *answer]).collect();
    for file in files.iter().filter(|file| !of_tests.contains(file.as_str()) && !pairs.is_empty()) {
        let mut stems = file.split('/').filter_map(|part| part.split('.').next());
        if stems.any(|stem| JUDGING_PROGRAMS.contains(&&*stem.to_lowercase())) {
            let cause = "plain tests with a checker or a grader are not supported, as its calling \
                         convention is not known; name it in a judge.toml, and give the folder as --tests";
            return Err(folder.error(file, cause));
        }
    }
    if pairs.is_empty() {
        let cause = format!(
            "this is not a task: it has no judge.toml, is no TPS, Kattis or CMS package, and has \
             no tests named like {EXAMPLES}"
        );
        return Err(folder.error("", cause));
    }
    let stem = |name: &str| {
        Some(INFIX.captures(name)?[1].rsplit('/').next()?.split('.').next()?.to_owned())
    };
    let tasks = BTreeSet::from_iter(pairs.iter().filter_map(|(_, input, _)| stem(input)));
    if tasks.len() > 1 {
        let names = Vec::from_iter(tasks).join(", ");
        return Err(folder.error(
            "",
            format!("this has the tests of several tasks ({names}); name the folder of one"),
        ));
    }
    let names: Vec<_> = pairs.iter().map(|(name, ..)| name.as_str()).collect();
    let ids = subtasks(&names, !tasks.is_empty());
    let scored = BTreeSet::from_iter(ids.iter().copied().filter(|&id| id > 0));
    // The parts are rounded so that they add up to just 100.
    let up_to = |count: usize| (count as f64 * 1e8 / scored.len() as f64).round();
    task.config.subtasks =
        Vec::from_iter(ids.contains(&0).then(|| Subtask::listed(0, Points::ZERO)));
    for (index, &id) in scored.iter().enumerate() {
        let points = super::points(folder, "", (up_to(index + 1) - up_to(index)) / 1e6)?;
        task.config.subtasks.push(Subtask::listed(id, points));
    }
    let mut tests = Vec::new();
    for ((name, input, answer), id) in pairs.into_iter().zip(ids) {
        let (input, answer) = (vec![Part::File(folder.file(input)?)], Some(folder.file(answer)?));
        tests.push(TestSpec { name, subtasks: vec![id], input, answer, ..TestSpec::default() });
    }
    tests.sort_by_cached_key(|test| (test.subtasks[0], natural(&test.name)));
    task.tests = Tests::Listed(tests);
    task.notices.push(format!(
        "plain tests state no points, limits or checker: 100 points go to {} in equal parts, and \
         an output must equal the answer; --time-limit and --memory-limit set the limits",
        counted(scored.len(), "subtask")
    ));
    Ok(())
}

/// A test's name, its input and its answer.
type Pair<'a> = (String, &'a str, &'a str);

/// The error is a file that lacks its other half, and the cause.
pub fn pairs(files: &[String]) -> Result<Vec<Pair<'_>>, (&str, &'static str)> {
    let (pairs, strays) = test_names::pairs(files);
    let mut whole = Vec::new();
    for pair in pairs {
        let answer = pair.answers.first().ok_or((pair.input, "this test has no answer file"))?;
        whole.push((pair.name, pair.input, *answer));
    }
    match strays.first() {
        Some(stray) if !whole.is_empty() => Err((stray, "this answer has no input file")),
        _ => Ok(whole),
    }
}

/// The subtask of each test, where 0 is for samples. `numbers_count` says that a test's number is
/// its subtask even if no test has a letter after it.
pub fn subtasks(names: &[&str], numbers_count: bool) -> Vec<u32> {
    let has_others = !names.iter().all(|name| SAMPLE.is_match(name));
    let samples: Vec<_> = names.iter().map(|name| has_others && SAMPLE.is_match(name)).collect();
    let others = names.iter().zip(&samples).filter(|(_, sample)| !**sample);
    let others: Vec<_> =
        others.map(|(name, _)| name.rsplit_once('/').unwrap_or(("", name))).collect();
    let numbers = |pattern: &Regex, names: &mut dyn Iterator<Item = &str>| {
        names.map(|name| pattern.captures(name)?[1].parse().ok()).collect::<Option<Vec<u32>>>()
    };
    let folders: BTreeSet<_> = others.iter().map(|(folder, _)| natural(folder)).collect();
    let has_parts =
        || others.iter().any(|it| NUMBERED.captures(it.1).is_some_and(|it| it.get(2).is_some()));
    let ids = if folders.len() > 1 {
        let places = HashMap::<_, _>::from_iter(folders.iter().zip(1..));
        let by_order = || others.iter().map(|(folder, _)| places[&natural(folder)]).collect();
        numbers(&SPELLED, &mut others.iter().map(|it| it.0)).or_else(|| Some(by_order()))
    } else {
        let by_number = || {
            numbers(&NUMBERED, &mut others.iter().map(|it| it.1))
                .filter(|_| numbers_count || has_parts())
        };
        // Where some names spell it out, the others may just begin with the number.
        let spelled: Vec<_> = others
            .iter()
            .map(|it| if SPELLED.is_match(it.1) { it.1.into() } else { format!("st{}", it.1) })
            .collect();
        let by_word = numbers(&SPELLED, &mut spelled.iter().map(String::as_str));
        by_word.filter(|_| others.iter().any(|it| SPELLED.is_match(it.1))).or_else(by_number)
    };
    // Tests that are merely counted from 0 have no samples among them.
    let shift = u32::from(
        folders.len() == 1
            && numbers_count
            && !has_parts()
            && ids.iter().flatten().any(|&id| id == 0),
    );
    let ids = ids.map(|ids| Vec::from_iter(ids.into_iter().map(|id| id + shift)));
    let mut ids = ids.filter(|ids| ids.iter().any(|&id| id > 0)).into_iter().flatten();
    samples
        .into_iter()
        .map(|is_sample| if is_sample { 0 } else { ids.next().unwrap_or(1) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subtasks_come_from_folders_or_names_only_where_those_show_them() {
        for (files, expected) in [
            ("1.in 1.out 2.in 2.out 10.in 10.ans", &[1, 1, 1][..]),
            ("01 01.a 02 02.a", &[1, 1]),
            ("input/input0.txt output/output0.txt input/input1.txt output/output1.txt", &[1, 1]),
            (
                "t.dummy.in.1 t.dummy.out.1 t.in.1a t.out.1a t.in.1b t.out.1b t.in.2 t.out.2",
                &[0, 1, 1, 2],
            ),
            ("t.in.0 t.out.0 t.in.1 t.out.1", &[1, 2]),
            ("1.in 1.out counterexample.in counterexample.out", &[1, 1]),
            ("t.in.1 t.out.1 t.in.2 t.out.2", &[1, 2]),
            ("0-01.in 0-01.out 1-01.in 1-01.out 12-01.in 12-01.out", &[0, 1, 12]),
            (
                "abc0.in abc0.out abc1a.in abc1a.out abc1ocen.in abc1ocen.out abc2.in abc2.out",
                &[0, 1, 0, 2],
            ),
            (
                "st1-big.in st1-big.out st3-big-weight.in st3-big-weight.out 4-x-1.in 4-x-1.out",
                &[1, 3, 4],
            ),
            ("sample/1.in sample/1.ans g10/1.in g10/1.ans g2/1.in g2/1.ans", &[0, 2, 1]),
            ("subtask2/1.IN subtask2/1.OUT subtask5/1.in subtask5/1.out", &[2, 5]),
            ("small-1.in small-1.out large-2.in large-2.out", &[1, 1]),
            ("test1.in test1.out test2.in test2.out", &[1, 1]),
            ("sample1.in sample1.out sample2.in sample2.out", &[1, 1]),
        ] {
            let files: Vec<_> = files.split(' ').map(String::from).collect();
            let pairs = pairs(&files).unwrap();
            let names: Vec<_> = pairs.iter().map(|(name, ..)| name.as_str()).collect();
            assert_eq!(subtasks(&names, INFIX.is_match(pairs[0].1)), expected, "{files:?}");
        }
    }
}
