//! The pieces that the pages share.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::escape::plain;
use crate::eval::{Report, Verdict};
use crate::report::outline;
use crate::report::plot::Pen;

/// So many marks on a page keep it under 2 MB, whatever the number of points.
const MOST_MARKS: usize = 60_000;
pub(in crate::report) const MOST_PLOTS: usize = 100;

/// The page may load nothing and run nothing.
pub(in crate::report) fn page(title: &str, report: &Report, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) @if !outline::part(report).is_empty() { ": " (plain(&outline::part(report))) } }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                h2 { "Provenance" }
                dl {
                    dt { "Plan file" } dd { (plain(&report.plan.own.file)) }
                    @for (what, value) in report.record() { dt { (plain(&what)) } dd { code { (plain(&value)) } } }
                }
                p.small { "Files are given by their SHA-256." }
            }
        }
    };
    // Lines let two pages be compared.
    ["<section", "<figure", "<h2", "<tr", "<dl"]
        .into_iter()
        .fold(page.into_string(), |page, tag| page.replace(tag, &format!("\n{tag}")))
        + "\n"
}

/// For a page with so many plots.
pub(in crate::report) fn pen(report: &Report, plots: usize, room: [f64; 2]) -> Pen {
    Pen {
        in_inches: report.part.report_unit == "in",
        most_marks: (MOST_MARKS / 2 / plots.clamp(1, MOST_PLOTS)).min(2400),
        room,
    }
}

pub(in crate::report) fn verdict(verdict: Verdict) -> Markup {
    let sign = match verdict {
        Verdict::Pass => "✓ ",
        Verdict::Fail => "✗ ",
        Verdict::Undecided => "? ",
        Verdict::Error => "! ",
        Verdict::Reported => "",
    };
    html! { span class={ "verdict " (verdict.word()) } { (sign) (verdict.shouted()) } }
}

pub(in crate::report) fn banner(overall: Verdict, summary: &str) -> Markup {
    let word = if overall == Verdict::Reported {
        "NOT JUDGED".to_owned()
    } else {
        overall.word().to_uppercase()
    };
    html! { div class={ "banner " (overall.word()) } { strong { (word) } (summary) } }
}

pub(in crate::report) fn facts(lines: impl IntoIterator<Item = (&'static str, String)>) -> Markup {
    html! { dl { @for (heading, text) in lines { dt { (heading) } dd { (plain(&text)) } } } }
}

pub(in crate::report) fn listed(heading: &str, lines: &[String]) -> Markup {
    html! { @if !lines.is_empty() { h2 { (heading) } ul { @for line in lines { li { (plain(line)) } } } } }
}
