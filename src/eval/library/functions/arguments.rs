//! A call's arguments, and its result as a measure.

use miette::Diagnostic;
use thiserror::Error;

use crate::eval::inspection::{DecidingPoint, Detail};
use crate::eval::library::Feature;
use crate::eval::value::{EvalError, Measure, Stop, Value};
use crate::gdt::{self, Condition, DatumFrame, GdtError};
use crate::geometry::Vec3;
use crate::plan::Call;
use crate::units::{Dimension, spell};

#[derive(Debug, Error, Diagnostic)]
#[error(
    "a datum that is {span:.1} mm long carries the feature over {reach:.0} mm, so its scatter makes the value uncertain by {uncertainty:.4} mm"
)]
#[diagnostic(help("measure more of the datum, or join it with a second feature as `A-B`"))]
struct ShortDatum {
    span: f64,
    reach: f64,
    uncertainty: f64,
}

/// The first value is always a feature.
pub(crate) struct Arguments<'a> {
    pub call: &'a Call,
    pub values: &'a [&'a Value],
}

impl Arguments<'_> {
    pub(super) fn feature(&self, index: usize) -> Result<&dyn Feature, EvalError> {
        if let Some(Value::Feature(feature)) = self.values.get(index) {
            Ok(&**feature)
        } else {
            Err(EvalError::Mismatch)
        }
    }

    pub(super) fn shape(&self, index: usize) -> Result<&gdt::Feature, EvalError> {
        self.feature(index)?.shapes().first().ok_or(EvalError::Mismatch)
    }

    pub(super) fn datums(&self) -> Option<&DatumFrame> {
        self.values
            .iter()
            .find_map(|value| if let Value::Frame(frame) = value { Some(frame) } else { None })
    }

    pub(super) fn frame(&self) -> Result<&DatumFrame, EvalError> {
        self.datums().ok_or(EvalError::Mismatch)
    }

    pub(super) fn direction(&self) -> Option<Vec3> {
        self.values.iter().find_map(|value| {
            if let Value::Vector(direction, _) = value { Some(*direction) } else { None }
        })
    }

    pub(super) fn number(&self, index: usize) -> Result<f64, EvalError> {
        if let Some(Value::Scalar(measure)) = self.values.get(index) {
            Ok(measure.value)
        } else {
            Err(EvalError::Mismatch)
        }
    }

    pub(super) fn condition(&self) -> Option<Condition> {
        self.call.condition.map(|(is_maximum, size)| Condition { is_maximum, size })
    }

    /// Judges the feature, or the members of a pattern together. Without datums, it is free to move.
    pub(super) fn together(
        &self,
        judge: impl Fn(&[gdt::Feature], &DatumFrame) -> Result<gdt::Value, GdtError>,
    ) -> Result<Measure, Stop> {
        self.measure(judge(
            self.feature(0)?.shapes(),
            self.datums().unwrap_or(&DatumFrame::default()),
        )?)
    }

    /// Judges the feature, or each member of a pattern, and keeps the one nearest to a limit.
    pub(super) fn each(
        &self,
        judge: impl Fn(&gdt::Feature) -> Result<gdt::Value, GdtError>,
    ) -> Result<Measure, Stop> {
        let values: Vec<gdt::Value> =
            self.feature(0)?.shapes().iter().map(judge).collect::<Result<_, _>>()?;
        let (limits, is_pattern) = (self.call.limits, values.len() > 1);
        let gravity = |value: &gdt::Value| {
            if limits == Default::default() {
                value.value
            } else {
                limits.excess(value.value) - value.bonus
            }
        };
        let (index, mut worst) = values
            .into_iter()
            .enumerate()
            .max_by(|a, b| gravity(&a.1).total_cmp(&gravity(&b.1)))
            .ok_or(EvalError::Mismatch)?;
        worst.details.extend(is_pattern.then_some(("worst_member", index as f64 + 1.0)));
        self.measure(worst)
    }

    pub(super) fn measure(&self, value: gdt::Value) -> Result<Measure, Stop> {
        let features = || (0..self.values.len()).filter_map(|index| self.feature(index).ok());
        let bonus = self.call.condition.map(|_| ("bonus", value.bonus));
        let unshifted = value.details.iter().find(|detail| detail.0 == "without_datum_shift");
        // Nothing in the points need show that a `side` is wrong, so the reader is told what it has decided.
        let counted_from = || {
            let ((is_maximum, size), side) = (self.call.condition?, self.shape(0).ok()?.side?);
            let limit = if (side.sign() > 0.0) == is_maximum { size.upper } else { size.lower };
            Some(format!(
                "as the feature is {}, its bonus counts from {}",
                side.word(),
                spell(limit?, Dimension::LENGTH)
            ))
        };
        Ok(Measure {
            sketch: super::plots::sketch(&value),
            remark: [
                counted_from(),
                unshifted.map(|detail| format!("without datum shift it is {:.4} mm", detail.1)),
            ]
            .into_iter()
            .flatten()
            .reduce(|all, next| format!("{all}; {next}")),
            deciding: DecidingPoint::list(
                &value.deciding,
                &Vec::from_iter(0..value.deciding.lines.len()),
            ),
            details: value
                .details
                .into_iter()
                .chain(bonus)
                .map(|(name, number)| (name, Detail::Number(number)))
                .collect(),
            bonus: value.bonus,
            doubt: features()
                .flat_map(Feature::shapes)
                .find_map(gdt::Feature::weakness)
                .map(Into::into),
            uncertainty: value.lever.map_or(0.0, |lever| lever.uncertainty),
            warning: value
                .lever
                .map(|gdt::Lever { span, reach, uncertainty }| {
                    ShortDatum { span, reach, uncertainty }.into()
                })
                .or(value.caution.map(Into::into)),
            ..Measure::new(
                value.value,
                value.method,
                features().map(|feature| feature.points().positions.len()).sum(),
            )
        })
    }
}
