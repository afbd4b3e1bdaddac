//! Clouds that are large enough to be fitted on a sample first. Every point must still count.

use softgauge::{Format, Verdict};

use crate::simulate::{Point, Random, Thread};
use crate::support::{M12, M20_NUT, Result, cloud, gauge, gauge_points, m12, m20_nut};

const MANY: usize = 120_000;

#[test]
fn perfect_parts_give_their_sizes() {
    let mut random = Random::new(1);
    let wanted = "conforms pitch_diameter";
    for (result, size) in [
        (gauge_points(&m12().whole_bolt(5.0, MANY, &mut random), M12, wanted), 10.76),
        (
            gauge_points(
                &Thread { length: 8.0, ..m12() }.whole_bolt(150.0, MANY, &mut random),
                M12,
                wanted,
            ),
            10.76,
        ),
        (gauge_points(&m20_nut().whole_nut(MANY, &mut random), M20_NUT, wanted), 18.48),
        (gauge(&Thread { ball_diameter: 0.4, ..m12() }, MANY, M12, wanted), 10.76),
    ] {
        assert_eq!(result.0.verdict(), Verdict::Pass, "{}", result.json());
        for id in ["pitch_diameter", "fit.virtual_pitch_diameter", "fit.simple_pitch_diameter"] {
            result.near(id, size, 1e-6);
        }
    }
}

#[test]
fn one_point_among_them_stops_the_gauge() {
    let mut points = m12().scan(MANY, &mut Random::new(2));
    let on_flank = points
        .iter()
        .rposition(|point| (point.xy().norm() - 5.38).abs() < 0.01 && (point.z - 7.0).abs() < 1.0)
        .unwrap();
    let outwards = Point::new(points[on_flank].x, points[on_flank].y, 0.0).normalize();
    points[on_flank] += 0.15 * outwards;
    let result = gauge_points(&points, M12, "conforms pitch_diameter");
    result.verdict("fit.virtual_pitch_diameter", "fail").near("pitch_diameter", 10.76, 1e-5);
    let contacts = result.check("fit.virtual_pitch_diameter")["deciding_points"].clone();
    assert!(contacts.as_array().unwrap().iter().any(|point| point["line"] == on_flank + 1));
}

#[test]
fn the_order_of_the_points_changes_no_value_by_a_hundredth_of_their_noise() {
    let rough = Thread { pitch: 1.7505, flank_angles: [29.7, 30.2], noise: 0.001, ..m12() };
    let mut points = rough.whole_bolt(4.0, MANY, &mut Random::new(3));
    let wanted = "conforms pitch_diameter pitch single_pitch_deviation cumulative_pitch_deviation";
    let first = gauge_points(&points, M12, wanted);
    points.sort_by(|a, b| a.z.total_cmp(&b.z));
    let second = gauge_points(&points, M12, wanted);
    for check in first.0.checks() {
        second.near(&check.id, first.value(&check.id), 1e-5);
    }
}

#[test]
fn a_dome_rests_on_its_top_and_its_page_stays_small() {
    let mut random = Random::new(4);
    let rim = [[50.0, 50.0], [50.0, -50.0], [-50.0, 50.0], [-50.0, -50.0], [0.0, 0.0]];
    let places = (0..MANY).map(|_| [(); 2].map(|()| random.between(-50.0, 50.0))).chain(rim);
    let points: Vec<Point> =
        places.map(|[x, y]| Point::new(x, y, -0.1 * (x * x + y * y) / 5000.0)).collect();
    let plan = "cloud scan { unit: mm }\nplane p { points: scan, at: (0, 0, 0) mm, normal: +z }
        datum A = p by contact\nreport 1: flatness(p)\nreport 2: parallelism(p, A)";
    let result = Result::of(plan, &cloud(&points));
    // The nearest points to the top are about 0.3 mm from it, which tilts the datum by about 1e-5.
    result.near("1", 0.1, 1e-9).near("2", 0.1005, 0.0005);
    assert!(result.0.render(Format::Html).len() < 500_000);
}
