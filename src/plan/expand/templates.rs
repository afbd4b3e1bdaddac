//! Writes out the use of a template.

use super::Expander;
use super::mistake::Mistake;
use super::params::params;
use super::scope::{Affixes, Binding, Scope};
use crate::diagnostic::{Origin, Problem};
use crate::plan::arguments::ParamType;
use crate::plan::mistake::{self, duplicate};
use crate::syntax::tree::{Block, Expression, FieldValue, Form, Param, Statement, Template, Word};
use crate::wording::{choices, nearest};

/// The fields that every use of a template takes.
const OWN_FIELDS: [&str; 2] = ["id", "title"];

fn typed(template: &Template) -> impl Iterator<Item = &Param> + Clone {
    params(&template.body).filter(|param| param.kind.is_some())
}

fn field<'b>(block: &'b Block, name: &str) -> Option<&'b FieldValue> {
    block.fields.iter().find(|field| field.0.text == name).map(|field| &field.1)
}

impl<'a> Expander<'a> {
    pub(super) fn gather_templates(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match statement {
                Statement::Broken(words) => {
                    self.broken.extend(words.iter().map(|word| word.text.as_str()))
                }
                Statement::Template(template) => self.declare_template(template),
                _ => {}
            }
        }
    }

    fn declare_template(&mut self, template: &'a Template) {
        let name = &template.name;
        // An import may offer more than a plan needs.
        self.done.unread.extend(
            (name.span.origin == Origin::default())
                .then(|| (name.span, ("template", name.clone()))),
        );
        if self.vocabulary.fields(&name.text).is_some() {
            self.refuse::<()>(
                Mistake::Reserved {
                    name: name.text.clone(),
                    meaning: "a kind of block",
                    what: "a template",
                },
                name.span,
            );
        } else if let Some(first) = self.templates.insert(&name.text, template) {
            self.done.problems.push(duplicate("the template", name, first.name.span));
        }
        for Param { name, kind, .. } in typed(template) {
            if OWN_FIELDS.contains(&name.text.as_str()) {
                self.refuse::<()>(
                    Mistake::Reserved {
                        name: name.text.clone(),
                        meaning: "a field of every use of a template",
                        what: "a parameter",
                    },
                    name.span,
                );
            }
            self.done.problems.extend(kind.as_ref().and_then(|kind| {
                Some(Problem::from(ParamType::named(&kind.text).err()?).at(kind.span))
            }));
        }
    }

    /// Whether a block is of no kind that the language has.
    pub(super) fn is_use(&self, block: &Block) -> bool {
        self.vocabulary.fields(&block.kind.text).is_none()
    }

    /// Gives a statement only for a use that fails, so that its name counts as declared.
    pub(super) fn use_template(&mut self, block: &Block, scope: &Scope) -> Option<Statement> {
        let (name, kind) = (scope.declared(&block.name), block.kind.text.as_str());
        let Some(template) = self.templates.get(kind).copied() else {
            if !self.broken.contains(kind) {
                self.unknown_kind(&scope.placed(&block.kind));
            }
            // It may be a misspelt part, whose `standard` would be missed too.
            return Some(Statement::Block(Block {
                name,
                kind: scope.placed(&block.kind),
                fields: block.fields.clone(),
                ..*block
            }));
        };
        let affixes = self.affixes(block, scope);
        let Some(affixes) = affixes.filter(|_| self.fields_suit(block, template, scope)) else {
            return Some(Statement::Broken(vec![name]));
        };
        let origin = self.source.add_use(
            template.name.span,
            scope.span(block.kind.span.to(block.name.span)),
            format!("in this use of `{kind}`"),
        );
        let mut inner = Scope {
            outer: Some(scope.root()),
            affixes,
            origin: Some(origin),
            depth: scope.depth + 1,
            ..Scope::default()
        };
        self.open(&mut inner, &[], &template.body);
        inner
            .bindings
            .extend(typed(template).map(|param| (param.name.text.clone(), Binding::Absent)));
        for param in typed(template) {
            let place = Some(inner.span(param.name.span));
            let given =
                field(block, &param.name.text).map(|value| self.bind(param, value, scope, place));
            let binding = match (given, &param.value) {
                (None | Some(Binding::Absent), Some(default)) => {
                    self.bind(param, default, &inner, place)
                }
                (given, _) => given.unwrap_or(Binding::Absent),
            };
            inner.bindings.insert(param.name.text.clone(), binding);
        }
        self.local_params(&mut inner, &template.body);
        self.body(&template.body, &inner, name.span);
        self.note_unread(&inner, &template.body, &[]);
        self.done.unread.remove(&template.name.span);
        self.uses.push(name);
        None
    }

    fn unknown_kind(&mut self, kind: &Word) {
        let mut templates: Vec<&str> = self.templates.keys().copied().collect();
        templates.sort_unstable();
        let in_library = crate::plan::imports::LIBRARY
            .iter()
            .find(|part| part.1.contains(&format!("template {} {{", kind.text)));
        let help = match in_library {
            Some((part, _)) => format!("it is a template of the library: add `import \"{part}\"`"),
            None if let Some(help) = self
                .vocabulary
                .guessed_kinds
                .help(&kind.text)
                .filter(|_| nearest(&kind.text, templates.iter().copied()).is_none()) =>
            {
                help
            }
            None => {
                choices(&kind.text, self.vocabulary.block_names().chain(templates), "the kinds are")
            }
        };
        self.refuse::<()>(
            mistake::Mistake::Unknown {
                what: "kind of block called".into(),
                name: kind.text.clone(),
                help,
            },
            kind.span,
        );
    }

    fn fields_suit(&mut self, block: &Block, template: &Template, scope: &Scope) -> bool {
        let (before, kind) = (self.done.problems.len(), &block.kind.text);
        let names = || typed(template).map(|param| param.name.text.as_str()).chain(OWN_FIELDS);
        if block.name_is_quoted {
            self.refuse::<()>(
                mistake::Mistake::QuotedName(kind.clone()),
                scope.span(block.name.span),
            );
        }
        for (index, (name, _)) in block.fields.iter().enumerate() {
            if names().all(|known| known != name.text) {
                let help = match params(&template.body).any(|param| param.name.text == name.text) {
                    true => format!(
                        "only a parameter with a type can be given, as in `param {}: length = …`",
                        name.text
                    ),
                    false => choices(&name.text, names(), "its fields are"),
                };
                self.refuse::<()>(
                    mistake::Mistake::Unknown {
                        what: format!("{kind} field"),
                        name: name.text.clone(),
                        help,
                    },
                    scope.span(name.span),
                );
            } else if let Some((first, _)) =
                block.fields[..index].iter().find(|earlier| earlier.0.text == name.text)
            {
                self.done.problems.push(duplicate(
                    "the field",
                    &scope.placed(name),
                    scope.span(first.span),
                ));
            }
        }
        let is_attempted = |param: &Param| {
            block.is_damaged
                || block.fields.iter().any(|(name, _)| {
                    name.text == param.name.text
                        || (names().all(|known| known != name.text)
                            && nearest(&name.text, names()) == Some(&param.name.text))
                })
        };
        for param in typed(template).filter(|param| param.value.is_none() && !is_attempted(param)) {
            let takes = param
                .kind
                .as_ref()
                .and_then(|kind| ParamType::named(&kind.text).ok())
                .map_or("a value".into(), ParamType::describe);
            let missing = mistake::Mistake::MissingField {
                subject: format!("the {kind} `{}`", block.name.text),
                field: param.name.text.clone(),
                sentence: format!("it takes {takes}"),
            };
            self.done.problems.push(
                Problem::from(missing)
                    .at(scope.span(block.name.span))
                    .labelled(param.name.span, "declared here"),
            );
        }
        // A template with a syntax error may have lost a parameter.
        let is_damaged = template.body.iter().any(|statement| matches!(statement, Statement::Broken(words) if words.first().is_some_and(|word| word.text == "param")));
        if is_damaged {
            self.done.problems.truncate(before);
        }
        !is_damaged && !block.is_damaged && self.done.problems.len() == before
    }

    fn affixes(&mut self, block: &Block, scope: &Scope) -> Option<Affixes> {
        let [id, title] =
            OWN_FIELDS.map(|name| field(block, name).and_then(|value| self.value(value, scope)));
        let is_id = |text: &str| {
            text.split(['.', '-']).all(|part| {
                !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_')
            })
        };
        let id = match id {
            None => block.name.text.clone(),
            Some(FieldValue::Expression(Expression { form: Form::Text(text), .. }))
                if is_id(&text) =>
            {
                text
            }
            Some(FieldValue::Expression(Expression {
                form: Form::Number(number, None), ..
            })) if is_id(&number.spelling) => number.spelling.into(),
            Some(other) => return self.refuse(Mistake::BadId, other.span()),
        };
        let title = match title {
            None => None,
            Some(FieldValue::Expression(Expression { form: Form::Text(text), .. })) => Some(text),
            Some(other) => return self.refuse(Mistake::BadTitle, other.span()),
        };
        Some(Affixes {
            name: scope.declared(&block.name).text + ".",
            id: scope.id(&id) + ".",
            title: scope.title(title.as_deref()),
            suffix: String::new(),
        })
    }
}
