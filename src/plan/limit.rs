//! Works out a limit's two ends.

use super::Term;
use super::checker::Checker;
use super::mistake::Mistake;
use crate::diagnostic::Span;
use crate::standards::fits;
use crate::syntax::tree::{Expression, Limit, LimitForm};
use crate::units::{Dimension, Limits};

/// The dimension of what is limited, and where it is written.
type Subject = Option<(Dimension, Option<Span>)>;

impl Checker<'_> {
    pub(super) fn limit(&mut self, limit: &Limit, subject: Subject) -> Option<Limits> {
        let limits = match &limit.form {
            LimitForm::AtMost(upper) => Limits::at_most(self.bound(upper, subject)?),
            // The parameter's limits have been put in its place.
            LimitForm::Named(_) => return None,
            LimitForm::AtLeast(lower) => Limits::at_least(self.bound(lower, subject)?),
            LimitForm::Between(lower, upper) => {
                let [lower, upper] = [lower, upper].map(|end| self.bound(end, subject));
                Limits::between(lower?, upper?)
            }
            LimitForm::Symmetric(nominal, tolerance) => {
                let [nominal, tolerance] =
                    [nominal, tolerance].map(|part| self.bound(part, subject));
                Limits::between(nominal? - tolerance?, nominal? + tolerance?)
            }
            LimitForm::Deviations(nominal, deviations) => {
                let (nominal, [a, b]) =
                    (self.bound(nominal, subject), self.deviations(deviations, subject)?);
                Limits::between(nominal? + a.min(b), nominal? + a.max(b))
            }
            LimitForm::Fit(nominal, class) => {
                let size = self.bound(nominal, subject)?;
                self.agree(subject, Dimension::LENGTH, class.span)?;
                fits::fit_limits(size, &class.text)
                    .map_or_else(|error| self.refuse(error, class.span), Some)?
            }
            LimitForm::General(nominal, leg) => {
                let value = self.bound(nominal, subject)?;
                let is_angle = subject.is_some_and(|subject| subject.0 == Dimension::ANGLE);
                let Some(class) = self.graph.part.general_tolerances else {
                    return self.refuse(Mistake::NoGeneralClass, limit.span);
                };
                let size = match leg {
                    Some(leg) if is_angle => self.bound(leg, Some((Dimension::LENGTH, None)))?,
                    None if !is_angle => {
                        self.agree(subject, Dimension::LENGTH, limit.span).map(|()| value.abs())?
                    }
                    _ => return self.refuse(Mistake::Leg, limit.span),
                };
                let tolerance = fits::general_tolerance(size, class, is_angle)
                    .map_or_else(|error| self.refuse(error, limit.span), Some)?;
                Limits::between(value - tolerance, value + tolerance)
            }
        };
        match (limits.lower, limits.upper) {
            (Some(lower), Some(upper)) if lower > upper => {
                self.refuse(Mistake::ReversedLimits { lower, upper }, limit.span)
            }
            (Some(lower), Some(upper)) if !(upper - lower).is_finite() => {
                self.refuse(Mistake::NotFinite, limit.span)
            }
            _ => Some(limits),
        }
    }

    fn bound(&mut self, expression: &Expression, subject: Subject) -> Option<f64> {
        match self.expression(expression)? {
            Term::Quantity(value, dimension) => {
                self.agree(subject, dimension, expression.span).map(|()| value)
            }
            other => self.wrong_type(
                "a limit",
                "a number from the drawing",
                &other,
                expression.span,
                "to compare two measured values, check their difference",
            ),
        }
    }

    fn deviations(&mut self, expression: &Expression, subject: Subject) -> Option<[f64; 2]> {
        match self.expression(expression)? {
            Term::Vector(parts, dimension) if parts.len() == 2 => {
                self.agree(subject, dimension, expression.span).map(|()| [parts[0], parts[1]])
            }
            other => self.wrong_type(
                "the deviations",
                "two numbers",
                &other,
                expression.span,
                "write both, as in `(+0.1, -0) mm`",
            ),
        }
    }

    fn agree(&mut self, subject: Subject, dimension: Dimension, span: Span) -> Option<()> {
        match subject {
            Some(subject) if subject.0 != dimension => {
                self.mixed_units("compare", subject, (dimension, span))
            }
            _ => Some(()),
        }
    }
}
