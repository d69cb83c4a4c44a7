//! The corpus of wrong programs: in each set, `CORE.cpp` is a right solution and `CORE.toml` lists
//! the edits that make it wrong in one way each, with inputs that show it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

/// Goes round a script, which sets `X`, `Y` and `toys`.
const BEFORE_SCRIPT: &str = "import random\nrandom.seed(1)\nX, Y, toys = [], [], []\n";
const AFTER_SCRIPT: &str =
    "\nprint(len(X), len(Y), len(toys), *X, *Y, '\\n'.join(f'{w} {s}' for w, s in toys))";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Variant {
    fault: String,
    /// Each text stands once in the core, and is replaced by the other.
    edits: Vec<(String, String)>,
    #[serde(default)]
    inputs: Vec<String>,
    /// In Python, for inputs that are too large to write out.
    #[serde(default)]
    scripts: Vec<String>,
}

pub struct Program {
    /// Like `core--variant.cpp`.
    pub name: String,
    pub source: String,
    variant: Variant,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/strength/corpus")
}

pub fn sets() -> Vec<String> {
    entries(&root()).iter().map(|set| set.file_name().unwrap().to_str().unwrap().into()).collect()
}

pub fn programs(set: &str) -> Vec<Program> {
    let mut programs = Vec::new();
    for list in entries(&root().join(set)).iter().filter(|path| path.extension().unwrap() == "toml")
    {
        let core = fs::read_to_string(list.with_extension("cpp")).unwrap();
        let variants: BTreeMap<String, Variant> =
            toml::from_str(&fs::read_to_string(list).unwrap()).unwrap();
        for (name, variant) in variants {
            let source = variant.edits.iter().fold(core.clone(), |source, (old, new)| {
                assert_eq!(source.matches(old).count(), 1, "{name}: {old}");
                source.replace(old, new)
            });
            let name = format!("{}--{name}.cpp", list.file_stem().unwrap().display());
            programs.push(Program {
                name,
                source: format!("// {}\n{source}", variant.fault),
                variant,
            });
        }
    }
    programs
}

impl Program {
    /// The inputs that are known to break it.
    pub fn witnesses(&self) -> impl Iterator<Item = Vec<u8>> {
        let run = |script: &String| {
            let script = format!("{BEFORE_SCRIPT}{script}{AFTER_SCRIPT}");
            let output = Command::new("python3").args(["-c", &script]).output().unwrap();
            assert!(output.status.success(), "{}: {output:?}", self.name);
            output.stdout
        };
        let written = self.variant.inputs.iter().map(|input| input.clone().into_bytes());
        written.chain(self.variant.scripts.iter().map(run))
    }
}
