//! `softgauge fmt`

use std::path::{Path, PathBuf};

use clap::Args;

use super::output;
use crate::diagnostic::Source;
use crate::plan::imports::read_file;
use crate::{Error, Verdict, syntax};

#[derive(Args)]
pub(super) struct Fmt {
    #[arg(required = true, value_name = "PLAN")]
    plans: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if a plan is not laid out in the usual way
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub fn execute(self) -> Result<Verdict, Error> {
        Ok(output::each(&self.plans, |path| self.lay_out(path)))
    }

    fn lay_out(&self, path: &Path) -> Result<Verdict, Error> {
        let file = read_file(path).map_err(|problem| Error::about(path, problem))?;
        let text = syntax::format(&file.text)
            .map_err(|problems| Error::new(problems, Source::of(file.clone())))?;
        if text == file.text {
            return Ok(Verdict::Pass);
        }
        if self.check {
            let same =
                text.lines().zip(file.text.lines()).take_while(|(new, old)| new == old).count();
            output::say(&format!(
                "{}: `softgauge fmt` would change it, from line {}\n",
                file.name,
                (same + 1).min(file.text.lines().count())
            ))?;
            return Ok(Verdict::Fail);
        }
        output::write(path, text.as_bytes())?;
        output::say(&format!("{}: laid out anew\n", file.name)).map(|()| Verdict::Pass)
    }
}
