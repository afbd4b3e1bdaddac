//! Noise: how much there is, and what a plan may ask to be done about it. Each flank of each
//! start, and each crest, is unrolled and treated alone, so nothing is smoothed across an edge.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::fit::Fitted;
use super::model::ThreadModel;
use super::profile::{Spot, Zone};
use super::{Design, ThreadError};
use crate::geometry::filter::{self, Filter, Sample};
use crate::geometry::{Vec3, passes, stats};

/// Beyond this share of the points, "outliers" are the surface itself.
const MOST_REMOVED: f64 = 0.05;

/// The standard deviation of the points' noise along the normal. It comes from differences
/// between neighbours on a flank, so form errors hardly enter.
pub(super) fn noise(fitted: &Fitted, design: &Design) -> f64 {
    let model = &fitted.model;
    let mut lanes: Vec<((Zone, i64, i64), f64, f64)> = passes::sample(&fitted.chosen, 30_000)
        .into_iter()
        .map(|index| {
            let spot = &fitted.spots[index];
            let lane = (8.0 * spot.foot / design.depth()).floor() as i64;
            ((spot.zone, start_of(model, spot), lane), model.station(&spot.place), spot.deviation)
        })
        .collect();
    lanes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let steps =
        lanes.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].2 - pair[0].2);
    stats::robust_sigma(steps).unwrap_or(0.0) / std::f64::consts::SQRT_2
}

fn start_of(model: &ThreadModel, spot: &Spot) -> i64 {
    spot.place.ridge.rem_euclid(model.winding.abs()) as i64
}

/// One flank or crest: the points' indices, and their samples in order along it.
type Track = (Vec<usize>, Vec<Sample>);

fn tracks(model: &ThreadModel, spots: impl Iterator<Item = (usize, Spot)>) -> Vec<Track> {
    let stretch = libm::hypot(TAU * model.radius / (model.winding * model.pitch), 1.0);
    let mut tracks: BTreeMap<(Zone, i64), Vec<(usize, Sample)>> = BTreeMap::new();
    for (index, spot) in spots.filter(|(_, spot)| spot.zone != Zone::Below) {
        let across = spot
            .flank()
            .map_or(spot.place.offset, |flank| spot.foot * libm::hypot(1.0, model.lean(flank)));
        let sample = Sample {
            along: model.station(&spot.place) * stretch,
            across,
            deviation: spot.deviation,
        };
        tracks.entry((spot.zone, start_of(model, &spot))).or_default().push((index, sample));
    }
    let sorted = |mut track: Vec<(usize, Sample)>| {
        track.sort_by(|a, b| {
            a.1.along.total_cmp(&b.1.along).then(a.1.across.total_cmp(&b.1.across))
        });
        track.into_iter().unzip()
    };
    tracks.into_values().map(sorted).collect()
}

impl Fitted<'_> {
    /// The points that a gauge passes over, less those of a chamfer, which are far from the model
    /// because they are on another face.
    fn on_thread(&self, design: &Design) -> impl Iterator<Item = (usize, Spot)> {
        let cut_away = -(5.0 * self.sigma).max(0.002 * design.pitch);
        self.spots.iter().copied().enumerate().filter(move |(_, spot)| {
            self.stretch.full.contains(&spot.place.z)
                || (self.stretch.gauged.contains(&spot.place.z) && spot.deviation > cut_away)
        })
    }

    /// The lone points that lie more than `sigmas` standard deviations from the thread, in order.
    pub fn outliers(&self, design: &Design, sigmas: f64) -> Result<Vec<usize>, ThreadError> {
        // Rounding in a file's last digit is no reason to remove a point.
        let limit = sigmas * self.sigma.max(1e-5 * design.pitch);
        let tracks = tracks(&self.model, self.on_thread(design));
        let spikes = |(indices, samples): &Track| {
            filter::spikes(samples, limit).into_iter().map(|i| indices[i]).collect::<Vec<usize>>()
        };
        let mut found: Vec<usize> = tracks.iter().flat_map(spikes).collect();
        let total: usize = tracks.iter().map(|track| track.0.len()).sum();
        if found.len() as f64 > MOST_REMOVED * total as f64 {
            return Err(ThreadError::TooManyOutliers { found: found.len(), total });
        }
        found.sort_unstable();
        Ok(found)
    }

    /// Moves each point along its normal on to the filter's mean surface.
    pub fn smooth(&mut self, design: &Design, filter: Filter, noise: f64) {
        let model = self.model;
        // Noise hides which side of the crest's edge a point is on. Left with the crest, it would
        // keep its noise against the flank, where the gauge feels it.
        let to_flank = |(index, spot): (usize, Spot)| {
            let deviation = model.flank_deviation(&spot.place);
            let on_edge = spot.zone == Zone::Crest
                && deviation > -3.0 * noise
                && spot.deviation.abs() < 6.0 * noise;
            (
                index,
                if on_edge {
                    Spot { zone: Zone::Flank(spot.place.flank()), deviation, ..spot }
                } else {
                    spot
                },
            )
        };
        let spots: Vec<(usize, Spot)> = self.on_thread(design).map(to_flank).collect();
        spots.iter().for_each(|&(index, spot)| self.spots[index] = spot);
        let surface = self.surface.to_mut();
        for (indices, samples) in tracks(&model, spots.into_iter()) {
            for (index, mean) in indices.into_iter().zip(filter.smooth(&samples)) {
                let (spot, local) = (self.spots[index], model.frame.local(&surface[index]));
                let slope = spot.flank().map_or_else(
                    || model.height_slope(&local),
                    |flank| model.flank_slope(&local, flank) / libm::hypot(1.0, model.lean(flank)),
                );
                surface[index] += model.frame.global_direction(&slope) * (mean - spot.deviation)
                    / slope.norm_squared();
            }
        }
        self.spots = model.spots(surface, design.reach);
        // For the same reason, a flank's points at the edge slide back to below the crest.
        for (point, spot) in surface.iter_mut().zip(&mut self.spots) {
            let above = spot.place.height - model.crest;
            if (0.0..6.0 * noise).contains(&above) && model.flank_deviation(&spot.place) > -noise {
                let flank = spot.place.flank();
                let up_flank = model.height_slope(&model.frame.local(point))
                    - Vec3::z() * flank.sign() * model.lean(flank);
                *point -= model.frame.global_direction(&up_flank) * above;
                *spot = model.spot(point, design.reach);
            }
        }
    }
}
