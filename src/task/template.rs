//! The small working tasks that `new` writes out.

use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use crate::config::task::MAX_NAME_LENGTH;
use crate::store::embedded::files_in;

static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

/// Python's keywords, those of its modules that a task is likely to be named like, and the grader.
const TAKEN_IN_PYTHON: &str = "and as assert async await break class continue def del elif else \
    except finally for from global if import in is lambda nonlocal not or pass raise return try \
    while with yield abc array builtins cmath codecs errno gc io itertools marshal math os posix \
    pwd select site stat sys time zlib grader bisect calendar code collections copy decimal \
    enum fractions functools heapq numbers operator queue random re signal statistics string \
    struct token types typing";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Kind {
    /// The program reads the test and prints the answer
    Batch,
    /// The contestant writes a function, which a grader calls
    Function,
    /// The program talks to an interactor
    Interactive,
}

impl Kind {
    /// A small task that works as it is, and is called `name`.
    pub fn files(self, name: &str) -> Vec<(PathBuf, String)> {
        let (folder, own_name) = match self {
            Self::Batch => ("batch", "max-sum"),
            Self::Function => ("function", "maxsum"),
            Self::Interactive => ("interactive", "guess"),
        };
        let module = name.replace('-', "_");
        let renamings = [
            (format!("name = \"{own_name}\""), format!("name = \"{name}\"")),
            (format!("from {own_name} import"), format!("from {module} import")),
            (format!("as {own_name}.py"), format!("as {module}.py")),
        ];
        let inside = |(path, bytes): (PathBuf, _)| {
            let text = String::from_utf8_lossy(bytes).into_owned();
            let text = renamings.iter().fold(text, |text, (old, new)| text.replace(old, new));
            Some((path.strip_prefix(folder).ok()?.into(), text))
        };
        files_in(&TEMPLATES).into_iter().filter_map(inside).collect()
    }

    /// The name for a task in a folder called `folder`: that name, as far as a task may have it.
    pub fn name_for(self, folder: &str) -> String {
        let parts = folder.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let name = Vec::from_iter(parts.filter(|part| !part.is_empty())).join("-");
        let name = name.trim_start_matches(['_', '-']);
        // A grader in Python imports the submission by the task's name.
        let is_no_module = name.starts_with(|c: char| c.is_ascii_digit())
            || TAKEN_IN_PYTHON.split(' ').any(|taken| taken == name);
        let mut name = match self {
            _ if name.is_empty() => "task".into(),
            Self::Function if is_no_module => format!("task-{name}"),
            _ => name.to_owned(),
        };
        name.truncate(MAX_NAME_LENGTH);
        name
    }
}
