//! Reads the plainest rows straight from the bytes. It takes only what the general reader would
//! take, and gives the same numbers; any other row is left to that, which also explains errors.

use super::columns::Role;
use super::dialect::Cell;
use super::layout::Layout;
use crate::cloud::FURTHEST;

pub(super) const MOST_COLUMNS: usize = 16;
const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

pub(super) struct Quick {
    separator: u8,
    decimal: u8,
    /// For each column, whether it holds a number and not a word.
    columns: Vec<bool>,
    label: Option<usize>,
}

/// The value of the digits at `at`, up to eight of them, and how many there are.
#[inline(always)]
fn digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ (EACH * u64::from(b'0'));
    // A byte over 9 gets its top bit set. A carry can only spoil bytes after such a one.
    let others = (values.wrapping_add(EACH * 0x76) | values) & (EACH * 0x80);
    let count = others.trailing_zeros() / 8;
    let mut value = values.checked_shl(64 - 8 * count).unwrap_or(0);
    for (bits, power, mask) in [
        (8, 10, 0x00FF_00FF_00FF_00FF),
        (16, 100, 0x0000_FFFF_0000_FFFF),
        (32, 10_000, 0xFFFF_FFFF),
    ] {
        value = (value.wrapping_mul(power) + (value >> bits)) & mask;
    }
    Some((value, count as usize))
}

impl Quick {
    pub fn of(layout: &Layout) -> Option<Self> {
        let ((separator, decimal), columns) =
            (layout.dialect.signs(), layout.roles.iter().zip(&layout.cells));
        let is_number = |(role, cell): (&Role, &Cell)| match (role, cell) {
            (_, Cell::Lettered(_)) | (Role::Radius, _) => None,
            (Role::Position(_) | Role::Normal(_), _) => Some(true),
            (Role::Label | Role::Ignored, _) => Some(false),
        };
        let columns: Vec<bool> = columns.map(is_number).collect::<Option<_>>()?;
        let label = layout.roles.iter().position(|role| *role == Role::Label);
        (separator != decimal && columns.len() < MOST_COLUMNS).then_some(Self {
            separator,
            decimal,
            columns,
            label,
        })
    }

    /// The number at `start`, and where it ends.
    #[inline(always)]
    fn number(&self, bytes: &[u8], start: usize) -> Option<(f64, usize)> {
        let is_negative = *bytes.get(start)? == b'-';
        let first = start + usize::from(is_negative);
        let (mut whole, count) = digits(bytes, first)?;
        let (mut end, mut scale, mut figures) = (first + count, 1, count);
        if *bytes.get(end)? == self.decimal {
            let (part, count) = digits(bytes, end + 1).filter(|found| found.1 > 0)?;
            (whole, scale, end, figures) =
                (whole * POWERS[count] + part, POWERS[count], end + 1 + count, figures + count);
        }
        // Below 2⁵³ both are exact, so their quotient is rounded as the text's value would be.
        if count > 0 && figures <= 15 && !bytes.get(end)?.is_ascii_alphanumeric() {
            let value = whole as i64 as f64 / scale as i64 as f64;
            return Some((f64::from_bits(value.to_bits() | u64::from(is_negative) << 63), end));
        }
        let (value, length) = fast_float2::parse_partial::<f64, _>(&bytes[start..])
            .ok()
            .filter(|_| self.decimal == b'.')?;
        (value.abs() <= FURTHEST).then_some((value, start + length))
    }

    /// Reads the row at `start` into `numbers`, by column. Gives its label, and where the next line starts.
    #[inline(always)]
    pub fn row<'a>(
        &self,
        text: &'a str,
        start: usize,
        numbers: &mut [f64; MOST_COLUMNS],
    ) -> Option<(Option<&'a str>, usize)> {
        let (bytes, mut at, mut label) = (text.as_bytes(), start, None);
        let skip = |mut at: usize| {
            while bytes.get(at) == Some(&b' ') {
                at += 1;
            }
            at
        };
        for (column, (&is_number, number)) in self.columns.iter().zip(numbers).enumerate() {
            if column > 0 {
                at = (*bytes.get(at)? == self.separator).then_some(at + 1)?;
            }
            let from = skip(at);
            if is_number {
                (*number, at) = self.number(bytes, from)?;
            } else {
                let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-+.".contains(byte);
                at = from
                    + Some(bytes[from..].iter().take_while(is_plain).count())
                        .filter(|length| *length > 0)?;
                label = label.or((self.label == Some(column)).then(|| &text[from..at]));
            }
        }
        at = skip(at);
        at += usize::from(*bytes.get(at)? == b'\r');
        (*bytes.get(at)? == b'\n' && at - start < super::LONGEST_LINE).then_some((label, at + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_COLUMNS, Quick};
    use crate::known_parts::Random;

    #[test]
    fn whatever_it_reads_is_what_the_standard_library_reads() {
        let (quick, mut random, mut read) = (
            Quick { separator: b' ', decimal: b'.', columns: vec![true], label: None },
            Random::new(1),
            0,
        );
        for _ in 0..200_000 {
            let letters =
                if random.below(4) == 0 { "0123456789.-+eE:/é" } else { "01234567890123456789." };
            let letters: Vec<char> = letters.chars().collect();
            let word: String = ["", "-"][random.below(2)]
                .chars()
                .chain((0..=random.below(20)).map(|_| letters[random.below(letters.len())]))
                .collect();
            let mut numbers = [0.0; MOST_COLUMNS];
            if quick.row(&format!("{word}\n        "), 0, &mut numbers).is_some() {
                assert_eq!(word.parse().map(f64::to_bits), Ok(numbers[0].to_bits()), "{word}");
                read += 1;
            }
        }
        assert!(read > 80_000);
    }
}
