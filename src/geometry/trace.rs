//! A profile y(x): resampling, and the mean-line filters of ISO 16610.

use std::f64::consts::PI;

use nalgebra::Matrix3;

use super::filter::{Filter, Kind};
use super::{Vec3, passes, stats};

/// A profile at equal steps.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    start: f64,
    step: f64,
    heights: Vec<f64>,
}

const MOST_SAMPLES: f64 = 2e6;
const ROBUST_ROUNDS: usize = 6;

impl Trace {
    /// Resamples points, sorted by x, along a natural cubic spline. The step is their usual
    /// spacing, or `widest` if that is less. `None` for fewer than four distinct x.
    pub fn resampled(points: &[[f64; 2]], widest: f64) -> Option<Self> {
        let length = points.last()?[0] - points.first()?[0];
        // Points much closer than the rest would make the spline swing, and are averaged.
        let merged = points.chunk_by(|a, b| b[0] - a[0] <= 0.05 * length / points.len() as f64);
        let mean = |group: &[[f64; 2]]| {
            [0, 1].map(|i| group.iter().map(|point| point[i]).sum::<f64>() / group.len() as f64)
        };
        let (x, y): (Vec<f64>, Vec<f64>) = merged.map(mean).map(|[x, y]| (x, y)).unzip();
        let n = Some(x.len()).filter(|n| *n >= 4)?;

        let gaps: Vec<f64> = x.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let slope = |i: usize| (y[i + 1] - y[i]) / gaps[i];
        let rows = (1..n - 1).map(|i| [2.0 * (gaps[i - 1] + gaps[i]), gaps[i], 0.0]).collect();
        let inner =
            solve_banded(rows, (1..n - 1).map(|i| 6.0 * (slope(i) - slope(i - 1))).collect());
        let bends = [&[0.0], &inner[..], &[0.0]].concat();

        let length = x[n - 1] - x[0];
        let count = (length / stats::median(&mut gaps.clone())?.min(widest))
            .ceil()
            .clamp(4.0, MOST_SAMPLES);
        let (step, mut i) = (length / count, 0);
        let height = |sample: usize| {
            let at = x[0] + step * sample as f64;
            while i < n - 2 && x[i + 1] < at {
                i += 1;
            }
            let (a, b) = ((x[i + 1] - at) / gaps[i], (at - x[i]) / gaps[i]);
            a * y[i]
                + b * y[i + 1]
                + ((a * a * a - a) * bends[i] + (b * b * b - b) * bends[i + 1]) * gaps[i] * gaps[i]
                    / 6.0
        };
        Some(Self { start: x[0], step, heights: (0..=count as usize).map(height).collect() })
    }

    pub fn points(&self) -> Vec<[f64; 2]> {
        self.heights
            .iter()
            .enumerate()
            .map(|(i, &height)| [self.start + self.step * i as f64, height])
            .collect()
    }

    /// The height at `x`, between the two nearest samples.
    pub fn at(&self, x: f64) -> f64 {
        let place = (x - self.start) / self.step;
        let i = (place as usize).min(self.heights.len() - 2);
        self.heights[i] + (self.heights[i + 1] - self.heights[i]) * (place - i as f64)
    }

    /// The mean line. The robust kinds weigh each sample by its distance from the last mean line.
    pub fn filtered(&self, filter: Filter) -> Self {
        let mean_line = |weights: &[f64]| match filter.kind {
            Kind::RobustSpline => self.smoothing_spline(weights, filter.cutoff),
            Kind::Gaussian | Kind::RobustGaussian => self.regression(weights, filter.cutoff),
        };
        let mut heights = mean_line(&vec![1.0; self.heights.len()]);
        for _ in 0..if filter.kind == Kind::Gaussian { 0 } else { ROBUST_ROUNDS } {
            let residuals = || self.heights.iter().zip(&heights).map(|(raw, mean)| raw - mean);
            let limit =
                3.0 * stats::robust_sigma(residuals()).unwrap_or(0.0) + 1e-4 * filter.cutoff;
            // A trace of weight keeps a corner, where every sample is rejected, determined.
            heights = mean_line(
                &residuals()
                    .map(|residual| stats::biweight(residual, limit) + 1e-6)
                    .collect::<Vec<f64>>(),
            );
        }
        Self { heights, ..*self }
    }

