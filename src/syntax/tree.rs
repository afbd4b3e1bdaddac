//! A plan as it was written.

use crate::diagnostic::Span;

/// A name, or a quoted text without its quotes.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Block(Block),
    Import(Word),
    Template(Template),
    Repeat(Repeat),
    Param(Param),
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

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: Word,
    /// The name of its type.
    pub kind: Option<Word>,
    pub value: Option<FieldValue>,
}

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub name: Word,
    pub body: Vec<Statement>,
}

/// `for`
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub variables: Vec<Word>,
    pub list: FieldValue,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub kind: Word,
    pub name: Word,
    pub name_is_quoted: bool,
    pub fields: Vec<(Word, FieldValue)>,
    /// Whether a field was lost to a syntax error.
    pub is_damaged: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum FieldValue {
    Expression(Expression),
    Limit(Limit),
    /// The items on each of its lines.
    List(Vec<Vec<FieldValue>>, Span),
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub id: Word,
    pub title: Option<Word>,
    pub subject: Expression,
    pub requirement: Requirement,
    /// The fields in braces after it.
    pub block: Option<Block>,
}

#[derive(Clone, Debug)]
pub(crate) enum Requirement {
    /// A `report`.
    None,
    Conforms(Span),
    /// With the word after `at`, as in `at mmc`.
    Limit(Box<Limit>, Option<Word>),
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub form: LimitForm,
    pub span: Span,
}

#[derive(Clone, Debug)]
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
    /// A parameter that holds limits.
    Named(Word),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// With its unit.
    Number(Numeral, Option<Word>),
    Text(String),
    Name(String),
    /// Items in brackets, with their unit.
    Group(Vec<Expression>, Option<Word>),
    Call(Word, Vec<Expression>),
    /// `A|B|C`
    Frame(Vec<Compartment>),
    Property(Box<Expression>, Word),
    /// `scan["top"]`
    Label(Box<Expression>, Box<Expression>),
    /// With 1 or −1.
    Signed(f64, Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
}

#[derive(Clone, Debug)]
pub(crate) struct Numeral {
    pub value: f64,
    /// As a label or an id, `1.10` is not `1.1`.
    pub spelling: Box<str>,
}

/// One place in a frame: `A`, `A-B` or `B at mmb`.
#[derive(Clone, Debug)]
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

impl Expression {
    pub fn name(&self) -> Option<&str> {
        if let Form::Name(name) = &self.form { Some(name) } else { None }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Number(..) | Form::Text(_) | Form::Name(_) | Form::Frame(_) => Vec::new(),
            Form::Group(items, _) | Form::Call(_, items) => items.iter().collect(),
            Form::Property(inner, _) | Form::Signed(_, inner) => vec![inner],
            Form::Label(left, right) | Form::Binary(_, left, right) => vec![left, right],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.form {
            Form::Number(..) | Form::Text(_) | Form::Name(_) | Form::Frame(_) => Vec::new(),
            Form::Group(items, _) | Form::Call(_, items) => items.iter_mut().collect(),
            Form::Property(inner, _) | Form::Signed(_, inner) => vec![inner],
            Form::Label(left, right) | Form::Binary(_, left, right) => vec![left, right],
        }
    }

    /// Adds every name that the expression uses, with its place.
    pub fn collect_names<'a>(&'a self, names: &mut Vec<(&'a str, Span)>) {
        match &self.form {
            Form::Name(name) => names.push((name, self.span)),
            Form::Frame(datums) => names.extend(
                datums
                    .iter()
                    .flat_map(|datum| &datum.names)
                    .map(|datum| (datum.text.as_str(), datum.span)),
            ),
            _ => self.parts().into_iter().for_each(|part| part.collect_names(names)),
        }
    }
}

impl Limit {
    pub fn expressions_mut(&mut self) -> Vec<&mut Expression> {
        match &mut self.form {
            LimitForm::Named(_) => Vec::new(),
            LimitForm::AtMost(only) | LimitForm::AtLeast(only) | LimitForm::Fit(only, _) => {
                vec![only]
            }
            LimitForm::General(nominal, leg) => [nominal].into_iter().chain(leg).collect(),
            LimitForm::Between(a, b) | LimitForm::Symmetric(a, b) | LimitForm::Deviations(a, b) => {
                vec![a, b]
            }
        }
    }
}

impl FieldValue {
    pub fn span(&self) -> Span {
        match self {
            Self::Expression(Expression { span, .. })
            | Self::Limit(Limit { span, .. })
            | Self::List(_, span) => *span,
        }
    }

    /// The name that is the whole of the value.
    pub fn name(&self) -> Option<&str> {
        if let Self::Expression(expression) = self { expression.name() } else { None }
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Expression(expression) => vec![expression],
            Self::List(rows, _) => rows.iter().flatten().flat_map(Self::expressions).collect(),
            Self::Limit(limit) => match &limit.form {
                LimitForm::Named(_) => Vec::new(),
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

    pub fn expressions_mut(&mut self) -> Vec<&mut Expression> {
        match self {
            Self::Expression(expression) => vec![expression],
            Self::List(rows, _) => {
                rows.iter_mut().flatten().flat_map(Self::expressions_mut).collect()
            }
            Self::Limit(limit) => limit.expressions_mut(),
        }
    }
}
