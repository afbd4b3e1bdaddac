//! A curve under a screw motion about the z axis, and a ball's exact contact with it
//! (Laczik, "Contributions to Measuring of Screw Surfaces").

use nalgebra::{Matrix2, Vector2};

use super::{FitError, Vec3};

/// The curve that sweeps a screw surface, as it stands at angle zero.
pub(crate) trait Generator {
    /// The point at `parameter`, and its derivative.
    fn at(&self, parameter: f64) -> (Vec3, Vec3);
}

/// A straight generator. With no `direction` it is a point, and sweeps a helix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub point: Vec3,
    pub direction: Vec3,
}

impl Generator for Line {
    fn at(&self, parameter: f64) -> (Vec3, Vec3) {
        (self.point + self.direction * parameter, self.direction)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Screw<G> {
    pub generator: G,
    /// Travel along z for each radian; negative for a left hand.
    pub advance: f64,
    /// Travel away from the axis for each radian; zero unless the screw is tapered.
    pub spread: f64,
}

/// The place on a screw surface that is nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub parameter: f64,
    pub angle: f64,
    pub point: Vec3,
    /// The generator's tangent crossed with the direction of motion; not of unit length.
    pub normal: Vec3,
}

impl<G: Generator> Screw<G> {
    /// The nearest place to `target`, by Newton's method from the given start.
    pub fn foot(
        &self,
        target: &Vec3,
        mut parameter: f64,
        mut angle: f64,
    ) -> Result<Foot, FitError> {
        let turn = |v: &Vec3| Vec3::new(-v.y, v.x, 0.0);
        for _ in 0..50 {
            // Everything is expressed in the frame that has turned with the generator.
            let (sin, cos) = libm::sincos(angle);
            let turned =
                |v: &Vec3, sin: f64| Vec3::new(v.x * cos - v.y * sin, v.x * sin + v.y * cos, v.z);
            let (on_curve, tangent) = self.generator.at(parameter);
            let travel = Vec3::new(self.spread, 0.0, self.advance);
            let point = on_curve + travel * angle;
            let motion = turn(&point) + travel;
            let gap = point - turned(target, -sin);

            let twist = tangent.dot(&motion) + gap.dot(&turn(&tangent));
            let bend = motion.norm_squared() + gap.dot(&turn(&(motion + travel)));
            let stiffness = Matrix2::new(tangent.norm_squared().max(1e-30), twist, twist, bend);
            let pull = Vector2::new(gap.dot(&tangent), gap.dot(&motion));
            let step = stiffness.cholesky().ok_or(FitError::NotConverged)?.solve(&pull);
            if (tangent * step.x + motion * step.y).norm() <= 1e-10 * (1.0 + point.norm()) {
                let normal = turned(&tangent.cross(&motion), sin);
                return Ok(Foot { parameter, angle, point: turned(&point, sin), normal });
            }
            parameter -= step.x;
            angle -= step.y.clamp(-0.5, 0.5);
        }
        Err(FitError::NotConverged)
    }
}

/// A ball that rests on both flanks of a groove.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    pub centre: Vec3,
    pub contacts: [Foot; 2],
}

/// Seats a ball between two flanks. Its centre stays in the axial half-plane through `start`,
/// which must lie within the groove.
pub(crate) fn seat<G: Generator>(
    flanks: &[Screw<G>; 2],
    radius: f64,
    start: Vec3,
) -> Result<Seat, FitError> {
    let outward = Vec3::new(start.x, start.y, 0.0).normalize();
    let mut centre = start;
    let mut places = [(0.0, libm::atan2(start.y, start.x)); 2];
    for _ in 0..50 {
        let foot = |i: usize| flanks[i].foot(&centre, places[i].0, places[i].1);
        let contacts = [foot(0)?, foot(1)?];
        places = contacts.map(|foot| (foot.parameter, foot.angle));
        let [a, b] = contacts.map(|foot| (centre - foot.point).normalize());
        let slack = Vector2::from(contacts.map(|foot| (centre - foot.point).norm() - radius));
        if slack.amax() <= 1e-12 * (1.0 + centre.norm()) {
            return Ok(Seat { centre, contacts });
        }
        let slopes = Matrix2::new(a.dot(&outward), a.z, b.dot(&outward), b.z);
        let step = slopes.lu().solve(&slack).ok_or(FitError::NotConverged)?;
        centre -= outward * step.x + Vec3::z() * step.y;
    }
    Err(FitError::NotConverged)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::{Line, Screw, seat};
    use crate::geometry::{Vec3, radius};

    /// Laczik's Appendix I: a tapered thread, and a ball of 1.1 whose contact with the first flank
    /// lies at a given angle.
    #[test]
    fn lacziks_tapered_thread() {
        let taper = libm::atan(0.3 / 2.0);
        let advance = 4.0 * libm::cos(taper) / TAU;
        let flank = |sign: f64| Screw {
            generator: Line {
                point: Vec3::new(0.0, 0.0, -0.35 * sign),
                direction: Vec3::new(1.0, 0.0, 0.5 * sign),
            },
            advance,
            spread: advance * libm::tan(taper),
        };
        // His flanks cross at u = 0.7 and open outwards.
        let flanks = [flank(1.0), flank(-1.0)];
        let contact_angle = -0.04 * 4.0 / advance;
        let (mut angle, mut reading) = (contact_angle, 0.0);
        for _ in 0..30 {
            let start = Vec3::new(2.0 * libm::cos(angle), 2.0 * libm::sin(angle), advance * angle);
            let seat = seat(&flanks, 0.55, start).unwrap();
            angle += contact_angle - seat.contacts[0].angle;
            reading = 2.0 * (radius(&seat.centre) + 0.55);
        }
        assert!((reading - 5.039346158).abs() < 5e-9, "{reading}");
    }
}
