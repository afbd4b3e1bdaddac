//! A plan's nominal part, on which defects are tried against the real evaluation.

use std::slice;

use super::part::{Part, Piece};
use super::probing::Probing;
use super::reading::Quantity;
use super::scan::{Scan, Taken, lay, scans, take};
use super::surface::{Defect, Defects};
use super::{MOST_POINTS, SimulationError};
use crate::diagnostic::Problem;
use crate::eval::trial::Trial;
use crate::eval::{CheckResult, Verdict};
use crate::geometry::Frame;
use crate::plan::{Check, Graph, Operation};
use crate::wording::shortest;

/// So much of one defect on one piece, in millimetres or degrees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(super) piece: usize,
    pub(super) defect: Defect,
    pub(super) amount: f64,
}

pub(crate) struct Bench<'a> {
    pub(super) part: Part<'a>,
    probings: Vec<Result<Probing, SimulationError>>,
    /// What brings each piece within its checks.
    pub(super) offsets: Vec<Defects>,
    /// Whether the plan needs normals to tell which side the material is on.
    pub(super) has_normals: bool,
    taken: Vec<Taken>,
    trial: Trial<'a>,
}

impl<'a> Bench<'a> {
    /// The part, brought as far within its checks as they allow together.
    pub fn new(graph: &'a Graph) -> Result<Self, Problem> {
        let part = Part::of(graph)?;
        if part.pieces.iter().map(|piece| piece.body.usual_count()).sum::<usize>() > MOST_POINTS {
            return Err(SimulationError::TooManyPoints.into());
        }
        let probings = probe_all(&part, None, None);
        let mut bench = Self {
            offsets: vec![Defects::default(); probings.len()],
            taken: (0..probings.len()).map(|_| Taken::default()).collect(),
            trial: Trial::run(graph, &[], &[], None),
            has_normals: false,
            part,
            probings,
        };
        bench.taken = (0..bench.probings.len()).map(|piece| bench.take(piece, &[])).collect();
        bench.trial = bench.run(&graph.checks, &[], None);
        let is_unread = graph.checks.iter().any(|check| bench.result(check).value.is_none());
        if is_unread && bench.needs_normals(None) {
            bench.has_normals = true;
            bench.trial = bench.run(&graph.checks, &[], None);
        }
        super::settle::settle(&mut bench);
        Ok(bench)
    }

    /// Whether more checks get a value where the points come with normals.
    pub(super) fn needs_normals(&self, pose: Option<&Frame>) -> bool {
        let (graph, mut taken) = (self.part.graph, self.taken.clone());
        for (piece, taken) in self.part.pieces.iter().zip(&mut taken) {
            lay(&piece.body, taken, pose);
        }
        let unread = |has_normals: bool| {
            let scans =
                scans(&self.part, &taken.iter().collect::<Vec<&Taken>>(), has_normals, None);
            let clouds: Vec<_> = scans.iter().map(Scan::cloud).collect();
            let trial = Trial::run(graph, &graph.checks, &clouds, None);
            graph.checks.iter().filter(|check| trial.result(check).value.is_none()).count()
        };
        let without = unread(false);
        without > 0 && unread(true) < without
    }

