//! The linear program inside a minimax step: the `x` in the unit box for which the greatest of
//! some linear functions is least.
//!
//! It has at most six unknowns, so the dual simplex method on a dense basis solves it in
//! microseconds, and to rounding error. General solvers stop at an absolute 1e-7.

use nalgebra::{DMatrix, DVector};

/// Rows of `[offset, slope…]`, each the function `offset + slope · x`.
pub(super) struct Rows {
    pub unknowns: usize,
    pub numbers: Vec<f64>,
}

pub(super) struct Solution {
    pub x: Vec<f64>,
    /// The greatest of the functions at `x`.
    pub value: f64,
    /// The rows that meet at the solution.
    pub active: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Constraint {
    Row(usize),
    Wall { unknown: usize, sign: f64 },
}

const MOST_PIVOTS: usize = 1000;

impl Rows {
    fn row(&self, index: usize) -> &[f64] {
        &self.numbers[index * (self.unknowns + 1)..][..=self.unknowns]
    }

    /// The row that is greatest at `x`, and its value.
    fn greatest(&self, x: &[f64]) -> Option<(usize, f64)> {
        let value = |row: &[f64]| row[0] + row[1..].iter().zip(x).map(|(a, b)| a * b).sum::<f64>();
        let values = self.numbers.chunks_exact(self.unknowns + 1).map(value);
        values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The constraint as `normal · (x, t) ≤ bound`, where `t` is the value being lowered.
    fn inequality(&self, constraint: Constraint) -> (DVector<f64>, f64) {
        let mut normal = DVector::zeros(self.unknowns + 1);
        match constraint {
            Constraint::Row(index) => {
                let row = self.row(index);
                normal.as_mut_slice()[..self.unknowns].copy_from_slice(&row[1..]);
                normal[self.unknowns] = -1.0;
                (normal, -row[0])
            }
            Constraint::Wall { unknown, sign } => {
                normal[unknown] = sign;
                (normal, 1.0)
            }
        }
    }

    /// `None` where rounding keeps the method from ending.
    pub fn solve(&self) -> Option<Solution> {
        let n = self.unknowns;
        // A trace of cost on each unknown breaks the ties that would let the method cycle.
        let cost =
            DVector::from_fn(n + 1, |i, _| if i == n { 1.0 } else { 1e-10 / (i as f64 + 1.37) });
        let (top, _) = self.greatest(&vec![0.0; n])?;
        let downhill = |unknown: usize| {
            let sign = -(self.row(top)[unknown + 1] + cost[unknown]).signum();
            Constraint::Wall { unknown, sign }
        };
        let mut basis: Vec<Constraint> =
            (0..n).map(downhill).chain([Constraint::Row(top)]).collect();

        for pivot in 0..MOST_PIVOTS {
            let (normals, bounds): (Vec<_>, Vec<_>) =
                basis.iter().map(|&c| self.inequality(c)).unzip();
            let columns = DMatrix::from_columns(&normals);
            let vertex = columns.transpose().lu().solve(&DVector::from_vec(bounds))?;
            let x = &vertex.as_slice()[..n];

            let (index, value) = self.greatest(x)?;
            let walls = x.iter().enumerate().map(|(unknown, x)| {
                (Constraint::Wall { unknown, sign: x.signum() }, x.abs() - 1.0)
            });
            let (entering, violation) = walls
                .chain([(Constraint::Row(index), value - vertex[n])])
                .max_by(|a, b| a.1.total_cmp(&b.1))?;
            if violation <= if pivot < MOST_PIVOTS / 2 { 1e-12 } else { 1e-8 } {
                let rows = basis.iter().filter_map(|constraint| match constraint {
                    Constraint::Row(index) => Some(*index),
                    Constraint::Wall { .. } => None,
                });
                return Some(Solution { x: x.to_vec(), value, active: rows.collect() });
            }

            let factors = columns.lu();
            let prices = factors.solve(&-&cost)?;
            let shares = factors.solve(&self.inequality(entering).0)?;
            let least_pivot = 1e-9 * shares.amax();
            let ratio = |i: usize| prices[i].max(0.0) / shares[i];
            let leaving = (0..=n).filter(|&i| shares[i] > least_pivot).min_by(|&a, &b| {
                ratio(a).total_cmp(&ratio(b)).then(shares[b].total_cmp(&shares[a]))
            })?;
            basis[leaving] = entering;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use microlp::{ComparisonOp, OptimizationDirection, Problem};

    use super::Rows;
    use crate::known_parts::Random;

    #[test]
    fn agrees_with_a_general_solver() {
        let mut random = Random::new(1);
        for trial in 0..300 {
            let (unknowns, count) = (1 + trial % 5, 1 + trial % 61);
            // Every third program has whole coefficients, and so many ties.
            let mut number = || {
                let value = random.between(-2.0, 2.0);
                if trial % 3 == 0 { value.round() } else { value }
            };
            let rows =
                Rows { unknowns, numbers: (0..count * (unknowns + 1)).map(|_| number()).collect() };

            let mut problem = Problem::new(OptimizationDirection::Minimize);
            let x: Vec<_> = (0..unknowns).map(|_| problem.add_var(0.0, (-1.0, 1.0))).collect();
            let t = problem.add_var(1.0, (-100.0, 100.0));
            for row in rows.numbers.chunks(unknowns + 1) {
                let terms: Vec<_> =
                    x.iter().copied().zip(row[1..].iter().copied()).chain([(t, -1.0)]).collect();
                problem.add_constraint(terms, ComparisonOp::Le, -row[0]);
            }
            let expected = problem.solve().unwrap().solution().unwrap().objective();
            assert!((rows.solve().unwrap().value - expected).abs() < 1e-7, "trial {trial}");
        }
    }
}
