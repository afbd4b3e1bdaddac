//! Both flanks of four of a worm's tooth spaces, all the way round.

use std::f64::consts::TAU;

use super::{Defect, Defects, Site, Touch, evenly, polar};
use crate::geometry::{Vec3, passes};
use crate::worm::Flank;

#[derive(Clone, Debug)]
pub(crate) struct Worm {
    pub flank: Flank,
    /// Between which the flanks count.
    pub radii: [f64; 2],
}

const SPACES: usize = 4;

impl Worm {
    pub(super) const USUAL_COUNT: usize = 2 * SPACES * 24 * 7;

    /// The nominal flank's point at angle zero and its normal, if the tooth is still there and a
    /// ball that touches it stays clear of the flank across the space.
    fn contact(&self, radius: f64, ball: f64) -> Option<(Vec3, Vec3)> {
        let design = &self.flank.design;
        let point = self.flank.target(radius, 0.0).ok()?.centre;
        let normal = self.flank.nearest(&point).ok()?.1;
        let centre = point + normal * ball;
        let from_middle = centre.z - design.lead / TAU * libm::atan2(centre.y, centre.x);
        (from_middle > 0.0 && point.z < 0.45 * design.axial_pitch()).then_some((point, normal))
    }

    /// A site's `u` runs from −1 to 1 up the part of the flank that can be probed; its `v` is its
    /// angle, and its `sheet` counts the flanks along the axis.
    pub(super) fn sites(count: usize) -> Vec<Site> {
        let levels = ((count as f64 / 27.0).sqrt() as usize).max(3) | 1;
        let around = count.div_ceil(2 * SPACES * levels);
        let profile = |sheet: usize, step: usize| {
            evenly(levels)
                .map(move |u| Site::new(sheet, u, TAU * (step as f64 / around as f64 - 0.5)))
        };
        (0..2 * SPACES)
            .flat_map(|sheet| (0..around).flat_map(move |step| profile(sheet, step)))
            .collect()
    }

    pub(super) fn defects(&self) -> Vec<(Defect, f64)> {
        let pitch = self.flank.design.axial_pitch();
        vec![
            (Defect::Profile, 0.1 * pitch),
            (Defect::Helix, 0.1 * pitch),
            (Defect::ToothThickness, 0.25 * pitch),
            (Defect::Pitch, 0.05 * pitch),
            (Defect::PitchStep, 0.1 * pitch),
        ]
    }

    fn probed_radii(&self, ball: f64) -> Option<[f64; 2]> {
        let [least, most] = self.radii;
        let mut open = evenly(49)
            .map(|along| (least + most + 0.94 * along * (most - least)) / 2.0)
            .filter(|&radius| self.contact(radius, ball).is_some());
        Some([open.next()?, open.last()?])
    }

    pub(super) fn touches(
        &self,
        sites: &[Site],
        defects: &Defects,
        ball: f64,
    ) -> Vec<Option<Touch>> {
        let radii = self.probed_radii(ball);
        passes::map(sites.len(), |i| self.touch(&sites[i], radii?, defects, ball))
    }

    fn touch(
        &self,
        site: &Site,
        [least, most]: [f64; 2],
        defects: &Defects,
        ball: f64,
    ) -> Option<Touch> {
        let design = &self.flank.design;
        let (pitch, advance) = (design.axial_pitch(), design.hand.sign() * design.lead / TAU);
        let (side, half) =
            (if site.sheet.is_multiple_of(2) { 1.0 } else { -1.0 }, (most - least) / 2.0);
        let (point, normal) = self.contact(least + half * (1.0 + site.u), ball)?;
        let space =
            (site.sheet / 2) as f64 - (SPACES / 2) as f64 - (advance * site.v / pitch).floor();
        // Near the contact, the flank's axial section is as good as its tangent.
        let flank = |u: f64, angle: f64| {
            let rise = (u - site.u) * half;
            let excess = defects.of(Defect::ToothThickness) / 2.0
                + defects.of(Defect::Profile) * (u * u - 0.5);
            let station = space * pitch + advance * angle;
            let z = station * (1.0 + defects.of(Defect::Pitch) / pitch)
                + defects.of(Defect::Helix) / 2.0 * libm::cos(2.0 * angle)
                + if site.sheet >= SPACES { defects.of(Defect::PitchStep) } else { 0.0 }
                + side * (point.z - rise * normal.x / normal.z - excess);
            polar(point.x + rise, angle, z)
        };
        Some(Touch::on(flank, [site.u, site.v], &(Vec3::z() * -side), ball))
    }
}
