//! The plans in plans/, on their good and bad clouds.

use std::path::Path;

use crate::support::{ROOT, softgauge};

pub const PLANS: [(&str, &str); 10] = [
    ("threaded-stud", "stud-bad.xyz"),
    ("bearing-plate", "plate-bad.csv"),
    ("probed-nut", "nut-bad.xyz"),
    ("buttress-screw", "buttress-bad.xyz"),
    ("ring-gauge", "ring-bad.xyz"),
    ("zpa-worm", "worm-bad.xyz"),
    ("flange", "flange-bad.csv"),
    ("shaft", "shaft-bad.csv"),
    ("datum-methods", "plate-bad.csv"),
    ("plate-family", "plate-bad.csv"),
];

#[test]
fn every_plan_passes_its_good_part_and_fails_its_bad_one() {
    assert_eq!(
        crate::layout::shipped_plans().iter().filter(|plan| !plan.contains("library")).count(),
        PLANS.len()
    );
    for (name, bad_cloud) in PLANS {
        let plan = format!("plans/{name}.plan");
        let good = softgauge(ROOT, &["run", &plan]);
        let bad = softgauge(
            ROOT,
            &["run", &plan, "--cloud", &format!("scan=examples/clouds/{bad_cloud}")],
        );
        assert_eq!((good.code, bad.code), (0, 1), "{name}");
        assert!(good.out.lines().chain(bad.out.lines()).all(|line| line.chars().count() <= 100));
        insta::assert_snapshot!(format!("{name}-good"), good.transcript());
        insta::assert_snapshot!(format!("{name}-bad"), bad.transcript());
    }
}

/// Rounds every fraction, and keeps one item of each list of points.
fn abridged(value: &mut serde_json::Value) {
    match value {
        serde_json::Value::Number(number) if number.is_f64() => {
            *value = ((number.as_f64().unwrap() * 1e5).round() / 1e5 + 0.0).into()
        }
        serde_json::Value::Array(items) => {
            if items.first().is_some_and(|item| item.get("line").is_some()) {
                items.truncate(1);
            }
            items.iter_mut().for_each(abridged);
        }
        serde_json::Value::Object(fields) => fields.values_mut().for_each(abridged),
        _ => {}
    }
}

#[test]
fn the_json_reports() {
    for name in ["threaded-stud", "bearing-plate"] {
        let mut report =
            softgauge(ROOT, &["run", &format!("plans/{name}.plan"), "--format", "json"]).json();
        abridged(&mut report);
        insta::assert_snapshot!(format!("{name}-json"), serde_yaml::to_string(&report).unwrap());
    }
}

#[test]
fn the_clouds_are_what_their_recipe_makes() {
    let (clouds, out) = (Path::new(ROOT).join("examples/clouds"), tempfile::tempdir().unwrap());
    let recipe = std::fs::read_to_string(clouds.join("make.sh")).unwrap().replace("\\\n", " ");
    for line in recipe.lines().filter_map(|line| line.strip_prefix("softgauge ")) {
        let folder = |word| if word == "\"$out\"" { out.path().to_str().unwrap() } else { word };
        let ran = softgauge(ROOT, &line.split_whitespace().map(folder).collect::<Vec<&str>>());
        assert_eq!(ran.code, 0, "{line}: {}", ran.err);
    }
    let names = std::fs::read_dir(&clouds).unwrap().map(|entry| entry.unwrap().file_name());
    let names: Vec<_> = names.filter(|name| name != "make.sh").collect();
    assert_eq!(names.len(), std::fs::read_dir(&out).unwrap().count());
    for name in names {
        let [kept, made] =
            [&clouds, out.path()].map(|folder| std::fs::read(folder.join(&name)).unwrap());
        assert!(kept == made, "{name:?}: run `sh examples/clouds/make.sh`");
    }
}

#[test]
fn the_suite_of_examples_holds() {
    let ran = softgauge(ROOT, &["test", "examples/suite.yaml"]);
    assert_eq!(ran.code, 0, "{}", ran.transcript());
    insta::assert_snapshot!(ran.out);
}
