//! What each column of a text cloud means: from the plan, from a header, or from its values.

use super::Line;
use super::dialect::{Cell, Dialect};
use crate::cloud::CloudError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Position(usize),
    Normal(usize),
    /// Of the tip whose centre the point is.
    Radius,
    Label,
    Ignored,
}

const AXES: [&str; 3] = ["x", "y", "z"];
const NORMALS: [&str; 3] = ["nx", "ny", "nz"];

impl Role {
    pub fn word(self) -> &'static str {
        match self {
            Self::Position(axis) => AXES[axis],
            Self::Normal(axis) => NORMALS[axis],
            Self::Radius => "radius",
            Self::Label => "label",
            Self::Ignored => "_",
        }
    }

    /// The role that a header's name, in small letters and without punctuation, stands for.
    pub(super) fn named(name: &str) -> Self {
        let per_axis = |axis: usize| {
            let rest = name.strip_prefix(AXES[axis]).or_else(|| name.strip_suffix(AXES[axis]));
            match rest {
                Some(
                    "" | "pos" | "position" | "coord" | "coordinate" | "point" | "points" | "p",
                ) => Some(Self::Position(axis)),
                Some("n" | "normal" | "normals" | "norm") => Some(Self::Normal(axis)),
                _ => (name == ["i", "j", "k"][axis]).then_some(Self::Normal(axis)),
            }
        };
        if matches!(name.strip_suffix("radius"), Some("" | "tip" | "probe" | "ball" | "stylus")) {
            return Self::Radius;
        }
        let is_label =
            ["label", "feature", "featurename", "featureid", "element", "set", "group", "surface"]
                .contains(&name);
        (0..3).find_map(per_axis).unwrap_or(if is_label { Self::Label } else { Self::Ignored })
    }
}

/// Reads a plan's `columns`, such as "label x y z _". `None` unless x and y stand once each.
pub(crate) fn parse_columns(text: &str) -> Option<Vec<Role>> {
    let role = |word: &str| {
        Some(Role::named(&word.to_lowercase())).filter(|role| *role != Role::Ignored || word == "_")
    };
    let roles: Vec<Role> =
        text.split([' ', ',']).filter(|word| !word.is_empty()).map(role).collect::<Option<_>>()?;
    (is_complete(&roles) && [0, 3].contains(&count_normals(&roles))).then_some(roles)
}

pub(super) fn is_complete(roles: &[Role]) -> bool {
    let once = |role: &Role| {
        *role == Role::Ignored || roles.iter().filter(|other| *other == role).count() == 1
    };
    roles.contains(&Role::Position(0))
        && roles.contains(&Role::Position(1))
        && roles.iter().all(once)
}

pub(super) fn count_normals(roles: &[Role]) -> usize {
    roles.iter().filter(|role| matches!(role, Role::Normal(_))).count()
}

/// Rows from the top of a file that all have the same cells.
pub(super) struct Sample<'a> {
    pub dialect: Dialect,
    pub cells: &'a [Cell],
    pub first: Line<'a>,
    pub rows: Vec<Vec<&'a str>>,
}

