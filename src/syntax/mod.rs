//! From a plan's text to a tree with spans. Nothing here knows what a name means.

mod build;
mod explain;
mod format;
mod notation;
mod spelling;
pub(crate) mod tree;

use pest::Parser;

use crate::diagnostic::{Origin, Problem, Span};
use build::Builder;
use explain::SyntaxError;
pub(crate) use format::format;
use tree::{FieldValue, Statement};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/plan.pest"]
    pub(super) struct Grammar;
}
use grammar::{Grammar, Rule};

pub(crate) const LARGEST_PLAN: usize = 1 << 20;
/// Deeper brackets, or more terms in one expression, could overflow the stack.
const DEEPEST_NESTING: usize = 32;
const MOST_TERMS: usize = 200;

/// The statements that could be read, and a problem for each piece that could not.
pub(crate) fn parse(text: &str, origin: Origin) -> (Vec<Statement>, Vec<Problem>) {
    if holds_points(text) {
        return (Vec::new(), vec![SyntaxError::Points.into()]);
    }
    if let Err(problem) = check_size(text, origin) {
        return (Vec::new(), vec![problem]);
    }
    let mut builder = Builder { origin, problems: hidden_lines(text, origin), stand_in: None };
    match Grammar::parse(Rule::plan, text) {
        Ok(pairs) => {
            let statements = pairs
                .flat_map(|plan| plan.into_inner())
                .filter_map(|pair| builder.statement(pair))
                .collect();
            (statements, builder.problems)
        }
        Err(_) => (Vec::new(), vec![explain::explain(Rule::plan, text, origin, 0)]),
    }
}

/// A value from outside the plan. All its parts get the span of what it stands in for.
pub(crate) fn parse_value(text: &str, span: Span) -> Result<FieldValue, Problem> {
    let unplaced = |problem: Problem| Problem { labels: Vec::new(), ..problem };
    check_size(text, span.origin).map_err(unplaced)?;
    let mut builder = Builder { stand_in: Some(span), ..Builder::default() };
    let parsed = Grammar::parse(Rule::lone_value, text)
        .ok()
        .and_then(|mut pairs| builder.value(pairs.next()?.into_inner().next()?));
    parsed.ok_or_else(|| {
        unplaced(
            builder
                .problems
                .pop()
                .unwrap_or_else(|| explain::explain(Rule::lone_value, text, span.origin, 0)),
        )
    })
}

/// Whether it starts with rows of numbers, and with none of the signs that statements have.
fn holds_points(text: &str) -> bool {
    let lines = || {
        text.lines()
            .filter_map(|line| line.split('#').next())
            .filter(|line| !line.trim().is_empty())
            .take(20)
    };
    let numbers = |line: &str| {
        line.split([' ', '\t', ',', ';']).filter(|word| word.parse::<f64>().is_ok()).count()
    };
    lines().filter(|line| numbers(line) >= 3).count() >= 3
        && lines().all(|line| !line.contains(['{', '[', '=', ':']))
}

/// Each item of a list, as it is written.
pub(crate) fn items_as_written(list: &str) -> Vec<&str> {
    let rows = Grammar::parse(Rule::list, list.trim_start())
        .into_iter()
        .flatten()
        .flat_map(|list| list.into_inner());
    rows.flat_map(|row| row.into_inner()).map(|item| item.as_str().trim()).collect()
}

/// Some editors show these signs as line ends, and so show a statement where a comment goes on.
fn hidden_lines(text: &str, origin: Origin) -> Vec<Problem> {
    const LOOKALIKES: [char; 5] = ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
    let comments = text.split(['\n', '\r']).filter_map(|line| Some(line.split_once('#')?.1));
    let is_code = |piece: &&str| {
        [Rule::lone_statement, Rule::lone_field]
            .into_iter()
            .any(|rule| Grammar::parse(rule, piece).is_ok())
    };
    let hidden = comments
        .flat_map(|comment| comment.split(LOOKALIKES).skip(1))
        .filter(|piece| check_size(piece, origin).is_ok())
        .filter(is_code);
    hidden
        .map(|piece| {
            let start = piece.as_ptr().addr() - text.as_ptr().addr();
            Problem::from(SyntaxError::Hidden).at(origin.span(start, start + piece.len()))
        })
        .collect()
}

fn check_size(text: &str, origin: Origin) -> Result<(), Problem> {
    if text.len() > LARGEST_PLAN {
        return Err(SyntaxError::TooLarge(LARGEST_PLAN >> 20).into());
    }
    // Of round brackets, and of braces.
    let (mut depths, mut in_text, mut in_comment) = ([0usize; 2], false, false);
    for (at, byte) in text.bytes().enumerate() {
        let depth = &mut depths[usize::from(b"{}".contains(&byte))];
        match byte {
            b'\n' | b'\r' => (in_text, in_comment) = (false, false),
            b'"' if !in_comment => in_text = !in_text,
            _ if in_text || in_comment => {}
            b'#' => in_comment = true,
            b'(' | b'{' if *depth == DEEPEST_NESTING => {
                return Err(Problem::from(SyntaxError::TooDeep(DEEPEST_NESTING))
                    .at(origin.span(at, at + 1)));
            }
            b'(' | b'{' => *depth += 1,
            b')' | b'}' => *depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
