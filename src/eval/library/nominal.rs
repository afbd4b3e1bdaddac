//! The fields that place a feature on the drawing, which several kinds share.

use miette::Diagnostic;
use thiserror::Error;

use super::Sampled;
use crate::cloud::Points;
use crate::diagnostic::{Problem, Span};
use crate::gdt::{Landmark, Nominal};
use crate::geometry::{Frame, Shape, Side, Vec3, passes, stats};
use crate::plan::{FeatureSpec, Field, Fields, Type};
use crate::units::Dimension;

pub(super) const SIDE: Field = Field::optional(
    "side",
    Type::Word(Side::WORDS),
    "whether it is a pin or bolt, or a hole or nut",
)
.or("as the file's normals show, if it has any");

pub(super) const AXIAL: [Field; 3] = [
    Field::optional("at", Type::Point, "where its axis starts, in the drawing's coordinates"),
    Field::optional("axis", Type::Direction, "the way its axis runs from there"),
    Field::optional("length", Type::Positive(Dimension::LENGTH), "its nominal length"),
];

pub(super) const ON_AXIS: [&str; 2] =
    ["the point of its axis nearest to the centroid of its points", "the direction of its axis"];

pub(crate) fn shape(feature: &FeatureSpec) -> Shape {
    match feature.shape_name() {
        "point" => Shape::Point,
        "line" => Shape::Line,
        "plane" => Shape::Plane,
        "circle" => Shape::Circle,
        "cylinder" => Shape::Cylinder,
        "cone" => Shape::Cone,
        "sphere" => Shape::Sphere,
        "width" => Shape::Width,
        _ => Shape::Axis,
    }
}

pub(crate) fn nominal(feature: &FeatureSpec) -> Nominal {
    let fields = &feature.fields;
    let vector = |name: &str| fields.numbers::<3>(name).map(Vec3::from);
    let lies_on_face = matches!(shape(feature), Shape::Point | Shape::Line);
    Nominal {
        at: vector("at"),
        direction: vector("normal").filter(|_| !lies_on_face).or(vector("axis")),
        face: vector("normal").filter(|_| lies_on_face),
        length: fields.number("length"),
        size: fields.number("diameter").or(fields.number("width")),
        angle: fields.number("angle").map(f64::to_radians),
    }
}

pub(crate) fn side(fields: &Fields) -> Option<Side> {
    fields.word("side").and_then(Side::named)
}

/// The landmark of a fit whose origin is its centre, and whose z is its normal or axis.
pub(super) fn landmark(
    shape: Shape,
    frame: &Frame,
    feature: &FeatureSpec,
    sampled: &Sampled,
) -> Landmark {
    Landmark {
        shape,
        centre: frame.origin,
        direction: frame.z,
        has_sense: false,
        standoff: sampled.ball_radius(),
        nominal: nominal(feature),
    }
}

/// 1 where the file's normals point along the given direction at each point, and −1 where they
/// point against it. `None` where there are none, or they do neither.
pub(super) fn agreement(points: &Points, direction: impl Fn(&Vec3) -> Vec3) -> Option<f64> {
    let cosines = passes::sample_indices(points.normals.len(), 1000)
        .filter(|&i| points.normals[i].amax() > 0.0)
        .map(|i| points.normals[i].dot(&direction(&points.positions[i])));
    stats::mean(cosines).filter(|mean| mean.abs() > 0.7).map(f64::signum)
}

#[derive(Debug, Error, Diagnostic)]
#[error("{user} needs the {kind} `{feature}` to have {fields}")]
#[diagnostic(help("add what is missing, from the drawing"))]
struct Lacks {
    user: String,
    kind: &'static str,
    feature: String,
    fields: String,
}

/// A problem where a feature lacks any of the fields that `user` needs.
pub(super) fn require(
    feature: &FeatureSpec,
    wanted: &[&str],
    user: &str,
    span: Span,
) -> Option<Problem> {
    let missing: Vec<String> = wanted
        .iter()
        .filter(|field| feature.fields.get(field).is_none())
        .map(|field| format!("`{field}`"))
        .collect();
    let lacks = Lacks {
        user: user.to_owned(),
        kind: feature.kind_name,
        feature: feature.name.clone(),
        fields: crate::wording::list(&missing, "and"),
    };
    (feature.is_sound && !missing.is_empty()).then(|| {
        Problem::from(lacks).labelled(span, "needed here").labelled(feature.span, "declared here")
    })
}
