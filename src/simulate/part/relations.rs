//! How the checks, datums and constructions of a plan imply that its features lie to each other.

use super::Part;
use super::wishes::{Wishes, choose, small};
use crate::geometry::Shape;
use crate::plan::{DatumSpec, FeatureSpec, Term};
use crate::simulate::reading::Quantity;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tie {
    /// In degrees, between the planes or axes themselves.
    Angle(f64),
    /// Parallel, and this far apart if the plan says.
    Apart(Option<f64>),
    /// On one axis or midplane; a plane is square to it. With the room to leave between them, in lengths.
    Centred(f64),
    /// A thread, and the face at its leading end.
    Face,
}

/// Between two pieces, either way round.
pub(super) struct Relation {
    pub pieces: [usize; 2],
    pub tie: Tie,
}

impl Tie {
    /// The angle between the two features' normals or axes, in radians.
    pub fn angle(self, shapes: [Shape; 2]) -> f64 {
        let own = match self {
            Self::Angle(angle) => angle,
            Self::Face => 90.0,
            Self::Centred(_)
                if shapes.contains(&Shape::Plane)
                    && shapes.iter().any(|shape| shape.is_axial()) =>
            {
                90.0
            }
            Self::Apart(_) | Self::Centred(_) => 0.0,
        };
        match shapes.map(Shape::is_flat) {
            [true, true] if own > 0.0 => 180.0 - own,
            [true, false] | [false, true] => 90.0 - own,
            _ => own,
        }
        .to_radians()
    }
}

/// What the checks state comes before what is only usual.
pub(super) fn relations(part: &Part, wishes: &Wishes) -> Vec<Relation> {
    let mut found = Vec::new();
    let mut tie = |a: &FeatureSpec, b: &FeatureSpec, tie: Tie| {
        for (a, b) in
            a.members().into_iter().flat_map(|a| b.members().into_iter().map(move |b| (a, b)))
        {
            let pieces = part.piece_of(&a.name).zip(part.piece_of(&b.name)).filter(|(a, b)| a != b);
            found.extend(pieces.map(|pieces| Relation { pieces: pieces.into(), tie }));
        }
    };
    for feature in part.graph.features() {
        if let Some(Term::Feature(face, _)) = feature.fields.get("face") {
            tie(feature, face, Tie::Face);
        }
    }
    for (quantity, limits) in &wishes.0 {
        match (quantity.name, &quantity.features[..], choose(*limits, None, small)) {
            ("distance", [a, b], Some(gap)) if gap >= 0.0 => tie(a, b, Tie::Apart(Some(gap))),
            ("angle", [a, b], Some(angle)) => tie(a, b, Tie::Angle(angle)),
            _ => {}
        }
    }
    let all: Vec<Quantity> =
        (0..part.graph.nodes.len()).filter_map(|node| Quantity::at(part.graph, node)).collect();
    fn first(datum: &DatumSpec) -> Option<&FeatureSpec> {
        datum.features.first().map(|feature| &*feature.0)
    }
    for quantity in &all {
        for pair in quantity.datums.iter().flat_map(|datum| datum.features.windows(2)) {
            tie(&pair[0].0, &pair[1].0, Tie::Centred(3.0));
        }
        let mut datums = quantity.datums.iter().filter_map(|datum| first(datum));
        let (stated, datum) = match quantity.name {
            "parallelism" => (Tie::Angle(0.0), datums.next()),
            "perpendicularity" => (Tie::Angle(90.0), datums.next()),
            "concentricity" | "symmetry" | "circular_runout" | "total_runout" => {
                (Tie::Centred(0.0), datums.find(|datum| datum.kind_name != "plane"))
            }
            "distance" => (Tie::Apart(None), quantity.features.get(1).copied()),
            _ => continue,
        };
        quantity.features.first().zip(datum).into_iter().for_each(|(a, b)| tie(a, b, stated));
    }
    for quantity in &all {
        let datums: Vec<&FeatureSpec> =
            quantity.datums.iter().filter_map(|datum| first(datum)).collect();
        for (index, later) in datums.iter().enumerate() {
            for earlier in &datums[..index] {
                let is_flat = [earlier, later].iter().any(|datum| datum.kind_name == "plane");
                tie(earlier, later, if is_flat { Tie::Angle(90.0) } else { Tie::Apart(None) });
            }
        }
    }
    for feature in part.graph.features() {
        for (field, usual) in [("between", Tie::Apart(None)), ("intersection", Tie::Angle(90.0))] {
            let sources = feature.fields.features(field);
            for (index, later) in sources.iter().enumerate() {
                sources[..index].iter().for_each(|earlier| tie(&earlier.0, &later.0, usual));
            }
        }
    }
    found
}
