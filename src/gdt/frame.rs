//! A datum frame: datums in order of precedence, each held to those before it. It is a pose of the
//! cloud, and the motions that the datums leave free.

use std::sync::Arc;

use super::associate::{Associated, associate};
use super::hold::{Bearing, PARALLEL};
use super::lever::Stance;
use super::settle::{Place, settle};
use super::{Association, Axis, Feature, GdtError, Nominal};
use crate::cloud::Points;
use crate::geometry::plane::Turn;
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{
    FitError, Frame, Freedom, Pose, Probe, Shape, Spread, Surface, Vec3, across,
};
use crate::units::Limits;

/// What makes a datum feature's maximum material boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boundary {
    pub size: Limits,
    /// The feature's own tolerance of orientation or position to the datums before it.
    pub tolerance: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Datum {
    pub members: Vec<Feature>,
    /// The points that it touches.
    pub contacts: Points,
    pub greatest_distance: Option<f64>,
    /// Each member's middle, in the frame.
    pub(super) ideals: Vec<Surface>,
    pub(super) boundary: Option<Boundary>,
    /// The motions that were free before it, those that it stops, and how it feels them.
    pub(super) before: Freedom,
    pub(super) stops: Freedom,
    pub(super) probes: Vec<Probe>,
    pub(super) floats: bool,
    pub(super) stance: Stance,
}

#[derive(Clone, Debug)]
pub(crate) struct DatumFrame {
    pub datums: Vec<Datum>,
    /// Carries the cloud into the frame.
    pub(super) pose: Pose,
    pub(super) freedom: Freedom,
    /// Whether the frame's coordinates are the drawing's, and if not, why not.
    pub(super) is_drawn: Result<(), GdtError>,
    /// Whether a datum axis may run the other way.
    pub(super) may_be_reversed: bool,
    /// The primary direction, and one that stops the turn about it.
    pub(super) bearings: Vec<Bearing>,
    /// The axis that the datums give a part to turn about, in the frame.
    pub(super) spindle: Option<Frame>,
    /// The turns of the drawing that the datums cannot tell apart, the first being none.
    pub(super) symmetries: Vec<Pose>,
}

impl Default for DatumFrame {
    fn default() -> Self {
        Self {
            datums: Vec::new(),
            pose: Pose::default(),
            freedom: Freedom::all(),
            is_drawn: Ok(()),
            may_be_reversed: false,
            bearings: Vec::new(),
            spindle: None,
            symmetries: vec![Pose::default()],
        }
    }
}

