//! Puts declarations in an order in which each comes after those that it uses.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::mistake::Mistake;
use crate::diagnostic::{Problem, Span};
use crate::syntax::tree::Word;

/// A name, and the names that its definition uses.
pub(super) struct Declaration<'a> {
    pub name: &'a Word,
    pub uses: Vec<(&'a str, Span)>,
}

/// The indices of the declarations that are in no cycle, in order, and a problem for each cycle.
pub(super) fn sort(declarations: &[Declaration]) -> (Vec<usize>, Vec<Problem>) {
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    let nodes: HashMap<&str, NodeIndex> = declarations
        .iter()
        .map(|declaration| (declaration.name.text.as_str(), graph.add_node(())))
        .collect();
    for (index, declaration) in declarations.iter().enumerate() {
        graph.extend_with_edges(
            declaration
                .uses
                .iter()
                .filter_map(|(name, _)| Some((NodeIndex::new(index), *nodes.get(name)?))),
        );
    }
    let (mut is_sound, mut problems) = (vec![false; declarations.len()], Vec::new());
    for mut group in kosaraju_scc(&graph) {
        if group.len() == 1 && !graph.contains_edge(group[0], group[0]) {
            is_sound[group[0].index()] = true;
            continue;
        }
        group.sort_unstable();
        let name = &declarations[group[0].index()].name.text;
        let mut problem = Problem::from(Mistake::Cycle { names: format!("`{name}`") });
        for member in group.iter().take(10).map(|node| &declarations[node.index()]) {
            let in_cycle = member.uses.iter().find(|(name, _)| {
                nodes.get(name).is_some_and(|node| group.binary_search(node).is_ok())
            });
            problem.labels.extend(
                in_cycle
                    .map(|(used, span)| (*span, format!("`{}` uses `{used}`", member.name.text))),
            );
        }
        problems.push(problem);
    }
    // As near to the order of the text as the uses allow.
    let (mut order, mut walk) = (Vec::new(), DfsPostOrder::empty(&graph));
    for start in graph.node_indices() {
        walk.move_to(start);
        order.extend(
            std::iter::from_fn(|| walk.next(&graph))
                .map(NodeIndex::index)
                .filter(|&index| is_sound[index]),
        );
    }
    (order, problems)
}
