//! What depends on what, in a checked plan.

use super::{Check, Graph, NodeId, Operation, Term};

/// Marks `from`, and every node that `next` leads to from them.
fn reach<'a>(
    count: usize,
    from: impl IntoIterator<Item = NodeId>,
    next: impl Fn(NodeId) -> &'a [NodeId],
) -> Vec<bool> {
    let (mut is_reached, mut waiting) = (vec![false; count], Vec::from_iter(from));
    while let Some(node) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            waiting.extend(next(node));
        }
    }
    is_reached
}

impl Graph {
    /// For each node, whether one of these checks needs it.
    pub fn needed_for<'a>(&self, checks: impl IntoIterator<Item = &'a Check>) -> Vec<bool> {
        reach(self.nodes.len(), checks.into_iter().flat_map(|check| check.values.clone()), |node| {
            &self.nodes[node].inputs
        })
    }

    /// For each node, whether it needs one of these.
    pub fn depending_on(&self, nodes: &[NodeId]) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            node.inputs.iter().for_each(|&input| users[input].push(id));
        }
        reach(self.nodes.len(), nodes.iter().copied(), |node| &users[node])
    }

    /// The nodes through which a feature can bear on a result: its own; its fit, which helps to
    /// register its cloud; and the survey that sets its nominal surface against the others'.
    pub fn bearers(&self, id: NodeId) -> Vec<NodeId> {
        let Operation::Feature(feature) = &self.nodes[id].operation else { return Vec::new() };
        let Some(Term::Points { cloud_node, .. }) = feature.fields.get("points") else {
            return vec![id];
        };
        [id].into_iter()
            .chain(self.nodes[id].inputs.first().copied())
            .chain(self.surveys.get(cloud_node).copied())
            .collect()
    }

    /// The nodes that establish a datum, alone or as a part of a common one.
    pub fn frames_with<'a>(&'a self, datum: &'a str) -> impl Iterator<Item = NodeId> + 'a {
        let holds = move |operation: &Operation| matches!(operation, Operation::Datums(datums) if datums.last().is_some_and(|last| last.letters.iter().any(|letter| letter == datum)));
        (0..self.nodes.len()).filter(move |&node| holds(&self.nodes[node].operation))
    }
}
