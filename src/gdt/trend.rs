//! The slow part of a feature's form: enough to say what the surface does between its points.

use nalgebra::{DMatrix, DVector};

use super::Feature;
use crate::geometry::passes::{self, Extent};
use crate::geometry::{Shape, Surface, Vec3};

/// A round feature's radius and centre as polynomials along its axis, with an oval and three lobes;
/// or the lean of each face of a width. It has as many terms as the points can bear.
pub(super) struct Trend {
    surface: Surface,
    along: Extent,
    pub degree: usize,
    has_lobes: bool,
    amounts: DVector<f64>,
}

const TERMS: usize = 19;
/// Of the trend at any place where it is used, as a multiple of one point's.
const MOST_VARIANCE: f64 = 2.0;

impl Trend {
    pub fn of(feature: &Feature) -> Self {
        let (surface, points) = (feature.surface, &feature.points.positions);
        let along = Extent::of(points.len(), |i| surface.frame.local(&points[i]).z);
        let most = if surface.shape == Shape::Circle {
            0
        } else {
            (points.len().saturating_sub(7) / 9).min(4)
        };
        let (few, none) = (passes::sample(points, 5000), DVector::zeros(TERMS));
        let mut richest_first = (0..=most).rev().flat_map(|degree| {
            [true, false].map(|has_lobes| Self {
                surface,
                along,
                degree,
                has_lobes,
                amounts: none.clone(),
            })
        });
        let fitted =
            richest_first.find_map(|trend| Some(Self { amounts: trend.fit(&few)?, ..trend }));
        fitted.unwrap_or(Self {
            surface,
            along,
            degree: 0,
            has_lobes: false,
            amounts: none.clone(),
        })
    }

    /// `None` where the points do not fix the terms at the places opposite them: a helix of few
    /// turns, for one, cannot tell a taper from a bend.
    fn fit(&self, points: &[Vec3]) -> Option<DVector<f64>> {
        let terms = |point: &Vec3| DVector::from_row_slice(&self.terms(point));
        let (mut matrix, mut side) =
            (DMatrix::identity(TERMS, TERMS) * 1e-4, DVector::zeros(TERMS));
        for point in points {
            matrix.ger(1.0, &terms(point), &terms(point), 1.0);
            side += terms(point) * self.surface.excess(point).0;
        }
        let factors = matrix.cholesky()?;
        let is_fixed = |point: &Vec3| {
            let (frame, local) = (&self.surface.frame, self.surface.frame.local(point));
            let flip = if self.surface.shape.is_flat() { -1.0 } else { 1.0 };
            let opposite = terms(&frame.global(&(Vec3::new(-local.x, -local.y, local.z) * flip)));
            factors.solve(&opposite).dot(&opposite) <= MOST_VARIANCE
        };
        passes::sample(points, 200).iter().all(is_fixed).then(|| factors.solve(&side))
    }

    fn powers(&self, z: f64) -> [f64; 5] {
        let share = (2.0 * z - self.along.low - self.along.high) / self.along.width().max(1e-9);
        std::array::from_fn(
            |power| if power <= self.degree { share.powi(power as i32) } else { 0.0 },
        )
    }

    fn terms(&self, point: &Vec3) -> [f64; TERMS] {
        let (local, mut terms) = (self.surface.frame.local(point), [0.0; TERMS]);
        if self.surface.shape == Shape::Width {
            terms[if local.z > 0.0 { 0..3 } else { 3..6 }]
                .copy_from_slice(&[1.0, local.x, local.y]);
        } else if self.surface.shape.is_turned() {
            let wave = |order: f64| libm::sincos(order * self.surface.bearing(point));
            let (sin, cos) = wave(1.0);
            terms.chunks_mut(3).zip(self.powers(local.z)).for_each(|(three, power)| {
                three.copy_from_slice(&[power, power * cos, power * sin])
            });
            if self.has_lobes {
                ((terms[15], terms[16]), (terms[17], terms[18])) = (wave(2.0), wave(3.0));
            }
        }
        terms
    }

    /// Its deviation from the least-squares surface.
    pub fn at(&self, point: &Vec3) -> f64 {
        self.terms(point).iter().zip(&self.amounts).map(|(term, amount)| term * amount).sum()
    }

    /// A round feature's centre line, from one end of its points to the other.
    pub fn centres(&self) -> impl Iterator<Item = Vec3> {
        (0..=32).map(|step| {
            let z = self.along.low + self.along.width() * f64::from(step) / 32.0;
            let offset = |part: usize| {
                self.powers(z)
                    .iter()
                    .enumerate()
                    .map(|(power, value)| value * self.amounts[3 * power + part])
                    .sum::<f64>()
                    / libm::cos(self.surface.flare)
            };
            self.surface.frame.global(&Vec3::new(offset(1), offset(2), z))
        })
    }
}
