//! Gives an expression its meaning.

use super::checker::Checker;
use super::mistake::Mistake;
use super::{Arithmetic, Operation, Output, Term};
use crate::diagnostic::Span;
use crate::syntax::tree::{Expression, Form, Numeral, Operator, Word};
use crate::units::{Dimension, UNITS, Unit, tidy};
use crate::wording::choices;

const AXES: [&str; 3] = ["x", "y", "z"];

/// The direction that `+x` … `-z`, or a bare `z`, stands for.
pub(super) fn axis_named(expression: &Expression) -> Option<Term> {
    let (sign, axis) = if let Form::Signed(sign, inner) = &expression.form {
        (*sign, &**inner)
    } else {
        (1.0, expression)
    };
    let Form::Name(name) = &axis.form else { return None };
    let index = AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name))?;
    Some(Term::Vector(
        (0..3).map(|i| if i == index { sign } else { 0.0 }).collect(),
        Dimension::NUMBER,
    ))
}

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Option<Term> {
        let span = expression.span;
        match &expression.form {
            Form::Number(Numeral { value, .. }, unit) => {
                let unit = self.unit(unit.as_ref())?;
                self.quantity(value * unit.size, unit.dimension, span)
            }
            Form::Text(text) => Some(Term::Text(text.clone())),
            Form::Name(name) => self.look_up(name, span),
            Form::Group(items, unit) => self.group(items, unit.as_ref(), span),
            Form::Call(name, arguments) => self.call(name, arguments, span),
            Form::Frame(names) => self.frame(names),
            Form::Property(owner, name) => {
                let owner = self.expression(owner)?;
                self.property(&owner, name, span)
            }
            Form::Label(owner, label) => match self.expression(owner)? {
                Term::Points { cloud, cloud_node, node, is_near } if node == cloud_node => {
                    let label = match self.expression(label)? {
                        Term::Text(label) => label,
                        other => {
                            return self.wrong_type(
                                "a label",
                                "text",
                                &other,
                                label.span,
                                "write it like `scan[\"top\"]`",
                            );
                        }
                    };
                    Some(Term::Points {
                        cloud,
                        cloud_node,
                        is_near,
                        node: self.graph.add(Operation::Labelled(label), vec![node], span),
                    })
                }
                other => self.wrong_type(
                    "what a label is looked up in",
                    "a whole cloud",
                    &other,
                    owner.span,
                    "write it like `scan[\"top\"]`",
                ),
            },
            Form::Signed(sign, inner) => {
                let is_declared =
                    matches!(&inner.form, Form::Name(name) if self.names.contains_key(name));
                match axis_named(expression).filter(|_| !is_declared) {
                    Some(axis) => Some(axis),
                    None => match self.expression(inner)? {
                        Term::Vector(parts, dimension) => Some(Term::Vector(
                            parts.iter().map(|part| sign * part).collect(),
                            dimension,
                        )),
                        term => self.scaled(term, *sign, Dimension::NUMBER, span),
                    },
                }
            }
            Form::Binary(operator, left, right) => {
                let sides =
                    [left, right].map(|side| self.expression(side).map(|term| (term, side.span)));
                if let (
                    Operator::Subtract,
                    [Some((Term::Datums(first), _)), Some((Term::Datums(second), _))],
                ) = (operator, &sides)
                    && let ([first], [second]) = (&first[..], &second[..])
                {
                    return Some(Term::Datums(vec![
                        self.common_datum(first, second, span)?.into(),
                    ]));
                }
                self.arithmetic(
                    Arithmetic::Binary(*operator),
                    &sides.into_iter().collect::<Option<Vec<_>>>()?,
                    span,
                )
            }
        }
    }

    pub(super) fn quantity(
        &mut self,
        value: f64,
        dimension: Dimension,
        span: Span,
    ) -> Option<Term> {
        if value.is_finite() {
            Some(Term::Quantity(tidy(value), dimension))
        } else {
            self.refuse(Mistake::NotFinite, span)
        }
    }

    fn scaled(
        &mut self,
        term: Term,
        factor: f64,
        dimension: Dimension,
        span: Span,
    ) -> Option<Term> {
        self.arithmetic(
            Arithmetic::Binary(Operator::Multiply),
            &[(term, span), (Term::Quantity(factor, dimension), span)],
            span,
        )
    }

    fn unit(&mut self, word: Option<&Word>) -> Option<Unit> {
        let Some(word) = word else {
            return Some(Unit::ONE);
        };
        Unit::named(&word.text).or_else(|| {
            let spelt_out = [("inch", "in"), ("micro", "um"), ("milli", "mm"), ("degree", "deg")]
                .into_iter()
                .find(|long| word.text.starts_with(long.0));
            let help = match spelt_out {
                Some((_, unit)) => format!("write `{unit}`"),
                None => choices("", UNITS.iter().map(|unit| unit.name), "the units are"),
            };
            self.refuse(
                Mistake::Unknown { what: "unit".into(), name: word.text.clone(), help },
                word.span,
            )
        })
    }

    /// One item in brackets, or a vector.
    fn group(&mut self, items: &[Expression], unit: Option<&Word>, span: Span) -> Option<Term> {
        let terms: Vec<Option<Term>> = items.iter().map(|item| self.expression(item)).collect();
        let (has_unit, unit) = (unit.is_some(), self.unit(unit)?);
        let mut terms: Vec<(Term, Span)> = terms
            .into_iter()
            .zip(items)
            .map(|(term, item)| Some((term?, item.span)))
            .collect::<Option<_>>()?;
        for (term, span) in terms.iter_mut().filter(|_| has_unit) {
            if !matches!(term, Term::Quantity(_, Dimension::NUMBER)) {
                return self.wrong_type(
                    "a value before a shared unit",
                    "a bare number",
                    term,
                    *span,
                    "give the unit once: after each value, or after the bracket",
                );
            }
            *term = self.scaled(term.clone(), unit.size, unit.dimension, *span)?;
        }
        if let [(only, _)] = &terms[..] {
            return Some(only.clone());
        }
        let mut parts = Vec::new();
        for (term, span) in &terms {
            match term {
                Term::Quantity(value, _) => parts.push(*value),
                other => {
                    return self.wrong_type(
                        "a part of a vector",
                        "a number",
                        other,
                        *span,
                        "write it like `(55, 40, 0) mm`",
                    );
                }
            }
        }
        Some(Term::Vector(parts, self.common_dimension("combine", &terms, span)?))
    }

    pub(super) fn property(&mut self, owner: &Term, name: &Word, span: Span) -> Option<Term> {
        let known: Vec<&str> = match owner {
            Term::Feature(feature, _) => self.vocabulary.kinds[feature.kind]
                .properties
                .iter()
                .map(|property| property.name)
                .collect(),
            Term::Vector(parts, _) if parts.len() == 3 => AXES.to_vec(),
            Term::MeasuredVector(..) => AXES.to_vec(),
            Term::Stylus(_) => vec!["diameter"],
            other => {
                return self.wrong_type(
                    "what has a property",
                    "a feature or a vector",
                    other,
                    span,
                    "write it like `bore.diameter` or `bore.center.x`",
                );
            }
        };
        let Some(index) = known.iter().position(|known| *known == name.text) else {
            let help = match self
                .vocabulary
                .functions
                .iter()
                .find(|function| function.name == name.text)
            {
                Some(function) => format!("it is a function: write `{}(…)`", function.name),
                None if known.is_empty() => {
                    "it has none: use a function, such as `size(…)` or `position(…)`".into()
                }
                None => self
                    .vocabulary
                    .guessed_properties
                    .help(&name.text)
                    .unwrap_or_else(|| choices(&name.text, known, "the properties are")),
            };
            return self.refuse(
                Mistake::Unknown {
                    what: format!("property of {} called", owner.describe()),
                    name: name.text.clone(),
                    help,
                },
                name.span,
            );
        };
        match owner {
            Term::Feature(feature, node) => {
                let node =
                    self.graph.add(Operation::Property(feature.clone(), index), vec![*node], span);
                Some(match self.vocabulary.kinds[feature.kind].properties[index].output {
                    Output::Scalar(dimension) => Term::Measured(node, dimension),
                    Output::Vector(dimension) => Term::MeasuredVector(node, dimension),
                })
            }
            Term::MeasuredVector(node, dimension) => Some(Term::Measured(
                self.graph.add(Operation::Component(index), vec![*node], span),
                *dimension,
            )),
            Term::Vector(parts, dimension) => Some(Term::Quantity(parts[index], *dimension)),
            Term::Stylus(diameter) => Some(Term::Quantity(*diameter, Dimension::LENGTH)),
            _ => None,
        }
    }
}
