//! `softgauge test`

use tempfile::TempDir;

use crate::support::{Ran, folder_with, softgauge};

const PLAN: &[u8] = b"param zone = 0.05 mm\ncloud scan { unit: mm }\nplane p { points: scan }\ncheck 1.10: flatness(p) <= zone\nreport 1.1: p.direction.z\n";

const SUITE: &str = "# Recorded parts.
plan: p.plan
tolerance: 1 um
cases:
  - name: good <one> & all
    clouds: { scan: good.xyz }
    verdict: pass
    checks:
      1.10: { verdict: pass, value: 20.5 um } # by construction
  - name: bad
    clouds: { scan: bad.xyz }
    verdict: fail
    checks:
      1.10: 0.07 mm
  - name: bad, to a wider limit
    clouds: { scan: bad.xyz }
    set: { zone: 0.1 mm }
    verdict: pass
  - name: too few points
    clouds: { scan: few.xyz }
    verdict: error
";

/// The clouds' flatness is 0.02 and 0.07 mm.
fn with(suite: &str) -> TempDir {
    let cloud = |bump: &str| format!("0 0 0\n80 0 0\n80 50 0\n0 50 0\n40 25 {bump}\n");
    folder_with(&[
        ("s.yaml", suite.as_bytes()),
        ("p.plan", PLAN),
        ("good.xyz", cloud("0.0200").as_bytes()),
        ("bad.xyz", cloud("0.0700").as_bytes()),
        ("few.xyz", b"0 0 0\n1 1 1\n"),
    ])
}

fn test(suite: &str, flags: &[&str]) -> Ran {
    softgauge(with(suite), &[&["test", "s.yaml"], flags].concat())
}

#[test]
fn a_suite_that_holds() {
    insta::assert_snapshot!(test(SUITE, &[]).transcript());
}

#[test]
fn differences_and_errors_are_kept_apart_also_in_junit() {
    let suite = SUITE
        .replace("20.5 um", "21.1 um")
        .replace("1.10: 0.07 mm", "1.10: pass\n      2: fail")
        .replace("0.1 mm }\n    verdict: pass", "0.1 mm }\n    verdict: fail");
    assert_eq!(test(&suite, &[]).code, 1);
    let folder = with(&suite.replace("few.xyz", "lost.xyz"));
    let ran = softgauge(&folder, &["test", "s.yaml", "--junit", "out.xml"]);
    insta::assert_snapshot!(format!(
        "{}\n{}",
        ran.transcript(),
        std::fs::read_to_string(folder.path().join("out.xml")).unwrap()
    ));
}

#[test]
fn shards_share_the_cases_out_and_an_empty_one_fails() {
    let names = |shard: &str| -> Vec<String> {
        test(SUITE, &["--shard", shard])
            .out
            .lines()
            .filter(|line| line.starts_with("ok"))
            .map(str::to_owned)
            .collect()
    };
    let (mut all, mut shared) = (names("1/1"), [names("1/3"), names("2/3"), names("3/3")].concat());
    all.sort();
    shared.sort();
    assert_eq!((all.len(), &all), (4, &shared));
    ["5/5", "0/2", "3/2", "1"]
        .iter()
        .for_each(|shard| assert_eq!(test(SUITE, &["--shard", shard]).code, 2, "{shard}"));
}

