//! The report for a terminal.

use tabled::builder::Builder;
use tabled::grid::util::string::get_line_width;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use super::escape::plain;
use super::figures::Figures;
pub(crate) use super::figures::shortest;
use super::outline;
use crate::eval::Report;

const WIDTH: usize = 100;

pub(super) fn render(report: &Report) -> String {
    // An error's cause goes to standard error, with its place in the plan.
    let mut foot = outline::foot(report);
    foot.extend(
        report.record().into_iter().map(|(what, value)| ("Record", format!("{what} {value}"))),
    );
    let verdict =
        format!("{}: {}\n", report.verdict.word().to_uppercase(), outline::summary(report));
    [labelled(&outline::head(report)), checks(report), labelled(&foot), verdict].join("\n")
}

fn checks(report: &Report) -> String {
    let mut rows =
        vec![["Id", "Characteristic", "Limits", "Value", "Used", "Verdict"].map(str::to_owned)];
    for check in &report.checks {
        let Figures { value, limits, used, .. } = Figures::of(check, report);
        rows.push([
            plain(&check.id),
            plain(check.name()),
            limits,
            value,
            used,
            check.verdict.shouted(),
        ]);
    }
    // The numbers keep their room; the characteristic gives way first, and then the id.
    let natural =
        |column: usize| rows.iter().map(|row| get_line_width(&row[column])).max().unwrap_or(0);
    let limits = natural(2).min(24);
    let room = (WIDTH - 16).saturating_sub(limits + (3..6).map(natural).sum::<usize>()).max(2);
    let id = natural(0).min(room - natural(1).min(14).min(room / 2));
    for row in &mut rows {
        row.iter_mut()
            .zip([id, room - id, limits])
            .for_each(|(cell, width)| *cell = wrapped(cell, width));
    }
    let mut table = Builder::from_iter(rows).build();
    table.with(Style::psql()).modify(Columns::new(3..5), Alignment::right());
    trimmed(&table.to_string())
}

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
fn trimmed(table: &str) -> String {
    table
        .lines()
        .map(|line| line.get(1..).unwrap_or_default().trim_end().to_owned() + "\n")
        .collect()
}
