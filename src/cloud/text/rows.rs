//! Reads the rows of a text cloud whose layout is known, in parallel.

use rayon::prelude::{IntoParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::Line;
use super::columns::Role;
use super::dialect::Cell;
use super::layout::{Layout, decimals};
use super::quick::{MOST_COLUMNS, Quick};
use crate::cloud::{CloudError, RawCloud, Tip, unit_or_none};
use crate::geometry::{Vec3, passes};

const CHUNK_BYTES: usize = 1 << 18;

/// One thread's share of the rows. Positions and lines go straight to their place in the cloud.
struct Chunk<'a> {
    text: &'a str,
    first_number: usize,
    positions: &'a mut [Vec3],
    lines: &'a mut [u32],
    found: usize,
    /// All else.
    rest: RawCloud,
}

pub(super) fn read(text: &str, layout: &Layout) -> Result<RawCloud, CloudError> {
    let (mut rest, mut pieces) = (&text[layout.start.0..], Vec::new());
    while !rest.is_empty() {
        let line_end =
            rest.as_bytes().get(CHUNK_BYTES..).and_then(|tail| memchr::memchr(b'\n', tail));
        let piece;
        (piece, rest) = rest.split_at(line_end.map_or(rest.len(), |end| CHUNK_BYTES + end + 1));
        pieces.push(piece);
    }
    let counts: Vec<usize> = pieces
        .par_iter()
        .map(|piece| {
            memchr::memchr_iter(b'\n', piece.as_bytes()).count()
                + usize::from(!piece.ends_with('\n'))
        })
        .collect();
    let all: usize = counts.iter().sum();
    if !text.ends_with('\n') {
        check_last_row(
            Line {
                number: layout.start.1 + all.saturating_sub(1),
                text: text.rsplit('\n').next().unwrap_or(text),
            },
            layout,
        )?;
    }
    // A row has at least three characters and its line end, so blank lines cannot claim the memory.
    let rooms: Vec<usize> = counts
        .iter()
        .zip(&pieces)
        .map(|(count, piece)| (*count).min(piece.len() / 4 + 1))
        .collect();
    let (mut positions, mut lines) =
        (passes::map(rooms.iter().sum(), |_| Vec3::zeros()), vec![0; rooms.iter().sum()]);
    let (mut free, mut first_number, mut chunks) =
        ((&mut positions[..], &mut lines[..]), layout.start.1, Vec::new());
    for ((text, count), &room) in pieces.into_iter().zip(counts).zip(&rooms) {
        let ((positions, more_positions), (lines, more_lines)) =
            (free.0.split_at_mut(room), free.1.split_at_mut(room));
        chunks.push(Chunk {
            text,
            first_number,
            positions,
            lines,
            found: 0,
            rest: RawCloud::default(),
        });
        (free, first_number) = ((more_positions, more_lines), first_number + count);
    }
    let parts: Vec<Result<(usize, RawCloud), CloudError>> =
        chunks.into_par_iter().map(|chunk| chunk.read(layout)).collect();

    let (mut cloud, mut from, mut kept) = (RawCloud::default(), 0, 0);
    for (part, room) in parts.into_iter().zip(rooms) {
        let (found, part) = part?;
        if from != kept {
            positions.copy_within(from..from + found, kept);
            lines.copy_within(from..from + found, kept);
        }
        (from, kept) = (from + room, kept + found);
        cloud.points.normals.extend(part.points.normals);
        cloud.points.tips.extend(part.points.tips);
        cloud.skipped.extend(part.skipped);
        cloud.doubtful = cloud.doubtful.or(part.doubtful);
        cloud.labels.append(&part.labels);
        cloud.skipped_lines += part.skipped_lines;
    }
    positions.truncate(kept);
    lines.truncate(kept);
    (cloud.points.positions, cloud.points.lines) = (positions, lines);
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

impl<'a> Chunk<'a> {
    fn read(mut self, layout: &Layout) -> Result<(usize, RawCloud), CloudError> {
        // A role that no column has reads the last number, which stays zero.
        let column = |role: Role| {
            layout
                .roles
                .iter()
                .position(|known| *known == role)
                .unwrap_or(MOST_COLUMNS)
                .min(MOST_COLUMNS - 1)
        };
        let [position, normal] =
            [Role::Position, Role::Normal].map(|role| [0, 1, 2].map(|axis| column(role(axis))));
        let (quick, has_normals) = (Quick::of(layout), layout.roles.contains(&Role::Normal(0)));
        let (mut at, mut number, mut numbers, mut fields) =
            (0, self.first_number, [0.0; MOST_COLUMNS], Vec::new());
        while at < self.text.len() {
            if let Some((label, next)) =
                quick.as_ref().and_then(|quick| quick.row(self.text, at, &mut numbers))
            {
                let vector = |[x, y, z]: [usize; 3]| Vec3::new(numbers[x], numbers[y], numbers[z]);
                label.into_iter().for_each(|label| self.rest.labels.push(label));
                self.push(vector(position), has_normals.then(|| vector(normal)), number);
                at = next;
            } else {
                let rest = &self.text[at..];
                let length =
                    memchr::memchr(b'\n', rest.as_bytes()).map_or(rest.len(), |end| end + 1);
                self.any_row(
                    Line { number, text: rest[..length].lines().next().unwrap_or_default() },
                    layout,
                    &mut fields,
                )?;
                at += length;
            }
            number += 1;
        }
        Ok((self.found, self.rest))
    }

    #[inline(always)]
    fn push(&mut self, position: Vec3, normal: Option<Vec3>, line: usize) {
        (self.positions[self.found], self.lines[self.found]) = (position, line as u32);
        self.found += 1;
        if let Some(normal) = normal {
            self.rest.points.normals.push(unit_or_none(normal));
        }
    }

    fn any_row(
        &mut self,
        line: Line<'a>,
        layout: &Layout,
        fields: &mut Vec<&'a str>,
    ) -> Result<(), CloudError> {
        let (text, cloud) = (line.text, &mut self.rest);
        line.check_length()?;
        if line.is_blank() {
            return Ok(());
        }
        layout.dialect.split(text, fields);
        if line.comment().is_some() {
            line.skip(cloud, true);
            return Ok(());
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
        self.push(position, layout.roles.contains(&Role::Normal(0)).then_some(normal), line.number);
        Ok(())
    }
}
