//! Runs some of a plan's checks on clouds that are in memory, many times over.

use std::path::Path;

use super::judge::judge;
use super::library::Fit;
use super::step::{Step, gather, points_of};
use super::value::{EvalError, Outcome, Stop, Value};
use super::{CheckResult, Inputs, schedule};
use crate::cloud::Cloud;
use crate::plan::{Check, Graph, NodeId, Operation};

pub(crate) struct Trial<'a> {
    graph: &'a Graph,
    outcomes: Vec<Option<Outcome>>,
}

impl<'a> Trial<'a> {
    /// `clouds` are by node. A fit whose points are those of the `earlier` trial is not made again.
    pub fn run(
        graph: &'a Graph,
        checks: &[Check],
        clouds: &[(NodeId, Cloud)],
        earlier: Option<&Self>,
    ) -> Self {
        let step = Step { graph, folder: Path::new(""), inputs: &Inputs::new() };
        let outcomes = schedule::run_for(graph, checks, |node, outcomes| {
            if let Operation::Cloud(_) = graph.nodes[node].operation {
                let cloud = clouds.iter().find(|cloud| cloud.0 == node);
                return Ok(Value::Cloud(cloud.ok_or(EvalError::Mismatch)?.1.clone()));
            }
            match earlier.and_then(|earlier| earlier.same_fit(node, outcomes)) {
                Some(fit) => Ok(Value::Fit(fit.clone())),
                None => step.evaluate(node, outcomes),
            }
        });
        Self { graph, outcomes }
    }

    fn same_fit(&self, node: NodeId, outcomes: &[Option<Outcome>]) -> Option<&Fit> {
        let Some(Ok(Value::Fit(fit))) = &self.outcomes[node] else { return None };
        let inputs = &self.graph.nodes[node].inputs;
        let (then, now) = (gather(inputs, &self.outcomes).ok()?, gather(inputs, outcomes).ok()?);
        let is_same = |(then, now): (&Value, &Value)| matches!((points_of(then), points_of(now)), (Ok(a), Ok(b)) if a.positions == b.positions);
        then.into_iter().zip(now).all(is_same).then_some(fit)
    }

    pub fn result(&self, check: &Check) -> CheckResult {
        judge(check, &self.outcomes).0
    }

    /// The step at which a check that has no value came to a stop.
    pub fn obstacle(&self, check: &Check) -> Option<&Operation> {
        let Err(Stop::Spoiled(node)) = gather(&check.values, &self.outcomes) else { return None };
        Some(&self.graph.nodes[node].operation)
    }
}
