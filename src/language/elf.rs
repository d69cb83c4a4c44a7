//! Checks whether this machine can start a binary, and explains why if it cannot. The kernel's own
//! errors ("Exec format error", or "No such file" for a missing loader) do not give the reason.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub const MAGIC: &[u8] = b"\x7fELF";
pub const REMEDY: &str = "hand in the source file, or compile it on this machine";

/// Recognises a Windows or macOS executable by its first bytes, and returns a description of it.
pub fn foreign_system(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        // A text file can begin with "MZ" too, but it contains no zero bytes.
        [b'M', b'Z', rest @ ..] if rest.iter().take(62).any(|&byte| byte == 0) => {
            Some("a Windows program (.exe)")
        }
        [0xce | 0xcf, 0xfa, 0xed, 0xfe, ..]
        | [0xfe, 0xed, 0xfa, 0xce | 0xcf, ..]
        // A Java class has the same magic number, followed by its version, which is 45 or more.
        | [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 0..45, ..] => Some("a macOS program (Mach-O)"),
        _ => None,
    }
}

pub fn check(bytes: &[u8]) -> Result<(), String> {
    let damaged = || "this program is cut short or damaged; copy it again".to_owned();
    let slice = |at: u64, length: u64| {
        at.checked_add(length)
            .and_then(|end| bytes.get(at as usize..end as usize))
            .ok_or_else(damaged)
    };
    let number = |at: u64, width: u64| {
        slice(at, width)
            .map(|field| field.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    };
    if number(4, 1)? == 1 {
        return Err(format!("this is a 32-bit program, and only 64-bit ones are run; {REMEDY}"));
    }
    let built_for = match number(18, 2)? {
        62 => "x86_64",
        183 => "aarch64",
        243 => "riscv64",
        _ => "another processor",
    };
    let here = std::env::consts::ARCH;
    if built_for != here {
        return Err(format!(
            "this program is for {built_for}, and this machine is {here}; {REMEDY}"
        ));
    }
    if !matches!(number(16, 2)?, 2 | 3) || number(24, 8)? == 0 {
        return Err(format!(
            "this is an object file, a library or a core dump, not a program; {REMEDY}"
        ));
    }
    let (table, entry_size, entries) = (number(32, 8)?, number(54, 2)?, number(56, 2)?);
    slice(table, entry_size * entries)?;
    for header in (0..entries).map(|index| table + index * entry_size) {
        let (kind, size) = (number(header, 4)? as u32, number(header + 32, 8)?);
        if size == 0 || ![libc::PT_LOAD, libc::PT_INTERP].contains(&kind) {
            continue;
        }
        let content = slice(number(header + 8, 8)?, size)?;
        let loader = Path::new(OsStr::from_bytes(content.strip_suffix(b"\0").unwrap_or(content)));
        if kind == libc::PT_INTERP && !loader.exists() {
            return Err(format!(
                "this program needs the loader {}, which this machine lacks; {REMEDY}",
                loader.display()
            ));
        }
    }
    Ok(())
}
