//! Threads with something wrong: none may pass, and each fault must be named or measured.

use std::f64::consts::TAU;

use softgauge::Verdict;

use crate::simulate::{Point, Random, Thread, polar};
use crate::support::{M12, M20_NUT, Result, cloud, gauge, gauge_points, m12, m20_nut, thread_plan};

const COT_30: f64 = 1.732_050_807_568_877_2;

/// Moves each point along z and outwards by a function of its angle and z.
fn distorted(thread: &Thread, count: usize, change: impl Fn(f64, f64) -> (f64, f64)) -> Vec<Point> {
    let moved = |point: &Point| {
        let angle = libm::atan2(point.y, point.x);
        let (along, outward) = change(angle, point.z);
        polar(point.xy().norm() + outward, angle, point.z + along)
    };
    thread.scan(count, &mut Random::new(11)).iter().map(moved).collect()
}

fn share(result: &Result, name: &str) -> f64 {
    result.check("fit.virtual_pitch_diameter")["details"][name].as_f64().unwrap()
}

#[test]
fn sizes_just_inside_and_just_outside_the_class() {
    // 6g is 10.679 to 10.829, and 6H 18.376 to 18.600.
    for (thread, fields, size, virtual_size, simple) in [
        (m12(), M12, 10.8289, "pass", "pass"),
        (m12(), M12, 10.8291, "fail", "pass"),
        (m12(), M12, 10.6791, "pass", "pass"),
        (m12(), M12, 10.6789, "pass", "fail"),
        (m20_nut(), M20_NUT, 18.3761, "pass", "pass"),
        (m20_nut(), M20_NUT, 18.3759, "fail", "pass"),
        (m20_nut(), M20_NUT, 18.6001, "pass", "fail"),
    ] {
        gauge(&Thread { pitch_diameter: size, ..thread }, 1500, fields, "conforms")
            .verdict("fit.virtual_pitch_diameter", virtual_size)
            .verdict("fit.simple_pitch_diameter", simple);
    }
}

#[test]
fn crests_and_roots_out_of_limits() {
    for (crest, verdict) in
        [(0.602, "pass"), (0.604, "fail"), (0.471, "pass"), (0.470, "fail"), (0.1, "fail")]
    {
        gauge(&Thread { crest, ..m12() }, 2000, M12, "conforms")
            .near("fit.major_diameter", 10.76 + 2.0 * crest, 1e-6)
            .verdict("fit.major_diameter", verdict);
    }
    gauge(&Thread { root: 0.3, ..m12() }, 3000, M12, "conforms")
        .near("fit.minor_diameter", 10.16, 2e-4)
        .verdict("fit.minor_diameter", "fail")
        .verdict("fit.virtual_pitch_diameter", "fail");
}

/// A pitch error of δ over the length adds δ cot 30° (ISO 1502).
#[test]
fn a_pitch_error_fails_and_is_blamed() {
    let result = gauge(
        &Thread { pitch: 1.75 * 1.004, ..m12() },
        40_000,
        M12,
        "conforms pitch single_pitch_deviation cumulative_pitch_deviation",
    );
    let expected = 14.0 * 0.004 / 1.004 * COT_30;
    // The ridges are wider by the same share, and the last flanks lie a little short of the ends.
    result
        .near("fit.virtual_pitch_diameter", 10.76 + expected, 0.004)
        .verdict("fit.virtual_pitch_diameter", "fail");
    result.near("pitch", 1.757, 1e-8).near("single_pitch_deviation", 0.007, 1e-7).near(
        "cumulative_pitch_deviation",
        6.5 * 0.007,
        0.006,
    );
    assert!(
        (share(&result, "from_pitch") - expected).abs() < 0.004
            && share(&result, "from_flank_angles") < 1e-6
    );
    assert!(
        result.check("fit.virtual_pitch_diameter")["note"]
            .as_str()
            .unwrap()
            .contains("µm for pitch")
    );
}

/// Flanks that are too steep interfere at the crest, and those too shallow at the mating crest.
#[test]
fn a_flank_angle_error_fails_and_is_blamed() {
    let lean = |angle: f64| (libm::tan(angle.to_radians()) - 1.0 / COT_30).abs();
    let expected = (lean(25.0) * 0.31 * 1.75 + lean(33.0) * 1.75 * COT_30 / 8.0) * COT_30;
    let result = gauge(
        &Thread { flank_angles: [25.0, 33.0], ..m12() },
        40_000,
        M12,
        "conforms thread_angle",
    );
    result
        .near("fit.virtual_pitch_diameter", 10.76 + expected, 0.001)
        .verdict("fit.virtual_pitch_diameter", "fail")
        .near("thread_angle", 58.0, 1e-6);
    assert!(
        (share(&result, "from_flank_angles") - expected).abs() < 0.001
            && share(&result, "from_pitch") < 1e-6
    );
}

