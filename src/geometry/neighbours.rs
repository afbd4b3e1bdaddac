//! Finds the points that are nearest to a place.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Vec3;

pub(crate) struct Neighbours(RTree<GeomWithData<[f64; 3], usize>>);

impl Neighbours {
    /// The points must be finite.
    pub fn of(points: &[Vec3]) -> Self {
        Self(RTree::bulk_load(
            points
                .iter()
                .enumerate()
                .map(|(index, &point)| GeomWithData::new(point.into(), index))
                .collect(),
        ))
    }

    /// The points' indices, the nearest first.
    pub fn around(&self, place: &Vec3) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter((*place).into()).map(|found| found.data)
    }
}
