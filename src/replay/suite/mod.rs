//! A suite: recorded clouds, each with the verdict and the values that its plan must give.

mod compare;
mod read;
mod update;

use std::path::PathBuf;

pub(crate) use compare::Outcome;
pub(crate) use read::read;
pub(crate) use update::update;

use crate::Verdict;
use crate::units::Unit;
use crate::yaml::Scalar;

pub(crate) struct Case {
    pub name: Scalar,
    pub plan: PathBuf,
    clouds: Vec<(String, PathBuf)>,
    /// A file of parameters, and the set in it.
    params: Option<(PathBuf, Option<String>)>,
    settings: Vec<(String, String)>,
    verdict: Verdict,
    /// The key `verdict`, after whose line the checks are first recorded.
    verdict_key: Scalar,
    checks: Vec<Expected>,
}

/// What one check must give.
#[derive(Clone)]
struct Expected {
    id: Scalar,
    verdict: Option<(Verdict, Scalar)>,
    value: Option<(Amount, Scalar)>,
    /// Its own; and then the case's and the suite's, for each dimension.
    tolerances: Vec<Amount>,
}

#[derive(Clone, Copy)]
struct Amount {
    /// In millimetres or degrees.
    value: f64,
    unit: Unit,
}

impl Case {
    /// The files that it names.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.plan]
            .into_iter()
            .chain(self.clouds.iter().map(|cloud| &cloud.1))
            .chain(self.params.iter().map(|params| &params.0))
    }
}
