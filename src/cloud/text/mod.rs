//! Text clouds. The layout is worked out from the content, and a file that could be read in two
//! ways is refused.

mod columns;
mod dialect;
mod header;
mod layout;
mod margins;
mod quick;
mod rows;

pub(crate) use columns::{Role, parse_columns};
pub(crate) use dialect::{DECIMALS, SEPARATORS};

use std::borrow::Cow;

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

    /// Notes that it was passed over; `unasked`, unless the plan said so.
    fn skip(&self, cloud: &mut RawCloud, unasked: bool) {
        cloud.skipped_lines += 1;
        cloud.skipped.extend((cloud.skipped.len() < MOST_SHOWN).then(|| self.place(self.text)));
        cloud.doubtful = cloud
            .doubtful
            .or_else(|| (unasked && margins::holds_coordinates(self.text)).then_some(self.number));
    }

    fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| b" \t,;|\x1a".contains(&byte))
    }

    /// What follows the comment sign, on a line that starts with one. Before numbers, "#3" and "#A1"
    /// are labels, and "#N/A" is a spreadsheet's error in place of a number.
    fn comment(&self) -> Option<&str> {
        let text = self.text.trim_ascii_start();
        let is_row = |rest: &str| {
            let (first, others) = rest.split_once([' ', '\t', ',', ';', '|']).unwrap_or((rest, ""));
            let others: Vec<&str> =
                others.split([' ', '\t', ',', ';', '|']).filter(|word| !word.is_empty()).collect();
            let is_number = |word: &str| word.parse::<f64>().is_ok();
            let is_value = |word: &&str| {
                is_number(word) || (word.starts_with('#') && word.contains(char::is_alphabetic))
            };
            match first.parse::<u64>() {
                Ok(_) => !others.is_empty(),
                Err(_) => {
                    !first.is_empty()
                        && !is_number(first)
                        && others.len() >= 2
                        && others.iter().all(is_value)
                }
            }
        };
        text.strip_prefix('#').filter(|rest| !is_row(rest)).or_else(|| text.strip_prefix("//"))
    }
}

pub(super) fn read(text: &str, hints: &Hints) -> Result<RawCloud, CloudError> {
    if text.len() > MOST_POINTS && memchr::memchr_iter(b'\n', text.as_bytes()).count() > MOST_POINTS
    {
        return Err(CloudError::TooManyPoints);
    }
    if Line::all(text)
        .next()
        .is_some_and(|line| ["OFF", "COFF", "NOFF"].contains(&line.text.trim()))
    {
        return Err(CloudError::OtherFormat("an OFF mesh"));
    }
    let text = &*if memchr::memmem::find(text.as_bytes(), "\u{a0}".as_bytes()).is_some() {
        Cow::Owned(text.replace('\u{a0}', " "))
    } else {
        Cow::Borrowed(text)
    };
    let layout = Layout::detect(text, hints)?;
    let (rows, footer) =
        text.split_at(margins::end_of_rows(text, layout.start.0, layout.dialect, &layout.cells));
    let mut cloud = rows::read(rows, &layout)?;
    let found = cloud.points.positions.len();
    if let Some((announced, place)) = layout.count.clone().filter(|count| count.0 != found) {
        return Err(CloudError::WrongCount { announced, found, place });
    }
    let (among_rows, doubtful) = (std::mem::take(&mut cloud.skipped), cloud.doubtful.take());
    Line::all(text)
        .take(layout.start.1 - 1)
        .filter(|line| !line.is_blank())
        .for_each(|line| line.skip(&mut cloud, line.number > hints.skip));
    cloud.skipped.extend(among_rows);
    cloud.doubtful = cloud.doubtful.or(doubtful);
    let before =
        if footer.is_empty() { 0 } else { memchr::memchr_iter(b'\n', rows.as_bytes()).count() };
    Line::all(footer)
        .filter(|line| !line.is_blank())
        .for_each(|line| Line { number: before + line.number, ..line }.skip(&mut cloud, true));
    cloud.skipped.truncate(MOST_SHOWN);
    Ok(RawCloud { step: layout.step, unit: layout.unit, layout: layout.describe(), ..cloud })
}
