//! Identical files are built and run once.
//!
//! A compiler's or a runtime's messages name the file. So the one that is run goes by a stand-in
//! name, which each of the twins then replaces with its own: no student sees another's.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::grouping::group_by_key;
use crate::language::{Builder, Choice};
use crate::results::Submission;
use crate::text::names::{file_name, name_of};

/// A character for private use, which no message has by itself.
pub const STAND_IN: &str = "\u{f8e1}";

/// The indices of the `paths`, with those together that make the same program.
pub fn groups(paths: &[PathBuf], builder: &Builder, choice: &Choice) -> Vec<Vec<usize>> {
    // Only files of one size are worth inspecting.
    let size = |path: &PathBuf| path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    let sizes: Vec<_> = paths.iter().map(size).collect();
    let mut bearers = HashMap::<_, usize>::new();
    sizes.iter().for_each(|size| *bearers.entry(size).or_default() += 1);

    group_by_key(0..paths.len(), |&index| {
        sizes[index].filter(|_| bearers[&sizes[index]] > 1)?;
        let record = builder.inspect(&paths[index], choice).ok()?.record();
        Some((record.hash, record.fingerprint))
    })
}

/// The result of a run under the stand-in name, as that of the file at `path`.
pub fn result_of(path: &Path, shared: &Submission) -> Submission {
    let mut own = Submission { name: name_of(path), ..shared.clone() };
    let mut texts = vec![&mut own.detail];
    texts.extend(own.build.fallback.as_mut().map(|fallback| &mut fallback.cause));
    for test in &mut own.tests {
        texts.push(&mut test.detail);
        texts.extend(&mut test.failed_open);
        texts.extend(test.evidence.iter_mut().flat_map(|it| [&mut it.stderr, &mut it.diagnosis]));
    }
    for text in texts.into_iter().filter(|text| text.contains(STAND_IN)) {
        *text = text.replace(STAND_IN, file_name(&own.name));
    }
    own
}
