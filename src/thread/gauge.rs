//! The GO gauge: the tightest perfect mating thread that clears every point
//! (Shchurov's second stage, solved exactly).

use super::Design;
use super::model::ThreadModel;
use crate::geometry::cylinder::{self, Cylinder};
use crate::geometry::minimax::{self, Envelope};
use crate::geometry::passes::Extent;
use crate::geometry::{FitError, Frame, Vec3};

/// A surface point that a gauge could touch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    pub point: Vec3,
    /// Its index in the cloud.
    pub origin: u32,
    /// Whether it lies on the part of the flank that the mating thread engages. If not, it is in
    /// the root or on a burr, and the gauge's crest may pass over it.
    pub is_engaged: bool,
}

/// A gauge that has been closed on some points.
#[derive(Clone, Debug)]
pub(super) struct Gauged {
    /// How far the gauge's pitch line lies outside the fitted thread's, at z = 0.
    pub excess: f64,
    /// The cloud's points that it touches.
    pub contacts: Vec<usize>,
    /// The z from the first to the last point that it covers.
    pub window: [f64; 2],
    /// The perfect thread in its pose, and how far that is opened.
    pub pose: (ThreadModel, f64),
}

/// Unknowns: the axis's four, and the phase.
#[derive(Clone)]
struct Gauge<'a> {
    thread: ThreadModel,
    points: &'a [Obstacle],
    reach: f64,
    /// The arm that turns tilts into lengths.
    arm: f64,
    /// Whether to pass over the points that may be in the root.
    flanks_only: bool,
}

impl Envelope<5> for Gauge<'_> {
    fn count(&self) -> usize {
        self.points.len()
    }

    /// How far the gauge must open, radially, to clear a point: with its flank or, in the root,
    /// its crest. An asymmetric gauge also shifts along z as it opens, which the free phase absorbs.
    fn function(&self, index: usize) -> (f64, [f64; 5]) {
        let thread = &self.thread;
        let local = thread.frame.local(&self.points[index].point);
        let place = thread.place(&local);
        if self.flanks_only && !self.points[index].is_engaged && place.height < -0.25 * self.reach {
            return (-thread.pitch, [0.0; 5]);
        }
        let (by_flank, by_crest) =
            (thread.axial_excess(&place) / thread.mean_lean(), place.height + self.reach);
        let (opening, slope, by_phase) =
            if self.flanks_only || self.points[index].is_engaged || by_flank <= by_crest {
                let flank = place.flank();
                (
                    by_flank,
                    thread.flank_slope(&local, flank) / thread.mean_lean(),
                    -flank.sign() / thread.mean_lean(),
                )
            } else {
                (by_crest, thread.height_slope(&local), 0.0)
            };
        let [a, b, c, d] = Frame::motion_gradient(&local, &slope, self.arm);
        (opening, [a, b, c, d, by_phase])
    }

    fn stepped(&self, step: &[f64; 5]) -> Self {
        let frame = self.thread.frame.moved(step, self.arm);
        Self {
            thread: ThreadModel { frame, phase: self.thread.phase + step[4], ..self.thread },
            ..*self
        }
    }
}

/// Closes a gauge on all of the points.
pub(super) fn close(
    points: &[Obstacle],
    fitted: &ThreadModel,
    design: &Design,
) -> Result<Gauged, FitError> {
    if points.is_empty() {
        return Err(FitError::Unbounded);
    }
    let along = Extent::of(points.len(), |i| fitted.frame.local(&points[i].point).z);
    let middle = (along.low + along.high) / 2.0;
    let mut thread = fitted.centred_at(middle).perfected(design);
    // A section holds the gauge only within its plane, so y is turned to the plane's normal.
    if let Some(normal) = design.section.map(|normal| thread.frame.local_direction(&normal)) {
        let turn = libm::atan2(-normal.x, normal.y);
        (thread.frame, thread.phase) =
            (thread.frame.turned(turn), thread.phase + thread.advance() * turn);
    }
    let sideways = design.section.is_none();
    let gauge = Gauge {
        thread,
        points,
        reach: design.reach,
        arm: thread.radius.max(along.width() / 2.0),
        flanks_only: true,
    };
    // With two ways to clear a point, the problem has false minima. The flanks alone have none, and
    // bring the gauge close first.
    let free = [true, sideways, true, sideways, true];
    let close = minimax::solve(gauge.clone(), free, design.pitch).map_or(gauge, |first| first.pose);
    let best = minimax::solve(Gauge { flanks_only: false, ..close }, free, design.pitch)?;
    // Back to z = 0 along the gauge's taper, where the fitted thread came out along its own.
    let excess = best.value + fitted.side.sign() * (fitted.slope - thread.slope) * middle;
    let contacts = best.deciding.iter().map(|&i| points[i].origin as usize).collect();
    Ok(Gauged {
        excess,
        contacts,
        window: [along.low, along.high],
        pose: (best.pose.thread, best.value),
    })
}

