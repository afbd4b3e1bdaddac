//! The files that a plan is read from, and places in them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Problem;

/// One reading of a file: the file as it stands, or one use of a template or one round of a `for`
/// in it. The default is the plan's own file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin(usize);

impl Origin {
    pub fn span(self, start: usize, end: usize) -> Span {
        Span { origin: self, start, end }
    }
}

/// A stretch of text, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub origin: Origin,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, other: Self) -> Self {
        if other.origin == self.origin {
            Self { end: other.end.max(self.end), ..self }
        } else {
            self
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct File {
    /// What messages call it.
    pub name: String,
    /// From the plan's folder; or the name of a part of the library.
    pub path: PathBuf,
    pub text: String,
    pub sha256: String,
}

impl File {
    /// Its path as a report gives it, the same on every system.
    pub fn spelling(&self) -> String {
        self.path.to_string_lossy().replace('\\', "/")
    }
}

#[derive(Clone, Debug)]
struct Reading {
    file: usize,
    /// The import, use or item that brought it in.
    caller: Option<Span>,
    /// What to say at that place. An import has nothing to say.
    remark: Option<String>,
}

/// A plan's own file, and then those that it imports.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    files: Arc<Vec<File>>,
    readings: Arc<Vec<Reading>>,
}

impl Source {
    pub fn of(file: File) -> Self {
        let mut source = Self::default();
        source.add_file(file, None);
        source
    }

    pub fn add_file(&mut self, file: File, import: Option<Span>) -> Origin {
        Arc::make_mut(&mut self.files).push(file);
        self.add(Reading { file: self.files.len() - 1, caller: import, remark: None })
    }

    /// Another reading of the file that `text` is in, on behalf of `caller`.
    pub fn add_use(&mut self, text: Span, caller: Span, remark: String) -> Origin {
        self.add(Reading {
            file: self.file_index(text),
            caller: Some(caller),
            remark: Some(remark),
        })
    }

    fn add(&mut self, reading: Reading) -> Origin {
        Arc::make_mut(&mut self.readings).push(reading);
        Origin(self.readings.len() - 1)
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file_index(&self, span: Span) -> usize {
        self.readings.get(span.origin.0).map_or(0, |reading| reading.file)
    }

    pub fn text(&self, span: Span) -> &str {
        self.files
            .get(self.file_index(span))
            .and_then(|file| file.text.get(span.start..span.end))
            .unwrap_or_default()
    }

    /// The uses that lead to a place in a template or a `for`, the nearest first.
    pub fn uses(&self, span: Span) -> impl Iterator<Item = (Span, &str)> {
        let used = |span: Span| {
            let reading = self.readings.get(span.origin.0)?;
            reading.caller.zip(reading.remark.as_deref())
        };
        std::iter::successors(used(span), move |last| used(last.0))
    }

    /// The labels, and those of the uses that lead to them.
    pub fn with_uses(&self, labels: &[(Span, String)]) -> Vec<(Span, String)> {
        let mut all = labels.to_vec();
        for (span, remark) in labels.iter().flat_map(|label| self.uses(label.0)) {
            if all.iter().all(|known| known.0 != span) {
                all.push((span, remark.to_owned()));
            }
        }
        all
    }

    /// The place, and the uses and imports that lead to it.
    fn callers(&self, span: Span) -> impl Iterator<Item = Span> {
        std::iter::successors(Some(span), |last| self.readings.get(last.origin.0)?.caller)
    }

    /// Whether the problem is within this use of a template.
    pub fn lies_in(&self, problem: &Problem, origin: Origin) -> bool {
        problem
            .labels
            .iter()
            .flat_map(|label| self.callers(label.0))
            .any(|span| span.origin == origin)
    }

    /// Sorts places as they would stand if every import, template and `for` were written out.
    pub fn order(&self, span: Span) -> Vec<(Origin, usize)> {
        let mut places: Vec<(Origin, usize)> =
            self.callers(span).map(|span| (span.origin, span.start)).collect();
        places.reverse();
        places
    }

    /// Puts problems in the order of the text. One that several uses of a template share is kept once.
    pub fn sort(&self, problems: &mut Vec<Problem>) {
        problems
            .sort_by_cached_key(|problem| problem.labels.first().map(|label| self.order(label.0)));
        let mut seen = BTreeSet::new();
        problems.retain(|problem| {
            seen.insert((
                problem.message.clone(),
                problem
                    .labels
                    .first()
                    .map(|(span, _)| (self.file_index(*span), span.start, span.end)),
            ))
        });
    }

    /// The folder of the file whose statement brought a place about, from the plan's.
    pub fn folder(&self, span: Span) -> &Path {
        let statement = self.uses(span).last().map_or(span, |last| last.0);
        self.files
            .get(self.file_index(statement))
            .and_then(|file| file.path.parent())
            .unwrap_or(Path::new(""))
    }
}
