//! Removes outliers from a feature's points, and filters them.

use super::GdtError;
use crate::geometry::filter::{self, Filter, Sample};
use crate::geometry::{Shape, Surface, Vec3, stats};

/// With more than this share, they are a part of the surface and no accident.
const MOST_OUTLIERS: f64 = 0.05;
/// A filter in undulations per turn works around the axis. Along it, it pools only what is this near.
const AXIAL_CUTOFF: f64 = 0.8;

/// Each point's deviation with the surface laid flat, and the direction that it is measured in.
/// A line has two such sheets.
pub(crate) type Sheet = Vec<(Sample, Vec3)>;

pub(crate) fn laid_flat(surface: &Surface, points: &[Vec3]) -> Vec<Sheet> {
    let sample = |point: &Vec3, way: Option<Vec3>| {
        let (local, round) = (surface.frame.local(point), surface.bearing(point) * surface.radius);
        let (along, across) = match surface.shape {
            Shape::Plane => (local.x, local.y),
            // The two faces are laid far apart.
            Shape::Width => (local.x + 1e6 * local.z.signum(), local.y),
            Shape::Circle => (round, 0.0),
            Shape::Cylinder | Shape::Cone => (round, local.z / libm::cos(surface.flare)),
            Shape::Sphere => (
                round,
                libm::asin((local.z / local.norm().max(1e-12)).clamp(-1.0, 1.0)) * surface.radius,
            ),
            _ => (local.z, 0.0),
        };
        let (deviation, way) = way.map_or_else(
            || surface.excess(point),
            |way| ((point - surface.frame.origin).dot(&way), way),
        );
        (Sample { along, across, deviation }, way)
    };
    let ways = if surface.shape == Shape::Line {
        vec![Some(surface.frame.x), Some(surface.frame.y)]
    } else {
        vec![None]
    };
    ways.into_iter().map(|way| points.iter().map(|point| sample(point, way)).collect()).collect()
}

fn samples(sheet: &Sheet) -> Vec<Sample> {
    sheet.iter().map(|entry| entry.0).collect()
}

/// The points that stand out from their neighbours by more than `sigmas` robust standard
/// deviations of all the points. A dent or a ridge that several points agree on stays.
pub(crate) fn outliers(sheets: &[Sheet], sigmas: f64) -> Result<Vec<usize>, GdtError> {
    let (mut found, of) = (Vec::new(), sheets.first().map_or(0, Vec::len));
    for samples in sheets.iter().map(samples) {
        let middle =
            stats::median(&mut samples.iter().map(|sample| sample.deviation).collect::<Vec<f64>>())
                .unwrap_or(0.0);
        let sigma = stats::robust_sigma(samples.iter().map(|sample| sample.deviation - middle))
            .unwrap_or(0.0);
        let mut order: Vec<usize> = (0..samples.len()).collect();
        order.sort_by(|&a, &b| samples[a].along.total_cmp(&samples[b].along));
        let sorted: Vec<Sample> = order.iter().map(|&index| samples[index]).collect();
        found.extend(
            filter::spikes(&sorted, sigmas * sigma.max(1e-6), 1)
                .into_iter()
                .map(|index| order[index]),
        );
    }
    found.sort_unstable();
    found.dedup();
    if found.len() as f64 > MOST_OUTLIERS * of as f64 {
        Err(GdtError::TooManyOutliers { found: found.len(), of })
    } else {
        Ok(found)
    }
}

/// How far each point must move to lie on the mean surface. A surface that closes on itself is
/// `round` long.
pub(crate) fn smoothing(sheets: &[Sheet], round: Option<f64>, filter: Filter) -> Vec<Vec3> {
    let is_per_turn = filter.is_per_turn;
    let filter = round.filter(|_| filter.is_per_turn).map_or(filter, |round| Filter {
        cutoff: round / filter.cutoff,
        is_per_turn: false,
        ..filter
    });
    let mut moves = vec![Vec3::zeros(); sheets.first().map_or(0, Vec::len)];
    for sheet in sheets {
        let stretch = if is_per_turn { (filter.cutoff / AXIAL_CUTOFF).max(1.0) } else { 1.0 };
        let wanted: Vec<Sample> = sheet
            .iter()
            .map(|entry| Sample { across: entry.0.across * stretch, ..entry.0 })
            .collect();
        let mut all = wanted.clone();
        if let Some(round) = round {
            let near_end =
                wanted.iter().filter(|sample| sample.along.abs() > round / 2.0 - filter.cutoff);
            all.extend(near_end.map(|&sample| Sample {
                along: sample.along - round.copysign(sample.along),
                ..sample
            }));
        }
        for ((moved, (sample, way)), mean) in
            moves.iter_mut().zip(sheet).zip(filter.smooth(&all, &wanted))
        {
            *moved += way * mean.map_or(0.0, |mean| mean - sample.deviation);
        }
    }
    moves
}
