//! The report for a terminal.

use tabled::builder::Builder;
use tabled::grid::util::string::get_line_width;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use super::figures::Figures;
use super::outline;
use crate::escape::plain;
use crate::eval::Report;
use crate::terminal::{WIDTH, labelled, trimmed, wrapped};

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
