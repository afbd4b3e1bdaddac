//! What a feature kind is made of.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

pub(super) use super::tips::Sampled;
use crate::cloud::Points;
use crate::diagnostic::Problem;
use crate::eval::inspection::Detail;
use crate::eval::plot::Sketch;
use crate::eval::value::{EvalError, Measure, Outcome, Stop, Value};
use crate::gdt::survey::Patch;
use crate::gdt::{self, DatumFrame, GdtError, Landmark, Orientation};
use crate::geometry::Vec3;
use crate::plan::{FeatureSpec, Field, KindSignature, Output, PropertySignature, Type};
use crate::units::Dimension;

pub(super) const LEAST_SQUARES: &str = "least squares";

/// A measured feature of any kind.
pub(crate) trait Feature: Any + Send + Sync {
    fn points(&self) -> &Points;

    /// What datums and characteristics can use: its own shape, or those of its members.
    fn shapes(&self) -> &[gdt::Feature] {
        &[]
    }

    fn remarks(&self) -> Remarks;

    /// Its own plots, apart from those of its checks.
    fn sketch(self: Arc<Self>) -> Option<Sketch> {
        None
    }
}

impl dyn Feature {
    pub fn as_kind<F: Feature>(&self) -> Result<&F, EvalError> {
        (self as &dyn Any).downcast_ref().ok_or(EvalError::Mismatch)
    }
}

/// What a report says about a feature.
#[derive(Default)]
pub(crate) struct Remarks {
    pub details: Vec<(&'static str, Detail)>,
    pub notes: Vec<String>,
    pub warnings: Vec<Problem>,
}

/// A feature is evaluated in two steps, with its cloud's registration between them.
#[derive(Clone)]
pub(crate) struct Fit {
    /// `None` for a feature that takes no part in the registration.
    pub landmark: Option<Landmark>,
    pub finish: Finish,
}

type Finish = Arc<dyn Fn(&Context) -> Result<Arc<dyn Feature>, Stop> + Send + Sync>;

impl Fit {
    pub fn new<F: Feature>(
        landmark: impl Into<Option<Landmark>>,
        finish: impl Fn(&Context) -> Result<F, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self {
            landmark: landmark.into(),
            finish: Arc::new(move |context| Ok(Arc::new(finish(context)?))),
        }
    }
}

/// What the second step is told.
pub(crate) struct Context<'a> {
    pub orientation: Orientation,
    /// The other features and the datums that the fields name, by field.
    pub named: Vec<(&'static str, &'a Value)>,
}

impl Context<'_> {
    fn named(&self, field: &str) -> Option<&Value> {
        self.named.iter().find(|named| named.0 == field).map(|named| named.1)
    }

    pub fn feature<F: Feature>(&self, field: &str) -> Option<&F> {
        if let Value::Feature(feature) = self.named(field)? { feature.as_kind().ok() } else { None }
    }

    pub fn frame(&self, field: &str) -> Option<&DatumFrame> {
        if let Value::Frame(frame) = self.named(field)? { Some(frame) } else { None }
    }
}

pub(crate) struct Kind {
    pub signature: KindSignature,
    pub fit: fn(&FeatureSpec, Sampled) -> Result<Fit, Stop>,
    pub patches: Patches,
    /// One for each of the signature's properties.
    pub readers: Vec<Reader>,
}

/// A feature's nominal surfaces, each marked with the number given, for a ball of the radius given.
type Patches = fn(&FeatureSpec, usize, f64) -> Result<Vec<Patch>, GdtError>;
type Reader = Box<dyn Fn(&dyn Feature) -> Outcome + Send + Sync>;

/// Builds a kind whose features have the type `F`.
pub(super) struct Declare<F> {
    pub kind: Kind,
    feature: PhantomData<F>,
}

impl<F: Feature> Declare<F> {
    /// Every kind takes `points`; `fields` are the rest.
    pub fn new(
        name: &'static str,
        sentence: &'static str,
        fields: &[Field],
        fit: fn(&FeatureSpec, Sampled) -> Result<Fit, Stop>,
    ) -> Self {
        let points = Field::required("points", Type::Points, "the points that were measured on it");
        let signature = KindSignature {
            name,
            sentence,
            fields: [&[points], fields].concat(),
            properties: Vec::new(),
            validate: |_| Vec::new(),
            validate_near: |feature| {
                Some(
                    Problem::from(super::patches(feature, 0, 0.0).err()?)
                        .about("`near`")
                        .at(feature.fields.span("points")?),
                )
            },
            validate_datum: super::datum::refuse,
            conformance: None,
            facts: |_| Vec::new(),
            method: |_, method| method,
            compensates: true,
        };
        Self {
            kind: Kind {
                signature,
                fit,
                patches: |_, _, _| Err(GdtError::NoPatch),
                readers: Vec::new(),
            },
            feature: PhantomData,
        }
    }

    pub fn with(mut self, change: impl FnOnce(&mut KindSignature)) -> Self {
        change(&mut self.kind.signature);
        self
    }

    pub fn scalar(
        self,
        name: &'static str,
        dimension: Dimension,
        sentence: &'static str,
        read: fn(&F) -> Result<Measure, Stop>,
    ) -> Self {
        self.property(
            PropertySignature {
                name,
                output: Output::Scalar(dimension),
                sentence,
                method: LEAST_SQUARES,
            },
            move |feature| read(feature).map(Value::Scalar),
        )
    }

    pub fn length(
        self,
        name: &'static str,
        sentence: &'static str,
        read: fn(&F) -> Result<Measure, Stop>,
    ) -> Self {
        self.scalar(name, Dimension::LENGTH, sentence, read)
    }

    /// Names the method of the last property, where it is not least squares.
    pub fn by(mut self, method: &'static str) -> Self {
        self.kind
            .signature
            .properties
            .iter_mut()
            .rev()
            .take(1)
            .for_each(|last| last.method = method);
        self
    }

    /// `center` and `direction`, which come from the least-squares fit, in the cloud's coordinates.
    pub fn placed(
        self,
        sentences: [&'static str; 2],
        centre: fn(&F) -> Result<Vec3, Stop>,
        direction: fn(&F) -> Result<Vec3, Stop>,
        basis: fn(&F, f64) -> Measure,
    ) -> Self {
        let signature = PropertySignature {
            name: "direction",
            output: Output::Vector(Dimension::NUMBER),
            sentence: sentences[1],
            method: LEAST_SQUARES,
        };
        self.centred(sentences[0], centre, basis).property(signature, move |feature| {
            Ok(Value::Vector(direction(feature)?, basis(feature, 0.0)))
        })
    }

    pub fn centred(
        self,
        sentence: &'static str,
        centre: fn(&F) -> Result<Vec3, Stop>,
        basis: fn(&F, f64) -> Measure,
    ) -> Self {
        let signature = PropertySignature {
            name: "center",
            output: Output::Vector(Dimension::LENGTH),
            method: LEAST_SQUARES,
            sentence,
        };
        self.property(signature, move |feature| {
            Ok(Value::Vector(centre(feature)?, basis(feature, 0.0)))
        })
    }

    fn property(
        mut self,
        signature: PropertySignature,
        read: impl Fn(&F) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        self.kind.signature.properties.push(signature);
        self.kind.readers.push(Box::new(move |feature| read(feature.as_kind()?)));
        self
    }
}

/// A value of a feature's least-squares fit to all its points.
pub(super) fn least_squares<F: Feature>(feature: &F, value: f64) -> Measure {
    Measure::new(value, LEAST_SQUARES, feature.points().positions.len())
}
