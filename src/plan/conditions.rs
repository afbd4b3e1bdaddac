//! Material conditions and boundaries, which read the limits of other checks.

use super::checker::Checker;
use super::mistake::Mistake;
use super::{Call, FeatureSpec, NodeId, Operation, Role};
use crate::syntax::tree::{Expression, Form, Operator, Requirement, Statement, Word};
use crate::units::Limits;

/// A check that is one function of a feature.
pub(super) struct Stated {
    role: Role,
    function: &'static str,
    feature: String,
    datums: Vec<String>,
    limits: Limits,
}

/// The names in a frame, as they are written.
fn datum_names(frame: &Expression) -> Vec<String> {
    let joined = |names: &[Word]| {
        names.iter().map(|name| name.text.as_str()).collect::<Vec<&str>>().join("-")
    };
    match &frame.form {
        Form::Name(name) => vec![name.clone()],
        Form::Frame(compartments) => {
            compartments.iter().map(|compartment| joined(&compartment.names)).collect()
        }
        Form::Binary(Operator::Subtract, left, right) => {
            vec![[datum_names(left), datum_names(right)].concat().join("-")]
        }
        _ => Vec::new(),
    }
}

impl Checker<'_> {
    /// Notes each check's limits before any is checked, as their order does not matter. Their
    /// mistakes are reported when they are checked.
    pub(super) fn note_limits(&mut self, statements: &[Statement]) {
        let before = self.problems.len();
        for statement in statements {
            if let Statement::Check(check) = statement
                && let (Form::Call(function, arguments), Requirement::Limit(limit, _)) =
                    (&check.subject.form, &check.requirement)
                && let [Expression { form: Form::Name(feature), .. }, rest @ ..] = &arguments[..]
                && let Some(signature) =
                    self.vocabulary.functions.iter().find(|known| known.name == function.text)
                && let Some(limits) = self.limit(limit, None)
            {
                let datums = rest.first().map(datum_names).unwrap_or_default();
                self.stated.push(Stated {
                    role: signature.role,
                    function: signature.name,
                    feature: feature.clone(),
                    datums,
                    limits,
                });
            }
        }
        self.problems.truncate(before);
    }

    /// What the feature's `size` checks all allow.
    pub(super) fn size_limits(&mut self, feature: &FeatureSpec, word: &Word) -> Option<Limits> {
        let has_size = |member: &&FeatureSpec| {
            ["circle", "cylinder", "sphere", "width"].contains(&member.shape_name())
                && (member.fields.get("points").is_some() || !member.is_sound)
        };
        if let Some(member) = feature.members().into_iter().find(|member| !has_size(member)) {
            return self.refuse(
                Mistake::NoSize { kind: member.kind_name, word: word.text.clone() },
                word.span,
            );
        }
        let sizes = || {
            self.stated
                .iter()
                .filter(|stated| stated.role == Role::Size && stated.feature == feature.name)
                .map(|stated| stated.limits)
        };
        match (
            sizes().filter_map(|size| size.lower).reduce(f64::max),
            sizes().filter_map(|size| size.upper).reduce(f64::min),
        ) {
            (Some(lower), Some(upper)) if lower <= upper => Some(Limits::between(lower, upper)),
            _ => self.refuse(
                Mistake::NoSizeCheck { feature: feature.name.clone(), word: word.text.clone() },
                word.span,
            ),
        }
    }

    /// The tightest tolerance that holds a datum feature to just the datums before it. With none,
    /// its boundary is its size alone, which allows the least shift.
    pub(super) fn own_tolerance(&self, feature: &FeatureSpec, before: &[String]) -> f64 {
        let holds = |stated: &&Stated| {
            stated.role == Role::OfSize
                && stated.function != "projected_position"
                && stated.feature == feature.name
                && stated.datums == before
        };
        self.stated
            .iter()
            .filter(holds)
            .filter_map(|stated| stated.limits.upper)
            .reduce(f64::min)
            .unwrap_or(0.0)
            .max(0.0)
    }

    /// A check's value, which knows its limits and its material condition if it is one call.
    pub(super) fn limited(
        &mut self,
        node: NodeId,
        limits: Limits,
        condition: Option<&Word>,
    ) -> Option<NodeId> {
        let (inputs, span) = (self.graph.nodes[node].inputs.clone(), self.graph.nodes[node].span);
        let call = if let Operation::Call(call) = &self.graph.nodes[node].operation {
            Some(*call)
        } else {
            None
        };
        let role = call.map(|call| self.vocabulary.functions[call.function].role);
        let feature = match inputs.first().map(|&input| &self.graph.nodes[input].operation) {
            Some(Operation::Feature(feature)) => Some(feature.clone()),
            _ => None,
        };
        let condition = match (condition, &feature) {
            (None, _) => None,
            (Some(word), Some(feature)) if role == Some(Role::OfSize) && limits.lower.is_none() => {
                let is_maximum =
                    self.word(&word.text, word.span, &["mmc", "lmc"], "material condition")?
                        == "mmc";
                Some((is_maximum, self.size_limits(feature, word)?))
            }
            (Some(word), _) => return self.refuse(Mistake::NoCondition, word.span),
        };
        // A size or a pattern has several values for the limits to choose among.
        let chooses = role == Some(Role::Size)
            || call.is_some_and(|call| self.vocabulary.functions[call.function].reads_limits)
            || feature.is_some_and(|feature| feature.kind_name == "pattern");
        Some(match call {
            Some(call) if chooses || condition.is_some() => {
                self.graph.add(Operation::Call(Call { limits, condition, ..call }), inputs, span)
            }
            _ => node,
        })
    }
}
