//! Checks datums, common datums and frames.

use std::sync::Arc;

use super::checker::Checker;
use super::mistake::Mistake;
use super::{DatumSpec, Term};
use crate::diagnostic::Span;
use crate::syntax::tree::{Compartment, Expression, Form, Operator, Word};

impl Checker<'_> {
    pub(super) fn datum(
        &mut self,
        name: &Word,
        feature: &Expression,
        by: Option<&Word>,
    ) -> Option<Term> {
        let by = by.map(|by| {
            self.word(&by.text, by.span, self.vocabulary.associations, "datum association")
        });
        let misplaced = match feature.form {
            Form::Binary(Operator::Subtract, ..) => {
                Some("make each feature a datum, and write `A-B` in the check")
            }
            Form::Frame(_) => Some("name one feature here, and write `A|B at mmb` in the check"),
            _ => None,
        };
        if let Some(help) = misplaced {
            return self.refuse(
                Mistake::Unsupported("datums that are declared like this", help),
                feature.span,
            );
        }
        let (feature, node) = match self.expression(feature)? {
            Term::Feature(feature, node) => (feature, node),
            other => {
                return self.wrong_type(
                    "a datum",
                    "a feature",
                    &other,
                    feature.span,
                    "name a feature, as in `datum A = top`",
                );
            }
        };
        let (by, validate) = (
            by.map_or(Some(None), |by| by.map(Some))?,
            self.vocabulary.kinds[feature.kind].validate_datum,
        );
        let datum = DatumSpec {
            name: name.text.clone(),
            span: name.span,
            letters: vec![name.text.clone()],
            features: vec![(feature, node)],
            by,
            standard: self.graph.part.standard,
            boundary: None,
        };
        self.problems.extend(validate(&datum));
        let datum = Arc::new(datum);
        self.graph.datums.push(datum.clone());
        Some(Term::Datums(vec![datum]))
    }

    /// `A-B`
    pub(super) fn common_datum(
        &mut self,
        first: &DatumSpec,
        second: &DatumSpec,
        span: Span,
    ) -> Option<DatumSpec> {
        let is_repeated =
            first.features.iter().any(|one| second.features.iter().any(|other| one.1 == other.1));
        if first.by != second.by || is_repeated {
            return self.refuse(Mistake::NotCommon, span);
        }
        Some(DatumSpec {
            name: format!("{}-{}", first.name, second.name),
            span,
            letters: [&first.letters[..], &second.letters].concat(),
            features: [&first.features[..], &second.features].concat(),
            ..first.clone()
        })
    }

    pub(super) fn frame(&mut self, compartments: &[Compartment]) -> Option<Term> {
        let names: Vec<&Word> =
            compartments.iter().flat_map(|compartment| &compartment.names).collect();
        for (index, name) in names.iter().enumerate() {
            if let Some(first) = names[..index].iter().find(|earlier| earlier.text == name.text) {
                self.duplicate("the datum", name, first.span);
                return None;
            }
        }
        let mut datums = Vec::new();
        for compartment in compartments {
            let before: Vec<String> = datums
                .iter()
                .map(|datum: &Arc<DatumSpec>| datum.name.replace(" at mmb", ""))
                .collect();
            datums.extend(self.compartment(compartment, &before).map(Arc::new));
        }
        if let Some(fourth) = compartments.get(3) {
            return self.refuse(
                Mistake::Unsupported(
                    "frames of more than three datums",
                    "name a primary, a secondary and a tertiary datum at most",
                ),
                fourth.names[0].span,
            );
        }
        (datums.len() == compartments.len()).then_some(Term::Datums(datums))
    }

    fn compartment(&mut self, compartment: &Compartment, before: &[String]) -> Option<DatumSpec> {
        let mut whole: Option<DatumSpec> = None;
        for name in &compartment.names {
            let datum = match self.look_up(&name.text, name.span)? {
                Term::Datums(one) => (**one.first()?).clone(),
                other => {
                    return self.wrong_type(
                        "each part of a frame",
                        "a datum",
                        &other,
                        name.span,
                        "declare it, as in `datum A = top`",
                    );
                }
            };
            whole = Some(match whole {
                Some(first) => {
                    self.common_datum(&first, &datum, compartment.names[0].span.to(name.span))?
                }
                None => datum,
            });
        }
        let datum = whole?;
        let Some(word) = &compartment.boundary else { return Some(datum) };
        self.word(&word.text, word.span, &["mmb"], "datum boundary")?;
        let [(feature, _)] = &datum.features[..] else {
            return self.refuse(Mistake::Unsupported("common datums at mmb", "if the features have one size, make them the `members` of a pattern, and that the datum"), word.span);
        };
        let boundary = (self.size_limits(feature, word)?, self.own_tolerance(feature, before));
        Some(DatumSpec {
            name: format!("{} at mmb", datum.name),
            boundary: Some(boundary),
            ..datum
        })
    }
}
