use std::io;

use super::*;
use crate::rng::Rng;

const SAMPLE: &str = "2 1 3\n2 5\n2\n3 1\n5 3\n2 2\n";

fn complaint(text: &str, layout: Layout) -> String {
    Instance::read_as(text.as_bytes(), layout).unwrap_err().to_string()
}

#[test]
fn any_layout_and_encoding_gives_the_same_instance() {
    let expected = Instance::read_as(SAMPLE.as_bytes(), Layout::Exact).unwrap();
    assert_eq!(expected.to_bytes(), SAMPLE.as_bytes());
    let marked = format!("\u{feff}{SAMPLE}");
    let mut forms: Vec<Vec<u8>> =
        ["\r\n", "\r", " ", " \t\n\n"].map(|end| SAMPLE.replace('\n', end).into()).into();
    forms.extend([SAMPLE.trim_end().into(), marked.clone().into()]);
    for text in [SAMPLE, &marked] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for form in forms {
        assert_eq!(Instance::read(&form[..]).unwrap(), expected, "{form:?}");
        assert!(Instance::read_as(&form[..], Layout::Exact).is_err(), "{form:?}");
    }
}

#[test]
fn a_fault_is_named_by_line_field_and_bound() {
    for (text, message) in [
        ("", "line 1: expected A, a whole number from 0 to 50,000, found the end of the file"),
        ("1 1 1000000000000", "line 1: T is 1000000000000, but must be from 1 to 1,000,000"),
        ("0 0 1", "line 1: A + B is 0, but must be at least 1"),
        ("2 0 1\n5 0", "line 2: X[1] is 0, but must be from 1 to 2,000,000,000"),
        ("0 1 1\n\n-4", "line 3: Y[0] is -4, but must be from 1 to 2,000,000,000"),
        (
            "1 0 1\n5\n\n1 2000000001",
            "line 4: S[0] is 2000000001, but must be from 1 to 2,000,000,000",
        ),
        (
            "1 0 1\n5\n\n1.5 2",
            "line 4: expected W[0], a whole number from 1 to 2,000,000,000, found \"1.5\"",
        ),
        (
            "1 0 1\n5\n\n1 2\n\x1b7",
            "line 5: expected the end of the file after T = 1 toys, found \"\\u{1b}7\"",
        ),
    ] {
        assert_eq!(complaint(text, Layout::Any), message);
    }
}

#[test]
fn the_exact_layout_admits_no_other_byte() {
    for (text, message) in [
        (
            "1 0 1\n5\n1 2\n",
            "line 3: expected a line break (this line is empty when B = 0), found \"1\"",
        ),
        (
            "1 0 1\n5 \n\n1 2\n",
            "line 2: expected a line break after A = 1 values of X, found a space",
        ),
        ("2 0 1\n5\n\n1 2\n", "line 2: expected a space and X[1], found the end of the line"),
        (
            "1 0 1\r\n",
            "line 1: expected a line break after T, found a carriage return (Windows line ends?)",
        ),
        ("1 0 1\n5\n\n01 2\n", "line 4: W[0] is 01, but must have no sign or leading zero"),
        ("1 0 1\n5\n\n1 2", "line 4: expected a line break after S[0], found the end of the file"),
        ("1 0 1\n5\n\n1 2\n\n", "line 5: an empty line follows the last toy"),
    ] {
        assert_eq!(complaint(text, Layout::Exact), message);
    }
}

#[test]
fn an_endless_input_is_refused() {
    for start in ["", "1 0 1000000\n5\n\n1 1\n", SAMPLE] {
        for byte in [b'0', b'7', b' ', b'\n', 0] {
            assert!(Instance::read(start.as_bytes().chain(io::repeat(byte))).is_err());
        }
    }
}

/// Tabs keep a file off the fast path, so the two paths can be compared on damaged files.
#[test]
fn the_fast_path_agrees_with_the_scanner_on_any_bytes() {
    let mut rng = Rng::new(1, "fast path");
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut value = || {
            let digits = rng.between(1, 10);
            rng.between(1, 10_u64.pow(digits).min(MAX_VALUE.into()) as u32)
        };
        let toys = (0..12).map(|_| Toy { weight: value(), size: value() }).collect();
        let weak = (0..8).map(|_| value()).collect();
        let mut bytes = Instance { weak, small: vec![], toys }.to_bytes();
        let at = rng.below(bytes.len() as u32) as usize;
        let byte = rng.pick(b"0123456789 \n\r/:-x\xb0\xff");
        if rng.chance(1, 2) {
            bytes[at] = byte
        } else {
            bytes.insert(at, byte)
        }
        let tabbed: Vec<_> =
            bytes.iter().map(|&byte| if byte == b' ' { b'\t' } else { byte }).collect();
        let read = Instance::read(&bytes[..]);
        assert_eq!(read, Instance::read(&tabbed[..]));
        let is_canonical = read.as_ref().is_ok_and(|instance| instance.to_bytes() == bytes);
        assert_eq!(Instance::read_as(&bytes[..], Layout::Exact).is_ok(), is_canonical);
        accepted += usize::from(read.is_ok());
    }
    assert!((500..2500).contains(&accepted), "{accepted}");
}
