//! Each form against the property that defines it.

use std::f64::consts::{PI, TAU};

use super::pose::PlacedWorm;
use super::{Design, Flank, Form};
use crate::geometry::least_squares::assert_gradients;
use crate::geometry::{Frame, Hand, Vec3};

const ANGLE: f64 = 20.0 * PI / 180.0;
/// Module 5, three starts, reference diameter 50.
const ADVANCE: f64 = 7.5;

fn worm(form: Form) -> Flank {
    Flank::new(Design {
        form,
        hand: Hand::Right,
        starts: 3,
        lead: TAU * ADVANCE,
        reference_diameter: Some(50.0),
        tooth_thickness: None,
    })
    .unwrap()
}

/// How far a point lies out of the flank's material.
fn clearance(flank: &Flank, point: &Vec3) -> f64 {
    let (foot, normal) = flank.nearest(point).unwrap();
    (point - foot.point).dot(&normal)
}

/// The direction across the tooth space, square to the reference helix.
fn across() -> Vec3 {
    Vec3::new(0.0, -ADVANCE, 25.0).normalize()
}

/// How far along `across` from a point of the x axis the flank lies.
fn half_space(flank: &Flank, x: f64) -> f64 {
    (0..60).fold(3.0, |along, _| along + clearance(flank, &(Vec3::x() * x + across() * along)))
}

#[test]
fn albu_and_pozdircas_ball() {
    let form = Form::Zpa {
        tool_radius: 5.0,
        tilt: 19.8f64.to_radians(),
        path_radius: 30.0,
        eccentricity: 1.8,
    };
    let flank = Flank::new(Design {
        form,
        hand: Hand::Right,
        starts: 4,
        lead: TAU * 10.0,
        reference_diameter: None,
        tooth_thickness: None,
    })
    .unwrap();
    let target = flank.reachable_target(34.0, 1.0).unwrap();
    assert!((target.centre.z - 5.338_487).abs() < 5e-7);
    // The paper's x, y and z are z, x and y here.
    assert!((target.contact - Vec3::new(33.668_521, -0.266_213, 6.243_613)).amax() < 5e-7);
}

#[test]
fn every_form_has_half_a_pitch_of_tooth_at_the_reference_diameter() {
    for form in [
        Form::Za(ANGLE),
        Form::Zn(ANGLE),
        Form::Zi(ANGLE),
        Form::Zk { pressure_angle: ANGLE, tool_radius: 100.0 },
    ] {
        assert!(
            clearance(&worm(form), &Vec3::new(25.0, 0.0, 5.0 * PI / 4.0)).abs() < 1e-9,
            "{form:?}"
        );
    }
}

#[test]
fn za_is_straight_in_the_axial_section() {
    let flank = worm(Form::Za(ANGLE));
    for r in [20.0, 23.0, 30.0] {
        assert!(
            (flank.target(r, 0.0).unwrap().centre.z
                - 5.0 * PI / 4.0
                - (r - 25.0) * libm::tan(ANGLE))
            .abs()
                < 1e-9
        );
    }
}

#[test]
fn zn_is_straight_in_the_normal_section_and_za_is_not() {
    let bow = |flank: &Flank, x: f64| {
        half_space(flank, x) - half_space(flank, 25.0) - (x - 25.0) * libm::tan(ANGLE)
    };
    for x in [20.0, 23.0, 30.0] {
        assert!(bow(&worm(Form::Zn(ANGLE)), x).abs() < 1e-9);
        assert!(bow(&worm(Form::Za(ANGLE)), x).abs() > 1e-3);
    }
}

/// Its transverse section is an involute: the angle falls by inv(acos(base / r)).
#[test]
fn zi_is_an_involute_helicoid() {
    let flank = worm(Form::Zi(ANGLE));
    let base_lead_angle = libm::acos(libm::cos(libm::atan(ADVANCE / 25.0)) * libm::cos(ANGLE));
    let involute = |r: f64| {
        let pressure = libm::acos(ADVANCE / libm::tan(base_lead_angle) / r);
        libm::tan(pressure) - pressure
    };
    for r in [20.0, 23.0, 30.0] {
        let angle = involute(25.0) - involute(r);
        assert!(
            clearance(
                &flank,
                &Vec3::new(r * libm::cos(angle), r * libm::sin(angle), 5.0 * PI / 4.0)
            )
            .abs()
                < 1e-9
        );
    }
}

/// Every circle of the cone touches the flank and none cuts it, once one circle is made to touch.
#[test]
fn zk_is_tangent_to_its_disc() {
    let flank = worm(Form::Zk { pressure_angle: ANGLE, tool_radius: 100.0 });
    let least_clearance = |radius: f64| {
        let centre = Vec3::x() * 125.0 + across() * (3.5 + (100.0 - radius) * libm::tan(ANGLE));
        let at = |psi: f64| {
            clearance(
                &flank,
                &(centre
                    + (across().cross(&Vec3::x()) * libm::sin(psi) - Vec3::x() * libm::cos(psi))
                        * radius),
            )
        };
        let (mut low, mut high) = (-0.1, 0.1);
        for _ in 0..60 {
            let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
            if at(a) < at(b) { high = b } else { low = a }
        }
        at(low)
    };
    // A disc that is narrower than the true one by w clears the flank by w cos α everywhere.
    for radius in [95.5, 98.0, 104.5] {
        assert!((least_clearance(radius) - least_clearance(100.0)).abs() < 1e-8);
    }
}

#[test]
fn gradients_match_differences() {
    for (hand, z) in [(Hand::Right, 4.0), (Hand::Right, 14.0), (Hand::Left, 4.0), (Hand::Left, 9.0)]
    {
        let flank = Flank::new(Design { hand, ..worm(Form::Zn(ANGLE)).design }).unwrap();
        let worm = PlacedWorm {
            flank: &flank,
            frame: Frame::along(Vec3::zeros(), &Vec3::new(0.1, 0.2, 1.0)),
            ball_radius: 1.0,
            thickening: 0.0,
        };
        assert_gradients(&worm, &worm.frame.global(&Vec3::new(20.0, 17.0, z)), 1e-4);
    }
}
