//! The command line: one module for each command.

mod check;
mod output;
mod points;
mod prove;
mod run;
mod simulate;
mod spec;
mod targets;
mod wires;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::eval::library;
use crate::{Error, Verdict};

/// Runs inspection plans on measured points.
///
/// Exit codes, the first that applies: 2 something could not be evaluated, 1 a check fails,
/// 3 a check is undecided, 0 all pass.
#[derive(Parser)]
#[command(name = "softgauge", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Inspect a part
    Run(run::Run),
    /// Find the mistakes in plans, without reading any points
    Check(check::Check),
    /// Write clouds of a plan's nominal part, with chosen defects, noise and stylus
    Simulate(simulate::Simulate),
    /// Show on simulated parts that each of a plan's checks can pass and can fail
    Prove(prove::Prove),
    /// Show how a file of points is understood
    Points(points::Points),
    /// Print a thread's dimensions, limits and best wire
    Spec(spec::Spec),
    /// Convert between a pitch diameter and a reading over wires or between balls
    Wires(wires::Wires),
    /// List where to probe a worm: nominal ball centres and contact points, as CSV
    Targets(targets::Targets),
    /// Print every block, field, property and function that a plan can use
    Reference,
}

/// The whole of the `softgauge` binary. It is public for that alone, and no part of the library's
/// interface.
pub fn command_line() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(run) => run.execute(),
        Command::Check(check) => check.execute(),
        Command::Simulate(simulate) => simulate.execute(),
        Command::Prove(prove) => prove.execute(),
        Command::Points(points) => points.execute(),
        Command::Spec(spec) => spec.execute(),
        Command::Wires(wires) => wires.execute(),
        Command::Targets(targets) => targets.execute(),
        Command::Reference => {
            output::print(library::reference().as_bytes()).map(|()| Verdict::Reported)
        }
    };
    let verdict = outcome.unwrap_or_else(|error: Error| {
        output::complain(&error.render(output::style()));
        Verdict::Error
    });
    ExitCode::from(match verdict {
        Verdict::Pass | Verdict::Reported => 0,
        Verdict::Fail => 1,
        Verdict::Error => 2,
        Verdict::Undecided => 3,
    })
}
