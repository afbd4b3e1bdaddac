//! What the checker needs to know of the feature kinds and functions. They are declared, together
//! with their evaluation, in `eval::library`.

use super::builtin::BLOCKS;
use super::{DatumSpec, Fact, FeatureSpec, Standard, Term};
use crate::diagnostic::{Problem, Span};
use crate::units::{Dimension, Limits};
use crate::wording::list;

pub(crate) struct Vocabulary {
    pub kinds: Vec<KindSignature>,
    pub functions: Vec<FunctionSignature>,
    /// The words that may follow `by` in a datum.
    pub associations: &'static [&'static str],
    pub guessed_kinds: Guesses,
    pub guessed_functions: Guesses,
    pub guessed_properties: Guesses,
}

/// Names that the language lacks, separated by spaces, and the help for them.
pub(crate) struct Guesses(pub &'static [(&'static str, &'static str)]);

impl Guesses {
    pub(super) fn help(&self, name: &str) -> Option<String> {
        self.0
            .iter()
            .find(|guess| guess.0.split(' ').any(|word| word.eq_ignore_ascii_case(name)))
            .map(|guess| guess.1.to_owned())
    }
}

impl Vocabulary {
    /// The fields of a kind of block.
    pub fn fields(&self, kind: &str) -> Option<&[Field]> {
        let feature =
            || self.kinds.iter().find(|known| known.name == kind).map(|known| &known.fields[..]);
        BLOCKS.iter().find(|known| known.name == kind).map(|known| known.fields).or_else(feature)
    }

    pub fn block_names(&self) -> impl Iterator<Item = &str> + Clone {
        BLOCKS.iter().map(|known| known.name).chain(self.kinds.iter().map(|known| known.name))
    }
}

#[derive(Clone)]
pub(crate) struct KindSignature {
    pub name: &'static str,
    /// What the feature is, for an auditor.
    pub sentence: &'static str,
    pub fields: Vec<Field>,
    pub properties: Vec<PropertySignature>,
    /// Finds the mistakes that only this kind can know of.
    pub validate: fn(&FeatureSpec) -> Vec<Problem>,
    /// Finds why `near` cannot choose its points.
    pub validate_near: fn(&FeatureSpec) -> Option<Problem>,
    /// Finds what is wrong with a datum on this kind.
    pub validate_datum: fn(&DatumSpec) -> Option<Problem>,
    /// What `conforms` stands for, if the kind has classes.
    pub conformance: Option<Conformance>,
    /// What its fields come to. A fact replaces that of the field of its name; an empty one removes it.
    pub facts: fn(&FeatureSpec) -> Vec<Fact>,
    /// A property's method, given the one that it is declared with.
    pub method: fn(&FeatureSpec, &'static str) -> &'static str,
    /// Whether a stylus's ball is allowed for.
    pub compensates: bool,
}

pub(crate) type Conformance = fn(&FeatureSpec) -> Result<Vec<Clause>, Problem>;

/// One of the checks that `conforms` expands to.
pub(crate) struct Clause {
    pub name: &'static str,
    /// The worst of these is the value.
    pub properties: &'static [&'static str],
    pub limits: Limits,
    /// The whole tolerance, where the clause holds only one end of it.
    pub band: Limits,
    /// Whether a value that the points do not reach is merely listed as not measured.
    pub is_optional: bool,
    pub nominal: f64,
    /// Where the limits come from.
    pub source: Option<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub name: &'static str,
    pub kind: Type,
    pub is_required: bool,
    pub sentence: &'static str,
    /// What holds where it is not given; spelt as the value would be, if there is one.
    pub default: Option<&'static str>,
}

impl Field {
    pub const fn required(name: &'static str, kind: Type, sentence: &'static str) -> Self {
        Self { name, kind, is_required: true, sentence, default: None }
    }

    pub const fn optional(name: &'static str, kind: Type, sentence: &'static str) -> Self {
        Self { name, kind, is_required: false, sentence, default: None }
    }

    pub const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PropertySignature {
    pub name: &'static str,
    pub output: Output,
    pub method: &'static str,
    pub sentence: &'static str,
}

#[derive(Clone, Copy)]
pub(crate) enum Output {
    Scalar(Dimension),
    Vector(Dimension),
}

#[derive(Clone)]
pub(crate) struct FunctionSignature {
    pub name: &'static str,
    pub sentence: &'static str,
    pub parameters: Vec<Field>,
    pub output: Dimension,
    pub role: Role,
    /// Whether it gives the size of a tolerance zone, which is never negative.
    pub is_zone: bool,
    /// Whether it holds more than its value to a check's limits, to warn of what the value hides.
    pub reads_limits: bool,
    pub method: fn(Option<Standard>) -> &'static str,
    pub validate: Validate,
}

/// Finds what the arguments lack, such as a nominal. It is told what to call the function.
type Validate = fn(&[(Term, Span)], &str) -> Vec<Problem>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Plain,
    /// It stands for several sizes, and its limits are the feature's limits of size.
    Size,
    /// On a feature of size, it can be held `at mmc` or `at lmc`.
    OfSize,
}

/// What a field or an argument takes. All are known before any point is read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Type {
    /// Above zero.
    Positive(Dimension),
    NonNegative(Dimension),
    /// Of either sign.
    Signed(Dimension),
    Whole {
        least: u32,
        most: u32,
    },
    Point,
    Direction,
    /// Two angles, or one for both.
    Angles,
    Limits,
    Text,
    Word(&'static [&'static str]),
    Filter,
    /// Its cut-off may also be in undulations per revolution.
    RoundFilter,
    Stylus,
    Points,
    Feature(&'static [&'static str]),
    Features(&'static [&'static str]),
    Datums,
}

impl Type {
    pub fn describe(self) -> String {
        match self {
            Self::Positive(Dimension::NUMBER) => "a number above zero".into(),
            Self::Positive(dimension) => format!("{} above zero", dimension.describe()),
            Self::NonNegative(Dimension::NUMBER) => "a number, zero or more".into(),
            Self::NonNegative(dimension) => format!("{}, zero or more", dimension.describe()),
            Self::Signed(dimension) => dimension.describe().into(),
            Self::Whole { least, most } => format!("a whole number from {least} to {most}"),
            Self::Point => "a point such as `(55, 40, 0) mm`".into(),
            Self::Direction => "a direction such as `+z` or `(0, 0.6, 0.8)`".into(),
            Self::Angles => "an angle, or two such as `(7, 45) deg`".into(),
            Self::Limits => "limits such as `10.7 mm .. 10.8 mm`".into(),
            Self::Text => "text in quotes".into(),
            Self::Word(words) => list(words.iter().map(|word| format!("`{word}`")), "or"),
            Self::Filter => "a filter such as `gaussian(2.5 mm)`".into(),
            Self::RoundFilter => "a filter such as `gaussian(50 upr)` or `gaussian(2.5 mm)`".into(),
            Self::Features(kinds) => format!("features in brackets, each a {}", list(kinds, "or")),
            Self::Stylus => "the name of a stylus".into(),
            Self::Points => "points such as `scan` or `scan[\"top\"]`".into(),
            Self::Feature(kinds) => format!("a {}", list(kinds, "or")),
            Self::Datums => "datums such as `A` or `A|B|C`".into(),
        }
    }
}
