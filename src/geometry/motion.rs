//! Poses of a rigid body, and the motions that are left to it.

use nalgebra::{DMatrix, Matrix3};

use super::{Frame, Spread, Vec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub rotation: Matrix3<f64>,
    pub shift: Vec3,
}

impl Default for Pose {
    fn default() -> Self {
        Self { rotation: Matrix3::identity(), shift: Vec3::zeros() }
    }
}

impl Pose {
    /// The pose that carries one frame onto another.
    pub fn between(from: &Frame, to: &Frame) -> Self {
        let rotation =
            to.x * from.x.transpose() + to.y * from.y.transpose() + to.z * from.z.transpose();
        Self { rotation, shift: to.origin - rotation * from.origin }
    }

    #[inline(always)]
    pub fn point(&self, point: &Vec3) -> Vec3 {
        self.rotation * point + self.shift
    }

    pub fn frame(&self, frame: &Frame) -> Frame {
        Frame::new(
            self.point(&frame.origin),
            &(self.rotation * frame.z),
            &(self.rotation * frame.x),
        )
    }

    pub fn after(&self, first: &Self) -> Self {
        Self { rotation: self.rotation * first.rotation, shift: self.point(&first.shift) }
    }

    pub fn inverse(&self) -> Self {
        let rotation = self.rotation.transpose();
        Self { rotation, shift: -(rotation * self.shift) }
    }

    /// This pose, and then the motion kept up for unit time.
    pub fn then(&self, motion: &Motion) -> Self {
        let (angle, cross) = (motion.turn.norm(), motion.turn.cross_matrix());
        let [a, b, c] = if angle < 1e-4 {
            [1.0 - angle * angle / 6.0, 0.5 - angle * angle / 24.0, 1.0 / 6.0]
        } else {
            let (sin, half) = (libm::sin(angle), libm::sin(angle / 2.0) / angle);
            [sin / angle, 2.0 * half * half, (angle - sin) / angle.powi(3)]
        };
        let series =
            |first: f64, second: f64| Matrix3::identity() + cross * first + cross * cross * second;
        Self {
            rotation: series(a, b) * self.rotation,
            shift: series(a, b) * self.shift + series(b, c) * motion.shift,
        }
    }
}

/// A rate of turn about the origin, and the origin's velocity.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    pub turn: Vec3,
    pub shift: Vec3,
}

impl Motion {
    pub fn velocity(&self, point: &Vec3) -> Vec3 {
        self.turn.cross(point) + self.shift
    }

    pub fn mix(motions: &[Self], amounts: impl IntoIterator<Item = f64>) -> Self {
        motions.iter().zip(amounts).fold(Self::default(), |sum, (motion, amount)| Self {
            turn: sum.turn + motion.turn * amount,
            shift: sum.shift + motion.shift * amount,
        })
    }
}

/// A place where something touches a body, and the direction in which it feels motion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub at: Vec3,
    pub normal: Vec3,
}

impl Probe {
    pub fn reading(&self, motion: &Motion) -> f64 {
        motion.velocity(&self.at).dot(&self.normal)
    }
}

/// Every mix of some independent motions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Freedom(pub Vec<Motion>);

/// A motion is not felt if the probes' mean squared reading is below this share of its own square.
const UNFELT: f64 = 1e-6;

impl Freedom {
    /// Every shift, and the turns about these directions.
    pub fn turning(axes: &[Vec3]) -> Self {
        let shifts = (0..3).map(|i| Motion { shift: Vec3::ith(i, 1.0), ..Motion::default() });
        Self(shifts.chain(axes.iter().map(|&turn| Motion { turn, ..Motion::default() })).collect())
    }

    pub fn all() -> Self {
        Self::turning(&[Vec3::x(), Vec3::y(), Vec3::z()])
    }

