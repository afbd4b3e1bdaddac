//! Imports, templates, repetition and parameter sets. A plan that uses them must give what the
//! same plan gives when it is written out by hand.

use softgauge::{Inputs, Plan, Verdict};

use crate::simulate::{Misalignment, Plate, Point, Random, Thread, csv};
use crate::support::{Result, cloud, folder_with, labelled, softgauge};

fn plate() -> Vec<(&'static str, Point)> {
    let plate = Plate { bore_diameter: 40.014, bore_at: [55.03, 39.96], ..Plate::perfect() };
    plate.probe(&mut Random::new(1))
}

/// Planes whose flatness is 0.01, 0.02 and 0.03 mm.
fn faces() -> Vec<(&'static str, Point)> {
    let face = |(label, bump): (&'static str, f64)| {
        [[0.0, 0.0, 0.0], [80.0, 0.0, 0.0], [80.0, 50.0, 0.0], [0.0, 50.0, 0.0], [30.0, 20.0, bump]]
            .map(|point| (label, Point::from(point)))
    };
    [("a", 0.01), ("b", 0.02), ("face c", 0.03)].into_iter().flat_map(face).collect()
}

fn on_faces(plan: &str) -> Result {
    Result::of(&format!("cloud scan {{ unit: mm }}\n{plan}"), &labelled(&faces(), 1))
}

fn ids(result: &Result) -> Vec<&str> {
    result.0.checks().iter().map(|check| check.id.as_str()).collect()
}

fn refusal(plan: &str) -> String {
    Plan::parse(plan).unwrap_err().to_string()
}

const FACE: &str = "template face {
  param points: points
  param flat: length = 0.015 mm
  param twice: length = 2 * flat
  param half = flat / 2
  plane surface { points: points }
  check flat \"Flat\": flatness(surface) <= flat
  check half: flatness(surface) within half .. twice
}\n";

