//! Tests a plan itself: shows on simulated parts that each check can pass and can fail.

mod range;
mod table;
mod turn;

use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};
use serde::Serialize;

use crate::diagnostic::Problem;
use crate::eval::Verdict;
use crate::plan::{Check, Graph, NodeId};
use crate::simulate::{Bench, End, as_declared, features_behind, figure};
use crate::units::Limits;

/// Its fields are those of the JSON output.
#[derive(Serialize)]
pub(crate) struct Proof {
    schema: u32,
    /// The gravest outcome of any check; but `proved` where the others were only not simulated.
    outcome: Outcome,
    checks: Vec<CheckProof>,
    /// Those that no check with limits depends on.
    unchecked_features: Vec<String>,
    /// What the simulated part has that the plan does not state.
    assumptions: Vec<String>,
    #[serde(skip)]
    in_inches: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    Proved,
    CannotFail,
    CannotPass,
    NotSimulated,
}

#[derive(Serialize)]
struct CheckProof {
    id: String,
    title: Option<String>,
    characteristic: String,
    unit: &'static str,
    #[serde(flatten)]
    limits: Limits,
    outcome: Outcome,
    /// Why it is not proved, or why one of its two limits is not shown.
    reason: Option<String>,
    turns: Vec<Turn>,
}

/// Two parts either side of one limit.
#[derive(Serialize)]
struct Turn {
    end: End,
    inside: Witness,
    outside: Witness,
}

#[derive(Serialize)]
struct Witness {
    /// As `softgauge simulate --defect` takes them.
    defects: Vec<String>,
    value: f64,
    /// With any bonus.
    limit: f64,
    verdict: &'static str,
}

pub(crate) fn prove(graph: &Graph) -> Proof {
    let (bench, ranges) = (Bench::new(graph), range::ranges(graph));
    let limited: Vec<&Check> =
        graph.checks.iter().filter(|check| check.limits != Limits::NONE).collect();
    let prove_one = |check: &&Check| {
        let range = range::of(&ranges, check);
        let (outcome, reason, turns) = match (range.settles(graph, check), &bench) {
            (Some((outcome, reason)), _) => (outcome, Some(reason), Vec::new()),
            (None, Ok(bench)) => turn::turns(bench, check, range),
            (None, Err(problem)) => {
                (Outcome::NotSimulated, Some(Problem::sentence(problem)), Vec::new())
            }
        };
        CheckProof {
            id: check.id.clone(),
            title: check.title.clone(),
            characteristic: check.characteristic.clone(),
            unit: check.dimension.unit().unwrap_or_default(),
            limits: check.limits,
            outcome,
            reason,
            turns,
        }
    };
    let checks: Vec<CheckProof> = limited.par_iter().map(prove_one).collect();

    let values: Vec<NodeId> = limited.iter().flat_map(|check| check.values.clone()).collect();
    let checked = features_behind(graph, &values);
    let unchecked = as_declared(graph)
        .into_iter()
        .filter(|feature| checked.iter().all(|other| other.name != feature.name));
    let gravest = [Outcome::CannotFail, Outcome::CannotPass, Outcome::Proved]
        .into_iter()
        .find(|outcome| checks.iter().any(|check| check.outcome == *outcome));
    Proof {
        schema: 1,
        in_inches: graph.part.report_unit == Some("in"),
        outcome: gravest.unwrap_or(Outcome::NotSimulated),
        checks,
        unchecked_features: unchecked.map(|feature| feature.name.clone()).collect(),
        assumptions: bench.map(|bench| bench.assumptions()).unwrap_or_default(),
    }
}

fn with_unit(value: f64, unit: &str) -> String {
    format!("{} {unit}", figure(value)).trim_end().to_owned()
}

impl Proof {
    pub fn verdict(&self) -> Verdict {
        match self.outcome {
            Outcome::Proved => Verdict::Pass,
            Outcome::CannotFail | Outcome::CannotPass => Verdict::Fail,
            Outcome::NotSimulated => Verdict::Undecided,
        }
    }
}
