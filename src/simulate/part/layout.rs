//! Gives each feature a place: the drawing's, or one that suits its relations to the others.

use super::relations::{Relation, Tie, relations};
use super::wishes::{Wishes, choose, small};
use super::{Part, Piece, position};
use crate::eval::library::{self, nominal, worm};
use crate::geometry::{Frame, Shape, Side, Vec3, across};
use crate::plan::Selection;
use crate::simulate::figure;
use crate::simulate::reading::Quantity;
use crate::simulate::surface::{Body, Form};
use crate::units::Limits;

/// A body that has its place, and how another is tied to it.
pub(super) type Partner<'a> = (&'a Body, Tie);

pub(super) fn lay_out(part: &mut Part, wishes: &Wishes) {
    let relations = relations(part, wishes);
    let mut open: Vec<usize> = (0..part.pieces.len()).collect();
    let mut is_placed = vec![false; open.len()];
    while !open.is_empty() {
        let partner = |index: usize, relation: &Relation| {
            let other =
                relation.pieces[1 - relation.pieces.iter().position(|&piece| piece == index)?];
            is_placed[other].then_some((other, relation.tie))
        };
        // What the drawing places comes first, then what is parallel to something placed, and then
        // what is tied to it in any way.
        let urgency = |&at: &usize| {
            let piece = &part.pieces[open[at]];
            let (drawn, shape) = (nominal::nominal(piece.features[0]), piece.body.shape());
            let ties = relations.iter().enumerate().filter_map(|(rank, relation)| {
                let (other, tie) = partner(open[at], relation)?;
                Some((tie.angle([shape, part.pieces[other].body.shape()]) != 0.0, rank))
            });
            match (drawn.at, drawn.direction) {
                (Some(_), Some(_)) => Default::default(),
                (_, direction) => (
                    true,
                    direction.is_none(),
                    ties.min().unwrap_or((true, usize::MAX)),
                    shape == Shape::Width,
                ),
            }
        };
        let index = open.remove((0..open.len()).min_by_key(urgency).unwrap_or(0));
        let bodies = |index: usize| &part.pieces[index].body;
        let partners: Vec<Partner> = relations
            .iter()
            .filter_map(|relation| partner(index, relation))
            .map(|(other, tie)| (bodies(other), tie))
            .collect();
        let placed: Vec<&Body> =
            (0..is_placed.len()).filter(|&other| is_placed[other]).map(bodies).collect();
        let (frame, note) = place(&part.pieces[index], &partners, &placed, wishes);
        let piece = &mut part.pieces[index];
        if let Some(places) =
            library::places(piece.features[0]).filter(|_| piece.features[0].kind_name == "pattern")
        {
            piece.body.members = places.iter().map(|place| place - frame.origin).collect();
        }
        (piece.body.frame, piece.guesses.place, is_placed[index]) = (frame, note.is_some(), true);
        piece.guesses.notes.extend(note);
    }
    for relation in relations.iter().filter(|relation| relation.tie == Tie::Face) {
        let face = part.pieces[relation.pieces[1]].body.frame.origin;
        lead_from(&mut part.pieces[relation.pieces[0]].body, &face);
    }
}

