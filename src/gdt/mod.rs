//! Features, datums and geometric characteristics. docs/methods.md defines each value.

mod associate;
mod characteristics;
mod error;
mod feature;
mod frame;
mod locate;
mod register;

pub(crate) use associate::Association;
pub(crate) use characteristics::{Value, flatness, mating_diameter, perpendicularity, position};
pub(crate) use error::GdtError;
pub(crate) use feature::{Axis, Cylinder, Feature, Nominal, Plane};
pub(crate) use frame::DatumFrame;
pub(crate) use register::{Landmark, Orientation, Shape, register};
