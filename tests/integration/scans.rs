//! Features found in scans that have no labels.

use std::f64::consts::TAU;

use crate::simulate::{Point, Pose, Random, polar};
use crate::support::{Result, cloud};

/// A whole block, 100 × 80 × 20 mm below z = 0, with a boss that the plan does not know. Its edges
/// are chamfered, and the chamfers were not scanned.
fn block(bore: [f64; 2], random: &mut Random) -> Vec<Point> {
    let (mut points, size, centre) =
        (Vec::new(), Point::new(100.0, 80.0, -20.0), Point::new(bore[0], bore[1], 0.0));
    for (axis, count) in [(0, 500), (1, 600), (2, 2500)] {
        for index in 0..2 * count {
            let mut point =
                size.map(|length| length.signum() * random.between(1.0, length.abs() - 1.0));
            point[axis] = size[axis] * f64::from(index % 2);
            points.extend(((point - centre).xy().norm() > 16.0).then_some(point));
        }
    }
    points
        .extend((0..900).map(|_| {
            centre + polar(15.005, random.between(0.0, TAU), random.between(-19.0, -1.0))
        }));
    points.extend((0..400).map(|_| {
        Point::new(80.0, 60.0, 0.0)
            + polar(6.0, random.between(0.0, TAU), random.between(1.0, 15.0))
    }));
    points
}

fn plan(align: &str, bore: [f64; 2], reach: f64) -> String {
    format!(
        "part \"p\" {{ standard: asme }}\ncloud scan {{ unit: mm{align} }}
        plane top {{ points: near(scan, {reach} mm), at: (0, 0, 0) mm, normal: +z }}
        plane left {{ points: near(scan, {reach} mm), at: (0, 0, 0) mm, normal: -x }}
        plane front {{ points: near(scan, {reach} mm), at: (0, 0, 0) mm, normal: -y }}
        cylinder bore {{ points: near(scan, {reach} mm), side: internal, diameter: 30 mm, at: ({}, {}, 0) mm, axis: -z, length: 20 mm }}
        datum A = top\ndatum B = left\ndatum C = front
        check p: position(bore, A|B|C) <= 0.2 mm\nreport d: bore.diameter\n",
        bore[0], bore[1]
    )
}

/// A step in one side, which a turn of the block does not bring onto another face.
fn with_ledge(mut points: Vec<Point>, random: &mut Random) -> Vec<Point> {
    points.extend(
        (0..400).map(|_| Point::new(random.between(101.0, 115.0), random.between(1.0, 79.0), -6.0)),
    );
    points
}

#[test]
fn near_and_auto_alignment_among_other_surfaces() {
    let mut random = Random::new(8);
    let points = with_ledge(block([35.03, 28.04], &mut random), &mut random);
    Result::of(&plan("", [35.0, 28.0], 0.5), &cloud(&points))
        .near("p", 0.1, 1e-6)
        .says("no check uses");
    for _ in 0..4 {
        let anywhere = cloud(&Pose::random(&mut random).points(&points));
        let ledge = "plane ledge { points: near(scan, 0.5 mm), at: (0, 0, -6) mm, normal: +z }";
        Result::of(&(plan(", align: auto", [35.0, 28.0], 0.5) + ledge), &anywhere)
            .near("p", 0.1, 1e-6)
            .near("d", 30.01, 1e-8);
        Result::of(&plan(", align: auto", [35.0, 60.0], 0.5), &anywhere)
            .verdict("p", "error")
            .says("no pose");
        assert_ne!(
            Result::of(&plan("", [35.0, 28.0], 0.5), &anywhere).check("p")["verdict"],
            "pass"
        );
    }
}

#[test]
fn a_symmetric_part_is_ambiguous() {
    let mut random = Random::new(9);
    let points = Pose::random(&mut random).points(&block([35.0, 40.0], &mut random));
    Result::of(&plan(", align: auto", [35.0, 40.0], 0.5), &cloud(&points))
        .verdict("p", "error")
        .says("more than one way");
}

#[test]
fn a_turned_part_with_a_bolt_circle_is_not() {
    let mut random = Random::new(10);
    let centres: Vec<Point> = (0..4).map(|i| polar(30.0, TAU * f64::from(i) / 4.0, 0.0)).collect();
    let mut points: Vec<Point> = (0..4000)
        .map(|_| polar(random.between(16.0, 45.0), random.between(0.0, TAU), 0.0))
        .filter(|point| centres.iter().all(|centre| (point - centre).norm() > 6.0))
        .collect();
    points.extend(
        (0..1200).map(|_| polar(15.0, random.between(0.0, TAU), random.between(1.0, 24.0))),
    );
    points.extend((0..1600).map(|i| {
        centres[i % 4]
            + Point::x() * 0.04
            + polar(5.0, random.between(0.0, TAU), random.between(-9.0, -1.0))
    }));
    let plan = "part \"p\" { standard: asme }\ncloud scan { unit: mm, align: auto }
        plane face { points: near(scan, 0.4 mm), at: (0, 0, 0) mm, normal: +z }
        cylinder hub { points: near(scan, 0.4 mm), side: external, diameter: 30 mm, at: (0, 0, 0) mm, axis: +z, length: 25 mm }
        pattern holes { points: near(scan, 0.4 mm), side: internal, diameter: 10 mm, at: (0, 0, 0) mm, axis: -z, length: 10 mm, count: 4, bolt_circle: 60 mm, reference: +x }
        datum A = face\ndatum B = hub\nreport p: position(holes, A|B)";
    Result::of(plan, &cloud(&Pose::random(&mut random).points(&points))).near("p", 0.08, 1e-6);
}

#[test]
fn a_band_that_cuts_a_surface_off_cannot_pass_it() {
    let mut points = block([35.0, 28.0], &mut Random::new(11));
    points
        .iter_mut()
        .filter(|point| point.z == 0.0 && point.x > 70.0)
        .for_each(|point| point.z = (point.x - 70.0) / 30.0);
    Result::of(
        &(plan("", [35.0, 28.0], 0.3) + "check f: flatness(top) <= 0.5 mm"),
        &cloud(&points),
    )
    .verdict("f", "undecided")
    .says("cuts through it");
}

#[test]
fn boxes_cylinders_and_rows() {
    let points = block([35.0, 28.0], &mut Random::new(12));
    let plan = format!(
        "cloud scan {{ unit: mm }}
        plane right {{ points: in_box(scan, (101, 0, 0) mm, (99.5, 80, -20) mm) }}
        cylinder bore {{ points: in_cylinder(scan, (35, 28, -0.5) mm, -z, 31 mm, 19 mm) }}
        cylinder boss {{ points: rows(scan, {0} - 399, {0}) }}
        plane more {{ points: rows(scan, 1, {0} + 1) }}
        report a: distance(right, bore)\nreport b: boss.diameter\nreport c: flatness(more)",
        points.len()
    );
    Result::of(&plan, &cloud(&points))
        .near("a", 65.0, 1e-8)
        .near("b", 12.0, 1e-8)
        .verdict("c", "error")
        .says("rows up to");
}
