//! The functions that measure something.

use super::Feature;
use super::nominal::require;
use super::thread::Thread;
use super::worm::Worm;
use crate::diagnostic::{Problem, Span};
use crate::eval::inspection::{DecidingPoint, Detail};
use crate::eval::value::{EvalError, Measure, Stop, Value};
use crate::gdt::{self, DatumFrame};
use crate::plan::{FeatureSpec, Field, FunctionSignature, Term, Type};
use crate::units::Dimension;

pub(crate) struct Function {
    pub signature: FunctionSignature,
    pub evaluate: fn(&Arguments) -> Result<Measure, Stop>,
}

const fn feature(kinds: &'static [&'static str]) -> Field {
    Field::required("feature", Type::Feature(kinds), "the feature that is measured")
}

const DATUMS: Field =
    Field::required("datums", Type::Datums, "the datums that it is measured from");

pub(crate) const FUNCTIONS: &[Function] = &[
    Function {
        signature: FunctionSignature {
            name: "flatness",
            sentence: "The least distance between two parallel planes that hold all of the feature's points.",
            parameters: &[feature(&["plane"])],
            output: Dimension::LENGTH,
            validate: |_| Vec::new(),
        },
        evaluate: |arguments| match arguments.shape()? {
            gdt::Feature::Plane(plane) => arguments.measure(gdt::flatness(plane)?),
            _ => Err(EvalError::Mismatch.into()),
        },
    },
    Function {
        signature: FunctionSignature {
            name: "perpendicularity",
            sentence: "The narrowest zone, square to the datums, that holds a plane's points, or an axis over its nominal length.",
            parameters: &[feature(&["plane", "cylinder", "thread"]), DATUMS],
            output: Dimension::LENGTH,
            validate: |arguments| {
                needs(
                    arguments,
                    "`perpendicularity`",
                    |feature| if feature.kind_name == "plane" { &[] } else { &["length"] },
                    |_| &[],
                )
            },
        },
        evaluate: |arguments| {
            arguments.measure(gdt::perpendicularity(
                arguments.shape()?,
                arguments.frame().ok_or(EvalError::Mismatch)?,
            )?)
        },
    },
    Function {
        signature: FunctionSignature {
            name: "position",
            sentence: "The diameter of the smallest cylinder at the true position that holds the feature's axis over its nominal length.",
            parameters: &[feature(&["cylinder", "thread"]), DATUMS],
            output: Dimension::LENGTH,
            validate: |arguments| {
                needs(arguments, "`position`", |_| &["at", "axis", "length"], to_locate)
            },
        },
        evaluate: |arguments| {
            arguments.measure(gdt::position(
                arguments.shape()?,
                arguments.frame().ok_or(EvalError::Mismatch)?,
            )?)
        },
    },
    Function {
        signature: FunctionSignature {
            name: "mating_diameter",
            sentence: "The diameter of the largest pin that enters a hole, or the smallest ring that goes over a pin; with datums, one that is held to them.",
            parameters: &[feature(&["cylinder"]), Field { is_required: false, ..DATUMS }],
            output: Dimension::LENGTH,
            validate: |_| Vec::new(),
        },
        evaluate: |arguments| match arguments.shape()? {
            gdt::Feature::Cylinder(cylinder) => {
                arguments.measure(gdt::mating_diameter(cylinder, arguments.frame())?)
            }
            _ => Err(EvalError::Mismatch.into()),
        },
    },
    Function {
        signature: FunctionSignature {
            name: "over_wires",
            sentence: "What a micrometer would read over wires laid in the measured thread, or between balls in an internal one.",
            parameters: &[
                feature(&["thread"]),
                Field::required(
                    "wire",
                    Type::Positive(Dimension::LENGTH),
                    "the diameter of the wires",
                ),
            ],
            output: Dimension::LENGTH,
            validate: |_| Vec::new(),
        },
        evaluate: |arguments| {
            arguments.feature()?.as_kind::<Thread>()?.over_wires(arguments.number(1)?)
        },
    },
    Function {
        signature: FunctionSignature {
            name: "ball_position",
            sentence: "How far along a perfect worm's axis, from `at`, a ball's centre is when it touches the flank, at angle zero and the given distance from the axis.",
            parameters: &[
                feature(&["worm"]),
                Field::required("stylus", Type::Stylus, "the ball"),
                Field::required(
                    "radius",
                    Type::Positive(Dimension::LENGTH),
                    "the distance of the ball's centre from the axis",
                ),
            ],
            output: Dimension::LENGTH,
            validate: |_| Vec::new(),
        },
        evaluate: |arguments| {
            arguments
                .feature()?
                .as_kind::<Worm>()?
                .ball_position(arguments.number(1)?, arguments.number(2)?)
        },
    },
];

type Wanted = fn(&FeatureSpec) -> &'static [&'static str];

/// What a datum feature needs for anything to be located from it.
pub(super) fn to_locate(datum: &FeatureSpec) -> &'static [&'static str] {
    if datum.kind_name == "plane" { &["at", "normal"] } else { &["at", "axis"] }
}

/// The nominal fields that the feature and the datums of a call lack.
pub(super) fn needs(
    arguments: &[(Term, Span)],
    function: &str,
    of_feature: Wanted,
    of_datum: Wanted,
) -> Vec<Problem> {
    let problems = arguments.iter().flat_map(|(term, span)| match term {
        Term::Feature(feature, _) => vec![require(feature, of_feature(feature), function, *span)],
        Term::Datums(datums) => datums
            .iter()
            .map(|datum| require(&datum.feature, of_datum(&datum.feature), function, *span))
            .collect(),
        _ => Vec::new(),
    });
    problems.flatten().collect()
}

/// A call's arguments. The first is always the feature.
pub(crate) struct Arguments<'a>(pub &'a [&'a Value]);

impl Arguments<'_> {
    fn feature(&self) -> Result<&dyn Feature, EvalError> {
        if let [Value::Feature(feature), ..] = self.0 {
            Ok(&**feature)
        } else {
            Err(EvalError::Mismatch)
        }
    }

    fn shape(&self) -> Result<gdt::Feature<'_>, EvalError> {
        self.feature()?.shape().ok_or(EvalError::Mismatch)
    }

    fn frame(&self) -> Option<&DatumFrame> {
        self.0
            .iter()
            .find_map(|value| if let Value::Frame(frame) = value { Some(frame) } else { None })
    }

    fn number(&self, index: usize) -> Result<f64, EvalError> {
        if let Some(Value::Scalar(measure)) = self.0.get(index) {
            Ok(measure.value)
        } else {
            Err(EvalError::Mismatch)
        }
    }

    fn measure(&self, value: gdt::Value) -> Result<Measure, Stop> {
        let points = self.feature()?.points();
        let details = value
            .details
            .into_iter()
            .map(|(name, length)| (name, Detail::Number(length)))
            .collect();
        Ok(Measure {
            deciding: DecidingPoint::list(points, &value.deciding),
            details,
            ..Measure::new(value.value, value.method, points.positions.len())
        })
    }
}
