//! Writes out every use of a template and every `for`, so that the checker sees plain statements.
//!
//! What a template declares gets the name of its use in front (`front.hole`), and what a `for`
//! declares gets the item behind (`bore.h1`). So no name or id depends on a place in a list.

mod link;
mod mistake;
mod params;
mod repeat;
mod rewrite;
mod scope;
mod templates;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::arguments::Argument;
use super::builtin::CHECK;
use super::{Parameter, Type, Vocabulary};
use crate::diagnostic::{Problem, Source, Span};
use crate::syntax::tree::{
    Block, Check, FieldValue, Param, Requirement, Statement, Template, Word,
};
use mistake::Mistake;
pub(super) use params::params;
use scope::Scope;

/// Of templates and `for`s within each other.
const DEEPEST_USE: usize = 16;
const MOST_STATEMENTS: usize = 50_000;
const MOST_TERMS: usize = 2_000_000;

/// The name that stands for a value with a mistake. The checker passes over it in silence.
pub(super) const LOST: &str = "#";

#[derive(Default)]
pub(super) struct Expanded {
    pub statements: Vec<Statement>,
    /// What was given for each typed parameter; those of an outer template first.
    pub arguments: Vec<Argument>,
    pub parameters: Vec<Parameter>,
    /// What is put in the place of its name, and is named nowhere: each with its noun.
    pub unread: BTreeMap<Span, (&'static str, Word)>,
    pub problems: Vec<Problem>,
    /// Whether a limit on its size cut it short.
    pub is_cut_short: bool,
}

struct Expander<'a> {
    source: &'a mut Source,
    vocabulary: &'a Vocabulary,
    templates: HashMap<&'a str, &'a Template>,
    /// The plan's own parameters that the checker gives their values.
    constants: HashSet<&'a str>,
    /// The words of statements with syntax errors.
    broken: HashSet<&'a str>,
    /// The name of each use of a template.
    uses: Vec<Word>,
    statements: usize,
    terms: usize,
    done: Expanded,
}

/// `source` learns of each use, so that a problem in a template can show it.
pub(super) fn expand(
    statements: &[Statement],
    settings: &[(String, String)],
    source: &mut Source,
    vocabulary: &Vocabulary,
) -> Expanded {
    let mut expander = Expander {
        source,
        vocabulary,
        templates: HashMap::new(),
        constants: HashSet::new(),
        broken: HashSet::new(),
        uses: Vec::new(),
        statements: 0,
        terms: 0,
        done: Expanded::default(),
    };
    expander.gather_templates(statements);
    let root = expander.own_params(statements, settings);
    for statement in statements {
        if !matches!(statement, Statement::Template(_) | Statement::Param(_)) {
            expander.statement(statement, &root);
        }
    }
    expander.note_unread(&root, statements, &[]);
    expander.link();
    expander.done
}

impl Expander<'_> {
    fn refuse<T>(&mut self, mistake: impl Into<Problem>, span: Span) -> Option<T> {
        self.done.problems.push(mistake.into().at(span));
        None
    }

    fn cut_short(&mut self, mistake: Mistake, span: Span) {
        if !std::mem::replace(&mut self.done.is_cut_short, true) {
            self.refuse::<()>(mistake, span);
        }
    }

    /// Counts one more statement, use or round, and says whether there is room for it.
    fn has_room(&mut self, scope: &Scope, span: Span) -> bool {
        self.statements += usize::from(scope.depth > 0);
        if scope.depth > DEEPEST_USE {
            self.cut_short(Mistake::TooDeep(DEEPEST_USE), span);
        } else if self.statements > MOST_STATEMENTS || self.terms > MOST_TERMS {
            self.cut_short(
                Mistake::TooLarge { statements: MOST_STATEMENTS, terms: MOST_TERMS },
                span,
            );
        }
        !self.done.is_cut_short
    }

    fn body(&mut self, statements: &[Statement], scope: &Scope, caller: Span) {
        for statement in statements {
            if self.has_room(scope, caller) {
                self.statement(statement, scope);
            }
        }
    }

    fn statement(&mut self, statement: &Statement, scope: &Scope) {
        let plain = match statement {
            Statement::Import(word) | Statement::Template(Template { name: word, .. }) => {
                self.refuse(Mistake::NotAtTop, word.span)
            }
            Statement::Repeat(repeat) => self.repeat(repeat, scope),
            Statement::Block(block) if self.is_use(block) => self.use_template(block, scope),
            Statement::Block(block) => Some(Statement::Block(self.block(block, scope))),
            // The others were bound when the scope was opened.
            Statement::Param(Param {
                name,
                kind: None,
                value: Some(value @ FieldValue::Expression(_)),
            }) => Some(Statement::Param(Param {
                name: scope.declared(name),
                kind: None,
                value: self.value(value, scope),
            })),
            Statement::Param(_) => None,
            Statement::Datum { name, feature, by } => Some(Statement::Datum {
                name: scope.declared(name),
                feature: self.expression(feature, scope),
                by: by.as_ref().and_then(|by| self.word(by, scope)),
            }),
            Statement::Check(check) => Some(self.check(check, scope)),
            Statement::Broken(words) => {
                Some(Statement::Broken(words.iter().map(|word| scope.declared(word)).collect()))
            }
        };
        self.done.statements.extend(plain);
    }

    fn field_type(&self, kind: &str, field: &str) -> Option<Type> {
        let fields =
            if kind == CHECK.name { CHECK.fields } else { self.vocabulary.fields(kind)? };
        Some(fields.iter().find(|known| known.name == field)?.kind)
    }

    fn block(&mut self, block: &Block, scope: &Scope) -> Block {
        Block {
            kind: scope.placed(&block.kind),
            name: if block.name_is_quoted || block.kind.text == "part" {
                scope.placed(&block.name)
            } else {
                scope.declared(&block.name)
            },
            fields: self.fields(&block.kind.text, &block.fields, scope),
            ..*block
        }
    }

    /// A field whose value is `none` is left out.
    fn fields(
        &mut self,
        kind: &str,
        fields: &[(Word, FieldValue)],
        scope: &Scope,
    ) -> Vec<(Word, FieldValue)> {
        let field = |(name, value): &(Word, FieldValue)| {
            let is_word = matches!(self.field_type(kind, &name.text), Some(Type::Word(_)));
            Some((
                scope.placed(name),
                if is_word { self.word_value(value, scope)? } else { self.value(value, scope)? },
            ))
        };
        fields.iter().filter_map(field).collect()
    }

    fn check(&mut self, check: &Check, scope: &Scope) -> Statement {
        let subject = self.expression(&check.subject, scope);
        let requirement = match &check.requirement {
            Requirement::None => Requirement::None,
            Requirement::Conforms(span) => Requirement::Conforms(scope.span(*span)),
            Requirement::Limit(limit, condition) => {
                let Some(limit) = self.limit(limit, scope) else {
                    return Statement::Broken(Vec::new());
                };
                Requirement::Limit(
                    Box::new(limit),
                    condition.as_ref().and_then(|word| self.word(word, scope)),
                )
            }
        };
        let id = Word { text: scope.id(&check.id.text), span: scope.span(check.id.span) };
        let title = scope
            .title(check.title.as_ref().map(|title| title.text.as_str()))
            .map(|text| Word { text, span: id.span });
        let block = check.block.as_ref().map(|block| self.block(block, scope));
        Statement::Check(Check { id, title, subject, requirement, block })
    }
}
