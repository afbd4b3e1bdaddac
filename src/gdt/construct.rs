//! Features that are made from the least-squares middles of others.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::relations::middle;
use super::{Axis, Feature, GdtError, Nominal, Orientation};
use crate::cloud::Points;
use crate::geometry::rigid::Target;
use crate::geometry::{Pose, Shape, Spread, Surface, Vec3, plane, shapes, towards};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Construction {
    Through,
    Between,
    Intersection,
}

/// Below this sine, features meet at too fine an angle to say where.
const FINEST: f64 = 0.05;

pub(crate) fn construct(
    shape: Shape,
    construction: Construction,
    from: &[Feature],
    nominal: Nominal,
) -> Result<Feature, GdtError> {
    if let Some(weakness) = from.iter().find_map(Feature::weakness) {
        return Err(weakness);
    }
    let middles: Vec<Surface> = from.iter().map(middle).collect::<Result<_, _>>()?;
    let outlines = || from.iter().zip(&middles).flat_map(|(feature, own)| feature.outline(own));
    let onto = |surface: Surface| {
        let feet = outlines()
            .map(|point| (point, surface.excess(&point)))
            .map(|(point, (excess, normal))| point - normal * excess);
        (surface, feet.collect())
    };
    let (surface, positions): (Surface, Vec<Vec3>) = match (construction, shape, &middles[..]) {
        (Construction::Through, ..) => {
            let centres = level_centres(from, &middles);
            let surface = match shape {
                Shape::Line => {
                    shapes::line(&centres)?.facing(&(centres[centres.len() - 1] - centres[0]))
                }
                Shape::Circle => shapes::circle(&centres, None)?,
                _ => plane::fit(&centres)?,
            };
            (surface, centres)
        }
        (Construction::Between, _, [a, b])
            if shape == Shape::Point || (a.shape == shape && b.shape == shape) =>
        {
            let (one, other) = (a.frame.z, towards(b.frame.z, &a.frame.z));
            if shape != Shape::Point && one.dot(&other) < FINEST {
                return Err(GdtError::NotParallel);
            }
            let mut halfway =
                Surface::new(shape, (a.frame.origin + b.frame.origin) / 2.0, &(one + other), 0.0);
            if shape == Shape::Plane {
                // It goes through the places that are equally far from both.
                let origin = halfway.frame.origin;
                halfway = halfway.advanced(
                    -((origin - a.frame.origin).dot(&one) + (origin - b.frame.origin).dot(&other))
                        / (one + other).norm(),
                );
            }
            if shape == Shape::Point {
                (halfway, vec![halfway.frame.origin])
            } else {
                onto(halfway)
            }
        }
        (Construction::Intersection, Shape::Line, [a, b])
            if a.shape == Shape::Plane && b.shape == Shape::Plane =>
        {
            let direction = a
                .frame
                .z
                .cross(&b.frame.z)
                .try_normalize(FINEST)
                .ok_or(GdtError::NoIntersection)?;
            let across_it = Surface::new(
                Shape::Plane,
                (a.frame.origin + b.frame.origin) / 2.0,
                &direction,
                0.0,
            );
            onto(Surface::new(Shape::Line, meeting(&[*a, *b, across_it])?, &direction, 0.0))
        }
        (Construction::Intersection, Shape::Point, _) => meeting(&middles)
            .map(|point| (Surface::new(Shape::Point, point, &Vec3::z(), 0.0), vec![point]))?,
        _ => return Err(GdtError::NoSuchConstruction),
    };
    let runs =
        (construction == Construction::Through && shape == Shape::Line).then_some(surface.frame.z);
    let axis = Axis::new(
        &surface.frame,
        nominal,
        &Orientation { direction: runs.ok_or(GdtError::SenseUnknown), ..Orientation::default() },
    );
    let mut feature = Feature::new(
        axis,
        surface,
        Arc::new(Points { lines: vec![0; positions.len()], positions, ..Points::default() }),
    );
    feature.is_constructed = true;
    Ok(feature)
}

/// The centres; those of parallel axes side by side at one depth, wherever each was probed.
fn level_centres(from: &[Feature], middles: &[Surface]) -> Vec<Vec3> {
    let centres: Vec<Vec3> = middles.iter().map(|middle| middle.frame.origin).collect();
    let (spread, guide) = (Spread::of(&centres), middles[0].frame.z);
    let direction =
        middles.iter().map(|middle| towards(middle.frame.z, &guide)).sum::<Vec3>().normalize();
    let side_by_side = middles.iter().all(|middle| middle.frame.z.dot(&direction).abs() > 0.995)
        && from.iter().all(|feature| feature.shape().is_axial())
        && spread.axes[2].dot(&direction).abs() < 0.9;
    if !side_by_side {
        return centres;
    }
    middles
        .iter()
        .map(|Surface { frame, .. }| {
            frame.origin
                + frame.z * (spread.centroid - frame.origin).dot(&direction)
                    / frame.z.dot(&direction)
        })
        .collect()
}

/// The point that is nearest to all the lines and planes.
fn meeting(middles: &[Surface]) -> Result<Vec3, GdtError> {
    let (mut matrix, mut side) = (Matrix3::zeros(), Vec3::zeros());
    for probe in middles
        .iter()
        .flat_map(|middle| Target::new(&[middle.frame.origin], *middle).probes(&Pose::default()))
    {
        matrix += probe.normal * probe.normal.transpose();
        side += probe.normal * probe.normal.dot(&probe.at);
    }
    (matrix - Matrix3::identity() * FINEST * FINEST / 2.0)
        .cholesky()
        .and(matrix.cholesky())
        .map(|factors| factors.solve(&side))
        .ok_or(GdtError::NoIntersection)
}
