//! Runs plans again, and holds the results against what was recorded.

pub(crate) mod suite;
pub(crate) mod verify;
