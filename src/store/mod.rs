//! Files that outlive a run, written so that an interruption never leaves half of one.

mod archive;
mod atomic;
mod boundary;
mod cache;
pub mod embedded;
mod hash;
mod json;
mod publish;
mod same;
mod staging;
mod zip_tree;

#[cfg(any(test, fuzzing))]
pub use archive::place_of;
pub use archive::{is_zip, unpacked};
pub use atomic::write_atomically;
pub use boundary::Boundary;
pub use cache::{Cache, Entry};
pub use hash::{Key, hash_bytes, hash_file};
pub use json::{read_json, write_json};
pub use publish::{Content, Owned, Publication};
pub use same::{is_same_file, on_disk, real_name, real_path};
pub use staging::Staging;
pub use zip_tree::{Member, ZipTree};
