//! Cold fits, constructions, distances and angles, weak geometry, and cleaning.

use libm::{cos, sin, tan};

use crate::characteristics::{hole, moved, on_block};
use crate::datums::inspect;
use crate::simulate::{Point, Random, grid, polar, rings, zpa};
use crate::support::{ROOT, Result, cloud};

#[test]
fn fits_start_cold_on_part_of_a_surface() {
    let mut random = Random::new(21);
    for seed in 0..30 {
        let (arc, flare, size) =
            (random.between(1.6, 6.2), random.between(0.02, 1.4), random.between(3.0, 40.0));
        let mut strewn = |place: &dyn Fn(f64, f64) -> Point| {
            (0..40)
                .map(|_| place(random.between(0.0, arc), random.between(0.0, 1.0)))
                .collect::<Vec<Point>>()
        };
        let faces = [
            (
                "cone",
                strewn(&|angle, v| {
                    polar(size + 10.0 * v * sin(flare), angle, 10.0 * v * cos(flare))
                }),
            ),
            ("ball", strewn(&|angle, v| polar(size * sin(v), angle, size * cos(v)))),
            ("arc", strewn(&|angle, _| polar(size, angle, 0.0))),
            (
                "tab",
                strewn(&|angle, v| {
                    Point::new(5.0 * angle, 8.0 * (v * 97.0).fract(), size * v.round())
                }),
            ),
            ("sector", strewn(&|angle, v| polar(10.0, angle / arc * 1.571, 3.0 * v))),
        ];
        let plan = "cone c { points: scan[\"cone\"] }\nsphere s { points: scan[\"ball\"] }\ncircle a { points: scan[\"arc\"] }\nwidth w { points: scan[\"tab\"] }\ncylinder y { points: scan[\"sector\"] }
            report c: c.angle\nreport s: s.diameter\nreport a: a.diameter\nreport w: w.width\nreport y: y.diameter";
        inspect(plan, &faces, seed)
            .near("c", 2.0 * flare.to_degrees(), 1e-6)
            .near("s", 2.0 * size, 1e-7)
            .near("a", 2.0 * size, 1e-7)
            .near("w", size, 1e-7)
            .near("y", 20.0, 1e-7);
    }
}

#[test]
fn constructions_distances_and_angles() {
    let wall = |x: f64, lean: f64| {
        grid([3, 3], move |u, v| Point::new(x + lean * 30.0 * u, 30.0 * u, -10.0 * v))
    };
    let faces = [
        ("top", grid([3, 3], |u, v| Point::new(60.0 * u, 30.0 * v, 0.0))),
        ("left", wall(0.0, 0.0)),
        ("right", wall(60.0, 0.0)),
        ("slant", wall(70.0, tan(0.5))),
        ("a", moved(hole(), |_| [10.0, 5.0, 0.0])),
        ("b", moved(hole(), |_| [40.0, 45.0, -3.0])),
    ];
    let declared: String = faces
        .iter()
        .enumerate()
        .map(|(i, (name, _))| {
            format!(
                "{} {name} {{ points: scan[\"{name}\"] }}\n",
                if i < 4 { "plane" } else { "cylinder" }
            )
        })
        .collect();
    let plan = declared + "plane middle { between: (left, right) }\nline edge { intersection: (top, left) }\nline centres { through: (a, b) }
        point mouth { intersection: (a, top) }\npoint corner { intersection: (top, left, slant) }\npoint halfway { between: (a, b) }
        point never { intersection: (left, right) }\ndatum T = top by least_squares
        report across: distance(left, right)\nreport holes: distance(a, b)\nreport middle: distance(middle, a)\nreport edge: distance(edge, mouth)
        report halfway: distance(left, halfway)\nreport corner: distance(corner, mouth)\nreport slant: angle(left, slant)
        report line: angle(centres, left)\nreport seen: angle(centres, edge, T)\nreport meets: distance(top, left)\nreport never: never.center.x";
    let result = inspect(&plan, &faces, 1);
    let bearing = libm::atan2(30.0, 40.0).to_degrees();
    for (id, expected) in [
        ("across", 60.0),
        ("holes", 50.0),
        ("middle", 20.0),
        ("edge", 10.0),
        ("halfway", 25.0),
        ("corner", libm::hypot(10.0, 5.0 + 70.0 / tan(0.5))),
        ("slant", 0.5f64.to_degrees()),
        ("line", bearing),
        ("seen", bearing),
    ] {
        result.near(id, expected, 1e-7);
    }
    result
        .verdict("meets", "error")
        .says("not parallel")
        .verdict("never", "error")
        .says("do not meet");
}

