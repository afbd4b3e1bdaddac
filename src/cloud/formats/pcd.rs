//! PCD, of the Point Cloud Library: as text, in binary, or compressed.

use super::values::{self, Body, Scalar};
use crate::cloud::{CloudError, RawCloud};

struct Field {
    slot: Option<usize>,
    scalar: Scalar,
    count: usize,
}

pub(super) fn is_pcd(bytes: &[u8]) -> bool {
    let lines = bytes[..bytes.len().min(4096)]
        .split(|byte| *byte == b'\n')
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    let starts: Vec<&[u8]> = lines.take(3).collect();
    let has = |word: &[u8]| starts.iter().any(|line| line.starts_with(word));
    has(b"FIELDS ") && (has(b"VERSION ") || has(b"SIZE "))
}

/// The fields, the number of points, and how they are stored.
fn declarations(lines: &[Vec<String>]) -> Option<(Vec<Field>, usize, &str)> {
    let entry = |key: &str| {
        Some(&lines.iter().find(|words| words.first().is_some_and(|word| word == key))?[1..])
    };
    let number = |key: &str, index: usize| entry(key)?.get(index)?.parse::<usize>().ok();
    let field = |(index, name): (usize, &String)| {
        let scalar = Scalar::new(
            entry("type")?.get(index)?.as_bytes()[0].to_ascii_uppercase(),
            number("size", index)?,
        )?;
        let count = entry("count")
            .map_or(Some(1), |_| number("count", index))
            .filter(|count| (1..1 << 20).contains(count))?;
        Some(Field { slot: values::slot(name).filter(|_| count == 1), scalar, count })
    };
    let points =
        number("points", 0).or_else(|| number("width", 0)?.checked_mul(number("height", 0)?))?;
    Some((
        entry("fields")?.iter().enumerate().map(field).collect::<Option<_>>()?,
        points,
        entry("data")?.first()?,
    ))
}

/// A compressed body holds all of one field, and then all of the next. This gives it point by point.
fn unpack(body: &[u8], fields: &[Field], points: usize) -> Result<Vec<u8>, CloudError> {
    let truncated = || CloudError::Truncated("in its compressed data".into());
    let damaged = || CloudError::Damaged("its compressed data do not match its header".into());
    let size = |at: usize| Some(u32::from_le_bytes(*body.get(at..)?.first_chunk()?) as usize);
    let (packed, whole) = size(0).zip(size(4)).ok_or_else(truncated)?;
    let packed = body[8..].get(..packed).ok_or_else(truncated)?;
    let each: usize = fields.iter().map(|field| field.scalar.size * field.count).sum();
    // Three bytes of LZF stand for 264 at most.
    if points.checked_mul(each) != Some(whole) || whole > 88 * packed.len() {
        return Err(damaged());
    }
    let columns = lzf::decompress(packed, whole)
        .ok()
        .filter(|columns| columns.len() == whole)
        .ok_or_else(damaged)?;
    let (mut rows, mut before) = (vec![0; whole], 0);
    for size in fields.iter().map(|field| field.scalar.size * field.count) {
        rows.chunks_mut(each)
            .zip(columns[before * points..].chunks(size))
            .for_each(|(row, value)| row[before..before + size].copy_from_slice(value));
        before += size;
    }
    Ok(rows)
}

pub(super) fn read(bytes: &[u8]) -> Result<RawCloud, CloudError> {
    let not_understood = || CloudError::Damaged("its PCD header is not understood".into());
    let (lines, body) = values::header(bytes, "data")?;
    let (fields, count, storage) = declarations(&lines).ok_or_else(not_understood)?;
    let has_normals = values::has_normals(fields.iter().map(|field| field.slot))?;
    let unpacked;
    let (mut body, layout) = match storage {
        _ if count == 0 => return Err(CloudError::NoPoints),
        "ascii" => (Body::new(body, None, lines.len()), "PCD, text"),
        "binary" => (Body::new(body, Some(false), 0), "PCD, binary"),
        "binary_compressed" => {
            unpacked = unpack(body, &fields, count)?;
            (Body::new(&unpacked, Some(false), 0), "PCD, compressed")
        }
        _ => return Err(not_understood()),
    };
    body.expect(count, "points", fields.iter().map(|field| field.scalar.size * field.count))?;
    let mut cloud = RawCloud { layout: layout.into(), ..RawCloud::default() };
    for number in 1..=count {
        let (line, mut point) = (body.start(number)?, [0.0; 6]);
        for field in fields.iter().flat_map(|field| std::iter::repeat_n(field, field.count)) {
            let value = body.next(field.scalar, field.slot.is_some_and(|slot| slot < 3))?;
            field.slot.iter().for_each(|&slot| point[slot] = value);
        }
        body.finish_record()?;
        // The format's own mark for a place where the sensor saw nothing.
        if point[..3].iter().any(|part| part.is_nan()) {
            cloud.unseen += 1;
        } else {
            values::push(&mut cloud.points, point, has_normals, line)?;
        }
    }
    body.finish()?;
    cloud.step = fields
        .iter()
        .filter(|field| field.slot == Some(0))
        .map(|field| values::binary_step(field.scalar, &cloud.points))
        .fold(body.digits.step(), f64::max);
    Ok(cloud)
}
