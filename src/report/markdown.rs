//! Markdown, with a table as GitHub and GitLab draw it.

use super::figures::Figures;
use super::outline;
use crate::escape::markdown;
use crate::eval::Report;

pub(super) fn render(report: &Report) -> String {
    let mut page = format!(
        "# Inspection report: {}\n\n{}.\n\n",
        report.verdict.word().to_uppercase(),
        outline::summary(report)
    );
    page.extend(
        outline::head(report)
            .iter()
            .map(|(heading, text)| format!("- **{heading}:** {}\n", markdown(text))),
    );
    page +=
        "\n| Id | Characteristic | Limits | Value | Used | Verdict |\n|---|---|---|--:|--:|---|\n";
    for check in &report.checks {
        let figures = Figures::of(check, report);
        let cells =
            [&check.id, check.name(), &figures.requirement(), &figures.value, &figures.used]
                .map(markdown);
        let stress = if check.verdict.needs_attention() { "**" } else { "" };
        page +=
            &format!("| {} | {stress}{}{stress} |\n", cells.join(" | "), check.verdict.shouted());
    }
    let problems = [("Errors", &report.errors), ("Warnings", &report.warnings)]
        .into_iter()
        .flat_map(|(heading, lines)| lines.iter().map(move |line| (heading, line.clone())));
    let record =
        report.record().into_iter().map(|(what, value)| ("Record", format!("{what}: {value}")));
    let lines: outline::Lines = problems.chain(outline::foot(report)).chain(record).collect();
    for section in lines.chunk_by(|a, b| a.0 == b.0) {
        page += &format!("\n## {}\n\n", section[0].0);
        page.extend(section.iter().map(|line| format!("- {}\n", markdown(&line.1))));
    }
    page
}
