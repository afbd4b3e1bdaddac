//! Gathers the nodes' outcomes into an inspection.

use std::path::Path;
use std::sync::Arc;

use miette::Diagnostic;
use thiserror::Error;

use super::inspection::{
    DatumReport, DecidingPoint, FeatureReport, InputReport, Inspection, PartReport, Report, Verdict,
};
use super::judge::{decision_rule, judge};
use super::record::{FileReport, ParameterReport, PlanReport, VERSION};
use super::resolution::coarse;
use super::step::points_of;
use super::value::{Outcome, Stop, Value};
use super::{Inputs, library};
use crate::cloud::{Cloud, Points, Tip};
use crate::diagnostic::{Problem, Source};
use crate::plan::{Graph, Node, NodeId, Operation};
use crate::wording::{count, list};

#[derive(Debug, Error, Diagnostic)]
enum Notice {
    #[error("no check uses the {points} labelled {labels}")]
    #[diagnostic(help(
        "if they belong to a feature, correct the label; otherwise nothing need be done"
    ))]
    UnusedPoints { points: String, labels: String },

    #[error("no check uses {unused} of the cloud's {all} points")]
    #[diagnostic(help(
        "check that they lie on surfaces that the plan leaves out: a steep lump or pit that reaches past the distance in `near` is among them too"
    ))]
    Unselected { unused: usize, all: usize },

    #[error("the file marks {0} of its places as not seen, and they are left out")]
    #[diagnostic(help("check that no part of a feature is missing from the scan"))]
    Unseen(usize),

    #[error(
        "line {0} of the file holds figures, and was passed over as a title, a comment or a total"
    )]
    #[diagnostic(help(
        "`softgauge points` shows the lines that are skipped: check that none is a point"
    ))]
    Skipped(usize),

    #[error(
        "datum {datum}: its nominals leave open which way it faces, so it is assumed {assumption}"
    )]
    #[diagnostic(help(
        "to be sure, give a hole or a second face its nominal `at`, or export normals with the points"
    ))]
    Assumed { datum: String, assumption: &'static str },
}

pub(super) fn summarise(
    graph: &Graph,
    source: &Source,
    inputs: &Inputs,
    outcomes: &[Option<Outcome>],
) -> Inspection {
    let (checks, problems): (Vec<_>, Vec<_>) =
        graph.checks.iter().map(|check| judge(check, outcomes)).unzip();
    let part = &graph.part;
    let mut summary = Summary {
        graph,
        outcomes,
        problems: problems.into_iter().flatten().collect(),
        report: Report {
            schema: 1,
            verdict: Verdict::gravest(checks.iter().map(|check| check.verdict)),
            part: PartReport {
                id: part.id.clone(),
                name: part.name.clone(),
                revision: part.revision.clone(),
                report_unit: part.report_unit.unwrap_or("mm"),
            },
            inputs: Vec::new(),
            features: Vec::new(),
            datums: Vec::new(),
            checks,
            warnings: Vec::new(),
            errors: Vec::new(),
            sample: inputs.sample.clone(),
            decision_rule: decision_rule(graph),
            monte_carlo: None,
            version: VERSION,
            plan: plan_files(source),
            parameters: graph
                .parameters
                .iter()
                .map(|it| ParameterReport {
                    name: it.name.clone(),
                    value: it.value.clone(),
                    set: it.is_set,
                })
                .collect(),
        },
    };
    let mut in_plan_order: Vec<NodeId> = (0..graph.nodes.len()).collect();
    in_plan_order.sort_by_cached_key(|&node| source.order(graph.nodes[node].span));
    in_plan_order.into_iter().for_each(|node| summary.add(node, inputs));

    let Summary { mut problems, mut report, .. } = summary;
    problems.sort_by_cached_key(|problem| {
        (
            problem.labels.first().map(|label| source.order(label.0)),
            problem.message.clone(),
            problem.is_warning,
        )
    });
    problems
        .dedup_by(|later, first| later.message == first.message && later.labels == first.labels);
    let sentences = |is_warning: bool| {
        problems
            .iter()
            .filter(|problem| problem.is_warning == is_warning)
            .map(Problem::sentence)
            .collect()
    };
    (report.warnings, report.errors) = (sentences(true), sentences(false));
    Inspection { report, problems, source: source.clone() }
}

fn plan_files(source: &Source) -> PlanReport {
    let Some((own, imports)) = source.files().split_first() else { return PlanReport::default() };
    PlanReport {
        own: FileReport { file: own.name.clone(), sha256: own.sha256.clone() },
        imports: imports
            .iter()
            .map(|file| FileReport { file: file.spelling(), sha256: file.sha256.clone() })
            .collect(),
    }
}

struct Summary<'a> {
    graph: &'a Graph,
    outcomes: &'a [Option<Outcome>],
    problems: Vec<Problem>,
    report: Report,
}

