//! The command's flags, files and exit codes.

use crate::support::{ROOT, folder_with, softgauge};

const FLAT: &[u8] = b"0.0 0 0\n80.0 0 0\n80.0 50 0\n0.0 50 0\n40.0 25 0.02\n";
const ARC: &[u8] = b"10.0 0 0\n8.0 6 0\n6.0 8 0\n0.0 10 0\n10.0 0 5\n8.0 6 5\n6.0 8 5\n0.0 10 5\n9.6 2.8 9\n2.8 9.6 9\n";

fn folder(checks: &str) -> tempfile::TempDir {
    let plan = format!(
        "part \"12E4\" {{ revision: \"1.10\" }}\nparam limit = 0.05 mm\ncloud scan {{ file: \"flat.xyz\", unit: mm }}\ncloud arc {{ file: \"arc.xyz\", unit: mm }}
         plane p {{ points: scan }}\nplane lost {{ points: scan[\"lost\"] }}\ncylinder c {{ points: arc, side: internal }}\n{checks}"
    );
    folder_with(&[("p.plan", plan.as_bytes()), ("flat.xyz", FLAT), ("arc.xyz", ARC)])
}

#[test]
fn the_first_exit_code_that_applies() {
    let lines = [
        "report 0: flatness(p)",
        "check 1: flatness(p) <= limit",
        "check 2: mating_diameter(c) >= 1 mm",
        "check 3: flatness(p) <= 1 um",
        "report 4: flatness(lost)",
    ];
    for (count, (code, verdict)) in
        (1..).zip([(0, "reported"), (0, "pass"), (3, "undecided"), (1, "fail"), (2, "error")])
    {
        let ran =
            softgauge(folder(&lines[..count].join("\n")), &["run", "p.plan", "--format", "json"]);
        assert_eq!(
            (ran.code, ran.json()["verdict"].as_str()),
            (code, Some(verdict)),
            "{}",
            ran.err
        );
    }
}

#[test]
fn settings_and_clouds_are_replaced_or_refused() {
    let folder = folder("check 1: flatness(p) <= limit");
    let run = |more: &[&str]| softgauge(&folder, &[&["run", "p.plan"], more].concat());
    assert_eq!(run(&["--set", "limit=10um"]).code, 1);
    assert_eq!(run(&["--cloud", "scan=arc.xyz"]).code, 1);
    let mistakes: [&[&str]; 6] = [
        &["--set", "limt=1mm"],
        &["--set", "limit=1"],
        &["--cloud", "scna=arc.xyz"],
        &["--cloud", "scan=none.xyz"],
        &["--cloud", "scan=a", "--cloud", "scan=b"],
        &["--out", "p.doc"],
    ];
    insta::assert_snapshot!(
        mistakes
            .map(|more| format!(
                "$ softgauge run p.plan {}\n{}\n",
                more.join(" "),
                run(more).transcript()
            ))
            .join("\n")
    );
}

#[test]
fn files_are_found_beside_the_plan_from_any_folder() {
    let ran = softgauge(
        tempfile::tempdir().unwrap(),
        &["run", &format!("{ROOT}/plans/bearing-plate.plan")],
    );
    assert_eq!(ran.code, 0, "{}", ran.err);
}

#[test]
fn reports_are_written_in_the_format_of_their_extension() {
    let folder = folder("check 1: flatness(p) <= limit");
    let ran = softgauge(
        &folder,
        &["run", "p.plan", "--out", "r.json", "--out", "r.yaml", "--out", "r.txt"],
    );
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let json: serde_json::Value = serde_json::from_str(&read("r.json")).unwrap();
    assert_eq!(serde_yaml::from_str::<serde_json::Value>(&read("r.yaml")).unwrap(), json);
    assert_eq!(read("r.txt"), ran.out);
    assert_eq!((&json["part"]["id"], &json["part"]["revision"]), (&"12E4".into(), &"1.10".into()));
    // From sha256sum.
    assert_eq!(
        json["inputs"][0]["sha256"],
        "4aa5e2e7418944cd23088fda0f2436ab8d25838576ccaedfe36e8529f17a4d4f"
    );
    assert_eq!(json["checks"][0]["deciding_points"].as_array().unwrap().last().unwrap()["line"], 5);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 6);
}

#[test]
fn a_report_never_overwrites_an_input_and_a_failed_write_is_an_error() {
    let folder = folder("check 1: flatness(p) <= limit");
    std::fs::write(folder.path().join("scan.txt"), FLAT).unwrap();
    assert_eq!(
        softgauge(&folder, &["run", "p.plan", "--cloud", "scan=scan.txt", "--out", "./scan.txt"])
            .code,
        2
    );
    assert_eq!(std::fs::read(folder.path().join("scan.txt")).unwrap(), FLAT);
    assert_eq!(softgauge(&folder, &["run", "p.plan", "--out", "no/such/r.json"]).code, 2);
}

#[test]
fn check_reads_no_points_and_goes_through_every_plan() {
    let good = b"cloud scan { file: \"none.xyz\", unit: mm }\r\nplane p { points: scan }\r\nreport 1: flatness(p)";
    let folder = folder_with(&[("good.plan", good), ("empty.plan", b"")]);
    assert_eq!(softgauge(&folder, &["check", "good.plan"]).code, 0);
    let ran = softgauge(&folder, &["check", "missing.plan", "empty.plan", "good.plan"]);
    assert!(
        ran.code == 2
            && ran.out.contains("good.plan: no mistakes")
            && ran.err.contains("missing.plan")
            && ran.err.contains("empty.plan"),
        "{}",
        ran.err
    );
}
