//! `softgauge prove`

use std::path::PathBuf;

use clap::Args;

use super::output::FormatName;
use super::run::assignment;
use crate::prove::prove;
use crate::{Error, Plan, Verdict};

#[derive(Args)]
#[command(
    after_help = "Exit codes, the first that applies: 2 the plan has mistakes, 1 a check cannot fail or \
    cannot pass,\n3 no check could be proved, 0 otherwise."
)]
pub(super) struct Prove {
    plan: PathBuf,
    /// Give a parameter another value, as in bore_size=42mm
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    settings: Vec<(String, String)>,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

impl Prove {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = Plan::load_with(&self.plan, self.settings)?;
        let proof = prove(plan.graph());
        self.format.print(&proof, || proof.table())?;
        Ok(proof.verdict())
    }
}
