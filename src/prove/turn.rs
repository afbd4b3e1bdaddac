//! Looks for two parts that one defect puts either side of a check's limit.

use super::range::Range;
use super::{Outcome, Turn, Witness, with_unit};
use crate::eval::{CheckResult, Verdict};
use crate::gdt::NEVER_FAILS;
use crate::plan::Check;
use crate::simulate::{Bench, End, Goal, Lever, Miss, Quantity, Sample, Search, inwards, levers};

/// How far inside and outside the two parts lie, as a share of the tolerance.
const MARGIN: f64 = 0.02;

/// An outcome other than a proof, and its reason.
type Setback = (Outcome, String);

struct Attempt<'a> {
    bench: &'a Bench<'a>,
    check: &'a Check,
    levers: Vec<Lever>,
}

pub(super) fn turns(
    bench: &Bench,
    check: &Check,
    range: Range,
) -> (Outcome, Option<String>, Vec<Turn>) {
    let attempt = Attempt { bench, check, levers: levers(bench, check) };
    let start = match attempt.passing_part() {
        Ok(start) => start,
        Err((outcome, reason)) => return (outcome, Some(reason), Vec::new()),
    };
    let (mut turns, mut setbacks) = (Vec::new(), Vec::new());
    for end in [End::Lower, End::Upper].into_iter().filter(|end| range.can_cross(check, *end)) {
        match attempt.turn(&start, end) {
            Ok(turn) => turns.push(turn),
            Err(setback) => setbacks.push((end, setback)),
        }
    }
    // A check is blamed only where neither limit was left open by the simulator.
    match setbacks.into_iter().min_by_key(|(_, setback)| setback.0 != Outcome::NotSimulated) {
        Some((_, (outcome, reason))) if turns.is_empty() => (outcome, Some(reason), turns),
        Some((end, (_, reason))) => {
            let end = if end == End::Lower { "lower" } else { "upper" };
            (Outcome::Proved, Some(format!("its {end} limit is not shown: {reason}")), turns)
        }
        None if turns.is_empty() => (Outcome::NotSimulated, None, turns),
        None => (Outcome::Proved, None, turns),
    }
}

