//! The `data/` of a Kattis package: its tests, its tree of groups, and which groups are subtasks.

use std::collections::HashMap;
use std::path::PathBuf;

use super::kattis_files::{PROBLEM, Problem, Settings, programs};
use super::{Folder, natural, points, words};
use crate::config::Subtask;
use crate::error::Result;
use crate::store::hash_file;
use crate::task::compare::TokenRules;
use crate::task::groups::{Grader, Group, Member, Rules, Total};
use crate::task::protocol::Scale;
use crate::task::{Call, Checker, Job, Part, Scoring, Task, TestSpec, Tests};
use crate::text::names::extension;

const NO_TESTS: &str = "there is no test here; if the package generates its tests, do that first";

struct Reader<'a> {
    folder: &'a Folder,
    problem: &'a Problem,
    task: &'a Task,
    validators: Vec<PathBuf>,
    tests: Vec<TestSpec>,
    /// The index of each test by its flags and the hashes of its files. A test that groups share
    /// is a link in a repository, and often a copy in an archive.
    by_content: HashMap<(Vec<String>, Vec<Option<String>>), usize>,
    /// By the path without links.
    hashes: HashMap<PathBuf, Option<String>>,
}

pub fn read(folder: &Folder, problem: &Problem, task: &mut Task) -> Result<()> {
    let mut validators = Vec::new();
    for holder in ["input_validators", "input_format_validators"] {
        for name in programs(folder, holder)? {
            match (extension(&name), folder.entry(&name)) {
                ("ctd" | "viva", _) => task
                    .validators
                    .unused
                    .push(format!("{name}: Checktestdata and VIVA are not supported")),
                (_, Ok(path)) => validators.push(path),
                (_, Err(error)) => task.validators.unused.push(error.to_string()),
            }
        }
    }
    let (tests, by_content, hashes) = Default::default();
    let mut reader = Reader { folder, problem, task, validators, tests, by_content, hashes };
    let mut root = reader.group("data", &Settings::default())?;
    if !folder.is_folder("data/secret") {
        return Err(folder.error("data/secret", NO_TESTS));
    }
    let mut tests = reader.tests;
    let is_pass_fail = !problem.says("scoring");
    if is_pass_fail {
        root.subtask = Some(1);
        task.config.subtasks = vec![Subtask::listed(1, 100.into())];
    } else {
        let subtask = |(id, best): (u32, f64)| match best.is_finite() {
            true => Ok(Subtask::listed(id, points(folder, "data", best)?)),
            false => Err(folder.refusal("data", "a score without an upper bound in `range`")),
        };
        task.config.subtasks =
            mark_subtasks(&mut root).into_iter().map(subtask).collect::<Result<_>>()?;
    }
    let mut memberships = HashMap::new();
    list_memberships(&root, None, &mut memberships);
    for test in &mut tests {
        test.subtasks = memberships.remove(test.name.as_str()).unwrap_or_default();
        test.subtasks.sort_unstable();
        test.subtasks.dedup();
    }
    let scale = if problem.says("score") { Scale::OwnAndRequired } else { Scale::Own };
    task.scoring = Scoring::Groups { root, is_pass_fail, scale };
    task.tests = Tests::Listed(tests);
    Ok(())
}

