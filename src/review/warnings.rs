//! What is allowed in a plan, and yet is probably a slip.

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::{Problem, Source};
use crate::eval::library::vocabulary;
use crate::plan::{Check, FeatureSpec, Graph, Operation, Role, Selection, Term};
use crate::units::{Dimension, Limits, spell};

/// In millimetres or degrees. No measuring machine decides a finer tolerance.
const FINEST: f64 = 1e-4;
/// In millimetres. A wider zone is usually meant in micrometres.
const WIDEST_ZONE: f64 = 5.0;

#[derive(Debug, Error, Diagnostic)]
enum Warning {
    #[error("no check uses the {0} `{1}`")]
    #[diagnostic(help("a check may be missing, or name something else; if not, take it out"))]
    Unused(&'static str, String),

    #[error("this value is never negative, so no real part can pass")]
    #[diagnostic(help("give it a limit above zero; a zone of zero needs `at mmc` or `at lmc`"))]
    NeverMet,

    #[error("this value is never negative, so the check cannot fail")]
    #[diagnostic(help("a geometric tolerance is an upper limit: write `<=`"))]
    NeverMissed,

    #[error("a lower limit on a geometric tolerance rejects the best parts")]
    #[diagnostic(help("write only the upper limit, with `<=`"))]
    Backwards,

    #[error("a tolerance of {0} is implausibly tight")]
    #[diagnostic(help("check its unit and its digits against the drawing"))]
    Tight(String),

    #[error("a tolerance of {0} is implausibly wide")]
    #[diagnostic(help("check its unit and its decimal point against the drawing"))]
    Wide(String),

    #[error("these limits are implausibly far from the nominal {0} of `{1}`, which is {2}")]
    #[diagnostic(help("check both against the drawing"))]
    FarFromNominal(&'static str, String, String),

    #[error(
        "`near` takes only the points within {0}, so a fault as large as this tolerance would be left out"
    )]
    #[diagnostic(help("make the distance larger than any fault that is to be caught"))]
    NarrowBand(String),

    #[error("the guard band of {0} leaves no value that passes")]
    #[diagnostic(help(
        "the measurement is too uncertain for this tolerance: check both, or measure in a better way"
    ))]
    NoRoom(String),

    #[error("a fit limits every size of a feature, and `.{0}` is only their least-squares mean")]
    #[diagnostic(help("write `size({1})`, which also catches an oval or a taper"))]
    FitOnMean(&'static str, String),

    #[error("no part can meet both this check and check {0}")]
    #[diagnostic(help("they limit the same value: check both against the drawing"))]
    Contradiction(String),
}

/// In the order of the plan's text.
pub(crate) fn warnings(graph: &Graph, source: &Source) -> Vec<Problem> {
    let (mut found, is_needed) = (Vec::new(), graph.needed_for(graph.checks.iter()));
    for (id, node) in graph.nodes.iter().enumerate().filter(|node| !is_needed[node.0]) {
        // Under `near`, a feature may be there to keep its points from the others.
        let is_surveyed = |&node: &usize| {
            is_needed[node] && matches!(graph.nodes[node].operation, Operation::Survey(_))
        };
        match &node.operation {
            Operation::Feature(feature) if !graph.bearers(id).iter().any(is_surveyed) => {
                found.push((Warning::Unused(feature.kind_name, feature.name.clone()), feature.span))
            }
            _ => {}
        }
    }
    for datum in graph
        .datums
        .iter()
        .filter(|datum| !graph.frames_with(&datum.name).any(|node| is_needed[node]))
    {
        found.push((Warning::Unused("datum", datum.name.clone()), datum.span));
    }
    found.extend(
        graph
            .unread
            .iter()
            .map(|(what, name)| (Warning::Unused(what, name.text.clone()), name.span)),
    );

    let mut by_value: std::collections::HashMap<_, Vec<&Check>> = Default::default();
    for check in graph.checks.iter().filter(|check| check.limits != Limits::NONE) {
        let alike = by_value.entry(&check.characteristic).or_default();
        let excludes = |a: &Check, b: &Check| {
            a.limits.lower.zip(b.limits.upper).is_some_and(|(lower, upper)| lower > upper)
        };
        let opposed = alike
            .iter()
            .take(100)
            .find(|other| !check.is_clause && (excludes(other, check) || excludes(check, other)));
        found.extend(
            opposed
                .map(|other| Warning::Contradiction(other.id.clone()))
                .or_else(|| implausible(graph, check))
                .map(|warning| (warning, check.limit_span)),
        );
        alike.push(check);
    }
    let mut problems =
        found.into_iter().map(|(warning, span)| Problem::warning(warning).at(span)).collect();
    source.sort(&mut problems);
    problems
}

