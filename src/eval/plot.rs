//! What a plot shows, as bare numbers in millimetres and degrees. How it is drawn is up to a report.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::units::Limits;

pub(crate) struct Plot {
    pub title: String,
    pub caption: String,
    /// Across and up.
    pub axes: [(&'static str, Scale); 2],
    pub projection: Projection,
    pub layers: Vec<Layer>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Length,
    /// A length that is small enough to be read in micrometres.
    Deviation,
    Angle,
    Number,
    Count,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Projection {
    /// Each axis has a scale of its own.
    Free,
    /// Both have the same.
    True,
    /// The first coordinate is an angle, and the second is drawn outwards.
    Polar,
}

pub(crate) struct Layer {
    /// For the legend, which shows each name once.
    pub name: String,
    pub mark: Mark,
    pub points: Vec<[f64; 2]>,
}

pub(crate) enum Mark {
    Dots,
    /// A second set of dots.
    Crosses,
    /// A line through points that are in order along the first axis.
    Trace,
    Limit,
    /// A second kind of limit.
    OtherLimit,
    Guide,
    /// The points that decide a value, or that are outside their limits.
    Deciding,
    /// With a deviation for each point.
    Map(Vec<f64>),
    /// Columns from zero, each this wide.
    Bars(f64),
}

impl Layer {
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        Self { name: name.into(), mark, points: points.into_iter().collect() }
    }

    /// A line at one height, between two places.
    pub fn level(name: impl Into<String>, mark: Mark, height: f64, [from, to]: [f64; 2]) -> Self {
        Self::new(name, mark, [[from, height], [to, height]])
    }

    /// From each point's two coordinates and its deviation.
    pub fn map(name: &str, points: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let (points, deviations): (Vec<[f64; 2]>, Vec<f64>) =
            points.into_iter().map(|[x, y, deviation]| ([x, y], deviation)).unzip();
        Self::new(name, Mark::Map(deviations), points)
    }
}

/// Plots that are worked out only when a report wants them. It is given its check's limits, without
/// any bonus.
#[derive(Clone)]
pub(crate) struct Sketch(Arc<dyn Fn(Limits) -> Vec<Plot> + Send + Sync>);

impl Sketch {
    pub fn new(plots: impl Fn(Limits) -> Vec<Plot> + Send + Sync + 'static) -> Self {
        Self(Arc::new(plots))
    }

    pub fn plots(&self, limits: Limits) -> Vec<Plot> {
        self.0(limits)
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Sketch")
    }
}

// It only reads, and an inspection is promised to be these.
impl UnwindSafe for Sketch {}
impl RefUnwindSafe for Sketch {}
