//! The tests and subtasks of a CMS task, from `gen/GEN`, task-maker's `gen/cases.gen`, or `input/`.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::{Folder, words};
use crate::config::Config;
use crate::error::Result;
use crate::task::validator::VALIDATED_FILE;
use crate::task::{Call, Job};
use crate::text::clip;
use crate::text::names::name_of;

const GEN: &str = "gen/GEN";
const CASES: &str = "gen/cases.gen";
const MAX_TESTS: usize = 10_000;
const MAX_SUBTASKS: usize = 1000;
const DEFAULT: &str = "default";

#[derive(Debug, Default)]
pub struct Plan {
    pub tests: Vec<Test>,
    pub subtasks: Vec<Subtask>,
}

#[derive(Debug)]
pub struct Test {
    pub source: Source,
    /// The index of the subtask that it is written under.
    subtask: usize,
    /// The path and the arguments.
    validator: Option<(String, Vec<String>)>,
}

/// Paths are from the package's root.
#[derive(Debug)]
pub enum Source {
    Copy(String),
    /// A generator, if there is one, and its arguments.
    Run(Option<String>, Vec<String>),
}

#[derive(Debug, Default)]
pub struct Subtask {
    pub name: String,
    pub points: f64,
    pub tests: BTreeSet<usize>,
    /// The names of the subtasks whose tests it has too.
    pub needs: Vec<String>,
}

/// `count` is what task.yaml gives as the number of tests, and it may `overrule` gen/GEN.
pub(super) fn read(
    folder: &Folder,
    config: &Config,
    count: Option<usize>,
    overrule: bool,
) -> Result<Plan> {
    let from_root = |path: PathBuf| name_of(path.strip_prefix(folder.path("")).unwrap_or(&path));
    let generator = folder.program(&["gen/generator", "gen/generatore"], config)?.map(from_root);
    let validator = folder.program(&["gen/validator", "gen/valida"], config)?.map(from_root);
    if folder.has(CASES) {
        return parse_cases(&folder.text(CASES)?).map_err(|cause| folder.error(CASES, cause));
    }
    let text = folder.has(GEN).then(|| folder.text(GEN)).transpose()?.unwrap_or_default();
    let mut plan = parse_gen(&text, generator).map_err(|cause| folder.error(GEN, cause))?;
    if plan.tests.is_empty() || overrule && count != Some(plan.tests.len()) {
        plan = Plan::default();
        let present = (0..).take_while(|index| folder.has(&format!("input/input{index}.txt")));
        for _ in 0..count.unwrap_or_else(|| present.count()) {
            plan.add(Source::Run(None, Vec::new()), None)
                .map_err(|cause| folder.error("input", cause))?;
        }
    } else if let Some(count) = count.filter(|&count| count != plan.tests.len()) {
        let cause = format!("this has {} tests, but `n_input` is {count}", plan.tests.len());
        return Err(folder.error(GEN, cause));
    }
    for test in &mut plan.tests {
        let arguments = vec![VALIDATED_FILE.into(), (test.subtask + 1).to_string()];
        test.validator = validator.clone().map(|path| (path, arguments));
    }
    Ok(plan)
}

/// Task-maker lets generators and validators read the task's bounds.
pub(super) fn call(folder: &Folder, job: Job, program: &str, arguments: &[String]) -> Result<Call> {
    let mut call = Call::new(job, folder.file(program)?, arguments.into());
    for name in ["limiti.yaml", "constraints.yaml"] {
        call.files.extend(folder.optional(&format!("gen/{name}"))?.map(|path| (name.into(), path)));
    }
    Ok(call)
}

