//! Holds a value to the type that a field or an argument takes.

use std::sync::Arc;

use super::arithmetic::FRACTIONS;
use super::checker::Checker;
use super::expand::LOST;
use super::expression::axis_named;
use super::mistake::Mistake;
use super::{FeatureSpec, Field, NodeId, Term, Type};
use crate::diagnostic::Span;
use crate::geometry::filter::Filter;
use crate::syntax::tree::{Expression, FieldValue, Form, Word};
use crate::units::{Dimension, Unit};
use crate::wording::choices;

/// No drawing has a larger number, and the geometry's squares of it stay exact enough.
const LARGEST: f64 = 1e9;

impl Checker<'_> {
    pub(super) fn field_value(&mut self, field: &Field, value: &FieldValue) -> Option<Term> {
        let subject = format!("`{}`", field.name);
        match (value, field.kind) {
            (FieldValue::Expression(expression), _) => self.coerce(&subject, field, expression),
            (FieldValue::Limit(limit), Type::Limits) => {
                self.limit(limit, Some((Dimension::LENGTH, None))).map(Term::Limits)
            }
            (FieldValue::List(_, span), kind) => {
                let help = "to declare something for each item, use `for`".to_owned();
                self.refuse(
                    Mistake::WrongType {
                        subject,
                        expected: kind.describe(),
                        found: "a list".into(),
                        help,
                    },
                    *span,
                )
            }
            (FieldValue::Limit(limit), kind) => {
                let help = "give the nominal value here, and its limits in a `check`".to_owned();
                self.refuse(
                    Mistake::WrongType {
                        subject,
                        expected: kind.describe(),
                        found: "a limit".into(),
                        help,
                    },
                    limit.span,
                )
            }
        }
    }

    pub(super) fn coerce(
        &mut self,
        subject: &str,
        field: &Field,
        expression: &Expression,
    ) -> Option<Term> {
        let span = expression.span;
        let term = match (field.kind, &expression.form) {
            _ if expression.name() == Some(LOST) => return None,
            (Type::Word(words), Form::Name(word) | Form::Text(word)) => {
                return self.word(word, span, words, field.name).map(Term::Word);
            }
            (Type::Direction, _) => {
                axis_named(expression).or_else(|| self.expression(expression))?
            }
            (Type::Text, Form::Name(name))
                if matches!(self.names.get(name), Some(Some(Term::Text(_)))) =>
            {
                self.expression(expression)?
            }
            (Type::Features(kinds), form) => {
                let items = if let Form::Group(items, None) = form {
                    &items[..]
                } else {
                    std::slice::from_ref(expression)
                };
                return self.features(
                    subject,
                    &Field { kind: Type::Feature(kinds), ..*field },
                    items,
                );
            }
            (Type::Text, form) if !matches!(form, Form::Text(_)) => Term::Word(""),
            _ => self.expression(expression)?,
        };
        let (term, in_range) = match (field.kind, term) {
            (Type::Positive(wanted), term @ Term::Quantity(value, dimension))
                if dimension == wanted =>
            {
                (term, (1.0 / LARGEST..=LARGEST).contains(&value))
            }
            (Type::NonNegative(wanted), term @ Term::Quantity(value, dimension))
                if dimension == wanted =>
            {
                (term, (0.0..=LARGEST).contains(&value))
            }
            (Type::Signed(wanted), term @ Term::Quantity(value, dimension))
                if dimension == wanted =>
            {
                (term, value.abs() <= LARGEST)
            }
            (Type::Whole { least, most }, term @ Term::Quantity(value, Dimension::NUMBER)) => (
                term,
                value.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&value),
            ),
            (Type::Point, Term::Vector(parts, Dimension::LENGTH)) if parts.len() == 3 => {
                let in_range = parts.iter().all(|part| part.abs() <= LARGEST);
                (Term::Vector(parts, Dimension::LENGTH), in_range)
            }
            (Type::Direction, Term::Vector(parts, Dimension::NUMBER)) if parts.len() == 3 => {
                let length = parts.iter().map(|part| part * part).sum::<f64>().sqrt();
                (
                    Term::Vector(
                        parts.iter().map(|part| part / length).collect(),
                        Dimension::NUMBER,
                    ),
                    (1.0 / LARGEST..=LARGEST).contains(&length),
                )
            }
            (Type::Angles, Term::Quantity(angle, Dimension::ANGLE)) => {
                (Term::Vector(vec![angle; 2], Dimension::ANGLE), true)
            }
            (Type::Angles, Term::Vector(parts, Dimension::ANGLE)) if parts.len() == 2 => {
                (Term::Vector(parts, Dimension::ANGLE), true)
            }
            (Type::Feature(kinds), Term::Feature(feature, node))
                if kinds.contains(&feature.kind_name)
                    && feature
                        .members()
                        .iter()
                        .all(|member| kinds.contains(&member.shape_name())) =>
            {
                (Term::Feature(feature, node), true)
            }
            (Type::Text, term @ Term::Text(_))
            | (Type::Filter, term @ Term::Filter(Filter { is_per_turn: false, .. }))
            | (Type::RoundFilter, term @ Term::Filter(_))
            | (Type::Stylus, term @ Term::Stylus(_))
            | (Type::Points, term @ Term::Points { .. })
            | (Type::Datums, term @ Term::Datums(_)) => (term, true),
            (kind, found) => {
                let help =
                    advice(kind, &found, &self.spelling(expression)).unwrap_or_else(|| match field
                        .sentence
                    {
                        "" => "give it what its type asks for".into(),
                        sentence => format!("`{}` is {sentence}", field.name),
                    });
                return self.wrong_type(subject, &kind.describe(), &found, span, &help);
            }
        };
        if in_range {
            Some(term)
        } else {
            self.refuse(
                Mistake::OutOfRange {
                    subject: subject.to_owned(),
                    expected: field.kind.describe(),
                },
                span,
            )
        }
    }

    fn features(&mut self, subject: &str, each: &Field, items: &[Expression]) -> Option<Term> {
        let mut features: Vec<(Arc<FeatureSpec>, NodeId)> = Vec::new();
        for item in items {
            let Some(Term::Feature(feature, node)) =
                self.coerce(&format!("each of {subject}"), each, item)
            else {
                continue;
            };
            match features.iter().position(|known| known.1 == node) {
                Some(first) => self.duplicate(
                    "the feature",
                    &Word { text: feature.name.clone(), span: item.span },
                    items[first].span,
                ),
                None => features.push((feature, node)),
            }
        }
        (features.len() == items.len()).then_some(Term::Features(features))
    }

    pub(super) fn word(
        &mut self,
        word: &str,
        span: Span,
        known: &'static [&'static str],
        what: &str,
    ) -> Option<&'static str> {
        let word =
            Unit::named(Some(word).filter(|word| *word != LOST)?).map_or(word, |unit| unit.name);
        known.iter().copied().find(|known| *known == word).or_else(|| {
            // A near name is no safe guess among units: `cm` is not a slip for `mm`.
            let help = match word.to_lowercase().as_str() {
                "rfs" | "rmb" => format!("leave `at {word}` out: that is the default"),
                _ => choices(
                    if what == "unit" { "" } else { word },
                    known.iter().copied(),
                    "the choices are",
                ),
            };
            self.refuse(
                Mistake::Unknown { what: what.to_owned(), name: word.to_owned(), help },
                span,
            )
        })
    }

    pub(super) fn wrong_type<T>(
        &mut self,
        subject: &str,
        expected: &str,
        found: &Term,
        span: Span,
        help: &str,
    ) -> Option<T> {
        let written = self.source.text(span).as_bytes();
        let is_split = matches!(found, Term::Vector(parts, _) if parts.len() > if expected.contains("two") { 2 } else { 3 })
            && written.windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
            && written.windows(2).any(|two| two == b", " || two == b",-" || two == b",+");
        let help = if is_split {
            "a decimal comma seems to split a number in two: write a point, as in 0.05"
        } else {
            help
        };
        self.refuse(
            Mistake::WrongType {
                subject: subject.into(),
                expected: expected.into(),
                found: found.describe(),
                help: help.into(),
            },
            span,
        )
    }
}

