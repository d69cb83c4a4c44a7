//! What must hold for any bytes that are read as an instance.

use super::{Instance, Layout, Proved};
use crate::text::printable_line;

/// The exact layout accepts just what the writer writes, the fast paths agree with the scanner,
/// and whatever is read can be solved and proved.
pub fn fuzz_instance(bytes: &[u8]) {
    let read = Instance::read(bytes);
    let is_canonical = read.as_ref().is_ok_and(|instance| instance.to_bytes() == bytes);
    assert_eq!(Instance::read_as(bytes, Layout::Exact).is_ok(), is_canonical);
    if bytes.is_ascii() && !bytes.contains(&0) {
        // Tabs keep a file off the fast paths.
        let tabbed: Vec<_> =
            bytes.iter().map(|&byte| if byte == b' ' { b'\t' } else { byte }).collect();
        assert_eq!(read, Instance::read(&tabbed[..]));
    }
    match read {
        Ok(instance) => {
            assert!(Proved::new(&instance).unwrap().explanation().starts_with("The answer is"));
            assert_eq!(Instance::read(&instance.to_bytes()[..]), Ok(instance));
        }
        Err(error) => assert_eq!(printable_line(&error.to_string()), error.to_string()),
    }
}
