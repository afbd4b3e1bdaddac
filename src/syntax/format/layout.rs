//! Spaces, indents and aligns tokens.

use super::tokens::{Kind, Token};

const INDENT: &str = "  ";

#[derive(Default)]
struct Line<'a> {
    depth: usize,
    tokens: Vec<Token<'a>>,
    comment: Option<&'a str>,
    is_row: bool,
}

pub(super) fn lay_out(tokens: &[Token]) -> String {
    let lines = lines(tokens);
    let mut cells: Vec<Vec<String>> = lines.iter().map(Line::cells).collect();
    align(
        &lines,
        &mut cells,
        |line| line.is_whole_block().then(|| vec![line.tokens[3].text]),
        0..1,
    );
    align(&lines, &mut cells, Line::shape, 0..usize::MAX);
    let mut cells: Vec<Vec<String>> = lines
        .iter()
        .zip(cells)
        .map(|(line, cells)| {
            (!cells.is_empty())
                .then(|| cells.join(" "))
                .into_iter()
                .chain(line.comment.map(str::to_owned))
                .collect()
        })
        .collect();
    align(
        &lines,
        &mut cells,
        |line| (line.comment.is_some() && !line.tokens.is_empty()).then(Vec::new),
        0..1,
    );
    lines
        .iter()
        .zip(cells)
        .map(|(line, cells)| {
            (INDENT.repeat(line.depth) + &cells.join(" ")).trim_end().to_owned() + "\n"
        })
        .collect()
}

/// Pads these cells to one width in each run of lines that have the same key.
fn align<'a>(
    lines: &[Line<'a>],
    cells: &mut [Vec<String>],
    key: impl Fn(&Line<'a>) -> Option<Vec<&'a str>>,
    columns: std::ops::Range<usize>,
) {
    let mut start = 0;
    for run in lines.chunk_by(|a, b| a.depth == b.depth && key(a).is_some() && key(a) == key(b)) {
        let rows = &mut cells[start..start + run.len()];
        start += run.len();
        for column in columns.start
            ..columns.end.min(rows.iter().map(Vec::len).min().unwrap_or(0).saturating_sub(1))
        {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            rows.iter_mut().for_each(|row| {
                let room = width - row[column].chars().count();
                row[column] += &" ".repeat(room);
            });
        }
    }
}

/// For each token, whether it is a brace of a pair that spans several lines.
fn tall_braces(tokens: &[Token]) -> Vec<bool> {
    let (mut is_tall, mut open, mut line) = (vec![false; tokens.len()], Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::LineEnd => line += 1,
            Kind::OpenBrace => open.push((index, line)),
            Kind::CloseBrace if let Some((first, from)) = open.pop() => {
                (is_tall[first], is_tall[index]) = (from != line, from != line)
            }
            _ => {}
        }
    }
    is_tall
}

