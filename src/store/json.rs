//! Small values that the judge keeps for itself in the cache.

use std::fs;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let text = serde_json::to_vec(value).map_err(|cause| Error::storage(path, cause))?;
    fs::write(path, text).map_err(|cause| Error::storage(path, cause))
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = fs::read(path).map_err(|cause| Error::storage(path, cause))?;
    serde_json::from_slice(&text).map_err(|cause| Error::storage(path, cause))
}
