//! `softgauge run`

use std::path::PathBuf;

use clap::Args;

use super::output::{self, FormatName};
use super::settings::{Clouds, Settings};
use crate::{Error, Format, Inputs, Verdict, diagnostic};

#[derive(Args)]
pub(super) struct Run {
    plan: PathBuf,
    #[command(flatten)]
    clouds: Clouds,
    #[command(flatten)]
    settings: Settings,
    /// What standard output gets
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
    /// Also write the report here, in the format of its extension: .json, .yaml or .txt
    #[arg(long = "out", value_name = "FILE")]
    outs: Vec<PathBuf>,
}

impl Run {
    pub fn execute(self) -> Result<Verdict, Error> {
        let (plan, inputs) =
            (self.settings.load(&self.plan)?, self.clouds.added_to(Inputs::new())?);
        let read = [
            plan.files(&inputs),
            plan.files(&Inputs::new()),
            plan.own_files(),
            Vec::from_iter(self.settings.params),
        ]
        .concat();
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
