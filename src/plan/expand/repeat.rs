//! Writes out a `for`.

use std::collections::HashMap;

use super::mistake::Mistake;
use super::params::{declared, params};
use super::rewrite::path;
use super::scope::{Affixes, Binding, Scope};
use super::{Expander, LOST};
use crate::diagnostic::Span;
use crate::plan::mistake::duplicate;
use crate::syntax::tree::{Expression, FieldValue, Form, Repeat, Statement, Word};
use crate::wording::{count, list};

const LONGEST_KEY: usize = 100;

/// An item as the last part of a name or an id.
pub(super) fn key(item: &Expression) -> Option<String> {
    let spelt = match &item.form {
        Form::Text(text) => text.clone(),
        Form::Number(number, None) => number.spelling.to_string(),
        Form::Number(..) => item.to_string().replace(' ', ""),
        _ => path(item)?,
    };
    let key: String =
        spelt.chars().map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    (1..=LONGEST_KEY).contains(&key.len()).then_some(key)
}

impl Expander<'_> {
    /// Gives a statement only for a `for` that fails, so that its names count as declared.
    pub(super) fn repeat(&mut self, repeat: &Repeat, scope: &Scope) -> Option<Statement> {
        let Some(rounds) = self.rounds(repeat, scope) else {
            return Some(Statement::Broken(
                declared(&repeat.body, true).into_iter().map(|name| scope.declared(name)).collect(),
            ));
        };
        for kind in params(&repeat.body).filter_map(|param| param.kind.as_ref()) {
            self.refuse::<()>(Mistake::TypedInLoop, kind.span);
        }
        let variable = scope.placed(repeat.variables.first()?);
        for (key, values) in rounds {
            if !self.has_room(scope, variable.span) {
                break;
            }
            let origin = self.source.add_use(
                variable.span,
                variable.span,
                format!("in the round for {}", values[0]),
            );
            let mut inner = Scope {
                outer: Some(scope),
                bindings: repeat
                    .variables
                    .iter()
                    .map(|name| name.text.clone())
                    .zip(values.into_iter().map(Binding::Value))
                    .collect(),
                affixes: Affixes {
                    suffix: format!("{}.{key}", scope.affixes.suffix),
                    ..scope.affixes.clone()
                },
                origin: Some(origin),
                depth: scope.depth + 1,
                read: Default::default(),
            };
            self.statements += 1;
            self.open(&mut inner, &repeat.variables, &repeat.body);
            self.local_params(&mut inner, &repeat.body);
            self.body(&repeat.body, &inner, variable.span);
            // The first of several may be there only to name the round.
            self.note_unread(
                &inner,
                &repeat.body,
                &repeat.variables[usize::from(repeat.variables.len() > 1)..],
            );
        }
        None
    }

    /// The key and the values of each round.
    fn rounds(&mut self, repeat: &Repeat, scope: &Scope) -> Option<Vec<(String, Vec<FieldValue>)>> {
        let (span, width) = (scope.span(repeat.list.span()), repeat.variables.len());
        let rows = match self.value(&repeat.list, scope) {
            Some(FieldValue::List(rows, _)) if rows.is_empty() => {
                return self.refuse(Mistake::EmptyList, span);
            }
            Some(FieldValue::List(rows, _)) => rows,
            Some(other)
                if other.name().is_some_and(|name| name == LOST || self.broken.contains(name)) =>
            {
                return None;
            }
            _ => return self.refuse(Mistake::NotAList, span),
        };
        let (mut rounds, mut seen) = (Vec::new(), HashMap::<String, Span>::new());
        for row in rows {
            if row.len() % width != 0 {
                let names =
                    list(repeat.variables.iter().map(|name| format!("`{}`", name.text)), "and");
                return self.refuse(
                    Mistake::Ragged { found: count(row.len(), "value"), wanted: width, names },
                    row[0].span().to(row[row.len() - 1].span()),
                );
            }
            for values in row.chunks(width) {
                let (key, span) = (
                    if let FieldValue::Expression(first) = &values[0] { key(first) } else { None },
                    values[0].span(),
                );
                let Some(text) = key else { return self.refuse(Mistake::NoKey, span) };
                if let Some(first) = seen.insert(text.clone(), span) {
                    self.done.problems.push(duplicate("the item", &Word { text, span }, first));
                    return None;
                }
                rounds.push((text, values.to_vec()));
            }
        }
        Some(rounds)
    }
}
