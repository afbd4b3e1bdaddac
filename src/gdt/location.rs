//! Position, profile, concentricity and symmetry: zones that the datums place.

use std::sync::Arc;

use super::locate::Fitted;
use super::median::Median;
use super::value::gather;
use super::{Caution, Condition, DatumFrame, Feature, GdtError, Value, View};
use crate::geometry::passes::Extent;
use crate::geometry::plane::Turn;
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{Frame, Freedom, Pose, Shape, Surface, Vec3, radius, require_points};

/// The width or diameter of the zone about a target's surface that holds its posed points.
fn width(target: &Target, pose: &Pose) -> f64 {
    2.0 * target
        .points
        .iter()
        .map(|point| target.surface.excess(&pose.point(point)).0.abs())
        .fold(0.0, f64::max)
}

/// The value of the target that comes nearest to its limit, and which target that is.
fn judge(fitted: &Fitted, targets: &[Target], method: &str) -> (Value, usize) {
    let worst = |pose: &Pose| {
        let widths: Vec<(usize, f64)> =
            targets.iter().map(|target| width(target, pose)).enumerate().collect();
        let excess = |found: &(usize, f64)| found.1 - 2.0 * targets[found.0].allowance;
        let most = widths.iter().map(excess).fold(f64::NEG_INFINITY, f64::max);
        // The best pose leaves several equally near, and rounding must not choose among them.
        widths
            .into_iter()
            .filter(|found| excess(found) >= most - 1e-8)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((0, f64::NAN))
    };
    let (index, value) = worst(&fitted.zone.pose);
    let details = Vec::from_iter(
        fitted.unshifted.as_ref().map(|zone| ("without_datum_shift", worst(&zone.pose).1)),
    );
    (
        Value {
            value,
            method: fitted.describe(method),
            details,
            bonus: 2.0 * targets[index].allowance,
            ..Value::default()
        },
        index,
    )
}

/// The features are judged together. A `projected` zone stands that high over the feature's `at`.
pub(crate) fn position(
    features: &[Feature],
    frame: &DatumFrame,
    condition: Option<Condition>,
    projected: Option<f64>,
) -> Result<Value, GdtError> {
    frame.refuse_own(features)?;
    let features =
        &features.iter().map(Feature::as_face).collect::<Result<Vec<Feature>, GdtError>>()?;
    let (ideals, start) = frame.approach(features)?;
    let medians: Vec<Median> =
        features.iter().map(|feature| Median::of(feature, condition)).collect::<Result<_, _>>()?;
    let mut held: Vec<Vec<Vec3>> = Vec::new();
    for ((feature, median), ideal) in features.iter().zip(&medians).zip(&ideals) {
        held.push(match feature.shape() {
            _ if feature.has_axis() => axis_ends(
                feature,
                median,
                &start.inverse().frame(&ideal.frame),
                frame.slides(&ideal.frame.z),
                projected,
            )?,
            Shape::Plane | Shape::Line => {
                let lift = feature.axis.direction * feature.offset()?;
                feature.points.positions.iter().map(|point| point - lift).collect()
            }
            Shape::Point => vec![feature.centre()?],
            _ => feature.outline(&median.surface),
        });
    }
    let targets: Vec<Target> = held
        .iter()
        .zip(&ideals)
        .zip(&medians)
        .map(|((points, ideal), median)| Target {
            allowance: median.bonus / 2.0,
            ..Target::new(points, *ideal)
        })
        .collect();
    let fitted = frame.fit(&targets, &start)?;
    // A lone axis, midplane or centre has no form, so only the datums give it an error.
    if let ([feature], [target]) = (&features[..], &targets[..])
        && (feature.is_constructed
            || !matches!(feature.shape(), Shape::Plane | Shape::Line)
            || target.points.len() <= fitted.zone.motions)
        && Freedom::all().split(&target.probes(&start), false).0.0.len() <= fitted.zone.motions
    {
        return Err(GdtError::NothingHeld);
    }
    let (mut value, index) = judge(&fitted, &targets, medians[0].method);

    let (feature, median, pose) = (&features[index], &medians[index], &fitted.zone.pose);
    let zone = pose.inverse().frame(&ideals[index].frame);
    value.deciding = match feature.shape() {
        Shape::Plane | Shape::Line => feature.points.subset(
            &fitted
                .zone
                .deciding
                .iter()
                .filter(|found| found.0 == index)
                .map(|found| found.1)
                .collect::<Vec<usize>>(),
        ),
        _ => feature.points.subset(&median.touching),
    };
    if feature.has_axis() {
        value.details.extend(
            ["offset_at_start", "offset_at_end"]
                .into_iter()
                .zip(held[index].iter().map(|end| radius(&zone.local(end)))),
        );
    }
    if feature.shape() == Shape::Cylinder && projected.is_none() {
        // Cristofolini and Podda's 2 l + tp, where l is the offset of the upright mating cylinder.
        let upright =
            feature.gauge(feature.side()?.sign(), &zone.z, Turn::Not)?.surface.frame.origin;
        value.details.push((
            "estimate_2l_plus_tp",
            2.0 * radius(&zone.local(&upright)) + median.lean(feature.judged_length()?, &zone.z),
        ));
    }
    let is_adrift = match ideals[..] {
        [Surface { shape: Shape::Plane, frame: own, .. }] => frame.slides(&own.z),
        [Surface { frame: own, .. }] => frame.slides(&own.x) && frame.slides(&own.y),
        _ => false,
    };
    value.caution = (is_adrift && frame.datums.len() > 1).then_some(Caution::OnlyOriented);
    value.details.extend((features.len() > 1).then_some(("worst_member", index as f64 + 1.0)));
    let offsets = held.iter().zip(&ideals).map(|(points, ideal)| {
        points.iter().map(|point| pose.point(point) - ideal.frame.origin).collect()
    });
    let view = Some(View::Target {
        offsets: Arc::new(offsets.collect()),
        zone: ideals[index],
        worst: index,
    });
    Ok(Value { lever: frame.lever(features, true), view, ..value })
}

