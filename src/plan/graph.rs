//! A checked plan: the steps of its evaluation, and the checks that read them.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Arithmetic, Balloon, Decision, Fields};
use crate::diagnostic::Span;
use crate::syntax::tree::Word;
use crate::units::{Dimension, Limits};

pub(crate) type NodeId = usize;

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub part: Part,
    pub parameters: Vec<Parameter>,
    pub nodes: Vec<Node>,
    pub checks: Vec<Check>,
    /// The diameter of each stylus.
    pub styli: Vec<f64>,
    pub datums: Vec<Arc<DatumSpec>>,
    /// The parameters, styli and clouds that nothing names, each with what it is.
    pub unread: Vec<(&'static str, Word)>,
    /// The survey of each cloud in which nominal surfaces choose the points.
    pub(super) surveys: HashMap<NodeId, NodeId>,
    /// Finds a node again by its meaning, so that nothing is evaluated twice.
    known: HashMap<(String, Vec<NodeId>), NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    /// As the plan or the setting spells it.
    pub value: String,
    /// The plan's own value, where the run has set another.
    pub replaced: Option<String>,
    pub is_set: bool,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub operation: Operation,
    pub inputs: Vec<NodeId>,
    /// Where it is first asked for.
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Operation {
    Cloud(Arc<CloudSpec>),
    /// The points of a cloud that have this label.
    Labelled(String),
    /// How a cloud lies on the drawing.
    Survey(Arc<CloudSpec>),
    /// Some of the points, chosen with the help of a survey.
    Select(Selection),
    /// The feature's own fit to its points.
    Fit(Arc<FeatureSpec>),
    /// Matches the fits of one cloud to their nominals. It goes on without any that failed.
    Registration,
    /// The finished feature: from its fit, the registration, and the features that its fields name.
    Feature(Arc<FeatureSpec>),
    /// The frame of these datums: from the last one's features, and the frame of those before it.
    Datums(Vec<Arc<DatumSpec>>),
    Constant(f64, Dimension),
    Direction([f64; 3]),
    /// The index of one of the kind's properties.
    Property(Arc<FeatureSpec>, usize),
    Component(usize),
    Call(Call),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    /// Its index in the vocabulary.
    pub function: usize,
    pub standard: Option<Standard>,
    /// Those of its check, where it has several values to give the worst of.
    pub limits: Limits,
    /// Whether the condition is maximum or least material, and the feature's limits of size.
    pub condition: Option<(bool, Limits)>,
}

#[derive(Debug)]
pub(crate) enum Selection {
    Near {
        feature: String,
        reach: f64,
    },
    Box([f64; 3], [f64; 3]),
    Cylinder {
        at: [f64; 3],
        axis: [f64; 3],
        diameter: f64,
        length: f64,
    },
    /// The first and the last, counted from one.
    Rows(usize, usize),
}

impl Graph {
    pub(super) fn add(&mut self, operation: Operation, inputs: Vec<NodeId>, span: Span) -> NodeId {
        let meaning = match &operation {
            Operation::Cloud(cloud) => format!("cloud {}", cloud.name),
            Operation::Survey(_) => "survey".to_owned(),
            Operation::Fit(feature) => format!("fit {}", feature.name),
            Operation::Feature(feature) => format!("feature {}", feature.name),
            Operation::Datums(datums) => {
                format!("datum {:?}", datums.last().map(|datum| &datum.name))
            }
            Operation::Property(_, index) => format!("property {index}"),
            other => format!("{other:?}"),
        };
        *self.known.entry((meaning, inputs.clone())).or_insert_with(|| {
            self.nodes.push(Node { operation, inputs, span });
            self.nodes.len() - 1
        })
    }

    /// The registration of a cloud, which now takes in one more fit. Its first input is the cloud.
    pub(super) fn register(&mut self, cloud: NodeId, fit: NodeId) -> NodeId {
        let registration = self.add(Operation::Registration, vec![cloud], self.nodes[cloud].span);
        self.nodes[registration].inputs.push(fit);
        registration
    }

    pub fn features(&self) -> impl Iterator<Item = &FeatureSpec> + Clone {
        self.nodes.iter().filter_map(|node| {
            if let Operation::Feature(feature) = &node.operation { Some(&**feature) } else { None }
        })
    }

    pub fn clouds(&self) -> impl Iterator<Item = (NodeId, &CloudSpec)> + Clone {
        self.nodes.iter().enumerate().filter_map(|(id, node)| {
            if let Operation::Cloud(cloud) = &node.operation { Some((id, &**cloud)) } else { None }
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub id: Option<String>,
    pub name: Option<String>,
    pub revision: Option<String>,
    pub standard: Option<Standard>,
    /// The ISO 2768-1 class.
    pub general_tolerances: Option<&'static str>,
    pub decision_rule: Option<&'static str>,
    /// In stated uncertainties.
    pub guard_band: Option<f64>,
    pub report_unit: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standard {
    Asme,
    Iso,
}

#[derive(Debug)]
pub(crate) struct CloudSpec {
    pub name: String,
    pub fields: Fields,
}

#[derive(Debug)]
pub(crate) struct FeatureSpec {
    pub name: String,
    pub span: Span,
    /// The kind's index in the vocabulary, and its name.
    pub kind: usize,
    pub kind_name: &'static str,
    pub fields: Fields,
    /// Whether every field was understood. If not, more complaints would only be echoes.
    pub is_sound: bool,
}

impl FeatureSpec {
    /// The features that a pattern lists; any other feature itself.
    pub fn members(&self) -> Vec<&Self> {
        match self.fields.features("members") {
            [] => vec![self],
            members => members.iter().map(|member| &*member.0).collect(),
        }
    }

    /// Its kind; for a bolt circle or a grid, that of its members.
    pub fn shape_name(&self) -> &'static str {
        if self.kind_name == "pattern" { "cylinder" } else { self.kind_name }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DatumSpec {
    pub name: String,
    pub span: Span,
    /// Several of each for a common datum.
    pub letters: Vec<String>,
    pub features: Vec<(Arc<FeatureSpec>, NodeId)>,
    pub by: Option<&'static str>,
    pub standard: Option<Standard>,
    /// At maximum material boundary: the limits of size, and the feature's own tolerance.
    pub boundary: Option<(Limits, f64)>,
}

#[derive(Debug)]
pub(crate) struct Check {
    pub id: String,
    pub title: Option<String>,
    /// What is measured, as the plan spells it.
    pub characteristic: String,
    /// The worst of these is the check's value.
    pub values: Vec<NodeId>,
    pub dimension: Dimension,
    /// A `report` has none.
    pub limits: Limits,
    /// The tolerance that the share used is measured against.
    pub band: Limits,
    pub is_optional: bool,
    /// Whether it is a part of `conforms`.
    pub is_clause: bool,
    pub nominal: Option<f64>,
    pub decision: Decision,
    pub balloon: Balloon,
    pub limit_span: Span,
    /// The standard and the class that its limits come from.
    pub limit_source: Option<String>,
}
