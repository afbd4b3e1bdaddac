//! Where in a cloud a feature looks for its points.

use crate::geometry::{Frame, Vec3, radius};
use crate::plan::{CloudSpec, FeatureSpec, Graph, NodeId, Operation, Selection, Term};

#[derive(Clone, Debug)]
pub(crate) struct Source<'a> {
    /// The node that gives the points.
    pub node: NodeId,
    pub cloud_node: NodeId,
    pub cloud: &'a CloudSpec,
    pub label: Option<&'a str>,
    /// Counted from zero, within the label if there is one.
    pub rows: Option<std::ops::Range<usize>>,
    /// The distance of `near`.
    pub reach: Option<f64>,
    /// Its boxes and cylinders.
    pub regions: Vec<&'a Selection>,
}

impl<'a> Source<'a> {
    pub fn of(graph: &'a Graph, feature: &'a FeatureSpec, field: &str) -> Option<Self> {
        let Term::Points { cloud, cloud_node, node, .. } = feature.fields.get(field)? else {
            return None;
        };
        let (label, rows, reach, regions) = Default::default();
        let mut source =
            Self { node: *node, cloud_node: *cloud_node, cloud, label, rows, reach, regions };
        let mut step = &graph.nodes[*node];
        while let Some(&input) = step.inputs.first() {
            match &step.operation {
                Operation::Labelled(label) => source.label = Some(label),
                Operation::Select(Selection::Near { reach, .. }) => source.reach = Some(*reach),
                Operation::Select(Selection::Rows(first, last)) => {
                    let within = source.rows.take().unwrap_or(0..last + 1 - first);
                    source.rows = Some(within.start + first - 1..within.end + first - 1);
                }
                Operation::Select(region) => source.regions.push(region),
                _ => {}
            }
            step = &graph.nodes[input];
        }
        Some(source)
    }

    pub fn is_by_place(&self) -> bool {
        self.reach.is_some() || !self.regions.is_empty()
    }

    /// Whether the points of `other` are among those that this one chooses from.
    pub fn sees(&self, other: &Self) -> bool {
        self.cloud_node == other.cloud_node && (self.label.is_none() || self.label == other.label)
    }

    /// How far a point lies within all of its regions; below zero outside.
    pub fn depth(&self, point: &Vec3) -> f64 {
        let depth = |region: &&Selection| match **region {
            Selection::Box(from, to) => (0..3)
                .map(|i| (point[i] - from[i].min(to[i])).min(from[i].max(to[i]) - point[i]))
                .fold(f64::INFINITY, f64::min),
            Selection::Cylinder { at, axis, diameter, length } => {
                let local = Frame::along(at.into(), &axis.into()).local(point);
                (diameter / 2.0 - radius(&local)).min(local.z).min(length - local.z)
            }
            _ => f64::INFINITY,
        };
        self.regions.iter().map(depth).fold(f64::INFINITY, f64::min)
    }

    /// The middle and the half sides of a box around its first region.
    pub fn bounds(&self) -> Option<(Vec3, Vec3)> {
        match **self.regions.first()? {
            Selection::Box(from, to) => {
                let (from, to) = (Vec3::from(from), Vec3::from(to));
                Some(((from + to) / 2.0, (to - from).abs() / 2.0))
            }
            Selection::Cylinder { at, axis, diameter, length } => {
                let axis = Vec3::from(axis).normalize();
                let half = axis.map(|part| {
                    part.abs() * length / 2.0 + (1.0 - part * part).max(0.0).sqrt() * diameter / 2.0
                });
                Some((Vec3::from(at) + axis * length / 2.0, half))
            }
            _ => None,
        }
    }
}
