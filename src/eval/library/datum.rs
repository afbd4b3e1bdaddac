//! Which association a datum gets.

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::Problem;
use crate::gdt::Association;
use crate::plan::{DatumSpec, FeatureSpec, Standard};
use crate::wording::list;

#[derive(Debug, Error, Diagnostic)]
enum DatumMistake {
    #[error("a {0} cannot be a datum")]
    #[diagnostic(help(
        "use a plain feature such as a plane or a cylinder, a pattern, or a thread"
    ))]
    Kind(&'static str),

    #[error("the plan does not say how datum {0} is found from its points")]
    #[diagnostic(help("add `by contact`, or another association, or give the part a `standard`"))]
    NoAssociation(String),

    #[error("a datum on a {kind} is found {allowed}")]
    #[diagnostic(help("end the line with that"))]
    Restricted { kind: &'static str, allowed: String },
}

/// The associations that a feature can have.
fn choices(feature: &FeatureSpec) -> &'static [&'static str] {
    match feature.shape_name() {
        _ if feature.fields.get("points").is_none() => &["least_squares"],
        "plane" => Association::WORDS,
        "line" | "point" if feature.fields.get("normal").is_some() => Association::WORDS,
        "circle" | "cylinder" | "sphere" | "width" => &["contact", "least_squares"],
        _ => &["least_squares"],
    }
}

fn narrowest_choices(datum: &DatumSpec) -> (&'static str, &'static [&'static str]) {
    let members = datum.features.iter().flat_map(|feature| feature.0.members());
    members
        .map(|member| (member.kind_name, choices(member)))
        .min_by_key(|found| found.1.len())
        .unwrap_or_default()
}

/// What the plan says, or else the default of the feature's kind and the part's standard.
pub(crate) fn association(datum: &DatumSpec) -> Option<Association> {
    match (datum.by, narrowest_choices(datum).1, datum.standard) {
        (Some(word), ..) | (None, &[word], _) => Association::named(word),
        (None, _, None) => None,
        (None, [_, _], _) => Some(Association::Contact),
        (None, _, Some(Standard::Asme)) => Some(Association::ConstrainedL2),
        (None, _, Some(Standard::Iso)) => Some(Association::Minimax),
    }
}

pub(super) fn refuse(datum: &DatumSpec) -> Option<Problem> {
    Some(Problem::from(DatumMistake::Kind(narrowest_choices(datum).0)).at(datum.span))
}

pub(super) fn validate(datum: &DatumSpec) -> Option<Problem> {
    let (kind, words) = narrowest_choices(datum);
    let mistake = match datum.by {
        _ if datum.features.iter().any(|feature| !feature.0.is_sound) => return None,
        Some(word) if !words.contains(&word) => DatumMistake::Restricted {
            kind,
            allowed: list(words.iter().map(|word| format!("`by {word}`")), "or"),
        },
        None if association(datum).is_none() => DatumMistake::NoAssociation(datum.name.clone()),
        _ => return None,
    };
    Some(Problem::from(mistake).at(datum.span))
}
