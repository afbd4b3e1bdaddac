//! The formats that an inspection can be written in.

pub(crate) mod escape;
mod figures;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod table;

use crate::eval::Inspection;
use crate::yaml;

/// A form of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal of 100 columns.
    Table,
    /// Everything, at full precision.
    Json,
    /// The same as JSON holds.
    Yaml,
}

impl Inspection {
    /// The report, as the bytes of a file.
    pub fn render(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Table => table::render(&self.report),
            Format::Json => json::render(&self.report),
            Format::Yaml => yaml::render(&self.report),
        }
        .into_bytes()
    }
}
