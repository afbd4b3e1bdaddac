//! A plan as it was written.

use crate::diagnostic::Span;

/// A name, or a quoted text without its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Block(Block),
    Param {
        name: Word,
        value: Expression,
    },
    Datum {
        name: Word,
        feature: Expression,
        by: Option<Word>,
    },
    Check(Check),
    /// A statement with a syntax error, and the words that it starts with. Its name counts as
    /// declared, so that its uses are not reported too.
    Broken(Vec<Word>),
}

#[derive(Debug)]
pub(crate) struct Block {
    pub kind: Word,
    pub name: Word,
    pub name_is_quoted: bool,
    pub fields: Vec<(Word, FieldValue)>,
    /// Whether a field was lost to a syntax error.
    pub is_damaged: bool,
}

#[derive(Debug)]
pub(crate) enum FieldValue {
    Expression(Expression),
    Limit(Limit),
}

#[derive(Debug)]
pub(crate) struct Check {
    pub id: Word,
    pub title: Option<Word>,
    pub subject: Expression,
    pub requirement: Requirement,
}

#[derive(Debug)]
pub(crate) enum Requirement {
    /// A `report`.
    None,
    Conforms(Span),
    /// With the word after `at`, as in `at mmc`.
    Limit(Box<Limit>, Option<Word>),
}

#[derive(Debug)]
pub(crate) struct Limit {
    pub form: LimitForm,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum LimitForm {
    AtMost(Expression),
    AtLeast(Expression),
    Between(Expression, Expression),
    Symmetric(Expression, Expression),
    /// A nominal, and a bracket of two deviations.
    Deviations(Expression, Expression),
    Fit(Expression, Word),
    /// With the length of an angle's shorter leg.
    General(Expression, Option<Expression>),
}

#[derive(Debug)]
pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Form {
    /// With its unit.
    Number(f64, Option<Word>),
    Text(String),
    Name(String),
    /// Items in brackets, with their unit.
    Group(Vec<Expression>, Option<Word>),
    Call(Word, Vec<Expression>),
    /// `A|B|C`
    Frame(Vec<Compartment>),
    Property(Box<Expression>, Word),
    /// `scan["top"]`
    Label(Box<Expression>, Word),
    /// With 1 or −1.
    Signed(f64, Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
}

/// One place in a frame: `A`, `A-B` or `B at mmb`.
#[derive(Debug)]
pub(crate) struct Compartment {
    pub names: Vec<Word>,
    pub boundary: Option<Word>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Statement {
    /// Whether a syntax error was reported for it.
    pub fn is_damaged(&self) -> bool {
        matches!(self, Self::Broken(_) | Self::Block(Block { is_damaged: true, .. }))
    }
}

impl Expression {
    /// Adds every name that the expression uses, with its place.
    pub fn collect_names<'a>(&'a self, names: &mut Vec<(&'a str, Span)>) {
        match &self.form {
            Form::Number(..) | Form::Text(_) => {}
            Form::Name(name) => names.push((name, self.span)),
            Form::Frame(datums) => names.extend(
                datums
                    .iter()
                    .flat_map(|datum| &datum.names)
                    .map(|datum| (datum.text.as_str(), datum.span)),
            ),
            Form::Group(items, _) | Form::Call(_, items) => {
                items.iter().for_each(|item| item.collect_names(names))
            }
            Form::Property(inner, _) | Form::Label(inner, _) | Form::Signed(_, inner) => {
                inner.collect_names(names)
            }
            Form::Binary(_, left, right) => {
                [left, right].into_iter().for_each(|side| side.collect_names(names))
            }
        }
    }
}

impl FieldValue {
    pub fn span(&self) -> Span {
        match self {
            Self::Expression(expression) => expression.span,
            Self::Limit(limit) => limit.span,
        }
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Expression(expression) => vec![expression],
            Self::Limit(limit) => match &limit.form {
                LimitForm::AtMost(only) | LimitForm::AtLeast(only) | LimitForm::Fit(only, _) => {
                    vec![only]
                }
                LimitForm::General(nominal, leg) => [nominal].into_iter().chain(leg).collect(),
                LimitForm::Between(a, b)
                | LimitForm::Symmetric(a, b)
                | LimitForm::Deviations(a, b) => vec![a, b],
            },
        }
    }
}
