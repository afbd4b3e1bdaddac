//! `softgauge prove`.

use serde_json::Value;

use crate::shipped::PLANS;
use crate::support::{ROOT, Ran, folder_with, softgauge};

fn plate_with(checks: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/plans/bearing-plate.plan")).unwrap() + checks
}

fn prove(plan: &str, format: &str) -> Ran {
    softgauge(folder_with(&[("p.plan", plan.as_bytes())]), &["prove", "p.plan", "--format", format])
}

fn checks(proof: &Value) -> &[Value] {
    proof["checks"].as_array().unwrap()
}

#[test]
fn the_shipped_plans() {
    for (name, _) in PLANS {
        let ran = softgauge(ROOT, &["prove", &format!("plans/{name}.plan")]);
        assert_eq!(ran.code, 0, "{name}");
        assert!(ran.out.lines().all(|line| line.chars().count() <= 100));
        insta::assert_snapshot!(name, ran.transcript());
    }
}

/// Each part that a proof names is made again as a file, and inspected by `run`.
#[test]
fn every_check_of_the_stud_and_the_plate_is_proved_by_parts_that_can_be_made() {
    for (name, count) in [("threaded-stud", 5), ("bearing-plate", 6)] {
        let (plan, out) = (format!("{ROOT}/plans/{name}.plan"), tempfile::tempdir().unwrap());
        let proof = softgauge(ROOT, &["prove", &plan, "--format", "json"]).json();
        assert_eq!(checks(&proof).len(), count);
        for check in checks(&proof) {
            assert_eq!(check["outcome"], "proved", "{check}");
            let turns = check["turns"].as_array().unwrap();
            assert_eq!(
                turns.len(),
                ["lower", "upper"].iter().filter(|end| !check[**end].is_null()).count()
            );
            for (part, verdict) in turns
                .iter()
                .flat_map(|turn| [(&turn["inside"], "pass"), (&turn["outside"], "fail")])
            {
                let defects = part["defects"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .flat_map(|defect| ["--defect", defect.as_str().unwrap()]);
                softgauge(
                    &out,
                    &["simulate", &plan, "--out", "."]
                        .into_iter()
                        .chain(defects)
                        .collect::<Vec<&str>>(),
                );
                let report = softgauge(
                    &out,
                    &["run", &plan, "--cloud", "scan=scan.csv", "--format", "json"],
                )
                .json();
                let again =
                    checks(&report).iter().find(|other| other["id"] == check["id"]).unwrap();
                assert_eq!(again["verdict"], verdict, "{check}");
                let [value, limit] =
                    [&again["value"], &part["limit"]].map(|number| number.as_f64().unwrap());
                assert!((value - limit).abs() < 0.03 * limit, "{check}");
            }
        }
    }
}

#[test]
fn planted_checks_are_caught_and_sound_ones_are_not_blamed() {
    let planted = [
        ("flatness(top) >= 0 mm", "cannot_fail"),
        ("bore.diameter - bore.diameter <= 0.1 mm", "cannot_fail"),
        ("min(flatness(top), 0.01 mm) <= 0.05 mm", "cannot_fail"),
        ("abs(bore.center.x) >= -1 mm", "cannot_fail"),
        ("0 * flatness(top) <= 0.05 mm", "cannot_fail"),
        ("position(bore, D) <= 0.1 mm", "cannot_fail"),
        ("distance(top, top) <= 0.1 mm", "cannot_fail"),
        ("flatness(top) <= 50 mm", "cannot_fail"),
        ("bore.diameter >= 1 mm", "cannot_fail"),
        ("flatness(top) <= -0.01 mm", "cannot_pass"),
        ("flatness(top) <= 0 mm", "cannot_pass"),
        ("bore.diameter within 400 mm ± 0.1 mm", "cannot_pass"),
        ("distance(top, left) within 5 mm ± 1 mm", "cannot_pass"),
        ("flatness(top) <= 2 mm", "proved"),
        ("flatness(top) within 0 mm .. 0.05 mm", "proved"),
        ("min(flatness(top), flatness(left)) <= 0.05 mm", "proved"),
        ("abs(bore.diameter - 40 mm) <= 0.1 mm", "proved"),
        ("angle(top, left) within 90 deg ± 1 deg", "proved"),
        // It divides by zero on a perfect part alone.
        ("1 mm / flatness(top) >= 10", "not_simulated"),
        // No part passes both this and check 4, but each can pass and fail.
        ("bore.diameter >= 40.5 mm", "proved"),
    ];
    let lines = planted.iter().zip(10..).map(|(check, id)| format!("check {id}: {}\n", check.0));
    let plan = plate_with(&format!("datum D = bore\n{}", lines.collect::<String>()));
    let ran = prove(&plan, "json");
    assert_eq!(ran.code, 1);
    let proof = ran.json();
    assert_eq!(checks(&proof).len(), 6 + planted.len());
    for (check, (text, outcome)) in checks(&proof)[6..].iter().zip(planted) {
        assert_eq!(check["outcome"], outcome, "{text}: {}", check["reason"]);
    }
}

#[test]
fn what_is_not_proved_is_listed_with_its_reason() {
    let plan = plate_with(
        "plane back { points: scan[\"back\"], at: (0, 0, -12) mm, normal: -z }
        circle vent { points: scan[\"vent\"], side: internal, diameter: 2 mm, at: (9, 9, -1) mm, normal: +z }
        check 8 \"Planted\": flatness(top) <= 50 mm
        check 9: flatness(top) <= -1 um
        check the_vent_that_no_ball_of_this_size_could_ever_enter_however_it_was_held: size(vent) within 2 mm H9
        report 11: flatness(back)",
    );
    let ran = prove(&plan, "table");
    assert!(ran.out.lines().all(|line| line.chars().count() <= 100));
    insta::assert_snapshot!(ran.transcript());
    assert_eq!(prove(&plan, "json").json()["unchecked_features"], serde_json::json!(["back"]));
}

#[test]
fn a_bonus_moves_the_limit_that_is_proved() {
    let plan = plate_with(
        "check 8: size(bore) within 40 mm (+0.02, 0) mm\ncheck 9: position(bore, A|B|C) <= 0 mm at mmc",
    );
    let proof = prove(&plan, "json").json();
    let turn = &checks(&proof)[7]["turns"][0];
    // The bore is made 0.01 mm above its least size.
    assert!((turn["outside"]["limit"].as_f64().unwrap() - 0.01).abs() < 1e-6, "{turn}");
    assert_eq!([&turn["inside"]["verdict"], &turn["outside"]["verdict"]], ["pass", "fail"]);
}

#[test]
fn nothing_proved_is_no_success() {
    let reported = "cloud scan { unit: mm }\nplane top { points: scan }\nreport 1: flatness(top)";
    let hidden = "stylus ruby { diameter: 3 mm }\ncloud scan { unit: mm, stylus: ruby }
        circle vent { points: scan, side: internal, diameter: 2 mm }
        check 1: circularity(vent) <= 0.01 mm";
    assert_eq!(
        [reported, hidden, "check 1: nothing"].map(|plan| prove(plan, "table").code),
        [3, 3, 2]
    );
}
