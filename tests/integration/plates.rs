//! Planes, cylinders and datums, on a simulated plate.

use std::f64::consts::TAU;

use softgauge::Verdict;

use crate::simulate::{Plate, Point, Pose, Random, polar};
use crate::support::{Result, cloud, folder_with, labelled, softgauge};

pub const FEATURES: &str = "
    plane top { points: scan[\"top\"], at: (0, 0, 0) mm, normal: +z }
    plane left { points: scan[\"left\"], at: (0, 0, 0) mm, normal: -x }
    plane front { points: scan[\"front\"], at: (0, 0, 0) mm, normal: -y }
    cylinder bore { points: scan[\"bore\"], side: internal, diameter: 40 mm, at: (55, 40, 0) mm, axis: -z, length: 12 mm }
    report flat: flatness(top)
    report left: perpendicularity(left, A)
    report front: perpendicularity(front, A|B)
    report diameter: bore.diameter
    report mating: mating_diameter(bore)
    report upright: mating_diameter(bore, A)
    report square: perpendicularity(bore, A)
    report position: position(bore, A|B|C)
";

pub fn plan(ball: f64, by: &str) -> String {
    let stylus = if ball > 0.0 {
        format!("stylus: ruby }}\nstylus ruby {{ diameter: {ball} mm")
    } else {
        String::new()
    };
    format!(
        "cloud scan {{ unit: mm, {stylus} }}\n{FEATURES}\ndatum A = top {by}\ndatum B = left {by}\ndatum C = front {by}\n"
    )
}

fn inspect(plate: &Plate, by: &str, seed: u64) -> Result {
    Result::of(&plan(plate.ball_diameter, by), &labelled(&plate.probe(&mut Random::new(0)), seed))
}

#[test]
fn a_displaced_bore_in_any_pose_with_any_association() {
    for (seed, by) in (0..16).zip(
        ["by contact", "by minimax", "by least_squares", "by constrained_l2"].into_iter().cycle(),
    ) {
        let plate = Plate {
            bore_diameter: 40.02,
            bore_at: [55.03, 39.96],
            ball_diameter: [0.0, 3.6][seed as usize / 8],
            ..Plate::perfect()
        };
        let result = inspect(&plate, by, seed);
        ["flat", "left", "front"].iter().for_each(|id| _ = result.near(id, 0.0, 1e-9));
        ["diameter", "mating", "upright"].iter().for_each(|id| _ = result.near(id, 40.02, 1e-9));
        result.near("square", 0.0, 1e-8).near("position", 0.1, 1e-8);
        assert_eq!(result.0.diagnostics(), "");
    }
}

#[test]
fn a_leaning_bore() {
    let result = inspect(
        &Plate { bore_at: [55.01, 40.0], bore_lean: 0.03, ball_diameter: 2.0, ..Plate::perfect() },
        "by contact",
        1,
    );
    // The rings are 8 mm apart, so an upright pin loses 8/12 of the lean.
    result
        .near("square", 0.03, 1e-8)
        .near("position", 0.08, 1e-8)
        .near("mating", 40.0, 1e-9)
        .near("upright", 39.98, 2e-4);
    let estimate = result.check("position")["details"]["estimate_2l_plus_tp"].as_f64().unwrap();
    assert!((estimate - (2.0 * 0.025 + 0.03)).abs() < 2e-4, "{estimate}");
}

#[test]
fn a_hollow_top_and_a_leaning_side() {
    let plate = Plate { hollow: 0.04, left_lean: 0.016, ..Plate::perfect() };
    // The corners rest on one plane, and the deepest point lies between them.
    let deepest = plate
        .probe(&mut Random::new(0))
        .iter()
        .filter(|(label, _)| *label == "top")
        .map(|(_, point)| -point.z)
        .fold(0.0, f64::max);
    let contact = inspect(&plate, "by contact", 2);
    contact.near("flat", deepest, 1e-7).near("left", 0.016, 1e-9);
    assert!(
        (contact.json()["datums"][0]["greatest_distance"].as_f64().unwrap() - deepest).abs() < 1e-9
    );
    assert_eq!(contact.json()["datums"][0]["contact_points"].as_array().unwrap().len(), 3);
}

/// The left side's points lie at x = 0.016, 0.008 and 0, and the material at greater x.
#[test]
fn the_association_decides_where_a_datum_lies() {
    let plate = Plate { left_lean: 0.016, ..Plate::perfect() };
    for (by, origin) in [
        ("by contact", 0.0),
        ("by minimax", 0.0),
        ("by constrained_l2", 0.0),
        ("by least_squares", 0.008),
    ] {
        inspect(&plate, by, 3).near("position", 2.0 * origin, 1e-8);
    }
    let points = labelled(&plate.probe(&mut Random::new(0)), 3);
    for (standard, method) in [("asme", "by constrained least squares"), ("iso", "by minimax")] {
        let result = Result::of(
            &format!("part \"p\" {{ standard: {standard} }}\n{}", plan(0.0, "")),
            &points,
        );
        assert_eq!(result.json()["datums"][0]["method"], method);
    }
}

#[test]
fn a_three_lobed_pin_and_hole() {
    let lobed: Vec<Point> = (0..180)
        .map(|i| (TAU * f64::from(i % 60) / 60.0, f64::from(i / 60)))
        .map(|(a, z)| polar(10.0 + 0.01 * libm::cos(3.0 * a), a, 6.0 * z))
        .collect();
    let points = cloud(&Pose::random(&mut Random::new(4)).points(&lobed));
    for (side, mating, compensated) in [("external", 20.02, 18.02), ("internal", 19.98, 21.98)] {
        let plan = |stylus: &str| {
            format!(
                "stylus s {{ diameter: 2 mm }}\ncloud scan {{ unit: mm{stylus} }}\ncylinder c {{ points: scan, side: {side} }}\nreport m: mating_diameter(c)\nreport d: c.diameter"
            )
        };
        Result::of(&plan(""), &points).near("m", mating, 1e-9).near("d", 20.0, 1e-9);
        Result::of(&plan(", stylus: s"), &points).near("m", compensated, 1e-9);
    }
}

#[test]
fn a_mirrored_part_or_swapped_labels_get_no_position() {
    let points = Plate::perfect().probe(&mut Random::new(0));
    let mirrored: Vec<(&str, Point)> =
        points.iter().map(|(label, p)| (*label, Point::new(-p.x, p.y, p.z))).collect();
    Result::of(&plan(0.0, "by contact"), &labelled(&mirrored, 5))
        .verdict("position", "error")
        .verdict("flat", "reported")
        .says("mirror image");
    let swap = |label: &'static str| {
        [("top", "left"), ("left", "top")]
            .iter()
            .find(|pair| pair.0 == label)
            .map_or(label, |pair| pair.1)
    };
    let swapped: Vec<(&str, Point)> =
        points.iter().map(|(label, point)| (swap(label), *point)).collect();
    Result::of(&plan(0.0, "by contact"), &labelled(&swapped, 5)).verdict("position", "error");
}

#[test]
fn a_failed_feature_spoils_only_what_needs_it() {
    let mut points = Plate::perfect().probe(&mut Random::new(0));
    points.retain(|(label, point)| *label != "front" || point.z == -6.0);
    let result = Result::of(&plan(0.0, "by contact"), &labelled(&points, 6));
    result
        .verdict("front", "error")
        .verdict("position", "error")
        .near("left", 0.0, 1e-9)
        .near("upright", 40.0, 1e-9)
        .says("along one line");
    assert_eq!(result.json()["errors"].as_array().unwrap().len(), 1);
    assert_eq!(result.0.verdict(), Verdict::Error);
}

#[test]
fn weak_geometry_never_passes() {
    let arc = |degrees: f64, rings: u32| {
        (0..12 * rings)
            .map(|i| {
                polar(10.0, degrees.to_radians() * f64::from(i % 12) / 11.0, f64::from(i / 12))
            })
            .collect::<Vec<Point>>()
    };
    let plan = "cloud scan { unit: mm }\ncylinder c { points: scan, side: internal }\ncheck m: mating_diameter(c) >= 1 mm\ncheck d: c.diameter >= 1 mm";
    Result::of(plan, &cloud(&arc(150.0, 3))).verdict("m", "undecided").verdict("d", "pass");
    Result::of(plan, &cloud(&arc(40.0, 3)))
        .verdict("d", "undecided")
        .near("d", 20.0, 1e-7)
        .says("arc of only 40°");
    Result::of(plan, &cloud(&arc(330.0, 1))).verdict("d", "error").says("two or more depths");
    let flat = "cloud scan { unit: mm }\nplane p { points: scan }\ncheck f: flatness(p) <= 1 mm";
    Result::of(flat, &cloud(&[Point::x(), Point::y(), Point::z()]))
        .verdict("f", "error")
        .says("at least 4 points");
    Result::of(flat, &cloud(&[Point::x(); 9])).verdict("f", "error");
    Result::of(flat, &cloud(&[Point::x(), Point::y(), Point::z(), Point::repeat(f64::NAN)]))
        .verdict("f", "error")
        .says("point 4");
}

#[test]
fn a_position_uses_the_motion_that_its_datums_leave() {
    let points = labelled(
        &Plate { bore_at: [55.03, 40.2], ..Plate::perfect() }.probe(&mut Random::new(0)),
        7,
    );
    Result::of(&(plan(0.0, "by contact") + "report two: position(bore, A|B)"), &points)
        .near("two", 0.06, 1e-8);
    Result::of(&(plan(0.0, "by contact") + "report parallel: perpendicularity(bore, B)"), &points)
        .verdict("parallel", "error")
        .says("not nominally perpendicular");
}

/// A plate located by its face, one hole, and a second hole that stops it turning.
#[test]
fn holes_as_secondary_and_tertiary_datums() {
    let hole = |label: &'static str, x: f64, y: f64| {
        (0..16).map(move |i| {
            (
                label,
                Point::new(x, y, 0.0)
                    + polar(4.0, TAU * f64::from(i) / 8.0, -2.0 - 6.0 * f64::from(i / 8)),
            )
        })
    };
    let face = (0..6).map(|i| ("top", polar(50.0, f64::from(i), 0.0)));
    let points: Vec<(&str, Point)> = face
        .chain(hole("b", 0.0, 0.0))
        .chain(hole("c", 60.2, 0.0))
        .chain(hole("h", 20.03, 30.04))
        .collect();
    let declare = |name: &str, at: &str| {
        format!(
            "cylinder {name} {{ points: scan[\"{name}\"], side: internal, at: ({at}, 0) mm, axis: -z, length: 10 mm }}\n"
        )
    };
    let plan = ["cloud scan { unit: mm }\nplane top { points: scan[\"top\"], at: (0, 0, 0) mm, normal: +z }\n", &declare("b", "0, 0"), &declare("c", "60, 0"), &declare("h", "20, 30")].concat()
        + "datum A = top by contact\ndatum B = b by contact\ndatum C = c by least_squares\nreport p: position(h, A|B|C)";
    (8..14).for_each(|seed| _ = Result::of(&plan, &labelled(&points, seed)).near("p", 0.1, 1e-8));
}

#[test]
fn the_material_side_comes_from_normals_or_is_refused() {
    let plan = "stylus s { diameter: 2 mm }\ncloud scan { file: \"p.xyz\", unit: mm, stylus: s }\nplane p { points: scan }\nreport z: p.center.z";
    for (normal, expected) in [(" 0 0 1", Some(4.0)), (" 0 0 -1", Some(6.0)), ("", None)] {
        let rows: String = ["0.0 0 5", "9.0 0 5", "9.0 9 5", "0.0 9 5"]
            .iter()
            .map(|row| format!("{row}{normal}\n"))
            .collect();
        let folder = folder_with(&[("p.plan", plan.as_bytes()), ("p.xyz", rows.as_bytes())]);
        let ran = softgauge(&folder, &["run", "p.plan", "--format", "json"]);
        assert_eq!(ran.json()["checks"][0]["value"].as_f64(), expected, "{}", ran.err);
    }
}

#[test]
fn an_assumed_side_and_a_forgotten_stylus_and_unused_points_are_warned_of() {
    let points =
        labelled(&Plate { ball_diameter: 3.6, ..Plate::perfect() }.probe(&mut Random::new(0)), 15);
    Result::of(
        &format!("stylus ruby {{ diameter: 3.6 mm }}\n{}", plan(0.0, "by contact")),
        &points,
    )
    .says("add `stylus` to the cloud");
    let corner = "cloud scan { unit: mm }
        plane top { points: scan[\"top\"], normal: +z }
        plane left { points: scan[\"left\"], normal: -x }
        datum A = top by contact
        report left: perpendicularity(left, A)";
    Result::of(corner, &points)
        .near("left", 0.0, 1e-9)
        .says("outside corner")
        .says("no check uses the 57 points");
}

#[test]
fn points_outside_the_nominal_length_are_an_error() {
    let points = labelled(&Plate::perfect().probe(&mut Random::new(0)), 16);
    Result::of(&plan(0.0, "by contact").replace("length: 12 mm", "length: 3 mm"), &points)
        .verdict("square", "error")
        .says("span 8.0 mm");
    Result::of(&plan(0.0, "by contact").replace("(55, 40, 0) mm", "(55, 40, -7) mm"), &points)
        .verdict("position", "error");
}
