//! Decision rules, and the Monte Carlo estimate of what noise contributes.

use softgauge::Plan;

use crate::simulate::{Point, polar, xyz};
use crate::support::{ROOT, Result, cloud, folder_with, softgauge};

/// A circle whose diameter is `size`.
fn circle(size: f64, count: u32) -> Vec<Point> {
    (0..count)
        .map(|i| polar(size / 2.0, std::f64::consts::TAU * f64::from(i) / f64::from(count), 0.0))
        .collect()
}

fn plan([part, scan, check]: [&str; 3]) -> String {
    format!(
        "part \"P\" {{ {part} }}\ncloud scan {{ unit: mm\n{scan} }}\ncircle c {{ points: scan }}\ncheck 1: c.diameter within 40 mm ± 0.05 mm {{ {check} }}\n"
    )
}

fn verdicts(fields: [&str; 3], sizes: &[f64]) -> String {
    sizes
        .iter()
        .map(|size| {
            Result::of(&plan(fields), &cloud(&circle(*size, 12))).check("1")["verdict"]
                .as_str()
                .unwrap()[..1]
                .to_owned()
        })
        .collect()
}

/// With limits of 39.95 and 40.05 and a band of 0.01, 39.96 to 40.04 pass, and beyond 39.94 and 40.06 fail.
#[test]
fn a_guard_band_lies_on_both_sides_of_each_limit() {
    let sizes =
        [39.9399, 39.9401, 39.95, 39.9599, 39.96, 40.0, 40.04, 40.0401, 40.05, 40.0599, 40.0601];
    for fields in [
        ["", "", "uncertainty: 10 um"],
        ["", "uncertainty: 0.01 mm", ""],
        ["", "uncertainty: 1 um", "uncertainty: 10 um"],
        ["guard_band: 0.5", "uncertainty: 20 um", ""],
        ["decision_rule: simple_acceptance", "uncertainty: 10 um", "decision_rule: guard_band"],
    ] {
        assert_eq!(verdicts(fields, &sizes), "fuuupppuuuf", "{fields:?}");
    }
    for fields in [
        ["", "", ""],
        ["decision_rule: simple_acceptance", "uncertainty: 10 um", ""],
        ["", "uncertainty: 10 um", "decision_rule: simple_acceptance"],
    ] {
        assert_eq!(verdicts(fields, &sizes), "ffpppppppff", "{fields:?}");
    }
    assert_eq!(verdicts(["", "", "uncertainty: 0.06 mm"], &[40.0, 40.1101]), "uf");
}

#[test]
fn the_band_follows_a_bonus_and_each_part_of_conforms() {
    let plate = crate::simulate::Plate {
        bore_diameter: 40.02,
        bore_at: [55.03, 39.96],
        ..crate::simulate::Plate::perfect()
    };
    let text = std::fs::read_to_string(format!("{ROOT}/plans/bearing-plate.plan"))
        .unwrap()
        .replace("stylus: ruby", "uncertainty: 4 um");
    // The position is 0.1 mm, and the bonus 0.02 mm.
    let checks: String = [("a", 0.0841), ("b", 0.0839), ("c", 0.0761), ("d", 0.0759)]
        .map(|(id, zone)| format!("check {id}: position(bore, A|B|C) <= {zone} mm at mmc\n"))
        .concat();
    let result = Result::of(
        &format!("{text}check s: size(bore) within 40 mm H7\n{checks}"),
        &crate::support::labelled(&plate.probe(&mut crate::simulate::Random::new(1)), 1),
    );
    result
        .verdict("a", "pass")
        .verdict("b", "undecided")
        .verdict("c", "undecided")
        .verdict("d", "fail");

    // M12-6g allows a pitch diameter of 10.679 to 10.829 mm, and this one is 10.76 mm.
    let points = crate::support::m12().scan(1500, &mut crate::simulate::Random::new(1));
    let result = Result::of(
        "cloud scan { unit: mm }\nthread t { points: scan, spec: \"M12-6g\" }\ncheck 1: t conforms { uncertainty: 0.07 mm }",
        &cloud(&points),
    );
    result
        .verdict("1.virtual_pitch_diameter", "undecided")
        .verdict("1.simple_pitch_diameter", "pass");
}

