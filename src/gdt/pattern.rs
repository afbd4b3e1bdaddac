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
        let centres = centres(&few, &direction, count);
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
    let (centres, direction, _) =
        best.filter(|best| best.2 < 0.25 * radius).ok_or(GdtError::NotThePattern(count))?;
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

/// Seeds that lie as far apart as they can, each then drawn to the centre of its points' circle.
fn centres(points: &[Vec3], direction: &Vec3, count: usize) -> Vec<Vec3> {
    let (mut centres, mut gaps) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    for _ in 0..count {
        let seed = points[passes::Extent::of(gaps.len(), |i| gaps[i]).highest];
        gaps.iter_mut()
            .zip(points)
            .for_each(|(gap, point)| *gap = gap.min(across(&(point - seed), direction).norm()));
        centres.push(seed);
    }
    for round in 0..6 {
        for (index, group) in groups(points, &centres, direction)
            .iter()
            .enumerate()
            .filter(|group| !group.1.is_empty())
        {
            let own: Vec<Vec3> = group.iter().map(|&index| points[index]).collect();
            let centroid = Spread::of(&own).centroid;
            centres[index] = Cylinder::seen_along(&own, &centroid, direction)
                .filter(|_| round >= 4)
                .map_or(centroid, |circle| circle.0.frame.origin);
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
