//! Measurement over wires or balls, by exact contact with both flanks (Laczik).

use super::model::{Flank, ThreadModel};
use super::{Design, ThreadError, ThreadWarning};
use crate::geometry::{Frame, Vec3, radius, screw};

/// What a micrometer reads over the wires of an external thread, or between the balls of an
/// internal one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub value: f64,
    /// Twice the distance of a wire's centre from the axis.
    pub between_centres: f64,
    /// How far the wires stand above the crests. Flat anvils need this to be positive.
    proud: f64,
}

impl Reading {
    pub fn warning(&self) -> Option<ThreadWarning> {
        (self.proud < 0.0).then_some(ThreadWarning::WireSunk(-self.proud))
    }
}

/// The reading with the wire in the groove at `z`.
pub(super) fn read(
    model: &ThreadModel,
    z: f64,
    reach: f64,
    wire: f64,
) -> Result<Reading, ThreadError> {
    let model = model.centred_at(z);
    let flanks = [model.flank_surface(0.0, Flank::Front), model.flank_surface(1.0, Flank::Back)];

    // The start is the usual answer, which ignores the lead.
    let clearances = model.leans.map(|lean| wire / 2.0 * libm::hypot(1.0, lean));
    let height = (clearances[0] + clearances[1] - model.pitch / 2.0) / (2.0 * model.mean_lean());
    let start = Vec3::new(
        model.diameter(height) / 2.0,
        0.0,
        clearances[0] - model.pitch / 4.0 - height * model.leans[0],
    );
    let misfit = |too_large: bool| {
        let contact_per_wire = |lean: f64| {
            let centre = (clearances[0] + clearances[1]) / wire / (2.0 * model.mean_lean());
            centre - lean / libm::hypot(1.0, lean) / 2.0
        };
        let touching_at = |height: f64| {
            model.leans.map(|lean| {
                (height + model.pitch / 4.0 / model.mean_lean()) / contact_per_wire(lean)
            })
        };
        let (low, high) = (touching_at(-reach), touching_at(model.flank_top()));
        let touches =
            if too_large { "rest on the crests" } else { "drop below the working flanks" };
        ThreadError::WireMisfit {
            wire,
            touches,
            least: low[0].max(low[1]),
            most: high[0].min(high[1]),
        }
    };
    let seat = screw::seat(&flanks, wire / 2.0, start).map_err(|_| misfit(height > 0.0))?;
    if let Some(foot) =
        seat.contacts.iter().find(|foot| !(-reach..=model.flank_top()).contains(&foot.parameter))
    {
        return Err(misfit(foot.parameter > 0.0));
    }
    let between_centres = 2.0 * radius(&seat.centre);
    let value = between_centres + model.side.sign() * wire;
    Ok(Reading {
        value,
        between_centres,
        proud: model.side.sign() * (value - model.diameter(model.crest)) / 2.0,
    })
}

/// The reading on a perfect thread of the given pitch diameter.
pub(crate) fn reading_for(
    design: &Design,
    pitch_diameter: f64,
    wire: f64,
) -> Result<Reading, ThreadError> {
    let frame = Frame::along(Vec3::zeros(), &Vec3::z());
    read(&ThreadModel::nominal(design, frame, pitch_diameter, 1.0), 0.0, design.reach, wire)
}

/// The pitch diameter of the perfect thread that gives a reading.
pub(crate) fn pitch_diameter_for(
    design: &Design,
    reading: f64,
    wire: f64,
) -> Result<f64, ThreadError> {
    // The reading follows the diameter one for one, but for the small change in lead angle.
    let mut diameter = design.pitch_diameter();
    for _ in 0..100 {
        let miss = reading_for(design, diameter, wire)?.value - reading;
        diameter -= miss;
        if miss.abs() < 1e-11 * (1.0 + reading) {
            return Ok(diameter);
        }
    }
    Err(crate::geometry::FitError::NotConverged.into())
}
