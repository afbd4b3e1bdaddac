//! One page for one part: its verdict and failures, then each check, its features, and provenance.

mod bar;
pub(super) mod parts;

use maud::{Markup, html};

use super::figures::{Figures, Shown};
use super::outline;
use super::plot::Pen;
use crate::escape::plain;
use crate::eval::plot::Sketch;
use crate::eval::{CheckResult, DecidingPoint, Report};
use crate::units::Limits;
use crate::wording::count;
use parts::{MOST_PLOTS, banner, facts, listed, verdict};

const ROOM: [f64; 2] = [700.0, 270.0];
/// A feature has about so many plots.
const PER_FEATURE: usize = 4;
const MOST_PLACES: usize = 12;

pub(super) fn render(report: &Report) -> String {
    let mut failures: Vec<(usize, &CheckResult)> = report
        .checks
        .iter()
        .enumerate()
        .filter(|check| check.1.verdict.needs_attention())
        .collect();
    failures.sort_by_key(|check| std::cmp::Reverse(check.1.verdict.gravity()));
    // Where there is no room for every plot, those of failures come first.
    let mut plotted: Vec<usize> = (0..report.checks.len())
        .filter(|&index| report.checks[index].basis.sketch.is_some())
        .collect();
    plotted.sort_by_key(|&index| !report.checks[index].verdict.needs_attention());
    let features: Vec<usize> = (0..report.features.len())
        .filter(|&index| report.features[index].sketch.is_some())
        .collect();
    let shown_features = &features[..features.len().min(MOST_PLOTS / 2 / PER_FEATURE)];
    let shown_checks =
        &plotted[..plotted.len().min(MOST_PLOTS - PER_FEATURE * shown_features.len())];
    let pen = parts::pen(report, shown_checks.len() + PER_FEATURE * shown_features.len(), ROOM);
    let left_out = plotted.len() + features.len() - shown_checks.len() - shown_features.len();

    let body = html! {
        (banner(report.verdict, &outline::summary(report)))
        (facts(outline::head(report).into_iter().chain(outline::study(report).map(|study| ("Noise", study)))))
        @if !failures.is_empty() {
            h2 { "What did not pass" }
            table {
                thead { tr { th { "Id" } th { "Characteristic" } th.number { "Limits" } th.number { "Value" } th { "Verdict" } } }
                @for (index, check) in failures {
                    @let figures = Figures::of(check, report);
                    tr { td { a href={ "#check-" (index) } { (plain(&check.id)) } } td { (plain(check.name())) } td.number { (figures.requirement()) } td.number { (figures.value) } td { (verdict(check.verdict)) } }
                    @if let Some(note) = &check.basis.note { tr.more { td colspan="5" { (plain(note)) } } }
                }
            }
        }
        (listed("Warnings", &report.warnings))
        h2 { "Checks" }
        p.small { "In each bar the shaded part is the tolerance, a dashed box a bonus, hatching a guard band, and the triangle the value. Deciding points are in the cloud's frame, after their line in its file." }
        @if left_out > 0 { p.small { "To keep the page small, " (count(left_out, "check or feature")) " of this plan have no plot." } }
        @for (index, check) in report.checks.iter().enumerate() {
            section id={ "check-" (index) } {
                (self::check(check, report))
                (plots(check.basis.sketch.as_ref().filter(|_| shown_checks.contains(&index)), check.basis.limits, pen))
            }
        }
        (listed("Datums", &outline::datums(report)))
        @if !report.features.is_empty() { h2 { "Features" } }
        @for (index, feature) in report.features.iter().enumerate() {
            p class=[feature.sketch.as_ref().map(|_| "feature")] { b { (plain(&feature.name)) } ": " (feature.kind.replace('_', " ")) ", " (count(feature.points, "point")) @for note in &feature.notes { "; " (plain(note)) } }
            (plots(feature.sketch.as_ref().filter(|_| shown_features.contains(&index)), Limits::NONE, pen))
        }
    };
    parts::page("Inspection report", report, body)
}

fn plots(sketch: Option<&Sketch>, limits: Limits, pen: Pen) -> Markup {
    html! { @for plot in sketch.map(|sketch| sketch.plots(limits)).unwrap_or_default() { (pen.draw(&plot)) } }
}

fn check(check: &CheckResult, report: &Report) -> Markup {
    let (figures, basis) = (Figures::of(check, report), &check.basis);
    let remarks = [
        Some(figures.requirement()).filter(|limits| !limits.is_empty()),
        check.bonus().map(|bonus| format!("of which {} is bonus", figures.shown.amount(bonus))),
        basis.limit_source.as_ref().map(|source| format!("by {source}")),
        Some(format!("{} used", figures.used)).filter(|_| !figures.used.is_empty()),
    ];
    let points = (basis.points > 0).then(|| format!(", from {}", count(basis.points, "point")));
    let lines = [
        ("Measures", Some(basis.characteristic.clone()).filter(|_| check.title.is_some())),
        (
            "Limits",
            Some(remarks.into_iter().flatten().collect::<Vec<String>>().join(", "))
                .filter(|limits| !limits.is_empty()),
        ),
        (
            "On the drawing",
            Some(
                [basis.location.as_deref(), basis.designator.as_deref()]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<&str>>()
                    .join(", "),
            )
            .filter(|text| !text.is_empty()),
        ),
        (
            "Method",
            basis.method.as_ref().map(|method| format!("{method}{}", points.unwrap_or_default())),
        ),
        ("Tooling", basis.tooling.clone()),
        ("Uncertainty", outline::uncertainty(check, report)),
        ("From noise", outline::noise(check, report)),
        ("Note", basis.note.clone()),
    ];
    let length = Shown::of("mm", report);
    let place = |point: &DecidingPoint| {
        format!(
            "{}: ({})",
            point.line,
            point
                .at
                .map(|part| Shown { decimals: length.decimals - 1, ..length }.bare(part, 0))
                .join(", ")
        )
    };
    html! {
        div {
            div.headline {
                h3 { (plain(&check.id)) " · " (plain(check.name())) }
                div { (bar::bar(check).unwrap_or_default()) }
                b.number { (figures.value) }
                (verdict(check.verdict))
            }
            dl {
                @for (heading, text) in lines { @if let Some(text) = text { dt { (heading) } dd { (plain(&text)) } } }
                @if !basis.deciding_points.is_empty() {
                    dt { "Deciding points" }
                    dd {
                        @for point in basis.deciding_points.iter().take(MOST_PLACES) { span.place { (place(point)) } " " }
                        @if basis.deciding_points.len() > MOST_PLACES { "and " (basis.deciding_points.len() - MOST_PLACES) " more; " }
                        @if length.size == 1.0 { "in mm" } @else { "in inches" }
                    }
                }
            }
        }
    }
}
