//! The pose of a scan: every way to lay the drawing's planes and cylinders on the scan's is tried,
//! and the one in which all the features have points is kept.

use nalgebra::Matrix3;

use super::Patch;
use super::detect::{self, Facet};
use super::judge::Judge;
use crate::cloud::Points;
use crate::gdt::GdtError;
use crate::geometry::{Frame, Pose, Shape, Surface, Vec3, across};

/// Directions within this sine are taken to be the same.
const ALIKE: f64 = 0.05;
const MOST_POSES: usize = 4000;

/// Carries the cloud into the drawing's coordinates. Points lie within `reach` of their patches.
pub(crate) fn align(points: &Points, patches: &[Patch], reach: f64) -> Result<Pose, GdtError> {
    let facets = detect::facets(points);
    let radii: Vec<f64> = patches
        .iter()
        .filter(|patch| patch.surface.shape == Shape::Cylinder)
        .map(|patch| patch.surface.radius)
        .collect();
    let found = detect::surfaces(&facets, &radii, reach / 2.0);
    // The first anchors decide which poses are tried, and may be the ones that the scan hardly shows.
    match laid_on(points, &facets, &found, patches, reach) {
        Err(GdtError::NotFound) => laid_on(
            points,
            &facets,
            &found,
            &patches.iter().rev().copied().collect::<Vec<Patch>>(),
            reach,
        ),
        outcome => outcome,
    }
}

fn laid_on(
    points: &Points,
    facets: &[Facet],
    found: &[(Surface, usize)],
    patches: &[Patch],
    reach: f64,
) -> Result<Pose, GdtError> {
    let mut anchors: Vec<Anchor> = patches
        .iter()
        .map(|patch| Anchor::new(patch, found, reach))
        .filter(|anchor| !anchor.candidates.is_empty())
        .collect();
    anchors.sort_by(|a, b| b.patch.surface.radius.total_cmp(&a.patch.surface.radius));
    anchors.sort_by_key(|anchor| anchor.patch.surface.shape != Shape::Plane);

    let mut poses = Vec::new();
    for rotation in rotations(&anchors, reach) {
        Search { rotation, reach, poses: &mut poses }.extend(&anchors, Rows::default());
    }
    if poses.len() >= MOST_POSES {
        return Err(GdtError::Ambiguous);
    }
    let judge = Judge { facets, patches, reach, has_senses: !points.normals.is_empty() };
    let has_all = |pose: &Pose| judge.support(&judge.owners(pose)).iter().all(|count| *count > 0);
    let poses: Vec<Pose> = poses
        .iter()
        .filter(|pose| has_all(pose))
        .map(|pose| judge.polish(&judge.polish(pose)))
        .collect();
    let owners: Vec<Vec<Option<usize>>> = poses.iter().map(|pose| judge.owners(pose)).collect();
    let support: Vec<Vec<usize>> = owners.iter().map(|owners| judge.support(owners)).collect();
    // A plane has no outline, so a small face suits it as well as a large one.
    let is_enough = |patch: usize, count: usize| {
        let most = support.iter().map(|counts| counts[patch]).max().unwrap_or(0);
        // Where the scan shows a surface like this one, a few facets that cross it by chance do not do.
        let most = most.max(Anchor::new(&patches[patch], found, reach).fewest / 3);
        count > 0
            && count as f64
                >= if patches[patch].surface.shape.is_flat() { 0.05 } else { 0.7 } * most as f64
    };
    let fitting: Vec<usize> = (0..poses.len())
        .filter(|&pose| {
            support[pose].iter().enumerate().all(|(patch, &count)| is_enough(patch, count))
        })
        .collect();
    let best = fitting
        .iter()
        .copied()
        .max_by_key(|&pose| support[pose].iter().sum::<usize>())
        .ok_or(GdtError::NotFound)?;

    // Poses that give each feature the same points, as the turns of a bolt circle do, are as one.
    let feature = |patch: &Option<usize>| patch.map(|patch| patches[patch].owner);
    let differs = |other: usize| {
        patches.iter().any(|patch| {
            let own = || {
                owners[best]
                    .iter()
                    .zip(&owners[other])
                    .filter(|pair| feature(pair.0) == Some(patch.owner))
            };
            2 * own().filter(|pair| feature(pair.1) == Some(patch.owner)).count() < own().count()
        })
    };
    let is_askew = |pose: usize| judge.lean(&poses[pose], &owners[pose]) > 2.0 * ALIKE;
    let mut rivals = fitting.into_iter().filter(|&pose| is_askew(best) || !is_askew(pose));
    if rivals.any(differs) { Err(GdtError::Ambiguous) } else { Ok(poses[best]) }
}

/// A nominal plane or cylinder, and those of the scan that it might be.
struct Anchor<'a> {
    patch: &'a Patch,
    candidates: Vec<Frame>,
    /// The fewest facets that any of them has.
    fewest: usize,
}

impl<'a> Anchor<'a> {
    fn new(patch: &'a Patch, found: &[(Surface, usize)], reach: f64) -> Self {
        let is_alike = |(other, _): &&(Surface, usize)| {
            other.shape == patch.surface.shape
                && (other.shape == Shape::Plane
                    || (other.radius - patch.surface.radius).abs() <= reach)
        };
        Self {
            patch,
            candidates: found.iter().filter(is_alike).map(|found| found.0.frame).collect(),
            fewest: found.iter().filter(is_alike).map(|found| found.1).min().unwrap_or(0),
        }
    }

