//! `softgauge run`

use std::path::PathBuf;

use clap::Args;

use super::sample::{self, Occasion};
use super::settings::{Clouds, Settings};
use super::wires::length;
use super::{formats, output, progress};
use crate::eval::{Sample, Study};
use crate::{Error, Format, Inputs, Verdict, diagnostic};

#[derive(Args)]
pub(super) struct Run {
    plan: PathBuf,
    #[command(flatten)]
    clouds: Clouds,
    #[command(flatten)]
    settings: Settings,
    /// What standard output gets
    #[arg(long, value_parser = formats::parser(&formats::ALL), default_value = "table")]
    format: Format,
    /// Also write the report here, in the format of its extension: .txt, .json, .yaml, .html, .xml (JUnit), .csv, .md, .xlsx or .dfq
    #[arg(long = "out", value_name = "FILE")]
    outs: Vec<PathBuf>,
    /// Estimate from so many trials what the points' noise contributes to each result
    #[arg(long, value_name = "TRIALS", num_args = 0..=1, default_missing_value = "100", value_parser = clap::value_parser!(u32).range(Study::TRIALS))]
    monte_carlo: Option<u32>,
    /// The standard deviation of that noise, as in 1um; the cloud's `noise`, or else an estimate, if not given
    #[arg(long, value_name = "LENGTH", value_parser = length, requires = "monte_carlo")]
    noise: Option<f64>,
    /// The seed of the trials' random numbers
    #[arg(long, default_value_t = 1, requires = "monte_carlo")]
    seed: u64,
    #[command(flatten)]
    occasion: Occasion,
    /// The part's serial number
    #[arg(long, value_name = "TEXT", value_parser = sample::text, help_heading = "For the report")]
    serial: Option<String>,
    /// The number of the nonconformance report, for the rows of a workbook that fail
    #[arg(long, value_name = "TEXT", value_parser = sample::text, help_heading = "For the report")]
    nonconformance: Option<String>,
}

impl Run {
    pub fn execute(self) -> Result<Verdict, Error> {
        Ok(self.attempt().unwrap_or_else(|error| output::stopped(&error, &self.plan, &self.outs)))
    }

    fn attempt(&self) -> Result<Verdict, Error> {
        let (plan, mut inputs) =
            (self.settings.load(&self.plan)?, self.clouds.added_to(Inputs::new())?);
        inputs.sample = Sample {
            serial: self.serial.clone(),
            nonconformance: self.nonconformance.clone(),
            ..self.occasion.sample()
        };
        inputs.study =
            self.monte_carlo.map(|trials| Study { trials, seed: self.seed, noise: self.noise });
        let read = [
            plan.files(&inputs),
            plan.files(&Inputs::new()),
            plan.own_files(),
            Vec::from_iter(self.settings.params.clone()),
        ]
        .concat();
        let formats = formats::of_files(&self.outs, &formats::ALL, &read)?;

        let inspection = progress::showing(&inputs.progress, "steps", || plan.run(&inputs))?;
        output::complain(&diagnostic::render(
            &inspection.problems,
            &inspection.source,
            output::style(),
        ));
        output::print(&inspection.render(self.format))?;
        let files: Vec<_> = self.outs.iter().zip(formats).collect();
        let written = output::each(&files, |(out, format)| {
            output::write(out, &inspection.render(*format)).map(|()| inspection.verdict())
        });
        Ok(if files.is_empty() { inspection.verdict() } else { written })
    }
}
