//! Form, orientation, mating size and position.

use super::{Cylinder, DatumFrame, Feature, GdtError, Plane, Shape};
use crate::geometry::passes::Extent;
use crate::geometry::plane::{self, Turn};
use crate::geometry::{Frame, Vec3, across, radius, require_points};

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub value: f64,
    pub method: &'static str,
    /// The feature's points that decide the value.
    pub deciding: Vec<usize>,
    /// Further figures, in millimetres.
    pub details: Vec<(&'static str, f64)>,
}

impl Value {
    fn new(value: f64, method: &'static str, deciding: Vec<usize>) -> Self {
        Self { value, method, deciding, details: Vec::new() }
    }
}

pub(crate) fn flatness(plane: &Plane) -> Result<Value, GdtError> {
    // Any three points are perfectly flat.
    require_points("flatness", 4, plane.points.positions.len())?;
    zone(plane, &plane.normal.direction, Turn::Freely)
}

fn zone(plane: &Plane, normal: &Vec3, turn: Turn) -> Result<Value, GdtError> {
    let zone = plane::minimum_zone(&plane.points.positions, normal, turn)?;
    Ok(Value::new(zone.width, "minimum zone", zone.deciding))
}

/// With `frame`, the mating cylinder is held to the datums: the real virtual condition.
pub(crate) fn mating_diameter(
    cylinder: &Cylinder,
    frame: Option<&DatumFrame>,
) -> Result<Value, GdtError> {
    let held = frame.map(|frame| frame.hold(&cylinder.axis)).transpose()?.map(|held| held.0);
    let best = cylinder.mating(held.as_ref())?;
    let methods = [
        ["smallest circumscribed cylinder", "smallest circumscribed cylinder held to the datums"],
        ["largest inscribed cylinder", "largest inscribed cylinder held to the datums"],
    ];
    Ok(Value::new(
        cylinder.compensated(best.pose.radius)?,
        methods[cylinder.side()? as usize][usize::from(held.is_some())],
        best.deciding,
    ))
}

/// The line that stands for a feature of size, with its origin in the middle of the points.
struct DerivedAxis {
    line: Frame,
    length: f64,
    method: &'static str,
    deciding: Vec<usize>,
}

impl DerivedAxis {
    fn of(feature: Feature) -> Result<Self, GdtError> {
        let axis = feature.axis();
        let length = axis.nominal.length.ok_or(GdtError::NoNominal("length"))?;
        Ok(match feature {
            Feature::Cylinder(cylinder) => {
                let best = cylinder.mating(None)?;
                let points = &cylinder.points.positions;
                let span = Extent::of(points.len(), |i| points[i].dot(&axis.direction)).width();
                if span > 1.1 * length {
                    return Err(GdtError::LongerThanNominal { span, length });
                }
                Self {
                    line: best.pose.frame,
                    length,
                    method: "axis of the mating cylinder",
                    deciding: best.deciding,
                }
            }
            _ => Self {
                line: Frame::along(axis.centre, &axis.direction),
                length,
                method: "axis of the least-squares pitch cylinder",
                deciding: Vec::new(),
            },
        })
    }

    /// The diameter of the smallest cylinder along `direction` that holds the axis.
    fn lean(&self, direction: &Vec3) -> f64 {
        self.length * across(&self.line.z, direction).norm() / self.line.z.dot(direction).abs()
    }
}

pub(crate) fn perpendicularity(feature: Feature, frame: &DatumFrame) -> Result<Value, GdtError> {
    let primary = frame.datums.first().ok_or(GdtError::NotPerpendicular)?;
    let (held, turn) = frame.hold(feature.axis())?;
    // A plane is square to an axis, or an axis to a plane, when their directions are parallel.
    let is_plane = matches!(feature, Feature::Plane(_));
    let wanted = if is_plane == (primary.shape == Shape::Plane) { 0.0 } else { 1.0 };
    if (held.dot(&primary.associated.direction).abs() - wanted).abs() > 1e-6 {
        return Err(GdtError::NotPerpendicular);
    }
    if let Feature::Plane(plane) = feature {
        return zone(plane, &held, turn);
    }
    let axis = DerivedAxis::of(feature)?;
    // Square to another axis alone, the zone is two planes; otherwise it is a cylinder.
    let value = match turn {
        Turn::About(datum) => axis.length * axis.line.z.dot(&datum).abs(),
        _ => axis.lean(&held),
    };
    Ok(Value::new(value, axis.method, axis.deciding))
}

/// The diameter of the smallest cylinder at the true position that holds the feature's axis.
pub(crate) fn position(feature: Feature, frame: &DatumFrame) -> Result<Value, GdtError> {
    let nominal = feature.axis().nominal;
    let at = nominal.at.ok_or(GdtError::NoNominal("at"))?;
    let target = frame.locate(&at, &nominal.direction.ok_or(GdtError::NoNominal("axis"))?)?;
    frame.hold(feature.axis())?;
    let axis = DerivedAxis::of(feature)?;
    let (middle, direction) =
        (target.frame.local(&axis.line.origin), target.frame.local_direction(&axis.line.z));
    let start = if target.slides { middle.z - axis.length / 2.0 } else { 0.0 };
    if !(start..=start + axis.length).contains(&middle.z) {
        return Err(GdtError::Elsewhere { depth: middle.z, length: axis.length });
    }
    let [near, far] = [start, start + axis.length]
        .map(|z| radius(&(middle + direction * (z - middle.z) / direction.z)));

    let mut details = vec![("offset_at_start", near), ("offset_at_end", far)];
    if let Feature::Cylinder(cylinder) = feature {
        // Cristofolini and Podda's 2 l + tp, where l is the offset of the upright mating cylinder.
        let upright = cylinder.mating(Some(&target.frame.z))?.pose.frame.origin;
        details.push((
            "estimate_2l_plus_tp",
            2.0 * radius(&target.frame.local(&upright)) + axis.lean(&target.frame.z),
        ));
    }
    Ok(Value { details, ..Value::new(2.0 * near.max(far), axis.method, axis.deciding) })
}
