//! Plans that are sound, and do not mean what their author thinks. The run must say so.

use crate::simulate::{Point, grid, rings};
use crate::support::{ROOT, Result, folder_with, labelled, softgauge};

const BLOCK: &str = "part \"P\" { standard: asme }\ncloud scan { unit: mm }
    plane top { points: scan[\"top\"], at: (0, 0, 0) mm, normal: +z }
    plane left { points: scan[\"left\"], at: (0, 0, 0) mm, normal: -x }
    plane front { points: scan[\"front\"], at: (0, 0, 0) mm, normal: -y }
    plane floor { points: scan[\"floor\"], at: (0, 0, -8) mm, normal: +z }
    plane right { points: scan[\"right\"], at: (80, 0, 0) mm, normal: +x }
    cylinder bore { points: scan[\"bore\"], side: internal, at: (30, 20, 0) mm, axis: -z, length: 20 mm }
    datum A = top\ndatum B = left\ndatum C = front\ndatum D = bore\n";

/// With a bore of 12 mm, and a floor whose height is given for each x from 0 to 1.
fn block(plan: &str, floor: impl Fn(f64) -> f64) -> Result {
    let faces = [
        ("top", grid([4, 4], |u, v| Point::new(80.0 * u, 50.0 * v, 0.0))),
        ("left", grid([4, 4], |u, v| Point::new(0.0, 50.0 * u, -20.0 * v))),
        ("right", grid([4, 4], |u, v| Point::new(80.0, 50.0 * u, -20.0 * v))),
        ("front", grid([4, 4], |u, v| Point::new(80.0 * u, 0.0, -20.0 * v))),
        ("floor", grid([4, 4], |u, v| Point::new(50.0 + 20.0 * u, 20.0 * v, floor(u)))),
        (
            "bore",
            rings(&[-2.0, -10.0, -18.0], 12, |_, _| 6.0)
                .iter()
                .map(|point| point + Point::new(30.0, 20.0, 0.0))
                .collect(),
        ),
    ];
    let points: Vec<_> = faces
        .into_iter()
        .flat_map(|(label, points)| points.into_iter().map(move |point| (label, point)))
        .collect();
    Result::of(plan, &labelled(&points, 1))
}

fn flat(checks: &str) -> Result {
    block(&format!("{BLOCK}{checks}"), |_| -8.0)
}

#[test]
fn a_feature_is_not_held_to_itself_nor_left_adrift_in_silence() {
    flat("check 1: position(bore, D) <= 0.01 mm\ncheck 2: parallelism(bore, D) <= 0.01 mm")
        .verdict("1", "error")
        .verdict("2", "error")
        .says("its own primary datum");
    flat("check 1: position(right, A|C) <= 0.1 mm").says("only its orientation");
    assert!(
        !flat("check 1: position(right, A|B) <= 0.1 mm")
            .0
            .diagnostics()
            .contains("only its orientation")
    );
}

#[test]
fn a_distance_says_what_it_hides() {
    let plan = format!("{BLOCK}check 1: distance(top, floor) within 8 mm ± 0.1 mm");
    block(&plan, |u| -8.2 + 0.4 * u).near("1", 8.0, 1e-9).says("from 7.8000 to 8.2000 mm");
    block(&plan, |_| 8.0).says("on the other side");
    assert!(!block(&plan, |u| -8.05 + 0.1 * u).0.diagnostics().contains("distance"));

    let proof = softgauge(
        folder_with(&[("p.plan", plan.as_bytes())]),
        &["prove", "p.plan", "--format", "json"],
    )
    .json();
    for turn in proof["checks"][0]["turns"].as_array().unwrap() {
        let defect = turn["outside"]["defects"][0].as_str().unwrap();
        assert!(defect.contains("0.10"), "{defect}");
    }
}

#[test]
fn a_wrong_normal_a_forgotten_ball_and_a_side_are_named() {
    let turned = BLOCK.replace("normal: +x", "normal: +y");
    block(
        &format!("{turned}check 1: position(bore, A|B|C) <= 0.1 mm\nreport 2: flatness(right)"),
        |_| -8.0,
    )
    .says("`right` is not at the angle");
    let result = flat(
        "check 1: size(bore) within 14 mm ± 0.1 mm\ncheck 2: position(bore, A|B|C) <= 0.1 mm at mmc",
    );
    assert!(result.check("1")["note"].to_string().contains("2.0 mm too much material"));
    assert_eq!(
        result.check("2")["note"],
        "as the feature is internal, its bonus counts from 13.9 mm"
    );
}

#[test]
fn slips_on_the_command_line_get_their_cure() {
    let (plan, cloud) = ("plans/bearing-plate.plan", "examples/clouds/plate-good.csv");
    for (line, cure) in [
        (&["run", plan, cloud][..], "--cloud scan=FILE"),
        (&["run", plan, "--stylus", "2mm"], "fields of the plan's `cloud`"),
        (&["batch", cloud, plan], "name the plan first"),
        (&["spec", "G", "1/4"], "in quotes"),
    ] {
        let ran = softgauge(ROOT, line);
        assert!(ran.code == 2 && ran.err.contains(cure), "{}", ran.err);
    }
}

#[test]
fn an_inch_plan_is_explained_and_proved_in_inches_and_a_fit_wants_a_size() {
    let plan = BLOCK.replace("asme", "asme, report_unit: in")
        + "check 1: flatness(top) <= 0.002 in\ncheck 2: bore.diameter within 12 mm H7";
    let folder = folder_with(&[("p.plan", plan.as_bytes())]);
    assert!(softgauge(&folder, &["explain", "p.plan"]).out.contains("In inches: at most 0.002."));
    assert!(softgauge(&folder, &["prove", "p.plan"]).out.contains("<= 0.002 "));
    assert!(softgauge(&folder, &["check", "p.plan"]).err.contains("write `size(bore)`"));
}

#[test]
fn a_pattern_may_be_held_to_one_of_its_members() {
    let leaning = |point: &Point| point + Point::new(50.0 + 0.001 * point.z, 0.0, 0.0);
    let ring = rings(&[0.0, -10.0, -20.0], 12, |_, _| 6.0);
    let points: Vec<_> =
        ring.iter().flat_map(|point| [("a", *point), ("b", leaning(point))]).collect();
    let plan = "cloud scan { unit: mm }
        for label in [\"a\", \"b\"] { cylinder hole { points: scan[label], side: internal, length: 20 mm } }
        pattern both { members: hole }\ndatum D = hole.a by contact\ncheck 1: parallelism(both, D) <= 0.01 mm";
    Result::of(plan, &labelled(&points, 1)).near("1", 0.02, 1e-5).verdict("1", "fail");
}

#[test]
fn a_table_of_numbers_in_comments_does_not_make_a_plan_a_cloud() {
    block(&format!("{}{BLOCK}check 1: flatness(top) <= 1 um", "  # 10 20 30\n".repeat(25)), |_| {
        -8.0
    })
    .verdict("1", "pass");
}

#[test]
fn a_parameter_that_is_set_twice_brings_a_warning() {
    let ran = softgauge(
        ROOT,
        &["run", "plans/bearing-plate.plan", "--set", "bore_size=41mm", "--set", "bore_size=40mm"],
    );
    assert!(ran.code == 0 && ran.err.contains("41mm is not used"), "{}", ran.err);
}

#[test]
fn a_run_that_stops_leaves_alone_what_is_no_report() {
    let points = "<QIFDocument>".repeat(40);
    let folder = folder_with(&[("p.plan", b"["), ("scan.xml", points.as_bytes())]);
    let mut outs = vec!["scan.xml"];
    if cfg!(unix) {
        assert!(
            std::process::Command::new("mkfifo")
                .arg(folder.path().join("pipe.xml"))
                .status()
                .unwrap()
                .success()
        );
        outs.push("pipe.xml");
    }
    outs.iter()
        .for_each(|out| assert_eq!(softgauge(&folder, &["run", "p.plan", "--out", out]).code, 2));
    assert_eq!(std::fs::read_to_string(folder.path().join("scan.xml")).unwrap(), points);
}
