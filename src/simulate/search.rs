//! Finds how much of a defect brings a check's value to a given distance from a limit.

use super::bench::{Bench, Change};
use super::levers::Lever;
use super::rounded;
use crate::eval::{CheckResult, Verdict};
use crate::plan::Check;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum End {
    Lower,
    Upper,
}

impl End {
    /// How far the value lies beyond this limit, with any bonus. `None` where the points
    /// decide nothing; a guard band is no such doubt.
    pub fn excess(self, result: &CheckResult) -> Option<f64> {
        let beyond = |end: Self| {
            if end == Self::Upper {
                Some(result.value? - result.upper?)
            } else {
                Some(result.lower? - result.value?)
            }
        };
        let is_in_band = [Self::Lower, Self::Upper]
            .into_iter()
            .filter_map(beyond)
            .any(|excess| excess.abs() < result.basis.guard_band);
        beyond(self)
            .filter(|_| is_in_band || matches!(result.verdict, Verdict::Pass | Verdict::Fail))
    }

    /// The one that the value is nearest to, or beyond; and its excess.
    pub fn nearest(result: &CheckResult) -> Option<(Self, f64)> {
        let ends = [Self::Lower, Self::Upper]
            .into_iter()
            .filter_map(|end| Some((end, end.excess(result)?)));
        ends.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// A part, by its changes to the nominal one, and what a check makes of it.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub changes: Vec<Change>,
    pub result: CheckResult,
}

/// An excess over one limit, give or take `slack`.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub end: End,
    pub excess: f64,
    pub slack: f64,
}

pub(crate) enum Miss {
    /// The defect grew as far as is plausible. With the part that came nearest, if any did.
    Exhausted(Option<Box<Sample>>),
    /// The value was on its way, when the evaluation gave this result and no verdict.
    Stopped(Box<CheckResult>),
}

/// A search from the part `start`, along one lever.
pub(crate) struct Search<'a> {
    pub bench: &'a Bench<'a>,
    pub check: &'a Check,
    pub start: &'a Sample,
    pub lever: &'a Lever,
}

/// An amount of the defect, and how far its value is short of the goal.
#[derive(Clone, Copy)]
struct Step {
    amount: f64,
    short: f64,
}