#[test]
fn defaults_arguments_ids_and_titles() {
    let result = on_faces(&format!(
        "face one {{ points: scan[\"a\"] }}
         face two {{ points: scan[\"b\"], flat: 10 um + 20 um, id: \"7.10\", title: \"Back\" }}
         report sum: flatness(one.surface) + flatness(two.surface)\n{FACE}"
    ));
    assert_eq!(ids(&result), ["one.flat", "one.half", "7.10.flat", "7.10.half", "sum"]);
    result.near("one.flat", 0.01, 1e-9).near("7.10.flat", 0.02, 1e-9).near("sum", 0.03, 1e-9);
    let limits: Vec<_> = result.0.checks().iter().map(|check| (check.lower, check.upper)).collect();
    // `2 * flat` is twice the whole sum.
    assert_eq!(
        limits[..4],
        [
            (None, Some(0.015)),
            (Some(0.0075), Some(0.03)),
            (None, Some(0.03)),
            (Some(0.015), Some(0.06))
        ]
    );
    assert_eq!(result.check("7.10.flat")["title"], "Back: Flat");
    assert_eq!(result.check("one.flat")["characteristic"], "flatness(one.surface)");
}

#[test]
fn a_templates_names_and_its_users_do_not_meet() {
    let result = on_faces(&format!(
        "{FACE}param flat = 1 mm\nparam half = 0.025 mm\nplane surface {{ points: scan[\"face c\"] }}
         face one {{ points: scan[\"b\"], flat: half }}\ncheck own: flatness(surface) <= flat"
    ));
    result.near("one.flat", 0.02, 1e-9).near("own", 0.03, 1e-9);
    assert_eq!([&result.check("one.flat")["upper"], &result.check("own")["upper"]], [0.025, 1.0]);
}

#[test]
fn ids_come_from_the_items_and_not_from_their_order() {
    for list in [
        "\"a\", 0.015 mm, \"face c\", 0.025 mm",
        "\n\"face c\", 0.025 mm\n\"b\", 1 mm # new\n\"a\", 0.015 mm,\n",
    ] {
        let result = on_faces(&format!(
            "{FACE}for label, zone in [{list}] {{\n plane p {{ points: scan[label] }}\n check 3: flatness(p) <= zone\n face f {{ points: scan[label], id: 4 }}\n}}
             report 5: flatness(p.a) + flatness(p[\"face c\"]) + flatness(f.a.surface)"
        ));
        result
            .near("3.a", 0.01, 1e-9)
            .verdict("3.a", "pass")
            .near("3.face_c", 0.03, 1e-9)
            .verdict("3.face_c", "fail");
        result.near("4.face_c.flat", 0.03, 1e-9).near("5", 0.05, 1e-9);
    }
}

#[test]
fn lists_of_features_and_limits_and_loops_within_loops() {
    let result = on_faces(
        "plane a { points: scan[\"a\"] }\nplane b { points: scan[\"b\"] }
         param tight = <= 0.015 mm
         template all { param faces: list\n for face in faces { for grade, limit in [1, tight, 2, 0.015 mm .. 1 mm] { check f: flatness(face) within limit } } }
         all g { faces: [a, b] }",
    );
    assert_eq!(ids(&result), ["g.f.a.1", "g.f.a.2", "g.f.b.1", "g.f.b.2"]);
    let verdicts: Vec<Verdict> = result.0.checks().iter().map(|check| check.verdict).collect();
    assert_eq!(verdicts, [Verdict::Pass, Verdict::Fail, Verdict::Fail, Verdict::Pass]);
}

#[test]
fn the_features_of_a_loop_make_a_pattern() {
    on_faces("for label in [\"a\", \"b\"] { plane p { points: scan[label] } }\npattern all { members: p }\nreport 1: flatness(p.b)\nreport 2: flatness(p.a)").near("1", 0.02, 1e-9);
    let holes = [("h1", 9.02), ("h2", 9.3)]
        .into_iter()
        .flat_map(|(label, diameter)| bore(diameter).into_iter().map(move |point| (label, point)));
    let plan = "cloud scan { unit: mm }\nfor h in [\"h1\", \"h2\"] { cylinder bore { points: scan[h], side: internal } }
        pattern holes { members: bore }\ncheck 1: size(holes) within 9 mm H11";
    Result::of(plan, &labelled(&holes.collect::<Vec<_>>(), 2))
        .near("1", 9.3, 1e-6)
        .verdict("1", "fail");
}

/// About the z axis, from 0 down to −12.
fn bore(diameter: f64) -> Vec<Point> {
    (0..36)
        .map(|i| {
            crate::simulate::polar(
                diameter / 2.0,
                f64::from(i % 12) * std::f64::consts::TAU / 12.0,
                -1.0 - 5.0 * f64::from(i / 12),
            )
        })
        .collect()
}

const BASE: &str = "import \"softgauge:frames\"\nimport \"softgauge:holes\"\npart \"P\" { standard: asme }\ncloud scan { unit: mm }
    three_planes base { primary: scan[\"top\"], secondary: scan[\"left\"], tertiary: scan[\"front\"], flat: 0.05 mm, square: 0.05 mm }\n";

#[test]
fn the_librarys_frame_and_holes() {
    let hole = |name: &str, more: &str| {
        format!(
            "plain_hole {name} {{ points: scan[\"bore\"], diameter: 40 mm, size: 40 mm H7, at: (55, 40, 0) mm, depth: 12 mm, datums: base.A|base.B|base.C, zone: 0.09 mm{more} }}\n"
        )
    };
    let tapped = "tapped_hole t { points: scan[\"t\"], spec: \"M20x2.5-6H\", at: (20, 20, 0) mm, depth: 12 mm, datums: base.A|base.B|base.C, zone: 0.2 mm }";
    let nut = Thread::metric(18.48, 2.5, 12.0, true).scan(2000, &mut Random::new(3));
    let points =
        [plate(), nut.iter().map(|point| ("t", point + Point::new(20.06, 20.0, -12.0))).collect()]
            .concat();
    let result = Result::of(
        &format!("{BASE}{}{}{tapped}", hole("rfs", ""), hole("mmc", ", condition: mmc")),
        &labelled(&points, 4),
    );
    // The bore is 0.05 mm off, and 0.014 mm over its least size.
    result
        .near("rfs.position", 0.1, 1e-6)
        .verdict("rfs.position", "fail")
        .verdict("mmc.position", "pass")
        .near("mmc.size", 40.014, 1e-6);
    result.near("base.C", 0.0, 1e-6).near("t.position", 0.12, 1e-6).near(
        "t.thread.virtual_pitch_diameter",
        18.48,
        1e-6,
    );
}

#[test]
fn the_librarys_pilot_and_bolt_circle() {
    let around =
        |i: u8| crate::simulate::polar(35.04, f64::from(i) * std::f64::consts::TAU / 4.0, 0.0);
    let face = (0..8).map(|i| {
        ("face", crate::simulate::polar(20.0 + 20.0 * f64::from(i % 2), f64::from(i), 0.0))
    });
    let holes =
        (0..4).flat_map(|i| bore(9.05).into_iter().map(move |point| ("holes", point + around(i))));
    let points: Vec<_> =
        face.chain(holes).chain(bore(30.02).into_iter().map(|point| ("bore", point))).collect();
    let plan = "import \"softgauge:frames\"\nimport \"softgauge:holes\"\npart \"F\" { standard: asme }\ncloud scan { unit: mm }
        face_and_pilot f { face_points: scan[\"face\"], pilot_points: scan[\"bore\"], side: internal, diameter: 30 mm, length: 12 mm, size: 30 mm H8, flat: 0.02 mm, square: 0.03 mm }
        bolt_circle b { points: scan[\"holes\"], count: 4, circle: 70 mm, diameter: 9 mm, size: 9 mm H11, depth: 12 mm, datums: f.A|f.B at mmb, zone: 0.05 mm, condition: mmc }";
    Result::of(plan, &labelled(&points, 5))
        .near("f.size", 30.02, 1e-6)
        .near("b.position", 0.08, 1e-6)
        .verdict("b.position", "pass");
}

#[test]
fn the_librarys_gauges() {
    let traces = Thread::metric(18.335, 2.5, 10.0, true)
        .section(Misalignment { shift: 0.0, turn: 0.0 }, 0.01, &mut Random::new(6))
        .concat();
    let plan = "import \"softgauge:gauges\"\ncloud scan { unit: mm }
        thread_gauge ring { points: scan, spec: \"M20x2.5\", side: internal, pitch_diameter: 18.334 mm ± 7 um, pitch: 2.5 mm ± 1 um, thread_angle: 60 deg ± 20 arcmin }";
    let result = Result::of(plan, &cloud(&traces));
    assert_eq!(
        result
            .near("ring.pitch_diameter", 18.335, 1e-4)
            .near("ring.thread_angle", 60.0, 1e-2)
            .0
            .verdict(),
        Verdict::Pass
    );
    let plan = "import \"softgauge:gauges\"\ncloud scan { unit: mm }\nplain_gauge plug { points: scan, side: external, diameter: 20 mm, size: 20 mm ± 1 um, form: 1 um }";
    Result::of(plan, &cloud(&bore(20.002)))
        .near("plug.size", 20.002, 1e-6)
        .verdict("plug.size", "fail")
        .verdict("plug.form", "pass");
}

#[test]
fn near_as_an_argument_goes_by_the_templates_feature() {
    let plan = "cloud scan { unit: mm }
        template wall { param points: points\n param normal: direction\n plane p { points: points, at: (0, 0, 0) mm, normal: normal }\n report z: flatness(p) }
        wall top { points: near(scan, 0.3 mm), normal: +z }\nwall left { points: near(scan, 0.3 mm), normal: -x }";
    let points: Vec<Point> = plate()
        .into_iter()
        .filter(|point| ["top", "left"].contains(&point.0))
        .map(|point| point.1)
        .collect();
    let result = Result::of(plan, &cloud(&points));
    assert_eq!(
        result.check("top.z")["points"],
        plate().iter().filter(|point| point.0 == "top").count()
    );
    result.near("left.z", 0.0, 1e-9);
}

#[test]
fn a_file_is_imported_once_and_names_its_own_files_from_its_folder() {
    let folder = folder_with(&[("main.plan", b"import \"lib\\\\a.plan\"\nimport \"./lib/b.plan\"\nface one { points: scan[\"b\"], flat: zone }")]);
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, text) in [
        (
            "a.plan",
            "import \"b.plan\"\nparam zone = 0.03 mm\ncloud scan { file: \"faces.csv\", unit: mm }",
        ),
        ("b.plan", FACE),
        ("faces.csv", &csv(&faces())),
    ] {
        std::fs::write(folder.path().join("lib").join(name), text).unwrap();
    }
    let report = softgauge(&folder, &["run", "main.plan", "--format", "json"]).json();
    assert_eq!(
        (&report["verdict"], &report["plan"]["imports"][1]["file"]),
        (&"pass".into(), &"lib/b.plan".into())
    );
    assert_eq!(softgauge(&folder, &["run", "main.plan", "--set", "zone=19um"]).code, 1);
    let plan =
        Plan::load(folder.path().join("main.plan")).unwrap().with_param("zone", "19 um").unwrap();
    assert_eq!(plan.run(&Inputs::new()).unwrap().verdict(), Verdict::Fail);
}

#[test]
fn parameter_sets_keep_their_spelling() {
    let plan = b"param number = \"\"\nparam revision = \"A\"\nparam faces = [\"a\"]\nparam limit = <= 1 mm\nparam zone: length = 1 mm
        part \"X\" { number: number, revision: revision }\ncloud scan { file: \"faces.csv\", unit: mm }
        for label in faces { plane p { points: scan[label] }\n check 1: flatness(p) within limit\n check 2: flatness(p) <= zone }";
    let sets = b"revision: 1.10\nsmall:\n  number: 12E4\n  faces: [b, face c]\n  limit: <= 25 um\nlarge:\n  zone: 5 um\n";
    let folder = folder_with(&[
        ("p.plan", plan),
        ("sets.yaml", sets),
        ("faces.csv", csv(&faces()).as_bytes()),
    ]);
    let run = |more: &[&str]| {
        softgauge(
            &folder,
            &[&["run", "p.plan", "--format", "json", "--params", "sets.yaml"], more].concat(),
        )
    };
    let report = run(&["--variant", "small"]).json();
    assert_eq!([&report["part"]["id"], &report["part"]["revision"]], ["12E4", "1.10"]);
    let checks: Vec<String> = report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|check| format!("{} {}", check["id"], check["verdict"]).replace('"', ""))
        .collect();
    assert_eq!(checks, ["1.b pass", "2.b pass", "1.face_c fail", "2.face_c pass"]);
    assert_eq!(
        (
            run(&["--variant", "large"]).code,
            run(&["--variant", "large", "--set", "zone=11um"]).code
        ),
        (1, 0)
    );
    let refused = [
        run(&[]),
        run(&["--variant", "smal"]),
        run(&["--variant", "large", "--set", "limit=1mm"]),
        run(&["--variant", "large", "--set", "zone=1deg"]),
    ];
    insta::assert_snapshot!(refused.map(|ran| ran.transcript()).join("\n"));
}

#[test]
fn what_would_grow_without_bound_is_refused() {
    let end = "cloud scan { unit: mm }\nplane p { points: scan }\n";
    assert!(
        refusal(&format!("{end}template t {{ t inner {{}} }}\nt one {{}}")).contains("uses itself")
    );
    let nest = |body: &dyn Fn(usize) -> String| {
        (0..15)
            .map(|i| format!("template t{i} {{ param v: length\n{} }}\n", body(i + 1)))
            .collect::<String>()
            + end
            + "template t15 { param v: length\ncheck 1: flatness(p) <= v }\nt0 a { v: 1 mm }"
    };
    assert!(
        refusal(&nest(&|next| format!("t{next} a {{ v: v + v + v + v }}"))).contains("1000 terms")
    );
    assert!(
        refusal(&nest(&|next| ["a", "b", "c", "d"]
            .map(|name| format!("t{next} {name} {{ v: v }}\n"))
            .concat()))
        .contains("50000 statements")
    );
    let loops = format!(
        "{end}{}{}",
        (0..12)
            .map(|i| format!("for v{i} in [1, 2, 3, 4, 5, 6, 7, 8, 9] {{\n"))
            .collect::<String>(),
        "}\n".repeat(12)
    );
    assert!(refusal(&loops).contains("50000 statements"));

    let chain: Vec<(String, String)> =
        (0..20).map(|i| (format!("{i}.plan"), format!("import \"{}.plan\"", i + 1))).collect();
    let folder = folder_with(
        &chain.iter().map(|file| (file.0.as_str(), file.1.as_bytes())).collect::<Vec<_>>(),
    );
    assert!(softgauge(&folder, &["check", "0.plan"]).err.contains("more than 16 deep"));
}

#[test]
fn a_failure_at_run_time_shows_the_line_and_the_use() {
    insta::assert_snapshot!(
        on_faces(&format!("{FACE}face one {{ points: rows(scan[\"a\"], 1, 2) }}")).0.diagnostics()
    );
}

#[test]
fn a_label_in_a_list_stays_as_it_is_written() {
    let plan = "param labels = [\"1.1\"]\ncloud scan { file: \"a.csv\", unit: mm }
        for label in labels {\nplane p { points: scan[label] }\nreport 1: flatness(p)\n}
        for label in [1.10] {\nplane q { points: scan[label] }\nreport 2: flatness(q)\n}";
    let labels = ["1.1", "1.10", "01", "h-1", "2m"];
    // Whole numbers but for the bumps, which the decimal sign is told from.
    let face = |(label, bump)| {
        format!(
            "{label},0,0,0\n{label},80,0,0\n{label},80,50,0\n{label},0,50,0\n{label},30,20,0.{bump}\n"
        )
    };
    let points =
        "label,x,y,z\n".to_owned() + &labels.into_iter().zip(1..).map(face).collect::<String>();
    let sets = b"only:\n  labels: [\"1.10\", 01, h-1, 2m]";
    let folder = folder_with(&[
        ("p.plan", plan.as_bytes()),
        ("a.csv", points.as_bytes()),
        ("sets.yaml", sets),
        ("ragged.yaml", b"labels: [[a, b], [c]]"),
    ]);
    let report =
        softgauge(&folder, &["run", "p.plan", "--params", "sets.yaml", "--format", "json"]).json();
    let found: Vec<String> = report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|check| {
            format!("{} {:.3}", check["id"].as_str().unwrap(), check["value"].as_f64().unwrap())
        })
        .collect();
    assert_eq!(found, ["1.1_10 0.200", "1.01 0.300", "1.h-1 0.400", "1.2m 0.500", "2.1_10 0.200"]);
    assert!(
        softgauge(&folder, &["run", "p.plan", "--params", "ragged.yaml"])
            .err
            .contains("not all equally long")
    );
}

#[test]
fn a_hole_that_is_tapped_too_shallow_fails() {
    let tapped = "tapped_hole t { points: scan[\"t\"], spec: \"M20x2.5-6H\", at: (20, 20, 0) mm, depth: 20 mm, datums: base.A|base.B|base.C, zone: 0.2 mm }";
    for (depth, verdict) in [(20.0, "pass"), (18.0, "fail"), (8.0, "fail")] {
        let nut = Thread::metric(18.48, 2.5, depth, true).scan(2000, &mut Random::new(3));
        let points = [
            plate(),
            nut.iter().map(|point| ("t", point + Point::new(20.0, 20.0, -depth))).collect(),
        ]
        .concat();
        let result = Result::of(&format!("{BASE}{tapped}"), &labelled(&points, 4));
        result.verdict("t.depth", verdict);
        assert_eq!(result.json()["warnings"].to_string().contains("were scanned"), depth < 10.0);
    }
}

#[test]
fn a_stated_value_that_nothing_uses_brings_a_warning() {
    let plan =
        "param tol = 1 mm\nparam fit = 40 mm H7\ncloud scan { unit: mm }\nplane p { points: scan }
        template t {\nparam toll: length\ncheck a: flatness(p) <= tol\n}\nt u { toll: 1 um }
        template spare {\ncheck b: flatness(p) <= 1 um\n}
        for name, zone in [\"a\", 1 um] {\ncheck 1: flatness(p) <= tol\n}";
    let ran = softgauge(
        folder_with(&[("p.plan", plan.as_bytes())]),
        &["check", "--deny-warnings", "p.plan"],
    );
    let unused: Vec<&str> =
        ran.err.lines().filter_map(|line| Some(line.split_once("no check uses the ")?.1)).collect();
    assert_eq!(
        (ran.code, unused),
        (1, vec!["parameter `fit`", "parameter `toll`", "template `spare`", "variable `zone`"])
    );
}

#[test]
fn a_check_cannot_hide_in_a_comment_behind_a_false_line_end() {
    let plan = |rest: &str| {
        format!(
            "cloud scan {{ unit: mm }}\nplane p {{ points: scan }}\ncheck 1: flatness(p) <= 1 mm # a note\u{2028}{rest}"
        )
    };
    assert!(refusal(&plan("check 2: flatness(p) <= 1 um")).contains("part of a comment"));
    assert!(Plan::parse(&plan("and more of it")).is_ok());
}
