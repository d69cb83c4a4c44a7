//! Content hashes and cache keys, both BLAKE3 in hexadecimal.

use std::fs::File;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};

/// Up to this many bytes, hashing a file takes hardly longer than opening it.
const MAX_HASHED_SIZE: u64 = 64 * 1024;

pub fn hash_bytes(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// `None` if there is no such file.
pub fn hash_file(path: &Path) -> Result<Option<String>> {
    match File::open(path)
        .and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()))
    {
        Ok(hash) => Ok(Some(hash.to_string())),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(Error::in_file(path, cause)),
    }
}

/// A hash of several parts. Each is prefixed by its length, so no two lists collide.
#[derive(Clone, Default)]
pub struct Key(blake3::Hasher);

impl Key {
    pub fn add(&mut self, part: impl AsRef<[u8]>) -> &mut Self {
        let part = part.as_ref();
        self.0.update(&(part.len() as u64).to_le_bytes());
        self.0.update(part);
        self
    }

    /// Adds a value in its `postcard` form, which is specified and so does not change.
    pub fn add_value(&mut self, value: &impl Serialize) -> &mut Self {
        self.add(postcard::to_stdvec(value).expect("a key holds only plain values"))
    }

    /// Adds something that changes whenever the file does: its content if it is small, and else
    /// its [state](Self::add_file_state). A missing file counts too, as missing.
    pub fn add_file(&mut self, path: &Path) -> &mut Self {
        match path.metadata() {
            Ok(about) if about.is_file() && about.len() <= MAX_HASHED_SIZE => {
                self.add_value(&std::fs::read(path).ok())
            }
            _ => self.add_file_state(path),
        }
    }

    /// Adds a file's inode, size and time of change. Unlike the time of modification, that time
    /// cannot be set back by a program that writes the file.
    pub fn add_file_state(&mut self, path: &Path) -> &mut Self {
        let state = |it: std::fs::Metadata| (it.ino(), it.len(), it.ctime(), it.ctime_nsec());
        self.add_value(&path.metadata().ok().filter(|about| about.is_file()).map(state))
    }

    pub fn bytes(&self) -> [u8; 32] {
        self.0.finalize().into()
    }

    /// The first eight bytes, as a little-endian number.
    pub fn number(&self) -> u64 {
        let bytes = self.bytes();
        u64::from_le_bytes(std::array::from_fn(|index| bytes[index]))
    }

    pub fn hex(&self) -> String {
        self.0.finalize().to_string()
    }
}
