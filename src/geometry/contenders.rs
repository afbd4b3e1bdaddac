//! Finds the contact plane of a large cloud without the whole of its hull.
//!
//! The depth of the points below a supporting plane is least for the minimum zone's normal, and is
//! a convex function of the plane's slope. So the planes that are no deeper than some bound have
//! their slopes in a small polygon, and only a few points can be highest or lowest for any of
//! those. If the hull of these few has a face within the bound, it is the best face of all.

use nalgebra::Vector2;

use super::passes::{self, Extent};
use super::plane::{self, Turn};
use super::support::{Surface, Tilt};
use super::{FitError, Frame, Vec3};

type Slope = Vector2<f64>;

/// Steeper planes than this are not looked for.
const STEEPEST: f64 = 0.5;
/// Below so many points, the whole hull is as quick.
const FEW: usize = 3000;

/// What [`Surface::contact`] gives for a plane that may tilt both ways. The frame's z is roughly its normal.
pub(crate) fn contact(points: &[Vec3], rough: Frame) -> Result<(Vec3, Vec<usize>), FitError> {
    let found = (points.len() > FEW).then(|| among_few(points, &rough)).flatten();
    found.map_or_else(|| Surface::new(points, rough, Tilt::Both).contact(), Ok)
}

fn among_few(points: &[Vec3], rough: &Frame) -> Option<(Vec3, Vec<usize>)> {
    let zone = plane::minimum_zone(points, &rough.z, Turn::Freely).ok()?;
    let frame = Frame::new(rough.origin, &zone.normal, &rough.x);
    let local = |index: usize| frame.local(&points[index]);
    let peaks = passes::chunks(points.len(), |range| {
        let heights = Extent::of(range.len(), |i| local(range.start + i).z);
        [heights.lowest, heights.highest].map(|i| range.start + i)
    });
    let mut known: Vec<usize> = peaks.into_iter().flatten().chain(zone.deciding).collect();
    for slack in std::iter::successors(Some(1e-3), |slack| Some(slack * 4.0)).take(8) {
        let (depth, outer): (f64, Vec<Vec3>) =
            (zone.width * (1.0 + slack) + 1e-9, known.iter().map(|&index| local(index)).collect());
        let slopes = polygon(&outer, depth)?;
        let mut few =
            [1.0, -1.0].map(|sign| outermost(points, &frame, &outer, &slopes, sign)).concat();
        few.extend(&known);
        few.sort_unstable();
        few.dedup();
        let (normal, corners) = Surface::new(
            &few.iter().map(|&index| points[index]).collect::<Vec<Vec3>>(),
            frame,
            Tilt::Both,
        )
        .contact()
        .ok()?;
        let heights = Extent::of(points.len(), |i| (points[i] - frame.origin).dot(&normal));
        if heights.width() <= depth {
            return Some((normal, corners.into_iter().map(|corner| few[corner]).collect()));
        }
        known.extend([heights.lowest, heights.highest]);
    }
    None
}

fn height(point: &Vec3, slope: &Slope) -> f64 {
    point.z - point.xy().dot(slope)
}

/// A convex polygon that holds every slope at which these points lie within `depth` of each other.
/// `None` where it reaches the steepest slopes.
fn polygon(points: &[Vec3], depth: f64) -> Option<Vec<Slope>> {
    let mut corners: Vec<Slope> = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|corner| Slope::from(corner) * STEEPEST)
        .into();
    for _ in 0..60 {
        // Heights are along z, and depths along the normal.
        let allowed = depth
            * corners.iter().map(|slope| (1.0 + slope.norm_squared()).sqrt()).fold(1.0, f64::max);
        let widest = |slope: &Slope| {
            let heights = Extent::of(points.len(), |i| height(&points[i], slope));
            (heights.width(), points[heights.highest] - points[heights.lowest])
        };
        let (width, span) = corners.iter().map(widest).max_by(|a, b| a.0.total_cmp(&b.0))?;
        if width <= allowed * (1.0 + 1e-4) {
            break;
        }
        let excess = |slope: &Slope| height(&span, slope) - allowed;
        let cut = |(from, to): (&Slope, &Slope)| {
            let crossing = (excess(from) * excess(to) < 0.0)
                .then(|| from.lerp(to, excess(from) / (excess(from) - excess(to))));
            [(excess(from) <= 0.0).then_some(*from), crossing]
        };
        corners =
            corners.iter().zip(corners.iter().cycle().skip(1)).flat_map(cut).flatten().collect();
    }
    (!corners.is_empty() && corners.iter().all(|slope| slope.amax() < 0.99 * STEEPEST))
        .then_some(corners)
}

/// Every point that is highest (`sign` 1) or lowest (−1) for some slope in the polygon, and a few
/// more. Such a point is beyond any other for one of the polygon's corners.
fn outermost(
    points: &[Vec3],
    frame: &Frame,
    known: &[Vec3],
    slopes: &[Slope],
    sign: f64,
) -> Vec<usize> {
    let best = |among: &[Vec3], slope: &Slope| {
        among[Extent::of(among.len(), |i| sign * height(&among[i], slope)).highest]
    };
    let (rival, steepest) =
        (best(known, &Slope::zeros()), slopes.iter().map(Slope::norm).fold(0.0, f64::max));
    let near = passes::select(points.len(), |index| {
        let arm = frame.local(&points[index]) - rival;
        (sign * arm.z + steepest * arm.xy().norm() >= -1e-9).then_some(index)
    });
    let places: Vec<Vec3> = near.iter().map(|&index| frame.local(&points[index])).collect();
    let rivals: Vec<Vec3> =
        slopes.iter().chain([&Slope::zeros()]).map(|slope| best(&places, slope)).collect();
    passes::select(near.len(), |i| {
        rivals
            .iter()
            .all(|rival| {
                slopes.iter().any(|slope| sign * height(&(places[i] - rival), slope) >= -1e-9)
            })
            .then_some(near[i])
    })
}

#[cfg(test)]
mod tests {
    use super::{Frame, Surface, Tilt, Vec3, among_few};
    use crate::known_parts::Random;

    #[test]
    fn it_finds_the_face_that_the_whole_hull_gives() {
        let forms: [fn(f64, f64) -> f64; 5] = [
            |x, y| -(x * x + y * y),
            |x, y| x * x + y * y,
            |x, y| x * y,
            |x, _| -x * x,
            |x, y| libm::sin(7.0 * x) * libm::cos(4.0 * y),
        ];
        let mut random = Random::new(1);
        for (form, noise) in
            forms.into_iter().flat_map(|form| [1e-7, 1e-3].map(|noise| (form, noise)))
        {
            let point = |_| {
                let [x, y] = [(); 2].map(|()| random.between(-1.0, 1.0));
                Vec3::new(50.0 * x, 20.0 * y, 0.02 * form(x, y) + 0.1 * x + noise * random.normal())
            };
            let (points, frame): (Vec<Vec3>, _) =
                ((0..9000).map(point).collect(), Frame::along(Vec3::zeros(), &Vec3::z()));
            let (few, whole) = (
                among_few(&points, &frame).unwrap(),
                Surface::new(&points, frame, Tilt::Both).contact().unwrap(),
            );
            assert!((few.0 - whole.0).norm() < 1e-10, "{few:?} {whole:?}");
        }
    }
}
