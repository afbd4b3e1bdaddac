//! Errors and warnings as the user sees them: a cause, a cure, and where in the plan they lie.

mod render;
mod source;

pub(crate) use render::{Style, render};
pub(crate) use source::{File, Origin, Source, Span};

use std::ops::Range;

/// One line of a data file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Excerpt {
    pub file: String,
    pub line: usize,
    pub text: String,
    pub part: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    pub is_warning: bool,
    pub message: String,
    pub help: Option<String>,
    /// Places in the plan, each with a remark that may be empty.
    pub labels: Vec<(Span, String)>,
    /// Shown in place of the plan, where the fault is in a data file.
    pub excerpt: Option<Box<Excerpt>>,
}

impl<D: miette::Diagnostic> From<D> for Problem {
    fn from(fault: D) -> Self {
        Self {
            is_warning: false,
            message: fault.to_string(),
            help: fault.help().map(|help| help.to_string()),
            labels: Vec::new(),
            excerpt: None,
        }
    }
}

impl Problem {
    pub fn warning(fault: impl Into<Self>) -> Self {
        Self { is_warning: true, ..fault.into() }
    }

    pub fn at(self, span: Span) -> Self {
        self.labelled(span, "")
    }

    pub fn labelled(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.labels.push((span, remark.into()));
        self
    }

    /// Puts the name of what the problem is about in front of its message.
    pub fn about(self, subject: &str) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Cause and cure on one line, for a report.
    pub fn sentence(&self) -> String {
        let line = self
            .excerpt
            .as_ref()
            .map(|excerpt| format!(" (line {})", excerpt.line))
            .unwrap_or_default();
        let help = self.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        format!("{}{line}{help}", self.message)
    }
}
