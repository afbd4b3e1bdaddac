//! `softgauge prove`

use std::path::PathBuf;

use clap::Args;

use super::output::FormatName;
use super::settings::Settings;
use crate::prove::prove;
use crate::{Error, Verdict};

#[derive(Args)]
#[command(
    after_help = "Exit codes, the first that applies: 2 the plan has mistakes, 1 a check cannot fail or \
    cannot pass,\n3 no check could be proved, 0 otherwise."
)]
pub(super) struct Prove {
    plan: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

impl Prove {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = self.settings.load(&self.plan)?;
        let proof = prove(plan.graph());
        self.format.print(&proof, || proof.table())?;
        Ok(proof.verdict())
    }
}
