//! Sound threads of every form, probed or scanned.

use std::f64::consts::TAU;

use softgauge::Verdict;

use crate::simulate::{Point, Random, Thread, polar};
use crate::support::{M12, M20_NUT, Result, gauge, labelled, m12, m20_nut};

const SIZES: &str = "virtual_pitch_diameter pitch_diameter simple_pitch_diameter major_diameter minor_diameter pitch lead smaller_flank_angle larger_flank_angle";

/// Every size of a perfect parallel thread, to a nanometre.
#[track_caller]
fn assert_recovered(thread: &Thread, count: usize, fields: &str) {
    let result = gauge(thread, count, fields, SIZES);
    let sign = if thread.internal { -1.0 } else { 1.0 };
    let (crest, root) = if thread.internal {
        ("minor_diameter", "major_diameter")
    } else {
        ("major_diameter", "minor_diameter")
    };
    // The simulator finds a ball's collisions only so closely.
    let within = if thread.ball_diameter > 0.0 { 1e-5 } else { 1e-6 };
    let [a, b] = thread.flank_angles;
    result
        .near("virtual_pitch_diameter", thread.pitch_diameter, within)
        .near("pitch_diameter", thread.pitch_diameter, within)
        .near("simple_pitch_diameter", thread.pitch_diameter, within)
        .near(crest, thread.pitch_diameter + sign * 2.0 * thread.crest, within)
        .near("pitch", thread.pitch, 1e-8)
        .near("lead", thread.pitch * f64::from(thread.starts), 1e-7)
        .near("smaller_flank_angle", a.min(b), 1e-5)
        .near("larger_flank_angle", a.max(b), 1e-5);
    if thread.ball_diameter == 0.0 {
        result.near(root, thread.pitch_diameter - sign * 2.0 * thread.root, within);
    }
}

#[test]
fn a_bolt_and_a_nut() {
    assert_recovered(&m12(), 3000, M12);
    assert_recovered(&m20_nut(), 3000, M20_NUT);
    assert_eq!(gauge(&m12(), 3000, M12, "conforms").0.verdict(), Verdict::Pass);
    assert_eq!(gauge(&m20_nut(), 3000, M20_NUT, "conforms").0.verdict(), Verdict::Pass);
}

#[test]
fn two_pitches_and_scan_lines() {
    assert_recovered(&Thread { length: 3.5, ..m12() }, 1500, M12);
    for (lines, length, count) in
        [(4, 15.0, 1200), (4, 5.0, 600), (4, 37.0, 1500), (3, 20.0, 900), (6, 8.0, 1000)]
    {
        assert_recovered(
            &Thread { lines: Some(lines), ..Thread::metric(30.25, 2.5, length, false) },
            count,
            "spec: \"M32x2.5\", side: external",
        );
    }
}

fn trapezoidal(internal: bool) -> Thread {
    Thread {
        starts: 2,
        flank_angles: [15.0; 2],
        crest: 1.7,
        root: 2.2,
        ..Thread::metric(if internal { 36.7 } else { 36.2 }, 7.0, 45.0, internal)
    }
}

#[test]
fn several_starts_of_either_hand() {
    assert_recovered(&trapezoidal(false), 3000, "spec: \"Tr40x14(P7)-7e\"");
    assert_recovered(
        &Thread { left_hand: true, starts: 4, ..trapezoidal(true) },
        3000,
        "spec: \"Tr40x28(P7)LH-7H\"",
    );
    assert_recovered(
        &Thread { starts: 2, ..Thread::metric(14.93, 1.5, 12.0, false) },
        3000,
        "spec: \"M16xPh3P1.5-6g\"",
    );
}

#[test]
fn buttress_threads_either_way_round() {
    for (flank_angles, internal) in
        [([7.0, 45.0], false), ([45.0, 7.0], false), ([7.0, 45.0], true), ([45.0, 7.0], true)]
    {
        let thread = Thread {
            flank_angles,
            crest: 1.85,
            root: 2.2,
            ..Thread::metric(if internal { 47.1 } else { 46.7 }, 6.35, 35.0, internal)
        };
        assert_recovered(
            &thread,
            3000,
            if internal { "spec: \"2-4 BUTT-2B\"" } else { "spec: \"2-4 BUTT-2A\"" },
        );
    }
    let sawtooth = Thread {
        flank_angles: [30.0, 3.0],
        crest: 2.7,
        root: 3.3,
        ..Thread::metric(34.45, 7.0, 30.0, false)
    };
    assert_recovered(&sawtooth, 3000, "spec: \"S40x7-7e\"");
}

