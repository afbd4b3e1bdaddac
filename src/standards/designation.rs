//! Reads a designation, and hands its parts to the family that it belongs to.

use super::{DesignationError, ThreadStandard, acme, buttress, metric, pipe, trapezoidal, unified};
use crate::geometry::{Hand, Side};

/// The size, pitch and class of a thread that is designated in millimetres.
pub(super) struct Metric<'a> {
    pub diameter: f64,
    pub pitch: Option<f64>,
    pub starts: u32,
    /// One class, or the two of a fit.
    pub classes: Vec<&'a str>,
}

/// The size, pitch and class of a thread that is designated in inches.
pub(super) struct Inch<'a> {
    pub diameter: f64,
    pub threads_per_inch: Option<f64>,
    pub starts: u32,
    pub class: Option<&'a str>,
}

pub(super) fn parse(text: &str) -> Result<ThreadStandard, DesignationError> {
    let mut plain = respell(text);
    let left = take_word(&mut plain, "LH");
    take_word(&mut plain, "RH");
    let side = [("EXT", Side::External), ("INT", Side::Internal)]
        .into_iter()
        .find(|(word, _)| take_word(&mut plain, word));
    let mut thread = family(&mut Cursor(&plain))
        .ok_or_else(|| DesignationError::Unreadable(text.to_owned()))??;
    if !(thread.pitch > 0.0 && thread.minor_diameter > 0.0 && thread.starts > 0) {
        return Err(DesignationError::Impossible(text.to_owned()));
    }
    thread.hand = if left { Hand::Left } else { Hand::Right };
    if let Some((_, side)) = side {
        thread.keep_side(side)?;
    }
    Ok(thread)
}

/// Replaces a drawing's typography with plain characters.
fn respell(text: &str) -> String {
    let mut plain = String::new();
    for character in text.trim().chars() {
        match character {
            '×' | '*' => plain.push('x'),
            ',' => plain.push('.'),
            '–' | '—' | '−' | '‑' => plain.push('-'),
            '⁄' => plain.push('/'),
            '"' | '″' | '”' => plain.push(' '),
            space if space.is_whitespace() => plain.push(' '),
            other => match "½¼¾⅛⅜⅝⅞".chars().position(|fraction| fraction == other) {
                Some(i) => {
                    plain.push_str([" 1/2", " 1/4", " 3/4", " 1/8", " 3/8", " 5/8", " 7/8"][i])
                }
                None => plain.push(other),
            },
        }
    }
    plain
}

fn take_word(text: &mut String, word: &str) -> bool {
    let found = text.to_ascii_uppercase().find(word);
    found.map(|at| text.replace_range(at..at + word.len(), " ")).is_some()
}

/// `None` where the text has the form of no family.
fn family(text: &mut Cursor) -> Option<Result<ThreadStandard, DesignationError>> {
    if text.eat("Tr") {
        return Some(trapezoidal::trapezoidal(&text.metric()?));
    }
    if text.eat("M") {
        return Some(metric::thread(&text.metric()?));
    }
    if text.eat("S") {
        return Some(trapezoidal::sawtooth(&text.metric()?));
    }
    if let Some(kind) = ["G", "Rc", "Rp", "R", "NPT"].into_iter().find(|kind| text.eat(kind)) {
        let (size, pitch) = (text.size()?, text.threads_per_inch());
        return Some(pipe::thread(kind, size, pitch, text.only_word()?));
    }

    let marked = text.eat("#") || text.eat("No.");
    let size = text.size()?;
    let (threads_per_inch, starts) = text.inch_pitch()?;
    text.eat("-");
    if text.eat("NPT") {
        return Some(pipe::thread("NPT", size, threads_per_inch, text.only_word()?));
    }
    // "10-32" and "4-40" are numbered sizes; "1-32" and "4-4" are inches.
    let fine = threads_per_inch.is_some_and(|count| count > 32.0 || (size >= 5.0 && count >= 24.0));
    let numbered = size.fract() == 0.0 && size <= 12.0 && (marked || fine);
    if marked && !numbered {
        return None;
    }
    let names = [
        "ACME",
        "PUSH-BUTT",
        "BUTTRESS",
        "BUTT",
        "UNREF",
        "UNRC",
        "UNRF",
        "UNR",
        "UNEF",
        "UNC",
        "UNF",
        "UNS",
        "UN",
    ];
    let series = names.into_iter().find(|name| text.eat(name));
    let diameter = if numbered { 0.060 + 0.013 * size } else { size };
    let inch = Inch { diameter, threads_per_inch, starts, class: text.only_word()? };
    Some(match series {
        Some("ACME") => acme::thread(&inch),
        Some(name) if name.contains("BUTT") => buttress::thread(&inch),
        // A rounded root (UNR) does not change the limits.
        Some(name) => unified::thread(&inch, Some(&name.replace('R', ""))),
        None => unified::thread(&inch, threads_per_inch.map(|_| None)?),
    })
}

