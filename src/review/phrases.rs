//! A checked plan's values and steps in words, the same however the plan spells them.

use std::collections::HashMap;
use std::sync::Arc;

use crate::eval::library::vocabulary;
use crate::plan::{Arithmetic, Check, DatumSpec, Graph, NodeId, Operation, Selection, Term};
use crate::syntax::tree::Operator;
use crate::units::{Dimension, Limits, spell};
use crate::wording::list;

pub(super) struct Phrases<'a> {
    pub graph: &'a Graph,
    /// What to call things, where not by their own names.
    pub renamed: HashMap<String, String>,
}

/// `None` where there are no limits.
pub(super) fn limits(limits: Limits, dimension: Dimension) -> Option<String> {
    match [limits.lower, limits.upper].map(|limit| limit.map(|limit| spell(limit, dimension))) {
        [Some(lower), Some(upper)] => Some(format!("from {lower} to {upper}")),
        [Some(lower), None] => Some(format!("at least {lower}")),
        [None, upper] => upper.map(|upper| format!("at most {upper}")),
    }
}

pub(super) fn rule(check: &Check) -> String {
    match check.decision.guard_band {
        0.0 => "simple acceptance".into(),
        band => format!(
            "a guard band, so a value within {} of a limit is undecided",
            spell(band, check.dimension)
        ),
    }
}

fn vector(parts: &[f64], dimension: Dimension) -> String {
    let axis = parts
        .iter()
        .position(|part| part.abs() == 1.0)
        .filter(|_| dimension == Dimension::NUMBER && parts.len() == 3);
    if let Some(axis) = axis {
        return format!("{}{}", if parts[axis] > 0.0 { '+' } else { '-' }, ['x', 'y', 'z'][axis]);
    }
    let numbers: Vec<String> = parts.iter().map(|part| spell(*part, Dimension::NUMBER)).collect();
    format!("({}) {}", numbers.join(", "), dimension.unit().unwrap_or_default())
        .trim_end()
        .to_owned()
}

