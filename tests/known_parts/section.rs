//! A plane section of a simulated thread, as a contour tracer records it.

use std::f64::consts::TAU;

use nalgebra::Rotation3;

use super::{Point, Random, Thread};

/// How the thread lies against the tracer, whose x is axial and whose y is radial: shifted by
/// `shift` millimetres along each of the three axes, and turned by `turn` degrees about each.
#[derive(Clone, Copy)]
pub struct Misalignment {
    pub shift: f64,
    pub turn: f64,
}

impl Thread {
    /// The upper and then the lower trace, with about `step` between points.
    pub fn section(
        &self,
        misalignment: Misalignment,
        step: f64,
        random: &mut Random,
    ) -> [Vec<Point>; 2] {
        let turn = misalignment.turn.to_radians();
        let to_thread = Rotation3::from_euler_angles(turn, turn, turn).inverse();
        // Positive outside the surface, seen from the axis.
        let outside = |x: f64, y: f64| {
            let p = to_thread * (Point::new(x, y, 0.0) - Point::repeat(misalignment.shift));
            let advance =
                self.pitch * f64::from(self.starts) / TAU * if self.left_hand { -1.0 } else { 1.0 };
            let along = (p.x - advance * libm::atan2(p.z, p.y) + self.pitch / 2.0)
                .rem_euclid(self.pitch)
                - self.pitch / 2.0;
            let flank = |along: f64| {
                (self.pitch / 4.0 - along.abs())
                    / libm::tan(self.flank_angles[usize::from(along < 0.0)].to_radians())
            };
            let height = flank(along).clamp(-self.root, self.crest);
            p.yz().norm()
                - (self.pitch_diameter + self.taper * p.x) / 2.0
                - if self.internal { -height } else { height }
        };
        [1.0, -1.0].map(|sign| {
            let point = |i: usize| {
                let x = (i as f64 + random.between(-0.25, 0.25)) * step - self.length / 2.0;
                let (mut inner, mut outer) = (
                    misalignment.shift + sign * self.pitch_diameter / 4.0,
                    misalignment.shift + sign * self.pitch_diameter,
                );
                for _ in 0..55 {
                    let middle = (inner + outer) / 2.0;
                    *if outside(x, middle) > 0.0 { &mut outer } else { &mut inner } = middle;
                }
                Point::new(x, inner + self.noise * random.normal(), 0.0)
            };
            (0..(self.length / step) as usize).map(point).collect()
        })
    }
}
