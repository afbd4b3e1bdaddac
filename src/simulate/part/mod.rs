//! The part that a plan describes: a body for each set of points, sized and placed.

mod forms;
mod layout;
mod outline;
mod position;
mod relations;
mod source;
mod wishes;

pub(super) use source::Source;
pub(super) use wishes::small;

use super::reading::{Quantity, as_declared, features_behind};
use super::surface::{Body, Defect};
use super::{SimulationError, rounded};
use crate::diagnostic::Problem;
use crate::geometry::{Frame, Vec3, across};
use crate::plan::{FeatureSpec, Graph, NodeId};
use forms::Sizing;
use wishes::Wishes;

pub(crate) struct Part<'a> {
    pub(super) graph: &'a Graph,
    pub(super) pieces: Vec<Piece<'a>>,
    /// The length of its diagonal.
    size: f64,
}

/// One surface, and the features that are fitted to its points.
pub(super) struct Piece<'a> {
    /// The first decides what it is.
    pub features: Vec<&'a FeatureSpec>,
    pub source: Source<'a>,
    /// Where a contour's second trace goes, if it is apart from the first.
    pub opposite: Option<Source<'a>>,
    pub body: Body,
    /// The radius of the plan's ball.
    pub ball: f64,
    pub guesses: Guesses,
}

/// What the plan left open.
#[derive(Default)]
pub(super) struct Guesses {
    pub size: bool,
    pub place: bool,
    pub notes: Vec<String>,
}

impl Piece<'_> {
    pub fn name(&self) -> &str {
        &self.features[0].name
    }
}

impl<'a> Part<'a> {
    pub fn of(graph: &'a Graph) -> Result<Self, Problem> {
        let mut groups: Vec<(Source, Vec<&FeatureSpec>)> = Vec::new();
        for feature in as_declared(graph) {
            let Some(source) = Source::of(graph, feature, "points") else { continue };
            match groups.iter_mut().find(|group| group.0.node == source.node) {
                Some(group) => group.1.push(feature),
                None => groups.push((source, vec![feature])),
            }
        }
        let wishes = Wishes::of(graph);
        let piece = |(source, mut features): (Source<'a>, Vec<&'a FeatureSpec>)| {
            // A surface holds the points of a curve on it, and not the other way round.
            features.sort_by_key(|feature| {
                ["point", "line", "circle", "helix"].contains(&feature.kind_name)
            });
            let mut guesses = Guesses::default();
            let form = Sizing {
                graph,
                wishes: &wishes,
                features: &features,
                source: &source,
                guesses: &mut guesses,
            }
            .form()?;
            Ok(Piece {
                body: Body {
                    form,
                    frame: Frame::along(Vec3::zeros(), &Vec3::z()),
                    members: vec![Vec3::zeros()],
                },
                opposite: Source::of(graph, features[0], "opposite"),
                ball: source.cloud.fields.number("stylus").unwrap_or(0.0) / 2.0,
                features,
                source,
                guesses,
            })
        };
        let pieces = groups.into_iter().map(piece).collect::<Result<Vec<Piece>, Problem>>()?;
        if pieces.is_empty() {
            return Err(SimulationError::NothingMeasured.into());
        }
        let mut part = Self { graph, pieces, size: 0.0 };
        layout::lay_out(&mut part, &wishes);
        let is_sound = |piece: &&Piece| {
            let (radius, length) = piece.body.bulk();
            [2.0 * radius, length].iter().all(|size| *size == 0.0 || (1e-3..=1e5).contains(size))
                && piece.body.middles().all(|middle| middle.norm() <= 1e6)
        };
        if let Some(piece) = part.pieces.iter().find(|piece| !is_sound(piece)) {
            return Err(SimulationError::OutOfScale(piece.name().to_owned()).into());
        }
        part.size = outline::outline(&mut part);
        Ok(part)
    }

    pub(super) fn piece_of(&self, feature: &str) -> Option<usize> {
        self.pieces.iter().position(|piece| piece.features.iter().any(|own| own.name == feature))
    }

    /// The pieces whose points the nodes' values depend on.
    pub(super) fn pieces_behind(&self, nodes: &[NodeId]) -> Vec<usize> {
        let features = features_behind(self.graph, nodes);
        let is_behind = |piece: &Piece| {
            piece.features.iter().any(|own| features.iter().any(|feature| feature.name == own.name))
        };
        (0..self.pieces.len()).filter(|&index| is_behind(&self.pieces[index])).collect()
    }

    /// A piece's defects, each with the most that a part could plausibly have.
    pub(super) fn defects(&self, piece: usize) -> Vec<(Defect, f64)> {
        let defects = self.pieces[piece].body.defects((self.size / 4.0).max(10.0));
        defects.into_iter().map(|(defect, most)| (defect, rounded(most, 2))).collect()
    }

    /// How far down and up a defect may go: by `most`, unless the plan leaves that size or place open.
    pub(super) fn reach(&self, piece: usize, defect: Defect, most: f64) -> [f64; 2] {
        const UNSTATED: f64 = 2000.0;
        let Piece { guesses, body, .. } = &self.pieces[piece];
        match defect {
            Defect::Size if guesses.size => [1.9 * body.bulk().0, UNSTATED],
            Defect::Length => [most, most.max(20.0 * body.bulk().0)],
            Defect::Shank => [0.0, most],
            _ if defect.is_shift() && guesses.place => [UNSTATED; 2],
            _ => [most; 2],
        }
    }

    /// The datum about which a face's runout is taken, if it is square to that face.
    fn runout_axis(&self, face: &Piece) -> Option<&Body> {
        let quantities =
            (0..self.graph.nodes.len()).filter_map(|node| Quantity::at(self.graph, node));
        quantities
            .filter(|quantity| {
                quantity.name.ends_with("runout")
                    && quantity.features.iter().any(|feature| feature.name == face.name())
            })
            .flat_map(|quantity| quantity.datums)
            .filter_map(|datum| {
                Some(&self.pieces[self.piece_of(&datum.features.first()?.0.name)?].body)
            })
            .find(|body| {
                body.shape().is_axial() && across(&body.frame.z, &face.body.frame.z).norm() < 1e-6
            })
    }
}
