//! Cylinders through points: least squares from a cold start, and the inscribed or circumscribed.

use nalgebra::Matrix3;

use super::least_squares::{self, Fit, Model, Options};
use super::minimax::{self, Envelope, Optimum};
use super::{FitError, Frame, Spread, Vec3, passes, radius, require_points};

/// A cylinder about the frame's z axis, or a cone where `slope` is not zero.
/// Unknowns: the axis's four, the radius, and the slope.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cylinder {
    pub frame: Frame,
    pub radius: f64,
    /// Radius gained for each unit of z.
    pub slope: f64,
}

/// The unknowns of a true cylinder.
pub(crate) const PARALLEL: [bool; 6] = [true, true, true, true, true, false];
/// The unknowns of a true cylinder whose direction is held.
pub(crate) const UPRIGHT: [bool; 6] = [true, true, false, false, true, false];

impl Cylinder {
    /// How far the point lies outside, measured square to the axis, and the gradient of that.
    #[inline(always)]
    pub fn excess(&self, point: &Vec3, reach: f64) -> (f64, [f64; 6]) {
        let local = self.frame.local(point);
        let r = radius(&local).max(f64::MIN_POSITIVE);
        let slope = Vec3::new(local.x / r, local.y / r, -self.slope);
        let [a, b, c, d] = Frame::motion_gradient(&local, &slope, reach);
        (r - self.radius - self.slope * local.z, [a, b, c, d, -1.0, -local.z])
    }

    /// The same surface, with its origin at the point of the axis nearest to `point`.
    pub fn centred_on(&self, point: &Vec3) -> Self {
        let along = self.frame.local(point).z;
        Self {
            frame: self.frame.advanced(along),
            radius: self.radius + self.slope * along,
            ..*self
        }
    }

    /// The circle that fits the points, seen along `direction`, algebraically; and its rms.
    pub fn seen_along(points: &[Vec3], centroid: &Vec3, direction: &Vec3) -> Option<(Self, f64)> {
        let frame = Frame::along(*centroid, direction);
        let (mut matrix, mut side) = (Matrix3::zeros(), Vec3::zeros());
        for local in points.iter().map(|point| frame.local(point)) {
            let row = Vec3::new(2.0 * local.x, 2.0 * local.y, 1.0);
            matrix += row * row.transpose();
            side += row * (local.x * local.x + local.y * local.y);
        }
        let found = matrix.cholesky()?.solve(&side);
        let radius = (found.z + found.x * found.x + found.y * found.y).sqrt();
        let cylinder =
            Self { frame: frame.moved(&[found.x, found.y, 0.0, 0.0], 1.0), radius, slope: 0.0 };
        let squares: f64 = points.iter().map(|point| cylinder.excess(point, 1.0).0.powi(2)).sum();
        squares.is_finite().then(|| (cylinder, (squares / points.len() as f64).sqrt()))
    }
}

impl Model<6> for Cylinder {
    type Item = Vec3;

    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, [f64; 6])) {
        let (excess, gradient) = self.excess(point, 1.0);
        row(excess, gradient);
    }

    fn stepped(&self, step: &[f64; 6]) -> Self {
        Self {
            frame: self.frame.moved(step, 1.0),
            radius: self.radius + step[4],
            slope: self.slope + step[5],
        }
    }
}

/// Starting cylinders: one along each principal axis, then the `most` best of a search over all
/// directions, no two of them close together.
pub(crate) fn starts(points: &[Vec3], spread: &Spread, most: usize) -> Vec<Cylinder> {
    let few = passes::sample(points, 120);
    let mut tried: Vec<(Cylinder, f64)> = super::shapes::directions(spread, 500)
        .skip(3)
        .filter_map(|direction| Cylinder::seen_along(&few, &spread.centroid, &direction))
        .collect();
    tried.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut apart: Vec<Vec3> = Vec::new();
    for (cylinder, _) in tried {
        if apart.len() < most && apart.iter().all(|z| z.dot(&cylinder.frame.z).abs() < 0.96) {
            apart.push(cylinder.frame.z);
        }
    }
    let directions = spread.axes.iter().chain(&apart);
    directions.filter_map(|z| Some(Cylinder::seen_along(points, &spread.centroid, z)?.0)).collect()
}

