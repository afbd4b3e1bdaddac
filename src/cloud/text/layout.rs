//! Works out a text cloud's layout from its first lines.

use std::collections::BTreeMap;

use super::Line;
use super::columns::{Role, Sample};
use super::dialect::{Cell, Dialect};
use super::margins::{holds_coordinates, stated_unit};
use crate::cloud::digits::Digits;
use crate::cloud::{CloudError, Hints, Place};
use crate::units::Unit;

/// How many lines the layout is judged by.
const SAMPLE: usize = 500;

pub(super) struct Layout {
    pub dialect: Dialect,
    pub cells: Vec<Cell>,
    pub roles: Vec<Role>,
    pub unit: Option<Unit>,
    /// The byte and the line at which the points start.
    pub start: (usize, usize),

    /// The number of points, where the file announces it.
    pub count: Option<(usize, Place)>,
    /// The digits after the decimal sign in the last column, where every row has as many.
    pub last_decimals: Option<usize>,
    pub step: f64,
}

impl Layout {
    pub fn detect(text: &str, hints: &Hints) -> Result<Self, CloudError> {
        let lines: Vec<Line> =
            Line::all(text).skip(hints.skip).filter(|line| !line.is_blank()).take(SAMPLE).collect();
        lines.iter().try_for_each(Line::check_length)?;
        let (dialect, cells) = commonest_shape(&lines, hints).ok_or(CloudError::NoRows)?;
        let fields_of = |line: &Line<'_>| {
            fields(dialect, line.text)
                .iter()
                .map(|field| dialect.cell(field))
                .collect::<Vec<Cell>>()
        };
        let is_row = |line: &&Line| line.comment().is_none() && fields_of(line) == cells;

        // A damaged or differently labelled first row is a row all the same, not a title.
        let numbers = cells.iter().filter(|cell| **cell != Cell::Text).count();
        let is_data = |line: &Line| {
            let own = fields_of(line);
            let numeric = own.iter().filter(|cell| **cell != Cell::Text).count();
            let starts_alike = own.len() < cells.len()
                && own.iter().zip(&cells).all(|(a, b)| a == b)
                && line.text.contains('.');
            line.comment().is_none()
                && numeric > 0
                && (starts_alike
                    || (numeric >= numbers && holds_coordinates(line.text))
                    || (numeric + 1 >= numbers && own.len() - numeric <= cells.len() - numbers + 1))
        };
        let count_of =
            |line: &Line| line.text.trim_matches([' ', '\t', ',', ';']).parse::<usize>().ok();
        let above = lines
            .iter()
            .position(|line| count_of(line).is_none() && is_data(line))
            .ok_or(CloudError::NoRows)?;
        let first = lines[above];
        let count = lines[..above]
            .iter()
            .rev()
            .take(2)
            .find_map(|line| Some((count_of(line)?, line.place(line.text))));

