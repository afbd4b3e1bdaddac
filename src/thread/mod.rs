//! Threads from 3D points in any pose. docs/methods.md describes the method.

mod ball;
mod clean;
pub(crate) mod contour;
mod design;
mod error;
mod fit;
mod gauge;
mod gauging;
mod local;
mod measured;
mod model;
mod profile;
mod readings;
mod residuals;
mod search;
mod size;
mod slices;
mod stretch;
#[cfg(test)]
mod tests;
mod view;
pub(crate) mod wires;

pub(crate) use design::Design;
pub(crate) use error::{Shortfall, ThreadError, ThreadWarning, Unsupported};
pub(crate) use gauging::Excess;
pub(crate) use measured::{Face, MeasuredThread};
pub(crate) use size::Styli;
pub(crate) use view::View;

use std::sync::Arc;

use crate::cloud::Points;
use crate::geometry::Vec3;
use crate::geometry::filter::{Filter, Kind};
use fit::{Fitted, Sighting};
use model::{Flank, ThreadModel};

/// Points that a measured thread goes on using, without a copy of them.
#[derive(Clone, Debug)]
pub(crate) struct Shared(pub Arc<Points>);

impl Shared {
    fn as_slice(&self) -> &[Vec3] {
        &self.0.positions
    }
}

impl From<Vec<Vec3>> for Shared {
    fn from(positions: Vec<Vec3>) -> Self {
        Self(Arc::new(Points { positions, ..Points::default() }))
    }
}

/// How the points were taken, and what the plan asks to be done with them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub styli: Styli,
    pub outlier_sigma: Option<f64>,
    pub filter: Option<Filter>,
    pub engagement: Option<f64>,
    /// The length of thread that the drawing calls for.
    pub length: Option<f64>,
    /// The width of the pitch diameter's limits.
    pub tolerance: Option<f64>,
}

/// Finds the thread in the points and fits it.
pub(crate) fn measure(
    points: &Shared,
    design: &Design,
    options: &Options,
) -> Result<MeasuredThread, ThreadError> {
    let ball = options.styli.applied.unwrap_or(0.0);
    let warning = check_ball(design, ball)?;
    let start = search::locate(points.as_slice(), design, ball / 2.0);
    start.and_then(|start| evaluate(points, start, design, options, warning)).map_err(|error| {
        match error {
            // What such a ball leaves of the flanks may be too little to know them by.
            ThreadError::WrongThread { .. }
            | ThreadError::NoThread
            | ThreadError::TooFewOnFlank { .. }
                if design.hidden_from_ball(ball) > 0.5 =>
            {
                ThreadError::BallTooLarge { ball, ideal: design.ball_that_hides(0.0) }
            }
            other => other,
        }
    })
}

/// Fits a thread that has been found.
fn evaluate(
    points: &Shared,
    start: Sighting,
    design: &Design,
    options: &Options,
    warning: Option<ThreadWarning>,
) -> Result<MeasuredThread, ThreadError> {
    let ball = options.styli.applied.unwrap_or(0.0);
    let mut warnings = Vec::from_iter(warning);
    check_form(&start.model, design)?;
    let mut fitted = fit::refine(points, start, design, ball / 2.0)?;
    check_form(&fitted.model, design)?;
    warnings.extend(check_size(&fitted, design, &options.styli)?);

    let removed =
        options.outlier_sigma.map_or(Ok(Vec::new()), |sigmas| fitted.outliers(design, sigmas))?;
    let mut kept = None;
    if !removed.is_empty() {
        let mut is_kept = vec![true; points.as_slice().len()];
        removed.iter().for_each(|&index| is_kept[index] = false);
        let indices: &Vec<u32> = kept
            .insert((0..is_kept.len() as u32).filter(|&index| is_kept[index as usize]).collect());
        let remaining: Vec<Vec3> =
            indices.iter().map(|&index| points.as_slice()[index as usize]).collect();
        fitted = fit::refine(
            &remaining.into(),
            Sighting { model: fitted.model, along: fitted.stretch.full },
            design,
            ball / 2.0,
        )?;
    }

    let noise = clean::noise(&fitted, design);
    match options.filter {
        Some(filter) => {
            fitted.smooth(design, filter, noise);
            // Dust that the filter has ignored must not stay in the sizes.
            if filter.kind != Kind::Gaussian {
                let start = Sighting { model: fitted.model, along: fitted.stretch.full };
                fitted = Fitted {
                    root_by_ball: fitted.root_by_ball,
                    ..fit::refine(&fitted.surface, start, design, 0.0)?
                };
            }
        }
        None => warnings.extend(check_noise(noise, fitted.chosen.len(), design, options.tolerance)),
    }
    let stretch = &fitted.stretch;
    let threaded = stretch.threaded.end() - stretch.threaded.start();
    // The stretch stops short of the run-out, and does not count the chamfer's very tip.
    let wanted = [options.length, options.engagement].into_iter().flatten().reduce(f64::max);
    let ends_early = wanted.filter(|wanted| {
        (stretch.is_blocked() || stretch.bare.is_some()) && threaded < wanted - 1.5 * design.pitch
    });
    let unseen = options
        .length
        .filter(|wanted| ends_early.is_none() && threaded < wanted - 1.5 * design.pitch);
    warnings
        .extend(unseen.map(|wanted| ThreadWarning::PartlyScanned { scanned: threaded, wanted }));
    if options.length.is_none() {
        // A bolt is expected to have a shank, but a nut to go through.
        let is_notable = stretch.is_blocked()
            && threaded < design.side.pick(design.pitch_diameter(), f64::INFINITY);
        warnings.extend(
            is_notable
                .then_some(ThreadWarning::RunsOut(threaded))
                .into_iter()
                .chain(stretch.bare.map(ThreadWarning::Bare)),
        );
    }
    if stretch.blocked_twice {
        warnings.push(ThreadWarning::BlockedTwice);
    }
    if fitted.coverage.goes_round() && fitted.coverage.gap > 130f64.to_radians() {
        warnings.push(ThreadWarning::WideGap(fitted.coverage.gap.to_degrees()));
    }
    Ok(MeasuredThread {
        removed,
        noise,
        warnings,
        engagement: options.engagement,
        ends_early: ends_early.map(|wanted| Unsupported::EndsEarly { threaded, wanted }),
        ..MeasuredThread::new(&fitted, design, kept)
    })
}

