//! The feature kinds and functions. Each is declared once, with its fields, its sentence for
//! auditors and its evaluation; the checker, the suggestions and the reference all read that.

mod cylinder;
mod datum;
mod declare;
mod functions;
mod helix;
mod nominal;
mod plane;
mod reference;
mod thread;
pub(crate) mod worm;

use std::sync::LazyLock;

pub(crate) use datum::association;
pub(crate) use declare::{Context, Feature, Fit, Sampled};
pub(crate) use functions::{Arguments, FUNCTIONS};
pub(crate) use reference::reference;
pub(crate) use thread::design;

use crate::gdt::Association;
use crate::plan::{FeatureSpec, Vocabulary};
use declare::Kind;

static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    vec![
        plane::kind(),
        cylinder::kind(),
        thread::kind(),
        thread::contour::kind(),
        helix::kind(),
        worm::kind(),
    ]
});

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary {
    kinds: KINDS.iter().map(|kind| kind.signature.clone()).collect(),
    functions: FUNCTIONS.iter().map(|function| function.signature).collect(),
    associations: Association::WORDS,
});

pub(crate) fn vocabulary() -> &'static Vocabulary {
    &VOCABULARY
}

pub(super) fn kind(feature: &FeatureSpec) -> &'static Kind {
    &KINDS[feature.kind]
}
