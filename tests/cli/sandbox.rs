//! Limits, measurement and containment, on the programs in tests/misbehaving/.

mod containment;
mod limits;
mod shutdown;

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Desk, Outcome};

/// A file of acts, laid out as `acts.c` with one test in `tests/` for each act.
struct Acts {
    /// Each act's name, and the verdicts that it may get.
    list: Vec<(&'static str, &'static str)>,
}

impl Acts {
    fn lay_out(desk: &Desk, source: &'static str) -> Self {
        let here = desk.path("").canonicalize().unwrap();
        let frame = include_str!("../misbehaving/act.h");
        desk.write("acts.c", format!("#define HERE \"{}/\"\n{frame}{source}", here.display()));
        let act = |line: &'static str| {
            let (verdicts, rest) = line.strip_prefix("/* ")?.split_once(" */ ACT(")?;
            Some((rest.split_once(')')?.0, verdicts))
        };
        let acts = Self { list: source.lines().filter_map(act).collect() };
        assert!(!acts.list.is_empty());
        assert_eq!(acts.list.len(), source.matches("ACT(").count());
        acts.write_tests(desk, 2, 2);
        acts
    }

    fn input(index: usize, bystander: u32, port: u16) -> String {
        format!("1 0 1\n{}\n\n{bystander} {port}\n", 1_000_000_000 + index)
    }

    fn write_tests(&self, desk: &Desk, bystander: u32, port: u16) {
        for (index, (name, _)) in self.list.iter().enumerate() {
            desk.write(&format!("tests/{name}.in"), Self::input(index, bystander, port));
            desk.write(&format!("tests/{name}.out"), "1\n");
        }
    }

    /// Checks every act's verdict, and returns the tests of the result by name.
    #[track_caller]
    fn check(&self, outcome: &Outcome) -> serde_json::Map<String, Value> {
        let tests = outcome.judged()["submissions"][0]["tests"].as_array().unwrap().clone();
        let by_name: serde_json::Map<_, _> =
            tests.into_iter().map(|test| (test["name"].as_str().unwrap().into(), test)).collect();
        let is_wrong = |(name, verdicts): &&(&str, &str)| {
            verdicts.split('/').all(|verdict| by_name[*name]["verdict"] != verdict)
        };
        let wrong: Vec<_> = self
            .list
            .iter()
            .filter(is_wrong)
            .map(|(name, verdicts)| format!("not {verdicts}: {}", by_name[*name]))
            .collect();
        assert!(
            wrong.is_empty(),
            "{}\n{}",
            wrong.join("\n"),
            outcome.json()["submissions"][0]["detail"]
        );
        by_name
    }
}

/// The living processes whose program lies under `folder`.
fn processes_from(folder: &Path) -> usize {
    let folder = folder.canonicalize().unwrap();
    let programs = fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|process| fs::read_link(process.path().join("exe")).ok());
    programs.filter(|program| program.starts_with(&folder)).count()
}

fn is_empty(folder: &Path) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}
