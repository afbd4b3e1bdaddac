//! Why a characteristic has no value.

use miette::Diagnostic;
use thiserror::Error;

use crate::geometry::FitError;

/// What the errors say that refuse a check for being too easy.
pub(crate) const NEVER_FAILS: &str = "it could never fail";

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

    #[error("{0} is not at the angle to the other features that its nominal gives it")]
    #[diagnostic(help("check its label, and its `normal` or `axis`"))]
    OddOneOut(String),

    #[error("the feature is its own primary datum, so {NEVER_FAILS}")]
    #[diagnostic(help("name the datums that the drawing holds it to"))]
    OwnDatum,

    #[error(
        "the feature is neither square nor parallel to the datums, and no nominal direction says what it should be"
    )]
    #[diagnostic(help("give the feature and its datums their nominal `normal` or `axis`"))]
    Oblique,

    #[error("the feature is not nominally {0} to its primary datum")]
    #[diagnostic(help("check the datum, and both nominal directions"))]
    NotNominally(&'static str),

    #[error("it is not known whether the feature is a hole or a pin")]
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
    #[diagnostic(help("add it from the drawing, to the feature and to any datums that locate it"))]
    NoNominal(&'static str),

    #[error("the ball is larger than the pin that its centres lie around")]
    #[diagnostic(help("check the stylus's `diameter`, and the cylinder's `side`"))]
    BallTooLarge,

    #[error("the points cover only {0:.0}° around the feature, which does not hold a gauge")]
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

    #[error(
        "its points span an arc of only {0:.0}°, which fixes a size and an axis too weakly to judge them"
    )]
    #[diagnostic(help("measure at least a quarter of the way round"))]
    ShortArc(f64),

    #[error(
        "the points are ball centres, and it is not known which way the surface lies from them"
    )]
    #[diagnostic(help("give the feature the `normal` of the face that it lies on"))]
    NoFace,

    #[error("the feature has too little extent to stop the turning that is asked of this datum")]
    #[diagnostic(help(
        "put it later in the frame, measure it as a plane or cylinder, or join it with another as `A-B`"
    ))]
    TooLittleForDatum,

    #[error("the features do not make one common datum")]
    #[diagnostic(help(
        "join features of size with each other, or planes that face one way; give stepped planes their `at` and `normal`"
    ))]
    NotCommon,

    #[error("the datums give no axis to turn about")]
    #[diagnostic(help("use a cylinder, two as `A-B`, or a face and a cylinder as `A|B`"))]
    NoDatumAxis,

    #[error("no datum has a middle that the feature could be symmetric about")]
    #[diagnostic(help(
        "use a parallel width or midplane, or an axis that lies in the feature's middle plane"
    ))]
    NoDatumMiddle,

    #[error("the points make too few sections to show how its axis runs")]
    #[diagnostic(help("measure rings of four or more points at three or more depths"))]
    TooFewSections,

    #[error(
        "the points leave a gap of {0:.0}° around the axis, where the highest or lowest place may lie"
    )]
    #[diagnostic(help("measure twelve or more points, all the way round"))]
    Gap(f64),

    #[error(
        "the datums leave the feature free to take up all that this could measure, so {NEVER_FAILS}"
    )]
    #[diagnostic(help("add a datum that holds it"))]
    NothingHeld,

    #[error("no two points face each other across the feature")]
    #[diagnostic(help("measure opposite sides at the same places"))]
    NotOpposed,

    #[error("the features are not parallel")]
    #[diagnostic(help("check their names; where they meet, construct the `intersection`"))]
    NotParallel,

    #[error("the feature extends in that direction, so it has no one place along it")]
    #[diagnostic(help("construct a point, as its `intersection` with another feature"))]
    NoPlaceThatWay,

    #[error("seen along the primary datum, a feature has no direction")]
    #[diagnostic(help("leave the datums out, or use a line through the features' centres"))]
    SeenEndOn,

    #[error("the features do not meet in one place")]
    #[diagnostic(help(
        "a line takes two planes; a point takes a line and a plane, two lines, or three planes; none may be parallel"
    ))]
    NoIntersection,

    #[error("these features do not make one of this kind")]
    #[diagnostic(help(
        "a plane lies `between` two planes, and a line between two axes or at the `intersection` of two planes"
    ))]
    NoSuchConstruction,

    #[error("the points do not form {0} features of the nominal diameter and layout")]
    #[diagnostic(help(
        "check that each was measured, and `count`, `diameter` and the layout; or declare each, and list them as `members`"
    ))]
    NotThePattern(usize),

    #[error("{found} of its {of} points are outliers, which is too many to be accidents")]
    #[diagnostic(help("clean the part and measure again, or raise `outlier_sigma`"))]
    TooManyOutliers { found: usize, of: usize },

    #[error("this kind of feature has no nominal surface to choose points by")]
    #[diagnostic(help("choose them by label, or with `in_box` or `in_cylinder`"))]
    NoPatch,

    #[error("no point lies within {0} mm of the nominal surface")]
    #[diagnostic(help(
        "check the nominals and the cloud's unit; if the cloud is not in the drawing's coordinates, give it `align: auto`"
    ))]
    NothingNear(f64),

    #[error(
        "a surface runs on past {reach} mm from the nominal one, with {points} points just beyond, so the selection cuts through it"
    )]
    #[diagnostic(help(
        "if it is this feature, widen the distance; if it is a neighbouring face, declare that as a feature too, or narrow the points with `in_box`"
    ))]
    CutOff { points: usize, reach: f64 },

    #[error("the scan has no pose in which every feature of the plan has points")]
    #[diagnostic(help(
        "check the nominals, the cloud's unit and the distance in `near`; the scan must be dense, and show the plan's planes or cylinders"
    ))]
    NotFound,

    #[error(
        "the plan's features fit the scan in more than one way, as the part is symmetric in them"
    )]
    #[diagnostic(help(
        "add a feature that breaks the symmetry, export normals with the points, or align the scan before export"
    ))]
    Ambiguous,
}

impl GdtError {
    /// Whether the plan and the part may both be sound, and only the points are too poor.
    pub fn is_undecided(&self) -> bool {
        matches!(
            self,
            Self::PartOfTurn(_)
                | Self::ShortArc(_)
                | Self::Gap(_)
                | Self::NotOpposed
                | Self::TooFewSections
                | Self::TooManyOutliers { .. }
                | Self::CutOff { .. }
                | Self::Fit(FitError::Unbounded)
        )
    }
}
