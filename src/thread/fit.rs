//! The least-squares thread through the whole cloud, from a model that is already close.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::ball::Ball;
use super::model::{Flank, ThreadModel, unknown};
use super::profile::Spot;
use super::stretch::Stretch;
use super::{Design, ThreadError};
use crate::geometry::least_squares::{self, Options};
use crate::geometry::passes::{self, Extent};
use crate::geometry::{Vec3, stats};

/// The fewest points that each flank needs.
pub(super) const FEWEST_ON_A_FLANK: usize = 12;

/// How well the flank points cover the thread.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coverage {
    /// The widest arc with no points, in radians.
    pub gap: f64,
    /// The share of the engaged depth that the points span, on the flank where it is smaller.
    pub depth: f64,
    pub fewest: usize,
}

impl Coverage {
    pub fn of<'a>(spots: impl Iterator<Item = &'a Spot> + Clone, design: &Design) -> Self {
        let on = |flank: Flank| {
            let mut feet: Vec<f64> = spots
                .clone()
                .filter(|spot| spot.flank() == Some(flank))
                .map(|spot| spot.foot)
                .collect();
            let [low, high] =
                [0.02, 0.98].map(|share| stats::quantile(&mut feet, share).unwrap_or(0.0));
            ((high - low) / design.depth(), feet.len())
        };
        let [front, back] = Flank::BOTH.map(on);
        // A section stands for the whole thread, as far as the plan is concerned.
        let gap = if design.section.is_some() {
            0.0
        } else {
            stats::widest_gap(spots.clone().map(|spot| spot.place.angle))
        };
        Self { gap, depth: front.0.min(back.0), fewest: front.1.min(back.1) }
    }

    /// Half a turn, less a margin within which the hold is too weak to trust.
    pub fn goes_round(&self) -> bool {
        self.gap < PI - 5f64.to_radians()
    }

    pub fn shows_flank_angles(&self) -> bool {
        self.depth >= 0.2
    }

    /// Seen from one side, a taper is the same as a tilt of the axis.
    pub fn free_unknowns(&self, design: &Design) -> [bool; unknown::COUNT] {
        let mut free = [true; unknown::COUNT];
        unknown::LEANS.iter().for_each(|&lean| free[lean] = self.shows_flank_angles());
        free[unknown::SLOPE] = self.goes_round() || (design.taper > 0.0 && self.gap < 1.5 * PI);
        free
    }
}

/// A model that is close, and a stretch of its z that is known to be thread. Scatter is judged
/// there, since a long shank can outnumber the thread near the flanks too.
#[derive(Clone)]
pub(super) struct Sighting {
    pub model: ThreadModel,
    pub along: RangeInclusive<f64>,
}

/// A fitted thread, and its points.
pub(super) struct Fitted<'a> {
    /// Its origin is in the middle of the full thread.
    pub model: ThreadModel,
    /// Surface points, one for each point of the cloud.
    pub surface: Cow<'a, [Vec3]>,
    pub spots: Vec<Spot>,
    pub stretch: Stretch,
    pub coverage: Coverage,
    /// The flank points that the fit rests on.
    pub chosen: Vec<usize>,
    /// The scatter of the flanks about the model: noise and form together.
    pub sigma: f64,
    pub has_crest: bool,
    /// For ball centres: the root's height, if the ball touched it.
    pub root_by_ball: Option<Option<f64>>,
}

