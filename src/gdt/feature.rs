//! Measured features, with what the drawing says about them.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

use super::{GdtError, Orientation};
use crate::cloud::Points;
use crate::geometry::passes::Extent;
use crate::geometry::plane::Turn;
use crate::geometry::rigid::{Body, Target};
use crate::geometry::{Frame, Pose, Shape, Side, Spread, Surface, Vec3, across, cylinder, towards};

/// In the drawing's coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nominal {
    pub at: Option<Vec3>,
    /// A plane's outward normal, or the way that an axis runs from `at`; of unit length.
    pub direction: Option<Vec3>,
    /// The outward normal of the face that a line or a point lies on.
    pub face: Option<Vec3>,
    pub length: Option<f64>,
    /// A diameter or a width.
    pub size: Option<f64>,
    /// A cone's full apex angle, in radians.
    pub angle: Option<f64>,
}

impl Nominal {
    /// The point, line or plane at the middle of a feature of this shape.
    pub fn middle(&self, shape: Shape) -> Result<Surface, GdtError> {
        let direction = self.direction.or((!shape.has_direction()).then(Vec3::z));
        let direction = direction.ok_or(GdtError::NoNominal(if shape.is_flat() {
            "normal"
        } else {
            "axis"
        }))?;
        Ok(Surface::new(shape.middle(), self.at.ok_or(GdtError::NoNominal("at"))?, &direction, 0.0))
    }

    pub fn surface(&self, shape: Shape) -> Result<Surface, GdtError> {
        let size = self.size.or((!shape.has_size() && shape != Shape::Cone).then_some(0.0));
        let size =
            size.ok_or(GdtError::NoNominal(if shape.is_flat() { "width" } else { "diameter" }))?;
        let angle = if shape == Shape::Cone {
            self.angle.ok_or(GdtError::NoNominal("angle"))?
        } else {
            0.0
        };
        Ok(Surface { shape, radius: size / 2.0, flare: angle / 2.0, ..self.middle(shape)? })
    }
}

/// A line through a feature's centre, in the cloud's coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub centre: Vec3,
    pub direction: Vec3,
    /// Whether `direction` is known to have the sense of the nominal one, and if not, why not.
    pub sense: Result<(), GdtError>,
    /// What had to be assumed to give it that sense.
    pub assumption: Option<&'static str>,
    pub nominal: Nominal,
}

impl Axis {
    pub fn new(frame: &Frame, nominal: Nominal, orientation: &Orientation) -> Self {
        // With nothing to go by, the largest component is positive.
        let guide =
            orientation.direction.clone().unwrap_or_else(|_| Vec3::ith(frame.z.iamax(), 1.0));
        Self {
            centre: frame.origin,
            direction: towards(frame.z, &guide),
            sense: orientation.direction.clone().map(drop),
            assumption: orientation.assumption,
            nominal,
        }
    }
}

/// A feature that can be a datum, or be held to one.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub axis: Axis,
    /// The least-squares surface of the points as they were taken.
    pub surface: Surface,
    pub points: Arc<Points>,
    pub side: Option<Side>,
    /// The radius of the ball whose centres the points are.
    pub standoff: f64,
    /// For a line or a point on a face, that face's outward normal.
    pub face: Option<Result<Vec3, GdtError>>,
    /// Whether it was constructed from other features, and so has no material side.
    pub is_constructed: bool,
    /// For a member of a bolt circle or a grid, all of its places, any of which it may take.
    pub layout: Option<Arc<Vec<Vec3>>>,
    pub rms: f64,
    /// The angle that the points span, as seen from its centre or axis.
    pub arc: f64,
    mating: OnceLock<Result<Gauge, GdtError>>,
}

/// A perfect surface that touches a feature's points, before the stylus is allowed for.
#[derive(Clone, Debug)]
pub(super) struct Gauge {
    pub surface: Surface,
    pub touching: Vec<usize>,
}

/// A quarter of a turn, less what a few points at random fall short of its ends.
const SHORTEST_ARC: f64 = 75.0;

impl Feature {
    pub fn new(axis: Axis, surface: Surface, points: Arc<Points>) -> Self {
        let (surface, positions) = (surface.facing(&axis.direction), &points.positions);
        let arc = match surface.shape {
            Shape::Sphere => {
                let normals = Spread::of(
                    &positions.iter().map(|point| surface.excess(point).1).collect::<Vec<Vec3>>(),
                );
                // The centroid of a cap of half-angle a lies (1 + cos a) / 2 from the centre.
                2.0 * libm::acos((2.0 * normals.centroid.norm() - 1.0).clamp(-1.0, 1.0))
            }
            shape if shape.is_turned() => surface.arc_of_all(positions),
            _ => TAU,
        };
        let rms = surface.rms(positions);
        Self {
            axis,
            surface,
            points,
            side: None,
            standoff: 0.0,
            face: None,
            is_constructed: false,
            layout: None,
            rms,
            arc,
            mating: OnceLock::new(),
        }
    }

    /// The axis of something else, such as a thread.
    pub fn of_axis(axis: Axis) -> Self {
        let surface = Surface::new(Shape::Axis, axis.centre, &axis.direction, 0.0);
        Self::new(axis, surface, Arc::default())
    }

    pub fn shape(&self) -> Shape {
        self.surface.shape
    }

    pub fn side(&self) -> Result<Side, GdtError> {
        self.side.ok_or(GdtError::NoSide)
    }

    /// Why its size and centre are too weakly fixed to judge.
    pub fn weakness(&self) -> Option<GdtError> {
        (self.arc.to_degrees() < SHORTEST_ARC).then(|| GdtError::ShortArc(self.arc.to_degrees()))
    }

