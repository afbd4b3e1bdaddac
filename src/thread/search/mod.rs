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
use super::fit::{Coverage, FEWEST_ON_A_FLANK, Sighting};
use super::model::{Flank, ThreadModel, unknown};
use super::profile::Spot;
use super::{Design, ThreadError};
use crate::geometry::least_squares::{self, Options};
use crate::geometry::passes::{self, Extent};
use crate::geometry::{Vec3, require_points};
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
) -> Result<Sighting, ThreadError> {
    require_points("a thread", 4 * FEWEST_ON_A_FLANK, points.len())?;
    let quarry = Quarry { design, ball_radius };
    let pool = passes::sample(points, POOL);
    let (agreement, model) = find(&pool, &pool, quarry)
        .or_else(|| find_locally(&pool, quarry))
        .ok_or_else(|| diagnose::diagnose(&pool, quarry))?;
    // Half the points of another thread can fit this one, as on four lines of the other hand.
    let another =
        if agreement.is_clear() { None } else { diagnose::clearly_another(&pool, quarry) };
    another.map_or(Ok(Sighting { model, along: agreement.extent[0]..=agreement.extent[1] }), Err)
}

/// Tries the axes that the `guides` suggest.
fn find(pool: &[Vec3], guides: &[Vec3], quarry: Quarry) -> Option<(Agreement, ThreadModel)> {
    let mut best: Option<(Agreement, ThreadModel)> = None;
    for sleeve in sleeves::candidates(guides, quarry) {
        let shell = Shell::new(pool, &sleeve, quarry.design);
        for start in shell.models(quarry) {
            let Some((agreement, model)) = settle(&shell.points, start, quarry) else { continue };
            if agreement.is_clear() {
                return Some((agreement, model));
            }
            best = best.filter(|best| best.0.on >= agreement.on).or(Some((agreement, model)));
        }
    }
    best.filter(|best| best.0.is_credible())
}

/// How well a model's flanks lie on the points. It is judged pitch by pitch, since a shank or a
/// damaged stretch says nothing against the turns that do fit.
#[derive(Clone, Copy)]
struct Agreement {
    /// In the pitches where most do so, the points that lie on a flank, and all those beside one.
    on: usize,
    beside: usize,
    /// The points beside a flank in all pitches.
    everywhere: usize,
    /// The first and last z of those pitches.
    extent: [f64; 2],
}

impl Agreement {
    /// `None` where too little of each flank is seen.
    fn of(mut spots: Vec<Spot>, model: &ThreadModel, design: &Design) -> Option<Self> {
        let pitch_of = |spot: &Spot| (spot.place.z / design.pitch).floor() as i64;
        let is_beside = |spot: &&Spot| model.is_beside_flank(spot, design.reach);
        let is_on = |spot: &&Spot| is_beside(spot) && spot.deviation.abs() < 0.03 * design.pitch;
        spots.sort_by_key(pitch_of);
        // The flanks of a real thread carry a good share of all the points at their radius.
        let fits = |pitch: &&[Spot]| {
            let on = pitch.iter().filter(is_on).count();
            on >= 4 && 2 * on > pitch.iter().filter(is_beside).count() && 10 * on >= pitch.len()
        };
        let fitting = spots.chunk_by(|a, b| pitch_of(a) == pitch_of(b)).filter(fits).flatten();
        let fitting: Vec<Spot> = fitting.filter(is_beside).copied().collect();
        let coverage = Coverage::of(fitting.iter().filter(is_on), design);
        let along = Extent::of(fitting.len(), |i| fitting[i].place.z);
        let agreement = Self {
            extent: [along.low, along.high],
            on: fitting.iter().filter(is_on).count(),
            beside: fitting.len(),
            everywhere: spots.iter().filter(is_beside).count(),
        };
        (coverage.fewest >= FEWEST_ON_A_FLANK && coverage.depth > 0.1).then_some(agreement)
    }

    fn is_clear(self) -> bool {
        10 * self.on >= 9 * self.beside && 2 * self.on >= self.everywhere
    }

    fn is_credible(self) -> bool {
        10 * self.on >= 9 * self.beside || 3 * self.on >= self.everywhere
    }
}

/// On a part that is not symmetric about its thread, only the thread's own surroundings suggest
/// the axis. Tries the surroundings of points spread over the part.
fn find_locally(pool: &[Vec3], quarry: Quarry) -> Option<(Agreement, ThreadModel)> {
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

/// Fits a rough model ever more strictly. `None` where it drifts into another shape altogether.
fn settle(points: &[Vec3], start: ThreadModel, quarry: Quarry) -> Option<(Agreement, ThreadModel)> {
    let mut model = start;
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
            let crested = model.with_crest(seen.iter().map(|(_, spot)| &spot.place), design.reach);
            model.crest = crested
                .map(|model| model.crest)
                .filter(|crest| *crest > -0.5 * design.reach)
                .unwrap_or(design.crest);
            seen = look(&model);
        }
        seen.retain(|(_, spot)| {
            model.is_beside_flank(spot, design.reach) && spot.deviation.abs() < 2.0 * limit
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
        let turned = |flank: Flank| (model.flank_angle(flank) - start.flank_angle(flank)).abs();
        let plausible = (model.pitch / design.pitch - 1.0).abs() < 0.25
            && (model.radius / start.radius - 1.0).abs() < 0.25
            && Flank::BOTH.into_iter().all(|flank| turned(flank) < 18f64.to_radians())
            && model.mean_lean() > 0.02;
        if !plausible {
            return None;
        }
    }
    Some((
        Agreement::of(look(&model).into_iter().map(|(_, spot)| spot).collect(), &model, design)?,
        model,
    ))
}
