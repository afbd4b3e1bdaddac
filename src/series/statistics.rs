//! One characteristic over a series of parts: its level, its spread and its process performance.

use serde::Serialize;

use super::Reading;
use crate::geometry::stats;
use crate::units::Limits;
use crate::{CheckResult, Verdict};

/// With fewer values, Ppk's own 95 % interval is wider than a quarter of it either way.
const ENOUGH_PARTS: usize = 30;

#[derive(Default, Serialize)]
pub(crate) struct Statistics {
    /// How many parts gave a value.
    pub count: usize,
    pub mean: Option<f64>,
    /// That of a sample, with n − 1.
    pub standard_deviation: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub skewness: Option<f64>,
    /// The share of all parts that passed it, those without a value included.
    #[serde(rename = "yield")]
    pub passed: Option<f64>,
    pub pp: Option<f64>,
    pub ppk: Option<f64>,
    pub warnings: Vec<&'static str>,
}

impl Statistics {
    pub fn of(check: &CheckResult, readings: impl Iterator<Item = Reading> + Clone) -> Self {
        let values: Vec<f64> = readings.clone().filter_map(|reading| reading.value).collect();
        // A root that a scan does not reach is not judged.
        let (limits, all) = (
            check.basis.limits,
            readings.clone().filter(|reading| reading.verdict != Verdict::Reported).count(),
        );
        // Values that differ only in their last bits have no spread.
        let spread =
            |values: &[f64]| stats::standard_deviation(values).filter(|spread| *spread > 1e-10);
        // The room to a limit is taken part by part, since each has its own bonus.
        let index = |room: &dyn Fn(Reading) -> Option<f64>| {
            let rooms: Vec<f64> = readings.clone().filter_map(room).collect();
            Some(stats::mean(rooms.iter().copied())? / (3.0 * spread(&rooms)?))
        };
        let ends = [
            index(&|reading| Some(reading.value? - limits.lower?)),
            index(&|reading| Some(reading.upper? - reading.value?)),
        ];
        let mut found = Self {
            count: values.len(),
            mean: stats::mean(values.iter().copied()),
            standard_deviation: stats::standard_deviation(&values),
            min: values.iter().copied().reduce(f64::min),
            max: values.iter().copied().reduce(f64::max),
            skewness: spread(&values).and_then(|_| skewness(&values)),
            passed: (limits != Limits::NONE && all > 0).then(|| {
                readings.clone().filter(|reading| reading.verdict == Verdict::Pass).count() as f64
                    / all as f64
            }),
            pp: limits.width().zip(spread(&values)).map(|(width, spread)| width / (6.0 * spread)),
            ppk: ends.into_iter().flatten().reduce(f64::min),
            warnings: Vec::new(),
        };
        // The standard error of the skewness of so many normal values.
        let n = values.len() as f64;
        let chance = (6.0 * n * (n - 1.0) / ((n - 2.0) * (n + 1.0) * (n + 3.0))).sqrt();
        let warnings = [
            (
                values.len() < ENOUGH_PARTS,
                "too few parts (fewer than 30) for Pp and Ppk to be relied on",
            ),
            (
                found.skewness.is_some_and(|skewness| skewness.abs() > (2.0 * chance).max(0.5)),
                "the values are skewed, and Pp and Ppk presume a normal distribution",
            ),
            (
                values.len() > 1 && spread(&values).is_none(),
                "the values do not vary, so there is no Pp or Ppk",
            ),
            (
                values.len() < all,
                "parts without a value count against the yield, and are in no other figure",
            ),
        ];
        found.warnings = warnings
            .into_iter()
            .filter(|warning| warning.0 && found.passed.is_some())
            .map(|warning| warning.1)
            .collect();
        found
    }
}

/// The adjusted Fisher–Pearson coefficient.
fn skewness(values: &[f64]) -> Option<f64> {
    let (n, mean, spread) = (
        values.len() as f64,
        stats::mean(values.iter().copied())?,
        stats::standard_deviation(values)?,
    );
    (n > 2.0).then(|| {
        n / ((n - 1.0) * (n - 2.0))
            * values.iter().map(|value| ((value - mean) / spread).powi(3)).sum::<f64>()
    })
}