        let rows = lines.iter().filter(is_row).map(|line| fields(dialect, line.text)).collect();
        let sample = Sample { dialect, cells: &cells, first, rows };
        let header = lines[..above].iter().enumerate().rev().take(8).find_map(|(index, line)| {
            Some((index, sample.by_header(line.comment().unwrap_or(line.text)).transpose()?))
        });
        // Between a header and the rows, a line with figures in it is a row that is broken.
        let below_header = header
            .as_ref()
            .filter(|header| lines[header.0].comment().is_none())
            .map_or(&[][..], |header| &lines[header.0 + 1..above]);
        if let Some(line) = below_header.iter().find(|line| {
            line.comment().is_none()
                && count_of(line).is_none()
                && line.text.contains(|letter: char| letter.is_ascii_digit())
        }) {
            return Err(line.broken("it stands under the header, and is not like the other rows"));
        }
        let (roles, mut unit) = match (&hints.columns, header.map(|header| header.1)) {
            (Some(roles), _) if roles.len() != cells.len() => {
                return Err(CloudError::ColumnCount {
                    named: roles.len(),
                    found: cells.len(),
                    place: first.place(first.text),
                });
            }
            (Some(roles), header) => {
                (roles.clone(), header.and_then(Result::ok).and_then(|header| header.1))
            }
            (None, Some(header)) => header?,
            (None, None) => {
                let roles = sample.by_content()?;
                lines[..above]
                    .iter()
                    .rev()
                    .take(2)
                    .try_for_each(|line| sample.agree_with(line.text, &roles))?;
                (roles, None)
            }
        };
        if hints.columns.is_none() {
            sample.check_text(&roles)?;
        }
        for stated in lines[..above].iter().map(stated_unit).chain([Ok(sample.unit_column())]) {
            unit = match (unit, stated?) {
                (Some(one), Some(other)) if one.size != other.size => {
                    return Err(CloudError::HeaderUnit(other.name.to_owned()));
                }
                (one, other) => one.or(other),
            };
        }
        let last = |row: &Vec<&str>| row.last().and_then(|field| decimals(field));
        let last_decimals = last(&sample.rows[0]).filter(|&digits| {
            sample.rows.len() > 3
                && sample.rows[..sample.rows.len() - 1].iter().all(|row| last(row) == Some(digits))
        });
        let mut digits = Digits::default();
        let coordinates = sample
            .rows
            .iter()
            .flat_map(|row| row.iter().zip(&roles))
            .filter(|field| matches!(field.1, Role::Position(_)));
        coordinates.for_each(|field| digits.see(field.0));
        let start = (first.text.as_ptr().addr() - text.as_ptr().addr(), first.number);
        Ok(Self { step: digits.step(), dialect, roles, unit, start, count, last_decimals, cells })
    }

    pub fn describe(&self) -> String {
        let columns: Vec<&str> = self.roles.iter().map(|role| role.word()).collect();
        format!("text: {}, {}", columns.join(" "), self.dialect.describe())
    }
}

/// The number of digits after a field's decimal sign.
pub(super) fn decimals(field: &str) -> Option<usize> {
    field.rsplit_once(['.', ',']).map(|(_, digits)| digits.len())
}

fn fields(dialect: Dialect, line: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    dialect.split(line, &mut fields);
    fields
}

/// The dialect that makes rows of numbers out of the lines, and the cells of those rows.
/// A wrong separator leaves pieces of numbers joined up as text, which counts against it.
fn commonest_shape(lines: &[Line], hints: &Hints) -> Option<(Dialect, Vec<Cell>)> {
    let judge = |dialect: Dialect| {
        let mut shapes: BTreeMap<Vec<Cell>, (usize, usize)> = BTreeMap::new();
        for line in lines.iter().filter(|line| line.comment().is_none()) {
            let fields = fields(dialect, line.text);
            let cells: Vec<Cell> = fields.iter().map(|field| dialect.cell(field)).collect();
            let numbers = cells.iter().filter(|cell| **cell != Cell::Text).count();
            let is_debris = |(field, cell): (&&str, &Cell)| {
                *cell == Cell::Text
                    && (field.contains([' ', '\t', ';', ',', '|', '('])
                        || field.ends_with('-') && field.len() > 1)
                    && !field.contains(char::is_alphabetic)
            };
            if numbers >= 2 && !fields.iter().zip(&cells).any(is_debris) {
                let tally = shapes.entry(cells).or_default();
                *tally = (tally.0 + 1, tally.1 + numbers);
            }
        }
        let (cells, (_, numbers)) = shapes.into_iter().max_by_key(|shape| shape.1)?;
        Some((numbers, dialect, cells))
    };
    // With no comma in any number, that dialect could win only by taking labels such as 1.1 for text.
    let is_seen = |dialect: &Dialect| {
        let has_comma = |field: &&str| field.contains(',') && dialect.number(field).is_some();
        let (separator, decimal) = dialect.signs();
        (dialect.is_by_spaces()
            || lines.iter().any(|line| line.text.as_bytes().contains(&separator)))
            && (decimal == b'.'
                || hints.decimal.is_some()
                || lines.iter().any(|line| fields(*dialect, line.text).iter().any(has_comma)))
    };
    let judged = Dialect::all(hints.separator, hints.decimal).filter(is_seen).filter_map(judge);
    judged
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, dialect, cells)| (dialect, cells))
}
