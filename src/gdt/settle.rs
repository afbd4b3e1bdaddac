//! Brings features to their places in a frame, from any start, by the motions that are free.

use std::f64::consts::FRAC_PI_2;

use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use super::{Feature, GdtError};
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{FitError, Freedom, Motion, Pose, Shape, Surface, Vec3, across};

/// What stands for a feature in the cloud, and where in the frame it belongs.
pub(super) struct Place<'a> {
    pub feature: &'a Feature,
    pub outline: Vec<Vec3>,
    /// A point, a line or a plane.
    pub ideal: Surface,
}

impl Place<'_> {
    pub fn target(&self) -> Target<'_> {
        Target::new(&self.outline, self.ideal)
    }

    /// Whether the feature is known to face the other way. A width has no front; its `at` tells more.
    pub fn is_reversed(&self, pose: &Pose) -> bool {
        self.feature.shape() != Shape::Width && self.is_turned_over(pose)
    }

    fn is_turned_over(&self, pose: &Pose) -> bool {
        let axis = &self.feature.axis;
        self.feature.shape().has_direction()
            && axis.sense.is_ok()
            && (pose.rotation * axis.direction).dot(&self.ideal.frame.z) < 0.0
    }

    /// From where the feature's middle should be to where it is.
    fn astray(&self, pose: &Pose) -> Vec3 {
        let (axis, frame) = (&self.feature.axis, &self.ideal.frame);
        let gap = pose.point(&axis.centre)
            - frame.origin
            - frame.z * axis.nominal.length.unwrap_or(0.0) / 2.0;
        // Any point of a plane may be its `at`.
        if self.feature.shape() == Shape::Plane { Vec3::zeros() } else { gap }
    }
}

/// The least-squares pose of the outlines. Of poses that fit alike, it is one in which the
/// features face the right way, and lie nearest to their `at`.
pub(super) fn settle(
    places: &[Place],
    start: &Pose,
    freedom: &Freedom,
    floats: bool,
) -> Result<Pose, GdtError> {
    let targets: Vec<Target> = places.iter().map(Place::target).collect();
    let body = Body { targets: &targets, freedom, floats };
    let (turns, shifts) = freedom.turns_and_shifts();
    let quarter_turns = |number: usize| {
        let turn = |pose: Pose, (index, turn): (usize, &Motion)| {
            pose.then(&Motion::mix(&[*turn], [FRAC_PI_2 * (number >> (2 * index) & 3) as f64]))
        };
        turns.iter().enumerate().fold(*start, turn)
    };
    let cost = |(pose, rms): &(Pose, f64)| {
        let gaps: Vec<Vec3> = places.iter().map(|place| place.astray(pose)).collect();
        let mean = gaps.iter().sum::<Vec3>() / gaps.len() as f64;
        let taken_up = mean - shifts.iter().fold(mean, |rest, shift| across(&rest, shift));
        let reversed = places.iter().filter(|place| place.is_reversed(pose)).count();
        let turned_over = places.iter().filter(|place| place.is_turned_over(pose)).count();
        rms + 1e6 * reversed as f64
            + 0.05 * turned_over as f64
            + 0.05 * gaps.iter().map(|gap| (gap - taken_up).norm()).fold(0.0, f64::max)
    };
    let settled: Vec<(Pose, f64)> = (0..1usize << (2 * turns.len()))
        .into_par_iter()
        .map(|number| body.least_squares(&quarter_turns(number)))
        .collect();
    let best = settled
        .into_iter()
        .map(|found| (found.0, cost(&found)))
        .filter(|found| found.1.is_finite())
        .min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(best.ok_or(FitError::NotConverged)?.0)
}
