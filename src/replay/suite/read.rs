//! Reads a suite's YAML.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use miette::Diagnostic;
use thiserror::Error;

use super::{Amount, Case, Expected};
use crate::Verdict;
use crate::diagnostic::Problem;
use crate::plan::sets;
use crate::units;
use crate::wording::choices;
use crate::yaml::{Node, Scalar};

const SUITE: [&str; 4] = ["format", "plan", "tolerance", "cases"];
const CASE: [&str; 9] =
    ["name", "plan", "clouds", "params", "variant", "set", "tolerance", "verdict", "checks"];
const CHECK: [&str; 3] = ["verdict", "value", "tolerance"];

#[derive(Debug, Error, Diagnostic)]
enum SuiteError {
    #[error("the suite has no cases, so it would test nothing")]
    #[diagnostic(help("list them under `cases:`, each with a `name`, a `plan` and a `verdict`"))]
    Empty,

    #[error("{0} has no field `{1}`")]
    #[diagnostic(help("{2}"))]
    UnknownField(&'static str, String, String),

    #[error("{0} needs `{1}`")]
    #[diagnostic(help("add a line such as `{1}: {2}`"))]
    Missing(String, &'static str, &'static str),

    #[error("`{0}` must be {1}")]
    #[diagnostic(help("write it like `{0}: {2}`"))]
    Shape(String, &'static str, &'static str),

    #[error("there is no verdict `{0}`")]
    #[diagnostic(help("{1}"))]
    Verdict(String, String),

    #[error("two cases are called `{0}`")]
    #[diagnostic(help("give each its own name"))]
    SameName(String),

    #[error("the suite is in format {0}, and this softgauge knows only format 1")]
    #[diagnostic(help("run it with a later version"))]
    Later(String),
}

type Entry = (Scalar, Node);

#[derive(Clone, Copy)]
struct Map<'a>(&'a [Entry]);

fn shape((key, _): &Entry, wanted: &'static str, example: &'static str) -> Problem {
    key.blame(SuiteError::Shape(key.text.clone(), wanted, example))
}

impl<'a> Map<'a> {
    fn of(
        entries: &'a [Entry],
        what: &'static str,
        known: &[&'static str],
    ) -> Result<Self, Problem> {
        match entries.iter().find(|entry| !known.contains(&entry.0.text.as_str())) {
            Some((key, _)) => Err(key.blame(SuiteError::UnknownField(
                what,
                key.text.clone(),
                choices(&key.text, known.iter().copied(), "its fields are"),
            ))),
            None => Ok(Self(entries)),
        }
    }

    fn entry(self, key: &str) -> Option<&'a Entry> {
        self.0.iter().find(|entry| entry.0.text == key)
    }

