//! The sums of a least-squares fit's normal equations.

use multiversion::multiversion;

use super::least_squares::Model;
use super::passes::{self, BLOCK};
use super::stats;

/// Products are summed in so many lanes on every processor, so that all give the same bits.
const LANES: usize = 8;

pub(super) struct Sums<const N: usize> {
    /// The lower triangle of JᵀJ.
    pub matrix: [[f64; N]; N],
    pub gradient: [f64; N],
    pub cost: f64,
    pub rows: f64,
}

/// Rows of the Jacobian that are yet to be summed, column by column.
struct Pending<const N: usize> {
    slopes: [[f64; BLOCK]; N],
    residuals: [f64; BLOCK],
    count: usize,
}

/// Adds the product of `column` with each of `others` to its sum.
#[multiversion(targets("x86_64+avx2"))]
fn add_products(column: &[[f64; LANES]], others: &[[f64; BLOCK]], sums: &mut [f64]) {
    for (other, sum) in others.iter().zip(sums) {
        let mut lanes = [0.0; LANES];
        for (a, b) in column.iter().zip(other.as_chunks::<LANES>().0) {
            lanes = std::array::from_fn(|lane| lanes[lane] + a[lane] * b[lane]);
        }
        *sum += ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6]))
            + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
    }
}

impl<const N: usize> Sums<N> {
    fn empty() -> Self {
        Self { matrix: [[0.0; N]; N], gradient: [0.0; N], cost: 0.0, rows: 0.0 }
    }

    /// Residuals beyond `reject_beyond` have no influence.
    pub fn of<M: Model<N>>(model: &M, items: &[M::Item], reject_beyond: Option<f64>) -> Self {
        let each = passes::chunks(items.len(), |range| {
            let (mut sums, mut pending) = (
                Self::empty(),
                Pending { slopes: [[0.0; BLOCK]; N], residuals: [0.0; BLOCK], count: 0 },
            );
            model.all_residuals(&items[range], |residual, gradient| {
                let (root, cost) = reject_beyond.map_or((1.0, residual * residual), |limit| {
                    let weight = stats::biweight(residual, limit);
                    (weight.sqrt(), limit * limit / 3.0 * (1.0 - weight * weight.sqrt()))
                });
                let row = pending.count % BLOCK;
                pending
                    .slopes
                    .iter_mut()
                    .zip(gradient)
                    .for_each(|(column, slope)| column[row] = root * slope);
                (pending.residuals[row], pending.count, sums.cost) =
                    (root * residual, row + 1, sums.cost + cost);
                if pending.count == BLOCK {
                    sums.take(&mut pending);
                }
            });
            sums.take(&mut pending);
            sums
        });
        each.into_iter().fold(Self::empty(), Self::plus)
    }

    fn take(&mut self, pending: &mut Pending<N>) {
        let (count, padded) = (pending.count, pending.count.next_multiple_of(LANES));
        pending
            .slopes
            .iter_mut()
            .chain([&mut pending.residuals])
            .for_each(|column| column[count..padded].fill(0.0));
        for (i, column) in pending.slopes.iter().enumerate() {
            add_products(
                column[..padded].as_chunks().0,
                &pending.slopes[..=i],
                &mut self.matrix[i],
            );
        }
        add_products(
            pending.residuals[..padded].as_chunks().0,
            &pending.slopes,
            &mut self.gradient,
        );
        (self.rows, pending.count) = (self.rows + count as f64, 0);
    }

    fn plus(mut self, other: Self) -> Self {
        let mine = self.matrix.iter_mut().flatten().chain(&mut self.gradient);
        mine.zip(other.matrix.iter().flatten().chain(&other.gradient))
            .for_each(|(sum, more)| *sum += more);
        Self { cost: self.cost + other.cost, rows: self.rows + other.rows, ..self }
    }
}
