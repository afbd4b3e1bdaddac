//! 7°/45° buttress threads, by the formulas of ASME B1.9. The sums here are in inches.

use super::designation::Inch;
use super::unified::{inch_class, inch_thread};
use super::{DesignationError, ThreadStandard, rounded};
use crate::geometry::Side;
use crate::units::Limits;

/// The bounds of the ranges of diameter that share a tolerance.
const RANGES: [f64; 10] = [0.5, 0.7, 1.0, 1.5, 2.5, 4.0, 6.0, 10.0, 16.0, 24.0];

pub(super) fn thread(stated: &Inch) -> Result<ThreadStandard, DesignationError> {
    let d = stated.diameter;
    let p = 1.0
        / stated
            .threads_per_inch
            .ok_or_else(|| DesignationError::NoPitch(format!("{d} in buttress")))?;
    let (e, k) = (rounded(d - 0.6 * p, 4), rounded(d - 1.2 * p, 4));
    let mut thread = inch_thread("ASME B1.9", stated, p, [7.0, 45.0], [d, e, k]);
    let Some(name) = stated.class.map(str::to_ascii_uppercase) else { return Ok(thread) };

    if !["2A", "3A", "2B", "3B"].contains(&name.as_str()) {
        return Err(DesignationError::undefined(
            &name,
            "the buttress classes are 2A, 3A, 2B and 3B",
        ));
    }
    let range = RANGES.windows(2).find(|range| (range[0]..=range[1]).contains(&d));
    let range = range.ok_or_else(|| {
        DesignationError::undefined(&name, "ASME B1.9 covers diameters from 0.5 in to 24 in")
    })?;
    let class_2 = 0.002 * libm::cbrt((range[0] + range[1]) / 2.0) + 0.0173 * p.sqrt();
    let class_3 = rounded(class_2 * 2.0 / 3.0, 4);
    let tolerance = if name.starts_with('2') { rounded(class_2, 4) } else { class_3 };
    thread.classes.push(if name.ends_with('A') {
        let root = Limits::at_most(rounded(d - 1.32542 * p - class_3, 4));
        inch_class(
            &name,
            Side::External,
            [
                Limits::from_start(d - class_3, -tolerance),
                Limits::from_start(e - class_3, -tolerance),
                root,
            ],
        )
    } else {
        let root = Limits::at_least(rounded(d + 0.12542 * p, 4));
        inch_class(
            &name,
            Side::Internal,
            [Limits::from_start(k, tolerance), Limits::from_start(e, tolerance), root],
        )
    });
    Ok(thread)
}
