//! Planes that rest on a surface from outside. The surface faces +z of the given frame.

use nalgebra::{DMatrix, DVector, Matrix3};

use super::passes::{self, Extent};
use super::{FitError, Frame, Vec3, hull};

/// Whether the plane may tilt both ways, or only about the frame's y axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tilt {
    Both,
    AboutY,
}

/// The surface's points in the frame, and the outer faces of their hull: triangles, or edges
/// where the plane tilts about y only.
pub(crate) struct Surface {
    frame: Frame,
    points: Vec<Vec3>,
    faces: Vec<Vec<usize>>,
}

impl Surface {
    pub fn new(points: &[Vec3], frame: Frame, tilt: Tilt) -> Self {
        let mut points = passes::map(points.len(), |i| frame.local(&points[i]));
        let faces = if tilt == Tilt::Both {
            hull::upper_faces(&points).into_iter().map(Vec::from).collect()
        } else {
            points.iter_mut().for_each(|point| point.y = 0.0);
            hull::upper_edges(&points).into_iter().map(Vec::from).collect()
        };
        Self { frame, points, faces }
    }

    /// A face's normal. Its z is the face's size seen from above: twice the area, or the length.
    fn normal(&self, face: &[usize]) -> Vec3 {
        let edge = |corner: usize| self.points[corner] - self.points[face[0]];
        edge(face[1]).cross(&face.get(2).map_or(Vec3::y(), |&corner| edge(corner)))
    }

    /// The normal and corners of the outer face from which the furthest point is nearest
    /// (Cristofolini and Podda). The deepest points of the faces measured so far rule out most
    /// of the others, so few need a pass over the points.
    pub fn contact(&self) -> Result<(Vec3, Vec<usize>), FitError> {
        let normals: Vec<Option<Vec3>> =
            self.faces.iter().map(|face| self.normal(face).try_normalize(0.0)).collect();
        let mut open: Vec<(usize, Vec3, f64)> = normals
            .iter()
            .enumerate()
            .filter_map(|(face, normal)| Some((face, (*normal)?, 0.0)))
            .collect();
        let mut best: Option<(usize, Vec3, f64)> = None;
        while let Some(next) = (0..open.len()).min_by(|&a, &b| open[a].2.total_cmp(&open[b].2)) {
            let (face, normal, _) = open.swap_remove(next);
            let heights = Extent::of(self.points.len(), |i| self.points[i].dot(&normal));
            let least = best.filter(|best| best.2 <= heights.width()).unwrap_or((
                face,
                normal,
                heights.width(),
            ));
            best = Some(least);
            open.retain_mut(|(face, normal, at_least)| {
                *at_least = at_least.max(
                    (self.points[self.faces[*face][0]] - self.points[heights.lowest]).dot(normal),
                );
                *at_least < least.2 - 1e-12
            });
        }
        let (face, normal, _) = best.ok_or(FitError::Undetermined)?;
        Ok((self.frame.global_direction(&normal), self.faces[face].clone()))
    }

    /// The normal and contact points of the plane outside the material that is nearest, in the
    /// least-squares sense over the whole area, to the hull: the surface with its hollows bridged.
    pub fn constrained_least_squares(&self) -> Result<(Vec3, Vec<usize>), FitError> {
        // The plane is z = c · (x, y, 1). The integrals over each face are exact.
        let terms = |index: usize| Vec3::new(self.points[index].x, self.points[index].y, 1.0);
        let (mut matrix, mut side) = (Matrix3::zeros(), Vec3::zeros());
        for face in &self.faces {
            let size = self.normal(face).z;
            let corners = face.iter().map(|&corner| (terms(corner), self.points[corner].z));
            let total =
                corners.clone().fold((Vec3::zeros(), 0.0), |sum, c| (sum.0 + c.0, sum.1 + c.1));
            for (terms, z) in corners.chain([total]) {
                matrix += terms * terms.transpose() * size;
                side += terms * z * size;
            }
        }
        if matrix[(1, 1)] == 0.0 {
            matrix[(1, 1)] = 1.0;
        }
        let inverse = matrix.cholesky().ok_or(FitError::Undetermined)?.inverse();
        let unconstrained = inverse * side;
        let rise = |plane: &Vec3, index: usize| self.points[index].z - plane.dot(&terms(index));

        // The best plane through `touching`, if each of those points pushes on it.
        let through = |touching: &[usize]| {
            let count = touching.len();
            let coupling = DMatrix::from_fn(count, count, |i, j| {
                terms(touching[i]).dot(&(inverse * terms(touching[j])))
            });
            let pushes = coupling
                .cholesky()?
                .solve(&DVector::from_fn(count, |i, _| rise(&unconstrained, touching[i])));
            let lift: Vec3 = touching
                .iter()
                .zip(&pushes)
                .map(|(&index, push)| inverse * terms(index) * *push)
                .sum();
            pushes.iter().all(|push| *push >= 0.0).then_some(unconstrained + lift)
        };
        let (mut plane, mut touching) = (unconstrained, Vec::new());
        for _ in 0..200 {
            let above = Extent::of(self.points.len(), |i| rise(&plane, i));
            if above.high <= 1e-9 {
                let normal = Vec3::new(-plane.x, -plane.y, 1.0).normalize();
                return Ok((self.frame.global_direction(&normal), touching));
            }
            // The highest point touches the next plane, with some of those that touch this one.
            let choices = (0..1usize << touching.len()).map(|chosen| {
                let kept = touching.iter().enumerate().filter(|(i, _)| chosen >> i & 1 == 1);
                kept.map(|(_, &index)| index).chain([above.highest]).collect::<Vec<usize>>()
            });
            (plane, touching) = choices
                .filter(|choice| choice.len() <= 3)
                .filter_map(|choice| Some((through(&choice)?, choice)))
                .find(|(plane, _)| touching.iter().all(|&index| rise(plane, index) <= 1e-10))
                .ok_or(FitError::NotConverged)?;
        }
        Err(FitError::NotConverged)
    }
}

