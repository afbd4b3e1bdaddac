//! Runs a plan's graph on points, and gathers the result.

mod inputs;
mod inspection;
mod judge;
pub(crate) mod library;
mod resolution;
mod schedule;
mod select;
mod step;
mod summary;
pub(crate) mod trial;
mod value;

pub use inputs::Inputs;
pub(crate) use inputs::in_file;
pub use inspection::{CheckResult, Inspection, Verdict};
pub(crate) use inspection::{Report, VERSION};

use std::path::Path;

use crate::diagnostic::Source;
use crate::plan::Graph;

/// `folder` is where the plan's own file names start from.
pub(crate) fn run(graph: &Graph, source: &Source, folder: &Path, inputs: &Inputs) -> Inspection {
    let step = step::Step { graph, folder, inputs };
    let outcomes = schedule::run(graph, |node, outcomes| step.evaluate(node, outcomes));
    summary::summarise(graph, source, inputs, &outcomes)
}
