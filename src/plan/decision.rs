//! Gives each check its decision rule, after ISO 14253-1, and what else its clouds say of it.

use super::builtin::CHECK;
use super::checker::Checker;
use super::mistake::Mistake;
use super::{Field, Fields, Type};
use crate::diagnostic::Problem;
use crate::syntax::tree::Block;
use crate::units::{Dimension, Limits, tidy};

pub(super) const RULES: &[&str] = &["simple_acceptance", "guard_band"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Decision {
    /// The expanded uncertainty, where the plan states one.
    pub uncertainty: Option<f64>,
    /// Within this of a limit, on either side, a check is undecided. Zero is simple acceptance.
    pub guard_band: f64,
}

/// What forms and customers want to know of a check, and no result depends on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Balloon {
    pub location: Option<String>,
    pub designator: Option<String>,
    pub tooling: Option<String>,
}

impl Decision {
    pub fn rule(self) -> &'static str {
        RULES[usize::from(self.guard_band > 0.0)]
    }

    /// The values that pass.
    pub fn acceptance(self, limits: Limits) -> Limits {
        Limits {
            lower: limits.lower.map(|lower| lower + self.guard_band),
            upper: limits.upper.map(|upper| upper - self.guard_band),
        }
    }
}

impl Checker<'_> {
    /// The fields after a check. Its uncertainty has the dimension of its value.
    pub(super) fn check_fields(&mut self, block: Option<&Block>, dimension: Dimension) -> Fields {
        let typed = |field: &Field| {
            if field.name == "uncertainty" {
                Field { kind: Type::Positive(dimension), ..*field }
            } else {
                *field
            }
        };
        let declared: Vec<Field> = CHECK.fields.iter().map(typed).collect();
        block.map(|block| self.fields(block, &declared).0).unwrap_or_default()
    }

    /// `stated` has each check's own fields.
    pub(super) fn decide(&mut self, stated: &[Fields]) {
        let graph = &self.graph;
        let says_any = |fields: &Fields| {
            ["uncertainty", "angle_uncertainty", "tooling"]
                .iter()
                .any(|field| fields.get(field).is_some())
        };
        let clouds: Vec<(Fields, Vec<bool>)> = graph
            .clouds()
            .filter(|cloud| says_any(&cloud.1.fields))
            .map(|(id, cloud)| (cloud.fields.clone(), graph.depending_on(&[id])))
            .collect();
        let (usual_rule, factor) = (graph.part.decision_rule, graph.part.guard_band.unwrap_or(1.0));
        for (check, own) in self.graph.checks.iter_mut().zip(stated) {
            // After a mistake, a value may stand for no node.
            let clouds = clouds
                .iter()
                .filter(|cloud| check.values.iter().any(|&node| cloud.1.get(node) == Some(&true)))
                .map(|cloud| &cloud.0);
            let greatest = |field: &str| {
                clouds.clone().filter_map(|cloud| cloud.number(field)).reduce(f64::max)
            };
            let [length, angle] = ["uncertainty", "angle_uncertainty"].map(greatest);
            let uncertainty = own.number("uncertainty").or(match check.dimension {
                Dimension::LENGTH => length,
                Dimension::ANGLE => angle,
                _ => None,
            });
            let is_guarded = match own.word("decision_rule").or(usual_rule) {
                _ if check.limits == Limits::NONE => false,
                Some(rule) => rule == RULES[1],
                None => uncertainty.or(length).or(angle).is_some(),
            };
            if is_guarded && uncertainty.is_none() {
                self.problems.push(
                    Problem::from(Mistake::NoUncertainty(check.dimension.describe()))
                        .at(check.limit_span),
                );
            }
            check.decision = Decision {
                uncertainty,
                guard_band: uncertainty
                    .filter(|_| is_guarded)
                    .map_or(0.0, |uncertainty| tidy(factor * uncertainty)),
            };
            let text = |field: &str| own.text(field).map(str::to_owned);
            let tools: Vec<&str> = clouds.filter_map(|cloud| cloud.text("tooling")).collect();
            check.balloon = Balloon {
                location: text("location"),
                designator: text("designator"),
                tooling: text("tooling").or((!tools.is_empty()).then(|| tools.join(", "))),
            };
        }
    }
}
