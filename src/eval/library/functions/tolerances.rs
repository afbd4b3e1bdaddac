//! The geometric characteristics.

use super::{ANY_DATUMS, Arguments, DATUMS, Evaluate, Function, feature, needs, to_locate};
use crate::diagnostic::{Problem, Span};
use crate::eval::library::nominal;
use crate::eval::value::{Measure, Stop};
use crate::gdt::{self, Attitude};
use crate::geometry::Shape;
use crate::plan::{FeatureSpec, Field, Role, Standard, Term, Type};
use crate::units::Dimension;

const ORIENTED: &[&str] = &["line", "plane", "cylinder", "cone", "width", "thread", "pattern"];
const LOCATED: &[&str] = &[
    "point", "line", "plane", "circle", "cylinder", "cone", "sphere", "width", "thread", "pattern",
];
const SURFACES: &[&str] =
    &["point", "line", "plane", "circle", "cylinder", "cone", "sphere", "width", "pattern"];
const ROUND: &[&str] = &["circle", "cylinder", "cone", "sphere", "pattern"];

fn has_axis(feature: &FeatureSpec) -> bool {
    matches!(nominal::shape(feature), Shape::Cylinder | Shape::Cone | Shape::Axis)
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("{0} of a feature that is constructed like this is always zero")]
#[diagnostic(help("use measured points: a `line` or a `plane`, or a `width` for a median plane"))]
struct Perfect(String);

fn for_form(arguments: &[(Term, Span)], user: &str) -> Vec<Problem> {
    let is_perfect = |term: &Term| matches!(term, Term::Feature(feature, _) if feature.fields.get("between").or(feature.fields.get("intersection")).is_some());
    arguments
        .iter()
        .filter(|argument| is_perfect(&argument.0))
        .map(|argument| Problem::from(Perfect(user.to_owned())).at(argument.1))
        .collect()
}

fn for_orientation(arguments: &[(Term, Span)], user: &str) -> Vec<Problem> {
    needs(arguments, user, |feature| if has_axis(feature) { &["length"] } else { &[] }, |_| &[])
}

fn for_angularity(arguments: &[(Term, Span)], user: &str) -> Vec<Problem> {
    let direction = |feature: &FeatureSpec| &to_locate(feature)[1..];
    needs(
        arguments,
        user,
        |feature| if has_axis(feature) { &["axis", "length"] } else { &to_locate(feature)[1..] },
        direction,
    )
}

fn for_position(arguments: &[(Term, Span)], user: &str) -> Vec<Problem> {
    needs(
        arguments,
        user,
        |feature| if has_axis(feature) { &["at", "axis", "length"] } else { to_locate(feature) },
        to_locate,
    )
}

fn for_profile(arguments: &[(Term, Span)], user: &str) -> Vec<Problem> {
    if arguments.len() == 1 && !for_form(arguments, user).is_empty() {
        return for_form(arguments, user);
    }
    let surface = |feature: &FeatureSpec| -> &'static [&'static str] {
        match nominal::shape(feature) {
            Shape::Circle => &["at", "normal", "diameter"],
            Shape::Cylinder => &["at", "axis", "diameter"],
            Shape::Cone => &["at", "axis", "diameter", "angle"],
            Shape::Sphere => &["at", "diameter"],
            Shape::Width => &["at", "normal", "width"],
            _ => to_locate(feature),
        }
    };
    needs(arguments, user, surface, to_locate)
}

fn orient(arguments: &Arguments, attitude: Attitude) -> Result<Measure, Stop> {
    let frame = arguments.frame()?;
    frame.refuse_own(arguments.feature(0)?.shapes())?;
    arguments.each(|feature| gdt::orientation(feature, frame, attitude, arguments.condition()))
}

fn run_out(arguments: &Arguments, is_total: bool) -> Result<Measure, Stop> {
    let frame = arguments.frame()?;
    arguments.each(|feature| gdt::runout(feature, frame, is_total))
}

const OF_AXIS: &str = "minimum zone; an axis or a midplane is that of the mating gauge, or of least squares on a thread or a cone";

