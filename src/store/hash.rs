//! Content hashes and cache keys, both BLAKE3 in hexadecimal.

pub fn hash_bytes(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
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