/// Chooses the flank points and fits them, until the choice no longer changes. So the result does
/// not depend on the sample that the search started from.
pub(super) fn refine<'a>(
    points: &'a [Vec3],
    start: Sighting,
    design: &Design,
    ball_radius: f64,
) -> Result<Fitted<'a>, ThreadError> {
    let mut fitted = Fitted::survey(points, start, design, ball_radius, true)?;
    for round in 0..6 {
        let flank_points: Vec<Vec3> = fitted.chosen.iter().map(|&i| fitted.surface[i]).collect();
        let precision = 1e-10 * design.pitch.max(0.1 * fitted.model.radius);
        let options = Options {
            free: fitted.coverage.free_unknowns(design),
            ..Options::to_precision(precision)
        };
        let model = least_squares::solve(fitted.model, &flank_points, &options).settled()?.model;
        let (before, along) = (fitted.chosen, fitted.stretch.full);
        drop((fitted.spots, fitted.surface, flank_points));
        fitted = Fitted::survey(points, Sighting { model, along }, design, ball_radius, false)?;
        // Ball centres take a round more, since their contacts follow the model.
        if fitted.chosen == before && (round > 0 || ball_radius == 0.0) {
            break;
        }
    }
    Ok(fitted)
}

impl<'a> Fitted<'a> {
    /// Looks at the points from a model: finds the stretch, the crest, and the points to fit.
    fn survey(
        points: &'a [Vec3],
        Sighting { mut model, along }: Sighting,
        design: &Design,
        ball_radius: f64,
        is_first: bool,
    ) -> Result<Self, ThreadError> {
        let reach = design.reach;
        let (surface, root_by_ball) = if ball_radius > 0.0 {
            let ball = Ball { model: &model, radius: ball_radius, root: None };
            let root = ball.root_touched(points, reach);
            (Cow::Owned(Ball { root, ..ball }.contacts(points)), Some(root))
        } else {
            (Cow::Borrowed(points), None)
        };
        let spots = model.spots(&surface, reach);
        let beside = spots.iter().filter(|spot| {
            along.contains(&spot.place.z) && model.straight_flank(spot, reach).is_some()
        });
        let near = beside.filter(|spot| spot.deviation.abs() < 0.06 * design.pitch);
        let sigma = stats::robust_sigma(near.clone().map(|spot| spot.deviation)).unwrap_or(0.0);
        let stretch = Stretch::find(&spots, near, &model, design, sigma);

        let in_full = spots.iter().filter(|spot| stretch.full.contains(&spot.place.z));
        let crested = model.with_crest(in_full.clone().map(|spot| &spot.place), reach);
        // Against the drawing's crest, a lower one looks like a chamfer all along.
        if let Some(model) =
            crested.filter(|found| is_first && found.crest < model.crest - 0.01 * design.pitch)
        {
            return Self::survey(points, Sighting { model, along }, design, ball_radius, false);
        }
        model = crested.unwrap_or(model);
        model.straight = model.straight_part(in_full, reach, sigma);
        drop(spots);
        let middle = (stretch.full.start() + stretch.full.end()) / 2.0;
        let (model, stretch) = (model.centred_at(middle), stretch.shifted(-middle));
        let spots = model.spots(&surface, reach);

        // Burrs and spikes count against the gauge, but should not bend the sizes.
        let gate = (6.0 * sigma).clamp(0.02 * design.pitch, 0.1 * design.pitch);
        let chosen = passes::select(spots.len(), |i| {
            let spot = &spots[i];
            (model.straight_flank(spot, reach).is_some()
                && spot.deviation.abs() <= gate
                && stretch.full.contains(&spot.place.z))
            .then_some(i)
        });
        let coverage = Coverage::of(chosen.iter().map(|&i| &spots[i]), design);
        if coverage.fewest < FEWEST_ON_A_FLANK {
            return Err(ThreadError::TooFewOnFlank {
                found: coverage.fewest,
                needed: FEWEST_ON_A_FLANK,
            });
        }
        let pitches = Extent::of(chosen.len(), |i| spots[chosen[i]].place.z).width() / design.pitch;
        if pitches < 1.25 {
            return Err(ThreadError::TooShort { pitches });
        }
        Ok(Self {
            model,
            surface,
            spots,
            stretch,
            coverage,
            chosen,
            sigma,
            has_crest: crested.is_some(),
            root_by_ball,
        })
    }
}
