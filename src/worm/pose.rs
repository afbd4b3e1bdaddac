//! A worm placed in space, and the least-squares fit of that place.

use super::{Flank, WormError};
use crate::geometry::cylinder::{self, Cylinder};
use crate::geometry::least_squares::{self, Model, Options};
use crate::geometry::{FitError, Frame, Spread, Vec3, passes, radius, stats, wrap};

/// What is known of where the worm is. The frame's origin is in the middle of a tooth space, its
/// z is the axis, and its x is angle zero.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Placement {
    /// Nothing: the frame is only the first guess.
    Free(Frame),
    /// Its axis, but not how far it is turned or slid along it.
    OnAxis(Frame),
    Fixed(Frame),
}

/// Unknowns: the axis's four, a shift along it, and the thickening of the teeth.
#[derive(Clone, Copy)]
pub(super) struct PlacedWorm<'a> {
    pub flank: &'a Flank,
    pub frame: Frame,
    pub ball_radius: f64,
    /// How far each flank lies inside the tooth space, along the axis.
    pub thickening: f64,
}

/// A point, seen from the nearest flank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    /// 1 on the +z side of its tooth space, and −1 on the other.
    pub side: f64,
    /// The space's number at this angle.
    pub space: f64,
    pub angle: f64,
    /// The radius at which the surface was touched.
    pub radius: f64,
    /// Along the normal, and along the axis. Positive is excess material.
    pub normal: f64,
    pub axial: f64,
    /// The flank's normal in the worm's frame.
    pub direction: Vec3,
}

impl PlacedWorm<'_> {
    /// The point's angle, its space, and its z from the middle of that, all as on a right-hand worm.
    fn fold(&self, local: &Vec3) -> (f64, f64, f64) {
        let angle = libm::atan2(local.y * self.flank.design.hand.sign(), local.x);
        let (along, space) =
            wrap(local.z - self.flank.advance() * angle, self.flank.design.axial_pitch());
        (angle, space, along)
    }

    pub fn read(&self, point: &Vec3) -> Result<Reading, FitError> {
        let local = self.frame.local(point);
        let ((angle, space, along), r) = (self.fold(&local), radius(&local));
        // Screwed back to angle zero, and turned on to the +z side.
        let (side, folded) = (along.signum(), Vec3::new(r, 0.0, along.abs() + self.thickening));
        let (foot, normal) = self.flank.nearest(&folded)?;
        let deviation = (folded - foot.point).dot(&normal) - self.ball_radius;
        let (sin, cos) = libm::sincos(angle);
        let direction = Vec3::new(
            normal.x * cos - side * normal.y * sin,
            (normal.x * sin + side * normal.y * cos) * self.flank.design.hand.sign(),
            side * normal.z,
        );
        Ok(Reading {
            side,
            space,
            angle,
            radius: radius(&(folded - normal * self.ball_radius)),
            normal: deviation,
            axial: -deviation / normal.z,
            direction,
        })
    }

    /// The worm slid along its axis to where most of the points lie on a flank.
    fn in_phase(&self, points: &[Vec3]) -> Self {
        let votes = points.iter().flat_map(|point| {
            let local = self.frame.local(point);
            let section = self.flank.section(radius(&local));
            let clearance = self.ball_radius
                * Vec3::new(section.slope, self.flank.advance() / section.radius, 1.0).norm();
            [1.0, -1.0].map(|side| self.fold(&local).2 - side * (section.z - clearance))
        });
        Self {
            frame: self.frame.advanced(stats::commonest(votes, self.flank.design.axial_pitch()).0),
            ..*self
        }
    }
}

impl Model<6> for PlacedWorm<'_> {
    type Item = Vec3;

    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, [f64; 6])) {
        match self.read(point) {
            Ok(Reading { normal, direction, .. }) => {
                let [a, b, c, d] =
                    Frame::motion_gradient(&self.frame.local(point), &direction, 1.0);
                row(normal, [a, b, c, d, -direction.z, -direction.z.abs()]);
            }
            // Far from any flank: as bad as can be, and no guide.
            Err(_) => row(self.flank.design.axial_pitch(), [0.0; 6]),
        }
    }

    fn stepped(&self, step: &[f64; 6]) -> Self {
        Self {
            frame: self.frame.moved(step, 1.0).advanced(step[4]),
            thickening: self.thickening + step[5],
            ..*self
        }
    }
}

