//! A right-handed coordinate system, and its small motions.

use super::{Vec3, across};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    pub z: Vec3,
}

impl Frame {
    /// A frame whose z axis is `direction`. Its x axis is arbitrary but repeatable.
    pub fn along(origin: Vec3, direction: &Vec3) -> Self {
        Self::new(origin, direction, &Vec3::ith(direction.iamin(), 1.0))
    }

    /// A frame whose z axis is `direction`, with its x axis as near to `reference` as it can be.
    pub fn new(origin: Vec3, direction: &Vec3, reference: &Vec3) -> Self {
        let z = direction.normalize();
        let x = across(reference, &z).normalize();
        Self { origin, x, y: z.cross(&x), z }
    }

    #[inline(always)]
    pub fn local(&self, point: &Vec3) -> Vec3 {
        self.local_direction(&Vec3::new(
            point.x - self.origin.x,
            point.y - self.origin.y,
            point.z - self.origin.z,
        ))
    }

    #[inline(always)]
    pub fn local_direction(&self, direction: &Vec3) -> Vec3 {
        let along =
            |axis: &Vec3| direction.x * axis.x + direction.y * axis.y + direction.z * axis.z;
        Vec3::new(along(&self.x), along(&self.y), along(&self.z))
    }

    pub fn global(&self, point: &Vec3) -> Vec3 {
        self.origin + self.global_direction(point)
    }

    pub fn global_direction(&self, direction: &Vec3) -> Vec3 {
        self.x * direction.x + self.y * direction.y + self.z * direction.z
    }

    /// The same frame, with its origin moved along its z axis.
    pub fn advanced(&self, distance: f64) -> Self {
        Self { origin: self.origin + self.z * distance, ..*self }
    }

    /// The same frame, turned about its z axis.
    pub fn turned(&self, angle: f64) -> Self {
        let (sin, cos) = libm::sincos(angle);
        Self::new(self.origin, &self.z, &(self.x * cos + self.y * sin))
    }

    /// Moves the z axis: `[shift along x, shift along y, tilt towards x, tilt towards y]`.
    /// A tilt is given as the distance it moves the axis at `reach` from the origin, so that all
    /// four are lengths.
    pub fn moved(&self, step: &[f64], reach: f64) -> Self {
        let origin = self.origin + self.x * step[0] + self.y * step[1];
        Self::new(origin, &(self.z + (self.x * step[2] + self.y * step[3]) / reach), &self.x)
    }

    /// How a function of the `local` point, with the given `slope`, changes under [`Self::moved`].
    #[inline(always)]
    pub fn motion_gradient(local: &Vec3, slope: &Vec3, reach: f64) -> [f64; 4] {
        [
            -slope.x,
            -slope.y,
            (slope.z * local.x - slope.x * local.z) / reach,
            (slope.z * local.y - slope.y * local.z) / reach,
        ]
    }
}
