//! Frames of every kind of datum, the motions that they leave, and datum shift.

use std::f64::consts::TAU;

use crate::characteristics::{hole, moved};
use crate::simulate::{Flange, Point, Random, Shaft, annulus, grid, polar, rings};
use crate::support::{ROOT, Result, labelled};

pub fn inspect(plan: &str, faces: &[(&str, Vec<Point>)], seed: u64) -> Result {
    let mut points: Vec<(&str, Point)> = faces
        .iter()
        .flat_map(|(label, points)| points.iter().map(|point| (*label, *point)))
        .collect();
    Random::new(seed).shuffle(&mut points);
    Result::of(
        &format!("part \"p\" {{ standard: asme }}\ncloud scan {{ unit: mm }}\n{plan}"),
        &labelled(&points, seed),
    )
}

fn shipped(name: &str, more: &str, points: &[(&str, Point)], seed: u64) -> Result {
    let mut points = points.to_vec();
    Random::new(seed).shuffle(&mut points);
    Result::of(
        &(std::fs::read_to_string(format!("{ROOT}/plans/{name}.plan")).unwrap() + more),
        &labelled(&points, seed),
    )
}

const FACE: &str =
    "plane face { points: scan[\"face\"], at: (0, 0, 0) mm, normal: +z }\ndatum A = face\n";

fn face() -> (&'static str, Vec<Point>) {
    ("face", annulus(&[20.0, 45.0], 8, |_| 0.0))
}

fn hole_at(x: f64, y: f64) -> Vec<Point> {
    moved(hole(), |_| [x, y, 0.0])
}

fn cylinder(name: &str, x: f64, y: f64) -> String {
    format!(
        "cylinder {name} {{ points: scan[\"{name}\"], side: internal, at: ({x}, {y}, 0) mm, axis: -z, length: 10 mm }}\n"
    )
}

#[test]
fn a_pattern_moves_as_one_and_datum_shift_is_a_motion() {
    let more = "report held: position(holes, A|B)\nreport free: position(holes)";
    for seed in 0..4 {
        // The boundary is 29.97 mm, so the bore can move 0.025 mm towards one of its 24 points.
        let flange = Flange { bore: 30.02, holes: 9.05, shift: 0.1, stray: 0.0, noise: 0.0 };
        let result = shipped("flange", more, &flange.probe(&mut Random::new(0)), seed);
        result
            .near("held", 0.2, 1e-7)
            .near("7", 0.15, 5e-4)
            .near("8", 0.0, 1e-7)
            .near("free", 0.0, 1e-7)
            .near("9", 70.0, 1e-7);
        assert!(
            (result.check("7")["details"]["without_datum_shift"].as_f64().unwrap() - 0.2).abs()
                < 1e-7
        );
        assert!((result.check("7")["upper"].as_f64().unwrap() - 0.2).abs() < 1e-7);

        // One stray hole is shared with the one opposite; shift cannot help it as a bonus would.
        let flange = Flange { shift: 0.0, stray: 0.04, ..flange };
        shipped("flange", more, &flange.probe(&mut Random::new(0)), seed)
            .near("held", 0.08, 1e-7)
            .near("8", 0.04, 1e-7)
            .near("7", 0.04, 1e-7);
    }
}

#[test]
fn a_datum_that_does_not_admit_its_boundary_gives_no_shift() {
    let flange = Flange { bore: 29.9, holes: 9.05, shift: 0.1, stray: 0.0, noise: 0.0 };
    shipped("flange", "", &flange.probe(&mut Random::new(0)), 1)
        .near("7", 0.2, 1e-7)
        .verdict("4", "fail");
}

#[test]
fn a_shaft_on_two_journals() {
    let shaft = Shaft { eccentricity: 0.007, wobble: 0.01, keyway_offset: 0.0, noise: 0.0 };
    for seed in 0..4 {
        let result = shipped(
            "shaft",
            "report c: concentricity(seat, A-B)",
            &shaft.probe(&mut Random::new(0)),
            seed,
        );
        result
            .near("6", 0.014, 1e-7)
            .near("7", 0.01, 1e-7)
            .near("c", 0.014, 1e-7)
            .near("8", 7.98, 1e-7)
            .near("9", 0.0, 1e-7)
            .near("1", 20.008, 1e-7);
    }
    // The keyway's points lie 12 mm and 14 mm out, so turning takes up all but 1/13 of its offset.
    shipped("shaft", "", &Shaft { keyway_offset: 0.13, ..shaft }.probe(&mut Random::new(0)), 1)
        .near("9", 0.02, 1e-5);
}