    /// ISO 16610-31: at each sample, the height of a parabola fitted with Gaussian weights.
    fn regression(&self, weights: &[f64], cutoff: f64) -> Vec<f64> {
        // With this constant, the second-order filter passes half of a wave of the cut-off length.
        let width = 0.7309 * cutoff;
        let reach = ((1.5 * width / self.step) as usize).clamp(2, self.heights.len());
        // A long cut-off needs no more than a few hundred samples to a window.
        let stride = reach.div_ceil(200);
        let bell: Vec<f64> =
            (0..=reach).map(|i| libm::exp(-PI * (i as f64 * self.step / width).powi(2))).collect();
        passes::map(self.heights.len(), |middle| {
            let (mut powers, mut side) = ([0.0; 5], Vec3::zeros());
            for i in (middle.saturating_sub(reach)..self.heights.len().min(middle + reach + 1))
                .step_by(stride)
            {
                let (weight, u) = (
                    weights[i] * bell[i.abs_diff(middle)],
                    (i as f64 - middle as f64) / reach as f64,
                );
                let terms = [
                    weight,
                    weight * u,
                    weight * u * u,
                    weight * u * u * u,
                    weight * u * u * u * u,
                ];
                powers.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                side += Vec3::new(terms[0], terms[1], terms[2])
                    * (self.heights[i] - self.heights[middle]);
            }
            self.heights[middle]
                + Matrix3::from_fn(|i, j| powers[i + j])
                    .cholesky()
                    .map_or(0.0, |factors| factors.solve(&side).x)
        })
    }

    /// ISO 16610-22 and -32: the line that trades distance from the samples against bending.
    fn smoothing_spline(&self, weights: &[f64], cutoff: f64) -> Vec<f64> {
        let stiffness = (2.0 * libm::sin((PI * self.step / cutoff).min(PI / 2.0))).powi(-4);
        let mut rows: Vec<[f64; 3]> = weights.iter().map(|&weight| [weight, 0.0, 0.0]).collect();
        for first in 0..rows.len() - 2 {
            for (i, j, product) in
                [(0, 0, 1.0), (0, 1, -2.0), (0, 2, 1.0), (1, 0, 4.0), (1, 1, -2.0), (2, 0, 1.0)]
            {
                rows[first + i][j] += stiffness * product;
            }
        }
        solve_banded(
            rows,
            self.heights.iter().zip(weights).map(|(height, weight)| height * weight).collect(),
        )
    }
}

/// Solves a symmetric positive definite system whose rows hold the diagonal and the two entries
/// to its right.
fn solve_banded(mut rows: Vec<[f64; 3]>, mut side: Vec<f64>) -> Vec<f64> {
    let n = rows.len();
    for i in 0..n {
        let pivot = rows[i];
        for ahead in (1..3).filter(|ahead| i + ahead < n) {
            let factor = pivot[ahead] / pivot[0];
            (ahead..3).for_each(|column| rows[i + ahead][column - ahead] -= factor * pivot[column]);
            side[i + ahead] -= factor * side[i];
        }
    }
    for i in (0..n).rev() {
        let known: f64 = (1..3)
            .filter(|ahead| i + ahead < n)
            .map(|ahead| rows[i][ahead] * side[i + ahead])
            .sum();
        side[i] = (side[i] - known) / rows[i][0];
    }
    side
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::Trace;
    use crate::geometry::filter::{Filter, Kind};
    use crate::known_parts::Random;

    fn trace(height: impl Fn(f64) -> f64) -> Trace {
        let mut random = Random::new(1);
        let points: Vec<[f64; 2]> = (0..2000)
            .map(|i| (f64::from(i) + random.between(-0.3, 0.3)) / 500.0)
            .map(|x| [x, height(x)])
            .collect();
        Trace::resampled(&points, 1.0).unwrap()
    }

    #[test]
    fn uneven_samples_of_a_wave_are_resampled_on_to_it() {
        let points = trace(|x| libm::sin(20.0 * x)).points();
        assert!(points[20..1900].iter().all(|[x, y]| (y - libm::sin(20.0 * x)).abs() < 1e-7));
    }

    #[test]
    fn each_filter_halves_a_wave_of_its_cutoff() {
        let wave = trace(|x| libm::cos(TAU * x / 0.08));
        let weights = vec![1.0; wave.heights.len()];
        for heights in [wave.regression(&weights, 0.08), wave.smoothing_spline(&weights, 0.08)] {
            assert!((Trace { heights, ..wave }.at(2.0) - 0.5).abs() < 0.01);
        }
    }

    #[test]
    fn the_robust_filters_follow_a_flank_and_ignore_dust() {
        let dusty = trace(|x| {
            1.7 * x
                + 2e-4 * libm::sin(1234.0 * x)
                + if (2.0..2.008).contains(&x) { 0.02 } else { 0.0 }
        });
        let error = |kind: Kind, x: f64| {
            (dusty.filtered(Filter { cutoff: 0.08, is_per_turn: false, kind }).at(x) - 1.7 * x)
                .abs()
        };
        assert!(error(Kind::Gaussian, 2.004) > 0.002);
        for kind in [Kind::RobustGaussian, Kind::RobustSpline] {
            assert!(error(kind, 2.004) < 2e-4 && error(kind, 0.001) < 3e-4, "{kind:?}");
        }
    }
}
