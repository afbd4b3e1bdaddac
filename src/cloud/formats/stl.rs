//! STL, as text or in binary. A facet's corners give its normal; the stored one is often wrong.

use std::collections::HashMap;

use super::values::{self, Scalar};
use crate::cloud::digits::Digits;
use crate::cloud::text::Line;
use crate::cloud::{CloudError, MOST_POINTS, RawCloud};

const HEADER: usize = 84;
const FACET: usize = 50;

fn announced(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?) as usize)
}

/// Its header may start with `solid`, as a text file's does, so its length decides.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let is_padding = |rest: &[u8]| {
        rest.is_empty() || (rest.len() < FACET && rest.iter().all(|byte| b"\0\r\n".contains(byte)))
    };
    announced(bytes).is_some_and(|count| {
        bytes.get(count.saturating_mul(FACET).saturating_add(HEADER)..).is_some_and(is_padding)
    })
}

/// The error for what seems to be the start of a binary file: its first normal is one.
pub(super) fn shortfall(bytes: &[u8]) -> Option<CloudError> {
    let (count, normal) = (announced(bytes)?, bytes.get(HEADER..HEADER + 12)?);
    let length: f64 = normal.chunks(4).map(|part| Scalar::F32.decode(part, false).powi(2)).sum();
    let is_short =
        (length == 0.0 || (length - 1.0).abs() < 0.01) && count > (bytes.len() - HEADER) / FACET;
    is_short.then(|| {
        CloudError::Truncated(format!(
            "before the {count} facets that it announces, if it is an STL file"
        ))
    })
}

pub(super) fn is_text(start: &str) -> bool {
    let word = |line: &str| line.split_ascii_whitespace().next().map(str::to_ascii_lowercase);
    let words: Vec<String> = start.lines().filter_map(word).take(2).collect();
    matches!(&words[..], [first, second] if first == "solid" && (second == "facet" || second == "endsolid"))
}

/// Facets repeat their corners; each is kept once.
#[derive(Default)]
struct Builder {
    cloud: RawCloud,
    known: HashMap<[u64; 3], u32>,
}

impl Builder {
    fn corner(&mut self, [x, y, z]: [f64; 3], line: u32) -> Result<u32, CloudError> {
        let next = self.known.len() as u32;
        let index = *self.known.entry([x, y, z].map(|part| (part + 0.0).to_bits())).or_insert(next);
        if index == next {
            values::push(&mut self.cloud.points, [x, y, z, 0.0, 0.0, 0.0], false, line)?;
        }
        if self.known.len() > MOST_POINTS { Err(CloudError::TooManyPoints) } else { Ok(index) }
    }
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<RawCloud, CloudError> {
    let mut builder = Builder::default();
    for (facet, number) in bytes[HEADER..].chunks_exact(FACET).zip(1..) {
        let mut corner = |at: usize| {
            builder.corner(
                [0, 4, 8].map(|part| Scalar::F32.decode(&facet[at + part..][..4], false)),
                number,
            )
        };
        let corners = [corner(12)?, corner(24)?, corner(36)?];
        builder.cloud.faces.push(corners);
    }
    Ok(RawCloud {
        step: values::binary_step(Scalar::F32, &builder.cloud.points),
        layout: "STL, binary".into(),
        ..builder.cloud
    })
}

pub(super) fn read_text(text: &str) -> Result<RawCloud, CloudError> {
    let (mut builder, mut corners, mut digits, mut is_closed) =
        (Builder::default(), Vec::new(), Digits::default(), false);
    let ends_well = text
        .trim_ascii_end()
        .lines()
        .next_back()
        .is_some_and(|last| last.trim_ascii_start().to_ascii_lowercase().starts_with("end"));
    for line in Line::all(text).filter(|_| ends_well) {
        line.check_length()?;
        let words: Vec<&str> = line.text.split_ascii_whitespace().collect();
        let Some(keyword) = words.first().map(|word| word.to_ascii_lowercase()) else { continue };
        match (keyword.as_str(), &words[1..], corners.len()) {
            ("vertex", [x, y, z], _) => corners.push(
                builder.corner(line.coordinates([x, y, z], &mut digits)?, line.number as u32)?,
            ),
            ("endloop", _, 3..) => builder.cloud.faces.push(corners.drain(..)),
            ("solid" | "endsolid" | "facet" | "endfacet" | "outer", _, 0) => {}
            _ => return Err(line.broken("it has no place in an STL facet")),
        }
        is_closed = keyword == "endsolid";
    }
    if !is_closed {
        return Err(CloudError::Truncated("before `endsolid`".into()));
    }
    Ok(RawCloud { step: digits.step(), layout: "STL, text".into(), ..builder.cloud })
}