/// Where a feature's axis crosses the two ends of its zone, which is given in the cloud.
fn axis_ends(
    feature: &Feature,
    median: &Median,
    zone: &Frame,
    slides: bool,
    projected: Option<f64>,
) -> Result<Vec<Vec3>, GdtError> {
    let (length, axis) = (feature.judged_length()?, &median.surface.frame);
    let (depth, points) = (zone.local(&axis.origin).z, &feature.points.positions);
    let start = if slides { depth - length / 2.0 } else { 0.0 };
    if !(start..=start + length).contains(&depth) {
        return Err(GdtError::Elsewhere { depth, length });
    }
    // Which end a zone stands over must be known, even where the datums leave it open.
    let sense = if projected.is_some() {
        feature.axis.sense.clone().map(|()| feature.axis.direction.dot(&zone.z))?
    } else {
        1.0
    };
    let ends = match projected {
        Some(height) if sense < 0.0 => [start + length + height, start + length],
        Some(height) => [start - height, start],
        // Where the datums do not say where it starts, it may start anywhere that its points allow.
        None if slides && !points.is_empty() => {
            let along = Extent::of(points.len(), |i| zone.local(&points[i]).z);
            [start.min(along.high - length), (start + length).max(along.low + length)]
        }
        None => [start, start + length],
    };
    Ok(ends.map(|z| axis.origin + axis.z * (z - depth) / axis.z.dot(&zone.z)).to_vec())
}

