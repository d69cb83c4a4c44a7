//! The files that the arguments of a generator or a validator name.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Call;
use crate::error::Error;
use crate::text::names::{leads_only_down, name_of};

/// A folder with more files than this is not given to a program.
const MAX_FILES: usize = 500;
/// These divide an argument into the parts that may each be a path.
const SEPARATORS: [char; 3] = ['=', ',', ':'];

impl Call {
    /// Gives it the files that its arguments name, by paths from `folder`. A path may be a whole
    /// argument or a part of one, as in `--words=a.txt,b.txt`, and it may lead to a folder.
    pub fn with_named_files(mut self, folder: &Path) -> Self {
        for index in 0..self.arguments.len() {
            let argument = self.arguments[index].clone();
            if folder.join(&argument).is_file() {
                self.give(index, &argument, folder, format!("file{index}"));
                continue;
            }
            // In `-fwords.txt`, the path follows the letter of an option.
            let attached = argument.strip_prefix('-').and_then(|option| option.get(1..));
            let parts = argument.split(SEPARATORS).chain(attached).enumerate();
            for (place, part) in parts.filter(|(_, part)| is_relative_name(part)) {
                self.give(index, part, folder, format!("file{index}-{place}"));
            }
        }
        self
    }

    /// `written` stands in the argument with this `index`. If it leads out of the working folder,
    /// the `stand_in` takes its place there.
    fn give(&mut self, index: usize, written: &str, folder: &Path, stand_in: String) {
        let path = folder.join(written);
        let walk = WalkDir::new(&path).sort_by_file_name().into_iter().flatten();
        let files = walk.map(|entry| entry.into_path()).filter(|file| file.is_file());
        let files: Vec<_> = files.take(MAX_FILES + 1).collect();
        if !(1..=MAX_FILES).contains(&files.len()) {
            return;
        }
        let mut place = PathBuf::from(written);
        if !leads_only_down(&place) {
            self.arguments[index] = self.arguments[index].replacen(written, &stand_in, 1);
            place = stand_in.into();
        }
        for file in files {
            let inside = file.strip_prefix(&path).unwrap_or(Path::new(""));
            let name = name_of(&PathBuf::from_iter(place.components().chain(inside.components())));
            if self.files.iter().all(|(taken, _)| *taken != name) {
                self.files.push((name, file));
            }
        }
    }

    /// Puts the paths that were `written` as its arguments back into an error of its run.
    pub(super) fn with_written_paths(&self, error: Error, written: &[String]) -> Error {
        let Error::TaskProgram(message) = error else { return error };
        let parts =
            |argument: &'_ String| Vec::from_iter(argument.split(SEPARATORS).map(String::from));
        let pairs = self.arguments.iter().zip(written).rev();
        let pairs = pairs.flat_map(|(given, written)| parts(given).into_iter().zip(parts(written)));
        let renamed = pairs.filter(|(given, written)| given != written);
        Error::TaskProgram(renamed.fold(message, |text, (given, own)| text.replace(&given, &own)))
    }
}

/// Whether it is a relative path that ends in a name, unlike `.`, `..` and an empty text.
fn is_relative_name(path: &str) -> bool {
    Path::new(path).is_relative() && Path::new(path).file_name().is_some()
}