pub(super) fn functions() -> Vec<Function> {
    let zone =
        |name: &'static str, sentence: &'static str, parameters: &[Field], evaluate: Evaluate| {
            Function::new(name, sentence, parameters, evaluate)
                .by(|_| "minimum zone")
                .with(|it| it.is_zone = true)
        };
    let orientation = |name: &'static str, sentence: &'static str, evaluate: Evaluate| {
        zone(name, sentence, &[feature(ORIENTED), DATUMS], evaluate)
            .by(|_| OF_AXIS)
            .with(|it| (it.role, it.validate) = (Role::OfSize, for_orientation))
    };
    let height = Field::required(
        "height",
        Type::Positive(Dimension::LENGTH),
        "how far the zone stands out from the feature's `at`",
    );
    vec![
        zone("straightness", "The narrowest zone that holds a line's points, or the centres of a cylinder's or a cone's sections.", &[feature(&["line", "cylinder", "cone", "pattern"])], |it| it.each(|feature| gdt::straightness(feature, it.condition())))
            .with(|it| (it.role, it.validate) = (Role::OfSize, for_form)),
        zone("flatness", "The least distance between two parallel planes that hold all of a plane's points, or the middles of a width's opposed points.", &[feature(&["plane", "width"])], |it| it.each(|feature| gdt::flatness(feature, it.condition())))
            .with(|it| (it.role, it.validate) = (Role::OfSize, for_form)),
        zone("circularity", "The least distance between two concentric circles that hold a section's points, for the worst section.", &[feature(ROUND)], |it| it.each(gdt::circularity)),
        zone("cylindricity", "The least distance between two coaxial cylinders that hold all of the feature's points.", &[feature(&["cylinder", "pattern"])], |it| it.each(gdt::cylindricity)),
        orientation("parallelism", "The narrowest zone, parallel to the primary datum, that holds a plane's or a line's points, a midplane, or an axis over its nominal length.", |it| orient(it, Attitude::Parallel)),
        orientation("perpendicularity", "The narrowest zone, square to the primary datum, that holds a plane's or a line's points, a midplane, or an axis over its nominal length.", |it| orient(it, Attitude::Perpendicular)),
        orientation("angularity", "The narrowest zone, at the nominal angles to the datums, that holds a plane's or a line's points, a midplane, or an axis over its nominal length.", |it| orient(it, Attitude::Inclined)).with(|it| it.validate = for_angularity),
        zone("position", "The diameter or width of the smallest zone at the true position that holds the feature's centre, its midplane, or its axis over its nominal length. A pattern's members are held together.", &[feature(LOCATED), ANY_DATUMS], |it| {
            it.together(|features, frame| gdt::position(features, frame, it.condition(), None))
        })
        .by(|_| OF_AXIS)
        .with(|it| (it.role, it.validate) = (Role::OfSize, for_position)),
        zone("projected_position", "The position of an axis where it stands out of the part, as a stud or a pin in it would.", &[feature(&["cylinder", "thread", "pattern"]), DATUMS, height], |it| {
            let height = it.number(2)?;
            it.together(|features, frame| gdt::position(features, frame, it.condition(), Some(height)))
        })
        .by(|_| OF_AXIS)
        .with(|it| (it.role, it.validate) = (Role::OfSize, for_position)),
        zone("concentricity", "The diameter of the smallest zone about the datum axis that holds the middles of opposed points; under `iso`, the centres of the sections.", &[feature(ROUND), DATUMS], |it| {
            let frame = it.frame()?;
            it.each(|feature| gdt::concentricity(feature, frame, it.call.standard == Some(Standard::Iso)))
        })
        .by(|standard| if standard == Some(Standard::Iso) { "minimum zone of the centres of the sections" } else { "minimum zone of the middles of opposed points" }),
        zone("symmetry", "The width of the smallest zone about the datum's middle that holds the middles of a width's opposed points.", &[feature(&["width"]), DATUMS], |it| it.together(|features, frame| gdt::symmetry(&features[0], frame))),
        zone("circular_runout", "The full movement of an indicator in one turn about the datum axis, for the worst section.", &[feature(&["plane", "circle", "cylinder", "cone"]), DATUMS], |it| run_out(it, false)).by(|_| "full indicator movement"),
        zone("total_runout", "The full movement of an indicator that also travels along the surface.", &[feature(&["plane", "cylinder", "cone"]), DATUMS], |it| run_out(it, true)).by(|_| "full indicator movement"),
        zone("profile", "Twice the greatest distance of a point from the nominal surface. A pattern's members are held together.", &[feature(SURFACES), ANY_DATUMS], |it| it.together(gdt::profile)).with(|it| it.validate = for_profile),
    ]
}
