//! Content hashes and cache keys, both BLAKE3 in hexadecimal.

use std::fs::File;
use std::io;
use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};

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
