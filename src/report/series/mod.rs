//! The formats of a series of parts.

mod html;
mod table;

use serde_json::{Value, json};

use super::csv::{self, Cell};
use super::figures::{Figures, Shown};
use super::{Format, dfq, json, outline};
use crate::CheckResult;
use crate::series::{Part, Series, Statistics};
use crate::wording::{count, list, shortest};
use crate::{Verdict, yaml};

const COLUMNS: [&str; 8] = ["Count", "Mean", "Std dev", "Min", "Max", "Yield", "Pp", "Ppk"];

impl Series {
    /// A format that a series does not have gives the table.
    pub fn render(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Json => json::render(&self.data()).into(),
            Format::Yaml => yaml::render(&self.data()).into(),
            Format::Csv => self.csv().into(),
            Format::Html => html::render(self).into(),
            Format::Dfq => dfq::render(&self.shared, &self.parts, &self.warnings),
            _ => table::render(self).into(),
        }
    }

    fn characteristics(&self) -> impl Iterator<Item = (&CheckResult, &Statistics)> + Clone {
        self.shared.checks.iter().zip(&self.statistics)
    }

    fn summary(&self) -> String {
        format!(
            "of {}, {}",
            count(self.parts.len(), "part"),
            outline::tally(self.parts.iter().map(|part| part.verdict))
        )
    }

    /// Why a part did not pass.
    fn remark(&self, part: &Part) -> String {
        let ids = |verdict: Verdict, words: &str| {
            let ids: Vec<&str> = self
                .shared
                .checks
                .iter()
                .zip(&part.readings)
                .filter(|found| found.1.verdict == verdict)
                .map(|found| found.0.id.as_str())
                .collect();
            (!ids.is_empty()).then(|| format!("{words} {}", list(ids, "and")))
        };
        [ids(Verdict::Fail, "fails"), ids(Verdict::Undecided, "undecided on"), part.error.clone()]
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join("; ")
    }

    /// Those of the statistics, and then the parts' own.
    fn all_warnings(&self) -> Vec<String> {
        let each = self.characteristics().flat_map(|(check, found)| {
            found.warnings.iter().map(move |warning| (check, (*warning).to_owned()))
        });
        [outline::grouped(each), self.warnings.clone()].concat()
    }

    fn has_bonus(&self, index: usize) -> bool {
        let plain = self.shared.checks[index].upper;
        self.parts
            .iter()
            .map(|part| part.readings[index])
            .any(|found| found.value.is_some() && found.upper != plain)
    }

    /// A check's title, limits and decision rule.
    fn requirement(&self, index: usize) -> String {
        let check = &self.shared.checks[index];
        let figures = Figures::of(check, &self.shared);
        let limits = match (figures.limits.is_empty(), check.unit) {
            (true, "") => None,
            (true, "deg") => Some("in degrees".into()),
            (true, _) => Some(if figures.shown.size == 1.0 { "in mm" } else { "in inches" }.into()),
            _ => Some(
                figures.requirement()
                    + if self.has_bonus(index) { " plus each part's bonus" } else { "" },
            ),
        };
        [Some(check.name().to_owned()), limits, outline::uncertainty(check, &self.shared)]
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join("; ")
    }

    /// The cells under `COLUMNS`.
    fn figures(&self, check: &CheckResult, found: &Statistics) -> [String; 8] {
        let shown = Shown::of(check.unit, &self.shared);
        let amount = |value: Option<f64>, more: usize| value.map(|value| shown.bare(value, more));
        // Rounded down, so that nothing looks better than it is.
        let index = |value: Option<f64>| {
            value.map(|value| {
                if value > 999.0 {
                    ">999".into()
                } else {
                    format!("{:.2}", (100.0 * value + 1e-9).floor() / 100.0)
                }
            })
        };
        let passed = found
            .passed
            .map(|share| format!("{}%", shortest((1000.0 * share + 1e-9).floor() / 10.0, 1)));
        // With the digits that show on which side of its limits it lies.
        let extreme = |value: Option<f64>| {
            let own = CheckResult { value, ..check.clone() };
            Some(Figures::of(&own, &self.shared).shown.bare(value?, 0))
        };
        [
            Some(found.count.to_string()),
            amount(found.mean, 0),
            amount(found.standard_deviation, 1),
            extreme(found.min),
            extreme(found.max),
            passed,
            index(found.pp),
            index(found.ppk),
        ]
        .map(|cell| cell.unwrap_or("-".into()))
    }

    fn csv(&self) -> String {
        let (record, remarks): (String, Vec<String>) = (
            self.shared.record_in_line(),
            self.parts.iter().map(|part| self.remark(part)).collect(),
        );
        let warnings: Vec<String> =
            self.parts.iter().map(|part| part.warnings.join(". ")).collect();
        csv::sheet(self.parts.iter().zip(&remarks).zip(&warnings).map(
            |((part, remark), warnings)| {
                let first = [
                    ("serial", Some(part.serial())),
                    ("file", Some(&part.file)),
                    ("verdict", Some(part.verdict.word())),
                ];
                let last = [
                    ("remark", Some(remark.as_str())),
                    ("sha256", part.sha256.as_deref()),
                    ("decision_rule", Some(&self.shared.decision_rule)),
                ];
                let [first, last] = [first, last]
                    .map(|columns| columns.map(|(name, text)| (name.to_owned(), Cell::Text(text))));
                let heading = |check: &CheckResult| {
                    format!(
                        "{} [{}]",
                        check.id,
                        if check.unit.is_empty() { "1" } else { check.unit }
                    )
                };
                let values = self
                    .shared
                    .checks
                    .iter()
                    .zip(&part.readings)
                    .map(|(check, reading)| (heading(check), Cell::Number(reading.value)));
                let identity = csv::identity(&self.shared, &part.sample, &record)
                    .into_iter()
                    .map(|(name, cell)| (name.to_owned(), cell));
                first
                    .into_iter()
                    .chain(values)
                    .chain(last)
                    .chain(identity)
                    .chain([("warnings".to_owned(), Cell::Text(Some(warnings)))])
                    .collect()
            },
        ))
    }

    fn data(&self) -> Value {
        let report = &self.shared;
        let characteristic = |(check, found): (&CheckResult, &Statistics)| {
            let mut entry = json!({ "id": check.id, "title": check.title, "characteristic": check.basis.characteristic, "unit": check.unit, "lower": check.lower, "upper": check.upper, "uncertainty": check.basis.uncertainty, "guard_band": check.basis.guard_band });
            entry
                .as_object_mut()
                .into_iter()
                .zip(json!(found).as_object())
                .for_each(|(entry, found)| entry.extend(found.clone()));
            entry
        };
        let part = |part: &Part| {
            let checks: Vec<Value> = report.checks.iter().zip(&part.readings).map(|(check, found)| json!({ "id": check.id, "value": found.value, "upper": found.upper, "verdict": found.verdict.word() })).collect();
            json!({ "serial": part.serial(), "file": part.file, "sha256": part.sha256, "verdict": part.verdict.word(), "error": part.error, "warnings": part.warnings, "checks": checks })
        };
        json!({
            "series_schema": 1, "verdict": self.verdict().word(), "part": report.part, "sample": report.sample, "decision_rule": report.decision_rule,
            "characteristics": self.characteristics().map(characteristic).collect::<Vec<Value>>(), "parts": self.parts.iter().map(part).collect::<Vec<Value>>(),
            "warnings": self.all_warnings(), "inputs": report.inputs, "version": report.version, "plan": report.plan, "parameters": report.parameters,
        })
    }
}
