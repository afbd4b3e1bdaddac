//! Binds parameters, and the other names that a scope declares.

use std::collections::HashMap;

use super::Expander;
use super::mistake::Mistake;
use super::rewrite::lost;
use super::scope::{Binding, Scope};
use crate::diagnostic::{Problem, Span};
use crate::plan::Parameter;
use crate::plan::arguments::{Argument, ParamType};
use crate::plan::mistake::{self, duplicate};
use crate::syntax;
use crate::syntax::tree::{Expression, FieldValue, Form, Param, Statement, Word};
use crate::wording::choices;

pub(in crate::plan) fn params(statements: &[Statement]) -> impl Iterator<Item = &Param> + Clone {
    statements.iter().filter_map(|statement| {
        if let Statement::Param(param) = statement { Some(param) } else { None }
    })
}

/// The names that the statements declare; with `deep`, also those in their `for`s.
pub(super) fn declared(statements: &[Statement], deep: bool) -> Vec<&Word> {
    let mut names = Vec::new();
    for statement in statements {
        match statement {
            Statement::Block(block) if block.kind.text != "part" => names.push(&block.name),
            Statement::Param(Param { name, .. }) | Statement::Datum { name, .. } => {
                names.push(name)
            }
            Statement::Repeat(repeat) if deep => names.extend(declared(&repeat.body, true)),
            Statement::Broken(words) if deep => names.extend(words),
            _ => {}
        }
    }
    names
}

/// Limits, lists and words are put in the place of their names. The checker works out the rest.
fn is_written_out(param: &Param) -> bool {
    !matches!(param.value, Some(FieldValue::Expression(_)))
        || param.kind.as_ref().is_some_and(|kind| kind.text == "word")
}

impl<'a> Expander<'a> {
    /// The scope of the plan's top level. `settings` replace its parameters' values.
    pub(super) fn own_params(
        &mut self,
        statements: &'a [Statement],
        settings: &[(String, String)],
    ) -> Scope<'static> {
        let names = || params(statements).map(|param| param.name.text.as_str());
        for (name, _) in settings.iter().filter(|(name, _)| names().all(|known| known != name)) {
            let help = if names().count() == 0 {
                "the plan has no parameters".to_owned()
            } else {
                choices(name, names(), "the parameters are")
            };
            self.done.problems.push(
                mistake::Mistake::Unknown {
                    what: "parameter to set called".into(),
                    name: name.clone(),
                    help,
                }
                .into(),
            );
        }
        let setting = |param: &Param| {
            settings
                .iter()
                .rfind(|setting| setting.0 == param.name.text)
                .map(|setting| setting.1.trim())
        };
        self.done.parameters = params(statements)
            .map(|param| Parameter {
                name: param.name.text.clone(),
                value: setting(param)
                    .map(str::to_owned)
                    .or(param.value.as_ref().map(FieldValue::to_string))
                    .unwrap_or_default(),
                replaced: setting(param).and(param.value.as_ref()).map(FieldValue::to_string),
                is_set: setting(param).is_some(),
            })
            .collect();

