//! What a plan's checks measure, read from its graph.

use std::collections::BTreeSet;

use crate::eval::library::{self, FUNCTIONS};
use crate::geometry::Vec3;
use crate::plan::{DatumSpec, FeatureSpec, Graph, NodeId, Operation};

/// A function of features, or a feature's property.
pub(crate) struct Quantity<'a> {
    pub name: &'static str,
    /// Which of x, y and z, for a part of a vector or a measure along a direction.
    pub axis: Option<usize>,
    pub features: Vec<&'a FeatureSpec>,
    pub datums: Vec<&'a DatumSpec>,
}

impl<'a> Quantity<'a> {
    pub fn at(graph: &'a Graph, id: NodeId) -> Option<Self> {
        let node = &graph.nodes[id];
        let name = match &node.operation {
            Operation::Call(call) => FUNCTIONS[call.function].signature.name,
            Operation::Property(spec, index) => {
                library::kind(spec).signature.properties[*index].name
            }
            Operation::Component(axis) => {
                return Some(Self { axis: Some(*axis), ..Self::at(graph, *node.inputs.first()?)? });
            }
            _ => return None,
        };
        let mut quantity = Self { name, axis: None, features: Vec::new(), datums: Vec::new() };
        for &input in &node.inputs {
            match &graph.nodes[input].operation {
                Operation::Feature(feature) => quantity.features.push(feature),
                Operation::Datums(datums) => {
                    quantity.datums.extend(datums.iter().map(|datum| &**datum))
                }
                Operation::Direction(way) => quantity.axis = Some(Vec3::from(*way).iamax()),
                _ => {}
            }
        }
        Some(quantity)
    }

    /// Those that a sum is made of.
    pub fn within(graph: &'a Graph, nodes: &[NodeId]) -> Vec<Self> {
        let is_sum = |operation: &Operation| matches!(operation, Operation::Arithmetic(_));
        reached(graph, nodes, is_sum).into_iter().filter_map(|id| Self::at(graph, id)).collect()
    }

    /// Whether it is an error of form, attitude or place, which a perfect part does not have.
    pub fn is_deviation(&self) -> bool {
        let endings =
            ["ness", "ity", "ism", "position", "symmetry", "runout", "profile", "deviation"];
        !["tooth_thickness", "ball_position"].contains(&self.name)
            && endings.iter().any(|ending| self.name.ends_with(ending))
    }
}

/// The nodes, and the inputs of each one that `goes_on`, in the graph's order.
fn reached(
    graph: &Graph,
    nodes: &[NodeId],
    goes_on: impl Fn(&Operation) -> bool,
) -> BTreeSet<NodeId> {
    let (mut seen, mut open) = (BTreeSet::new(), nodes.to_vec());
    while let Some(id) = open.pop() {
        if seen.insert(id) && goes_on(&graph.nodes[id].operation) {
            open.extend(&graph.nodes[id].inputs);
        }
    }
    seen
}

pub(crate) fn as_declared(graph: &Graph) -> Vec<&FeatureSpec> {
    let mut features: Vec<&FeatureSpec> = graph.features().collect();
    features.sort_by_key(|feature| feature.span);
    features
}

/// The features whose shape the nodes' values depend on.
pub(crate) fn features_behind<'a>(graph: &'a Graph, nodes: &[NodeId]) -> Vec<&'a FeatureSpec> {
    let feature = |id: NodeId| match &graph.nodes[id].operation {
        Operation::Feature(feature) => Some(&**feature),
        _ => None,
    };
    // A registration takes in every feature of its cloud, but only tells their senses.
    reached(graph, nodes, |operation| !matches!(operation, Operation::Registration))
        .into_iter()
        .filter_map(feature)
        .collect()
}
