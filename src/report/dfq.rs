//! The Q-DAS ASCII transfer format, with a key on every line. Lengths are in millimetres.

use encoding_rs::WINDOWS_1252;

use super::figures::Figures;
use super::outline;
use crate::escape::plain;
use crate::eval::{PartReport, Report, Sample, Verdict};
use crate::series::Part;
use crate::wording::shortest;

/// Enough that a value outside its limit never looks inside it.
const DECIMALS: usize = 13;
/// The most that a text field of the format holds.
const LONGEST_TEXT: usize = 255;

#[derive(Default)]
struct File(Vec<u8>);

impl File {
    /// Line ends, and the format's own separators, are control characters: `plain` takes them out.
    fn put(&mut self, key: &str, index: Option<usize>, text: Option<impl AsRef<str>>) {
        let Some(text) =
            text.map(|text| plain(text.as_ref())).filter(|text| !text.trim().is_empty())
        else {
            return;
        };
        self.0.extend(
            format!("{key}{} ", index.map(|index| format!("/{index}")).unwrap_or_default()).bytes(),
        );
        for letter in text.chars().take(LONGEST_TEXT).map(|letter| letter.to_string()) {
            // Read as Latin-1, the code page's bytes below 0xA0 would be control characters.
            self.0.push(match *WINDOWS_1252.encode(&letter).0 {
                [byte] if !(0x80..0xA0).contains(&byte) => byte,
                _ => b'?',
            });
        }
        self.0.extend(b"\r\n");
    }
}

/// From 2031-04-09T14:30 to 09.04.2031/14:30:00.
fn date(sample: &Sample) -> Option<String> {
    let mut parts = sample.date.as_ref()?.split(['-', 'T', ':']);
    let [year, month, day, hour, minute, second] = [(); 6].map(|()| parts.next().unwrap_or("00"));
    Some(format!("{day}.{month}.{year}/{hour}:{minute}:{second}"))
}

/// A part or a check with no value has no line of its own, so its verdict must stand in the header.
fn outcome(parts: &[Part]) -> String {
    let verdicts = parts.iter().map(|part| part.verdict);
    let tally = match parts {
        [only] => outline::tally(only.readings.iter().map(|reading| reading.verdict)),
        _ => format!("of {} parts, {}", parts.len(), outline::tally(verdicts.clone())),
    };
    format!("{}: {tally}", Verdict::gravest(verdicts).word().to_uppercase())
}

/// `report` describes the characteristics, and each of `parts` has a value for each, or none.
pub(super) fn render(report: &Report, parts: &[Part], warnings: &[String]) -> Vec<u8> {
    let report =
        &Report { part: PartReport { report_unit: "mm", ..report.part.clone() }, ..report.clone() };
    let (mut file, number) =
        (File::default(), |number: Option<f64>| number.map(|number| shortest(number, DECIMALS)));
    let or_dash = |text: &Option<String>| {
        Some(text.clone().filter(|text| !text.trim().is_empty()).unwrap_or("-".into()))
    };
    file.put("K0100", None, Some(report.checks.len().to_string()));
    let part = [
        ("K1001", or_dash(&report.part.id)),
        ("K1002", or_dash(&report.part.name)),
        ("K1004", or_dash(&report.part.revision)),
        ("K1222", report.sample.operator.clone()),
        ("K1900", Some(format!("{}. Rule: {}", outcome(parts), report.decision_rule))),
    ];
    part.into_iter().for_each(|(key, text)| file.put(key, None, text));
    // The pairs of K18x0 and K18x2 are the format's ten fields for the user's own use.
    let mut record = report.record();
    let unmeasured: Vec<&str> = parts
        .iter()
        .filter(|part| part.readings.iter().all(|reading| reading.value.is_none()))
        .map(Part::serial)
        .filter(|serial| !serial.is_empty())
        .collect();
    let cautions =
        [("parts with no values", unmeasured.join(", ")), ("warnings", warnings.join(". "))];
    record.splice(
        ..0,
        cautions
            .into_iter()
            .filter(|caution| !caution.1.is_empty())
            .map(|(what, text)| (what.to_owned(), text)),
    );
    record.extend(outline::study(report).map(|study| ("noise".into(), study)));
    let rest = record.split_off(record.len().min(9));
    let rest = (!rest.is_empty()).then(|| {
        (
            "more".into(),
            rest.iter()
                .map(|(what, value)| format!("{what} {value}"))
                .collect::<Vec<String>>()
                .join("; "),
        )
    });
    for (field, (what, value)) in record.into_iter().chain(rest).enumerate() {
        [(0, what), (2, value)]
            .into_iter()
            .for_each(|(last, text)| file.put(&format!("K18{field}{last}"), None, Some(text)));
    }
    for (check, index) in report.checks.iter().zip(1..) {
        let remarks = [
            Some(check.basis.characteristic.clone()),
            outline::uncertainty(check, report),
            outline::noise(check, report),
        ];
        let limit_type = |limit: Option<f64>| limit.map(|_| "1".to_owned());
        let fields = [
            ("K2001", Some(check.id.clone())),
            ("K2002", Some(check.name().to_owned())),
            ("K2022", Some(Figures::of(check, report).shown.decimals.to_string())),
            ("K2101", number(check.basis.nominal)),
            ("K2110", number(check.lower)),
            ("K2111", number(check.upper)),
            ("K2120", limit_type(check.lower)),
            ("K2121", limit_type(check.upper)),
            ("K2142", Some(check.unit.to_owned())),
            ("K2900", Some(remarks.into_iter().flatten().collect::<Vec<String>>().join("; "))),
        ];
        fields.into_iter().for_each(|(key, text)| file.put(key, Some(index), text));
    }
    for part in parts {
        // A missing value is left out: some readers take the format's empty one for a zero.
        for ((reading, check), index) in part
            .readings
            .iter()
            .zip(&report.checks)
            .zip(1..)
            .filter(|found| found.0.0.value.is_some())
        {
            let bonus = number(reading.upper.filter(|_| reading.upper != check.upper))
                .map(|upper| format!(", to an upper limit of {upper} with its bonus"))
                .unwrap_or_default();
            let fields = [
                ("K0001", number(reading.value)),
                ("K0002", Some("0".into())),
                ("K0004", date(&part.sample)),
                ("K0006", part.sample.lot.as_ref().map(|lot| format!("#{lot}"))),
                (
                    "K0009",
                    Some(format!(
                        "{}{bonus}; the part: {}",
                        reading.verdict.word(),
                        part.verdict.word()
                    )),
                ),
                ("K0014", part.sample.serial.clone()),
            ];
            fields.into_iter().for_each(|(key, text)| file.put(key, Some(index), text));
        }
    }
    file.0
}