#[test]
fn no_check_slips_out_of_a_guard_band() {
    let refusal = |text: String| Plan::parse(&text).unwrap_err().to_string();
    assert!(
        refusal(plan(["decision_rule: guard_band", "", ""]))
            .contains("no uncertainty is stated for a length")
    );
    assert!(
        refusal(plan(["", "uncertainty: 2 um", ""]) + "check 2: c.direction.z >= 0.9")
            .contains("no uncertainty is stated for a bare number")
    );
    assert!(refusal(plan(["", "", "uncertainty: 1 deg"])).contains("must be a length"));
}

#[test]
fn the_other_commands_know_of_guard_bands() {
    let [narrow, wide, none] = [
        "uncertainty: 5 um",
        "uncertainty: 60 um",
        "uncertainty: 5 um, decision_rule: simple_acceptance",
    ]
    .map(|check| plan(["", "", check]).replace("points: scan", "points: scan, diameter: 40 mm"));
    let folder = folder_with(&[
        ("narrow.plan", narrow.as_bytes()),
        ("wide.plan", wide.as_bytes()),
        ("none.plan", none.as_bytes()),
    ]);
    assert!(softgauge(&folder, &["diff", "narrow.plan", "none.plan"]).out.starts_with("loosened"));
    assert!(
        softgauge(&folder, &["explain", "narrow.plan"])
            .out
            .contains("within 0.005 mm of a limit is undecided")
    );
    assert!(
        softgauge(&folder, &["check", "wide.plan"]).err.contains("leaves no value that passes")
    );
    assert_eq!(
        ["narrow.plan", "wide.plan"].map(|plan| softgauge(&folder, &["prove", plan]).code),
        [0, 1]
    );
}

/// On n even points with noise σ, a least-squares diameter scatters by 2σ/√n, and a centre by σ√(2/n).
#[test]
fn noise_is_estimated_as_theory_has_it_and_the_same_each_time() {
    let text = plan(["", "file: \"c.xyz\", noise: 1 um", ""])
        + "report 2: c.center.x\nreport 3: circularity(c)";
    let folder =
        folder_with(&[("p.plan", text.as_bytes()), ("c.xyz", xyz(&circle(40.0, 50)).as_bytes())]);
    let arguments = |more: &[&'static str]| {
        [&["run", "p.plan", "--format", "json", "--out", "r.json", "--monte-carlo", "800"], more]
            .concat()
    };
    let ran = softgauge(&folder, &arguments(&["--noise", "4um"]));
    let noise =
        |check: usize, figure: &str| ran.json()["checks"][check]["noise"][figure].as_f64().unwrap();
    // 800 trials know a standard deviation to 2.5 %.
    assert!((noise(0, "standard_deviation") / (2.0 * 0.004 / 50f64.sqrt()) - 1.0).abs() < 0.08);
    assert!((noise(1, "standard_deviation") / (0.004 * 0.2) - 1.0).abs() < 0.08);
    // The range of 50 normal values is 4.5 σ, and the minimum zone is a little less.
    assert!((3.8..4.5).contains(&(noise(2, "shift") / 0.004)));
    assert_eq!(softgauge(&folder, &["verify", "r.json"]).code, 0);
    assert_eq!(
        crate::support::finish(
            crate::support::command(&folder)
                .env("RAYON_NUM_THREADS", "1")
                .args(arguments(&["--noise", "4um"]))
        )
        .out,
        ran.out
    );
    assert_ne!(
        softgauge(&folder, &arguments(&["--noise", "4um", "--seed", "2"])).json()["checks"],
        ran.json()["checks"]
    );
    let table = softgauge(&folder, &["run", "p.plan", "--monte-carlo"]).out;
    assert!(
        table.split_whitespace().collect::<Vec<&str>>().join(" ").contains(
            "0.001 mm to scan (as the plan states). This is not a full uncertainty budget"
        ),
        "{table}"
    );
}