    /// The same freedom, as motions that are at right angles and move points within `reach` of
    /// `centre` by about one.
    pub fn balanced(&self, centre: &Vec3, reach: f64) -> Self {
        let dot = |a: &Motion, b: &Motion| {
            a.turn.dot(&b.turn) * reach * reach + a.velocity(centre).dot(&b.velocity(centre))
        };
        let mut basis: Vec<Motion> = Vec::new();
        for motion in &self.0 {
            let rest = basis.iter().chain(&basis).fold(*motion, |rest, known| {
                Motion::mix(&[rest, *known], [1.0, -dot(&rest, known)])
            });
            basis.push(Motion::mix(&[rest], [1.0 / dot(&rest, &rest).sqrt()]));
        }
        Self(basis)
    }

    /// The motions that the probes feel, and those that they do not. Where the probes `float`,
    /// they do not feel what moves them all alike.
    pub fn split(&self, probes: &[Probe], float: bool) -> (Self, Self) {
        let spread = Spread::of(&probes.iter().map(|probe| probe.at).collect::<Vec<Vec3>>());
        let basis = self.balanced(&spread.centroid, (2.0 * spread.size()).max(1.0));
        let readings = basis.readings(probes, float);
        basis.part(readings.transpose() * readings, UNFELT)
    }

    /// The motions after which the probes' least-squares fit in the motions `held` is unchanged.
    pub fn keeping(&self, held: &Self, probes: &[Probe], float: bool) -> Self {
        let centre = probes.first().map_or(Vec3::zeros(), |probe| probe.at);
        let basis = self.balanced(&centre, 10.0);
        let mut pulls = held.readings(probes, float).transpose() * basis.readings(probes, float);
        pulls.row_iter_mut().for_each(|mut pull| pull /= pull.norm().max(1e-12));
        basis.part(pulls.transpose() * pulls, 1e-12).1
    }

    /// One row for each probe and one column for each motion, scaled so that sums are means.
    fn readings(&self, probes: &[Probe], float: bool) -> DMatrix<f64> {
        let mut readings =
            DMatrix::from_fn(probes.len(), self.0.len(), |i, k| probes[i].reading(&self.0[k]));
        readings
            .column_iter_mut()
            .filter(|_| float)
            .for_each(|mut column| column.add_scalar_mut(-column.mean()));
        readings / (probes.len().max(1) as f64).sqrt()
    }

    /// The motions that turn, each at unit rate, and the directions of the pure shifts.
    pub fn turns_and_shifts(&self) -> (Vec<Motion>, Vec<Vec3>) {
        let basis = self.balanced(&Vec3::zeros(), 1e3);
        let count = basis.0.len();
        let (turns, shifts) = basis.part(
            DMatrix::from_fn(count, count, |i, k| basis.0[i].turn.dot(&basis.0[k].turn) * 1e6),
            1e-10,
        );
        (
            turns
                .0
                .iter()
                .map(|&motion| Motion::mix(&[motion], [1.0 / motion.turn.norm()]))
                .collect(),
            shifts.0.iter().map(|motion| motion.shift.normalize()).collect(),
        )
    }

    /// The principal motions of a quadratic form: those above `least`, and the rest.
    fn part(&self, form: DMatrix<f64>, least: f64) -> (Self, Self) {
        let (mut above, mut rest) = (Self::default(), Self::default());
        for (value, amounts) in principal(form) {
            if value > least { &mut above } else { &mut rest }
                .0
                .push(Motion::mix(&self.0, amounts));
        }
        (above, rest)
    }
}

/// The eigenvalues and eigenvectors of a symmetric matrix; none where they cannot be found.
pub(super) fn principal(form: DMatrix<f64>) -> Vec<(f64, Vec<f64>)> {
    let is_sound = !form.is_empty() && form.iter().all(|entry| entry.is_finite());
    let Some(found) = is_sound.then(|| form.try_symmetric_eigen(f64::EPSILON, 1000)).flatten()
    else {
        return Vec::new();
    };
    found
        .eigenvalues
        .iter()
        .zip(found.eigenvectors.column_iter())
        .map(|(value, vector)| (*value, vector.iter().copied().collect()))
        .collect()
}
