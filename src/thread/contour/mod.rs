//! Threads from an axial section, as a contour tracer or a profile projector gives it.
//!
//! Each trace's pitch line gives Chen's pitch diameter. The lines also start a fit of the thread
//! in space, which finds how far the section missed the axis: that shifts one trace against the
//! other. Every other value comes from this fit.

mod pitch_line;
mod traces;

use std::f64::consts::{FRAC_PI_2, PI};

use super::fit::{FEWEST_ON_A_FLANK, Sighting};
use super::model::ThreadModel;
use super::{Design, MeasuredThread, Options, ThreadError, check_ball, evaluate, search};
use crate::geometry::filter::{Filter, Kind};
use crate::geometry::trace::Trace;
use crate::geometry::{Frame, Vec3, require_points, stats, wrap};
use pitch_line::PitchLine;
use traces::Traces;

pub(crate) struct MeasuredContour {
    pub thread: MeasuredThread,
    /// Chen's pitch diameter, and where along the thread's axis it holds.
    pub by_pitch_lines: (f64, f64),
    /// The axis's distance from the section's plane, in the middle of the thread.
    pub offset: f64,
    /// The angle between the axis and that plane, in degrees.
    pub tilt: f64,
    pub traces: [Traced; 2],
}

/// One trace, as places along the axis and distances from it.
pub(crate) struct Traced {
    pub points: Vec<[f64; 2]>,
    /// Where its pitch line crosses its flanks.
    pub crossings: Vec<[f64; 2]>,
}

/// The traces are resampled and filtered only where `options` has a filter.
pub(crate) fn measure(
    points: &[Vec3],
    design: &Design,
    options: &Options,
) -> Result<MeasuredContour, ThreadError> {
    require_points("a thread's contour", 4 * FEWEST_ON_A_FLANK, points.len())?;
    let tip = options.styli.applied.unwrap_or(0.0);
    let warning = check_ball(design, tip)?;
    let traces = Traces::split(points, design)?;
    let design = &Design { section: Some(traces.frame.y), ..*design };

    let (recorded, mut points) = (points, points.to_vec());
    let mut line_of = |trace: usize| {
        let profile = traces.profile(&points, trace);
        let Some(filter) = options.filter else {
            return PitchLine::of(&profile, design, tip / 2.0);
        };
        let mean_line = Trace::resampled(&profile, filter.cutoff / 8.0)
            .ok_or(ThreadError::TooFewFlanks(0))?
            .filtered(filter);
        // The Gaussian filters are applied again below, flank by flank. The spline has no such form.
        if filter.kind == Kind::RobustSpline {
            for (&index, [along, _]) in traces.members[trace].iter().zip(profile) {
                points[index] = traces.point(trace, [along, mean_line.at(along)]);
            }
        }
        PitchLine::of(&mean_line.points(), design, tip / 2.0)
    };
    let lines = [line_of(0)?, line_of(1)?];
    let (axis, diameter) = bisect(&traces, &lines);
    let start = start(&traces, &lines, &axis, diameter, design)?;

    let filter = options.filter.filter(|filter: &Filter| filter.kind != Kind::RobustSpline);
    let thread =
        evaluate(&points.into(), start, design, &Options { filter, ..options.clone() }, warning)?;
    let (frame, normal) = (*thread.frame(), traces.frame.y);
    let seen = |point: Vec3| [axis.local(&point).z, axis.local(&point).x.abs()];
    let traced = |trace: usize| Traced {
        points: traces.members[trace].iter().map(|&index| seen(recorded[index])).collect(),
        crossings: lines[trace]
            .crossings()
            .map(|crossing| seen(traces.point(trace, crossing)))
            .collect(),
    };
    Ok(MeasuredContour {
        traces: [0, 1].map(traced),
        by_pitch_lines: (diameter, frame.local(&axis.origin).z),
        offset: (frame.origin - axis.origin).dot(&normal).abs(),
        tilt: libm::asin(frame.z.dot(&normal).abs()).to_degrees(),
        thread,
    })
}