/// The cure for the usual slips.
fn advice(wanted: Type, found: &Term, written: &str) -> Option<String> {
    Some(match (wanted, found) {
        (
            Type::Positive(unit) | Type::NonNegative(unit) | Type::Signed(unit),
            Term::Quantity(_, Dimension::NUMBER),
        ) => {
            format!("give it a unit, as in `{written} {}`", unit.unit()?)
        }
        (_, Term::Quantity(_, dimension)) if dimension.unit().is_none() => FRACTIONS.into(),
        (Type::Point, Term::Vector(parts, Dimension::NUMBER)) if parts.len() == 3 => {
            format!("give it a unit, as in `{written} mm`")
        }
        (
            Type::Angles,
            Term::Vector(_, Dimension::NUMBER) | Term::Quantity(_, Dimension::NUMBER),
        ) => format!("give it a unit, as in `{written} deg`"),
        (Type::Direction, Term::Vector(parts, _)) if parts.len() == 3 => {
            "a direction has no unit".into()
        }
        (Type::Filter, Term::Filter(_)) => {
            "`upr` is for circles, cylinders, cones and spheres: give this cut-off as a length"
                .into()
        }
        (Type::Feature(kinds), Term::Feature(pattern, _)) if kinds.contains(&pattern.kind_name) => {
            "each of the pattern's members must be one of these".into()
        }
        (Type::Text, Term::Word(_)) => format!("write \"{written}\""),
        (Type::Datums, Term::Feature(feature, _)) => {
            format!("declare `datum A = {}`, and use `A` here", feature.name)
        }
        (Type::Feature(_), Term::Datums(datums)) => {
            format!("name the feature itself: `{}`", datums.first()?.features.first()?.0.name)
        }
        (Type::Feature(_), Term::Feature(feature, _)) if feature.kind_name == "thread" => {
            format!(
                "a thread's sizes are judged by `{} conforms`, and its axis by `position` or an orientation",
                feature.name
            )
        }
        (Type::Feature(_), Term::Feature(..)) => {
            "check the name; `softgauge reference` lists what each kind of feature offers".into()
        }
        (Type::Feature(_), Term::Points { .. }) => {
            "declare a feature on these points, and name it here".into()
        }
        (Type::Points, Term::Text(label)) => {
            format!("name the cloud too, as in `scan[\"{label}\"]`")
        }
        (Type::Stylus, Term::Quantity(..)) => {
            format!("declare `stylus ruby {{ diameter: {written} }}`, and use `ruby` here")
        }
        (_, Term::Measured(..) | Term::MeasuredVector(..)) => {
            "it must be known before any point is read".into()
        }
        _ => return None,
    })
}
