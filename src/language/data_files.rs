//! The files that a generator, a validator, a checker or an interactor reads as it runs, such as a
//! table of words.
//!
//! A program gets the files that its source names, from beside it or from the task's folder. They
//! are put both beside its copy and into its working folder. Giving it the whole folder instead
//! would make its cached runs depend on every file there, results included.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::nearby::{MAX_FILES, names_in, quoted};
use super::plan::{BuildPlan, PROGRAM};
use crate::config;
use crate::text::names::is_header;
use crate::text::units::MIB;

const MAX_BYTES: u64 = 64 * MIB;
/// The protocols give these names a meaning, so a file left over from a trial must not take one.
#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "input.txt", "output.txt", "correct_output.txt", "score.txt", "judgemessage.txt",
    "teammessage.txt", PROGRAM, config::FILE_NAME,
];

/// A folder that is named on a line with one of these is read whole.
const LISTING: [&str; 7] =
    ["listdir", "scandir", "iterdir", "glob(", "opendir", "directory_iterator", "listFiles"];

/// The parts of paths that a program's text has.
#[derive(Default)]
struct Mentions {
    names: HashSet<String>,
    /// The [`shape`] of each name with a field in it, like `table{n}.txt` or `table%d.txt`.
    shapes: HashSet<String>,
    /// The folders that are named with a slash at the end. All their files count as named.
    whole: HashSet<String>,
}

impl Mentions {
    fn add(&mut self, path: &str) {
        // A path that begins with a slash may also be joined to the program's own folder.
        if path.starts_with('/') && Path::new(path).exists() {
            return;
        }
        for name in path.split('/').filter(|name| name.len() < 256) {
            let is_pattern = name.contains(['{', '%', '$']) && name.contains('.');
            self.shapes.extend(is_pattern.then(|| shape(name)));
            self.names.insert(name.into());
        }
        self.whole
            .extend(path.strip_suffix('/').and_then(|it| it.rsplit('/').next()).map(Into::into));
    }

    fn has(&self, name: &str) -> bool {
        self.names.contains(name) || self.shapes.contains(&shape(name))
    }
}

/// A name without its digits and its fields.
pub fn shape(name: &str) -> String {
    let (mut shape, mut rest) = (String::new(), name.chars());
    while let Some(next) = rest.next() {
        match next {
            '{' => drop(rest.find(|&c| c == '}')),
            '%' => drop(rest.find(|&c| c.is_ascii_alphabetic() && c != 'l')),
            '$' => rest = rest.as_str().trim_start_matches(char::is_alphanumeric).chars(),
            _ => shape.extend((!next.is_ascii_digit()).then_some(next)),
        }
    }
    shape
}

impl BuildPlan {
    /// Adds the files that its sources name, from the first of the `folders` that has them.
    pub(super) fn add_data_files(&mut self, folders: [&Path; 2]) {
        let mut mentions = Mentions::default();
        for (name, content) in self.files.iter().filter(|(name, _)| !name.ends_with("testlib.h")) {
            let text = String::from_utf8_lossy(content);
            for line in text.lines() {
                let lists_folder = LISTING.iter().any(|word| line.contains(word));
                for path in quoted(line) {
                    mentions.add(path);
                    if lists_folder {
                        mentions.add(&format!(
                            "{}/",
                            path.split('*').next().unwrap_or(path).trim_end_matches('/')
                        ));
                    }
                }
                // A shell script or a compiled program has names without quotes around them.
                if name == PROGRAM && !line.trim_start().starts_with('#') {
                    let is_gap = |c: char| !c.is_alphanumeric() && !"._-/${}".contains(c);
                    line.split(is_gap)
                        .filter(|it| it.contains('.'))
                        .for_each(|it| mentions.add(it));
                }
            }
        }
        for folder in folders {
            self.add_named(folder, "", &mentions, false);
        }
    }

    /// Goes through the folder at the path `prefix` below `base`.
    fn add_named(&mut self, base: &Path, prefix: &str, mentions: &Mentions, takes_all: bool) {
        for own in names_in(&base.join(prefix)) {
            if own.starts_with('.') || !takes_all && !mentions.has(&own) {
                continue;
            }
            let name = format!("{prefix}{own}");
            let path = base.join(&name);
            if path.is_dir() && (prefix.is_empty() || !path.is_symlink()) {
                let takes_all = takes_all || mentions.whole.contains(&own);
                self.add_named(base, &format!("{name}/"), mentions, takes_all);
            } else if self.has_room_for(&name, &path)
                && let Ok(content) = fs::read(&path)
            {
                self.data.push(name.clone());
                self.files.push((name, content));
            }
        }
    }

    fn has_room_for(&self, name: &str, path: &Path) -> bool {
        let clashes = |(taken, _): &(String, _)| {
            Path::new(taken).starts_with(name) || Path::new(name).starts_with(taken)
        };
        let used: u64 = self.files.iter().map(|(_, content)| content.len() as u64).sum();
        let is_code = is_header(name) || self.source_name() != PROGRAM && self.is_source(name);
        !is_code
            && !RESERVED.iter().any(|reserved| Path::new(name).starts_with(reserved))
            && !self.files.iter().any(clashes)
            && self.files.len() < MAX_FILES
            && path.metadata().is_ok_and(|about| about.is_file() && used + about.len() <= MAX_BYTES)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_with_a_field_stands_for_every_number() {
        for pattern in ["t{n}.txt", "t%d.txt", "t%03lld.txt", "t$n.txt", "t${n}.txt", "a/t{}.txt"] {
            let mut mentions = Mentions::default();
            mentions.add(pattern);
            assert!(mentions.has("t12.txt") && !mentions.has("u12.txt"), "{pattern}");
        }
        let mut mentions = Mentions::default();
        ["t1.txt", "%d"].iter().for_each(|path| mentions.add(path));
        assert!(mentions.has("t1.txt") && !mentions.has("t2.txt") && !mentions.has("7"));
    }
}
