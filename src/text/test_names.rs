//! How people name the files of their tests: which is an input, and which answer goes with it.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::names::file_name;

pub const ANSWER_EXTENSIONS: [&str; 4] = ["out", "ans", "sol", "a"];
/// How the names of inputs are described to a user.
pub const EXAMPLES: &str = "X.in, input0.txt, TASK.in.1a, or 01 beside 01.a";

/// COCI's `TASK.in.1a`, also without the task.
pub static INFIX: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)^(|.*[./])(in|input|i)\.(\d+[a-z]*)$").expect("the pattern is a constant")
});

/// An input file and the answer files that go with it, by their paths.
pub struct Pair<'a> {
    /// The name of the test.
    pub name: String,
    pub input: &'a str,
    pub answers: Vec<&'a str>,
}

impl Pair<'_> {
    /// Whether the input ends in a number, like `01` or `x.in.2`. Many other files do so too.
    pub fn is_numbered(&self) -> bool {
        answer_names(self.input).is_none()
    }
}

/// The tests among these `files`, and the files that are named like an answer but go with no input.
pub fn pairs(files: &[String]) -> (Vec<Pair<'_>>, Vec<&str>) {
    let exact: HashSet<_> = files.iter().map(String::as_str).collect();
    let any_case: HashMap<_, _> = files.iter().map(|it| (it.to_lowercase(), it.as_str())).collect();
    let locate = |name: &String| exact.get(&**name).or(any_case.get(&name.to_lowercase())).copied();
    let (mut pairs, mut taken) = (Vec::new(), HashSet::new());
    for file in files {
        let (name, answers) = if let Some((stem, answers)) = answer_names(file) {
            (stem.to_owned(), answers)
        } else if let Some(parts) = INFIX.captures(file) {
            let answer = |word| format!("{}{word}.{}", &parts[1], &parts[3]);
            let answers = ["out", "output", "o", "ans", "sol"].map(answer);
            (format!("{}{}", &parts[1], &parts[3]), answers.into())
        } else if file_name(file).parse::<u32>().is_ok() {
            (file.clone(), vec![format!("{file}.a")])
        } else {
            continue;
        };
        // `input0.in` and `input0.txt` must not share a name.
        let name = if taken.insert(name.clone()) { name } else { file.clone() };
        pairs.push(Pair {
            name,
            input: file,
            answers: answers.iter().filter_map(locate).collect(),
        });
    }
    let paired: HashSet<_> = pairs.iter().flat_map(|pair| &pair.answers).copied().collect();
    let is_stray =
        |file: &&str| is_answer(file) && !paired.contains(file) && file_name(file) != "a.out";
    (pairs, files.iter().map(String::as_str).filter(is_stray).collect())
}

fn is_answer(path: &str) -> bool {
    let name = file_name(path).to_ascii_lowercase();
    name.rsplit_once('.').is_some_and(|(stem, extension)| {
        ANSWER_EXTENSIONS.contains(&extension) || extension == "txt" && stem.starts_with("output")
    })
}

/// For an input file's path, that path without its extension, and where its answer may be:
/// beside it, or in the twin of its folder, like `output/` for `input/`.
fn answer_names(path: &str) -> Option<(&str, Vec<String>)> {
    let (stem, extension) = path.rsplit_once('.')?;
    let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    let names = if extension.eq_ignore_ascii_case("in") {
        ANSWER_EXTENSIONS.map(|extension| format!("{name}.{extension}")).to_vec()
    } else if extension.eq_ignore_ascii_case("txt") && name.get(..5)?.eq_ignore_ascii_case("input")
    {
        vec![format!("output{}.txt", &name[5..])]
    } else {
        return None;
    };
    let twin = |(input, output)| {
        let (above, own) = folder.split_at_checked(folder.len().checked_sub(str::len(input))?)?;
        (own.eq_ignore_ascii_case(input) && (above.is_empty() || above.ends_with('/')))
            .then(|| format!("{above}{output}"))
    };
    let folders = [("input/", "output/"), ("inputs/", "outputs/"), ("in/", "out/")]
        .into_iter()
        .filter_map(twin)
        .chain([folder.to_owned()]);
    Some((
        stem,
        folders
            .flat_map(|folder| names.iter().map(move |name| format!("{folder}{name}")))
            .collect(),
    ))
}

/// What CMS calls the test with this index.
pub fn codename(index: usize) -> String {
    format!("{index:03}")
}
