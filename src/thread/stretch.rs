//! Finds the threaded stretch in a scan of a whole part.
//!
//! A gauge screws on over a free end, so every point there counts, however damaged the last turns
//! are. Points are set aside only at an end that a shank or a shoulder blocks, and only from where
//! the groove starts to run out.

use std::ops::RangeInclusive;

use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use super::Design;
use super::slices::{self, MOST_SLICES, Mark, SLICES_PER_PITCH, Tally, Trait};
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

/// In pitches: the incomplete thread that ISO 4753 allows at a bolt's end.
const LONGEST_CHAMFER: f64 = 2.0;
/// In pitches: how far a run-out may start before the groove is seen to be shallower.
const LONGEST_HIDDEN_RUN_OUT: f64 = 1.5;
/// In pitches: a run-out starts gently, so this much before its first sign goes with it.
const RUN_OUT_MARGIN: f64 = 0.5;

impl Stretch {
    /// The marks are measured from `middle`.
    pub fn find(marks: &[Vec<Mark>], middle: f64, design: &Design) -> Self {
        let [behind, ahead] = slices::slices(marks, design.pitch);
        let mut ends = [(-1.0, behind), (1.0, ahead)]
            .map(|(sign, slices)| End::new(marks, design.pitch, sign, slices));

        let blocked_twice = ends.iter().all(|end| end.blocker.is_some());
        if blocked_twice {
            let lighter =
                usize::from(ends[1].points_from_blocker() < ends[0].points_from_blocker());
            ends[lighter].blocker = None;
        }
        let gauged = [0, 1].map(|i| ends[i].run_out());
        let tips = [0, 1].map(|i| ends[i].tip(gauged[i]));
        let longest_chamfer = (LONGEST_CHAMFER * design.pitch).min(0.3 * (tips[0] + tips[1]));
        let full = [0, 1].map(|i| ends[i].chamfer(tips[i], longest_chamfer));
        let bare = [0, 1]
            .into_iter()
            .filter(|&i| gauged[i].is_infinite())
            .filter_map(|i| ends[i].bare(tips[i]))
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

/// One end of the thread. Distances run outwards from the middle.
struct End<'a> {
    marks: &'a [Vec<Mark>],
    pitch: f64,
    sign: f64,
    slices: Vec<Tally>,
    /// The distance by which a shank or a shoulder has begun.
    blocker: Option<f64>,
}

impl<'a> End<'a> {
    fn new(marks: &'a [Vec<Mark>], pitch: f64, sign: f64, slices: Vec<Tally>) -> Self {
        let end = Self { marks, pitch, sign, slices, blocker: None };
        Self { blocker: end.find_blocker(), ..end }
    }

    fn slice_width(&self) -> f64 {
        self.pitch / SLICES_PER_PITCH as f64
    }

    fn window(&self, from: usize, slices: usize) -> Tally {
        self.slices.iter().skip(from).take(slices).fold(Tally::default(), Tally::plus)
    }

    fn engaged(&self, from: usize, slices: usize) -> usize {
        self.window(from, slices).count(Trait::Engaged)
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
            if near.count(Trait::Shoulder) >= 8
                && 5 * near.shoulder_sectors.count_ones() >= 3 * scanned
            {
                return Some(from + 2);
            }
            // A shank has no groove for well over a pitch, which tells it from a filled turn.
            let [engaged, excess, groove] = [Trait::Engaged, Trait::Excess, Trait::Groove]
                .map(|counted| self.window(from, 7).count(counted));
            let spans = self.engaged(from, 1) > 0 && self.engaged(from + 6, 2) > 0;
            (spans && excess >= 5 && 5 * excess >= engaged && 50 * groove <= engaged)
                .then_some(from + SLICES_PER_PITCH)
        };
        (last_turn..self.slices.len())
            .find_map(blocked_by)
            .map(|slice| slice as f64 * self.slice_width())
    }

    fn points_from_blocker(&self) -> usize {
        let slice = self.blocker.unwrap_or(0.0) / self.slice_width();
        self.engaged((slice as usize).saturating_sub(SLICES_PER_PITCH), usize::MAX)
    }