    fn frame(&self) -> Frame {
        let surface = &self.patch.surface;
        surface.frame.advanced(if surface.shape == Shape::Plane {
            surface.radius
        } else {
            self.patch.length.unwrap_or(0.0) / 2.0
        })
    }
}

/// From the scan to the drawing: by two directions, or else by the line between two parallel axes.
fn rotations(anchors: &[Anchor], reach: f64) -> Vec<Matrix3<f64>> {
    let Some(first) = anchors.first() else { return Vec::new() };
    let main = first.frame().z;
    let axes: Vec<&Anchor> =
        anchors.iter().filter(|anchor| anchor.patch.surface.shape == Shape::Cylinder).collect();
    let arm = |axis: &Anchor| across(&(axis.frame().origin - axes[0].frame().origin), &main);
    let slanted = anchors.iter().find(|anchor| across(&anchor.frame().z, &main).norm() > 0.2);
    let apart = axes
        .iter()
        .max_by(|a, b| arm(a).norm().total_cmp(&arm(b).norm()))
        .filter(|axis| arm(axis).norm() > 2.0 * reach);

    let mut rotations: Vec<Matrix3<f64>> = Vec::new();
    for measured in first.candidates.iter().flat_map(|frame| [frame.z, -frame.z]) {
        let (drawn, seconds): (Vec3, Vec<Vec3>) = match (slanted, apart) {
            (Some(second), _) => {
                let (drawn, ways) = (
                    second.frame().z,
                    second.candidates.iter().flat_map(|frame| [frame.z, -frame.z]),
                );
                (
                    drawn,
                    ways.filter(|way| {
                        (way.dot(&measured) - drawn.dot(&main)).abs() < ALIKE
                            && across(way, &measured).norm() > 0.1
                    })
                    .collect(),
                )
            }
            (None, Some(second)) => {
                let lines = axes[0].candidates.iter().flat_map(|from| {
                    second
                        .candidates
                        .iter()
                        .map(move |to| across(&(to.origin - from.origin), &measured))
                });
                (
                    arm(second),
                    lines
                        .filter(|line| (line.norm() - arm(second).norm()).abs() < 2.0 * reach)
                        .collect(),
                )
            }
            (None, None) => (first.frame().x, vec![Frame::along(Vec3::zeros(), &measured).x]),
        };
        for second in seconds {
            let rotation = Pose::between(
                &Frame::new(Vec3::zeros(), &measured, &second),
                &Frame::new(Vec3::zeros(), &main, &drawn),
            )
            .rotation;
            if rotations.iter().all(|known| (known - rotation).norm() > 0.02) {
                rotations.push(rotation);
            }
        }
    }
    rotations
}

/// What is asked of the shift: that along a direction it be a distance, with some weight.
#[derive(Clone, Default)]
struct Rows(Vec<(Vec3, f64, f64)>);

impl Rows {
    fn matrix(&self) -> Matrix3<f64> {
        self.0.iter().map(|(way, _, weight)| way * way.transpose() * *weight).sum::<Matrix3<f64>>()
            + Matrix3::identity() * 1e-9
    }

    fn shift(&self) -> Vec3 {
        let side: Vec3 =
            self.0.iter().map(|(way, distance, weight)| way * (distance * weight)).sum();
        self.matrix().cholesky().map_or(Vec3::zeros(), |factors| factors.solve(&side))
    }

    fn fixes(&self, way: &Vec3) -> bool {
        self.matrix().cholesky().is_some_and(|factors| factors.solve(way).dot(way) < 50.0)
    }
}

struct Search<'a> {
    rotation: Matrix3<f64>,
    reach: f64,
    poses: &'a mut Vec<Pose>,
}

impl Search<'_> {
    /// Tries each candidate of the next anchor that says something new about the shift.
    fn extend(&mut self, anchors: &[Anchor], rows: Rows) {
        let ways = |anchor: &Anchor| {
            let frame = anchor.frame();
            if anchor.patch.surface.shape == Shape::Plane {
                vec![(frame.z, 1.0)]
            } else {
                vec![(frame.x, 1.0), (frame.y, 1.0), (frame.z, 1e-4)]
            }
        };
        let Some(next) = anchors
            .iter()
            .position(|anchor| ways(anchor).iter().any(|way| way.1 == 1.0 && !rows.fixes(&way.0)))
        else {
            return self.poses.push(Pose { rotation: self.rotation, shift: rows.shift() });
        };
        let (anchor, drawn) = (&anchors[next], anchors[next].frame());
        for candidate in &anchor.candidates {
            let (gap, mut more) = (drawn.origin - self.rotation * candidate.origin, rows.clone());
            more.0
                .extend(ways(anchor).into_iter().map(|(way, weight)| (way, gap.dot(&way), weight)));
            let shift = more.shift();
            let is_consistent = more.0.iter().all(|(way, distance, weight)| {
                *weight < 1.0 || (shift.dot(way) - distance).abs() <= 2.0 * self.reach
            });
            if is_consistent
                && across(&(self.rotation * candidate.z), &drawn.z).norm() < ALIKE
                && self.poses.len() < MOST_POSES
            {
                self.extend(&anchors[next + 1..], more);
            }
        }
    }
}
