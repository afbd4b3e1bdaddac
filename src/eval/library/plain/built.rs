//! Features that are made from others: constructions, and patterns that list their members.

use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use super::Plain;
use crate::diagnostic::Problem;
use crate::eval::library::declare::Feature;
use crate::eval::library::thread::contour::refuse_spline;
use crate::eval::library::{kind, nominal};
use crate::eval::value::{Stop, Value};
use crate::gdt::{self, Construction};

use crate::plan::{FeatureSpec, Field, Type};
use crate::wording::list;

const CENTRED: &[&str] = &["point", "circle", "cylinder", "cone", "sphere", "thread", "pattern"];
const EXTENDED: &[&str] = &["line", "plane", "cylinder", "cone", "width", "thread"];
const ANY: &[&str] =
    &["point", "line", "plane", "circle", "cylinder", "cone", "sphere", "width", "thread"];

pub(super) const THROUGH: Field = Field::optional(
    "through",
    Type::Features(CENTRED),
    "constructs it through these features' centres",
);
pub(super) const BETWEEN: Field =
    Field::optional("between", Type::Features(ANY), "constructs it halfway between these two");
pub(super) const INTERSECTION: Field = Field::optional(
    "intersection",
    Type::Features(EXTENDED),
    "constructs it where these planes or axes meet",
);

const CONSTRUCTIONS: [(&str, Construction); 3] = [
    ("through", Construction::Through),
    ("between", Construction::Between),
    ("intersection", Construction::Intersection),
];

#[derive(Debug, Error, Diagnostic)]
pub(super) enum Mistake {
    #[error("the {kind} `{name}` needs exactly one of {sources}")]
    #[diagnostic(help(
        "give it the points that were measured on it, as in `points: scan[\"{name}\"]`, or the features that it is made from"
    ))]
    Sources { kind: &'static str, name: String, sources: String },

    #[error("`{0}` has no use on a feature that is made from others")]
    #[diagnostic(help("move it to the features that have the points"))]
    NoUse(&'static str),

    #[error("`between` takes two features")]
    #[diagnostic(help("write it like `between: (left, right)`"))]
    NotTwo,

    #[error("a cone's angle must be below 180°")]
    #[diagnostic(help("give the angle from one side to the other, through the axis"))]
    Flat,
}

pub(super) fn validate(spec: &FeatureSpec) -> Vec<Problem> {
    let fields = &spec.fields;
    let sources = kind(spec)
        .signature
        .fields
        .iter()
        .filter(|field| matches!(field.kind, Type::Points | Type::Features(_)));
    let at = |mistake: Mistake, field: &str| Some(Problem::from(mistake).at(fields.span(field)?));
    if sources.clone().filter(|field| fields.get(field.name).is_some()).count() != 1 {
        let sources = list(sources.map(|field| format!("`{}`", field.name)), "or");
        return vec![
            Problem::from(Mistake::Sources {
                kind: spec.kind_name,
                name: spec.name.clone(),
                sources,
            })
            .at(spec.span),
        ];
    }
    let useless =
        ["outlier_sigma", "filter", "side"].into_iter().filter(|_| fields.get("points").is_none());
    let others = [
        at(Mistake::NotTwo, "between").filter(|_| fields.features("between").len() != 2),
        refuse_spline(spec),
        at(Mistake::Flat, "angle").filter(|_| fields.number("angle") >= Some(180.0)),
    ];
    useless.map(|field| at(Mistake::NoUse(field), field)).chain(others).flatten().collect()
}

/// `values` are those of the features that its fields name.
pub(crate) fn build(spec: &FeatureSpec, values: &[&Value]) -> Result<Arc<dyn Feature>, Stop> {
    let shapes = values
        .iter()
        .flat_map(|value| if let Value::Feature(feature) = value { feature.shapes() } else { &[] });
    let from: Vec<gdt::Feature> = shapes.cloned().collect();
    Ok(Arc::new(match CONSTRUCTIONS.into_iter().find(|known| spec.fields.get(known.0).is_some()) {
        Some((_, construction)) => Plain::of(vec![gdt::construct(
            nominal::shape(spec),
            construction,
            &from,
            nominal::nominal(spec),
        )?]),
        None => Plain::of(from),
    }))
}
