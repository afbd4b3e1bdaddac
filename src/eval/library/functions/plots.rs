//! Plots of flatness, roundness and position.

use crate::cloud::Points;
use crate::eval::plot::{Layer, Mark, Plot, Projection, Scale, Sketch};
use crate::gdt::{Value, View};
use crate::geometry::passes::Extent;
use crate::geometry::{Frame, Pose, Shape, Spread, Surface, Vec3, radius, stats};

pub(super) fn sketch(value: &Value) -> Option<Sketch> {
    let (view, deciding, bonus) =
        (value.view.clone()?, value.deciding.positions.clone(), value.bonus);
    Some(Sketch::new(move |limits| {
        vec![match &view {
            View::Flat { points, normal } => flatness(points, normal, &deciding),
            View::Round { points, surface, pose } => {
                roundness(points, surface, pose, &deciding, limits.upper)
            }
            View::Target { offsets, zone, worst } => {
                position(offsets, zone, *worst, limits.upper, bonus)
            }
        }]
    }))
}

fn flatness(points: &Points, normal: &Vec3, deciding: &[Vec3]) -> Plot {
    let (positions, spread) = (&points.positions, Spread::of(&points.positions));
    let frame = Frame::new(spread.centroid, normal, &spread.axes[2]);
    let heights = Extent::of(positions.len(), |i| frame.local(&positions[i]).z);
    let frame = frame.advanced((heights.low + heights.high) / 2.0);
    Plot {
        title: "Flatness map".into(),
        caption: "Seen from outside the material, where the plan or the file says which side that is. Heights are from the middle of the minimum zone.".into(),
        axes: [("Along the face, from its middle", Scale::Length), ("Across", Scale::Length)],
        projection: Projection::True,
        layers: vec![
            Layer::map("height", positions.iter().map(|point| frame.local(point).into())),
            Layer::new("deciding points", Mark::Deciding, deciding.iter().map(|point| frame.local(point).xy().into())),
        ],
    }
}

fn roundness(
    points: &Points,
    surface: &Surface,
    pose: &Pose,
    deciding: &[Vec3],
    limit: Option<f64>,
) -> Plot {
    let polar = |point: &Vec3| {
        let local = surface.frame.local(&pose.point(point));
        [libm::atan2(local.y, local.x).to_degrees().rem_euclid(360.0), radius(&local)]
    };
    let mut readings: Vec<[f64; 2]> = points.positions.iter().map(polar).collect();
    readings.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let radii = Extent::of(readings.len(), |i| readings[i][1]);
    let off = |[angle, radius]: [f64; 2]| [angle, radius - (radii.low + radii.high) / 2.0];
    let ring = |name: &str, mark: Mark, deviation: f64| {
        Layer::new(name, mark, (0..=120).map(|step| [3.0 * f64::from(step), deviation]))
    };
    let mut layers =
        Vec::from([-0.5, 0.5].map(|side| ring("minimum zone", Mark::Guide, side * radii.width())));
    layers.extend(limit.into_iter().flat_map(|limit| {
        [-0.5, 0.5].map(|side| ring("tolerance, about the same middle", Mark::Limit, side * limit))
    }));
    let is_section = surface.shape == Shape::Circle;
    // A line would make up a surface across a gap.
    let is_closed = is_section
        && stats::widest_gap(readings.iter().map(|reading| reading[0].to_radians())) < 0.8;
    let again = readings.first().map(|first| [first[0] + 360.0, first[1]]);
    layers.extend(
        is_closed
            .then(|| Layer::new("", Mark::Trace, readings.iter().copied().chain(again).map(off))),
    );
    layers.push(Layer::new("points", Mark::Dots, readings.iter().copied().map(off)));
    layers.push(Layer::new("deciding points", Mark::Deciding, deciding.iter().map(polar).map(off)));
    Plot {
        title: if is_section { "Roundness" } else { "Cylindricity" }.into(),
        caption: format!(
            "{}, about the centre of the minimum zone. Angle zero is arbitrary.",
            if is_section { "The worst section" } else { "All points, seen along the axis" }
        ),
        axes: [("Angle", Scale::Angle), ("Radial deviation", Scale::Deviation)],
        projection: Projection::Polar,
        layers,
    }
}

