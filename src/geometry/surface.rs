//! The perfect shapes of features, and a point's distance from one.

use std::f64::consts::TAU;

use super::least_squares::Model;
use super::{Frame, Vec3, passes, radius, stats};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Point,
    Line,
    /// A line that was derived from a surface of another kind, such as a thread's.
    Axis,
    Plane,
    Circle,
    Cylinder,
    Cone,
    Sphere,
    /// Two parallel planes: a slot or a tab.
    Width,
}

impl Shape {
    pub fn is_flat(self) -> bool {
        matches!(self, Self::Plane | Self::Width)
    }

    pub fn has_direction(self) -> bool {
        !matches!(self, Self::Point | Self::Sphere)
    }

    pub fn is_axial(self) -> bool {
        self.has_direction() && !self.is_flat()
    }

    /// Whether its surface goes round an axis.
    pub fn is_turned(self) -> bool {
        matches!(self, Self::Circle | Self::Cylinder | Self::Cone)
    }

    /// Whether a gauge can close on it.
    pub fn has_size(self) -> bool {
        matches!(self, Self::Circle | Self::Cylinder | Self::Sphere | Self::Width)
    }

    /// The point, line or plane at its middle.
    pub fn middle(self) -> Self {
        match self {
            Self::Point | Self::Sphere => Self::Point,
            Self::Plane | Self::Width => Self::Plane,
            _ => Self::Line,
        }
    }
}

/// A shape about the frame's origin and z axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    pub shape: Shape,
    pub frame: Frame,
    /// The radius at the origin, or half the width.
    pub radius: f64,
    /// Half a cone's apex angle; above zero where it widens along z.
    pub flare: f64,
}

impl Surface {
    pub fn new(shape: Shape, origin: Vec3, direction: &Vec3, radius: f64) -> Self {
        Self { shape, frame: Frame::along(origin, direction), radius, flare: 0.0 }
    }

    pub fn middle(&self) -> Self {
        Self { shape: self.shape.middle(), radius: 0.0, flare: 0.0, ..*self }
    }

    /// How far the point lies outside, and the unit vector along which that grows. A circle is
    /// seen along its axis.
    pub fn excess(&self, point: &Vec3) -> (f64, Vec3) {
        let (excess, slope) = self.local_excess(&self.frame.local(point));
        (excess, self.frame.global_direction(&slope))
    }

    /// How far the point lies outside, where the direction is not needed.
    #[inline(always)]
    pub fn distance(&self, point: &Vec3) -> f64 {
        let local = self.frame.local(point);
        match self.shape {
            Shape::Plane => local.z - self.radius,
            Shape::Cylinder | Shape::Circle => radius(&local) - self.radius,
            _ => self.local_excess(&local).0,
        }
    }

    fn local_excess(&self, local: &Vec3) -> (f64, Vec3) {
        let unit = |arm: Vec3| arm.try_normalize(0.0).unwrap_or(Vec3::x());
        let outward = || unit(Vec3::new(local.x, local.y, 0.0));
        match self.shape {
            Shape::Plane => (local.z - self.radius, Vec3::z()),
            Shape::Width => (local.z.abs() - self.radius, Vec3::z() * local.z.signum()),
            Shape::Point | Shape::Sphere => (local.norm() - self.radius, unit(*local)),
            Shape::Cone => {
                let (sin, cos) = libm::sincos(self.flare);
                (
                    (radius(local) - self.radius) * cos - local.z * sin,
                    outward() * cos - Vec3::z() * sin,
                )
            }
            _ => (radius(local) - self.radius, outward()),
        }
    }

    /// The surface that lies `distance` further out.
    pub fn grown(&self, distance: f64) -> Self {
        Self { radius: self.radius + distance / libm::cos(self.flare), ..*self }
    }

    /// The same surface, with its origin moved along z.
    pub fn advanced(&self, distance: f64) -> Self {
        Self {
            frame: self.frame.advanced(distance),
            radius: self.radius + distance * libm::tan(self.flare),
            ..*self
        }
    }

    /// The same round surface or width, with z pointing more nearly along `guide`.
    pub fn facing(&self, guide: &Vec3) -> Self {
        if self.frame.z.dot(guide) >= 0.0 {
            return *self;
        }
        Self {
            frame: Frame::new(self.frame.origin, &-self.frame.z, &self.frame.x),
            flare: -self.flare,
            ..*self
        }
    }

    /// The angle of a point about z.
    pub fn bearing(&self, point: &Vec3) -> f64 {
        let local = self.frame.local(point);
        super::bearing(local.x, local.y)
    }

    /// The angle about z that the points span.
    pub fn arc<'a>(&self, points: impl IntoIterator<Item = &'a Vec3>) -> f64 {
        TAU - stats::widest_gap(points.into_iter().map(|point| self.bearing(point)))
    }

    /// The same for many points. Once a sample leaves no gap of a degree, the rest cannot matter.
    pub fn arc_of_all(&self, points: &[Vec3]) -> f64 {
        Some(self.arc(&passes::sample(points, 20_000)))
            .filter(|arc| *arc > 359f64.to_radians())
            .unwrap_or_else(|| self.arc(points))
    }

    pub fn rms(&self, points: &[Vec3]) -> f64 {
        let squares = passes::fold(
            points.len(),
            || 0.0,
            |sum, i| *sum += self.distance(&points[i]).powi(2),
            |sum, more| *sum += more,
        );
        (squares / points.len().max(1) as f64).sqrt()
    }
}

/// Unknowns: the four of [`Frame::moved`], the shift along z, the radius and the flare.
impl Model<7> for Surface {
    type Item = Vec3;

    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, [f64; 7])) {
        let local = self.frame.local(point);
        let gradient = |slope: Vec3, size: f64, flare: f64| {
            let [a, b, c, d] = Frame::motion_gradient(&local, &slope, 1.0);
            [a, b, c, d, -slope.z, size, flare]
        };
        let (excess, slope) = self.local_excess(&local);
        let (sin, cos) = libm::sincos(self.flare);
        row(excess, gradient(slope, -cos, -(radius(&local) - self.radius) * sin - local.z * cos));
    }

    fn stepped(&self, step: &[f64; 7]) -> Self {
        let frame = self.frame.advanced(step[4]).moved(step, 1.0);
        Self { frame, radius: self.radius + step[5], flare: self.flare + step[6], ..*self }
    }
}
