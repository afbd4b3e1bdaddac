//! Where a frame puts nominal features, and the best that its free motions and datum shift can do.

use nalgebra::Matrix3;

use super::settle::{Place, settle};
use super::{DatumFrame, Feature, GdtError};
use crate::geometry::rigid::{Body, Target, Zone};
use crate::geometry::{Frame, Pose, Shape, Surface, Vec3, across};

/// A feature's true position in the cloud's coordinates.
pub(crate) struct TruePosition {
    /// The origin is the nominal `at`, and z the nominal axis.
    pub frame: Frame,
    /// Whether the datums leave the feature free to slide along its axis.
    pub slides: bool,
    /// Turns the drawing's directions into the cloud's, where the datums stop all turning.
    pub rotation: Option<Matrix3<f64>>,
}

/// The best pose within what a frame allows.
pub(super) struct Fitted {
    pub zone: Zone,
    /// Where a datum is at its maximum material boundary: the best without that shift.
    pub unshifted: Option<Zone>,
}

/// How much harder a boundary holds than a zone. Each round leaves about one part in this many.
const STIFFNESS: f64 = 200.0;

impl DatumFrame {
    /// For an axis that the datums fix.
    pub fn locate(&self, at: &Vec3, direction: &Vec3) -> Result<TruePosition, GdtError> {
        let ideal = Surface::new(Shape::Line, *at, direction, 0.0);
        self.admit(&ideal)?;
        let (turns, shifts) = self.freedom.turns_and_shifts();
        if shifts.iter().any(|shift| across(shift, direction).norm() > 1e-6) {
            return Err(GdtError::FreeMotion("move sideways"));
        }
        if !turns.is_empty() && !self.is_on_spindle(&ideal) {
            return Err(GdtError::FreeMotion("turn about the datum axis"));
        }
        let back = self.pose.inverse();
        Ok(TruePosition {
            frame: back.frame(&ideal.frame),
            slides: !shifts.is_empty(),
            rotation: turns.is_empty().then_some(back.rotation),
        })
    }

    /// A face has a form to differ from its own datum by. An axis, a midplane or a centre has none.
    /// A pattern can still fail by its other members.
    pub fn refuse_own(&self, features: &[Feature]) -> Result<(), GdtError> {
        let [feature] = features else { return Ok(()) };
        let is_own = matches!(self.datums.first().map(|datum| &datum.members[..]), Some([only]) if only.shape() == feature.shape() && only.axis.centre == feature.axis.centre && only.axis.direction == feature.axis.direction);
        if is_own && !matches!(feature.shape(), Shape::Plane | Shape::Line) {
            Err(GdtError::OwnDatum)
        } else {
            Ok(())
        }
    }

    fn is_on_spindle(&self, ideal: &Surface) -> bool {
        self.spindle.is_some_and(|spindle| {
            ideal.shape == Shape::Line
                && across(&(ideal.frame.origin - spindle.origin), &spindle.z).norm() < 1e-6
                && across(&ideal.frame.z, &spindle.z).norm() < 1e-6
        })
    }

    /// Whether the drawing's coordinates can be trusted for something that lies here.
    pub(super) fn admit(&self, ideal: &Surface) -> Result<(), GdtError> {
        self.is_drawn.clone()?;
        // A feature on a datum axis is in the same place whichever way that axis runs.
        if self.may_be_reversed && !(self.is_on_spindle(ideal) && self.slides(&ideal.frame.z)) {
            Err(GdtError::SenseUnknown)
        } else {
            Ok(())
        }
    }

    pub(super) fn slides(&self, direction: &Vec3) -> bool {
        self.freedom
            .turns_and_shifts()
            .1
            .iter()
            .map(|shift| shift.dot(direction).powi(2))
            .sum::<f64>()
            > 1.0 - 1e-6
    }

    /// The features' nominal middles, and a pose that brings the features near to them.
    pub(super) fn approach(&self, features: &[Feature]) -> Result<(Vec<Surface>, Pose), GdtError> {
        let drawn: Vec<Surface> = features
            .iter()
            .map(|feature| feature.axis.nominal.middle(feature.shape()))
            .collect::<Result<_, _>>()?;
        drawn.iter().try_for_each(|ideal| self.admit(ideal))?;
        let places: Vec<Place> = features
            .iter()
            .zip(self.numbered(features, drawn)?)
            .map(|(feature, ideal)| Place {
                feature,
                outline: feature.outline(&feature.surface),
                ideal,
            })
            .collect();
        let pose = settle(&places, &self.pose, &self.freedom, false)?;
        for place in places.iter().filter(|place| place.feature.shape().has_direction()) {
            let angle = libm::asin(
                across(&(pose.rotation * place.feature.axis.direction), &place.ideal.frame.z)
                    .norm()
                    .min(1.0),
            )
            .to_degrees();
            if angle > super::register::WORST_ANGLE {
                return Err(GdtError::Misoriented(angle));
            }
            if place.feature.shape() == Shape::Plane && place.is_reversed(&pose) {
                return Err(GdtError::Mirrored);
            }
        }
        Ok((places.iter().map(|place| place.ideal).collect(), pose))
    }

