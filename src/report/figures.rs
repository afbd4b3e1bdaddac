//! A check's numbers, rounded for people, but never so as to contradict its verdict.

use crate::eval::{CheckResult, Report, Verdict};
use crate::units::{INCH, Limits};
use crate::wording::{fixed, shortest};

/// The unit in which people are shown a kind of value.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    /// In millimetres or degrees.
    pub size: f64,
    pub decimals: usize,
    /// As it follows a number.
    pub suffix: &'static str,
}

impl Shown {
    /// `unit` is that of the JSON report.
    pub fn of(unit: &str, report: &Report) -> Self {
        let (size, decimals, suffix) = match unit {
            "mm" if report.part.report_unit == "in" => (INCH, 5, " in"),
            "mm" => (1.0, 4, " mm"),
            "deg" => (1.0, 3, "°"),
            _ => (1.0, 6, ""),
        };
        Self { size, decimals, suffix }
    }

    /// With the usual digits, and so many more.
    pub fn bare(self, value: f64, more: usize) -> String {
        fixed(value / self.size, self.decimals + more)
    }

    /// With no zeros at the end.
    pub fn amount(self, value: f64) -> String {
        shortest(value / self.size, self.decimals + 2) + self.suffix
    }
}

pub(super) struct Figures {
    pub value: String,
    /// Without their unit.
    pub limits: String,
    pub used: String,
    pub shown: Shown,
}

impl Figures {
    pub fn of(check: &CheckResult, report: &Report) -> Self {
        let (limits, usual) =
            (Limits { lower: check.lower, upper: check.upper }, Shown::of(check.unit, report));
        let as_printed = |number: f64, decimals: usize| {
            fixed(number / usual.size, decimals).parse().unwrap_or(number)
        };
        let is_faithful = |decimals: &usize| {
            let shown = |limit: Option<f64>| limit.map(|limit| as_printed(limit, decimals + 2));
            let printed = Limits { lower: shown(limits.lower), upper: shown(limits.upper) };
            check.value.is_none_or(|value| {
                (printed.excess(as_printed(value, *decimals)) <= 0.0) == limits.contain(value)
            })
        };
        let shown =
            Shown { decimals: (usual.decimals..15).find(is_faithful).unwrap_or(15), ..usual };
        let limit = |limit: f64| shortest(limit / shown.size, shown.decimals + 2);
        Self {
            value: check
                .value
                .map_or_else(|| "-".to_owned(), |value| shown.bare(value, 0) + shown.suffix),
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
            shown,
        }
    }

    /// The limits with their unit, and in the signs of print.
    pub fn requirement(&self) -> String {
        if self.limits.is_empty() {
            String::new()
        } else {
            self.limits.replace("<=", "≤").replace(">=", "≥").replace("..", "to")
                + self.shown.suffix
        }
    }
}
