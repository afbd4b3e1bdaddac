//! xlsx workbooks. A sheet is read as its rows would be in a text file.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use crate::cloud::{CloudError, Hints, RawCloud, text};
use crate::wording::{choices, list};

const LARGEST_WORKBOOK: usize = 256 << 20;
/// The format's own limits.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], hints: &Hints) -> Result<RawCloud, CloudError> {
    if bytes.len() > LARGEST_WORKBOOK {
        return Err(CloudError::TooLarge(LARGEST_WORKBOOK as u64 >> 20));
    }
    if memchr::memmem::rfind(&bytes[bytes.len().saturating_sub(1 << 17)..], b"PK\x05\x06").is_none()
    {
        return Err(CloudError::Truncated("before the end of its archive".into()));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|_| {
        CloudError::OtherFormat("a zip archive, but no xlsx workbook that can be opened")
    })?;
    let names = workbook.sheet_names();
    if let Some(name) = hints.sheet.as_ref().filter(|name| !names.contains(name)) {
        return Err(CloudError::NoSheet {
            advice: choices(name, names.iter().map(String::as_str), "its sheets are"),
            name: name.clone(),
        });
    }
    let hints = Hints { separator: Some("tab"), ..hints.clone() };
    let mut found = Vec::new();
    for name in
        names.iter().filter(|name| hints.sheet.as_ref().is_none_or(|wanted| wanted == *name))
    {
        match as_text(&mut workbook, name).and_then(|rows| text::read(&rows, &hints)) {
            Err(CloudError::NoRows) => {}
            outcome => found.push((name, outcome)),
        }
    }
    if found.len() > 1 {
        return Err(CloudError::SeveralSheets(list(
            found.iter().map(|sheet| format!("\"{}\"", sheet.0)),
            "and",
        )));
    }
    let (name, cloud) = found.pop().ok_or(CloudError::NoRows)?;
    let cloud = cloud?;
    let columns = cloud.layout.trim_start_matches("text: ").split(',').next().unwrap_or_default();
    Ok(RawCloud { layout: format!("workbook, sheet \"{name}\": {columns}"), ..cloud })
}

/// One line for each row, so that lines have the rows' numbers, with tabs between the cells.
fn as_text(workbook: &mut Workbook, sheet: &str) -> Result<String, CloudError> {
    let damaged = || CloudError::Damaged(format!("its sheet \"{sheet}\" cannot be read"));
    let mut cells = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Err(CloudError::NoRows),
        other => other.map_err(|_| damaged())?,
    };
    let (mut text, mut at) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(|_| damaged())? {
        let (row, column) = cell.get_position();
        if (row, column) < at
            || row >= MOST_ROWS
            || column >= MOST_COLUMNS
            || text.len() > 4 * LARGEST_WORKBOOK
        {
            return Err(damaged());
        }
        let plain = |words: &str| words.replace(['\t', '\n', '\r', '"'], " ");
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::String(words) => plain(words),
            DataRef::SharedString(words) => plain(words),
            DataRef::Error(error) => format!("error {error}"),
            DataRef::Bool(truth) => truth.to_string(),
            // A spreadsheet turns 1.5 into the first of May, and that must not count as a number.
            _ => "a date".to_owned(),
        };
        let tabs = if row > at.0 { column } else { column - at.1 };
        _ = write!(
            text,
            "{}{}{value}",
            "\n".repeat((row - at.0) as usize),
            "\t".repeat(tabs as usize)
        );
        at = (row, column);
    }
    Ok(text + "\n")
}
