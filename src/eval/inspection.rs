//! The result of a run, which every report format reads. Its fields are the JSON report's.

use std::collections::BTreeMap;

use serde::Serialize;

use super::noise::{Scatter, StudyReport};
use super::plot::Sketch;
use super::record::{ParameterReport, PlanReport, Sample};
use crate::cloud::Points;
use crate::diagnostic::{self, Problem, Source, Style};
use crate::geometry::Vec3;
use crate::units::Limits;

/// What became of a check, or of a whole inspection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It has no limits, so nothing was judged.
    Reported,
    /// It is within its limits.
    Pass,
    /// The points cannot tell.
    Undecided,
    /// It is outside its limits.
    Fail,
    /// It could not be evaluated.
    Error,
}

impl Verdict {
    pub(crate) const ALL: [Self; 5] =
        [Self::Pass, Self::Fail, Self::Undecided, Self::Error, Self::Reported];

    /// The verdict of a whole inspection is the gravest of its checks'.
    pub(crate) fn gravity(self) -> u8 {
        self as u8
    }

    pub(crate) fn gravest(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().max_by_key(|verdict| verdict.gravity()).unwrap_or(Self::Error)
    }

    pub(crate) fn word(self) -> &'static str {
        ["reported", "pass", "undecided", "fail", "error"][self as usize]
    }
}

/// The result of running a plan on a part. It holds on to the points that its plots need.
#[derive(Clone, Debug)]
pub struct Inspection {
    pub(crate) report: Report,
    pub(crate) problems: Vec<Problem>,
    pub(crate) source: Source,
}

impl Inspection {
    /// The gravest verdict of any check. Only [`Verdict::Pass`] accepts the part.
    pub fn verdict(&self) -> Verdict {
        self.report.verdict
    }

    /// Every check and reported value, in the plan's order, with `conforms` expanded.
    pub fn checks(&self) -> &[CheckResult] {
        &self.report.checks
    }

    /// Lets go of the points.
    pub(crate) fn without_plots(mut self) -> Self {
        self.report.checks.iter_mut().for_each(|check| check.basis.sketch = None);
        self.report.features.iter_mut().for_each(|feature| feature.sketch = None);
        self
    }

    /// The errors and warnings as text that points into the plan. Empty if there are none.
    pub fn diagnostics(&self) -> String {
        diagnostic::render(&self.problems, &self.source, Style::Plain)
    }
}

/// One check or reported value. Lengths are in millimetres and angles in degrees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckResult {
    /// Its balloon number or name.
    pub id: String,
    /// Its title, if the plan gives one.
    pub title: Option<String>,
    /// The measured value, if there is one.
    pub value: Option<f64>,
    /// The least value that passes.
    pub lower: Option<f64>,
    /// The greatest value that passes.
    pub upper: Option<f64>,
    /// What became of it.
    pub verdict: Verdict,
    pub(crate) unit: &'static str,
    pub(crate) basis: Basis,
}

impl CheckResult {
    /// What a material condition has added to its upper limit, if anything.
    pub(crate) fn bonus(&self) -> Option<f64> {
        Some(self.upper? - self.basis.limits.upper?).filter(|bonus| *bonus > 0.0)
    }
}

/// How a check's value came about.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Basis {
    pub characteristic: String,
    /// The share of the tolerance used: 1 on a limit.
    pub used: Option<f64>,
    pub method: Option<String>,
    pub points: usize,
    pub deciding_points: Vec<DecidingPoint>,
    pub details: BTreeMap<&'static str, Detail>,
    /// Why it is undecided or has no value, or how a failure might be corrected.
    pub note: Option<String>,
    pub nominal: Option<f64>,
    pub limit_source: Option<String>,
    pub decision_rule: &'static str,
    pub uncertainty: Option<f64>,
    pub guard_band: f64,
    pub noise: Option<Scatter>,
    pub location: Option<String>,
    pub designator: Option<String>,
    pub tooling: Option<String>,
    /// The plan's own, without any bonus, and the tolerance that they belong to.
    #[serde(skip)]
    pub limits: Limits,
    #[serde(skip)]
    pub band: Limits,
    #[serde(skip)]
    pub sketch: Option<Sketch>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub schema: u32,
    #[serde(serialize_with = "serialize_verdict")]
    pub verdict: Verdict,
    pub part: PartReport,
    pub inputs: Vec<InputReport>,
    pub features: Vec<FeatureReport>,
    pub datums: Vec<DatumReport>,
    #[serde(serialize_with = "serialize_checks")]
    pub checks: Vec<CheckResult>,
    pub warnings: Vec<String>,
    pub errors: Vec<String>,
    pub sample: Sample,
    /// In words.
    pub decision_rule: String,
    pub monte_carlo: Option<StudyReport>,
    pub version: &'static str,
    pub plan: PlanReport,
    pub parameters: Vec<ParameterReport>,
}

// The public types are serialised from here, so that serde is no part of the public interface.

fn serialize_verdict<S: serde::Serializer>(
    verdict: &Verdict,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(verdict.word())
}

fn serialize_checks<S: serde::Serializer>(
    checks: &[CheckResult],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Row<'a> {
        id: &'a str,
        title: Option<&'a str>,
        value: Option<f64>,
        unit: &'a str,
        lower: Option<f64>,
        upper: Option<f64>,
        verdict: &'a str,
        #[serde(flatten)]
        basis: &'a Basis,
    }
    serializer.collect_seq(checks.iter().map(|check| Row {
        id: &check.id,
        title: check.title.as_deref(),
        value: check.value,
        unit: check.unit,
        lower: check.lower,
        upper: check.upper,
        verdict: check.verdict.word(),
        basis: &check.basis,
    }))
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct PartReport {
    pub id: Option<String>,
    pub name: Option<String>,
    pub revision: Option<String>,
    pub report_unit: &'static str,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct InputReport {
    pub name: String,
    pub file: Option<String>,
    /// Whether the run named the file, from the current folder, and not the plan, from its own.
    pub replaced: bool,
    pub sha256: String,
    pub points: usize,
    pub layout: String,
    pub skipped_lines: usize,
    /// The diameter of the ball whose centres the points are.
    pub stylus: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FeatureReport {
    pub name: String,
    pub kind: &'static str,
    pub points: usize,
    pub details: BTreeMap<&'static str, Detail>,
    pub notes: Vec<String>,
    #[serde(skip)]
    pub sketch: Option<Sketch>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DatumReport {
    pub name: String,
    /// The datums up to this one, as in `A|B`.
    pub frame: String,
    pub feature: String,
    pub method: &'static str,
    pub greatest_distance: Option<f64>,
    pub contact_points: Vec<DecidingPoint>,
}

/// A point as it was measured, in millimetres, and its line in the file.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct DecidingPoint {
    pub line: u32,
    pub at: [f64; 3],
}

impl DecidingPoint {
    pub fn list(points: &Points, indices: &[usize]) -> Vec<Self> {
        indices
            .iter()
            .map(|&index| Self { line: points.lines[index], at: points.positions[index].into() })
            .collect()
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Detail {
    Number(f64),
    Count(usize),
    Vector([f64; 3]),
    Lines(Vec<u32>),
}

impl From<Vec3> for Detail {
    fn from(vector: Vec3) -> Self {
        Self::Vector(vector.into())
    }
}
