//! Draws problems with miette.

use std::fmt::{self, Display};
use std::ops::Range;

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
    let texts: Vec<Text> = plan
        .files()
        .iter()
        .map(|file| Text {
            name: printable(&file.name),
            text: printable(&file.text),
            lines_before: 0,
        })
        .collect();
    let mut drawn = String::new();
    for problem in problems.iter().take(MOST_SHOWN) {
        let line = problem.excerpt.as_ref().map(|excerpt| {
            (
                excerpt,
                Text {
                    name: printable(&excerpt.file),
                    text: printable(&excerpt.text),
                    lines_before: excerpt.line - 1,
                },
            )
        });
        let mut shown = Shown {
            problem,
            message: printable(&problem.message),
            texts: Vec::new(),
            labels: Vec::new(),
        };
        let places: Vec<(&Text, Range<usize>, String)> = match &line {
            Some((excerpt, text)) => vec![(text, excerpt.part.clone(), String::new())],
            None => plan
                .with_uses(&problem.labels)
                .into_iter()
                .filter_map(|(span, remark)| {
                    Some((texts.get(plan.file_index(span))?, span.start..span.end, remark))
                })
                .collect(),
        };
        match places.iter().find_map(|(text, part, _)| Some((text, text.long_line(part)?))) {
            Some((text, line)) => {
                shown.message = format!("{}, line {line}: {}", text.name, shown.message)
            }
            None => places.iter().for_each(|(text, part, remark)| shown.label(text, part, remark)),
        }
        if let Some(plan) = texts.first().filter(|_| places.is_empty()) {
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
    /// The number of the part's line, if it is too long to show.
    fn long_line(&self, part: &Range<usize>) -> Option<usize> {
        let (before, after) = (self.text.get(..part.start)?, self.text.get(part.end..)?);
        let length =
            before.rsplit('\n').next()?.len() + part.len() + after.split('\n').next()?.len();
        (length > LONGEST_SHOWN).then(|| self.lines_before + before.matches('\n').count() + 1)
    }
}

#[derive(Debug)]
struct Shown<'a> {
    problem: &'a Problem,
    message: String,
    /// Miette knows of one text, so the files lie `STRIDE` bytes apart in it.
    texts: Vec<&'a Text>,
    labels: Vec<LabeledSpan>,
}

const STRIDE: usize = 1 << 23;

impl<'a> Shown<'a> {
    fn label(&mut self, text: &'a Text, part: &Range<usize>, remark: &str) {
        let index =
            self.texts.iter().position(|known| std::ptr::eq(*known, text)).unwrap_or_else(|| {
                self.texts.push(text);
                self.texts.len() - 1
            });
        let remark = Some(printable(remark)).filter(|remark| !remark.is_empty());
        self.labels.push(LabeledSpan::new(remark, index * STRIDE + part.start, part.len()));
    }
}

impl SourceCode for Shown<'_> {
    /// Always whole lines.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (index, offset) = (span.offset() / STRIDE, span.offset() % STRIDE);
        let Text { name, text, lines_before } =
            self.texts.get(index).ok_or(MietteError::OutOfBounds)?;
        let before = text.get(..offset).ok_or(MietteError::OutOfBounds)?;
        let after = text.get(offset + span.len()..).ok_or(MietteError::OutOfBounds)?;
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = text.len() - after.len() + after.find('\n').map_or(after.len(), |at| at + 1);
        let lines = &text[start..end];
        let (line, column) =
            (lines_before + before.matches('\n').count(), before[start..].chars().count());
        Ok(Box::new(MietteSpanContents::new_named(
            name.clone(),
            lines.as_bytes(),
            (index * STRIDE + start, lines.len()).into(),
            line,
            column,
            lines.lines().count(),
        )))
    }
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
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        (!self.labels.is_empty())
            .then(|| Box::new(self.labels.iter().cloned()) as Box<dyn Iterator<Item = LabeledSpan>>)
    }
}
