//! Parts one set of points among the holes or pins of a pattern, and gives each its nominal place.

use super::{GdtError, Orientation};
use crate::geometry::cylinder::Cylinder;
use crate::geometry::{Frame, Pose, Spread, Vec3, across, passes, shapes};

/// The indices of each member's points, and the direction in which the members run.
pub(crate) fn part(
    points: &[Vec3],
    count: usize,
    radius: f64,
) -> Result<(Vec<Vec<usize>>, Vec3), GdtError> {
    crate::geometry::require_points("the pattern", 3 * count, points.len())?;
    let (spread, few) = (Spread::of(points), passes::sample(points, 60 * count));
    let mut best: Option<(Vec<Vec3>, Vec3, f64)> = None;
    for direction in shapes::directions(&spread, 100) {
        let centres = centres(&few, &direction, count, radius);
        let misfit = few
            .iter()
            .map(|point| (nearest(&centres, point, &direction).1 - radius).abs())
            .sum::<f64>()
            / few.len() as f64;
        if best.as_ref().is_none_or(|best| misfit < best.2) {
            best = Some((centres, direction, misfit));
        }
        if misfit < 0.03 * radius {
            break;
        }
    }
    let (centres, direction, _) = best
        .filter(|best| best.2 < 0.25 * radius && best.0.len() == count)
        .ok_or(GdtError::NotThePattern(count))?;
    Ok((groups(points, &centres, &direction), direction))
}

/// Which centre is nearest to a point, seen along a direction, and how near.
fn nearest(centres: &[Vec3], point: &Vec3, direction: &Vec3) -> (usize, f64) {
    centres
        .iter()
        .map(|centre| across(&(point - centre), direction).norm())
        .enumerate()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((0, f64::INFINITY))
}

fn groups(points: &[Vec3], centres: &[Vec3], direction: &Vec3) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); centres.len()];
    passes::map(points.len(), |i| nearest(centres, &points[i], direction).0)
        .into_iter()
        .enumerate()
        .for_each(|(index, group)| groups[group].push(index));
    groups
}

/// Takes circles off the outside of the pattern one by one, and then fits each to its points.
fn centres(points: &[Vec3], direction: &Vec3, count: usize, radius: f64) -> Vec<Vec3> {
    let flat: Vec<Vec3> = points.iter().map(|point| across(point, direction)).collect();
    let (middle, mut left, mut centres) = (Spread::of(&flat).centroid, flat.clone(), Vec::new());
    while centres.len() < count && !left.is_empty() {
        let seed = left[passes::Extent::of(left.len(), |i| (left[i] - middle).norm()).highest];
        let near: Vec<Vec3> =
            left.iter().copied().filter(|point| (point - seed).norm() < 2.3 * radius).collect();
        // The two circles of the nominal radius through the seed and another point.
        let guesses = passes::sample(&near, 40)
            .into_iter()
            .filter(|other| (other - seed).norm() > 0.3 * radius)
            .flat_map(|other| {
                let aside = direction.cross(&(other - seed)).normalize()
                    * (radius * radius - (other - seed).norm_squared() / 4.0).max(0.0).sqrt();
                [(seed + other) / 2.0 + aside, (seed + other) / 2.0 - aside]
            });
        let support = |centre: &Vec3| {
            near.iter()
                .map(|point| (point - centre).norm() / radius - 1.0)
                .map(|off| if off < -0.25 { -1.0 } else { (1.0 - 6.0 * off.abs()).max(0.0) })
                .sum::<f64>()
        };
        let centre = guesses
            .map(|guess| (guess, support(&guess)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(seed, |best| best.0);
        left.retain(|point| (point - centre).norm() > 1.2 * radius);
        centres.push(centre);
    }
    for _ in 0..2 {
        for (index, group) in groups(points, &centres, direction).iter().enumerate() {
            let own: Vec<Vec3> = group.iter().map(|&index| points[index]).collect();
            centres[index] = Cylinder::seen_along(&own, &centres[index], direction)
                .map_or(centres[index], |circle| circle.0.frame.origin);
        }
    }
    centres
}

/// For each nominal place, the member that belongs there. `measured` and `drawn` are at the
/// centroids, along the axes. Where the rest of the part does not say how the pattern is turned,
/// any turn that fits is as good as another.
pub(crate) fn assign(
    centres: &[Vec3],
    measured: &Frame,
    places: &[Vec3],
    drawn: &Frame,
    orientation: &Orientation,
) -> Result<Vec<usize>, GdtError> {
    let arm = |point: &Vec3, frame: &Frame| across(&(point - frame.origin), &frame.z);
    let outermost =
        places[passes::Extent::of(places.len(), |i| arm(&places[i], drawn).norm()).highest];
    let from = Frame::new(drawn.origin, &drawn.z, &arm(&outermost, drawn));
    let senses =
        orientation.direction.clone().map_or(vec![measured.z, -measured.z], |known| vec![known]);
    let arms: Vec<Vec3> = orientation.carry(&from.x).map_or_else(
        || {
            centres
                .iter()
                .map(|centre| arm(centre, measured))
                .filter(|arm| arm.norm() > 1e-6)
                .collect()
        },
        |known| vec![known],
    );
    let matches = senses
        .iter()
        .flat_map(|sense| {
            arms.iter()
                .map(move |arm| Pose::between(&from, &Frame::new(measured.origin, sense, arm)))
        })
        .map(|pose| {
            places
                .iter()
                .map(|place| nearest(centres, &pose.point(place), &measured.z))
                .collect::<Vec<(usize, f64)>>()
        });
    let misfit = |found: &[(usize, f64)]| found.iter().map(|member| member.1).sum::<f64>();
    let best: Vec<usize> = matches
        .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
        .unwrap_or_default()
        .into_iter()
        .map(|member| member.0)
        .collect();
    let is_whole = (0..places.len()).all(|member| best.contains(&member));
    if is_whole { Ok(best) } else { Err(GdtError::NotThePattern(places.len())) }
}