#[test]
fn a_burr_fails_wherever_it_is() {
    for (z, height) in [(0.3, 0.15), (7.0, 0.15), (13.0, 0.15), (13.0, 0.6)] {
        let mut points = m12().scan(20_000, &mut Random::new(12));
        let rise = m12().add_burr(&mut points, z, 0.35, height);
        let result = gauge_points(&points, M12, "conforms pitch_diameter");
        result.verdict("fit.virtual_pitch_diameter", "fail").near("pitch_diameter", 10.76, 2e-4);
        // The gauge may move away from the burr, but by no more than halves its effect.
        let added = result.value("fit.virtual_pitch_diameter") - 10.76;
        assert!((0.49 * rise..=2.0 * rise).contains(&added), "{added} for {rise}");
        assert!(share(&result, "from_form") > 0.9 * added);
    }
}

#[test]
fn damaged_last_turns_are_not_taken_for_a_run_out() {
    let filled_last_turn = m12().scan(6000, &mut Random::new(13)).into_iter().map(|p| {
        if p.z > 12.3 { polar(p.xy().norm().max(5.7), libm::atan2(p.y, p.x), p.z) } else { p }
    });
    let rising = distorted(&m12(), 6000, |_, z| (0.0, 0.1 * (z - 11.0).max(0.0)));
    let slipped_half = distorted(&m12(), 6000, |_, z| (if z > 8.0 { 0.5 } else { 0.0 }, 0.0));
    for points in [filled_last_turn.collect(), rising, slipped_half] {
        let verdict = gauge_points(&points, M12, "conforms").0.verdict();
        assert!(matches!(verdict, Verdict::Fail | Verdict::Error), "{verdict:?}");
    }
}

#[test]
fn a_thin_stretch_fails_not_go() {
    let thin_middle =
        distorted(&m12(), 8000, |_, z| (0.0, if (5.0..9.0).contains(&z) { -0.05 } else { 0.0 }));
    gauge_points(&thin_middle, M12, "conforms")
        .near("fit.simple_pitch_diameter", 10.66, 0.003)
        .verdict("fit.simple_pitch_diameter", "fail");
    // Oval by ± 0.09 mm on the diameter. A sector of 30° takes up to 14 % off the extreme.
    let oval = distorted(&Thread { pitch_diameter: 10.73, ..m12() }, 8000, |angle, _| {
        (0.0, 0.045 * libm::cos(2.0 * angle))
    });
    gauge_points(&oval, M12, "conforms").near("fit.simple_pitch_diameter", 10.645, 0.01).near(
        "fit.virtual_pitch_diameter",
        10.82,
        0.001,
    );
}

#[test]
fn a_stripped_turn_fails() {
    let stripped = m12().scan(8000, &mut Random::new(14)).into_iter().map(|p| {
        if (6.0..8.0).contains(&p.z) {
            polar(p.xy().norm().min(5.2), libm::atan2(p.y, p.x), p.z)
        } else {
            p
        }
    });
    gauge_points(&stripped.collect::<Vec<Point>>(), M12, "conforms")
        .verdict("fit.major_diameter", "fail");
}

#[test]
fn one_long_pitch_a_drunken_helix_and_a_taper_are_measured() {
    let wanted = "single_pitch_deviation cumulative_pitch_deviation helix_deviation taper";
    // The grooves from the fifth on lie 6 µm further along.
    let step = distorted(&m12(), 20_000, |angle, z| {
        (if z - 1.75 * angle / TAU > 7.0 { 0.006 } else { 0.0 }, 0.0)
    });
    gauge_points(&step, M12, wanted).near("single_pitch_deviation", 0.006, 3e-4).near(
        "cumulative_pitch_deviation",
        0.006,
        3e-4,
    );
    let drunken = distorted(&m12(), 20_000, |angle, _| (0.004 * libm::sin(2.0 * angle), 0.0));
    gauge_points(&drunken, M12, wanted).near("helix_deviation", 0.0075, 8e-4).near(
        "single_pitch_deviation",
        0.0,
        3e-4,
    );
    gauge(&Thread { taper: -0.002, ..m12() }, 3000, M12, wanted).near("taper", 0.002, 1e-9).near(
        "helix_deviation",
        0.0,
        1e-7,
    );
}

