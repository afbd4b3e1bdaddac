//! Lays text out for a terminal.

use tabled::builder::Builder;
use tabled::grid::util::string::get_line_width;
use tabled::settings::Style;

use crate::escape::plain;

pub(crate) const WIDTH: usize = 100;

/// Lines of text beside their headings. A heading is not repeated, and empty lines are left out.
pub(crate) fn labelled(lines: &[(&str, String)]) -> String {
    let room = WIDTH - 2 - lines.iter().map(|line| line.0.len()).max().unwrap_or(0);
    let mut builder = Builder::new();
    let mut last = "";
    for (heading, text) in lines.iter().filter(|line| !line.1.is_empty()) {
        builder.push_record([
            if *heading == last { String::new() } else { (*heading).to_owned() },
            wrapped(&plain(text), room),
        ]);
        last = heading;
    }
    trimmed(&builder.build().with(Style::empty()).to_string())
}

/// Breaks lines at spaces; a word that is too long, at its points and underscores; and only then
/// anywhere.
pub(crate) fn wrapped(text: &str, width: usize) -> String {
    fn pieces<'a>(text: &'a str, width: usize, breaks: &[&[char]]) -> Vec<&'a str> {
        match breaks.split_first() {
            _ if get_line_width(text.trim_end()) <= width => vec![text],
            Some((here, finer)) => {
                text.split_inclusive(*here).flat_map(|piece| pieces(piece, width, finer)).collect()
            }
            None => text.split_inclusive(|_| true).collect(),
        }
    }
    let mut lines = vec![String::new()];
    for piece in pieces(text, width, &[&[' '], &['.', '_', '(', '/']]) {
        match lines.last_mut() {
            Some(line) if get_line_width(line) + get_line_width(piece.trim_end()) <= width => {
                line.push_str(piece)
            }
            _ => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<&str>>().join("\n")
}

/// A header and rows of short cells.
pub(crate) fn grid(rows: Vec<Vec<String>>) -> String {
    trimmed(&Builder::from_iter(rows).build().with(Style::psql()).to_string())
}

/// Without the table's margins.
pub(crate) fn trimmed(table: &str) -> String {
    table
        .lines()
        .map(|line| line.get(1..).unwrap_or_default().trim_end().to_owned() + "\n")
        .collect()
}
