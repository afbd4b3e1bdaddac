//! Estimates what the points' noise contributes to each result, by adding as much again, many times.

use std::sync::Arc;

use rayon::prelude::{IntoParallelIterator, ParallelIterator};
use serde::Serialize;

use super::Progress;
use super::inspection::{Detail, Report};
use super::trial::Trial;
use super::value::{Outcome, Value};
use crate::cloud::Cloud;
use crate::geometry::passes::Extent;
use crate::geometry::random::Random;
use crate::geometry::{Vec3, stats};
use crate::plan::{Graph, NodeId};

const CAVEAT: &str = "This is not a full uncertainty budget: it leaves out the machine's geometry, the stylus, temperature, and what lies between the points";
/// Trials of larger clouds are run one at a time, to bound the memory.
const SIDE_BY_SIDE: usize = 200_000;

/// What a run is asked to do.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Study {
    pub trials: u32,
    pub seed: u64,
    /// In place of each cloud's own.
    pub noise: Option<f64>,
}

impl Study {
    pub const TRIALS: std::ops::RangeInclusive<i64> = 2..=10_000;
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct StudyReport {
    #[serde(flatten)]
    pub study: Study,
    pub clouds: Vec<CloudNoise>,
    pub caveat: &'static str,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CloudNoise {
    pub name: String,
    /// The standard deviation that is added to each coordinate.
    pub noise: f64,
    pub source: &'static str,
}

/// What the trials gave for one check.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scatter {
    /// Those that gave a value.
    pub trials: usize,
    pub standard_deviation: Option<f64>,
    /// Their mean, less the measured value. Noise widens a zone, so this need not be small.
    pub shift: Option<f64>,
}

pub(super) fn add(
    graph: &Graph,
    outcomes: &[Option<Outcome>],
    study: Study,
    progress: &Progress,
    report: &mut Report,
) {
    let (mut clouds, mut stated): (Vec<(NodeId, &Cloud, Vec3)>, Vec<CloudNoise>) =
        Default::default();
    for (id, spec) in graph.clouds() {
        let Some(Ok(Value::Cloud(cloud))) = &outcomes[id] else { continue };
        let own = || {
            graph.features().filter(|feature| {
                feature.fields.cloud("points").is_some_and(|from| from.name == spec.name)
            })
        };
        let residuals = report
            .features
            .iter()
            .filter(|found| own().any(|feature| feature.name == found.name))
            .filter_map(|feature| {
                match feature.details.get("noise").or(feature.details.get("rms"))? {
                    Detail::Number(scatter) => Some(*scatter),
                    _ => None,
                }
            });
        let (noise, source) = match (
            study.noise,
            spec.fields.number("noise"),
            stats::median(&mut residuals.collect::<Vec<f64>>()),
        ) {
            (Some(noise), ..) => (noise, "as given for this run"),
            (_, Some(noise), _) => (noise, "as the plan states"),
            (.., Some(noise)) => {
                (noise, "estimated from the residuals of its features, which include their form")
            }
            _ => (0.0, "as none is stated, and none can be estimated; give --noise"),
        };
        // A section stays in its plane.
        let (positions, is_section) =
            (&cloud.points.positions, own().any(|feature| feature.kind_name == "thread_contour"));
        let flat = (0..3).rfind(|&axis| {
            is_section && Extent::of(positions.len(), |i| positions[i][axis]).width() < 1e-6
        });
        clouds.push((
            id,
            cloud,
            Vec3::from_fn(|axis, _| if flat == Some(axis) { 0.0 } else { noise }),
        ));
        stated.push(CloudNoise { name: spec.name.clone(), noise, source });
    }

    let trial = |number: u32| -> Vec<Option<f64>> {
        let mut random = Random::new(study.seed, number as usize);
        let shaken = |&(id, cloud, noise): &(NodeId, &Cloud, Vec3)| {
            let mut cloud = cloud.clone();
            Arc::make_mut(&mut cloud.points)
                .positions
                .iter_mut()
                .for_each(|point| *point += noise.map(|noise| noise * random.normal()));
            (id, cloud)
        };
        let trial =
            Trial::run(graph, &graph.checks, &clouds.iter().map(shaken).collect::<Vec<_>>(), None);
        progress.advance();
        graph.checks.iter().map(|check| trial.result(check).value).collect()
    };
    progress.start(study.trials as usize);
    let is_small =
        clouds.iter().map(|cloud| cloud.1.points.positions.len()).sum::<usize>() <= SIDE_BY_SIDE;
    let values: Vec<Vec<Option<f64>>> = if is_small {
        (0..study.trials).into_par_iter().map(trial).collect()
    } else {
        (0..study.trials).map(trial).collect()
    };

    // With no noise to add, a spread of zero would be a claim and not a finding.
    let silent: Vec<NodeId> =
        clouds.iter().filter(|cloud| cloud.2 == Vec3::zeros()).map(|cloud| cloud.0).collect();
    let is_unstudied = graph.depending_on(&silent);
    for (index, (result, check)) in report.checks.iter_mut().zip(&graph.checks).enumerate() {
        let found: Vec<f64> = values.iter().filter_map(|trial| trial[index]).collect();
        result.basis.noise = result
            .value
            .filter(|_| check.values.iter().all(|&node| !is_unstudied[node]))
            .map(|value| Scatter {
                trials: found.len(),
                standard_deviation: stats::standard_deviation(&found),
                shift: stats::mean(found.iter().copied()).map(|mean| mean - value),
            });
    }
    report.monte_carlo = Some(StudyReport { study, clouds: stated, caveat: CAVEAT });
}
