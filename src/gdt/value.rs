//! The value of a characteristic, and the bonus that a material condition adds to its limit.

use super::feature::Gauge;
use super::{Feature, GdtError, Lever, View};
use crate::cloud::Points;
use crate::geometry::plane::Turn;
use crate::units::Limits;

#[derive(Clone, Debug, Default)]
pub(crate) struct Value {
    pub value: f64,
    pub method: String,
    pub deciding: Points,
    /// Further figures, in millimetres.
    pub details: Vec<(&'static str, f64)>,
    /// What the feature's size adds to the upper limit.
    pub bonus: f64,
    pub lever: Option<Lever>,
    pub view: Option<View>,
    pub caution: Option<Caution>,
}

/// Why a true value may not mean what its plan's author thinks.
#[derive(Clone, Debug, thiserror::Error, miette::Diagnostic)]
pub(crate) enum Caution {
    #[error("these datums leave the feature free to slide, so only its orientation is checked")]
    #[diagnostic(help("check the datums against the drawing: one of them must locate it"))]
    OnlyOriented,

    #[error(
        "the distance is taken at the second face's centre; over that face it runs from {0:.4} to {1:.4} mm, which is beyond the limits"
    )]
    #[diagnostic(help("for a thickness, declare both faces as one `width`, and check its `size`"))]
    Wedge(f64, f64),

    #[error(
        "the second feature lies on the other side of the first than their nominals say, and a distance has no sign"
    )]
    #[diagnostic(help("check the part, the labels and the nominals; `distance_along` has a sign"))]
    OtherSide,
}

impl Value {
    pub(super) fn new(
        value: f64,
        method: impl Into<String>,
        feature: &Feature,
        deciding: &[usize],
    ) -> Self {
        Self {
            value,
            method: method.into(),
            deciding: feature.points.subset(deciding),
            ..Self::default()
        }
    }
}

/// Points of several features, each given by its feature and its place there.
pub(super) fn gather(features: &[Feature], chosen: &[(usize, usize)]) -> Points {
    chosen.iter().fold(Points::default(), |all, &(feature, point)| {
        all.joined(&features[feature].points.subset(&[point]))
    })
}

/// `at mmc` or `at lmc`, with the feature's limits of size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub is_maximum: bool,
    pub size: Limits,
}

impl Feature {
    /// The gauge whose middle stands for a feature of size, and the bonus that its size gives. At
    /// least material condition it touches from within the material.
    pub(super) fn gauge_at(&self, condition: Option<Condition>) -> Result<(Gauge, f64), GdtError> {
        let Some(Condition { is_maximum, size }) = condition else {
            return Ok((self.mating()?, 0.0));
        };
        let sign = self.side()?.sign() * if is_maximum { 1.0 } else { -1.0 };
        let gauge = if is_maximum {
            self.mating()?
        } else {
            self.gauge(sign, &self.axis.direction, Turn::Freely)?
        };
        let (lower, upper) = size.lower.zip(size.upper).ok_or(GdtError::NoNominal("size"))?;
        let actual = self.compensated(gauge.surface.radius)?;
        Ok((
            gauge,
            if sign > 0.0 { upper - actual } else { actual - lower }.clamp(0.0, upper - lower),
        ))
    }
}
