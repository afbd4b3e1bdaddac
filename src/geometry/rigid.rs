//! Moves points, as one rigid body, onto surfaces: by least squares, or into the narrowest zone.

use nalgebra::DMatrix;

use super::minimax::{self, Envelope};
use super::motion::principal;
use super::{FitError, Freedom, Motion, Pose, Probe, Shape, Spread, Surface, Vec3, passes};

/// Points, and the surface that they belong on once they are posed.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub points: &'a [Vec3],
    pub surface: Surface,
    /// In a zone: 1 to count how far a point is outside, −1 for inside, and 0 for either.
    pub sign: f64,
    /// In a zone, a distance counts `weight` times, less the `allowance`.
    pub weight: f64,
    pub allowance: f64,
}

impl<'a> Target<'a> {
    pub fn new(points: &'a [Vec3], surface: Surface) -> Self {
        Self { points, surface, sign: 0.0, weight: 1.0, allowance: 0.0 }
    }

    /// The fixed directions that make up the distance from a line or a point.
    fn sideways(&self) -> &'static [[f64; 3]] {
        const AXES: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        match self.surface.shape {
            Shape::Line | Shape::Axis => &AXES[..2],
            Shape::Point => &AXES,
            _ => &[],
        }
    }

    /// Gives `row` a posed point's residuals, each with the direction in which it grows.
    fn residuals(&self, point: &Vec3, mut row: impl FnMut(f64, Vec3)) {
        let frame = &self.surface.frame;
        for normal in self.sideways().iter().map(|&way| frame.global_direction(&way.into())) {
            row((point - frame.origin).dot(&normal), normal);
        }
        if self.sideways().is_empty() {
            let (excess, normal) = self.surface.excess(point);
            row(excess, normal);
        }
    }

    /// Probes on the surface, where the points lie.
    pub fn probes(&self, pose: &Pose) -> Vec<Probe> {
        let mut probes = Vec::new();
        for point in passes::sample(self.points, 200).iter().map(|point| pose.point(point)) {
            let (excess, normal) = self.surface.excess(&point);
            let at = point - normal * excess;
            self.residuals(&point, |_, normal| probes.push(Probe { at, normal }));
        }
        if self.surface.shape == Shape::Circle {
            // A circle has no depth with which to feel a tilt.
            let (z, count) = (self.surface.frame.z, probes.len() as f64);
            let level = probes.iter().map(|probe| probe.at.dot(&z)).sum::<f64>() / count;
            probes.iter_mut().for_each(|probe| probe.at += z * (level - probe.at.dot(&z)));
        }
        probes
    }

    /// A distance from a line or a point has a corner at zero, which its parts in fixed directions
    /// make known to a linear program. They never exceed it.
    fn functions_per_point(&self) -> usize {
        match self.sideways().len() {
            0 if self.sign == 0.0 => 2,
            ways => 1 + 2 * ways,
        }
    }

    fn function(&self, point: &Vec3, which: usize) -> (f64, Vec3, f64) {
        let sign = if self.sign != 0.0 { self.sign } else { [1.0, -1.0][which % 2] };
        let (excess, normal) =
            match which.checked_sub(1).and_then(|way| self.sideways().get(way / 2)) {
                Some(&way) => {
                    let normal = self.surface.frame.global_direction(&way.into());
                    ((point - self.surface.frame.origin).dot(&normal), normal)
                }
                None => self.surface.excess(point),
            };
        (excess, normal, sign * self.weight)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Body<'a> {
    pub targets: &'a [Target<'a>],
    pub freedom: &'a Freedom,
    /// Whether the surfaces may all grow or shrink by one amount.
    pub floats: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub pose: Pose,
    /// The greatest weighted distance, less its allowance.
    pub value: f64,
    /// The target and the point of each distance that decides it.
    pub deciding: Vec<(usize, usize)>,
    /// How many motions were used.
    pub motions: usize,
}

