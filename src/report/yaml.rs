//! YAML. This is the one module that knows which crate writes it.

use serde::Serialize;

pub(crate) fn render(report: &impl Serialize) -> String {
    // Only an enum nested in an enum could fail, and no report has one.
    serde_yaml::to_string(report).unwrap_or_default()
}
