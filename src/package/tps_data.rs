//! The tests of a TPS package: those in `tests/`, or those that `gen/data` describes.

use std::collections::{BTreeMap, BTreeSet};

use super::Folder;
use crate::error::Result;
use crate::task::{Call, Job, Part, TestSpec};
use crate::text::clip;

pub const DATA: &str = "gen/data";
const MAPPING: &str = "tests/mapping";
const MAX_TESTS: usize = 10_000;
const MAX_SETS: usize = 1000;

/// All that is needed to turn the text of `gen/data` into tests.
pub struct Script {
    pub(super) folder: Folder,
    /// The index and the validators of each subtask, by its name.
    pub(super) subtasks: BTreeMap<String, (u32, Vec<Call>)>,
}

/// A test of `gen/data`.
#[derive(Debug)]
pub struct Line {
    /// From 1.
    pub number: usize,
    pub name: String,
    /// At least one.
    pub words: Vec<String>,
    pub subtasks: Vec<String>,
}

pub fn parse(text: &str) -> Result<Vec<Line>, String> {
    // The tests of each set, and the names of the sets that are subtasks.
    let (mut sets, mut subtasks) = (BTreeMap::<&str, BTreeSet<usize>>::new(), Vec::new());
    // The present set, what the names of its tests begin with, and how many it has of its own.
    let mut present: Option<(&str, String, usize)> = None;
    let mut tests = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let wrong = |cause: &str| format!("line {number}: {cause}: {}", clip(line.trim(), 100));
        if tests.len() > MAX_TESTS || sets.len() > MAX_SETS {
            return Err(format!("there may not be more than {MAX_TESTS} tests or {MAX_SETS} sets"));
        }
        match (&line.split_whitespace().collect::<Vec<_>>()[..], &mut present) {
            ([], _) => {}
            ([first, ..], _) if first.starts_with('#') => {}
            ([command @ ("@subtask" | "@testset"), name, ..], _) => {
                let is_subtask = *command == "@subtask";
                let prefix = if is_subtask { subtasks.len().to_string() } else { name.to_string() };
                subtasks.extend(is_subtask.then_some(*name));
                if sets.insert(name, BTreeSet::new()).is_some() {
                    return Err(wrong("this name is taken"));
                }
                present = Some((*name, prefix, 0));
            }
            (_, None) => return Err(wrong("@subtask or @testset and a name must come first")),
            (["@include", names @ ..], Some((set, ..))) => {
                for name in names {
                    let included =
                        sets.get(name).ok_or_else(|| wrong("there is no such set yet"))?.clone();
                    sets.entry(set).or_default().extend(included);
                }
            }
            ([first, ..], _) if first.starts_with('@') => return Err(wrong("unknown command")),
            (_, Some((set, prefix, count))) => {
                // To TPS, a `#` within a line is an ordinary character.
                let words =
                    shlex::split(&line.replace('#', "\0")).filter(|words| !words.is_empty());
                let words =
                    words.map(|all| all.iter().map(|word| word.replace('\0', "#")).collect());
                let words = words.ok_or_else(|| wrong("a quote is not closed"))?;
                *count += 1;
                sets.entry(set).or_default().insert(tests.len());
                tests.push(Line {
                    number,
                    name: format!("{prefix}-{count:02}"),
                    words,
                    subtasks: Vec::new(),
                });
            }
        }
    }
    for subtask in subtasks {
        sets[subtask].iter().for_each(|&test| tests[test].subtasks.push(subtask.into()));
    }
    tests.retain(|test| !test.subtasks.is_empty());
    // TPS runs them in this order.
    tests.sort_by(|a, b| a.name.cmp(&b.name));
    match tests.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some(pair) => {
            Err(format!("line {}: two tests would be called {}", pair[1].number, pair[1].name))
        }
        None => Ok(tests),
    }
}

impl Script {
    /// The tests in `tests/`, if all of them are there.
    pub(super) fn present_tests(&self) -> Result<Option<Vec<TestSpec>>> {
        let folder = &self.folder;
        if !folder.has(MAPPING) {
            return Ok(None);
        }
        let (text, mut by_test) = (folder.text(MAPPING)?, BTreeMap::<_, Vec<_>>::new());
        for (number, line) in (1..).zip(text.lines()) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [subtask, test] => by_test.entry(test).or_default().push(subtask.to_owned()),
                _ => {
                    return Err(folder.error(
                        MAPPING,
                        format!("line {number}: a subtask and a test belong here"),
                    ));
                }
            }
        }
        let is_whole = by_test.keys().all(|name| folder.has(&format!("tests/{name}.in")));
        if !is_whole && (folder.has(DATA) || folder.has("gen/data.py")) {
            return Ok(None);
        }
        let test = |(name, subtasks): (&str, Vec<String>)| {
            Ok(TestSpec {
                input: vec![Part::File(folder.file(&format!("tests/{name}.in"))?)],
                answer: folder.optional(&format!("tests/{name}.out"))?,
                ..self.test(MAPPING, name, &subtasks)?
            })
        };
        by_test.into_iter().map(test).collect::<Result<_>>().map(Some)
    }

    /// The tests that the `text` of `gen/data` describes.
    pub fn tests(&self, text: &str) -> Result<Vec<TestSpec>> {
        let folder = &self.folder;
        let [header, footer] =
            ["header", "footer"].map(|end| folder.optional(&format!("gen/input.{end}")));
        let (header, footer) = (header?.map(Part::File), footer?.map(Part::File));
        let test = |line: Line| {
            let body = self
                .body(&line.words)
                .map_err(|error| error.about(format!("{DATA}: line {}", line.number)))?;
            let input = header.iter().cloned().chain([body]).chain(footer.clone()).collect();
            Ok(TestSpec { input, ..self.test(DATA, &line.name, &line.subtasks)? })
        };
        let lines = parse(text).map_err(|cause| folder.error(DATA, cause))?;
        if lines.is_empty() {
            return Err(folder.error(DATA, "no subtask has a test"));
        }
        lines.into_iter().map(test).collect()
    }

    fn body(&self, words: &[String]) -> Result<Part> {
        let folder = &self.folder;
        Ok(match words {
            [manual, file] if manual == "manual" => {
                Part::File(folder.file(&format!("gen/manual/{file}"))?)
            }
            [copy, file] if copy == "copy" => Part::File(folder.file(&format!("gen/{file}"))?),
            _ => {
                let names =
                    [".cpp", ".py", ""].map(|extension| format!("gen/{}{extension}", words[0]));
                let name = names.iter().find(|name| folder.has(name)).unwrap_or(&names[0]);
                Part::Run(Call::new(Job::Generator, folder.file(name)?, words[1..].into()))
            }
        })
    }

    /// A test without its files, as the file `place` lists it.
    fn test(&self, place: &str, name: &str, subtasks: &[String]) -> Result<TestSpec> {
        let mut test = TestSpec { name: name.into(), ..TestSpec::default() };
        for subtask in subtasks {
            let unknown =
                || self.folder.error(place, format!("subtasks.json has no subtask {subtask}"));
            let (id, calls) = self.subtasks.get(subtask).ok_or_else(unknown)?;
            let new: Vec<_> =
                calls.iter().filter(|call| !test.validators.contains(call)).cloned().collect();
            test.validators.extend(new);
            test.subtasks.push(*id);
        }
        test.subtasks.sort_unstable();
        test.subtasks.dedup();
        Ok(test)
    }
}
