//! Puts values in the place of parameters, and full names in the place of local ones.

use super::mistake::Mistake;
use super::scope::{Binding, Scope};
use super::{Expander, LOST};
use crate::diagnostic::Span;
use crate::syntax::tree::{
    Compartment, Expression, FieldValue, Form, Limit, LimitForm, Operator, Word,
};

/// More in one expression could overflow the stack.
const MOST_IN_ONE: usize = 1000;

fn terms(expression: &Expression) -> usize {
    let datums = if let Form::Frame(compartments) = &expression.form {
        compartments.iter().map(|compartment| compartment.names.len()).sum()
    } else {
        0
    };
    1 + datums + expression.parts().into_iter().map(terms).sum::<usize>()
}

/// `front.hole` as one name.
pub(super) fn path(expression: &Expression) -> Option<String> {
    match &expression.form {
        Form::Name(name) => Some(name.clone()),
        Form::Property(owner, name) => Some(format!("{}.{}", path(owner)?, name.text)),
        _ => None,
    }
}

/// A value as a part of a frame, if it can be one.
fn compartments(value: &Expression, span: Span) -> Option<Vec<Compartment>> {
    match &value.form {
        Form::Frame(all) => Some(all.clone()),
        Form::Binary(Operator::Subtract, left, right) => {
            let names = [compartments(left, span)?, compartments(right, span)?]
                .concat()
                .into_iter()
                .flat_map(|side| side.names);
            Some(vec![Compartment { names: names.collect(), boundary: None }])
        }
        _ => Some(vec![Compartment {
            names: vec![Word { text: path(value)?, span }],
            boundary: None,
        }]),
    }
}