impl DatumFrame {
    /// The frame with one more datum, of the lowest precedence: a feature, or several together.
    pub fn with(
        &self,
        features: &[Feature],
        association: Association,
        boundary: Option<Boundary>,
    ) -> Result<Self, GdtError> {
        let members =
            as_one_plane(features.iter().map(Feature::as_face).collect::<Result<_, _>>()?)?;
        let first = members.first().ok_or(GdtError::TooLittleForDatum)?;
        if let Some(weakness) = members.iter().find_map(Feature::weakness) {
            return Err(weakness);
        }
        let (mut associated, mut sets_direction) = (Vec::new(), false);
        for member in &members {
            let (start, turn) = if member.shape().has_direction() {
                self.hold(&member.axis)?
            } else {
                (Vec3::z(), Turn::Not)
            };
            sets_direction |= !matches!(turn, Turn::Not);
            associated.push(associate(member, association, start, turn)?);
        }
        if sets_direction && members.len() == 1 && first.shape() == Shape::Circle {
            return Err(GdtError::TooLittleForDatum);
        }

        let mut next = self.clone();
        let drawn = self.is_drawn.clone().and_then(|()| {
            members.iter().map(drawn_middle).collect::<Result<Vec<Surface>, GdtError>>()
        });
        let drawn = drawn.and_then(|drawn| self.numbered(&members, drawn));
        next.is_drawn = drawn.as_ref().map(drop).map_err(Clone::clone);
        let ideals = drawn.or_else(|reason| self.assumed_middles(&members, &associated, reason))?;
        let place = |((feature, associated), ideal): ((&'_ Feature, &Associated), &Surface)| {
            (feature.outline(&associated.surface), *ideal)
        };
        let mut places: Vec<Place> = members
            .iter()
            .zip(&associated)
            .zip(&ideals)
            .map(place)
            .zip(&members)
            .map(|((outline, ideal), feature)| Place { feature, outline, ideal })
            .collect();
        if next.is_drawn.is_ok() {
            places.extend(gauge_circle(&members, &associated[0], &ideals[0])?);
        }
        // A face that the earlier datums do not let the part slide up to can only turn it.
        let floats = first.shape() == Shape::Plane
            && !first.is_constructed
            && self
                .freedom
                .turns_and_shifts()
                .1
                .iter()
                .all(|shift| shift.dot(&ideals[0].frame.z).abs() < 1e-3);
        if next.is_drawn.is_ok() || members.len() > 1 {
            next.pose = settle(&places, &self.pose, &self.freedom, floats)?;
        }
        if next.is_drawn.is_ok() && places.iter().any(|place| place.is_reversed(&next.pose)) {
            next.is_drawn = Err(GdtError::Mirrored);
        }
        next.may_be_reversed |= sets_direction
            && members.len() == 1
            && first.shape().is_axial()
            && first.axis.sense.is_err();

        let probes: Vec<Probe> =
            places.iter().flat_map(|place| place.target().probes(&next.pose)).collect();
        let (stops, left) = self.freedom.split(&probes, floats);
        let mut touched: Vec<(usize, usize)> =
            associated[0].contacts.iter().map(|&point| (0, point)).collect();
        if members.len() > 1 {
            (next.pose, touched) =
                together(&members, &associated, &ideals, association, &next.pose, &stops)?;
        }
        if !stops.0.is_empty() {
            let keeps = |turn: &Pose, ideal: &Surface| {
                ideal.excess(&turn.point(&ideal.frame.origin)).0.abs() < 1e-6
                    && (turn.rotation * ideal.frame.z - ideal.frame.z).norm() < 1e-6
            };
            let keeps_own = |turn: &Pose| {
                ideals.iter().all(|ideal| {
                    ideals.iter().any(|other| {
                        (turn.point(&ideal.frame.origin) - other.frame.origin).norm() < 1e-6
                    })
                })
            };
            let others = super::numbering::symmetries(first).into_iter().skip(1).filter(|turn| {
                keeps_own(turn)
                    && self
                        .datums
                        .iter()
                        .flat_map(|datum| &datum.ideals)
                        .all(|ideal| keeps(turn, ideal))
            });
            next.symmetries = std::iter::once(Pose::default()).chain(others).collect();
        }
        next.freedom = left;
        next.take_bearings(first, &ideals)?;
        next.datums.push(Datum {
            contacts: super::value::gather(&members, &touched),
            greatest_distance: associated[0].greatest_distance,
            stance: Stance::new(&members, &stops, &probes, floats, &next.pose),
            before: self.freedom.clone(),
            members,
            ideals,
            boundary,
            stops,
            probes,
            floats,
        });
        Ok(next)
    }

    /// Where the drawing does not place them, one feature belongs where it is, and several belong
    /// on one axis.
    fn assumed_middles(
        &self,
        members: &[Feature],
        associated: &[Associated],
        reason: GdtError,
    ) -> Result<Vec<Surface>, GdtError> {
        let posed = |surface: &Surface| Surface {
            frame: self.pose.frame(&surface.frame),
            ..surface.middle()
        };
        let [first, .., last] = associated else {
            return Ok(associated.iter().map(|only| posed(&only.surface)).collect());
        };
        let centre = first.surface.frame.origin;
        let direction =
            (last.surface.frame.origin - centre).try_normalize(1e-3).ok_or(reason.clone())?;
        let is_on_it = |member: &Feature| {
            member.shape().is_axial() && member.axis.direction.dot(&direction).abs() > 0.995
        };
        if !members.iter().all(is_on_it) {
            return Err(reason);
        }
        let (direction, _) = self.hold(&Axis { direction, ..members[0].axis.clone() })?;
        let facing = |member: &Feature| {
            posed(
                &Surface::new(Shape::Line, centre, &direction, 0.0).facing(&member.axis.direction),
            )
        };
        Ok(members.iter().map(facing).collect())
    }

    /// Notes the directions and the axis that the last datum has fixed.
    fn take_bearings(&mut self, feature: &Feature, ideals: &[Surface]) -> Result<(), GdtError> {
        let (back, own, is_drawn) =
            (self.pose.rotation.transpose(), ideals[0].frame, self.is_drawn.is_ok());
        let own_bearing =
            Bearing { measured: back * own.z, nominal: feature.axis.nominal.direction };
        let bearing =
            |way: Vec3| Bearing { measured: back * way, nominal: is_drawn.then_some(way) };
        let (turns, shifts) = self.freedom.turns_and_shifts();
        let has_direction = feature.shape().has_direction();
        match (&turns[..], self.bearings.len()) {
            ([] | [_], 0) if has_direction => self.bearings.push(own_bearing),
            ([] | [_], 0) => {
                self.bearings.push(bearing(turns.first().map_or(own.z, |only| only.turn)))
            }
            ([_, _, ..], _) if has_direction => return Err(GdtError::TooLittleForDatum),
            _ => {}
        }
        if let ([], [primary]) = (&turns[..], &self.bearings[..]) {
            let axis = self.pose.rotation * primary.measured;
            let pivot = self.spindle.unwrap_or(ideals[ideals.len() - 1].frame).origin;
            let arm = across(&(own.origin - pivot), &axis)
                .try_normalize(1e-9)
                .unwrap_or(Frame::along(pivot, &axis).x);
            self.bearings.push(if has_direction && across(&own.z, &axis).norm() > PARALLEL {
                own_bearing
            } else {
                bearing(arm)
            });
        }
        if let [only] = turns[..]
            && shifts.iter().all(|shift| across(shift, &only.turn).norm() < 1e-3)
        {
            self.spindle.get_or_insert(Frame::along(only.turn.cross(&only.shift), &only.turn));
        }
        Ok(())
    }
}

/// A feature's nominal middle, if enough is known of the way that it faces to put it there.
fn drawn_middle(feature: &Feature) -> Result<Surface, GdtError> {
    let middle = feature.axis.nominal.middle(feature.shape())?;
    match &feature.axis.sense {
        Err(GdtError::SenseUnknown) | Ok(()) => Ok(middle),
        Err(error) => Err(error.clone()),
    }
}

/// A cone stops sliding where its diameter is the nominal one.
fn gauge_circle<'a>(
    members: &'a [Feature],
    associated: &Associated,
    ideal: &Surface,
) -> Result<Option<Place<'a>>, GdtError> {
    let ([feature], Shape::Cone) = (members, associated.surface.shape) else { return Ok(None) };
    let Some(diameter) = feature.axis.nominal.size else { return Ok(None) };
    let along = (diameter - feature.size()?) / 2.0 / libm::tan(feature.surface.flare);
    Ok(Some(Place {
        feature,
        outline: vec![associated.surface.frame.advanced(along).origin],
        ideal: Surface { shape: Shape::Plane, ..*ideal },
    }))
}

