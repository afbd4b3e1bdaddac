//! Points, with what their file says about each.

use crate::geometry::{Vec3, passes};

/// What a file says of the ball that a point was taken with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Tip {
    #[default]
    Unstated,
    /// The point is a ball's centre, and the file does not give the ball.
    Unknown,
    /// Zero for a point that has been compensated.
    Radius(f64),
}

impl Tip {
    pub(super) fn of_radius(radius: f64) -> Option<Self> {
        (0.0..=super::FURTHEST).contains(&radius).then_some(Self::Radius(radius))
    }
}

/// Points, each with the line or row of the file that it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub positions: Vec<Vec3>,
    /// Empty, or one for each position: a unit vector out of the material, or zero for none.
    pub normals: Vec<Vec3>,
    /// Empty, or one for each position.
    pub tips: Vec<Tip>,
    pub lines: Vec<u32>,
}

impl Points {
    pub fn append(&mut self, other: &Self) {
        fn extend<T: Copy + Default>(own: &mut Vec<T>, more: &[T], [before, after]: [usize; 2]) {
            if !own.is_empty() || !more.is_empty() {
                own.resize(before, T::default());
                own.extend(more);
                own.resize(after, T::default());
            }
        }
        let lengths = [self.positions.len(), self.positions.len() + other.positions.len()];
        extend(&mut self.normals, &other.normals, lengths);
        extend(&mut self.tips, &other.tips, lengths);
        self.positions.extend(&other.positions);
        self.lines.extend(&other.lines);
    }

    pub fn joined(mut self, other: &Self) -> Self {
        self.append(other);
        self
    }

    pub fn subset(&self, indices: &[usize]) -> Self {
        fn those<T: Copy + Send + Sync>(items: &[T], indices: &[usize]) -> Vec<T> {
            passes::map(if items.is_empty() { 0 } else { indices.len() }, |i| items[indices[i]])
        }
        Self {
            positions: those(&self.positions, indices),
            normals: those(&self.normals, indices),
            tips: those(&self.tips, indices),
            lines: those(&self.lines, indices),
        }
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.positions.iter_mut().for_each(|position| *position *= factor);
        for tip in &mut self.tips {
            if let Tip::Radius(radius) = tip {
                *radius *= factor;
            }
        }
    }
}
