//! The evaluation graph, for Graphviz or Mermaid.

use super::phrases::Phrases;
use crate::escape::plain;
use crate::plan::{Graph, Operation};

#[derive(Clone, Copy)]
enum Look {
    Points,
    Feature,
    Datum,
    Value,
    Check,
}

struct Drawing {
    /// Each with the lines of its label.
    boxes: Vec<(Look, Vec<String>)>,
    arrows: Vec<(usize, usize)>,
}

impl Drawing {
    /// The steps that a run takes, and then the checks.
    fn of(graph: &Graph) -> Self {
        let (phrases, is_needed) = (Phrases::of(graph), graph.needed_for(graph.checks.iter()));
        let nodes: Vec<usize> = (0..graph.nodes.len()).filter(|&node| is_needed[node]).collect();
        let place = |node: &usize| nodes.binary_search(node).unwrap_or_default();
        let mut drawing = Self { boxes: Vec::new(), arrows: Vec::new() };
        for node in nodes.iter().map(|&node| &graph.nodes[node]) {
            let (look, label) = match &node.operation {
                Operation::Cloud(cloud) => (Look::Points, format!("cloud {}", cloud.name)),
                Operation::Labelled(label) => (Look::Points, format!("labelled \"{label}\"")),
                Operation::Survey(_) => (Look::Value, "place on the drawing".into()),
                Operation::Select(selection) => (Look::Points, phrases.selection(selection)),
                Operation::Fit(feature) => (Look::Value, format!("fit {}", feature.name)),
                Operation::Registration => (Look::Value, "match the nominals".into()),
                Operation::Feature(feature) => {
                    (Look::Feature, format!("{} {}", feature.kind_name, feature.name))
                }
                Operation::Datums(datums) => {
                    (Look::Datum, format!("datum {}", phrases.frame(datums)))
                }
                other => (Look::Value, phrases.operation(other)),
            };
            drawing.add(look, vec![label], node.inputs.iter().map(place));
        }
        for check in &graph.checks {
            let limits = super::phrases::limits(check.limits, check.dimension);
            let head =
                format!("{} {}", if limits.is_some() { "check" } else { "report" }, check.id);
            drawing.add(
                Look::Check,
                [Some(head), check.title.clone(), limits].into_iter().flatten().collect(),
                check.values.iter().map(place),
            );
        }
        drawing
    }

    fn add(&mut self, look: Look, label: Vec<String>, inputs: impl Iterator<Item = usize>) {
        self.arrows.extend(inputs.map(|input| (input, self.boxes.len())));
        self.boxes.push((look, label.iter().map(|line| plain(line)).collect()));
    }
}

pub(crate) fn dot(graph: &Graph) -> String {
    let (drawing, mut text) = (
        Drawing::of(graph),
        String::from("digraph plan {\n  rankdir=LR;\n  node [fontname=\"Helvetica\"];\n"),
    );
    for (index, (look, label)) in drawing.boxes.iter().enumerate() {
        let shape = ["cylinder", "box", "hexagon", "ellipse", "note"][*look as usize];
        let lines: Vec<String> = label
            .iter()
            .map(|line| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
            .collect();
        text += &format!("  n{index} [shape={shape}, label=\"{}\"];\n", lines.join("\\n"));
    }
    text.extend(drawing.arrows.iter().map(|(from, to)| format!("  n{from} -> n{to};\n")));
    text + "}\n"
}

pub(crate) fn mermaid(graph: &Graph) -> String {
    let (drawing, mut text) = (Drawing::of(graph), String::from("flowchart LR\n"));
    let safe = |letter: char| {
        if letter.is_alphanumeric() || " .,_-+/°".contains(letter) {
            letter.to_string()
        } else {
            format!("#{};", u32::from(letter))
        }
    };
    for (index, (look, label)) in drawing.boxes.iter().enumerate() {
        let (open, close) =
            [("[(", ")]"), ("[", "]"), ("{{", "}}"), ("([", "])"), ("[[", "]]")][*look as usize];
        let lines: Vec<String> =
            label.iter().map(|line| line.chars().map(safe).collect()).collect();
        text += &format!("  n{index}{open}\"{}\"{close}\n", lines.join("<br>"));
    }
    text.extend(drawing.arrows.iter().map(|(from, to)| format!("  n{from} --> n{to}\n")));
    text
}
