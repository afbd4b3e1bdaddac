//! Finds the threaded stretch in a scan of a whole part.
//!
//! A gauge screws on over a free end, so every point there counts, however damaged the last turns
//! are. Points are set aside only at an end that a shank or a shoulder blocks, and only from where
//! the groove starts to run out.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use super::Design;
use super::model::ThreadModel;
use super::profile::{Spot, Zone};
use crate::geometry::stats;

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// The z that a gauge passes over. It is unbounded at a free end.
    pub gauged: RangeInclusive<f64>,
    /// The z of complete thread, without chamfers or run-out.
    pub full: RangeInclusive<f64>,
    /// The z from the first to the last point of the thread that a gauge passes over.
    pub threaded: RangeInclusive<f64>,
    /// Both ends look blocked, and the lighter one has been counted as thread.
    pub blocked_twice: bool,
    /// How far the part goes on past a free end at about the root's diameter, where that is far.
    pub bare: Option<f64>,
}

const SLICES_PER_PITCH: usize = 4;
/// Slices further than this from the middle are pooled.
const MOST_SLICES: usize = 20_000;
/// In pitches: the incomplete thread that ISO 4753 allows at a bolt's end.
const LONGEST_CHAMFER: f64 = 2.0;
/// In pitches: how far a run-out may start before the groove is seen to be shallower.
const LONGEST_HIDDEN_RUN_OUT: f64 = 1.5;
/// In pitches: a run-out starts gently, so this much before its first sign goes with it.
const RUN_OUT_MARGIN: f64 = 0.5;

impl Stretch {
    /// `sound` are flank points from somewhere within the thread.
    pub fn find<'a>(
        spots: &[Spot],
        sound: impl Iterator<Item = &'a Spot>,
        model: &ThreadModel,
        design: &Design,
        sigma: f64,
    ) -> Self {
        let tolerance = (0.015 * design.pitch).max(5.0 * sigma);
        let on_flank = sound.filter(|spot| spot.deviation.abs() <= tolerance);
        let (mut stations, mut heights): (Vec<f64>, Vec<f64>) =
            on_flank.map(|spot| (spot.place.z, spot.place.height)).unzip();
        let middle = stats::median(&mut stations).unwrap_or(0.0);
        let lowest = stats::quantile(&mut heights, 0.03).unwrap_or(-design.reach);
        let mut ends = [-1.0, 1.0]
            .map(|sign| End::new(spots, Survey { model, design, tolerance, lowest, middle, sign }));

        let blocked_twice = ends.iter().all(|end| end.blocker.is_some());
        if blocked_twice {
            let lighter =
                usize::from(ends[1].points_from_blocker() < ends[0].points_from_blocker());
            ends[lighter].blocker = None;
        }
        let gauged = [0, 1].map(|i| ends[i].run_out(spots));
        let tips = [0, 1].map(|i| ends[i].tip(spots, gauged[i]));
        let longest_chamfer = (LONGEST_CHAMFER * design.pitch).min(0.3 * (tips[0] + tips[1]));
        let full = [0, 1].map(|i| ends[i].chamfer(spots, tips[i], longest_chamfer));
        let bare = [0, 1]
            .into_iter()
            .filter(|&i| gauged[i].is_infinite())
            .filter_map(|i| ends[i].bare(spots, tips[i]))
            .reduce(f64::max);
        let along_z = |ends: [f64; 2]| middle - ends[0]..=middle + ends[1];
        Self {
            gauged: along_z(gauged),
            full: along_z(full),
            threaded: along_z(tips),
            blocked_twice,
            bare,
        }
    }

    pub fn is_blocked(&self) -> bool {
        self.gauged.start().is_finite() || self.gauged.end().is_finite()
    }

    pub fn shifted(&self, by: f64) -> Self {
        let shift = |range: &RangeInclusive<f64>| range.start() + by..=range.end() + by;
        Self {
            gauged: shift(&self.gauged),
            full: shift(&self.full),
            threaded: shift(&self.threaded),
            ..*self
        }
    }
}

/// How spots are judged, looking outwards from the middle of the thread towards one end.
struct Survey<'a> {
    model: &'a ThreadModel,
    design: &'a Design,
    tolerance: f64,
    /// The height down to which the flanks were probed.
    lowest: f64,
    middle: f64,
    sign: f64,
}

