//! Fits a plain feature to its points.

use std::f64::consts::TAU;
use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use super::Plain;
use crate::cloud::Points;
use crate::eval::library::cleaning::{Cleaning, Deviations};
use crate::eval::library::declare::{Fit, Sampled};
use crate::eval::library::nominal;
use crate::eval::library::tips::{TipError, with_one_tip};
use crate::eval::value::Stop;
use crate::gdt::{self, Axis, GdtError, Nominal, Orientation, clean};
use crate::geometry::{Shape, Side, Surface, Vec3, across, shapes, towards};
use crate::plan::FeatureSpec;

#[derive(Debug, Error, Diagnostic)]
enum Concern {
    #[error("the file's normals show it to be {0}")]
    #[diagnostic(help("check `side`, and that the normals point out of the material"))]
    WrongSide(&'static str),

    #[error("it narrows along its `axis`")]
    #[diagnostic(help("put `at` at the narrow end, and let `axis` point to the wide one"))]
    Narrows,
}

/// Within the angle of this sine, a cloud is taken to lie as the drawing does.
const UPRIGHT: f64 = 0.035;

/// A least-squares surface, and the points that were kept for it.
#[derive(Clone)]
pub(super) struct Fitted {
    pub surface: Surface,
    pub points: Arc<Points>,

    side: Option<Side>,
    standoff: f64,
}

impl Fitted {
    pub fn new(
        spec: &FeatureSpec,
        points: Arc<Points>,
        standoff: f64,
        cleaning: &mut Cleaning,
    ) -> Result<Self, Stop> {
        let (shape, stated) = (nominal::shape(spec), nominal::side(&spec.fields));
        let expected = nominal::nominal(spec)
            .size
            .map(|size| size / 2.0 + stated.map_or(0.0, Side::sign) * standoff);
        let fit = |points: &Points| {
            Ok(shapes::fit(shape, &points.positions, expected).map_err(GdtError::from)?)
        };
        let mut points = one_tip(points, standoff, shape, stated, &fit)?;
        let surface = cleaning.fit(&mut points, fit, |surface, points| Deviations {
            sheets: clean::laid_flat(surface, &points.positions),
            of: None,
            round: (shape.is_turned() || shape == Shape::Sphere).then_some(TAU * surface.radius),
        })?;
        let outward = nominal::agreement(&points, |point| surface.excess(point).1)
            .filter(|_| shape.has_size() || shape == Shape::Cone);
        let shown = outward.map(|sign| if sign > 0.0 { Side::External } else { Side::Internal });
        if let Some(shown) = shown.filter(|shown| stated.is_some_and(|stated| stated != *shown)) {
            return Err(Stop::Error(Concern::WrongSide(shown.word()).into()));
        }
        Ok(Self { surface, points, side: stated.or(shown), standoff })
    }

    pub fn feature(&self, nominal: Nominal, orientation: &Orientation) -> gdt::Feature {
        let mut feature = gdt::Feature::new(
            Axis::new(&self.surface.frame, nominal, orientation),
            self.surface,
            self.points.clone(),
        );
        (feature.side, feature.standoff) = (self.side, self.standoff);
        feature
    }

    /// The outward normal of the face that a line or a point lies on.
    fn face(&self, drawn: &Vec3, orientation: &Orientation) -> Result<Vec3, GdtError> {
        let along =
            if self.surface.shape == Shape::Line { self.surface.frame.z } else { Vec3::zeros() };
        let shown = self.points.normals.iter().sum::<Vec3>().try_normalize(1e-9);
        // A lone line that runs square to the drawn normal has nothing else to go by.
        let upright = (orientation.images(drawn).next().is_none()
            && self.standoff == 0.0
            && along.dot(drawn).abs() < UPRIGHT
            && along.norm() > 0.0)
            .then_some(*drawn);
        shown
            .or_else(|| orientation.carry(drawn))
            .or(upright)
            .and_then(|normal| across(&normal, &along).try_normalize(0.9))
            .ok_or(GdtError::SideUnknown)
    }
}

/// The points as one ball would have taken them. A plane's larger balls lie on its open side, so
/// the side that leaves it flatter is that one.
fn one_tip(
    points: Arc<Points>,
    radius: f64,
    shape: Shape,
    side: Option<Side>,
    fit: &dyn Fn(&Points) -> Result<Surface, Stop>,
) -> Result<Arc<Points>, Stop> {
    if points.tips.is_empty() {
        return Ok(points);
    }
    let guide = fit(&points)?.frame.z;
    let towards_side = |sign: f64| {
        with_one_tip(&points, radius, |current| {
            let surface = fit(current)?.facing(&guide);
            Ok(current.positions.iter().map(|point| surface.excess(point).1 * sign).collect())
        })
    };
    let several = || Stop::Error(TipError::Several.into());
    match shape {
        Shape::Point | Shape::Line => Err(several()),
        Shape::Plane => {
            let [up, down] = [towards_side(1.0)?, towards_side(-1.0)?];
            let [up_rms, down_rms] =
                [fit(&up)?.rms(&up.positions), fit(&down)?.rms(&down.positions)];
            if up_rms.max(down_rms) < 1.5 * up_rms.min(down_rms) + 1e-7 {
                Err(several())
            } else {
                Ok(if up_rms < down_rms { up } else { down })
            }
        }
        _ => towards_side(side.ok_or(GdtError::NoSide)?.sign()),
    }
}

pub(super) fn fit(spec: &FeatureSpec, sampled: Sampled) -> Result<Fit, Stop> {
    let mut cleaning = Cleaning::of(spec);
    let fitted = Fitted::new(spec, sampled.points.clone(), sampled.ball_radius(), &mut cleaning)?;
    let Surface { shape, frame, .. } = fitted.surface;
    let mut landmark = nominal::landmark(shape, &frame, spec, &sampled);
    if let Some(sign) =
        nominal::agreement(&fitted.points, |_| frame.z).filter(|_| shape == Shape::Plane)
    {
        (landmark.direction, landmark.has_sense) = (frame.z * sign, true);
    }
    Ok(Fit::new(landmark, move |context| {
        let (nominal, mut fitted, mut notes, mut orientation) =
            (landmark.nominal, fitted.clone(), Vec::new(), context.orientation.clone());
        if let (Shape::Circle, Some(drawn)) = (shape, nominal.direction) {
            let by_others = orientation
                .images(&drawn)
                .next()
                .map(|normal| (normal, "its `normal`, as the other features place it"));
            let upright = (across(&frame.z, &drawn).norm() < UPRIGHT)
                .then_some((drawn, "its `normal`, in the cloud's coordinates"));
            let (normal, what) =
                by_others.or(upright).unwrap_or((frame.z, "the normal of its own points"));
            fitted.surface =
                shapes::circle(&fitted.points.positions, Some(&normal)).map_err(GdtError::from)?;
            notes.push(format!("projected along {what}"));
        }
        if shape == Shape::Cone {
            if orientation.direction.as_ref().is_ok_and(|known| towards(frame.z, known) != frame.z)
            {
                return Err(Stop::Error(Concern::Narrows.into()));
            }
            if orientation.direction == Err(GdtError::SenseUnknown) {
                orientation.direction = Ok(frame.z);
            }
        }
        let mut feature = fitted.feature(nominal, &orientation);
        feature.face = nominal.face.map(|drawn| fitted.face(&drawn, &orientation));
        Ok(Plain {
            cleaning: cleaning.clone(),
            notes,
            styli: sampled.styli.clone(),
            ..Plain::of(vec![feature])
        })
    }))
}
