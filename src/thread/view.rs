//! A measured thread's points, folded and unrolled so that they can be drawn.

use super::MeasuredThread;
use super::gauge::Obstacle;
use super::model::ThreadModel;
use super::profile::{Spot, Zone};
use crate::geometry::passes;

/// The points against a perfect thread: the GO gauge, or where none is held, one on the fit's axis.
pub(crate) struct View {
    perfect: ThreadModel,
    reach: f64,
    /// A pitch diameter, and the height above the model's pitch line that stands for it.
    level: (f64, f64),
    pub is_gauged: bool,
    pub points: Vec<Seen>,
    pub contacts: Vec<Seen>,
}

#[derive(Clone, Copy)]
pub(crate) struct Seen {
    /// Along the axis from the middle of its ridge, and from the axis.
    pub folded: [f64; 2],
    /// Its angle in degrees, and its z from the middle of the thread.
    pub unrolled: [f64; 2],
    /// On a flank: its distance from that of the perfect thread of the fitted size.
    pub deviation: Option<f64>,
}

impl MeasuredThread {
    pub fn view(&self, at: f64) -> View {
        let (gauge, reach) = (self.go_gauge().ok(), self.design.reach);
        let (perfect, level, [first, last]) = match &gauge {
            Some(gauge) => (
                gauge.pose.0,
                (self.carried(self.model.diameter(gauge.excess), at), gauge.pose.1),
                gauge.window,
            ),
            None => (
                self.model.perfected(&self.design),
                (self.pitch_diameter(at), 0.0),
                [f64::NEG_INFINITY, f64::INFINITY],
            ),
        };
        let perfect = ThreadModel { crest: self.model.crest, ..perfect };
        let mut view = View {
            perfect,
            reach,
            level,
            is_gauged: gauge.is_some(),
            points: Vec::new(),
            contacts: Vec::new(),
        };
        let see = |obstacle: &Obstacle| {
            let (spot, own): (Spot, Spot) = [&perfect, &self.model]
                .map(|model| model.spot(&self.surface.as_slice()[obstacle.index()], reach))
                .into();
            // A chamfer is far inside the thread, and would set the scale.
            let is_chamfer = !(self.full[0]..=self.full[1]).contains(&own.place.z)
                && own.deviation < -0.01 * self.design.pitch;
            ((first..=last).contains(&own.place.z) && !is_chamfer).then(|| Seen {
                folded: view.folded(spot.place.offset, spot.place.height),
                unrolled: [own.place.angle.to_degrees(), own.place.z],
                deviation: matches!(own.zone, Zone::Flank(_))
                    .then(|| perfect.flank_deviation(&spot.place)),
            })
        };
        let touches = |obstacle: &&Obstacle| {
            gauge.as_ref().is_some_and(|gauge| gauge.contacts.contains(&obstacle.index()))
        };
        let contacts = self.gauged.iter().filter(touches).filter_map(see).collect();
        (view.points, view.contacts) =
            (passes::select(self.gauged.len(), |i| see(&self.gauged[i])), contacts);
        view
    }

    /// How far each sector's groove, and the mean of each turn, lies from where a perfect pitch
    /// would have it, each after its z.
    pub fn pitch_errors(&self) -> &[Vec<[f64; 2]>; 2] {
        &self.local.groove_errors
    }
}

impl View {
    fn folded(&self, offset: f64, height: f64) -> [f64; 2] {
        [
            offset - height * self.perfect.shear(),
            self.level.0 / 2.0 + self.perfect.side.sign() * (height - self.level.1),
        ]
    }

    /// The middle of a crest of this diameter.
    pub fn crest(&self, diameter: f64) -> [[f64; 2]; 2] {
        let height = self.level.1 + self.perfect.side.sign() * (diameter - self.level.0) / 2.0;
        [-0.2, 0.2].map(|share| self.folded(share * self.perfect.pitch, height))
    }

    /// The two flanks of a perfect thread of this pitch diameter, as far as the threads engage.
    pub fn flanks(&self, pitch_diameter: f64) -> [[[f64; 2]; 2]; 2] {
        let (model, lean) = (&self.perfect, self.perfect.mean_lean());
        let opening = self.level.1 + model.side.sign() * (pitch_diameter - self.level.0) / 2.0;
        let heights = [-self.reach, model.crest.min(opening + model.pitch / 4.0 / lean)];
        let offset = |height: f64| model.pitch / 4.0 - (height - opening) * lean;
        [-1.0, 1.0].map(|side| heights.map(|height| self.folded(side * offset(height), height)))
    }
}
