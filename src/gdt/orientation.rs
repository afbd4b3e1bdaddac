//! Parallelism, perpendicularity and angularity.

use super::form::zone;
use super::hold::leaning;
use super::median::Median;
use super::{Condition, DatumFrame, Feature, GdtError, Value};
use crate::geometry::plane::{self, Turn};
use crate::geometry::{Shape, Surface, across, require_points};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Attitude {
    Parallel,
    Perpendicular,
    /// At whatever angles the nominal directions give.
    Inclined,
}

pub(crate) fn orientation(
    feature: &Feature,
    frame: &DatumFrame,
    attitude: Attitude,
    condition: Option<Condition>,
) -> Result<Value, GdtError> {
    let lever = frame.lever(std::slice::from_ref(feature), false);
    let (on_face, feature) =
        (feature.face.as_ref().map(|_| feature.axis.direction), &feature.as_face()?);
    let (held, turn) = frame.hold(&feature.axis)?;
    // A line that runs across the one turn that is free shows nothing of how its face leans.
    if let (Some(line), Turn::About(axis)) = (on_face, turn)
        && line.dot(&axis).abs() < 0.1
    {
        return Err(GdtError::NothingHeld);
    }
    let primary = frame.bearings.first().ok_or(GdtError::FreeMotion("turn"))?;
    // A plane is square to an axis, or an axis to a plane, when their directions are parallel.
    let is_alike = feature.shape().is_flat() == frame.datums[0].members[0].shape().is_flat();
    let wanted = f64::from(u8::from(is_alike == (attitude == Attitude::Parallel)));
    match (attitude, &feature.axis.sense) {
        (
            Attitude::Inclined,
            Err(error @ (GdtError::Mirrored | GdtError::Misoriented(_) | GdtError::OddOneOut(_))),
        ) => {
            return Err(error.clone());
        }
        (Attitude::Inclined, _) => {}
        _ if (held.dot(&primary.measured).abs() - wanted).abs() <= 1e-6 => {}
        _ => {
            return Err(GdtError::NotNominally(if attitude == Attitude::Parallel {
                "parallel"
            } else {
                "perpendicular"
            }));
        }
    }

    let (median, points) = (Median::of(feature, condition)?, &feature.points.positions);
    let (value, deciding) = match (feature.shape(), turn) {
        (Shape::Plane, _) => {
            require_points("an orientation", 2, points.len())?;
            plane::minimum_zone(points, &held, turn).map(|zone| (zone.width, zone.deciding))?
        }
        (Shape::Width, _) => (
            plane::minimum_zone(&feature.outline(&median.surface), &held, turn)?.width,
            median.touching,
        ),
        (Shape::Line, _) => {
            zone(points, Surface::new(Shape::Line, feature.axis.centre, &held, 0.0), turn)?
        }
        // A zone that may turn about the datum is, in effect, two planes.
        (_, Turn::About(datum)) => {
            let axis = median.surface.frame.z;
            (
                feature.judged_length()?
                    * across(&axis, &leaning(&axis, &datum, held.dot(&datum))).norm(),
                median.touching,
            )
        }
        _ => (median.lean(feature.judged_length()?, &held), median.touching),
    };
    Ok(Value { bonus: median.bonus, lever, ..Value::new(value, median.method, feature, &deciding) })
}
