//! Scans as they come: whole parts, noise, spikes, and one side only.

use softgauge::Verdict;

use crate::simulate::{Point, Random, Thread, polar};
use crate::support::{M12, M20_NUT, gauge, gauge_points, m12, m20_nut};

#[test]
fn whole_bolts_short_and_long() {
    for (seed, (length, shank, count)) in (20..).zip([
        (14.0, 5.0, 8000),
        (6.0, 0.5, 8000),
        (9.0, 1.0, 30_000),
        (20.0, 60.0, 12_000),
        (45.0, 3.0, 5000),
        (12.0, 200.0, 40_000),
    ]) {
        let points = Thread { length, ..m12() }.whole_bolt(shank, count, &mut Random::new(seed));
        let result = gauge_points(&points, M12, "conforms threaded_length");
        assert_eq!(result.0.verdict(), Verdict::Pass, "{length}: {}", result.json());
        result
            .near("fit.virtual_pitch_diameter", 10.76, 1e-6)
            .near("fit.simple_pitch_diameter", 10.76, 1e-6)
            .near("threaded_length", length - 0.8, 0.6);
        let accounted: f64 = ["gauged_points", "beyond_run_out", "on_other_faces"]
            .map(|name| result.detail(name))
            .iter()
            .sum();
        assert_eq!(accounted, points.len() as f64);
    }
}

/// A rolled thread stands above its shank, which is as thick as its pitch diameter.
#[test]
fn a_rolled_bolt_with_a_long_shank() {
    let mut points = m12().whole_bolt(80.0, 30_000, &mut Random::new(24));
    for point in points.iter_mut().filter(|point| (17.5..97.4).contains(&point.z)) {
        *point = polar(5.38, libm::atan2(point.y, point.x), point.z);
    }
    let result = gauge_points(&points, M12, "conforms threaded_length");
    result.near("fit.virtual_pitch_diameter", 10.76, 1e-6).near("threaded_length", 13.2, 0.6);
    assert_eq!(result.0.verdict(), Verdict::Pass);
}

#[test]
fn a_whole_bolt_fails_for_a_burr_at_either_end() {
    for z in [1.5, 11.5] {
        let mut points = m12().whole_bolt(5.0, 40_000, &mut Random::new(25));
        m12().add_burr(&mut points, z, 0.35, 0.2);
        gauge_points(&points, M12, "conforms").verdict("fit.virtual_pitch_diameter", "fail");
    }
}

#[test]
fn a_bad_stretch_next_to_the_shank_is_not_set_aside() {
    let mut points = Thread { length: 24.0, ..m12() }.whole_bolt(5.0, 20_000, &mut Random::new(26));
    points.iter_mut().filter(|point| point.z > 17.0).for_each(|point| point.z += 0.3);
    gauge_points(&points, M12, "conforms").verdict("fit.virtual_pitch_diameter", "fail");
}

#[test]
fn whole_nuts_thin_and_tall() {
    for (seed, length) in (30..).zip([9.0, 16.0, 27.0, 33.0]) {
        let result = gauge_points(
            &Thread { length, ..m20_nut() }.whole_nut(16_000, &mut Random::new(seed)),
            M20_NUT,
            "conforms",
        );
        assert_eq!(result.0.verdict(), Verdict::Pass, "{length}: {}", result.json());
        result
            .near("fit.virtual_pitch_diameter", 18.48, 1e-6)
            .near("fit.minor_diameter", 17.48, 1e-6)
            .near("fit.major_diameter", 20.28, 1e-6);
    }
}

#[test]
fn a_tapped_hole_near_the_corner_of_a_block() {
    let mut random = Random::new(35);
    let mut points = m20_nut().scan(4000, &mut random);
    let (low, high) = ([-20.0, -18.0, 0.0], [70.0, 45.0, 16.0]);
    for face in 0..20_000 {
        let mut point = Point::from_fn(|i, _| random.between(low[i], high[i]));
        let axis = [0, 1, 2, 2, 2][face % 5];
        point[axis] = if face % 2 == 0 { low[axis] } else { high[axis] };
        points.extend((point.xy().norm() > 10.2).then_some(point));
    }
    gauge_points(&points, M20_NUT, "conforms").near("fit.virtual_pitch_diameter", 18.48, 1e-6);
}

