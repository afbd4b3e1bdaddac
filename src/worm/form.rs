//! The curves that sweep a worm's flank.
//!
//! Each is for a right-hand worm about the z axis, with the middle of a tooth space at z = 0 and
//! angle zero, and for that space's flank on the +z side. The other flank is the same after half a
//! turn about the x axis, and a left-hand worm is the mirror image in y.

use crate::geometry::Vec3;
use crate::geometry::screw::Generator;

/// Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// Straight in the axial section, at this pressure angle.
    Za(f64),
    /// Straight in the normal section of the tooth space.
    Zn(f64),
    /// An involute helicoid, with this normal pressure angle.
    Zi(f64),
    /// The envelope of a conical disc, whose radius is given at the worm's reference cylinder.
    Zk { pressure_angle: f64, tool_radius: f64 },
    /// The envelope of a tilted, offset end mill (Albu and Pozdîrcă).
    Zpa { tool_radius: f64, tilt: f64, path_radius: f64, eccentricity: f64 },
}

/// The parameter runs up the flank, at about a millimetre of radius to the unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub form: Form,
    /// Travel for each radian.
    pub advance: f64,
    pub reference_radius: f64,
    /// What widens the tooth space: a shift along z, or half the width of the tool.
    pub spacing: f64,
}

impl Curve {
    fn point(&self, t: f64) -> Vec3 {
        let (r, h) = (self.reference_radius, self.advance);
        let lead_angle = libm::atan2(h, r);
        // The direction across the tooth space, square to the reference helix.
        let normal = Vec3::new(0.0, -libm::sin(lead_angle), libm::cos(lead_angle));
        match self.form {
            Form::Za(angle) => Vec3::new(r + t, 0.0, self.spacing + t * libm::tan(angle)),
            Form::Zn(angle) => Vec3::x() * (r + t) + normal * (self.spacing + t * libm::tan(angle)),
            Form::Zi(angle) => {
                // The tangent to the base helix.
                let slope = libm::tan(libm::acos(libm::cos(lead_angle) * libm::cos(angle)));
                let base = h / slope;
                let along = ((r + t).powi(2) - base * base).sqrt();
                Vec3::new(base, along, self.spacing + along * slope)
            }
            Form::Zk { pressure_angle, tool_radius } => {
                // The cone's circle of this radius touches the flank where the cone's normal is
                // square to the screw motion: a cos ψ + b sin ψ = c.
                let (radius, (sin, cos)) = (tool_radius - t, libm::sincos(pressure_angle));
                let centre =
                    Vec3::x() * (r + tool_radius) + normal * (self.spacing + t * sin / cos);
                let spoke = |psi: f64| {
                    normal.cross(&Vec3::x()) * libm::sin(psi) - Vec3::x() * libm::cos(psi)
                };
                let miss = |psi: f64| {
                    let point = centre + spoke(psi) * radius;
                    (normal * cos + spoke(psi) * sin).dot(&Vec3::new(-point.y, point.x, h))
                };
                let [at_0, at_90, at_180] =
                    [0.0, 0.5, 1.0].map(|turn| miss(turn * std::f64::consts::PI));
                let (a, c) = ((at_0 - at_180) / 2.0, -(at_0 + at_180) / 2.0);
                let b = at_90 + c;
                centre
                    + spoke(libm::asin(c / libm::hypot(a, b).copysign(b)) - libm::atan(a / b))
                        * radius
            }
            Form::Zpa { tool_radius, tilt, path_radius, eccentricity } => {
                // The paper's equations 9 and 10, with u as the parameter.
                let (sin, cos) = libm::sincos(tilt);
                let reach =
                    (path_radius * path_radius - eccentricity * eccentricity).sqrt() + t * cos;
                let (xi_sin, xi_cos) =
                    libm::sincos(-libm::atan((eccentricity * sin + h * cos) / reach));
                Vec3::new(
                    reach - tool_radius * xi_cos * sin,
                    tool_radius * xi_sin + eccentricity,
                    self.spacing + tool_radius * cos * xi_cos + t * sin,
                )
            }
        }
    }
}

impl Generator for Curve {
    /// The tangent is a five-point difference, good to ten digits.
    fn at(&self, parameter: f64) -> (Vec3, Vec3) {
        let step = 1e-4 * self.reference_radius;
        let across = |steps: f64| {
            self.point(parameter + steps * step) - self.point(parameter - steps * step)
        };
        (self.point(parameter), (across(1.0) * 8.0 - across(2.0)) / (12.0 * step))
    }
}