    /// How far the points lie outside the real surface.
    pub(super) fn offset(&self) -> Result<f64, GdtError> {
        match self.shape() {
            _ if self.standoff == 0.0 => Ok(0.0),
            Shape::Plane => self.axis.sense.clone().map(|()| self.standoff),
            Shape::Point | Shape::Line | Shape::Axis => Err(GdtError::NoFace),
            _ => Ok(self.side()?.sign() * self.standoff),
        }
    }

    /// The point of its plane, line or axis that is nearest to the centroid.
    pub fn centre(&self) -> Result<Vec3, GdtError> {
        Ok(match (self.shape(), &self.face) {
            (_, Some(face)) if self.standoff > 0.0 => {
                self.axis.centre - face.clone()? * self.standoff
            }
            (Shape::Plane | Shape::Line | Shape::Point, _) => {
                self.axis.centre - self.axis.direction * self.offset()?
            }
            _ => self.axis.centre,
        })
    }

    /// The diameter or width of the surface, where the points lie at `radius`.
    pub(super) fn compensated(&self, radius: f64) -> Result<f64, GdtError> {
        Some(2.0 * (radius - self.offset()? / libm::cos(self.surface.flare)))
            .filter(|size| *size > 0.0)
            .ok_or(GdtError::BallTooLarge)
    }

    /// The least-squares diameter or width.
    pub fn size(&self) -> Result<f64, GdtError> {
        self.compensated(self.surface.radius)
    }

    /// A line or a point on a face, as so much of that face; any other feature as it is.
    pub(super) fn as_face(&self) -> Result<Self, GdtError> {
        let Some(face) = &self.face else { return Ok(self.clone()) };
        let (normal, centre) = (face.clone()?, self.axis.centre);
        // How a line wanders along the face must not tilt the face.
        let aside = if self.shape() == Shape::Line {
            normal.cross(&self.axis.direction).normalize()
        } else {
            Vec3::zeros()
        };
        let positions = self
            .points
            .positions
            .iter()
            .map(|point| point - aside * (point - centre).dot(&aside))
            .collect();
        let nominal = Nominal { direction: self.axis.nominal.face, ..self.axis.nominal };
        let axis = Axis { direction: normal, sense: Ok(()), nominal, ..self.axis.clone() };
        let points = Arc::new(Points { positions, ..(*self.points).clone() });
        Ok(Self {
            standoff: self.standoff,
            ..Self::new(axis, Surface::new(Shape::Plane, centre, &normal, 0.0), points)
        })
    }

    /// The ends of a line, the corners of a plane, or a point: as much of `middle` as the feature's
    /// points cover.
    pub(super) fn outline(&self, middle: &Surface) -> Vec<Vec3> {
        let (points, origin) = (&self.points.positions, middle.frame.origin);
        let ends = |way: Vec3| {
            let extent = Extent::of(points.len(), |i| (points[i] - origin).dot(&way));
            [way * extent.low, way * extent.high]
        };
        match self.shape() {
            Shape::Point | Shape::Sphere | Shape::Circle => vec![origin],
            Shape::Axis => [-0.5, 0.5]
                .map(|end| origin + middle.frame.z * end * self.axis.nominal.length.unwrap_or(10.0))
                .to_vec(),
            Shape::Plane | Shape::Width => {
                let flat: Vec<Vec3> =
                    points.iter().map(|point| across(&(point - origin), &middle.frame.z)).collect();
                let long = across(&Spread::of(&flat).axes[2], &middle.frame.z)
                    .try_normalize(1e-6)
                    .unwrap_or(middle.frame.x);
                let short = ends(middle.frame.z.cross(&long));
                ends(long)
                    .into_iter()
                    .flat_map(|long| short.map(|short| origin + long + short))
                    .collect()
            }
            _ => ends(middle.frame.z).map(|end| origin + end).to_vec(),
        }
    }

    /// The largest gauge in a hole or slot, or the smallest around a pin or tab, free to turn.
    pub(super) fn mating(&self) -> Result<Gauge, GdtError> {
        // Not `get_or_init`: a thread that waits in the solver may take up a task that asks again.
        self.mating.get().cloned().unwrap_or_else(|| {
            let solved = self.gauge(self.side()?.sign(), &self.axis.direction, Turn::Freely);
            self.mating.get_or_init(|| solved).clone()
        })
    }

    /// The smallest surface around the points (`sign` 1) or the largest within them (−1). An axis
    /// that may only turn about a datum keeps its least-squares bearing.
    pub(super) fn gauge(&self, sign: f64, direction: &Vec3, turn: Turn) -> Result<Gauge, GdtError> {
        if self.arc < PI + 5f64.to_radians() {
            return Err(GdtError::PartOfTurn(self.arc.to_degrees()));
        }
        let (points, start) = (
            &self.points.positions,
            Surface::new(self.shape(), self.axis.centre, direction, self.surface.radius),
        );
        if self.shape() == Shape::Cylinder {
            let cylinder =
                cylinder::Cylinder { frame: start.frame, radius: start.radius, slope: 0.0 };
            let best = cylinder::touching(points, &cylinder, sign, matches!(turn, Turn::Freely))?;
            return Ok(Gauge {
                surface: Surface { frame: best.pose.frame, radius: best.pose.radius, ..start },
                touching: best.deciding,
            });
        }
        let freedom = if self.shape() == Shape::Width { turn } else { Turn::Not }.freedom();
        let targets = [Target { sign, ..Target::new(points, start) }];
        let zone = Body { targets: &targets, freedom: &freedom, floats: false }
            .narrowest(&Pose::default())?;
        let surface = Surface {
            frame: zone.pose.inverse().frame(&start.frame),
            ..start.grown(sign * zone.value)
        };
        Ok(Gauge { surface, touching: zone.deciding.iter().map(|found| found.1).collect() })
    }
}
