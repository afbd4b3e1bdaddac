//! What a text cloud's header says of its columns.

use super::columns::{Role, Sample, count_normals, is_complete};
use super::dialect::Cell;
use super::margins::words;
use crate::cloud::CloudError;
use crate::units::{Dimension, Unit};

/// Words that mark a column or a row as measured, and as not measured.
const MEASURED: [&str; 5] = ["actual", "act", "measured", "meas", "ist"];
const NOMINAL: [&str; 5] = ["nominal", "nom", "target", "theo", "soll"];

/// What a header says: each column's role, and the coordinates' unit.
type Header = (Vec<Role>, Option<Unit>);

impl Sample<'_> {
    /// The roles that a header gives, and its unit. `None` where it does not name x and y.
    pub fn by_header(&self, header: &str) -> Result<Option<Header>, CloudError> {
        let mut fields = Vec::new();
        self.dialect.split(header, &mut fields);
        let mut names: Vec<(String, Option<String>)> = Vec::new();
        for field in fields {
            let (name, unit) = name_and_unit(field);
            match names.last_mut() {
                // Spaces have cut "X [mm]" in two.
                Some(last) if name.is_empty() && unit.is_some() => last.1 = unit,
                _ => names.push((name, unit)),
            }
        }
        let mut roles: Vec<Role> =
            names.iter().map(|name| measured(&name.0).unwrap_or(Role::named(&name.0))).collect();
        let marked: Vec<Role> = names
            .iter()
            .take(self.cells.len())
            .map(|name| measured(&name.0).unwrap_or(Role::Ignored))
            .collect();
        if is_complete(&marked) && !is_complete(&roles) && marked.len() == self.cells.len() {
            return Err(self.ambiguous(
                "read by the names that say measured, or by the plain ones",
                &self.with_label(marked),
            ));
        }
        if let Some(name) = names.iter().position(|name| name.0 == "name").filter(|&name| {
            self.cells.get(name) == Some(&Cell::Text) && !roles.contains(&Role::Label)
        }) {
            roles[name] = Role::Label;
        }
        let is_z_empty = roles.get(self.cells.len()) == Some(&Role::Position(2));
        if is_z_empty
            && is_complete(&roles)
            && roles
                .iter()
                .zip(self.cells)
                .all(|(role, cell)| !matches!(role, Role::Position(_)) || *cell != Cell::Text)
            && !self.dialect.is_by_spaces()
        {
            return Err(self.first.broken("the header names z, and the rows have none"));
        }
        if count_normals(&roles) < 3 {
            roles
                .iter_mut()
                .filter(|role| matches!(role, Role::Normal(_)))
                .for_each(|role| *role = Role::Ignored);
        }
        if roles.len() < self.cells.len()
            || roles[self.cells.len()..].iter().any(|role| *role != Role::Ignored)
            || !is_complete(&roles)
        {
            return Ok(None);
        }
        roles.truncate(self.cells.len());
        // With no z named, a third coordinate under a name not known here must not be dropped.
        let unnamed = |column: usize| {
            roles[column] == Role::Ignored
                && self.cells[column] == Cell::Number
                && (self.has_fractions(column) || roles[..column].contains(&Role::Position(1)))
        };
        if !roles.contains(&Role::Position(2)) && (0..roles.len()).any(unnamed) {
            return Err(self.ambiguous("x and y alone, or x, y and a z under another name", &roles));
        }
        let is_named = |name: &str| names.iter().position(|found| found.0 == name);
        if let Some(column) = is_named("r").filter(|&column| {
            column < roles.len() && is_named("g").is_none() && !roles.contains(&Role::Radius)
        }) {
            roles[column] = Role::Radius;
            return Err(self.ambiguous(
                "read with \"r\" as the radius of the probe's tip, or as something else",
                &self.with_label(roles),
            ));
        }
        let stated = names
            .iter()
            .zip(&roles)
            .filter(|(_, role)| matches!(role, Role::Position(_) | Role::Radius))
            .filter_map(|(name, _)| name.1.as_deref());
        let mut unit: Option<Unit> = None;
        for name in stated {
            let found =
                length_unit(name).filter(|found| unit.is_none_or(|unit| unit.size == found.size));
            unit = Some(found.ok_or_else(|| CloudError::HeaderUnit(name.to_owned()))?);
        }
        Ok(Some((self.with_label(roles), unit)))
    }

    /// Holds a reading by content against a line that speaks of coordinates, but is no header that
    /// could be matched with the columns.
    pub fn agree_with(&self, line: &str, roles: &[Role]) -> Result<(), CloudError> {
        let words = words(line);
        let axes: String = words
            .iter()
            .map(String::as_str)
            .filter(|word| ["x", "y", "z"].contains(word))
            .collect();
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
        let numbers: Vec<usize> =
            (0..roles.len()).filter(|&column| self.cells[column] != Cell::Text).collect();
        let read: String = roles
            .iter()
            .filter(|role| matches!(role, Role::Position(_)))
            .map(|role| role.word())
            .collect();
        let starts_alike = numbers.len() == read.len()
            || self.counts_rows(numbers[0])
            || (words.first().is_some_and(|word| word == "x") && words.len() >= numbers.len());
        match axes.len() {
            _ if !has(&["x", "y"])
                && words.len() <= 2 * roles.len()
                && has(&["r", "radius", "rho"])
                && has(&["a", "angle", "theta", "phi", "winkel"]) =>
            {
                Err(self.ambiguous("polar coordinates, which are not read, or x and y", roles))
            }
            0 | 1 => Ok(()),
            _ if axes == read && starts_alike => Ok(()),
            _ => {
                Err(self
                    .ambiguous("in the order of the line above them, or in the usual order", roles))
            }
        }
    }

    /// Refuses what the columns of text show to be something other than a list of measured points.
    pub fn check_text(&self, roles: &[Role]) -> Result<(), CloudError> {
        for column in (0..roles.len()).filter(|&column| self.cells[column] == Cell::Text) {
            let texts: Vec<String> =
                self.rows.iter().map(|row| row[column].to_lowercase()).collect();
            let has = |wanted: &[&str]| texts.iter().any(|text| wanted.contains(&text.as_str()));
            if has(&NOMINAL) && has(&MEASURED) && roles[column] != Role::Label {
                let labelled = |(index, role): (usize, &Role)| {
                    if index == column {
                        Role::Label
                    } else if *role == Role::Label {
                        Role::Ignored
                    } else {
                        *role
                    }
                };
                return Err(self.ambiguous(
                    "read with nominal and measured rows together, or labelled by which they are",
                    &roles.iter().enumerate().map(labelled).collect::<Vec<Role>>(),
                ));
            }
            if texts == ["x", "y", "z"] || texts == ["x", "y"] {
                return Err(self.first.broken("each point must have a row, and not a column"));
            }
            let is_figure = |text: &String| {
                text.trim_start_matches(['-', '+']).split_once(['.', ',']).is_some_and(|parts| {
                    parts.0.parse::<u64>().is_ok()
                        && parts.1.starts_with(|digit: char| digit.is_ascii_digit())
                })
            };
            if !roles.contains(&Role::Position(2)) && texts.iter().all(is_figure) {
                return Err(self.first.not_a_number(self.rows[0][column]));
            }
        }
        Ok(())
    }

    /// The unit of a column that holds one and nothing else.
    pub fn unit_column(&self) -> Option<Unit> {
        let is_constant = |&column: &usize| {
            self.rows.len() > 1 && self.rows.iter().all(|row| row[column] == self.rows[0][column])
        };
        (1..self.cells.len()).filter(is_constant).find_map(|column| {
            length_unit(&self.rows[0][column].to_lowercase()).filter(|unit| unit.name != "m")
        })
    }
}

