//! Where a feature lies that the drawing does not place.

use super::layout::Partner;
use super::outline::corners;
use super::relations::Tie;
use crate::geometry::{Shape, Vec3, across};
use crate::simulate::surface::Body;

/// The room between features whose places are assumed, in millimetres.
const GAP: f64 = 10.0;

/// The middle of a body that has this `direction`.
pub(super) fn middle(
    body: &Body,
    direction: &Vec3,
    partners: &[Partner],
    placed: &[&Body],
) -> Vec3 {
    let mut middle = partners
        .iter()
        .find_map(|partner| centred(body, direction, partner, placed))
        .unwrap_or_else(|| beside(body, direction, placed));
    let gaps = partners.iter().filter_map(|&(other, tie)| match tie {
        Tie::Apart(Some(gap)) => Some((other, other.middles().next()?, gap)),
        _ => None,
    });
    // A distance from a face fixes one coordinate. One from an axis or a centre takes another.
    let (flat, round): (Vec<_>, Vec<_>) =
        gaps.partition(|gap| gap.0.shape().is_flat() || body.shape().is_flat());
    let mut fixed: Vec<Vec3> = Vec::new();
    for (other, from, gap) in flat {
        let way = if other.shape().is_flat() { -other.frame.z } else { *direction };
        if fixed.iter().all(|taken| taken.dot(&way).abs() < 0.5) {
            middle += way * (gap - (middle - from).dot(&way));
            fixed.push(way);
        }
    }
    if let Some(&(other, from, gap)) = round.first() {
        let free = |way: &Vec3| fixed.iter().all(|taken| taken.dot(way).abs() < 0.5);
        let way = [other.frame.x, other.frame.y].into_iter().find(free).unwrap_or(other.frame.x);
        let held: Vec3 = fixed.iter().map(|taken| taken * (middle - from).dot(taken)).sum();
        middle = from
            + held
            + way * (gap * gap - across(&held, &other.frame.z).norm_squared()).max(0.0).sqrt();
    }
    middle
}

fn centred(
    body: &Body,
    direction: &Vec3,
    &(other, tie): &Partner,
    placed: &[&Body],
) -> Option<Vec3> {
    let (shape, length) = (body.shape(), body.bulk().1);
    match tie {
        Tie::Face => Some(other.frame.origin + direction * length / 2.0),
        Tie::Centred(_) if shape == Shape::Plane && other.shape().is_axial() => None,
        Tie::Centred(_) if shape.is_flat() || other.shape().is_flat() => other.middles().next(),
        Tie::Centred(room) => {
            // The first free stretch of the common axis.
            let (start, step) = (other.middles().next()?, length.max(other.bulk().1).max(GAP));
            let is_free = |at: &Vec3| {
                let mut axial = placed.iter().filter(|body| body.shape().is_axial());
                axial.all(|body| {
                    body.middles()
                        .all(|middle| (middle - at).norm() >= (length + body.bulk().1) / 2.0)
                })
            };
            (2..200)
                .map(|place| start + other.frame.z * step * (room + f64::from(place) / 2.0))
                .find(is_free)
        }
        _ => None,
    }
}

fn beside(body: &Body, direction: &Vec3, placed: &[&Body]) -> Vec3 {
    let (shape, (radius, length)) = (body.shape(), body.bulk());
    let furthest = |way: &Vec3| {
        placed.iter().flat_map(|body| corners(body)).map(|corner| corner.dot(way)).reduce(f64::max)
    };
    let start = match (shape, furthest(direction), furthest(&Vec3::x())) {
        // A face bounds the part.
        (Shape::Plane, Some(level), _) => {
            let is_taken = placed.iter().any(|other| {
                other.shape() == Shape::Plane
                    && across(&other.frame.z, direction).norm() < 1e-6
                    && other.frame.origin.dot(direction) > level - 1e-6
            });
            direction * (level + if is_taken { 2.0 * GAP } else { 0.0 })
        }
        // Side by side, and never three in a line or four in a plane.
        (_, _, Some(edge)) => {
            let rank = placed.iter().filter(|other| other.shape() != Shape::Plane).count();
            let depth = if shape.has_direction() { 0.0 } else { -GAP * (rank * rank % 5) as f64 };
            Vec3::new(
                (edge + radius + GAP).ceil(),
                (radius + GAP * (1 + rank % 2 * 3) as f64).ceil(),
                depth,
            )
        }
        _ => Vec3::zeros(),
    };
    start + direction * length / 2.0
}
