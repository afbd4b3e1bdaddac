//! The values that a check could have on any part at all, by interval arithmetic.

use super::{Outcome, with_unit};
use crate::plan::{Arithmetic, Check, Graph, Operation};
use crate::simulate::{End, Quantity};
use crate::syntax::tree::Operator;
use crate::units::Limits;

#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    low: f64,
    high: f64,
}

const ANY: Range = Range { low: f64::NEG_INFINITY, high: f64::INFINITY };

/// One for each node. A sum comes after its terms.
pub(super) fn ranges(graph: &Graph) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::new();
    for (id, node) in graph.nodes.iter().enumerate() {
        let terms = || node.inputs.iter().map(|&input| ranges.get(input).copied().unwrap_or(ANY));
        let is_itself = matches!(node.inputs[..], [a, b] if a == b);
        let range = match (&node.operation, Quantity::at(graph, id)) {
            (Operation::Constant(value, _), _) => Range::around([*value]),
            (Operation::Arithmetic(Arithmetic::Binary(Operator::Subtract)), _) if is_itself => {
                Range::around([0.0])
            }
            (Operation::Arithmetic(Arithmetic::Binary(Operator::Divide)), _) if is_itself => {
                Range::around([1.0])
            }
            (Operation::Arithmetic(Arithmetic::Abs), _) => terms().next().map_or(ANY, Range::abs),
            (Operation::Arithmetic(sum), _) => {
                terms().reduce(|a, b| a.combined(*sum, b)).unwrap_or(ANY)
            }
            (_, Some(quantity)) => match quantity.name {
                "center" | "coordinate" | "distance_along" | "ball_position" | "section_offset"
                | "section_tilt" => ANY,
                "direction" => Range::around([-1.0, 1.0]),
                "angle" => Range::around([0.0, 180.0]),
                _ => Range::around([0.0, f64::INFINITY]),
            },
            _ => ANY,
        };
        ranges.push(range);
    }
    ranges
}

pub(super) fn of(ranges: &[Range], check: &Check) -> Range {
    Range::around(check.values.iter().flat_map(|&node| [ranges[node].low, ranges[node].high]))
}

impl Range {
    fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values.into_iter().fold(empty, |range, value| Self {
            low: range.low.min(value),
            high: range.high.max(value),
        })
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    fn abs(self) -> Self {
        Self::around(
            [self.low.abs(), self.high.abs()].into_iter().chain(self.holds_zero().then_some(0.0)),
        )
    }

    /// Each sum takes its extremes at the ends of its terms' ranges.
    fn combined(self, sum: Arithmetic, other: Self) -> Self {
        let corners =
            [self.low, self.high].map(|a| [other.low, other.high].map(|b| sum.apply(&[a, b])));
        match sum {
            Arithmetic::Binary(Operator::Divide) if other.holds_zero() => ANY,
            // Zero times no bound is zero.
            Arithmetic::Binary(Operator::Multiply) => Self::around(
                corners
                    .concat()
                    .into_iter()
                    .map(|corner| if corner.is_nan() { 0.0 } else { corner }),
            ),
            _ => Self::around(corners.concat()),
        }
    }

    /// Whether some value lies beyond that one of the check's limits.
    pub fn can_cross(self, check: &Check, end: End) -> bool {
        match end {
            End::Lower => check.limits.lower.is_some_and(|lower| self.low < lower),
            End::Upper => check.limits.upper.is_some_and(|upper| self.high > upper),
        }
    }

    /// The outcome and its reason, where they follow with no part.
    pub fn settles(self, graph: &Graph, check: &Check) -> Option<(Outcome, String)> {
        let has_bonus = |&node: &usize| matches!(&graph.nodes[node].operation, Operation::Call(call) if call.condition.is_some());
        let (lower, upper) = (
            check.limits.lower,
            check.limits.upper.filter(|_| !check.values.iter().any(has_bonus)),
        );
        let Limits { lower, upper } = check.decision.acceptance(Limits { lower, upper });
        if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
            return Some((
                Outcome::CannotPass,
                "its guard band covers the whole tolerance; check the stated uncertainty".into(),
            ));
        }
        let spelt = |value: f64| with_unit(value, check.dimension.unit().unwrap_or_default());
        let values = match (self.low.is_finite(), self.high.is_finite()) {
            _ if self.low == self.high => format!("its value is {} on any part", spelt(self.low)),
            (true, true) => format!(
                "its value lies between {} and {} on any part",
                spelt(self.low),
                spelt(self.high)
            ),
            (true, false) => format!("its value is never below {}", spelt(self.low)),
            _ => format!("its value is never above {}", spelt(self.high)),
        };
        if !self.can_cross(check, End::Lower) && !self.can_cross(check, End::Upper) {
            Some((Outcome::CannotFail, format!("{values}; check the limit, and what is measured")))
        } else if lower > Some(self.high) || upper.is_some_and(|upper| upper < self.low) {
            Some((Outcome::CannotPass, format!("{values}; check the limit, and its sign")))
        } else if lower == Some(self.high)
            || upper == Some(self.low)
            || lower.is_some() && lower == upper
        {
            Some((
                Outcome::CannotPass,
                "only a perfect part, perfectly measured, meets it; give it a tolerance".into(),
            ))
        } else {
            None
        }
    }
}
