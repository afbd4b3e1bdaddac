//! Many parts by one plan: a short record of each, and statistics for each characteristic.

mod statistics;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use statistics::Statistics;

use crate::eval::{Progress, Report, Sample};
use crate::wording::{count, list};
use crate::{Error, Inputs, Inspection, Plan, Verdict};

/// The errors of so many parts are shown in full; the others have their first sentence.
const ERRORS_IN_FULL: usize = 10;
const MOST_WARNINGS: usize = 30;

pub(crate) struct Series {
    /// What the parts share. Its checks have the plan's limits, and its values are the first part's.
    pub shared: Report,
    pub parts: Vec<Part>,
    /// One for each check.
    pub statistics: Vec<Statistics>,
    /// What the parts' own reports warn of, each with how many do.
    pub warnings: Vec<String>,
    pub errors: Vec<Error>,
}

/// What is kept of one inspection.
pub(crate) struct Part {
    pub file: String,
    pub sha256: Option<String>,
    pub sample: Sample,
    pub verdict: Verdict,
    /// One for each check.
    pub readings: Vec<Reading>,
    /// The first reason why something could not be evaluated.
    pub error: Option<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub value: Option<f64>,
    /// With any bonus.
    pub upper: Option<f64>,
    pub verdict: Verdict,
}

impl Part {
    pub fn of(report: &Report, cloud: &str, file: &Path) -> Self {
        Self {
            file: file.display().to_string(),
            sha256: report
                .inputs
                .iter()
                .find(|input| input.name == cloud)
                .map(|input| input.sha256.clone()),
            sample: report.sample.clone(),
            verdict: report.verdict,
            readings: report
                .checks
                .iter()
                .map(|check| Reading {
                    value: check.value,
                    upper: check.upper,
                    verdict: check.verdict,
                })
                .collect(),
            error: report.errors.first().cloned(),
            warnings: report.warnings.clone(),
        }
    }

    pub fn serial(&self) -> &str {
        self.sample.serial.as_deref().unwrap_or_default()
    }
}

/// The file's stem; for a pattern, its folder's name.
fn serial(file: &Path) -> Option<String> {
    let stem = file.file_stem()?.to_string_lossy();
    if stem.contains(['*', '?']) && !file.exists() {
        Some(file.parent()?.file_name()?.to_string_lossy().into())
    } else {
        Some(stem.into())
    }
}

impl Series {
    /// Each of `files` stands in turn for `cloud`. There is at least one.
    pub fn run(
        plan: &Plan,
        inputs: &Inputs,
        cloud: &str,
        files: &[PathBuf],
    ) -> Result<Self, Error> {
        let inspect = |file: &PathBuf| {
            let mut own = inputs.clone().with_file(cloud, file);
            (own.sample.serial, own.progress) = (serial(file), Progress::default());
            plan.run(&own)
        };
        let (first, errors) = (Mutex::new(None), Mutex::new(BTreeMap::new()));
        inputs.progress.start(files.len());
        let parts = side_by_side(files.len(), |index| {
            let Inspection { report, mut problems, source, .. } = inspect(&files[index])?;
            let part = Part::of(&report, cloud, &files[index]);
            problems.retain(|problem| !problem.is_warning);
            if let (false, Ok(mut errors)) = (problems.is_empty(), errors.lock()) {
                errors.insert(
                    index,
                    Error::new(
                        problems
                            .into_iter()
                            .map(|problem| problem.about(&format!("part {}", part.serial())))
                            .collect(),
                        source,
                    ),
                );
                (errors.len() > ERRORS_IN_FULL).then(|| errors.pop_last());
            }
            if let (0, Ok(mut first)) = (index, first.lock()) {
                *first = Some(report);
            }
            inputs.progress.advance();
            Ok(part)
        });
        let parts: Vec<Part> = parts.into_iter().collect::<Result<_, Error>>()?;
        let mut shared = first
            .into_inner()
            .ok()
            .flatten()
            .map_or_else(|| inspect(&files[0]).map(|inspection| inspection.report), Ok)?;
        shared.inputs.retain(|input| input.name != cloud);
        shared.sample.serial = None;
        shared.checks.iter_mut().for_each(|check| check.upper = check.basis.limits.upper);
        let statistics = shared
            .checks
            .iter()
            .enumerate()
            .map(|(index, check)| {
                Statistics::of(check, parts.iter().map(|part| part.readings[index]))
            })
            .collect();
        Ok(Self {
            warnings: repeats(&parts).chain(tallied(&parts)).collect(),
            errors: errors.into_inner().unwrap_or_default().into_values().collect(),
            shared,
            parts,
            statistics,
        })
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::gravest(self.parts.iter().map(|part| part.verdict))
    }
}

/// Holds as many parts in memory as there are threads. One pool for all would not: a thread that
/// waits within one part takes up the next.
fn side_by_side<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (threads, next) = (rayon::current_num_threads(), AtomicUsize::new(0));
    let workers = threads.min(count).max(1);
    let take_all = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|index| *index < count)
            .map(|index| (index, work(index)))
            .collect::<Vec<_>>()
    };
    let worker = || {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads / workers)
            .build()
            .map_or_else(|_| take_all(), |pool| pool.install(take_all))
    };
    let mut done: Vec<(usize, T)> = std::thread::scope(|scope| {
        let running: Vec<_> = (0..workers).map(|_| scope.spawn(worker)).collect();
        running
            .into_iter()
            .flat_map(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .collect()
    });
    done.sort_by_key(|done| done.0);
    done.into_iter().map(|done| done.1).collect()
}

/// Parts that have the serial number or the points of an earlier one.
fn repeats(parts: &[Part]) -> impl Iterator<Item = String> {
    let again = |what: &str, key: fn(&Part) -> Option<&str>| {
        let mut seen = HashSet::new();
        let files: Vec<&str> = parts
            .iter()
            .filter(|part| key(part).is_some_and(|key| !seen.insert(key)))
            .map(|part| part.file.as_str())
            .collect();
        (!files.is_empty()).then(|| {
            format!(
                "the {what} of an earlier part, so that one part may be counted twice: {}",
                list(files, "and")
            )
        })
    };
    [
        again("serial number", |part| Some(part.serial())),
        again("very points", |part| part.sha256.as_deref()),
    ]
    .into_iter()
    .flatten()
}

fn tallied(parts: &[Part]) -> Vec<String> {
    let mut tally: BTreeMap<&str, (usize, &str)> = BTreeMap::new();
    for part in parts {
        part.warnings
            .iter()
            .for_each(|warning| tally.entry(warning).or_insert((0, part.serial())).0 += 1);
    }
    let mut all: Vec<_> = tally.into_iter().collect();
    all.sort_by_key(|(_, (number, _))| std::cmp::Reverse(*number));
    let more =
        all.len().checked_sub(MOST_WARNINGS).filter(|more| *more > 0).map(|more| {
            format!("and {}, which the JSON report lists", count(more, "other warning"))
        });
    let line = |(warning, (number, first)): (&str, (usize, &str))| {
        if number == 1 {
            format!("{first}: {warning}")
        } else {
            format!("{number} parts: {warning}")
        }
    };
    all.into_iter().take(MOST_WARNINGS).map(line).chain(more).collect()
}