#[test]
fn a_special_thread_with_a_square_flank() {
    let thread = Thread {
        flank_angles: [0.0, 45.0],
        crest: 1.0,
        root: 1.3,
        left_hand: true,
        ..Thread::metric(27.9, 4.0, 20.0, false)
    };
    let fields = "side: external, pitch: 4 mm, hand: left, flank_angles: (0, 45) deg, major_diameter: 30 mm, pitch_diameter: 28 mm, minor_diameter: 26 mm";
    assert_recovered(&thread, 3000, fields);
}

/// The simulated ball rolls over the crests' edges too.
#[test]
fn ball_centres_are_compensated_in_space() {
    assert_recovered(&Thread { ball_diameter: 0.5, ..m12() }, 1500, M12);
    assert_recovered(
        &Thread { ball_diameter: 0.8, left_hand: true, ..m20_nut() },
        1500,
        "spec: \"M20-6H-LH\"",
    );
    assert_recovered(
        &Thread { ball_diameter: 2.0, starts: 3, ..trapezoidal(true) },
        1500,
        "spec: \"Tr40x21(P7)-7H\"",
    );
    let buttress = Thread {
        flank_angles: [45.0, 7.0],
        crest: 1.85,
        root: 2.2,
        ball_diameter: 1.0,
        ..Thread::metric(46.7, 6.35, 30.0, false)
    };
    assert_recovered(&buttress, 1500, "spec: \"2-4 BUTT-2A\"");
}

#[test]
fn the_root_is_measured_only_where_the_ball_reaches_it() {
    let small = Thread { ball_diameter: 1.5, ..trapezoidal(false) };
    gauge(&small, 2500, "spec: \"Tr40x14(P7)-7e\"", "conforms")
        .near("fit.minor_diameter", 31.8, 1e-6)
        .verdict("fit.minor_diameter", "pass");
    let result = gauge(&Thread { ball_diameter: 0.6, ..m12() }, 1500, M12, "conforms");
    result.verdict("fit.minor_diameter", "reported");
    assert!(result.check("fit.minor_diameter")["value"].is_null());
    assert_eq!(result.0.verdict(), Verdict::Pass);
}

/// A thread whose crest and root are arcs, tangent to both flanks; and the heights of those arcs.
fn rounded(diameter: f64, pitch: f64, half_angle: f64, radii: [f64; 2]) -> (Vec<Point>, [f64; 2]) {
    let half_angle = half_angle.to_radians();
    let heights = radii.map(|radius| {
        pitch / 4.0 / libm::tan(half_angle) - radius / libm::sin(half_angle) + radius
    });
    let mut random = Random::new(1);
    let point = |_| {
        let (angle, z) = (random.between(0.0, TAU), random.between(0.0, 12.0));
        let from_ridge =
            ((z - pitch * angle / TAU + pitch / 2.0).rem_euclid(pitch) - pitch / 2.0).abs();
        let (aside, sign, i) = if from_ridge < pitch / 4.0 {
            (from_ridge, 1.0, 0)
        } else {
            (pitch / 2.0 - from_ridge, -1.0, 1)
        };
        let on_arc = aside < radii[i] * libm::cos(half_angle);
        let rise = if on_arc {
            heights[i] - radii[i] + (radii[i].powi(2) - aside * aside).sqrt()
        } else {
            (pitch / 4.0 - aside) / libm::tan(half_angle)
        };
        polar(diameter / 2.0 + sign * rise, angle, z)
    };
    ((0..8000).map(point).collect(), heights)
}

#[test]
fn the_whitworth_form() {
    let (points, [crest, root]) = rounded(19.72, 25.4 / 14.0, 27.5, [0.137_329 * 25.4 / 14.0; 2]);
    let result = crate::support::gauge_points(
        &points,
        "spec: \"G 1/2 A\"",
        "conforms virtual_pitch_diameter major_diameter minor_diameter",
    );
    result
        .near("virtual_pitch_diameter", 19.72, 2e-5)
        .near("major_diameter", 19.72 + 2.0 * crest, 2e-5)
        .near("minor_diameter", 19.72 - 2.0 * root, 2e-4);
    assert_eq!(result.0.verdict(), Verdict::Pass);
}

