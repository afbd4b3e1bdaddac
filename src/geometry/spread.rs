//! The centroid and principal axes of a set of points.

use nalgebra::Matrix3;

use super::{Vec3, passes};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub centroid: Vec3,
    /// Unit vectors, from the thinnest direction to the longest.
    pub axes: [Vec3; 3],
    /// The standard deviation along each of the `axes`.
    pub deviations: [f64; 3],
}

impl Spread {
    pub fn of(points: &[Vec3]) -> Self {
        let count = points.len().max(1) as f64;
        let first = points.first().copied().unwrap_or_default();
        let offset = |sum: &mut Vec3, index: usize| *sum += points[index] - first;
        let centroid =
            first + passes::fold(points.len(), Vec3::zeros, offset, |a, b| *a += b) / count;
        let moment = |sum: &mut Matrix3<f64>, index: usize| {
            let arm = points[index] - centroid;
            *sum += arm * arm.transpose();
        };
        let covariance = passes::fold(points.len(), Matrix3::zeros, moment, |a, b| *a += b) / count;
        let (axes, variances) = eigen(&covariance);
        Self { centroid, axes, deviations: variances.map(|variance| variance.max(0.0).sqrt()) }
    }

    /// A length typical of the set.
    pub fn size(&self) -> f64 {
        self.deviations[2]
    }

    /// The direction about which turning changes the set's moments, up to the fourth, least.
    /// This is the axis of a turned or hexagonal part even where its principal axes are arbitrary.
    pub fn symmetry_axis(&self, points: &[Vec3]) -> Vec3 {
        let mut form = Matrix3::zeros();
        let orders = (0..=4)
            .flat_map(|i| (0..=4 - i).flat_map(move |j| (0..=4 - i - j).map(move |k| [i, j, k])));
        for powers in orders.filter(|powers| powers.iter().sum::<i32>() >= 2) {
            let mut torque = Vec3::zeros();
            for point in points {
                let arm = (point - self.centroid) / (2.0 * self.size());
                let slope = Vec3::from_fn(|along, _| {
                    let factor = |axis: usize| {
                        arm[axis].powi((powers[axis] - i32::from(axis == along)).max(0))
                    };
                    f64::from(powers[along]) * factor(0) * factor(1) * factor(2)
                });
                torque += arm.cross(&slope);
            }
            form += torque * torque.transpose();
        }
        eigen(&form).0[0]
    }
}

/// Eigenvectors and eigenvalues of a symmetric matrix, the least first.
fn eigen(matrix: &Matrix3<f64>) -> ([Vec3; 3], [f64; 3]) {
    let Some(found) = matrix.try_symmetric_eigen(f64::EPSILON, 1000) else {
        return ([Vec3::x(), Vec3::y(), Vec3::z()], [0.0; 3]);
    };
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| found.eigenvalues[a].total_cmp(&found.eigenvalues[b]));
    (order.map(|i| found.eigenvectors.column(i).into_owned()), order.map(|i| found.eigenvalues[i]))
}
