//! How far each flat face reaches. A plan gives a plane no outline, so it gets that of the part.

use super::{Part, Piece};
use crate::geometry::{Frame, Shape, Side, Vec3, across, radius};
use crate::plan::Term;
use crate::simulate::surface::{Body, Form, Outline};
use crate::simulate::{figure, millimetres, rounded};

/// The side of a part that nothing gives a size, in millimetres.
const USUAL_SIDE: f64 = 100.0;

/// A face is no smaller than this for having only small features on it.
const LEAST_SIDE: f64 = 40.0;

/// Of a box around each member, with some material about a round one. For a plane, its origin.
pub(super) fn corners(body: &Body) -> Vec<Vec3> {
    let (radius, length) = body.bulk();
    let half = match body.shape() {
        Shape::Width => Vec3::new(2.5 * radius, radius, radius),
        Shape::Sphere => Vec3::repeat(radius),
        _ => Vec3::new(1.4 * radius, 1.4 * radius, length / 2.0),
    };
    body.middles()
        .flat_map(|middle| {
            box_corners(half).map(move |corner| middle + body.frame.global_direction(&corner))
        })
        .collect()
}

fn box_corners(half: Vec3) -> impl Iterator<Item = Vec3> + Clone {
    (0..8).map(move |signs| {
        Vec3::from_fn(|axis, _| if signs >> axis & 1 == 1 { half[axis] } else { -half[axis] })
    })
}

fn extent(points: impl Iterator<Item = Vec3> + Clone) -> [Vec3; 2] {
    [Vec3::inf, Vec3::sup]
        .map(|outer| points.clone().reduce(|a, b| outer(&a, &b)).unwrap_or_default())
}

/// Gives the planes their outlines, and returns the length of the part's diagonal.
pub(super) fn outline(part: &mut Part) -> f64 {
    let [low, high] = block(part);
    for index in 0..part.pieces.len() {
        let piece = &part.pieces[index];
        if piece.body.shape() != Shape::Plane {
            continue;
        }
        let bounds = piece.source.bounds().unwrap_or(((low + high) / 2.0, (high - low) / 2.0));
        let (frame, outline) = ring(part, piece).unwrap_or_else(|| rectangle(piece, bounds));
        let piece = &mut part.pieces[index];
        piece.guesses.notes.push(match outline {
            Outline::Rectangle([long, short]) => {
                format!("probed over {} by {}", figure(2.0 * long), millimetres(2.0 * short))
            }
            Outline::Ring([inner, outer]) => format!(
                "probed from diameter {} to {}",
                figure(2.0 * inner),
                millimetres(2.0 * outer)
            ),
        });
        if let Form::Plain(plain) = &mut piece.body.form {
            (piece.body.frame, plain.outline) = (frame, outline);
        }
    }
    (high - low).norm()
}

/// A box around all the features, grown where it is thin and no face bounds it.
fn block(part: &Part) -> [Vec3; 2] {
    let bodies = || part.pieces.iter().map(|piece| &piece.body);
    let all: Vec<Vec3> = bodies().flat_map(corners).collect();
    let [mut low, mut high] = extent(all.iter().copied());
    let is_sized = bodies().any(|body| body.bulk() != (0.0, 0.0));
    let largest = (high - low).max();
    for axis in 0..3 {
        let face = |sign: f64| {
            let facing = bodies()
                .filter(|body| body.shape() == Shape::Plane && sign * body.frame.z[axis] > 0.999);
            facing
                .map(|body| sign * body.frame.origin[axis])
                .reduce(f64::max)
                .map(|level| sign * level)
        };
        let (below, above) = (face(-1.0), face(1.0));
        let [least, most] = [below.unwrap_or(low[axis]), above.unwrap_or(high[axis])];
        let wanted = match is_sized {
            true if largest >= LEAST_SIDE => 0.15 * largest,
            true => LEAST_SIDE,
            false => largest.max(USUAL_SIDE),
        };
        let lack = (wanted - (most - least)).max(0.0);
        [low[axis], high[axis]] = match (below, above) {
            (Some(_), Some(_)) if most > least => [least, most],
            (Some(_), None) => [least, most + lack],
            (None, Some(_)) => [least - lack, most],
            _ => [least - lack / 2.0, most + lack / 2.0],
        };
    }
    [low, high]
}

/// The shadow of a box on the plane, less a margin at its edges.
fn rectangle(piece: &Piece, (middle, half): (Vec3, Vec3)) -> (Frame, Outline) {
    let frame = piece.body.frame;
    let [low, high] = extent(box_corners(half).map(|corner| frame.local(&(middle + corner))));
    let centre = frame.global(&Vec3::new(low.x + high.x, low.y + high.y, 0.0).scale(0.5));
    let [along_x, along_y] =
        [high.x - low.x, high.y - low.y].map(|side| rounded(0.45 * side.max(0.1), 3));
    let long = if along_x >= along_y { frame.x } else { frame.y };
    (
        Frame::new(centre, &frame.z, &long),
        Outline::Rectangle([along_x.max(along_y), along_x.min(along_y)]),
    )
}

/// The face of a turned part, which goes round the axis of a feature that is square to it.
fn ring(part: &Part, piece: &Piece) -> Option<(Frame, Outline)> {
    let plane = piece.body.frame;
    // The face that a thread is gauged from belongs to that thread alone.
    let is_gauged = |other: &&Piece| matches!(other.features[0].fields.get("face"), Some(Term::Feature(face, _)) if face.name == piece.name());
    let gauged = part.pieces.iter().find(is_gauged).map(std::slice::from_ref);
    let bodies = || gauged.unwrap_or(&part.pieces).iter().map(|piece| &piece.body);
    let is_square = |body: &&Body| across(&body.frame.z, &plane.z).norm() < 1e-6;
    let is_block = bodies().any(|body| body.shape() == Shape::Plane && !is_square(&body));
    let axis = part.runout_axis(piece).or_else(|| {
        let round = bodies().filter(|body| body.shape().is_axial() && body.bulk().0 > 0.0);
        let widest = round.filter(is_square).max_by(|a, b| {
            (b.members.len().cmp(&a.members.len())).then(a.bulk().0.total_cmp(&b.bulk().0))
        });
        widest.filter(|_| !is_block && piece.source.regions.is_empty())
    })?;
    let on_axis = plane.local(&axis.frame.origin);
    let frame = Frame { origin: plane.global(&Vec3::new(on_axis.x, on_axis.y, 0.0)), ..plane };
    let (mut inner, mut outer, mut rim) = (0f64, 0f64, f64::INFINITY);
    for body in bodies().filter(|body| body.shape().is_axial()).filter(is_square) {
        let (own, length) = body.bulk();
        for middle in body.middles().map(|middle| frame.local(&middle)) {
            outer = outer.max(radius(&middle) + own);
            let meets = radius(&middle) < own && middle.z.abs() <= length / 2.0 + 1e-6;
            match (meets, body.side() == Some(Side::External) && middle.z < 0.0) {
                (true, true) => rim = rim.min(own),
                (true, false) => inner = inner.max(own),
                _ => {}
            }
        }
    }
    // The end of a pin lies within the pin.
    let outer = (1.2 * outer).max(LEAST_SIDE / 2.0).min(0.85 * rim);
    let inner = (1.1 * inner + piece.ball).max(0.25 * outer);
    Some((frame, Outline::Ring([inner, outer.max(1.3 * inner)].map(|radius| rounded(radius, 3)))))
}
