//! A worm's nominal flank, and a ball's contact with it.

use std::f64::consts::{PI, TAU};

use super::WormError;
use super::form::{Curve, Form};
use crate::geometry::screw::{Foot, Generator, Screw};
use crate::geometry::{FitError, Hand, Vec3, radius, towards};

/// What the drawing says a worm should be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Design {
    pub form: Form,
    pub hand: Hand,
    pub starts: u32,
    pub lead: f64,
    /// A ZPA worm needs none: its tool's path gives its size.
    pub reference_diameter: Option<f64>,
    /// Axial, at the reference diameter. Half the axial pitch, or what the ZPA tool leaves, if not given.
    pub tooth_thickness: Option<f64>,
}

impl Design {
    pub fn axial_pitch(&self) -> f64 {
        self.lead / f64::from(self.starts)
    }

    pub fn module(&self) -> f64 {
        self.axial_pitch() / PI
    }
}

/// One row of a flank's axial section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Section {
    pub radius: f64,
    /// The flank's z at angle zero, and how fast that grows with the radius.
    pub z: f64,
    pub slope: f64,
    /// Where the generator has this radius.
    parameter: f64,
    angle: f64,
}

/// The flank of [`super::form`], in its coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Flank {
    pub design: Design,
    screw: Screw<Curve>,
    /// From below the root to above the tip. It only starts the exact solver.
    sections: Vec<Section>,
}

/// Where a ball's centre is, and where the ball touches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub centre: Vec3,
    pub contact: Vec3,
}

impl Flank {
    pub fn new(design: Design) -> Result<Self, WormError> {
        let (module, is_milled) = (design.module(), matches!(design.form, Form::Zpa { .. }));
        let own_radius =
            if let Form::Zpa { path_radius, .. } = design.form { path_radius } else { 0.0 };
        let reference_radius =
            design.reference_diameter.map_or(own_radius, |diameter| diameter / 2.0);
        let mut curve =
            Curve { form: design.form, advance: design.lead / TAU, reference_radius, spacing: 0.0 };
        let mut flank = Self::swept(
            design,
            curve,
            if is_milled { [-2.0, 5.0] } else { [-1.6, 2.0] }.map(|modules| modules * module),
        )?;
        let Some(thickness) =
            design.tooth_thickness.or((!is_milled).then(|| design.axial_pitch() / 2.0))
        else {
            return Ok(flank);
        };
        // The flank follows the spacing almost one for one.
        let range = [0, flank.sections.len() - 1].map(|i| flank.sections[i].parameter);
        for _ in 0..60 {
            let miss = (flank.tooth_thickness(reference_radius)? - thickness) / 2.0;
            if miss.abs() < 1e-11 * reference_radius {
                return Ok(flank);
            }
            let follows = if matches!(design.form, Form::Zn(_) | Form::Zk { .. }) {
                libm::cos(libm::atan2(curve.advance, reference_radius))
            } else {
                1.0
            };
            curve.spacing += miss * follows;
            flank = Self::swept(design, curve, range)?;
        }
        Err(WormError::Impossible)
    }

    /// Keeps the upper part of the range over which the curve exists and climbs.
    fn swept(design: Design, curve: Curve, [low, high]: [f64; 2]) -> Result<Self, WormError> {
        let section = |parameter: f64| {
            let (point, tangent) = curve.at(parameter);
            let (r, angle) = (radius(&point), libm::atan2(point.y, point.x));
            let (outward, turning) = (
                (point.x * tangent.x + point.y * tangent.y) / r,
                (point.x * tangent.y - point.y * tangent.x) / (r * r),
            );
            let slope = (tangent.z - curve.advance * turning) / outward;
            (outward > 0.0 && slope.is_finite() && point.x > 0.0).then_some(Section {
                radius: r,
                z: point.z - curve.advance * angle,
                slope,
                parameter,
                angle,
            })
        };
        let mut sections: Vec<Section> = (0..=64)
            .rev()
            .map_while(|i| section(low + (high - low) * f64::from(i) / 64.0))
            .collect();
        sections.reverse();
        if sections.len() < 32 {
            return Err(WormError::Impossible);
        }
        Ok(Self {
            design,
            screw: Screw { generator: curve, advance: curve.advance, spread: 0.0 },
            sections,
        })
    }

    pub(super) fn advance(&self) -> f64 {
        self.screw.advance
    }

    /// The least and greatest radius at which the flank is known.
    pub fn radii(&self) -> [f64; 2] {
        [0, self.sections.len() - 1].map(|i| self.sections[i].radius)
    }

    /// The axial section near a radius, by interpolation.
    pub(super) fn section(&self, radius: f64) -> Section {
        let above = self
            .sections
            .partition_point(|section| section.radius < radius)
            .clamp(1, self.sections.len() - 1);
        let (a, b) = (self.sections[above - 1], self.sections[above]);
        let share = (radius - a.radius) / (b.radius - a.radius);
        let between =
            |part: fn(&Section) -> f64| part(&a) + share.clamp(0.0, 1.0) * (part(&b) - part(&a));
        Section {
            radius,
            z: a.z + share * (b.z - a.z),
            slope: between(|s| s.slope),
            parameter: between(|s| s.parameter),
            angle: between(|s| s.angle),
        }
    }

    /// The nearest point of the flank, and the unit normal there, out of the material. The point's
    /// own angle must be its angle along the flank: within half a turn of zero.
    pub fn nearest(&self, point: &Vec3) -> Result<(Foot, Vec3), FitError> {
        let section = self.section(radius(point));
        let foot = self.screw.foot(
            point,
            section.parameter,
            libm::atan2(point.y, point.x) - section.angle,
        )?;
        Ok((foot, towards(foot.normal.normalize(), &-Vec3::z())))
    }

    /// The ball whose centre is at angle zero and the given distance from the axis, and which
    /// touches the flank. A ball of no size gives the flank's own point.
    pub fn target(&self, distance: f64, ball_radius: f64) -> Result<Target, WormError> {
        let [least, most] = self.radii();
        let off_flank = WormError::OffFlank { distance, least, most };
        let mut centre = Vec3::new(distance, 0.0, self.section(distance).z - ball_radius);
        for _ in 0..50 {
            let (foot, normal) = self.nearest(&centre).map_err(|_| off_flank.clone())?;
            let gap = (centre - foot.point).dot(&normal) - ball_radius;
            if gap.abs() < 1e-12 * (1.0 + distance) {
                return Some(Target { centre, contact: foot.point })
                    .filter(|_| (least..=most).contains(&radius(&foot.point)))
                    .ok_or(off_flank);
            }
            centre.z -= gap / normal.z;
        }
        Err(off_flank)
    }

    /// As [`Self::target`], for a ball that must also fit into the tooth space.
    pub fn reachable_target(&self, distance: f64, ball_radius: f64) -> Result<Target, WormError> {
        let target = self.target(distance, ball_radius)?;
        // The other flank is this one's image about z = 0.
        if target.centre.z < 0.0 {
            Err(WormError::BallTooLarge { ball: 2.0 * ball_radius, distance })
        } else {
            Ok(target)
        }
    }

    /// The nominal axial thickness of a tooth.
    pub fn tooth_thickness(&self, radius: f64) -> Result<f64, WormError> {
        Ok(self.design.axial_pitch() - 2.0 * self.target(radius, 0.0)?.centre.z)
    }
}
