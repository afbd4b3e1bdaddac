//! The upper faces of a convex hull, with exact predicates.

use std::collections::HashMap;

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

/// The triangles of the hull that face +z, anticlockwise from above. Empty for collinear points.
pub(crate) fn upper_faces(points: &[Vec3]) -> Vec<[usize; 3]> {
    let Some(mut hull) = Hull::seed(points) else { return Vec::new() };
    let mut next = 0;
    while next < hull.faces.len() {
        if let Some(point) = hull.furthest_outside(next) {
            hull.add(point, next);
        }
        next += 1;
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
    outside: Vec<usize>,
    alive: bool,
}

/// Quickhull over the points and one more far below them, which hides the lower faces and gives
/// even a perfect plane a volume.
struct Hull<'a> {
    points: &'a [Vec3],
    keel: Vec3,
    faces: Vec<Face>,
    /// The face to the left of each directed edge.
    edges: HashMap<(usize, usize), usize>,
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
        let mut hull = Self { points, keel, faces: Vec::new(), edges: HashMap::new() };
        let k = points.len();
        hull.cover([[a, b, c], [b, a, k], [c, b, k], [a, c, k]], 0..points.len());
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

    fn furthest_outside(&self, face: usize) -> Option<usize> {
        let heights =
            self.faces[face].outside.iter().map(|&point| (point, self.beyond(face, point)));
        heights.max_by(|a, b| a.1.total_cmp(&b.1)).map(|furthest| furthest.0)
    }

    /// Adds faces, and hands each of the `loose` points to one of them that it lies outside.
    fn cover(
        &mut self,
        faces: impl IntoIterator<Item = [usize; 3]>,
        loose: impl IntoIterator<Item = usize>,
    ) {
        let first = self.faces.len();
        for corners @ [a, b, c] in faces {
            self.edges.extend([(a, b), (b, c), (c, a)].map(|edge| (edge, self.faces.len())));
            self.faces.push(Face { corners, outside: Vec::new(), alive: true });
        }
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
        let (mut visible, mut cone, mut loose) = (vec![seen], Vec::new(), Vec::new());
        self.faces[seen].alive = false;
        while let Some(face) = visible.pop() {
            loose.append(&mut self.faces[face].outside);
            let [a, b, c] = self.faces[face].corners;
            for (from, to) in [(a, b), (b, c), (c, a)] {
                self.edges.remove(&(from, to));
                match self.edges.get(&(to, from)) {
                    Some(&other) if self.faces[other].alive && self.beyond(other, point) > 0.0 => {
                        self.faces[other].alive = false;
                        visible.push(other);
                    }
                    Some(&other) if self.faces[other].alive => cone.push([from, to, point]),
                    _ => {}
                }
            }
        }
        self.cover(cone, loose);
    }
}
