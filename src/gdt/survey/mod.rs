//! Finds the drawing's features in a cloud that has no labels.

mod align;
mod detect;
mod judge;

pub(crate) use align::align;

use super::{GdtError, Nominal};
use crate::cloud::Points;
use crate::geometry::{Pose, Shape, Side, Surface, Vec3, passes};

/// Where the points of a nominal feature should lie, in the drawing's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    /// Which feature it belongs to; a pattern has several.
    pub owner: usize,
    surface: Surface,
    /// How far it runs along its axis, where that is limited.
    length: Option<f64>,
    /// 1 or −1 where the air is known to lie outside or inside the surface.
    air: Option<f64>,
}

impl Patch {
    /// `standoff` is the radius of the ball whose centres the points are.
    pub fn new(
        owner: usize,
        shape: Shape,
        nominal: &Nominal,
        side: Option<Side>,
        standoff: f64,
    ) -> Result<Self, GdtError> {
        let mut surface = nominal.surface(shape)?;
        surface.frame.origin += nominal.face.unwrap_or_default() * standoff;
        let air = if shape == Shape::Plane { Some(1.0) } else { side.map(Side::sign) };
        let length = if shape == Shape::Circle {
            Some(0.0)
        } else {
            nominal.length.filter(|_| shape.is_axial())
        };
        Ok(Self { owner, surface: surface.grown(air.unwrap_or(0.0) * standoff), length, air })
    }

    /// A patch whose points lie about it, as a thread's do, and tell nothing of the scan's pose.
    pub fn rough(self) -> Self {
        Self { surface: Surface { shape: Shape::Axis, ..self.surface }, ..self }
    }

    /// Whether a scan shows it as a smooth surface with normals.
    fn is_smooth(&self) -> bool {
        !matches!(self.surface.shape, Shape::Point | Shape::Line | Shape::Axis | Shape::Circle)
    }

    /// How far a point is beyond the patch's ends.
    fn beyond(&self, point: &Vec3) -> f64 {
        let along = || self.surface.frame.local(point).z;
        self.length.map_or(0.0, |length| (along() - length).max(-along()).max(0.0))
    }

    #[inline]
    pub fn distance(&self, point: &Vec3) -> f64 {
        (self.surface.distance(point).powi(2) + self.beyond(point).powi(2)).sqrt()
    }
}

fn nearest<'a>(
    patches: impl IntoIterator<Item = &'a Patch>,
    point: &Vec3,
) -> Option<(&'a Patch, f64)> {
    patches
        .into_iter()
        .map(|patch| (patch, patch.distance(point)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The points within `reach` of a feature's patches, and nearer to them than to any other's. Where
/// points go on past that reach, the band has cut through a surface, and what it holds proves nothing.
pub(crate) fn near(
    Points { positions: points, normals, .. }: &Points,
    pose: &Pose,
    patches: &[Patch],
    owner: usize,
    reach: f64,
) -> Result<Vec<usize>, GdtError> {
    let own: Vec<Patch> = patches.iter().filter(|patch| patch.owner == owner).copied().collect();
    let found = passes::select(points.len(), |index| {
        let point = pose.point(&points[index]);
        let (patch, distance) = nearest(&own, &point).filter(|found| found.1 <= 1.15 * reach)?;
        let is_own =
            patches.iter().all(|other| other.owner == owner || other.distance(&point) > distance);
        // A point that the file shows to face another way lies on a neighbouring surface.
        let cosine = normals
            .get(index)
            .filter(|normal| normal.amax() > 0.0 && patch.is_smooth())
            .map_or(1.0, |normal| patch.surface.excess(&point).1.dot(&(pose.rotation * normal)));
        let is_own = is_own && cosine.abs() > 0.5;
        // Past its ends a surface may well go on.
        (is_own && (distance <= reach || patch.beyond(&point) == 0.0))
            .then_some((index as u32, distance <= reach))
    });
    let within: Vec<usize> =
        found.iter().filter(|found| found.1).map(|found| found.0 as usize).collect();
    match found.len() - within.len() {
        _ if within.is_empty() => Err(GdtError::NothingNear(reach)),
        cut if cut >= 3.max(within.len() / 2000) => Err(GdtError::CutOff { points: cut, reach }),
        _ => Ok(within),
    }
}
