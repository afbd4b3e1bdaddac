//! Planes through points: least squares, and the minimum zone.

use super::least_squares::{self, Model, Options};
use super::minimax::{self, Envelope};
use super::passes::{self, Extent};
use super::{
    FitError, Frame, Freedom, Shape, Spread, Surface, Vec3, across, require_points, stats,
};

/// What a normal or an axis may still do.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Turn {
    Freely,
    /// Only turn about this unit vector.
    About(Vec3),
    Not,
}

impl Turn {
    /// With every shift.
    pub fn freedom(self) -> Freedom {
        match self {
            Self::Freely => Freedom::all(),
            Self::About(axis) => Freedom::turning(&[axis]),
            Self::Not => Freedom::turning(&[]),
        }
    }
}

/// The origin is the centroid.
pub(crate) fn fit(points: &[Vec3]) -> Result<Surface, FitError> {
    require_points("a plane", 3, points.len())?;
    let spread = Spread::of(points);
    let [thickness, width, length] = spread.deviations;
    // A row of points whose scatter alone gives it a width has no tilt worth reporting.
    if width <= 1e-3 * length
        || (width <= 0.05 * length && (width <= 3.0 * thickness || is_one_trace(points, &spread)))
    {
        return Err(FitError::Collinear("a plane"));
    }
    // The eigenvector is good to the square of the set's condition; a step on the points is exact.
    let start =
        Plane { frame: Frame::along(spread.centroid, &spread.axes[0]), about: None, reach: length };
    let fit = least_squares::solve(
        start,
        points,
        &Options { free: [true, true, false], ..Options::to_precision(1e-13 * length) },
    )
    .settled()?;
    Ok(Surface { shape: Shape::Plane, frame: fit.model.frame, radius: 0.0, flare: 0.0 })
}

/// Whether the points of a narrow set follow one curve. A trace that bows lies in a plane, but
/// that is the plane of its bow, and not of the face that it was taken on.
fn is_one_trace(points: &[Vec3], spread: &Spread) -> bool {
    let mut flat: Vec<[f64; 2]> = passes::sample(points, 2000)
        .iter()
        .map(|point| [2, 1].map(|axis| point.dot(&spread.axes[axis])))
        .collect();
    flat.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // On a strip, neighbours along it are as far apart across it as any two points.
    let swerve = stats::mean(
        flat.windows(3).map(|three| (three[1][1] - (three[0][1] + three[2][1]) / 2.0).abs()),
    );
    swerve.is_some_and(|swerve| swerve < 0.5 * spread.deviations[1])
}

/// The least-squares normal among those that `start` can reach by turning.
pub(crate) fn fit_turning(points: &[Vec3], start: &Vec3, turn: Turn) -> Result<Vec3, FitError> {
    let (plane, free) = Plane::turning(points, start, turn);
    let options = Options { free, ..Options::to_precision(1e-12 * plane.reach) };
    Ok(least_squares::solve(plane, points, &options).settled()?.model.frame.z)
}

/// Two parallel planes with all the points between them.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub normal: Vec3,
    pub width: f64,
    /// The points that touch the two planes.
    pub deciding: Vec<usize>,
}

/// The narrowest zone among those whose normal `start` can reach by turning.
pub(crate) fn minimum_zone(points: &[Vec3], start: &Vec3, turn: Turn) -> Result<Zone, FitError> {
    let (plane, free) = Plane::turning(points, start, turn);
    let best = minimax::solve(Slab { plane, points }, free, 2.0 * plane.reach)?;
    let frame = best.pose.plane.frame;
    let width = Extent::of(points.len(), |i| frame.local(&points[i]).z).width();
    let mut deciding: Vec<usize> = best.deciding.iter().map(|index| index / 2).collect();
    deciding.dedup();
    Ok(Zone { normal: frame.z, width, deciding })
}

/// Unknowns: two tilts, and the offset along the normal. With `about`, the first tilt is the turn
/// about that direction.
#[derive(Clone, Copy)]
struct Plane {
    frame: Frame,
    about: Option<Vec3>,
    reach: f64,
}

impl Plane {
    fn turning(points: &[Vec3], normal: &Vec3, turn: Turn) -> (Self, [bool; 3]) {
        let spread = Spread::of(points);
        let (about, free) = match turn {
            Turn::Freely => (None, [true; 3]),
            Turn::About(axis) => (Some(axis), [true, false, true]),
            Turn::Not => (None, [false, false, true]),
        };
        let frame = match about {
            Some(axis) => Frame::new(spread.centroid, normal, &axis.cross(normal)),
            None => Frame::along(spread.centroid, normal),
        };
        (Self { frame, about, reach: spread.size() }, free)
    }

