//! Goes through a plan's statements, and keeps track of its names.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::arguments::Argument;
use super::conditions::Stated;
use super::mistake::{Mistake, duplicate};
use super::order::{self, Declaration};
use super::{Graph, Term, Type, Vocabulary};
use crate::diagnostic::{Problem, Source, Span};
use crate::syntax;
use crate::syntax::tree::{Expression, FieldValue, Form, Param, Statement, Word};
use crate::wording::{list, nearest};

/// A method that returns `None` has recorded why, unless the cause was recorded before.
pub(super) struct Checker<'a> {
    pub source: &'a Source,
    pub vocabulary: &'a Vocabulary,
    settings: &'a [(String, String)],
    /// Every declared name, with its meaning once it has been checked without a mistake.
    pub names: BTreeMap<String, Option<Term>>,
    /// The names that something uses.
    read: HashSet<String>,
    pub ids: HashMap<String, Span>,
    /// The name that is being defined, and where the subject of the check being checked is.
    pub defining: String,
    pub subject: Option<Span>,
    pub stated: Vec<Stated>,
    pub graph: Graph,
    pub problems: Vec<Problem>,
    pub wrong_arguments: Vec<Problem>,
}

impl<'a> Checker<'a> {
    /// `problems` are those that were found before.
    pub fn new(
        source: &'a Source,
        vocabulary: &'a Vocabulary,
        settings: &'a [(String, String)],
        problems: Vec<Problem>,
    ) -> Self {
        Self {
            source,
            vocabulary,
            settings,
            names: BTreeMap::new(),
            read: HashSet::new(),
            ids: HashMap::new(),
            defining: String::new(),
            subject: None,
            stated: Vec::new(),
            graph: Graph::default(),
            problems,
            wrong_arguments: Vec::new(),
        }
    }

    pub fn refuse<T>(&mut self, mistake: impl Into<Problem>, span: Span) -> Option<T> {
        self.problems.push(mistake.into().at(span));
        None
    }

    pub fn run(
        mut self,
        statements: &[Statement],
        arguments: &[Argument],
    ) -> (Graph, Vec<Problem>) {
        let (declaring, declarations) = self.declare(statements);
        let (order, cycles) = order::sort(&declarations);
        self.problems.extend(cycles);

        self.peek_standard(statements);
        order.into_iter().for_each(|index| self.define(declarations[index].name, declaring[index]));
        self.parts(statements);
        self.note_limits(statements);
        let read = self.read.clone();
        let spoiled = self.hold_arguments(arguments);
        self.read = read;
        let mut stated = Vec::new();
        for statement in statements {
            if let Statement::Check(check) = statement {
                let is_lost = self.check(check).is_none();
                if let Some(dimension) =
                    self.graph.checks.get(stated.len()).map(|check| check.dimension)
                {
                    let fields = self.check_fields(check.block.as_ref(), dimension);
                    stated.resize(self.graph.checks.len(), fields);
                }
                // A check must never drop out of a plan that then runs.
                if is_lost && self.problems.is_empty() && self.wrong_arguments.is_empty() {
                    self.problems.push(Problem::from(Mistake::Lost).at(check.id.span));
                }
            }
        }
        self.decide(&stated);
        if !statements
            .iter()
            .any(|statement| matches!(statement, Statement::Check(_) | Statement::Broken(_)))
        {
            self.problems.push(Mistake::Empty.into());
        }
        for (statement, Declaration { name, .. }) in declaring.iter().zip(&declarations) {
            let what = match (statement, &self.names[&name.text]) {
                (Statement::Param(_), _) => "parameter",
                (_, Some(Term::Stylus(_))) => "stylus",
                (_, Some(Term::Points { .. })) => "cloud",
                _ => continue,
            };
            self.graph
                .unread
                .extend((!self.read.contains(&name.text)).then(|| (what, (*name).clone())));
        }
        self.problems
            .retain(|problem| !spoiled.iter().any(|&origin| self.source.lies_in(problem, origin)));
        (self.graph, [self.wrong_arguments, self.problems].concat())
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
                Statement::Param(Param { name, value, .. }) => {
                    (name, value.iter().flat_map(FieldValue::expressions).collect())
                }
                Statement::Datum { name, feature, .. } => (name, vec![feature]),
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
        self.problems.push(duplicate(what, name, first));
    }

