//! Chooses points from a cloud by where they lie.

use super::library;
use crate::cloud::{Points, Tip};
use crate::eval::value::Stop;
use crate::gdt::survey::{self, Patch};
use crate::geometry::{Frame, Pose, Vec3, passes, radius, stats};
use crate::plan::{Graph, Operation, Selection};

/// How a cloud lies on the drawing.
pub(crate) struct Survey {
    /// Carries the cloud into the drawing's coordinates.
    pose: Pose,
    patches: Vec<Patch>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum SelectionError {
    #[error("this selection holds no points")]
    #[diagnostic(help(
        "check its numbers: they are in the cloud's coordinates, or with `align: auto` in the drawing's"
    ))]
    Empty,

    #[error("rows up to {last} are asked for, and there are {found} points")]
    #[diagnostic(help("check that the file is whole, and from the same probing program"))]
    TooFewRows { last: usize, found: usize },
}

/// How near a scan is taken to be to its nominals, where no `near` says.
const USUAL_REACH: f64 = 0.5;

impl Survey {
    pub fn new(
        graph: &Graph,
        cloud: &crate::plan::CloudSpec,
        points: &Points,
    ) -> Result<Self, Stop> {
        let own = || {
            graph.features().enumerate().filter(|(_, feature)| {
                feature.fields.cloud("points").is_some_and(|from| from.name == cloud.name)
            })
        };
        let radii = points
            .tips
            .iter()
            .filter_map(|tip| if let Tip::Radius(radius) = tip { Some(*radius) } else { None });
        let standoff = cloud
            .fields
            .number("stylus")
            .map(|ball| ball / 2.0)
            .or_else(|| stats::mean(radii))
            .unwrap_or(0.0);
        let patches: Vec<Patch> = own()
            .flat_map(|(owner, feature)| {
                library::patches(feature, owner, standoff).unwrap_or_default()
            })
            .collect();
        if cloud.fields.word("align") != Some("auto") {
            return Ok(Self { pose: Pose::default(), patches });
        }
        let reaches = graph.nodes.iter().filter_map(|node| match &node.operation {
            Operation::Select(Selection::Near { feature, reach })
                if own().any(|known| known.1.name == *feature) =>
            {
                Some(*reach)
            }
            _ => None,
        });
        Ok(Self {
            pose: survey::align(points, &patches, reaches.reduce(f64::max).unwrap_or(USUAL_REACH))?,
            patches,
        })
    }

    pub fn select(
        &self,
        graph: &Graph,
        selection: &Selection,
        points: &Points,
    ) -> Result<Points, Stop> {
        let positions = &points.positions;
        let those = |is_inside: &(dyn Fn(Vec3) -> bool + Sync)| {
            passes::select(positions.len(), |index| {
                is_inside(self.pose.point(&positions[index])).then_some(index)
            })
        };
        let chosen = match *selection {
            Selection::Near { ref feature, reach } => {
                let owner =
                    graph.features().position(|known| known.name == *feature).unwrap_or(usize::MAX);
                survey::near(points, &self.pose, &self.patches, owner, reach)?
            }
            Selection::Box(from, to) => those(&|point| {
                (0..3).all(|i| (from[i].min(to[i])..=from[i].max(to[i])).contains(&point[i]))
            }),
            Selection::Cylinder { at, axis, diameter, length } => {
                let frame = Frame::along(at.into(), &axis.into());
                those(&|point| {
                    radius(&frame.local(&point)) <= diameter / 2.0
                        && (0.0..=length).contains(&frame.local(&point).z)
                })
            }
            Selection::Rows(_, last) if last > positions.len() => {
                return Err(Stop::Error(
                    SelectionError::TooFewRows { last, found: positions.len() }.into(),
                ));
            }
            Selection::Rows(first, last) => (first - 1..last).collect(),
        };
        if chosen.is_empty() {
            Err(Stop::Error(SelectionError::Empty.into()))
        } else {
            Ok(points.subset(&chosen))
        }
    }
}
