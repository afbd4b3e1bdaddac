//! The upper faces of a convex hull, with exact predicates.

use rayon::slice::ParallelSliceMut;
use robust::{Coord, Coord3D, orient2d, orient3d};

use super::Vec3;

/// The edges of the hull of the points' (x, z) that face +z, from left to right.
pub(crate) fn upper_edges(points: &[Vec3]) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.par_sort_by(|&a, &b| {
        points[a].x.total_cmp(&points[b].x).then(points[b].z.total_cmp(&points[a].z))
    });
    order.dedup_by(|a, b| points[*a].x == points[*b].x);
    let at = |index: usize| Coord { x: points[index].x, y: points[index].z };
    let mut chain: Vec<usize> = Vec::new();
    for next in order {
        while matches!(chain[..], [.., a, b] if orient2d(at(a), at(b), at(next)) >= 0.0) {
            chain.pop();
        }
        chain.push(next);
    }
    chain.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// So many faces are taken in the order in which they were made, which spreads them evenly.
const COARSE: usize = 200_000;

/// The triangles of the hull that face +z, anticlockwise from above. Empty for collinear points.
pub(crate) fn upper_faces(points: &[Vec3]) -> Vec<[usize; 3]> {
    let Some(mut hull) = Hull::seed(points) else { return Vec::new() };
    let mut next = 0;
    while next < hull.faces.len().min(COARSE) {
        hull.raise(next);
        next += 1;
    }
    // Each face of the coarse hull is then finished in turn, while its points are in the cache.
    let mut open: Vec<usize> = (next..hull.faces.len()).collect();
    while let Some(face) = open.pop() {
        let before = hull.faces.len();
        hull.raise(face);
        open.extend(before..hull.faces.len());
    }
    let faces = hull.faces.iter().filter(|face| face.alive).map(|face| face.corners);
    faces
        .filter(|corners| !corners.contains(&points.len()) && area(points, *corners) > 0.0)
        .collect()
}

/// Twice the signed area of a triangle seen from +z.
pub(crate) fn area(points: &[Vec3], corners: [usize; 3]) -> f64 {
    let [a, b, c] = corners.map(|index| Coord { x: points[index].x, y: points[index].y });
    orient2d(a, b, c)
}

struct Face {
    corners: [usize; 3],
    /// The face beyond the edge from each corner to the next.
    neighbours: [usize; 3],
    outside: Vec<usize>,
    alive: bool,
}

impl Face {
    fn new(corners: [usize; 3], neighbours: [usize; 3]) -> Self {
        Self { corners, neighbours, outside: Vec::new(), alive: true }
    }
}

/// Quickhull over the points and one more far below them, which hides the lower faces and gives
/// even a perfect plane a volume.
struct Hull<'a> {
    points: &'a [Vec3],
    keel: Vec3,
    faces: Vec<Face>,
    /// For each point, the newest face that starts at it.
    starting_at: Vec<usize>,
}

impl<'a> Hull<'a> {
    fn seed(points: &'a [Vec3]) -> Option<Self> {
        let best = |score: &dyn Fn(usize) -> f64| {
            (0..points.len()).max_by(|&i, &j| score(i).total_cmp(&score(j)))
        };
        let a = best(&|i| points[i].x)?;
        let b = best(&|i| (points[i] - points[a]).xy().norm_squared())?;
        let c = best(&|i| area(points, [a, b, i]).abs())?;
        let (b, c) = match area(points, [a, b, c]) {
            0.0 => return None,
            positive if positive > 0.0 => (b, c),
            _ => (c, b),
        };
        let depth = 1e6 * (points[b] - points[a]).norm();
        let keel = (points[a] + points[b] + points[c]) / 3.0 - Vec3::z() * depth;
        let mut hull =
            Self { points, keel, faces: Vec::new(), starting_at: vec![0; points.len() + 1] };
        let k = points.len();
        let faces = [
            ([a, b, c], [1, 2, 3]),
            ([b, a, k], [0, 3, 2]),
            ([c, b, k], [0, 1, 3]),
            ([a, c, k], [0, 2, 1]),
        ];
        hull.faces.extend(faces.map(|(corners, neighbours)| Face::new(corners, neighbours)));
        hull.share_out(0..points.len(), 0);
        Some(hull)
    }

