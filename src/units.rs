//! Units, dimensions and limits. Inside softgauge, lengths are millimetres; a plan's and a
//! report's angles are degrees.

use serde::Serialize;

pub(crate) const INCH: f64 = 25.4;

/// The powers of length and angle in a quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dimension {
    length: i32,
    angle: i32,
}

impl Dimension {
    pub const NUMBER: Self = Self { length: 0, angle: 0 };
    pub const LENGTH: Self = Self { length: 1, angle: 0 };
    pub const ANGLE: Self = Self { length: 0, angle: 1 };
    pub const UNDULATIONS: Self = Self { length: 0, angle: -1 };

    /// The dimension of a product (`power` 1) or a quotient (`power` −1).
    pub fn times(self, other: Self, power: i32) -> Self {
        let add = |mine: i32, theirs: i32| mine.saturating_add(theirs.saturating_mul(power));
        Self { length: add(self.length, other.length), angle: add(self.angle, other.angle) }
    }

    /// The unit in reports, for the dimensions that a report may hold.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::NUMBER => Some(""),
            Self::LENGTH => Some("mm"),
            Self::ANGLE => Some("deg"),
            _ => None,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::NUMBER => "a bare number",
            Self::LENGTH => "a length",
            Self::ANGLE => "an angle",
            Self::UNDULATIONS => "undulations per revolution",
            Self { length: 2, angle: 0 } => "an area",
            _ => "a product of units",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    pub dimension: Dimension,
    /// In millimetres or degrees.
    pub size: f64,
}

pub(crate) const UNITS: &[Unit] = &[
    Unit { name: "mm", dimension: Dimension::LENGTH, size: 1.0 },
    Unit { name: "um", dimension: Dimension::LENGTH, size: 0.001 },
    Unit { name: "µm", dimension: Dimension::LENGTH, size: 0.001 },
    Unit { name: "m", dimension: Dimension::LENGTH, size: 1000.0 },
    Unit { name: "in", dimension: Dimension::LENGTH, size: INCH },
    Unit { name: "deg", dimension: Dimension::ANGLE, size: 1.0 },
    Unit { name: "°", dimension: Dimension::ANGLE, size: 1.0 },
    Unit { name: "arcmin", dimension: Dimension::ANGLE, size: 1.0 / 60.0 },
    Unit { name: "rad", dimension: Dimension::ANGLE, size: 180.0 / std::f64::consts::PI },
    Unit { name: "upr", dimension: Dimension::UNDULATIONS, size: 1.0 / 360.0 },
];

/// A number and its unit, as in `0.5 um`: the value in millimetres or degrees, and the unit.
pub(crate) fn parse(text: &str) -> Option<(f64, Unit)> {
    let (number, name) = text.trim().split_at(text.trim().rfind(|c: char| c.is_ascii_digit())? + 1);
    let unit = if name.is_empty() { Unit::ONE } else { Unit::named(name.trim())? };
    Some((number.parse::<f64>().ok()? * unit.size, unit)).filter(|amount| amount.0.is_finite())
}

impl Unit {
    /// That of a bare number.
    pub const ONE: Self = Self { name: "", dimension: Dimension::NUMBER, size: 1.0 };

    pub fn named(name: &str) -> Option<Self> {
        // The Greek letter mu looks the same as the micro sign.
        let name = if name == "μm" { "µm" } else { name };
        UNITS.iter().copied().find(|unit| unit.name == name)
    }
}

/// The number with the fewest digits within rounding error of `value`, so that 40 + 0.1 − 0.05
/// is 40.05, as it is on the drawing.
pub(crate) fn tidy(value: f64) -> f64 {
    let short = format!("{value:.12e}").parse().unwrap_or(value);
    // Adding zero turns −0 into 0.
    (if (short - value).abs() <= 2e-15 * value.abs() { short } else { value }) + 0.0
}

/// A value with its unit, to nine decimals and with no zeros at the end.
pub(crate) fn spell(value: f64, dimension: Dimension) -> String {
    let number = format!("{value:.9}").parse::<f64>().unwrap_or(value) + 0.0;
    match dimension {
        Dimension::LENGTH => format!("{number} mm"),
        Dimension::ANGLE => format!("{number}°"),
        _ => number.to_string(),
    }
}

/// The values that a characteristic may take. Both ends are included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Limits {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Limits {
    pub const NONE: Self = Self { lower: None, upper: None };

    pub fn at_most(upper: f64) -> Self {
        Self { lower: None, upper: Some(tidy(upper)) }
    }

    pub fn at_least(lower: f64) -> Self {
        Self { lower: Some(tidy(lower)), upper: None }
    }

    pub fn between(lower: f64, upper: f64) -> Self {
        Self { lower: Some(tidy(lower)), upper: Some(tidy(upper)) }
    }

    /// From `start` to `start + change`, whichever way that runs.
    pub fn from_start(start: f64, change: f64) -> Self {
        Self::between(start.min(start + change), start.max(start + change))
    }

    pub fn scaled(self, factor: f64) -> Self {
        let scale = |limit: f64| tidy(limit * factor);
        Self { lower: self.lower.map(scale), upper: self.upper.map(scale) }
    }

    pub fn width(self) -> Option<f64> {
        Some(self.upper? - self.lower?)
    }

    /// How far `value` lies outside; negative where it is inside.
    pub fn excess(self, value: f64) -> f64 {
        let (below, above) =
            (self.lower.map(|lower| lower - value), self.upper.map(|upper| value - upper));
        below.unwrap_or(f64::NEG_INFINITY).max(above.unwrap_or(f64::NEG_INFINITY))
    }

    /// A value on a limit is inside, also where the last bits of its arithmetic say otherwise.
    /// NaN is never inside.
    pub fn contain(self, value: f64) -> bool {
        value.is_finite() && self.excess(value) <= 1e-12
    }
}
