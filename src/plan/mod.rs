//! Checks a plan's names, units and fields, and turns it into an evaluation graph. Nothing here
//! reads a point.

pub(crate) mod arguments;
mod arithmetic;
mod blocks;
pub(crate) mod builtin;
mod calls;
mod checker;
mod checks;
mod coerce;
mod conditions;
mod datums;
mod decision;
mod expand;
mod expression;
mod fact;
mod graph;
pub(crate) mod imports;
mod limit;
mod mistake;
mod order;
mod reach;
mod selections;
pub(crate) mod sets;
mod term;
mod vocabulary;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use decision::{Balloon, Decision};
pub(crate) use fact::{Fact, Weight};
pub(crate) use graph::{
    Call, Check, CloudSpec, DatumSpec, FeatureSpec, Graph, Node, NodeId, Operation, Parameter,
    Part, Selection, Standard,
};
pub(crate) use selections::SELECTORS;
pub(crate) use term::{Fields, Term};
pub(crate) use vocabulary::{
    Clause, Field, FunctionSignature, Guesses, KindSignature, Output, PropertySignature, Role,
    Type, Vocabulary,
};

use crate::diagnostic::{Problem, Source};
use imports::Written;

/// Every mistake in the plan, in the order of the text, or else its graph; and the source that
/// their places refer to. `settings` replace the values of parameters.
pub(crate) fn check(
    written: &Written,
    settings: &[(String, String)],
    vocabulary: &Vocabulary,
) -> (Result<Graph, Vec<Problem>>, Source) {
    let (mut source, mut problems) = (written.source.clone(), written.problems.clone());
    let mut graph = Graph::default();
    if !written.lacks_a_file {
        let mut expanded = expand::expand(&written.statements, settings, &mut source, vocabulary);
        problems.append(&mut expanded.problems);
        if !expanded.is_cut_short {
            (graph, problems) = checker::Checker::new(&source, vocabulary, settings, problems)
                .run(&expanded.statements, &expanded.arguments);
            graph.parameters = expanded.parameters;
            graph.unread.extend(expanded.unread.into_values());
        }
    }
    source.sort(&mut problems);
    (if problems.is_empty() { Ok(graph) } else { Err(problems) }, source)
}
