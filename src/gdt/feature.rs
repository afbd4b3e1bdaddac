//! Measured features, with what the drawing says about them.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use super::{GdtError, Orientation};
use crate::cloud::Points;
use crate::geometry::minimax::Optimum;
use crate::geometry::{Frame, Side, Vec3, cylinder, stats, towards};

/// In the drawing's coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nominal {
    pub at: Option<Vec3>,
    /// A plane's outward normal, or the way that an axis runs from `at`; of unit length.
    pub direction: Option<Vec3>,
    pub length: Option<f64>,
}

/// A feature that can be a datum, or be held to one.
#[derive(Clone, Copy)]
pub(crate) enum Feature<'a> {
    Plane(&'a Plane),
    Cylinder(&'a Cylinder),
    /// An axis that was derived elsewhere, such as a thread's.
    Axis(&'a Axis),
}

impl<'a> Feature<'a> {
    /// The least-squares normal or axis.
    pub fn axis(self) -> &'a Axis {
        match self {
            Self::Plane(plane) => &plane.normal,
            Self::Cylinder(cylinder) => &cylinder.axis,
            Self::Axis(axis) => axis,
        }
    }
}

/// A line through a feature's centre, in the cloud's coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub centre: Vec3,
    pub direction: Vec3,
    /// Whether `direction` is known to have the sense of the nominal one, and if not, why not.
    pub sense: Result<(), GdtError>,
    /// What had to be assumed to give it that sense.
    pub assumption: Option<&'static str>,
    pub nominal: Nominal,
}

impl Axis {
    pub fn new(frame: &Frame, nominal: Nominal, orientation: &Orientation) -> Self {
        // With nothing to go by, the largest component is positive.
        let guide =
            orientation.direction.clone().unwrap_or_else(|_| Vec3::ith(frame.z.iamax(), 1.0));
        Self {
            centre: frame.origin,
            direction: towards(frame.z, &guide),
            sense: orientation.direction.clone().map(drop),
            assumption: orientation.assumption,
            nominal,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plane {
    /// Through the centroid of the points as they were taken.
    pub normal: Axis,
    pub points: Arc<Points>,
    /// The radius of the ball whose centres the points are.
    pub standoff: f64,
}

impl Plane {
    /// The point of the surface under the centroid.
    pub fn centre(&self) -> Result<Vec3, GdtError> {
        if self.standoff > 0.0 {
            self.normal.sense.clone()?;
        }
        Ok(self.normal.centre - self.normal.direction * self.standoff)
    }
}

#[derive(Debug)]
pub(crate) struct Cylinder {
    pub axis: Axis,
    pub points: Arc<Points>,
    /// The least-squares radius of the points as they were taken.
    radius: f64,
    side: Option<Side>,
    standoff: f64,
    /// The arc that the points span, in radians.
    pub arc: f64,
    mating: OnceLock<Result<Optimum<cylinder::Cylinder>, GdtError>>,
}

impl Cylinder {
    pub fn new(
        axis: Axis,
        points: Arc<Points>,
        radius: f64,
        side: Option<Side>,
        standoff: f64,
    ) -> Self {
        let frame = Frame::along(axis.centre, &axis.direction);
        let angles = points
            .positions
            .iter()
            .map(|point| frame.local(point))
            .map(|local| libm::atan2(local.y, local.x));
        let arc = 2.0 * PI - stats::widest_gap(angles);
        Self { axis, points, radius, side, standoff, arc, mating: OnceLock::new() }
    }

    pub fn side(&self) -> Result<Side, GdtError> {
        self.side.ok_or(GdtError::NoSide)
    }

    /// The diameter of the surface, where the points lie at `radius`.
    pub(super) fn compensated(&self, radius: f64) -> Result<f64, GdtError> {
        let offset = if self.standoff > 0.0 { self.side()?.sign() * self.standoff } else { 0.0 };
        Some(2.0 * (radius - offset))
            .filter(|diameter| *diameter > 0.0)
            .ok_or(GdtError::BallTooLarge)
    }

    pub fn diameter(&self) -> Result<f64, GdtError> {
        self.compensated(self.radius)
    }

    pub(super) fn along(&self, direction: &Vec3) -> cylinder::Cylinder {
        cylinder::Cylinder {
            frame: Frame::along(self.axis.centre, direction),
            radius: self.radius,
            slope: 0.0,
        }
    }

    /// The largest cylinder in a hole or the smallest around a pin, before the stylus is allowed
    /// for. It runs along `direction` if one is given, and otherwise finds its own.
    pub(super) fn mating(
        &self,
        direction: Option<&Vec3>,
    ) -> Result<Optimum<cylinder::Cylinder>, GdtError> {
        let solve = || {
            if self.arc < PI + 5f64.to_radians() {
                return Err(GdtError::PartOfTurn(self.arc.to_degrees()));
            }
            let start = self.along(direction.unwrap_or(&self.axis.direction));
            Ok(cylinder::touching(
                &self.points.positions,
                &start,
                self.side()?.sign(),
                direction.is_none(),
            )?)
        };
        if direction.is_some() {
            return solve();
        }
        // Not `get_or_init`: a thread that waits in the solver may take up a task that asks again.
        self.mating.get().cloned().unwrap_or_else(|| {
            let solved = solve();
            self.mating.get_or_init(|| solved).clone()
        })
    }
}
