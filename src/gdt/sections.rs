//! A feature's cross-sections and opposed points, found among points in any order and pattern.

use std::f64::consts::PI;

use super::trend::Trend;
use super::{Feature, GdtError};
use crate::geometry::neighbours::Neighbours;
use crate::geometry::passes::Extent;
use crate::geometry::{Shape, Surface, Vec3, passes, radius, shapes};

/// Points further apart than this along the surface may belong to different rings.
const GAP: f64 = 0.2;
/// A ring that was probed as one is no wider than this.
const WIDEST_RING: f64 = 1.0;
/// A scan with no rings of its own is cut into bands of this many points.
const BAND: usize = 72;

/// Each section's points. A ring has at least `least`. All points are used: a band grows until it
/// goes well round.
pub(super) fn rings(points: &[Vec3], about: &Surface, least: usize) -> Vec<Vec<usize>> {
    let level = |point: &Vec3| {
        let local = about.frame.local(point);
        if about.shape == Shape::Plane { radius(&local) } else { local.z / libm::cos(about.flare) }
    };
    let mut order: Vec<(f64, usize)> = points.iter().map(level).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let whole = about.arc(points);
    let (mut rings, mut open): (Vec<Vec<usize>>, Vec<usize>) = Default::default();
    for run in order.chunk_by(|a, b| b.0 - a.0 < GAP) {
        let is_ring =
            run[run.len() - 1].0 - run[0].0 <= WIDEST_RING || about.shape == Shape::Circle;
        for piece in run.chunks(if is_ring { run.len() } else { BAND }) {
            open.extend(piece.iter().map(|member| member.1));
            let is_enough = open.len() >= if is_ring && piece.len() >= least { least } else { 24 };
            if is_enough && about.arc(open.iter().map(|&index| &points[index])) >= 0.7 * whole {
                rings.push(std::mem::take(&mut open));
            }
        }
    }
    match rings.last_mut() {
        Some(last) if about.shape != Shape::Circle => last.extend(open),
        _ => rings = vec![(0..points.len()).collect()],
    }
    rings
}

/// Two points that face each other across a feature's middle.
pub(super) struct Opposed {
    pub points: [usize; 2],
    /// Half their distance, as they were taken.
    pub radius: f64,
    pub middle: Vec3,
}

impl Feature {
    /// A section's points, moved along the surface into one plane, and their least-squares circle.
    pub(super) fn section(&self, ring: &[usize]) -> Result<(Vec<Vec3>, Surface), GdtError> {
        let (frame, points) = (&self.surface.frame, &self.points.positions);
        let level = ring.iter().map(|&index| frame.local(&points[index]).z).sum::<f64>()
            / ring.len() as f64;
        let flatten = |&index: &usize| {
            let local = frame.local(&points[index]);
            let scale =
                1.0 + (level - local.z) * libm::tan(self.surface.flare) / radius(&local).max(1e-9);
            frame.global(&Vec3::new(local.x * scale, local.y * scale, level))
        };
        let flat: Vec<Vec3> = ring.iter().map(flatten).collect();
        let circle = shapes::circle(&flat, Some(&frame.z))?;
        Ok((flat, circle))
    }

    /// Its derived median line. A band's centre is a mean, which hides a bend or a lean; so where
    /// there are bands, the centres of the trend count too.
    pub(super) fn section_centres(&self) -> Result<Vec<Vec3>, GdtError> {
        let (points, frame) = (&self.points.positions, &self.surface.frame);
        let rings = rings(points, &self.surface, 3);
        let mut centres: Vec<Vec3> = rings
            .iter()
            .map(|ring| Ok(self.section(ring)?.1.frame.origin))
            .collect::<Result<_, GdtError>>()?;
        let is_band = |ring: &Vec<usize>| {
            Extent::of(ring.len(), |i| frame.local(&points[ring[i]]).z).width() > WIDEST_RING
        };
        if self.shape() != Shape::Circle && rings.iter().any(is_band) {
            centres.extend(
                Some(Trend::of(self))
                    .filter(|trend| trend.degree >= 2)
                    .ok_or(GdtError::TooFewSections)?
                    .centres(),
            );
        }
        Ok(centres)
    }

    /// Each point, with the one that is nearest to the place opposite it. That one's deviation,
    /// carried along the feature's trend, is taken for the deviation there.
    pub(super) fn opposed(&self) -> Result<Vec<Opposed>, GdtError> {
        if self.arc < PI + 5f64.to_radians() {
            return Err(GdtError::PartOfTurn(self.arc.to_degrees()));
        }
        let (points, surface) = (&self.points.positions, &self.surface);
        let (near, trend) = (Neighbours::of(points), Trend::of(self));
        let pairs = passes::select(points.len(), |index| {
            let (own, normal) = surface.excess(&points[index]);
            let centre = points[index] - normal * (surface.radius + own);
            let faces_it = |&other: &usize| surface.excess(&points[other]).1.dot(&normal) < -0.45;
            let opposite = centre - normal * surface.radius;
            let other = near.around(&opposite).take(64).find(faces_it)?;
            let theirs =
                surface.excess(&points[other]).0 + trend.at(&opposite) - trend.at(&points[other]);
            Some(Opposed {
                points: [index, other],
                radius: surface.radius + (own + theirs) / 2.0,
                middle: centre + normal * (own - theirs) / 2.0,
            })
        });
        if pairs.is_empty() { Err(GdtError::NotOpposed) } else { Ok(pairs) }
    }
}
