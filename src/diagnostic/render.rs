//! Draws problems with miette.

use std::fmt::{self, Display};

use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};

use super::{Problem, Source};
use crate::wording::{count, printable};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Plain,
    Coloured,
}

const MOST_SHOWN: usize = 100;
/// A longer line would bury the message, so only its number is given.
const LONGEST_SHOWN: usize = 1000;

pub(crate) fn render(problems: &[Problem], plan: &Source, style: Style) -> String {
    let theme = if style == Style::Coloured {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_width(100)
        .with_context_lines(0)
        .with_links(false)
        .with_word_splitter(textwrap::WordSplitter::NoHyphenation)
        .with_word_separator(textwrap::WordSeparator::AsciiSpace);
    let plan = Text { name: printable(&plan.name), text: printable(&plan.text), lines_before: 0 };
    let mut drawn = String::new();
    for problem in problems.iter().take(MOST_SHOWN) {
        let excerpt = problem.excerpt.as_ref().map(|excerpt| {
            let text = Text {
                name: printable(&excerpt.file),
                text: printable(&excerpt.text),
                lines_before: excerpt.line - 1,
            };
            (text, vec![LabeledSpan::underline(excerpt.part.clone())])
        });
        let in_plan = problem.labels.iter().map(|(span, remark)| {
            LabeledSpan::new(
                Some(printable(remark)).filter(|remark| !remark.is_empty()),
                span.start,
                span.end - span.start,
            )
        });
        let (text, labels) = excerpt
            .as_ref()
            .map_or_else(|| (&plan, in_plan.collect()), |(text, labels)| (text, labels.clone()));
        let mut shown = Shown { problem, message: printable(&problem.message), text, labels };
        if let Some(line) = shown.labels.iter().find_map(|label| text.long_line(label)) {
            shown.message = format!("{}, line {line}: {}", text.name, shown.message);
            shown.labels.clear();
        }
        if problem.labels.is_empty() && excerpt.is_none() && !plan.name.is_empty() {
            shown.message = format!("{}: {}", plan.name, shown.message);
        }
        if handler.render_report(&mut drawn, &shown).is_err() {
            drawn += &printable(&problem.sentence());
        }
        drawn.push('\n');
    }
    if problems.len() > MOST_SHOWN {
        drawn += &format!("… and {}\n", count(problems.len() - MOST_SHOWN, "more problem"));
    }
    drawn
}

/// A file's text from some line on.
#[derive(Debug)]
struct Text {
    name: String,
    text: String,
    lines_before: usize,
}

impl Text {
    /// The number of the label's line, if it is too long to show.
    fn long_line(&self, label: &LabeledSpan) -> Option<usize> {
        let (before, after) = self.text.split_at_checked(label.offset())?;
        let length = before.rsplit('\n').next()?.len()
            + label.len()
            + after.get(label.len()..)?.split('\n').next()?.len();
        (length > LONGEST_SHOWN).then(|| self.lines_before + before.matches('\n').count() + 1)
    }
}

impl SourceCode for Text {
    /// Always whole lines.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let before = self.text.get(..span.offset()).ok_or(MietteError::OutOfBounds)?;
        let after = self.text.get(span.offset() + span.len()..).ok_or(MietteError::OutOfBounds)?;
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = self.text.len() - after.len() + after.find('\n').map_or(after.len(), |at| at + 1);
        let lines = &self.text[start..end];
        let (line, column) =
            (self.lines_before + before.matches('\n').count(), before[start..].chars().count());
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            lines.as_bytes(),
            (start..end).into(),
            line,
            column,
            lines.lines().count(),
        )))
    }
}

#[derive(Debug)]
struct Shown<'a> {
    problem: &'a Problem,
    message: String,
    text: &'a Text,
    labels: Vec<LabeledSpan>,
}

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Shown<'_> {}

impl Diagnostic for Shown<'_> {
    fn severity(&self) -> Option<Severity> {
        Some(if self.problem.is_warning { Severity::Warning } else { Severity::Error })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(printable(self.problem.help.as_ref()?)))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.text)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        (!self.labels.is_empty())
            .then(|| Box::new(self.labels.iter().cloned()) as Box<dyn Iterator<Item = LabeledSpan>>)
    }
}
