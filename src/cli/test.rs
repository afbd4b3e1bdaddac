//! `softgauge test`

use std::path::{Path, PathBuf};

use clap::Args;
use miette::Diagnostic;
use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use super::output;
use crate::document::Document;
use crate::eval::VERSION;
use crate::replay::suite::{self, Case, Outcome};
use crate::report::junit::{self, Ending, TestCase};
use crate::terminal::labelled;
use crate::wording::{count, list};
use crate::{Error, Verdict};

#[derive(Args)]
pub(super) struct Test {
    suite: PathBuf,
    /// Write today's values into the suite, for each case whose own verdict still holds
    #[arg(long)]
    update: bool,
    /// Also write the outcome here, as JUnit XML
    #[arg(long, visible_alias = "out", value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run only the I-th of every N cases, as in 2/4
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: (usize, usize),
}

#[derive(Debug, thiserror::Error, Diagnostic)]
#[error("shard {0}/{1} holds none of the suite's {2}, so it would test nothing")]
#[diagnostic(help("use no more shards than there are cases"))]
struct EmptyShard(usize, usize, String);

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, all)| index.trim().parse().ok().zip(all.trim().parse().ok()));
    numbers
        .filter(|(index, all)| (1..=*all).contains(index))
        .ok_or("write which shard, from 1, and of how many, as in 2/4")
}

impl Test {
    pub fn execute(self) -> Result<Verdict, Error> {
        Ok(self
            .attempt()
            .unwrap_or_else(|error| output::stopped(&error, &self.suite, self.junit.as_slice())))
    }

    fn attempt(&self) -> Result<Verdict, Error> {
        let file = Document::read(&self.suite)?;
        let all = suite::read(&file.root, self.suite.parent().unwrap_or(Path::new("")))
            .map_err(|problem| file.error(problem))?;
        let chosen: Vec<&Case> = all.iter().skip(self.shard.0 - 1).step_by(self.shard.1).collect();
        if chosen.is_empty() {
            return Err(Error::from_problem(EmptyShard(
                self.shard.0,
                self.shard.1,
                count(all.len(), "case"),
            )));
        }
        let read: Vec<PathBuf> =
            all.iter().flat_map(Case::files).chain([&self.suite]).cloned().collect();
        self.junit.iter().try_for_each(|out| {
            output::extension(out, &[&["xml"]]).and_then(|_| output::spare(out, &read))
        })?;

        let outcomes: Vec<(&Case, Outcome)> =
            chosen.par_iter().map(|case| (*case, case.run())).collect();
        let mut updated = Vec::new();
        if self.update {
            let text;
            (text, updated) = suite::update(file.text(), &all, &outcomes)
                .map_err(|problem| file.error(problem))?;
            (!updated.is_empty())
                .then(|| output::write(&self.suite, text.as_bytes()))
                .transpose()?;
        }

        let (mut lines, mut tests) = (Vec::new(), Vec::new());
        for (case, outcome) in &outcomes {
            let (name, is_updated) =
                (case.name.text.clone(), updated.contains(&case.name.text.as_str()));
            let (fate, said, ending) = match outcome {
                Outcome::NotRun(error) => {
                    output::complain(&error.render(output::style()));
                    ("ERROR", &[][..], Ending::Error(error.first_sentence(), error.to_string()))
                }
                Outcome::Ran { differences, .. } if is_updated => {
                    ("updated", &differences[..], Ending::Passed)
                }
                Outcome::Ran { differences, .. } if differences.is_empty() => {
                    ("ok", &[][..], Ending::Passed)
                }
                Outcome::Ran { differences, .. } => (
                    "FAILED",
                    &differences[..],
                    Ending::Failure(differences[0].clone(), differences.join("\n")),
                ),
            };
            lines.extend(
                [(fate, name.clone())]
                    .into_iter()
                    .chain(said.iter().map(|line| ("", format!("- {line}")))),
            );
            tests.push((
                fate,
                TestCase {
                    class: case.plan.file_stem().unwrap_or_default().to_string_lossy().into(),
                    name,
                    ending,
                    output: String::new(),
                },
            ));
        }
        let number = |fate: &str| tests.iter().filter(|test| test.0 == fate).count();
        let verdict = [("ERROR", Verdict::Error), ("FAILED", Verdict::Fail)]
            .into_iter()
            .find(|fate| number(fate.0) > 0)
            .map_or(Verdict::Pass, |fate| fate.1);
        let fates = [
            ("ERROR", "not run"),
            ("FAILED", "failed"),
            ("updated", "updated"),
            ("ok", "as expected"),
        ];
        let tally = list(
            fates
                .into_iter()
                .filter(|fate| number(fate.0) > 0)
                .map(|(fate, words)| format!("{} {words}", number(fate))),
            "and",
        );
        let caution = if self.update && number("FAILED") > 0 {
            "--update leaves a case that has another verdict, or no longer fails a check: find out why, and edit it by hand.\n"
        } else {
            ""
        };
        let table: String = lines
            .iter()
            .map(|(fate, text)| labelled(&[(&format!("{fate:<7}"), text.clone())]))
            .collect();
        output::say(&format!(
            "{table}\n{caution}{}: of {}, {tally}\n",
            verdict.word().to_uppercase(),
            count(tests.len(), "case")
        ))?;
        if let Some(out) = &self.junit {
            let cases: Vec<TestCase> = tests.into_iter().map(|test| test.1).collect();
            output::write(
                out,
                junit::suite(
                    &self.suite.display().to_string(),
                    &[("softgauge".into(), VERSION.into())],
                    &cases,
                )
                .as_bytes(),
            )?;
        }
        Ok(verdict)
    }
}
