//! Runs a stored report's inspection again, and finds what differs.

use std::io::Read;
use std::path::{Path, PathBuf};

use miette::Diagnostic;
use serde_json::Value;
use thiserror::Error;

use crate::cloud::matching_files;
use crate::eval::Study;
use crate::wording::io_reason;
use crate::{Error, Format, Inputs, Plan, decode, yaml};

const LARGEST_REPORT: u64 = 256 << 20;
/// In millimetres and degrees: another version may sum in another order.
const SAME: f64 = 1e-9;
/// What a check's result is. Between versions, the wording of the rest may change.
const RESULT: [&str; 7] = ["id", "title", "value", "unit", "lower", "upper", "verdict"];

#[derive(Debug, Error, Diagnostic)]
enum VerifyError {
    #[error("it cannot be read: {0}")]
    #[diagnostic(help("check the report's name, and the current folder"))]
    Unreadable(String),

    #[error("it is not a whole softgauge report of at most {} MiB", LARGEST_REPORT >> 20)]
    #[diagnostic(help("give the file that `softgauge run --out REPORT.json` wrote"))]
    NoReport,

    #[error("it is in the format of a later softgauge (schema {0})")]
    #[diagnostic(help("verify it with the version that it names"))]
    Later(u64),

    #[error("it does not say which plan it is from")]
    #[diagnostic(help("name the plan with --plan FILE"))]
    NoPlan,

    #[error(
        "its {what}, {file}, is not in the current folder, nor in the report's or one above it"
    )]
    #[diagnostic(help("say where it is, with {flag}"))]
    Lost { what: String, file: String, flag: String },
}

pub(crate) struct Recorded {
    path: PathBuf,
    report: Value,
}

pub(crate) struct Findings {
    pub inputs: Vec<String>,
    pub results: Vec<String>,
    /// Why the plan could not be run again.
    pub error: Option<Error>,
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Recorded {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_REPORT).read_to_end(&mut bytes))
            .map_err(|error| Error::about(path, VerifyError::Unreadable(io_reason(&error))))?;
        let report = decode::text(&bytes)
            .and_then(|text| serde_json::from_str(&text).ok().or_else(|| yaml::report(&text)))
            .unwrap_or(Value::Null);
        match report["schema"].as_u64() {
            Some(1) if report["checks"].is_array() && report["inputs"].is_array() => {
                Ok(Self { path: path.to_owned(), report })
            }
            Some(later @ 2..) => Err(Error::about(path, VerifyError::Later(later))),
            _ => Err(Error::about(path, VerifyError::NoReport)),
        }
    }

    pub fn version(&self) -> Option<&str> {
        self.report["version"].as_str()
    }

    pub fn verdict(&self) -> &str {
        text(&self.report["verdict"])
    }

    pub fn knows_its_plan(&self) -> bool {
        self.report["plan"].is_object()
    }

    /// Where a file may be that the report names, the likeliest first.
    fn places(&self, file: &str) -> Vec<PathBuf> {
        let (file, report) =
            (PathBuf::from(file.replace('\\', "/")), self.path.canonicalize().unwrap_or_default());
        let beside = file.file_name().map(|name| self.path.with_file_name(name));
        let all = [file.clone()]
            .into_iter()
            .chain(report.ancestors().skip(1).map(|folder| folder.join(&file)))
            .chain(beside);
        all.filter(|path| path.is_file() || matching_files(path).is_some_and(|files| files.is_ok()))
            .collect()
    }

    /// Of the places, one that holds what was recorded; or else the likeliest.
    fn find(&self, entry: &Value, what: String, flag: String) -> Result<PathBuf, Error> {
        let (file, places) = (text(&entry["file"]), self.places(text(&entry["file"])));
        let is_same = |path: &&PathBuf| {
            places.len() > 1
                && crate::digest::of_file(path).is_ok_and(|sha256| sha256 == entry["sha256"])
        };
        places.iter().find(is_same).or(places.first()).cloned().ok_or_else(|| {
            Error::about(&self.path, VerifyError::Lost { what, file: file.to_owned(), flag })
        })
    }

    pub fn plan(&self) -> Result<PathBuf, Error> {
        if !self.knows_its_plan() {
            return Err(Error::about(&self.path, VerifyError::NoPlan));
        }
        self.find(&self.report["plan"], "plan".into(), "--plan FILE".into())
    }

    /// `given` are the clouds whose files the user has named, and `add` binds those.
    pub fn run_again(
        &self,
        path: &Path,
        given: &[&str],
        add: impl Fn(Inputs) -> Result<Inputs, Error>,
    ) -> Findings {
        let mut findings = Findings { inputs: Vec::new(), results: Vec::new(), error: None };
        findings.error = self.compare(path, given, add, &mut findings).err();
        findings
    }

    fn compare(
        &self,
        path: &Path,
        given: &[&str],
        add: impl Fn(Inputs) -> Result<Inputs, Error>,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let (old, written) = (&self.report, Plan::read(path)?);
        if let Some((plan, imports)) =
            written.source.files().split_first().filter(|_| self.knows_its_plan())
        {
            findings.inputs.extend(changed(
                &format!("the plan, {},", plan.name),
                &old["plan"]["sha256"],
                &plan.sha256,
            ));
            let imports: Vec<Value> = imports
                .iter()
                .map(|file| serde_json::json!({ "file": file.spelling(), "sha256": file.sha256 }))
                .collect();
            findings.inputs.extend(files(
                "import",
                "file",
                items(&old["plan"]["imports"]),
                &imports,
            ));
        }
        let set = items(&old["parameters"]).iter().filter(|parameter| parameter["set"] == true);
        let plan = Plan::load_with(
            path,
            set.map(|parameter| {
                (text(&parameter["name"]).to_owned(), text(&parameter["value"]).to_owned())
            })
            .collect(),
        )?;

        let (mut inputs, study) = (Inputs::new(), &old["monte_carlo"]);
        let trials = study["trials"].as_i64().filter(|trials| Study::TRIALS.contains(trials));
        inputs.study = trials.zip(study["seed"].as_u64()).map(|(trials, seed)| Study {
            trials: trials as u32,
            seed,
            noise: study["noise"].as_f64(),
        });
        for cloud in
            items(&old["inputs"]).iter().filter(|cloud| !given.contains(&text(&cloud["name"])))
        {
            let name = text(&cloud["name"]);
            let own = plan
                .graph()
                .clouds()
                .find(|known| known.1.name == name)
                .map(|known| known.1.fields.text("file"));
            if own.is_some_and(|own| cloud["replaced"] == true || own != cloud["file"].as_str()) {
                inputs = inputs.with_file(
                    name,
                    self.find(cloud, format!("cloud `{name}`"), format!("--cloud {name}=FILE"))?,
                );
            }
        }
        let inspection = plan.run(&add(inputs)?)?;
        let new: Value =
            serde_json::from_slice(&inspection.render(Format::Json)).unwrap_or_default();
        findings.inputs.extend(files(
            "cloud",
            "name",
            items(&old["inputs"]),
            items(&new["inputs"]),
        ));
        findings.results = results(old, &new);
        let is_unread = items(&new["inputs"]).len() < items(&old["inputs"]).len();
        if is_unread { Err(Error::new(inspection.problems, inspection.source)) } else { Ok(()) }
    }
}