    /// Positive where the point is outside the face, and greater the further it is.
    fn beyond(&self, face: usize, point: usize) -> f64 {
        let at = |index: usize| {
            let point = self.points.get(index).unwrap_or(&self.keel);
            Coord3D { x: point.x, y: point.y, z: point.z }
        };
        let [a, b, c] = self.faces[face].corners.map(at);
        -orient3d(a, b, c, at(point))
    }

    /// Takes in the point that is furthest outside a face, if there is one.
    fn raise(&mut self, face: usize) {
        let heights =
            self.faces[face].outside.iter().map(|&point| (point, self.beyond(face, point)));
        if let Some((point, _)) = heights.max_by(|a, b| a.1.total_cmp(&b.1)) {
            self.add(point, face);
        }
    }

    /// Hands each of the `loose` points to a face that it lies outside, from `first` on.
    fn share_out(&mut self, loose: impl IntoIterator<Item = usize>, first: usize) {
        for point in loose {
            if let Some(face) =
                (first..self.faces.len()).find(|&face| self.beyond(face, point) > 0.0)
            {
                self.faces[face].outside.push(point);
            }
        }
    }

    /// Replaces the faces that `point` sees, starting from `seen`, with a cone to their horizon.
    fn add(&mut self, point: usize, seen: usize) {
        let (mut visible, mut loose, first) = (vec![seen], Vec::new(), self.faces.len());
        self.faces[seen].alive = false;
        while let Some(face) = visible.pop() {
            loose.extend(
                std::mem::take(&mut self.faces[face].outside)
                    .into_iter()
                    .filter(|&other| other != point),
            );
            let Face { corners, neighbours, .. } = self.faces[face];
            for (edge, other) in neighbours.into_iter().enumerate() {
                let (from, to, new) = (corners[edge], corners[(edge + 1) % 3], self.faces.len());
                if !self.faces[other].alive {
                    continue;
                }
                if self.beyond(other, point) > 0.0 {
                    self.faces[other].alive = false;
                    visible.push(other);
                } else if let Some(back) =
                    self.faces[other].corners.iter().position(|&corner| corner == to)
                {
                    (self.faces[other].neighbours[back], self.starting_at[from]) = (new, new);
                    self.faces.push(Face::new([from, to, point], [other; 3]));
                }
            }
        }
        for face in first..self.faces.len() {
            let next = self.starting_at[self.faces[face].corners[1]];
            (self.faces[face].neighbours[1], self.faces[next].neighbours[2]) = (next, face);
        }
        self.share_out(loose, first);
    }
}

#[cfg(test)]
mod tests {
    use super::{Vec3, area, upper_faces};
    use crate::known_parts::Random;

    /// Euler's formula gives the count, for a square with every point on the hull.
    #[test]
    fn a_large_dome_is_covered_once() {
        let mut random = Random::new(1);
        let inner = (0..60_000).map(|_| [(); 2].map(|()| random.between(-1.0, 1.0)));
        let places = inner.chain(
            [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]]
                .map(|corner| corner.map(|part| 1.1 * part)),
        );
        let points: Vec<Vec3> = places.map(|[x, y]| Vec3::new(x, y, -x * x - y * y)).collect();
        let faces = upper_faces(&points);
        assert_eq!(faces.len(), 2 * 60_000 + 2);
        assert!(
            (faces.iter().map(|face| area(&points, *face)).sum::<f64>() / 2.0 - 2.2 * 2.2).abs()
                < 1e-9
        );
    }
}
