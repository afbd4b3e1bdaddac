//! Features, datums and geometric characteristics. docs/gdt.md defines each value.

mod associate;
pub(crate) mod clean;
mod construct;
mod error;
mod feature;
mod form;
mod frame;
mod hold;
mod lever;
mod locate;
mod location;
mod median;
mod orientation;
pub(crate) mod pattern;
mod register;
mod relations;
mod runout;
mod sections;
mod settle;
mod size;
pub(crate) mod survey;
mod value;

pub(crate) use associate::Association;
pub(crate) use construct::{Construction, construct};
pub(crate) use error::GdtError;
pub(crate) use feature::{Axis, Feature, Nominal};
pub(crate) use form::{circularity, cylindricity, flatness, straightness};
pub(crate) use frame::{Boundary, DatumFrame};
pub(crate) use lever::Lever;
pub(crate) use location::{concentricity, position, profile, symmetry};
pub(crate) use orientation::{Attitude, orientation};
pub(crate) use register::{Landmark, Orientation, register};
pub(crate) use relations::{angle, coordinate, distance};
pub(crate) use runout::runout;
pub(crate) use size::{mating_size, size};
pub(crate) use value::{Condition, Value};