impl Survey<'_> {
    fn distance(&self, spot: &Spot) -> f64 {
        self.sign * (spot.place.z - self.middle)
    }

    fn slice_width(&self) -> f64 {
        self.design.pitch / SLICES_PER_PITCH as f64
    }

    fn is_excess(&self, spot: &Spot) -> bool {
        spot.zone != Zone::Below && spot.deviation > self.tolerance
    }

    fn is_lacking(&self, spot: &Spot) -> bool {
        spot.zone != Zone::Below && spot.deviation < -self.tolerance
    }

    /// Whether the spot lies in the deepest `share` of the groove.
    fn is_deep(&self, spot: &Spot, share: f64) -> bool {
        spot.place.height < self.lowest + share * (self.model.crest - self.lowest)
            && self.model.within_thread(&spot.place, self.design.reach)
    }

    fn tally(&self, spot: &Spot) -> Tally {
        let sector = 1 << ((spot.place.angle + PI) / TAU * 16.0).min(15.0) as u32;
        let beside_flank = self.model.straight_flank(spot, self.design.reach).is_some();
        let on_flank = beside_flank && spot.deviation.abs() <= self.tolerance;
        let shoulder = spot.place.height > self.model.crest + 0.5 * self.design.pitch;
        Tally {
            engaged: usize::from(spot.zone != Zone::Below),
            beside_flank: usize::from(beside_flank),
            on_flank: usize::from(on_flank),
            excess: usize::from(self.is_excess(spot)),
            lacking: usize::from(self.is_lacking(spot)),
            groove: usize::from(self.is_deep(spot, 0.3)),
            shoulder: usize::from(shoulder),
            flank_sectors: if on_flank { sector } else { 0 },
            shoulder_sectors: if shoulder { sector } else { 0 },
        }
    }
}

/// What the spots in a slice are. Sectors are sets of sixteenths of a turn, one bit each.
#[derive(Clone, Copy, Default)]
struct Tally {
    engaged: usize,
    beside_flank: usize,
    on_flank: usize,
    excess: usize,
    lacking: usize,
    groove: usize,
    shoulder: usize,
    flank_sectors: u32,
    shoulder_sectors: u32,
}

impl Tally {
    fn plus(self, other: &Self) -> Self {
        Self {
            engaged: self.engaged + other.engaged,
            beside_flank: self.beside_flank + other.beside_flank,
            on_flank: self.on_flank + other.on_flank,
            excess: self.excess + other.excess,
            lacking: self.lacking + other.lacking,
            groove: self.groove + other.groove,
            shoulder: self.shoulder + other.shoulder,
            flank_sectors: self.flank_sectors | other.flank_sectors,
            shoulder_sectors: self.shoulder_sectors | other.shoulder_sectors,
        }
    }

    fn is_thread(&self) -> bool {
        self.on_flank >= 4
            && 2 * self.on_flank >= self.beside_flank
            && 10 * self.on_flank >= self.engaged
    }
}

/// One end of the thread. Distances run outwards from the middle.
struct End<'a> {
    survey: Survey<'a>,
    slices: Vec<Tally>,
    /// The distance by which a shank or a shoulder has begun.
    blocker: Option<f64>,
}

impl<'a> End<'a> {
    fn new(spots: &[Spot], survey: Survey<'a>) -> Self {
        let mut slices: Vec<Tally> = Vec::new();
        for spot in spots.iter().filter(|spot| survey.distance(spot) >= 0.0) {
            let slice = ((survey.distance(spot) / survey.slice_width()) as usize).min(MOST_SLICES);
            slices.resize(slices.len().max(slice + 1), Tally::default());
            slices[slice] = slices[slice].plus(&survey.tally(spot));
        }
        let mut end = Self { survey, slices, blocker: None };
        end.blocker = end.find_blocker();
        end
    }

    fn window(&self, from: usize, slices: usize) -> Tally {
        self.slices.iter().skip(from).take(slices).fold(Tally::default(), Tally::plus)
    }

    /// Looks beyond the last sound turn only: whatever lies between two sound turns is damage.
    fn find_blocker(&self) -> Option<f64> {
        let last_turn = (0..self.slices.len())
            .rfind(|&from| self.window(from, SLICES_PER_PITCH).is_thread())
            .unwrap_or(0);
        let scanned = self.window(0, last_turn + SLICES_PER_PITCH).flank_sectors.count_ones();
        let blocked_by = |from: usize| {
            // A shoulder goes round the part, which tells it from a lump.
            let near = self.window(from, 2);
            if near.shoulder >= 8 && 5 * near.shoulder_sectors.count_ones() >= 3 * scanned {
                return Some(from + 2);
            }
            // A shank has no groove for well over a pitch, which tells it from a filled turn.
            let long = self.window(from, 7);
            let spans = self.window(from, 1).engaged > 0 && self.window(from + 6, 2).engaged > 0;
            (spans
                && long.excess >= 5
                && 5 * long.excess >= long.engaged
                && 50 * long.groove <= long.engaged)
                .then_some(from + SLICES_PER_PITCH)
        };
        (last_turn..self.slices.len())
            .find_map(blocked_by)
            .map(|slice| slice as f64 * self.survey.slice_width())
    }