    #[inline(always)]
    fn height(&self, point: &Vec3) -> (f64, [f64; 3]) {
        let local = self.frame.local(point);
        (local.z, [local.x / self.reach, local.y / self.reach, -1.0])
    }
}

impl Model<3> for Plane {
    type Item = Vec3;

    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, [f64; 3])) {
        let (height, gradient) = self.height(point);
        row(height, gradient);
    }

    fn stepped(&self, step: &[f64; 3]) -> Self {
        let mut frame =
            self.frame.advanced(step[2]).moved(&[0.0, 0.0, step[0], step[1]], self.reach);
        if let Some(axis) = self.about {
            // The step left the cone of allowed normals by a second-order amount.
            let lean = self.frame.z.dot(&axis);
            let normal =
                axis * lean + across(&frame.z, &axis).normalize() * (1.0 - lean * lean).sqrt();
            frame = Frame::new(frame.origin, &normal, &axis.cross(&normal));
        }
        Self { frame, ..*self }
    }
}

/// Each point gives two functions: its height above the middle plane, and its depth below it.
#[derive(Clone)]
struct Slab<'a> {
    plane: Plane,
    points: &'a [Vec3],
}

impl Envelope<3> for Slab<'_> {
    fn count(&self) -> usize {
        2 * self.points.len()
    }

    #[inline(always)]
    fn function(&self, index: usize) -> (f64, [f64; 3]) {
        let (height, gradient) = self.plane.height(&self.points[index / 2]);
        let sign = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
        (sign * height, gradient.map(|slope| sign * slope))
    }

    fn stepped(&self, step: &[f64; 3]) -> Self {
        Self { plane: self.plane.stepped(step), ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::{Plane, Turn, fit, minimum_zone};
    use crate::geometry::least_squares::assert_gradients;
    use crate::geometry::passes::Extent;
    use crate::geometry::{FitError, Vec3};
    use crate::known_parts::Random;

    #[test]
    fn gradients_match_differences() {
        let points = [Vec3::new(1.0, 2.0, 0.3), Vec3::new(-4.0, 1.0, 0.1)];
        assert_gradients(
            &Plane::turning(&points, &Vec3::new(0.1, 0.2, 1.0), Turn::Freely).0,
            &points[0],
            1e-7,
        );
    }

    /// A minimum zone's normal is square to two edges, each between two of the points.
    #[test]
    fn minimum_zone_equals_a_search_over_every_pair_of_edges() {
        let mut random = Random::new(2);
        for _ in 0..30 {
            let points: Vec<Vec3> = (0..12)
                .map(|_| {
                    Vec3::new(
                        random.between(0.0, 80.0),
                        random.between(0.0, 20.0),
                        random.between(0.0, 0.05),
                    )
                })
                .collect();
            let edges: Vec<Vec3> = (0..12)
                .flat_map(|i| (0..i).map(move |j| (i, j)))
                .map(|(i, j)| points[i] - points[j])
                .collect();
            let normals = edges
                .iter()
                .flat_map(|a| edges.iter().filter_map(|b| a.cross(b).try_normalize(1e-9)));
            let least = normals
                .map(|n| Extent::of(12, |i| points[i].dot(&n)).width())
                .fold(f64::MAX, f64::min);
            let zone = minimum_zone(&points, &fit(&points).unwrap().frame.z, Turn::Freely).unwrap();
            assert!((zone.width - least).abs() < 1e-9, "{} against {least}", zone.width);
        }
    }

    #[test]
    fn a_bowed_trace_is_no_plane_but_a_narrow_strip_is() {
        let trace = |bow: f64, y: f64| {
            (-20..=20)
                .map(move |i| f64::from(i) / 20.0)
                .map(move |u| Vec3::new(50.0 * u, y, bow * u * u))
        };
        for bow in [0.1, 1.0, 3.0] {
            assert_eq!(
                fit(&trace(bow, 0.0).collect::<Vec<_>>()).unwrap_err(),
                FitError::Collinear("a plane")
            );
        }
        assert!(
            fit(&trace(0.1, 0.0).chain(trace(0.1, 2.0)).collect::<Vec<_>>())
                .unwrap()
                .frame
                .z
                .z
                .abs()
                > 0.999
        );
    }

    #[test]
    fn a_noisy_row_of_points_is_no_plane() {
        let mut random = Random::new(3);
        let row: Vec<Vec3> = (0..40)
            .map(|i| Vec3::new(f64::from(i) / 4.0, 0.02 * random.normal(), 0.02 * random.normal()))
            .collect();
        assert_eq!(fit(&row).unwrap_err(), FitError::Collinear("a plane"));
    }
}
