//! `softgauge explain`, `graph`, `diff`, and the warnings of `check`.

use crate::layout::shipped_plans;
use crate::support::{ROOT, Ran, folder_with, softgauge};

fn plate() -> String {
    std::fs::read_to_string(format!("{ROOT}/plans/bearing-plate.plan")).unwrap()
}

fn changed(plan: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(plan.to_owned(), |plan, (from, to)| {
        assert!(plan.contains(from), "{from}");
        plan.replace(from, to)
    })
}

fn diff(old: &str, new: &str, format: &str) -> Ran {
    softgauge(
        folder_with(&[("old.plan", old.as_bytes()), ("new.plan", new.as_bytes())]),
        &["diff", "old.plan", "new.plan", "--format", format],
    )
}

/// Each change's subject and kind.
fn changes(old: &str, edits: &[(&str, &str)]) -> Vec<String> {
    let ran = diff(old, &changed(old, edits), "json");
    let all: Vec<String> = ran.json()["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|change| format!("{} {}", change["subject"], change["kind"]).replace('"', ""))
        .collect();
    assert_eq!(ran.code, i32::from(!all.is_empty()));
    all
}

#[test]
fn the_shipped_plans_are_explained_and_drawn_and_have_no_warnings() {
    for path in shipped_plans() {
        let checked = softgauge(ROOT, &["check", "--deny-warnings", &path]);
        assert_eq!((checked.code, checked.err.as_str()), (0, ""), "{path}");
        let Some(name) =
            path.strip_prefix(&format!("{ROOT}/plans/")).filter(|name| !name.contains('/'))
        else {
            continue;
        };
        let text = softgauge(ROOT, &["explain", &path]).transcript();
        assert!(text.lines().all(|line| line.chars().count() <= 100));
        insta::assert_snapshot!(format!("explain-{name}"), text);
        assert_eq!(softgauge(ROOT, &["diff", &path, &path]).code, 0);
    }
    insta::assert_snapshot!(
        softgauge(ROOT, &["explain", "plans/threaded-stud.plan", "--format", "markdown"])
            .transcript()
    );
    insta::assert_snapshot!(softgauge(ROOT, &["graph", "plans/bearing-plate.plan"]).transcript());
    insta::assert_snapshot!(
        softgauge(ROOT, &["graph", "plans/threaded-stud.plan", "--format", "mermaid"]).transcript()
    );
    insta::assert_snapshot!(
        softgauge(ROOT, &["diff", "plans/bearing-plate.plan", "plans/plate-family.plan"])
            .transcript()
    );
}

/// `explain` has no points to go by, so this holds its word against what a run then reports.
#[test]
fn the_methods_that_are_explained_are_those_that_are_run() {
    let mut compared = 0;
    for path in
        shipped_plans().iter().filter(|path| !path.contains("library") && !path.contains("worm"))
    {
        let (text, report) = (
            softgauge(ROOT, &["explain", path, "--format", "markdown"]).out,
            softgauge(ROOT, &["run", path, "--format", "json"]).json(),
        );
        for (step, check) in text
            .split("## Checks")
            .nth(1)
            .unwrap()
            .split("- Method: ")
            .skip(1)
            .zip(report["checks"].as_array().unwrap())
        {
            let (said, run) =
                (step.lines().next().unwrap(), check["method"].as_str().unwrap_or("least squares"));
            let families = [
                ("least squares", "least squares"),
                ("minimum zone", "minimum zone"),
                ("mating", "mating"),
                ("two-point", "two-point"),
                ("median of", "median of"),
                ("plain gauge", "plain gauge"),
                ("indicator", "indicator"),
                ("exact contact", "exact contact"),
                ("first to last", "first to last"),
                ("opposed", "minimum zone"),
                ("inscribed", "mating"),
                ("circumscribed", "mating"),
            ];
            assert!(
                families
                    .iter()
                    .any(|(in_run, in_words)| run.contains(in_run) && said.contains(in_words)),
                "{path} {}: {said} / {run}",
                check["id"]
            );
            compared += 1;
        }
    }
    assert!(compared > 60);
}

#[test]
fn spelling_is_no_change() {
    let plate = plate();
    let mut reversed: Vec<&str> = plate.split("\n\n").collect();
    reversed.reverse();
    assert_eq!(diff(&plate, &reversed.join("\n\n# moved\n"), "table").code, 0);
    for edits in [
        &[
            ("50 um", "0.05 mm"),
            ("length: 12 mm", "length: 0.012 m"),
            ("normal: +z", "normal: (0, 0, 2)"),
        ][..],
        &[
            ("within bore_size (+0.025, -0) mm", "within 40 mm H7"),
            ("diameter: bore_size", "diameter: 2 * 20 mm"),
        ],
        &[
            ("plane top ", "plane upper "),
            ("= top", "= upper"),
            ("(top)", "(upper)"),
            ("datum A", "datum P"),
            (" A)", " P)"),
            ("A|", "P|"),
            ("scan", "probed"),
            ("ruby", "ball"),
        ],
        &[
            ("Top face flat", "Flat"),
            ("plate-good", "plate-bad"),
            ("datum C", "datum D = top\ndatum C"),
        ],
        &[(
            "check 1 \"Top face flat\": flatness(top) <= 0.05 mm",
            "param flat = <= 50 um\ncheck 1: flatness(top) within flat",
        )],
    ] {
        assert_eq!(changes(&plate, edits), [""; 0], "{edits:?}");
    }
    let default = changed(&plate, &[("top by contact", "top")]);
    assert_eq!(changes(&default, &[("A = top", "A = top by constrained_l2")]), [""; 0]);
    let stud = std::fs::read_to_string(format!("{ROOT}/plans/threaded-stud.plan")).unwrap();
    assert_eq!(changes(&stud, &[("M12x1.75-6g", "M12-6g")]), [""; 0]);
    assert_eq!(
        changes(&stud, &[("-6g", "-8g")])[..2],
        ["check 1.simple_pitch_diameter loosened", "check 1.major_diameter loosened"]
    );
    assert_eq!(changes(&stud, &[("-6g", "-6g-LH")]), ["thread stud changed"]);
}

#[test]
fn each_kind_of_change_is_found() {
    let sized = plate() + "check 8: size(bore) within 40 mm H7\n";
    for (from, to, expected) in [
        ("<= 0.15 mm", "<= 0.150001 mm", &["check 6 loosened"][..]),
        ("<= 0.15 mm", "<= 0.1 mm", &["check 6 tightened"]),
        ("<= 0.15 mm", "<= 0.15 mm at mmc", &["check 6 loosened"]),
        ("(+0.025, -0)", "(+0.025, -0.01)", &["check 4 loosened"]),
        ("(+0.025, -0)", "(+0.03, +0.01)", &["check 4 shifted"]),
        (
            "check 5 \"Bore square\": perpendicularity(bore, A) <= 0.03 mm",
            "report 5: perpendicularity(bore, A)",
            &["check 5 loosened"],
        ),
        ("check 5", "check 9", &["check 5 removed", "check 9 added"]),
        ("A|B|C", "A|C|B", &["check 6 changed"]),
        ("top by contact", "top by minimax", &["datum A changed"]),
        ("standard: asme", "standard: iso", &["check 8 changed"]),
        ("3.6 mm", "3.5 mm", &["cloud scan changed"]),
        ("unit: mm", "unit: in", &["cloud scan changed"]),
        ("normal: +z", "normal: +z, filter: gaussian(2.5 mm)", &["plane top changed"]),
        ("normal: +z", "normal: +z, outlier_sigma: 3", &["plane top changed"]),
        ("(55, 40, 0)", "(55.001, 40, 0)", &["cylinder bore changed"]),
        ("[\"front\"]", "[\"back\"]", &["plane front changed"]),
        ("\"C\"", "\"D\"", &["part changed"]),
    ] {
        assert_eq!(changes(&sized, &[(from, to)]), expected, "{to}");
    }
}

#[test]
fn a_change_in_an_import_is_found() {
    let folder = tempfile::tempdir().unwrap();
    for (name, zone) in [("old", "0.05 mm"), ("new", "0.08 mm")] {
        std::fs::create_dir(folder.path().join(name)).unwrap();
        std::fs::write(
            folder.path().join(name).join("p.plan"),
            "import \"t.plan\"\ncloud scan { unit: mm }\nface top { points: scan }",
        )
        .unwrap();
        std::fs::write(folder.path().join(name).join("t.plan"), format!("template face {{ param points: points\nplane p {{ points: points }}\ncheck flat: flatness(p) <= {zone} }}")).unwrap();
    }
    let ran = softgauge(&folder, &["diff", "old/p.plan", "new/p.plan"]);
    assert_eq!(
        (ran.code, ran.out.lines().next().unwrap()),
        (1, "loosened   check top.flat: was at most 0.05 mm, is now at most 0.08 mm")
    );
}

#[test]
fn warnings() {
    let plan = plate()
        + "plane spare { points: scan[\"spare\"] }\ndatum D = spare\nparam idle = 1 mm\nstylus steel { diameter: 2 mm }
check 10: flatness(left) <= 50 mm\ncheck 11: flatness(front) <= 0.05 um\ncheck 12: cylindricity(bore) >= 0 mm\ncheck 13: circularity(bore) >= 0.01 mm
check 14: parallelism(left, C) <= 0 mm\ncheck 15: bore.diameter within 4 mm H7\ncheck 16: mating_diameter(bore) >= 40.1 mm\ncheck 17: size(bore) within 40 mm ± 25 mm
check 18: position(bore, A|B) <= 0 mm at mmc\n";
    let folder = folder_with(&[("p.plan", plan.as_bytes())]);
    assert_eq!(softgauge(&folder, &["check", "p.plan", "--deny-warnings"]).code, 1);
    insta::assert_snapshot!(softgauge(&folder, &["check", "p.plan"]).transcript());
}

#[test]
fn titles_stay_text() {
    let folder = folder_with(&[(
        "p.plan",
        changed(&plate(), &[("Top face flat", "<b>[x](y) *z* \\ ]; n1 -> n2 \u{1b}[31m")])
            .as_bytes(),
    )]);
    let said = |arguments: &[&str]| {
        softgauge(&folder, arguments)
            .out
            .lines()
            .find(|line| line.contains("31m"))
            .unwrap()
            .to_owned()
    };
    assert!(
        said(&["explain", "p.plan", "--format", "markdown"])
            .ends_with("\"&lt;b&gt;\\[x\\](y) \\*z\\* \\\\ \\]; n1 -&gt; n2 ?\\[31m\".**")
    );
    assert!(said(&["graph", "p.plan"]).contains("*z* \\\\ ]; n1 -> n2 ?[31m\\n"));
    assert!(
        said(&["graph", "p.plan", "--format", "mermaid"])
            .contains("<br>#60;b#62;#91;x#93;#40;y#41; ")
    );
}

#[test]
fn a_familys_parameters_can_be_compared() {
    let plan = "param zone = 1 mm\ncloud scan { unit: mm }\nplane p { points: scan }\ncheck 1: flatness(p) <= zone\n";
    let newer = plan.replace("unit: mm", "unit: mm, skip: lines") + "param lines = 0";
    let folder = folder_with(&[
        ("old.plan", plan.as_bytes()),
        ("new.plan", newer.as_bytes()),
        ("old.yaml", b"zone: 20 um"),
        ("new.yaml", b"zone: 30 um\nlines: 0"),
    ]);
    let line = ["diff", "old.plan", "new.plan", "--params", "new.yaml", "--old-params", "old.yaml"];
    assert_eq!(softgauge(&folder, &line[..5]).code, 0);
    let ran = softgauge(&folder, &line);
    assert!(ran.code == 1 && ran.out.starts_with("loosened"), "{}", ran.transcript());
}