/// A name without the word that marks it as measured.
fn measured(name: &str) -> Option<Role> {
    let rest = MEASURED
        .iter()
        .find_map(|word| name.strip_prefix(word).or_else(|| name.strip_suffix(word)))?;
    Some(Role::named(rest)).filter(|role| matches!(role, Role::Position(_) | Role::Normal(_)))
}

/// Splits "X [mm]", "x(mm)", "X/mm" or "x_mm" into a bare name and a unit.
fn name_and_unit(field: &str) -> (String, Option<String>) {
    let field = field.to_lowercase();
    let bare = |name: &str| name.chars().filter(|c| c.is_alphanumeric()).collect::<String>();
    if let Some((name, unit)) = field.split_once(['[', '(']) {
        return (bare(name), Some(unit.trim_end_matches([']', ')']).trim().to_owned()));
    }
    match field.rsplit_once(['_', '/', ' ']) {
        Some((name, unit)) if length_unit(unit).is_some() || unit == "cm" => {
            (bare(name.trim_end_matches(" in")), Some(unit.to_owned()))
        }
        _ => (bare(&field), None),
    }
}

pub(super) fn length_unit(name: &str) -> Option<Unit> {
    let name = match name {
        "inch" | "inches" | "\"" => "in",
        "millimeter" | "millimeters" | "millimetre" | "millimetres" => "mm",
        "meter" | "meters" | "metre" | "metres" => "m",
        "micron" | "microns" => "um",
        other => other,
    };
    Unit::named(name).filter(|unit| unit.dimension == Dimension::LENGTH)
}