impl Expander<'_> {
    fn misplaced<T>(
        &mut self,
        name: &str,
        binding: &Binding,
        wanted: &'static str,
        span: Span,
    ) -> Option<T> {
        let (found, help) = match binding {
            Binding::Value(FieldValue::Limit(_)) => {
                ("a limit", "limits follow `within`, as in `size(bore) within fit`")
            }
            Binding::Value(FieldValue::List(..)) => ("a list", "go through it with `for`"),
            Binding::Absent => (
                "without a value",
                "give it one where the template is used; a default can use only the parameters above it",
            ),
            _ => ("something else", "check what the parameter is given"),
        };
        self.refuse(Mistake::Misplaced { name: name.to_owned(), found, wanted, help }, span)
    }

    /// `None` for a parameter without a value.
    pub(super) fn value(&mut self, value: &FieldValue, scope: &Scope) -> Option<FieldValue> {
        let span = scope.span(value.span());
        let whole = match (value, value.name().and_then(|name| scope.get(name))) {
            (_, Some(Binding::Absent)) => return None,
            (_, Some(Binding::Value(FieldValue::Limit(limit)))) => {
                FieldValue::Limit(Limit { form: limit.form.clone(), span })
            }
            (_, Some(Binding::Value(FieldValue::List(rows, _)))) => {
                FieldValue::List(rows.clone(), span)
            }
            (FieldValue::Expression(expression), _) => {
                return Some(FieldValue::Expression(self.expression(expression, scope)));
            }
            (FieldValue::Limit(limit), _) => {
                return Some(
                    self.limit(limit, scope).map_or_else(|| lost(span), FieldValue::Limit),
                );
            }
            (FieldValue::List(rows, _), _) => {
                let mut item = |item: &FieldValue| {
                    self.value(item, scope)
                        .or_else(|| {
                            self.misplaced(
                                &item.to_string(),
                                &Binding::Absent,
                                "a value",
                                scope.span(item.span()),
                            )
                        })
                        .unwrap_or_else(|| lost(span))
                };
                return Some(FieldValue::List(
                    rows.iter().map(|row| row.iter().map(&mut item).collect()).collect(),
                    span,
                ));
            }
        };
        self.terms += whole.expressions().into_iter().map(terms).sum::<usize>();
        Some(whole)
    }

    /// A value that is one of a few fixed words, and so is not the name of anything declared.
    pub(super) fn word_value(&mut self, value: &FieldValue, scope: &Scope) -> Option<FieldValue> {
        match value.name().filter(|name| matches!(scope.get(name), Some(Binding::Local(_)))) {
            Some(word) => Some(FieldValue::Expression(Expression {
                form: Form::Name(word.to_owned()),
                span: scope.span(value.span()),
            })),
            None => self.value(value, scope),
        }
    }

    /// The word after `by` or `at`. `None` for a parameter without a value.
    pub(super) fn word(&mut self, word: &Word, scope: &Scope) -> Option<Word> {
        let text = match scope.get(&word.text) {
            Some(Binding::Absent) => return None,
            Some(Binding::Value(value)) => value.to_string().trim_matches('"').to_owned(),
            _ => word.text.clone(),
        };
        Some(Word { text, span: scope.span(word.span) })
    }

    pub(super) fn limit(&mut self, limit: &Limit, scope: &Scope) -> Option<Limit> {
        let span = scope.span(limit.span);
        if let LimitForm::Named(name) = &limit.form {
            return match scope.get(&name.text) {
                Some(Binding::Value(FieldValue::Limit(limit))) => {
                    Some(Limit { form: limit.form.clone(), span })
                }
                Some(Binding::Value(value)) if value.name() == Some(LOST) => None,
                Some(binding @ (Binding::Absent | Binding::Value(FieldValue::List(..)))) => {
                    self.misplaced(&name.text, binding, "a limit", span)
                }
                _ => self.refuse(Mistake::NotLimits(name.text.clone()), span),
            };
        }
        let mut limit = Limit { form: limit.form.clone(), span };
        limit.expressions_mut().into_iter().for_each(|part| *part = self.expression(part, scope));
        if let LimitForm::Fit(_, class) = &mut limit.form {
            class.span = scope.span(class.span);
        }
        Some(limit)
    }

    pub(super) fn expression(&mut self, expression: &Expression, scope: &Scope) -> Expression {
        let mut expression = expression.clone();
        self.rewrite(&mut expression, scope);
        let count = terms(&expression);
        self.terms += count;
        if count > MOST_IN_ONE {
            self.cut_short(Mistake::TooManyTerms(MOST_IN_ONE), expression.span);
        }
        if self.has_room(&Scope::default(), expression.span) {
            expression
        } else {
            Expression { form: Form::Name(LOST.into()), ..expression }
        }
    }

    fn rewrite(&mut self, expression: &mut Expression, scope: &Scope) {
        expression.span = scope.span(expression.span);
        expression.parts_mut().into_iter().for_each(|part| self.rewrite(part, scope));
        match &mut expression.form {
            Form::Name(name) => {
                expression.form = match scope.get(name) {
                    None => return,
                    Some(Binding::Local(full)) => Form::Name(full.clone()),
                    Some(Binding::Value(FieldValue::Expression(value))) => value.form.clone(),
                    Some(other) => self
                        .misplaced(name, other, "a single value", expression.span)
                        .unwrap_or(Form::Name(LOST.into())),
                }
            }
            Form::Frame(all) => {
                *all = all.iter().flat_map(|one| self.compartment(one, scope)).collect()
            }
            Form::Number(_, Some(word))
            | Form::Group(_, Some(word))
            | Form::Call(word, _)
            | Form::Property(_, word) => word.span = scope.span(word.span),
            _ => {}
        }
    }

    /// Several, where its one name is a parameter that holds a frame.
    fn compartment(&mut self, compartment: &Compartment, scope: &Scope) -> Vec<Compartment> {
        let mut whole = Compartment {
            names: Vec::new(),
            boundary: compartment.boundary.as_ref().and_then(|word| self.word(word, scope)),
        };
        for name in &compartment.names {
            let (span, (first, rest)) = (
                scope.span(name.span),
                name.text.split_at(name.text.find('.').unwrap_or(name.text.len())),
            );
            let plain = |head: &str| Word { text: format!("{head}{rest}"), span };
            let (binding, given) = match scope.get(first) {
                Some(binding @ Binding::Value(FieldValue::Expression(value))) => {
                    (binding, compartments(value, span))
                }
                Some(binding @ (Binding::Value(_) | Binding::Absent)) => (binding, None),
                local => {
                    whole.names.push(plain(if let Some(Binding::Local(full)) = local {
                        full
                    } else {
                        first
                    }));
                    continue;
                }
            };
            match given.as_deref() {
                Some(all)
                    if rest.is_empty()
                        && compartment.names.len() == 1
                        && whole.boundary.is_none() =>
                {
                    return all.to_vec();
                }
                Some([Compartment { names, boundary: None }]) => {
                    whole.names.extend(names.iter().map(|name| plain(&name.text)))
                }
                _ => whole.names.push(
                    self.misplaced(first, binding, "one datum", span)
                        .unwrap_or(Word { text: LOST.into(), span }),
                ),
            }
        }
        vec![whole]
    }
}

pub(super) fn lost(span: Span) -> FieldValue {
    FieldValue::Expression(Expression { form: Form::Name(LOST.into()), span })
}
