//! Where a suite's files lie in a folder of the cache.
//!
//! A program can see the path of its input, and whether a path that it guesses exists. So inputs
//! are named after their hashes, and answers lie in a folder with a random name.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Test;
use super::manifest::Listing;
use crate::error::{Error, Result};
use crate::task::{Answer, AnswerText, Task, TestSpec};

pub struct Storage {
    inputs: PathBuf,
    answers: PathBuf,
}

impl Storage {
    pub fn create(folder: &Path) -> Result<Self> {
        let answers = tempfile::Builder::new().prefix("answers-").rand_bytes(24).tempdir_in(folder);
        let answers = answers.map_err(|cause| Error::storage(folder, cause))?.keep();
        Ok(Self { inputs: folder.into(), answers })
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let mut listing =
            fs::read_dir(folder).map_err(|cause| Error::storage(folder, cause))?.flatten();
        let answers = listing.find(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let answers = answers.ok_or_else(|| Error::storage(folder, "the answers are gone"))?.path();
        Ok(Self { inputs: folder.into(), answers })
    }

    pub fn keep(&self, listing: &Listing, input: &[u8], answer: &[u8]) -> Result<()> {
        write_shared(&self.inputs.join(&listing.hash), input)?;
        listing
            .answer_hash
            .iter()
            .try_for_each(|hash| write_shared(&self.answers.join(hash), answer))
    }

    pub fn test(&self, listing: Listing, spec: Arc<TestSpec>, task: &Task) -> Test {
        let text = match listing.answer_hash {
            Some(hash) => AnswerText::File { path: self.answers.join(&hash), hash },
            None => AnswerText::Bytes(listing.listed_answer()),
        };
        Test {
            name: listing.name,
            round: spec.round,
            input: self.inputs.join(&listing.hash),
            answer: Answer { text, checker_args: spec.checker_args.clone() },
            subtasks: listing.subtasks,
            size: task.model.size(&listing.sizes, listing.bytes),
            variables: listing.sizes,
            hash: listing.hash,
            spec,
        }
    }
}

/// Tests with the same input or answer share a file, which one thread may be reading while another
/// writes it again. So it is replaced in one step. `write_atomically` would also wait for the disk.
fn write_shared(path: &Path, bytes: &[u8]) -> Result<()> {
    static WRITTEN: AtomicU64 = AtomicU64::new(0);
    let own = path.with_extension(WRITTEN.fetch_add(1, Ordering::Relaxed).to_string());
    write(&own, bytes)?;
    fs::rename(&own, path).map_err(|cause| Error::storage(path, cause))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).map_err(|cause| Error::storage(path, cause))
}
