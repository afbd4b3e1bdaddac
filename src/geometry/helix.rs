//! The helix with the least orthogonal distances to some points, axis and phase free.
//! Laczik ("Contributions to Measuring of Screw Surfaces") presumes both.

use std::f64::consts::TAU;

use super::cylinder::{self, Cylinder};
use super::filter::Sample;
use super::least_squares::{self, Fit, Model, Options};
use super::passes::{self, Extent};
use super::screw::{Line, Screw};
use super::{FitError, Frame, Spread, Vec3, require_points, wrap};

/// The curve (radius cos φ, radius sin φ, advance φ) in the frame.
/// Unknowns: the axis's four, a turn about it, the radius and the advance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Helix {
    pub frame: Frame,
    pub radius: f64,
    /// Travel for each radian; negative for a left hand.
    pub advance: f64,
}

impl Helix {
    pub fn lead(&self) -> f64 {
        TAU * self.advance.abs()
    }

    /// The angle of the curve's nearest point, the way from there, and the curve's normal and
    /// binormal, in the frame.
    fn foot(&self, point: &Vec3) -> (f64, Vec3, [Vec3; 2]) {
        let local = self.frame.local(point);
        let bearing = libm::atan2(local.y, local.x);
        let start = bearing + TAU * wrap(local.z - self.advance * bearing, TAU * self.advance).1;
        let generator = Line { point: Vec3::x() * self.radius, direction: Vec3::zeros() };
        let screw = Screw { generator, advance: self.advance, spread: 0.0 };
        let angle = screw.foot(&local, 0.0, start).map_or(start, |foot| foot.angle);
        let (sin, cos) = libm::sincos(angle);
        let (outward, forward) = (Vec3::new(cos, sin, 0.0), Vec3::new(-sin, cos, 0.0));
        let gap = local - outward * self.radius - Vec3::z() * self.advance * angle;
        let binormal = (Vec3::z() * self.radius - forward * self.advance).normalize();
        (angle, gap, [outward, binormal])
    }

    /// A point's two deviations, each with the direction that it is measured in.
    pub fn deviations(&self, point: &Vec3) -> [(Sample, Vec3); 2] {
        let (angle, gap, ways) = self.foot(point);
        let along = angle * libm::hypot(self.radius, self.advance);
        ways.map(|way| {
            (
                Sample { along, across: 0.0, deviation: gap.dot(&way) },
                self.frame.global_direction(&way),
            )
        })
    }

    /// How many turns the points cover.
    pub fn turns(&self, points: &[Vec3]) -> f64 {
        Extent::of(points.len(), |i| self.frame.local(&points[i]).z).width() / self.lead()
    }
}

impl Model<7> for Helix {
    type Item = Vec3;

    /// The distance has two parts, along the curve's normal and its binormal.
    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, [f64; 7])) {
        let (local, (angle, gap, [outward, binormal])) =
            (self.frame.local(point), self.foot(point));
        for n in [outward, binormal] {
            let [a, b, c, d] = Frame::motion_gradient(&local, &n, 1.0);
            row(
                gap.dot(&n),
                [a, b, c, d, n.x * local.y - n.y * local.x, -n.dot(&outward), -n.z * angle],
            );
        }
    }

    fn stepped(&self, step: &[f64; 7]) -> Self {
        let frame = self.frame.moved(step, 1.0).turned(step[4]);
        Self { frame, radius: self.radius + step[5], advance: self.advance + step[6] }
    }
}

/// The points may come in any order, with at least three to a turn on average.
pub(crate) fn fit(points: &[Vec3]) -> Result<Fit<Helix>, FitError> {
    require_points("a helix", 6, points.len())?;
    let spread = Spread::of(points);
    if spread.deviations[1] <= 1e-6 * spread.size() {
        return Err(FitError::Collinear("a helix"));
    }
    let few = passes::sample(points, 600);
    let precision = 1e-12 * spread.size();
    let settle = Options {
        free: cylinder::PARALLEL,
        most_steps: 40,
        ..Options::to_precision(1e3 * precision)
    };
    let rough = Options { most_steps: 40, ..Options::to_precision(1e3 * precision) };
    // A few scattered points fit wrong cylinders as well as the right one, so more are tried.
    let best = cylinder::starts(&few, &spread, if few.len() <= 100 { 50 } else { 10 })
        .into_iter()
        .flat_map(|start| [start, least_squares::solve(start, &few, &settle).model])
        .filter_map(|cylinder| wound_on(&cylinder.centred_on(&spread.centroid), &few))
        .map(|start| least_squares::solve(start, &few, &rough))
        // A tight enough coil passes near any points, so the miss counts against the lead.
        .map(|fit| (fit.rms / fit.model.lead().min(fit.model.radius).min(spread.size()), fit))
        .filter(|(miss, fit)| *miss >= 0.0 && fit.model.turns(&few) <= most_turns(&few))
        .min_by(|a, b| a.0.total_cmp(&b.0));
    let start = best.ok_or(FitError::NotConverged)?.1.model;
    let fit = least_squares::solve(start, points, &Options::to_precision(precision)).settled()?;
    let along = fit.model.frame.local(&spread.centroid).z;
    let frame = fit.model.frame.advanced(along).turned(along / fit.model.advance);
    Ok(Fit { model: Helix { frame, ..fit.model }, ..fit })
}

