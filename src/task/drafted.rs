//! The task that `new --from` writes: a description that is drafted from somebody's tests.

use std::path::PathBuf;

use toml::Value;

use super::GENERATORS;
use crate::config::FILE_NAME;
use crate::input::draft::Draft;
use crate::input::sampler::NEWEST_VERSION;

/// So many of the smallest tests become samples of the task, if they have at most so many bytes.
const MAX_SAMPLES: usize = 3;
const MAX_SAMPLE_BYTES: usize = 10_000;

/// An input, with its answer if it has one.
pub struct Example {
    pub input: Vec<u8>,
    pub answer: Option<Vec<u8>>,
}

/// The files of a task called `name`. `None` if no one format fits all the `examples`.
pub fn files(name: &str, mut examples: Vec<Example>) -> Option<Vec<(PathBuf, String)>> {
    examples.sort_by_key(|example| example.input.len());
    let draft = |keeps_empty_lines| {
        let texts = examples.iter().map(|it| without_stray_lines(&it.input, keeps_empty_lines));
        let texts = Vec::from_iter(texts);
        Draft::all(&Vec::from_iter(texts.iter().map(Vec::as_slice))).next()
    };
    let Draft { format, constraints, description, .. } = draft(true).or_else(|| draft(false))?;
    let quoted = |constraint: &String| format!("  {},\n", Value::from(constraint.as_str()));
    let constraints: String = constraints.iter().map(quoted).collect();
    let settings = format!(
        "# A task for robojudge. `robojudge check` tries it; `robojudge judge FILE` scores a program.\n\n\
         [task]\n\
         name = \"{name}\"\n\
         # reference = \"solutions/reference.cpp\"   # gives the answers\n\n\
         # This is a guess from the tests. Compare it with the statement: the real bounds may be wider,\n\
         # and what all the tests have in common may be chance.\n\
         [input]\n\
         format = {}\n\
         constraints = [\n{constraints}]\n\
         sampler = {NEWEST_VERSION}   # keeps the tests the same in later versions of robojudge\n\n\
         [limits]\n\
         time = \"1s\"\n\
         memory = \"256M\"\n",
        Value::from(format)
    );
    let (mut files, mut recipe) = (vec![(FILE_NAME.into(), settings)], String::new());
    let small =
        examples.iter().take(MAX_SAMPLES).filter(|example| example.input.len() <= MAX_SAMPLE_BYTES);
    for (Example { input, answer }, number) in small.zip(1..) {
        recipe += &format!("sample-{number}.file = \"sample-{number}.in\"\n");
        let input = description.tidied(input.clone());
        for (extension, bytes) in [("in", Some(&input)), ("out", answer.as_ref())] {
            let path = format!("{GENERATORS}/sample-{number}.{extension}").into();
            files.extend(bytes.map(|bytes| (path, String::from_utf8_lossy(bytes).into_owned())));
        }
    }
    let recipe = (!recipe.is_empty()).then(|| format!("[tests]\n{recipe}"));
    files.extend(recipe.map(|recipe| (format!("{GENERATORS}/samples.toml").into(), recipe)));
    Some(files)
}

/// Drops the blank lines at the end and the lines that have only spaces, which come from typing or
/// pasting. An empty line between two others may be an empty array, or may separate two cases.
fn without_stray_lines(input: &[u8], keeps_empty_lines: bool) -> Vec<u8> {
    let lines = input.trim_ascii_end().split(|&byte| byte == b'\n');
    let is_kept =
        |line: &&[u8]| !line.trim_ascii().is_empty() || keeps_empty_lines && line.is_empty();
    lines.filter(is_kept).flat_map(|line| [line, b"\n"]).flatten().copied().collect()
}