    pub fn graph(&self) -> &'a Graph {
        self.part.graph
    }

    /// On the nominal part.
    pub fn result(&self, check: &Check) -> CheckResult {
        self.trial.result(check)
    }

    pub fn result_with(&self, check: &Check, changes: &[Change]) -> CheckResult {
        self.run(slice::from_ref(check), changes, Some(&self.trial)).result(check)
    }

    /// Makes the changes part of the nominal part, if every check that passed still does.
    pub(super) fn adopt(&mut self, changes: &[Change]) -> bool {
        let checks = &self.part.graph.checks;
        let trial = self.run(checks, changes, Some(&self.trial));
        let passes = |trial: &Trial, check: &Check| trial.result(check).verdict == Verdict::Pass;
        if checks.iter().any(|check| passes(&self.trial, check) && !passes(&trial, check)) {
            return false;
        }
        for change in changes {
            self.offsets[change.piece].add(change.defect, change.amount);
            self.taken[change.piece] = self.take(change.piece, &[]);
            let note = format!("{} for its checks", self.spelt(change));
            self.part.pieces[change.piece].guesses.notes.push(note);
        }
        self.trial = trial;
        true
    }

    /// Why one of a check's features has no points, if that is so.
    pub fn missing(&self, check: &Check) -> Option<Problem> {
        let behind = self.part.pieces_behind(&check.values);
        behind
            .into_iter()
            .find_map(|piece| self.probings[piece].as_ref().err())
            .cloned()
            .map(Problem::from)
    }

    /// Whether a check that gives an error on the nominal part would do so on any: the features
    /// were found, and nothing was guessed about how they lie to each other. A sum is never at
    /// fault: it may divide by a deviation that is zero only on a perfect part.
    pub fn is_plan_at_fault(&self, check: &Check) -> bool {
        let is_past_fits = matches!(
            self.trial.obstacle(check),
            Some(Operation::Call(_) | Operation::Property(..) | Operation::Datums(_))
        );
        // Another choice of so few points, or of those in a selection, might do.
        let is_cramped = |&piece: &usize| {
            let Piece { source, features, .. } = &self.part.pieces[piece];
            source.rows.is_some()
                || !source.regions.is_empty()
                || features.iter().any(|other| other.kind != features[0].kind)
        };
        is_past_fits
            && !self.part.pieces_behind(&check.values).iter().any(is_cramped)
            && !self.is_arrangement_guessed(check)
    }

    pub fn is_arrangement_guessed(&self, check: &Check) -> bool {
        let behind = self.part.pieces_behind(&check.values);
        let quantities = Quantity::within(self.part.graph, &check.values);
        let is_absolute = quantities.iter().any(|quantity| quantity.axis.is_some());
        (behind.len() > 1 || is_absolute)
            && behind.iter().any(|&piece| self.part.pieces[piece].guesses.place)
    }

    /// As `--defect` takes it.
    pub fn spelt(&self, change: &Change) -> String {
        let (name, unit) =
            (self.part.pieces[change.piece].name(), change.defect.dimension().unit());
        let amount = shortest(change.amount, 9);
        format!("{name}.{}={amount}{}", change.defect.name(), unit.unwrap_or_default())
    }

    pub(super) fn defects_with(&self, piece: usize, changes: &[Change]) -> Defects {
        let mut defects = self.offsets[piece].clone();
        changes
            .iter()
            .filter(|change| change.piece == piece)
            .for_each(|change| defects.add(change.defect, change.amount));
        defects
    }

    fn take(&self, piece: usize, changes: &[Change]) -> Taken {
        let Ok(probing) = &self.probings[piece] else { return Taken::default() };
        take(&self.part, piece, probing, &self.defects_with(piece, changes))
    }

    fn run(&self, checks: &[Check], changes: &[Change], earlier: Option<&Trial<'a>>) -> Trial<'a> {
        let fresh: Vec<Option<Taken>> = (0..self.taken.len())
            .map(|piece| {
                changes
                    .iter()
                    .any(|change| change.piece == piece)
                    .then(|| self.take(piece, changes))
            })
            .collect();
        let taken: Vec<&Taken> = fresh
            .iter()
            .zip(&self.taken)
            .map(|(fresh, old)| fresh.as_ref().unwrap_or(old))
            .collect();
        let clouds: Vec<_> =
            scans(&self.part, &taken, self.has_normals, None).iter().map(Scan::cloud).collect();
        Trial::run(self.part.graph, checks, &clouds, earlier)
    }
}

/// `stylus` is a diameter, in place of each cloud's.
pub(super) fn probe_all(
    part: &Part,
    count: Option<usize>,
    stylus: Option<f64>,
) -> Vec<Result<Probing, SimulationError>> {
    let ball = |piece: usize| stylus.map_or(part.pieces[piece].ball, |diameter| diameter / 2.0);
    (0..part.pieces.len()).map(|piece| Probing::of(part, piece, count, ball(piece))).collect()
}