#[test]
fn engagement_takes_the_worst_window() {
    let long = Thread { pitch: 1.75 * 1.002, length: 35.0, ..m12() };
    let over = |length: f64| {
        gauge(&long, 30_000, &format!("{M12}, engagement: {length} mm"), "virtual_pitch_diameter")
    };
    over(10.0).near("virtual_pitch_diameter", 10.76 + 10.0 * 0.002 * COT_30, 0.002);
    over(35.0).near("virtual_pitch_diameter", 10.76 + 35.0 * 0.002 * COT_30, 0.002);
    over(40.0)
        .verdict("virtual_pitch_diameter", "undecided")
        .says("scan at least the length of engagement");

    // A bulge of 20 µm all round, far from the middle.
    let bulge = distorted(&Thread { length: 35.0, ..m12() }, 8000, |_, z| {
        (0.0, if (27.0..31.0).contains(&z) { 0.02 } else { 0.0 })
    });
    gauge_points(&bulge, &format!("{M12}, engagement: 6 mm"), "virtual_pitch_diameter").near(
        "virtual_pitch_diameter",
        10.8,
        1e-4,
    );
}

#[test]
fn another_thread_is_named() {
    let named = |thread: Thread, words: &str| {
        _ = gauge(&thread, 3000, M12, "conforms")
            .verdict("fit.virtual_pitch_diameter", "error")
            .says(words)
    };
    named(Thread::metric(10.9, 1.5, 14.0, false), "show a right-hand thread of pitch 1.500 mm");
    named(Thread::metric(10.9, 1.5, 4.0, false), "pitch 1.500 mm");
    named(Thread::metric(11.3, 25.4 / 13.0, 14.0, false), "pitch 1.954 mm");
    named(Thread { left_hand: true, ..m12() }, "show a left-hand thread of pitch 1.750 mm");
    named(Thread { left_hand: true, lines: Some(4), ..m12() }, "left-hand");
    named(Thread { starts: 2, ..m12() }, "2-start");
    named(Thread { pitch_diameter: 14.8, ..m12() }, "pitch diameter is 14.800 mm");
    named(Thread { flank_angles: [15.0; 2], ..m12() }, "flanks");
    named(Thread { length: 0.9, ..m12() }, "pitches of thread");
    named(Thread { crest: 1e-4, root: 1e-4, ..m12() }, "plain cylinder of diameter 10.760 mm");
}

#[test]
fn a_wrong_unit_is_named() {
    for (scale, words) in
        [(1.0 / 25.4, "in inches"), (0.001, "in metres"), (1000.0, "in micrometres")]
    {
        let points: Vec<Point> = m12()
            .whole_bolt(5.0, 6000, &mut Random::new(15))
            .iter()
            .map(|point| point * scale)
            .collect();
        gauge_points(&points, M12, "conforms").says(words);
    }
}

#[test]
fn the_stylus_is_suspected() {
    let probed = Thread { ball_diameter: 0.5, ..m12() }.scan(2000, &mut Random::new(16));
    let forgotten =
        format!("stylus ruby {{ diameter: 0.5 mm }}\n{}", thread_plan(M12, 0.0, "conforms"));
    Result::of(&forgotten, &cloud(&probed))
        .verdict("fit.virtual_pitch_diameter", "fail")
        .says("add `stylus` to the cloud");
    gauge_points(&probed, M12, "conforms").says("a ball of about 0.5 mm");
    Result::of(&thread_plan(M12, 0.5, "conforms"), &cloud(&m12().scan(2000, &mut Random::new(17))))
        .says("allowing twice");
    Result::of(&thread_plan(M12, 3.0, "conforms"), &cloud(&probed))
        .says("too large for this groove");
    gauge(&Thread { ball_diameter: 1.0, ..m12() }, 1500, M12, "conforms")
        .says("cannot touch the lowest 39 %");
}

#[test]
fn degenerate_clouds_are_errors() {
    let mut random = Random::new(18);
    let mut anywhere = |scale: [f64; 3]| {
        (0..500)
            .map(|_| Point::from(scale.map(|size| random.between(0.0, size))))
            .collect::<Vec<Point>>()
    };
    for points in [
        Vec::new(),
        anywhere([0.0; 3]),
        anywhere([9.0, 0.0, 0.0]),
        anywhere([12.0, 12.0, 0.0]),
        anywhere([12.0; 3]),
        anywhere([1e11; 3]),
        anywhere([1e-200; 3]),
    ] {
        assert_eq!(
            Result::of(&thread_plan(M12, 0.0, "conforms"), &cloud(&points)).0.verdict(),
            Verdict::Error
        );
    }
    let two_lines = gauge(&Thread { lines: Some(2), ..m12() }, 1000, M12, "conforms").0.verdict();
    assert!(matches!(two_lines, Verdict::Error | Verdict::Undecided));
}

/// The gauge's crest, H/4 below its pitch line, must pass over the root.
#[test]
fn a_shallow_root_costs_only_its_own_height() {
    let result =
        gauge(&Thread { pitch_diameter: 10.7, root: 0.35, ..m12() }, 8000, M12, "conforms");
    result.near("fit.virtual_pitch_diameter", 10.0 + (10.863 - 10.106), 1e-4);
    assert_eq!(result.0.verdict(), Verdict::Pass);
}

