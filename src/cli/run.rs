//! `softgauge run`

use std::path::PathBuf;

use clap::Args;

use super::output::{self, FormatName};
use crate::{Error, Format, Inputs, Plan, Verdict, diagnostic};

#[derive(Args)]
pub(super) struct Run {
    plan: PathBuf,
    /// Read a cloud from this file, in place of the one that the plan names
    #[arg(long = "cloud", value_name = "NAME=FILE", value_parser = assignment)]
    clouds: Vec<(String, String)>,
    /// Give a parameter another value, as in bore_size=42mm
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    settings: Vec<(String, String)>,
    /// What standard output gets
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
    /// Also write the report here, in the format of its extension: .json, .yaml or .txt
    #[arg(long = "out", value_name = "FILE")]
    outs: Vec<PathBuf>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the cloud `{0}` is given twice")]
#[diagnostic(help("one run inspects one part: run the plan once for each file"))]
struct CloudTwice(String);

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts =
        text.split_once('=').filter(|(name, value)| !name.trim().is_empty() && !value.is_empty());
    parts
        .map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .ok_or("write a name from the plan, then =, then its value")
}

impl Run {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = Plan::load_with(&self.plan, self.settings)?;
        let mut inputs = Inputs::new();
        for (index, (name, file)) in self.clouds.iter().enumerate() {
            if self.clouds[..index].iter().any(|earlier| earlier.0 == *name) {
                return Err(Error::from_problem(CloudTwice(name.clone())));
            }
            inputs = inputs.with_file(name, file);
        }
        let read = [plan.files(&inputs), plan.files(&Inputs::new()), vec![self.plan]].concat();
        let formats: Vec<Format> =
            self.outs.iter().map(|out| output::format_of(out, &read)).collect::<Result<_, _>>()?;

        let inspection = plan.run(&inputs)?;
        output::complain(&diagnostic::render(
            &inspection.problems,
            &inspection.source,
            output::style(),
        ));
        output::print(&inspection.render(self.format.format()))?;
        for (out, format) in self.outs.iter().zip(formats) {
            output::write(out, &inspection.render(format))?;
        }
        Ok(inspection.verdict())
    }
}
