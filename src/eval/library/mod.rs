//! The feature kinds and functions. Each is declared once, with its fields, its sentence for
//! auditors and its evaluation; the checker, the suggestions and the reference all read that.

mod cleaning;
mod datum;
mod declare;
mod functions;
mod guesses;
mod helix;
pub(crate) mod nominal;
mod plain;
mod reference;
mod thread;
mod tips;
pub(crate) mod worm;

use std::sync::LazyLock;

pub(crate) use datum::association;
pub(crate) use declare::{Context, Feature, Fit};
pub(crate) use functions::{Arguments, FUNCTIONS};
pub(crate) use plain::{build, places};
pub(crate) use reference::reference;
pub(crate) use thread::{Drawing as ThreadDrawing, design};
pub(crate) use tips::Sampled;

use crate::gdt::survey::Patch;
use crate::gdt::{Association, GdtError};
use crate::plan::{FeatureSpec, Vocabulary};
use declare::Kind;

static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    let others = [thread::kind(), thread::contour::kind(), helix::kind(), worm::kind()];
    plain::kinds().into_iter().chain(others).collect()
});

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary {
    kinds: KINDS.iter().map(|kind| kind.signature.clone()).collect(),
    functions: FUNCTIONS.iter().map(|function| function.signature.clone()).collect(),
    associations: Association::WORDS,
    guessed_kinds: guesses::KINDS,
    guessed_functions: guesses::FUNCTIONS,
    guessed_properties: guesses::PROPERTIES,
});

pub(crate) fn vocabulary() -> &'static Vocabulary {
    &VOCABULARY
}

pub(crate) fn kind(feature: &FeatureSpec) -> &'static Kind {
    &KINDS[feature.kind]
}

/// A feature's nominal surfaces, each marked with `owner`.
pub(crate) fn patches(
    feature: &FeatureSpec,
    owner: usize,
    standoff: f64,
) -> Result<Vec<Patch>, GdtError> {
    (kind(feature).patches)(feature, owner, standoff)
}
