//! Holds what a parameter is given to the parameter's type.

use super::checker::Checker;
use super::expand::LOST;
use super::mistake::Mistake;
use super::{Field, Term, Type};
use crate::diagnostic::{Origin, Problem, Span};
use crate::syntax::tree::{Expression, FieldValue, Form, Word};
use crate::units::Dimension;
use crate::wording::choices;

#[derive(Clone, Copy)]
pub(crate) enum ParamType {
    Field(Type),
    Feature,
    Word,
    Limits,
    List,
}

pub(crate) const PARAM_TYPES: [(&str, ParamType); 14] = [
    ("length", ParamType::Field(Type::Signed(Dimension::LENGTH))),
    ("angle", ParamType::Field(Type::Signed(Dimension::ANGLE))),
    ("number", ParamType::Field(Type::Signed(Dimension::NUMBER))),
    ("text", ParamType::Field(Type::Text)),
    ("point", ParamType::Field(Type::Point)),
    ("direction", ParamType::Field(Type::Direction)),
    ("filter", ParamType::Field(Type::RoundFilter)),
    ("stylus", ParamType::Field(Type::Stylus)),
    ("points", ParamType::Field(Type::Points)),
    ("datums", ParamType::Field(Type::Datums)),
    ("feature", ParamType::Feature),
    ("word", ParamType::Word),
    ("limits", ParamType::Limits),
    ("list", ParamType::List),
];

impl ParamType {
    pub(super) fn named(name: &str) -> Result<Self, Mistake> {
        PARAM_TYPES.iter().find(|known| known.0 == name).map(|known| known.1).ok_or_else(|| {
            Mistake::Unknown {
                what: "type called".into(),
                name: name.to_owned(),
                help: choices(name, PARAM_TYPES.map(|known| known.0), "the types are"),
            }
        })
    }

    pub fn describe(self) -> String {
        match self {
            Self::Field(kind) => kind.describe(),
            Self::Feature => "the name of a feature".into(),
            Self::Word => "a word such as `internal` or `mmc`".into(),
            Self::Limits => "limits such as `40 mm H7` or `<= 0.05 mm`".into(),
            Self::List => "a list such as `[top, left]`".into(),
        }
    }
}

pub(super) struct Argument {
    /// The parameter, where it is declared.
    pub name: Word,
    pub kind: ParamType,
    pub value: FieldValue,
    /// The same, in the use of a template that it is given to.
    pub place: Option<Span>,
}

impl Argument {
    fn subject(&self) -> String {
        format!("`{}`", self.name.text)
    }

    fn declared(&self, problem: Problem) -> Problem {
        if self.place.is_some() {
            problem.labelled(self.name.span, "declared here")
        } else {
            problem
        }
    }

    /// What its form alone shows to be wrong with it.
    pub fn misfit(&self) -> Option<Problem> {
        let found = match (&self.value, self.kind) {
            (value, _) if value.name() == Some(LOST) => return None,
            (FieldValue::Limit(_), ParamType::Limits)
            | (FieldValue::List(..), ParamType::List)
            | (
                FieldValue::Expression(Expression { form: Form::Name(_) | Form::Text(_), .. }),
                ParamType::Word,
            )
            | (FieldValue::Expression(_), ParamType::Field(_) | ParamType::Feature) => return None,
            (FieldValue::Limit(_), _) => "a limit",
            (FieldValue::List(..), _) => "a list",
            (FieldValue::Expression(_), _) => "a plain value",
        };
        let mistake = Mistake::WrongType {
            subject: self.subject(),
            expected: self.kind.describe(),
            found: found.into(),
            help: "give it what its type asks for".into(),
        };
        Some(self.declared(Problem::from(mistake).at(self.value.span())))
    }
}

impl Checker<'_> {
    /// A wrong argument is reported once, and not again at each line of the template that it reaches.
    pub(super) fn hold_arguments(&mut self, arguments: &[Argument]) -> Vec<Origin> {
        let mut spoiled: Vec<Origin> = Vec::new();
        for argument in arguments {
            let before = self.problems.len();
            self.hold(argument);
            let found = self.problems.split_off(before);
            spoiled.extend(argument.place.filter(|_| !found.is_empty()).map(|place| place.origin));
            let own = argument.place.map(|place| place.origin);
            let is_echo = |problem: &Problem| {
                spoiled
                    .iter()
                    .any(|&origin| Some(origin) != own && self.source.lies_in(problem, origin))
            };
            self.wrong_arguments.extend(
                found
                    .into_iter()
                    .filter(|problem| !is_echo(problem))
                    .map(|problem| argument.declared(problem)),
            );
        }
        spoiled
    }

    fn hold(&mut self, argument: &Argument) -> Option<()> {
        match (&argument.value, argument.kind) {
            (FieldValue::Expression(value), ParamType::Field(kind)) => {
                self.coerce(&argument.subject(), &Field::required("", kind, ""), value).map(drop)
            }
            (FieldValue::Expression(value), ParamType::Feature) => match self.expression(value)? {
                Term::Feature(..) => Some(()),
                other => self.wrong_type(
                    &argument.subject(),
                    "a feature",
                    &other,
                    value.span,
                    "name a feature that the plan declares",
                ),
            },
            // Limits are held to what they limit, and a list's items to what they are used for.
            _ => Some(()),
        }
    }
}
