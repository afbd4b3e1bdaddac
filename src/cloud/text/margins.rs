//! The lines above and below a text cloud's rows: which they are, and what they say.

use super::Line;
use super::dialect::{Cell, Dialect};
use super::header::length_unit;
use crate::cloud::CloudError;
use crate::units::Unit;

const MOST_FOOTER_LINES: usize = 12;
const SUMMARIES: [&str; 14] = [
    "mean",
    "average",
    "avg",
    "median",
    "stddev",
    "stdev",
    "sigma",
    "total",
    "sum",
    "min",
    "max",
    "range",
    "mittelwert",
    "summe",
];

/// In small letters, without punctuation.
pub(super) fn words(text: &str) -> Vec<String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The unit of a row of units under the header, or of a title such as "Units: inch".
pub(super) fn stated_unit(line: &Line) -> Result<Option<Unit>, CloudError> {
    let words = words(line.text);
    let is_length = |word: &String| length_unit(word).is_some() || word == "cm";
    let stated: Vec<&String> =
        match words.iter().position(|word| ["unit", "units", "einheit"].contains(&word.as_str())) {
            Some(at) => words[at + 1..]
                .iter()
                .take(2)
                .take_while(|word| is_length(word))
                .last()
                .into_iter()
                .collect(),
            None if words.len() >= 2 && words.iter().all(is_length) => words.iter().collect(),
            None => Vec::new(),
        };
    let first = stated.first().and_then(|word| length_unit(word));
    match stated.iter().find(|word| first.is_none() || length_unit(word) != first) {
        Some(word) => Err(CloudError::HeaderUnit((*word).clone())),
        None => Ok(first),
    }
}

/// Where the rows end. Below them may stand remarks, and a spreadsheet's means and totals.
pub(super) fn end_of_rows(text: &str, start: usize, dialect: Dialect, cells: &[Cell]) -> usize {
    let (mut end, mut fields) = (text.len(), Vec::new());
    for line in text[start..]
        .lines()
        .rev()
        .filter(|text| !Line { number: 0, text }.is_blank())
        .take(MOST_FOOTER_LINES)
    {
        let at = line.as_ptr().addr() - text.as_ptr().addr();
        dialect.split(line, &mut fields);
        let Some(first) =
            fields.first().filter(|first| dialect.cell(first) == Cell::Text && at > start)
        else {
            break;
        };
        let name = words(first).concat();
        // What is left of a torn row starts like the rows before it.
        let is_label = cells[0] == Cell::Text
            && text[start..at]
                .lines()
                .rev()
                .take(1000)
                .any(|row| row.trim_start_matches([' ', '"']).starts_with(first));
        let may_be_torn = cells[0] == Cell::Text && end == text.len() && !text.ends_with('\n');
        let is_summary = SUMMARIES.contains(&name.as_str());
        let is_remark = name.starts_with(char::is_alphabetic)
            && fields.len() != cells.len()
            && !may_be_torn
            && !words(line).iter().any(|word| word == "nan")
            && fields
                .iter()
                .all(|field| dialect.number(field).is_none_or(|number| number.fract() == 0.0));
        if is_label || !(is_summary || is_remark) {
            break;
        }
        end = at;
    }
    end
}

/// Whether a line that is no row could have been one.
pub(super) fn holds_coordinates(text: &str) -> bool {
    let is_fraction =
        |word: &&str| word.contains(['.', ',']) && word.replace(',', ".").parse::<f64>().is_ok();
    let count = |separators: &[char]| {
        text.trim_start_matches(['#', '/']).split(separators).filter(is_fraction).count()
    };
    count(&[' ', '\t', ';', '|']).max(count(&[' ', '\t', ','])) >= 3
}