#[test]
fn a_rolled_thread_is_rounder_than_drawn() {
    let (points, [crest, _]) = rounded(10.76, 1.75, 30.0, [0.28, 0.29]);
    let result = crate::support::gauge_points(
        &points,
        M12,
        "conforms pitch_diameter thread_angle major_diameter",
    );
    result.near("pitch_diameter", 10.76, 1e-5).near("fit.simple_pitch_diameter", 10.76, 1e-5).near(
        "thread_angle",
        60.0,
        0.001,
    );
    // The fillet is as wide as the gauge's crest, P/4, at 0.368 mm below the pitch line, and not at H/4.
    result.near("major_diameter", 10.76 + 2.0 * crest, 0.002).near(
        "fit.virtual_pitch_diameter",
        10.76 + 2.0 * (0.3785 - 0.368),
        0.002,
    );
    assert_eq!(result.0.verdict(), Verdict::Pass);
}

/// A pipe's end, or a coupling, with its face at z = 0.
fn pipe(thread: &Thread, fields: &str, face_at: f64) -> Result {
    let mut random = Random::new(3);
    let mut points: Vec<(&str, Point)> =
        thread.scan(2000, &mut random).into_iter().map(|point| ("thread", point)).collect();
    let standoff =
        if face_at > 0.0 { thread.ball_diameter / 2.0 } else { -thread.ball_diameter / 2.0 };
    points.extend((0..8).map(|i| {
        ("face", polar(if thread.internal { 12.0 } else { 8.0 }, f64::from(i), face_at + standoff))
    }));
    let stylus = if thread.ball_diameter > 0.0 { ", stylus: ruby" } else { "" };
    let plan = format!(
        "stylus ruby {{ diameter: 0.3 mm }}\ncloud scan {{ unit: mm{stylus} }}\nplane end {{ points: scan[\"face\"] }}
         thread t {{ points: scan[\"thread\"], face: end, {fields} }}
         check fit: t conforms\nreport size: t.pitch_diameter\nreport taper: t.taper\nreport angle: t.thread_angle"
    );
    Result::of(&plan, &labelled(&points, 4))
}

fn npt(at_face: f64, internal: bool) -> Thread {
    Thread {
        taper: if internal { -0.0625 } else { 0.0625 },
        crest: 0.69,
        root: 0.69,
        ..Thread::metric(at_face, 25.4 / 14.0, 13.0, internal)
    }
}

/// ASME B1.20.1 for 1/2-14: E0 is 0.75843 in at the pipe's end, and E1 0.77843 in at the gauge plane.
#[test]
fn a_tapered_thread_is_sized_at_its_gauge_plane() {
    let (e0, e1) = (0.75843 * 25.4, 0.77843 * 25.4);
    let external = "spec: \"1/2-14 NPT\", side: external";
    for ball_diameter in [0.0, 0.3] {
        let result = pipe(&Thread { ball_diameter, ..npt(e0 + 0.03, false) }, external, 0.0);
        result
            .near("size", e1 + 0.03, 1e-6)
            .near("fit.virtual_pitch_diameter", e1 + 0.03, 1e-6)
            .near("fit.simple_pitch_diameter", e1 + 0.03, 1e-6);
        result.near("taper", 0.0625, 1e-8).near("angle", 60.0, 1e-5);
        assert_eq!(result.0.verdict(), Verdict::Pass);
    }
    pipe(&npt(e1 - 0.02, true), "spec: \"1/2-14 NPT\", side: internal", 0.0).near(
        "fit.virtual_pitch_diameter",
        e1 - 0.02,
        1e-6,
    );
    // More than one turn large.
    pipe(&npt(e0 + 0.12, false), external, 0.0).verdict("fit.virtual_pitch_diameter", "fail");
    pipe(&npt(e0, false), external, 13.0)
        .verdict("size", "error")
        .says("not at the end that enters");
    pipe(&npt(e0, false), &format!("{external}, gauge_length: 3 mm"), 13.0).near(
        "size",
        e0 + 10.0 / 16.0,
        1e-6,
    );
}

#[test]
fn a_tapered_thread_has_no_size_without_a_face() {
    let result =
        gauge(&npt(19.3, false), 2000, "spec: \"1/2 NPT\", side: external", "taper pitch_diameter");
    result.near("taper", 0.0625, 1e-8).verdict("pitch_diameter", "error").says("gauge plane");
}

#[test]
fn a_steep_special_taper() {
    let thread =
        Thread { taper: 0.25, crest: 1.4, root: 1.6, ..Thread::metric(60.0, 5.08, 70.0, false) };
    let fields = "side: external, pitch: 5.08 mm, flank_angles: 30 deg, taper: 1/4, gauge_length: 60 mm
        major_diameter: 77.8 mm, pitch_diameter: 75 mm, minor_diameter: 72.2 mm, pitch_diameter_limits: 75 mm ± 0.05 mm";
    pipe(&thread, fields, 0.0)
        .near("fit.virtual_pitch_diameter", 75.0, 1e-6)
        .near("angle", 60.0, 1e-5);
}

/// A stud standing on a face, with a collar that is turned about the thread's axis, or beside it.
#[test]
fn a_thread_serves_as_an_axis_and_as_a_datum() {
    let mut random = Random::new(5);
    let lean = nalgebra::Rotation3::from_axis_angle(&Point::y_axis(), 0.002);
    let mut points: Vec<(&str, Point)> =
        m12().scan(2000, &mut random).iter().map(|point| ("thread", lean * point)).collect();
    points.extend((0..12).map(|i| ("face", polar(10.0, TAU * f64::from(i) / 12.0, 0.0))));
    points.extend((0..36).map(|i| {
        (
            "collar",
            lean * (polar(12.0, TAU * f64::from(i) / 12.0, -1.0 - 2.0 * f64::from(i / 12))
                + Point::new(0.03, 0.04, 0.0)),
        )
    }));
    let plan = "cloud scan { unit: mm }
        plane face { points: scan[\"face\"], at: (0, 0, 0) mm, normal: +z }
        thread t { points: scan[\"thread\"], spec: \"M12-6g\", at: (0, 0, 0) mm, axis: +z, length: 14 mm }
        cylinder collar { points: scan[\"collar\"], side: external, at: (0, 0, 0) mm, axis: -z, length: 6 mm }
        datum A = face by contact
        datum T = t
        datum C = collar by contact
        report thread_square: perpendicularity(t, A)
        report face_square: perpendicularity(face, T)
        report collar_position: position(collar, T)
        report thread_position: position(t, C)";
    Result::of(plan, &labelled(&points, 6))
        .near("thread_square", 14.0 * libm::tan(0.002), 1e-6)
        .near("face_square", 20.0 * libm::sin(0.002), 1e-6)
        .near("collar_position", 0.1, 1e-5)
        .near("thread_position", 0.1, 1e-5);
}

#[test]
fn a_helix_gives_its_lead_and_radius() {
    let points: Vec<Point> =
        (0..40).map(|i| polar(5.6, 0.5 * f64::from(i), -1.75 * 0.5 * f64::from(i) / TAU)).collect();
    let plan = "cloud scan { unit: mm }\nhelix h { points: scan }\nreport lead: h.lead\ncheck radius: h.radius <= 6 mm";
    Result::of(plan, &crate::support::cloud(&points))
        .near("lead", 1.75, 1e-9)
        .near("radius", 5.6, 1e-9);
    Result::of(plan, &crate::support::cloud(&points[..7])).verdict("radius", "undecided");
    let mut random = Random::new(7);
    let strewn: Vec<Point> =
        (0..200).map(|_| polar(5.6, random.between(0.0, TAU), random.between(0.0, 10.0))).collect();
    Result::of(plan, &crate::support::cloud(&strewn)).verdict("lead", "error");
}

#[test]
fn a_short_thread_with_a_low_crest_is_not_taken_for_two_chamfers() {
    for length in [6.0, 8.0, 10.0] {
        let nut = Thread { crest: 0.4, length, ..crate::support::m20_nut() };
        gauge(&nut, 2000, crate::support::M20_NUT, "pitch_diameter minor_diameter")
            .near("pitch_diameter", 18.48, 1e-6)
            .near("minor_diameter", 17.68, 1e-6);
        let traces = nut
            .section(
                crate::simulate::Misalignment { shift: 0.0, turn: 0.0 },
                0.01,
                &mut crate::simulate::Random::new(1),
            )
            .concat();
        let plan = "cloud scan { unit: mm }\nthread_contour t { points: scan, spec: \"M20x2.5-6H\" }\nreport 1: t.pitch_diameter";
        crate::support::Result::of(plan, &crate::support::cloud(&traces)).near("1", 18.48, 1e-5);
    }
}