#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    /// Takes `word`, in any letter case, after any spaces.
    fn eat(&mut self, word: &str) -> bool {
        let rest = self.0.trim_start();
        let found = rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if found {
            self.0 = &rest[word.len()..];
        }
        found
    }

    /// Runs `read`, and steps back where it finds nothing.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn number(&mut self) -> Option<f64> {
        let rest = self.0.trim_start();
        let end = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
        let number = rest[..end].parse().ok().filter(|number| *number < 1e5)?;
        self.0 = &rest[end..];
        Some(number)
    }

    fn fraction(&mut self) -> Option<f64> {
        self.attempt(|text| {
            let above = text.number()?;
            let below = text.eat("/").then(|| text.number())??;
            (above < below).then_some(above / below)
        })
    }

    /// `1/2`, `1 1/4`, `1-1/4` or `0.500`.
    fn size(&mut self) -> Option<f64> {
        self.fraction().or_else(|| {
            let whole = self.number()?;
            let part = self.attempt(|text| {
                text.eat("-");
                text.fraction()
            });
            Some(whole + part.unwrap_or(0.0))
        })
    }

    fn threads_per_inch(&mut self) -> Option<f64> {
        self.attempt(|text| (text.eat("-") || text.eat("x")).then(|| text.size())?)
    }

    /// `-13`, or pitch and lead as in `-0.4P-0.8L`.
    fn inch_pitch(&mut self) -> Option<(Option<f64>, u32)> {
        let count = self.threads_per_inch();
        let lead = self.attempt(|text| {
            let lead = (text.eat("P") && text.eat("-")).then(|| text.number())??;
            text.eat("L").then_some(lead)
        });
        match lead {
            Some(lead) => Some((Some(1.0 / count?), starts(lead, count?))),
            None => Some((count, 1)),
        }
    }

    /// `12`, `12x1.75`, `16xPh3P1.5` or `40x14(P7)`, and then any classes.
    fn metric(&mut self) -> Option<Metric<'a>> {
        let diameter = self.number()?;
        let (mut pitch, mut count) = (None, 1);
        if self.eat("x") {
            let _ = self.eat("Ph") || self.eat("P");
            let lead = self.number()?;
            let bracket = self.eat("(");
            let stated = if self.eat("P") { self.number()? } else { lead };
            if bracket && !self.eat(")") {
                return None;
            }
            (pitch, count) = (Some(stated), starts(lead, stated));
        }
        // S, N and L name the length of engagement, which the class already allows for.
        let classes: Vec<&str> =
            self.words().filter(|word| !["S", "N", "L"].contains(word)).collect();
        let plausible = classes.len() <= 2
            && classes.iter().all(|class| class.starts_with(|c: char| c.is_ascii_digit()));
        plausible.then_some(Metric { diameter, pitch, starts: count, classes })
    }

    fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.0.split([' ', '-', '/']).filter(|word| !word.is_empty())
    }

    /// The rest, where it is one word or none.
    fn only_word(&self) -> Option<Option<&'a str>> {
        let mut words = self.words();
        let first = words.next();
        (words.next().is_none() && first.is_none_or(|word| word.len() <= 2)).then_some(first)
    }
}

/// Zero where the lead is no whole number of pitches. Inch drawings round both to a few digits.
fn starts(lead: f64, pitch: f64) -> u32 {
    let ratio = lead / pitch;
    if (ratio - ratio.round()).abs() < 0.005 && ratio < 100.0 { ratio.round() as u32 } else { 0 }
}