/// Parallel planes as one, with the steps between them taken out; other features as they are.
fn as_one_plane(members: Vec<Feature>) -> Result<Vec<Feature>, GdtError> {
    if members.len() < 2 || members.iter().all(|member| member.shape() != Shape::Plane) {
        return Ok(members);
    }
    let (first, mut points) = (&members[0], Points::default());
    for member in &members {
        let (Nominal { at, direction, .. }, guide) = (member.axis.nominal, &first.axis);
        let is_alike = member.axis.direction.dot(&guide.direction) > 0.99
            && direction
                .zip(guide.nominal.direction)
                .is_none_or(|(own, other)| (own - other).norm() < PARALLEL);
        if member.shape() != Shape::Plane || !is_alike {
            return Err(GdtError::NotCommon);
        }
        let step = at
            .zip(guide.nominal.at)
            .zip(direction)
            .map_or(0.0, |((own, other), normal)| (own - other).dot(&normal))
            + member.standoff
            - first.standoff;
        if ((member.axis.centre - guide.centre).dot(&guide.direction) - step).abs()
            > 0.5 + 0.02 * (member.axis.centre - guide.centre).norm()
        {
            return Err(GdtError::NotCommon);
        }
        let positions =
            member.points.positions.iter().map(|point| point - guide.direction * step).collect();
        points = points.joined(&Points { positions, ..(*member.points).clone() });
    }
    let spread = Spread::of(&points.positions);
    let surface = Surface::new(Shape::Plane, spread.centroid, &spread.axes[0], 0.0)
        .facing(&first.axis.direction);
    let axis = Axis { centre: spread.centroid, direction: surface.frame.z, ..first.axis.clone() };
    let mut plane = Feature::new(axis, surface, Arc::new(points));
    plane.standoff = first.standoff;
    Ok(vec![plane])
}

/// Associates features of size as one body: gauges at their true places that all close in alike.
fn together(
    members: &[Feature],
    associated: &[Associated],
    ideals: &[Surface],
    association: Association,
    start: &Pose,
    freedom: &Freedom,
) -> Result<(Pose, Vec<(usize, usize)>), GdtError> {
    if members.iter().any(|member| !member.shape().has_size() || member.is_constructed) {
        return Ok((*start, Vec::new()));
    }
    let mut targets = Vec::new();
    for ((member, own), ideal) in members.iter().zip(associated).zip(ideals) {
        let sign = if association == Association::Contact { member.side()?.sign() } else { 0.0 };
        targets.push(Target {
            sign,
            ..Target::new(&member.points.positions, Surface { frame: ideal.frame, ..own.surface })
        });
    }
    let body = Body { targets: &targets, freedom, floats: false };
    let (pose, rms) = body.least_squares(start);
    match association {
        _ if !rms.is_finite() => Err(FitError::NotConverged.into()),
        Association::Contact => Ok(body.narrowest(&pose).map(|zone| (zone.pose, zone.deciding))?),
        _ => Ok((pose, Vec::new())),
    }
}