#[test]
fn weak_geometry_is_named() {
    let judged = |feature: &str, points: &[Point], call: &str, verdict: &str, words: &str| {
        on_block("asme", feature, points, &format!("check c: {call} <= 100 mm"), 1)
            .verdict("c", verdict)
            .says(words);
    };
    let arc: Vec<Point> = (0..12).map(|i| polar(10.0, 0.05 * f64::from(i), 0.0)).collect();
    judged("circle", &arc, "f.diameter", "undecided", "arc of only 32°");
    judged("circle", &arc, "circularity(f)", "undecided", "arc of only");
    judged("circle side: internal", &arc, "size(f)", "undecided", "does not hold a gauge");
    judged("circle", &rings(&[0.0], 3, |_, _| 5.0), "circularity(f)", "error", "at least 4 points");
    judged("line", &arc[..2], "straightness(f)", "error", "at least 3 points");
    judged(
        "circle",
        &[Point::zeros(), Point::x(), Point::x() * 2.0],
        "f.diameter",
        "error",
        "along one line",
    );
    judged("sphere", &rings(&[1.0], 9, |_, _| 5.0), "f.diameter", "error", "in one plane");
    judged("cone", &rings(&[1.0], 9, |_, _| 5.0), "f.diameter", "error", "in one plane");
    judged(
        "width",
        &grid([4, 4], |u, v| Point::new(20.0 * u, 20.0 * v, 0.0)),
        "f.width",
        "error",
        "pair of parallel faces",
    );
    judged(
        "cylinder",
        &rings(&[0.0, 9.0], 9, |_, _| 5.0),
        "straightness(f)",
        "undecided",
        "too few sections",
    );
}

/// ISO 16610-21: half of a wave at the cut-off passes.
#[test]
fn filters_by_undulations_and_by_length() {
    let wavy = rings(&[0.0], 3600, |angle, _| 20.0 + 0.01 * cos(50.0 * angle));
    on_block("asme", "circle filter: gaussian(50 upr)", &wavy, "report c: circularity(f)", 1)
        .near("c", 0.01, 2e-4);
    let edge: Vec<Point> = (0..4000)
        .map(|i| f64::from(i) / 100.0)
        .map(|x| {
            Point::new(
                x,
                0.01 * sin(std::f64::consts::TAU * x / 2.5) * (x.min(40.0 - x) / 10.0).min(1.0),
                0.0,
            )
        })
        .collect();
    on_block("asme", "line filter: gaussian(2.5 mm)", &edge, "report s: straightness(f)", 1)
        .near("s", 0.01, 3e-4);
}

#[test]
fn an_outlier_goes_and_is_counted_but_a_dent_stays() {
    let mut random = Random::new(5);
    let mut face = moved(grid([30, 30], |u, v| Point::new(30.0 * u, 30.0 * v, 0.0)), |p| {
        [0.0, 0.0, if (p.x - 9.0).abs() < 3.0 && (p.y - 9.0).abs() < 3.0 { -0.03 } else { 0.0 }]
    });
    face.iter_mut().for_each(|point| point.z += random.between(-0.001, 0.001));
    face[700].z += 0.3;
    let result = inspect(
        "plane f { points: scan, outlier_sigma: 8 }\nreport f: flatness(f)",
        &[("f", face)],
        1,
    );
    assert_eq!(
        result.near("f", 0.0318, 3e-4).json()["features"][0]["notes"][0],
        "1 outlier removed"
    );
}

#[test]
fn helices_and_worms_are_cleaned_too() {
    let mut random = Random::new(6);
    let mut path: Vec<Point> = (0..200)
        .map(|i| f64::from(i) / 10.0)
        .map(|angle| {
            polar(10.0 + random.between(-1e-4, 1e-4), angle, angle + random.between(-1e-4, 1e-4))
        })
        .collect();
    path[77].z += 0.5;
    inspect(
        "helix h { points: scan, outlier_sigma: 8, filter: gaussian(5 mm) }\nreport l: h.lead",
        &[("h", path)],
        1,
    )
    .near("l", std::f64::consts::TAU, 2e-5);

    let plan = std::fs::read_to_string(format!("{ROOT}/plans/zpa-worm.plan")).unwrap();
    let name = plan.split("\nworm ").nth(1).unwrap().split(' ').next().unwrap();
    for side in [1.0, -1.0] {
        let rough = zpa(6000, side, |u, angle| 0.003 * sin(997.0 * u + 1e4 * angle), &mut random);
        let deviation = |fields: &str| {
            Result::of(
                &(plan.replace("form: zpa", &format!("{fields}form: zpa"))
                    + &format!("report d: {name}.flank_deviation")),
                &cloud(&rough),
            )
            .value("d")
        };
        let (raw, smooth) = (deviation(""), deviation("filter: gaussian(25 mm), "));
        assert!(raw > 0.0059 && smooth < raw / 2.0, "{raw} {smooth}");
    }
}