        let (mut root, everything) = (Scope::default(), declared(statements, false));
        let mut written: Vec<&Param> =
            params(statements).filter(|param| is_written_out(param)).collect();
        // A list may hold the others.
        written.sort_by_key(|param| matches!(param.value, Some(FieldValue::List(..))));
        for param in written {
            let Param { name, .. } = param;
            let twin =
                everything.iter().find(|other| other.text == name.text && other.span != name.span);
            self.done.problems.extend(twin.map(|twin| {
                if twin.span < name.span {
                    duplicate("the name", name, twin.span)
                } else {
                    duplicate("the name", twin, name.span)
                }
            }));
            self.not_an_axis(name);
            let value = match (&param.value, setting(param)) {
                (None, _) => self.refuse(Mistake::NoDefault(name.text.clone()), name.span),
                (Some(default), Some(text)) => self.setting(name, default, text),
                (Some(default), None) => Some(default.clone()),
            };
            let binding = self.bind(param, value.as_ref().unwrap_or(&lost(name.span)), &root, None);
            root.bindings.insert(name.text.clone(), binding);
        }
        for param in params(statements).filter(|param| !is_written_out(param)) {
            let value = param.value.as_ref().and_then(|value| self.value(value, &root));
            self.done.statements.push(Statement::Param(Param { value, ..param.clone() }));
            self.constants.insert(&param.name.text);
            if param.kind.is_some() {
                let itself =
                    Expression { form: Form::Name(param.name.text.clone()), span: param.name.span };
                self.bind(param, &FieldValue::Expression(itself), &root, None);
            }
        }
        root
    }

    fn setting(&mut self, name: &Word, default: &FieldValue, text: &str) -> Option<FieldValue> {
        let about =
            |problem: Problem| problem.about(&format!("setting `{}` to `{text}`", name.text));
        let mut value = syntax::parse_value(text, name.span)
            .map_or_else(|problem| self.refuse(about(problem), name.span), Some)?;
        if std::mem::discriminant(&value) != std::mem::discriminant(default) {
            let (expected, help) = (
                format!("like `{default}`"),
                "give it a value of the same kind as the plan does".into(),
            );
            return self.refuse(
                about(
                    mistake::Mistake::WrongType {
                        subject: "it".into(),
                        expected,
                        found: "not".into(),
                        help,
                    }
                    .into(),
                ),
                name.span,
            );
        }
        // On a command line and in YAML, text needs no quotes.
        if let (FieldValue::List(rows, _), FieldValue::List(like, _)) = (&mut value, default) {
            let likes = like.iter().flatten().cycle().zip(syntax::items_as_written(text));
            for (item, (like, written)) in rows.iter_mut().flatten().zip(likes) {
                if matches!(like, FieldValue::Expression(Expression { form: Form::Text(_), .. })) {
                    let form = Form::Text(written.trim_matches('"').to_owned());
                    *item = FieldValue::Expression(Expression { form, span: name.span });
                }
            }
        }
        Some(value)
    }

    /// What a parameter stands for, given a value that is written in `scope`. `place` is the
    /// parameter's own in the use of a template that it belongs to.
    pub(super) fn bind(
        &mut self,
        param: &Param,
        value: &FieldValue,
        scope: &Scope,
        place: Option<Span>,
    ) -> Binding {
        let kind = match (&param.kind, value) {
            (Some(kind), _) => ParamType::named(&kind.text)
                .map_or_else(|mistake| self.refuse(mistake, kind.span), Some),
            (None, FieldValue::Limit(_)) => Some(ParamType::Limits),
            (None, _) => Some(ParamType::List),
        };
        let value = match kind {
            None => Some(lost(value.span())),
            Some(_) if value.name() == Some("none") && scope.get("none").is_none() => None,
            Some(ParamType::Word) => self.word_value(value, scope),
            Some(_) => self.value(value, scope),
        };
        let Some(value) = value else { return Binding::Absent };
        let misfit = kind.and_then(|kind| {
            let argument = Argument { name: param.name.clone(), kind, value: value.clone(), place };
            argument.misfit().map_or_else(
                || {
                    self.done.arguments.push(argument);
                    None
                },
                Some,
            )
        });
        let binding = Binding::Value(if misfit.is_some() { lost(value.span()) } else { value });
        self.done.problems.extend(misfit);
        binding
    }

    /// Notes what a scope has bound for a body that did not use it.
    pub(super) fn note_unread(&mut self, scope: &Scope, body: &[Statement], variables: &[Word]) {
        let bound = params(body)
            .map(|param| ("parameter", &param.name))
            .chain(variables.iter().map(|name| ("variable", name)));
        for (noun, name) in bound {
            if matches!(scope.bindings.get(&name.text), Some(Binding::Value(_) | Binding::Absent))
                && !scope.read.borrow().contains(&name.text)
            {
                self.done.unread.insert(name.span, (noun, name.clone()));
            }
        }
    }

    pub(super) fn not_an_axis(&mut self, name: &Word) {
        if ["x", "y", "z"].iter().any(|axis| axis.eq_ignore_ascii_case(&name.text)) {
            self.refuse::<()>(
                Mistake::Reserved { name: name.text.clone(), meaning: "an axis", what: "this" },
                name.span,
            );
        }
    }

    /// Gives the names that a body declares their full names. `variables` are those of its `for`.
    pub(super) fn open(&mut self, scope: &mut Scope, variables: &[Word], body: &[Statement]) {
        for name in declared(body, true) {
            let full = Binding::Local(scope.declared(name).text);
            scope.bindings.entry(name.text.clone()).or_insert(full);
        }
        let mut seen: HashMap<&str, Span> = HashMap::new();
        for name in variables.iter().chain(declared(body, false)) {
            self.not_an_axis(name);
            self.done.problems.extend(
                seen.insert(&name.text, name.span).map(|first| duplicate("the name", name, first)),
            );
        }
    }

    /// Binds a body's own names for limits and lists.
    pub(super) fn local_params(&mut self, scope: &mut Scope, body: &[Statement]) {
        for param in params(body).filter(|param| param.kind.is_none() && is_written_out(param)) {
            if let Some(value) = &param.value {
                let binding = self.bind(param, value, scope, None);
                scope.bindings.insert(param.name.text.clone(), binding);
            }
        }
    }
}
