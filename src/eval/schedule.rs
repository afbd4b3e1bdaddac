//! Runs each node that a check needs, once, and independent nodes side by side.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use super::value::Outcome;
use crate::plan::{Check, Graph, NodeId};

/// One outcome for each node; `None` for a node that no check needs.
pub(super) fn run(
    graph: &Graph,
    evaluate: impl Fn(NodeId, &[Option<Outcome>]) -> Outcome + Sync,
) -> Vec<Option<Outcome>> {
    run_for(graph, &graph.checks, evaluate)
}

/// The same for some of the checks.
pub(super) fn run_for(
    graph: &Graph,
    checks: &[Check],
    evaluate: impl Fn(NodeId, &[Option<Outcome>]) -> Outcome + Sync,
) -> Vec<Option<Outcome>> {
    let mut outcomes: Vec<Option<Outcome>> = graph.nodes.iter().map(|_| None).collect();
    for wave in waves(graph, checks) {
        let results: Vec<Outcome> =
            wave.par_iter().map(|&node| evaluate(node, &outcomes)).collect();
        wave.into_iter().zip(results).for_each(|(node, outcome)| outcomes[node] = Some(outcome));
    }
    outcomes
}

/// The needed nodes, in groups that each depend only on earlier groups.
fn waves(graph: &Graph, checks: &[Check]) -> Vec<Vec<NodeId>> {
    let mut uses: DiGraph<(), ()> = DiGraph::new();
    graph.nodes.iter().for_each(|_| _ = uses.add_node(()));
    for (id, node) in graph.nodes.iter().enumerate() {
        uses.extend_with_edges(
            node.inputs.iter().map(|&input| (NodeIndex::new(id), NodeIndex::new(input))),
        );
    }
    // A checked plan has no cycle. Had it one, nothing would run, and every check would be an error.
    let users_first: Vec<NodeId> =
        toposort(&uses, None).unwrap_or_default().into_iter().map(NodeIndex::index).collect();

    let is_needed = graph.needed_for(checks);
    let (mut depths, mut waves) = (vec![0; graph.nodes.len()], Vec::<Vec<NodeId>>::new());
    for node in users_first.into_iter().rev().filter(|&node| is_needed[node]) {
        depths[node] =
            graph.nodes[node].inputs.iter().map(|&input| depths[input] + 1).max().unwrap_or(0);
        waves.resize_with(waves.len().max(depths[node] + 1), Vec::new);
        waves[depths[node]].push(node);
    }
    waves
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use crate::eval::value::Measure;
    use crate::plan::Operation;

    #[test]
    fn shared_work_runs_once_and_unneeded_work_not_at_all() {
        let text = "cloud scan { unit: mm }
            plane top { points: scan[\"top\"] }
            plane spare { points: scan[\"spare\"] }
            thread t { points: scan[\"t\"], spec: \"M12-6g\" }
            check 1: flatness(top) <= 1 mm
            report 2: 2 * flatness(top)
            check 3: t conforms
            report 4: t.virtual_pitch_diameter";
        let plan = crate::Plan::parse(text).unwrap();
        let graph = plan.graph();
        let ran = Mutex::new(Vec::new());
        super::run(graph, |node, outcomes| {
            assert!(graph.nodes[node].inputs.iter().all(|&input| outcomes[input].is_some()));
            ran.lock().unwrap().push(&graph.nodes[node].operation);
            Ok(Measure::default().into())
        });
        let ran = ran.into_inner().unwrap();
        let count =
            |test: fn(&Operation) -> bool| ran.iter().filter(|operation| test(operation)).count();
        assert_eq!(count(|operation| matches!(operation, Operation::Cloud(_))), 1);
        assert_eq!(count(|operation| matches!(operation, Operation::Fit(_))), 2);
        assert_eq!(count(|operation| matches!(operation, Operation::Call(_))), 1);
        // Virtual and simple pitch diameter, the crest's least and greatest, and the root.
        assert_eq!(count(|operation| matches!(operation, Operation::Property(..))), 5);
    }
}
