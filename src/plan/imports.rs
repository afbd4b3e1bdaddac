//! Reads a plan, and the files that it imports.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::{File, Origin, Problem, Source};
use crate::syntax::tree::{Statement, Word};
use crate::wording::{choices, io_reason};
use crate::{decode, digest, syntax};

const DEEPEST_IMPORT: usize = 16;
const MOST_FILES: usize = 100;

/// What `import` finds in the binary itself.
pub(crate) const LIBRARY: [(&str, &str); 3] = [
    ("softgauge:frames", include_str!("../../plans/library/frames.plan")),
    ("softgauge:holes", include_str!("../../plans/library/holes.plan")),
    ("softgauge:gauges", include_str!("../../plans/library/gauges.plan")),
];

#[derive(Debug, Error, Diagnostic)]
enum FileError {
    #[error("it cannot be read: {0}")]
    #[diagnostic(help("check its name, and the current folder"))]
    Unreadable(String),

    #[error("it is not a text file")]
    #[diagnostic(help("save it as plain text"))]
    NotText,

    #[error("{0} cannot be imported: {1}")]
    #[diagnostic(help(
        "name a plan file, relative to the one that imports it, or a part of the library such as \"softgauge:holes\""
    ))]
    Import(String, String),

    #[error("the library has no part called `{0}`")]
    #[diagnostic(help("{1}"))]
    NotInLibrary(String, String),

    #[error("{0} imports itself")]
    #[diagnostic(help("move what the files share into a third, and let both import that"))]
    Circle(String),

    #[error("imports go more than {DEEPEST_IMPORT} deep, or bring in more than {MOST_FILES} files")]
    #[diagnostic(help("join some of the files"))]
    TooMany,
}

/// A plan's statements, with those of each imported file in the place of its first import.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub source: Source,
    pub statements: Vec<Statement>,
    pub problems: Vec<Problem>,
    /// Whether a whole file was lost, so that any further complaint could be an echo.
    pub lacks_a_file: bool,
}

/// Reads just enough to tell that a plan is too large, even in UTF-16.
pub(crate) fn read_file(path: &Path) -> Result<File, Problem> {
    let (mut bytes, most) = (Vec::new(), 2 * syntax::LARGEST_PLAN as u64 + 4);
    std::fs::File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|error| FileError::Unreadable(io_reason(&error)))?;
    Ok(File {
        name: path.display().to_string(),
        path: path.file_name().unwrap_or_default().into(),
        text: decode::text(&bytes).ok_or(FileError::NotText)?.into(),
        sha256: digest::sha256(&bytes),
    })
}

pub(crate) fn in_memory(name: &str, text: &str) -> File {
    File {
        name: name.to_owned(),
        path: name.into(),
        text: text.trim_start_matches('\u{feff}').into(),
        sha256: digest::sha256(text.as_bytes()),
    }
}

impl Written {
    /// `folder` is where the plan's file is.
    pub fn of(plan: File, folder: &Path) -> Self {
        let own = identity(&folder.join(&plan.path));
        let written = Self {
            source: Source::of(plan),
            statements: Vec::new(),
            problems: Vec::new(),
            lacks_a_file: false,
        };
        let mut reader = Reader { written, folder, seen: vec![own.clone()], open: vec![own] };
        reader.take(Origin::default());
        reader.written
    }

    pub fn parameter_names(&self) -> Vec<String> {
        super::expand::params(&self.statements).map(|param| param.name.text.clone()).collect()
    }

    /// Whether it offers templates, and inspects nothing itself.
    pub fn templates_alone(&self) -> Option<usize> {
        let count = self
            .statements
            .iter()
            .filter(|statement| matches!(statement, Statement::Template(_)))
            .count();
        let is_passive = |statement: &Statement| {
            matches!(statement, Statement::Template(_) | Statement::Param(_))
        };
        (count > 0 && self.problems.is_empty() && self.statements.iter().all(is_passive))
            .then_some(count)
    }
}

struct Reader<'a> {
    written: Written,
    folder: &'a Path,
    seen: Vec<PathBuf>,
    /// The files that are being read, each imported by the one before.
    open: Vec<PathBuf>,
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Reader<'_> {
    /// Takes in the file that was added last.
    fn take(&mut self, origin: Origin) {
        let Some(file) = self.written.source.files().last() else { return };
        let (statements, problems) = syntax::parse(&file.text, origin);
        let beside = file.path.parent().unwrap_or(Path::new("")).to_owned();
        self.written.lacks_a_file |= statements.is_empty() && !problems.is_empty();
        let placed = |problem: Problem| {
            if problem.labels.is_empty() && origin != Origin::default() {
                problem.about(&file.name)
            } else {
                problem
            }
        };
        self.written.problems.extend(problems.into_iter().map(placed));
        for statement in statements {
            match statement {
                Statement::Import(name) => {
                    if let Err(error) = self.import(&name, &beside) {
                        self.written.problems.push(Problem::from(error).at(name.span));
                        self.written.lacks_a_file = true;
                    }
                }
                other => self.written.statements.push(other),
            }
        }
    }

    fn import(&mut self, name: &Word, beside: &Path) -> Result<(), FileError> {
        // A plan written on Windows runs anywhere.
        let path: PathBuf = beside
            .join(name.text.replace('\\', "/"))
            .components()
            .filter(|part| *part != Component::CurDir)
            .collect();
        let is_built_in = name.text.starts_with("softgauge:");
        let id =
            if is_built_in { name.text.clone().into() } else { identity(&self.folder.join(&path)) };
        if self.open.contains(&id) {
            return Err(FileError::Circle(name.text.clone()));
        }
        if self.seen.contains(&id) {
            return Ok(());
        }
        if self.open.len() > DEEPEST_IMPORT || self.seen.len() > MOST_FILES {
            return Err(FileError::TooMany);
        }
        let file = if is_built_in { built_in(&name.text)? } else { self.on_disk(path)? };
        let origin = self.written.source.add_file(file, Some(name.span));
        self.seen.push(id.clone());
        self.open.push(id);
        self.take(origin);
        self.open.pop();
        Ok(())
    }

    fn on_disk(&self, path: PathBuf) -> Result<File, FileError> {
        let whole = self.folder.join(&path);
        let refuse = |reason: String| FileError::Import(whole.display().to_string(), reason);
        // A pipe or a device could keep the run waiting.
        if !whole.metadata().map_err(|error| refuse(io_reason(&error)))?.is_file() {
            return Err(refuse("it is not a file".into()));
        }
        Ok(File { path, ..read_file(&whole).map_err(|problem| refuse(problem.message))? })
    }
}

fn built_in(name: &str) -> Result<File, FileError> {
    let found = LIBRARY.iter().find(|part| part.0 == name);
    found.map(|(name, text)| in_memory(name, text)).ok_or_else(|| {
        FileError::NotInLibrary(
            name.to_owned(),
            choices("", LIBRARY.map(|part| part.0), "its parts are"),
        )
    })
}
