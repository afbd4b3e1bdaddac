//! Why a characteristic has no value.

use miette::Diagnostic;
use thiserror::Error;

use crate::geometry::FitError;

#[derive(Clone, Debug, PartialEq, Error, Diagnostic)]
pub(crate) enum GdtError {
    #[error(transparent)]
    #[diagnostic(transparent)]
    Fit(#[from] FitError),

    #[error("the points do not show which side of the plane the material is on")]
    #[diagnostic(help(
        "give it, and the other features of its cloud, their nominal `at` and `normal` or `axis`; or export normals with the points"
    ))]
    SideUnknown,

    #[error("the points fit only the mirror image of the nominal features")]
    #[diagnostic(help(
        "check the signs of `at`, `normal` and `axis`: a normal points out of the material, and a cylinder runs from `at` along `axis`"
    ))]
    Mirrored,

    #[error("the measured features are {0:.0}° from the angles that their nominals give them")]
    #[diagnostic(help("check each feature's label, and its `normal` or `axis`"))]
    Misoriented(f64),

    #[error(
        "the feature is neither square nor parallel to the datums, and no nominal direction says what it should be"
    )]
    #[diagnostic(help("give the feature and its datums their nominal `normal` or `axis`"))]
    Oblique,

    #[error("the feature is not nominally perpendicular to its primary datum")]
    #[diagnostic(help("check the datum, and both nominal directions"))]
    NotPerpendicular,

    #[error("it is not known whether the cylinder is a hole or a pin")]
    #[diagnostic(help("add `side: internal` or `side: external`"))]
    NoSide,

    #[error("the points span {span:.1} mm along the axis, and the nominal length is {length} mm")]
    #[diagnostic(help("check `length`: the axis is judged over that much only"))]
    LongerThanNominal { span: f64, length: f64 },

    #[error(
        "the points lie {depth:.1} mm along the axis from `at`, outside the nominal length of {length} mm"
    )]
    #[diagnostic(help("check `at`, the sign of `axis`, and `length`"))]
    Elsewhere { depth: f64, length: f64 },

    #[error("a nominal `{0}` is missing")]
    #[diagnostic(help("add it to the feature, and to each of its datums"))]
    NoNominal(&'static str),

    #[error("the ball is larger than the pin that its centres lie around")]
    #[diagnostic(help("check the stylus's `diameter`, and the cylinder's `side`"))]
    BallTooLarge,

    #[error(
        "the points cover only {0:.0}° around the cylinder, which does not hold a mating gauge"
    )]
    #[diagnostic(help("measure all the way round"))]
    PartOfTurn(f64),

    #[error("the datums leave the feature free to {0}, so it has no position in them")]
    #[diagnostic(help("add a datum that stops that motion"))]
    FreeMotion(&'static str),

    #[error("the points do not show which way along a datum's axis the drawing's `axis` points")]
    #[diagnostic(help(
        "give the features their nominal `at` and `length`, and measure an end face too"
    ))]
    SenseUnknown,

    #[error("this association is not defined for this kind of feature")]
    #[diagnostic(help("choose another after `by`"))]
    NoSuchAssociation,
}

impl GdtError {
    /// Whether the plan and the part may both be sound, and only the points are too poor.
    pub fn is_undecided(&self) -> bool {
        matches!(self, Self::PartOfTurn(_) | Self::Fit(FitError::Unbounded))
    }
}
