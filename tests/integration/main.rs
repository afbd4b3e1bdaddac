//! Tests through the command and the public interface. Expected values come from the way the
//! simulated parts were made, or from published figures.

#[path = "../../examples/generate/clouds.rs"]
mod example_clouds;
#[path = "../../examples/generate/simulate/mod.rs"]
mod simulate;
mod support;

mod clouds;
mod command;
mod docs;
mod invariance;
mod language;
mod plates;
mod shipped;
mod standards;
mod sweep;
mod thread_errors;
mod thread_forms;
mod thread_scans;
mod wires;
