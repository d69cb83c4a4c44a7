//! Writing an instance in the statement's exact layout.

use super::Instance;

/// The four digits of each number below 10,000, leading zeros included.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let mut table = [[0; 4]; 10_000];
    let mut number = 0;
    while number < table.len() {
        let digits = [number / 1000, number / 100 % 10, number / 10 % 10, number % 10];
        table[number] = [
            b'0' + digits[0] as u8,
            b'0' + digits[1] as u8,
            b'0' + digits[2] as u8,
            b'0' + digits[3] as u8,
        ];
        number += 1;
    }
    table
};

impl Instance {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let sizes = self.sizes();
        let mut out = Vec::with_capacity(11 * sizes.size() as usize + 48);
        for line in [&[sizes.weak, sizes.small, sizes.toys][..], &self.weak, &self.small] {
            line.iter().for_each(|&value| push(&mut out, value, b' '));
            out.pop_if(|last| *last == b' ');
            out.push(b'\n');
        }
        for toy in &self.toys {
            push(&mut out, toy.weight, b' ');
            push(&mut out, toy.size, b'\n');
        }
        out
    }
}

/// Builds twelve digits and the separator in one word and shifts the leading zeros out, so that
/// no branch depends on the length.
#[inline(always)]
fn push(out: &mut Vec<u8>, value: u32, separator: u8) {
    let four = |number: u32| u128::from(u32::from_le_bytes(FOUR_DIGITS[number as usize]));
    let word = four(value / 100_000_000)
        | four(value / 10_000 % 10_000) << 32
        | four(value % 10_000) << 64
        | u128::from(separator) << 96;
    let zeros = 11 - (value | 1).ilog10() as usize;
    let end = out.len() + 13 - zeros;
    out.extend_from_slice(&(word >> (8 * zeros)).to_le_bytes());
    out.truncate(end);
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_of_every_length_are_written_as_the_standard_library_does() {
        let round = (0..10).map(|digits| 10_u32.pow(digits));
        for value in round.flat_map(|power| [power - 1, power, power + 1, 2 * power]) {
            let mut out = b"x".to_vec();
            super::push(&mut out, value, b'\n');
            assert_eq!(out, format!("x{value}\n").as_bytes());
        }
    }
}
