//! Checks the functions that choose points.

use super::checker::Checker;
use super::mistake::Mistake;
use super::{Field, Fields, Operation, Selection, Term, Type};
use crate::diagnostic::Span;
use crate::syntax::tree::Expression;
use crate::units::Dimension;

pub(crate) struct Selector {
    pub name: &'static str,
    pub sentence: &'static str,
    pub parameters: &'static [Field],
    /// From the arguments, and the name of the feature that the points are for.
    select: fn(&Fields, &str) -> Option<Selection>,
}

const POINTS: Field = Field::required("points", Type::Points, "the points to choose from");
const ROW: Type = Type::Whole { least: 1, most: u32::MAX };

const fn length(name: &'static str, sentence: &'static str) -> Field {
    Field::required(name, Type::Positive(Dimension::LENGTH), sentence)
}

pub(crate) const SELECTORS: [Selector; 4] = [
    Selector {
        name: "near",
        sentence: "The points within the distance of this feature's nominal surface, and nearer to it than to any other feature's.",
        parameters: &[
            POINTS,
            length("distance", "how far from the nominal surface a point may lie"),
        ],
        select: |it, feature| {
            Some(Selection::Near { feature: feature.to_owned(), reach: it.number("distance")? })
        },
    },
    Selector {
        name: "in_box",
        sentence: "The points in the box that has these opposite corners.",
        parameters: &[
            POINTS,
            Field::required("from", Type::Point, "one corner"),
            Field::required("to", Type::Point, "the opposite corner"),
        ],
        select: |it, _| Some(Selection::Box(it.numbers("from")?, it.numbers("to")?)),
    },
    Selector {
        name: "in_cylinder",
        sentence: "The points in the cylinder that runs from `at` along `axis`.",
        parameters: &[
            POINTS,
            Field::required("at", Type::Point, "where its axis starts"),
            Field::required("axis", Type::Direction, "the way it runs"),
            length("diameter", "its diameter"),
            length("length", "its length"),
        ],
        select: |it, _| {
            Some(Selection::Cylinder {
                at: it.numbers("at")?,
                axis: it.numbers("axis")?,
                diameter: it.number("diameter")?,
                length: it.number("length")?,
            })
        },
    },
    Selector {
        name: "rows",
        sentence: "The points from the first to the last, counted from one in the file's order.",
        parameters: &[
            POINTS,
            Field::required("first", ROW, "the first point"),
            Field::required("last", ROW, "the last point"),
        ],
        select: |it, _| {
            Some(Selection::Rows(it.number("first")? as usize, it.number("last")? as usize))
        },
    },
];

impl Checker<'_> {
    pub(super) fn selection(
        &mut self,
        selector: &Selector,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Term> {
        let terms = self.arguments(selector.name, selector.parameters, arguments)?;
        let fields = Fields(
            selector
                .parameters
                .iter()
                .zip(terms)
                .map(|(field, (term, span))| (field.name, term, span))
                .collect(),
        );
        let Term::Points { cloud, cloud_node, node, is_near } = fields.get("points")?.clone()
        else {
            return None;
        };
        let selection = (selector.select)(&fields, &self.defining)?;
        if let Selection::Rows(first, last) = selection
            && first > last
        {
            return self
                .refuse(Mistake::ReversedLimits { lower: first as f64, upper: last as f64 }, span);
        }
        let survey = self.graph.add(
            Operation::Survey(cloud.clone()),
            vec![cloud_node],
            cloud.fields.span("align").unwrap_or(span),
        );
        let is_near = is_near || matches!(selection, Selection::Near { .. });
        if is_near || cloud.fields.get("align").is_some() {
            self.graph.surveys.insert(cloud_node, survey);
        }
        Some(Term::Points {
            cloud,
            cloud_node,
            node: self.graph.add(Operation::Select(selection), vec![node, survey], span),
            is_near,
        })
    }
}
