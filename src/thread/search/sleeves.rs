//! Estimates of a thread's axis. Each fails somewhere: principal axes on a thread about as long
//! as it is wide, a cylinder fit on a short one or a whole bolt, symmetry on part of a turn.

use super::Quarry;
use crate::geometry::cylinder::{self, Cylinder};
use crate::geometry::least_squares::{self, Options};
use crate::geometry::passes::{self, Extent};
use crate::geometry::{Frame, Spread, Vec3};

/// Shchurov's first stage: the centroids of the first and the last pitch along `direction`.
pub(in crate::thread) fn first_stage(points: &[Vec3], direction: &Vec3, pitch: f64) -> [Vec3; 2] {
    let along = Extent::of(points.len(), |i| points[i].dot(direction));
    [along.low, along.high].map(|end| {
        let within: Vec<Vec3> = points
            .iter()
            .copied()
            .filter(|point| (point.dot(direction) - end).abs() < pitch - 1e-9)
            .collect();
        Spread::of(&within).centroid
    })
}

/// Cylinders or cones that may run through the middle of the thread, the likeliest first.
/// They are fitted only as they are asked for.
pub(super) fn candidates<'a>(
    guides: &[Vec3],
    quarry: Quarry<'a>,
) -> impl Iterator<Item = Cylinder> + use<'a> {
    let design = quarry.design;
    let many = passes::sample(guides, 8000);
    let few = passes::sample(guides, 1500);
    let spread = Spread::of(guides);
    let through = |origin: Vec3, direction: &Vec3| Cylinder {
        frame: Frame::along(origin, direction),
        radius: quarry.middle_radius(),
        slope: 0.0,
    };

    let mut starts = cylinder::starts(&few, &spread, 4);
    starts.extend(
        spread
            .axes
            .iter()
            .chain([&spread.symmetry_axis(&many)])
            .map(|axis| through(spread.centroid, axis)),
    );
    let [first, last] = first_stage(&many, &spread.axes[2], design.pitch);
    starts
        .extend((last - first).try_normalize(0.0).map(|axis| through((first + last) / 2.0, &axis)));
    starts.retain(|start| start.frame.z.iter().all(|part| part.is_finite()));

    let depth = design.depth();
    let held = |start: &Cylinder| {
        few.iter().filter(|point| start.excess(point, 1.0).0.abs() < depth).count()
    };
    // A bolt's head may hold more points than its thread.
    let is_other_size =
        |start: &Cylinder| (start.radius - quarry.middle_radius()).abs() > 3.0 * depth;
    starts.sort_by_cached_key(|start| (is_other_size(start), std::cmp::Reverse(held(start))));

    let slopes =
        if design.taper > 0.0 { vec![design.taper / 2.0, -design.taper / 2.0] } else { vec![0.0] };
    let tries: Vec<(Cylinder, [bool; 6])> = starts
        .into_iter()
        .flat_map(|start| slopes.iter().map(move |&slope| Cylinder { slope, ..start }))
        .flat_map(|start| [(start, cylinder::UPRIGHT), (start, cylinder::PARALLEL)])
        .collect();
    tries.into_iter().filter_map(move |(mut sleeve, free)| {
        for limit in [3.0, 1.8, 1.2] {
            let options = Options {
                free,
                precision: 1e-3 * depth,
                reject_beyond: Some(limit * depth),
                most_steps: 8,
            };
            sleeve = least_squares::solve(sleeve, &few, &options).model;
        }
        (sleeve.radius > 0.0).then_some(sleeve)
    })
}
