//! Inspects points that a program holds in memory: `cargo run --example in_memory`.

use std::f64::consts::TAU;
use std::process::ExitCode;

use softgauge::{Error, Format, Inputs, Plan, Verdict};

const PLAN: &str = r#"
param fit = 40 mm H7

cloud scan { unit: mm }
cylinder bore { points: scan, side: internal }

check 1 "Bore": size(bore) within fit
check 2 "Form": cylindricity(bore) <= 0.01 mm
"#;

/// A simulated bore of 40.012 mm, whose radius rises and falls by 2 µm twice in a turn.
fn bore() -> impl Iterator<Item = [f64; 3]> {
    (0..360).map(|i| {
        let (angle, level) = (f64::from(i % 72) * TAU / 72.0, f64::from(i / 72));
        let radius = 20.006 + 0.002 * libm::cos(2.0 * angle);
        [radius * libm::cos(angle), radius * libm::sin(angle), 5.0 * level]
    })
}

fn inspect() -> Result<Verdict, Error> {
    // A plan is checked once, and can then be run on any number of parts.
    let plan = Plan::parse(PLAN)?.with_param("fit", "40 mm H8")?;
    let inspection = plan.run(&Inputs::new().with_points("scan", bore()))?;

    eprint!("{}", inspection.diagnostics());
    for check in inspection.checks() {
        println!("{}: {:?}, {:?}", check.id, check.value, check.verdict);
    }
    println!("\n{}", String::from_utf8_lossy(&inspection.render(Format::Table)));
    Ok(inspection.verdict())
}

fn main() -> ExitCode {
    match inspect() {
        // No other verdict accepts a part.
        Ok(Verdict::Pass) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

#[test]
fn the_bore_passes() {
    assert_eq!(inspect().unwrap(), Verdict::Pass);
}
