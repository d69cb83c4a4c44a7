//! What must hold for any bytes given to our own parsers. The targets in `.ci/fuzz/` call these.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::class::{self, downloads};
use crate::config::task::Protocol;
use crate::config::{Config, Constraint};
use crate::input::description::Description;
use crate::input::description::values::Values;
use crate::input::draft::{self, Draft};
use crate::input::edit::Editor;
use crate::input::sampler::{Sampler, SizeClass};
use crate::language;
use crate::package::{cms_gen, plain, tps_data};
use crate::results::Results;
use crate::rng::Rng;
pub use crate::robots::fuzzing::fuzz_instance as instance;
use crate::sandbox::{ExecutionStatus, Outcome};
use crate::task::compare::TokenRules;
use crate::task::{Comparison, Task, groups, protocol, validator};
use crate::text::code_page::CodePage;
use crate::text::names::identity;
use crate::text::printable_line;
use crate::text::units::{Size, TimeLimit};

/// The comparison agrees with normalising both sides, which are split at the first `|`.
pub fn comparison(bytes: &[u8]) {
    let (expected, got) = bytes
        .iter()
        .position(|&byte| byte == b'|')
        .map_or((&b"3"[..], bytes), |bar| (&bytes[..bar], &bytes[bar + 1..]));
    let normalised = |text: &[u8]| {
        let mut plain = Vec::new();
        let mut in_gap = false;
        for &byte in text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text) {
            let is_blank = matches!(byte, b' ' | b'\t' | 0x0b..=0x0d);
            if !is_blank {
                let separates =
                    in_gap && byte != b'\n' && plain.last().is_some_and(|&last| last != b'\n');
                plain.extend(separates.then_some(b' ').into_iter().chain([byte]));
            }
            in_gap = is_blank;
        }
        while plain.pop_if(|last| *last == b'\n').is_some() {}
        plain
    };
    let [exact, near] =
        [Comparison::WhiteDiff, Comparison::Tolerance(0.1)].map(|it| it.grade(expected, got));
    assert_eq!(exact.score == 1.0, normalised(expected) == normalised(got));
    assert!(near.score >= exact.score);
    [exact, near]
        .iter()
        .for_each(|grade| assert_eq!(printable_line(&grade.message), grade.message));
}

/// A time, a size or a constraint that is accepted prints as text that means the same.
pub fn quantities(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(time) = text.parse::<TimeLimit>() {
        assert_eq!(time.to_string().parse(), Ok(time));
    }
    if let Ok(size) = text.parse::<Size>() {
        assert_eq!(size.to_string().parse(), Ok(size));
    }
    for constraint in Constraint::parse(&text).unwrap_or_default() {
        assert_eq!(Constraint::parse(&constraint.to_string()), Some(vec![constraint]));
    }
}

/// What is found in a Java source, an `#include` or a linker's map is a part of that text.
pub fn builds(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Some(class) = language::scan_java(&text).main("Robots", true) {
        assert!(class.split(['.', '$']).next_back().is_some_and(|name| text.contains(name)));
    }
    let declaration = &text[language::scan_java(&text).package_at];
    assert!(
        declaration.is_empty() || declaration.starts_with("package") && declaration.ends_with(';')
    );
    assert!(language::shape(&text).len() <= text.len());
    let map = format!("Cross Reference Table\n{text}");
    assert!(language::displaced_name(&map).is_none_or(|name| text.contains(&format!("{name}  "))));
    assert!(
        language::included(&text)
            .is_none_or(|(name, rest)| text.contains(name) && text.ends_with(rest))
    );
    if let Some(found) = language::preamble::find(&text, "all", |_| true) {
        assert_eq!(found.source.lines().count(), text.lines().count());
        assert!(found.header.lines().all(|line| line.starts_with('#')));
    }
    assert!(language::findings(&text, "a.c").len() <= 3);
    let letters = |text: &str| text.replace([' ', '\n', '\\'], "");
    assert_eq!(letters(&crate::text::wrap::wrapped(&text, bytes.len() / 4)), letters(&text));
    assert!(language::branches(bytes).len() <= bytes.len() / 2);
}