#[test]
fn part_of_a_turn_gives_sizes_but_no_go_verdict() {
    for (degrees, length) in [(90.0, 14.0), (120.0, 5.0), (170.0, 30.0), (60.0, 9.0)] {
        let result = gauge(
            &Thread { arc: f64::to_radians(degrees), length, ..m12() },
            3000,
            M12,
            "conforms pitch_diameter taper",
        );
        result
            .near("pitch_diameter", 10.76, 1e-6)
            .verdict("fit.virtual_pitch_diameter", "undecided")
            .verdict("taper", "undecided")
            .says("does not hold a gauge");
        assert_eq!(result.0.verdict(), Verdict::Undecided);
    }
    gauge(&Thread { arc: 200f64.to_radians(), ..m12() }, 3000, M12, "conforms")
        .near("fit.virtual_pitch_diameter", 10.76, 1e-6)
        .says("has no points");
}

#[test]
fn noise_is_estimated_warned_of_and_filtered() {
    let noisy = Thread { noise: 0.002, ..m12() };
    let raw = gauge(&noisy, 100_000, M12, "virtual_pitch_diameter pitch_diameter");
    assert!((raw.detail("noise") - 0.002).abs() < 1e-4);
    raw.near("virtual_pitch_diameter", 10.76 + 0.03, 0.005)
        .near("pitch_diameter", 10.76, 2e-4)
        .says("noise of 2.0 µm");
    for filter in ["gaussian(2.5 mm)", "robust_gaussian(2.5 mm)"] {
        let filtered = gauge(&noisy, 40_000, &format!("{M12}, filter: {filter}"), "conforms");
        filtered.near("fit.virtual_pitch_diameter", 10.762, 0.003).near(
            "fit.major_diameter",
            11.845,
            0.01,
        );
        assert_eq!(filtered.0.diagnostics(), "");
    }
}

#[test]
fn a_filter_keeps_real_errors() {
    let fields = format!("{M12}, filter: gaussian(2.5 mm)");
    for thread in [Thread { pitch: 1.757, ..m12() }, Thread { flank_angles: [26.0, 33.0], ..m12() }]
    {
        let unfiltered =
            gauge(&thread, 8000, M12, "virtual_pitch_diameter").value("virtual_pitch_diameter");
        gauge(&thread, 8000, &fields, "virtual_pitch_diameter").near(
            "virtual_pitch_diameter",
            unfiltered,
            1e-6,
        );
    }
}

#[test]
fn spikes_go_only_when_the_plan_asks_and_are_counted() {
    let mut points = Thread { noise: 0.0003, ..m12() }.scan(20_000, &mut Random::new(40));
    let on_flanks =
        points.iter_mut().enumerate().filter(|(_, point)| (point.xy().norm() - 5.38).abs() < 0.2);
    let spiked: Vec<u64> = on_flanks
        .step_by(200)
        .map(|(index, point)| {
            (point.x, point.y) = (1.03 * point.x, 1.03 * point.y);
            index as u64 + 1
        })
        .collect();
    gauge_points(&points, M12, "conforms").verdict("fit.virtual_pitch_diameter", "fail");

    let cleaned = format!("{M12}, outlier_sigma: 5");
    let result = gauge_points(&points, &cleaned, "conforms");
    result.near("fit.virtual_pitch_diameter", 10.764, 0.003);
    assert_eq!(result.json()["features"][0]["details"]["removed_lines"], serde_json::json!(spiked));
    assert_eq!(result.detail("removed"), spiked.len() as f64);

    // A burr that many points agree on is no outlier.
    m12().add_burr(&mut points, 7.0, 0.5, 0.2);
    gauge_points(&points, &cleaned, "conforms").verdict("fit.virtual_pitch_diameter", "fail");
    gauge_points(&points, &format!("{M12}, outlier_sigma: 1"), "conforms").says("more than 5 %");
}

#[test]
fn flanks_alone_leave_the_crest_undecided() {
    let mut points = m12().scan(4000, &mut Random::new(41));
    points.retain(|point| (point.xy().norm() - 5.42).abs() < 0.35);
    gauge_points(&points, M12, "conforms")
        .near("fit.virtual_pitch_diameter", 10.76, 1e-6)
        .verdict("fit.major_diameter", "undecided")
        .verdict("fit.minor_diameter", "reported");
}
