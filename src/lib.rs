//! An interpreter for inspection plans. A plan describes a part's features, datums and
//! tolerances; running it on measured points gives a verdict.
//!
//! ```
//! use softgauge::{Inputs, Plan, Verdict};
//!
//! let plan = Plan::parse(
//!     "cloud scan { unit: mm }
//!      plane top { points: scan }
//!      check 1: flatness(top) <= 0.05 mm",
//! )?;
//! let corners = [[0.0, 0.0, 0.0], [80.0, 0.0, 0.0], [80.0, 50.0, 0.0], [0.0, 50.0, 0.0]];
//! let points = corners.into_iter().chain([[40.0, 25.0, 0.02]]);
//! let inspection = plan.run(&Inputs::new().with_points("scan", points))?;
//!
//! assert_eq!(inspection.verdict(), Verdict::Pass);
//! assert!((inspection.checks()[0].value.unwrap() - 0.02).abs() < 1e-9);
//! # Ok::<(), softgauge::Error>(())
//! ```

mod api;
mod cli;
mod cloud;
mod decode;
mod diagnostic;
mod digest;
mod document;
mod escape;
mod eval;
mod gdt;
mod geometry;
mod plan;
mod prove;
mod replay;
mod report;
mod review;
mod series;
mod simulate;
mod standards;
mod starter;
mod syntax;
mod terminal;
mod thread;
mod units;
mod wording;
mod worm;
mod yaml;

#[cfg(test)]
#[path = "../tests/known_parts/mod.rs"]
mod known_parts;

pub use api::{Error, Plan};
#[doc(hidden)]
pub use cli::command_line;
pub use eval::{CheckResult, Inputs, Inspection, Verdict};
pub use report::Format;
