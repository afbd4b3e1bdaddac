//! Minimax on a small set of functions, by linear programs within a trust region.

use nalgebra::{DMatrix, DVector};

use super::linear_program::Rows;
use super::{Envelope, PRECISION};
use crate::geometry::FitError;

const MOST_STEPS: usize = 400;
/// A level may seem to change by this much through rounding alone.
const ROUNDING: f64 = 2e-13;

/// How far a descent has come.
#[derive(Clone)]
pub(super) struct Descent<const N: usize, E> {
    pub pose: E,
    pub travel: [f64; N],
    /// The functions that meet at the pose.
    pub active: Vec<usize>,
    /// Whether it has run out its leash.
    pub slipped: bool,
}

pub(super) struct Subproblem<'a> {
    /// The functions that count.
    pub working: &'a [usize],
    /// The unknowns that may change.
    pub unknowns: &'a [usize],
    pub leash: f64,
}

/// A change of pose, and where it leads.
struct Step<const N: usize, E> {
    change: [f64; N],
    pose: E,
    level: f64,
}

impl Subproblem<'_> {
    pub fn level<const N: usize, E: Envelope<N>>(&self, pose: &E) -> f64 {
        self.working.iter().map(|&index| pose.function(index).0).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn descend<const N: usize, E: Envelope<N>>(
        &self,
        from: &Descent<N, E>,
    ) -> Result<Descent<N, E>, FitError> {
        let mut at = from.clone();
        let mut level = self.level(&at.pose);
        let mut trust = self.leash / 32.0;
        for count in 1..=MOST_STEPS {
            let (mut step, promised, active) = self.linear_step(&at.pose, level, trust)?;
            at.active = active;
            let is_done =
                promised <= PRECISION / 100.0 || (count > MOST_STEPS / 2 && promised <= PRECISION);
            let length = step.length();
            let kept_promise = (level - step.level) / promised;
            if !is_done {
                trust = if kept_promise > 0.5 {
                    trust.max(2.0 * length).min(self.leash / 2.0)
                } else {
                    length / 4.0
                };
            }
            if is_done || kept_promise <= 0.5 {
                match self.valley_step(&at.pose, level, &at.active) {
                    Some(along) if along.level < level.min(step.level) - ROUNDING => step = along,
                    // So close to the bottom, the level no longer shows that the pose improves.
                    Some(along) if is_done => return Ok(Descent { pose: along.pose, ..at }),
                    None if is_done => return Ok(at),
                    _ => {}
                }
            }
            if step.level < level {
                (at.pose, level) = (step.pose, step.level);
                at.travel = std::array::from_fn(|i| at.travel[i] + step.change[i]);
                at.slipped = at.travel.iter().any(|distance| distance.abs() > self.leash);
                if at.slipped {
                    return Ok(at);
                }
            }
        }
        Err(FitError::NotConverged)
    }

    fn step<const N: usize, E: Envelope<N>>(&self, pose: &E, values: &[f64]) -> Step<N, E> {
        let change = self.spread(values);
        let pose = pose.stepped(&change);
        Step { change, level: self.level(&pose), pose }
    }

    /// One value for each free unknown, as a change of all of them.
    fn spread<const N: usize>(&self, values: &[f64]) -> [f64; N] {
        let mut change = [0.0; N];
        self.unknowns.iter().zip(values).for_each(|(&unknown, value)| change[unknown] = *value);
        change
    }

    /// The best step if the functions were linear, the fall in level that it promises, and the
    /// functions that meet at its end.
    fn linear_step<const N: usize, E: Envelope<N>>(
        &self,
        pose: &E,
        level: f64,
        trust: f64,
    ) -> Result<(Step<N, E>, f64, Vec<usize>), FitError> {
        let mut numbers = Vec::with_capacity(self.working.len() * (self.unknowns.len() + 1));
        for &index in self.working {
            let (value, gradient) = pose.function(index);
            numbers.push((value - level) / trust);
            numbers.extend(self.unknowns.iter().map(|&unknown| gradient[unknown]));
        }
        let linear = Rows { unknowns: self.unknowns.len(), numbers }
            .solve()
            .ok_or(FitError::NotConverged)?;
        let step = self.step(pose, &linear.x.iter().map(|x| x * trust).collect::<Vec<f64>>());
        Ok((
            step,
            -linear.value * trust,
            linear.active.iter().map(|&row| self.working[row]).collect(),
        ))
    }

    /// Where fewer functions meet than a vertex needs, they form a curved valley, which linear
    /// programs only creep down. This is a Newton step along it that does not raise the level.
    fn valley_step<const N: usize, E: Envelope<N>>(
        &self,
        pose: &E,
        level: f64,
        active: &[usize],
    ) -> Option<Step<N, E>> {
        let mut way = self.valley(pose, active)?;
        for _ in 0..12 {
            let mut step = self.step(pose, way.as_slice());
            if step.level > level + ROUNDING {
                // The straight step has climbed the valley's side. A short one goes back down.
                let (back, ..) = self
                    .linear_step(
                        &step.pose,
                        step.level,
                        (10.0 * (step.level - level)).min(step.length() / 10.0),
                    )
                    .ok()?;
                (step.pose, step.level) = (back.pose, back.level);
            }
            if step.level <= level + ROUNDING {
                return Some(step);
            }
            way /= 3.0;
        }
        None
    }

    /// The step to the valley's lowest point; where it has none, a long step downhill.
    fn valley<const N: usize, E: Envelope<N>>(
        &self,
        pose: &E,
        active: &[usize],
    ) -> Option<DVector<f64>> {
        let (n, m) = (self.unknowns.len(), active.len());
        let free = (n + 1).checked_sub(m).filter(|free| (1..=n).contains(free))?;
        let slopes =
            |pose: &E| DMatrix::from_fn(n, m, |i, k| pose.function(active[k]).1[self.unknowns[i]]);
        let here = slopes(pose);
        // The mix of the functions whose slope is least, and the directions that keep them equal.
        let weights =
            (here.transpose() * &here).add_scalar(1.0).lu().solve(&DVector::repeat(m, 1.0))?;
        let weights = &weights / weights.sum();
        let slope = &here * &weights;
        let differences = DMatrix::from_fn(n, m, |i, k| here[(i, k)] - slope[i]);
        let sides =
            (&differences * differences.transpose()).try_symmetric_eigen(f64::EPSILON, 500)?;
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by(|&a, &b| sides.eigenvalues[a].total_cmp(&sides.eigenvalues[b]));
        let along = sides.eigenvectors.select_columns(&order[..free]);

        let (longest, nudge) = (self.leash / 64.0, self.leash * 1e-5);
        let bend = |direction: DVector<f64>| {
            let [ahead, behind] = [nudge, -nudge]
                .map(|by| slopes(&pose.stepped(&self.spread((&direction * by).as_slice()))));
            along.transpose() * (ahead - behind) * &weights / (2.0 * nudge)
        };
        let curvature = DMatrix::from_columns(
            &along
                .column_iter()
                .map(|column| bend(column.into_owned()))
                .collect::<Vec<DVector<f64>>>(),
        );
        let principal =
            ((&curvature + curvature.transpose()) / 2.0).try_symmetric_eigen(f64::EPSILON, 500)?;
        let axes = &along * principal.eigenvectors;
        let distances = (axes.transpose() * slope)
            .zip_map(&principal.eigenvalues, |slope, curvature| {
                -slope / curvature.max(slope.abs() / longest).max(1e-9)
            });
        Some(axes * distances).filter(|way| way.iter().all(|part| part.is_finite()))
    }
}

impl<const N: usize, E> Step<N, E> {
    fn length(&self) -> f64 {
        self.change.iter().fold(0.0, |most: f64, part| most.max(part.abs()))
    }
}
