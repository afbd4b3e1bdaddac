//! The `pattern` kind: a list of features, or like cylinders on a bolt circle or a grid.

use std::f64::consts::TAU;
use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use super::built::{self, Mistake};
use super::fitting::Fitted;
use super::{Plain, kinds};
use crate::diagnostic::Problem;
use crate::eval::library::cleaning::{Cleaning, ROUND};
use crate::eval::library::declare::{Declare, Fit, Kind, Sampled};
use crate::eval::library::{datum, nominal};
use crate::eval::value::Stop;
use crate::gdt::survey::Patch;
use crate::gdt::{self, GdtError, Nominal};
use crate::geometry::{Frame, Shape, Side, Spread, Vec3, across, towards};
use crate::plan::{FeatureSpec, Field, Type};
use crate::units::Dimension;

const MEMBERS: &[&str] =
    &["point", "plane", "circle", "cylinder", "cone", "sphere", "width", "thread", "pattern"];
const MOST_MEMBERS: u32 = 400;

const FIELDS: [Field; 11] = [
    Field::optional(
        "members",
        Type::Features(MEMBERS),
        "the features that it consists of, each with its own nominals",
    ),
    nominal::SIDE,
    Field { sentence: "each cylinder's nominal diameter", ..kinds::DIAMETER },
    Field::optional(
        "at",
        Type::Point,
        "the centre of the bolt circle, or where the grid's first axis starts",
    ),
    Field::optional("axis", Type::Direction, "the way each axis runs from there"),
    Field::optional("length", Type::Positive(Dimension::LENGTH), "each cylinder's nominal length"),
    Field::optional(
        "count",
        Type::Whole { least: 2, most: MOST_MEMBERS },
        "how many there are around the bolt circle, or in each row",
    ),
    Field::optional(
        "bolt_circle",
        Type::Positive(Dimension::LENGTH),
        "the diameter of the circle on which they are evenly spaced",
    ),
    Field::optional(
        "reference",
        Type::Direction,
        "the direction from the bolt circle's centre to the first",
    ),
    Field::optional("step", Type::Point, "from one to the next in a grid's row"),
    Field::optional("row_step", Type::Point, "from one row to the next"),
];
const ROWS: Field = Field::optional(
    "rows",
    Type::Whole { least: 1, most: MOST_MEMBERS },
    "how many rows the grid has; one if not given",
);

#[derive(Debug, Error, Diagnostic)]
enum Layout {
    #[error("this is no layout of separate cylinders side by side")]
    #[diagnostic(help(
        "give either `bolt_circle` and `reference`, or `step`; `reference` and the steps run square to `axis`, and there are at most {MOST_MEMBERS} members, which do not overlap"
    ))]
    Unsound,

    #[error("a pattern's member cannot itself be a list")]
    #[diagnostic(help("list all the features in one pattern"))]
    Nested,
}

pub(super) fn kind() -> Kind {
    let sentence = "Features that are judged together: listed as `members`, or cylinders on a bolt circle or a grid that share one set of points.";
    let mut kind =
        Declare::<Plain>::new("pattern", sentence, &[&FIELDS[..], &[ROWS], &ROUND].concat(), fit)
            .with(|kind| {
                (kind.fields[0].is_required, kind.validate, kind.validate_datum) =
                    (false, validate, datum::validate)
            })
            .kind;
    kind.patches = |spec, owner, standoff| {
        let patch = |at: Vec3| {
            Patch::new(
                owner,
                Shape::Cylinder,
                &Nominal { at: Some(at), ..nominal::nominal(spec) },
                nominal::side(&spec.fields),
                standoff,
            )
        };
        places(spec).ok_or(GdtError::NoNominal("at"))?.into_iter().map(patch).collect()
    };
    kind
}

fn validate(spec: &FeatureSpec) -> Vec<Problem> {
    let (problems, fields) = (built::validate(spec), &spec.fields);
    if !problems.is_empty() {
        return problems;
    }
    if let Some(span) = fields.span("members") {
        let nested = spec
            .members()
            .iter()
            .any(|member| member.fields.get("members").is_some())
            .then(|| Problem::from(Layout::Nested).at(span));
        let useless = FIELDS[1..].iter().chain([&ROWS]).filter_map(|field| {
            Some(Problem::from(Mistake::NoUse(field.name)).at(fields.span(field.name)?))
        });
        return useless.chain(nested).collect();
    }
    let layout: &[&str] = match () {
        () if fields.get("bolt_circle").is_some() => &["reference"],
        () if fields.number("rows") > Some(1.0) => &["step", "row_step"],
        () => &["step"],
    };
    let lacking = nominal::require(
        spec,
        &[&["diameter", "at", "axis", "count"], layout].concat(),
        "a bolt circle or a grid",
        spec.span,
    );
    Vec::from_iter(
        lacking.or_else(|| {
            places(spec).is_none().then(|| Problem::from(Layout::Unsound).at(spec.span))
        }),
    )
}

