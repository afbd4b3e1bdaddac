//! The `plane` kind.

use super::declare::{Declare, Feature, Fit, Kind, Remarks, Sampled, least_squares};
use super::{datum, nominal};
use crate::cloud::Points;
use crate::eval::inspection::Detail;
use crate::eval::value::Stop;
use crate::gdt::{self, Axis, GdtError, Shape};
use crate::geometry::plane;
use crate::plan::{FeatureSpec, Field, Type};

pub(super) struct Plane {
    pub plane: gdt::Plane,
    rms: f64,
}

pub(super) fn kind() -> Kind {
    let fields = [
        Field::optional("at", Type::Point, "any point of it, in the drawing's coordinates"),
        Field::optional(
            "normal",
            Type::Direction,
            "its normal in the drawing, pointing out of the material",
        ),
    ];
    Declare::<Plane>::new("plane", "A flat face.", &fields, fit)
        .with(|kind| kind.validate_datum = datum::allow_any)
        .placed(
            [
                "its point nearest to the centroid of its points",
                "its normal, out of the material where that is known",
            ],
            |feature| Ok(feature.plane.centre()?),
            |feature| Ok(feature.plane.normal.direction),
            least_squares,
        )
        .kind
}

fn fit(feature: &FeatureSpec, sampled: Sampled) -> Result<Fit, Stop> {
    let fit = plane::fit(&sampled.points.positions).map_err(GdtError::from)?;
    let mut landmark = nominal::landmark(Shape::Plane, &fit.frame, feature, &sampled);
    if let Some(sign) = nominal::agreement(&sampled.points, |_| fit.frame.z) {
        (landmark.direction, landmark.has_sense) = (fit.frame.z * sign, true);
    }
    Ok(Fit::new(landmark, move |context| {
        let normal = Axis::new(&fit.frame, landmark.nominal, &context.orientation);
        Ok(Plane {
            plane: gdt::Plane {
                normal,
                points: sampled.points.clone(),
                standoff: sampled.ball_radius(),
            },
            rms: fit.rms,
        })
    }))
}

impl Feature for Plane {
    fn points(&self) -> &Points {
        &self.plane.points
    }

    fn shape(&self) -> Option<gdt::Feature<'_>> {
        Some(gdt::Feature::Plane(&self.plane))
    }

    fn remarks(&self) -> Remarks {
        let assumed = self
            .plane
            .normal
            .assumption
            .map(|assumption| format!("for its material side, it is assumed {assumption}"));
        Remarks {
            details: vec![("rms", Detail::Number(self.rms))],
            notes: Vec::from_iter(assumed),
            ..Remarks::default()
        }
    }
}
