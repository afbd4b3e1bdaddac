//! Mating and two-point sizes.

use super::{DatumFrame, Feature, GdtError, Value};
use crate::geometry::passes::Extent;
use crate::geometry::{Shape, Side};
use crate::units::Limits;

/// With `frame`, the gauge is held to the datums: the real virtual condition.
pub(crate) fn mating_size(
    feature: &Feature,
    frame: Option<&DatumFrame>,
) -> Result<Value, GdtError> {
    let held = frame
        .filter(|_| feature.shape().has_direction())
        .map(|frame| frame.hold(&feature.axis))
        .transpose()?;
    let gauge = match held {
        Some((direction, turn)) => feature.gauge(feature.side()?.sign(), &direction, turn)?,
        None => feature.mating()?,
    };
    let shape = match feature.shape() {
        Shape::Circle => "circle",
        Shape::Sphere => "sphere",
        Shape::Width => "pair of planes",
        _ => "cylinder",
    };
    let method = format!(
        "{} {shape}{}",
        feature.side()?.pick("smallest circumscribed", "largest inscribed"),
        if held.is_some() { " held to the datums" } else { "" }
    );
    Ok(Value::new(feature.compensated(gauge.surface.radius)?, method, feature, &gauge.touching))
}

/// Of the two-point sizes, and with `envelope` the mating size, the one that is furthest out or
/// nearest to a limit. With no limits it is the one with the most material.
pub(crate) fn size(feature: &Feature, envelope: bool, limits: Limits) -> Result<Value, GdtError> {
    let pairs = feature.opposed()?;
    let extent = Extent::of(pairs.len(), |i| pairs[i].radius);
    let two_point = |index: usize, method: &str| {
        Ok::<Value, GdtError>(Value::new(
            feature.compensated(pairs[index].radius)?,
            method,
            feature,
            &pairs[index].points,
        ))
    };
    let mut sizes = vec![
        two_point(extent.lowest, "least two-point size")?,
        two_point(extent.highest, "greatest two-point size")?,
    ];
    if envelope {
        sizes.push(mating_size(feature, None)?);
    }
    let mut details: Vec<(&str, f64)> = ["least_two_point", "greatest_two_point", "mating"]
        .into_iter()
        .zip(sizes.iter().map(|size| size.value))
        .collect();
    details.push(("least_squares", feature.size()?));
    let gravity = |size: &Value| {
        if limits == Limits::NONE {
            feature.side.map_or(1.0, Side::sign) * size.value
        } else {
            limits.excess(size.value)
        }
    };
    let worst =
        sizes.into_iter().max_by(|a, b| gravity(a).total_cmp(&gravity(b))).unwrap_or_default();
    Ok(Value { details, ..worst })
}
