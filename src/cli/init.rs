//! `softgauge init`

use std::path::{Component, Path, PathBuf};

use clap::Args;
use miette::Diagnostic;

use super::output;
use crate::cloud::{Cloud, CloudError, Hints, RawCloud, matching_files};
use crate::eval::in_file;
use crate::units::Unit;
use crate::{Error, Verdict, starter};

#[derive(Args)]
pub(super) struct Init {
    /// A cloud, or a pattern such as "points/*.xyz"
    file: PathBuf,
    /// The unit of its coordinates, where the file does not state it; mm is assumed
    #[arg(long, value_parser = ["mm", "um", "m", "in"])]
    unit: Option<String>,
    /// Write the plan to this new file, and not to standard output
    #[arg(long, value_name = "PLAN")]
    out: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error, Diagnostic)]
#[error("{0} exists already")]
#[diagnostic(help("choose another name: a draft never replaces a file"))]
struct Exists(PathBuf);

impl Init {
    pub fn execute(self) -> Result<Verdict, Error> {
        if let Some(out) = self.out.as_ref().filter(|out| out.exists()) {
            return Err(Error::from_problem(Exists(out.clone())));
        }
        let refuse = |error: CloudError, path: &Path| {
            Error::from_problem(in_file(error, &path.display().to_string()))
        };
        let (pattern, mut unit) = (
            matching_files(&self.file).transpose().map_err(|error| refuse(error, &self.file))?,
            self.unit.as_deref().map(|unit| (unit, false)),
        );
        let mut parts = Vec::new();
        for path in pattern.as_deref().unwrap_or(std::slice::from_ref(&self.file)) {
            let raw =
                RawCloud::read(path, &Hints::default()).map_err(|error| refuse(error, path))?;
            unit = unit.or(raw.unit.is_none().then_some(("mm", true)));
            parts.push((
                path.as_path(),
                raw.into_millimetres(unit.and_then(|unit| Unit::named(unit.0)))
                    .map_err(|error| refuse(error, path))?,
            ));
        }
        let cloud = if pattern.is_some() {
            Cloud::of_files(&parts).map_err(|error| refuse(error, &self.file))?
        } else {
            parts.swap_remove(0).1
        };

        let folder = self
            .out
            .as_deref()
            .and_then(Path::parent)
            .filter(|folder| !folder.as_os_str().is_empty());
        let file =
            folder.and_then(|folder| seen_from(folder, &self.file)).unwrap_or(self.file.clone());
        let plan = starter::draft(&cloud, &file.to_string_lossy(), unit);
        match &self.out {
            Some(out) => output::write(out, plan.as_bytes()).and_then(|()| {
                output::say(&format!(
                    "{0}: a draft; read it, and try `softgauge run {0}`\n",
                    out.display()
                ))
            }),
            None => output::say(&plan),
        }?;
        Ok(Verdict::Reported)
    }
}

fn seen_from(folder: &Path, file: &Path) -> Option<PathBuf> {
    let (from, to) = (
        folder.canonicalize().ok()?,
        Path::new(".").join(file).parent()?.canonicalize().ok()?.join(file.file_name()?),
    );
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    Some(
        from.components()
            .skip(shared)
            .map(|_| Component::ParentDir)
            .chain(to.components().skip(shared))
            .collect(),
    )
}
