//! A trace's flank lines, and the line that crosses them most evenly
//! (Chen et al., "Calculation of thread pitch diameters based on two dimensional profile point clouds").

use crate::geometry::{anneal, stats};
use crate::thread::{Design, ThreadError};

/// The line `y = at_zero + slope x`, or for a flank `x = at_zero + slope y`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub at_zero: f64,
    pub slope: f64,
}

impl Line {
    fn through(points: &[[f64; 2]]) -> Option<Self> {
        stats::straight_line(points.iter().copied()).map(|[at_zero, slope]| Self { at_zero, slope })
    }

    pub fn at(&self, place: f64) -> f64 {
        self.at_zero + self.slope * place
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FlankLine {
    pub line: Line,
    /// Whether the profile moves away from the axis along it.
    pub rises: bool,
}

pub(super) struct PitchLine {
    pub line: Line,
    pub flanks: Vec<FlankLine>,
}

/// Two unknowns and the mean spacing take up three intervals.
const FEWEST_FLANKS: usize = 4;

impl PitchLine {
    /// `profile` is (axial, distance from the axis), sorted. It is a tip's centre if `tip_radius`
    /// is not zero.
    pub fn of(profile: &[[f64; 2]], design: &Design, tip_radius: f64) -> Result<Self, ThreadError> {
        let mut found = Self {
            line: Line::through(profile).ok_or(ThreadError::TooFewFlanks(0))?,
            flanks: Vec::new(),
        };
        // Each pitch line is a better level than the last to cut the flanks at.
        for _ in 0..2 {
            found.flanks = flanks(profile, &found.line);
            for flank in &mut found.flanks {
                let towards_material =
                    if flank.rises { design.side.sign() } else { -design.side.sign() };
                flank.line.at_zero +=
                    towards_material * tip_radius * libm::hypot(1.0, flank.line.slope);
            }
            found.flanks = evenly_spaced(&found.flanks, &found.line);
            if found.flanks.len() < FEWEST_FLANKS {
                return Err(ThreadError::TooFewFlanks(found.flanks.len()));
            }
            let ends = [found.flanks[0], found.flanks[found.flanks.len() - 1]]
                .map(|flank| crossing(&flank, &found.line));
            let moved = |rises: [f64; 2]| {
                let slope =
                    (ends[1][1] + rises[1] - ends[0][1] - rises[0]) / (ends[1][0] - ends[0][0]);
                Line { at_zero: ends[0][1] + rises[0] - slope * ends[0][0], slope }
            };
            found.line = moved(anneal::minimise(
                |rises| unevenness(&found.flanks, &moved(rises)),
                design.depth() / 2.0,
            ));
        }
        Ok(found)
    }

    /// Where the line crosses each flank.
    pub fn crossings(&self) -> impl Iterator<Item = [f64; 2]> {
        self.flanks.iter().map(|flank| crossing(flank, &self.line))
    }

    pub fn pitch(&self) -> f64 {
        let stations: Vec<f64> = self.crossings().map(|crossing| crossing[0]).collect();
        stats::mean(stations.windows(3).map(|three| three[2] - three[0])).unwrap_or(0.0)
    }
}

fn crossing(flank: &FlankLine, line: &Line) -> [f64; 2] {
    let x = flank.line.at(line.at_zero) / (1.0 - flank.line.slope * line.slope);
    [x, line.at(x)]
}

/// The paper's equations 1 to 3: the squared differences of the distances between crossings from
/// their mean.
fn unevenness(flanks: &[FlankLine], line: &Line) -> f64 {
    let distances = flanks.windows(2).map(|pair| {
        (crossing(&pair[1], line)[0] - crossing(&pair[0], line)[0]) * libm::hypot(1.0, line.slope)
    });
    let mean = stats::mean(distances.clone()).unwrap_or(0.0);
    distances.map(|distance| (distance - mean).powi(2)).sum()
}

/// A line through the middle three fifths of each flank that runs from a root to a crest.
fn flanks(profile: &[[f64; 2]], level: &Line) -> Vec<FlankLine> {
    let height = |point: &[f64; 2]| point[1] - level.at(point[0]);
    let mut heights: Vec<f64> = profile.iter().map(height).collect();
    let [bottom, top] =
        [0.03, 0.97].map(|share| stats::quantile(&mut heights, share).unwrap_or(0.0));
    let (low, high) = (0.8 * bottom + 0.2 * top, 0.2 * bottom + 0.8 * top);
    let (mut flanks, mut run, mut was_high) = (Vec::new(), Vec::new(), None);
    for point in profile {
        if (low..=high).contains(&height(point)) {
            run.push([point[1], point[0]]);
            continue;
        }
        let is_high = height(point) > high;
        if was_high == Some(!is_high) && run.len() >= 3 {
            flanks.extend(Line::through(&run).map(|line| FlankLine { line, rises: is_high }));
        }
        was_high = Some(is_high);
        run.clear();
    }
    flanks
}

/// The longest run of flanks that rise and fall by turns and repeat at one spacing. A chamfer or
/// a face breaks that.
fn evenly_spaced(flanks: &[FlankLine], level: &Line) -> Vec<FlankLine> {
    let period =
        |three: &[FlankLine]| crossing(&three[2], level)[0] - crossing(&three[0], level)[0];
    let Some(usual) = stats::median(&mut flanks.windows(3).map(period).collect::<Vec<f64>>())
    else {
        return flanks.to_vec();
    };
    let is_regular = |three: &[FlankLine]| {
        (period(three) / usual - 1.0).abs() < 0.05
            && three[0].rises != three[1].rises
            && three[1].rises != three[2].rises
    };
    let regular: Vec<(usize, bool)> = flanks.windows(3).map(is_regular).enumerate().collect();
    let longest =
        regular.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1).max_by_key(|run| run.len());
    longest.map_or(Vec::new(), |run| flanks[run[0].0..run[0].0 + run.len() + 2].to_vec())
}