    /// The narrowest zone for the targets together.
    pub(super) fn fit(&self, targets: &[Target], start: &Pose) -> Result<Fitted, GdtError> {
        let held = Body { targets, freedom: &self.freedom, floats: false }.narrowest(start)?;
        let Some(first) = self.datums.iter().position(|datum| datum.boundary.is_some()) else {
            return Ok(Fitted { zone: held, unshifted: None });
        };
        let (mut freedom, mut boundaries) = (self.datums[first].before.clone(), Vec::new());
        let members = || {
            self.datums[first..]
                .iter()
                .filter(|datum| datum.boundary.is_some())
                .flat_map(|datum| &datum.members)
        };
        let fillings: Vec<Vec<Vec3>> =
            members().map(Feature::between_points).collect::<Result<_, _>>()?;
        let mut fillings = fillings.iter();
        for datum in &self.datums[first..] {
            let Some(boundary) = datum.boundary else {
                freedom = freedom.keeping(&datum.stops, &datum.probes, datum.floats);
                continue;
            };
            for (member, ideal) in datum.members.iter().zip(&datum.ideals) {
                let side = member.side()?;
                let size = side
                    .pick(boundary.size.upper, boundary.size.lower)
                    .ok_or(GdtError::NoNominal("size"))?
                    + side.sign() * boundary.tolerance;
                let surface = Surface {
                    shape: member.shape(),
                    radius: size / 2.0 + member.offset()?,
                    ..*ideal
                };
                let held = [&member.points.positions]
                    .into_iter()
                    .chain(fillings.next())
                    .filter(|points| !points.is_empty());
                boundaries.extend(held.map(|points| Target {
                    sign: side.sign(),
                    weight: STIFFNESS,
                    ..Target::new(points, surface)
                }));
            }
        }
        // A point on its boundary is made to count as much as the zone does so far. The zone then
        // shrinks until the boundaries hold it.
        let shifted = |weight: f64| {
            let mut zone = held.clone();
            for _ in 0..30 {
                let level = zone.value;
                let all: Vec<Target> = targets
                    .iter()
                    .copied()
                    .chain(boundaries.iter().map(|&boundary| Target {
                        weight,
                        allowance: -level,
                        ..boundary
                    }))
                    .collect();
                zone = Body { targets: &all, freedom: &freedom, floats: false }
                    .narrowest(&zone.pose)?;
                if (zone.value - level).abs() < 1e-9 {
                    break;
                }
            }
            Ok::<Zone, GdtError>(zone)
        };
        // A stiff boundary also magnifies rounding, which can keep the solver from settling.
        let zone = shifted(STIFFNESS).or_else(|_| shifted(STIFFNESS / 10.0))?;
        let frozen = |targets: &[Target]| {
            Body { targets, freedom: &Default::default(), floats: false }.narrowest(&zone.pose)
        };
        // A datum feature that does not admit its boundary gives no shift.
        let is_admitted = frozen(&boundaries)?.value <= STIFFNESS * 1e-8;
        Ok(Fitted {
            zone: if is_admitted {
                Zone { motions: held.motions, ..frozen(targets)? }
            } else {
                held.clone()
            },
            unshifted: Some(held),
        })
    }
}

impl Feature {
    /// A boundary could slip between points that are far apart. There, its mating gauge stands in
    /// for the surface.
    fn between_points(&self) -> Result<Vec<Vec3>, GdtError> {
        if !self.shape().is_turned() || self.arc.to_degrees() > 350.0 {
            return Ok(Vec::new());
        }
        let gauge = self.mating()?.surface;
        let ring = |centre: Vec3| {
            (0..360).map(move |degrees| {
                centre + gauge.frame.turned(f64::from(degrees).to_radians()).x * gauge.radius
            })
        };
        Ok(self.outline(&gauge).into_iter().flat_map(ring).collect())
    }
}

impl Fitted {
    /// A method's name, with the motions that were used.
    pub fn describe(&self, method: &str) -> String {
        let free =
            if self.zone.motions > 0 { ", in the best pose that the datums allow" } else { "" };
        format!(
            "{method}{free}{}",
            if self.unshifted.is_some() { ", with datum shift" } else { "" }
        )
    }
}
