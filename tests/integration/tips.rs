//! Features that were taken with several tips.

use crate::simulate::{Point, Pose, Random, Thread, grid, polar};
use crate::support::{M20_NUT, Ran, folder_with, m20_nut, softgauge};

fn run(rows: &[(Point, f64)], lines: &str) -> Ran {
    let pose = Pose::random(&mut Random::new(1));
    let text: String = rows
        .iter()
        .map(|(point, radius)| (pose.point(point), radius))
        .map(|(p, radius)| format!("{},{},{},{radius}\n", p.x, p.y, p.z))
        .collect();
    let plan = format!("cloud scan {{ file: \"c\", unit: mm }}\n{lines}");
    softgauge(
        folder_with(&[
            ("p.plan", plan.as_bytes()),
            ("c", format!("x,y,z,radius\n{text}").as_bytes()),
        ]),
        &["run", "p.plan", "--format", "json"],
    )
}

#[track_caller]
fn assert_value(ran: Ran, expected: f64, within: f64) {
    let value = ran.json()["checks"][0]["value"].as_f64().unwrap_or_else(|| panic!("{}", ran.err));
    assert!((value - expected).abs() < within, "{value}");
}

#[test]
fn a_bore_and_a_face() {
    let tip = |is_first: bool| if is_first { 1.0 } else { 2.5 };
    let bore: Vec<(Point, f64)> = (0..36)
        .map(|i| {
            (
                polar(20.0 - tip(i % 12 < 5), f64::from(i % 12) * 0.52, f64::from(i / 12) * 9.0),
                tip(i % 12 < 5),
            )
        })
        .collect();
    assert_value(
        run(&bore, "cylinder c { points: scan, side: internal }\nreport d: mating_diameter(c)"),
        40.0,
        1e-6,
    );
    let face: Vec<(Point, f64)> = grid([6, 4], |u, v| Point::new(60.0 * u, 40.0 * v, tip(u < 0.3)))
        .into_iter()
        .map(|point| (point, point.z))
        .collect();
    assert_value(run(&face, "plane p { points: scan }\nreport f: flatness(p)"), 0.0, 1e-6);
    assert!(
        run(&face[..6], "line l { points: scan }\nreport s: straightness(l)")
            .err
            .contains("several tips")
    );
}

#[test]
fn a_nut_with_a_star_stylus() {
    let half = |ball_diameter: f64, side: f64| {
        let points = Thread { ball_diameter, ..m20_nut() }.scan(2000, &mut Random::new(2));
        points
            .into_iter()
            .filter(move |point| point.x * side > 0.0)
            .map(move |point| (point, ball_diameter / 2.0))
    };
    let rows: Vec<(Point, f64)> = half(0.5, 1.0).chain(half(0.56, -1.0)).collect();
    assert_value(
        run(
            &rows,
            &format!("thread t {{ points: scan, {M20_NUT} }}\nreport d: t.virtual_pitch_diameter"),
        ),
        18.48,
        2e-4,
    );
}

/// A ball that is 0.1 mm larger stands that much further along the normal.
#[test]
fn a_worm_with_two_tips_and_a_speck_of_dust() {
    let taken = |count: usize, more: f64| {
        crate::simulate::zpa(count, 1.0, move |_, _| more, &mut Random::new(count as u64))
    };
    let mut rows: Vec<(Point, f64)> = [(900, 0.0), (500, 0.1)]
        .iter()
        .flat_map(|&(count, more)| {
            taken(count, more).into_iter().map(move |point| (point, 1.0 + more))
        })
        .collect();
    rows.push((taken(3, 0.05)[1], 1.0));
    let worm = "worm w { points: scan, form: zpa, lead: 62.831853072 mm, starts: 4, tool_diameter: 10 mm, tool_tilt: 19.8 deg, tool_path_radius: 30 mm, eccentricity: 1.8 mm";
    assert_value(run(&rows, &format!("{worm} }}\nreport d: w.flank_deviation")), 0.05, 1e-3);
    assert_value(
        run(&rows, &format!("{worm}, outlier_sigma: 8 }}\nreport d: w.flank_deviation")),
        0.0,
        1e-5,
    );
}
