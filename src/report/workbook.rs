//! A workbook in the style of AS9102 Form 3. Text is always written as text, and so is no formula.

use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::figures::Figures;
use super::outline;
use crate::escape::plain;
use crate::eval::{CheckResult, Report, Verdict};

const COLUMNS: [(&str, u8); 9] = [
    ("5. Characteristic number", 25),
    ("6. Reference location", 11),
    ("7. Characteristic designator", 14),
    ("8. Requirement", 38),
    ("9. Results", 15),
    ("10. Designed / qualified tooling", 16),
    ("11. Nonconformance number", 17),
    ("12. Additional data / comments", 48),
    ("Verdict", 12),
];
const FIRST_ROW: u32 = 8;
/// The most that a cell holds is 32,767 UTF-16 units.
const LONGEST_CELL: usize = 16_000;
const A4: u8 = 9;

pub(super) fn render(report: &Report) -> Vec<u8> {
    // A plan has far fewer checks than a sheet has rows, and texts are cut to fit: nothing can fail.
    build(report).unwrap_or_default()
}

fn text(text: &str) -> String {
    plain(text).chars().take(LONGEST_CELL).collect()
}

fn cell() -> Format {
    Format::new()
        .set_border(FormatBorder::Thin)
        .set_text_wrap()
        .set_align(FormatAlign::Top)
        .set_num_format("@")
}

fn heading() -> Format {
    cell().set_bold().set_background_color(0xE8_E8_E8)
}

fn build(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // No clock, so that the same inputs give the same bytes.
    book.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    form(book.add_worksheet().set_name("Form 3")?, report)?;

    let sheet = book
        .add_worksheet()
        .set_name("Record")?
        .set_column_width(0, 28)?
        .set_column_width(1, 110)?
        .set_paper_size(A4)
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    let problems = [("Error", &report.errors), ("Warning", &report.warnings)]
        .into_iter()
        .flat_map(|(heading, lines)| lines.iter().map(move |line| (heading, line.clone())));
    let lines = outline::head(report)
        .into_iter()
        .chain(problems)
        .chain(outline::foot(report))
        .map(|(heading, line)| (heading.to_owned(), line));
    for ((what, line), row) in lines.chain(report.record()).zip(0..) {
        sheet.write_string_with_format(row, 0, text(&what), &heading())?.write_string_with_format(
            row,
            1,
            text(&line),
            &cell(),
        )?;
    }
    book.save_to_buffer()
}

fn form(sheet: &mut Worksheet, report: &Report) -> Result<(), XlsxError> {
    sheet
        .set_paper_size(A4)
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(FIRST_ROW - 1, FIRST_ROW - 1)?
        .set_freeze_panes(FIRST_ROW, 0)?;
    sheet.write_string_with_format(0, 0, "Characteristic accountability, verification and compatibility evaluation (in the style of AS9102 Form 3)", &Format::new().set_bold())?;
    let (part, sample, verdict) = (
        &report.part,
        &report.sample,
        format!("{}: {}", report.verdict.word().to_uppercase(), outline::summary(report)),
    );
    let boxes = [
        [
            ("1. Part number", part.id.as_deref()),
            ("2. Part name", part.name.as_deref()),
            ("3. Serial number", sample.serial.as_deref()),
            ("4. FAIR identifier", None),
            ("Revision", part.revision.as_deref()),
        ],
        [
            ("Lot", sample.lot.as_deref()),
            ("Part's verdict", Some(&verdict)),
            ("Operator", sample.operator.as_deref()),
            ("Decision rule", Some(&report.decision_rule)),
            ("Date", sample.date.as_deref()),
        ],
    ];
    for (fields, row) in boxes.into_iter().zip([2, 4]) {
        for ((name, value), (first, last)) in
            fields.into_iter().zip([(0, 2), (3, 3), (4, 6), (7, 7), (8, 8)])
        {
            for (row, words, format) in [
                (row, name.to_owned(), heading()),
                (row + 1, text(value.unwrap_or_default()), cell()),
            ] {
                if first == last {
                    sheet.write_string_with_format(row, first, words, &format)
                } else {
                    sheet.merge_range(row, first, row, last, &words, &format)
                }?;
            }
        }
    }
    for ((name, width), column) in COLUMNS.into_iter().zip(0..) {
        sheet.set_column_width(column, width)?.write_string_with_format(
            FIRST_ROW - 1,
            column,
            name,
            &heading(),
        )?;
    }
    report
        .checks
        .iter()
        .zip(FIRST_ROW..)
        .try_for_each(|(check, row)| characteristic(sheet, row, check, report))
}

fn characteristic(
    sheet: &mut Worksheet,
    row: u32,
    check: &CheckResult,
    report: &Report,
) -> Result<(), XlsxError> {
    let (figures, basis) = (Figures::of(check, report), &check.basis);
    let limits = Some(figures.requirement())
        .filter(|limits| !limits.is_empty())
        .unwrap_or("for reference".into());
    let bonus = check
        .bonus()
        .map(|bonus| format!("the limit includes a bonus of {}", figures.shown.amount(bonus)));
    let comments = [
        basis.note.clone(),
        bonus,
        basis.method.clone(),
        outline::uncertainty(check, report),
        outline::noise(check, report).map(|noise| format!("from noise: {noise}")),
    ];
    let not_applicable = || "N/A".to_owned();
    let cells = [
        check.id.clone(),
        basis.location.clone().unwrap_or_else(not_applicable),
        basis.designator.clone().unwrap_or_else(not_applicable),
        format!(
            "{}{}, {limits}",
            check.title.as_ref().map(|title| format!("{title}: ")).unwrap_or_default(),
            basis.characteristic
        ),
        "no value".into(),
        basis.tooling.clone().unwrap_or_else(not_applicable),
        // One that does not pass and has no number is left for somebody to fill in.
        if check.verdict.needs_attention() {
            report
                .sample
                .nonconformance
                .clone()
                .filter(|_| check.verdict == Verdict::Fail)
                .unwrap_or_default()
        } else {
            not_applicable()
        },
        comments.into_iter().flatten().collect::<Vec<String>>().join("; "),
        check.verdict.shouted(),
    ];
    let format = if check.verdict.needs_attention() {
        cell().set_bold().set_background_color(0xFB_E3_E0)
    } else {
        cell()
    };
    for (words, column) in cells.iter().zip(0..) {
        sheet.write_string_with_format(row, column, text(words), &format)?;
    }
    if let Some(value) = check.value {
        let pattern =
            format!("0.{}\"{}\"", "0".repeat(figures.shown.decimals), figures.shown.suffix)
                .replace("\"\"", "");
        sheet.write_number_with_format(
            row,
            4,
            value / figures.shown.size,
            &format.set_num_format(pattern),
        )?;
    }
    Ok(())
}
