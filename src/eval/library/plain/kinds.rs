//! The fields and properties of the plain kinds.

use super::{Plain, built, fitting, pattern};
use crate::eval::library::cleaning::{FLAT, ROUND};
use crate::eval::library::declare::{Declare, Kind};
use crate::eval::library::nominal::{AXIAL, ON_AXIS, SIDE};
use crate::eval::library::{datum, nominal};
use crate::eval::value::{Measure, Stop};
use crate::gdt::survey::Patch;
use crate::geometry::Vec3;
use crate::plan::{Field, Type};
use crate::units::Dimension;

pub(super) const DIAMETER: Field =
    Field::optional("diameter", Type::Positive(Dimension::LENGTH), "its nominal diameter");
const FACE: Field = Field::optional(
    "normal",
    Type::Direction,
    "the outward normal of the face that it lies on, if it does",
);

const fn at(sentence: &'static str) -> Field {
    Field::optional("at", Type::Point, sentence)
}

fn declare(name: &'static str, sentence: &'static str, fields: &[&[Field]]) -> Declare<Plain> {
    let mut declared =
        Declare::<Plain>::new(name, sentence, &fields.concat(), fitting::fit).with(|kind| {
            kind.fields[0].is_required =
                kind.fields.iter().all(|field| !matches!(field.kind, Type::Features(_)));
            kind.validate = built::validate;
            kind.validate_datum = datum::validate;
        });
    declared.kind.patches = |feature, owner, standoff| {
        Ok(vec![Patch::new(
            owner,
            nominal::shape(feature),
            &nominal::nominal(feature),
            nominal::side(&feature.fields),
            standoff,
        )?])
    };
    declared
}

fn centre(feature: &Plain) -> Result<Vec3, Stop> {
    Ok(feature.only()?.centre()?)
}

fn direction(feature: &Plain) -> Result<Vec3, Stop> {
    Ok(feature.only()?.axis.direction)
}

fn size(feature: &Plain) -> Result<Measure, Stop> {
    Ok(feature.measure(feature.only()?.size()?))
}

pub(crate) fn kinds() -> Vec<Kind> {
    let placed = |declared: Declare<Plain>, sentences: [&'static str; 2]| {
        declared.placed(sentences, centre, direction, Plain::measure)
    };
    let centred = |declared: Declare<Plain>, sentence: &'static str| {
        declared.centred(sentence, centre, Plain::measure)
    };
    let any_point = at("any point of it, in the drawing's coordinates");
    let its_centre = at("its centre, in the drawing's coordinates");
    let normal = |sentence: &'static str| Field::optional("normal", Type::Direction, sentence);
    let nearest = "its point nearest to the centroid of its points";
    let cone = [
        at("where its axis starts, at the narrow end, in the drawing's coordinates"),
        Field::optional(
            "axis",
            Type::Direction,
            "the way its axis runs from there, towards the wide end",
        ),
        AXIAL[2],
        Field::optional(
            "diameter",
            Type::NonNegative(Dimension::LENGTH),
            "its nominal diameter at `at`",
        ),
        Field::optional(
            "angle",
            Type::Positive(Dimension::ANGLE),
            "its nominal angle, from one side to the other",
        ),
    ];
    let width = [
        Field::optional(
            "width",
            Type::Positive(Dimension::LENGTH),
            "the nominal distance between its faces",
        ),
        at("its middle, between its faces, in the drawing's coordinates"),
        normal("the direction from one face to the other"),
    ];
    vec![
        centred(
            declare(
                "point",
                "A point on a face, or one that is constructed.",
                &[&[
                    at("where it is, in the drawing's coordinates"),
                    FACE,
                    built::BETWEEN,
                    built::INTERSECTION,
                ]],
            ),
            "where it is",
        )
        .kind,
        placed(
            declare(
                "line",
                "An edge, a line on a face, or one that is constructed.",
                &[&AXIAL, &[FACE, built::THROUGH, built::BETWEEN, built::INTERSECTION], &FLAT],
            ),
            [nearest, "its direction"],
        )
        .kind,
        placed(
            declare(
                "plane",
                "A flat face, or a plane that is constructed.",
                &[
                    &[
                        any_point,
                        normal("its normal in the drawing, pointing out of the material"),
                        built::THROUGH,
                        built::BETWEEN,
                    ],
                    &FLAT,
                ],
            ),
            [nearest, "its normal, out of the material where that is known"],
        )
        .kind,
        placed(
            declare(
                "circle",
                "One section of a hole or a pin, or a circle through centres.",
                &[
                    &[
                        SIDE,
                        DIAMETER,
                        its_centre,
                        normal("the direction that it is projected along"),
                        built::THROUGH,
                    ],
                    &ROUND,
                ],
            ),
            ["its centre", "the normal of its plane"],
        )
        .length("diameter", "the diameter of its least-squares circle", size)
        .kind,
        placed(
            declare("cylinder", "A hole or a pin.", &[&[SIDE, DIAMETER], &AXIAL, &ROUND]),
            ON_AXIS,
        )
        .length("diameter", "the diameter of its least-squares cylinder", size)
        .kind,
        placed(
            declare("cone", "A taper or a countersink.", &[&[SIDE], &cone, &ROUND]),
            [ON_AXIS[0], "the direction of its axis, towards the wide end"],
        )
        .scalar(
            "angle",
            Dimension::ANGLE,
            "the full apex angle of its least-squares cone",
            |feature| Ok(feature.measure(2.0 * feature.only()?.surface.flare.abs().to_degrees())),
        )
        .length("diameter", "its diameter at `center`", size)
        .kind,
        centred(
            declare("sphere", "A ball or a cup.", &[&[SIDE, DIAMETER, its_centre], &ROUND]),
            "its centre",
        )
        .length("diameter", "the diameter of its least-squares sphere", size)
        .kind,
        placed(
            declare(
                "width",
                "A slot or a tab: two parallel faces, with the points of both.",
                &[&[SIDE], &width, &FLAT],
            ),
            [
                "the point of its midplane nearest to the centroid of its points",
                "the normal of its faces",
            ],
        )
        .length("width", "the distance between its least-squares planes", size)
        .kind,
        pattern::kind(),
    ]
}
