//! Runs a stored report's inspection again, and finds what differs.

use std::io::Read;
use std::path::{Path, PathBuf};

use miette::Diagnostic;
use serde_json::Value;
use thiserror::Error;

use super::differences::{Differences, changed, files, items, text};
use crate::cloud::matching_files;
use crate::eval::Study;
use crate::wording::io_reason;
use crate::{Error, Format, Inputs, Plan, decode, yaml};

const LARGEST_REPORT: u64 = 256 << 20;

#[derive(Debug, Error, Diagnostic)]
enum VerifyError {
    #[error("it cannot be read: {0}")]
    #[diagnostic(help("check the report's name, and the current folder"))]
    Unreadable(String),

    #[error("it is not a whole softgauge report of at most {} MiB, with each field given once", LARGEST_REPORT >> 20)]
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

#[derive(Default)]
pub(crate) struct Findings {
    pub inputs: Vec<String>,
    pub results: Vec<String>,
    /// Sentences that another version has put differently.
    pub wording: Vec<String>,
    /// Why the plan could not be run again.
    pub error: Option<Error>,
}

/// JSON in which no key is given twice: a reader would see the first, and a program take the last.
fn json(text: &str) -> Option<Value> {
    fn keys(value: &Value) -> usize {
        let own = value.as_object().into_iter().flat_map(|map| map.values());
        own.map(|value| 1 + keys(value)).chain(items(value).iter().map(keys)).sum()
    }
    let (mut colons, mut in_text, mut is_escaped) = (0, false, false);
    for byte in text.bytes() {
        colons += usize::from(byte == b':' && !in_text);
        in_text ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    serde_json::from_str(text).ok().filter(|value| keys(value) == colons)
}

impl Recorded {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_REPORT).read_to_end(&mut bytes))
            .map_err(|error| Error::about(path, VerifyError::Unreadable(io_reason(&error))))?;
        let report = decode::text(&bytes)
            .and_then(|text| json(&text).or_else(|| yaml::report(&text)))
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
        let mut findings = Findings::default();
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
            if cloud["replaced"] == false && own.is_some_and(|own| own != cloud["file"].as_str()) {
                findings
                    .inputs
                    .push(format!("cloud {name} is said to be the plan's own file, and is not"));
            }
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
        let differences = Differences::between(old, &new);
        (findings.results, findings.wording) = (differences.of_meaning, differences.of_wording);
        let is_unread = items(&new["inputs"]).len() < items(&old["inputs"]).len();
        if is_unread { Err(Error::new(inspection.problems, inspection.source)) } else { Ok(()) }
    }
}
