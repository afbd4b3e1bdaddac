//! Checks a plan's names, units and fields, and turns it into an evaluation graph. Nothing here
//! reads a point.

mod arithmetic;
mod blocks;
pub(crate) mod builtin;
mod calls;
mod checker;
mod checks;
mod coerce;
mod conditions;
mod datums;
mod expression;
mod graph;
mod limit;
mod mistake;
mod order;
mod selections;
mod term;
mod vocabulary;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use graph::{
    Call, Check, CloudSpec, DatumSpec, FeatureSpec, Graph, Node, NodeId, Operation, Part,
    Selection, Standard,
};
pub(crate) use selections::SELECTORS;
pub(crate) use term::{Fields, Term};
pub(crate) use vocabulary::{
    Clause, Field, FunctionSignature, KindSignature, Output, PropertySignature, Role, Type,
    Vocabulary,
};

use crate::diagnostic::{Problem, Source};
use crate::syntax;

/// Every mistake in the plan, in the order of the text, or else its graph.
/// `settings` replace the values of parameters.
pub(crate) fn check(
    source: &Source,
    settings: &[(String, String)],
    vocabulary: &Vocabulary,
) -> Result<Graph, Vec<Problem>> {
    let (statements, mut problems) = syntax::parse(&source.text);
    if statements.is_empty() && !problems.is_empty() {
        return Err(problems);
    }
    let (graph, mistakes) =
        checker::Checker::new(&source.text, vocabulary, settings).run(&statements);
    problems.extend(mistakes);
    problems.sort_by_key(|problem| problem.labels.first().map(|label| label.0));
    problems.dedup();
    if problems.is_empty() { Ok(graph) } else { Err(problems) }
}
