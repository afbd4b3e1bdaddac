//! What a report records beside its results: which part it is of, and what it takes to repeat it.

use serde::Serialize;

use super::Report;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What the run was told of the part, and of the occasion.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Sample {
    pub serial: Option<String>,
    pub lot: Option<String>,
    pub operator: Option<String>,
    /// In ISO 8601's form, with or without a time.
    pub date: Option<String>,
    pub nonconformance: Option<String>,
}

impl Sample {
    pub fn entries(&self) -> [(&'static str, Option<&str>); 5] {
        [
            ("Serial", &self.serial),
            ("Lot", &self.lot),
            ("Operator", &self.operator),
            ("Date", &self.date),
            ("Nonconformance", &self.nonconformance),
        ]
        .map(|(heading, text)| (heading, text.as_deref()))
    }
}

impl Report {
    pub fn record_in_line(&self) -> String {
        self.record()
            .iter()
            .map(|(what, value)| format!("{what} {value}"))
            .collect::<Vec<String>>()
            .join(", ")
    }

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
