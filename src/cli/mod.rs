//! The command line: one module for each command.

mod batch;
mod check;
mod fmt;
mod formats;
mod init;
mod output;
mod points;
mod progress;
mod prove;
mod review;
mod run;
mod sample;
mod settings;
mod simulate;
mod spec;
mod targets;
mod test;
mod verify;
mod wires;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use crate::Verdict;
use crate::eval::library;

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
    /// Inspect many parts, and give statistics for each characteristic
    Batch(batch::Batch),
    /// Find the mistakes in plans, without reading any points
    Check(check::Check),
    /// Draft a plan from a cloud's labels
    Init(init::Init),
    /// Lay plans out in the usual way, and keep their comments
    Fmt(fmt::Fmt),
    /// Print a plan as a numbered procedure, with templates written out and every default stated
    Explain(review::Explain),
    /// Print a plan's evaluation graph, for Graphviz or Mermaid
    Graph(review::Graph),
    /// List what two plans do differently: exit 0 if nothing, and otherwise 1
    Diff(review::Diff),
    /// Run a stored report's inspection again: exit 0 only if inputs and results are the same
    Verify(verify::Verify),
    /// Hold plans to a suite of recorded clouds with known verdicts and values
    Test(test::Test),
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
    /// Print the JSON Schema of the JSON report
    Schema,
    /// Print a script that completes commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

/// Adds the cure for the likeliest slips.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let (command, stray) = (
        std::env::args_os().nth(1).unwrap_or_default(),
        error.get(ContextKind::InvalidArg).map(ToString::to_string),
    );
    let tip = match (
        command.to_str(),
        stray.as_deref().filter(|_| error.kind() == ErrorKind::UnknownArgument),
    ) {
        (Some("run" | "batch"), Some("--stylus" | "--unit")) => {
            "the stylus and the unit are fields of the plan's `cloud`"
        }
        (Some("run"), Some(file)) if !file.starts_with('-') => {
            "name a cloud's file as in `--cloud scan=FILE`; `softgauge batch` takes several files"
        }
        (Some("spec" | "wires"), Some(word)) if !word.starts_with('-') => {
            "put a designation that has spaces in quotes"
        }
        _ => return error,
    };
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}

/// The whole of the `softgauge` binary. It is public for that alone, and no part of the library's
/// interface.
pub fn command_line() -> ExitCode {
    let outcome =
        match Arguments::try_parse().unwrap_or_else(|error| with_tip(error).exit()).command {
            Command::Run(run) => run.execute(),
            Command::Batch(batch) => batch.execute(),
            Command::Check(check) => check.execute(),
            Command::Init(init) => init.execute(),
            Command::Fmt(fmt) => fmt.execute(),
            Command::Explain(explain) => explain.execute(),
            Command::Graph(graph) => graph.execute(),
            Command::Diff(diff) => diff.execute(),
            Command::Verify(verify) => verify.execute(),
            Command::Test(test) => test.execute(),
            Command::Simulate(simulate) => simulate.execute(),
            Command::Prove(prove) => prove.execute(),
            Command::Points(points) => points.execute(),
            Command::Spec(spec) => spec.execute(),
            Command::Wires(wires) => wires.execute(),
            Command::Targets(targets) => targets.execute(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "softgauge", &mut script);
                output::print(&script).map(|()| Verdict::Reported)
            }
            Command::Schema => output::print(include_bytes!("../../docs/report.schema.json"))
                .map(|()| Verdict::Reported),
            Command::Reference => {
                output::print(library::reference().as_bytes()).map(|()| Verdict::Reported)
            }
        };
    ExitCode::from(match output::settled(outcome) {
        Verdict::Pass | Verdict::Reported => 0,
        Verdict::Fail => 1,
        Verdict::Error => 2,
        Verdict::Undecided => 3,
    })
}
