//! What report formats are called, as flags and as extensions.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::output;
use crate::{Error, Format};

/// Its name, and then its extensions.
pub(super) type Named = (Format, &'static str, &'static [&'static str]);

pub(super) const ALL: [Named; 9] = [
    (Format::Table, "table", &["txt"]),
    (Format::Json, "json", &["json"]),
    (Format::Yaml, "yaml", &["yaml", "yml"]),
    (Format::Html, "html", &["html", "htm"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Dfq, "dfq", &["dfq"]),
    (Format::Junit, "junit", &["xml"]),
    (Format::Markdown, "markdown", &["md"]),
    (Format::Xlsx, "xlsx", &["xlsx"]),
];

/// Those that a series of parts has.
pub(super) const SERIES: &[Named] = ALL.split_at(6).0;

/// For standard output, which takes no workbook.
pub(super) fn parser(formats: &'static [Named]) -> impl TypedValueParser<Value = Format> {
    let names = formats
        .iter()
        .filter(|format| format.0 != Format::Xlsx)
        .map(|(_, name, extensions)| PossibleValue::new(name).aliases(*extensions));
    PossibleValuesParser::new(names).map(|given| {
        formats
            .iter()
            .find(|format| format.1 == given || format.2.contains(&given.as_str()))
            .map_or(Format::Table, |format| format.0)
    })
}

/// The format that each file's name asks for, provided that it overwrites none of `inputs`.
pub(super) fn of_files(
    files: &[PathBuf],
    formats: &[Named],
    inputs: &[PathBuf],
) -> Result<Vec<Format>, Error> {
    let extensions: Vec<&[&str]> = formats.iter().map(|format| format.2).collect();
    files
        .iter()
        .map(|file| {
            output::spare(file, inputs)
                .and_then(|()| output::extension(file, &extensions))
                .map(|index| formats[index].0)
        })
        .collect()
}
