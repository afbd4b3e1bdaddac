//! What an expression means, once it has been checked.

use std::sync::Arc;

use super::{CloudSpec, DatumSpec, FeatureSpec, NodeId};
use crate::diagnostic::Span;
use crate::geometry::filter::Filter;
use crate::units::{Dimension, Limits};

#[derive(Clone, Debug)]
pub(crate) enum Term {
    /// In millimetres and degrees.
    Quantity(f64, Dimension),
    Vector(Vec<f64>, Dimension),
    Text(String),
    Word(&'static str),
    Limits(Limits),
    Filter(Filter),
    /// With its diameter.
    Stylus(f64),
    Points {
        cloud: Arc<CloudSpec>,
        cloud_node: NodeId,
        node: NodeId,
        /// Whether they are chosen by the feature's nominal surface.
        is_near: bool,
    },
    Features(Vec<(Arc<FeatureSpec>, NodeId)>),
    Feature(Arc<FeatureSpec>, NodeId),
    Datums(Vec<Arc<DatumSpec>>),
    /// A value that only the points can give.
    Measured(NodeId, Dimension),
    MeasuredVector(NodeId, Dimension),
}

impl Term {
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Quantity(_, dimension) => dimension.describe().into(),
            Self::Vector(parts, Dimension::NUMBER) => {
                format!("{} numbers with no unit", parts.len())
            }
            Self::Vector(parts, Dimension::ANGLE) => format!("{} angles", parts.len()),
            Self::Vector(parts, _) => format!("{} lengths", parts.len()),
            Self::Text(_) => "text".into(),
            Self::Word(_) => "not quoted".into(),
            Self::Limits(_) => "a limit".into(),
            Self::Filter(filter) if filter.is_per_turn => "a filter in `upr`".into(),
            Self::Filter(_) => "a filter".into(),
            Self::Stylus(_) => "a stylus".into(),
            Self::Points { .. } => "a set of points".into(),
            Self::Feature(feature, _) => format!("a {}", feature.kind_name),
            Self::Features(_) => "a list of features".into(),
            Self::Datums(_) => "a datum".into(),
            Self::Measured(..) => "a measured value".into(),
            Self::MeasuredVector(..) => "a measured vector".into(),
        }
    }
}

/// A block's fields, each already of its declared type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields(pub(super) Vec<(&'static str, Term, Span)>);

impl Fields {
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.0.iter().find(|field| field.0 == name).map(|field| &field.1)
    }

    pub fn span(&self, name: &str) -> Option<Span> {
        self.0.iter().find(|field| field.0 == name).map(|field| field.2)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        if let Term::Quantity(value, _) | Term::Stylus(value) = self.get(name)? {
            Some(*value)
        } else {
            None
        }
    }

    pub fn numbers<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        if let Term::Vector(parts, _) = self.get(name)? { parts[..].try_into().ok() } else { None }
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        if let Term::Text(text) = self.get(name)? { Some(text) } else { None }
    }

    pub fn word(&self, name: &str) -> Option<&'static str> {
        if let Term::Word(word) = self.get(name)? { Some(word) } else { None }
    }

    pub fn limits(&self, name: &str) -> Option<Limits> {
        if let Term::Limits(limits) = self.get(name)? { Some(*limits) } else { None }
    }

    pub fn filter(&self, name: &str) -> Option<Filter> {
        if let Term::Filter(filter) = self.get(name)? { Some(*filter) } else { None }
    }

    pub fn features(&self, name: &str) -> &[(Arc<FeatureSpec>, NodeId)] {
        if let Some(Term::Features(features)) = self.get(name) { features } else { &[] }
    }

    /// The cloud that a field's points come from.
    pub fn cloud(&self, name: &str) -> Option<&CloudSpec> {
        if let Term::Points { cloud, .. } = self.get(name)? { Some(cloud) } else { None }
    }

    /// The fields that name other features or datums.
    pub fn references(&self) -> impl Iterator<Item = &(&'static str, Term, Span)> {
        self.0.iter().filter(|field| matches!(field.1, Term::Feature(..) | Term::Datums(_)))
    }

    /// The nodes of the features that it is made from.
    pub(super) fn source_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().flat_map(|field| self.features(field.0)).map(|feature| feature.1)
    }

    /// The nodes that give the points: those of `points` first, and then any more.
    pub(super) fn point_nodes(&self) -> Vec<NodeId> {
        let mut fields: Vec<&(&str, Term, Span)> = self.0.iter().collect();
        fields.sort_by_key(|field| field.0 != "points");
        fields
            .iter()
            .filter_map(
                |field| if let Term::Points { node, .. } = field.1 { Some(node) } else { None },
            )
            .collect()
    }
}