fn lines<'a>(tokens: &[Token<'a>]) -> Vec<Line<'a>> {
    let (mut lines, mut line, mut open): (Vec<Line>, Line, Vec<&str>) = Default::default();
    let (mut wants_break, mut runs_on) = (false, false);
    for (token, is_tall) in tokens.iter().zip(tall_braces(tokens)) {
        let has_text = !line.tokens.is_empty();
        let breaks = has_text
            && token.kind != Kind::Comment
            && (wants_break && token.kind != Kind::Separator
                || is_tall && token.kind == Kind::CloseBrace);
        if token.kind == Kind::LineEnd || breaks {
            runs_on = line.tokens.last().map_or(runs_on, |last| {
                last.kind == Kind::Word && ["+", "-", "*", "/"].contains(&last.text)
            });
            finish(&mut lines, std::mem::take(&mut line));
            wants_break = false;
        }
        if matches!(token.kind, Kind::CloseBrace | Kind::Close) {
            open.pop();
            line.tokens.pop_if(|last| last.kind == Kind::Separator);
        }
        if line.tokens.is_empty() && token.kind != Kind::LineEnd {
            (line.depth, line.is_row) =
                (open.len() + usize::from(runs_on), open.last() == Some(&"["));
            // A brace goes on the line that it belongs to, unless a comment stands between.
            let head = lines
                .iter()
                .rposition(|line| !line.is_blank())
                .filter(|&head| lines[head].comment.is_none());
            if let Some(head) = head.filter(|_| token.kind == Kind::OpenBrace) {
                lines.truncate(head + 1);
                line = lines.pop().unwrap_or_default();
            }
        }
        let is_stray = token.kind == Kind::Separator
            && line
                .tokens
                .last()
                .is_none_or(|last| matches!(last.kind, Kind::Separator | Kind::OpenBrace));
        match token.kind {
            Kind::Comment => line.comment = Some(token.text),
            Kind::LineEnd => {}
            _ if is_stray => {}
            _ => line.tokens.push(*token),
        }
        open.extend(
            matches!(token.kind, Kind::OpenBrace | Kind::Open { .. }).then_some(token.text),
        );
        wants_break |= is_tall && token.kind == Kind::OpenBrace;
    }
    finish(&mut lines, line);
    lines.pop_if(|last| last.is_blank());
    lines
}

/// Blank lines stand singly, and only between things.
fn finish<'a>(lines: &mut Vec<Line<'a>>, mut line: Line<'a>) {
    line.tokens.pop_if(|last| last.kind == Kind::Separator);
    let opens = |line: &Line| {
        line.is_blank()
            || line
                .tokens
                .last()
                .is_some_and(|last| matches!(last.kind, Kind::OpenBrace | Kind::Open { .. }))
    };
    if line.tokens.first().is_some_and(|first| matches!(first.kind, Kind::CloseBrace | Kind::Close))
    {
        lines.pop_if(|last| last.is_blank());
    }
    if !line.is_blank() || !lines.last().is_none_or(opens) {
        lines.push(line);
    }
}

impl<'a> Line<'a> {
    fn is_blank(&self) -> bool {
        self.tokens.is_empty() && self.comment.is_none()
    }

    fn is_whole_block(&self) -> bool {
        self.tokens.get(2).is_some_and(|third| third.kind == Kind::OpenBrace)
            && self.tokens.last().is_some_and(|last| last.kind == Kind::CloseBrace)
    }

    /// What lines must share for all their cells to be aligned: a block's kind and the names of
    /// its fields, or the commas of a list's row.
    fn shape(&self) -> Option<Vec<&'a str>> {
        let commas = self
            .tokens
            .iter()
            .filter(|token| token.kind == Kind::Separator)
            .map(|token| token.text);
        let fields =
            self.tokens.windows(2).filter(|pair| pair[1].text == ":").map(|pair| pair[0].text);
        match self.is_row {
            true => Some(commas.collect()),
            false => self
                .is_whole_block()
                .then(|| [self.tokens[0].text].into_iter().chain(fields).collect()),
        }
    }

    /// Its text, cut where it can be aligned.
    fn cells(&self) -> Vec<String> {
        let (mut cells, mut last): (Vec<String>, Option<Kind>) = Default::default();
        for token in &self.tokens {
            let is_close = matches!(last, Some(Kind::Prefix | Kind::Joint | Kind::Open { .. }))
                || matches!(
                    token.kind,
                    Kind::Suffix
                        | Kind::Joint
                        | Kind::Separator
                        | Kind::Close
                        | Kind::Open { is_joint: true }
                )
                || (last, token.kind) == (Some(Kind::OpenBrace), Kind::CloseBrace);
            match cells.last_mut() {
                Some(cell) if is_close => *cell += token.text,
                Some(cell) if last != Some(Kind::Separator) && token.kind != Kind::OpenBrace => {
                    *cell += &format!(" {}", token.text)
                }
                _ => cells.push(token.text.to_owned()),
            }
            last = Some(token.kind);
        }
        cells
    }
}
