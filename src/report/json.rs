//! JSON.

use serde::Serialize;

pub(crate) fn render(report: &impl Serialize) -> String {
    // Only a map with keys that are not text could fail, and no report has one.
    serde_json::to_string_pretty(report).unwrap_or_default() + "\n"
}