impl Sample<'_> {
    /// The roles that the values allow.
    pub fn by_content(&self) -> Result<Vec<Role>, CloudError> {
        let letter_before = |column: usize| {
            let word =
                self.rows[0][column.checked_sub(1)?].trim_end_matches([':', '=']).to_lowercase();
            self.rows
                .iter()
                .all(|row| row[column - 1] == self.rows[0][column - 1])
                .then(|| Role::named(&word))
        };
        let lettered = |column: usize| match self.cells[column] {
            Cell::Lettered(letter) => Role::named(&char::from(letter).to_string()),
            Cell::Number => {
                letter_before(column).filter(|role| *role != Role::Label).unwrap_or(Role::Ignored)
            }
            Cell::Text => Role::Ignored,
        };
        let mut roles: Vec<Role> = (0..self.cells.len()).map(lettered).collect();
        if is_complete(&roles) && [0, 3].contains(&count_normals(&roles)) {
            return Ok(roles);
        }
        roles.fill(Role::Ignored);

        let numbers: Vec<usize> =
            (0..self.cells.len()).filter(|&column| self.cells[column] == Cell::Number).collect();
        let (&first, after_first) = numbers.split_first().ok_or(CloudError::NoRows)?;
        let counts = self.counts_rows(first);
        let numbered = counts && numbers.len() > 3;
        let (coordinates, extra) =
            if numbered { after_first.split_at(3) } else { numbers.split_at(numbers.len().min(3)) };
        coordinates
            .iter()
            .enumerate()
            .for_each(|(axis, &column)| roles[column] = Role::Position(axis));
        let normals =
            extra.windows(3).find(|columns| self.are_directions(columns)).unwrap_or_default();
        normals.iter().enumerate().for_each(|(axis, &column)| roles[column] = Role::Normal(axis));
        let roles = self.with_label(roles);

        let unexplained: Vec<usize> =
            extra.iter().copied().filter(|column| !normals.contains(column)).collect();
        // Colours run from 0 to 1, or are whole numbers however they are written.
        let measured = |column: &&usize| {
            self.values(**column).any(|value| value.fract() != 0.0)
                && self.values(**column).any(|value| !(0.0..=1.0).contains(&value))
        };
        if coordinates.len() < 2 {
            Err(CloudError::NoRows)
        } else if counts
            && numbers.len() == 3
            && after_first.iter().any(|&column| self.has_fractions(column))
        {
            Err(self.ambiguous("x, y and z, or a point's number with x and y", &roles))
        } else if numbered && self.has_fractions(first) {
            Err(self.ambiguous(
                "a point's number with x, y and z, or x, y and z with more after them",
                &roles,
            ))
        } else if !numbered && !unexplained.is_empty() && !self.has_fractions(first) {
            Err(self.ambiguous(
                "x, y and z with more after them, or a number or label before x, y and z",
                &roles,
            ))
        } else if unexplained.iter().filter(measured).count() > 1 {
            Err(self.ambiguous("x, y and z in the first three columns, or in later ones", &roles))
        } else {
            Ok(roles)
        }
    }

    /// Where no column is named as the labels, a lone column of text holds them.
    pub(super) fn with_label(&self, mut roles: Vec<Role>) -> Vec<Role> {
        let is_text = |column: &usize| {
            self.cells[*column] != Cell::Number
                && roles[*column] == Role::Ignored
                && self.rows.iter().any(|row| !row[*column].is_empty())
        };
        if let (false, &[column]) = (
            roles.contains(&Role::Label),
            &(0..roles.len()).filter(is_text).collect::<Vec<usize>>()[..],
        ) {
            roles[column] = Role::Label;
        }
        roles
    }

    pub(super) fn ambiguous(&self, readings: &str, roles: &[Role]) -> CloudError {
        let example = roles.iter().map(|role| role.word()).collect::<Vec<&str>>().join(" ");
        CloudError::Ambiguous {
            readings: readings.to_owned(),
            example,
            place: self.first.place(self.first.text),
        }
    }

    fn values(&self, column: usize) -> impl Iterator<Item = f64> {
        self.rows.iter().filter_map(move |row| self.dialect.number(row[column]))
    }

    pub(super) fn has_fractions(&self, column: usize) -> bool {
        self.cells[column] == Cell::Number
            && self.rows.iter().any(|row| row[column].contains(['.', ',', 'e', 'E']))
    }

    /// Whether a column goes up by one from row to row, perhaps starting again for each feature.
    pub(super) fn counts_rows(&self, column: usize) -> bool {
        let values: Vec<f64> = self.values(column).collect();
        let rises = values.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
        let restarts =
            values.windows(2).filter(|pair| pair[1] == values[0] && pair[0] > values[0]).count();
        values.iter().all(|value| value.fract() == 0.0)
            && (!self.has_fractions(column) || self.cells.len() > 3)
            && rises >= 3
            && rises + restarts + 1 == values.len()
    }

    fn are_directions(&self, columns: &[usize]) -> bool {
        let squares = |row: &Vec<&str>| {
            columns
                .iter()
                .filter_map(|&column| self.dialect.number(row[column]))
                .map(|part| part * part)
                .sum::<f64>()
        };
        self.rows.iter().map(squares).all(|length| (length - 1.0).abs() < 0.03)
    }
}
