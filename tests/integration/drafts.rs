//! `softgauge init`, and shell completions.

use crate::simulate::{Point, Pose, Random, csv, polar};
use crate::support::{ROOT, folder_with, softgauge};

#[test]
fn each_label_gets_its_kind_and_the_draft_runs() {
    let mut random = Random::new(1);
    let pose = Pose::random(&mut random);
    let mut points: Vec<(&str, Point)> = Vec::new();
    for i in 0..36 {
        let (angle, level) = (f64::from(i % 12) * 0.52, f64::from(i / 12));
        let shapes = [
            ("Top Face", Point::new(f64::from(i % 6) * 9.0, f64::from(i / 6) * 7.0, 0.0)),
            ("1", polar(20.0, angle, 6.0 * level)),
            ("check", polar(8.0, angle + level, 0.0)),
            ("taper", polar(10.0 + 2.0 * level, angle, 6.0 * level)),
            ("ball", polar(10.0 * libm::cos(0.6 * level), angle, 10.0 * libm::sin(0.6 * level))),
            ("edge", Point::new(f64::from(i), 0.0, 0.0)),
            (
                "top_face",
                Point::new(
                    f64::from(i % 6) * 5.0,
                    f64::from(i / 6 % 3) * 4.0,
                    f64::from(i / 18) * 8.0,
                ),
            ),
        ];
        points.extend(shapes.map(|(label, point)| {
            (label, pose.point(&(point + Point::from_fn(|_, _| 0.001 * random.normal()))))
        }));
    }
    let folder = folder_with(&[("part.csv", csv(&points).as_bytes())]);
    std::fs::create_dir(folder.path().join("plans")).unwrap();
    assert_eq!(softgauge(&folder, &["init", "part.csv", "--out", "plans/part.plan"]).code, 0);
    let plan = std::fs::read_to_string(folder.path().join("plans/part.plan")).unwrap();
    for start in [
        "plane top_face ",
        "cylinder f_1 ",
        "circle f_check ",
        "cone taper ",
        "sphere ball ",
        "line edge ",
        "width top_face_2 ",
    ] {
        assert!(plan.lines().any(|line| line.starts_with(start)), "{start}\n{plan}");
    }
    let ran = softgauge(&folder, &["run", "plans/part.plan", "--format", "json"]);
    assert_eq!((ran.code, &ran.json()["verdict"]), (0, &"reported".into()), "{}", ran.err);
    assert_eq!(softgauge(&folder, &["init", "part.csv", "--out", "plans/part.plan"]).code, 2);
}

#[test]
fn drafts_for_the_example_clouds() {
    for cloud in ["flange-good.csv", "stud-good.xyz"] {
        let ran = softgauge(ROOT, &["init", &format!("examples/clouds/{cloud}")]);
        softgauge::Plan::parse(&ran.out).unwrap();
        insta::assert_snapshot!(format!("init-{cloud}"), ran.transcript());
    }
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = softgauge(ROOT, &["completions", shell]).out;
        assert!(["verify", "shard", "params"].iter().all(|word| script.contains(word)), "{shell}");
    }
}
