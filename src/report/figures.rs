//! A check's numbers, rounded for people, but never so as to contradict its verdict.

use crate::eval::{CheckResult, Verdict};
use crate::units::Limits;

pub(super) struct Figures {
    pub value: String,
    pub limits: String,
    pub used: String,
}

impl Figures {
    pub fn of(check: &CheckResult) -> Self {
        let (usual, unit) = match check.unit {
            "mm" => (4, " mm"),
            "deg" => (3, "°"),
            _ => (6, ""),
        };
        let limits = Limits { lower: check.lower, upper: check.upper };
        let as_printed =
            |number: f64, decimals: usize| fixed(number, decimals).parse().unwrap_or(number);
        let is_faithful = |decimals: &usize| {
            let shown = |limit: Option<f64>| limit.map(|limit| as_printed(limit, decimals + 2));
            let printed = Limits { lower: shown(limits.lower), upper: shown(limits.upper) };
            check.value.is_none_or(|value| {
                (printed.excess(as_printed(value, *decimals)) <= 0.0) == limits.contain(value)
            })
        };
        let decimals = (usual..15).find(is_faithful).unwrap_or(15);
        let limit = |limit: f64| shortest(limit, decimals + 2);
        Self {
            value: check
                .value
                .map_or_else(|| "-".to_owned(), |value| fixed(value, decimals) + unit),
            limits: match (limits.lower, limits.upper) {
                (Some(lower), Some(upper)) => format!("{} .. {}", limit(lower), limit(upper)),
                (Some(lower), None) => format!(">= {}", limit(lower)),
                (None, Some(upper)) => format!("<= {}", limit(upper)),
                (None, None) => String::new(),
            },
            used: match check.basis.used.map(|share| (100.0 * share).round()) {
                Some(share) if share > 999.0 => ">999%".to_owned(),
                Some(share) if check.verdict == Verdict::Fail && share <= 100.0 => {
                    ">100%".to_owned()
                }
                Some(share) => format!("{share}%"),
                None => String::new(),
            },
        }
    }
}

fn fixed(number: f64, decimals: usize) -> String {
    if number.abs() >= 1e9 {
        return format!("{number:.decimals$e}");
    }
    let text = format!("{number:.decimals$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// With at most `decimals` digits after the point, and no zeros at the end.
pub(crate) fn shortest(number: f64, decimals: usize) -> String {
    let text = fixed(number, decimals);
    if text.contains('e') {
        text
    } else {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}