    fn points_from_blocker(&self) -> usize {
        let slice = self.blocker.unwrap_or(0.0) / self.survey.slice_width();
        self.window((slice as usize).saturating_sub(SLICES_PER_PITCH), usize::MAX).engaged
    }

    fn distances<'s>(
        &'s self,
        spots: &'s [Spot],
        before: f64,
        wanted: impl Fn(&Spot) -> bool + 's,
    ) -> impl Iterator<Item = f64> + 's {
        spots
            .iter()
            .filter(move |spot| wanted(spot))
            .map(|spot| self.survey.distance(spot))
            .filter(move |distance| *distance <= before)
    }

    /// How far a gauge can go: up to the excess material that leads, unbroken, into the blocker.
    fn run_out(&self, spots: &[Spot]) -> f64 {
        let Some(blocker) = self.blocker else { return f64::INFINITY };
        let (survey, pitch) = (&self.survey, self.survey.design.pitch);
        let mut deep: Vec<f64> =
            self.distances(spots, blocker, |spot| survey.is_deep(spot, 0.08)).collect();
        deep.sort_by(|a, b| b.total_cmp(a));
        // The third, so that a stray point or two cannot stand for a groove.
        let earliest = deep.get(2).map_or(0.0, |last| last - LONGEST_HIDDEN_RUN_OUT * pitch);
        let mut excess: Vec<f64> = self
            .distances(spots, blocker, |spot| survey.is_excess(spot))
            .filter(|distance| *distance >= earliest)
            .collect();
        excess.sort_by(|a, b| b.total_cmp(a));
        let chain = excess.windows(2).take_while(|pair| pair[0] - pair[1] <= 0.6 * pitch).count();
        excess.get(chain).unwrap_or(&blocker) - RUN_OUT_MARGIN * pitch
    }

    /// The last point of the thread before `gauged`, not counting strays beyond it.
    fn tip(&self, spots: &[Spot], gauged: f64) -> f64 {
        let width = self.survey.slice_width();
        let within = self
            .slices
            .len()
            .min((gauged / width).ceil().max(0.0).min(MOST_SLICES as f64 + 1.0) as usize);
        let last = (0..within)
            .rfind(|&from| self.window(from, SLICES_PER_PITCH).engaged >= 4)
            .unwrap_or(0);
        let before = ((last + SLICES_PER_PITCH) as f64 * width).min(gauged);
        // The hair's breadth keeps the last point inside when the stretch is shifted.
        self.distances(spots, before, |spot| spot.zone != Zone::Below).fold(0.0, f64::max) + 1e-9
    }

    /// The length of a plain stretch beyond the tip: a dog point, or thread that has been stripped.
    fn bare(&self, spots: &[Spot], tip: f64) -> Option<f64> {
        let Survey { model, design, .. } = self.survey;
        let at_root = self
            .distances(spots, f64::INFINITY, |spot| model.within_thread(&spot.place, design.reach));
        let mut beyond: Vec<f64> =
            at_root.map(|distance| distance - tip).filter(|distance| *distance > 0.0).collect();
        // The median stands for half the length, and ignores any face far beyond.
        Some(2.0 * stats::median(&mut beyond)?)
            .filter(|length| beyond.len() >= 10 && *length > 1.5 * design.pitch)
    }

    /// Where the complete thread ends: before the lack of material that leads into the tip. A
    /// chamfer takes the crest first, so where that is whole, thin flanks are a fault.
    fn chamfer(&self, spots: &[Spot], tip: f64, longest: f64) -> f64 {
        let width = self.survey.slice_width();
        let is_cut = |slice: usize| {
            self.slices
                .get(slice)
                .is_some_and(|tally| tally.lacking > 0 && 25 * tally.lacking >= tally.engaged)
        };
        let last = (tip / width) as usize;
        let mut first_cut = last + 1;
        while let Some(slice) =
            (first_cut.saturating_sub(3)..first_cut).find(|&slice| is_cut(slice))
        {
            first_cut = slice;
        }
        let lacking = self.distances(spots, tip, |spot| self.survey.is_lacking(spot));
        let start =
            lacking.filter(|distance| *distance >= first_cut as f64 * width).reduce(f64::min);
        let mut whole: Vec<f64> = self
            .distances(spots, tip, |spot| {
                spot.zone == Zone::Crest && spot.deviation.abs() <= self.survey.tolerance / 3.0
            })
            .collect();
        whole.sort_by(|a, b| b.total_cmp(a));
        start.map_or(tip, |start| {
            start.max(tip - longest).max(whole.get(2).copied().unwrap_or(0.0)) - width
        })
    }
}
