//! `softgauge explain`, `graph` and `diff`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::output::{self, FormatName};
use super::settings::Settings;
use crate::review::diff::{Change, Difference, diff};
use crate::review::{drawing, explain};
use crate::terminal::labelled;
use crate::wording::count;
use crate::{Error, Plan, Verdict};

#[derive(Args)]
pub(super) struct Explain {
    plan: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[arg(long, value_enum, default_value = "text")]
    format: Prose,
}

#[derive(Clone, Copy, ValueEnum)]
enum Prose {
    Text,
    #[value(alias = "md")]
    Markdown,
}

impl Explain {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = self.settings.load(&self.plan)?;
        let write = match self.format {
            Prose::Text => explain::text,
            Prose::Markdown => explain::in_markdown,
        };
        output::say(&write(plan.graph(), plan.source())).map(|()| Verdict::Reported)
    }
}

#[derive(Args)]
pub(super) struct Graph {
    plan: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[arg(long, value_enum, default_value = "dot")]
    format: Notation,
}

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    Dot,
    Mermaid,
}

impl Graph {
    pub fn execute(self) -> Result<Verdict, Error> {
        let draw = match self.format {
            Notation::Dot => drawing::dot,
            Notation::Mermaid => drawing::mermaid,
        };
        output::say(&draw(self.settings.load(&self.plan)?.graph())).map(|()| Verdict::Reported)
    }
}

#[derive(Args)]
pub(super) struct Diff {
    old: PathBuf,
    new: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// The old plan's file of parameters, where that has changed too
    #[arg(long, value_name = "FILE", requires = "params")]
    old_params: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

impl Diff {
    pub fn execute(self) -> Result<Verdict, Error> {
        let (settings, params) = (&self.settings, self.settings.params.as_deref());
        let names = |path: &Path| Plan::read(path).map(|written| written.parameter_names());
        let [in_old, in_new] = [names(&self.old)?, names(&self.new)?];
        // A parameter that only the other plan has is no mistake here.
        let load = |path: &Path, file: Option<&Path>, own: &[String], other: &[String]| {
            let mut values = settings.values(file, settings.variant.as_deref())?;
            values.retain(|(name, _)| own.contains(name) || !other.contains(name));
            Plan::load_with(path, values)
        };
        let old = load(&self.old, self.old_params.as_deref().or(params), &in_old, &in_new)?;
        let difference = diff(old.graph(), load(&self.new, params, &in_new, &in_old)?.graph());
        self.format.print(&difference, || table(&difference))?;
        Ok(if difference.changes.is_empty() { Verdict::Pass } else { Verdict::Fail })
    }
}

fn table(Difference { changes, wording }: &Difference) -> String {
    let lines = |changes: &[Change]| -> String {
        changes
            .iter()
            .map(|change| {
                labelled(&[(
                    &format!("{:<9}", change.kind),
                    format!("{}: {}", change.subject, change.detail),
                )])
            })
            .collect()
    };
    let last = if changes.is_empty() {
        "SAME: no change of meaning\n".to_owned()
    } else {
        format!("DIFFERENT: {} of meaning\n", count(changes.len(), "change"))
    };
    let wording = if wording.is_empty() {
        String::new()
    } else {
        format!("In wording only:\n{}", lines(wording))
    };
    [lines(changes), wording, last]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<String>>()
        .join("\n")
}