    /// Those of the points that have a trait, between two distances, in no order.
    fn distances(&self, wanted: Trait, from: f64, to: f64) -> Vec<f64> {
        let distance = |mark: &Mark| {
            Some(self.sign * mark.along)
                .filter(|distance| (from <= *distance) & (*distance <= to) & mark.is(wanted))
        };
        self.marks.par_iter().flat_map_iter(|marks| marks.iter().filter_map(distance)).collect()
    }

    /// The third furthest, so that a stray point or two cannot stand for a surface.
    fn third(mut distances: Vec<f64>) -> Option<f64> {
        let third = distances.len().checked_sub(3)?;
        Some(*distances.select_nth_unstable_by(third, f64::total_cmp).1)
    }

    /// How far a gauge can go: up to the excess material that leads, unbroken, into the blocker.
    fn run_out(&self) -> f64 {
        let Some(blocker) = self.blocker else { return f64::INFINITY };
        let deep = Self::third(self.distances(Trait::Deepest, f64::NEG_INFINITY, blocker));
        let mut excess = self.distances(
            Trait::Excess,
            deep.map_or(0.0, |last| last - LONGEST_HIDDEN_RUN_OUT * self.pitch),
            blocker,
        );
        excess.sort_unstable_by(|a, b| b.total_cmp(a));
        let chain =
            excess.windows(2).take_while(|pair| pair[0] - pair[1] <= 0.6 * self.pitch).count();
        excess.get(chain).unwrap_or(&blocker) - RUN_OUT_MARGIN * self.pitch
    }

    /// The last point of the thread before `gauged`, not counting strays beyond it.
    fn tip(&self, gauged: f64) -> f64 {
        let width = self.slice_width();
        let within = self
            .slices
            .len()
            .min((gauged / width).ceil().max(0.0).min(MOST_SLICES as f64 + 1.0) as usize);
        let last =
            (0..within).rfind(|&from| self.engaged(from, SLICES_PER_PITCH) >= 4).unwrap_or(0);
        let before = ((last + SLICES_PER_PITCH) as f64 * width).min(gauged);
        let furthest = |from: f64| {
            self.distances(Trait::Engaged, from.max(0.0), before).into_iter().reduce(f64::max)
        };
        // The hair's breadth keeps the last point inside when the stretch is shifted.
        furthest(before - self.pitch).or_else(|| furthest(0.0)).unwrap_or(0.0) + 1e-9
    }

    /// The length of a plain stretch beyond the tip: a dog point, or thread that has been stripped.
    fn bare(&self, tip: f64) -> Option<f64> {
        // No point lies far enough out for that.
        if self.slices.len() as f64 * self.slice_width() < tip + 0.75 * self.pitch {
            return None;
        }
        let mut beyond = self.distances(Trait::AtRoot, tip.next_up(), f64::INFINITY);
        // The median stands for half the length, and ignores any face far beyond.
        Some(2.0 * (stats::median(&mut beyond)? - tip))
            .filter(|length| beyond.len() >= 10 && *length > 1.5 * self.pitch)
    }

    /// Where the complete thread ends: before the lack of material that leads into the tip. A
    /// chamfer takes the crest first, so where that is whole, thin flanks are a fault.
    fn chamfer(&self, tip: f64, longest: f64) -> f64 {
        let width = self.slice_width();
        let is_cut = |slice: usize| {
            self.slices.get(slice).is_some_and(|tally| {
                tally.count(Trait::Lacking) > 0
                    && 25 * tally.count(Trait::Lacking) >= tally.count(Trait::Engaged)
            })
        };
        let mut first_cut = (tip / width) as usize + 1;
        while let Some(slice) =
            (first_cut.saturating_sub(3)..first_cut).find(|&slice| is_cut(slice))
        {
            first_cut = slice;
        }
        let from = Some(first_cut as f64 * width).filter(|from| *from <= tip);
        let Some(start) = from.and_then(|from| {
            self.distances(Trait::Lacking, from, tip).into_iter().reduce(f64::min)
        }) else {
            return tip;
        };
        start
            .max(tip - longest)
            .max(Self::third(self.distances(Trait::WholeCrest, start, tip)).unwrap_or(0.0))
            - width
    }
}