/// The least-squares cylinder, with its origin nearest to the centroid. A few regularly placed
/// points can lie on several cylinders; the `nominal_radius` then chooses.
pub(crate) fn fit(points: &[Vec3], nominal_radius: Option<f64>) -> Result<Fit<Cylinder>, FitError> {
    require_points("a cylinder", 6, points.len())?;
    let spread = Spread::of(points);
    let size = spread.size();
    if spread.deviations[1] <= 1e-6 * size {
        return Err(FitError::Collinear("a cylinder"));
    }
    if spread.deviations[0] <= 1e-4 * size.min(spread.deviations[1]) {
        return Err(FitError::Coplanar("a cylinder's axis"));
    }
    let few = passes::sample(points, 400);
    let rough = Options { free: PARALLEL, most_steps: 60, ..Options::to_precision(1e-9 * size) };
    let mut fits: Vec<Fit<Cylinder>> = starts(&few, &spread, 12)
        .into_iter()
        .map(|start| least_squares::solve(start, &few, &rough))
        .filter(|fit| fit.rms.is_finite())
        .collect();
    fits.sort_by(|a, b| a.rms.total_cmp(&b.rms));
    let best = choose(&fits, points.len(), size, nominal_radius)?;
    if spread.deviations[0] <= 3.0 * best.rms && spread.deviations[0] <= 0.02 * spread.deviations[1]
    {
        return Err(FitError::Coplanar("a cylinder's axis"));
    }
    let exact = Options {
        free: PARALLEL,
        ..Options::to_precision((1e-14 * size.max(best.model.radius)).max(1e-7 * best.rms))
    };
    let fit =
        least_squares::solve(best.model.centred_on(&spread.centroid), points, &exact).settled()?;
    Ok(Fit { model: fit.model.centred_on(&spread.centroid), ..fit })
}

/// Picks among fits sorted by their rms.
fn choose(
    fits: &[Fit<Cylinder>],
    count: usize,
    size: f64,
    nominal: Option<f64>,
) -> Result<Fit<Cylinder>, FitError> {
    let best = fits.first().ok_or(FitError::NotConverged)?;
    // With few points to spare, a wrong cylinder can fit better than the right one by chance.
    let as_good =
        if count <= 9 { 3.0 * best.rms + 1e-3 * size } else { 1.2 * best.rms + 1e-9 * size };
    let mut rivals: Vec<&Fit<Cylinder>> = Vec::new();
    for fit in fits.iter().filter(|fit| fit.rms <= as_good) {
        if rivals.iter().all(|rival| rival.model.frame.z.dot(&fit.model.frame.z).abs() < 0.99) {
            rivals.push(fit);
        }
    }
    let miss =
        |fit: &Fit<Cylinder>| nominal.map_or(0.0, |radius| (fit.model.radius / radius - 1.0).abs());
    rivals.sort_by(|a, b| miss(a).total_cmp(&miss(b)));
    match rivals[..] {
        [first, second, ..] if miss(second) <= 3.0 * miss(first) => {
            Err(FitError::TwoCylinders(2.0 * first.model.radius, 2.0 * second.model.radius))
        }
        _ => Ok(rivals.first().copied().unwrap_or(best).clone()),
    }
}