/// The bisector of the two pitch lines, with its origin in the middle of the flanks, and the sum
/// of that point's distances from the lines.
fn bisect(traces: &Traces, lines: &[PitchLine; 2]) -> (Frame, f64) {
    let middle =
        stats::mean(lines.iter().flat_map(PitchLine::crossings).map(|crossing| crossing[0]))
            .unwrap_or(0.0);
    let [upper, lower] = [0, 1].map(|trace| {
        let [point, ahead] = [middle, middle + 1.0]
            .map(|along| traces.point(trace, [along, lines[trace].line.at(along)]));
        (point, (ahead - point).normalize())
    });
    let direction = (upper.1 + lower.1).normalize();
    // The point between the two that is equally far from both lines.
    let span = lower.0 - upper.0;
    let [from_upper, from_lower] = [upper.1, lower.1].map(|along| span.cross(&along).norm());
    let share = from_lower / (from_upper + from_lower);
    // On a taper, a diameter is square to the axis and not to the lines.
    (
        Frame::new(upper.0 + span * share, &direction, &traces.frame.x),
        2.0 * share * from_upper / upper.1.dot(&direction),
    )
}

/// The thread in space that would show these pitch lines.
fn start(
    traces: &Traces,
    lines: &[PitchLine; 2],
    axis: &Frame,
    diameter: f64,
    design: &Design,
) -> Result<Sighting, ThreadError> {
    let pitch = (lines[0].pitch() + lines[1].pitch()) / 2.0;
    if (pitch / design.pitch - 1.0).abs() > search::PITCH_RANGE {
        let describe = |pitch: f64, diameter: f64| {
            format!("a thread of pitch {pitch:.3} mm and pitch diameter about {diameter:.1} mm")
        };
        return Err(ThreadError::WrongThread {
            found: describe(pitch, diameter),
            expected: describe(design.pitch, design.pitch_diameter()),
        });
    }
    // A ridge's front flank faces +z: on a bolt the profile falls there, and in a nut it rises.
    let is_front = |rises: bool| rises != (design.side.sign() > 0.0);
    let stations = |trace: usize| {
        lines[trace].crossings().map(move |crossing| axis.local(&traces.point(trace, crossing)).z)
    };
    let [upper, lower] = [0, 1].map(|trace| {
        let ridges = stations(trace)
            .zip(&lines[trace].flanks)
            .map(|(z, flank)| z + if is_front(flank.rises) { -pitch / 4.0 } else { pitch / 4.0 });
        let ridges: Vec<f64> = ridges.collect();
        ridges[0]
            + stats::mean(ridges.iter().map(|ridge| wrap(ridge - ridges[0], pitch).0))
                .unwrap_or(0.0)
    });
    // An axis that lies e behind the plane sees the upper trace at the angle asin(e / r), and the
    // lower one as far short of half a turn.
    let advance = design.winding() * pitch / (2.0 * PI);
    let angle = -wrap(lower - upper - advance * PI, pitch).0 / (2.0 * advance);
    if angle.abs() > FRAC_PI_2 * 0.55 / design.winding().abs().sqrt() {
        return Err(ThreadError::TracesOutOfStep);
    }
    let frame = axis.moved(&[0.0, -diameter / 2.0 * libm::tan(angle), 0.0, 0.0], 1.0);

    let lean = |front: bool| {
        let flanks = lines
            .iter()
            .flat_map(|line| &line.flanks)
            .filter(|flank| is_front(flank.rises) == front);
        stats::mean(flanks.map(|flank| flank.line.slope.abs())).unwrap_or(0.0)
    };
    let slope = (lines[0].line.slope + lines[1].line.slope) / 2.0;
    let nominal = ThreadModel::nominal(design, frame, diameter / libm::cos(angle), 1.0);
    let model = ThreadModel {
        pitch,
        slope,
        phase: wrap(upper - advance * angle, pitch).0,
        leans: [lean(true), lean(false)],
        ..nominal
    };
    let along = [f64::min, f64::max]
        .map(|outer| stations(0).chain(stations(1)).reduce(outer).unwrap_or(0.0));
    Ok(Sighting { model, along: along[0]..=along[1] })
}
