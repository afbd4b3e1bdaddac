//! Runs a plan's graph on points, and gathers the result.

mod inputs;
mod inspection;
mod judge;
pub(crate) mod library;
mod noise;
pub(crate) mod plot;
mod progress;
mod record;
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
pub(crate) use inspection::{DatumReport, DecidingPoint, PartReport, Report};
pub(crate) use noise::Study;
pub(crate) use progress::Progress;
pub(crate) use record::{Sample, VERSION};

use std::path::Path;

use crate::diagnostic::Source;
use crate::plan::Graph;

/// `folder` is where the plan's own file names start from.
pub(crate) fn run(graph: &Graph, source: &Source, folder: &Path, inputs: &Inputs) -> Inspection {
    let step = step::Step { graph, folder, inputs };
    inputs
        .progress
        .start(graph.needed_for(&graph.checks).into_iter().filter(|is_needed| *is_needed).count());
    let outcomes = schedule::run(graph, |node, outcomes| {
        let outcome = step.evaluate(node, outcomes);
        inputs.progress.advance();
        outcome
    });
    let mut inspection = summary::summarise(graph, source, inputs, &outcomes);
    if let Some(study) = inputs.study {
        noise::add(graph, &outcomes, study, &inputs.progress, &mut inspection.report);
    }
    inspection
}
