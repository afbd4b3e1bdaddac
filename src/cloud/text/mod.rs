//! Text clouds. The layout is worked out from the content, and a file that could be read in two
//! ways is refused.

mod columns;
mod dialect;
mod layout;
mod rows;

pub(crate) use columns::parse_columns;
pub(crate) use dialect::{DECIMALS, SEPARATORS};

use super::{CloudError, Place, RawCloud};
use columns::Role;
use layout::Layout;

const LONGEST_LINE: usize = 10_000;

/// What the plan says about a file's layout.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub columns: Option<Vec<Role>>,
    /// One of [`SEPARATORS`].
    pub separator: Option<&'static str>,
    /// One of [`DECIMALS`].
    pub decimal: Option<&'static str>,
    /// Lines to pass over at the top.
    pub skip: usize,
}

/// A line of the file, numbered from one, without its line end.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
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

    fn check_length(&self) -> Result<(), CloudError> {
        if self.text.len() > LONGEST_LINE {
            Err(CloudError::LongLine { limit: LONGEST_LINE, place: self.place(self.text) })
        } else {
            Ok(())
        }
    }

    fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| b" \t,;|\x1a".contains(&byte))
    }

    /// What follows the comment sign, on a line that starts with one. "#3" is a label.
    fn comment(&self) -> Option<&str> {
        let text = self.text.trim_ascii_start();
        let is_label = |rest: &str| {
            let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            after_digits.len() < rest.len() && after_digits.starts_with([' ', '\t', ',', ';', '|'])
        };
        text.strip_prefix('#').filter(|rest| !is_label(rest)).or_else(|| text.strip_prefix("//"))
    }
}

pub(super) fn read(bytes: &[u8], hints: &Hints) -> Result<RawCloud, CloudError> {
    let text = crate::decode::text(bytes).ok_or(CloudError::NotText)?;
    if text.trim_ascii_start().is_empty() {
        return Err(CloudError::Empty);
    }
    let layout = Layout::detect(&text, hints)?;
    let mut cloud = rows::read(&text, &layout)?;
    let found = cloud.points.positions.len();
    if let Some((announced, place)) = layout.count.clone().filter(|count| count.0 != found) {
        return Err(CloudError::WrongCount { announced, found, place });
    }
    cloud.skipped_lines += layout.skipped_lines;
    Ok(RawCloud { unit: layout.unit, layout: layout.describe(), ..cloud })
}