fn check_ball(design: &Design, ball: f64) -> Result<Option<ThreadWarning>, ThreadError> {
    let (hidden, ideal) = (design.hidden_from_ball(ball), design.ball_that_hides(0.0));
    if hidden > 0.75 {
        return Err(ThreadError::BallTooLarge { ball, ideal });
    }
    Ok((hidden > 0.15).then_some(ThreadWarning::FlanksHidden {
        ball,
        share: 100.0 * hidden,
        ideal,
    }))
}

/// A short thread of another pitch, or one of another angle, can still draw the search to it.
fn check_form(found: &ThreadModel, design: &Design) -> Result<(), ThreadError> {
    let mut flank_angles = Flank::BOTH.map(|flank| found.flank_angle(flank));
    flank_angles.sort_by(f64::total_cmp);
    let [a, b] = design.flank_angles;
    let other_angles = flank_angles
        .iter()
        .zip([a.min(b), a.max(b)])
        .any(|(found, drawn)| (found - drawn).abs() > 8f64.to_radians());
    if !other_angles && (found.pitch / design.pitch - 1.0).abs() <= search::PITCH_RANGE {
        return Ok(());
    }
    let in_full = |design: &Design| {
        let [a, b] = design.flank_angles.map(f64::to_degrees);
        describe(design)
            + &if other_angles {
                format!(", with flanks at {a:.1}° and {b:.1}°")
            } else {
                String::new()
            }
    };
    let seen = Design {
        pitch: found.pitch,
        flank_angles,
        pitch_diameters: [2.0 * found.radius; 2],
        ..*design
    };
    Err(ThreadError::WrongThread { found: in_full(&seen), expected: in_full(design) })
}

fn check_size(
    fitted: &Fitted,
    design: &Design,
    styli: &Styli,
) -> Result<Option<ThreadWarning>, ThreadError> {
    // A tapered thread has its basic size somewhere along it, or a few turns beyond the scan.
    let slack = design.taper * (fitted.stretch.full.end() + 6.0 * design.pitch);
    let crest = fitted.has_crest.then_some(fitted.model.crest);
    match size::misfit(design, 2.0 * fitted.model.radius, crest, slack, styli) {
        (pitches, error) if pitches > 1.0 => Err(error),
        (pitches, error) => Ok((pitches > 0.12).then_some(ThreadWarning::Size(error))),
    }
}

/// The highest of n normal deviations is about √(2 ln n) − 0.5 standard deviations.
fn check_noise(
    noise: f64,
    count: usize,
    design: &Design,
    tolerance: Option<f64>,
) -> Option<ThreadWarning> {
    let effect =
        2.0 * design.offset_gain() * noise * ((2.0 * libm::log(count as f64)).sqrt() - 0.5);
    // ISO 965's formula for grade 6 stands in where there is no class.
    let usual = 0.09 * libm::pow(design.pitch, 0.4) * libm::pow(design.pitch_diameter(), 0.1);
    let (tolerance, of) =
        tolerance.map_or((usual, "a usual tolerance"), |width| (width, "the tolerance"));
    (effect > 0.1 * tolerance).then(|| ThreadWarning::Noise {
        noise: 1e3 * noise,
        effect: 1e3 * effect,
        share: 100.0 * effect / tolerance,
        of,
    })
}

fn describe(design: &Design) -> String {
    let starts =
        if design.starts > 1 { format!("{}-start ", design.starts) } else { String::new() };
    format!(
        "a {}-hand {starts}thread of pitch {:.3} mm and pitch diameter about {:.1} mm",
        design.hand.word(),
        design.pitch,
        design.pitch_diameter()
    )
}
