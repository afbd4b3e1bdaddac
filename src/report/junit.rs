//! JUnit XML. A failure is a result that is wrong; an error is one that could not be had.

use super::escape::xml;

pub(crate) struct TestCase {
    pub class: String,
    pub name: String,
    pub ending: Ending,
    pub output: String,
}

pub(crate) enum Ending {
    Passed,
    /// With a short message, and the whole of it.
    Failure(String, String),
    Error(String, String),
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
    let mut page = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {head}>\n  <testsuite {head} skipped=\"0\">\n    <properties>\n"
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