#[test]
fn a_slot_or_a_flat_stops_the_turn() {
    let wall = |y: f64| grid([3, 2], move |u, v| Point::new(30.0 + 10.0 * u, y, -1.0 - 8.0 * v));
    let plan = format!(
        "{FACE}{}{}width slot {{ points: scan[\"slot\"], side: internal, width: 6 mm, at: (35, 0, -5) mm, normal: +y }}
        plane flat {{ points: scan[\"flat\"], at: (0, 40, 0) mm, normal: +y }}
        datum B = bore\ndatum C = slot\ndatum D = flat
        report slot: position(pin, A|B|C)\nreport flat: position(pin, A|B|D)\nreport loose: position(pin, A|B)
        report x: coordinate(pin, A|B|D, +x)\nreport y: distance_along(bore, pin, A|B|D, -y)\nreport none: coordinate(pin, A|B, +x)",
        cylinder("bore", 0.0, 0.0),
        cylinder("pin", 0.0, -20.0)
    );
    for seed in 0..6 {
        // The flat is 0.3 mm too far out, which must not move the frame.
        let faces = [
            face(),
            ("bore", hole()),
            ("pin", hole_at(0.03, -20.04)),
            ("slot", [wall(3.0), wall(-3.0)].concat()),
            ("flat", wall(40.3)),
        ];
        let result = inspect(&plan, &faces, seed);
        result.near("slot", 0.1, 1e-7).near("flat", 0.1, 1e-7).near(
            "loose",
            2.0 * (libm::hypot(0.03, 20.04) - 20.0),
            1e-7,
        );
        result
            .near("x", 0.03, 1e-7)
            .near("y", 20.04, 1e-7)
            .verdict("none", "error")
            .says("free to turn");
    }
}

#[test]
fn patterns_as_datums() {
    let layout = "side: internal, diameter: 10 mm, axis: -z, length: 10 mm";
    let plan = format!(
        "{FACE}{}pattern holes {{ points: scan[\"holes\"], {layout}, at: (-30, -15, 0) mm, count: 3, step: (30, 0, 0) mm, rows: 2, row_step: (0, 30, 0) mm }}
        datum B = holes\ndatum L = holes by least_squares
        report contact: position(pin, A|B)\nreport mean: position(pin, A|L)\nreport primary: position(pin, B)\nreport own: position(holes, A)",
        cylinder("pin", 12.0, 3.0)
    );
    for seed in 0..6 {
        let holes = (0..6)
            .flat_map(|i| hole_at(f64::from(i % 3) * 30.0 - 30.0, f64::from(i / 3) * 30.0 - 15.0))
            .collect();
        let result =
            inspect(&plan, &[face(), ("holes", holes), ("pin", hole_at(12.03, 3.04))], seed);
        result
            .near("contact", 0.1, 1e-6)
            .near("mean", 0.1, 1e-7)
            .near("primary", 0.1, 1e-6)
            .near("own", 0.0, 1e-7);
    }
    let five = (0..5)
        .map(|i| polar(35.0, TAU * f64::from(i) / 6.0, 0.0))
        .flat_map(|at| hole_at(at.x, at.y))
        .collect();
    let plan = format!(
        "pattern holes {{ points: scan, {layout}, at: (0, 0, 0) mm, count: 6, bolt_circle: 70 mm, reference: +x }}\ncheck 1: position(holes) <= 1 mm"
    );
    assert_ne!(inspect(&plan, &[("holes", five)], 1).check("1")["verdict"], "pass");
}

#[test]
fn a_clocking_hole_still_holds_while_the_bore_shifts() {
    let plan = format!(
        "{FACE}{}{}{}datum B = bore\ndatum C = clock
        check size: size(bore) within 9.96 mm .. 10.1 mm
        report along: position(pin, A|B at mmb|C)",
        cylinder("bore", 0.0, 0.0),
        cylinder("clock", 40.0, 0.0),
        cylinder("pin", 20.0, 0.0)
    );
    // The bore can give 0.02 mm. Along the line all of that reaches the pin, and across it half.
    for (x, y, left) in [(20.05, 0.0, 0.06), (20.0, 0.05, 0.08)] {
        inspect(
            &plan,
            &[face(), ("bore", hole()), ("clock", hole_at(40.0, 0.0)), ("pin", hole_at(x, y))],
            2,
        )
        .near("along", left, 6e-4);
    }
}

#[test]
fn common_planes_spheres_cones_and_six_points() {
    let pad = |x: f64, z: f64| grid([2, 2], move |u, v| Point::new(x + 5.0 * u, 30.0 * v, z));
    let plan = r#"plane low { points: scan["low"], at: (0, 0, 0) mm, normal: +z }
        plane high { points: scan["high"], at: (0, 0, 4) mm, normal: +z }
        plane base { points: scan["base"], at: (0, 0, -9) mm, normal: -z }
        datum A = low
        datum B = high
        report p: parallelism(base, A-B)"#;
    // The step is 0.06 mm too high, over 60 mm between the pads' middles.
    let result = inspect(
        &plan
            .replace("= low", "= low by least_squares")
            .replace("= high", "= high by least_squares"),
        &[("low", pad(0.0, 0.0)), ("high", pad(60.0, 4.06)), ("base", pad(20.0, -9.0))],
        3,
    );
    result.near("p", 5.0 * 0.06 * 30.0 / (2.0 * (900.0 + 6.25)), 1e-5);

    let ball = |x: f64, y: f64| {
        moved(rings(&[-4.0, 0.0, 4.0], 6, |_, z| (25.0 - z * z).sqrt()), move |_| [x, y, 0.0])
    };
    let sphere = |name: &str, x: u32, y: u32| {
        format!(
            "sphere {name} {{ points: scan[\"{name}\"], side: external, at: ({x}, {y}, 0) mm }}\n"
        )
    };
    let plan = sphere("a", 0, 0)
        + &sphere("b", 50, 0)
        + &sphere("c", 0, 30)
        + &sphere("d", 50, 30)
        + "datum A = a\ndatum B = b\ndatum C = c\nreport p: position(d, A|B|C)";
    for seed in 0..4 {
        inspect(
            &plan,
            &[
                ("a", ball(0.0, 0.0)),
                ("b", ball(50.2, 0.0)),
                ("c", ball(0.1, 30.3)),
                ("d", ball(50.03, 30.04)),
            ],
            seed,
        )
        .near("p", 0.1, 1e-7);
    }

    let plan = r#"cone taper { points: scan["taper"], at: (0, 0, 0) mm, axis: +z, length: 20 mm, diameter: 20 mm, angle: 90 deg }
        plane end { points: scan["end"], at: (0, 0, 25) mm, normal: +z }
        datum A = taper
        report p: profile(end, A)"#;
    inspect(
        plan,
        &[
            ("taper", rings(&[2.0, 10.0, 18.0], 8, |_, z| 10.02 + z)),
            ("end", annulus(&[20.0], 6, |_| 25.0)),
        ],
        4,
    )
    .near("p", 0.04, 1e-7);

    let plan = format!(
        "{FACE}{}line side {{ points: scan[\"side\"], at: (-50, 0, -5) mm, axis: +y, normal: -x }}
        point stop {{ points: scan[\"stop\"], at: (0, -40, -5) mm, normal: -y }}
        datum P = face by three_two_one\ndatum B = side by three_two_one\ndatum C = stop by three_two_one
        report p: position(pin, P|B|C)\nreport wrong: position(pin, C|B)",
        cylinder("pin", 10.0, 5.0)
    );
    let side = vec![Point::new(-50.0, -30.0, -5.0), Point::new(-50.0, 30.0, -5.3)];
    let faces = [
        ("face", annulus(&[40.0], 3, |_| 0.0)),
        ("side", side),
        ("stop", vec![Point::new(1.0, -40.0, -4.0)]),
        ("pin", hole_at(10.03, 5.04)),
    ];
    inspect(&plan, &faces, 5)
        .near("p", 0.1, 1e-7)
        .verdict("wrong", "error")
        .says("too little extent");
}

#[test]
fn a_short_datum_is_named_and_cannot_decide_a_close_call() {
    let mut random = Random::new(3);
    let collar = rings(&[0.0, 2.0, 4.0], 12, |_, _| 10.0)
        .iter()
        .map(|point| point + Point::from_fn(|_, _| 0.002 * random.normal()))
        .collect();
    let faces = [("collar", collar), ("far", rings(&[150.0, 160.0], 12, |_, _| 8.0))];
    let plan = "cylinder collar { points: scan[\"collar\"] }\ncylinder far { points: scan[\"far\"] }\ndatum A = collar by least_squares
        check close: total_runout(far, A) <= 0.1 mm\ncheck clear: total_runout(far, A) <= 2 mm";
    inspect(plan, &faces, 1)
        .verdict("close", "undecided")
        .verdict("clear", "pass")
        .says("mm long carries the feature over 158 mm");
}

fn bolt_circle(name: &str, count: u32, diameter: f64) -> (String, Vec<Point>) {
    let plan = format!(
        "pattern {name} {{ points: scan[\"{name}\"], side: internal, diameter: 10 mm, at: (0, 0, 0) mm, axis: -z, length: 10 mm, count: {count}, bolt_circle: {diameter} mm, reference: +x }}\n"
    );
    (
        plan,
        (0..count)
            .map(|i| polar(diameter / 2.0, TAU * f64::from(i) / f64::from(count), 0.0))
            .flat_map(|at| hole_at(at.x, at.y))
            .collect(),
    )
}

#[test]
fn the_members_of_patterns_take_whichever_places_fit() {
    let ((outer, outer_points), (inner, inner_points), (close, close_points)) = (
        bolt_circle("outer", 4, 90.0),
        bolt_circle("inner", 3, 50.0),
        bolt_circle("close", 36, 135.0),
    );
    let wall = |y: f64| grid([3, 3], move |u, v| Point::new(6.0 + 4.0 * u, y, -1.0 - 8.0 * v));
    let plan = format!("{FACE}{}{outer}{inner}{close}pattern both {{ members: (outer, inner) }}
 width key {{ points: scan[\"key\"], side: internal, width: 6 mm, at: (8, 0, -5) mm, normal: +y }}
 datum B = bore\ndatum C = key\ndatum D = outer
 sphere ball {{ points: scan[\"ball\"], side: external, at: (20, 9, 9) mm }}
report ball: position(ball, A|D)\nreport key: position(key, A|D)\nreport keyed: position(both, A|B|C)\nreport free: position(both, A|B)\nreport by_pattern: position(inner, A|B|D)\nreport close: position(close, A|B|C)", cylinder("bore", 0.0, 0.0));
    let faces = [
        face(),
        ("bore", hole()),
        ("outer", outer_points),
        ("inner", inner_points),
        ("close", close_points),
        (
            "ball",
            moved(rings(&[-4.0, 0.0, 4.0], 6, |_, z| (25.0 - z * z).sqrt()), |_| [20.0, 9.0, 9.0]),
        ),
        ("key", [wall(3.0), wall(-3.0)].concat()),
    ];
    for seed in 0..6 {
        let unkeyed = plan
            .replace("position(both, A|B|C)", "flatness(face)")
            .replace("position(key, A|D)", "flatness(face)")
            .replace("position(close, A|B|C)", "position(close)")
            .replace("(8, 0, -5) mm, normal: +y", "(8, 0, -5) mm");
        for result in [inspect(&plan, &faces, seed), inspect(&unkeyed, &faces, seed)] {
            ["ball", "key", "keyed", "free", "by_pattern", "close"]
                .iter()
                .for_each(|id| _ = result.near(id, 0.0, 1e-6));
        }
    }
}

#[test]
fn a_hole_on_the_wrong_side_of_its_keyway_fails() {
    let wall = |y: f64| grid([3, 3], move |u, v| Point::new(30.0 + 10.0 * u, y, -1.0 - 8.0 * v));
    let plan = format!("{FACE}{}{}width key {{ points: scan[\"key\"], side: internal, at: (35, 0, -5) mm, normal: +y }}
 datum B = bore\ndatum C = key\ncheck p: position(pin, A|B|C) <= 0.1 mm", cylinder("bore", 0.0, 0.0), cylinder("pin", 0.0, 20.0));
    inspect(
        &plan,
        &[
            face(),
            ("bore", hole()),
            ("pin", hole_at(0.0, -20.0)),
            ("key", [wall(3.0), wall(-3.0)].concat()),
        ],
        1,
    )
    .near("p", 80.0, 1e-6)
    .verdict("p", "fail");
}

#[test]
fn a_boundary_does_not_slip_between_few_points() {
    let plan = format!(
        "{FACE}{}{}datum B = bore\ncheck size: size(bore) within 9.96 mm .. 10.1 mm\nreport p: position(pin, A|B at mmb)",
        cylinder("bore", 0.0, 0.0),
        cylinder("pin", 20.0, 0.0)
    );
    let bore = rings(&[-1.0, -5.0, -9.0], 3, |_, _| 5.0);
    inspect(&plan, &[face(), ("bore", bore), ("pin", hole_at(19.95, 0.0))], 1)
        .near("p", 0.06, 1e-5);
}

#[test]
fn a_thread_as_a_datum_and_in_a_projected_zone() {
    let lean = nalgebra::Rotation3::new(Point::y() * 0.001);
    let scan = crate::support::m12().scan(1500, &mut Random::new(1));
    let lowest = scan.iter().map(|point| point.z).fold(f64::MAX, f64::min);
    let stud = scan.iter().map(|point| lean * (point + Point::z() * (0.5 - lowest))).collect();
    let plan = format!("{FACE}{}thread stud {{ points: scan[\"stud\"], spec: \"M12-6g\", at: (0, 0, 0) mm, axis: +z, length: 15 mm }}
 datum B = bore\ndatum T = stud
 report projected: projected_position(stud, A|B, 30 mm)\nreport own: position(stud, A|B)\nreport wobble: total_runout(face, T)", cylinder("bore", 0.0, 0.0));
    inspect(&plan, &[face(), ("bore", hole()), ("stud", stud)], 1)
        .near("projected", 0.06, 1e-6)
        .near("own", 0.03, 1e-6)
        .near("wobble", 0.09, 1e-6);
}
