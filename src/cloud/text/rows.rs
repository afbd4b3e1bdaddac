//! Reads the rows of a text cloud whose layout is known, in parallel.

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::Line;
use super::columns::Role;
use super::dialect::Cell;
use super::layout::{Layout, decimals};
use crate::cloud::{CloudError, RawCloud, Tip, unit_or_none};
use crate::geometry::Vec3;

const CHUNK_BYTES: usize = 1 << 20;

pub(super) fn read(text: &str, layout: &Layout) -> Result<RawCloud, CloudError> {
    let (mut rest, mut number) = (&text[layout.start.0..], layout.start.1);
    let mut chunks = Vec::new();
    while !rest.is_empty() {
        let line_end =
            rest.as_bytes().get(CHUNK_BYTES..).and_then(|tail| memchr::memchr(b'\n', tail));
        let chunk;
        (chunk, rest) = rest.split_at(line_end.map_or(rest.len(), |end| CHUNK_BYTES + end + 1));
        chunks.push((chunk, number));
        number += memchr::memchr_iter(b'\n', chunk.as_bytes()).count();
    }
    if !text.ends_with('\n') {
        check_last_row(Line { number, text: text.rsplit('\n').next().unwrap_or(text) }, layout)?;
    }
    let parts: Vec<Result<RawCloud, CloudError>> =
        chunks.into_par_iter().map(|(chunk, number)| read_chunk(chunk, number, layout)).collect();
    let mut cloud = RawCloud::default();
    cloud
        .points
        .positions
        .reserve_exact(parts.iter().flatten().map(|part| part.points.positions.len()).sum());
    for part in parts {
        let part = part?;
        cloud.points.append(&part.points);
        cloud.skipped.extend(part.skipped);
        cloud.doubtful = cloud.doubtful.or(part.doubtful);
        cloud.labels.append(&part.labels);
        cloud.skipped_lines += part.skipped_lines;
    }
    Ok(cloud)
}

/// A last row with no line end may have lost fields, or only some digits.
fn check_last_row(line: Line, layout: &Layout) -> Result<(), CloudError> {
    let mut fields = Vec::new();
    layout.dialect.split(line.text, &mut fields);
    let is_row = !line.is_blank()
        && line.comment().is_none()
        && fields.iter().any(|field| layout.dialect.cell(field) != Cell::Text);
    let digits = fields.last().and_then(|field| decimals(field));
    let lost_digits = layout.cells.last() != Some(&Cell::Text) && digits < layout.last_decimals;
    if is_row && (fields.len() < layout.roles.len() || lost_digits) {
        Err(CloudError::CutOff { place: line.place(line.text) })
    } else {
        Ok(())
    }
}

fn read_chunk(chunk: &str, first_number: usize, layout: &Layout) -> Result<RawCloud, CloudError> {
    let mut cloud = RawCloud::default();
    let has_normals = layout.roles.contains(&Role::Normal(0));
    let mut fields = Vec::new();
    for (text, number) in chunk.lines().zip(first_number..) {
        let line = Line { number, text };
        line.check_length()?;
        if line.is_blank() {
            continue;
        }
        layout.dialect.split(text, &mut fields);
        if line.comment().is_some() {
            line.skip(&mut cloud, true);
            continue;
        }
        // An empty field at the end was dropped with the trailing separators.
        while fields.len() < layout.roles.len()
            && layout.cells[fields.len()] == Cell::Text
            && layout.roles[fields.len()] == Role::Ignored
        {
            fields.push("");
        }
        if fields.len() != layout.roles.len() {
            return Err(CloudError::BrokenRow {
                found: fields.len(),
                expected: layout.roles.len(),
                place: line.place(text),
            });
        }
        let (mut position, mut normal) = (Vec3::zeros(), Vec3::zeros());
        for ((field, role), cell) in fields.iter().zip(&layout.roles).zip(&layout.cells) {
            let number = || {
                let parsed = if let Cell::Lettered(letter) = cell {
                    layout.dialect.lettered(field, *letter)
                } else {
                    layout.dialect.number(field)
                };
                parsed.ok_or_else(|| line.not_a_number(field))
            };
            match *role {
                Role::Position(axis) => position[axis] = number()?,
                Role::Normal(axis) => normal[axis] = number()?,
                Role::Radius => cloud
                    .points
                    .tips
                    .push(Tip::of_radius(number()?).ok_or_else(|| line.not_a_number(field))?),
                Role::Label => cloud.labels.push(field),
                Role::Ignored => {}
            }
        }
        cloud.points.positions.push(position);
        cloud.points.normals.extend(has_normals.then(|| unit_or_none(normal)));
        cloud.points.lines.push(number as u32);
    }
    Ok(cloud)
}
