//! Runs plans again, and holds the results against what was recorded.

mod differences;
pub(crate) mod suite;
pub(crate) mod verify;
