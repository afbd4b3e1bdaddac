//! Gives the members of bolt circles and grids their places. They share one set of points and have
//! no names, so any numbering that fits is the right one.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::settle::{Place, settle};
use super::{DatumFrame, Feature, GdtError};
use crate::geometry::{Motion, Pose, Spread, Surface, Vec3, across};

/// So many of the numberings that seem best are tried in full.
const TRIED: usize = 4;

fn are_alike(one: &Feature, other: &Feature) -> bool {
    one.layout.as_ref().zip(other.layout.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b))
}

/// The turns about a pattern's centre that bring it onto itself, the first being none.
pub(super) fn symmetries(member: &Feature) -> Vec<Pose> {
    let (Some(places), Some(axis)) = (&member.layout, member.axis.nominal.direction) else {
        return vec![Pose::default()];
    };
    let (centre, steps) = (Spread::of(places).centroid, 4 * places.len());
    let turns = (0..steps)
        .map(|step| axis * (TAU * step as f64 / steps as f64))
        .map(|turn| Pose::default().then(&Motion { turn, shift: centre.cross(&turn) }));
    turns
        .filter(|turn| {
            [places[0], places[1], places[places.len() - 1]]
                .iter()
                .all(|place| places.iter().any(|other| (turn.point(place) - other).norm() < 1e-6))
        })
        .collect()
}

impl DatumFrame {
    /// Each feature's nominal middle, given in `drawn` as the features are numbered so far.
    pub(super) fn numbered(
        &self,
        features: &[Feature],
        drawn: Vec<Surface>,
    ) -> Result<Vec<Surface>, GdtError> {
        // Nothing has told a pattern, a sphere or a point which way the part is turned.
        let is_open =
            |feature: &Feature| feature.layout.is_some() || !feature.shape().has_direction();
        if !features.iter().any(is_open) {
            return Ok(drawn);
        }
        let settled = |ideals: &[Surface], those: &dyn Fn(&Feature) -> bool| {
            let places: Vec<Place> = features
                .iter()
                .zip(ideals)
                .filter(|pair| those(pair.0))
                .map(|(feature, &ideal)| Place {
                    feature,
                    outline: feature.outline(&feature.surface),
                    ideal,
                })
                .collect();
            settle(&places, &self.pose, &self.freedom, false)
        };
        let mut poses = vec![self.pose];
        if let Some(lead) = features.iter().find(|feature| feature.layout.is_some())
            && !self.freedom.turns_and_shifts().0.is_empty()
        {
            let alone = settled(&drawn, &|feature| are_alike(feature, lead))?;
            poses.extend(symmetries(lead).iter().map(|turn| turn.after(&alone)));
        }
        // A part goes onto a gauge in every turn in which its datum pattern does.
        let turns =
            if features.iter().all(is_open) { &self.symmetries[..] } else { &self.symmetries[..1] };
        let mut options: Vec<(Vec<Surface>, f64)> = Vec::new();
        for turn in turns {
            let turned: Vec<Surface> = drawn
                .iter()
                .map(|ideal| Surface { frame: turn.frame(&ideal.frame), ..*ideal })
                .collect();
            options.extend(poses.iter().filter_map(|pose| nearest_places(features, &turned, pose)));
        }
        options.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut best: Option<(Vec<Surface>, f64)> = None;
        for ideals in
            [drawn].into_iter().chain(options.into_iter().take(TRIED).map(|option| option.0))
        {
            let pose = settled(&ideals, &|_| true)?;
            let misfit = features
                .iter()
                .zip(&ideals)
                .map(|(feature, ideal)| ideal.excess(&pose.point(&feature.axis.centre)).0.abs())
                .sum();
            if best.as_ref().is_none_or(|best| misfit < best.1 - 1e-6) {
                best = Some((ideals, misfit));
            }
        }
        Ok(best.unwrap_or_default().0)
    }
}

/// Each member at the nearest of its pattern's places, and how far they all are from those. `None`
/// where two would share one.
fn nearest_places(
    features: &[Feature],
    drawn: &[Surface],
    pose: &Pose,
) -> Option<(Vec<Surface>, f64)> {
    let (mut is_taken, mut ideals, mut misfit) = (vec![false; drawn.len()], Vec::new(), 0.0);
    for (own, feature) in features.iter().enumerate() {
        let centre: Vec3 = pose.point(&feature.axis.centre);
        let gap = |index: usize| {
            across(&(centre - drawn[index].frame.origin), &drawn[index].frame.z).norm()
        };
        let place = (0..drawn.len())
            .filter(|&index| index == own || are_alike(feature, &features[index]))
            .min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        if std::mem::replace(&mut is_taken[place], true) {
            return None;
        }
        ideals.push(drawn[place]);
        misfit += drawn[place].excess(&centre).0.abs();
    }
    Some((ideals, misfit))
}
