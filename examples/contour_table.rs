//! Table 1 of Chen et al., on simulated sections, by both of softgauge's methods:
//! `cargo run --release --example contour_table`.

#[path = "../tests/known_parts/mod.rs"]
pub(crate) mod simulate;

use std::time::Instant;

use simulate::{Misalignment, Random, Thread};
use softgauge::{Error, Inputs, Plan};

const THREADS: [(f64, f64); 7] =
    [(8.0, 1.0), (20.0, 2.5), (22.0, 2.0), (27.0, 3.0), (30.0, 3.0), (42.0, 4.5), (52.0, 5.0)];

/// Each misalignment, with the errors that the paper prints for it, in micrometres.
const PAPER: [(Misalignment, [f64; 7]); 3] = [
    (Misalignment { shift: 0.1, turn: 0.5 }, [1.81, 0.58, -0.03, 0.85, 1.79, -1.73, -4.62]),
    (Misalignment { shift: 0.5, turn: 1.0 }, [0.97, 0.46, 0.11, 0.46, 0.40, 0.93, 0.95]),
    (Misalignment { shift: 1.0, turn: 2.0 }, [4.05, 0.52, 0.10, 0.67, 0.54, 2.45, 2.56]),
];

/// Five turns of the basic profile, as in the paper, at a point every 0.01 mm; and its pitch diameter.
fn section((size, pitch): (f64, f64), misalignment: Misalignment) -> (Vec<[f64; 3]>, f64) {
    let h = pitch * 3f64.sqrt() / 2.0;
    let thread = Thread {
        crest: 3.0 * h / 8.0,
        root: h / 4.0,
        ..Thread::metric(size - 0.75 * h, pitch, 5.0 * pitch, false)
    };
    (
        thread
            .section(misalignment, 0.01, &mut Random::new(1))
            .concat()
            .into_iter()
            .map(Into::into)
            .collect(),
        thread.pitch_diameter,
    )
}

/// The table in Markdown, and the longest time that `helicoid` took, in milliseconds.
pub fn table() -> Result<(String, f64), Error> {
    let names: String = THREADS.iter().map(|(size, pitch)| format!(" M{size}x{pitch} |")).collect();
    let (mut table, mut longest) =
        (format!("| Off by | Method |{names}\n|---|---|{}\n", "--:|".repeat(7)), 0f64);
    for (misalignment, paper) in PAPER {
        let (master, calibrated) = section((25.0, 2.0), misalignment);
        let mut rows = [Vec::from(paper), Vec::new(), Vec::new()];
        for (size, pitch) in THREADS {
            let (points, diameter) = section((size, pitch), misalignment);
            let inputs =
                Inputs::new().with_points("trace", points).with_points("gauge", master.clone());
            let methods = [
                format!("pitch_line, master: master, master_pitch_diameter: {calibrated} mm"),
                "helicoid".to_owned(),
            ];
            for (row, method) in rows[1..].iter_mut().zip(methods) {
                let plan = Plan::parse(&format!(
                    "cloud trace {{ unit: mm }}\ncloud gauge {{ unit: mm }}
                     thread_contour master {{ points: gauge, spec: \"M25x2\", side: external, method: pitch_line }}
                     thread_contour t {{ points: trace, spec: \"M{size}x{pitch}\", side: external, method: {method} }}
                     report 1: t.pitch_diameter"
                ))?;
                let start = Instant::now();
                row.push(
                    1e3 * (plan.run(&inputs)?.checks()[0].value.unwrap_or(f64::NAN) - diameter),
                );
                longest = longest.max(if method == "helicoid" {
                    1e3 * start.elapsed().as_secs_f64()
                } else {
                    0.0
                });
            }
        }
        let mut label = format!("{} mm, {}°", misalignment.shift, misalignment.turn);
        for (method, errors) in ["The paper", "`pitch_line`", "`helicoid`"].iter().zip(rows) {
            let cells: String = errors
                .iter()
                .map(|error| format!(" {:.2} |", (error * 100.0).round() / 100.0 + 0.0))
                .collect();
            table += &format!("| {} | {method} |{cells}\n", std::mem::take(&mut label));
        }
    }
    Ok((table, longest))
}

fn main() -> Result<(), Error> {
    let (table, longest) = table()?;
    println!("{table}\n`helicoid` took at most {longest:.1} ms.");
    Ok(())
}
