//! Seeded random numbers and poses, the same on every platform.

use nalgebra::{Quaternion, UnitQuaternion};

use super::Point;

/// The SplitMix64 generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// Uniform between `low` and `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Normal, with a standard deviation of one.
    pub fn normal(&mut self) -> f64 {
        let size = (-2.0 * libm::log(1.0 - self.between(0.0, 1.0))).sqrt();
        size * libm::cos(self.between(0.0, std::f64::consts::TAU))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// Where a part lies on the machine.
#[derive(Clone, Copy)]
pub struct Pose {
    rotation: UnitQuaternion<f64>,
    shift: Point,
}

impl Pose {
    pub fn random(random: &mut Random) -> Self {
        let [w, i, j, k] = [(); 4].map(|()| random.normal());
        let rotation = UnitQuaternion::from_quaternion(Quaternion::new(w, i, j, k));
        Self { rotation, shift: Point::from_fn(|_, _| random.between(-400.0, 400.0)) }
    }

    pub fn point(&self, point: &Point) -> Point {
        self.rotation * point + self.shift
    }

    pub fn points(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.point(point)).collect()
    }

    pub fn direction(&self, direction: &Point) -> Point {
        self.rotation * direction
    }
}
