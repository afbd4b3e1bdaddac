//! The path of a ball's centre along a groove.

use std::f64::consts::TAU;

use super::{Defect, Defects, Site, Touch, evenly, polar};

#[derive(Clone, Debug)]
pub(crate) struct Helix {
    pub radius: f64,
    pub lead: f64,
}

impl Helix {
    pub const TURNS: f64 = 5.0;
    pub(super) const USUAL_COUNT: usize = 121;

    pub(super) fn length(&self) -> f64 {
        Self::TURNS * self.lead
    }

    pub(super) fn sites(count: usize) -> Vec<Site> {
        evenly(count).map(|along| Site::new(0, Self::TURNS * (1.0 + along) / 2.0, 0.0)).collect()
    }

    pub(super) fn defects(&self) -> Vec<(Defect, f64)> {
        vec![
            (Defect::Lead, 0.5 * self.lead),
            (Defect::Radius, 0.5 * self.radius),
            (Defect::Drunkenness, 0.2 * self.lead),
        ]
    }

    pub(super) fn touch(&self, site: &Site, defects: &Defects) -> Touch {
        let angle = TAU * site.u;
        let z = site.u * (self.lead + defects.of(Defect::Lead))
            + defects.of(Defect::Drunkenness) / 2.0 * libm::cos(angle);
        Touch {
            centre: polar(self.radius + defects.of(Defect::Radius), angle, z),
            normal: polar(1.0, angle, 0.0),
        }
    }
}
