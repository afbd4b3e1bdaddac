//! The direction that a frame's datums give to a feature.

use super::register::WORST_ANGLE;
use super::{Axis, DatumFrame, GdtError};
use crate::geometry::plane::Turn;
use crate::geometry::{Frame, Vec3, across, angle_between, towards};

/// A direction of the frame, in the cloud and, where the plan gives it, in the drawing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bearing {
    pub measured: Vec3,
    pub nominal: Option<Vec3>,
}

/// Directions that differ by less than this sine are parallel.
pub(super) const PARALLEL: f64 = 1e-6;

impl DatumFrame {
    /// The direction nearest to a feature's own that has its nominal angles to the datums, and how
    /// it may still turn. Where nominals are missing, the feature is taken as square or parallel.
    pub(super) fn hold(&self, feature: &Axis) -> Result<(Vec3, Turn), GdtError> {
        let measured = feature.direction;
        let Some(primary) = self.bearings.first() else { return Ok((measured, Turn::Freely)) };
        let nominal = feature.nominal.direction.zip(primary.nominal);
        let snap = |cosine: f64| {
            Some(cosine.round())
                .filter(|snapped| {
                    (snapped.abs() - cosine.abs()).abs()
                        < if *snapped == 0.0 { 0.17 } else { 0.015 }
                })
                .ok_or(GdtError::Oblique)
        };
        let cosine = measured.dot(&primary.measured);
        // Only sizes are taken from the nominals, and signs from the measurement, so that the
        // senses of the directions need not be known.
        let lean = nominal.map_or_else(
            || snap(cosine),
            |(own, primary)| Ok(own.dot(&primary).copysign(cosine)),
        )?;
        let (held, turn) = if 1.0 - lean * lean < PARALLEL * PARALLEL {
            (towards(primary.measured, &measured), Turn::Not)
        } else if let Some(secondary) = self.bearings.get(1) {
            let frame = Frame::new(Vec3::zeros(), &primary.measured, &secondary.measured);
            let local = frame.local_direction(&measured);
            let drawn = match nominal.zip(secondary.nominal) {
                Some(((own, primary), secondary)) => {
                    Frame::new(Vec3::zeros(), &primary, &secondary).local_direction(&own)
                }
                None => Vec3::new(snap(local.x)?, snap(local.y)?, lean),
            };
            (frame.global_direction(&drawn.zip_map(&local, f64::copysign)), Turn::Not)
        } else {
            (leaning(&measured, &primary.measured, lean), Turn::About(primary.measured))
        };
        match angle_between(&held, &measured).to_degrees() {
            angle if angle <= WORST_ANGLE => Ok((held, turn)),
            angle => Err(GdtError::Misoriented(if angle.is_finite() { angle } else { 90.0 })),
        }
    }
}

/// The unit vector nearest to `direction` whose cosine with `axis` is `lean`.
pub(super) fn leaning(direction: &Vec3, axis: &Vec3, lean: f64) -> Vec3 {
    axis * lean + across(direction, axis).normalize() * (1.0 - lean * lean).max(0.0).sqrt()
}