/// Twice the greatest distance of a point from its nominal surface.
pub(crate) fn profile(features: &[Feature], frame: &DatumFrame) -> Result<Value, GdtError> {
    let features =
        &features.iter().map(Feature::as_face).collect::<Result<Vec<Feature>, GdtError>>()?;
    let (ideals, start) = frame.approach(features)?;
    let mut targets = Vec::new();
    for (feature, ideal) in features.iter().zip(ideals) {
        let surface =
            Surface { frame: ideal.frame, ..feature.axis.nominal.surface(feature.shape())? };
        targets.push(Target::new(&feature.points.positions, surface.grown(feature.offset()?)));
    }
    // A cone comes to its nominal surface only by sliding, which its axis alone does not ask for.
    let body = Body { targets: &targets, freedom: &frame.freedom, floats: false };
    let start = if features.iter().any(|feature| feature.shape() == Shape::Cone) {
        body.least_squares(&start).0
    } else {
        start
    };
    let fitted = frame.fit(&targets, &start)?;
    require_points(
        "a profile that may move",
        fitted.zone.motions + 1,
        targets.iter().map(|target| target.points.len()).sum(),
    )?;
    let (value, _) = judge(&fitted, &targets, "twice the greatest deviation");
    Ok(Value {
        deciding: gather(features, &fitted.zone.deciding),
        lever: frame.lever(features, true),
        ..value
    })
}

/// The diameter of the smallest zone about the datum axis, or a datum point, that holds the middles
/// of opposed points or else, `by_sections`, the centres of the sections.
pub(crate) fn concentricity(
    feature: &Feature,
    frame: &DatumFrame,
    by_sections: bool,
) -> Result<Value, GdtError> {
    let about = match (frame.spindle, frame.datums.first().map(|datum| datum.ideals[0])) {
        (Some(spindle), _) => Surface::new(Shape::Line, spindle.origin, &spindle.z, 0.0),
        (None, Some(point)) if point.shape == Shape::Point && feature.shape() == Shape::Sphere => {
            point
        }
        _ => return Err(GdtError::NoDatumAxis),
    };
    match feature.shape() {
        Shape::Sphere if by_sections => middles(
            feature,
            frame,
            about,
            Some((vec![feature.axis.centre], "centre of the least-squares sphere")),
        ),
        _ if by_sections || feature.shape() == Shape::Cone => middles(
            feature,
            frame,
            about,
            Some((feature.section_centres()?, "centres of the sections")),
        ),
        _ => middles(feature, frame, about, None),
    }
}

/// The width of the zone, about the datums' middle plane or a plane through their axis, that holds
/// the middles of a width's opposed points.
pub(crate) fn symmetry(feature: &Feature, frame: &DatumFrame) -> Result<Value, GdtError> {
    let normal = frame.pose.rotation * frame.hold(&feature.axis)?.0;
    let is_middle = |(member, ideal): &(&Feature, &Surface)| match member.shape() {
        Shape::Plane if !member.is_constructed => false,
        shape if shape.is_flat() => ideal.frame.z.dot(&normal).abs() > 1.0 - 1e-6,
        shape => !shape.has_direction() || ideal.frame.z.dot(&normal).abs() < 1e-6,
    };
    let middle = |datum: &super::frame::Datum| {
        let all = datum.members.iter().zip(&datum.ideals).all(|member| is_middle(&member));
        all.then(|| {
            datum.ideals.iter().map(|ideal| ideal.frame.origin).sum::<Vec3>()
                / datum.ideals.len() as f64
        })
    };
    let origin = frame.datums.iter().find_map(middle).ok_or(GdtError::NoDatumMiddle)?;
    middles(feature, frame, Surface::new(Shape::Plane, origin, &normal, 0.0), None)
}

/// The zone for the given points, or else for the middles of the feature's opposed points.
fn middles(
    feature: &Feature,
    frame: &DatumFrame,
    about: Surface,
    given: Option<(Vec<Vec3>, &str)>,
) -> Result<Value, GdtError> {
    let pairs = if given.is_some() { Vec::new() } else { feature.opposed()? };
    let (points, method) = given.unwrap_or_else(|| {
        (pairs.iter().map(|pair| pair.middle).collect(), "middles of opposed points")
    });
    let targets = [Target::new(&points, about)];
    let fitted = frame.fit(&targets, &frame.pose)?;
    let deciding: Vec<usize> = fitted
        .zone
        .deciding
        .iter()
        .filter_map(|found| pairs.get(found.1))
        .flat_map(|pair| pair.points)
        .collect();
    Ok(Value {
        deciding: feature.points.subset(&deciding),
        lever: frame.lever(std::slice::from_ref(feature), true),
        ..judge(&fitted, &targets, method).0
    })
}