    fn text(self, key: &str, example: &'static str) -> Result<Option<&'a Scalar>, Problem> {
        self.entry(key)
            .map(|entry| {
                if let Node::Text(text) = &entry.1 {
                    Ok(text)
                } else {
                    Err(shape(entry, "one value", example))
                }
            })
            .transpose()
    }

    fn map(self, key: &str, example: &'static str) -> Result<&'a [Entry], Problem> {
        match self.entry(key) {
            Some((_, Node::Map(entries))) => Ok(entries),
            Some(entry) => Err(shape(entry, "names with values", example)),
            None => Ok(&[]),
        }
    }

    /// One amount, or one for each dimension.
    fn tolerances(self) -> Result<Vec<Amount>, Problem> {
        let Some(entry) = self.entry("tolerance") else { return Ok(Vec::new()) };
        let one = |node: &Node| {
            if let Node::Text(text) = node {
                amount(text).filter(|amount| amount.value >= 0.0)
            } else {
                None
            }
        };
        let all = if let Node::List(items) = &entry.1 {
            items.iter().map(one).collect()
        } else {
            one(&entry.1).map(|only| vec![only])
        };
        all.ok_or_else(|| {
            shape(entry, "an amount with its unit, or a list of them", "[0.5 um, 0.01 deg]")
        })
    }
}

fn amount(text: &Scalar) -> Option<Amount> {
    units::parse(&text.text).map(|(value, unit)| Amount { value, unit })
}

fn verdict(word: &Scalar) -> Result<(Verdict, Scalar), Problem> {
    let found =
        Verdict::ALL.into_iter().find(|verdict| verdict.word().eq_ignore_ascii_case(&word.text));
    found.map(|verdict| (verdict, word.clone())).ok_or_else(|| {
        word.blame(SuiteError::Verdict(
            word.text.clone(),
            choices(&word.text, Verdict::ALL.map(Verdict::word), "the verdicts are"),
        ))
    })
}

/// `folder` is the suite's, which its files are named from.
pub(crate) fn read(root: &Node, folder: &Path) -> Result<Vec<Case>, Problem> {
    let Node::Map(entries) = root else { return Err(SuiteError::Empty.into()) };
    if let Some(format) = Map(entries).text("format", "1")?.filter(|format| format.text != "1") {
        return Err(format.blame(SuiteError::Later(format.text.clone())));
    }
    let suite = Map::of(entries, "a suite", &SUITE)?;
    let (key, listed) = match suite.entry("cases") {
        Some((key, Node::List(cases))) if !cases.is_empty() => (key, cases),
        Some(entry @ (_, Node::Map(_) | Node::Text(_))) => {
            return Err(shape(
                entry,
                "a list, with `- ` before each case",
                "[{ name: good part, verdict: pass }]",
            ));
        }
        _ => return Err(SuiteError::Empty.into()),
    };
    let (mut cases, mut names) = (Vec::new(), HashSet::new());
    for node in listed {
        let Node::Map(entries) = node else {
            return Err(key.blame(SuiteError::Missing("each case".into(), "name", "good part")));
        };
        let case = case(Map::of(entries, "a case", &CASE)?, suite, key, folder)?;
        if !names.insert(case.name.text.clone()) {
            return Err(case.name.blame(SuiteError::SameName(case.name.text.clone())));
        }
        cases.push(case);
    }
    Ok(cases)
}

fn case(own: Map, suite: Map, list_key: &Scalar, folder: &Path) -> Result<Case, Problem> {
    let first = own.0.first().map_or(list_key, |entry| &entry.0);
    let name = own
        .text("name", "good part")?
        .ok_or_else(|| first.blame(SuiteError::Missing("this case".into(), "name", "good part")))?;
    let missing = |field: &'static str, example: &'static str| {
        name.blame(SuiteError::Missing(format!("the case `{}`", name.text), field, example))
    };
    let path = |file: &Scalar| -> PathBuf { folder.join(file.text.replace('\\', "/")) };
    let cloud = |entry: &Entry| {
        if let Node::Text(file) = &entry.1 {
            Ok((entry.0.text.clone(), path(file)))
        } else {
            Err(shape(entry, "a file's name", "clouds/good.xyz"))
        }
    };
    let (params, variant) = (
        own.text("params", "sizes.yaml")?,
        own.text("variant", "PL-210")?.map(|variant| variant.text.clone()),
    );
    if params.is_none() && variant.is_some() {
        return Err(missing("params", "sizes.yaml"));
    }
    let tolerances = [own.tolerances()?, suite.tolerances()?].concat();
    Ok(Case {
        name: name.clone(),
        plan: path(
            own.text("plan", "plate.plan")?
                .or(suite.text("plan", "plate.plan")?)
                .ok_or_else(|| missing("plan", "plate.plan"))?,
        ),
        clouds: own
            .map("clouds", "{ scan: clouds/good.xyz }")?
            .iter()
            .map(cloud)
            .collect::<Result<_, _>>()?,
        params: params.map(|file| (path(file), variant)),
        settings: sets::settings(own.map("set", "{ bore_size: 42 mm }")?)?,
        verdict: verdict(own.text("verdict", "pass")?.ok_or_else(|| missing("verdict", "pass"))?)?
            .0,
        verdict_key: own.entry("verdict").map_or(name, |entry| &entry.0).clone(),
        checks: own
            .map("checks", "{ 1: pass }")?
            .iter()
            .map(|entry| expected(entry, &tolerances))
            .collect::<Result<_, _>>()?,
    })
}

fn expected(entry: &Entry, shared: &[Amount]) -> Result<Expected, Problem> {
    let (word, number, own) = match &entry.1 {
        Node::Text(text) if amount(text).is_some() => (None, Some(text), Vec::new()),
        Node::Text(text) if text.text.chars().all(char::is_alphabetic) => {
            (Some(text), None, Vec::new())
        }
        Node::Map(fields) => {
            let check = Map::of(fields, "a check", &CHECK)?;
            (check.text("verdict", "pass")?, check.text("value", "0.0123 mm")?, check.tolerances()?)
        }
        _ => (None, None, Vec::new()),
    };
    let value = number.map(|text| amount(text).map(|amount| (amount, text.clone())));
    let is_alike = |tolerance: &Amount| {
        value.iter().flatten().all(|value| value.0.unit.dimension == tolerance.unit.dimension)
    };
    if value.as_ref().map_or(word.is_none(), Option::is_none) || !own.iter().all(is_alike) {
        return Err(shape(
            entry,
            "a verdict, a value with its unit, or both; a tolerance has the value's dimension",
            "{ verdict: pass, value: 0.0123 mm, tolerance: 1 um }",
        ));
    }
    Ok(Expected {
        id: entry.0.clone(),
        verdict: word.map(verdict).transpose()?,
        value: value.flatten(),
        tolerances: [&own, shared].concat(),
    })
}
