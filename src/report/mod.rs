//! The formats that an inspection can be written in.

mod csv;
mod dfq;
mod figures;
mod html;
pub(crate) mod json;
pub(crate) mod junit;
mod markdown;
mod outline;
mod plot;
mod series;
mod table;
mod workbook;

use std::path::Path;

use crate::eval::Inspection;
use crate::series::Part;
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
    /// One page that needs no other file, with plots.
    Html,
    /// JUnit XML, with a test for each check.
    Junit,
    /// One row for each check.
    Csv,
    /// For a review or a ticket.
    Markdown,
    /// A workbook in the style of AS9102 Form 3.
    Xlsx,
    /// The Q-DAS ASCII transfer format.
    Dfq,
}

impl Inspection {
    /// The report, as the bytes of a file.
    pub fn render(&self, format: Format) -> Vec<u8> {
        let report = &self.report;
        match format {
            Format::Table => table::render(report).into(),
            Format::Json => json::render(report).into(),
            Format::Yaml => yaml::render(report).into(),
            Format::Html => html::render(report).into(),
            Format::Junit => junit::render(report).into(),
            Format::Csv => csv::render(report).into(),
            Format::Markdown => markdown::render(report).into(),
            Format::Xlsx => workbook::render(report),
            Format::Dfq => {
                dfq::render(report, &[Part::of(report, "", Path::new(""))], &report.warnings)
            }
        }
    }
}
