//! Perfect threads of every proportion, in any pose.

use softgauge::Verdict;

use crate::simulate::{Point, Pose, Random, Thread};
use crate::support::{Result, cloud, thread_plan};

const SIZES: [(f64, &[f64]); 14] = [
    (3.0, &[0.5, 0.35]),
    (4.0, &[0.7, 0.5]),
    (5.0, &[0.8, 0.5]),
    (6.0, &[1.0, 0.75]),
    (8.0, &[1.25, 1.0]),
    (10.0, &[1.5, 0.75]),
    (12.0, &[1.75, 1.0]),
    (16.0, &[2.0, 1.5]),
    (20.0, &[2.5, 1.0]),
    (30.0, &[3.5, 1.5]),
    (42.0, &[4.5, 2.0]),
    (64.0, &[6.0, 1.5]),
    (80.0, &[6.0, 3.0]),
    (100.0, &[6.0, 4.0, 2.0]),
];

/// The worst errors of the virtual diameter and of the axis at the thread's ends, in millimetres.
fn sweep(seeds: std::ops::Range<u64>) -> (f64, f64) {
    let (mut worst, mut faults) = ((0f64, 0f64), Vec::new());
    for seed in seeds {
        let mut random = Random::new(seed);
        let (size, pitches) = SIZES[random.below(SIZES.len())];
        let pitch = pitches[random.below(pitches.len())];
        let (internal, left_hand) = (random.below(2) == 1, random.below(2) == 1);
        // One in five has the length at which principal axes say nothing.
        let turns = if seed % 5 == 0 {
            (1.22 * size / pitch).clamp(2.0, 40.0)
        } else {
            2.0 * libm::pow(20.0, random.between(0.0, 1.0))
        };
        let diameter = size - 0.6495 * pitch
            + random.between(0.0, 0.1) * if internal { pitch } else { -pitch };
        let thread =
            Thread { left_hand, ..Thread::metric(diameter, pitch, turns * pitch, internal) };
        let pose = Pose::random(&mut random);
        let points =
            pose.points(&thread.scan([1000, 1000, 3000, 12_000][random.below(4)], &mut random));

        let fields = format!(
            "spec: \"M{size}x{pitch}{}\", side: {}",
            if left_hand { "-LH" } else { "" },
            if internal { "internal" } else { "external" }
        );
        let axis: String = ["center", "direction"]
            .iter()
            .flat_map(|vector| {
                ["x", "y", "z"].map(|part| format!("report {vector}_{part}: t.{vector}.{part}\n"))
            })
            .collect();
        let result = Result::of(
            &(thread_plan(&fields, 0.0, "virtual_pitch_diameter") + &axis),
            &cloud(&points),
        );
        if result.0.verdict() != Verdict::Reported {
            faults.push(format!(
                "seed {seed}, {fields}, {turns:.1} turns: {}",
                result.check("virtual_pitch_diameter")["note"]
            ));
            continue;
        }
        let [centre, direction] = ["center", "direction"].map(|vector| {
            Point::from(["x", "y", "z"].map(|part| result.value(&format!("{vector}_{part}"))))
        });
        let off_axis = [0.0, thread.length]
            .map(|z| (pose.point(&Point::new(0.0, 0.0, z)) - centre).cross(&direction).norm());
        let errors = (
            (result.value("virtual_pitch_diameter") - diameter).abs(),
            off_axis[0].max(off_axis[1]),
        );
        if errors.0 > 1e-4 || errors.1 > 1e-4 {
            faults.push(format!("seed {seed}, {fields}, {turns:.1} turns: {errors:?}"));
        }
        worst = (worst.0.max(errors.0), worst.1.max(errors.1));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    worst
}

#[test]
fn sixty_threads() {
    sweep(0..60);
}

#[test]
#[ignore = "the long sweep: cargo test --release -- --ignored --nocapture"]
fn two_thousand_threads() {
    let (diameter, axis) = sweep(0..2000);
    println!("worst virtual diameter error {diameter:.1e} mm, worst axis error {axis:.1e} mm");
}
