//! A mesh stands for its surface: its vertices, and points spread evenly over its faces.

use super::{CloudError, Points, unit_or_none};
use crate::geometry::{Vec3, passes};

/// How many points are spread over a mesh.
const SAMPLES: usize = 100_000;
const MOST_CORNERS: usize = 1000;

/// Polygons, each anticlockwise as seen from outside the material.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faces {
    corners: Vec<u32>,
    ends: Vec<usize>,
}

impl Faces {
    pub(super) fn push(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    fn polygons(&self) -> impl Iterator<Item = &[u32]> {
        std::iter::once(&0)
            .chain(&self.ends)
            .zip(&self.ends)
            .map(|(&start, &end)| &self.corners[start..end])
    }

    pub(super) fn check(&self, vertices: usize) -> Result<(), CloudError> {
        let fault = |(corners, number): (&[u32], usize)| match corners.len() {
            _ if corners.iter().any(|&corner| corner as usize >= vertices) => {
                Some(format!("face {number} has a corner that is none of its {vertices} vertices"))
            }
            count if count > MOST_CORNERS => {
                Some(format!("face {number} has more than the limit of {MOST_CORNERS} corners"))
            }
            _ => None,
        };
        self.polygons()
            .zip(1..)
            .find_map(fault)
            .map_or(Ok(()), |fault| Err(CloudError::Damaged(fault)))
    }

    /// Adds the samples to the vertices, and gives all of them normals. Each sample has an equal
    /// share of the area, and the line of its face's first corner.
    pub(super) fn sample(&self, points: &mut Points) {
        let mut triangles: Vec<[usize; 3]> = Vec::with_capacity(self.count());
        self.polygons().for_each(|corners| triangulate(corners, &points.positions, &mut triangles));
        let vertices = &points.positions;
        let area =
            |[a, b, c]: [usize; 3]| (vertices[b] - vertices[a]).cross(&(vertices[c] - vertices[a]));
        let (mut sums, mut total, mut normals) =
            (Vec::with_capacity(triangles.len()), 0.0, vec![Vec3::zeros(); vertices.len()]);
        for &triangle in &triangles {
            triangle.iter().for_each(|&corner| normals[corner] += area(triangle));
            total += area(triangle).norm();
            sums.push(total);
        }
        if total == 0.0 {
            return;
        }
        let samples = passes::map(SAMPLES, |index| {
            let reached = total * (index as f64 + 0.5) / SAMPLES as f64;
            let chosen = sums.partition_point(|sum| *sum < reached).min(sums.len() - 1);
            let (triangle, before) =
                (triangles[chosen], chosen.checked_sub(1).map_or(0.0, |earlier| sums[earlier]));
            // Equal steps in area from the first corner, and golden steps across.
            let (out, side) = (
                ((reached - before) / (sums[chosen] - before)).min(1.0).sqrt(),
                (index as f64 * 0.618_033_988_749_894_9).fract(),
            );
            let [a, b, c] = triangle.map(|corner| vertices[corner]);
            (
                a + (b - a) * (out * (1.0 - side)) + (c - a) * (out * side),
                unit_or_none(area(triangle)),
                points.lines[triangle[0]],
            )
        });
        points.normals = normals.into_iter().map(unit_or_none).collect();
        for (position, normal, line) in samples {
            points.positions.push(position);
            points.normals.push(normal);
            points.lines.push(line);
        }
    }
}

/// Cuts off corners that hold no other, so that no triangle lies outside a concave polygon.
fn triangulate(corners: &[u32], vertices: &[Vec3], triangles: &mut Vec<[usize; 3]>) {
    let mut left: Vec<usize> = corners.iter().map(|&corner| corner as usize).collect();
    let Some(&first) = left.first() else { return };
    let turn = |a: usize, b: usize, c: usize| {
        (vertices[b] - vertices[a]).cross(&(vertices[c] - vertices[a]))
    };
    let normal: Vec3 = left.windows(2).map(|edge| turn(first, edge[0], edge[1])).sum();
    let (mut at, mut misses) = (0, 0);
    while left.len() >= 3 {
        let [a, b, c] = [0, 1, 2].map(|step| left[(at + step) % left.len()]);
        let is_inside = |&other: &usize| {
            [a, b, c].iter().all(|&corner| vertices[corner] != vertices[other])
                && [(a, b), (b, c), (c, a)]
                    .iter()
                    .all(|&(from, to)| turn(from, to, other).dot(&normal) >= 0.0)
        };
        // A polygon that crosses itself has no such corner left, and is cut anyhow.
        if misses > left.len() || (turn(a, b, c).dot(&normal) >= 0.0 && !left.iter().any(is_inside))
        {
            triangles.push([a, b, c]);
            left.remove((at + 1) % left.len());
            misses = if misses > left.len() { misses } else { 0 };
        } else {
            (at, misses) = (at + 1, misses + 1);
        }
    }
}