/// A line has the generator's arguments, or a comment that may be a command like `#ST: 20`.
pub fn parse_gen(text: &str, generator: Option<String>) -> Result<Plan, String> {
    parse_lines(text, |plan, before, comment| {
        let command = comment.split_once(':').filter(|_| before.is_empty());
        match command
            .map(|(command, rest)| (command, rest.split('#').next().unwrap_or(rest).trim()))
        {
            Some(("ST", points)) => plan.open(points, "")?,
            Some(("STNAME", name)) => plan.last()?.name = name.into(),
            Some(("STDEP", names)) => plan.last()?.needs.extend(words(names)),
            Some(("COPY", path)) => plan.add(Source::Copy(path.into()), None)?,
            _ if before.is_empty() => {}
            _ => plan.add(Source::Run(generator.clone(), words(before)), None)?,
        }
        Ok(())
    })
}

/// A line has a generator's arguments, or a command like `: SUBTASK 20 small`.
pub fn parse_cases(text: &str) -> Result<Plan, String> {
    // By `GEN` or `VAL` and their name: the path, and the parameters.
    let mut programs = HashMap::<[String; 2], (String, Vec<String>)>::new();
    let (mut generator, mut validator) = (DEFAULT.to_owned(), DEFAULT.to_owned());
    parse_lines(text, |plan, line, _| {
        let command =
            line.strip_prefix(':').map(|rest| rest.split_whitespace().collect::<Vec<_>>());
        let split = |skipped: usize| {
            let all = shlex::split(line.trim_start_matches(':')).ok_or("a quote is not closed")?;
            Ok::<_, String>(Vec::from_iter(all.into_iter().skip(skipped)))
        };
        let (name, arguments) = match command.as_deref() {
            None if line.is_empty() => return Ok(()),
            None => (Some(generator.as_str()), split(0)?),
            Some(["RUN", name, ..]) => (Some(*name), split(2)?),
            Some(["COPY", path @ ..]) => (None, vec![path.join(" ")]),
            Some(other) => {
                match other {
                    ["GEN", name] => generator = name.to_string(),
                    ["VAL", name] => validator = name.to_string(),
                    [kind @ ("GEN" | "VAL"), name, path, rest @ ..] => {
                        programs.insert(
                            [*kind, *name].map(String::from),
                            (path.to_string(), words(&rest.join(" "))),
                        );
                    }
                    ["SUBTASK", points, name @ ..] => {
                        (generator, validator) = (DEFAULT.into(), DEFAULT.into());
                        let unnamed = format!("subtask{}", plan.subtasks.len());
                        plan.open(points, &if name.is_empty() { unnamed } else { name.concat() })?;
                    }
                    ["STDEP", names @ ..] => plan.last()?.needs.extend(words(&names.join(" "))),
                    // It bounds the generators' arguments, and has no say in any test.
                    ["CONSTRAINT", ..] => {}
                    _ => return Err("unknown command".into()),
                }
                return Ok(());
            }
        };
        let find = |kind: &str, name: &str| programs.get(&[kind, name].map(String::from));
        let subtask = plan.subtasks.len().saturating_sub(1);
        let mut values = HashMap::from([
            ("INPUT", VALIDATED_FILE.to_owned()),
            ("ST_NUM", subtask.to_string()),
            ("ST_NAME", plan.last()?.name.clone()),
        ]);
        let source = match name {
            None => Source::Copy(arguments.concat()),
            Some(name) => {
                let (path, parameters) = find("GEN", name).ok_or("there is no such generator")?;
                values.extend(parameters.iter().map(String::as_str).zip(arguments.clone()));
                Source::Run(Some(path.clone()), arguments)
            }
        };
        let filled = find("VAL", &validator).map(|(path, written)| {
            let written =
                if written.is_empty() { words("$INPUT $ST_NUM") } else { written.clone() };
            let value =
                |word: String| values.get(word.trim_start_matches('$')).cloned().unwrap_or(word);
            (path.clone(), written.into_iter().map(value).collect())
        });
        plan.add(source, filled)
    })
}

