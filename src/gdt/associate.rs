//! The perfect point, axis or plane that stands for a datum feature.

use super::{Feature, GdtError};
use crate::geometry::passes::Extent;
use crate::geometry::plane::{self, Turn};
use crate::geometry::rigid::{Body, Target};
use crate::geometry::support::{self, Tilt};
use crate::geometry::{
    FitError, Frame, Pose, Shape, Surface, Vec3, across, contenders, passes, shapes, towards,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Association {
    Contact,
    ConstrainedL2,
    Minimax,
    LeastSquares,
    ThreeTwoOne,
}

impl Association {
    pub const WORDS: &[&str] =
        &["contact", "constrained_l2", "minimax", "least_squares", "three_two_one"];
    const ALL: [Self; 5] =
        [Self::Contact, Self::ConstrainedL2, Self::Minimax, Self::LeastSquares, Self::ThreeTwoOne];

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|association| Self::WORDS[*association as usize] == word)
    }

    pub fn name(self) -> &'static str {
        Self::WORDS[self as usize]
    }

    /// For an auditor.
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Contact => {
                "a perfect plane that rests on the highest points, or the mating gauge of a feature of size"
            }
            Self::ConstrainedL2 => {
                "the plane outside the material that is nearest, in least squares, to the hull of the points"
            }
            Self::Minimax => "the outer plane of the minimum zone",
            Self::LeastSquares => "the least-squares plane, axis or centre",
            Self::ThreeTwoOne => {
                "the plane through three points, through two for a secondary datum, and through one for a tertiary"
            }
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Contact => "by contact",
            Self::ConstrainedL2 => "by constrained least squares",
            Self::Minimax => "by minimax",
            Self::LeastSquares => "by least squares",
            Self::ThreeTwoOne => "through three, two or one of its points",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Associated {
    /// In the cloud's coordinates. A plane lies on the real surface; a size is that of the points.
    pub surface: Surface,
    /// The feature's points that it touches.
    pub contacts: Vec<usize>,
    /// For a plane, how far the furthest point lies from it: Cristofolini and Podda's flatness.
    pub greatest_distance: Option<f64>,
}

/// `start` is a direction that the earlier datums allow, and `turn` how it may change.
pub(super) fn associate(
    feature: &Feature,
    association: Association,
    start: Vec3,
    turn: Turn,
) -> Result<Associated, GdtError> {
    let (points, shape) = (&feature.points.positions, feature.shape());
    let held = Surface { frame: Frame::along(feature.axis.centre, &start), ..feature.surface };
    let (surface, contacts) = match (association, turn) {
        _ if shape == Shape::Plane => return associate_plane(feature, association, start, turn),
        _ if !shape.has_size() || feature.is_constructed => {
            (Surface { frame: Frame::along(feature.centre()?, &start), ..held }, Vec::new())
        }
        (Association::Contact, Turn::Freely) => {
            feature.mating().map(|gauge| (gauge.surface, gauge.touching))?
        }
        (Association::Contact, _) => feature
            .gauge(feature.side()?.sign(), &start, turn)
            .map(|gauge| (gauge.surface, gauge.touching))?,
        (Association::LeastSquares, Turn::Freely) => (held, Vec::new()),
        (Association::LeastSquares, Turn::About(_)) if shape == Shape::Width => {
            let (pose, rms) = Body {
                targets: &[Target::new(points, held)],
                freedom: &turn.freedom(),
                floats: true,
            }
            .least_squares(&Pose::default());
            if !rms.is_finite() {
                return Err(FitError::NotConverged.into());
            }
            (
                shapes::refine(
                    Surface { frame: pose.inverse().frame(&held.frame), ..held },
                    points,
                    false,
                )?,
                Vec::new(),
            )
        }
        (Association::LeastSquares, _) => (shapes::refine(held, points, false)?, Vec::new()),
        _ => return Err(GdtError::NoSuchAssociation),
    };
    Ok(Associated { surface, contacts, greatest_distance: None })
}

