//! Writes today's results into a suite's text, and leaves its comments and its layout alone.

use std::ops::Range;
use std::path::Path;

use miette::Diagnostic;
use thiserror::Error;

use super::{Amount, Case, Outcome};
use crate::diagnostic::Problem;
use crate::units::Unit;
use crate::yaml::{self, Scalar};
use crate::{CheckResult, Inspection};

#[derive(Debug, Error, Diagnostic)]
#[error("the case `{0}` cannot be updated as it is written")]
#[diagnostic(help(
    "give each of its fields, and each check, a line of its own, with no anchors or aliases; any `checks` that you delete are recorded anew"
))]
struct Tangled(String);

type Edit = (Range<usize>, String);

/// The new text, and the names of the cases that it changes. A case's own verdict is what somebody
/// knows of the part, and so is a check that it fails: these are never changed, and nor is anything
/// else where they do not hold.
pub(crate) fn update<'a>(
    text: &str,
    all: &[Case],
    cases: &[(&'a Case, Outcome)],
) -> Result<(String, Vec<&'a str>), Problem> {
    let tangled = |case: &Case| case.name.blame(Tangled(case.name.text.clone()));
    let (mut edits, mut changed) = (Vec::new(), Vec::new());
    for (case, outcome) in cases {
        if let Outcome::Ran { inspection, differences } = outcome
            && inspection.verdict() == case.verdict
            && case.checks.iter().all(|expected| !expected.is_escape(inspection))
            && (case.checks.is_empty() || !differences.is_empty())
        {
            edits.extend(case.edits(text, inspection).ok_or_else(|| tangled(case))?);
            changed.push((*case, inspection));
        }
    }
    let Some((first, _)) = changed.first() else { return Ok((text.to_owned(), Vec::new())) };
    edits.sort_by_key(|edit| edit.0.start);
    let (mut new, mut at) = (String::new(), 0);
    for (range, piece) in edits {
        new += text.get(at..range.start).ok_or_else(|| tangled(first))?;
        new += &if text.contains("\r\n") { piece.replace('\n', "\r\n") } else { piece };
        at = range.end;
    }
    new += &text[at..];

    // Reading it again shows that the edits mean what they should.
    let again = yaml::parse(&new)
        .and_then(|root| super::read(&root, Path::new("")))
        .map_err(|_| tangled(first))?;
    for (old, new) in all.iter().zip(&again) {
        let written = |case: &Case| -> Vec<_> {
            case.checks
                .iter()
                .map(|it| {
                    (
                        it.id.text.clone(),
                        it.verdict.as_ref().map(|it| it.0),
                        it.value.as_ref().map(|it| it.0.value),
                    )
                })
                .collect()
        };
        if written(old) != written(new)
            && changed.iter().all(|case| case.0.name.text != old.name.text)
        {
            return Err(tangled(first));
        }
    }
    for (case, inspection) in &changed {
        let kept =
            case.checks.iter().filter(|expected| expected.result(inspection).is_some()).count();
        let holds = |new: &Case| {
            new.checks.len()
                == if case.checks.is_empty() { inspection.checks().len() } else { kept }
                && new.checks.iter().all(|expected| {
                    expected.result(inspection).is_some_and(|check| {
                        expected.other_verdict(check).or(expected.other_value(check)).is_none()
                    })
                })
        };
        again
            .iter()
            .find(|new| new.name.text == case.name.text && holds(new))
            .ok_or_else(|| tangled(case))?;
    }
    Ok((new, changed.into_iter().map(|(case, _)| case.name.text.as_str()).collect()))
}

/// The whole line that a scalar stands on.
fn line(text: &str, scalar: &Scalar) -> Option<Range<usize>> {
    let span = scalar.span?;
    Some(
        text[..span.start].rfind('\n').map_or(0, |at| at + 1)
            ..text[span.end..].find('\n').map_or(text.len(), |at| span.end + at + 1),
    )
}

fn replaced(scalar: &Scalar, text: String) -> Option<Edit> {
    scalar.span.map(|span| (span.start..span.end, text))
}

fn value(check: &CheckResult, like: Option<Amount>) -> Option<String> {
    let own = Amount { value: 0.0, unit: Unit::named(check.unit).unwrap_or(Unit::ONE) };
    Some(
        like.filter(|like| like.unit.dimension == own.unit.dimension)
            .unwrap_or(own)
            .spell(check.value?),
    )
}

impl Case {
    fn edits(&self, text: &str, inspection: &Inspection) -> Option<Vec<Edit>> {
        if self.checks.is_empty() {
            let line = line(text, &self.verdict_key)?;
            let indent = " ".repeat(text[line.start..self.verdict_key.span?.start].chars().count());
            let entry = |check: &CheckResult| {
                let value =
                    value(check, None).map(|value| format!(", value: {value}")).unwrap_or_default();
                format!("{indent}  {}: {{ verdict: {}{value} }}\n", check.id, check.verdict.word())
            };
            let start = if text[..line.end].ends_with('\n') { "" } else { "\n" };
            return Some(vec![(
                line.end..line.end,
                format!(
                    "{start}{indent}checks:\n{}",
                    inspection.checks().iter().map(entry).collect::<String>()
                ),
            )]);
        }
        let mut edits = Vec::new();
        for expected in &self.checks {
            let Some(check) = expected.result(inspection) else {
                edits.push((line(text, &expected.id)?, String::new()));
                continue;
            };
            if let Some((_, word)) = expected.other_verdict(check).and(expected.verdict.as_ref()) {
                edits.push(replaced(word, check.verdict.word().into())?);
            }
            if let Some((amount, written)) =
                expected.other_value(check).and(expected.value.as_ref())
            {
                edits.push(replaced(written, value(check, Some(*amount))?)?);
            }
        }
        Some(edits)
    }
}
