//! The perfect plane or axis that stands for a datum feature.

use super::{Cylinder, Feature, GdtError, Plane};
use crate::geometry::least_squares::{self, Options};
use crate::geometry::passes::Extent;
use crate::geometry::plane::{self, Turn};
use crate::geometry::support::{Surface, Tilt};
use crate::geometry::{Frame, Vec3, cylinder};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Association {
    Contact,
    ConstrainedL2,
    Minimax,
    LeastSquares,
}

impl Association {
    pub const WORDS: &[&str] = &["contact", "constrained_l2", "minimax", "least_squares"];
    const ALL: [Self; 4] = [Self::Contact, Self::ConstrainedL2, Self::Minimax, Self::LeastSquares];

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|association| Self::WORDS[*association as usize] == word)
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Contact => "by contact",
            Self::ConstrainedL2 => "by constrained least squares",
            Self::Minimax => "by minimax",
            Self::LeastSquares => "by least squares",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Associated {
    /// A point of the plane or axis, and its normal or direction.
    pub point: Vec3,
    pub direction: Vec3,
    /// The feature's points that it touches.
    pub contacts: Vec<usize>,
    /// For a plane, how far the furthest point lies from it: Cristofolini and Podda's flatness.
    pub greatest_distance: Option<f64>,
}

/// `start` is a direction that the earlier datums allow, and `turn` how it may change.
pub(super) fn associate(
    feature: Feature,
    association: Association,
    start: Vec3,
    turn: Turn,
) -> Result<Associated, GdtError> {
    match feature {
        Feature::Plane(plane) => associate_plane(plane, association, start, turn),
        Feature::Cylinder(cylinder) => associate_cylinder(cylinder, association, start, turn),
        Feature::Axis(axis) => Ok(Associated {
            point: axis.centre,
            direction: start,
            contacts: Vec::new(),
            greatest_distance: None,
        }),
    }
}

fn associate_plane(
    feature: &Plane,
    association: Association,
    start: Vec3,
    turn: Turn,
) -> Result<Associated, GdtError> {
    let (points, centroid) = (&feature.points.positions, feature.normal.centre);
    if association != Association::LeastSquares {
        feature.normal.sense.clone()?;
    }
    let resting = |frame: Frame, tilt: Tilt| {
        let surface = Surface::new(points, frame, tilt);
        if association == Association::Contact {
            surface.contact()
        } else {
            surface.constrained_least_squares()
        }
    };
    let (direction, mut contacts) = match (association, turn) {
        (_, Turn::Not) => (start, Vec::new()),
        (Association::LeastSquares, _) => (plane::fit_turning(points, &start, turn)?, Vec::new()),
        (Association::Minimax, _) => {
            (plane::minimum_zone(points, &start, turn)?.normal, Vec::new())
        }
        (_, Turn::Freely) => resting(Frame::along(centroid, &start), Tilt::Both)?,
        (_, Turn::About(axis)) => {
            let (normal, contacts) =
                resting(Frame::new(centroid, &start, &axis.cross(&start)), Tilt::AboutY)?;
            (super::frame::leaning(&normal, &axis, start.dot(&axis)), contacts)
        }
    };
    let heights = Extent::of(points.len(), |i| (points[i] - centroid).dot(&direction));
    let (level, greatest_distance) = if association == Association::LeastSquares {
        (0.0, heights.high.max(-heights.low))
    } else {
        if contacts.is_empty() {
            contacts.push(heights.highest);
        }
        (heights.high, heights.width())
    };
    contacts.sort_unstable();
    Ok(Associated {
        point: centroid + direction * (level - feature.standoff),
        direction,
        contacts,
        greatest_distance: Some(greatest_distance),
    })
}

/// An axis that may still turn about an earlier datum keeps its least-squares bearing.
fn associate_cylinder(
    feature: &Cylinder,
    association: Association,
    start: Vec3,
    turn: Turn,
) -> Result<Associated, GdtError> {
    let held = (!matches!(turn, Turn::Freely)).then_some(&start);
    let (frame, contacts) = match association {
        Association::Contact => {
            feature.mating(held).map(|best| (best.pose.frame, best.deciding))?
        }
        Association::LeastSquares if held.is_none() => (feature.along(&start).frame, Vec::new()),
        Association::LeastSquares => {
            let options = Options { free: cylinder::UPRIGHT, ..Options::to_precision(1e-11) };
            (
                least_squares::solve(feature.along(&start), &feature.points.positions, &options)
                    .settled()?
                    .model
                    .frame,
                Vec::new(),
            )
        }
        Association::ConstrainedL2 | Association::Minimax => {
            return Err(GdtError::NoSuchAssociation);
        }
    };
    Ok(Associated { point: frame.origin, direction: frame.z, contacts, greatest_distance: None })
}
