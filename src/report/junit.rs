//! JUnit XML. A failure is a result that is wrong; an error is one that could not be had.

use super::figures::Figures;
use super::outline;
use crate::escape::xml;
use crate::eval::{CheckResult, Report, Verdict};

pub(crate) struct TestCase {
    pub class: String,
    pub name: String,
    pub ending: Ending,
    pub output: String,
}

pub(crate) enum Ending {
    Passed,
    /// With the reason.
    Skipped(String),
    /// With a short message, and the whole of it.
    Failure(String, String),
    Error(String, String),
}

/// An undecided check is an error: it has not failed, and it must not look passed.
pub(super) fn render(report: &Report) -> String {
    let name = report.part.id.as_ref().unwrap_or(&report.plan.own.file);
    let case = |check: &CheckResult| {
        let figures = Figures::of(check, report);
        let limits = Some(figures.requirement())
            .filter(|limits| !limits.is_empty())
            .map(|limits| format!(", and must be {limits}"))
            .unwrap_or_default();
        let result = format!(
            "{}: {} is {}{limits}",
            check.verdict.word(),
            check.basis.characteristic,
            if check.value.is_some() { &figures.value } else { "unknown" }
        );
        let details = [
            Some(result.clone()),
            check.basis.note.clone(),
            check.basis.method.clone(),
            outline::uncertainty(check, report),
            outline::noise(check, report),
        ];
        let output = details.into_iter().flatten().collect::<Vec<String>>().join("\n");
        let ending = match check.verdict {
            Verdict::Reported if check.value.is_none() => {
                Ending::Skipped(check.basis.note.clone().unwrap_or_default())
            }
            Verdict::Pass | Verdict::Reported => Ending::Passed,
            Verdict::Fail => Ending::Failure(result, output.clone()),
            Verdict::Undecided | Verdict::Error => Ending::Error(result, output.clone()),
        };
        let output = if check.verdict.needs_attention() { String::new() } else { output };
        TestCase {
            class: name.clone(),
            name: format!(
                "{}{}",
                check.id,
                check.title.as_ref().map(|title| format!(" {title}")).unwrap_or_default()
            ),
            ending,
            output,
        }
    };
    let head = outline::head(report)
        .into_iter()
        .chain(outline::study(report).map(|study| ("Noise", study)))
        .chain(report.warnings.iter().map(|warning| ("Warning", warning.clone())));
    let properties: Vec<(String, String)> =
        head.map(|(heading, text)| (heading.to_lowercase(), text)).chain(report.record()).collect();
    suite(name, &properties, &report.checks.iter().map(case).collect::<Vec<TestCase>>())
}

/// For a run that gave no results at all.
pub(crate) fn not_run(name: &str, message: String, whole: String) -> String {
    let ending = Ending::Error(message, whole);
    suite(
        name,
        &[],
        &[TestCase {
            class: name.into(),
            name: "could not be run".into(),
            ending,
            output: String::new(),
        }],
    )
}

/// Whether a file starts as those that are written here do.
pub(crate) fn is_one(start: &[u8]) -> bool {
    memchr::memmem::find(start, b"?>\n<testsuites ").is_some()
}

pub(crate) fn suite(name: &str, properties: &[(String, String)], cases: &[TestCase]) -> String {
    let count = |is_counted: fn(&Ending) -> bool| {
        cases.iter().filter(|case| is_counted(&case.ending)).count()
    };
    let head = format!(
        "name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\"",
        xml(name),
        cases.len(),
        count(|ending| matches!(ending, Ending::Failure(..))),
        count(|ending| matches!(ending, Ending::Error(..))),
    );
    let skipped = count(|ending| matches!(ending, Ending::Skipped(_)));
    let mut page = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {head}>\n  <testsuite {head} skipped=\"{skipped}\">\n    <properties>\n"
    );
    page.extend(properties.iter().map(|(name, value)| {
        format!("      <property name=\"{}\" value=\"{}\"/>\n", xml(name), xml(value))
    }));
    page += "    </properties>\n";
    for case in cases {
        page += &format!(
            "    <testcase classname=\"{}\" name=\"{}\">\n",
            xml(&case.class),
            xml(&case.name)
        );
        let element = |tag: &str, message: &str, whole: &str| {
            format!("      <{tag} message=\"{}\">{}</{tag}>\n", xml(message), xml(whole))
        };
        page += &match &case.ending {
            Ending::Passed => String::new(),
            Ending::Skipped(reason) => element("skipped", reason, ""),
            Ending::Failure(message, whole) => element("failure", message, whole),
            Ending::Error(message, whole) => element("error", message, whole),
        };
        page.extend(
            (!case.output.is_empty())
                .then(|| format!("      <system-out>{}</system-out>\n", xml(&case.output))),
        );
        page += "    </testcase>\n";
    }
    page + "  </testsuite>\n</testsuites>\n"
}