fn changed(what: &str, old: &Value, new: &str) -> Option<String> {
    (old != new).then(|| format!("{what} has changed: its SHA-256 was {}, and is {new}", text(old)))
}

/// Pairs the entries of two lists by a field, and says which have no partner.
fn paired<'a>(
    what: &str,
    key: &str,
    [old, new]: [&'a [Value]; 2],
    mut each: impl FnMut(&str, &'a Value, &'a Value) -> Vec<String>,
) -> Vec<String> {
    let mut unpaired: std::collections::BTreeMap<&str, Vec<&Value>> = Default::default();
    new.iter().rev().for_each(|entry| unpaired.entry(text(&entry[key])).or_default().push(entry));
    let mut found = Vec::new();
    for entry in old {
        let name = format!("{what} {}", text(&entry[key]));
        match unpaired.get_mut(text(&entry[key])).and_then(Vec::pop) {
            Some(partner) => found.extend(each(&name, entry, partner)),
            None => found.push(format!("{name} is in the report, and not in this run")),
        }
    }
    found.extend(unpaired.into_values().flatten().map(|entry| {
        format!("{what} {} is in this run, and not in the report", text(&entry[key]))
    }));
    found
}

fn files(what: &str, key: &str, old: &[Value], new: &[Value]) -> Vec<String> {
    paired(what, key, [old, new], |name, old, new| {
        Vec::from_iter(changed(name, &old["sha256"], text(&new["sha256"])))
    })
}

fn is_same(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Number(a), Value::Number(b)) => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= SAME)
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_same(a, b)))
        }
        _ => old == new,
    }
}

fn results(old: &Value, new: &Value) -> Vec<String> {
    let is_same_version = old["version"] == new["version"];
    let fields = |name: &str, old: &Value, new: &Value, keys: &[&str]| -> Vec<String> {
        let differ = keys.iter().filter(|key| !is_same(&old[key], &new[key]));
        differ
            .map(|key| {
                if old[key].is_array() || old[key].is_object() {
                    format!("{name}: its `{key}` differs")
                } else {
                    format!("{name}: its {key} was {}, and is {}", old[key], new[key])
                }
            })
            .collect()
    };
    let mut found = fields("the report", old, new, &["verdict"]);
    found.extend(fields("the part", &old["part"], &new["part"], &["id", "name", "revision"]));
    found.extend(paired(
        "check",
        "id",
        [items(&old["checks"]), items(&new["checks"])],
        |name, old, new| {
            // The note of an error names files, which may have moved.
            let rest = new
                .as_object()
                .into_iter()
                .flat_map(|check| check.keys())
                .map(String::as_str)
                .filter(|key| is_same_version && (*key != "note" || new["verdict"] != "error"));
            Some(fields(name, old, new, &RESULT))
                .filter(|found| !found.is_empty())
                .unwrap_or_else(|| fields(name, old, new, &rest.collect::<Vec<&str>>()))
        },
    ));
    if found.is_empty() && is_same_version {
        found = fields(
            "the report",
            old,
            new,
            &["parameters", "decision_rule", "monte_carlo", "features", "datums", "warnings"],
        );
        found.extend(paired(
            "cloud",
            "name",
            [items(&old["inputs"]), items(&new["inputs"])],
            |name, old, new| {
                fields(name, old, new, &["points", "layout", "skipped_lines", "stylus"])
            },
        ));
    }
    found
}
