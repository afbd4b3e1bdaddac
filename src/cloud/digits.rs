//! How finely a file's text gives its coordinates.

/// The numbers are judged by this many at the start.
const SAMPLE: usize = 3000;

#[derive(Default)]
pub(super) struct Digits {
    seen: usize,
    /// As powers of ten: the finest last digit, and the highest first one.
    finest: Option<i32>,
    highest: Option<i32>,
    most_significant: i32,
}

impl Digits {
    pub fn see(&mut self, number: &str) {
        self.seen += 1;
        if self.seen > SAMPLE {
            return;
        }
        let (mantissa, exponent) =
            number.split_once(['e', 'E']).map_or((number, 0), |(mantissa, exponent)| {
                (mantissa, exponent.parse::<i16>().map_or(0, i32::from))
            });
        let count = |text: &str| text.bytes().filter(u8::is_ascii_digit).count() as i32;
        let last = exponent - mantissa.split_once(['.', ',']).map_or(0, |parts| count(parts.1));
        let significant =
            count(mantissa.trim_start_matches(|sign: char| !('1'..='9').contains(&sign)));
        if significant > 0 {
            self.highest = self.highest.max(Some(last + significant));
        }
        if significant > 0 || exponent == 0 {
            self.finest = Some(self.finest.map_or(last, |finest| finest.min(last)));
        }
        self.most_significant = self.most_significant.max(significant);
    }

    /// Writers keep either so many decimals or so many significant digits, and may drop zeros at
    /// the end. Under the second habit, the largest numbers are the coarsest.
    pub fn step(&self) -> f64 {
        let by_significance = self
            .highest
            .filter(|_| self.most_significant >= 6)
            .map(|highest| highest - self.most_significant);
        self.finest.max(by_significance).map_or(0.0, |power| 10f64.powi(power.clamp(-300, 12)))
    }
}