impl Attempt<'_> {
    /// The nominal part; or, where the other checks keep that from passing this one, another.
    fn passing_part(&self) -> Result<Sample, Setback> {
        let (bench, check) = (self.bench, self.check);
        if let Some(problem) = bench.missing(check) {
            return Err((Outcome::NotSimulated, problem.sentence()));
        }
        let nominal = Sample { changes: Vec::new(), result: bench.result(check) };
        let nominal = self.in_view(&nominal).unwrap_or(nominal);
        let (note, verdict) = (note(&nominal.result), nominal.result.verdict);
        let goal = match (verdict, inwards(&nominal.result, 1.0)) {
            (Verdict::Pass, _) => return Ok(nominal),
            (Verdict::Fail | Verdict::Undecided, Some(goal)) => goal,
            (Verdict::Error, _) if note.contains(NEVER_FAILS) => {
                return Err((Outcome::CannotFail, note));
            }
            (Verdict::Error, _) if bench.is_plan_at_fault(check) => {
                return Err((
                    Outcome::CannotPass,
                    format!("even a perfect part gives an error: {note}"),
                ));
            }
            (Verdict::Reported, _) => {
                return Err((
                    Outcome::NotSimulated,
                    format!("{note}; it is judged only where a small enough stylus reaches it"),
                ));
            }
            _ => {
                return Err((
                    Outcome::NotSimulated,
                    format!("the simulated part gets no verdict: {note}{}", self.cure()),
                ));
            }
        };
        let found = self.first(&nominal, |search| {
            search.reach(goal).and_then(|found| expect(found, Verdict::Pass))
        });
        found.map_err(|miss| match self.explain(miss, &nominal) {
            (Outcome::CannotFail, _) if bench.is_arrangement_guessed(check) => {
                (Outcome::NotSimulated, format!("no part was found that passes{}", self.cure()))
            }
            (Outcome::CannotFail, nearest) => {
                let reason = format!("no plausible part passes: {nearest}; check the limit against the feature's nominals");
                (Outcome::CannotPass, reason)
            }
            other => other,
        })
    }

    /// A root is judged only where the ball reaches it, as it may on a shallower thread.
    fn in_view(&self, start: &Sample) -> Option<Sample> {
        let lever = self.levers.first().filter(|_| start.result.verdict == Verdict::Reported)?;
        Search { bench: self.bench, check: self.check, start, lever }.first_judged()
    }

    fn turn(&self, start: &Sample, end: End) -> Result<Turn, Setback> {
        // A lone limit's tolerance is the room that the part has, unless it was put close to it.
        let least =
            start.result.lower.or(start.result.upper).map_or(0.0, |limit| limit.abs().min(0.01));
        let room = least.max(-end.excess(&start.result).unwrap_or(0.0));
        let margin = MARGIN * self.check.limits.width().unwrap_or(room).max(1e-5);
        let goal = |excess: f64| Goal {
            end,
            excess: excess + self.check.decision.guard_band.copysign(excess),
            slack: 0.3 * margin,
        };
        let found = self.first(start, |search| {
            let outside = expect(search.reach(goal(margin))?, Verdict::Fail)?;
            let inside =
                search.reach(goal(-margin)).and_then(|inside| expect(inside, Verdict::Pass));
            Ok([inside.unwrap_or_else(|_| start.clone()), outside])
        });
        match found.map_err(|miss| self.explain(miss, start)) {
            Ok(parts) => {
                let [inside, outside] = parts.map(|part| self.witness(&part, end));
                Ok(Turn { end, inside, outside })
            }
            Err((Outcome::CannotFail, nearest)) => Err((
                Outcome::CannotFail,
                format!(
                    "no plausible part fails: {nearest}; check the limit, its unit, and what is measured"
                ),
            )),
            Err(other) => Err(other),
        }
    }

    /// What the first lever gives that gives anything; or else the most telling miss.
    fn first<T>(
        &self,
        start: &Sample,
        find: impl Fn(&Search) -> Result<T, Miss>,
    ) -> Result<T, Miss> {
        let mut telling = Miss::Exhausted(None);
        let distance = |sample: &Sample| {
            End::nearest(&sample.result).map_or(f64::INFINITY, |found| found.1.abs())
        };
        let is_sum = Quantity::within(self.bench.graph(), &self.check.values).len()
            > self.check.values.len();
        for lever in &self.levers {
            // No side effect makes up for a natural defect that is stopped, or far too weak.
            let is_hopeless = match &telling {
                Miss::Stopped(_) => true,
                Miss::Exhausted(nearest) => nearest
                    .as_ref()
                    .is_some_and(|nearest| distance(nearest) > 0.75 * distance(start)),
            };
            if is_hopeless && !is_sum && !lever.is_natural && self.levers[0].is_natural {
                break;
            }
            let miss = match find(&Search { bench: self.bench, check: self.check, start, lever }) {
                Ok(found) => return Ok(found),
                Err(miss) => miss,
            };
            telling = match (telling, miss) {
                (Miss::Exhausted(Some(old)), Miss::Exhausted(Some(new)))
                    if lever.is_natural && distance(&new) < distance(&old) =>
                {
                    Miss::Exhausted(Some(new))
                }
                (Miss::Exhausted(_), miss @ Miss::Stopped(_)) | (Miss::Exhausted(None), miss) => {
                    miss
                }
                (telling, _) => telling,
            };
        }
        Err(telling)
    }

    /// `CannotFail` stands for a search that went as far as any part could.
    fn explain(&self, miss: Miss, start: &Sample) -> Setback {
        let value =
            |sample: &Sample| with_unit(sample.result.value.unwrap_or(0.0), sample.result.unit);
        let quantities = Quantity::within(self.bench.graph(), &self.check.values);
        let is_constructed = quantities
            .iter()
            .flat_map(|quantity| &quantity.features)
            .flat_map(|feature| feature.members())
            .any(|feature| feature.fields.get("points").is_none());
        match miss {
            Miss::Stopped(result) => (Outcome::NotSimulated, format!("a part near the limit gets no verdict: {}", note(&result))),
            Miss::Exhausted(Some(_)) if is_constructed => (
                Outcome::NotSimulated,
                "no one defect of the features that it is constructed from reaches the limit; try several with `softgauge simulate`".into(),
            ),
            Miss::Exhausted(Some(nearest)) => {
                (Outcome::CannotFail, format!("even with {} its value is {}", self.defects(&nearest).join(" and "), value(&nearest)))
            }
            Miss::Exhausted(None) => (Outcome::CannotFail, format!("no defect brings its value of {} nearer to the limit", value(start))),
        }
    }

    fn cure(&self) -> &'static str {
        if self.bench.is_arrangement_guessed(self.check) {
            "; give its features their `at`, and their `axis` or `normal`"
        } else {
            ""
        }
    }

    fn defects(&self, sample: &Sample) -> Vec<String> {
        sample.changes.iter().map(|change| self.bench.spelt(change)).collect()
    }

    fn witness(&self, sample: &Sample, end: End) -> Witness {
        let result = &sample.result;
        Witness {
            defects: self.defects(sample),
            value: result.value.unwrap_or_default(),
            limit: if end == End::Lower { result.lower } else { result.upper }.unwrap_or_default(),
            verdict: result.verdict.word(),
        }
    }
}

fn expect(sample: Sample, verdict: Verdict) -> Result<Sample, Miss> {
    if sample.result.verdict == verdict {
        Ok(sample)
    } else {
        Err(Miss::Exhausted(Some(Box::new(sample))))
    }
}

fn note(result: &CheckResult) -> String {
    result.basis.note.clone().unwrap_or_default()
}