/// Where each member's axis starts.
pub(crate) fn places(spec: &FeatureSpec) -> Option<Vec<Vec3>> {
    let (fields, Nominal { at, direction, size, .. }) = (&spec.fields, nominal::nominal(spec));
    let (at, axis, count) = (at?, direction?, fields.number("count")? as u32);
    let sideways = |name: &str| {
        fields
            .numbers::<3>(name)
            .map(Vec3::from)
            .filter(|way| way.dot(&axis).abs() < 1e-6 * way.norm())
    };
    let places: Vec<Vec3> = match (
        fields.number("bolt_circle"),
        fields.get("step").or(fields.get("rows")).or(fields.get("row_step")),
    ) {
        (Some(diameter), None) => {
            let frame = Frame::new(at, &axis, &sideways("reference")?);
            (0..count)
                .map(|index| {
                    at + frame.turned(TAU * f64::from(index) / f64::from(count)).x * diameter / 2.0
                })
                .collect()
        }
        (None, _) if fields.get("reference").is_none() => {
            let (rows, step) = (fields.number("rows").unwrap_or(1.0) as u32, sideways("step")?);
            let row_step = if rows > 1 {
                sideways("row_step")?
            } else {
                fields.get("row_step").is_none().then(Vec3::zeros)?
            };
            (0..Some(rows * count).filter(|all| *all <= MOST_MEMBERS)?)
                .map(|index| {
                    at + step * f64::from(index % count) + row_step * f64::from(index / count)
                })
                .collect()
        }
        _ => return None,
    };
    let size = size?;
    (0..places.len())
        .all(|i| places[..i].iter().all(|other| across(&(other - places[i]), &axis).norm() > size))
        .then_some(places)
}

fn fit(spec: &FeatureSpec, sampled: Sampled) -> Result<Fit, Stop> {
    let (nominal, places, mut cleaning) = (
        nominal::nominal(spec),
        places(spec).ok_or(GdtError::NoNominal("at"))?,
        Cleaning::of(spec),
    );
    let radius = nominal.size.unwrap_or(0.0) / 2.0
        + nominal::side(&spec.fields).map_or(0.0, Side::sign) * sampled.ball_radius();
    let (groups, rough) = gdt::pattern::part(&sampled.points.positions, places.len(), radius)?;
    let members: Vec<Fitted> = groups
        .iter()
        .map(|group| {
            Fitted::new(
                spec,
                Arc::new(sampled.points.subset(group)),
                sampled.ball_radius(),
                &mut cleaning,
            )
        })
        .collect::<Result<_, _>>()?;
    if members.iter().any(|member| member.surface.frame.z.dot(&rough).abs() < 0.9) {
        return Err(GdtError::NotThePattern(places.len()).into());
    }
    let centres: Vec<Vec3> = members.iter().map(|member| member.surface.frame.origin).collect();
    let measured = Frame::along(
        Spread::of(&centres).centroid,
        &members.iter().map(|member| towards(member.surface.frame.z, &rough)).sum(),
    );
    let drawn = Frame::along(Spread::of(&places).centroid, &nominal.direction.unwrap_or(Vec3::z()));
    let mut landmark = nominal::landmark(Shape::Axis, &measured, spec, &sampled);
    landmark.nominal.at = Some(drawn.origin);
    Ok(Fit::new(landmark, move |context| {
        let order =
            gdt::pattern::assign(&centres, &measured, &places, &drawn, &context.orientation)?;
        let layout = Arc::new(places.clone());
        let member = |(&index, &at): (&usize, &Vec3)| {
            let mut member =
                members[index].feature(Nominal { at: Some(at), ..nominal }, &context.orientation);
            member.layout = Some(layout.clone());
            member
        };
        Ok(Plain {
            cleaning: cleaning.clone(),
            styli: sampled.styli.clone(),
            ..Plain::of(order.iter().zip(&places).map(member).collect())
        })
    }))
}
