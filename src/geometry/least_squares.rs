//! Nonlinear least squares by Levenberg and Marquardt's method. The normal equations are summed
//! in a pass over the points, so the Jacobian is never stored.

use nalgebra::{DMatrix, DVector};

use super::FitError;
use super::sums::Sums;

/// A shape with `N` unknowns, to be fitted to items of some kind.
pub(crate) trait Model<const N: usize>: Clone + Sync {
    type Item: Sync;

    /// Gives `row` each of the item's residuals, with its gradient in the unknowns.
    fn residuals(&self, item: &Self::Item, row: impl FnMut(f64, [f64; N]));

    /// The same for many items, which a model may have a quicker way with.
    #[inline(always)]
    fn all_residuals(&self, items: &[Self::Item], mut row: impl FnMut(f64, [f64; N])) {
        items.iter().for_each(|item| self.residuals(item, &mut row));
    }

    /// The model after its unknowns have changed by `step`.
    fn stepped(&self, step: &[f64; N]) -> Self;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<const N: usize> {
    /// Which unknowns may change.
    pub free: [bool; N],
    /// The fit has settled when a full step would move the residuals by less than this, in rms.
    pub precision: f64,
    /// Residuals beyond this have no influence (Tukey's biweight). `None` is plain least squares.
    pub reject_beyond: Option<f64>,
    pub most_steps: usize,
}

impl<const N: usize> Options<N> {
    pub fn to_precision(precision: f64) -> Self {
        Self { free: [true; N], precision, reject_beyond: None, most_steps: 300 }
    }
}

/// Where the solver stopped, and why.
#[derive(Clone, Debug)]
pub(crate) struct Fit<M> {
    pub model: M,
    /// The root of the mean squared residual.
    pub rms: f64,
    /// `None` where the fit settled and the items fix every free unknown.
    pub trouble: Option<FitError>,
}

impl<M> Fit<M> {
    pub fn settled(self) -> Result<Self, FitError> {
        self.trouble.clone().map_or(Ok(self), Err)
    }
}

/// Below this least eigenvalue of the scaled normal equations, an unknown is not fixed.
const SINGULAR: f64 = 1e-12;

pub(crate) fn solve<const N: usize, M: Model<N>>(
    start: M,
    items: &[M::Item],
    options: &Options<N>,
) -> Fit<M> {
    let mut model = start;
    let mut here = Equations::sum(&model, items, options);
    let mut damping = 0.0;
    for _ in 0..options.most_steps {
        if here.remaining <= options.precision || damping > 1e8 {
            break;
        }
        let trial = model.stepped(&here.step(damping));
        let there = Equations::sum(&trial, items, options);
        if there.improves_on(&here, options.precision) {
            (model, here) = (trial, there);
            damping = if damping < 1e-9 { 0.0 } else { damping / 10.0 };
        } else {
            damping = (damping * 10.0).max(1e-6);
        }
    }
    // Rounding can stop the last digits from settling; what is left must be far below the scatter.
    let rms = (here.cost / here.rows).sqrt();
    let trouble = if here.is_singular() {
        Some(FitError::Undetermined)
    } else if here.remaining <= options.precision.max(1e-6 * rms) {
        None
    } else {
        Some(FitError::NotConverged)
    };
    Fit { model, rms, trouble }
}

/// The normal equations of the free unknowns, scaled to a unit diagonal.
struct Equations<const N: usize> {
    unknowns: Vec<usize>,
    scale: DVector<f64>,
    matrix: DMatrix<f64>,
    gradient: DVector<f64>,
    cost: f64,
    rows: f64,
    /// How far an undamped step would move the residuals, in rms.
    remaining: f64,
}

impl<const N: usize> Equations<N> {
    fn sum<M: Model<N>>(model: &M, items: &[M::Item], options: &Options<N>) -> Self {
        let sums = Sums::of(model, items, options.reject_beyond);
        let unknowns: Vec<usize> = (0..N).filter(|&i| options.free[i]).collect();
        let size = unknowns.len();
        let entry = |i: usize, j: usize| sums.matrix[unknowns[i.max(j)]][unknowns[i.min(j)]];
        let scale = DVector::from_fn(size, |i, _| entry(i, i).sqrt().max(f64::MIN_POSITIVE.sqrt()));
        let matrix = DMatrix::from_fn(size, size, |i, j| entry(i, j) / (scale[i] * scale[j]));
        let gradient = DVector::from_fn(size, |i, _| sums.gradient[unknowns[i]] / scale[i]);
        let (cost, rows) = (sums.cost, sums.rows.max(1.0));
        let mut equations = Self { unknowns, scale, matrix, gradient, cost, rows, remaining: 0.0 };
        equations.remaining = (equations.solve(0.0).dot(&equations.gradient).abs() / rows).sqrt();
        equations
    }

    fn solve(&self, damping: f64) -> DVector<f64> {
        let size = self.unknowns.len();
        let damped = &self.matrix + DMatrix::identity(size, size) * (damping + SINGULAR / 10.0);
        match damped.cholesky() {
            Some(factors) => factors.solve(&self.gradient),
            None => DVector::repeat(size, f64::NAN),
        }
    }

    fn step(&self, damping: f64) -> [f64; N] {
        let mut step = [0.0; N];
        for (i, change) in self.solve(damping).iter().enumerate() {
            step[self.unknowns[i]] = -change / self.scale[i];
        }
        step
    }

    /// Near the minimum the cost is lost in rounding, and the length of the next step decides.
    /// A NaN is never an improvement.
    fn improves_on(&self, before: &Self, precision: f64) -> bool {
        let rounding = (before.cost * before.rows).sqrt() * precision + before.cost * 1e-13;
        if (self.cost - before.cost).abs() <= rounding {
            self.remaining < before.remaining
        } else {
            self.cost < before.cost && self.remaining.is_finite()
        }
    }

    fn is_singular(&self) -> bool {
        let size = self.unknowns.len();
        self.remaining.is_finite()
            && (&self.matrix - DMatrix::identity(size, size) * SINGULAR).cholesky().is_none()
    }
}

/// Checks a model's gradients against central differences.
#[cfg(test)]
pub(crate) fn assert_gradients<const N: usize, M: Model<N>>(
    model: &M,
    item: &M::Item,
    within: f64,
) {
    let rows = |model: &M| {
        let mut rows = Vec::new();
        model.residuals(item, |residual, gradient| rows.push((residual, gradient)));
        rows
    };
    assert!(!rows(model).is_empty());
    for unknown in 0..N {
        let moved = |by: f64| {
            rows(&model.stepped(&std::array::from_fn(|i| if i == unknown { by } else { 0.0 })))
        };
        for ((row, ahead), behind) in rows(model).iter().zip(moved(1e-6)).zip(moved(-1e-6)) {
            let difference = (ahead.0 - behind.0) / 2e-6;
            assert!(
                (row.1[unknown] - difference).abs() < within,
                "unknown {unknown}: {} against {difference}",
                row.1[unknown]
            );
        }
    }
}
