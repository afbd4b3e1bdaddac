//! Writing to the terminal and to files.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use miette::Diagnostic;
use serde::Serialize;

use crate::diagnostic::Style;
use crate::report::{json, yaml};
use crate::wording::io_reason;
use crate::{Error, Format};

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum FormatName {
    #[default]
    Table,
    Json,
    Yaml,
}

impl FormatName {
    pub fn format(self) -> Format {
        match self {
            Self::Table => Format::Table,
            Self::Json => Format::Json,
            Self::Yaml => Format::Yaml,
        }
    }

    /// Prints the result of a command that is not an inspection.
    pub fn print(self, data: &impl Serialize, table: impl FnOnce() -> String) -> Result<(), Error> {
        print(
            match self {
                Self::Table => table(),
                Self::Json => json::render(data),
                Self::Yaml => yaml::render(data),
            }
            .as_bytes(),
        )
    }
}

#[derive(Debug, thiserror::Error, Diagnostic)]
enum OutputError {
    #[error("{0} has no extension that names a report format")]
    #[diagnostic(help("end it in .json, .yaml or .txt"))]
    UnknownExtension(PathBuf),

    #[error("{0} is one of this run's inputs")]
    #[diagnostic(help("write the report to another file"))]
    IsInput(PathBuf),

    #[error("{0} cannot be written: {1}")]
    #[diagnostic(help("check that its folder exists, may be written to, and has room"))]
    Unwritable(String, String),
}

/// The format that a report file's name asks for, provided that it overwrites none of `inputs`.
pub(super) fn format_of(path: &Path, inputs: &[PathBuf]) -> Result<Format, Error> {
    let real = path.canonicalize().ok();
    if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
        return Err(Error::from_problem(OutputError::IsInput(path.to_owned())));
    }
    match path
        .extension()
        .and_then(|extension| extension.to_str())
        .map(str::to_ascii_lowercase)
        .as_deref()
    {
        Some("json") => Ok(Format::Json),
        Some("yaml" | "yml") => Ok(Format::Yaml),
        Some("txt") => Ok(Format::Table),
        _ => Err(Error::from_problem(OutputError::UnknownExtension(path.to_owned()))),
    }
}

/// Writes the file whole or not at all.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let attempt = || -> io::Result<()> {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created like any other file, and not with a temporary file's private permissions.
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| {
        Error::from_problem(OutputError::Unwritable(path.display().to_string(), io_reason(&error)))
    })
}

/// Writes to standard output. A reader that has stopped listening does not change the verdict.
pub(super) fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::from_problem(
            OutputError::Unwritable("standard output".into(), io_reason(&error)),
        )),
        _ => Ok(()),
    }
}

/// Writes to standard error. Should that fail, there is nowhere left to say so.
pub(super) fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(super) fn style() -> Style {
    let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if is_wanted && io::stderr().is_terminal() { Style::Coloured } else { Style::Plain }
}