#[test]
fn thin_first_turns_with_whole_crests_are_no_chamfer() {
    let mut random = Random::new(19);
    let mut points =
        Thread { pitch_diameter: 10.45, crest: 0.6975, root: 0.37, length: 3.4, ..m12() }
            .scan(2000, &mut random);
    points.extend(m12().scan(8000, &mut random).into_iter().filter(|point| point.z > 3.4));
    gauge_points(&points, M12, "conforms").verdict("fit.simple_pitch_diameter", "fail");
}

#[test]
fn a_thread_that_ends_early_is_named() {
    let with_radius =
        |point: &Point, radius: f64| polar(radius, libm::atan2(point.y, point.x), point.z);
    let half_tapped: Vec<Point> = m20_nut()
        .scan(8000, &mut Random::new(20))
        .iter()
        .map(|p| with_radius(p, (p.xy().norm() - 0.4 * (p.z - 7.0).max(0.0)).max(8.74)))
        .collect();
    gauge_points(&half_tapped, M20_NUT, "conforms").says("runs out after");
    gauge_points(&half_tapped, &format!("{M20_NUT}, length: 16 mm"), "conforms")
        .verdict("fit.virtual_pitch_diameter", "undecided")
        .says("calls for 16 mm");
    let stripped: Vec<Point> = m12()
        .scan(8000, &mut Random::new(21))
        .iter()
        .map(|p| if p.z < 7.0 { with_radius(p, 4.86) } else { *p })
        .collect();
    gauge_points(&stripped, M12, "conforms").says("is bare");
    gauge_points(&stripped, &format!("{M12}, length: 14 mm"), "conforms")
        .verdict("fit.virtual_pitch_diameter", "undecided");
}

/// On a short thread, a fit can take this for a tilt of the axis.
#[test]
fn a_wander_of_once_a_turn_is_measured() {
    for length in [7.0, 14.0, 40.0] {
        let drunken = distorted(&Thread { length, ..m12() }, 20_000, |angle, _| {
            (0.015 * libm::sin(angle), 0.0)
        });
        gauge_points(&drunken, M12, "helix_deviation").near("helix_deviation", 0.03, 0.004);
    }
}

#[test]
fn a_bowed_rod_passes_a_short_gauge() {
    let bowed = |point: &Point| {
        point
            + Point::new(
                0.3 * (1.0 - (point.z / 60.0 - 1.0).powi(2)),
                0.0,
                point.x * 0.01 * (point.z / 60.0 - 1.0),
            )
    };
    let points: Vec<Point> = Thread { length: 120.0, ..m12() }
        .scan(15_000, &mut Random::new(22))
        .iter()
        .map(bowed)
        .collect();
    let result = gauge_points(&points, &format!("{M12}, engagement: 10 mm"), "conforms");
    result.verdict("fit.virtual_pitch_diameter", "pass").verdict("fit.major_diameter", "pass");
    gauge_points(&points, M12, "conforms").verdict("fit.virtual_pitch_diameter", "fail");
}

#[test]
fn form_is_not_noise_and_a_filter_does_not_add_to_it() {
    let oval = distorted(&m12(), 10_000, |angle, _| (0.0, 0.03 * libm::cos(2.0 * angle)));
    assert_eq!(
        gauge_points(&oval, M12, "conforms")
            .near("fit.virtual_pitch_diameter", 10.82, 1e-4)
            .0
            .diagnostics(),
        ""
    );
    gauge_points(&oval, &format!("{M12}, filter: gaussian(2.5 mm)"), "conforms")
        .near("fit.virtual_pitch_diameter", 10.82, 0.002)
        .near("fit.major_diameter", 11.905, 0.002);
}

#[test]
fn normals_that_show_the_other_side_are_an_error() {
    let rows: String = m12()
        .scan(1500, &mut Random::new(23))
        .iter()
        .map(|p| {
            format!(
                "{:.6} {:.6} {:.6} {:.4} {:.4} 0\n",
                p.x,
                p.y,
                p.z,
                -p.xy().normalize().x,
                -p.xy().normalize().y
            )
        })
        .collect();
    let plan = thread_plan(M12, 0.0, "conforms").replace("unit: mm", "file: \"t.xyz\", unit: mm");
    let ran = crate::support::softgauge(
        crate::support::folder_with(&[("t.plan", plan.as_bytes()), ("t.xyz", rows.as_bytes())]),
        &["run", "t.plan"],
    );
    assert!(ran.code == 2 && ran.err.contains("to be internal"), "{}", ran.err);
}
