//! Matches a cloud's features to their nominals, in any pose. A fit gives a direction without a
//! sense; the match gives each plane its material side, and each axis the way it runs.

use nalgebra::Matrix3;

use super::{GdtError, Nominal};
use crate::geometry::{Frame, Shape, Vec3, across, angle_between, towards};

/// A fitted feature, as registration sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark {
    pub shape: Shape,
    pub centre: Vec3,
    pub direction: Vec3,
    /// Whether the file's normals have shown that `direction` points out of the material.
    pub has_sense: bool,
    /// The radius of the ball whose centres were fitted.
    pub standoff: f64,
    pub nominal: Nominal,
}

#[derive(Clone, Debug)]
pub(crate) struct Orientation {
    /// The feature's direction, in the sense of its nominal one.
    pub direction: Result<Vec3, GdtError>,
    /// What had to be assumed, where the nominals left a choice.
    pub assumption: Option<&'static str>,
    /// The rotations from the drawing to the cloud that fit equally well, or the one assumed.
    pub rotations: Vec<Matrix3<f64>>,
    /// The drawing's direction about which nothing fixes the turn.
    pub spin: Option<Vec3>,
}

impl Default for Orientation {
    fn default() -> Self {
        Self {
            direction: Err(GdtError::SenseUnknown),
            assumption: None,
            rotations: Vec::new(),
            spin: None,
        }
    }
}

impl Orientation {
    /// Where one of the drawing's directions points in the cloud, under each of the rotations.
    pub fn images(&self, drawn: &Vec3) -> impl Iterator<Item = Vec3> {
        let is_fixed = self.spin.is_none_or(|axis| across(drawn, &axis).norm() < 1e-6);
        self.rotations.iter().filter(move |_| is_fixed).map(move |rotation| rotation * drawn)
    }

    /// The image of a direction, where the rotations agree on it.
    pub fn carry(&self, drawn: &Vec3) -> Option<Vec3> {
        self.images(drawn)
            .next()
            .filter(|first| self.images(drawn).all(|other| other.dot(first) > 0.99))
    }
}

/// A pose of the drawing in the cloud's coordinates, and how badly it fits.
struct Pose {
    rotation: Matrix3<f64>,
    angle: f64,
    /// The worst misplacement, in millimetres.
    cost: f64,
    /// How far a width lies from its `at` within its own plane, which only breaks a tie.
    astray: f64,
}

/// Beyond this, a feature is not the one that its nominal describes.
pub(super) const WORST_ANGLE: f64 = 20.0;

/// The slack of a row that is only a hint.
const HINT: f64 = 2e3;

/// One orientation for each landmark.
pub(crate) fn register(landmarks: &[Landmark]) -> Vec<Orientation> {
    let placed: Vec<(&Landmark, Vec3)> =
        landmarks.iter().filter_map(|mark| Some((mark, mark.nominal.direction?))).collect();
    let (candidates, spin) = rotations(&placed);
    let poses = best_poses(candidates, &placed, landmarks);
    // A circle's own plane is too rough a guide for anything else.
    let is_firm = placed.iter().any(|mark| mark.0.shape != Shape::Circle);
    let rotations: Vec<Matrix3<f64>> = match &poses {
        Ok((poses, Some((assumed, _)))) if is_firm => vec![poses[*assumed].rotation],
        Ok((poses, None)) if is_firm => poses.iter().map(|pose| pose.rotation).collect(),
        _ => Vec::new(),
    };
    let orient = |mark: &Landmark| {
        if mark.has_sense {
            return Ok((mark.direction, None));
        }
        let nominal = mark.nominal.direction.ok_or_else(|| unknown(mark))?;
        let (poses, assumed) = poses.as_ref().map_err(Clone::clone)?;
        let agreed = |poses: &[&Pose]| {
            let senses: Vec<Vec3> = poses
                .iter()
                .map(|pose| towards(mark.direction, &(pose.rotation * nominal)))
                .collect();
            senses.first().copied().filter(|first| senses.iter().all(|sense| sense == first))
        };
        let by_assumption = || {
            assumed
                .and_then(|(index, assumption)| Some((agreed(&[&poses[index]])?, Some(assumption))))
        };
        agreed(&poses.iter().collect::<Vec<&Pose>>())
            .map(|sense| (sense, None))
            .or_else(by_assumption)
            .ok_or_else(|| unknown(mark))
    };
    let split = |found: Result<(Vec3, Option<&'static str>), GdtError>| Orientation {
        assumption: found.as_ref().ok().and_then(|found| found.1),
        direction: found.map(|found| found.0),
        rotations: rotations.clone(),
        spin,
    };
    landmarks.iter().map(orient).map(split).collect()
}