#[test]
fn update_keeps_comments_and_units_and_never_lets_a_bad_part_pass() {
    for ending in ["\n", "\r\n"] {
        let old = SUITE
            .replace("20.5 um", "25 um")
            .replace("1.10: 0.07 mm", "gone: pass\n      1.10: 0.07 mm")
            .replace("0.1 mm }\n    verdict: pass", "0.1 mm }\n    verdict: fail");
        let folder = with(&old.replace('\n', ending));
        assert_eq!(softgauge(&folder, &["test", "s.yaml", "--update"]).code, 1);
        let recorded =
            "    checks:\n      1.10: { verdict: error }\n      1.1: { verdict: error }\n";
        let new = old.replace("25 um", "20 um").replace("      gone: pass\n", "") + recorded;
        assert_eq!(
            std::fs::read_to_string(folder.path().join("s.yaml")).unwrap(),
            new.replace('\n', ending)
        );
    }
    let folder = with(SUITE.trim_end());
    assert_eq!(
        [&["test", "s.yaml", "--update"][..], &["test", "s.yaml"]]
            .map(|line| softgauge(&folder, line).code),
        [0, 0]
    );
    assert!(
        std::fs::read_to_string(folder.path().join("s.yaml"))
            .unwrap()
            .contains("      1.10: { verdict: pass, value: 0.07 mm }\n")
    );
}

#[test]
fn bad_suites() {
    let suites = [
        String::new(),
        "cases: []".into(),
        "format: 2".into(),
        SUITE.replace("verdict: fail", "verdict: fial"),
        SUITE.replace("    verdict: fail\n", ""),
        SUITE.replace("checks:", "check:"),
        SUITE.replace("name: too few points", "name: bad"),
        SUITE.replace("0.07 mm", "0.07 mm\n      1.10: pass"),
        SUITE.replace("0.07 mm", "0,07 mm"),
        SUITE.replace("1 um", "-1 um"),
        SUITE.replace("  - name: bad\n", "\t- name: bad\n"),
        "[".repeat(100_000),
    ];
    let refusals = suites.map(|suite| test(&suite, &[]));
    assert!(refusals.iter().all(|ran| ran.code == 2));
    insta::assert_snapshot!(refusals.map(|ran| ran.err).concat());
    let flow = test(
        "cases: [{ name: a, plan: p.plan, clouds: { scan: good.xyz }, verdict: pass }]",
        &["--update"],
    );
    assert!(flow.code == 2 && flow.err.contains("a line of its own"), "{}", flow.err);
}

#[test]
fn update_keeps_a_check_that_must_fail_and_a_shared_expectation() {
    let case = |name: &str, rest: &str| {
        format!("  - name: {name}\n    clouds: {{ scan: bad.xyz }}\n    {rest}\n")
    };
    let shared = case("a", "verdict: fail\n    checks: &c\n      1.10: pass")
        + &case("b", "set: { zone: 1 mm }\n    verdict: pass\n    checks: *c");
    let guards = ["1.1", "gone"].map(|id| {
        case("a", &format!("verdict: fail\n    checks:\n      1.10: fail\n      {id}: fail"))
    });
    for (cases, code) in [(&shared, 2), (&guards[0], 1), (&guards[1], 1)] {
        let suite = format!("plan: p.plan\ncases:\n{cases}");
        let folder = with(&suite);
        assert_eq!(softgauge(&folder, &["test", "s.yaml", "--update"]).code, code, "{suite}");
        assert_eq!(std::fs::read_to_string(folder.path().join("s.yaml")).unwrap(), suite);
    }
}

#[test]
fn no_earlier_pass_is_left_to_stand_for_a_run_that_stopped() {
    let folder = with(SUITE);
    let lines = [
        &["test", "s.yaml", "--junit", "a.xml"][..],
        &["run", "p.plan", "--cloud", "scan=good.xyz", "--out", "b.xml", "--out", "b.json"],
    ];
    assert_eq!(lines.map(|line| softgauge(&folder, line).code), [0, 0]);
    ["s.yaml", "p.plan"]
        .iter()
        .for_each(|file| std::fs::write(folder.path().join(file), "[").unwrap());
    let [suite, run] = lines.map(|line| softgauge(&folder, line));
    assert!(suite.code == 2 && run.code == 2 && run.err.contains("b.json was not written"));
    for file in ["a.xml", "b.xml"] {
        assert!(
            std::fs::read_to_string(folder.path().join(file)).unwrap().contains("errors=\"1\"")
        );
    }
}
