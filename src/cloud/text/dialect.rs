//! How a line is cut into fields, and how a field spells a number.

use crate::cloud::FURTHEST;

pub(crate) const SEPARATORS: &[&str] = &["tab", "semicolon", "comma", "bar", "space"];
pub(crate) const DECIMALS: &[&str] = &["point", "comma"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Dialect {
    /// A space stands for any run of spaces and tabs.
    separator: u8,
    decimal_comma: bool,
}

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cell {
    Number,
    /// A number after an axis letter, as in `X+1.5`.
    Lettered(u8),
    Text,
}

impl Dialect {
    /// Every dialect that agrees with what the plan says.
    pub fn all(separator: Option<&str>, decimal: Option<&str>) -> impl Iterator<Item = Self> {
        let every = b"\t;,| ".iter().flat_map(|&separator| {
            [false, true].map(|decimal_comma| Self { separator, decimal_comma })
        });
        every.filter(move |dialect| {
            separator.is_none_or(|word| word == dialect.separator_word())
                && decimal.is_none_or(|word| word == DECIMALS[usize::from(dialect.decimal_comma)])
        })
    }

    /// Its separator and its decimal sign.
    pub fn signs(self) -> (u8, u8) {
        (self.separator, if self.decimal_comma { b',' } else { b'.' })
    }

    pub fn is_by_spaces(self) -> bool {
        self.separator == b' '
    }

    fn separator_word(self) -> &'static str {
        SEPARATORS[b"\t;,|".iter().position(|&byte| byte == self.separator).unwrap_or(4)]
    }

    pub fn describe(self) -> String {
        format!(
            "separated by {}s{}",
            self.separator_word(),
            if self.decimal_comma { ", with decimal commas" } else { "" }
        )
    }

    /// Replaces `fields` with those of the line, without their quotes or any empty ones at the end.
    pub fn split<'a>(self, line: &'a str, fields: &mut Vec<&'a str>) {
        fields.clear();
        let by_space = self.separator == b' ';
        let pads = |byte: u8| byte == b' ' || (byte == b'\t' && self.separator != b'\t');
        let bytes = line.as_bytes();
        let mut at = 0;
        while at < bytes.len() {
            while at < bytes.len() && pads(bytes[at]) {
                at += 1;
            }
            let quoted = closing_quote(bytes, at);
            let mut end = quoted.unwrap_or(at);
            while end < bytes.len()
                && bytes[end] != self.separator
                && !(by_space && bytes[end] == b'\t')
            {
                end += 1;
            }
            let field = line[at..end].trim_ascii_end();
            fields.push(if quoted == Some(at + field.len().max(1) - 1) {
                field[1..field.len() - 1].trim_ascii()
            } else {
                field
            });
            at = end + 1;
        }
        while fields.last().is_some_and(|field| field.is_empty()) {
            fields.pop();
        }
    }

    /// `None` also for NaN, infinity, and numbers too large to be coordinates.
    pub fn number(self, field: &str) -> Option<f64> {
        let parse = |text: &str| {
            fast_float2::parse::<f64, _>(text).ok().filter(|number| number.abs() <= FURTHEST)
        };
        if self.decimal_comma {
            if field.contains('.') || field.ends_with(',') {
                return None;
            }
            return parse(&field.replace(',', ".").replace('−', "-"));
        }
        parse(field).or_else(|| parse(&field.replace('−', "-")))
    }

    /// The number after an axis letter.
    pub fn lettered(self, field: &str, letter: u8) -> Option<f64> {
        let rest = field.get(1..).filter(|_| field.as_bytes()[0].to_ascii_lowercase() == letter)?;
        self.number(rest.trim_start_matches(['=', ':', ' ']))
    }

    pub fn cell(self, field: &str) -> Cell {
        if self.number(field).is_some() {
            return Cell::Number;
        }
        b"xyzijk"
            .iter()
            .find(|&&letter| self.lettered(field, letter).is_some())
            .map_or(Cell::Text, |&letter| Cell::Lettered(letter))
    }
}

/// Where a field that opens with a quote at `start` closes. A doubled quote does not close it.
fn closing_quote(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    while bytes.get(start) == Some(&b'"') {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
    None
}
