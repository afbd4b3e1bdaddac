//! What can be said of a checked plan without any points.

pub(crate) mod diff;
pub(crate) mod drawing;
pub(crate) mod explain;
mod phrases;
mod procedure;
pub(crate) mod warnings;