/// Its frame, and what was assumed for it.
fn place(
    piece: &Piece,
    partners: &[Partner],
    placed: &[&Body],
    wishes: &Wishes,
) -> (Frame, Option<String>) {
    let (feature, body) = (piece.features[0], &piece.body);
    match (&body.form, worm::Drawing::of(feature)) {
        (Form::Worm(_), Ok(drawing)) => return (drawing.frame, None),
        // A contour's rows are axial and radial coordinates.
        (Form::Thread(thread), _) if thread.is_section => {
            let start =
                feature.fields.number("gauge_plane").map_or(0.0, |x| x - thread.gauge_plane);
            return (Frame::new(Vec3::x() * start, &Vec3::x(), &Vec3::y()), None);
        }
        _ => {}
    }
    let drawn = nominal::nominal(feature);
    let stated = if body.shape() == Shape::Point { drawn.face } else { drawn.direction };
    let direction = stated.unwrap_or_else(|| direction(piece, partners, drawn.face));
    let at = drawn.at.unwrap_or_else(|| {
        let usual = piece.source.bounds().map_or_else(
            || position::middle(body, &direction, partners, placed),
            |bounds| bounds.0,
        );
        let middle = Vec3::from_fn(|axis, _| {
            let is_centre = |quantity: &Quantity| {
                ["center", "coordinate"].contains(&quantity.name) && quantity.axis == Some(axis)
            };
            choose(wishes.such(&piece.features, is_centre, Limits::NONE), Some(usual[axis]), small)
                .unwrap_or(usual[axis])
        });
        middle - direction * body.bulk().1 / 2.0
    });
    let spelt = |vector: Vec3| {
        format!("({})", vector.iter().map(|part| figure(*part)).collect::<Vec<String>>().join(", "))
    };
    let way =
        if body.shape().is_flat() || body.shape() == Shape::Circle { "normal" } else { "axis" };
    let notes: Vec<String> = [
        drawn.at.is_none().then(|| format!("at {} mm", spelt(at))),
        (stated.is_none() && body.shape().has_direction())
            .then(|| format!("{way} {}", spelt(direction))),
    ]
    .into_iter()
    .flatten()
    .collect();
    let frame = match drawn.face.filter(|face| across(face, &direction).norm() > 1e-6) {
        Some(face) => Frame::new(at, &direction, &face),
        None => Frame::along(at, &direction),
    };
    (frame, (!notes.is_empty()).then(|| notes.join(", ")))
}

/// Of the likely directions, the first that suits its partners best.
fn direction(piece: &Piece, partners: &[Partner], face: Option<Vec3>) -> Vec3 {
    let shape = piece.body.shape();
    let wanted: Vec<(Frame, f64)> = partners
        .iter()
        .filter(|partner| partner.0.shape().has_direction())
        .map(|(other, tie)| (other.frame, tie.angle([shape, other.shape()])))
        .chain(face.map(|face| (Frame::along(Vec3::zeros(), &face), 90f64.to_radians())))
        .collect();
    let by_region = piece.source.regions.first().map(|region| match **region {
        Selection::Cylinder { axis, .. } => Vec3::from(axis).normalize(),
        Selection::Box(from, to) => {
            let sides = (Vec3::from(to) - Vec3::from(from)).abs();
            let odd = sides.map(|side| (side - (sides.sum() - sides.max() - sides.min())).abs());
            Vec3::ith(
                if shape.is_flat() {
                    sides.imin()
                } else {
                    2 - Vec3::new(odd.z, odd.y, odd.x).imax()
                },
                1.0,
            )
        }
        _ => Vec3::z(),
    });
    let suggested = wanted.iter().zip(partners).flat_map(|((frame, angle), (other, tie))| {
        // Parallel faces look away from each other, and a hole runs into its face.
        let is_hole = piece.body.side() == Some(Side::Internal);
        let is_reversed = *angle == 0.0
            && (shape == Shape::Plane && *tie != Tie::Centred(3.0)
                || *tie == Tie::Face
                || is_hole && other.shape() == Shape::Plane);
        let (sin, cos) = libm::sincos(*angle);
        let along = frame.z * if is_reversed { -cos } else { cos };
        [-frame.x, -frame.y].map(|sideways| along + sideways * sin)
    });
    let misfit = |way: &Vec3| {
        let sum: f64 = wanted
            .iter()
            .map(|(frame, angle)| (way.dot(&frame.z).abs() - libm::cos(*angle).abs()).abs())
            .sum();
        (sum * 1e6).round() as u64
    };
    let candidates =
        by_region.into_iter().chain(suggested).chain([Vec3::z(), Vec3::x(), Vec3::y()]);
    candidates.min_by_key(misfit).unwrap_or(Vec3::z())
}

/// Lets a tapered thread start from the end that is nearer to its face, and have its size behind that.
fn lead_from(body: &mut Body, face: &Vec3) {
    let Form::Thread(thread) = &mut body.form else { return };
    if body.frame.local(face).z > thread.length / 2.0 {
        body.frame = Frame::along(body.frame.advanced(thread.length).origin, &-body.frame.z);
    }
    thread.gauge_plane += body.frame.local(face).z;
}