/// The smallest cylinder around the points (`sign` 1) or the largest within them (`sign` −1).
/// Its slope stays that of `start`, and so does its direction unless `may_tilt`.
pub(crate) fn touching(
    points: &[Vec3],
    start: &Cylinder,
    sign: f64,
    may_tilt: bool,
) -> Result<Optimum<Cylinder>, FitError> {
    let along = passes::Extent::of(points.len(), |i| start.frame.local(&points[i]).z);
    let reach = along.high.max(-along.low).max(1e-9);
    // A gauge pinched between two opposite points can rock to either side. Taking the search's
    // directions from the points makes it go the same way in any pose.
    let first_touch = points
        .get(passes::Extent::of(points.len(), |i| sign * start.excess(&points[i], 1.0).0).highest)
        .ok_or(FitError::Unbounded)?;
    let frame = Frame::new(start.frame.origin, &start.frame.z, &(first_touch - start.frame.origin));
    let gauge = PlainGauge { cylinder: Cylinder { frame, ..*start }, points, sign, reach };
    let best =
        minimax::solve(gauge, [true, true, may_tilt, may_tilt], 0.5 * start.radius.min(reach))?;
    let pose = Cylinder { radius: start.radius + sign * best.value, ..best.pose.cylinder };
    Ok(Optimum { value: 2.0 * pose.radius, pose, deciding: best.deciding })
}

#[derive(Clone)]
struct PlainGauge<'a> {
    cylinder: Cylinder,
    points: &'a [Vec3],
    sign: f64,
    reach: f64,
}

impl Envelope<4> for PlainGauge<'_> {
    fn count(&self) -> usize {
        self.points.len()
    }

    #[inline(always)]
    fn function(&self, index: usize) -> (f64, [f64; 4]) {
        let (excess, gradient) = self.cylinder.excess(&self.points[index], self.reach);
        (self.sign * excess, std::array::from_fn(|i| self.sign * gradient[i]))
    }

    fn stepped(&self, step: &[f64; 4]) -> Self {
        let frame = self.cylinder.frame.moved(step, self.reach);
        Self { cylinder: Cylinder { frame, ..self.cylinder }, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cylinder, fit};
    use crate::geometry::least_squares::assert_gradients;
    use crate::geometry::{FitError, Frame, Vec3};
    use crate::known_parts::{Pose, Random};

    #[test]
    fn gradients_match_differences() {
        let frame = Frame::along(Vec3::new(1.0, 2.0, 3.0), &Vec3::new(0.2, -0.4, 1.0));
        assert_gradients(
            &Cylinder { frame, radius: 4.0, slope: 0.1 },
            &Vec3::new(5.0, 1.0, 9.0),
            1e-7,
        );
    }

    #[test]
    fn starts_cold_on_any_arc_length_and_pose() {
        let mut random = Random::new(4);
        for trial in 0..150 {
            let (arc, length) =
                (random.between(1.0, 6.3), [1.5, 3.0, 12.0, 24.5, 80.0, 600.0][trial % 6]);
            let pose = Pose::random(&mut random);
            let points: Vec<Vec3> = (0..[15, 60, 900][trial / 6 % 3])
                .map(|_| {
                    let (sin, cos) = libm::sincos(random.between(0.0, arc));
                    pose.point(&Vec3::new(10.0 * cos, 10.0 * sin, random.between(0.0, length)))
                })
                .collect();
            let found = fit(&points, None).unwrap().model;
            assert!((found.radius - 10.0).abs() < 1e-7, "trial {trial}: {}", found.radius);
        }
    }

    /// Four points at each of two depths are the corners of a box, which lie on three cylinders.
    #[test]
    fn the_nominal_chooses_between_equal_fits() {
        let ring = [(10.0, 0.0), (0.0, 10.0), (-10.0, 0.0), (0.0, -10.0)];
        let points: Vec<Vec3> =
            [0.0, 8.0].iter().flat_map(|&z| ring.map(|(x, y)| Vec3::new(x, y, z))).collect();
        assert!(matches!(fit(&points, None), Err(FitError::TwoCylinders(..))));
        assert!(fit(&points, Some(10.02)).unwrap().model.frame.z.z.abs() > 1.0 - 1e-12);
    }
}
