//! Joins `front.hole` and `bore["h1"]` into the full names that they stand for, now that all are known.

use std::collections::HashMap;

use super::mistake::Mistake;
use super::params::declared;
use super::repeat::key;
use super::{Expander, LOST};
use crate::diagnostic::Span;
use crate::plan::Type;
use crate::plan::mistake::duplicate;
use crate::syntax::tree::{Expression, FieldValue, Form, Param, Requirement, Statement, Word};

/// The first parts of full names, each with the names that start with it.
type Groups = HashMap<String, Vec<Word>>;

impl Expander<'_> {
    pub(super) fn link(&mut self) {
        let (mut statements, mut arguments) =
            (std::mem::take(&mut self.done.statements), std::mem::take(&mut self.done.arguments));
        let (names, mut groups) = (declared(&statements, false), Groups::new());
        for name in &names {
            name.text.match_indices('.').for_each(|(at, _)| {
                groups.entry(name.text[..at].to_owned()).or_default().push((*name).clone())
            });
        }
        let mut uses: HashMap<&str, Span> = HashMap::new();
        for name in &self.uses {
            self.done.problems.extend(
                uses.insert(&name.text, name.span).map(|first| duplicate("the name", name, first)),
            );
        }
        for name in names {
            let other = uses
                .get(name.text.as_str())
                .copied()
                .or_else(|| Some(groups.get(&name.text)?.first()?.span));
            self.done.problems.extend(other.map(|other| duplicate("the name", name, other)));
        }

        for statement in &mut statements {
            let expressions: Vec<&mut Expression> = match statement {
                Statement::Block(block) => {
                    block.fields.iter_mut().flat_map(|field| field.1.expressions_mut()).collect()
                }
                Statement::Param(Param { value: Some(value), .. }) => value.expressions_mut(),
                Statement::Datum { feature, .. } => vec![feature],
                Statement::Check(check) => {
                    let limits = if let Requirement::Limit(limit, _) = &mut check.requirement {
                        limit.expressions_mut()
                    } else {
                        Vec::new()
                    };
                    let fields = check
                        .block
                        .iter_mut()
                        .flat_map(|block| &mut block.fields)
                        .flat_map(|field| field.1.expressions_mut());
                    limits.into_iter().chain([&mut check.subject]).chain(fields).collect()
                }
                _ => Vec::new(),
            };
            expressions.into_iter().for_each(|expression| self.join(expression, &groups));
            let Statement::Block(block) = statement else { continue };
            for (name, value) in &mut block.fields {
                if matches!(self.field_type(&block.kind.text, &name.text), Some(Type::Features(_)))
                {
                    self.spread(value, &groups);
                }
            }
        }
        arguments
            .iter_mut()
            .flat_map(|argument| argument.value.expressions_mut())
            .for_each(|expression| self.join(expression, &groups));
        statements.extend(
            (!self.done.problems.is_empty()).then(|| {
                Statement::Broken(vec![Word { text: LOST.into(), span: Span::default() }])
            }),
        );
        (self.done.statements, self.done.arguments) = (statements, arguments);
    }

    fn join(&mut self, expression: &mut Expression, groups: &Groups) {
        expression.parts_mut().into_iter().for_each(|part| self.join(part, groups));
        let group = |owner: &Expression| {
            owner.name().filter(|name| groups.contains_key(*name)).map(str::to_owned)
        };
        match &mut expression.form {
            Form::Property(owner, member) if let Some(group) = group(owner) => {
                expression.form = Form::Name(format!("{group}.{}", member.text))
            }
            Form::Label(owner, item) if let Some((group, key)) = group(owner).zip(key(item)) => {
                expression.form = Form::Name(format!("{group}.{key}"))
            }
            Form::Label(_, label) => match &label.form {
                Form::Name(name)
                    if name != LOST
                        && !name.contains('.')
                        && !self.constants.contains(name.as_str())
                        && !self.broken.contains(name.as_str()) =>
                {
                    self.refuse::<()>(Mistake::UnquotedLabel(name.clone()), label.span);
                    label.form = Form::Text(name.clone());
                }
                Form::Number(number, None) => label.form = Form::Text(number.spelling.to_string()),
                _ => {}
            },
            _ => {}
        }
    }

    /// Where a field takes several features, a list will do, or the name that a `for` gave them all.
    fn spread(&mut self, value: &mut FieldValue, groups: &Groups) {
        let span = value.span();
        let items: Vec<Expression> = match (&*value, value.name().and_then(|name| groups.get(name)))
        {
            (_, Some(members)) => members
                .iter()
                .map(|member| Expression { form: Form::Name(member.text.clone()), span })
                .collect(),
            (FieldValue::List(rows, _), _)
                if !rows.is_empty()
                    && rows
                        .iter()
                        .flatten()
                        .all(|item| matches!(item, FieldValue::Expression(_))) =>
            {
                value.expressions().into_iter().cloned().collect()
            }
            _ => return,
        };
        self.terms += items.len();
        if self.has_room(&Default::default(), span) {
            *value = FieldValue::Expression(Expression { form: Form::Group(items, None), span });
        }
    }
}
