//! Distances, angles and coordinates of least-squares features.

use super::{Caution, DatumFrame, Feature, GdtError};
use crate::geometry::passes::Extent;
use crate::geometry::{Shape, Surface, Vec3, across, angle_between};
use crate::units::Limits;

/// Within this sine, two features have one distance between them.
const NEARLY_PARALLEL: f64 = 0.09;

/// The point, line or plane at a feature's middle. A circle counts as its centre.
pub(super) fn middle(feature: &Feature) -> Result<Surface, GdtError> {
    let shape =
        if feature.shape() == Shape::Circle { Shape::Point } else { feature.shape().middle() };
    Ok(Surface::new(shape, feature.centre()?, &feature.axis.direction, 0.0))
}

/// Between parallel features, it is taken from the second's centre to the first.
pub(crate) fn distance(first: &Feature, second: &Feature) -> Result<f64, GdtError> {
    let (a, b) = (middle(first)?, middle(second)?);
    let from = |to: &Surface, point: &Surface| Ok(to.excess(&point.frame.origin).0.abs());
    let (cross, cosine) = (a.frame.z.cross(&b.frame.z), a.frame.z.dot(&b.frame.z).abs());
    let are_circles = first.shape() == Shape::Circle && second.shape() == Shape::Circle;
    match (a.shape, b.shape) {
        // How deep each was probed is no part of the distance between two holes.
        _ if are_circles && cross.norm() < NEARLY_PARALLEL => {
            from(&Surface { shape: Shape::Line, ..a }, &b)
        }
        (_, Shape::Point) => from(&a, &b),
        (Shape::Point, _) => from(&b, &a),
        (one, other) if one == other && cross.norm() < NEARLY_PARALLEL => from(&a, &b),
        (Shape::Line, Shape::Line) => {
            Ok((b.frame.origin - a.frame.origin).dot(&cross.normalize()).abs())
        }
        (Shape::Plane, Shape::Line) if cosine < NEARLY_PARALLEL => from(&a, &b),
        (Shape::Line, Shape::Plane) if cosine < NEARLY_PARALLEL => from(&b, &a),
        _ => Err(GdtError::NotParallel),
    }
}

/// What a distance from a plane that is within `limits` hides.
pub(crate) fn beside_distance(
    first: &Feature,
    second: &Feature,
    limits: Limits,
) -> Option<Caution> {
    let (a, b) =
        (middle(first).ok().filter(|_| first.shape() == Shape::Plane)?, middle(second).ok()?);
    let height = a.distance(&b.frame.origin);
    let drawn = || {
        let (own, is_known) =
            (first.axis.nominal, first.axis.sense.is_ok() && first.axis.assumption.is_none());
        Some((second.axis.nominal.at? - own.at?).dot(&own.direction?)).filter(|_| is_known)
    };
    if limits == Limits::NONE || !limits.contain(height.abs()) {
        return None;
    }
    if drawn()
        .is_some_and(|drawn| drawn.abs() > 0.5 && drawn.signum() * height < -0.5 * drawn.abs())
    {
        return Some(Caution::OtherSide);
    }
    let points = Some(&second.points.positions)
        .filter(|points| second.shape() == Shape::Plane && !points.is_empty())?;
    let over = Extent::of(points.len(), |i| {
        height.signum() * a.distance(&(points[i] - b.frame.z * b.distance(&points[i])))
    });
    (!limits.contain(over.low) || !limits.contain(over.high))
        .then_some(Caution::Wedge(over.low, over.high))
}

/// How far along one of the drawing's directions a feature's centre lies. Unless `is_relative`,
/// the datums must also fix where that is counted from.
pub(crate) fn coordinate(
    feature: &Feature,
    frame: &DatumFrame,
    direction: &Vec3,
    is_relative: bool,
) -> Result<f64, GdtError> {
    let own = middle(feature)?;
    frame.admit(&own)?;
    let (turns, shifts) = frame.freedom.turns_and_shifts();
    if turns.iter().any(|motion| across(&motion.turn, direction).norm() > 1e-6) {
        return Err(GdtError::FreeMotion("turn"));
    }
    if !is_relative && shifts.iter().any(|shift| shift.dot(direction).abs() > 1e-6) {
        return Err(GdtError::FreeMotion("slide that way"));
    }
    // A plane has a place only along its normal, and a line only across itself.
    let along = frame.pose.rotation * own.frame.z;
    match own.shape {
        Shape::Plane if across(&along, direction).norm() > NEARLY_PARALLEL => {
            Err(GdtError::NoPlaceThatWay)
        }
        Shape::Line if along.dot(direction).abs() > NEARLY_PARALLEL => {
            Err(GdtError::NoPlaceThatWay)
        }
        _ => Ok(frame.pose.point(&own.frame.origin).dot(direction)),
    }
}

/// In degrees. With a `frame`, as seen along its primary direction. Where both features have
/// nominal directions, it is the angle within the material of two planes or between the ways that
/// two axes run; otherwise it is at most a right angle.
pub(crate) fn angle(
    first: &Feature,
    second: &Feature,
    frame: Option<&DatumFrame>,
) -> Result<f64, GdtError> {
    let view = frame
        .map(|frame| frame.bearings.first().ok_or(GdtError::FreeMotion("turn")))
        .transpose()?;
    let seen = |feature: &Feature| {
        across(&feature.axis.direction, &view.map_or(Vec3::zeros(), |view| view.measured))
            .try_normalize(NEARLY_PARALLEL)
            .ok_or(GdtError::SeenEndOn)
    };
    let between = angle_between(&seen(first)?, &seen(second)?).to_degrees();
    let acute = between.min(180.0 - between);
    let is_drawn = |feature: &Feature| {
        feature.axis.nominal.direction.is_some()
            && !feature.is_constructed
            && feature.shape() != Shape::Width
    };
    match (first.shape().is_flat(), second.shape().is_flat()) {
        (one, other) if one != other => Ok(90.0 - acute),
        _ if !is_drawn(first) || !is_drawn(second) => Ok(acute),
        (is_flat, _) => first
            .axis
            .sense
            .clone()
            .and(second.axis.sense.clone())
            .map(|()| if is_flat { 180.0 - between } else { between }),
    }
}
