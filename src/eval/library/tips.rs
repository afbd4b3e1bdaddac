//! A feature's points, and the ball or balls that they were taken with.

use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use crate::cloud::{Points, Tip};
use crate::eval::value::Stop;
use crate::geometry::{Vec3, stats};
use crate::thread::Styli;

#[derive(Debug, Error, Diagnostic)]
pub(super) enum TipError {
    #[error(
        "the file says that the points are {file}, and the plan that they are centres of a {plan} mm ball"
    )]
    #[diagnostic(help(
        "take `stylus` off the cloud, and the file's word holds; or check that this is the right file"
    ))]
    Conflict { file: String, plan: f64 },

    #[error("the file says that the points are ball centres, but not of what ball")]
    #[diagnostic(help("give the cloud its `stylus`"))]
    Unknown,

    #[error(
        "the points were taken with several tips, and do not show which way the surface lies from each"
    )]
    #[diagnostic(help("export normals with the points, or take this feature with one tip"))]
    Several,
}

/// A plan's nominal ball and a file's calibrated one may differ by this much in diameter.
const SAME_BALL: f64 = 0.02;

pub(crate) struct Sampled {
    /// Where they have `tips`, those differ, and the points have yet to be moved to the one ball.
    pub points: Arc<Points>,
    pub styli: Styli,
}

impl Sampled {
    /// `stated` is the diameter of the cloud's stylus in the plan.
    pub fn new(
        mut points: Arc<Points>,
        stated: Option<f64>,
        declared: Vec<f64>,
    ) -> Result<Self, Stop> {
        let radius = |tip: &Tip| match (*tip, stated) {
            (Tip::Radius(radius), Some(plan))
                if radius == 0.0 || (2.0 * radius - plan).abs() > SAME_BALL =>
            {
                let file = if radius == 0.0 {
                    "compensated".to_owned()
                } else {
                    format!("centres of a {:.4} mm ball", 2.0 * radius)
                };
                Err(TipError::Conflict { file, plan })
            }
            (Tip::Radius(radius), _) => Ok(radius),
            (Tip::Unknown, None) => Err(TipError::Unknown),
            _ => Ok(stated.unwrap_or(0.0) / 2.0),
        };
        let radii: Vec<f64> = points
            .tips
            .iter()
            .map(radius)
            .collect::<Result<_, _>>()
            .map_err(|error| Stop::Error(error.into()))?;
        // The ball that most points were taken with, so that the fewest are moved.
        let usual = stats::median(&mut radii.clone());
        if usual.is_some() {
            let differ = radii.iter().any(|radius| Some(*radius) != usual);
            Arc::make_mut(&mut points).tips =
                radii.into_iter().filter(|_| differ).map(Tip::Radius).collect();
        }
        let mut sampled = Self {
            points,
            styli: Styli {
                applied: usual.map(|radius| 2.0 * radius).or(stated).filter(|ball| *ball > 0.0),
                declared,
            },
        };
        if !sampled.points.tips.is_empty()
            && !sampled.points.normals.is_empty()
            && sampled.points.normals.iter().all(|normal| normal.amax() > 0.0)
        {
            sampled.points = moved(&sampled.points, sampled.ball_radius(), &sampled.points.normals);
        }
        Ok(sampled)
    }

    pub fn ball_radius(&self) -> f64 {
        self.styli.applied.unwrap_or(0.0) / 2.0
    }

    /// For the kinds that cannot tell their own normals.
    pub(super) fn require_one_tip(&self) -> Result<(), Stop> {
        if self.points.tips.is_empty() {
            Ok(())
        } else {
            Err(Stop::Error(TipError::Several.into()))
        }
    }
}

/// The points as a ball of one radius would have taken them, given their outward normals.
fn moved(points: &Points, radius: f64, normals: &[Vec3]) -> Arc<Points> {
    let gap = |tip: &Tip| if let Tip::Radius(own) = tip { radius - own } else { 0.0 };
    let positions = points
        .positions
        .iter()
        .zip(&points.tips)
        .zip(normals)
        .map(|((point, tip), normal)| point + normal * gap(tip))
        .collect();
    Arc::new(Points { positions, tips: Vec::new(), ..points.clone() })
}

/// The same, where `outward` fits the points as they stand so far and gives each one's normal.
pub(super) fn with_one_tip(
    points: &Arc<Points>,
    radius: f64,
    outward: impl Fn(&Points) -> Result<Vec<Vec3>, Stop>,
) -> Result<Arc<Points>, Stop> {
    let mut current = points.clone();
    for _ in 0..if points.tips.is_empty() { 0 } else { 20 } {
        let normals = outward(&current)?;
        let next = moved(points, radius, &normals);
        let is_settled = (0..normals.len())
            .all(|i| (next.positions[i] - current.positions[i]).dot(&normals[i]).abs() < 1e-7);
        current = next;
        if is_settled {
            return Ok(current);
        }
    }
    if points.tips.is_empty() { Ok(current) } else { Err(Stop::Error(TipError::Several.into())) }
}
