//! The `helix` kind.

use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use super::cleaning::{self, Cleaning, Deviations};
use super::declare::{Declare, Feature, Fit, Kind, Remarks, Sampled, least_squares};
use super::nominal;
use super::thread::contour::refuse_spline;
use crate::cloud::Points;
use crate::eval::inspection::Detail;
use crate::eval::value::{Measure, Stop};
use crate::gdt::{Axis, GdtError};
use crate::geometry::{Hand, helix};
use crate::plan::FeatureSpec;

struct Helix {
    helix: helix::Helix,
    axis: Axis,
    points: Arc<Points>,
    rms: f64,
    turns: f64,
    cleaning: Cleaning,
}

#[derive(Debug, Error, Diagnostic)]
enum Concern {
    #[error("the points do not follow one helix: they lie {0:.3} mm from the nearest, in rms")]
    #[diagnostic(help("take them along one groove, at three or more to a turn"))]
    NoHelix(f64),

    #[error("the points cover only {0:.2} of a turn, where a lead can hardly be told from a tilt")]
    #[diagnostic(help("follow the groove for a whole turn or more"))]
    Short(f64),
}

pub(super) fn kind() -> Kind {
    let sentence = "The path of a ball's centre along a groove. It is fitted with its axis free, and no stylus is allowed for.";
    Declare::<Helix>::new("helix", sentence, &cleaning::FLAT, fit)
        .with(|kind| {
            kind.validate = |feature| Vec::from_iter(refuse_spline(feature));
            kind.compensates = false;
        })
        .placed(
            nominal::ON_AXIS,
            |feature| Ok(feature.axis.centre),
            |feature| Ok(feature.axis.direction),
            Helix::measure,
        )
        .length("lead", "how far it advances in one turn", |feature| {
            Ok(feature.measure(feature.helix.lead()))
        })
        .length("radius", "its distance from its axis", |feature| {
            Ok(feature.measure(feature.helix.radius))
        })
        .kind
}

fn fit(feature: &FeatureSpec, mut sampled: Sampled) -> Result<Fit, Stop> {
    sampled.require_one_tip()?;
    let mut cleaning = Cleaning::of(feature);
    let fit = cleaning.fit(
        &mut sampled.points,
        |points| Ok(helix::fit(&points.positions).map_err(GdtError::from)?),
        |fit, points| {
            let sheet = |part: usize| {
                points.positions.iter().map(|point| fit.model.deviations(point)[part]).collect()
            };
            Deviations { sheets: vec![sheet(0), sheet(1)], of: None, round: None }
        },
    )?;
    let (helix, rms) = (fit.model, fit.rms);
    // Points strewn over a cylinder lie a fifth of a lead from any helix on it.
    if rms > 0.1 * helix.lead().min(helix.radius) {
        return Err(Stop::Error(Concern::NoHelix(rms).into()));
    }
    let turns = helix.turns(&sampled.points.positions);
    let landmark = nominal::landmark(crate::geometry::Shape::Axis, &helix.frame, feature, &sampled);
    Ok(Fit::new(landmark, move |context| {
        Ok(Helix {
            helix,
            axis: Axis::new(&helix.frame, landmark.nominal, &context.orientation),
            points: sampled.points.clone(),
            rms,
            turns,
            cleaning: cleaning.clone(),
        })
    }))
}

impl Helix {
    fn measure(&self, value: f64) -> Measure {
        Measure {
            doubt: (self.turns < 0.7).then(|| Concern::Short(self.turns).into()),
            ..least_squares(self, value)
        }
    }
}

impl Feature for Helix {
    fn points(&self) -> &Points {
        &self.points
    }

    fn remarks(&self) -> Remarks {
        let hand = if self.helix.advance > 0.0 { Hand::Right } else { Hand::Left };
        let details =
            vec![("rms", Detail::Number(self.rms)), ("turns", Detail::Number(self.turns))];
        self.cleaning.add_to(Remarks {
            details,
            notes: vec![format!("{}-hand, {:.1} turns", hand.word(), self.turns)],
            ..Remarks::default()
        })
    }
}
