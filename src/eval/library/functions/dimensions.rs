//! Sizes, distances and angles, and measurements over wires and balls.

use super::{ANY_DATUMS, Arguments, DATUMS, Evaluate, Function, feature, needs, to_locate};
use crate::eval::library::thread::Thread;
use crate::eval::library::worm::Worm;
use crate::eval::value::{EvalError, Measure, Stop};
use crate::gdt;
use crate::plan::{Field, Role, Standard, Type};
use crate::units::Dimension;

const SIZED: &[&str] = &["circle", "cylinder", "sphere", "width", "pattern"];
const PLACED: &[&str] =
    &["point", "line", "plane", "circle", "cylinder", "cone", "sphere", "width", "thread"];
const DIRECTED: &[&str] = &["line", "plane", "cylinder", "cone", "width", "thread"];
const ALONG: Field = Field::required(
    "direction",
    Type::Direction,
    "the drawing's direction that it is measured along",
);

const fn other(kinds: &'static [&'static str]) -> Field {
    Field::required("other", Type::Feature(kinds), "the feature that it is measured to")
}

fn size(arguments: &Arguments, envelope: bool) -> Result<Measure, Stop> {
    let (limits, shape) = (arguments.call.limits, arguments.shape(0)?);
    let measure = arguments.each(|feature| gdt::size(feature, envelope, limits))?;
    // A ball that is not allowed for adds its diameter to the material.
    let excess = shape.side.zip(limits.lower.zip(limits.upper)).map(|(side, (lower, upper))| {
        (side.sign() * (measure.value - (lower + upper) / 2.0), upper - lower)
    });
    let ball = excess.filter(|(excess, tolerance)| {
        shape.standoff == 0.0 && (0.25f64.max(2.0 * tolerance)..=12.0).contains(excess)
    });
    let advice = ball.map(|(ball, _)| format!("it has {ball:.1} mm too much material: if the points are centres of such a ball, give the cloud its `stylus`"));
    Ok(Measure { advice, ..measure })
}

fn least_squares(arguments: &Arguments, value: f64) -> Result<Measure, Stop> {
    arguments.measure(gdt::Value { value, method: "least squares".into(), ..gdt::Value::default() })
}

fn distance(arguments: &Arguments) -> Result<Measure, Stop> {
    let (first, second) = (arguments.shape(0)?, arguments.shape(1)?);
    let warning = gdt::beside_distance(first, second, arguments.call.limits).map(Into::into);
    Ok(Measure { warning, ..least_squares(arguments, gdt::distance(first, second)?)? })
}

fn distance_along(arguments: &Arguments) -> Result<Measure, Stop> {
    let (frame, direction) =
        (arguments.frame()?, arguments.direction().ok_or(EvalError::Mismatch)?);
    let place = |index: usize| {
        Ok::<f64, Stop>(gdt::coordinate(arguments.shape(index)?, frame, &direction, true)?)
    };
    least_squares(arguments, place(1)? - place(0)?)
}

const ENVELOPE: &str = "two-point sizes, and the mating gauge by minimax";
const TWO_POINT: &str = "two-point sizes alone";
const MATING: &str = "mating gauge by minimax";

pub(super) fn functions() -> Vec<Function> {
    let sized = |name: &'static str, sentence: &'static str, evaluate: Evaluate| {
        Function::new(name, sentence, &[feature(SIZED)], evaluate).with(|it| it.role = Role::Size)
    };
    let in_frame = |function: Function| {
        function
            .with(|it| it.validate = |arguments, user| needs(arguments, user, |_| &[], to_locate))
    };
    let length = |name: &'static str, sentence: &'static str| {
        Field::required(name, Type::Positive(Dimension::LENGTH), sentence)
    };
    let mating: Evaluate = |it| it.each(|feature| gdt::mating_size(feature, it.datums()));
    vec![
        sized(
            "size",
            "Of the two-point sizes and, except under `iso`, the mating size, the one nearest to a limit or furthest out.",
            |it| size(it, it.call.standard != Some(Standard::Iso))).by(|standard| if standard == Some(Standard::Iso) { TWO_POINT } else { ENVELOPE }),
        sized(
            "envelope_size",
            "The size with the mating size under any standard, as Ⓔ asks.",
            |it| size(it, true)).by(|_| ENVELOPE),
        sized(
            "two_point_size",
            "The size without the mating size under any standard, as Ⓘ asks.",
            |it| size(it, false)).by(|_| TWO_POINT),
        Function::new(
            "mating_diameter",
            "The diameter of the largest pin that enters a hole, or the smallest ring that goes over a pin; with datums, one that is held to them.",
            &[feature(&["circle", "cylinder", "sphere"]), ANY_DATUMS], mating).by(|_| MATING),
        Function::new(
            "mating_width",
            "The width of the largest block that enters a slot, or the smallest gap that goes over a tab; with datums, one that is held to them.",
            &[feature(&["width"]), ANY_DATUMS], mating).by(|_| MATING),
        Function::new(
            "distance",
            "The distance between two centres, axes or planes. Between parallel ones it is taken at the second's centre.",
            &[feature(PLACED), other(PLACED)],
            distance,
        ).with(|it| it.reads_limits = true),
        in_frame(Function::new(
            "distance_along",
            "How much further the second feature lies than the first, along one of the drawing's directions.",
            &[feature(PLACED), other(PLACED), DATUMS, ALONG],
            distance_along,
        )),
        in_frame(Function::new(
            "coordinate",
            "Where the feature's centre lies along one of the drawing's directions, in the drawing's coordinates.",
            &[feature(PLACED), DATUMS, ALONG],
            |it| {
                least_squares(
                    it,
                    gdt::coordinate(
                        it.shape(0)?,
                        it.frame()?,
                        &it.direction().ok_or(EvalError::Mismatch)?,
                        false,
                    )?,
                )
            },
        )),
        Function::new(
            "angle",
            "The angle between two planes or axes; with datums, as seen along the primary one.",
            &[feature(DIRECTED), other(DIRECTED), ANY_DATUMS],
            |it| least_squares(it, gdt::angle(it.shape(0)?, it.shape(1)?, it.datums())?),
        )
        .with(|it| it.output = Dimension::ANGLE),
        Function::new(
            "over_wires",
            "What a micrometer would read over wires laid in the measured thread, or between balls in an internal one.",
            &[feature(&["thread"]), length("wire", "the diameter of the wires")],
            |it| it.feature(0)?.as_kind::<Thread>()?.over_wires(it.number(1)?)).by(|_| "exact contact with the least-squares thread"),
        Function::new(
            "ball_position",
            "How far along a perfect worm's axis, from `at`, a ball's centre is when it touches the flank, at angle zero and the given distance from the axis.",
            &[
                feature(&["worm"]),
                Field::required("stylus", Type::Stylus, "the ball"),
                length("radius", "the distance of the ball's centre from the axis"),
            ],
            |it| it.feature(0)?.as_kind::<Worm>()?.ball_position(it.number(1)?, it.number(2)?)).by(|_| "exact contact with the nominal flank"),
    ]
}