impl<'a> Phrases<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        Self { graph, renamed: HashMap::new() }
    }

    pub fn name(&self, name: &str) -> String {
        self.renamed.get(name).map_or(name, String::as_str).to_owned()
    }

    pub fn frame(&self, datums: &[Arc<DatumSpec>]) -> String {
        let compartment = |datum: &Arc<DatumSpec>| {
            let mut letters: Vec<String> =
                datum.letters.iter().map(|letter| self.name(letter)).collect();
            letters.sort_unstable();
            letters.join("-") + if datum.boundary.is_some() { " at mmb" } else { "" }
        };
        datums.iter().map(compartment).collect::<Vec<String>>().join("|")
    }

    pub fn selection(&self, selection: &Selection) -> String {
        let length = |length: &f64| spell(*length, Dimension::LENGTH);
        let point = |point: &[f64; 3]| vector(point, Dimension::LENGTH);
        match selection {
            Selection::Near { reach, .. } => format!(
                "within {} of its nominal surface, and nearer to it than to any other",
                length(reach)
            ),
            Selection::Box(from, to) => {
                let [least, most] = [f64::min, f64::max]
                    .map(|pick| point(&[0, 1, 2].map(|i| pick(from[i], to[i]))));
                format!("in the box from {least} to {most}")
            }
            Selection::Cylinder { at, axis, diameter, length: long } => {
                format!(
                    "in a cylinder {} across that runs {} from {} along {}",
                    length(diameter),
                    length(long),
                    point(at),
                    vector(axis, Dimension::NUMBER)
                )
            }
            Selection::Rows(first, last) => format!("numbered {first} to {last}"),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        match term {
            Term::Quantity(value, dimension) => spell(*value, *dimension),
            Term::Vector(parts, dimension) => vector(parts, *dimension),
            Term::Text(text) => format!("\"{text}\""),
            Term::Word(word) => (*word).to_owned(),
            Term::Limits(both) => limits(*both, Dimension::LENGTH).unwrap_or_default(),
            Term::Filter(filter) => filter.describe(),
            Term::Stylus(diameter) => format!("a ball of {}", spell(*diameter, Dimension::LENGTH)),
            Term::Features(features) => {
                list_in_full(features.iter().map(|feature| self.node(feature.1)))
            }
            Term::Datums(datums) => self.frame(datums),
            Term::Points { node, .. }
            | Term::Feature(_, node)
            | Term::Measured(node, _)
            | Term::MeasuredVector(node, _) => self.node(*node),
        }
    }

    /// What a step that gives a value is called, without its inputs.
    pub fn operation(&self, operation: &Operation) -> String {
        match operation {
            Operation::Constant(value, dimension) => spell(*value, *dimension),
            Operation::Direction(direction) => vector(direction, Dimension::NUMBER),
            Operation::Property(feature, index) => {
                vocabulary().kinds[feature.kind].properties[*index].name.replace('_', " ")
            }
            Operation::Component(axis) => ["x", "y", "z"][*axis].to_owned(),
            Operation::Call(call) => vocabulary().functions[call.function]
                .name
                .replace("over_", "reading over ")
                .replace('_', " "),
            Operation::Arithmetic(Arithmetic::Binary(operator)) => {
                ["plus", "minus", "times", "divided by"][*operator as usize].to_owned()
            }
            Operation::Arithmetic(Arithmetic::Abs) => "absolute value".to_owned(),
            Operation::Arithmetic(Arithmetic::Min) => "least".to_owned(),
            Operation::Arithmetic(Arithmetic::Max) => "greatest".to_owned(),
            _ => String::new(),
        }
    }

    /// What a node gives, with all that it comes from.
    pub fn node(&self, id: NodeId) -> String {
        let node = &self.graph.nodes[id];
        let operand = |&input: &NodeId| match self.graph.nodes[input].operation {
            Operation::Arithmetic(_) => format!("({})", self.node(input)),
            _ => self.node(input),
        };
        let (word, first) = (self.operation(&node.operation), || {
            node.inputs.first().map(operand).unwrap_or_default()
        });
        match &node.operation {
            Operation::Cloud(cloud) => format!("the points of {}", self.name(&cloud.name)),
            Operation::Labelled(label) => format!("{} labelled \"{label}\"", first()),
            Operation::Select(selection) => format!("{}, {}", first(), self.selection(selection)),
            Operation::Feature(feature) => self.name(&feature.name),
            Operation::Datums(datums) => self.frame(datums),
            Operation::Property(..) | Operation::Component(_) => {
                format!("the {word} of {}", first())
            }
            Operation::Call(call) => {
                let parameters = vocabulary().functions[call.function]
                    .parameters
                    .iter()
                    .zip(&node.inputs)
                    .skip(1);
                let rest = parameters.map(|(parameter, input)| match parameter.name {
                    "other" => format!(" to {}", operand(input)),
                    "datums" => format!(" in the datum frame {}", operand(input)),
                    name => format!(", with the {name} {}", operand(input)),
                });
                format!("the {word} of {}{}", first(), rest.collect::<String>())
            }
            Operation::Arithmetic(sum) => {
                let mut operands: Vec<String> = node.inputs.iter().map(operand).collect();
                if !matches!(sum, Arithmetic::Binary(Operator::Subtract | Operator::Divide)) {
                    operands.sort_unstable();
                }
                if let Arithmetic::Binary(_) = sum {
                    operands.join(&format!(" {word} "))
                } else {
                    format!("the {word} of {}", list_in_full(operands))
                }
            }
            _ => word,
        }
    }
}

/// Unlike a message's list, it leaves nothing out.
pub(super) fn list_in_full(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    list((!items.is_empty()).then(|| items.join(", ")).into_iter().chain([last]), "and")
}
