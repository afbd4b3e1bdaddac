//! The sizes that a plan's checks ask for.

use crate::plan::{FeatureSpec, Graph};
use crate::simulate::reading::Quantity;
use crate::units::Limits;

/// Each quantity that a check holds directly, with its limits.
pub(super) struct Wishes<'a>(pub Vec<(Quantity<'a>, Limits)>);

impl<'a> Wishes<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        let held = graph.checks.iter().flat_map(|check| {
            check.values.iter().filter_map(|&node| Some((Quantity::at(graph, node)?, check.limits)))
        });
        Self(held.collect())
    }

    /// What the checks on any of the `names` of these features leave open. Limits with
    /// nothing in common with `sensible`, or with those before them, are passed over.
    pub fn limits(&self, features: &[&FeatureSpec], names: &[&str], sensible: Limits) -> Limits {
        self.such(features, |quantity| names.contains(&quantity.name), sensible)
    }

    pub fn such(
        &self,
        features: &[&FeatureSpec],
        is_wanted: impl Fn(&Quantity) -> bool,
        sensible: Limits,
    ) -> Limits {
        let is_own = |quantity: &Quantity| {
            let mut subjects = quantity.features.iter().flat_map(|feature| feature.members());
            subjects.any(|subject| features.iter().any(|feature| feature.name == subject.name))
        };
        self.0
            .iter()
            .filter(|(quantity, limits)| {
                is_wanted(quantity) && is_own(quantity) && common(*limits, sensible).is_some()
            })
            .fold(Limits::NONE, |so_far, wish| common(so_far, wish.1).unwrap_or(so_far))
    }
}

pub(super) fn common(a: Limits, b: Limits) -> Option<Limits> {
    let both = Limits {
        lower: a.lower.into_iter().chain(b.lower).reduce(f64::max),
        upper: a.upper.into_iter().chain(b.upper).reduce(f64::min),
    };
    both.width().is_none_or(|width| width >= 0.0).then_some(both)
}

/// The middle of two limits. Of one, the `usual` value if that is `step` inside it, and otherwise
/// the value that is.
pub(super) fn choose(limits: Limits, usual: Option<f64>, step: impl Fn(f64) -> f64) -> Option<f64> {
    match (limits.lower, limits.upper) {
        // Limits that far apart are bounds, and no size with a tolerance.
        (Some(lower), Some(upper))
            if upper > 3.0 * lower && usual.is_some_and(|usual| lower < usual && usual < upper) =>
        {
            usual
        }
        (Some(lower), Some(upper)) => Some((lower + upper) / 2.0),
        (Some(lower), None) => Some((lower + step(lower)).max(usual.unwrap_or(f64::MIN))),
        (None, Some(upper)) => Some((upper - step(upper)).min(usual.unwrap_or(f64::MAX))),
        (None, None) => usual,
    }
}

/// A step that is plain to see, and small against the size.
pub(crate) fn small(size: f64) -> f64 {
    (0.01 * size.abs()).min(0.05)
}
