//! The point, axis or plane that stands for a feature in a zone.

use super::{Condition, Feature, GdtError};
use crate::geometry::{Shape, Surface, Vec3, across, passes::Extent};

pub(super) struct Median {
    /// In the cloud's coordinates.
    pub surface: Surface,
    pub method: &'static str,
    pub touching: Vec<usize>,
    pub bonus: f64,
}

impl Median {
    pub fn of(feature: &Feature, condition: Option<Condition>) -> Result<Self, GdtError> {
        let (shape, at_least) =
            (feature.shape(), condition.is_some_and(|condition| !condition.is_maximum));
        let method = match (shape, at_least) {
            _ if feature.is_constructed => "the constructed feature",
            (Shape::Cylinder, false) => "axis of the mating cylinder",
            (Shape::Cylinder, true) => "axis of the least-material cylinder",
            (Shape::Width, false) => "midplane of the mating planes",
            (Shape::Width, true) => "midplane of the least-material planes",
            (Shape::Circle | Shape::Sphere, false) => "centre of the mating envelope",
            (Shape::Circle | Shape::Sphere, true) => "centre of the least-material envelope",
            (Shape::Cone, _) => "axis of the least-squares cone",
            (Shape::Axis, _) => "axis of the least-squares pitch cylinder",
            _ => "minimum zone",
        };
        if !shape.has_size() || feature.is_constructed {
            return Ok(Self {
                surface: feature.surface.middle(),
                method,
                touching: Vec::new(),
                bonus: 0.0,
            });
        }
        let (gauge, bonus) = feature.gauge_at(condition)?;
        Ok(Self { surface: gauge.surface.middle(), method, touching: gauge.touching, bonus })
    }

    /// The diameter of the smallest cylinder along `direction` that holds so much of the axis.
    pub fn lean(&self, length: f64, direction: &Vec3) -> f64 {
        length * across(&self.surface.frame.z, direction).norm()
            / self.surface.frame.z.dot(direction).abs()
    }
}

impl Feature {
    /// Whether a zone holds its axis, and not its own points or its centre.
    pub(super) fn has_axis(&self) -> bool {
        matches!(self.shape(), Shape::Cylinder | Shape::Cone | Shape::Axis)
    }

    /// The nominal length, over which its axis is judged.
    pub(super) fn judged_length(&self) -> Result<f64, GdtError> {
        let (length, points) = (
            self.axis.nominal.length.ok_or(GdtError::NoNominal("length"))?,
            &self.points.positions,
        );
        let span = Extent::of(points.len(), |i| points[i].dot(&self.axis.direction)).width();
        if span > 1.1 * length {
            Err(GdtError::LongerThanNominal { span, length })
        } else {
            Ok(length)
        }
    }
}