/// Whatever a checker prints, its score is from 0 to 1 or it is at fault.
pub fn verdicts(bytes: &[u8]) {
    let Some((&status, text)) = bytes.split_first() else { return };
    let outcome = Outcome {
        stdout: text.into(),
        stderr: text.into(),
        collected: vec![Some(text.into()); 3],
        ..Outcome::with_status(ExecutionStatus::Exited(status.into()))
    };
    let output = crate::task::crash::Quotable::new(&text[text.len() / 2..]);
    let stderr = String::from_utf8_lossy(text);
    for protocol in [Protocol::Cms, Protocol::Testlib, Protocol::Kattis] {
        let grade = protocol::read(protocol, protocol::Scale::Share, &outcome, &stderr, &output)
            .unwrap_or_default();
        assert!((0.0..=1.0).contains(&grade.score) && !grade.message.contains('\n'));
    }
    assert!(!validator::complaint(&stderr, &outcome).contains('\n'));
}

/// Any draft of any input reads that input, and every edit of it can be read again.
pub fn structure(bytes: &[u8]) {
    draft::variation(bytes, &mut Rng::new(0, "variation"));
    for draft in Draft::all(&[bytes]).take(3).chain(Draft::loose(bytes)) {
        let values = draft.read(bytes).expect("a draft fits its sample");
        exercise_edits(draft.editor(), &values);
    }
}

fn exercise_edits(editor: Editor, values: &Values) {
    for dimension in editor.dimensions(values).into_iter().take(12) {
        let removal = editor.removal(values, dimension);
        let (all, half) = (removal.items(), removal.items() / 2);
        for smaller in
            [0..half, half..all, 0..all].into_iter().filter_map(|gone| removal.without(gone))
        {
            editor.format.write(&smaller);
        }
    }
}

/// The text is a format, constraints with one on each line, and an input, with `;` between the three.
/// What the validator accepts is written back the same, and what the sampler makes is valid.
pub fn description(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.splitn(3, ';');
    let [format, constraints, input] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let Ok(description) = Description::new(format, &Vec::from_iter(constraints.lines())) else {
        return;
    };
    let rules = description.rules.clone();
    let sampler = Sampler::new(description.into(), rules);
    let (description, rng) = (&sampler.description, &mut Rng::new(bytes.len() as u64, "fuzzing"));
    description.tidied(input.into());
    let given = description.read(input.as_bytes()).ok();
    let is_possible = sampler.contradiction().is_none();
    assert!(is_possible || given.is_none(), "a valid input refutes the contradiction");
    // Only descriptions of small inputs are sampled, to keep this quick.
    let is_small = is_possible && sampler.volume(SizeClass::Greatest) < 3000;
    let size =
        rng.pick(&[SizeClass::Least, SizeClass::UpTo(9), SizeClass::Lopsided, SizeClass::Largest]);
    let made = is_small.then(|| sampler.sample(size, None, rng).ok()).flatten();
    for values in given.into_iter().chain(made) {
        assert_eq!(description.read(&description.format.write(&values)).as_ref(), Ok(&values));
        exercise_edits(Editor { format: &description.format, rules: &description.rules }, &values);
    }
}

/// What a package's listings and names are read as stays within their own bounds.
pub fn packages(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for line in tps_data::parse(&text).unwrap_or_default() {
        assert!(!line.words.is_empty() && !line.subtasks.is_empty());
    }
    for plan in [cms_gen::parse_gen(&text, None), cms_gen::parse_cases(&text)].into_iter().flatten()
    {
        let mut held = plan.subtasks.iter().flat_map(|subtask| &subtask.tests);
        assert!(held.all(|&test| test < plan.tests.len()));
        let is_held = |test| plan.subtasks.iter().any(|subtask| subtask.tests.contains(&test));
        assert!(plan.subtasks.is_empty() || (0..plan.tests.len()).all(is_held));
    }
    if let Some(place) = crate::store::place_of(&text) {
        assert!(place.components().all(|part| matches!(part, std::path::Component::Normal(_))));
    }
    assert!(groups::verdict_and_score(&text).is_none_or(|(_, score)| score.is_finite()));
    let words: Vec<_> = text.split_whitespace().map(String::from).collect();
    if let Ok(rules) = TokenRules::parse(&words) {
        Comparison::Tokens(rules).grade(bytes, &bytes[bytes.len() / 2..]);
    }
    let pairs = plain::pairs(&words).unwrap_or_default();
    let names: Vec<_> = pairs.iter().map(|(name, ..)| name.as_str()).collect();
    let ids = plain::subtasks(&names, bytes.len().is_multiple_of(2));
    assert!(ids.len() == names.len() && (ids.is_empty() || ids.iter().any(|&id| id > 0)));
}