impl Placement {
    /// Which of the unknowns may change, given whether both flanks were measured.
    pub(super) fn free(self, has_both_flanks: bool) -> [bool; 6] {
        let (axis, phase) = (matches!(self, Self::Free(_)), !matches!(self, Self::Fixed(_)));
        [axis, axis, axis, axis, phase, has_both_flanks && phase]
    }
}

/// A pose that is close, from a sample of the points. `radii` are those of the evaluated flank.
pub(super) fn search<'a>(
    flank: &'a Flank,
    points: &[Vec3],
    ball_radius: f64,
    placement: Placement,
    radii: [f64; 2],
) -> Result<PlacedWorm<'a>, WormError> {
    let few = passes::sample(points, 300);
    let at = |frame: Frame| PlacedWorm { flank, frame, ball_radius, thickening: 0.0 };
    let frames = match placement {
        Placement::Fixed(frame) => return Ok(at(frame)),
        Placement::OnAxis(frame) => vec![frame],
        Placement::Free(guess) => axes(&passes::sample(points, 1500), guess),
    };
    let module = flank.design.module();
    let on_flank = |worm: &PlacedWorm| {
        let is_on = |point: &&Vec3| {
            worm.read(point).is_ok_and(|reading| {
                reading.normal.abs() < 0.03 * module
                    && (radii[0]..=radii[1]).contains(&reading.radius)
            })
        };
        few.iter().filter(is_on).count()
    };
    let mut best: Option<(usize, PlacedWorm)> = None;
    for frame in frames {
        let beside: Vec<Vec3> = few
            .iter()
            .copied()
            .filter(|point| {
                (radii[0]..=radii[1] + ball_radius).contains(&radius(&frame.local(point)))
            })
            .collect();
        let mut worm = at(frame).in_phase(&beside);
        for (limit, with_thickness) in [(0.8, false), (0.4, false), (0.2, true), (0.08, true)] {
            let sides = [1.0, -1.0].map(|side| {
                beside
                    .iter()
                    .filter(|point| worm.read(point).is_ok_and(|reading| reading.side == side))
                    .count()
            });
            let free = placement.free(with_thickness && 10 * sides[0].min(sides[1]) > beside.len());
            worm = least_squares::solve(
                worm,
                &beside,
                &Options {
                    free,
                    precision: 1e-4 * module,
                    reject_beyond: Some(limit * module),
                    most_steps: 8,
                },
            )
            .model;
        }
        let count = on_flank(&worm);
        best = best.filter(|best| best.0 >= count).or(Some((count, worm)));
        if 10 * count >= 9 * beside.len() && 3 * count >= few.len() {
            break;
        }
    }
    best.filter(|best| 4 * best.0 >= few.len()).map(|best| best.1).ok_or(WormError::NoWorm)
}

/// The guess, and then the axes of the cylinders that fit the points, the best first.
fn axes(points: &[Vec3], guess: Frame) -> Vec<Frame> {
    let spread = Spread::of(points);
    let rough = Options {
        free: cylinder::PARALLEL,
        most_steps: 20,
        ..Options::to_precision(1e-4 * spread.size())
    };
    let starts = cylinder::starts(points, &spread, 12);
    let mut fits: Vec<(f64, Cylinder)> = starts
        .iter()
        .map(|start| least_squares::solve(*start, points, &rough))
        .map(|fit| (fit.rms, fit.model))
        .collect();
    fits.sort_by(|a, b| a.0.total_cmp(&b.0));
    fits.dedup_by(|a, b| a.1.frame.z.dot(&b.1.frame.z).abs() > 0.9999);
    let cylinders = fits.into_iter().map(|fit| fit.1).take(4).chain(starts.into_iter().take(5));
    [guess]
        .into_iter()
        .chain(cylinders.map(|cylinder| cylinder.centred_on(&spread.centroid).frame))
        .collect()
}