impl Summary<'_> {
    fn add(&mut self, id: NodeId, inputs: &Inputs) {
        let node = &self.graph.nodes[id];
        let warn = |problem: Problem| Problem::warning(problem).at(node.span);
        match (&node.operation, &self.outcomes[id]) {
            // Where no check was stopped by it, only the registration wanted this node.
            (_, Some(Err(Stop::Error(problem)))) => self.problems.push(Problem {
                is_warning: self.report.verdict != Verdict::Error,
                ..problem.clone()
            }),
            (_, Some(Ok(Value::Scalar(measure)))) => {
                self.problems.extend(measure.warning.clone().map(Problem::warning))
            }
            (Operation::Cloud(spec), Some(Ok(Value::Cloud(cloud)))) => {
                self.problems
                    .extend(self.unused_points(id, cloud).map(|notice| warn(notice.into())));
                self.problems
                    .extend(coarse(self.graph, id, cloud.step).map(|notice| warn(notice.into())));
                self.problems
                    .extend((cloud.unseen > 0).then(|| warn(Notice::Unseen(cloud.unseen).into())));
                self.problems.extend(cloud.doubtful.map(|line| warn(Notice::Skipped(line).into())));
                let in_file = match cloud.points.tips[..] {
                    [Tip::Radius(first), ..]
                        if first > 0.0
                            && cloud.points.tips.iter().all(|tip| *tip == Tip::Radius(first)) =>
                    {
                        Some(2.0 * first)
                    }
                    _ => None,
                };
                self.report.inputs.push(InputReport {
                    name: spec.name.clone(),
                    file: inputs.file(spec, Path::new("")).map(|file| file.0),
                    replaced: inputs.replaces(&spec.name),
                    sha256: cloud.sha256.clone(),
                    points: cloud.points.positions.len(),
                    layout: cloud.layout.clone(),
                    skipped_lines: cloud.skipped_lines,
                    stylus: in_file.or(spec.fields.number("stylus")),
                });
            }
            (Operation::Feature(spec), Some(Ok(Value::Feature(feature)))) => {
                let (remarks, subject) =
                    (feature.remarks(), format!("{} `{}`", spec.kind_name, spec.name));
                self.problems.extend(
                    remarks.warnings.into_iter().map(|warning| warn(warning.about(&subject))),
                );
                let (points, details) =
                    (feature.points().positions.len(), remarks.details.into_iter().collect());
                self.report.features.push(FeatureReport {
                    name: spec.name.clone(),
                    kind: spec.kind_name,
                    points,
                    details,
                    notes: remarks.notes,
                    sketch: feature.clone().sketch(),
                });
            }
            (Operation::Datums(specs), Some(Ok(Value::Frame(frame)))) => {
                let (Some(spec), Some(datum)) = (specs.last(), frame.datums.last()) else { return };
                self.problems.extend(
                    datum.members.iter().find_map(|member| member.axis.assumption).map(
                        |assumption| {
                            warn(Notice::Assumed { datum: spec.name.clone(), assumption }.into())
                        },
                    ),
                );
                self.report.datums.push(DatumReport {
                    name: spec.name.clone(),
                    frame: specs
                        .iter()
                        .map(|datum| datum.name.as_str())
                        .collect::<Vec<&str>>()
                        .join("|"),
                    feature: list(spec.features.iter().map(|feature| &feature.0.name), "and"),
                    method: library::association(spec)
                        .map_or("", |association| association.describe()),
                    greatest_distance: datum.greatest_distance,
                    contact_points: DecidingPoint::list(
                        &datum.contacts,
                        &Vec::from_iter(0..datum.contacts.lines.len()),
                    ),
                });
            }
            _ => {}
        }
    }

    fn unselected_points<'a>(
        &self,
        fits: impl Iterator<Item = &'a Node>,
        cloud: &Cloud,
    ) -> Option<Notice> {
        let sets: Vec<&Arc<Points>> = fits
            .flat_map(|fit| &fit.inputs)
            .map(|&input| points_of(self.outcomes[input].as_ref()?.as_ref().ok()?).ok())
            .collect::<Option<_>>()?;
        if sets.iter().any(|points| points.lines.len() == cloud.points.lines.len()) {
            return None;
        }
        let mut used: Vec<(u32, u64)> = sets
            .iter()
            .flat_map(|points| points.lines.iter().zip(&points.positions))
            .map(|(line, point)| (*line, point.sum().to_bits()))
            .collect();
        // Each set is in order already, which this sort makes use of.
        used.sort();
        used.dedup();
        let all = cloud.points.positions.len();
        (used.len() < all).then(|| Notice::Unselected { unused: all - used.len(), all })
    }

    /// The labels of a cloud that no evaluated feature took.
    fn unused_points(&self, id: NodeId, cloud: &Cloud) -> Option<Notice> {
        let evaluated = || {
            self.graph
                .nodes
                .iter()
                .zip(self.outcomes)
                .filter(|node| node.1.is_some())
                .map(|node| node.0)
        };
        if let Some(spec) = evaluated().find_map(|node| match &node.operation {
            Operation::Survey(spec) if node.inputs == [id] => Some(spec),
            _ => None,
        }) {
            let is_own = |node: &&Node| matches!(&node.operation, Operation::Fit(feature) if feature.fields.cloud("points").is_some_and(|from| from.name == spec.name));
            return self.unselected_points(evaluated().filter(is_own), cloud);
        }
        let mut unused = cloud.labels.counts();
        for (node, _) in self
            .graph
            .nodes
            .iter()
            .zip(self.outcomes)
            .filter(|(node, outcome)| outcome.is_some() && node.inputs.contains(&id))
        {
            match &node.operation {
                Operation::Labelled(label) => unused.retain(|unused| unused.0 != label),
                Operation::Fit(_) => return None,
                _ => {}
            }
        }
        let points = count(unused.iter().map(|unused| unused.1).sum(), "point");
        (!unused.is_empty()).then(|| Notice::UnusedPoints {
            points,
            labels: list(unused.iter().map(|unused| format!("\"{}\"", unused.0)), "and"),
        })
    }
}
