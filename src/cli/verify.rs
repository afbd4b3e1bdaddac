//! `softgauge verify`

use std::path::PathBuf;

use clap::Args;

use super::output;
use super::settings::Clouds;
use crate::eval::VERSION;
use crate::replay::verify::Recorded;
use crate::terminal::labelled;
use crate::wording::count;
use crate::{Error, Verdict};

#[derive(Args)]
pub(super) struct Verify {
    /// A report in JSON or YAML
    report: PathBuf,
    /// Where the plan is now, if it has moved
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    clouds: Clouds,
}

/// Of each sort of difference.
const MOST_SHOWN: usize = 50;

impl Verify {
    pub fn execute(self) -> Result<Verdict, Error> {
        let recorded = Recorded::read(&self.report)?;
        let plan = self.plan.map_or_else(|| recorded.plan(), Ok)?;
        let given: Vec<&str> = self.clouds.files.iter().map(|cloud| cloud.0.as_str()).collect();
        let findings = recorded.run_again(&plan, &given, |inputs| self.clouds.added_to(inputs));

        let mut lines = vec![
            ("Report", self.report.display().to_string()),
            ("Plan", plan.display().to_string()),
        ];
        if recorded.version() != Some(VERSION) {
            let made =
                recorded.version().map_or("a version that it does not name".into(), |version| {
                    format!("version {version}")
                });
            lines.push(("Version", format!("it was made by {made}, and this is {VERSION}; so a difference in wording is listed, and not counted")));
        }
        for (heading, found) in [
            ("Inputs", &findings.inputs),
            ("Results", &findings.results),
            ("Wording", &findings.wording),
        ] {
            lines.extend(found.iter().take(MOST_SHOWN).map(|line| (heading, line.clone())));
            lines.extend(
                (found.len() > MOST_SHOWN)
                    .then(|| (heading, format!("and {} more", found.len() - MOST_SHOWN))),
            );
        }
        let (verdict, last) = match findings.inputs.len() + findings.results.len() {
            0 if findings.error.is_some() => (Verdict::Error, "ERROR: it could not be run again".to_owned()),
            0 if recorded.knows_its_plan() => (Verdict::Pass, format!("VERIFIED: the same inputs give the same results. The report's verdict is `{}`", recorded.verdict())),
            0 => (Verdict::Undecided, "UNDECIDED: the clouds and the results are the same, but the report holds no record of its plan".to_owned()),
            found => (Verdict::Fail, format!("NOT VERIFIED: {}", count(found, "difference"))),
        };
        output::say(&format!("{}\n{last}\n", labelled(&lines)))?;
        match findings.error {
            Some(error) if verdict == Verdict::Error => Err(error),
            Some(error) => {
                output::complain(&error.render(output::style()));
                Ok(verdict)
            }
            None => Ok(verdict),
        }
    }
}