impl Search<'_> {
    /// Tries the lever both ways: first the way in which a size would go.
    pub fn reach(&self, goal: Goal) -> Result<Sample, Miss> {
        let excess = goal.end.excess(&self.start.result).ok_or(Miss::Exhausted(None))?;
        if (excess - goal.excess).abs() <= goal.slack {
            return Ok(self.start.clone());
        }
        let sign = if (goal.end == End::Upper) == (goal.excess > excess) { 1.0 } else { -1.0 };
        let first = self.one_way(goal, excess, sign);
        // A value with no sign also reaches its goal by way of zero, with a part that nobody would make.
        let size =
            |sample: &Sample| sample.changes.iter().map(|change| change.amount.abs()).sum::<f64>();
        if let Ok(far) = &first
            && size(far) - size(self.start)
                > self.start.result.value.unwrap_or(0.0).max(4.0 * (goal.excess - excess).abs())
            && let Ok(near) = self.one_way(goal, excess, -sign)
            && size(&near) < 0.5 * size(far)
        {
            return Ok(near);
        }
        first.or_else(|first| {
            self.one_way(goal, excess, -sign).map_err(|second| match first {
                Miss::Exhausted(None) => second,
                Miss::Exhausted(_) if matches!(second, Miss::Stopped(_)) => second,
                first => first,
            })
        })
    }

    /// The part nearest to the start, in even steps either way, that gets a verdict.
    pub fn first_judged(&self) -> Option<Sample> {
        let amounts = (1..=12).flat_map(|step| {
            [-self.lever.reach[0], self.lever.reach[1]].map(|most| most * f64::from(step) / 32.0)
        });
        amounts
            .map(|amount| self.sample(rounded(amount, 3)))
            .find(|sample| End::nearest(&sample.result).is_some())
    }

    fn one_way(&self, goal: Goal, excess: f64, sign: f64) -> Result<Sample, Miss> {
        let (most, way) =
            (self.lever.reach[usize::from(sign > 0.0)], (goal.excess - excess).signum());
        let origin = Step { amount: 0.0, short: (goal.excess - excess).abs() };
        // Enough figures to hit the goal, and no more than a reader needs.
        let figures = libm::log10(origin.short / goal.slack).clamp(2.0, 12.0) as usize + 2;
        let (mut before, mut near) = (origin, origin);
        let (mut past, mut nearest): (Option<(Step, Sample)>, Option<Sample>) = (None, None);
        let (mut stop, mut stops): (Option<(f64, CheckResult)>, u32) = (None, 0);
        let mut amount = origin.short.min(most / 4.0);
        for round in 0..30 {
            amount = rounded(amount, figures);
            let sample = self.sample(sign * amount);
            match goal.end.excess(&sample.result).map(|excess| way * (goal.excess - excess)) {
                Some(short) if short.abs() <= goal.slack => return Ok(sample),
                Some(short) if short < 0.0 => past = Some((Step { amount, short }, sample)),
                Some(short) => {
                    if short < near.short.min(origin.short - (0.1 * goal.slack).min(1e-4)) {
                        nearest = Some(sample);
                    }
                    (before, near) = (near, Step { amount, short });
                }
                None => (stop, stops, past) = (Some((amount, sample.result)), stops + 1, None),
            }
            let ahead = crossing(before, near)
                .filter(|ahead| *ahead > near.amount && near.short < before.short);
            amount = match (&past, &stop) {
                (Some((past, _)), _)
                    if past.amount - near.amount < 2e-3 * past.amount && round > 12 =>
                {
                    break;
                }
                // Halving, now and then, bounds the work where the value jumps or bends.
                (Some((past, _)), _) if round % 3 == 2 && round > 2 => {
                    (near.amount + past.amount) / 2.0
                }
                (Some((past, _)), _) => crossing(near, *past).unwrap_or(past.amount),
                (None, Some(_))
                    if stops > 4 || near.amount > 0.0 && ahead.is_none_or(|ahead| ahead > most) =>
                {
                    break;
                }
                (None, Some((stop, _))) => ahead
                    .filter(|ahead| ahead < stop)
                    .unwrap_or(near.amount + (stop - near.amount) / 3.0),
                (None, None) if near.amount >= 0.99 * most => break,
                (None, None) => ahead.unwrap_or(f64::INFINITY).min(16.0 * near.amount).min(most),
            };
        }
        let is_on_its_way =
            near.short < origin.short && crossing(origin, near).is_some_and(|ahead| ahead <= most);
        match (past, stop) {
            // The value jumps over the goal. Either side will do that is on the goal's side of the limit.
            (Some((_, sample)), _) if way * goal.excess > 0.0 => Ok(sample),
            (Some(_), _) => Ok(nearest.unwrap_or_else(|| self.start.clone())),
            (None, Some((_, result)))
                if is_on_its_way || near.amount == 0.0 && self.lever.is_natural =>
            {
                Err(Miss::Stopped(Box::new(result)))
            }
            (None, _) => Err(Miss::Exhausted(nearest.map(Box::new))),
        }
    }

    fn sample(&self, amount: f64) -> Sample {
        let mut changes = self.start.changes.clone();
        for change in self.lever.changes(amount) {
            match changes
                .iter_mut()
                .find(|old| (old.piece, old.defect) == (change.piece, change.defect))
            {
                Some(old) => old.amount += change.amount,
                None => changes.push(change),
            }
        }
        Sample { result: self.bench.result_with(self.check, &changes), changes }
    }
}

/// The amount at which the line through two steps meets the goal.
fn crossing(a: Step, b: Step) -> Option<f64> {
    Some(a.amount + (b.amount - a.amount) * a.short / (a.short - b.short))
        .filter(|amount| amount.is_finite())
}
