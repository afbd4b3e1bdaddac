//! `softgauge batch`. The expected statistics were worked out with NumPy and SciPy.

use serde_json::Value;
use tempfile::TempDir;

use crate::reports::{abridged, rounded};
use crate::simulate::{Point, polar};
use crate::support::{command, finish, folder_with, softgauge};

const PLAN: &[u8] = b"part \"R-1\" { name: \"Ring\" }\ncloud scan { unit: mm }\ncircle c { points: scan }
check 1 \"Size\": c.diameter within 40 mm \xC2\xB1 0.05 mm\ncheck 2: c.center.x <= 1.03 mm\nreport 3: c.center.y\n";

/// Rings of these diameters, each with its centre at x = 1 + its `shift`.
fn rings(sizes: &[f64], shift: impl Fn(usize) -> f64) -> TempDir {
    let folder = folder_with(&[("p.plan", PLAN)]);
    for (index, size) in sizes.iter().enumerate() {
        let points = (0..4).map(|i| {
            polar(size / 2.0, std::f64::consts::FRAC_PI_2 * f64::from(i), 0.0)
                + Point::new(1.0 + shift(index), 0.0, 0.0)
        });
        std::fs::write(
            folder.path().join(format!("s{index:02}.xyz")),
            points.map(|point| format!("{:.9} {:.9} 0\n", point.x, point.y)).collect::<String>(),
        )
        .unwrap();
    }
    folder
}

#[track_caller]
fn near(found: &Value, expected: &[(&str, f64)]) {
    expected.iter().for_each(|(name, value)| {
        assert!((found[name].as_f64().unwrap() - value).abs() < 1e-6, "{name}: {found}")
    });
}

const SIZES: [f64; 6] = [40.01, 39.99, 40.02, 40.0, 40.06, 40.004];

#[test]
fn statistics_and_an_unreadable_file() {
    let folder = rings(&SIZES, |index| 0.004 * index as f64);
    std::fs::write(folder.path().join("s03b.xyz"), "1 2 3\n4 5 nan\n").unwrap();
    let ran = softgauge(
        &folder,
        &[
            "batch", "p.plan", "*.xyz", "--lot", "L7", "--out", "o.json", "--out", "o.csv",
            "--out", "o.dfq", "--out", "o.html",
        ],
    );
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let series: Value = serde_json::from_str(&read("o.json")).unwrap();
    near(
        &series["characteristics"][0],
        &[
            ("mean", 40.014),
            ("standard_deviation", 0.0246577),
            ("skewness", 1.5992684),
            ("pp", 0.6759226),
            ("ppk", 0.4866643),
            ("yield", 5.0 / 7.0),
        ],
    );
    near(&series["characteristics"][1], &[("ppk", 0.8908708), ("yield", 6.0 / 7.0)]);
    assert_eq!(
        [&series["characteristics"][1]["pp"], &series["characteristics"][2]["yield"]],
        [&Value::Null; 2]
    );
    insta::assert_snapshot!("batch-table", ran.transcript());
    insta::assert_snapshot!("batch-csv", rounded(&read("o.csv")));
    insta::assert_snapshot!("batch-dfq", rounded(&read("o.dfq")));
    insta::assert_snapshot!("batch-html", abridged(&read("o.html")));
}

#[test]
fn only_few_or_skewed_values_bring_a_warning_and_threads_change_nothing() {
    let sizes: Vec<f64> = (0..40).map(|i| 40.0 + 0.01 * libm::sin(f64::from(i))).collect();
    let folder = rings(&sizes, |index| 0.02 * libm::exp(-(index as f64) / 4.0));
    let run = |threads: &str| {
        finish(
            command(&folder)
                .env("RAYON_NUM_THREADS", threads)
                .args(["batch", "p.plan", "*.xyz", "--format", "json"]),
        )
    };
    let ran = run("3");
    assert_eq!((ran.code, &ran.out), (0, &run("1").out));
    assert_eq!(
        ran.json()["warnings"],
        serde_json::json!([
            "2: the values are skewed, and Pp and Ppk presume a normal distribution"
        ])
    );
}

/// The larger bores are further out and have more bonus, so each has the same room but for ±1 µm.
#[test]
fn ppk_allows_for_each_parts_bonus() {
    let plan =
        std::fs::read_to_string(format!("{}/plans/bearing-plate.plan", crate::support::ROOT))
            .unwrap()
            .replace("stylus: ruby", "");
    let plan = plan.split("check 1").next().unwrap().to_owned()
        + "check 1: size(bore) within 40 mm H7\ncheck 2: position(bore, A|B|C) <= 0.1 mm at mmc";
    let folder = folder_with(&[("p.plan", plan.as_bytes())]);
    for (name, bonus, room) in [("a", 0.005, 0.009), ("b", 0.01, 0.01), ("c", 0.02, 0.011)] {
        let plate = crate::simulate::Plate {
            bore_diameter: 40.0 + bonus,
            bore_at: [55.0 + (0.1 + bonus - room) / 2.0, 40.0],
            ..crate::simulate::Plate::perfect()
        };
        std::fs::write(
            folder.path().join(format!("{name}.csv")),
            crate::simulate::csv(&plate.probe(&mut crate::simulate::Random::new(1))),
        )
        .unwrap();
    }
    let ppk = softgauge(&folder, &["batch", "p.plan", "*.csv", "--format", "json"]).json()["characteristics"][1]["ppk"].as_f64().unwrap();
    assert!((ppk - 0.01 / 0.003).abs() < 0.02, "{ppk}");
}

#[test]
fn with_several_clouds_it_must_be_told_which() {
    let folder = rings(&SIZES[..2], |_| 0.0);
    std::fs::write(folder.path().join("p.plan"), [PLAN, b"cloud master { file: \"s00.xyz\", unit: mm }\ncircle m { points: master }\nreport 4: c.diameter - m.diameter"].concat()).unwrap();
    assert!(softgauge(&folder, &["batch", "p.plan", "s01.xyz"]).err.contains("--into"));
    near(
        &softgauge(&folder, &["batch", "p.plan", "s01.xyz", "--into", "scan", "--format", "json"])
            .json()["characteristics"][3],
        &[("mean", -0.02)],
    );
}

#[test]
fn a_part_that_is_given_twice_brings_a_warning() {
    let folder = rings(&SIZES[..2], |_| 0.0);
    std::fs::copy(folder.path().join("s00.xyz"), folder.path().join("copy.xyz")).unwrap();
    let warnings = softgauge(
        &folder,
        &["batch", "p.plan", "s00.xyz", "copy.xyz", "s01.xyz", "s01.xyz", "--format", "json"],
    )
    .json()["warnings"]
        .to_string();
    assert!(
        warnings.contains("twice: s01.xyz\"") && warnings.contains("twice: copy.xyz and s01.xyz"),
        "{warnings}"
    );
}
