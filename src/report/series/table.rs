//! A series for a terminal.

use super::COLUMNS;
use crate::escape::plain;
use crate::report::outline;
use crate::series::Series;
use crate::terminal::{grid, labelled, wrapped};

pub(super) fn render(series: &Series) -> String {
    let report = &series.shared;
    let header =
        |names: &[&str]| [names.iter().map(|name| (*name).to_owned()).collect::<Vec<String>>()];
    let parts = series.parts.iter().map(|part| {
        vec![
            wrapped(&plain(part.serial()), 28),
            part.verdict.shouted(),
            wrapped(&plain(&series.remark(part)), 56),
        ]
    });
    let statistics = series.characteristics().map(|(check, found)| {
        [wrapped(&plain(&check.id), 22)].into_iter().chain(series.figures(check, found)).collect()
    });
    let checks =
        report.checks.iter().enumerate().map(|(index, check)| {
            ("Checks", format!("{}: {}", check.id, series.requirement(index)))
        });
    let warnings = series.all_warnings().into_iter().map(|warning| ("Warnings", warning));
    let record =
        report.record().into_iter().map(|(what, value)| ("Record", format!("{what} {value}")));
    [
        labelled(&outline::head(report)),
        grid(header(&["Serial", "Verdict", "Remark"]).into_iter().chain(parts).collect()),
        grid(header(&[&["Id"], &COLUMNS[..]].concat()).into_iter().chain(statistics).collect()),
        labelled(&checks.chain(warnings).chain(record).collect::<Vec<_>>()),
        format!("{}: {}\n", series.verdict().word().to_uppercase(), series.summary()),
    ]
    .join("\n")
}