#[cfg(test)]
mod tests {
    use super::{Surface, Tilt};
    use crate::geometry::passes::Extent;
    use crate::geometry::{Frame, Vec3, towards};
    use crate::known_parts::Random;

    fn upright() -> Frame {
        Frame::new(Vec3::zeros(), &Vec3::z(), &Vec3::x())
    }

    /// The paper's own search: every triple, or every pair, that has all the rest below it.
    #[test]
    fn contact_equals_the_search_over_every_triple_and_pair() {
        let mut random = Random::new(5);
        for trial in 0..60 {
            let count = 5 + trial / 3;
            let points: Vec<Vec3> = (0..count)
                .map(|_| {
                    let (x, y) = (random.between(-40.0, 40.0), random.between(-20.0, 20.0));
                    Vec3::new(
                        x,
                        y,
                        random.between(0.0, 0.02) - [0.0, 2e-5, -2e-5][trial % 3] * (x * x + y * y),
                    )
                })
                .collect();
            for tilt in [Tilt::Both, Tilt::AboutY] {
                let mut least = f64::MAX;
                for (a, b, c) in (0..count)
                    .flat_map(|a| (0..a).flat_map(move |b| (0..count).map(move |c| (a, b, c))))
                {
                    let other = if tilt == Tilt::Both { points[c] - points[a] } else { Vec3::y() };
                    let Some(normal) = (points[b] - points[a]).cross(&other).try_normalize(1e-9)
                    else {
                        continue;
                    };
                    let heights = Extent::of(count, |i| {
                        (points[i] - points[a]).dot(&towards(normal, &Vec3::z()))
                    });
                    if heights.high < 1e-12 {
                        least = least.min(heights.width());
                    }
                }
                let (normal, _) = Surface::new(&points, upright(), tilt).contact().unwrap();
                assert!(
                    (Extent::of(count, |i| points[i].dot(&normal)).width() - least).abs() < 1e-11
                );
            }
        }
    }

    fn grid(height: impl Fn(f64, f64) -> f64) -> Vec<Vec3> {
        let steps = || (-10..=10).map(f64::from);
        steps()
            .flat_map(|x| steps().map(move |y| (x, y)))
            .map(|(x, y)| Vec3::new(x, y, height(x, y)))
            .collect()
    }

    #[test]
    fn a_perfect_grid_rests_flat() {
        let surface = Surface::new(&grid(|_, _| 0.0), upright(), Tilt::Both);
        assert_eq!(surface.contact().unwrap().0, Vec3::z());
        assert_eq!(surface.constrained_least_squares().unwrap().0, Vec3::z());
    }

    #[test]
    fn constrained_least_squares_balances_a_ridge_and_bridges_a_hollow() {
        for tilt in [Tilt::Both, Tilt::AboutY] {
            let normal = |points: Vec<Vec3>| {
                Surface::new(&points, upright(), tilt).constrained_least_squares().unwrap().0
            };
            // A contact plane would rock onto one side of the ridge.
            assert!((normal(grid(|x, _| -0.001 * x.abs())) - Vec3::z()).norm() < 1e-10);
            // A plain fit would lean into the hollow.
            let hollow =
                grid(|x, y| if (2.0..8.0).contains(&x) && y.abs() < 8.0 { -0.1 } else { 0.0 });
            assert!((normal(hollow) - Vec3::z()).norm() < 1e-10);
            // A ridge at x = 2, falling by h to both edges: the plane turns about it to the slope
            // s that makes the integral of (s u + h |u| / side)² least, s = h (12² − 8²) / (12³ + 8³).
            let leaning = normal(grid(|x, _| {
                if x < 2.0 { 0.01 * (x - 2.0) / 12.0 } else { 0.01 * (2.0 - x) / 8.0 }
            }));
            assert!((-leaning.x / leaning.z - 0.01 * 80.0 / 2240.0).abs() < 1e-10);
        }
    }
}