/// Where the landmarks do not have their nominal angles: each one without which the others would.
pub(crate) fn odd_ones_out(landmarks: &[Landmark]) -> Vec<usize> {
    const MOST: usize = 200;
    let agree = |without: Option<usize>| {
        let others = landmarks.iter().enumerate().filter(|mark| Some(mark.0) != without);
        let placed: Vec<(&Landmark, Vec3)> =
            others.filter_map(|(_, mark)| Some((mark, mark.nominal.direction?))).collect();
        rotations(&placed)
            .0
            .into_iter()
            .any(|rotation| judge(rotation, &placed).angle <= WORST_ANGLE)
    };
    (0..landmarks.len()).filter(|&index| landmarks.len() <= MOST && agree(Some(index))).collect()
}

fn unknown(mark: &Landmark) -> GdtError {
    if mark.shape == Shape::Plane { GdtError::SideUnknown } else { GdtError::SenseUnknown }
}

/// The poses that fit equally well, and the one to assume where it matters which.
type Choice = (Vec<Pose>, Option<(usize, &'static str)>);

fn best_poses(
    rotations: Vec<Matrix3<f64>>,
    placed: &[(&Landmark, Vec3)],
    all: &[Landmark],
) -> Result<Choice, GdtError> {
    let mut poses: Vec<Pose> =
        rotations.into_iter().map(|rotation| judge(rotation, placed)).collect();
    let least =
        poses.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).ok_or(GdtError::SideUnknown)?;
    if least.angle > WORST_ANGLE {
        return Err(GdtError::Misoriented(least.angle));
    }
    let as_good = 2.0 * least.cost + 0.05;
    poses.retain(|pose| pose.cost <= as_good && pose.rotation.determinant() > 0.0);
    if poses.is_empty() {
        return Err(GdtError::Mirrored);
    }
    let nearest = poses.iter().map(|pose| pose.astray).fold(f64::INFINITY, f64::min);
    poses.retain(|pose| pose.astray <= 1.5 * nearest + 1.0);

    let outward = |pose: &Pose, (mark, nominal): &(&Landmark, Vec3)| {
        towards(mark.direction, &(pose.rotation * nominal))
    };
    let is_convex = |pose: &Pose| {
        let planes = placed.iter().filter(|plane| plane.0.shape == Shape::Plane);
        let mut heights = planes.flat_map(|plane| {
            all.iter().map(move |other| (other.centre - plane.0.centre).dot(&outward(pose, plane)))
        });
        heights.clone().any(|height| height < -0.1) && heights.all(|height| height < 0.1)
    };
    let is_upright =
        |pose: &Pose| placed.iter().all(|mark| outward(pose, mark).dot(&mark.1) > 0.996);
    let only = |test: &dyn Fn(&Pose) -> bool| {
        let passing: Vec<usize> = (0..poses.len()).filter(|&index| test(&poses[index])).collect();
        let alike = |&other: &usize| {
            placed
                .iter()
                .all(|mark| outward(&poses[other], mark) == outward(&poses[passing[0]], mark))
        };
        passing.first().copied().filter(|_| passing.iter().all(alike))
    };
    let assumed = match (only(&is_convex), only(&is_upright)) {
        (Some(convex), Some(upright)) if convex != upright => None,
        (_, Some(upright)) => {
            Some((upright, "that the part lay on the machine as it does in the drawing"))
        }
        (Some(convex), None) => {
            Some((convex, "that the other features lie behind each plane, as at an outside corner"))
        }
        (None, None) => None,
    };
    Ok((poses, assumed))
}

/// Every rotation or reflection that lays two nominal directions along their measured ones, and
/// the nominal direction about which the turn is arbitrary, where there is no second.
fn rotations(placed: &[(&Landmark, Vec3)]) -> (Vec<Matrix3<f64>>, Option<Vec3>) {
    let Some(&(first, nominal)) = placed
        .iter()
        .min_by_key(|mark| (mark.0.shape != Shape::Plane, mark.0.shape == Shape::Circle))
    else {
        return (Vec::new(), None);
    };
    let widest = |pairs: Vec<(Vec3, Vec3)>, least: f64| {
        let width = |pair: &(Vec3, Vec3)| across(&pair.0, &nominal).norm();
        pairs
            .into_iter()
            .filter(|pair| width(pair) > least && across(&pair.1, &first.direction).norm() > 1e-9)
            .max_by(|a, b| width(a).total_cmp(&width(b)))
    };
    // Where all directions are parallel, the line from one axis to another gives the turn.
    let axes: Vec<(Vec3, Vec3)> = placed
        .iter()
        .filter(|mark| mark.0.shape.is_axial())
        .filter_map(|(mark, _)| Some((mark.nominal.at?, mark.centre)))
        .collect();
    let second =
        widest(placed.iter().map(|(mark, nominal)| (*nominal, mark.direction)).collect(), 0.1)
            .or_else(|| {
                widest(
                    axes.iter().map(|axis| (axis.0 - axes[0].0, axis.1 - axes[0].1)).collect(),
                    0.1,
                )
            });
    let (nominal_across, measured_across) = second.unwrap_or((
        Frame::along(Vec3::zeros(), &nominal).x,
        Frame::along(Vec3::zeros(), &first.direction).x,
    ));
    let from = Frame::new(Vec3::zeros(), &nominal, &nominal_across);
    let to = Frame::new(Vec3::zeros(), &first.direction, &measured_across);
    let sign = |signs: u8, bit: u8| if signs >> bit & 1 == 1 { -1.0 } else { 1.0 };
    let rotation = |signs: u8| {
        to.x * from.x.transpose() * sign(signs, 0)
            + to.y * from.y.transpose() * sign(signs, 1)
            + to.z * from.z.transpose() * sign(signs, 2)
    };
    ((0..8).map(rotation).collect(), second.is_none().then_some(nominal))
}

/// Finds the shift that goes best with a rotation, and the misfit that is left.
fn judge(rotation: Matrix3<f64>, placed: &[(&Landmark, Vec3)]) -> Pose {
    // Each row asks that the shift along a direction be a distance, give or take some slack.
    let mut rows: Vec<(Vec3, f64, f64)> = Vec::new();
    let (mut angle, mut size) = (0f64, 1f64);
    for (mark, nominal) in placed {
        let expected = rotation * nominal;
        let measured =
            if mark.has_sense { mark.direction } else { towards(mark.direction, &expected) };
        angle = angle.max(angle_between(&measured, &expected));
        size = size.max((mark.centre - placed[0].0.centre).norm());
        let Some(at) = mark.nominal.at else { continue };
        let gap =
            mark.centre - rotation * (at + mark.nominal.face.unwrap_or_default() * mark.standoff);
        if mark.shape.is_flat() {
            let standoff = if mark.shape == Shape::Plane { mark.standoff } else { 0.0 };
            rows.push((expected, gap.dot(&expected) - standoff, 0.0));
            let frame = Frame::along(Vec3::zeros(), &expected);
            rows.extend(
                [frame.x, frame.y]
                    .into_iter()
                    .filter(|_| mark.shape == Shape::Width)
                    .map(|side| (side, gap.dot(&side), HINT)),
            );
        } else {
            let frame = Frame::along(Vec3::zeros(), &expected);
            rows.extend([frame.x, frame.y].map(|side| (side, gap.dot(&side), 0.0)));
            let half = mark.nominal.length.map(|length| length / 2.0);
            rows.push((expected, gap.dot(&expected) - half.unwrap_or(0.0), half.unwrap_or(1e4)));
        }
    }
    let (mut matrix, mut side) = (Matrix3::identity() * 1e-12, Vec3::zeros());
    for (direction, distance, slack) in &rows {
        let weight = if *slack > 0.0 { 1e-3 / (1.0 + slack) } else { 1.0 };
        matrix += direction * direction.transpose() * weight;
        side += direction * (distance * weight);
    }
    let shift = matrix.cholesky().map_or(Vec3::zeros(), |factors| factors.solve(&side));
    let misplaced = rows
        .iter()
        .map(|(direction, distance, slack)| (shift.dot(direction) - distance).abs() - slack)
        .fold(0.0, f64::max);
    Pose {
        rotation,
        angle: angle.to_degrees(),
        cost: misplaced + angle * size,
        astray: rows
            .iter()
            .filter(|row| row.2 == HINT)
            .map(|row| (shift.dot(&row.0) - row.1).powi(2))
            .sum::<f64>()
            .sqrt(),
    }
}