fn position(
    offsets: &[Vec<Vec3>],
    zone: &Surface,
    worst: usize,
    limit: Option<f64>,
    bonus: f64,
) -> Plot {
    const NAMES: [&str; 3] = ["The drawing's x", "The drawing's y", "The drawing's z"];
    let (frame, main) = (&zone.frame, zone.frame.z.iamax());
    let square = (frame.z[main].abs() > 1.0 - 1e-9)
        .then_some([usize::from(main == 0), 2 - usize::from(main == 2)]);
    let seen = |offset: &Vec3| {
        let local = frame.local_direction(offset);
        match (zone.shape, square) {
            (Shape::Plane, _) => [local.x, local.z],
            (Shape::Point, _) => [radius(&local), local.z],
            (_, Some(axes)) => axes.map(|axis| offset[axis]),
            (_, None) => [local.x, local.y],
        }
    };
    let own: Vec<[f64; 2]> = offsets[worst].iter().map(seen).collect();
    let along = Extent::of(own.len(), |i| own[i][0]);
    let outline = |name: &str, mark: fn() -> Mark, size: f64| match zone.shape {
        Shape::Plane => Vec::from([-0.5, 0.5].map(|side| {
            Layer::level(name, mark(), side * size, [along.low - 1.0, along.high + 1.0])
        })),
        _ => vec![Layer::new(
            name,
            mark(),
            (0..=120)
                .map(|step| libm::sincos(f64::from(3 * step).to_radians()))
                .map(|(sin, cos)| [cos * size / 2.0, sin * size / 2.0]),
        )],
    };
    let mut layers =
        limit.map(|limit| outline("tolerance", || Mark::Limit, limit)).unwrap_or_default();
    layers.extend(
        limit
            .filter(|_| bonus > 0.0)
            .into_iter()
            .flat_map(|limit| outline("with its bonus", || Mark::OtherLimit, limit + bonus)),
    );
    layers.push(Layer::new("true position", Mark::Crosses, [[0.0, 0.0]]));
    let is_axis = zone.shape != Shape::Plane && own.len() == 2;
    if offsets.len() > 1 && zone.shape != Shape::Plane {
        let others = offsets
            .iter()
            .enumerate()
            .filter(|member| member.0 != worst)
            .flat_map(|member| member.1);
        layers.push(Layer::new(
            "other members, each with its own bonus",
            Mark::Dots,
            others.map(seen),
        ));
    }
    layers.extend(is_axis.then(|| Layer::new("", Mark::Trace, own.clone())));
    layers.push(Layer::new(
        if is_axis { "the ends of its axis" } else { "measured" },
        if own.len() > 8 { Mark::Dots } else { Mark::Deciding },
        own,
    ));
    let small = |name: &'static str| (name, Scale::Deviation);
    let (axes, projection) = match (zone.shape, square) {
        (Shape::Plane, _) => {
            ([("Along the zone", Scale::Length), small("From its true position")], Projection::Free)
        }
        (Shape::Point, _) => ([small("Across"), small("Along")], Projection::True),
        (_, Some(axes)) => (axes.map(|axis| small(NAMES[axis])), Projection::True),
        (_, None) => ([small("Square to the axis"), small("Square to both")], Projection::True),
    };
    let member = if offsets.len() > 1 {
        format!(" The zone is that of member {}, the nearest to its limit.", worst + 1)
    } else {
        String::new()
    };
    Plot {
        title: "Position".into(),
        caption: format!(
            "Offsets from the true position, in the pose that the datums give.{member}"
        ),
        axes,
        projection,
        layers,
    }
}
