//! The flags that say which part was measured, when, and by whom.

use clap::Args;

use crate::eval::Sample;

#[derive(Args)]
#[command(next_help_heading = "For the report")]
pub(super) struct Occasion {
    /// The lot that it is from
    #[arg(long, value_name = "TEXT", value_parser = text)]
    lot: Option<String>,
    /// Who measured it
    #[arg(long, value_name = "TEXT", value_parser = text)]
    operator: Option<String>,
    /// When, as 2031-04-09 or 2031-04-09T14:30. Without it, a report has no date
    #[arg(long, value_parser = date)]
    date: Option<String>,
}

const LONGEST: usize = 255;

pub(super) fn text(text: &str) -> Result<String, String> {
    (1..=LONGEST)
        .contains(&text.chars().count())
        .then(|| text.to_owned())
        .ok_or(format!("write from 1 to {LONGEST} characters"))
}

fn date(text: &str) -> Result<String, &'static str> {
    const SHAPE: &str = "0000-00-00T00:00:00";
    let text = text.replacen(' ', "T", 1);
    let is_shaped = [10, 16, 19].contains(&text.len())
        && text.bytes().zip(SHAPE.bytes()).all(|(found, wanted)| {
            if wanted == b'0' { found.is_ascii_digit() } else { found == wanted }
        });
    let mut numbers = text.split(['-', 'T', ':']).map(|number| number.parse().unwrap_or(0u32));
    let [year, month, day, hour, minute, second] = [(); 6].map(|()| numbers.next().unwrap_or(0));
    let days = match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    (is_shaped && (1..=days).contains(&day) && hour < 24 && minute < 60 && second < 60)
        .then(|| text.clone())
        .ok_or("write a real date as 2031-04-09, or with its time as 2031-04-09T14:30")
}

impl Occasion {
    pub fn sample(&self) -> Sample {
        Sample {
            lot: self.lot.clone(),
            operator: self.operator.clone(),
            date: self.date.clone(),
            ..Sample::default()
        }
    }
}
