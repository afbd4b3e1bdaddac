//! What an indicator, square to a surface, shows while the part turns about its datum axis.

use super::sections::rings;
use super::{DatumFrame, Feature, GdtError, Value};
use crate::geometry::passes::Extent;
use crate::geometry::{Shape, Surface, require_points, towards};

/// In degrees. Six even points pass, and can miss up to 14 % of an eccentricity.
const WIDEST_GAP: f64 = 62.0;

/// The indicator is zeroed for each section, unless the runout is `total`.
pub(crate) fn runout(
    feature: &Feature,
    frame: &DatumFrame,
    is_total: bool,
) -> Result<Value, GdtError> {
    let spindle = frame.pose.inverse().frame(&frame.spindle.ok_or(GdtError::NoDatumAxis)?);
    let (own, points) = (&feature.surface, &feature.points.positions);
    if own.frame.z.dot(&spindle.z).abs() < 0.98 {
        return Err(GdtError::NotNominally(if own.shape == Shape::Plane {
            "perpendicular"
        } else {
            "parallel"
        }));
    }
    require_points("runout", 4, points.len())?;
    // Over the whole of a cone the indicator follows the drawing's angle, not the part's.
    let flare = match feature.axis.nominal.angle {
        _ if !is_total || own.shape != Shape::Cone => own.flare,
        angle => (angle.ok_or(GdtError::NoNominal("angle"))? / 2.0).copysign(own.flare),
    };
    let about = Surface {
        flare,
        ..Surface::new(own.shape, spindle.origin, &towards(spindle.z, &own.frame.z), 0.0)
    };
    let arc = about.arc(points);
    if arc.to_degrees() < 360.0 - WIDEST_GAP {
        return Err(GdtError::Gap(360.0 - arc.to_degrees()));
    }
    let sections = if is_total {
        vec![(0..points.len()).collect()]
    } else {
        rings(points, if own.shape == Shape::Plane { &about } else { own }, 4)
    };
    let method = if sections.len() == 1 {
        "full indicator movement".to_owned()
    } else {
        format!("full indicator movement, the worst of {} sections", sections.len())
    };
    let swing = |ring: &Vec<usize>| {
        let readings = Extent::of(ring.len(), |i| about.excess(&points[ring[i]]).0);
        Value::new(
            readings.width(),
            &method,
            feature,
            &[ring[readings.lowest], ring[readings.highest]],
        )
    };
    let worst =
        sections.iter().map(swing).max_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or_default();
    Ok(Value { lever: frame.lever(std::slice::from_ref(feature), true), ..worst })
}
