//! Lays the drawing's coordinates on the part, as far as a datum frame fixes them.

use nalgebra::Matrix3;

use super::frame::PARALLEL;
use super::{DatumFrame, GdtError, Shape};
use crate::geometry::{Frame, Vec3, across};

/// A feature's true position in the cloud's coordinates.
pub(crate) struct TruePosition {
    /// The origin is the nominal `at`, and z the nominal axis.
    pub frame: Frame,
    /// Whether the datums leave the feature free to slide along its axis.
    pub slides: bool,
    /// Turns the drawing's directions into the cloud's, where the datums stop all turning.
    pub rotation: Option<Matrix3<f64>>,
}

impl DatumFrame {
    pub fn locate(&self, at: &Vec3, direction: &Vec3) -> Result<TruePosition, GdtError> {
        let rotation = self.rotation(at, direction)?;
        let mut shift = Shift { value: Vec3::zeros(), free: vec![Vec3::x(), Vec3::y(), Vec3::z()] };
        for datum in &self.datums {
            let nominal = rotation * datum.feature.nominal.at.ok_or(GdtError::NoNominal("at"))?;
            let (wanted, own) = (datum.associated.point - nominal, datum.associated.direction);
            if datum.shape == Shape::Plane {
                shift.constrain(&own, &wanted);
            } else {
                while let Some(aside) = shift
                    .free
                    .iter()
                    .map(|free| across(free, &own))
                    .filter(|aside| aside.norm() > 1e-3)
                    .max_by(|a, b| a.norm().total_cmp(&b.norm()))
                {
                    shift.constrain(&aside.normalize(), &wanted);
                }
            }
        }
        let axis = rotation * direction;
        if shift.free.iter().any(|free| across(free, &axis).norm() > PARALLEL) {
            return Err(GdtError::FreeMotion("move sideways"));
        }
        // A feature on a datum axis is in the same place whichever way that axis runs.
        let coaxial = !shift.free.is_empty() && self.is_on_pivot(at, direction);
        for datum in self.datums.iter().filter(|datum| datum.shape == Shape::Plane || !coaxial) {
            let agrees =
                datum.feature.nominal.direction.is_some_and(|nominal| {
                    (rotation * nominal).dot(&datum.associated.direction) > 0.0
                });
            match &datum.feature.sense {
                Err(error)
                    if datum.shape == Shape::Plane || std::ptr::eq(datum, &self.datums[0]) =>
                {
                    return Err(error.clone());
                }
                Ok(()) if !agrees => return Err(GdtError::Mirrored),
                _ => {}
            }
        }
        Ok(TruePosition {
            frame: Frame::along(rotation * at + shift.value, &axis),
            slides: !shift.free.is_empty(),
            rotation: self.secondary().map(|_| rotation),
        })
    }

    /// Whether a nominal axis is that of the first datum axis, and runs along the primary direction.
    fn is_on_pivot(&self, at: &Vec3, direction: &Vec3) -> bool {
        let pivot = self
            .datums
            .iter()
            .find(|datum| datum.shape == Shape::Axis)
            .and_then(|datum| datum.feature.nominal.at);
        let primary = self.primary().and_then(|primary| primary.nominal);
        pivot.zip(primary).is_some_and(|(pivot, axis)| {
            across(&(at - pivot), &axis).norm() < 1e-6 && across(direction, &axis).norm() < PARALLEL
        })
    }

    fn rotation(&self, at: &Vec3, direction: &Vec3) -> Result<Matrix3<f64>, GdtError> {
        let missing = || GdtError::NoNominal("normal` or `axis");
        let primary = self.primary().ok_or_else(missing)?;
        let (origin, nominal) = (Vec3::zeros(), primary.nominal.ok_or_else(missing)?);
        let (from, to) = match self.secondary() {
            Some(second) => (
                Frame::new(origin, &nominal, &second.nominal.ok_or_else(missing)?),
                Frame::new(origin, &primary.measured, &second.measured),
            ),
            None if self.is_on_pivot(at, direction) => {
                (Frame::along(origin, &nominal), Frame::along(origin, &primary.measured))
            }
            None if self.datums.iter().any(|datum| datum.shape == Shape::Axis) => {
                return Err(GdtError::FreeMotion("turn about the datum axis"));
            }
            None => return Err(GdtError::FreeMotion("move sideways")),
        };
        Ok(to.x * from.x.transpose() + to.y * from.y.transpose() + to.z * from.z.transpose())
    }
}

/// A translation, and the directions in which it is not yet fixed.
struct Shift {
    value: Vec3,
    free: Vec<Vec3>,
}

impl Shift {
    /// Makes the shift along `normal` equal that of `wanted`, moving only in the free directions.
    fn constrain(&mut self, normal: &Vec3, wanted: &Vec3) {
        let movable: Vec3 = self.free.iter().map(|free| free * free.dot(normal)).sum();
        let Some(way) = movable.try_normalize(PARALLEL) else { return };
        self.value += way * (wanted - self.value).dot(normal) / way.dot(normal);
        self.free = match self.free[..] {
            [_, _, _] => [Frame::along(Vec3::zeros(), &way)]
                .iter()
                .flat_map(|frame| [frame.x, frame.y])
                .collect(),
            [a, b] => vec![a.cross(&b).cross(&way)],
            _ => Vec::new(),
        };
    }
}
