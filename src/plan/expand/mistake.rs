//! What can be wrong with a template, its use, or a `for`.

use miette::Diagnostic;
use thiserror::Error;

#[derive(Debug, Error, Diagnostic)]
pub(super) enum Mistake {
    #[error("an import or a template cannot stand inside a template or a `for`")]
    #[diagnostic(help("move it out; it can be used from anywhere"))]
    NotAtTop,

    #[error("templates and `for`s go more than {0} deep")]
    #[diagnostic(help("look for a template that uses itself"))]
    TooDeep(usize),

    #[error("written out, the plan has more than {statements} statements or {terms} terms")]
    #[diagnostic(help("shorten its lists, or split it into several plans"))]
    TooLarge { statements: usize, terms: usize },

    #[error("written out, this expression has more than {0} terms")]
    #[diagnostic(help("give a part of it a name, with `param`"))]
    TooManyTerms(usize),

    #[error("`{name}` is {meaning}, so {what} cannot be called that")]
    #[diagnostic(help("choose another name"))]
    Reserved { name: String, meaning: &'static str, what: &'static str },

    #[error("the parameter `{0}` has no value")]
    #[diagnostic(help("add one after `=`: outside a template, nothing else would give it one"))]
    NoDefault(String),

    #[error("only the first level of a template can have parameters with types")]
    #[diagnostic(help("move it there, or write `param name = value`"))]
    TypedInLoop,

    #[error("`{name}` is {found} here, where {wanted} is needed")]
    #[diagnostic(help("{help}"))]
    Misplaced { name: String, found: &'static str, wanted: &'static str, help: &'static str },

    #[error("`{0}` is not a limit")]
    #[diagnostic(help(
        "add the tolerance, as in `within {0} ± 0.05 mm`; or give the parameter limits, as in `40 mm H7`"
    ))]
    NotLimits(String),

    #[error("a label stands in quotes, unless it is a parameter")]
    #[diagnostic(help("write [\"{0}\"]"))]
    UnquotedLabel(String),

    #[error("`for` needs a list")]
    #[diagnostic(help(
        "write the items in square brackets, as in `for face in [top, left]`, or name a parameter that holds a list"
    ))]
    NotAList,

    #[error("this list is empty, so nothing in the `for` would be checked")]
    #[diagnostic(help("add the items, or take the `for` out"))]
    EmptyList,

    #[error("this line of the list has {found}, where each round takes {wanted}")]
    #[diagnostic(help("give a value for each of {names}"))]
    Ragged { found: String, wanted: usize, names: String },

    #[error("the first value of each round becomes a part of its ids, and this cannot")]
    #[diagnostic(help(
        "start each round with a short label, a name or a number, as in `for hole, place in [\"h1\", (10, 10, 0) mm]`"
    ))]
    NoKey,

    #[error("this is no id")]
    #[diagnostic(help(
        "write a balloon number, or a word in quotes, as in `id: 7.2` or `id: \"left\"`"
    ))]
    BadId,

    #[error("a title is text")]
    #[diagnostic(help("put it in quotes"))]
    BadTitle,
}
