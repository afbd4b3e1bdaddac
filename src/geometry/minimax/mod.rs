//! The pose for which the greatest of many functions is least: a minimum zone, a mating size, a
//! thread gauge.
//!
//! Successive linear programs solve the problem on a small working set. A pass over all the
//! functions then adds those that exceed the result, until none does. So the cost is a few passes,
//! and the value returned is always the true greatest at the pose returned.

mod descent;
mod linear_program;

use super::{FitError, passes};
use descent::{Descent, Subproblem};

/// A pose with `N` unknowns, all scaled to be lengths, and the functions that depend on it.
pub(crate) trait Envelope<const N: usize>: Clone + Sync {
    fn count(&self) -> usize;

    /// One function's value and gradient.
    fn function(&self, index: usize) -> (f64, [f64; N]);

    /// The values of at most a block of functions, from `first` on.
    fn values(&self, first: usize, values: &mut [f64]) {
        values.iter_mut().zip(first..).for_each(|(value, index)| *value = self.function(index).0);
    }

    fn stepped(&self, step: &[f64; N]) -> Self;
}

#[derive(Clone, Debug)]
pub(crate) struct Optimum<E> {
    pub pose: E,
    pub value: f64,
    /// The functions that decide the value, in order.
    pub deciding: Vec<usize>,
}

/// The value is found to within this, in millimetres.
const PRECISION: f64 = 1e-10;
/// Each pass takes the greatest function from each of this many stretches.
const STRETCHES: usize = 256;
const MOST_PASSES: usize = 100;

/// Varies the `free` unknowns of `start`. A pose that runs further than `leash` is not held by
/// the points, and gives [`FitError::Unbounded`].
pub(crate) fn solve<const N: usize, E: Envelope<N>>(
    start: E,
    free: [bool; N],
    leash: f64,
) -> Result<Optimum<E>, FitError> {
    let unknowns: Vec<usize> = (0..N).filter(|&i| free[i]).collect();
    let mut working: Vec<usize> = passes::sample_indices(start.count(), STRETCHES).collect();
    working.extend(peaks(&start)?.iter().map(|peak| peak.0));
    let mut from = Descent { pose: start, travel: [0.0; N], active: Vec::new(), slipped: false };
    for _ in 0..MOST_PASSES {
        working.sort_unstable();
        working.dedup();
        let subproblem = Subproblem { working: &working, unknowns: &unknowns, leash };
        let reached = subproblem.descend(&from)?;
        let level = subproblem.level(&reached.pose);
        let peaks = peaks(&reached.pose)?;
        let before = working.len();
        working.extend(peaks.iter().filter(|peak| peak.1 > level + PRECISION).map(|peak| peak.0));
        if working.len() > before {
            if !reached.slipped {
                from = reached;
            }
        } else if reached.slipped {
            return Err(FitError::Unbounded);
        } else {
            let value = peaks.iter().map(|peak| peak.1).fold(level, f64::max);
            let mut deciding = reached.active;
            deciding.sort_unstable();
            return Ok(Optimum { pose: reached.pose, value, deciding });
        }
    }
    Err(FitError::NotConverged)
}

/// The greatest function of each stretch, with its value.
fn peaks<const N: usize, E: Envelope<N>>(pose: &E) -> Result<Vec<(usize, f64)>, FitError> {
    let stretch = pose.count().div_ceil(STRETCHES).max(1);
    let keep = |peaks: &mut Vec<(usize, f64)>, (index, value): (usize, f64)| match peaks.last_mut()
    {
        Some(peak) if peak.0 / stretch == index / stretch => {
            if value > peak.1 || value.is_nan() {
                *peak = (index, value);
            }
        }
        _ => peaks.push((index, value)),
    };
    let each = passes::chunks(pose.count(), |range| {
        let (mut peaks, mut block, mut first) = (Vec::new(), [0.0; passes::BLOCK], range.start);
        while first < range.end {
            let values =
                &mut block[..(range.end - first).min(stretch - first % stretch).min(passes::BLOCK)];
            pose.values(first, values);
            let greater = |best: (usize, f64), next: (usize, f64)| {
                if next.1 > best.1 || next.1.is_nan() { next } else { best }
            };
            keep(
                &mut peaks,
                (first..).zip(values.iter().copied()).fold((first, values[0]), greater),
            );
            first += values.len();
        }
        peaks
    });
    let mut peaks = Vec::new();
    each.into_iter().flatten().for_each(|peak| keep(&mut peaks, peak));
    let sound = !peaks.is_empty() && peaks.iter().all(|peak| peak.1.is_finite());
    if sound { Ok(peaks) } else { Err(FitError::NotConverged) }
}
