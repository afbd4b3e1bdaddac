//! `softgauge batch`

use std::path::PathBuf;

use clap::Args;
use miette::Diagnostic;

use super::sample::Occasion;
use super::settings::{Clouds, Settings};
use super::{formats, output, progress};
use crate::cloud::matching_files;
use crate::eval::in_file;
use crate::plan::CloudSpec;
use crate::series::Series;
use crate::wording::{choices, list};
use crate::{Error, Format, Inputs, Plan, Verdict};

#[derive(Args)]
pub(super) struct Batch {
    plan: PathBuf,
    /// One cloud for each part, in the order in which they were made. A file's stem is its part's serial number
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Which of the plan's clouds the files are, where it has several
    #[arg(long, value_name = "CLOUD")]
    into: Option<String>,
    #[command(flatten)]
    clouds: Clouds,
    #[command(flatten)]
    settings: Settings,
    /// What standard output gets
    #[arg(long, value_parser = formats::parser(formats::SERIES), default_value = "table")]
    format: Format,
    /// Also write the series here, in the format of its extension: .txt, .json, .yaml, .html, .csv or .dfq
    #[arg(long = "out", value_name = "FILE")]
    outs: Vec<PathBuf>,
    #[command(flatten)]
    occasion: Occasion,
}

const MOST_PARTS: usize = 100_000;

#[derive(Debug, thiserror::Error, Diagnostic)]
enum BatchError {
    #[error("it is not clear which of the plan's clouds the files are")]
    #[diagnostic(help("name one that no --cloud replaces with --into: {0}"))]
    WhichCloud(String),

    #[error("the plan's checks use no cloud called `{0}`")]
    #[diagnostic(help("{1}"))]
    NoCloud(String, String),

    #[error("a batch holds at most {MOST_PARTS} parts")]
    #[diagnostic(help("split it"))]
    TooMany,
}

impl Batch {
    pub fn execute(self) -> Result<Verdict, Error> {
        Ok(self.attempt().unwrap_or_else(|error| output::stopped(&error, &self.plan, &self.outs)))
    }

    fn attempt(&self) -> Result<Verdict, Error> {
        let (plan, mut inputs) =
            (self.settings.load(&self.plan)?, self.clouds.added_to(Inputs::new())?);
        inputs.sample = self.occasion.sample();
        let cloud = self.cloud(&plan)?;
        let files = self.files(cloud)?;
        let parts = files
            .iter()
            .flat_map(|file| {
                matching_files(file).and_then(Result::ok).unwrap_or(vec![file.clone()])
            })
            .collect();
        let read = [
            parts,
            plan.files(&inputs),
            plan.files(&Inputs::new()),
            plan.own_files(),
            Vec::from_iter(self.settings.params.clone()),
        ]
        .concat();
        let formats = formats::of_files(&self.outs, formats::SERIES, &read)?;

        let series = progress::showing(&inputs.progress, "parts", || {
            Series::run(&plan, &inputs, &cloud.name, &files)
        })?;
        series.errors.iter().for_each(|error| output::complain(&error.render(output::style())));
        output::print(&series.render(self.format))?;
        let outs: Vec<_> = self.outs.iter().zip(formats).collect();
        let written = output::each(&outs, |(out, format)| {
            output::write(out, &series.render(*format)).map(|()| series.verdict())
        });
        Ok(if outs.is_empty() { series.verdict() } else { written })
    }

    fn cloud<'a>(&self, plan: &'a Plan) -> Result<&'a CloudSpec, Error> {
        let is_needed = plan.graph().needed_for(&plan.graph().checks);
        let open: Vec<&CloudSpec> = plan
            .graph()
            .clouds()
            .filter(|(id, cloud)| {
                is_needed[*id] && self.clouds.files.iter().all(|given| given.0 != cloud.name)
            })
            .map(|cloud| cloud.1)
            .collect();
        let names = open.iter().map(|cloud| cloud.name.as_str());
        match (&self.into, &open[..]) {
            (Some(name), _) => {
                open.iter().find(|cloud| cloud.name == *name).copied().ok_or_else(|| {
                    BatchError::NoCloud(
                        name.clone(),
                        choices(name, names, "those that no --cloud replaces are"),
                    )
                })
            }
            (None, [only]) => Ok(*only),
            (None, []) => Err(BatchError::WhichCloud("there is none".into())),
            (None, _) => Err(BatchError::WhichCloud(list(names, "or"))),
        }
        .map_err(Error::from_problem)
    }

    /// A pattern that the shell has left is many parts, unless the plan reads one part from a pattern.
    fn files(&self, cloud: &CloudSpec) -> Result<Vec<PathBuf>, Error> {
        let is_one_part = cloud.fields.text("file").is_some_and(|file| file.contains(['*', '?']));
        let mut files = Vec::new();
        for file in &self.files {
            let matched =
                matching_files(file).filter(|_| !is_one_part).transpose().map_err(|error| {
                    Error::from_problem(in_file(error, &file.display().to_string()))
                })?;
            files.extend(matched.unwrap_or(vec![file.clone()]));
        }
        if files.len() > MOST_PARTS {
            Err(Error::from_problem(BatchError::TooMany))
        } else {
            Ok(files)
        }
    }
}
