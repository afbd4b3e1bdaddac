//! ISO 286 tolerance classes and ISO 2768-1 general tolerances.

use miette::Diagnostic;
use thiserror::Error;

use super::table::{Row, Table};
use crate::units::Limits;

const GRADES: Table = Table(include_str!("tables/iso286_grades.csv"));
const DEVIATIONS: Table = Table(include_str!("tables/iso286_deviations.csv"));
const GENERAL: Table = Table(include_str!("tables/iso2768.csv"));

pub(crate) const GENERAL_CLASSES: &[&str] = &["f", "m", "c", "v"];

#[derive(Debug, PartialEq, Error, Diagnostic)]
pub(crate) enum FitsError {
    #[error("the ISO 286 tables here have no class {class} at {size} mm")]
    #[diagnostic(help(
        "they hold c to u and C to U, grades 1 to 16, up to 500 mm; otherwise state the deviations, as in `within 40 mm (+0.025, -0) mm`"
    ))]
    NoClass { class: String, size: f64 },

    #[error("ISO 2768-1 gives no tolerance of class {class} for a length of {size} mm")]
    #[diagnostic(help("state the tolerance, as in `within 0.3 mm ± 0.05 mm`"))]
    NoGeneral { class: &'static str, size: f64 },
}

/// Over one size, up to and including another.
fn covers(row: Row, size: f64) -> bool {
    row.number("over_mm") < Some(size) && row.number("upto_mm").is_none_or(|upto| size <= upto)
}

/// The limits of a size in a class such as H7 or g6.
pub(crate) fn fit_limits(size: f64, class: &str) -> Result<Limits, FitsError> {
    let (lower, upper) = deviations(size, class)
        .ok_or_else(|| FitsError::NoClass { class: class.to_owned(), size })?;
    Ok(Limits::between(size + lower / 1000.0, size + upper / 1000.0))
}

/// The lower and the upper deviation, in micrometres.
fn deviations(size: f64, class: &str) -> Option<(f64, f64)> {
    let (letters, grade) = class.split_at(class.find(|digit: char| digit.is_ascii_digit())?);
    let [grades, row] =
        [GRADES, DEVIATIONS].map(|table| table.rows().find(|row| covers(*row, size)));
    let (grade, grades, row): (u32, Row, Row) = (grade.parse().ok()?, grades?, row?);
    let tolerance_of = |grade: u32| grades.number(&format!("IT{grade}_um"));
    // The coarsest grades are not used up to 1 mm.
    let tolerance = tolerance_of(grade).filter(|_| grade < 14 || size > 1.0)?;
    let cell = |name: &str| row.number(&format!("{name}_um"));
    let (from_lower, from_upper) =
        (|lower: f64| (lower, lower + tolerance), |upper: f64| (upper - tolerance, upper));
    let delta = || {
        Some(if size <= 3.0 {
            0.0
        } else {
            tolerance - tolerance_of(grade.checked_sub(1).filter(|_| grade >= 3)?)?
        })
    };
    let shaft = letters.to_ascii_lowercase();
    Some(match (letters, grade) {
        ("js" | "JS", _) => (-tolerance / 2.0, tolerance / 2.0),
        ("c" | "d" | "e" | "f" | "g" | "h", _) => from_upper(cell(&format!("es_{shaft}"))?),
        ("C" | "D" | "E" | "F" | "G" | "H", _) => from_lower(-cell(&format!("es_{shaft}"))?),
        ("j", 5 | 6) => from_lower(cell("ei_j5j6")?),
        ("j", 7) => from_lower(cell("ei_j7")?),
        ("k", 4..=7) => from_lower(cell("ei_k4to7")?),
        ("k", _) => from_lower(0.0),
        ("m" | "n" | "p" | "r" | "s" | "t" | "u", _) => from_lower(cell(&format!("ei_{shaft}"))?),
        ("J", _) => from_upper(cell(&format!("ES_J{grade}"))?),
        ("M", 6) if size > 250.0 && size <= 315.0 => from_upper(-9.0),
        ("K", ..=8) => from_upper(delta()? - cell("ei_k4to7")?),
        ("K", _) => from_upper(0.0),
        ("N", 9..) => from_upper(if size <= 3.0 { -4.0 } else { 0.0 }),
        ("M" | "N", ..=8) | ("P" | "R" | "S" | "T" | "U", ..=7) => {
            from_upper(delta()? - cell(&format!("ei_{shaft}"))?)
        }
        ("M" | "P" | "R" | "S" | "T" | "U", _) => from_upper(-cell(&format!("ei_{shaft}"))?),
        _ => return None,
    })
}

/// How far a length may deviate either way, in millimetres; or, `is_leg`, an angle whose shorter
/// leg has that length, in degrees.
pub(crate) fn general_tolerance(
    size: f64,
    class: &'static str,
    is_leg: bool,
) -> Result<f64, FitsError> {
    // The first range of lengths includes its lower end.
    let fits = |row: &Row| {
        row.text("kind") == Some(if is_leg { "angle" } else { "linear" })
            && covers(*row, if size == 0.5 { 1.0 } else { size })
    };
    let tolerance = GENERAL.rows().find(fits).and_then(|row| row.number(&format!("{class}_pm")));
    Ok(tolerance.ok_or(FitsError::NoGeneral { class, size })? / if is_leg { 60.0 } else { 1.0 })
}
