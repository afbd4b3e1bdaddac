//! A thread as a least-squares model. A residual is a point's distance from its flank within the
//! axial section.

use std::f64::consts::TAU;

use super::model::{Flank, Place, ThreadModel, unknown};
use crate::geometry::least_squares::Model;
use crate::geometry::passes::BLOCK;
use crate::geometry::{Frame, Vec3};

type Gradient = [f64; unknown::COUNT];

impl ThreadModel {
    /// `cosines` are those of the two flanks' leans.
    #[inline(always)]
    fn row(&self, local: &Vec3, place: &Place, cosines: [f64; 2]) -> (f64, Gradient) {
        let (flank, excess, side) = (place.flank(), self.axial_excess(place), self.side.sign());
        let (lean, sign, is_front) =
            (self.lean(flank), flank.sign(), f64::from(u8::from(flank == Flank::Front)));
        let cosine = if flank == Flank::Front { cosines[0] } else { cosines[1] };
        let [a, b, c, d] = Frame::motion_gradient(local, &self.flank_slope(local, flank), 1.0);
        let mut gradient = [a, b, c, d, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let by_lean = place.height - excess * lean * cosine * cosine;
        gradient[unknown::PHASE] = -sign;
        gradient[unknown::RADIUS] = -lean * side;
        gradient[unknown::PITCH] = -sign * (self.winding / TAU * place.angle + place.ridge) - 0.25;
        gradient[unknown::LEANS[0]] = by_lean * is_front;
        gradient[unknown::LEANS[1]] = by_lean * (1.0 - is_front);
        gradient[unknown::SLOPE] = -lean * side * local.z;
        gradient.iter_mut().for_each(|slope| *slope *= cosine);
        (excess * cosine, gradient)
    }

    fn rows(&self, points: &[Vec3], row: &mut impl FnMut(f64, Gradient)) {
        let (cosines, mut columns) = (self.cosines(), [[0.0; BLOCK]; unknown::COUNT + 1]);
        for block in points.chunks(BLOCK) {
            fill(self, block, cosines, &mut columns);
            (0..block.len()).for_each(|i| {
                row(columns[unknown::COUNT][i], std::array::from_fn(|column| columns[column][i]))
            });
        }
    }
}

/// Each unknown's slopes, and then the residuals.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn fill(
    model: &ThreadModel,
    points: &[Vec3],
    cosines: [f64; 2],
    columns: &mut [[f64; BLOCK]; unknown::COUNT + 1],
) {
    let model = *model;
    for (i, point) in points.iter().enumerate().take(BLOCK) {
        let local = model.frame.local(point);
        let (residual, gradient) = model.row(&local, &model.place(&local), cosines);
        for (column, slope) in columns.iter_mut().zip(gradient) {
            column[i] = slope;
        }
        columns[unknown::COUNT][i] = residual;
    }
}

impl Model<{ unknown::COUNT }> for ThreadModel {
    type Item = Vec3;

    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, Gradient)) {
        self.rows(std::slice::from_ref(point), &mut row);
    }

    fn all_residuals(&self, points: &[Vec3], mut row: impl FnMut(f64, Gradient)) {
        self.rows(points, &mut row);
    }

    fn stepped(&self, step: &Gradient) -> Self {
        Self {
            frame: self.frame.moved(step, 1.0),
            phase: self.phase + step[unknown::PHASE],
            radius: self.radius + step[unknown::RADIUS],
            pitch: self.pitch + step[unknown::PITCH],
            leans: [0, 1].map(|i| self.leans[i] + step[unknown::LEANS[i]]),
            slope: self.slope + step[unknown::SLOPE],
            ..*self
        }
    }
}

/// A thread that is fitted to some of a cloud's points, given by their indices.
#[derive(Clone, Copy)]
pub(super) struct Among<'a> {
    pub model: ThreadModel,
    pub points: &'a [Vec3],
}

impl Model<{ unknown::COUNT }> for Among<'_> {
    type Item = u32;

    fn residuals(&self, index: &u32, row: impl FnMut(f64, Gradient)) {
        self.model.residuals(&self.points[*index as usize], row);
    }

    fn all_residuals(&self, indices: &[u32], mut row: impl FnMut(f64, Gradient)) {
        self.model.rows(
            &indices.iter().map(|&index| self.points[index as usize]).collect::<Vec<Vec3>>(),
            &mut row,
        );
    }

    fn stepped(&self, step: &Gradient) -> Self {
        Self { model: self.model.stepped(step), ..*self }
    }
}
