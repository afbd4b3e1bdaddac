//! How well a pose lays a scan's facets on the drawing's surfaces.

use super::detect::{AGREES, Facet};
use super::{Patch, nearest};
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{Freedom, Pose, Shape, Vec3, across, passes, towards};

pub(super) struct Judge<'a> {
    pub facets: &'a [Facet],
    pub patches: &'a [Patch],
    pub reach: f64,
    pub has_senses: bool,
}

impl Judge<'_> {
    /// The patch that each facet lies on.
    pub fn owners(&self, pose: &Pose) -> Vec<Option<usize>> {
        passes::map(self.facets.len(), |index| {
            let point = pose.point(&self.facets[index].at);
            let (patch, _) = nearest(self.patches, &point).filter(|found| found.1 <= self.reach)?;
            let cosine =
                patch.surface.excess(&point).1.dot(&(pose.rotation * self.facets[index].normal));
            let agreement =
                patch.air.filter(|_| self.has_senses).map_or(cosine.abs(), |air| air * cosine);

            self.patches
                .iter()
                .position(|other| std::ptr::eq(other, patch))
                .filter(|_| agreement >= AGREES && patch.is_smooth())
        })
    }

    /// How many facets each patch has. One that is too small or too rough to show any counts as one.
    pub fn support(&self, owners: &[Option<usize>]) -> Vec<usize> {
        let mut counts: Vec<usize> =
            self.patches.iter().map(|patch| usize::from(!patch.is_smooth())).collect();
        owners.iter().flatten().for_each(|&patch| counts[patch] += 1);
        counts
    }

    /// The greatest sine between a plane and the mean of its facets. A face that only crosses a
    /// plane gives it facets too.
    pub fn lean(&self, pose: &Pose, owners: &[Option<usize>]) -> f64 {
        let mut sums = vec![Vec3::zeros(); self.patches.len()];
        for (patch, facet) in
            owners.iter().zip(self.facets).filter_map(|(patch, facet)| Some(((*patch)?, facet)))
        {
            sums[patch] +=
                towards(pose.rotation * facet.normal, &self.patches[patch].surface.frame.z);
        }
        let planes =
            self.patches.iter().zip(sums).filter(|found| found.0.surface.shape == Shape::Plane);
        planes
            .filter_map(|(patch, sum)| {
                Some(across(&sum.try_normalize(0.0)?, &patch.surface.frame.z).norm())
            })
            .fold(0.0, f64::max)
    }

    pub fn polish(&self, pose: &Pose) -> Pose {
        let mut groups = vec![Vec::new(); self.patches.len()];
        self.owners(pose).into_iter().zip(self.facets).for_each(|(patch, facet)| {
            patch.into_iter().for_each(|patch| groups[patch].push(facet.at))
        });
        let targets: Vec<Target> = groups
            .iter()
            .zip(self.patches)
            .map(|(points, patch)| Target::new(points, patch.surface))
            .collect();
        let (polished, rms) =
            Body { targets: &targets, freedom: &Freedom::all(), floats: false }.least_squares(pose);
        if rms.is_finite() { polished } else { *pose }
    }
}