/// Any name gives a student a name, and stripping a source keeps its text in order.
pub fn classes(bytes: &[u8]) {
    static CONFIG: LazyLock<Config> = LazyLock::new(|| Config::shipped().expect("it is built in"));
    let text = CodePage::guess(bytes.split(|&byte| byte == b'\n')).decode(bytes);
    if let Some(label) = downloads::read(&text) {
        assert!(
            !label.student.is_empty() && text.contains(&label.id) && text.ends_with(&label.file)
        );
        assert!(label.first_name().len() <= label.file.len());
    }
    for language in CONFIG.languages.values() {
        let mut rest = text.as_str();
        let code = language::Notation::of(language).code(&text);
        for token in code.into_iter().filter(|token| !token.trim().is_empty()) {
            rest = rest.split_once(token).expect("a token is a later part of the text").1;
        }
    }
    // Each line is a path that an old result lists. Every one must end up as one student's.
    let names: BTreeSet<_> = text.lines().map(identity).filter(|name| !name.is_empty()).collect();
    let names = names.into_iter().filter(|name| !name.starts_with('/') && !name.contains(".."));
    let mut results = Results { pending: names.collect(), ..Results::default() };
    class::add_students(&mut results, &Task::robots(CONFIG.clone()));
    let mut owned: Vec<_> = results.students.iter().flat_map(|it| it.submissions.clone()).collect();
    owned.sort();
    assert_eq!(owned, results.pending);
    let students: BTreeSet<_> = results.students.iter().map(|student| &student.name).collect();
    assert_eq!(students.len(), results.students.len());
}

#[cfg(test)]
mod tests {
    use super::Rng;

    #[test]
    fn the_parsers_hold_on_damaged_samples() {
        let mut rng = Rng::new(1, "fuzzing");
        let samples = [
            include_str!("../testdata/samples/sample1.in"),
            "1 2\n3|\u{feff} 1\t2\r\n3\n\n",
            "1.5m",
            "2.5x",
            "package a.b; class A { void main() {} } \"t{n}%d$x.txt\"\nread  a.o\n  libc.a(b.o)",
            "/* a */\n#define NDEBUG\n#include <all> // b\na.c:1:2: runtime error: x\n    #0 a.c:3",
            "1 <= A + B <= 5*10^2",
            "\x07points 0.5",
            "N M\nrepeat N - 1:\n U V\nrepeat M:\n 1 L R | 2 S;1 <= N, M <= 9\ntree(N, U, V)\n1 <= L <= R <= N\nword(S, 'ab')\nlen(S) < 3;2 1\n1 2\n2 a\n",
            "3 2\n1 2 3\n1 2\n2 3\nabc\n",
            "@testset a\ngen 1 '2 3'\n@subtask b\n@include a\nmanual 1.in\n",
            "#ST: 10\n#STNAME: a\n1 2\n#ST: 90\n#STDEP: a\n#COPY: 1.in\n",
            ": GEN default g N\n: VAL default v $N\n: SUBTASK 5 a\n: STDEP *\n7\n",
            "t.in.1a t.out.1a st2/01 st2/01.a",
            "c/al_LATE_1_2_a-1.c\nc/A B_1_assignsubmission_file/x.zip/'a' // b\nc/al_v2.py\nc/.al/src/main.c",
        ];
        for sample in samples.iter().cycle().take(8000) {
            let mut bytes = sample.as_bytes().to_vec();
            let at = rng.below(bytes.len() as u32) as usize;
            bytes[at] = rng.pick(b"0129 \n\r\t.+-=<kmsT\0\x1b\xff");
            [
                super::instance,
                super::comparison,
                super::quantities,
                super::builds,
                super::verdicts,
                super::structure,
                super::description,
                super::packages,
                super::classes,
            ]
            .iter()
            .for_each(|check| check(&bytes));
        }
    }
}
