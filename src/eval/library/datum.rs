//! Which association a datum gets.

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::Problem;
use crate::gdt::Association;
use crate::plan::{DatumSpec, Standard};
use crate::wording::list;

#[derive(Debug, Error, Diagnostic)]
enum DatumMistake {
    #[error("a {0} cannot be a datum")]
    #[diagnostic(help("use a plane, a cylinder or a thread"))]
    Kind(&'static str),

    #[error("the plan does not say how datum {0} is found from its points")]
    #[diagnostic(help("add `by contact`, or another association, or give the part a `standard`"))]
    NoAssociation(String),

    #[error("a datum on a {kind} is found {allowed}")]
    #[diagnostic(help("end the line with that"))]
    Restricted { kind: &'static str, allowed: String },
}

/// What the plan says, or else the default of the feature's kind and the part's standard.
pub(crate) fn association(datum: &DatumSpec) -> Option<Association> {
    match (datum.by, datum.feature.kind_name, datum.standard) {
        (Some(word), ..) => Association::named(word),
        (None, "thread", _) => Some(Association::LeastSquares),
        (None, "plane", Some(Standard::Asme)) => Some(Association::ConstrainedL2),
        (None, "plane", Some(Standard::Iso)) => Some(Association::Minimax),
        _ => None,
    }
}

pub(super) fn refuse(datum: &DatumSpec) -> Option<Problem> {
    Some(Problem::from(DatumMistake::Kind(datum.feature.kind_name)).at(datum.span))
}

pub(super) fn allow_any(datum: &DatumSpec) -> Option<Problem> {
    association(datum)
        .is_none()
        .then(|| Problem::from(DatumMistake::NoAssociation(datum.name.clone())).at(datum.span))
}

pub(super) fn allow_only(datum: &DatumSpec, words: &[&str]) -> Option<Problem> {
    let is_allowed = association(datum)
        .is_some_and(|found| words.iter().any(|word| Association::named(word) == Some(found)));
    let allowed = list(words.iter().map(|word| format!("`by {word}`")), "or");
    (!is_allowed).then(|| {
        Problem::from(DatumMistake::Restricted { kind: datum.feature.kind_name, allowed })
            .at(datum.span)
    })
}
