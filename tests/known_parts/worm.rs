//! Simulated worms about the x axis, with angle zero along y.

use std::f64::consts::{PI, TAU};

use super::{Point, Random};

/// A flank's point for a parameter up the flank and an angle along it.
type Flank<'a> = &'a dyn Fn(f64, f64) -> Point;

/// The centre of a ball that touches a flank which faces −x, after the flank has moved
/// `excess` along its normal.
fn touch(flank: Flank, u: f64, angle: f64, excess: f64) -> Point {
    let normal = (flank(u + 1e-4, angle) - flank(u - 1e-4, angle))
        .cross(&(flank(u, angle + 1e-5) - flank(u, angle - 1e-5)))
        .normalize();
    flank(u, angle) + normal * excess * -normal.x.signum()
}

fn screwed(x: f64, a: f64, b: f64, advance: f64, angle: f64) -> Point {
    let (sin, cos) = libm::sincos(angle);
    Point::new(x + advance * angle, a * cos - b * sin, a * sin + b * cos)
}

/// One turn of the flank of Albu and Pozdîrcă's ZPA worm. `excess` is given u and the angle.
pub fn zpa(
    count: usize,
    ball_radius: f64,
    excess: impl Fn(f64, f64) -> f64,
    random: &mut Random,
) -> Vec<Point> {
    let (tool, (sin, cos), path, offset, advance) =
        (5.0, libm::sincos(19.8f64.to_radians()), 30.0, 1.8, 10.0);
    let flank = |u: f64, angle: f64| {
        let reach = f64::sqrt(path * path - offset * offset) + u * cos;
        let xi = -libm::atan((offset * sin + advance * cos) / reach);
        screwed(
            tool * cos * libm::cos(xi) + u * sin,
            reach - tool * libm::cos(xi) * sin,
            tool * libm::sin(xi) + offset,
            advance,
            angle,
        )
    };
    let point = |_| {
        let (u, angle) = (random.between(4.0, 10.0), random.between(-PI, PI));
        touch(&flank, u, angle, ball_radius + excess(u, angle))
    };
    (0..count).map(point).collect()
}

/// A ZA worm of module 4, reference diameter 40 and pressure angle 20°.
#[derive(Clone, Copy)]
pub struct Worm {
    pub starts: u32,
    pub left_hand: bool,
    pub axial_pitch: f64,
    /// Axial, at the reference diameter.
    pub thickness: f64,
    pub pressure_angle: f64,
    pub ball_radius: f64,
}

impl Worm {
    pub fn perfect(starts: u32) -> Self {
        Self {
            starts,
            left_hand: false,
            axial_pitch: 4.0 * PI,
            thickness: 2.0 * PI,
            pressure_angle: 20.0,
            ball_radius: 0.0,
        }
    }

    /// A point on the +x side (`side` 1) or the −x side of a tooth space, at a radius and an angle.
    pub fn point(&self, space: i32, side: f64, radius: f64, angle: f64) -> Point {
        let (advance, half_space) = (
            self.axial_pitch * f64::from(self.starts) / TAU,
            (self.axial_pitch - self.thickness) / 2.0,
        );
        let flank = |r: f64, angle: f64| {
            screwed(
                half_space + (r - 20.0) * libm::tan(self.pressure_angle.to_radians()),
                r,
                0.0,
                advance,
                angle,
            )
        };
        let point = touch(&flank, radius, side * angle, self.ball_radius);
        Point::new(
            side * point.x + f64::from(space) * self.axial_pitch,
            point.y,
            side * point.z * if self.left_hand { -1.0 } else { 1.0 },
        )
    }

    /// Both flanks of every start, over four pitches.
    pub fn scan(&self, count: usize, random: &mut Random) -> Vec<Point> {
        let point = |_| {
            let angle = random.between(-PI, PI);
            let space =
                (random.between(-2.0, 2.0) - angle * f64::from(self.starts) / TAU).round() as i32;
            self.point(space, [1.0, -1.0][random.below(2)], random.between(16.5, 23.5), angle)
        };
        (0..count).map(point).collect()
    }
}