fn implausible(graph: &Graph, check: &Check) -> Option<Warning> {
    let (node, Limits { lower, upper }) = (&graph.nodes[*check.values.first()?], check.limits);
    let feature = node.inputs.first().and_then(|&input| {
        if let Operation::Feature(feature) = &graph.nodes[input].operation {
            Some(&**feature)
        } else {
            None
        }
    });
    let (name, is_zone, has_bonus) = match &node.operation {
        Operation::Call(call) => {
            let function = &vocabulary().functions[call.function];
            (
                if function.role == Role::Size { "size" } else { function.name },
                function.is_zone,
                call.condition.is_some(),
            )
        }
        Operation::Property(feature, index) => {
            let name = vocabulary().kinds[feature.kind].properties[*index].name;
            (name, name.ends_with("_deviation"), false)
        }
        _ => ("", false, false),
    };
    let words = |amount: f64| spell(amount, check.dimension);
    let Limits { lower: least, upper: most } = check.decision.acceptance(check.band);
    if check.decision.guard_band > 0.0
        && !has_bonus
        && least.zip(most).is_some_and(|(least, most)| least >= most)
    {
        return Some(Warning::NoRoom(words(check.decision.guard_band)));
    }
    if is_zone {
        return match (lower, upper) {
            (_, Some(upper)) if upper < 0.0 || (upper == 0.0 && !has_bonus) => {
                Some(Warning::NeverMet)
            }
            (Some(lower), _) if lower > 0.0 => Some(Warning::Backwards),
            (_, None) => Some(Warning::NeverMissed),
            (_, Some(upper)) if upper > 0.0 && upper < FINEST => Some(Warning::Tight(words(upper))),
            (_, Some(upper))
                if let Some(reach) = feature
                    .and_then(|feature| band(graph, feature))
                    .filter(|reach| *reach <= upper) =>
            {
                Some(Warning::NarrowBand(words(reach)))
            }
            (_, Some(upper)) => (upper >= WIDEST_ZONE).then(|| Warning::Wide(words(upper))),
        };
    }
    let nominal = feature.and_then(|feature| nominal(feature, name));
    if let Some((feature, (field, size))) = feature
        .zip(nominal)
        .filter(|(_, (_, size))| check.limits.excess(*size) > 0.1 * size && !check.is_clause)
    {
        return Some(Warning::FarFromNominal(field, feature.name.clone(), words(size)));
    }
    let is_fit = check.limit_source.as_ref().is_some_and(|source| source.starts_with("ISO 286"));
    if let Some(feature) = feature.filter(|it| {
        is_fit
            && ["diameter", "width"].contains(&name)
            && it.kind_name != "cone"
            && it.fields.get("points").is_some()
    }) {
        return Some(Warning::FitOnMean(name, feature.name.clone()));
    }
    let width = check
        .band
        .width()
        .filter(|_| check.dimension != Dimension::NUMBER && (check.is_clause || lower.is_some()))?;
    let widest = match check.dimension {
        Dimension::ANGLE => 45.0,
        _ if name == "size" || name.ends_with("diameter") || name.ends_with("width") => {
            0.5 * upper?.abs()
        }
        _ => f64::INFINITY,
    };
    (width < FINEST)
        .then(|| Warning::Tight(words(width)))
        .or_else(|| (width >= widest && lower.is_some()).then(|| Warning::Wide(words(width))))
}

/// The distance in the `near` that chooses a feature's points.
fn band(graph: &Graph, feature: &FeatureSpec) -> Option<f64> {
    let Term::Points { node, .. } = feature.fields.get("points")? else { return None };
    std::iter::successors(Some(&graph.nodes[*node]), |node| {
        Some(&graph.nodes[*node.inputs.first()?])
    })
    .find_map(|node| match node.operation {
        Operation::Select(Selection::Near { reach, .. }) => Some(reach),
        _ => None,
    })
}

/// The field that holds the nominal of what a function or a property of this name measures.
fn nominal(feature: &FeatureSpec, name: &str) -> Option<(&'static str, f64)> {
    let fields: &[&'static str] = match name {
        "size" | "mating_diameter" | "mating_width" | "width" => &["diameter", "width"],
        // A cone's is taken at another place than its nominal.
        "diameter" if feature.kind_name != "cone" => &["diameter"],
        "angle" if feature.kind_name == "cone" => &["angle"],
        _ => &[],
    };
    fields.iter().find_map(|field| Some((*field, feature.fields.number(field)?)))
}
