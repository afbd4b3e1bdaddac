//! How a short datum magnifies its own scatter at a distant feature.

use super::{DatumFrame, Feature};
use crate::geometry::{Freedom, Pose, Probe, Spread, Vec3, across, stats};

/// A feature is distant beyond this many times the datum's own extent.
const LONGEST_LEVER: f64 = 5.0;

/// How firmly a datum stops turning, in the cloud's coordinates.
#[derive(Clone, Debug)]
pub(super) struct Stance {
    centre: Vec3,
    /// The direction of each turn that it stops, and the length over which it feels that.
    turns: Vec<(Vec3, f64)>,
    /// The standard uncertainty of one end of that length against the other.
    scatter: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lever {
    pub span: f64,
    pub reach: f64,
    /// Of a zone's width, at twice the standard uncertainty.
    pub uncertainty: f64,
}

impl Stance {
    pub fn new(
        members: &[Feature],
        stops: &Freedom,
        probes: &[Probe],
        floats: bool,
        pose: &Pose,
    ) -> Self {
        let back = pose.inverse();
        let centre =
            Spread::of(&probes.iter().map(|probe| probe.at).collect::<Vec<Vec3>>()).centroid;
        let turns = stops.0.iter().filter_map(|motion| {
            let (rate, readings) =
                (motion.turn.norm(), || probes.iter().map(|probe| probe.reading(motion)));
            let felt = if floats {
                stats::range(readings())?
            } else {
                2.0 * readings().map(f64::abs).fold(0.0, f64::max)
            };
            (rate > 1e-9).then(|| (back.rotation * motion.turn / rate, felt / rate))
        });
        let count: usize = members.iter().map(|member| member.points.positions.len()).sum();
        let rms = members.iter().map(|member| member.rms).fold(0.0, f64::max);
        // The slope of a line through evenly spread points, of which half may feel the turn.
        Self {
            centre: back.point(&centre),
            turns: turns.collect(),
            scatter: rms * (24.0 / count.max(1) as f64).sqrt(),
        }
    }
}

impl DatumFrame {
    /// The longest lever on the features, if it is too long. Unless the zone is `located`, only
    /// their own extent counts.
    pub(super) fn lever(&self, features: &[Feature], is_located: bool) -> Option<Lever> {
        let mut levers = Vec::new();
        for (feature, Stance { centre, turns, scatter }) in features
            .iter()
            .flat_map(|feature| self.datums.iter().map(move |datum| (feature, &datum.stance)))
        {
            let outline = feature.outline(&feature.surface);
            let from = if is_located { *centre } else { outline[0] };
            for &(axis, span) in turns {
                let felt = |arm: Vec3| {
                    if feature.shape().is_flat() {
                        axis.cross(&arm).dot(&feature.axis.direction).abs()
                    } else {
                        across(&arm, &axis).norm()
                    }
                };
                let reach = outline.iter().map(|point| felt(point - from)).fold(0.0, f64::max);
                levers.push(Lever {
                    span,
                    reach,
                    uncertainty: if is_located { 4.0 } else { 2.0 } * scatter * reach / span,
                });
            }
        }
        levers
            .into_iter()
            .filter(|lever| lever.reach > LONGEST_LEVER * lever.span)
            .max_by(|a, b| a.uncertainty.total_cmp(&b.uncertainty))
    }
}
