//! One page for a series: statistics, a run chart and a histogram for each characteristic, and the parts.

use maud::html;

use super::COLUMNS;
use crate::escape::plain;
use crate::eval::plot::{Layer, Mark, Plot, Projection, Scale};
use crate::report::html::parts::{self, MOST_PLOTS, banner, facts, listed, verdict};
use crate::report::outline;
use crate::series::{Series, Statistics};
use crate::{CheckResult, Verdict};

const ROOM: [f64; 2] = [350.0, 210.0];

pub(super) fn render(series: &Series) -> String {
    let report = &series.shared;
    let pen = parts::pen(report, 2 * report.checks.len(), ROOM);
    let failed: Vec<_> =
        series.parts.iter().zip(1..).filter(|part| part.0.verdict.needs_attention()).collect();
    let body = html! {
        (banner(series.verdict(), &series.summary()))
        (facts(outline::head(report)))
        @if !failed.is_empty() {
            h2 { "Parts that did not pass" }
            table {
                thead { tr { th.number { "No." } th { "Serial" } th { "Verdict" } th { "Why" } } }
                @for (part, number) in failed { tr { td.number { (number) } td { (plain(part.serial())) } td { (verdict(part.verdict)) } td { (plain(&series.remark(part))) } } }
            }
        }
        h2 { "Statistics" }
        table.small {
            thead { tr { th { "Id" } th { "Characteristic" } @for name in COLUMNS { th.number { (name) } } } }
            @for (index, (check, found)) in series.characteristics().enumerate() {
                tr {
                    td { a href={ "#check-" (index) } { (plain(&check.id)) } }
                    td { (plain(&series.requirement(index))) }
                    @for cell in series.figures(check, found) { td.number { (cell) } }
                }
            }
        }
        (listed("Warnings", &series.all_warnings()))
        h2 { "Characteristics" }
        @if report.checks.len() > MOST_PLOTS { p.small { "To keep the page small, only the first " (MOST_PLOTS) " have charts." } }
        @for (index, (check, found)) in series.characteristics().enumerate().take(MOST_PLOTS) {
            section id={ "check-" (index) } {
                h3 { (plain(&check.id)) " · " (plain(check.name())) }
                @if found.count == 0 { p { "No part gave a value." } } @else { div.pair { (pen.draw(&run_chart(series, index, found))) (pen.draw(&histogram(series, index, found))) } }
            }
        }
        h2 { "Parts" }
        table.small {
            thead { tr { th.number { "No." } th { "File" } th { "Verdict" } th { "SHA-256" } } }
            @for (part, number) in series.parts.iter().zip(1..) {
                tr { td.number { (number) } td { (plain(&part.file)) } td { (verdict(part.verdict)) } td { code { (part.sha256.as_deref().unwrap_or("not read")) } } }
            }
        }
    };
    parts::page("Series report", report, body)
}

fn value_axis(check: &CheckResult) -> (&'static str, Scale) {
    let scale = match check.unit {
        "mm" => Scale::Length,
        "deg" => Scale::Angle,
        _ => Scale::Number,
    };
    ("Value", scale)
}

fn run_chart(series: &Series, index: usize, found: &Statistics) -> Plot {
    let check = &series.shared.checks[index];
    let readings = series.parts.iter().zip(1..).filter_map(|(part, number)| {
        Some((f64::from(number), part.readings[index].value?, part.readings[index]))
    });
    let (values, ends) = (
        readings.clone().map(|(number, value, _)| [number, value]),
        [0.5, series.parts.len() as f64 + 0.5],
    );
    let mut layers: Vec<Layer> = [check.lower, check.upper]
        .into_iter()
        .flatten()
        .map(|limit| Layer::level("limit", Mark::Limit, limit, ends))
        .collect();
    let with_bonus =
        readings.clone().filter_map(|(number, _, reading)| Some([number, reading.upper?]));
    layers.extend(
        series.has_bonus(index).then(|| Layer::new("with bonus", Mark::OtherLimit, with_bonus)),
    );
    let band = check.basis.guard_band;
    let guards = [
        check.lower.map(|limit| limit + band),
        check.upper.filter(|_| !series.has_bonus(index)).map(|limit| limit - band),
    ];
    layers.extend(
        guards
            .into_iter()
            .flatten()
            .filter(|_| band > 0.0)
            .map(|edge| Layer::level("guard band", Mark::OtherLimit, edge, ends)),
    );
    layers.extend(found.mean.map(|mean| Layer::level("mean", Mark::Guide, mean, ends)));
    layers
        .extend([Layer::new("", Mark::Trace, values.clone()), Layer::new("", Mark::Dots, values)]);
    for (name, mark, verdict) in [
        ("failed", Mark::Deciding, Verdict::Fail),
        ("undecided", Mark::Crosses, Verdict::Undecided),
    ] {
        layers.push(Layer::new(
            name,
            mark,
            readings
                .clone()
                .filter(|found| found.2.verdict == verdict)
                .map(|(number, value, _)| [number, value]),
        ));
    }
    Plot {
        title: "Run chart".into(),
        caption: String::new(),
        axes: [("Part, in the order given", Scale::Count), value_axis(check)],
        projection: Projection::Free,
        layers,
    }
}

fn histogram(series: &Series, index: usize, found: &Statistics) -> Plot {
    let (check, least) = (&series.shared.checks[index], found.min.unwrap_or(0.0));
    let bins = (found.count as f64).sqrt().ceil().clamp(1.0, 25.0);
    let (width, mut counts) =
        (((found.max.unwrap_or(0.0) - least) / bins).max(1e-5), vec![0.0; bins as usize]);
    for value in series.parts.iter().filter_map(|part| part.readings[index].value) {
        counts[((value - least) / width).min(bins - 1.0) as usize] += 1.0;
    }
    let top = counts.iter().copied().fold(0.0, f64::max);
    let mut layers = vec![Layer::new(
        "",
        Mark::Bars(width),
        counts
            .into_iter()
            .zip(0..)
            .map(|(count, bin)| [least + (f64::from(bin) + 0.5) * width, count]),
    )];
    layers.extend([check.lower, check.upper].into_iter().flatten().map(|limit| {
        Layer::new(
            if series.has_bonus(index) { "limit, before any bonus" } else { "limit" },
            Mark::Limit,
            [[limit, 0.0], [limit, top]],
        )
    }));
    Plot {
        title: "Histogram".into(),
        caption: String::new(),
        axes: [value_axis(check), ("Parts", Scale::Count)],
        projection: Projection::Free,
        layers,
    }
}
