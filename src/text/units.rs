//! Durations and sizes as people write them: `4s`, `1500ms`, `256M`.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::Deserialize;

pub const KIB: u64 = 1 << 10;
pub const MIB: u64 = 1 << 20;
pub const GIB: u64 = 1 << 30;

/// From this number on, `m` after it is more likely a slip for `ms` than minutes.
const MIN_MISREAD_MINUTES: f64 = 100.0;

/// A whole number of milliseconds, from 1 ms to 24 hours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "Written")]
pub struct Time(Duration);

/// A whole number of KiB, from 1 KiB to 1 TiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "Written")]
pub struct Size(u64);

/// A time limit as the command line gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeLimit {
    Fixed(Time),
    /// A multiple of the intended solution's time, from 0.1 to 100, written like `3x`.
    Relative(f64),
}

impl Time {
    pub const fn from_millis(millis: u64) -> Self {
        Self(Duration::from_millis(millis))
    }

    /// Reads a limit for one run, in which `500m` is a slip.
    pub fn parse_limit(text: &str) -> Result<Self, String> {
        match quantity(text) {
            Some((number, unit)) if unit == "m" && number >= MIN_MISREAD_MINUTES => Err(format!(
                "{text:?} would be {number} minutes; write {number}ms for milliseconds, or \
                 {number}min if you mean it"
            )),
            _ => text.parse(),
        }
    }

    pub const fn duration(self) -> Duration {
        self.0
    }

    pub const fn millis(self) -> u64 {
        self.0.as_millis() as u64
    }
}

impl Size {
    pub const fn from_kib(kib: u64) -> Self {
        Self(kib.saturating_mul(KIB))
    }

    pub const fn bytes(self) -> u64 {
        self.0
    }

    pub const fn kib(self) -> u64 {
        self.0 / KIB
    }
}

/// Splits `1.5 s` into the number and the unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = text.split_at(end.unwrap_or(text.len()));
    Some((number.parse().ok()?, unit.trim().to_ascii_lowercase()))
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable = || format!("{text:?} is not a time; write it like 4s, 1.5s, 500ms or 2m");
        let (number, unit) = quantity(text).ok_or_else(unreadable)?;
        let millis_per_unit = match unit.as_str() {
            "ms" => 1.0,
            "" | "s" | "sec" => 1e3,
            "m" | "min" => 60e3,
            "h" => 3600e3,
            "x" | "×" => {
                let cause =
                    "only the --time-limit of judge, check, stress and harden takes a multiple";
                return Err(format!("{}; {cause}", unreadable()));
            }
            _ => return Err(unreadable()),
        };
        let millis = (number * millis_per_unit).round();
        if !(1.0..=86_400e3).contains(&millis) {
            return Err(format!("{text:?} is not between 1ms and 24h"));
        }
        Ok(Self::from_millis(millis as u64))
    }
}

impl FromStr for TimeLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match quantity(text).filter(|(_, unit)| unit == "x" || unit == "×") {
            Some((factor @ 0.1..=100.0, _)) => Ok(Self::Relative(factor)),
            Some(_) => Err(format!("{text:?} is not between 0.1x and 100x")),
            None => Time::parse_limit(text).map(Self::Fixed),
        }
    }
}

impl FromStr for Size {
    type Err = String;

    /// All units are binary, as in contest statements. A bare number is refused, because judges
    /// disagree on whether it counts bytes, KiB or MiB.
    fn from_str(text: &str) -> Result<Self, String> {
        let unreadable = || format!("{text:?} is not a size; write it like 256M, 64K or 1G");
        let (number, unit) = quantity(text).ok_or_else(unreadable)?;
        let bytes_per_unit = match unit.as_str() {
            "k" | "kb" | "kib" => KIB,
            "m" | "mb" | "mib" => MIB,
            "g" | "gb" | "gib" => GIB,
            _ => return Err(unreadable()),
        };
        let kib = (number * (bytes_per_unit / KIB) as f64).round();
        if !(1.0..=GIB as f64).contains(&kib) {
            return Err(format!("{text:?} is not between 1K and 1024G"));
        }
        Ok(Self::from_kib(kib as u64))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.millis() {
            millis @ ..1000 => write!(f, "{millis}ms"),
            millis => write!(f, "{}s", millis as f64 / 1e3),
        }
    }
}

impl fmt::Display for TimeLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(time) => time.fmt(f),
            Self::Relative(factor) => write!(f, "{factor}x"),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            bytes if bytes.is_multiple_of(GIB) => write!(f, "{}G", bytes / GIB),
            bytes if bytes.is_multiple_of(MIB) => write!(f, "{}M", bytes / MIB),
            bytes => write!(f, "{}K", bytes / KIB),
        }
    }
}

/// A TOML value that is to hold a quantity.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a quantity with its unit, like \"4s\" or \"256M\"")]
enum Written {
    Text(String),
    Number(f64),
}

macro_rules! written_as_text {
    ($($unit:ty: $parse:path),*) => {$(
        impl TryFrom<Written> for $unit {
            type Error = String;

            fn try_from(written: Written) -> Result<Self, String> {
                match written {
                    Written::Text(text) => $parse(&text),
                    Written::Number(number) => $parse(&number.to_string()),
                }
            }
        }
    )*};
}
written_as_text!(Time: Time::parse_limit, Size: Size::from_str);

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl fmt::Display) -> String {
    let mut text = number.to_string();
    let first_digit = usize::from(text.starts_with('-'));
    let mut end = text.len();
    while end > first_digit + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// `1 toy`, `2 toys`.
pub fn counted(number: impl fmt::Display, noun: &str) -> String {
    let number = grouped(number);
    let plural = if number == "1" { "" } else { "s" };
    format!("{number} {noun}{plural}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_every_unit_and_print_back() {
        for (text, millis) in
            [("4s", 4000), ("1.5 S", 1500), ("250ms", 250), ("2", 2000), ("2m", 120_000)]
        {
            let time: Time = text.parse().unwrap();
            assert_eq!(time.millis(), millis, "{text}");
            assert_eq!(time.to_string().parse(), Ok(time));
        }
    }

    #[test]
    fn sizes_are_binary_and_print_back() {
        for (text, kib) in
            [("256M", 262_144), ("256 MiB", 262_144), ("1.5g", 1_572_864), ("65KB", 65)]
        {
            let size: Size = text.parse().unwrap();
            assert_eq!(size.kib(), kib, "{text}");
            assert_eq!(size.to_string().parse(), Ok(size));
        }
    }

    #[test]
    fn nonsense_is_refused() {
        let huge = format!("{}m", "9".repeat(400));
        for text in ["", "0", "0m", "-1m", "m", "1..2m", "1e3m", "4 parsecs", "NaN", &huge] {
            assert!(text.parse::<Time>().is_err(), "{text}");
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
        assert!("256".parse::<Size>().is_err());
    }

    #[test]
    fn numbers_are_grouped_by_thousands() {
        assert_eq!(grouped(999), "999");
        assert_eq!(grouped(-100_000), "-100,000");
        assert_eq!(counted(2_000_000_000, "toy"), "2,000,000,000 toys");
        assert_eq!(counted(1, "toy"), "1 toy");
    }
}