fn associate_plane(
    feature: &Feature,
    association: Association,
    start: Vec3,
    turn: Turn,
) -> Result<Associated, GdtError> {
    let (points, centroid) = (&feature.points.positions, feature.axis.centre);
    let is_outside = !matches!(association, Association::LeastSquares | Association::ThreeTwoOne);
    if is_outside {
        feature.axis.sense.clone()?;
    }
    // The other associations only need to know that the points span enough, which a sample can show.
    let by_sample = spanning(&passes::sample(points, 5000), &centroid, &start, turn)
        .ok()
        .filter(|_| association != Association::ThreeTwoOne);
    let spanning = by_sample.map_or_else(|| spanning(points, &centroid, &start, turn), Ok)?;
    let resting = |frame: Frame, tilt: Tilt| match (association, tilt) {
        (Association::Contact, Tilt::Both) => contenders::contact(points, frame),
        (Association::Contact, _) => support::Surface::new(points, frame, tilt).contact(),
        _ => support::Surface::new(points, frame, tilt).constrained_least_squares(),
    };
    let (direction, mut contacts) = match (association, turn) {
        (Association::ThreeTwoOne, Turn::Not) => (start, spanning),
        (Association::ThreeTwoOne, _) => {
            let chosen: Vec<Vec3> = spanning.iter().map(|&index| points[index]).collect();
            (towards(plane::fit_turning(&chosen, &start, turn)?, &start), spanning)
        }
        (_, Turn::Not) => (start, Vec::new()),
        (Association::LeastSquares, _) => (plane::fit_turning(points, &start, turn)?, Vec::new()),
        (Association::Minimax, _) => {
            (plane::minimum_zone(points, &start, turn)?.normal, Vec::new())
        }
        (_, Turn::Freely) => resting(Frame::along(centroid, &start), Tilt::Both)?,
        (_, Turn::About(axis)) => {
            let (normal, contacts) =
                resting(Frame::new(centroid, &start, &axis.cross(&start)), Tilt::AboutY)?;
            (super::hold::leaning(&normal, &axis, start.dot(&axis)), contacts)
        }
    };
    let height = |index: usize| (points[index] - centroid).dot(&direction);
    let heights = Extent::of(points.len(), height);
    if is_outside && contacts.is_empty() {
        contacts.push(heights.highest);
    }
    let level = if is_outside {
        heights.high
    } else {
        contacts.first().map_or(0.0, |&index| height(index))
    };
    contacts.sort_unstable();
    Ok(Associated {
        surface: Surface::new(
            Shape::Plane,
            centroid + direction * (level - feature.standoff),
            &direction,
            0.0,
        ),
        contacts,
        greatest_distance: Some((heights.high - level).max(level - heights.low)),
    })
}

/// As many widely spread points as the plane has motions left; or else the one nearest the middle.
fn spanning(
    points: &[Vec3],
    centroid: &Vec3,
    normal: &Vec3,
    turn: Turn,
) -> Result<Vec<usize>, GdtError> {
    // Among points that are equally far but for rounding, the first is taken.
    let furthest = |distance: &(dyn Fn(&Vec3) -> f64 + Sync)| {
        let most = Extent::of(points.len(), |i| distance(&points[i])).high;
        (points.iter().position(|point| distance(point) >= most - 1e-7).unwrap_or(0), most)
    };
    let flat = |arm: Vec3| match turn {
        Turn::About(axis) => arm.dot(&axis.cross(normal).normalize()).abs(),
        _ => across(&arm, normal).norm(),
    };
    let (first, _) = furthest(&|point| flat(point - centroid));
    let (second, length) = furthest(&|point| flat(point - points[first]));
    let way = (points[second] - points[first]) / length;
    let (third, width) = furthest(&|point| flat(across(&(point - points[first]), &way)));
    match turn {
        Turn::Not => Ok(vec![furthest(&|point| -flat(point - centroid)).0]),
        Turn::About(_) if length > 0.1 => Ok(vec![first, second]),
        Turn::Freely if width > 1e-3 * length => Ok(vec![first, second, third]),
        _ => Err(GdtError::TooLittleForDatum),
    }
}
