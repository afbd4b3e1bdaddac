//! A plan as a numbered procedure, in text or Markdown.

use std::collections::BTreeSet;

use super::phrases::{Phrases, list_in_full};
use super::procedure::{Section, steps};
use crate::diagnostic::Source;
use crate::escape::{markdown, plain};
use crate::eval::VERSION;
use crate::plan::{Fact, Graph, Weight};
use crate::terminal::wrapped;
use crate::wording::upper_first;

const WIDTH: usize = 100;
const VERDICT: [&str; 3] = [
    "The part passes only if every check does. A value on its limit passes, and values are judged unrounded",
    "A check is undecided where the points cannot tell, and an error where its value cannot be found. Neither passes",
    "The report counts every point that is set aside, such as those beyond a thread's run-out",
];

/// A heading, and its steps, each with its remarks.
type Chapter = (&'static str, Vec<(String, Vec<String>)>);

fn chapters(graph: &Graph, source: &Source) -> Vec<Chapter> {
    let all = steps(&Phrases::of(graph));
    let mut chapters: Vec<Chapter> = Vec::new();
    for run in all.chunk_by(|a, b| a.section == b.section) {
        let heading =
            ["The part", "Points", "Features", "Datums", "Checks"][run[0].section as usize];
        let step = |step: &super::procedure::Step| {
            let spoken = step.facts.iter().filter(|fact| fact.weight != Weight::Unspoken);
            (
                step.instruction.clone(),
                spoken
                    .map(|fact| {
                        format!("{}: {}.", upper_first(&Fact::heading(fact.topic)), fact.text)
                    })
                    .collect(),
            )
        };
        chapters.push((heading, run.iter().map(step).collect()));
    }
    let told: BTreeSet<(Section, &str)> =
        all.iter().map(|step| (step.section, step.name)).collect();
    let is_left_out = |section: Section, name: &str| !told.contains(&(section, name));
    let features = graph
        .features()
        .filter(|feature| is_left_out(Section::Feature, &feature.name))
        .map(|feature| format!("the {} {}", feature.kind_name, feature.name));
    let unused: Vec<String> = features
        .chain(
            graph
                .datums
                .iter()
                .filter(|datum| is_left_out(Section::Datum, &datum.name))
                .map(|datum| format!("the datum {}", datum.name)),
        )
        .collect();
    let unused = (!unused.is_empty())
        .then(|| format!("The plan also declares {}, which nothing uses", list_in_full(unused)));
    let remarks =
        VERDICT.map(str::to_owned).into_iter().chain(unused).map(|remark| remark + ".").collect();
    let files = source
        .files()
        .iter()
        .map(|file| format!("{} has the SHA-256 {}.", file.spelling(), file.sha256));
    chapters.push((
        "Verdict",
        vec![
            ("Give the verdict.".into(), remarks),
            (
                "Record what was run, with the SHA-256 of each cloud.".into(),
                [format!("This is the reading of softgauge {VERSION}.")]
                    .into_iter()
                    .chain(files)
                    .collect(),
            ),
        ],
    ));
    chapters
}

pub(crate) fn text(graph: &Graph, source: &Source) -> String {
    let hanging = |head: String, text: &str| {
        let indent = format!("\n{}", " ".repeat(head.len()));
        format!("{head}{}\n", wrapped(&plain(text), WIDTH - head.len()).replace('\n', &indent))
    };
    let (mut page, mut numbers) = (String::from("INSPECTION PROCEDURE\n"), 1..);
    for (heading, steps) in chapters(graph, source) {
        page += &format!("\n{heading}\n{}\n", "-".repeat(heading.len()));
        for ((instruction, remarks), number) in steps.into_iter().zip(&mut numbers) {
            page += &hanging(format!("{number:>2}. "), &instruction);
            page.extend(remarks.iter().map(|remark| hanging("    - ".into(), remark)));
        }
    }
    page
}

pub(crate) fn in_markdown(graph: &Graph, source: &Source) -> String {
    let (mut page, mut numbers) = (String::from("# Inspection procedure\n"), 1..);
    for (heading, steps) in chapters(graph, source) {
        page += &format!("\n## {heading}\n\n");
        for ((instruction, remarks), number) in steps.into_iter().zip(&mut numbers) {
            let head = format!("{number}. ");
            page += &format!("{head}**{}**\n", markdown(&instruction));
            page.extend(
                remarks
                    .iter()
                    .map(|remark| format!("{}- {}\n", " ".repeat(head.len()), markdown(remark))),
            );
        }
    }
    page
}
