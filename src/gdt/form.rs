//! Straightness, flatness, circularity and cylindricity, as minimum zones.

use std::sync::Arc;

use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use super::sections::rings;
use super::{Condition, Feature, GdtError, Value, View};
use crate::cloud::Points;
use crate::geometry::plane::{self, Turn};
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{Pose, Shape, Surface, Vec3, require_points, shapes, towards};

/// The width or diameter of the narrowest zone of a surface's shape, and the points that touch it.
pub(super) fn zone(
    points: &[Vec3],
    surface: Surface,
    turn: Turn,
) -> Result<(f64, Vec<usize>), GdtError> {
    posed_zone(points, surface, turn).map(|(width, deciding, _)| (width, deciding))
}

/// The same, with the pose that carries the points into the zone.
fn posed_zone(
    points: &[Vec3],
    surface: Surface,
    turn: Turn,
) -> Result<(f64, Vec<usize>, Pose), GdtError> {
    let body = Body {
        targets: &[Target::new(points, surface)],
        freedom: &turn.freedom(),
        floats: surface.shape.has_size(),
    };
    let zone = body.narrowest(&Pose::default())?;
    Ok((2.0 * zone.value.max(0.0), zone.deciding.iter().map(|found| found.1).collect(), zone.pose))
}

fn bonus(feature: &Feature, condition: Option<Condition>) -> Result<f64, GdtError> {
    condition.map_or(Ok(0.0), |_| Ok(feature.gauge_at(condition)?.1))
}

pub(crate) fn straightness(
    feature: &Feature,
    condition: Option<Condition>,
) -> Result<Value, GdtError> {
    if feature.shape() != Shape::Line {
        let centres = feature.section_centres()?;
        if centres.len() < 3 {
            return Err(GdtError::TooFewSections);
        }
        let (width, _) = zone(&centres, shapes::line(&centres)?, Turn::Freely)?;
        let method = "minimum zone of the centres of the sections";
        return Ok(Value {
            bonus: bonus(feature, condition)?,
            ..Value::new(width, method, feature, &[])
        });
    }
    // Any two points are perfectly straight.
    require_points("straightness", 3, feature.points.positions.len())?;
    let Some(face) = feature.face.clone().transpose()? else {
        let (width, deciding) = zone(&feature.points.positions, feature.surface, Turn::Freely)?;
        return Ok(Value::new(width, "minimum zone, a cylinder", feature, &deciding));
    };
    let zone = plane::minimum_zone(
        &feature.points.positions,
        &face,
        Turn::About(face.cross(&feature.axis.direction).normalize()),
    )?;
    Ok(Value::new(zone.width, "minimum zone, square to the face", feature, &zone.deciding))
}

pub(crate) fn flatness(feature: &Feature, condition: Option<Condition>) -> Result<Value, GdtError> {
    let normal = &feature.axis.direction;
    if feature.shape() == Shape::Plane {
        require_points("flatness", 4, feature.points.positions.len())?;
        let zone = plane::minimum_zone(&feature.points.positions, normal, Turn::Freely)?;
        let view = Some(View::Flat {
            points: feature.points.clone(),
            normal: towards(zone.normal, normal),
        });
        return Ok(Value {
            view,
            ..Value::new(zone.width, "minimum zone", feature, &zone.deciding)
        });
    }
    let pairs = feature.opposed()?;
    require_points("the flatness of a median plane", 8, pairs.len())?;
    let zone = plane::minimum_zone(
        &pairs.iter().map(|pair| pair.middle).collect::<Vec<Vec3>>(),
        normal,
        Turn::Freely,
    )?;
    let deciding: Vec<usize> = zone.deciding.iter().map(|&pair| pairs[pair].points[0]).collect();
    Ok(Value {
        bonus: bonus(feature, condition)?,
        ..Value::new(zone.width, "minimum zone of the median points", feature, &deciding)
    })
}

/// A sphere's zone lies between two spheres, and so holds every one of its sections.
pub(crate) fn circularity(feature: &Feature) -> Result<Value, GdtError> {
    let points = &feature.points.positions;
    if feature.shape() == Shape::Sphere {
        require_points("a sphere's circularity", 5, points.len())?;
        let (width, deciding) = zone(points, feature.surface, Turn::Not)?;
        return Ok(Value::new(width, "minimum zone between two spheres", feature, &deciding));
    }
    require_points("circularity", 4, points.len())?;
    let rings = rings(points, &feature.surface, 4);
    let method = if rings.len() == 1 {
        "minimum zone".to_owned()
    } else {
        format!("minimum zone, the worst of {} sections", rings.len())
    };
    let measure = |ring: &Vec<usize>| {
        let (flat, circle) = feature.section(ring)?;
        let (width, deciding, pose) = posed_zone(&flat, circle, Turn::Not)?;
        let deciding: Vec<usize> = deciding.iter().map(|&index| ring[index]).collect();
        let points = Arc::new(Points { positions: flat, ..Points::default() });
        Ok(Value {
            view: Some(View::Round { points, surface: circle, pose }),
            ..Value::new(width, &method, feature, &deciding)
        })
    };
    let worse = |a: Result<Value, GdtError>, b: Result<Value, GdtError>| {
        let (a, b) = (a?, b?);
        Ok(if b.value >= a.value { b } else { a })
    };
    rings.par_iter().map(measure).reduce_with(worse).unwrap_or(Err(GdtError::TooFewSections))
}

pub(crate) fn cylindricity(feature: &Feature) -> Result<Value, GdtError> {
    // Six points fix a cylinder and the width of its zone, and show next to nothing of its form.
    require_points("cylindricity", 7, feature.points.positions.len())?;
    let (width, deciding, pose) =
        posed_zone(&feature.points.positions, feature.surface, Turn::Freely)?;
    let view = Some(View::Round { points: feature.points.clone(), surface: feature.surface, pose });
    Ok(Value { view, ..Value::new(width, "minimum zone", feature, &deciding) })
}
