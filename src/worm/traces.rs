//! A worm's deviations along its profile and its helix: the worst trace of each, and all for a plot.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::PI;

use super::measured::MeasuredWorm;
use super::pose::Reading;
use super::{Swing, Unsupported};
use crate::geometry::stats;

/// An axial section is this wide, and a helix trace this share of the measured depth.
const PROFILE_ARC: f64 = 5.0 * PI / 180.0;
const HELIX_BAND: f64 = 0.1;

/// Each point is a place along the trace, and an axial deviation.
pub(crate) struct Traces {
    /// Those on the + side of the spaces, and those on the − side.
    pub flanks: [Vec<[f64; 2]>; 2],
    /// In order. It is empty where the points make no trace.
    pub worst: Vec<[f64; 2]>,
    pub deciding: Vec<[f64; 2]>,
}

/// A swing, and the readings of the trace that it is on.
type Worst = (Swing, Vec<Reading>);

impl MeasuredWorm {
    /// The greatest range of axial deviations along one axial section of one flank.
    pub fn profile_deviation(&self) -> Result<Swing, Unsupported> {
        self.worst_profile().map(|worst| worst.0).ok_or(Unsupported::NoProfile)
    }

    /// The greatest range of axial deviations along one flank at one radius.
    pub fn helix_deviation(&self) -> Result<Swing, Unsupported> {
        self.worst_helix().map(|worst| worst.0).ok_or(Unsupported::NoHelix)
    }

    pub fn profile_traces(&self) -> Traces {
        self.traces(self.worst_profile(), |reading| reading.radius)
    }

    pub fn helix_traces(&self) -> Traces {
        self.traces(self.worst_helix(), |reading| {
            (self.station(reading) / self.flank.advance()).to_degrees()
        })
    }

    fn traces(&self, worst: Option<Worst>, place: impl Fn(&Reading) -> f64) -> Traces {
        let (((_, deciding), worst), seen) =
            (worst.unwrap_or_default(), |reading: &Reading| [place(reading), reading.axial]);
        let those = |is_wanted: &dyn Fn(&(usize, Reading)) -> bool| {
            self.readings
                .iter()
                .filter(|reading| is_wanted(reading))
                .map(|reading| seen(&reading.1))
                .collect()
        };
        let mut worst: Vec<[f64; 2]> = worst.iter().map(seen).collect();
        worst.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Traces {
            flanks: [1.0, -1.0].map(|side| those(&|reading| reading.1.side == side)),
            worst,
            deciding: those(&|reading| deciding.contains(&reading.0)),
        }
    }

    fn worst_profile(&self) -> Option<Worst> {
        let least_span = (0.5 * self.depth()).max(0.3 * self.flank.design.module());
        self.worst_trace(
            |reading| self.station(reading),
            PROFILE_ARC * self.flank.advance(),
            |reading| reading.radius,
            least_span,
        )
    }

    fn worst_helix(&self) -> Option<Worst> {
        let band = HELIX_BAND * self.depth().max(self.flank.design.module());
        self.worst_trace(
            |reading| reading.radius,
            band,
            |reading| self.station(reading),
            self.flank.design.lead / 4.0,
        )
        .filter(|_| self.arc >= PI / 2.0)
    }

    /// The readings of each flank of each start.
    fn tracks(&self) -> Vec<Vec<(usize, Reading)>> {
        let mut tracks: BTreeMap<(bool, i64), Vec<(usize, Reading)>> = BTreeMap::new();
        for &(index, reading) in &self.readings {
            tracks
                .entry((
                    reading.side > 0.0,
                    reading.space.rem_euclid(f64::from(self.flank.design.starts)) as i64,
                ))
                .or_default()
                .push((index, reading));
        }
        tracks.into_values().collect()
    }

    fn depth(&self) -> f64 {
        stats::range(self.readings.iter().map(|(_, reading)| reading.radius)).unwrap_or(0.0)
    }

    /// Slides a window of `width` in one coordinate along each track. A window counts where its
    /// points span at least `least_span` in the other.
    fn worst_trace(
        &self,
        along: impl Fn(&Reading) -> f64,
        width: f64,
        across: impl Fn(&Reading) -> f64,
        least_span: f64,
    ) -> Option<Worst> {
        // With its track, and where on that its window ends.
        let (mut worst, mut tracks): (Option<(Swing, usize, usize)>, _) = (None, self.tracks());
        for (number, track) in tracks.iter_mut().enumerate() {
            track.sort_by(|a, b| along(&a.1).total_cmp(&along(&b.1)));
            let keys: [&dyn Fn(&Reading) -> f64; 4] =
                [&|reading| reading.axial, &|reading| -reading.axial, &across, &|reading| {
                    -across(reading)
                }];
            // For each key, the window's points that no later point exceeds, the greatest first.
            let mut peaks: [VecDeque<usize>; 4] = Default::default();
            for (last, (_, reading)) in track.iter().enumerate() {
                for (peaks, key) in peaks.iter_mut().zip(keys) {
                    while peaks.pop_back_if(|i| key(&track[*i].1) <= key(reading)).is_some() {}
                    peaks.push_back(last);
                    while peaks
                        .pop_front_if(|i| along(&track[*i].1) < along(reading) - width)
                        .is_some()
                    {}
                }
                let [high, low, far, near] = [0, 1, 2, 3].map(|key| track[peaks[key][0]]);
                let swing = high.1.axial - low.1.axial;
                if across(&far.1) - across(&near.1) >= least_span
                    && worst.as_ref().is_none_or(|worst| swing > worst.0.0)
                {
                    worst = Some(((swing, vec![low.0, high.0]), number, last));
                }
            }
        }
        let (swing, track, last) = worst?;
        let (readings, end) =
            (tracks[track].iter().map(|reading| reading.1), along(&tracks[track][last].1));
        let from =
            readings.clone().map(|reading| along(&reading)).find(|place| *place >= end - width)?;
        Some((
            swing,
            readings.filter(|reading| (from..=from + width).contains(&along(reading))).collect(),
        ))
    }
}
