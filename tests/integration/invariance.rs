//! Pose, point order, units and the number of threads must not change a result.

use softgauge::Inputs;

use crate::plates;
use crate::simulate::{Plate, Point, Pose, Random, Thread, xyz};
use crate::support::{M12, Result, command, finish, folder_with, m12, thread_plan};

#[track_caller]
fn assert_invariant(plan: &str, points: &[(&str, Point)], within: f64) {
    let run = |unit: &str, size: f64, seed: u64| {
        let (mut random, mut points) = (Random::new(seed), points.to_vec());
        let pose = Pose::random(&mut random);
        random.shuffle(&mut points);
        let inputs = Inputs::new().with_labelled_points(
            "scan",
            points.iter().map(|(label, point)| (*label, (pose.point(point) / size).into())),
        );
        Result::of(&plan.replace("unit: mm", &format!("unit: {unit}")), &inputs)
    };
    let first = run("mm", 1.0, 0);
    for (seed, (unit, size)) in (1..).zip([("mm", 1.0), ("in", 25.4), ("m", 1000.0), ("um", 0.001)])
    {
        let other = run(unit, size, seed);
        for check in first.0.checks().iter().filter(|check| check.value.is_some()) {
            other.near(&check.id, first.value(&check.id), within);
        }
        assert_eq!(other.0.verdict(), first.0.verdict());
    }
    assert!(
        first.0.checks().iter().filter(|check| check.value.is_some()).count() >= 8,
        "{}",
        first.0.diagnostics()
    );
}

#[test]
fn a_rough_plate() {
    for (seed, by) in (0..60).zip(
        ["by contact", "by minimax", "by least_squares", "by constrained_l2"].into_iter().cycle(),
    ) {
        let plate = Plate {
            bore_at: [55.02, 40.01],
            bore_lean: 0.02,
            hollow: 0.01,
            left_lean: 0.01,
            ball_diameter: 3.0,
            noise: 0.003,
            ..Plate::perfect()
        };
        assert_invariant(&plates::plan(3.0, by), &plate.probe(&mut Random::new(seed)), 1e-5);
    }
}

const ALL: &str = "conforms pitch_diameter pitch thread_angle smaller_flank_angle taper single_pitch_deviation cumulative_pitch_deviation helix_deviation threaded_length";

fn rough() -> Thread {
    Thread { pitch: 1.7505, flank_angles: [29.7, 30.2], taper: 0.0004, noise: 0.001, ..m12() }
}

#[test]
fn a_rough_thread() {
    let mut random = Random::new(20);
    for (points, ball, fields) in [
        (rough().scan(5000, &mut random), 0.0, ""),
        (rough().whole_bolt(4.0, 12_000, &mut random), 0.0, ""),
        (Thread { ball_diameter: 0.4, ..rough() }.scan(2000, &mut random), 0.4, ""),
        (rough().scan(5000, &mut random), 0.0, ", outlier_sigma: 3.5, filter: gaussian(2.5 mm)"),
    ] {
        let points: Vec<(&str, Point)> = points.into_iter().map(|point| ("", point)).collect();
        assert_invariant(&thread_plan(&format!("{M12}{fields}"), ball, ALL), &points, 1e-6);
    }
}

#[test]
fn the_same_bytes_on_any_number_of_threads() {
    let plan = thread_plan(M12, 0.0, ALL).replace("unit: mm", "file: \"t.xyz\", unit: mm");
    let folder = folder_with(&[
        ("t.plan", plan.as_bytes()),
        ("t.xyz", xyz(&rough().scan(60_000, &mut Random::new(21))).as_bytes()),
    ]);
    let [one, two, seven] = ["1", "2", "7"].map(|threads| {
        finish(
            command(&folder)
                .env("RAYON_NUM_THREADS", threads)
                .args(["run", "t.plan", "--format", "json"]),
        )
    });
    assert_eq!(one.code, 0, "{}", one.err);
    assert!(one.out == two.out && one.out == seven.out);
}
