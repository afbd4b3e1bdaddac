//! Sums on values: their units, and their results.

use super::checker::Checker;
use super::mistake::Mistake;
use super::{Operation, Term};
use crate::diagnostic::{Problem, Span};
use crate::syntax::tree::Operator;
use crate::units::Dimension;

pub(super) const FRACTIONS: &str = "a unit binds to the number before it: write half an inch as `0.5 in` or `(1/2) in`, and 1-1/2 as `1.5 in`";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arithmetic {
    Binary(Operator),
    Abs,
    Min,
    Max,
}

impl Arithmetic {
    pub fn apply(self, values: &[f64]) -> f64 {
        let combine = |a: f64, b: f64| match self {
            Self::Binary(Operator::Add) => a + b,
            Self::Binary(Operator::Subtract) => a - b,
            Self::Binary(Operator::Multiply) => a * b,
            Self::Binary(Operator::Divide) => a / b,
            Self::Min => a.min(b),
            Self::Max | Self::Abs => a.max(b),
        };
        let result = values.iter().copied().reduce(combine).unwrap_or(f64::NAN);
        if self == Self::Abs { result.abs() } else { result }
    }
}

impl Checker<'_> {
    /// Works the sum out now where all its operands are known, and otherwise adds it to the graph.
    pub(super) fn arithmetic(
        &mut self,
        sum: Arithmetic,
        operands: &[(Term, Span)],
        span: Span,
    ) -> Option<Term> {
        let mut dimensions = operands
            .iter()
            .map(|(term, span)| self.scalar(term, *span, "a value in a sum"))
            .collect::<Option<Vec<Dimension>>>()?
            .into_iter();
        let dimension = match sum {
            Arithmetic::Binary(Operator::Multiply) => {
                dimensions.next()?.times(dimensions.next()?, 1)
            }
            Arithmetic::Binary(Operator::Divide) => {
                dimensions.next()?.times(dimensions.next()?, -1)
            }
            Arithmetic::Binary(Operator::Add) => self.common_dimension("add", operands, span)?,
            Arithmetic::Binary(Operator::Subtract) => {
                self.common_dimension("subtract", operands, span)?
            }
            _ => self.common_dimension("compare", operands, span)?,
        };
        let known = operands
            .iter()
            .map(|(term, _)| if let Term::Quantity(value, _) = term { Some(*value) } else { None });
        if let Some(values) = known.collect::<Option<Vec<f64>>>() {
            return self.quantity(sum.apply(&values), dimension, span);
        }
        let inputs =
            operands.iter().map(|(term, span)| self.node(term, *span)).collect::<Option<_>>()?;
        Some(Term::Measured(self.graph.add(Operation::Arithmetic(sum), inputs, span), dimension))
    }

    /// The dimension of a single value.
    pub(super) fn scalar(&mut self, term: &Term, span: Span, subject: &str) -> Option<Dimension> {
        let help = match term {
            Term::Quantity(_, dimension) | Term::Measured(_, dimension) => return Some(*dimension),
            Term::Vector(..) | Term::MeasuredVector(..) => {
                "take one part of it, with `.x`, `.y` or `.z`"
            }
            Term::Feature(..) => {
                "use one of its properties, such as `bore.diameter`, or a function such as `flatness(top)`"
            }
            _ => "use a number, a feature's property, or a function such as `flatness(top)`",
        };
        self.wrong_type(subject, "a single value", term, span, help)
    }

    /// The dimension that all of the values must share.
    pub(super) fn common_dimension(
        &mut self,
        verb: &'static str,
        values: &[(Term, Span)],
        whole: Span,
    ) -> Option<Dimension> {
        let dimensions: Vec<(Dimension, Span)> = values
            .iter()
            .map(|(term, span)| Some((self.scalar(term, *span, "a value")?, *span)))
            .collect::<Option<_>>()?;
        let first = *dimensions.first()?;
        match dimensions.iter().find(|other| other.0 != first.0) {
            None => Some(first.0),
            Some(other) => self.mixed_units(
                verb,
                (first.0, Some(first.1).filter(|span| *span != whole)),
                *other,
            ),
        }
    }

    pub(super) fn mixed_units<T>(
        &mut self,
        verb: &'static str,
        left: (Dimension, Option<Span>),
        right: (Dimension, Span),
    ) -> Option<T> {
        let help = match [left.0, right.0] {
            pair if pair.iter().any(|dimension| dimension.unit().is_none()) => FRACTIONS,
            pair if pair.contains(&Dimension::NUMBER) => {
                "every length and angle needs its own unit, as in `0.05 mm`"
            }
            _ => "both must be lengths, or both angles",
        };
        let mut problem = Problem::from(Mistake::MixedUnits {
            verb,
            left: left.0.describe(),
            right: right.0.describe(),
            help,
        });
        problem.labels.extend(left.1.map(|span| (span, left.0.describe().to_owned())));
        self.problems.push(problem.labelled(right.1, right.0.describe()));
        None
    }
}
