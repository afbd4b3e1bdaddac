//! Finds a thread in a cloud with no hint of where it is.
//!
//! Several estimates of the axis each give a sleeve about it. Within a sleeve, the radius must
//! ripple along a helix of the right pitch and hand. The ripple gives a model close enough for a
//! robust fit, and the first fit that lays the flanks on the points is the answer.

mod diagnose;
mod ripple;
mod sleeves;

#[cfg(test)]
pub(super) use sleeves::first_stage;

use super::ball::Ball;
use super::fit::{Coverage, FEWEST_ON_A_FLANK};
use super::model::{ThreadModel, unknown};
use super::profile::Spot;
use super::{Design, ThreadError};
use crate::geometry::least_squares::{self, Options};
use crate::geometry::{Vec3, passes, require_points};
use ripple::Shell;

/// The search looks at a sample of at most this many points.
const POOL: usize = 40_000;
/// A pitch further than this share from nominal is another thread, not an error in this one.
pub(super) const PITCH_RANGE: f64 = 0.04;

/// What is being looked for.
#[derive(Clone, Copy)]
struct Quarry<'a> {
    design: &'a Design,
    ball_radius: f64,
}

impl Quarry<'_> {
    /// How far above the pitch line the middle of the points should lie.
    fn middle_height(&self) -> f64 {
        (self.design.crest - self.design.reach) / 2.0 + self.ball_radius
    }

    fn middle_radius(&self) -> f64 {
        self.design.pitch_diameter() / 2.0 + self.design.side.sign() * self.middle_height()
    }
}

pub(super) fn locate(
    points: &[Vec3],
    design: &Design,
    ball_radius: f64,
) -> Result<ThreadModel, ThreadError> {
    require_points("a thread", 4 * FEWEST_ON_A_FLANK, points.len())?;
    let quarry = Quarry { design, ball_radius };
    let pool = passes::sample(points, POOL);
    find(&pool, &pool, quarry)
        .or_else(|| find_locally(&pool, quarry))
        .ok_or_else(|| diagnose::diagnose(&pool, quarry))
}

/// Tries the axes that the `guides` suggest.
fn find(pool: &[Vec3], guides: &[Vec3], quarry: Quarry) -> Option<ThreadModel> {
    let mut best: Option<(f64, ThreadModel)> = None;
    for sleeve in sleeves::candidates(guides, quarry) {
        let shell = Shell::new(pool, &sleeve, quarry.design);
        for start in shell.models(quarry) {
            let Some((sharpness, model)) = settle(&shell.points, start, quarry) else { continue };
            if sharpness > 10.0 {
                return Some(model);
            }
            best = best.filter(|best| best.0 >= sharpness).or(Some((sharpness, model)));
        }
    }
    best.filter(|best| best.0 > 1.5).map(|best| best.1)
}

/// On a part that is not symmetric about its thread, only the thread's own surroundings suggest
/// the axis. Tries the surroundings of points spread over the part.
fn find_locally(pool: &[Vec3], quarry: Quarry) -> Option<ThreadModel> {
    let reach = 2.3 * quarry.middle_radius();
    let mut seeds: Vec<Vec3> = Vec::new();
    for point in passes::sample(pool, 2000) {
        if seeds.len() < 200 && seeds.iter().all(|seed| (seed - point).norm() > reach / 3.0) {
            seeds.push(point);
        }
    }
    let surroundings = |seed: &Vec3| {
        pool.iter().copied().filter(|point| (point - seed).norm() < reach).collect::<Vec<Vec3>>()
    };
    // A thread has more surface than the faces round it, so the fullest surroundings come first.
    let mut ranked: Vec<(usize, Vec3)> =
        seeds.into_iter().map(|seed| (surroundings(&seed).len(), seed)).collect();
    ranked.retain(|(count, _)| (200..pool.len() * 4 / 5).contains(count));
    ranked.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    ranked.iter().take(12).find_map(|(_, seed)| find(pool, &surroundings(seed), quarry))
}

/// Fits a rough model ever more strictly. Returns it with its sharpness: how many points lie on
/// its flanks for each one that lies near them. Points that follow no thread give about 1/4.
fn settle(points: &[Vec3], mut model: ThreadModel, quarry: Quarry) -> Option<(f64, ThreadModel)> {
    let design = quarry.design;
    let look = |model: &ThreadModel| {
        let surface = if quarry.ball_radius > 0.0 {
            Ball { model, radius: quarry.ball_radius, root: None }.contacts(points)
        } else {
            points.to_vec()
        };
        let spots = model.spots(&surface, design.reach);
        surface.into_iter().zip(spots).collect::<Vec<(Vec3, Spot)>>()
    };
    for (round, limit) in [0.25, 0.18, 0.12, 0.08, 0.05, 0.04].into_iter().enumerate() {
        let limit = limit * design.pitch;
        let mut seen = look(&model);
        if round >= 2 {
            let crest = model.crest_level(seen.iter().map(|(_, spot)| &spot.place), design.reach);
            model.crest =
                crest.filter(|crest| *crest > -0.5 * design.reach).unwrap_or(design.crest);
            seen = look(&model);
        }
        seen.retain(|(_, spot)| {
            model.straight_flank(spot, design.reach).is_some() && spot.deviation.abs() < 2.0 * limit
        });
        let coverage = Coverage::of(seen.iter().map(|(_, spot)| spot), design);
        if coverage.fewest < FEWEST_ON_A_FLANK / 2 {
            return None;
        }
        let mut free = coverage.free_unknowns(design);
        if round < 3 {
            unknown::LEANS.into_iter().chain([unknown::SLOPE]).for_each(|held| free[held] = false);
        }
        let options = Options {
            free,
            precision: 1e-5 * design.pitch,
            reject_beyond: Some(limit),
            most_steps: 12,
        };
        let flank_points: Vec<Vec3> = seen.into_iter().map(|(point, _)| point).collect();
        model = least_squares::solve(model, &flank_points, &options).model;
        let plausible = (model.pitch / design.pitch - 1.0).abs() < 0.3
            && model.radius > 0.0
            && model.mean_lean() > 0.02;
        if !plausible {
            return None;
        }
    }
    let beside: Vec<Spot> = look(&model)
        .into_iter()
        .map(|(_, spot)| spot)
        .filter(|spot| model.straight_flank(spot, design.reach).is_some())
        .collect();
    let within =
        |limit: f64| beside.iter().filter(move |spot| spot.deviation.abs() < limit * design.pitch);
    let (on, near) = (within(0.03).count(), within(0.15).count());
    let coverage = Coverage::of(within(0.03), design);
    (coverage.fewest >= FEWEST_ON_A_FLANK / 2 && coverage.depth > 0.05)
        .then(|| (on as f64 / (near - on + 1) as f64, model))
}
