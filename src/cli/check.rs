//! `softgauge check`

use std::path::PathBuf;

use clap::Args;

use super::output;
use crate::wording::{count, printable};
use crate::{Error, Plan, Verdict};

#[derive(Args)]
pub(super) struct Check {
    #[arg(required = true, value_name = "PLAN")]
    plans: Vec<PathBuf>,
}

impl Check {
    pub fn execute(self) -> Result<Verdict, Error> {
        let mut verdict = Verdict::Pass;
        for path in &self.plans {
            match Plan::load(path) {
                Ok(plan) => output::print(
                    printable(&format!(
                        "{}: no mistakes; {}\n",
                        path.display(),
                        count(plan.graph().checks.len(), "characteristic")
                    ))
                    .as_bytes(),
                )?,
                Err(error) => {
                    output::complain(&error.render(output::style()));
                    verdict = Verdict::Error;
                }
            }
        }
        Ok(verdict)
    }
}
