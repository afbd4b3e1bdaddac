//! Typed values from the body of a PLY or PCD file, as text or in binary.

use crate::cloud::digits::Digits;
use crate::cloud::text::Line;
use crate::cloud::{CloudError, FURTHEST, MOST_POINTS, Points};
use crate::geometry::Vec3;

/// A header is at most this long.
const LONGEST_HEADER: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scalar {
    /// `F`, `I` or `U`.
    pub kind: u8,
    pub size: usize,
}

impl Scalar {
    pub const F32: Self = Self { kind: b'F', size: 4 };

    pub fn new(kind: u8, size: usize) -> Option<Self> {
        matches!((kind, size), (b'F', 4 | 8) | (b'I' | b'U', 1 | 2 | 4 | 8))
            .then_some(Self { kind, size })
    }

    /// `bytes` are as many as its size.
    pub fn decode(self, bytes: &[u8], is_big_endian: bool) -> f64 {
        let add = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if is_big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rev().fold(0, add) };
        let spare = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (b'F', 4) => f64::from(f32::from_bits(bits as u32)),
            (b'F', _) => f64::from_bits(bits),
            (b'I', _) => ((bits << spare) as i64 >> spare) as f64,
            _ => bits as f64,
        }
    }
}

/// The words of a header's lines, up to the one that starts with `last`, and the body after it.
pub(super) fn header<'a>(
    bytes: &'a [u8],
    last: &str,
) -> Result<(Vec<Vec<String>>, &'a [u8]), CloudError> {
    let (mut lines, mut end) = (Vec::new(), 0);
    for line in bytes[..bytes.len().min(LONGEST_HEADER)].split_inclusive(|byte| *byte == b'\n') {
        let words: Vec<String> =
            String::from_utf8_lossy(line).split_whitespace().map(str::to_lowercase).collect();
        let is_last = words.first().is_some_and(|word| word == last);
        lines.push(words);
        end += line.len();
        if is_last {
            return Ok((lines, &bytes[end..]));
        }
    }
    Err(CloudError::Truncated("in its header".into()))
}

pub(super) struct Body<'a> {
    rest: &'a [u8],
    /// Whether it is big-endian; `None` for text.
    order: Option<bool>,
    /// In text: the current line, and what is left of it.
    line: Line<'a>,
    words: std::str::SplitAsciiWhitespace<'a>,
    pub digits: Digits,
}

impl<'a> Body<'a> {
    pub fn new(rest: &'a [u8], order: Option<bool>, header_lines: usize) -> Self {
        Self {
            rest,
            order,
            line: Line { number: header_lines, text: "" },
            words: "".split_ascii_whitespace(),
            digits: Digits::default(),
        }
    }

    /// Refuses a count that the rest of the file cannot hold, before anything is allocated for it.
    pub fn expect(
        &self,
        count: usize,
        what: &str,
        sizes: impl Iterator<Item = usize>,
    ) -> Result<(), CloudError> {
        let each = sizes
            .map(|size| if self.order.is_some() { size } else { 1 })
            .fold(0, usize::saturating_add)
            .max(1);
        match count {
            _ if count.saturating_mul(each) > self.rest.len() => Err(CloudError::Truncated(
                format!("before the {count} {what} that its header announces"),
            )),
            _ if count > MOST_POINTS => Err(CloudError::TooManyPoints),
            _ => Ok(()),
        }
    }

    /// Goes on to the next record, and gives its line; in binary, `number`.
    pub fn start(&mut self, number: usize) -> Result<u32, CloudError> {
        while self.order.is_none() {
            let end = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1);
            let (line, rest) = self.rest.split_at(end);
            let text = std::str::from_utf8(line).map_err(|_| {
                CloudError::Damaged("its body is not the text that its header announces".into())
            })?;
            (self.rest, self.line, self.words) = (
                rest,
                Line { number: self.line.number + 1, text: text.trim_ascii_end() },
                text.split_ascii_whitespace(),
            );
            match (end, self.line.text) {
                (0, _) => return Err(short()),
                (_, "") => {}
                _ => return Ok(self.line.number as u32),
            }
        }
        Ok(number as u32)
    }

    pub fn next(&mut self, scalar: Scalar, is_coordinate: bool) -> Result<f64, CloudError> {
        if let Some(is_big_endian) = self.order {
            let (bytes, rest) = self.rest.split_at_checked(scalar.size).ok_or_else(short)?;
            self.rest = rest;
            return Ok(scalar.decode(bytes, is_big_endian));
        }
        let word = self.words.next().ok_or_else(|| {
            if self.rest.is_empty() { short() } else { self.line.broken("it has too few values") }
        })?;
        if is_coordinate {
            self.digits.see(word);
        }
        fast_float2::parse(word).map_err(|_| self.line.not_a_number(word))
    }

    pub fn finish_record(&mut self) -> Result<(), CloudError> {
        self.words
            .next()
            .map_or(Ok(()), |_| Err(self.line.broken("it has more values than the header names")))
    }

    /// Some writers pad a file with zeros or blank lines.
    pub fn finish(&self) -> Result<(), CloudError> {
        let is_spent = self.rest.iter().all(|byte| b"\0\x1a \t\r\n".contains(byte));
        if is_spent {
            Ok(())
        } else {
            Err(CloudError::Damaged("it holds more than its header announces".into()))
        }
    }
}

fn short() -> CloudError {
    CloudError::Truncated("before all that its header announces".into())
}

/// Which of x, y, z and the normal's three parts a field holds.
pub(super) fn slot(name: &str) -> Option<usize> {
    ["x", "y", "z", "nx", "ny", "nz", "normal_x", "normal_y", "normal_z"]
        .iter()
        .position(|known| *known == name)
        .map(|index| if index < 6 { index } else { index - 3 })
}

/// Whether the fields have normals; an error unless they have x, y and z once each.
pub(super) fn has_normals(
    slots: impl Iterator<Item = Option<usize>> + Clone,
) -> Result<bool, CloudError> {
    let once = |slot: usize| slots.clone().filter(|found| *found == Some(slot)).count() == 1;
    if (0..3).all(once) {
        Ok((3..6).all(once))
    } else {
        Err(CloudError::Damaged("its header does not name x, y and z once each".into()))
    }
}

/// Adds a point from its six slots. A normal that could not be estimated is kept as none.
pub(super) fn push(
    points: &mut Points,
    slots: [f64; 6],
    has_normals: bool,
    line: u32,
) -> Result<(), CloudError> {
    let [position, normal] = [&slots[..3], &slots[3..]].map(Vec3::from_row_slice);
    if !position.iter().all(|part| part.abs() <= FURTHEST) {
        return Err(CloudError::NotFinite(points.positions.len() + 1));
    }
    points.positions.push(position);
    points.normals.extend(has_normals.then(|| crate::cloud::unit_or_none(normal)));
    points.lines.push(line);
    Ok(())
}

/// The step between the values that a binary type can hold, at the points' largest coordinate.
pub(super) fn binary_step(scalar: Scalar, points: &Points) -> f64 {
    let largest = points.positions.iter().map(Vec3::amax).fold(0.0, f64::max) as f32;
    match scalar {
        Scalar::F32 => f64::from(largest.next_up() - largest),
        Scalar { kind: b'F', .. } => 0.0,
        _ => 1.0,
    }
}
