//! Names from drawings and from other software, and what to write in their place.

use crate::plan::Guesses;

const SIZE: &str = "write `size(feature)`; `feature.diameter` is only the least-squares mean";
const RADIUS: &str = "check `size(feature)`, with the limits doubled";
const DEPTH: &str = "declare the floor as a `plane`, and check its `distance` from the face; a thread has its `threaded_length`";

pub(super) const FUNCTIONS: Guesses = Guesses(&[
    ("diameter dia width", SIZE),
    ("radius", RADIUS),
    ("depth height length", DEPTH),
    ("thickness", "declare both faces as one `width`, and check its `size`"),
    ("true_position trueposition pos tp location", "write `position`"),
    ("roundness", "write `circularity`"),
    ("runout run_out tir", "write `circular_runout` or `total_runout`"),
    ("coaxiality", "write `position` to the datum axis, or `concentricity`"),
    ("squareness perp", "write `perpendicularity`"),
    ("surface_profile profile_of_a_surface", "write `profile`"),
]);

pub(super) const PROPERTIES: Guesses =
    Guesses(&[("radius", RADIUS), ("depth", DEPTH), ("roundness", "write `circularity(feature)`")]);

pub(super) const KINDS: Guesses = Guesses(&[
    ("hole bore counterbore", "declare a `cylinder` with `side: internal`"),
    ("pin shaft boss journal", "declare a `cylinder` with `side: external`"),
    ("slot groove keyway", "declare its two walls as a `width` with `side: internal`"),
    ("tab key", "declare its two faces as a `width` with `side: external`"),
    ("ball", "declare a `sphere`, or for the probe a `stylus`"),
    ("face surface", "declare a `plane`"),
    ("chamfer countersink taper", "declare a `cone`"),
    ("holes", "declare a `pattern`"),
    ("probe tip", "declare a `stylus`"),
]);