/// `read` is given what each line has before and after its `#`.
fn parse_lines(
    text: &str,
    mut read: impl FnMut(&mut Plan, &str, &str) -> Result<(), String>,
) -> Result<Plan, String> {
    let mut plan = Plan::default();
    for (number, line) in (1..).zip(text.lines()) {
        let (before, comment) = line.split_once('#').unwrap_or((line, ""));
        read(&mut plan, before.trim(), comment.trim())
            .map_err(|cause| format!("line {number}: {cause}: {}", clip(line.trim(), 100)))?;
    }
    plan.add_needed_tests()?;
    match plan.subtasks.iter().position(|it| it.tests.is_empty() && it.points != 0.0) {
        Some(index) => Err(format!("subtask {} has points, but no test", index + 1)),
        None => Ok(plan),
    }
}

impl Plan {
    fn open(&mut self, points: &str, name: &str) -> Result<(), String> {
        if self.subtasks.is_empty() && !self.tests.is_empty() {
            return Err("the tests above are in no subtask".into());
        } else if self.subtasks.len() == MAX_SUBTASKS {
            return Err(format!("there may not be more than {MAX_SUBTASKS} subtasks"));
        }
        let points = points.parse().map_err(|_| "a number of points belongs here")?;
        self.subtasks.push(Subtask { name: name.into(), points, ..Subtask::default() });
        Ok(())
    }

    fn last(&mut self) -> Result<&mut Subtask, String> {
        self.subtasks.last_mut().ok_or("no subtask has begun".into())
    }

    fn add(
        &mut self,
        source: Source,
        validator: Option<(String, Vec<String>)>,
    ) -> Result<(), String> {
        if self.tests.len() == MAX_TESTS {
            return Err(format!("there may not be more than {MAX_TESTS} tests"));
        }
        if let Some(subtask) = self.subtasks.last_mut() {
            subtask.tests.insert(self.tests.len());
        }
        self.tests.push(Test { source, subtask: self.subtasks.len().saturating_sub(1), validator });
        Ok(())
    }

    /// A subtask has the tests of those that it needs, and of those that they need. `*` is all.
    fn add_needed_tests(&mut self) -> Result<(), String> {
        let needed = |subtask: &Subtask| {
            let mut all = BTreeSet::new();
            for name in BTreeSet::from_iter(&subtask.needs) {
                let named = self
                    .subtasks
                    .iter()
                    .enumerate()
                    .filter(|(_, it)| name == "*" || it.name == *name);
                let named: Vec<_> = named.map(|(index, _)| index).collect();
                if named.is_empty() {
                    return Err(format!("STDEP: there is no subtask {}", clip(name, 40)));
                }
                all.extend(named);
            }
            Ok(all)
        };
        let needed = self.subtasks.iter().map(needed).collect::<Result<Vec<_>, _>>()?;
        for (index, subtask) in self.subtasks.iter_mut().enumerate() {
            let (mut reached, mut pending) = (vec![false; needed.len()], vec![index]);
            while let Some(next) = pending.pop() {
                pending.extend(
                    needed[next].iter().filter(|&&it| !std::mem::replace(&mut reached[it], true)),
                );
            }
            subtask
                .tests
                .extend((0..self.tests.len()).filter(|&it| reached[self.tests[it].subtask]));
        }
        Ok(())
    }

    /// The call that validates a test. One that cannot be made is added to the `unused`.
    pub(super) fn validator(
        &self,
        folder: &Folder,
        test: usize,
        unused: &mut Vec<String>,
    ) -> Option<Call> {
        let Test { subtask, validator, .. } = &self.tests[test];
        let (path, arguments) = validator.as_ref()?;
        let name =
            self.subtasks.get(*subtask).map(|it| it.name.clone()).filter(|it| !it.is_empty());
        let mut env = vec![("TM_SUBTASK", subtask.to_string()), ("TM_TESTCASE", test.to_string())];
        env.extend(name.map(|name| ("TM_SUBTASK_NAME", name)));
        super::usable(call(folder, Job::Validator, path, arguments), unused)
            .map(|call| Call { env, ..call })
    }
}
