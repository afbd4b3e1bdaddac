//! Why a cloud could not be read.

use std::ops::Range;

use miette::Diagnostic;
use thiserror::Error;

/// The line of a data file that an error is about, and the part of it at fault.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub line: usize,
    pub text: String,
    pub part: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Error, Diagnostic)]
pub(crate) enum CloudError {
    #[error("it cannot be read: {0}")]
    #[diagnostic(help(
        "a `file` in the plan is relative to the plan, and one given with --cloud to the current folder"
    ))]
    Unreadable(String),

    #[error("it is larger than the limit of {0} GiB")]
    #[diagnostic(help("split it, or export fewer points"))]
    TooLarge(u64),

    #[error("it is empty")]
    #[diagnostic(help("export the points again"))]
    Empty,

    #[error("it is not a text file")]
    #[diagnostic(help("export the points as text: one row of x y z for each point"))]
    NotText,

    #[error("it has no rows of coordinates")]
    #[diagnostic(help(
        "each row needs x, y and z, separated by spaces, tabs, commas or semicolons"
    ))]
    NoRows,

    #[error("a line is longer than the limit of {limit} characters")]
    #[diagnostic(help("put each point on a line of its own"))]
    LongLine { limit: usize, place: Place },

    #[error("the other rows have {expected} fields, and this one {found}")]
    #[diagnostic(help(
        "mend the row or delete it; above the points, pass over it with `skip` in the cloud"
    ))]
    BrokenRow { found: usize, expected: usize, place: Place },

    #[error("\"{found}\" is not a usable number")]
    #[diagnostic(help(
        "mend the row or delete it; above the points, pass over it with `skip` in the cloud"
    ))]
    NotANumber { found: String, place: Place },

    #[error("it is cut off in its last row")]
    #[diagnostic(help("copy or export the file again"))]
    CutOff { place: Place },

    #[error("it announces {announced} points and holds {found}")]
    #[diagnostic(help(
        "the file seems to be cut off: copy or export it again; if this number is no count, pass over it with `skip`"
    ))]
    WrongCount { announced: usize, found: usize, place: Place },

    #[error("its columns could be {readings}")]
    #[diagnostic(help(
        "add a header row, or say which in the cloud, as in `columns: \"{example}\"`, with _ for a column to ignore"
    ))]
    Ambiguous { readings: String, example: String, place: Place },

    #[error("`columns` names {named} columns, and the rows have {found}")]
    #[diagnostic(help("name every column, with _ for one to ignore"))]
    ColumnCount { named: usize, found: usize, place: Place },

    #[error("its header gives the coordinates different units, or the unknown unit \"{0}\"")]
    #[diagnostic(help("export x, y and z all in one of mm, µm, m and in"))]
    HeaderUnit(String),

    #[error("point {0} has a coordinate that is not a usable number")]
    #[diagnostic(help("leave out the points that the sensor did not see"))]
    NotFinite(usize),

    #[error("its unit is stated neither in the file nor in the plan")]
    #[diagnostic(help("add `unit: mm`, or the right unit, to the cloud"))]
    NoUnit,

    #[error("the file says that it is in {file}, and the plan that it is in {plan}")]
    #[diagnostic(help("correct the cloud's `unit`, or leave it out"))]
    UnitConflict { plan: &'static str, file: &'static str },

    #[error("the cloud's points have no labels")]
    #[diagnostic(help(
        "give the file a column of labels, named `label` in a header if they are numbers; or use the whole cloud"
    ))]
    NoLabels,

    #[error("the cloud has no points labelled \"{label}\"")]
    #[diagnostic(help("{advice}"))]
    UnknownLabel { label: String, advice: String },
}

impl CloudError {
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::LongLine { place, .. }
            | Self::BrokenRow { place, .. }
            | Self::NotANumber { place, .. }
            | Self::CutOff { place }
            | Self::WrongCount { place, .. }
            | Self::Ambiguous { place, .. }
            | Self::ColumnCount { place, .. } => Some(place),
            _ => None,
        }
    }
}
