//! The flags that give a plan's parameters other values, and a run other clouds.

use std::path::{Path, PathBuf};

use clap::Args;

use super::output;
use crate::document::Document;
use crate::plan::sets;
use crate::{Error, Inputs, Plan};

#[derive(Args)]
pub(super) struct Settings {
    /// Give a parameter another value, as in bore_size=42mm
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, String)>,
    /// Take the parameters' values from a YAML file; --set overrides it
    #[arg(long, value_name = "FILE")]
    pub params: Option<PathBuf>,
    /// Which of that file's sets
    #[arg(long, value_name = "NAME", requires = "params")]
    pub variant: Option<String>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("`{0}` is set twice, so {1} is not used")]
#[diagnostic(help("the last --set holds: give only the one that is meant"))]
struct SetTwice(String, String);

impl Settings {
    /// The flags as they were given.
    pub fn flags(&self) -> Vec<(&'static str, String)> {
        let file = self
            .params
            .iter()
            .map(|file| ("--params", file.display().to_string()))
            .chain(self.variant.iter().map(|name| ("--variant", name.clone())));
        file.chain(self.values.iter().map(|(name, value)| ("--set", format!("{name}={value}"))))
            .collect()
    }

    pub fn load(&self, plan: &Path) -> Result<Plan, Error> {
        self.load_variant(plan, self.variant.as_deref())
    }

    /// The set that is chosen, or else each of the file's.
    pub fn variants(&self) -> Result<Vec<Option<String>>, Error> {
        let file = self
            .params
            .as_deref()
            .filter(|_| self.variant.is_none())
            .map(Document::read)
            .transpose()?;
        let all: Vec<Option<String>> = file
            .iter()
            .flat_map(|file| sets::variants(&file.root))
            .map(|name| Some(name.to_owned()))
            .collect();
        Ok(if all.is_empty() { vec![self.variant.clone()] } else { all })
    }

    pub fn load_variant(&self, plan: &Path, variant: Option<&str>) -> Result<Plan, Error> {
        for (index, (name, value)) in self.values.iter().enumerate() {
            if self.values[index + 1..].iter().any(|later| later.0 == *name && later.1 != *value) {
                output::warn(SetTwice(name.clone(), value.clone()));
            }
        }
        Plan::load_with(plan, self.values(self.params.as_deref(), variant)?)
    }

    /// Those of a file, and then those of the flags.
    pub fn values(
        &self,
        file: Option<&Path>,
        variant: Option<&str>,
    ) -> Result<Vec<(String, String)>, Error> {
        let chosen = |file: Document| {
            sets::choose(&file.root, variant).map_err(|problem| file.error(problem))
        };
        let values = file.map(|file| Document::read(file).and_then(chosen)).transpose()?;
        Ok([values.unwrap_or_default(), self.values.clone()].concat())
    }
}

#[derive(Args)]
pub(super) struct Clouds {
    /// Read a cloud from this file, in place of the one that is named
    #[arg(id = "clouds", long = "cloud", value_name = "NAME=FILE", value_parser = assignment)]
    pub files: Vec<(String, String)>,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("the cloud `{0}` is given twice")]
#[diagnostic(help("one run inspects one part: run the plan once for each file"))]
struct CloudTwice(String);

impl Clouds {
    pub fn added_to(&self, mut inputs: Inputs) -> Result<Inputs, Error> {
        for (index, (name, file)) in self.files.iter().enumerate() {
            if self.files[..index].iter().any(|earlier| earlier.0 == *name) {
                return Err(Error::from_problem(CloudTwice(name.clone())));
            }
            inputs = inputs.with_file(name, file);
        }
        Ok(inputs)
    }
}

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts =
        text.split_once('=').filter(|(name, value)| !name.trim().is_empty() && !value.is_empty());
    parts
        .map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .ok_or("write a name from the plan, then =, then its value")
}
