//! The kinds of plain geometry: points, lines, planes, circles, cylinders, cones, spheres and
//! widths, measured or constructed, and patterns of them.

mod built;
mod fitting;
mod kinds;
mod pattern;

use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

pub(crate) use built::build;
pub(super) use kinds::kinds;
pub(crate) use pattern::places;

use super::cleaning::Cleaning;
use super::declare::{Feature, Remarks, least_squares};
use crate::cloud::Points;
use crate::eval::inspection::Detail;
use crate::eval::value::{EvalError, Measure};
use crate::gdt;
use crate::geometry::{Shape, Side};
use crate::thread::Styli;

#[derive(Default)]
pub(super) struct Plain {
    /// One, unless it is a pattern.
    members: Vec<gdt::Feature>,
    points: Arc<Points>,
    cleaning: Cleaning,
    notes: Vec<String>,
    styli: Styli,
}

#[derive(Debug, Error, Diagnostic)]
#[error("its {what} is {found:.3} mm, where the nominal is {nominal} mm")]
#[diagnostic(help("{hint}"))]
struct OffByStylus {
    what: &'static str,
    found: f64,
    nominal: f64,
    hint: String,
}

impl Plain {
    fn of(members: Vec<gdt::Feature>) -> Self {
        let points = match &members[..] {
            [only] => only.points.clone(),
            all => Arc::new(
                all.iter().fold(Points::default(), |points, member| points.joined(&member.points)),
            ),
        };
        Self { members, points, ..Self::default() }
    }

    pub fn only(&self) -> Result<&gdt::Feature, EvalError> {
        if let [only] = &self.members[..] { Ok(only) } else { Err(EvalError::Mismatch) }
    }

    fn measure(&self, value: f64) -> Measure {
        Measure {
            doubt: self.members.iter().find_map(gdt::Feature::weakness).map(Into::into),
            ..least_squares(self, value)
        }
    }

    fn off_by_stylus(&self) -> Option<OffByStylus> {
        let feature = self.members.first().filter(|feature| feature.shape().has_size())?;
        let (found, nominal) = (feature.size().ok()?, feature.axis.nominal.size?);
        let sign = feature.side.map_or((found - nominal).signum(), Side::sign);
        let what = if feature.shape() == Shape::Width { "width" } else { "diameter" };
        Some(OffByStylus {
            what,
            found,
            nominal,
            hint: self.styli.explain(sign * (found - nominal))?,
        })
    }
}

impl Feature for Plain {
    fn points(&self) -> &Points {
        &self.points
    }

    fn shapes(&self) -> &[gdt::Feature] {
        &self.members
    }

    fn remarks(&self) -> Remarks {
        let mut remarks = Remarks { notes: self.notes.clone(), ..Remarks::default() };
        remarks.warnings.extend(self.off_by_stylus().map(Into::into));
        if let [only] = &self.members[..] {
            remarks.details.push(("rms", Detail::Number(only.rms)));
            remarks.details.extend(
                only.shape().is_turned().then(|| ("arc", Detail::Number(only.arc.to_degrees()))),
            );
            let assumed = only.axis.assumption.filter(|_| only.shape() == Shape::Plane);
            remarks
                .notes
                .extend(assumed.map(|assumption| {
                    format!("for its material side, it is assumed {assumption}")
                }));
        }
        self.cleaning.add_to(remarks)
    }
}
