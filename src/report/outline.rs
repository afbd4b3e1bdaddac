//! The words that the formats for people share, as headings and lines of text.

use super::figures::Shown;
use crate::eval::{CheckResult, Report, Verdict};
use crate::wording::{count, list};

pub(super) type Lines = Vec<(&'static str, String)>;

pub(super) fn part(report: &Report) -> String {
    let part = &report.part;
    let pieces = [
        part.id.clone(),
        part.name.clone(),
        part.revision.as_ref().map(|revision| format!("revision {revision}")),
    ];
    pieces.into_iter().flatten().collect::<Vec<String>>().join(", ")
}

/// What was measured, by whom and when, and the decision rule.
pub(super) fn head(report: &Report) -> Lines {
    let mut lines = vec![("Part", part(report))];
    lines.extend(
        report
            .sample
            .entries()
            .into_iter()
            .filter_map(|(heading, text)| Some((heading, text?.to_owned()))),
    );
    for input in &report.inputs {
        let ball = input
            .stylus
            .map(|ball| format!(", centres of a {} ball", Shown::of("mm", report).amount(ball)))
            .unwrap_or_default();
        lines.push((
            "Cloud",
            format!(
                "{}, {}{ball}",
                input.file.as_ref().unwrap_or(&input.name),
                count(input.points, "point")
            ),
        ));
    }
    lines.push(("Rule", report.decision_rule.clone()));
    lines.retain(|line| !line.1.is_empty());
    lines
}

/// Each text, after the ids of the checks that have it.
pub(super) fn grouped<'a>(
    texts: impl IntoIterator<Item = (&'a CheckResult, String)>,
) -> Vec<String> {
    let (mut groups, mut places) =
        (Vec::<(String, Vec<&str>)>::new(), std::collections::HashMap::new());
    for (check, text) in texts {
        let place = *places.entry(text.clone()).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), || (text.clone(), Vec::new()));
        groups[place].1.push(&check.id);
    }
    groups.into_iter().map(|(text, ids)| format!("{}: {text}", ids.join(", "))).collect()
}

pub(super) fn uncertainty(check: &CheckResult, report: &Report) -> Option<String> {
    let (shown, basis) = (Shown::of(check.unit, report), &check.basis);
    let rule = match basis.guard_band {
        _ if check.lower.or(check.upper).is_none() => String::new(),
        0.0 => ", under simple acceptance".to_owned(),
        band => format!(", with a guard band of {}", shown.amount(band)),
    };
    Some(format!("± {} as stated{rule}", shown.amount(basis.uncertainty?)))
}

pub(super) fn noise(check: &CheckResult, report: &Report) -> Option<String> {
    let (shown, scatter, all) = (
        Shown::of(check.unit, report),
        check.basis.noise.as_ref()?,
        report.monte_carlo.as_ref()?.study.trials as usize,
    );
    let lost = if scatter.trials < all {
        format!("; {} gave no value", count(all - scatter.trials, "trial"))
    } else {
        String::new()
    };
    let amount = |value: Option<f64>| {
        value.map_or("unknown".into(), |value| shown.bare(value, 1) + shown.suffix)
    };
    Some(format!(
        "standard deviation {}, mean shift {}{lost}",
        amount(scatter.standard_deviation),
        amount(scatter.shift)
    ))
}

/// How the Monte Carlo trials were made, and what they are not.
pub(super) fn study(report: &Report) -> Option<String> {
    let (found, shown) = (report.monte_carlo.as_ref()?, Shown::of("mm", report));
    let clouds = found
        .clouds
        .iter()
        .map(|cloud| format!("{} to {} ({})", shown.amount(cloud.noise), cloud.name, cloud.source));
    Some(format!(
        "{} Monte Carlo trials with seed {}, each adding noise of {}. {}",
        found.study.trials,
        found.study.seed,
        list(clouds, "and"),
        found.caveat
    ))
}

pub(super) fn datums(report: &Report) -> Vec<String> {
    let shown = Shown::of("mm", report);
    let line = |datum: &crate::eval::DatumReport| {
        let held =
            if datum.frame == datum.name { String::new() } else { format!(" in {}", datum.frame) };
        let furthest = datum.greatest_distance.map(|distance| {
            format!("; its furthest point is {}{} off", shown.bare(distance, 0), shown.suffix)
        });
        format!(
            "{}{held}: {} {}{}",
            datum.name,
            datum.feature,
            datum.method,
            furthest.unwrap_or_default()
        )
    };
    report.datums.iter().map(line).collect()
}

/// Methods, uncertainties, datums, features and notes. The causes of errors are not among them.
pub(super) fn foot(report: &Report) -> Lines {
    let each = |text: &dyn Fn(&CheckResult) -> Option<String>| {
        grouped(report.checks.iter().filter_map(|check| Some((check, text(check)?))))
    };
    let features = report
        .features
        .iter()
        .flat_map(|feature| feature.notes.iter().map(|note| format!("{}: {note}", feature.name)));
    let sections = [
        ("Methods", each(&|check| check.basis.method.clone())),
        ("Uncertainty", each(&|check| uncertainty(check, report))),
        ("Noise", study(report).into_iter().chain(each(&|check| noise(check, report))).collect()),
        ("Datums", datums(report)),
        ("Features", features.collect()),
        (
            "Notes",
            each(&|check| check.basis.note.clone().filter(|_| check.verdict != Verdict::Error)),
        ),
    ];
    sections
        .into_iter()
        .flat_map(|(heading, lines)| lines.into_iter().map(move |line| (heading, line)))
        .collect()
}

/// As in `1 failed and 4 passed`.
pub(super) fn tally(verdicts: impl Iterator<Item = Verdict> + Clone) -> String {
    let fates = [
        (Verdict::Error, "not evaluated"),
        (Verdict::Fail, "failed"),
        (Verdict::Undecided, "undecided"),
        (Verdict::Pass, "passed"),
        (Verdict::Reported, "reported"),
    ];
    let number = |wanted: Verdict| verdicts.clone().filter(|verdict| *verdict == wanted).count();
    list(
        fates
            .into_iter()
            .filter(|fate| number(fate.0) > 0)
            .map(|(verdict, fate)| format!("{} {fate}", number(verdict))),
        "and",
    )
}

pub(super) fn summary(report: &Report) -> String {
    let warnings = if report.warnings.is_empty() {
        String::new()
    } else {
        format!("; {}", count(report.warnings.len(), "warning"))
    };
    tally(report.checks.iter().map(|check| check.verdict)) + &warnings
}

impl Verdict {
    pub(super) fn needs_attention(self) -> bool {
        !matches!(self, Self::Pass | Self::Reported)
    }

    /// In capitals where it needs attention.
    pub(super) fn shouted(self) -> String {
        if self.needs_attention() { self.word().to_uppercase() } else { self.word().to_owned() }
    }
}

impl CheckResult {
    /// Its title, or else what it measures.
    pub(super) fn name(&self) -> &str {
        self.title.as_ref().unwrap_or(&self.basis.characteristic)
    }
}
