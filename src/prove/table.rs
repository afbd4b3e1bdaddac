//! A proof for a terminal.

use textwrap::core::{Word, display_width};
use textwrap::{Options, WordSeparator};

use super::{Outcome, Proof, Turn, Witness};
use crate::simulate::End;
use crate::terminal::{grid, labelled};
use crate::units::INCH;
use crate::wording::{count, list, printable, shortest};

/// What 100 columns leave for the cells of six.
const ROOM: usize = 100 - 16;

impl Outcome {
    fn words(self) -> &'static str {
        ["proved", "CANNOT FAIL", "CANNOT PASS", "not simulated"][self as usize]
    }
}

impl Proof {
    pub fn table(&self) -> String {
        let mut notes: Vec<(&str, String)> = Vec::new();
        for check in &self.checks {
            let what = check.title.as_ref().unwrap_or(&check.characteristic);
            notes.extend(
                check
                    .reason
                    .as_ref()
                    .map(|reason| ("Notes", format!("{} ({what}): {reason}", check.id))),
            );
        }
        notes.extend(
            self.unchecked_features
                .iter()
                .map(|name| ("Unchecked", format!("{name}: no check with limits depends on it"))),
        );
        notes.extend(self.assumptions.iter().map(|note| ("Assumed", note.clone())));
        let sections = [self.rows(), labelled(&notes), self.summary()];
        sections
            .into_iter()
            .filter(|section| !section.is_empty())
            .collect::<Vec<String>>()
            .join("\n")
    }

    fn rows(&self) -> String {
        if self.checks.is_empty() {
            return String::new();
        }
        let mut rows = vec![
            ["Id", "Limit", "Simulated defect", "Value", "Verdict", "Outcome"].map(str::to_owned),
        ];
        for check in &self.checks {
            let first = rows.len();
            let unit = match check.unit {
                "mm" if self.in_inches => (INCH, " in"),
                "mm" => (1.0, " mm"),
                "deg" => (1.0, "°"),
                _ => (1.0, ""),
            };
            for turn in &check.turns {
                rows.extend([&turn.inside, &turn.outside].map(|part| row(unit, turn, part)));
            }
            if check.turns.is_empty() {
                let ends = [(End::Lower, check.limits.lower), (End::Upper, check.limits.upper)];
                let limits: Vec<String> = ends
                    .into_iter()
                    .filter_map(|(end, at)| Some(limit(end, at? / unit.0)))
                    .collect();
                rows.push([
                    String::new(),
                    limits.join("\n"),
                    "-".into(),
                    "-".into(),
                    "-".into(),
                    String::new(),
                ]);
            }
            (rows[first][0], rows[first][5]) = (check.id.clone(), check.outcome.words().to_owned());
        }
        // The id and the defect share what the numbers leave.
        let natural = |column: usize| {
            rows.iter().flat_map(|row| row[column].lines()).map(display_width).max().unwrap_or(0)
        };
        let room = ROOM.saturating_sub([1, 3, 4, 5].map(natural).iter().sum()).max(2);
        let id = natural(0).min(room - natural(2).min(room * 3 / 4)).max(1);
        rows.iter_mut().for_each(|row| row[2] = folded(&row[2], room - id).join("\n"));
        // A long id runs on down its check's rows.
        for own in rows.chunk_by_mut(|_, next| next[0].is_empty()) {
            let (mut lines, last) = (folded(&own[0][0], id).into_iter(), own.len() - 1);
            own[..last].iter_mut().for_each(|row| row[0] = lines.next().unwrap_or_default());
            own[last][0] = lines.collect::<Vec<String>>().join("\n");
        }
        grid(rows.into_iter().map(Vec::from).collect())
    }

    fn summary(&self) -> String {
        let tally = |outcome: Outcome| {
            let number = self.checks.iter().filter(|check| check.outcome == outcome).count();
            (number > 0).then(|| format!("{number} {}", outcome.words().to_lowercase()))
        };
        let outcomes =
            [Outcome::CannotFail, Outcome::CannotPass, Outcome::Proved, Outcome::NotSimulated];
        let tallies = match list(outcomes.into_iter().filter_map(tally), "and") {
            none if none.is_empty() => "the plan has no check with limits".to_owned(),
            tallies => tallies,
        };
        let heading = match self.outcome {
            Outcome::Proved if tally(Outcome::NotSimulated).is_some() => "PARTLY PROVED",
            Outcome::Proved => "PROVED",
            Outcome::CannotFail | Outcome::CannotPass => "FAULTY PLAN",
            Outcome::NotSimulated => "NOTHING PROVED",
        };
        match self.unchecked_features.len() {
            0 => format!("{heading}: {tallies}\n"),
            features => format!("{heading}: {tallies}; {} unchecked\n", count(features, "feature")),
        }
    }
}

fn limit(end: End, at: f64) -> String {
    format!("{} {}", if end == End::Lower { ">=" } else { "<=" }, shortest(at, 5))
}

fn row((size, unit): (f64, &str), turn: &Turn, part: &Witness) -> [String; 6] {
    // Enough decimals to show the two parts either side of the limit.
    let gap = [&turn.inside, &turn.outside].map(|part| (part.value - part.limit).abs() / size);
    let decimals = (-libm::log10(gap[0].min(gap[1]))).ceil().clamp(4.0, 9.0) as usize;
    let defects = if part.defects.is_empty() { "none".to_owned() } else { part.defects.join(" ") };
    let value = format!("{:.decimals$}{unit}", part.value / size);
    [
        String::new(),
        limit(turn.end, part.limit / size),
        defects,
        value,
        part.verdict.to_owned(),
        String::new(),
    ]
}

/// Breaks after a space, an underscore, an equals sign or a name's point where it can.
fn folded(text: &str, width: usize) -> Vec<String> {
    let separator = WordSeparator::Custom(|line| {
        let is_decimal =
            |at: usize| line[..at].ends_with('.') && line[at..].starts_with(char::is_numeric);
        let ends = line.match_indices([' ', '.', '_', '=']).map(|found| found.0 + 1);
        let ends: Vec<usize> =
            [0].into_iter().chain(ends.filter(|&at| !is_decimal(at))).chain([line.len()]).collect();
        Box::new((1..ends.len()).map(move |i| Word::from(&line[ends[i - 1]..ends[i]])))
    });
    let (text, options) =
        (printable(text).replace(['\t', '\n'], " "), Options::new(width).word_separator(separator));
    textwrap::wrap(&text, options).into_iter().map(String::from).collect()
}
