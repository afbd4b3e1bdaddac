//! Brings the nominal part within the checks that its sizes alone do not satisfy: distances,
//! angles, readings over wires, sums.

use super::bench::Bench;
use super::levers::levers;
use super::part::small;
use super::reading::Quantity;
use super::search::{End, Goal, Sample, Search};
use crate::eval::{CheckResult, Verdict};
use crate::plan::Check;

pub(super) fn settle(bench: &mut Bench) {
    // A check may be held back by another that is yet to be settled.
    for _ in 0..2 {
        let checks = bench.graph().checks.iter();
        if checks.filter(|check| settle_one(bench, check)).count() == 0 {
            break;
        }
    }
}

fn settle_one(bench: &mut Bench, check: &Check) -> bool {
    let start = Sample { changes: Vec::new(), result: bench.result(check) };
    let Some((_, excess)) = End::nearest(&start.result) else { return false };
    let passes = start.result.verdict == Verdict::Pass;
    let is_deviation =
        Quantity::within(bench.graph(), &check.values).iter().any(Quantity::is_deviation);
    let is_well_inside = excess < check.limits.width().map_or(-1e-6, |width| -0.1 * width);
    if passes && (is_deviation || is_well_inside) {
        return false;
    }
    let mut levers = levers(bench, check);
    if levers.iter().any(|lever| lever.is_natural) {
        levers.retain(|lever| lever.is_natural);
    }
    for share in [1.0, 0.3] {
        let Some(goal) = inwards(&start.result, share) else { return false };
        for lever in &levers {
            let found = Search { bench, check, start: &start, lever }.reach(goal);
            let found = found
                .ok()
                .filter(|found| found.result.verdict == Verdict::Pass && !found.changes.is_empty());
            if found.is_some_and(|found| bench.adopt(&found.changes)) {
                return true;
            }
        }
    }
    false
}

/// A `share` of the way from the nearer limit to the middle of the tolerance, or to a little
/// within a lone limit.
pub(crate) fn inwards(result: &CheckResult, share: f64) -> Option<Goal> {
    let guard = result.basis.guard_band;
    let depth = match (result.lower, result.upper) {
        (Some(lower), Some(upper)) => (upper - lower) / 2.0 - guard,
        (lower, upper) => small(lower.or(upper)?).max(1e-3),
    };
    Some(Goal {
        end: End::nearest(result)?.0,
        excess: -share * depth - guard,
        slack: (0.05 * share * depth).max(1e-9),
    })
}
