//! `softgauge check`

use std::path::{Path, PathBuf};

use clap::Args;

use super::output;
use super::settings::Settings;
use crate::review::warnings::warnings;
use crate::wording::count;
use crate::{Error, Plan, Verdict, diagnostic};

#[derive(Args)]
pub(super) struct Check {
    #[arg(required = true, value_name = "PLAN")]
    plans: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Exit with 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Check {
    pub fn execute(self) -> Result<Verdict, Error> {
        let variants = self.settings.variants()?;
        let cases: Vec<(&PathBuf, &Option<String>)> = self
            .plans
            .iter()
            .flat_map(|plan| variants.iter().map(move |variant| (plan, variant)))
            .collect();
        Ok(output::each(&cases, |(plan, variant)| self.check(plan, variant.as_deref())))
    }

    fn check(&self, path: &Path, variant: Option<&str>) -> Result<Verdict, Error> {
        let name = format!(
            "{}{}",
            path.display(),
            variant.map(|variant| format!(" as {variant}")).unwrap_or_default()
        );
        if let Some(templates) = Plan::read(path)?.templates_alone() {
            return output::say(&format!(
                "{name}: {}, each checked where it is used\n",
                count(templates, "template")
            ))
            .map(|()| Verdict::Pass);
        }
        let plan = self.settings.load_variant(path, variant).inspect_err(|_| {
            variant
                .iter()
                .for_each(|_| output::complain(&crate::wording::printable(&format!("{name}:\n"))))
        })?;
        let warnings = warnings(plan.graph(), plan.source());
        output::complain(&diagnostic::render(&warnings, plan.source(), output::style()));
        let but = if warnings.is_empty() {
            String::new()
        } else {
            format!("; {}", count(warnings.len(), "warning"))
        };
        output::say(&format!(
            "{name}: no mistakes; {}{but}\n",
            count(plan.graph().checks.len(), "characteristic")
        ))?;
        Ok(if self.deny_warnings && !warnings.is_empty() { Verdict::Fail } else { Verdict::Pass })
    }
}
