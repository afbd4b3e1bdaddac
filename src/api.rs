//! Loading and running a plan.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use miette::Diagnostic;

use crate::diagnostic::{self, Problem, Source, Style};
use crate::eval::{self, Inputs, Inspection, library};
use crate::plan::{self, Graph};
use crate::wording::io_reason;
use crate::{decode, syntax};

/// An inspection plan that has been checked, and can be run on any number of parts.
#[derive(Debug)]
pub struct Plan {
    source: Source,
    folder: PathBuf,
    settings: Vec<(String, String)>,
    graph: Graph,
}

/// The mistakes in a plan, or in what it was given. It displays as the `softgauge` command
/// prints it.
#[derive(Clone, Debug)]
pub struct Error {
    problems: Vec<Problem>,
    source: Source,
}

#[derive(Debug, thiserror::Error, Diagnostic)]
enum PlanFileError {
    #[error("it cannot be read: {0}")]
    #[diagnostic(help("check the plan's name, and the current folder"))]
    Unreadable(String),

    #[error("it is not a text file")]
    #[diagnostic(help("save the plan as plain text"))]
    NotText,
}

impl Plan {
    /// Reads and checks a plan. The files that it names are relative to it.
    ///
    /// # Errors
    ///
    /// Where the file cannot be read, or with all of the plan's mistakes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path.as_ref(), Vec::new())
    }

    /// Checks a plan that is in memory. The files that it names are relative to the current folder.
    ///
    /// # Errors
    ///
    /// With all of the plan's mistakes.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::check(
            Source { name: "plan".into(), text: text.trim_start_matches('\u{feff}').into() },
            PathBuf::new(),
            Vec::new(),
        )
    }

    /// The plan with another value for one of its parameters, written as in a plan: `"42 mm"`.
    ///
    /// # Errors
    ///
    /// Where there is no such parameter, or the value does not suit it.
    pub fn with_param(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.settings.push((name.to_owned(), value.to_owned()));
        Self::check(self.source, self.folder, self.settings)
    }

    /// Inspects a part. A cloud that cannot be read, or a feature that cannot be fitted, is no
    /// error here: the checks that need it get [`Verdict::Error`](crate::Verdict::Error).
    ///
    /// # Errors
    ///
    /// Where `inputs` names a cloud that the plan does not have.
    pub fn run(&self, inputs: &Inputs) -> Result<Inspection, Error> {
        let problems = inputs.unknown_clouds(&self.graph);
        if !problems.is_empty() {
            return Err(Error { problems, source: self.source.clone() });
        }
        Ok(eval::run(&self.graph, &self.source, &self.folder, inputs))
    }

    pub(crate) fn load_with(path: &Path, settings: Vec<(String, String)>) -> Result<Self, Error> {
        let name = path.display().to_string();
        let text = read_text(path)
            .map_err(|error| Error::from_problem(Problem::from(error).about(&name)))?;
        Self::check(
            Source { name, text },
            path.parent().unwrap_or(Path::new("")).to_owned(),
            settings,
        )
    }

    fn check(
        source: Source,
        folder: PathBuf,
        settings: Vec<(String, String)>,
    ) -> Result<Self, Error> {
        match plan::check(&source, &settings, library::vocabulary()) {
            Ok(graph) => Ok(Self { source, folder, settings, graph }),
            Err(problems) => Err(Error { problems, source }),
        }
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The cloud files that a run would read.
    pub(crate) fn files(&self, inputs: &Inputs) -> Vec<PathBuf> {
        self.graph.clouds().flat_map(|(_, cloud)| inputs.paths(cloud, &self.folder)).collect()
    }
}

/// Reads just enough to tell that a plan is too large, even in UTF-16.
fn read_text(path: &Path) -> Result<String, PlanFileError> {
    let mut bytes = Vec::new();
    let most = 2 * syntax::LARGEST_PLAN as u64 + 4;
    File::open(path)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(|error| PlanFileError::Unreadable(io_reason(&error)))?;
    decode::text(&bytes).map(Into::into).ok_or(PlanFileError::NotText)
}

impl Error {
    pub(crate) fn from_problem(problem: impl Into<Problem>) -> Self {
        Self { problems: vec![problem.into()], source: Source::default() }
    }

    pub(crate) fn render(&self, style: Style) -> String {
        diagnostic::render(&self.problems, &self.source, style)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.render(Style::Plain).trim_end())
    }
}

impl std::error::Error for Error {}
