//! Builds the tree from pest's pairs.

use super::explain::{SyntaxError, explain};
use super::tree::{
    Block, Check, Compartment, Expression, FieldValue, Form, Limit, LimitForm, Numeral, Operator,
    Param, Repeat, Requirement, Statement, Template, Word,
};
use super::{MOST_TERMS, Rule};
use crate::diagnostic::{Origin, Problem, Span};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

#[derive(Default)]
pub(super) struct Builder {
    pub origin: Origin,
    pub problems: Vec<Problem>,
    /// The span to give everything, for text that is not the plan's.
    pub stand_in: Option<Span>,
}

/// A pair's children, without the keywords and punctuation that exist only to be named in errors.
fn parts(pair: Pair<'_>) -> impl Iterator<Item = Pair<'_>> {
    let tokens = [
        Rule::kw_import,
        Rule::kw_template,
        Rule::kw_for,
        Rule::kw_in,
        Rule::kw_param,
        Rule::kw_datum,
        Rule::kw_check,
        Rule::kw_report,
        Rule::kw_by,
        Rule::kw_at,
        Rule::kw_within,
        Rule::equals,
        Rule::colon,
        Rule::dots,
        Rule::plus_minus,
        Rule::close_bracket,
        Rule::close_square,
    ];
    pair.into_inner().filter(move |part| !tokens.contains(&part.as_rule()))
}

impl Builder {
    /// Pest's spans run on over any spaces and comment that follow an optional part.
    fn span(&self, pair: &Pair) -> Span {
        let last = pair.clone().into_inner().next_back();
        let end = last.map_or(pair.as_span().end(), |last| self.span(&last).end);
        self.stand_in.unwrap_or(self.origin.span(pair.as_span().start(), end))
    }

    fn word(&self, pair: Pair) -> Word {
        Word { text: pair.as_str().trim_matches('"').to_owned(), span: self.span(&pair) }
    }

    pub fn statement(&mut self, pair: Pair) -> Option<Statement> {
        let (rule, start, text) = (pair.as_rule(), pair.as_span().start(), pair.as_str());
        let built = match rule {
            Rule::EOI => return None,
            Rule::broken_statement | Rule::broken_inner => {
                self.problems.push(explain(Rule::lone_statement, text, self.origin, start));
                None
            }
            _ => self.sound_statement(rule, parts(pair)),
        };
        built.or_else(|| {
            let words = text
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty())
                .take(2);
            let placed = |word: &str| {
                let start = start + word.as_ptr().addr() - text.as_ptr().addr();
                Word { text: word.to_owned(), span: self.origin.span(start, start + word.len()) }
            };
            Some(Statement::Broken(words.map(placed).collect()))
        })
    }

    fn sound_statement<'a>(
        &mut self,
        rule: Rule,
        mut parts: impl Iterator<Item = Pair<'a>>,
    ) -> Option<Statement> {
        let first = self.word(parts.next()?);
        let Some(second) = parts.next() else { return Some(Statement::Import(first)) };
        Some(match rule {
            Rule::template => {
                Statement::Template(Template { name: first, body: self.body(second) })
            }
            Rule::repeat => {
                let mut rest: Vec<Pair> = [second].into_iter().chain(parts).collect();
                let (body, list) = (self.body(rest.pop()?), self.value(rest.pop()?)?);
                let variables = [first]
                    .into_iter()
                    .chain(rest.into_iter().map(|name| self.word(name)))
                    .collect();
                Statement::Repeat(Repeat { variables, list, body })
            }
            Rule::param => {
                let (kind, value) = if second.as_rule() == Rule::name {
                    (Some(self.word(second)), parts.next())
                } else {
                    (None, Some(second))
                };
                let value = value.map_or(Some(None), |value| self.value(value).map(Some))?;
                Statement::Param(Param { name: first, kind, value })
            }
            Rule::datum => Statement::Datum {
                name: first,
                feature: self.expression(second)?,
                by: parts.next().map(|by| self.word(by)),
            },
            Rule::block => {
                let name = (self.word(second.clone()), second.as_rule() == Rule::text);
                Statement::Block(self.block(first, name, parts.next()?))
            }
            _ => {
                let (title, subject) = if second.as_rule() == Rule::text {
                    (Some(self.word(second)), parts.next()?)
                } else {
                    (None, second)
                };
                let subject = self.expression(subject)?;
                let (fields, parts): (Vec<Pair>, Vec<Pair>) =
                    parts.partition(|part| part.as_rule() == Rule::fields);
                let (kind, mut parts) =
                    (Word { text: "check".into(), ..first.clone() }, parts.into_iter());
                let block = fields
                    .into_iter()
                    .next()
                    .map(|fields| self.block(kind, (first.clone(), false), fields));
                let requirement = match parts.next() {
                    None => Requirement::None,
                    Some(word) if word.as_rule() == Rule::kw_conforms => {
                        Requirement::Conforms(self.span(&word))
                    }
                    Some(limit) => Requirement::Limit(
                        Box::new(self.limit(limit)?),
                        parts
                            .next()
                            .and_then(|at| self::parts(at).next())
                            .map(|word| self.word(word)),
                    ),
                };
                Statement::Check(Check { id: first, title, subject, requirement, block })
            }
        })
    }

    fn body(&mut self, pair: Pair) -> Vec<Statement> {
        let (mut statements, mut open) = (Vec::new(), None);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::open_brace => open = Some(self.span(&part)),
                Rule::close_brace => open = None,
                _ => statements.extend(self.statement(part)),
            }
        }
        self.problems.extend(open.map(|brace| Problem::from(SyntaxError::Unclosed).at(brace)));
        statements
    }

    fn block(&mut self, kind: Word, (name, name_is_quoted): (Word, bool), fields: Pair) -> Block {
        let (mut block, mut open) =
            (Block { kind, name, name_is_quoted, fields: Vec::new(), is_damaged: false }, None);
        for part in fields.into_inner() {
            match part.as_rule() {
                Rule::open_brace => open = Some(self.span(&part)),
                Rule::close_brace => open = None,
                Rule::field => match self.field(part) {
                    Some(field) => block.fields.push(field),
                    None => block.is_damaged = true,
                },
                _ => {
                    self.problems.push(explain(
                        Rule::lone_field,
                        part.as_str(),
                        self.origin,
                        part.as_span().start(),
                    ));
                    block.is_damaged = true;
                }
            }
        }
        self.problems.extend(open.map(|brace| Problem::from(SyntaxError::Unclosed).at(brace)));
        block
    }

    fn field(&mut self, pair: Pair) -> Option<(Word, FieldValue)> {
        let mut parts = parts(pair);
        Some((self.word(parts.next()?), self.value(parts.next()?)?))
    }

    pub fn value(&mut self, pair: Pair) -> Option<FieldValue> {
        Some(match pair.as_rule() {
            Rule::expression | Rule::name => FieldValue::Expression(self.expression(pair)?),
            Rule::list => {
                let span = self.span(&pair);
                let rows = parts(pair).map(|row| parts(row).map(|item| self.value(item)).collect());
                FieldValue::List(rows.collect::<Option<_>>()?, span)
            }
            _ => FieldValue::Limit(self.limit(pair)?),
        })
    }

    fn limit(&mut self, pair: Pair) -> Option<Limit> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut parts = parts(pair);
        if rule == Rule::named {
            return Some(Limit { form: LimitForm::Named(self.word(parts.next()?)), span });
        }
        let first = self.expression(parts.next()?)?;
        let form = match rule {
            Rule::at_most => LimitForm::AtMost(first),
            Rule::at_least => LimitForm::AtLeast(first),
            Rule::between => LimitForm::Between(first, self.expression(parts.next()?)?),
            Rule::symmetric => LimitForm::Symmetric(first, self.expression(parts.next()?)?),
            Rule::deviations => LimitForm::Deviations(first, self.expression(parts.next()?)?),
            Rule::general => match parts.find(|part| part.as_rule() == Rule::group) {
                Some(leg) => LimitForm::General(first, Some(self.expression(leg)?)),
                None => LimitForm::General(first, None),
            },
            _ => LimitForm::Fit(first, self.word(parts.next()?)),
        };
        Some(Limit { form, span })
    }

    fn expression(&mut self, pair: Pair) -> Option<Expression> {
        let terms =
            pair.clone().into_inner().flatten().filter(|part| {
                matches!(part.as_rule(), Rule::signed | Rule::property | Rule::label)
            });
        if terms.count() > MOST_TERMS {
            self.problems
                .push(Problem::from(SyntaxError::TooManyTerms(MOST_TERMS)).at(self.span(&pair)));
            return None;
        }
        self.term(pair)
    }

    fn compartment(&self, pair: Pair) -> Compartment {
        let (names, at): (Vec<Pair>, Vec<Pair>) =
            parts(pair).partition(|part| part.as_rule() == Rule::path);
        Compartment {
            names: names.into_iter().map(|name| self.word(name)).collect(),
            boundary: at.into_iter().flat_map(parts).next().map(|word| self.word(word)),
        }
    }

    fn term(&self, pair: Pair) -> Option<Expression> {
        let (rule, span, text) = (pair.as_rule(), self.span(&pair), pair.as_str());
        let mut parts = parts(pair).peekable();
        let form = match rule {
            Rule::expression | Rule::product => {
                let mut left = self.term(parts.next()?)?;
                while let Some(operator) = parts.next() {
                    let operator =
                        [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide]
                            ["+-*/".find(operator.as_str())?];
                    let right = self.term(parts.next()?)?;
                    left = Expression {
                        span: left.span.to(right.span),
                        form: Form::Binary(operator, Box::new(left), Box::new(right)),
                    };
                }
                return Some(left);
            }
            Rule::signed => {
                let signs =
                    std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::sign));
                let sign = signs
                    .map(|sign| if sign.as_str() == "-" { -1.0 } else { 1.0 })
                    .reduce(|a, b| a * b);
                let mut operand = self.term(parts.next()?)?;
                for suffix in parts {
                    let (span, is_label) =
                        (operand.span.to(self.span(&suffix)), suffix.as_rule() == Rule::label);
                    let (inner, word) = (Box::new(operand), self::parts(suffix).next()?);
                    operand = Expression {
                        span,
                        form: if is_label {
                            Form::Label(inner, Box::new(self.term(word)?))
                        } else {
                            Form::Property(inner, self.word(word))
                        },
                    };
                }
                let Some(sign) = sign else { return Some(operand) };
                Form::Signed(sign, Box::new(operand))
            }
            Rule::quantity => Form::Number(
                parts.next().and_then(|number| {
                    Some(Numeral {
                        value: number.as_str().parse().ok()?,
                        spelling: number.as_str().into(),
                    })
                })?,
                parts.next().map(|unit| self.word(unit)),
            ),
            Rule::text => Form::Text(text.trim_matches('"').to_owned()),
            Rule::name => Form::Name(text.to_owned()),
            Rule::frame => Form::Frame(parts.map(|datum| self.compartment(datum)).collect()),
            Rule::call => Form::Call(
                self.word(parts.next()?),
                parts.map(|argument| self.term(argument)).collect::<Option<_>>()?,
            ),
            _ => {
                let items =
                    std::iter::from_fn(|| parts.next_if(|part| part.as_rule() != Rule::unit));
                Form::Group(
                    items.map(|item| self.term(item)).collect::<Option<_>>()?,
                    parts.next().map(|unit| self.word(unit)),
                )
            }
        };
        Some(Expression { form, span })
    }
}
