//! CSV, in millimetres and degrees at full precision.

use super::outline;
use crate::escape::plain;
use crate::eval::Report;

pub(super) enum Cell<'a> {
    Text(Option<&'a str>),
    Number(Option<f64>),
}

/// A spreadsheet would run text that starts like a formula, so that gets an apostrophe.
fn text(text: &str) -> String {
    let text = plain(text);
    // Where the list separator is a semicolon, each one starts a cell too.
    let guarded: Vec<String> = text
        .split(';')
        .map(|piece| {
            if piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
                format!("'{piece}")
            } else {
                piece.to_owned()
            }
        })
        .collect();
    let text = guarded.join(";");
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

pub(super) fn row<'a>(cells: impl IntoIterator<Item = Cell<'a>>) -> String {
    let cell = |cell: Cell| match cell {
        Cell::Text(given) => given.map(text),
        Cell::Number(number) => number.map(|number| number.to_string()),
    };
    cells
        .into_iter()
        .map(|given| cell(given).unwrap_or_default())
        .collect::<Vec<String>>()
        .join(",")
        + "\r\n"
}

/// The columns that tell which part was inspected, and by what plan.
pub(super) fn identity<'a>(
    report: &'a Report,
    sample: &'a crate::eval::Sample,
    record: &'a str,
) -> Vec<(&'static str, Cell<'a>)> {
    let columns = [
        ("part", report.part.id.as_deref()),
        ("revision", report.part.revision.as_deref()),
        ("lot", sample.lot.as_deref()),
        ("operator", sample.operator.as_deref()),
        ("date", sample.date.as_deref()),
        ("record", Some(record)),
    ];
    columns.map(|(name, text)| (name, Cell::Text(text))).into()
}

/// A header from the first row's names, and then the rows.
pub(super) fn sheet<'a, N: AsRef<str>>(
    rows: impl IntoIterator<Item = Vec<(N, Cell<'a>)>>,
) -> String {
    let mut sheet = String::new();
    for cells in rows {
        if sheet.is_empty() {
            sheet = row(cells.iter().map(|cell| Cell::Text(Some(cell.0.as_ref()))));
        }
        sheet += &row(cells.into_iter().map(|cell| cell.1));
    }
    sheet
}

pub(super) fn render(report: &Report) -> String {
    let (record, warnings, study) =
        (report.record_in_line(), report.warnings.join(". "), outline::study(report));
    sheet(report.checks.iter().map(|check| {
        let (basis, noise) = (&check.basis, check.basis.noise.as_ref());
        let mut cells = vec![
            ("id", Cell::Text(Some(&check.id))),
            ("title", Cell::Text(check.title.as_deref())),
            ("characteristic", Cell::Text(Some(&basis.characteristic))),
            ("value", Cell::Number(check.value)),
            ("unit", Cell::Text(Some(check.unit))),
            ("nominal", Cell::Number(basis.nominal)),
            ("lower", Cell::Number(check.lower)),
            ("upper", Cell::Number(check.upper)),
            ("verdict", Cell::Text(Some(check.verdict.word()))),
            ("decision_rule", Cell::Text(Some(basis.decision_rule))),
            ("uncertainty", Cell::Number(basis.uncertainty)),
            ("guard_band", Cell::Number(Some(basis.guard_band))),
            ("method", Cell::Text(basis.method.as_deref())),
            ("points", Cell::Number(Some(basis.points as f64))),
            ("note", Cell::Text(basis.note.as_deref())),
            ("part_verdict", Cell::Text(Some(report.verdict.word()))),
            ("warnings", Cell::Text(Some(&warnings))),
            ("serial", Cell::Text(report.sample.serial.as_deref())),
        ];
        cells.extend(identity(report, &report.sample, &record));
        if let Some(study) = &study {
            cells.extend([
                (
                    "noise_standard_deviation",
                    Cell::Number(noise.and_then(|noise| noise.standard_deviation)),
                ),
                ("noise_shift", Cell::Number(noise.and_then(|noise| noise.shift))),
                ("noise_study", Cell::Text(Some(study))),
            ]);
        }
        cells
    }))
}
