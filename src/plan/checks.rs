//! Checks `check` and `report` statements, and expands `conforms`.

use super::checker::Checker;
use super::mistake::Mistake;
use super::{Check, NodeId, Operation, Term};
use crate::diagnostic::Span;
use crate::syntax::tree::{self, Form, LimitForm, Requirement, Word};
use crate::units::{Dimension, Limits, tidy};

impl Checker<'_> {
    pub(super) fn check(&mut self, check: &tree::Check) -> Option<()> {
        self.claim_id(&check.id);
        self.subject = Some(check.subject.span);
        let before = self.problems.len();
        let (subject, span) = (self.expression(&check.subject), check.subject.span);
        if let Requirement::Conforms(word) = check.requirement {
            return self.conforms(check, subject?, word);
        }
        let dimension = subject.as_ref().and_then(|subject| self.reportable(subject, span));
        let (mut limits, mut condition) = (Limits::NONE, None);
        if let Requirement::Limit(limit, word) = &check.requirement {
            condition = word.as_ref();
            self.class_suits_side(&check.subject, limit);
            if let Some(Term::Quantity(..)) = subject {
                self.refuse::<()>(Mistake::NothingMeasured, span);
            }
            limits = self.limit(limit, dimension.map(|dimension| (dimension, Some(span))))?;
        }
        let (dimension, node) = (dimension?, self.node(&subject?, span)?);
        // After a mistake in a call, the node stands for nothing.
        let node = if self.problems.len() == before && node != super::calls::NO_NODE {
            self.limited(node, limits, condition)?
        } else {
            node
        };
        let characteristic = self.spelling(&check.subject);
        let title = check.title.as_ref().map(|title| title.text.clone());
        let limit =
            if let Requirement::Limit(limit, _) = &check.requirement { Some(limit) } else { None };
        let nominal = limit.and_then(|limit| self.nominal(limit, limits, node));
        // A lone upper limit is a tolerance that starts at zero.
        let band = Limits { lower: limits.lower.or(limits.upper.map(|upper| -upper)), ..limits };
        self.graph.checks.push(Check {
            id: check.id.text.clone(),
            title,
            characteristic,
            values: vec![node],
            dimension,
            limits,
            band,
            is_optional: false,
            is_clause: false,
            nominal,
            decision: Default::default(),
            balloon: Default::default(),
            limit_span: limit.map_or(span, |limit| limit.span),
            limit_source: limit.and_then(|limit| match &limit.form {
                LimitForm::Fit(_, class) => Some(format!("ISO 286 class {}", class.text)),
                LimitForm::General(..) => {
                    Some(format!("ISO 2768-1 class {}", self.graph.part.general_tolerances?))
                }
                _ => None,
            }),
        });
        Some(())
    }

    /// What the drawing aims at: the size that a tolerance is on, the middle of a range, or a zone of zero.
    fn nominal(&mut self, limit: &tree::Limit, limits: Limits, node: NodeId) -> Option<f64> {
        match &limit.form {
            LimitForm::Symmetric(nominal, _) | LimitForm::Deviations(nominal, _) | LimitForm::Fit(nominal, _) | LimitForm::General(nominal, _) => {
                if let Term::Quantity(value, _) = self.expression(nominal)? { Some(value) } else { None }
            }
            LimitForm::Between(..) => Some(tidy((limits.lower? + limits.upper?) / 2.0)),
            _ => matches!(&self.graph.nodes.get(node)?.operation, Operation::Call(call) if self.vocabulary.functions[call.function].is_zone).then_some(0.0),
        }
    }

    fn class_suits_side(&mut self, subject: &tree::Expression, limit: &tree::Limit) {
        if let (Form::Call(_, arguments), LimitForm::Fit(_, class)) = (&subject.form, &limit.form)
            && let [tree::Expression { form: Form::Name(name), .. }] = &arguments[..]
            && let Some(Some(Term::Feature(feature, _))) = self.names.get(name)
        {
            let meant =
                if class.text.starts_with(char::is_uppercase) { "internal" } else { "external" };
            if feature
                .members()
                .iter()
                .any(|member| member.fields.word("side").is_some_and(|side| side != meant))
            {
                self.refuse::<()>(
                    Mistake::WrongClass { class: class.text.clone(), meant, feature: name.clone() },
                    class.span,
                );
            }
        }
    }

    fn claim_id(&mut self, id: &Word) {
        match self.ids.get(&id.text) {
            Some(first) => self.duplicate("the id", id, *first),
            None => drop(self.ids.insert(id.text.clone(), id.span)),
        }
    }

    fn reportable(&mut self, subject: &Term, span: Span) -> Option<Dimension> {
        let dimension = self.scalar(subject, span, "what is checked or reported")?;
        if dimension.unit().is_some() {
            return Some(dimension);
        }
        let (subject, expected) =
            ("what is checked or reported".to_owned(), "a length, an angle or a number".to_owned());
        self.refuse(
            Mistake::WrongType {
                subject,
                expected,
                found: dimension.describe().into(),
                help: "check the units in the sum".into(),
            },
            span,
        )
    }

    fn conforms(&mut self, check: &tree::Check, subject: Term, word: Span) -> Option<()> {
        let span = check.subject.span;
        let Term::Feature(feature, _) = &subject else {
            return self.wrong_type(
                "what conforms",
                "a thread",
                &subject,
                span,
                "write it like `check 5: stud conforms`",
            );
        };
        let Some(conformance) = self.vocabulary.kinds[feature.kind].conformance else {
            return self.refuse(Mistake::NoConformance(feature.kind_name), word);
        };
        if !feature.is_sound {
            return None;
        }
        let is_first = self.ids.get(&check.id.text) == Some(&check.id.span);
        for clause in
            conformance(feature).map_err(|problem| self.problems.push(problem.at(word))).ok()?
        {
            let id =
                Word { text: format!("{}.{}", check.id.text, clause.name), span: check.id.span };
            if is_first {
                self.claim_id(&id);
            }
            let mut values = Vec::new();
            for property in clause.properties {
                let value = self.property(
                    &subject,
                    &Word { text: (*property).to_owned(), span },
                    span.to(word),
                )?;
                values.push(self.node(&value, span)?);
            }
            self.graph.checks.push(Check {
                id: id.text,
                title: check.title.as_ref().map(|title| title.text.clone()),
                characteristic: format!("{} conforms", feature.name),
                values,
                dimension: Dimension::LENGTH,
                limits: clause.limits,
                band: clause.band,
                is_optional: clause.is_optional,
                is_clause: true,
                nominal: Some(clause.nominal),
                decision: Default::default(),
                balloon: Default::default(),
                limit_span: word,
                limit_source: clause.source,
            });
        }
        Some(())
    }
}