impl Body<'_> {
    pub fn probes(&self, pose: &Pose) -> Vec<Probe> {
        self.targets.iter().flat_map(|target| target.probes(pose)).collect()
    }

    /// The centre and the size of the points.
    fn extent(&self) -> (Vec3, f64) {
        let few: Vec<Vec3> =
            self.targets.iter().flat_map(|target| passes::sample(target.points, 200)).collect();
        let spread = Spread::of(&few);
        (spread.centroid, (2.0 * spread.size()).max(1.0))
    }

    /// The least-squares pose that is nearest to `start`, and its rms, which is infinite where it
    /// does not settle. Motions that change nothing are left alone.
    pub fn least_squares(&self, start: &Pose) -> (Pose, f64) {
        let (mut pose, mut offset, (middle, reach)) = (*start, 0.0, self.extent());
        for _ in 0..200 {
            let centre = pose.point(&middle);
            let motions = self.freedom.balanced(&centre, reach).0;
            // The columns: the motions, the offset, and the residual.
            let (mut sums, mut count) = ([[0.0; 8]; 8], 0.0);
            for target in self.targets {
                for point in target.points.iter().map(|point| pose.point(point)) {
                    target.residuals(&point, |residual, normal| {
                        let mut row = [0.0; 8];
                        row.iter_mut().zip(&motions).for_each(|(slope, motion)| {
                            *slope = motion.velocity(&point).dot(&normal)
                        });
                        (row[6], row[7]) = (-f64::from(u8::from(self.floats)), residual - offset);
                        (0..64).for_each(|cell| {
                            sums[cell / 8][cell % 8] += row[cell / 8] * row[cell % 8]
                        });
                        count += 1.0;
                    });
                }
            }
            let (mut step, mut gain) = ([0.0; 7], 0.0);
            for (value, way) in principal(DMatrix::from_fn(7, 7, |i, k| sums[i][k]))
                .into_iter()
                .filter(|way| way.0 > 1e-10 * count)
            {
                let pull: f64 = (0..7).map(|i| way[i] * sums[i][7]).sum();
                (0..7).for_each(|i| step[i] -= way[i] * pull / value);
                gain += pull * pull / value;
            }
            let rms = (sums[7][7] / count).sqrt();
            if (gain / count).sqrt() <= 1e-13 * (reach + centre.norm()) + 1e-9 * rms {
                return (pose, rms);
            }
            let share = (0.5 / Motion::mix(&motions, step).turn.norm()).min(1.0);
            pose = pose.then(&Motion::mix(&motions, step.map(|amount| amount * share)));
            offset += step[6] * share;
        }
        (pose, f64::INFINITY)
    }

    /// The pose, near to `start`, in which the greatest distance is least.
    pub fn narrowest(&self, start: &Pose) -> Result<Zone, FitError> {
        let motions = self.freedom.split(&self.probes(start), self.floats).0.0;
        let mut ends = vec![0];
        self.targets.iter().for_each(|target| {
            ends.push(ends[ends.len() - 1] + target.points.len() * target.functions_per_point())
        });
        let free = std::array::from_fn(|i| if i == 6 { self.floats } else { i < motions.len() });
        let posed = Posed {
            targets: self.targets,
            motions: &motions,
            ends: &ends,
            pose: *start,
            offset: 0.0,
        };
        // A gauge inside a surface slips out once it has moved by a good part of its size.
        let inside = self.targets.iter().filter(|target| target.sign < 0.0 && target.weight == 1.0);
        let leash = inside.map(|target| target.surface.radius).fold(self.extent().1, f64::min);
        let best = if free.contains(&true) {
            minimax::solve(posed, free, leash)?
        } else {
            let worst = passes::Extent::of(posed.count(), |index| posed.function(index).0);
            minimax::Optimum { pose: posed, value: worst.high, deciding: vec![worst.highest] }
        };
        let mut deciding: Vec<(usize, usize)> = best
            .deciding
            .iter()
            .map(|&index| best.pose.find(index))
            .map(|found| (found.0, found.1))
            .collect();
        deciding.dedup();
        Ok(Zone { pose: best.pose.pose, value: best.value, deciding, motions: motions.len() })
    }
}

/// Unknowns: up to six motions, and the offset.
#[derive(Clone)]
struct Posed<'a> {
    targets: &'a [Target<'a>],
    motions: &'a [Motion],
    /// Where each target's functions start, and the last end.
    ends: &'a [usize],
    pose: Pose,
    offset: f64,
}

impl Posed<'_> {
    /// The target, the point, and which of its functions.
    fn find(&self, index: usize) -> (usize, usize, usize) {
        let target = self.ends.partition_point(|end| *end <= index) - 1;
        let (index, each) = (index - self.ends[target], self.targets[target].functions_per_point());
        (target, index / each, index % each)
    }
}

impl Envelope<7> for Posed<'_> {
    fn count(&self) -> usize {
        self.ends[self.targets.len()]
    }

    fn function(&self, index: usize) -> (f64, [f64; 7]) {
        let (target, point, which) = self.find(index);
        let target = &self.targets[target];
        let point = self.pose.point(&target.points[point]);
        let (excess, normal, factor) = target.function(&point, which);
        let mut gradient = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -factor];
        gradient
            .iter_mut()
            .zip(self.motions)
            .for_each(|(slope, motion)| *slope = factor * motion.velocity(&point).dot(&normal));
        (factor * (excess - self.offset) - target.allowance, gradient)
    }

    fn values(&self, first: usize, values: &mut [f64]) {
        let (target, point, which) = self.find(first);
        let (is_one_target, target) =
            (first + values.len() <= self.ends[target + 1], &self.targets[target]);
        if !is_one_target || !target.sideways().is_empty() {
            return values
                .iter_mut()
                .zip(first..)
                .for_each(|(value, index)| *value = self.function(index).0);
        }
        let excess = target.points[point..].iter().map(|point| {
            target.weight * (target.surface.distance(&self.pose.point(point)) - self.offset)
        });
        if target.sign != 0.0 {
            return values
                .iter_mut()
                .zip(excess)
                .for_each(|(value, excess)| *value = target.sign * excess - target.allowance);
        }
        let (mut both, count) =
            ([[0.0; 2]; passes::BLOCK / 2 + 1], (which + values.len()).div_ceil(2));
        both[..count].iter_mut().zip(excess).for_each(|(pair, excess)| {
            *pair = [excess - target.allowance, -excess - target.allowance]
        });
        values.copy_from_slice(&both.as_flattened()[which..][..values.len()]);
    }

    fn stepped(&self, step: &[f64; 7]) -> Self {
        Self {
            pose: self.pose.then(&Motion::mix(self.motions, *step)),
            offset: self.offset + step[6],
            ..*self
        }
    }
}
