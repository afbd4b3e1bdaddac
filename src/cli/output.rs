//! Writing to the terminal and to files.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use miette::Diagnostic;
use serde::Serialize;

use crate::diagnostic::{Problem, Style};
use crate::report::{json, junit};
use crate::wording::{io_reason, list, printable};
use crate::{Error, Verdict, yaml};

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum FormatName {
    #[default]
    Table,
    Json,
    Yaml,
}

impl FormatName {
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
    #[error("{0} has no extension that names a report format of this command")]
    #[diagnostic(help("end it in {1}"))]
    UnknownExtension(PathBuf, String),

    #[error("{0} is one of this run's inputs")]
    #[diagnostic(help("write the report to another file"))]
    IsInput(PathBuf),

    #[error("{0} cannot be written: {1}")]
    #[diagnostic(help("check that its folder exists, may be written to, and has room"))]
    Unwritable(String, String),

    #[error("{0} was not written, and is as it was before this run")]
    #[diagnostic(help("do not take it for a report of this run"))]
    Stale(PathBuf),
}

/// Refuses to write over one of `inputs`.
pub(super) fn spare(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let real = path.canonicalize().ok();
    if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
        return Err(Error::from_problem(OutputError::IsInput(path.to_owned())));
    }
    Ok(())
}

/// Which of the groups holds the file's extension.
pub(super) fn extension(path: &Path, groups: &[&[&str]]) -> Result<usize, Error> {
    let is_own = |wanted: &&str| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    };
    let known = || list(groups.iter().map(|group| format!(".{}", group[0])), "or");
    groups
        .iter()
        .position(|group| group.iter().any(is_own))
        .ok_or_else(|| Error::from_problem(OutputError::UnknownExtension(path.to_owned(), known())))
}

/// Writes the file whole or not at all.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let attempt = || -> io::Result<()> {
        // A link stays a link, and a file keeps its permissions.
        let path = &path.canonicalize().unwrap_or(path.to_owned());
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(if path.is_dir() {
                io::ErrorKind::IsADirectory
            } else {
                io::ErrorKind::Unsupported
            }
            .into());
        }
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created like any other file, and not with a temporary file's private permissions.
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        old.map(|old| file.as_file().set_permissions(old.permissions())).transpose()?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| {
        Error::from_problem(OutputError::Unwritable(path.display().to_string(), io_reason(&error)))
    })
}

/// Shows an error that has stopped a command before it wrote its files, and sees that no earlier
/// report is taken for this run's. A CI server reads JUnit whatever the exit code, so that gets the error.
pub(super) fn stopped(error: &Error, subject: &Path, outs: &[PathBuf]) -> Verdict {
    complain(&error.render(style()));
    for out in outs {
        let mut start = [0; 200];
        // Anything else of that name may be an input, and opening a pipe would wait for ever.
        let is_ours = !out.exists()
            || out.is_file()
                && std::fs::File::open(out)
                    .and_then(|mut file| file.read_exact(&mut start))
                    .is_ok()
                && junit::is_one(&start);
        let report = || {
            junit::not_run(
                &subject.display().to_string(),
                error.first_sentence(),
                error.to_string(),
            )
        };
        let is_replaced = extension(out, &[&["xml"]]).is_ok()
            && is_ours
            && write(out, report().as_bytes()).is_ok();
        if !is_replaced && out.exists() {
            warn(OutputError::Stale(out.clone()));
        }
    }
    Verdict::Error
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

/// Prints text that holds names or words from the user.
pub(super) fn say(text: &str) -> Result<(), Error> {
    print(printable(text).as_bytes())
}

/// Goes on to the next file after an error, and gives the gravest outcome.
pub(super) fn each<T>(files: &[T], work: impl Fn(&T) -> Result<Verdict, Error>) -> Verdict {
    Verdict::gravest(files.iter().map(|file| settled(work(file))))
}

/// Shows an error.
pub(super) fn settled(outcome: Result<Verdict, Error>) -> Verdict {
    outcome.unwrap_or_else(|error| {
        complain(&error.render(style()));
        Verdict::Error
    })
}

pub(super) fn warn(warning: impl Diagnostic + Send + Sync + 'static) {
    complain(&Error::from_problem(Problem::warning(warning)).render(style()));
}

/// Writes to standard error. Should that fail, there is nowhere left to say so.
pub(super) fn complain(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(super) fn style() -> Style {
    let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if is_wanted && io::stderr().is_terminal() { Style::Coloured } else { Style::Plain }
}
