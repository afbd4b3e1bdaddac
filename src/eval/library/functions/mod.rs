//! The functions that measure something.

mod arguments;
mod dimensions;
mod plots;
mod tolerances;

use std::sync::LazyLock;

pub(crate) use arguments::Arguments;

use super::nominal::{self, require};
use crate::diagnostic::{Problem, Span};
use crate::eval::value::{Measure, Stop};
use crate::geometry::Shape;
use crate::plan::{FeatureSpec, Field, FunctionSignature, Role, Standard, Term, Type};
use crate::units::Dimension;

pub(crate) struct Function {
    pub signature: FunctionSignature,
    pub evaluate: Evaluate,
}

type Evaluate = fn(&Arguments) -> Result<Measure, Stop>;

pub(crate) static FUNCTIONS: LazyLock<Vec<Function>> =
    LazyLock::new(|| tolerances::functions().into_iter().chain(dimensions::functions()).collect());

impl Function {
    /// One that gives a length.
    fn new(
        name: &'static str,
        sentence: &'static str,
        parameters: &[Field],
        evaluate: Evaluate,
    ) -> Self {
        let (parameters, output, role) = (parameters.to_vec(), Dimension::LENGTH, Role::Plain);
        Self {
            signature: FunctionSignature {
                name,
                sentence,
                parameters,
                output,
                role,
                is_zone: false,
                reads_limits: false,
                method: |_| super::declare::LEAST_SQUARES,
                validate: |_, _| Vec::new(),
            },
            evaluate,
        }
    }

    fn by(self, method: fn(Option<Standard>) -> &'static str) -> Self {
        self.with(|it| it.method = method)
    }

    fn with(mut self, change: impl FnOnce(&mut FunctionSignature)) -> Self {
        change(&mut self.signature);
        self
    }
}

const fn feature(kinds: &'static [&'static str]) -> Field {
    Field::required("feature", Type::Feature(kinds), "the feature that is measured")
}

const DATUMS: Field =
    Field::required("datums", Type::Datums, "the datums that it is measured from");
const ANY_DATUMS: Field = Field { is_required: false, ..DATUMS };

type Wanted = fn(&FeatureSpec) -> &'static [&'static str];

/// What a datum feature needs for anything to be located from it.
pub(super) fn to_locate(feature: &FeatureSpec) -> &'static [&'static str] {
    match nominal::shape(feature) {
        Shape::Point | Shape::Sphere => &["at"],
        Shape::Plane | Shape::Width | Shape::Circle => &["at", "normal"],
        Shape::Line if feature.fields.get("normal").is_some() => &["at", "normal"],
        _ => &["at", "axis"],
    }
}

/// The nominal fields that the features and the datums of a call lack.
pub(super) fn needs(
    arguments: &[(Term, Span)],
    user: &str,
    of_feature: Wanted,
    of_datum: Wanted,
) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (term, span) in arguments {
        let (features, wanted): (Vec<&FeatureSpec>, Wanted) = match term {
            Term::Feature(feature, _) => (feature.members(), of_feature),
            Term::Datums(datums) => (
                datums
                    .iter()
                    .flat_map(|datum| &datum.features)
                    .flat_map(|feature| feature.0.members())
                    .collect(),
                of_datum,
            ),
            _ => continue,
        };
        problems.extend(
            features
                .into_iter()
                .filter_map(|feature| require(feature, wanted(feature), user, *span)),
        );
    }
    problems
}
