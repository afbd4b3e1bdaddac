//! Least-squares lines, circles, spheres, cones and widths, each from a cold start.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::cylinder::Cylinder;
use super::least_squares::{self, Fit, Options};
use super::passes::{self, Extent};
use super::{FitError, Frame, Shape, Spread, Surface, Vec3, radius, require_points, stats};

/// The unknowns of a surface that a shape has. Unless it `tilts`, its direction is held.
fn unknowns(shape: Shape, tilts: bool) -> [bool; 7] {
    let (sideways, tilts) = (!shape.is_flat(), tilts && shape.has_direction());
    let slides = !matches!(shape, Shape::Circle | Shape::Cylinder | Shape::Cone);
    [sideways, sideways, tilts, tilts, slides, true, shape == Shape::Cone]
}

/// The least-squares surface that is nearest to `start`.
pub(crate) fn refine(start: Surface, points: &[Vec3], tilts: bool) -> Result<Surface, FitError> {
    let size = points.first().map_or(1.0, |point| (point - start.frame.origin).norm());
    let options =
        Options { free: unknowns(start.shape, tilts), ..Options::to_precision(1e-14 * size) };
    Ok(least_squares::solve(start, points, &options).settled()?.model)
}

/// `radius` is the nominal one, or half a width, where it is known.
pub(crate) fn fit(shape: Shape, points: &[Vec3], radius: Option<f64>) -> Result<Surface, FitError> {
    match shape {
        Shape::Point => point(points),
        Shape::Line | Shape::Axis => line(points),
        Shape::Plane => super::plane::fit(points),
        Shape::Circle => circle(points, None),
        Shape::Cylinder => super::cylinder::fit(points, radius).map(|fit| Surface {
            shape,
            frame: fit.model.frame,
            radius: fit.model.radius,
            flare: 0.0,
        }),
        Shape::Cone => cone(points),
        Shape::Sphere => sphere(points),
        Shape::Width => width(points, radius.map(|half| 2.0 * half)),
    }
}

pub(crate) fn point(points: &[Vec3]) -> Result<Surface, FitError> {
    require_points("a point", 1, points.len())?;
    Ok(Surface::new(Shape::Point, Spread::of(points).centroid, &Vec3::z(), 0.0))
}

pub(crate) fn line(points: &[Vec3]) -> Result<Surface, FitError> {
    require_points("a line", 2, points.len())?;
    let spread = Spread::of(points);
    if spread.deviations[1] >= 0.7 * spread.size() || spread.size() < 1e-9 {
        return Err(FitError::NotThatShape("line"));
    }
    Ok(Surface::new(Shape::Line, spread.centroid, &spread.axes[2], 0.0))
}

/// The points are seen along `normal`, or else in their least-squares plane.
pub(crate) fn circle(points: &[Vec3], normal: Option<&Vec3>) -> Result<Surface, FitError> {
    require_points("a circle", 3, points.len())?;
    let spread = Spread::of(points);
    if spread.deviations[1] <= 1e-6 * spread.size() {
        return Err(FitError::Collinear("a circle"));
    }
    let (start, _) =
        Cylinder::seen_along(points, &spread.centroid, normal.unwrap_or(&spread.axes[0]))
            .ok_or(FitError::Collinear("a circle"))?;
    refine(
        Surface { shape: Shape::Circle, frame: start.frame, radius: start.radius, flare: 0.0 },
        points,
        false,
    )
}

pub(crate) fn sphere(points: &[Vec3]) -> Result<Surface, FitError> {
    require_points("a sphere", 4, points.len())?;
    let spread = Spread::of(points);
    if spread.deviations[0] <= 1e-4 * spread.size() {
        return Err(FitError::Coplanar("a sphere"));
    }
    let arms = points.iter().map(|point| (point - spread.centroid) / spread.size());
    let found = regress(arms.map(|arm| ([arm.x, arm.y, arm.z, 1.0], arm.norm_squared())))
        .ok_or(FitError::Undetermined)?;
    let centre = spread.centroid + Vec3::new(found[0], found[1], found[2]) * spread.size() / 2.0;
    let size = stats::mean(points.iter().map(|point| (point - centre).norm())).unwrap_or(0.0);
    let sphere = refine(Surface::new(Shape::Sphere, centre, &Vec3::z(), size), points, false)?;
    // One ring lies on any sphere that is large enough, and its scatter would choose among them.
    if spread.deviations[0] <= 3.0 * sphere.rms(points)
        && spread.deviations[0] <= 0.02 * spread.size()
    {
        return Err(FitError::Coplanar("a sphere"));
    }
    Ok(sphere)
}

/// Its origin is the point of the axis nearest to the centroid, and z points to its wide end.
pub(crate) fn cone(points: &[Vec3]) -> Result<Surface, FitError> {
    require_points("a cone", 7, points.len())?;
    let spread = Spread::of(points);
    if spread.deviations[0] <= 1e-4 * spread.size() {
        return Err(FitError::Coplanar("a cone"));
    }
    let few = passes::sample(points, 200);
    let mut starts: Vec<(Surface, f64)> = directions(&spread, 400)
        .filter_map(|direction| cone_along(&few, &spread, &direction))
        .map(|cone| (cone, cone.rms(&few)))
        .collect();
    starts.sort_by(|a, b| a.1.total_cmp(&b.1));
    let rough = Options {
        free: unknowns(Shape::Cone, true),
        most_steps: 80,
        ..Options::to_precision(1e-9 * spread.size())
    };
    let fits = starts.iter().take(24).map(|start| least_squares::solve(start.0, &few, &rough));
    let best: Fit<Surface> = fits
        .filter(|fit| fit.rms.is_finite())
        .min_by(|a, b| a.rms.total_cmp(&b.rms))
        .ok_or(FitError::NotConverged)?;
    let cone = refine(best.model, points, true)?;
    if spread.deviations[0] <= 3.0 * cone.rms(points)
        && spread.deviations[0] <= 0.02 * spread.size()
    {
        return Err(FitError::Coplanar("a cone"));
    }
    if cone.flare.abs() >= PI / 2.0 {
        return Err(FitError::NotThatShape("cone"));
    }
    Ok(cone.advanced(cone.frame.local(&spread.centroid).z).facing(&(cone.frame.z * cone.flare)))
}

