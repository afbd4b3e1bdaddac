//! `softgauge wires`

use clap::{ArgGroup, Args};
use miette::Diagnostic;
use serde::Serialize;

use super::output::{self, FormatName};
use crate::diagnostic::{self, Problem, Source};
use crate::eval::library::design;
use crate::geometry::Side;
use crate::standards::ThreadStandard;
use crate::terminal::labelled;
use crate::thread::wires;
use crate::units::{self, Dimension, INCH, Limits};
use crate::{Error, Verdict};

#[derive(Args)]
#[command(group(ArgGroup::new("form").required(true).args(["designation", "pitch"])))]
#[command(group(ArgGroup::new("known").required(true).args(["pitch_diameter", "reading"])))]
pub(super) struct Wires {
    /// The thread, as the drawing spells it
    designation: Option<String>,
    /// The diameter of the wires or balls, as in 1.008mm; the best wire if not given
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    wire: Option<f64>,
    /// Find the reading for this pitch diameter
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    pitch_diameter: Option<f64>,
    /// Find the pitch diameter for this reading: over the wires, or between the balls
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    reading: Option<f64>,
    /// external or internal, where the designation does not say
    #[arg(long, value_parser = super::spec::side)]
    side: Option<Side>,
    /// A special thread's pitch, in place of a designation
    #[arg(long, value_name = "LENGTH", value_parser = length, requires = "flank_angles")]
    pitch: Option<f64>,
    /// A special thread's flank angles, as in 7deg,45deg; one angle serves for both
    #[arg(long, value_name = "ANGLES", value_parser = angles, conflicts_with = "designation")]
    flank_angles: Option<[f64; 2]>,
    /// A special thread's number of starts
    #[arg(long, conflicts_with = "designation", value_parser = clap::value_parser!(u32).range(1..=50))]
    starts: Option<u32>,
    /// A special thread's change of diameter per length, as in 0.0625
    #[arg(long, conflicts_with = "designation")]
    taper: Option<f64>,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

#[derive(Debug, thiserror::Error, Diagnostic)]
enum WiresError {
    #[error("it is not said whether this is a bolt or a nut")]
    #[diagnostic(help("add --side external or --side internal"))]
    NoSide,

    #[error("this is not a possible thread form")]
    #[diagnostic(help("{0}"))]
    Impossible(String),

    #[error("a pitch diameter of {found:.4} mm is far from this thread's basic {basic:.4} mm")]
    #[diagnostic(help("check the designation, the side, and the unit of each length"))]
    FarOff { found: f64, basic: f64 },
}

pub(super) fn quantity(text: &str, dimension: Dimension) -> Option<f64> {
    let (value, unit) = units::parse(text)?;
    (unit.dimension == dimension && (0.0..1e6).contains(&value)).then_some(value)
}

pub(super) fn length(text: &str) -> Result<f64, &'static str> {
    quantity(text, Dimension::LENGTH)
        .filter(|length| *length > 0.0)
        .ok_or("write a length above zero with its unit, as in 1.008mm or 0.04in")
}

fn angles(text: &str) -> Result<[f64; 2], &'static str> {
    let (a, b) = text.split_once(',').unwrap_or((text, text));
    quantity(a, Dimension::ANGLE)
        .zip(quantity(b, Dimension::ANGLE))
        .map(Into::into)
        .ok_or("write one angle or two, each with its unit, as in 7deg,45deg")
}

/// In millimetres.
#[derive(Serialize)]
struct Sheet {
    side: Side,
    wire: f64,
    pitch_diameter: f64,
    reading: f64,
    between_centres: f64,
}

impl Wires {
    pub fn execute(self) -> Result<Verdict, Error> {
        let mut thread = self.thread()?;
        if let Some(side) = self.side {
            thread.keep_side(side).map_err(Error::from_problem)?;
        }
        let side = match (self.side, &thread.classes[..]) {
            (Some(side), _) => side,
            (None, [only]) => only.side,
            (None, _) => return Err(Error::from_problem(WiresError::NoSide)),
        };
        let (design, wire) =
            (design(&thread, side, Limits::NONE), self.wire.unwrap_or_else(|| thread.best_wire()));
        let for_reading =
            || wires::pitch_diameter_for(&design, self.reading.unwrap_or_default(), wire);
        let pitch_diameter =
            self.pitch_diameter.map_or_else(for_reading, Ok).map_err(Error::from_problem)?;
        if self.designation.is_some()
            && (pitch_diameter - thread.pitch_diameter).abs() > thread.pitch
        {
            return Err(Error::from_problem(WiresError::FarOff {
                found: pitch_diameter,
                basic: thread.pitch_diameter,
            }));
        }
        let reading =
            wires::reading_for(&design, pitch_diameter, wire).map_err(Error::from_problem)?;
        // A special thread's crests are not known here.
        let warnings = Vec::from_iter(
            reading.warning().filter(|_| self.designation.is_some()).map(Problem::warning),
        );
        output::complain(&diagnostic::render(&warnings, &Source::default(), output::style()));

        let sheet = Sheet {
            side,
            wire,
            pitch_diameter,
            reading: reading.value,
            between_centres: reading.between_centres,
        };
        let length = |mm: f64| {
            format!("{mm:.5} mm")
                + &if thread.in_inches { format!(" ({:.6} in)", mm / INCH) } else { String::new() }
        };
        self.format.print(&sheet, || {
            labelled(&[
                (side.pick("Wire", "Ball"), length(wire)),
                ("Pitch diameter", length(pitch_diameter)),
                (side.pick("Over the wires", "Between the balls"), length(reading.value)),
                ("Between centres", length(reading.between_centres)),
            ])
        })?;
        Ok(Verdict::Reported)
    }

    /// A special thread is taken as almost sharp, so that any wire that touches both flanks fits.
    fn thread(&self) -> Result<ThreadStandard, Error> {
        let (Some(pitch), Some(flank_angles)) = (self.pitch, self.flank_angles) else {
            return ThreadStandard::parse(self.designation.as_deref().unwrap_or_default())
                .map_err(Error::from_problem);
        };
        let depth = 0.99 * pitch
            / flank_angles.map(|angle| libm::tan(angle.to_radians())).iter().sum::<f64>();
        let near = self.pitch_diameter.or(self.reading).unwrap_or_default();
        let diameters = [near + depth, near, (near - depth).max(near / 10.0)];
        let basic = ThreadStandard::basic("", pitch, flank_angles, diameters);
        let thread = ThreadStandard {
            starts: self.starts.unwrap_or(1),
            taper: self.taper.unwrap_or(0.0),
            ..basic
        };
        thread.impossibility().map_or(Ok(thread), |(_, reason)| {
            Err(Error::from_problem(WiresError::Impossible(reason)))
        })
    }
}
