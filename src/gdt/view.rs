//! What is needed to draw a characteristic's zone, with the points in it.

use std::sync::Arc;

use crate::cloud::Points;
use crate::geometry::{Pose, Surface, Vec3};

#[derive(Clone, Debug)]
pub(crate) enum View {
    /// Between two planes with this normal.
    Flat { points: Arc<Points>, normal: Vec3 },
    /// The pose carries the points to where the zone is coaxial with the surface.
    Round { points: Arc<Points>, surface: Surface, pose: Pose },
    /// What each member has in its zone, from its true position, in the drawing's directions.
    /// `zone` is that of the member at `worst`.
    Target { offsets: Arc<Vec<Vec<Vec3>>>, zone: Surface, worst: usize },
}