/// Evenly spaced points lie on many helices, and the true one has the fewest turns.
fn most_turns(points: &[Vec3]) -> f64 {
    points.len() as f64 / 2.5
}

/// The helix on a cylinder whose phase agrees best with the points.
fn wound_on(cylinder: &Cylinder, points: &[Vec3]) -> Option<Helix> {
    const STEPS_PER_TURN: f64 = 8.0;
    let locals: Vec<Vec3> = points.iter().map(|point| cylinder.frame.local(point)).collect();
    let length = Extent::of(locals.len(), |i| locals[i].z).width();
    let bearings: Vec<f64> = locals.iter().map(|local| libm::atan2(local.y, local.x)).collect();
    let steps = (most_turns(points) * STEPS_PER_TURN) as i32;
    let tried = (-steps..=steps).filter(|&step| step != 0).map(|step| {
        let advance = length * STEPS_PER_TURN / (TAU * f64::from(step));
        let phases = locals
            .iter()
            .zip(&bearings)
            .map(|(local, bearing)| libm::sincos(bearing - local.z / advance));
        let (sin, cos) = phases.fold((0.0, 0.0), |sum, phase| (sum.0 + phase.0, sum.1 + phase.1));
        (sin * sin + cos * cos, advance, libm::atan2(sin, cos))
    });
    let (_, advance, phase) =
        tried.filter(|found| found.0.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Helix { frame: cylinder.frame.turned(phase), radius: cylinder.radius, advance })
}

#[cfg(test)]
mod tests {
    use super::{Helix, fit};
    use crate::geometry::least_squares::assert_gradients;
    use crate::geometry::{Frame, Vec3};
    use crate::known_parts::{Pose, Random};

    fn on_helix(radius: f64, advance: f64, angle: f64) -> Vec3 {
        Vec3::new(radius * libm::cos(angle), radius * libm::sin(angle), advance * angle)
    }

    #[test]
    fn gradients_match_differences_on_the_curve() {
        let helix = Helix {
            frame: Frame::along(Vec3::zeros(), &Vec3::new(0.3, 0.1, 1.0)),
            radius: 10.0,
            advance: 5.0,
        };
        assert_gradients(&helix, &helix.frame.global(&on_helix(10.0, 5.0, 4.0)), 1e-6);
    }

    /// Laczik's Appendix II: 20 points, 0.314 apart, on radius 10 and advance 5.
    #[test]
    fn lacziks_helix_in_any_pose() {
        let mut random = Random::new(6);
        for _ in 0..10 {
            let pose = Pose::random(&mut random);
            let points: Vec<Vec3> =
                (1..=20).map(|k| pose.point(&on_helix(10.0, 5.0, 0.314 * f64::from(k)))).collect();
            let helix = fit(&points).unwrap().model;
            assert!((helix.radius - 10.0).abs() < 1e-9 && (helix.advance - 5.0).abs() < 1e-9);
        }
    }

    /// He adds uniform noise of ±1 to y and z, and prints 9.974 and 5.039 for one unrecorded draw.
    #[test]
    fn lacziks_noisy_helix_is_unbiased() {
        let mut random = Random::new(7);
        let (mut radius, mut advance) = (0.0, 0.0);
        for _ in 0..40 {
            let mut noise = || Vec3::new(0.0, random.between(-1.0, 1.0), random.between(-1.0, 1.0));
            let points: Vec<Vec3> =
                (1..=20).map(|k| on_helix(10.0, 5.0, 0.314 * f64::from(k)) + noise()).collect();
            let helix = fit(&points).unwrap().model;
            assert!(
                (helix.radius - 10.0).abs() < 1.0 && (helix.advance - 5.0).abs() < 1.0,
                "{helix:?}"
            );
            radius += helix.radius / 40.0;
            advance += helix.advance / 40.0;
        }
        assert!((radius - 10.0).abs() < 0.1 && (advance - 5.0).abs() < 0.1, "{radius} {advance}");
    }

    #[test]
    fn fine_and_steep_leads_of_both_hands() {
        let mut random = Random::new(8);
        for trial in 0..40 {
            let (advance, turns) =
                ([0.16, -0.28, 2.2, -9.0][trial % 4], [1.0, 2.5, 7.0, 20.0, 1.5][trial % 5]);
            let pose = Pose::random(&mut random);
            let count = (12.0 * turns) as usize;
            let points: Vec<Vec3> = (0..count)
                .map(|_| {
                    pose.point(&on_helix(
                        6.0,
                        advance,
                        random.between(0.0, std::f64::consts::TAU * turns),
                    ))
                })
                .collect();
            let helix = fit(&points).unwrap().model;
            assert!((helix.advance - advance).abs() < 1e-7, "trial {trial}: {helix:?}");
        }
    }
}
