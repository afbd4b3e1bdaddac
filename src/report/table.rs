//! The report for a terminal.

use tabled::builder::Builder;
use tabled::grid::util::string::get_line_width;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use super::escape::plain;
use super::figures::Figures;
pub(crate) use super::figures::shortest;
use crate::eval::{CheckResult, Report, Verdict};
use crate::wording::{count, list};

const WIDTH: usize = 100;

pub(super) fn render(report: &Report) -> String {
    let part = &report.part;
    let title = [
        part.id.clone(),
        part.name.clone(),
        part.revision.as_ref().map(|revision| format!("revision {revision}")),
    ];
    let mut head = vec![("Part", title.into_iter().flatten().collect::<Vec<String>>().join(", "))];
    for input in &report.inputs {
        let ball =
            input.stylus.map(|ball| format!(", centres of a {ball} mm ball")).unwrap_or_default();
        head.push((
            "Cloud",
            format!(
                "{}, {}{ball}",
                input.file.as_ref().unwrap_or(&input.name),
                count(input.points, "point")
            ),
        ));
    }

    let mut foot: Vec<(&str, String)> = Vec::new();
    foot.extend(methods(&report.checks).into_iter().map(|method| ("Methods", method)));
    for datum in &report.datums {
        let held =
            if datum.frame == datum.name { String::new() } else { format!(" in {}", datum.frame) };
        let furthest = datum
            .greatest_distance
            .map(|distance| format!("; its furthest point is {distance:.4} mm off"))
            .unwrap_or_default();
        foot.push((
            "Datums",
            format!("{}{held}: {} {}{furthest}", datum.name, datum.feature, datum.method),
        ));
    }
    for feature in &report.features {
        foot.extend(
            feature.notes.iter().map(|note| ("Features", format!("{}: {note}", feature.name))),
        );
    }
    // An error's cause goes to standard error, with its place in the plan.
    let noted = report.checks.iter().filter(|check| check.verdict != Verdict::Error);
    foot.extend(noted.filter_map(|check| {
        Some(("Notes", format!("{}: {}", check.id, check.basis.note.as_ref()?)))
    }));

    foot.extend(
        report.record().into_iter().map(|(what, value)| ("Record", format!("{what} {value}"))),
    );

    let sections = [labelled(&head), checks(&report.checks), labelled(&foot), verdict(report)];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<String>>().join("\n")
}

fn checks(checks: &[CheckResult]) -> String {
    let mut rows =
        vec![["Id", "Characteristic", "Limits", "Value", "Used", "Verdict"].map(str::to_owned)];
    for check in checks {
        let Figures { value, limits, used } = Figures::of(check);
        let is_quiet = matches!(check.verdict, Verdict::Pass | Verdict::Reported);
        let verdict = if is_quiet {
            check.verdict.word().to_owned()
        } else {
            check.verdict.word().to_uppercase()
        };
        let characteristic = check.title.as_ref().unwrap_or(&check.basis.characteristic);
        rows.push([plain(&check.id), plain(characteristic), limits, value, used, verdict]);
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

/// Each method, with the checks that it serves.
fn methods(checks: &[CheckResult]) -> Vec<String> {
    let mut methods: Vec<(&str, Vec<&str>)> = Vec::new();
    for check in checks {
        let Some(method) = &check.basis.method else { continue };
        match methods.iter_mut().find(|known| known.0 == method) {
            Some(known) => known.1.push(&check.id),
            None => methods.push((method, vec![&check.id])),
        }
    }
    methods.into_iter().map(|(method, ids)| format!("{}: {method}", ids.join(", "))).collect()
}

fn verdict(report: &Report) -> String {
    let tally = |verdict: Verdict, fate: &str| {
        let number = report.checks.iter().filter(|check| check.verdict == verdict).count();
        (number > 0).then(|| format!("{number} {fate}"))
    };
    let fates = [
        (Verdict::Error, "not evaluated"),
        (Verdict::Fail, "failed"),
        (Verdict::Undecided, "undecided"),
        (Verdict::Pass, "passed"),
        (Verdict::Reported, "reported"),
    ];
    let warnings = if report.warnings.is_empty() {
        String::new()
    } else {
        format!("; {}", count(report.warnings.len(), "warning"))
    };
    format!(
        "{}: {}{warnings}\n",
        report.verdict.word().to_uppercase(),
        list(fates.into_iter().filter_map(|(verdict, fate)| tally(verdict, fate)), "and")
    )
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
