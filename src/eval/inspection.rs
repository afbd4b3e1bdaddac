//! The result of a run, which every report format reads. Its fields are the JSON report's.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::cloud::Points;
use crate::diagnostic::{self, Problem, Source, Style};
use crate::geometry::Vec3;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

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

    pub(crate) fn word(self) -> &'static str {
        ["reported", "pass", "undecided", "fail", "error"][self as usize]
    }
}

/// The result of running a plan on a part.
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
    pub version: &'static str,
    pub plan: PlanReport,
    pub parameters: Vec<ParameterReport>,
}

impl Report {
    /// What it takes to repeat the run: each thing's name, and its value or its SHA-256.
    pub fn record(&self) -> Vec<(String, String)> {
        let imports = self
            .plan
            .imports
            .iter()
            .map(|file| (format!("import {}", file.file), file.sha256.clone()));
        let clouds =
            self.inputs.iter().map(|cloud| (format!("cloud {}", cloud.name), cloud.sha256.clone()));
        let parameters = self.parameters.iter().map(|parameter| {
            (
                format!("parameter {}", parameter.name),
                format!(
                    "{}{}",
                    parameter.value,
                    if parameter.set { " (set for this run)" } else { "" }
                ),
            )
        });
        [("softgauge".into(), self.version.into()), ("plan".into(), self.plan.own.sha256.clone())]
            .into_iter()
            .chain(imports)
            .chain(clouds)
            .chain(parameters)
            .collect()
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct PlanReport {
    #[serde(flatten)]
    pub own: FileReport,
    /// Named from the plan's folder.
    pub imports: Vec<FileReport>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct FileReport {
    pub file: String,
    pub sha256: String,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ParameterReport {
    pub name: String,
    pub value: String,
    /// Whether the run gave it this value.
    pub set: bool,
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
