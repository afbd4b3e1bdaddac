//! The `cylinder` kind.

use miette::Diagnostic;
use thiserror::Error;

use super::declare::{Declare, Feature, Fit, Kind, Remarks, Sampled, least_squares};
use super::{datum, nominal};
use crate::cloud::Points;
use crate::eval::inspection::Detail;
use crate::eval::value::{Measure, Stop};
use crate::gdt::{self, Axis, GdtError, Shape};
use crate::geometry::{Side, across, cylinder};
use crate::plan::{FeatureSpec, Field, Type};
use crate::thread::Styli;
use crate::units::Dimension;

pub(super) struct Cylinder {
    pub cylinder: gdt::Cylinder,
    rms: f64,
    nominal_diameter: Option<f64>,
    styli: Styli,
}

#[derive(Debug, Error, Diagnostic)]
enum Concern {
    #[error(
        "its points span an arc of only {0:.0}°, which fixes a size and an axis too weakly to judge them"
    )]
    #[diagnostic(help("measure at least a quarter of the way round"))]
    ShortArc(f64),

    #[error("its diameter is {found:.3} mm, where the nominal is {nominal} mm")]
    #[diagnostic(help("{hint}"))]
    OffByStylus { found: f64, nominal: f64, hint: String },

    #[error("the file's normals show it to be {0}")]
    #[diagnostic(help("check `side`, and that the normals point out of the material"))]
    WrongSide(&'static str),
}

/// A quarter of a turn, less what a few points at random fall short of its ends.
const SHORTEST_ARC: f64 = 75.0;

pub(super) fn kind() -> Kind {
    let diameter =
        Field::optional("diameter", Type::Positive(Dimension::LENGTH), "its nominal diameter");
    let fields = [&[nominal::SIDE, diameter][..], &nominal::AXIAL].concat();
    Declare::<Cylinder>::new("cylinder", "A hole or a pin.", &fields, fit)
        .with(|kind| {
            kind.validate_datum = |datum| datum::allow_only(datum, &["contact", "least_squares"])
        })
        .placed(
            nominal::ON_AXIS,
            |feature| Ok(feature.cylinder.axis.centre),
            |feature| Ok(feature.cylinder.axis.direction),
            Cylinder::measure,
        )
        .length("diameter", "the diameter of its least-squares cylinder", |feature| {
            Ok(feature.measure(feature.cylinder.diameter()?))
        })
        .kind
}

fn fit(feature: &FeatureSpec, sampled: Sampled) -> Result<Fit, Stop> {
    let (stated, nominal_diameter) =
        (nominal::side(&feature.fields), feature.fields.number("diameter"));
    let expected = nominal_diameter
        .map(|diameter| diameter / 2.0 + stated.map_or(0.0, Side::sign) * sampled.ball_radius());
    let fit = cylinder::fit(&sampled.points.positions, expected).map_err(GdtError::from)?;
    let frame = fit.model.frame;
    let outward = nominal::agreement(&sampled.points, |point| {
        across(&(point - frame.origin), &frame.z).normalize()
    });
    let shown = outward.map(|sign| if sign > 0.0 { Side::External } else { Side::Internal });
    if let Some(shown) = shown.filter(|shown| stated.is_some_and(|stated| stated != *shown)) {
        return Err(Stop::Error(Concern::WrongSide(shown.word()).into()));
    }
    let landmark = nominal::landmark(Shape::Axis, &frame, feature, &sampled);
    Ok(Fit::new(landmark, move |context| {
        let axis = Axis::new(&frame, landmark.nominal, &context.orientation);
        let cylinder = gdt::Cylinder::new(
            axis,
            sampled.points.clone(),
            fit.model.radius,
            stated.or(shown),
            sampled.ball_radius(),
        );
        Ok(Cylinder { cylinder, rms: fit.rms, nominal_diameter, styli: sampled.styli.clone() })
    }))
}

impl Cylinder {
    fn measure(&self, value: f64) -> Measure {
        let arc = self.cylinder.arc.to_degrees();
        Measure {
            doubt: (arc < SHORTEST_ARC).then(|| Concern::ShortArc(arc).into()),
            ..least_squares(self, value)
        }
    }

    fn off_by_stylus(&self) -> Option<Concern> {
        let (found, nominal) = (self.cylinder.diameter().ok()?, self.nominal_diameter?);
        let sign = self.cylinder.side().map_or((found - nominal).signum(), Side::sign);
        Some(Concern::OffByStylus {
            found,
            nominal,
            hint: self.styli.explain(sign * (found - nominal))?,
        })
    }
}

impl Feature for Cylinder {
    fn points(&self) -> &Points {
        &self.cylinder.points
    }

    fn shape(&self) -> Option<gdt::Feature<'_>> {
        Some(gdt::Feature::Cylinder(&self.cylinder))
    }

    fn remarks(&self) -> Remarks {
        let details = vec![
            ("rms", Detail::Number(self.rms)),
            ("arc", Detail::Number(self.cylinder.arc.to_degrees())),
        ];
        Remarks {
            details,
            warnings: self.off_by_stylus().into_iter().map(Into::into).collect(),
            ..Remarks::default()
        }
    }
}
