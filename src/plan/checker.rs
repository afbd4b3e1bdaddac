//! Goes through a plan's statements, and keeps track of its names.

use std::collections::{BTreeMap, HashMap};

use super::conditions::Stated;
use super::mistake::Mistake;
use super::order::{self, Declaration};
use super::{Graph, Term, Type, Vocabulary};
use crate::diagnostic::{Problem, Span};
use crate::syntax;
use crate::syntax::tree::{Expression, Form, Statement, Word};
use crate::wording::{choices, nearest};

/// A method that returns `None` has recorded why, unless the cause was recorded before.
pub(super) struct Checker<'a> {
    pub text: &'a str,
    pub vocabulary: &'a Vocabulary,
    settings: &'a [(String, String)],
    /// Every declared name, with its meaning once it has been checked without a mistake.
    pub names: BTreeMap<String, Option<Term>>,
    pub ids: HashMap<String, Span>,
    /// The name that is being defined, and where the subject of the check being checked is.
    pub defining: String,
    pub subject: Option<Span>,
    pub stated: Vec<Stated>,
    pub graph: Graph,
    pub problems: Vec<Problem>,
}

impl<'a> Checker<'a> {
    pub fn new(
        text: &'a str,
        vocabulary: &'a Vocabulary,
        settings: &'a [(String, String)],
    ) -> Self {
        Self {
            text,
            vocabulary,
            settings,
            names: BTreeMap::new(),
            ids: HashMap::new(),
            defining: String::new(),
            subject: None,
            stated: Vec::new(),
            graph: Graph::default(),
            problems: Vec::new(),
        }
    }

    pub fn refuse<T>(&mut self, mistake: impl Into<Problem>, span: Span) -> Option<T> {
        self.problems.push(mistake.into().at(span));
        None
    }

    pub fn run(mut self, statements: &[Statement]) -> (Graph, Vec<Problem>) {
        let (declaring, declarations) = self.declare(statements);
        self.check_settings(statements);
        let (order, cycles) = order::sort(&declarations);
        self.problems.extend(cycles);

        self.peek_standard(statements);
        order.into_iter().for_each(|index| self.define(declarations[index].name, declaring[index]));
        self.parts(statements);
        self.note_limits(statements);
        for statement in statements {
            if let Statement::Check(check) = statement {
                let is_lost = self.check(check).is_none();
                // A check must never drop out of a plan that then runs.
                if is_lost
                    && self.problems.is_empty()
                    && !statements.iter().any(Statement::is_damaged)
                {
                    self.problems.push(Problem::from(Mistake::Lost).at(check.id.span));
                }
            }
        }
        if !statements
            .iter()
            .any(|statement| matches!(statement, Statement::Check(_) | Statement::Broken(_)))
        {
            self.problems.push(Mistake::Empty.into());
        }
        (self.graph, self.problems)
    }