    fn define(&mut self, name: &Word, statement: &Statement) {
        self.defining.clone_from(&name.text);
        let term = match statement {
            Statement::Block(block) => self.block(block),
            Statement::Param(Param { name, value, .. }) => {
                self.single(value.as_ref(), name.span).and_then(|value| self.param(name, value))
            }
            Statement::Datum { name, feature, by } => self.datum(name, feature, by.as_ref()),
            _ => None,
        };
        self.names.insert(name.text.clone(), term);
    }

    pub fn look_up(&mut self, name: &str, span: Span) -> Option<Term> {
        if let Some(term) = self.names.get(name) {
            self.read.insert(name.to_owned());
            return term.clone();
        }
        // It may be a member of something that has a mistake.
        if name.match_indices('.').any(|(at, _)| matches!(self.names.get(&name[..at]), Some(None)))
        {
            return None;
        }
        let group = name.rsplit_once('.').map(|parts| parts.0);
        let members = |group: &str| {
            let start = format!("{group}.");
            self.names
                .range(start.clone()..)
                .map(|known| known.0)
                .take_while(move |known| known.starts_with(&start))
        };
        let in_words = |group: &str| {
            format!(
                "`{group}` holds {}",
                list(members(group).map(|member| format!("`{member}`")), "and")
            )
        };
        // Inside a template or a `for`, a name stands without what its use adds to it.
        let is_inside = self.source.uses(span).next().is_some();
        let known = self
            .names
            .keys()
            .flat_map(|known| known.split('.').filter(|_| is_inside).chain([known.as_str()]));
        let help = match nearest(name, known.filter(|known| *known != name)) {
            _ if members(name).next().is_some() => in_words(name),
            _ if let Some(group) = group.filter(|group| members(group).next().is_some()) => {
                in_words(group)
            }
            _ if name.len() > 1
                && name.chars().all(|letter| {
                    matches!(self.names.get(&letter.to_string()), Some(Some(Term::Datums(_))))
                }) =>
            {
                "write `A-B` for a common datum, or `A|B` for one after the other".to_owned()
            }
            _ if name.eq_ignore_ascii_case("thru") => {
                "give the thickness that it goes through".to_owned()
            }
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

    /// An expression as the plan spells it; in a template, with what its names stand for.
    pub fn spelling(&self, expression: &Expression) -> String {
        match self.source.uses(expression.span).next() {
            Some(_) => expression.to_string(),
            None => self
                .source
                .text(expression.span)
                .split_whitespace()
                .collect::<Vec<&str>>()
                .join(" "),
        }
    }

    fn single<'v>(&mut self, value: Option<&'v FieldValue>, span: Span) -> Option<&'v Expression> {
        if let Some(FieldValue::Expression(expression)) = value {
            return Some(expression);
        }
        let (subject, expected, found) =
            ("this parameter".into(), "a single value".into(), "not".into());
        self.refuse(
            Mistake::WrongType {
                subject,
                expected,
                found,
                help: "give it a number, a vector, a text or a filter".into(),
            },
            span,
        )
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
        let parsed = syntax::parse_value(setting.trim(), name.span)
            .map_err(|problem| self.problems.push(problem.at(name.span)))
            .ok();
        // A setting cannot use the plan's names: their order was settled without it.
        let names = std::mem::take(&mut self.names);
        let term = parsed.as_ref().and_then(|parsed| {
            let value = self.single(Some(parsed), name.span)?;
            self.expression(value)
        });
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
