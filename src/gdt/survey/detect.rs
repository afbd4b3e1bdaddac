//! Finds the larger planes and cylinders of a scan.

use crate::cloud::Points;
use crate::geometry::neighbours::Neighbours;
use crate::geometry::{Shape, Spread, Surface, Vec3, passes, plane, shapes};

/// A point of the scan, and the normal there. Its sense is known only if the file gave it.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub at: Vec3,
    pub normal: Vec3,
}

/// The cosine within which a facet's normal agrees with a surface's.
pub(super) const AGREES: f64 = 0.94;

pub(super) fn facets(points: &Points) -> Vec<Facet> {
    let chosen: Vec<usize> = passes::sample_indices(points.positions.len(), 8000).collect();
    if !points.normals.is_empty() {
        return chosen
            .iter()
            .filter_map(|&i| {
                Some(Facet {
                    at: points.positions[i],
                    normal: points.normals[i].try_normalize(0.0)?,
                })
            })
            .collect();
    }
    // Neighbours from a thinned scan span enough of the surface to see past its noise.
    let thinned = passes::sample(&points.positions, 40_000);
    let neighbours = Neighbours::of(&thinned);
    passes::select(chosen.len(), |index| {
        let at = points.positions[chosen[index]];
        // A few neighbours may all lie on one scan line.
        let spread = [12, 40, 150]
            .into_iter()
            .map(|count| {
                Spread::of(
                    &neighbours.around(&at).take(count).map(|i| thinned[i]).collect::<Vec<Vec3>>(),
                )
            })
            .find(|spread| spread.deviations[1] > 0.25 * spread.size())?;
        (spread.deviations[0] < 0.35 * spread.deviations[1])
            .then_some(Facet { at, normal: spread.axes[0] })
    })
}

/// Each has its origin at the middle of its points, and comes with their number. Only cylinders of about the given `radii` are
/// looked for. A point belongs to a surface within `reach` of it.
pub(super) fn surfaces(facets: &[Facet], radii: &[f64], reach: f64) -> Vec<(Surface, usize)> {
    let (mut left, mut found) = (facets.to_vec(), Vec::new());
    let least = (facets.len() / 500).max(10);
    while found.len() < 60 && left.len() >= least {
        let neighbours = Neighbours::of(&left.iter().map(|facet| facet.at).collect::<Vec<Vec3>>());
        let (seeds, voters) = (passes::sample(&left, 120), passes::sample(&left, 1500));
        let holds = |surface: &Surface, facet: &Facet| {
            let (excess, normal) = surface.excess(&facet.at);
            excess.abs() <= reach && normal.dot(&facet.normal).abs() >= AGREES
        };
        let members = |surface: &Surface, among: &[Facet]| {
            among
                .iter()
                .filter(|facet| holds(surface, facet))
                .map(|facet| facet.at)
                .collect::<Vec<Vec3>>()
        };
        let guesses = seeds.iter().flat_map(|seed| {
            let others =
                neighbours.around(&seed.at).take(120).skip(14).step_by(35).map(|index| left[index]);
            let cylinders: Vec<Surface> =
                others.filter_map(|other| cylinder_through(seed, &other, radii)).collect();
            cylinders.into_iter().chain([Surface::new(Shape::Plane, seed.at, &seed.normal, 0.0)])
        });
        let Some(mut best) =
            guesses.max_by_key(|guess| voters.iter().filter(|facet| holds(guess, facet)).count())
        else {
            break;
        };
        for _ in 0..4 {
            best = refit(&best, &members(&best, &left)).unwrap_or(best);
        }
        let before = left.len();
        left.retain(|facet| !holds(&best, facet));
        if before - left.len() < least {
            break;
        }
        found.push((best, before - left.len()));
    }
    found
}

fn cylinder_through(a: &Facet, b: &Facet, radii: &[f64]) -> Option<Surface> {
    let axis = a.normal.cross(&b.normal).try_normalize(0.1)?;
    let aside = axis.cross(&b.normal);
    let depth = (b.at - a.at).dot(&aside) / a.normal.dot(&aside);
    let radius = radii
        .iter()
        .copied()
        .filter(|radius| (depth.abs() / radius - 1.0).abs() < 0.3)
        .min_by(|x, y| (x - depth.abs()).abs().total_cmp(&(y - depth.abs()).abs()))?;
    Some(Surface::new(Shape::Cylinder, a.at + a.normal * radius.copysign(depth), &axis, radius))
}

fn refit(surface: &Surface, points: &[Vec3]) -> Option<Surface> {
    if surface.shape == Shape::Plane {
        return plane::fit(points).ok();
    }
    crate::geometry::require_points("a cylinder", 6, points.len()).ok()?;
    let cylinder = shapes::refine(*surface, points, true).ok()?;
    let along = passes::Extent::of(points.len(), |i| cylinder.frame.local(&points[i]).z);
    Some(cylinder.advanced((along.low + along.high) / 2.0))
}
