//! `softgauge targets`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use miette::Diagnostic;

use super::output;
use super::wires::{length, quantity};
use crate::eval::library::worm::Drawing;
use crate::units::Dimension;
use crate::wording::choices;
use crate::{Error, Plan, Verdict};

#[derive(Args)]
pub(super) struct Targets {
    plan: PathBuf,
    /// The worm's name in the plan
    worm: String,
    /// The distances of the ball's centre from the axis, as in 32mm..36mm, or just one
    #[arg(long, value_name = "FROM..TO", value_parser = radii, allow_hyphen_values = true)]
    radii: [f64; 2],
    /// The angles along the flank, as in 0deg..360deg, or just one
    #[arg(long, value_name = "FROM..TO", value_parser = angles, default_value = "0deg", allow_hyphen_values = true)]
    angles: [f64; 2],
    /// How many points each range gets
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(2..=1000))]
    count: u32,
    /// The ball's diameter; that of the worm's cloud's stylus if not given
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    ball: Option<f64>,
    /// Which side of the tooth space, along the axis
    #[arg(long, value_enum, default_value = "both")]
    flank: Flanks,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Flanks {
    Plus,
    Minus,
    Both,
}

#[derive(Debug, thiserror::Error, Diagnostic)]
enum TargetsError {
    #[error("the plan has no worm called `{name}`")]
    #[diagnostic(help("{help}"))]
    NoWorm { name: String, help: String },

    #[error("the worm's cloud names no stylus")]
    #[diagnostic(help("give the ball's diameter, as in --ball 2mm"))]
    NoBall,
}

fn range(text: &str, read: impl Fn(&str) -> Option<f64>) -> Option<[f64; 2]> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    Some([read(from)?, read(to)?])
}

fn radii(text: &str) -> Result<[f64; 2], &'static str> {
    range(text, |end| length(end).ok())
        .ok_or("write one length or a range, with units, as in 32mm..36mm")
}

fn angles(text: &str) -> Result<[f64; 2], &'static str> {
    let signed = |end: &str| {
        Some(
            quantity(end.trim_start_matches('-'), Dimension::ANGLE)?
                * if end.starts_with('-') { -1.0 } else { 1.0 },
        )
    };
    range(text, signed).ok_or("write one angle or a range, with units, as in -90deg..90deg")
}

impl Targets {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = Plan::load(&self.plan)?;
        let worms = plan.graph().features().filter(|feature| feature.kind_name == "worm");
        let worm = worms.clone().find(|worm| worm.name == self.worm).ok_or_else(|| {
            let help = if worms.clone().count() == 0 {
                "declare one in the plan".to_owned()
            } else {
                choices(&self.worm, worms.map(|worm| worm.name.as_str()), "its worms are")
            };
            Error::from_problem(TargetsError::NoWorm { name: self.worm.clone(), help })
        })?;
        let ball = self
            .ball
            .or_else(|| worm.fields.cloud("points")?.fields.number("stylus"))
            .ok_or_else(|| Error::from_problem(TargetsError::NoBall))?;
        let drawing = Drawing::of(worm).map_err(Error::from_problem)?;

        let steps = |[from, to]: [f64; 2]| {
            (0..if from == to { 1 } else { self.count })
                .map(move |i| from + (to - from) * f64::from(i) / f64::from(self.count - 1))
        };
        let targets = steps(self.radii)
            .map(|radius| drawing.flank.reachable_target(radius, ball / 2.0))
            .collect::<Result<Vec<_>, _>>()
            .map_err(Error::from_problem)?;
        let mut rows = String::from("label,x,y,z,i,j,k,contact_x,contact_y,contact_z\n");
        for (_, name, side) in [(Flanks::Plus, "plus", 1.0), (Flanks::Minus, "minus", -1.0)]
            .into_iter()
            .filter(|flank| [flank.0, Flanks::Both].contains(&self.flank))
        {
            for (angle, target) in steps(self.angles)
                .flat_map(|angle| targets.iter().map(move |target| (angle, target)))
            {
                let [centre, contact] = [target.centre, target.contact]
                    .map(|point| drawing.place(&point, side, angle.to_radians()));
                let numbers = [centre, (centre - contact).normalize(), contact].map(|vector| {
                    vector
                        .iter()
                        .map(|part| format!(",{:.6}", (part * 1e6).round() / 1e6 + 0.0))
                        .collect::<String>()
                });
                rows += &format!("{name}{}\n", numbers.concat());
            }
        }
        output::print(rows.as_bytes())?;
        Ok(Verdict::Reported)
    }
}
