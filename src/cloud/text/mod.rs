//! Text clouds. The layout is worked out from the content, and a file that could be read in two
//! ways is refused.

mod columns;
mod dialect;
mod layout;
mod rows;

pub(crate) use columns::{Role, parse_columns};
pub(crate) use dialect::{DECIMALS, SEPARATORS};

use super::digits::Digits;
use super::{CloudError, FURTHEST, Hints, MOST_POINTS, Place, RawCloud};
use layout::Layout;

const LONGEST_LINE: usize = 10_000;

const MOST_SHOWN: usize = 10;

/// A line of the file, numbered from one, without its line end.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn all(text: &str) -> impl Iterator<Item = Line<'_>> {
        text.lines().zip(1..).map(|(text, number)| Line { number, text })
    }

    pub fn broken(&self, why: &'static str) -> CloudError {
        CloudError::BrokenLine { why, place: self.place(self.text) }
    }

    pub fn not_a_number(&self, word: &str) -> CloudError {
        CloudError::NotANumber { found: word.chars().take(40).collect(), place: self.place(word) }
    }

    /// Three of its words, with decimal points.
    pub fn coordinates(
        &self,
        words: [&str; 3],
        digits: &mut Digits,
    ) -> Result<[f64; 3], CloudError> {
        let [x, y, z] = words.map(|word| {
            digits.see(word);
            fast_float2::parse(word)
                .ok()
                .filter(|number: &f64| number.abs() <= FURTHEST)
                .ok_or_else(|| self.not_a_number(word))
        });
        Ok([x?, y?, z?])
    }

    /// The place of `part`, which is a slice of this line.
    fn place(&self, part: &str) -> Place {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        let text = &self.text[..self.text.floor_char_boundary(300)];
        Place {
            line: self.number,
            text: text.to_owned(),
            part: start.min(text.len())..(start + part.len()).min(text.len()),
        }
    }

    pub fn check_length(&self) -> Result<(), CloudError> {
        if self.text.len() > LONGEST_LINE {
            Err(CloudError::LongLine { limit: LONGEST_LINE, place: self.place(self.text) })
        } else {
            Ok(())
        }
    }

    fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| b" \t,;|\x1a".contains(&byte))
    }

    /// What follows the comment sign, on a line that starts with one. "#3" is a label, and
    /// "#N/A" a spreadsheet's error where a number should be.
    fn comment(&self) -> Option<&str> {
        let text = self.text.trim_ascii_start();
        let is_label = |rest: &str| {
            let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            after_digits.len() < rest.len() && after_digits.starts_with([' ', '\t', ',', ';', '|'])
        };
        text.strip_prefix('#')
            .filter(|rest| {
                !is_label(rest)
                    && !["N/A", "NV", "DIV/0", "VALUE!", "WERT!", "REF!", "NUM!", "NAME?", "NULL!"]
                        .iter()
                        .any(|error| rest.starts_with(error))
            })
            .or_else(|| text.strip_prefix("//"))
    }
}

pub(super) fn read(text: &str, hints: &Hints) -> Result<RawCloud, CloudError> {
    if text.len() > MOST_POINTS && memchr::memchr_iter(b'\n', text.as_bytes()).count() > MOST_POINTS
    {
        return Err(CloudError::TooManyPoints);
    }
    let layout = Layout::detect(text, hints)?;
    let mut cloud = rows::read(text, &layout)?;
    let found = cloud.points.positions.len();
    if let Some((announced, place)) = layout.count.clone().filter(|count| count.0 != found) {
        return Err(CloudError::WrongCount { announced, found, place });
    }
    cloud.skipped_lines += layout.skipped_lines;
    let above = Line::all(text)
        .take(layout.start.1 - 1)
        .filter(|line| !line.is_blank())
        .map(|line| line.place(line.text));
    cloud.skipped = above.chain(cloud.skipped).take(MOST_SHOWN).collect();
    Ok(RawCloud { step: layout.step, unit: layout.unit, layout: layout.describe(), ..cloud })
}
