//! What must hold for any bytes given to our own parsers. The targets in `.ci/fuzz/` call these.

use crate::config::Subtask;
use crate::judge::compare;
use crate::language;
use crate::task::robots::{Instance, Layout, Proved};
use crate::text::printable_line;
use crate::text::units::{Size, TimeLimit};

/// The exact layout accepts just what the writer writes, the fast paths agree with the scanner,
/// and whatever is read can be solved and proved.
pub fn instance(bytes: &[u8]) {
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

/// The comparison agrees with normalising both sides, which are split at the first `|`.
pub fn comparison(bytes: &[u8]) {
    let (expected, got) = bytes
        .iter()
        .position(|&byte| byte == b'|')
        .map_or((&b"3"[..], bytes), |bar| (&bytes[..bar], &bytes[bar + 1..]));
    let normalised = |text: &[u8]| {
        let mut plain = Vec::new();
        let mut in_gap = false;
        for &byte in text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text) {
            let is_blank = matches!(byte, b' ' | b'\t' | 0x0b..=0x0d);
            if !is_blank {
                let separates =
                    in_gap && byte != b'\n' && plain.last().is_some_and(|&last| last != b'\n');
                plain.extend(separates.then_some(b' ').into_iter().chain([byte]));
            }
            in_gap = is_blank;
        }
        while plain.pop_if(|last| *last == b'\n').is_some() {}
        plain
    };
    assert_eq!(compare::matches(expected, got), normalised(expected) == normalised(got));
    let line = compare::mismatch("3", got);
    assert_eq!(printable_line(&line), line);
}

/// A time, a size or a constraint that is accepted prints as text that means the same.
pub fn quantities(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(time) = text.parse::<TimeLimit>() {
        assert_eq!(time.to_string().parse(), Ok(time));
    }
    if let Ok(size) = text.parse::<Size>() {
        assert_eq!(size.to_string().parse(), Ok(size));
    }
    let constraint = |text: &str| {
        let table = toml::toml! { id = 1 points = 1 constraints = [text] };
        table.try_into().ok().and_then(|mut subtask: Subtask| subtask.constraints.pop())
    };
    if let Some(first) = constraint(&text) {
        let again = constraint(&first.to_string()).unwrap();
        assert_eq!((again.terms, again.least, again.most), (first.terms, first.least, first.most));
    }
}

/// What is found in a Java source or in a linker's map is a part of that text.
pub fn builds(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Some(class) = language::scan_java(&text).main("Robots", true) {
        assert!(class.split(['.', '$']).next_back().is_some_and(|name| text.contains(name)));
    }
    let map = format!("Cross Reference Table\n{text}");
    assert!(language::displaced_name(&map).is_none_or(|name| text.contains(&format!("{name}  "))));
    assert!(language::branches(bytes).len() <= bytes.len() / 2);
}

#[cfg(test)]
mod tests {
    use crate::rng::Rng;

    #[test]
    fn the_parsers_hold_on_damaged_samples() {
        let mut rng = Rng::new(1, "fuzzing");
        let samples = [
            include_str!("../testdata/samples/sample1.in"),
            "1 2\n3|\u{feff} 1\t2\r\n3\n\n",
            "1.5m",
            "2.5x",
            "class A { void main() {} }\nread  a.o\n  libc.a(b.o)",
            "A + B <= 50",
        ];
        for sample in samples.iter().cycle().take(8000) {
            let mut bytes = sample.as_bytes().to_vec();
            let at = rng.below(bytes.len() as u32) as usize;
            bytes[at] = rng.pick(b"0129 \n\r\t.+-=<kmsT\0\x1b\xff");
            [super::instance, super::comparison, super::quantities, super::builds]
                .iter()
                .for_each(|check| check(&bytes));
        }
    }
}