#[test]
fn points_that_are_not_in_rings_hide_no_bend_or_taper() {
    let helix = |place: &dyn Fn(f64, f64) -> Point| {
        (0..90).map(|i| place(f64::from(i) * 0.41, f64::from(i) / 89.0)).collect::<Vec<Point>>()
    };
    let bent = helix(&|angle, u| polar(10.0, angle, 60.0 * u) + Point::x() * 0.2 * u * (1.0 - u));
    on_block("asme", "cylinder", &bent, "report s: straightness(f)", 1).near("s", 0.05, 1e-4);
    let cone = helix(&|angle, u| polar(10.0 + 9.0 * u, angle, 50.0 + 20.0 * u) + Point::x() * 0.02);
    on_block("asme", "cone", &cone, "report c: concentricity(f, D)", 1).near("c", 0.04, 1e-5);
    let tapered = helix(&|angle, u| polar(10.0 - 0.01 * u, angle, 60.0 * u));
    on_block("iso", "cylinder", &tapered, "check s: size(f) within 20 mm (+0.1, -0.015) mm", 1)
        .near("s", 19.98, 1e-5);
    let one_turn: Vec<Point> = (0..60)
        .map(|i| f64::from(i) / 59.0)
        .map(|u| polar(10.0 + 0.001 * sin(977.0 * u), 8.0 * u, 60.0 * u))
        .collect();
    on_block("iso", "cylinder", &one_turn, "check s: size(f) within 20 mm ± 0.1 mm", 1)
        .near("s", 20.0, 0.004);
    let lobed = rings(&[1.0, 5.0, 9.0], 7, |angle, _| 10.0 + 0.01 * cos(3.0 * angle));
    on_block("iso", "cylinder", &lobed, "check s: size(f) within 20 mm ± 0.001 mm", 1)
        .near("s", 20.0, 1e-5);
    let leaning =
        moved(rings(&[50.0, 60.0, 70.0], 3, |_, _| 10.0), |p| [(p.z - 50.0) / 400.0, 0.0, 0.0]);
    on_block("iso", "cylinder", &leaning, "report c: concentricity(f, D)", 1).near("c", 0.1, 2e-4);
    on_block("iso", "cylinder", &leaning, "check r: total_runout(f, D) <= 1 mm", 1)
        .verdict("r", "undecided")
        .says("a gap of 120°");
}

#[test]
fn a_filter_around_the_axis_leaves_a_taper() {
    let tapered = rings(&[0.0, 4.0, 8.0], 360, |_, z| 50.0 + z / 400.0);
    on_block("asme", "cylinder filter: gaussian(15 upr)", &tapered, "report c: cylindricity(f)", 1)
        .near("c", 0.02, 1e-6);
}

#[test]
fn the_distance_between_circles_ignores_their_depths() {
    let faces = [
        ("a", rings(&[-1.0], 8, |_, _| 3.0)),
        ("b", moved(rings(&[-5.0], 8, |_, _| 3.0), |_| [19.6, 0.0, 0.0])),
    ];
    inspect("circle a { points: scan[\"a\"] }\ncircle b { points: scan[\"b\"] }\nreport d: distance(a, b)", &faces, 1).near("d", 19.6, 1e-8);
}

#[test]
fn a_check_that_could_never_fail_is_refused() {
    let never = |feature: &str, points: &[Point], call: &str| {
        on_block("asme", feature, points, &format!("check c: {call} <= 1 mm"), 1)
            .verdict("c", "error")
            .says("could never fail");
    };
    never(
        "cylinder side: internal, at: (0, 0, 0) mm, axis: -z, length: 10 mm",
        &hole(),
        "position(f)",
    );
    never(
        "circle side: internal, at: (0, 0, -5) mm, normal: +z",
        &rings(&[-5.0], 8, |_, _| 5.0),
        "position(f, A)",
    );
    let level: Vec<Point> = (0..5).map(|i| Point::new(50.0, 10.0 * f64::from(i), -5.0)).collect();
    never("line normal: +x", &level, "perpendicularity(f, A)");
    let plan = "cloud scan { unit: mm }\nplane a { points: scan }\nplane b { points: scan }\nplane m { between: (a, b) }\nline e { intersection: (a, b) }\ncheck 1: flatness(m) <= 1 mm\ncheck 2: straightness(e) <= 1 mm";
    assert_eq!(
        softgauge::Plan::parse(plan).unwrap_err().to_string().matches("is always zero").count(),
        2
    );
}