/// Closes a plain ring or plug, of the drawing's taper, on the points.
pub(super) fn close_plain(
    points: &[Obstacle],
    fitted: &ThreadModel,
    design: &Design,
) -> Result<Gauged, FitError> {
    let positions: Vec<Vec3> = points.iter().map(|obstacle| obstacle.point).collect();
    let along = Extent::of(positions.len(), |i| fitted.frame.local(&positions[i]).z);
    let middle = (along.low + along.high) / 2.0;
    let (slope, sign) = (fitted.perfected(design).slope, design.side.sign());
    let start = Cylinder {
        frame: fitted.frame.advanced(middle),
        radius: fitted.diameter(fitted.crest) / 2.0 + slope * middle,
        slope,
    };
    let best = cylinder::touching(&positions, &start, sign, true)?;
    let contacts = best.deciding.iter().map(|&i| points[i].origin as usize).collect();
    Ok(Gauged {
        excess: sign * (best.pose.radius - slope * middle - fitted.radius),
        contacts,
        window: [along.low, along.high],
        pose: (*fitted, 0.0),
    })
}

/// The worst window's value is found to within this, radially, and never understated.
const WINDOW_PRECISION: f64 = 2e-5;

/// Closes a gauge of the given length on the points, wherever along them it opens furthest.
/// With no length, it covers them all.
///
/// A gauge over more points opens at least as far, so one that spans a whole run of windows bounds
/// them all. The run with the greatest bound is halved until its bound meets a real window.
pub(super) fn on_worst_window(
    points: &[Obstacle],
    fitted: &ThreadModel,
    length: Option<f64>,
    close: impl Fn(&[Obstacle]) -> Result<Gauged, FitError>,
) -> Result<Gauged, FitError> {
    let Some(length) = length else { return close(points) };
    let mut order: Vec<(f64, Obstacle)> =
        points.iter().map(|obstacle| (fitted.frame.local(&obstacle.point).z, *obstacle)).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (order, sorted): (Vec<f64>, Vec<Obstacle>) = order.into_iter().unzip();
    let end_of = |start: usize| order.partition_point(|z| *z <= order[start] + length);
    let Some(last_start) = (0..order.len()).position(|start| end_of(start) == order.len()) else {
        return Err(FitError::Unbounded);
    };

    // Windows that start at the points `first..=last`. One that falls in a gap holds no gauge.
    let run = |first: usize, last: usize| match close(&sorted[first..end_of(last)]) {
        Ok(gauged) => Ok(Some((first, last, gauged))),
        Err(FitError::Unbounded) => Ok(None),
        Err(error) => Err(error),
    };
    let mut runs: Vec<(usize, usize, Gauged)> = run(0, last_start)?.into_iter().collect();
    let mut worst_real = f64::NEG_INFINITY;
    let mut splits_left = (10_000_000 / end_of(0)).clamp(40, 1000);
    loop {
        let top = (0..runs.len())
            .max_by(|&a, &b| runs[a].2.excess.total_cmp(&runs[b].2.excess))
            .ok_or(FitError::Unbounded)?;
        let (first, last, bound) = runs.swap_remove(top);
        if first == last || bound.excess <= worst_real + WINDOW_PRECISION || splits_left == 0 {
            return Ok(bound);
        }
        let middle = (first + last) / 2;
        worst_real = run(middle, middle)?.map_or(worst_real, |real| worst_real.max(real.2.excess));
        runs.extend(run(first, middle)?.into_iter().chain(run(middle + 1, last)?));
        splits_left -= 1;
    }
}