impl Reader<'_> {
    fn group(&mut self, place: &str, above: &Settings) -> Result<Group> {
        let (folder, file) = (self.folder, &format!("{place}/testdata.yaml"));
        let own = folder.yaml::<Settings>(file)?;
        if own.output_validator_args.is_some() {
            return Err(
                folder.refusal(file, "`output_validator_args`, of the format's later versions,")
            );
        }
        let settings = own.over(above);
        // These keys of problem.yaml override every group's.
        let old = self.problem.grading.clone().unwrap_or_default();
        let old = old.over(&settings);
        let number = |text: Option<&str>, default: f64| {
            let parsed = text.map_or(Ok(default), |it| it.parse()).ok().filter(|it| !it.is_nan());
            parsed.ok_or_else(|| {
                folder.error(file, format!("{:?} is not a number", text.unwrap_or_default()))
            })
        };
        let flags = words(settings.grader_flags.as_deref().unwrap_or_default());
        if matches!(self.task.checker, Some(Checker::Tokens)) {
            for (place, flags) in
                [(PROBLEM, &self.problem.validator_flags), (file, &settings.output_validator_flags)]
            {
                let flags = words(flags.as_deref().unwrap_or_default());
                TokenRules::parse(&flags).map_err(|cause| folder.error(place, cause))?;
            }
        }
        let group = Group {
            name: place.rsplit('/').next().unwrap_or(place).into(),
            subtask: None,
            stops_at_rejection: match old.on_reject.as_deref() {
                None | Some("break" | "first_error") => true,
                Some("continue" | "grade" | "worst_error") => false,
                Some(_) => return Err(folder.error(file, "`on_reject` is break or continue")),
            },
            takes_validator_scores: self.problem.says("score") || !self.problem.is_legacy(),
            accept_score: number(old.accept_score.as_deref(), 1.0)?,
            reject_score: number(old.reject_score.as_deref(), 0.0)?,
            ceiling: number(
                old.range.as_deref().and_then(|it| it.split_whitespace().nth(1)),
                f64::INFINITY,
            )?,
            grader: match (settings.grading.as_deref(), &programs(folder, "graders")?[..]) {
                (None | Some("default"), _) => Grader::Default(Rules::parse(&flags)),
                (Some("custom"), [only]) => Grader::Program(folder.entry(only)?, flags.clone()),
                (Some("custom"), _) => {
                    return Err(
                        folder.error(file, "`grading: custom` needs just one program in graders/")
                    );
                }
                _ => return Err(folder.error(file, "`grading` is default or custom")),
            },
            members: Vec::new(),
        };
        // Only now, so that a mistake is blamed on its own file and not on one that inherits it.
        let members = self.members(place, &settings)?;
        // Combining the rest as if it were all would flatter every submission.
        if place.starts_with("data/secret") {
            if members.is_empty() && (place == "data/secret" || folder.has(file)) {
                return Err(folder.error(place, NO_TESTS));
            } else if members.len() > 1 && flags.iter().any(|flag| flag == "ignore_sample") {
                return Err(folder.error(
                    place,
                    "`ignore_sample` holds here too; it needs `grader_flags` of its own",
                ));
            }
        }
        Ok(Group { members, ..group })
    }

    fn members(&mut self, place: &str, settings: &Settings) -> Result<Vec<Member>> {
        let (folder, mut members) = (self.folder, Vec::new());
        for child in folder.children(place)? {
            let stem = child.rsplit_once('.').map_or(&*child, |(stem, _)| stem);
            let is_of_test = || folder.has(&format!("{stem}.in"));
            match extension(&child) {
                "yaml" | "files"
                    if child.ends_with("/test_group.yaml")
                        || is_of_test() && !self.problem.is_legacy() =>
                {
                    return Err(folder.refusal(&child, "this file of the format's version 2025-09"));
                }
                // Other tools keep tests that are meant to be invalid beside these two.
                _ if place == "data" && !["data/sample", "data/secret"].contains(&&*child) => {}
                _ if folder.is_folder(&child) => {
                    let group = self.group(&child, settings)?;
                    members.extend((!group.members.is_empty()).then_some(Member::Group(group)));
                }
                "ans" => members.push(Member::Test(self.test(stem, settings)?)),
                "in" if !folder.has(&format!("{stem}.ans")) => match self.task.interactor {
                    Some(_) => members.push(Member::Test(self.test(stem, settings)?)),
                    None => return Err(folder.error(&child, "this test has no .ans file")),
                },
                // It may have been meant as a link to a group.
                "" => drop(folder.entry(&child)?),
                _ => {}
            }
        }
        Ok(members)
    }

    /// Returns its name, or that of an earlier test which is the same.
    fn test(&mut self, stem: &str, settings: &Settings) -> Result<String> {
        let folder = self.folder;
        let (input, answer) =
            (folder.file(&format!("{stem}.in"))?, folder.optional(&format!("{stem}.ans"))?);
        let flags = [&self.problem.validator_flags, &settings.output_validator_flags];
        let flags: Vec<_> = flags.into_iter().flatten().flat_map(|text| words(text)).collect();
        let mut content = Vec::new();
        for path in answer.iter().chain([&input]) {
            let real = path.canonicalize().map_err(|cause| folder.error(stem, cause))?;
            let known = self.hashes.get(&real).cloned().map_or_else(|| hash_file(path), Ok)?;
            content.push(self.hashes.entry(real).or_insert(known).clone());
        }
        let index = *self.by_content.entry((flags.clone(), content)).or_insert_with(|| {
            let (name, input) = (stem["data/".len()..].into(), vec![Part::File(input)]);
            self.tests.push(TestSpec {
                name,
                input,
                answer,
                checker_args: flags,
                ..TestSpec::default()
            });
            self.tests.len() - 1
        });
        let (test, arguments) = (&mut self.tests[index], settings.input_validator_flags.as_deref());
        for program in &self.validators {
            let call = Call::new(Job::Validator, program, words(arguments.unwrap_or_default()));
            test.validators.extend((!test.validators.contains(&call)).then_some(call));
        }
        Ok(test.name.clone())
    }
}

fn subgroups(group: &mut Group) -> Vec<&mut Group> {
    let groups = group.members.iter_mut().filter_map(|member| match member {
        Member::Group(group) => Some(group),
        Member::Test(_) => None,
    });
    groups.collect()
}

/// Makes subtasks of the smallest groups whose scores are just added up: the samples are subtask 0,
/// and the secret groups follow. Returns each with its best score.
fn mark_subtasks(root: &mut Group) -> Vec<(u32, f64)> {
    let adds_up = |group: &mut Group| {
        let (members, ceiling) = (group.members.len(), group.ceiling);
        let is_sum = matches!(group.grader, Grader::Default(it) if it.total == Total::Sum && !it.ignores_sample);
        let parts = subgroups(group);
        is_sum
            && parts.len() == members
            && parts.iter().map(|it| it.best()).sum::<f64>() <= ceiling + 1e-6
    };
    let ignores_sample = matches!(root.grader, Grader::Default(it) if it.ignores_sample);
    let mut marked = Vec::new();
    let mut mark = |group: &mut Group, id, best| {
        group.subtask = Some(id);
        marked.push((id, best));
    };
    if !(ignores_sample || adds_up(root)) {
        mark(root, 1, root.best());
        return marked;
    }
    let ceiling = root.ceiling;
    for group in subgroups(root) {
        if group.name == "sample" {
            mark(group, 0, if ignores_sample { 0.0 } else { group.best() });
        } else if adds_up(group) && group.best() <= ceiling + 1e-6 {
            let mut parts = subgroups(group);
            parts.sort_by_cached_key(|part| natural(&part.name));
            (1..).zip(parts).for_each(|(id, part)| mark(part, id, part.best()));
        } else {
            mark(group, 1, group.best().min(ceiling));
        }
    }
    marked
}

fn list_memberships<'a>(
    group: &'a Group,
    above: Option<u32>,
    all: &mut HashMap<&'a str, Vec<u32>>,
) {
    let subtask = group.subtask.or(above);
    for member in &group.members {
        match member {
            Member::Test(name) => all.entry(name).or_default().extend(subtask),
            Member::Group(inner) => list_memberships(inner, subtask, all),
        }
    }
}
