//! Tests that need the solver's insides. The rest are in tests/, through the public interface.

use std::f64::consts::TAU;

use super::model::ThreadModel;
use super::search::first_stage;
use super::{Design, Options, measure};
use crate::geometry::least_squares::assert_gradients;
use crate::geometry::{Frame, Hand, Side, Vec3, across, angle_between, towards};

const PITCH: f64 = 1.75;
const H: f64 = 0.866_025_403_784_438_6 * PITCH;

fn m12() -> Design {
    Design {
        side: Side::External,
        hand: Hand::Right,
        starts: 1,
        pitch: PITCH,
        flank_angles: [30f64.to_radians(); 2],
        taper: 0.0,
        pitch_diameters: [10.863; 2],
        crest: 3.0 * H / 8.0,
        crest_radius: 0.0,
        reach: H / 4.0,
        section: None,
    }
}

#[test]
fn gradients_match_differences() {
    let design = Design {
        side: Side::Internal,
        hand: Hand::Left,
        starts: 3,
        flank_angles: [0.1, 0.7],
        taper: 0.1,
        ..m12()
    };
    let model = ThreadModel::nominal(
        &design,
        Frame::along(Vec3::new(1.0, 2.0, 3.0), &Vec3::new(0.3, 0.2, 1.0)),
        10.8,
        -1.0,
    );
    for z in [4.0, 4.9] {
        assert_gradients(&model, &model.frame.global(&Vec3::new(3.0, -4.2, z)), 1e-6);
    }
}

/// Shchurov's clouds: radial sections of the basic profile from z = 1 to z = 13.
fn sections(step: f64) -> Vec<Vec3> {
    let point = |z: f64, angle: f64| {
        let from_ridge =
            ((z - PITCH * angle / TAU + PITCH / 2.0).rem_euclid(PITCH) - PITCH / 2.0).abs();
        let radius = 10.863 / 2.0
            + ((PITCH / 4.0 - from_ridge) * 3f64.sqrt()).clamp(-H / 4.0, 3.0 * H / 8.0);
        Vec3::new(radius * libm::cos(angle), radius * libm::sin(angle), z)
    };
    let stations = (0..=(12.0 / step).round() as usize).map(|i| 1.0 + i as f64 * step);
    stations
        .flat_map(|z| (0..360).map(move |degree| point(z, f64::from(degree).to_radians())))
        .collect()
}

/// The paper gives its clouds' sizes, and the z of each centroid, from which the sections' spacing
/// follows. The first stage is exact only where that spacing divides the pitch.
#[test]
fn shchurovs_first_stage_beside_the_final_axis() {
    let mut table = String::from("points   first stage          paper               final axis\n");
    for (size, step, paper_tilt, paper_shift) in [
        (87_000, 0.05, 0.0, 0.0),
        (65_000, 1.0 / 15.0, 0.034, 7.59),
        (43_000, 0.1, 0.028, 7.22),
        (22_000, 0.2, 0.016, 7.45),
        (13_000, 1.0 / 3.0, 0.113, 34.18),
    ] {
        let points = sections(step);
        assert!((points.len() as f64 / f64::from(size) - 1.0).abs() < 0.03);
        let [first, last] = first_stage(&points, &Vec3::z(), PITCH);
        let tilt = angle_between(&(last - first), &Vec3::z()).to_degrees();
        let shift = 1e3 * first.xy().norm();
        assert!((shift - paper_shift).abs() <= 0.1 * paper_shift + 0.01, "{size}: {shift} µm");

        let thread = measure(&points.clone().into(), &m12(), &Options::default()).unwrap();
        let axis = towards(thread.frame().z, &Vec3::z());
        assert!(angle_between(&axis, &Vec3::z()).to_degrees() < 1e-6);
        assert!(across(&thread.centre(), &Vec3::z()).norm() < 1e-6);
        assert!(
            (thread.virtual_pitch_diameter(0.0).unwrap().virtual_diameter - 10.863).abs() < 1e-6
        );
        table += &format!(
            "{size}    {tilt:.3}°  {shift:5.2} µm     {paper_tilt:.3}°  {paper_shift:5.2} µm    under 0.000001° and 0.001 µm\n"
        );
    }
    insta::assert_snapshot!(table);
}
