//! Values written out again, in the usual spelling.

use std::fmt::{self, Display, Formatter};

use super::tree::{Compartment, Expression, FieldValue, Form, Limit, LimitForm, Operator, Word};

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, joint: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<String>>().join(joint)
}

fn after(word: Option<&Word>, joint: &str) -> String {
    word.map(|word| format!("{joint}{}", word.text)).unwrap_or_default()
}

impl Operator {
    pub fn sign(self) -> char {
        ['+', '-', '*', '/'][self as usize]
    }

    pub fn is_product(self) -> bool {
        matches!(self, Self::Multiply | Self::Divide)
    }
}

impl Expression {
    /// In brackets, if it is a sum; or a product, where `even_product`.
    fn tight(&self, even_product: bool) -> String {
        match self.form {
            Form::Binary(operator, ..) if even_product || !operator.is_product() => {
                format!("({self})")
            }
            _ => self.to_string(),
        }
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Number(number, unit) => {
                write!(out, "{}{}", number.value, after(unit.as_ref(), " "))
            }
            Form::Text(text) => write!(out, "\"{text}\""),
            Form::Name(name) => out.write_str(name),
            Form::Group(items, unit) => {
                write!(out, "({}){}", joined(items, ", "), after(unit.as_ref(), " "))
            }
            Form::Call(name, arguments) => {
                write!(out, "{}({})", name.text, joined(arguments, ", "))
            }
            Form::Frame(compartments) => out.write_str(&joined(compartments, "|")),
            Form::Property(owner, name) => write!(out, "{}.{}", owner.tight(true), name.text),
            Form::Label(owner, label) => write!(out, "{owner}[{label}]"),
            Form::Signed(sign, inner) => {
                write!(out, "{}{}", if *sign < 0.0 { '-' } else { '+' }, inner.tight(true))
            }
            Form::Binary(operator, left, right) => {
                let left = if operator.is_product() { left.tight(false) } else { left.to_string() };
                write!(out, "{left} {} {}", operator.sign(), right.tight(operator.is_product()))
            }
        }
    }
}

impl Display for Compartment {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{}{}",
            joined(self.names.iter().map(|name| &name.text), "-"),
            after(self.boundary.as_ref(), " at ")
        )
    }
}

impl Display for Limit {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.form {
            LimitForm::AtMost(upper) => write!(out, "<= {upper}"),
            LimitForm::AtLeast(lower) => write!(out, ">= {lower}"),
            LimitForm::Between(lower, upper) => write!(out, "{lower} .. {upper}"),
            LimitForm::Symmetric(nominal, tolerance) => write!(out, "{nominal} ± {tolerance}"),
            LimitForm::Deviations(nominal, deviations) => write!(out, "{nominal} {deviations}"),
            LimitForm::Fit(nominal, class) => write!(out, "{nominal} {}", class.text),
            LimitForm::General(nominal, None) => write!(out, "{nominal} general"),
            LimitForm::General(nominal, Some(leg)) => write!(out, "{nominal} general {leg}"),
            LimitForm::Named(name) => out.write_str(&name.text),
        }
    }
}

impl Display for FieldValue {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expression(Expression { form: Form::Number(number, None), .. }) => {
                out.write_str(&number.spelling)
            }
            Self::Expression(expression) => expression.fmt(out),
            Self::Limit(limit) => limit.fmt(out),
            Self::List(rows, _) => write!(out, "[{}]", joined(rows.iter().flatten(), ", ")),
        }
    }
}
