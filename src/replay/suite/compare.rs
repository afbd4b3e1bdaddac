//! Runs a case, and holds its results to what is expected.

use miette::Diagnostic;
use thiserror::Error;

use super::{Amount, Case, Expected};
use crate::document::Document;
use crate::plan::sets;
use crate::units::Dimension;
use crate::wording::{count, list, shortest};
use crate::{CheckResult, Error, Inputs, Inspection, Plan, Verdict};

/// In millimetres or degrees, where a suite gives none; a hundredth of it for a bare number.
const USUAL_TOLERANCE: f64 = 1e-4;

#[derive(Debug, Error, Diagnostic)]
#[error("there is no file {0}")]
#[diagnostic(help("a suite names its files from its own folder, and a plan from the plan's"))]
struct NoFile(String);

pub(crate) enum Outcome {
    /// The plan, the parameters or a cloud could not be used, and no `error` was expected of them.
    NotRun(Error),
    Ran {
        inspection: Box<Inspection>,
        differences: Vec<String>,
    },
}

impl Case {
    pub fn run(&self) -> Outcome {
        match self.inspect() {
            Err(error) => Outcome::NotRun(error),
            Ok(inspection)
                if inspection.verdict() == Verdict::Error && self.verdict != Verdict::Error =>
            {
                Outcome::NotRun(Error::new(inspection.problems, inspection.source))
            }
            Ok(inspection) => Outcome::Ran {
                differences: self.differences(&inspection),
                inspection: Box::new(inspection.without_plots()),
            },
        }
    }

    fn inspect(&self) -> Result<Inspection, Error> {
        let mut settings = Vec::new();
        if let Some((path, variant)) = &self.params {
            let file = Document::read(path)?;
            settings = sets::choose(&file.root, variant.as_deref())
                .map_err(|problem| file.error(problem))?;
        }
        let plan = Plan::load_with(&self.plan, [settings, self.settings.clone()].concat())?;
        let inputs = self
            .clouds
            .iter()
            .fold(Inputs::new(), |inputs, (name, file)| inputs.with_file(name, file));
        // A lost file must not stand in for the damaged one that a case expects.
        match plan.files(&inputs).iter().find(|file| !file.exists()) {
            Some(file) => Err(Error::from_problem(NoFile(file.display().to_string()))),
            None => plan.run(&inputs),
        }
    }

    fn differences(&self, inspection: &Inspection) -> Vec<String> {
        let mut found = Vec::new();
        if inspection.verdict() != self.verdict {
            let ids: Vec<&str> = inspection
                .checks()
                .iter()
                .filter(|check| check.verdict == inspection.verdict())
                .map(|check| check.id.as_str())
                .collect();
            let because = match inspection.verdict() {
                Verdict::Pass => "; a part that must not pass has passed".to_owned(),
                Verdict::Reported => "; nothing was judged".to_owned(),
                _ => format!(", for {}: {}", count(ids.len(), "check"), list(ids, "and")),
            };
            found.push(format!(
                "the verdict should be {}, and is {}{because}",
                self.verdict.word(),
                inspection.verdict().word()
            ));
        }
        for expected in &self.checks {
            let said = match expected.result(inspection) {
                Some(check) => [expected.other_verdict(check), expected.other_value(check)],
                None => [Some("the plan has no such check".to_owned()), None],
            };
            found.extend(
                said.into_iter()
                    .flatten()
                    .map(|said| format!("check {}: {said}", expected.id.text)),
            );
        }
        found
    }
}

impl Amount {
    /// Another value in the same unit, to a thousandth of a micrometre or better.
    pub(super) fn spell(self, value: f64) -> String {
        let decimals =
            if self.unit.size > 1.0 || self.unit.dimension == Dimension::NUMBER { 9 } else { 6 };
        format!("{} {}", shortest(value / self.unit.size, decimals), self.unit.name)
            .trim_end()
            .to_owned()
    }
}

impl Expected {
    pub(super) fn result<'a>(&self, inspection: &'a Inspection) -> Option<&'a CheckResult> {
        inspection.checks().iter().find(|check| check.id == self.id.text)
    }

    /// Whether it should catch a fault, and no longer does.
    pub(super) fn is_escape(&self, inspection: &Inspection) -> bool {
        self.verdict.as_ref().is_some_and(|wanted| wanted.0 == Verdict::Fail)
            && self.result(inspection).is_none_or(|check| check.verdict != Verdict::Fail)
    }

    pub(super) fn other_verdict(&self, check: &CheckResult) -> Option<String> {
        let (wanted, _) = self.verdict.as_ref().filter(|wanted| wanted.0 != check.verdict)?;
        Some(format!("its verdict should be {}, and is {}", wanted.word(), check.verdict.word()))
    }

    pub(super) fn other_value(&self, check: &CheckResult) -> Option<String> {
        let (wanted, written) = self.value.as_ref()?;
        let dimension = wanted.unit.dimension;
        let usual =
            if dimension == Dimension::NUMBER { USUAL_TOLERANCE / 100.0 } else { USUAL_TOLERANCE };
        let tolerance = self
            .tolerances
            .iter()
            .find(|tolerance| tolerance.unit.dimension == dimension)
            .map_or(usual, |tolerance| tolerance.value);
        let found = match check.value {
            None => "there is none".to_owned(),
            Some(value) if dimension.unit() != Some(check.unit) => {
                format!("is of another kind: {} {}", shortest(value, 6), check.unit)
            }
            Some(value) if (value - wanted.value).abs() <= tolerance + 1e-12 => return None,
            Some(value) => format!(
                "is {}: off by {}, where {} is allowed",
                wanted.spell(value),
                wanted.spell(value - wanted.value),
                wanted.spell(tolerance)
            ),
        };
        Some(format!("its value should be {}, and {found}", written.text))
    }
}