    /// The statements that give a name, and what each uses.
    fn declare<'s>(
        &mut self,
        statements: &'s [Statement],
    ) -> (Vec<&'s Statement>, Vec<Declaration<'s>>) {
        let mut first_seen: HashMap<&str, Span> = HashMap::new();
        let mut declared = Vec::new();
        for statement in statements {
            let (name, expressions): (&Word, Vec<&Expression>) = match statement {
                Statement::Block(block) if block.kind.text != "part" => {
                    (&block.name, self.references(block))
                }
                Statement::Param { name, value }
                | Statement::Datum { name, feature: value, .. } => (name, vec![value]),
                Statement::Broken(words) => {
                    self.names.extend(words.iter().map(|word| (word.text.clone(), None)));
                    continue;
                }
                _ => continue,
            };
            if let Some(first) = first_seen.get(name.text.as_str()) {
                self.duplicate("the name", name, *first);
                continue;
            }
            first_seen.insert(&name.text, name.span);
            self.names.insert(name.text.clone(), None);
            let mut uses = Vec::new();
            expressions.into_iter().for_each(|expression| expression.collect_names(&mut uses));
            declared.push((statement, Declaration { name, uses }));
        }
        declared.into_iter().unzip()
    }

    pub fn duplicate(&mut self, what: &'static str, name: &Word, first: Span) {
        let problem = Problem::from(Mistake::Duplicate { what, name: name.text.clone() });
        self.problems.push(problem.labelled(name.span, "again here").labelled(first, "first here"));
    }

    fn define(&mut self, name: &Word, statement: &Statement) {
        self.defining.clone_from(&name.text);
        let term = match statement {
            Statement::Block(block) => self.block(block),
            Statement::Param { name, value } => self.param(name, value),
            Statement::Datum { name, feature, by } => self.datum(name, feature, by.as_ref()),
            Statement::Check(_) | Statement::Broken(_) => None,
        };
        self.names.insert(name.text.clone(), term);
    }

    pub fn look_up(&mut self, name: &str, span: Span) -> Option<Term> {
        if let Some(term) = self.names.get(name) {
            return term.clone();
        }
        let help = match nearest(name, self.names.keys().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if name.starts_with(['Ø', 'ø']) => "leave the diameter sign out".to_owned(),
            None => "declare it, or put it in quotes if it is text".to_owned(),
        };
        self.refuse(
            Mistake::Unknown {
                what: "feature, datum, cloud or parameter".into(),
                name: name.into(),
                help,
            },
            span,
        )
    }

    fn check_settings(&mut self, statements: &[Statement]) {
        let params = statements.iter().filter_map(|statement| {
            if let Statement::Param { name, .. } = statement {
                Some(name.text.as_str())
            } else {
                None
            }
        });
        for (name, _) in
            self.settings.iter().filter(|(name, _)| params.clone().all(|param| param != name))
        {
            let help = if params.clone().count() == 0 {
                "the plan has no parameters".to_owned()
            } else {
                choices(name, params.clone(), "the parameters are")
            };
            self.problems.push(
                Mistake::Unknown {
                    what: "parameter to set called".into(),
                    name: name.clone(),
                    help,
                }
                .into(),
            );
        }
    }

    fn param(&mut self, name: &Word, value: &Expression) -> Option<Term> {
        let default = self.expression(value)?;
        if !matches!(
            default,
            Term::Quantity(..) | Term::Vector(..) | Term::Text(_) | Term::Filter(_)
        ) {
            return self.wrong_type(
                "a parameter",
                "a number, a vector, a text or a filter",
                &default,
                value.span,
                "a parameter's value is known before any point is read",
            );
        }
        let Some((_, setting)) = self.settings.iter().rfind(|setting| setting.0 == name.text)
        else {
            return Some(default);
        };
        if let Term::Text(_) = default {
            return Some(Term::Text(setting.trim_matches('"').to_owned()));
        }

        let before = self.problems.len();
        let parsed = syntax::parse_expression(setting.trim(), name.span)
            .map_err(|problem| self.problems.push(problem.at(name.span)))
            .ok();
        // A setting cannot use the plan's names: their order was settled without it.
        let names = std::mem::take(&mut self.names);
        let term = parsed.and_then(|parsed| self.expression(&parsed));
        self.names = names;
        let term = term.and_then(|term| match term.describe() == default.describe() {
            true => Some(term),
            false => self.wrong_type(
                "it",
                &default.describe(),
                &term,
                name.span,
                "give it a value of the same kind as the plan does, with its unit",
            ),
        });
        let subject = format!("setting `{}` to `{setting}`", name.text);
        self.problems[before..]
            .iter_mut()
            .for_each(|problem| *problem = problem.clone().about(&subject));
        term
    }

    /// Whether a value of this type can hold a name, and not only a fixed word or an axis.
    pub fn may_refer(kind: Type, value: &Expression, owner: &str) -> bool {
        match kind {
            Type::Word(_) => false,
            // An unquoted `scan.csv` is a slip, and no use of the cloud.
            Type::Text => matches!(&value.form, Form::Name(name) if name != owner),
            Type::Direction => super::expression::axis_named(value).is_none(),
            _ => true,
        }
    }
}
