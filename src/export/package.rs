//! The files of a package, before any is written.

use std::collections::BTreeMap;

use crate::language::NamedFile;
use crate::store::Content;
use crate::suite::Test;
use crate::task::AnswerText;

/// By their paths in the package.
#[derive(Default)]
pub struct Package(pub(super) BTreeMap<String, Content>);

impl Package {
    pub(super) fn add(&mut self, path: impl Into<String>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(path.into(), Content::Bytes(bytes.into()));
    }

    pub(super) fn add_test(&mut self, input: String, answer: String, test: &Test) {
        self.0.insert(input, Content::File { source: test.input.clone(), hash: test.hash.clone() });
        let content = match &test.answer.text {
            AnswerText::File { path, hash } => {
                Content::File { source: path.clone(), hash: hash.clone() }
            }
            AnswerText::Bytes(bytes) => Content::Bytes(bytes.clone()),
            AnswerText::Unknown => Content::Bytes(Vec::new()),
        };
        self.0.insert(answer, content);
    }

    pub(super) fn add_executable(&mut self, path: impl Into<String>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(path.into(), Content::Executable(bytes.into()));
    }

    pub(super) fn add_all<'a>(
        &mut self,
        folder: &str,
        files: impl IntoIterator<Item = &'a NamedFile>,
    ) {
        files
            .into_iter()
            .for_each(|(name, content)| self.add(format!("{folder}{name}"), content.clone()));
    }

    /// Makes `path` a relative link to `original`, which is also a path in the package.
    pub(super) fn link(&mut self, path: String, original: &str) {
        let shared = path.split('/').zip(original.split('/')).take_while(|(a, b)| a == b).count();
        let up = std::iter::repeat_n("..", path.matches('/').count() - shared);
        let text = up.chain(original.split('/').skip(shared)).collect::<Vec<_>>().join("/");
        self.0.insert(path, Content::Link(text));
    }
}

/// `name` with only the characters that every target takes in a file name and YAML leaves alone.
pub(super) fn plain_name(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let mut plain = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    plain.truncate(60);
    if plain.is_empty() { "unnamed".into() } else { plain }
}
