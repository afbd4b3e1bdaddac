//! x
#![allow(dead_code, unused_imports)]
mod geometry;
mod standards;
mod thread;
mod units;

#[cfg(test)]
#[path = "../examples/generate/simulate/mod.rs"]
mod simulate;
