//! Checks calls of functions.

use super::builtin::{FUNCTIONS, Meaning};
use super::checker::Checker;
use super::mistake::Mistake;
use super::{Arithmetic, Call, Field, NodeId, Operation, Role, SELECTORS, Term, Type};
use crate::diagnostic::Span;
use crate::geometry::filter::Filter;
use crate::syntax::tree::{Expression, Word};
use crate::units::{Dimension, Limits, tidy};
use crate::wording::{choices, count};

/// The node of a call that has a mistake.
pub(super) const NO_NODE: NodeId = NodeId::MAX;

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        name: &Word,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Term> {
        if let Some((_, parameters, _, meaning)) =
            FUNCTIONS.into_iter().find(|known| known.0 == name.text)
        {
            return self.builtin_call(name, parameters, meaning, arguments, span);
        }
        if let Some(selector) = SELECTORS.iter().find(|known| known.name == name.text) {
            self.count_parameters(name, selector.parameters, arguments.len(), span)?;
            return self.selection(selector, arguments, span);
        }
        let functions = &self.vocabulary.functions;
        let Some((index, function)) =
            functions.iter().enumerate().find(|(_, known)| known.name == name.text)
        else {
            let is_property = self
                .vocabulary
                .kinds
                .iter()
                .flat_map(|kind| &kind.properties)
                .any(|property| property.name == name.text);
            let known = functions
                .iter()
                .map(|known| known.name)
                .chain(FUNCTIONS.map(|known| known.0))
                .chain(SELECTORS.map(|known| known.name));
            let help = if let Some(help) = self.vocabulary.guessed_functions.help(&name.text) {
                help
            } else if is_property {
                format!("it is a property: write `feature.{}`", name.text)
            } else {
                choices(&name.text, known, "the functions are")
            };
            return self.refuse(
                Mistake::Unknown { what: "function".into(), name: name.text.clone(), help },
                name.span,
            );
        };
        self.count_parameters(name, &function.parameters, arguments.len(), span)?;
        if function.role == Role::Size && self.subject != Some(span) {
            return self.refuse(Mistake::SizeInSum(function.name), span);
        }
        let Some(terms) = self.arguments(function.name, &function.parameters, arguments) else {
            // The plan is refused by now, but the result's unit still lets the rest be checked.
            return Some(Term::Measured(NO_NODE, function.output));
        };
        self.problems.extend((function.validate)(&terms, &format!("`{}`", function.name)));
        let inputs =
            terms.iter().map(|(term, span)| self.node(term, *span)).collect::<Option<_>>()?;
        let call = Call {
            function: index,
            standard: self.graph.part.standard,
            limits: Limits::NONE,
            condition: None,
        };
        Some(Term::Measured(self.graph.add(Operation::Call(call), inputs, span), function.output))
    }

    pub(super) fn arguments(
        &mut self,
        function: &str,
        parameters: &[Field],
        arguments: &[Expression],
    ) -> Option<Vec<(Term, Span)>> {
        let coerced = |(argument, parameter): (&Expression, &Field)| {
            Some((
                self.coerce(
                    &format!("the {} of `{function}`", parameter.name),
                    parameter,
                    argument,
                )?,
                argument.span,
            ))
        };
        let terms: Vec<Option<(Term, Span)>> =
            arguments.iter().zip(parameters).map(coerced).collect();
        terms.into_iter().collect()
    }

    fn count_parameters(
        &mut self,
        name: &Word,
        parameters: &[Field],
        found: usize,
        span: Span,
    ) -> Option<()> {
        let least = parameters.iter().filter(|parameter| parameter.is_required).count();
        let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name).collect();
        self.count_arguments(name, &names.join(", "), least..=parameters.len(), found, span)
    }

    fn builtin_call(
        &mut self,
        name: &Word,
        parameters: &str,
        meaning: Meaning,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Term> {
        let takes_many = matches!(meaning, Meaning::Arithmetic(Arithmetic::Min | Arithmetic::Max));
        self.count_arguments(
            name,
            parameters,
            if takes_many { 2..=usize::MAX } else { 1..=1 },
            arguments.len(),
            span,
        )?;
        match meaning {
            Meaning::Arithmetic(sum) => {
                let terms: Vec<Option<(Term, Span)>> = arguments
                    .iter()
                    .map(|argument| Some((self.expression(argument)?, argument.span)))
                    .collect();
                self.arithmetic(sum, &terms.into_iter().collect::<Option<Vec<_>>>()?, span)
            }
            Meaning::Filter(kind) => {
                let is_per_turn = matches!(
                    self.expression(arguments.first()?)?,
                    Term::Quantity(_, Dimension::UNDULATIONS)
                );
                let field = Field::required(
                    "cutoff",
                    Type::Positive(if is_per_turn {
                        Dimension::UNDULATIONS
                    } else {
                        Dimension::LENGTH
                    }),
                    "the wavelength that the filter halves",
                );
                let Term::Quantity(cutoff, _) =
                    self.coerce("a filter's cut-off", &field, arguments.first()?)?
                else {
                    return None;
                };
                Some(Term::Filter(Filter {
                    cutoff: if is_per_turn { tidy(cutoff * 360.0) } else { cutoff },
                    is_per_turn,
                    kind,
                }))
            }
        }
    }

    fn count_arguments(
        &mut self,
        name: &Word,
        parameters: &str,
        allowed: std::ops::RangeInclusive<usize>,
        found: usize,
        span: Span,
    ) -> Option<()> {
        let expected = match (*allowed.start(), *allowed.end()) {
            _ if allowed.contains(&found) => return Some(()),
            (least, usize::MAX) => format!("at least {}", count(least, "value")),
            (least, most) if least == most => count(most, "value"),
            (least, most) => format!("{least} or {}", count(most, "value")),
        };
        self.refuse(
            Mistake::ArgumentCount {
                name: name.text.clone(),
                expected,
                found,
                parameters: parameters.to_owned(),
                more: if parameters.contains("datums") && found > *allowed.end() {
                    ", and join the datums with bars, as in `A|B|C`"
                } else {
                    ""
                },
            },
            span,
        )
    }

    /// The node that gives a term's value when the plan runs.
    pub(super) fn node(&mut self, term: &Term, span: Span) -> Option<NodeId> {
        match term {
            Term::Quantity(value, dimension) => {
                Some(self.graph.add(Operation::Constant(*value, *dimension), Vec::new(), span))
            }
            Term::Stylus(diameter) => {
                self.node(&Term::Quantity(*diameter, Dimension::LENGTH), span)
            }
            Term::Points { node, .. }
            | Term::Feature(_, node)
            | Term::Measured(node, _)
            | Term::MeasuredVector(node, _) => Some(*node),
            Term::Vector(parts, Dimension::NUMBER) => Some(self.graph.add(
                Operation::Direction(parts[..].try_into().ok()?),
                Vec::new(),
                span,
            )),
            Term::Datums(datums) => {
                datums.iter().enumerate().fold(None, |before, (index, datum)| {
                    let inputs =
                        datum.features.iter().map(|feature| feature.1).chain(before).collect();
                    Some(self.graph.add(
                        Operation::Datums(datums[..=index].to_vec()),
                        inputs,
                        datum.span,
                    ))
                })
            }
            other => self.wrong_type(
                "an argument",
                "a value, a feature or datums",
                other,
                span,
                "see `softgauge reference` for what the function takes",
            ),
        }
    }
}
