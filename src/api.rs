//! Loading and running a plan.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::diagnostic::{self, Problem, Source, Style};
use crate::eval::{self, Inputs, Inspection, library};
use crate::plan::imports::{self, Written};
use crate::plan::{self, Graph};

/// An inspection plan that has been checked, and can be run on any number of parts.
#[derive(Debug)]
pub struct Plan {
    written: Written,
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
            Written::of(imports::in_memory("plan", text), Path::new("")),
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
        Self::check(self.written, self.folder, self.settings)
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
        Self::check(Self::read(path)?, path.parent().unwrap_or(Path::new("")).to_owned(), settings)
    }

    /// A plan's file and its imports, parsed but not checked.
    pub(crate) fn read(path: &Path) -> Result<Written, Error> {
        let file = imports::read_file(path).map_err(|problem| Error::about(path, problem))?;
        Ok(Written::of(file, path.parent().unwrap_or(Path::new(""))))
    }

    fn check(
        written: Written,
        folder: PathBuf,
        settings: Vec<(String, String)>,
    ) -> Result<Self, Error> {
        match plan::check(&written, &settings, library::vocabulary()) {
            (Ok(graph), source) => Ok(Self { written, source, folder, settings, graph }),
            (Err(problems), source) => Err(Error { problems, source }),
        }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Its own file, and those that it imports.
    pub(crate) fn own_files(&self) -> Vec<PathBuf> {
        self.source.files().iter().map(|file| self.folder.join(&file.path)).collect()
    }

    /// The cloud files that a run would read.
    pub(crate) fn files(&self, inputs: &Inputs) -> Vec<PathBuf> {
        self.graph.clouds().flat_map(|(_, cloud)| inputs.paths(cloud, &self.folder)).collect()
    }
}

impl Error {
    pub(crate) fn from_problem(problem: impl Into<Problem>) -> Self {
        Self { problems: vec![problem.into()], source: Source::default() }
    }

    pub(crate) fn about(file: &Path, problem: impl Into<Problem>) -> Self {
        Self::from_problem(problem.into().about(&file.display().to_string()))
    }

    pub(crate) fn first_sentence(&self) -> String {
        self.problems
            .iter()
            .find(|problem| !problem.is_warning)
            .map(Problem::sentence)
            .unwrap_or_default()
    }

    pub(crate) fn new(problems: Vec<Problem>, source: Source) -> Self {
        Self { problems, source }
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