/// The cone along a direction that fits algebraically.
fn cone_along(points: &[Vec3], spread: &Spread, direction: &Vec3) -> Option<Surface> {
    let frame = Frame::along(spread.centroid, direction);
    let locals = points.iter().map(|point| frame.local(point) / spread.size());
    let found = regress(locals.map(|p| ([p.x, p.y, 1.0, p.z, p.z * p.z], p.x * p.x + p.y * p.y)))?;
    let frame = frame
        .moved(&[found[0] * spread.size() / 2.0, found[1] * spread.size() / 2.0, 0.0, 0.0], 1.0);
    let side =
        regress(points.iter().map(|point| frame.local(point)).map(|p| ([1.0, p.z], radius(&p))))?;
    Some(Surface { shape: Shape::Cone, frame, radius: side[0], flare: libm::atan(side[1]) })
}

/// Points at the corners of a box lie on three pairs of planes; the `nominal` width then chooses.
pub(crate) fn width(points: &[Vec3], nominal: Option<f64>) -> Result<Surface, FitError> {
    require_points("a width", 6, points.len())?;
    let (spread, few) = (Spread::of(points), passes::sample(points, 300));
    let mut fits: Vec<(Surface, f64)> = directions(&spread, 200)
        .filter_map(|direction| {
            (0..3).try_fold(
                Surface::new(Shape::Width, spread.centroid, &direction, 0.0),
                |pair, _| two_faces(&few, &pair.frame.z),
            )
        })
        .map(|pair| (pair, pair.rms(&few)))
        .filter(|(pair, rms)| pair.radius > 5.0 * rms + 1e-6)
        .collect();
    fits.sort_by(|a, b| a.1.total_cmp(&b.1));
    let as_good = 3.0 * fits.first().ok_or(FitError::NotThatShape("pair of parallel faces"))?.1
        + if points.len() <= 12 { 1e-3 * spread.size() } else { 0.0 };
    fits.retain(|fit| fit.1 <= as_good);
    let miss =
        |pair: &Surface| nominal.map_or(0.0, |width| (2.0 * pair.radius / width - 1.0).abs());
    fits.sort_by(|a, b| miss(&a.0).total_cmp(&miss(&b.0)));
    let best = fits[0].0;
    match fits.iter().find(|fit| {
        fit.0.frame.z.dot(&best.frame.z).abs() < 0.99 && miss(&fit.0) <= 3.0 * miss(&best)
    }) {
        Some((rival, _)) => Err(FitError::TwoWidths(2.0 * best.radius, 2.0 * rival.radius)),
        None => refine(best, points, true),
    }
}

/// Parts the points at their middle along a direction, and fits parallel planes to the halves.
fn two_faces(points: &[Vec3], direction: &Vec3) -> Option<Surface> {
    let heights = Extent::of(points.len(), |i| points[i].dot(direction));
    let (upper, lower): (Vec<Vec3>, Vec<Vec3>) =
        points.iter().partition(|point| point.dot(direction) > (heights.low + heights.high) / 2.0);
    let [top, bottom] = [&upper, &lower].map(|face| Spread::of(face).centroid);
    let arms: Vec<Vec3> = upper
        .iter()
        .map(|point| point - top)
        .chain(lower.iter().map(|point| point - bottom))
        .collect();
    let spread = Spread::of(&arms);
    let is_sound =
        upper.len() >= 3 && lower.len() >= 3 && spread.deviations[1] > 1e-3 * spread.size();
    is_sound.then(|| {
        Surface::new(
            Shape::Width,
            (top + bottom) / 2.0,
            &spread.axes[0],
            (top - bottom).dot(&spread.axes[0]).abs() / 2.0,
        )
    })
}

/// The principal axes, and `count` more directions in a Fibonacci spiral over a hemisphere.
pub(crate) fn directions(spread: &Spread, count: usize) -> impl Iterator<Item = Vec3> {
    let [a, b, c] = spread.axes;
    spread.axes.into_iter().chain((0..count).map(move |i| {
        let z = (i as f64 + 0.5) / count as f64;
        let (sin, cos) = libm::sincos(i as f64 * PI * (3.0 - 5f64.sqrt()));
        (a * cos + b * sin) * (1.0 - z * z).sqrt() + c * z
    }))
}

/// Linear least squares, good enough for a start even where two terms cannot be told apart.
fn regress<const N: usize>(rows: impl Iterator<Item = ([f64; N], f64)>) -> Option<DVector<f64>> {
    let (mut matrix, mut side) = (DMatrix::identity(N, N) * 1e-10, DVector::zeros(N));
    for (terms, value) in rows {
        for i in 0..N {
            (0..N).for_each(|j| matrix[(i, j)] += terms[i] * terms[j]);
            side[i] += terms[i] * value;
        }
    }
    Some(matrix.cholesky()?.solve(&side))
}
