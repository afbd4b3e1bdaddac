//! Wires and balls, against figures worked out elsewhere.

use crate::simulate::Thread;
use crate::support::{ROOT, Result, cloud, softgauge, thread_plan};

fn wires(arguments: &str, field: &str) -> f64 {
    let arguments: Vec<&str> =
        ["wires", "--format", "json"].into_iter().chain(arguments.split(' ')).collect();
    softgauge(ROOT, &arguments).json()[field].as_f64().unwrap()
}

/// The examples recalled from EURAMET cg-10, with pitch diameters from a separate exact solution.
/// For the sawtooth thread, Berndt's approximation gives 54.4872.
#[test]
fn both_directions_on_five_threads() {
    for (thread, side, ball, centres, diameter) in [
        ("M64x6", "external", 3.203, 61.3458, 60.133_562),
        ("Tr22x18(P6)", "internal", 3.1058, 17.6161, 18.974_894),
        ("Tr22x18(P6)", "internal", 3.225, 17.1211, 18.993_230),
        (
            "--pitch 2.309mm --flank-angles 26.71666667deg,27.25deg",
            "external",
            1.1549,
            32.0761,
            31.797_651,
        ),
        ("S65x16", "internal", 8.0007, 52.4013, 54.493_864),
    ] {
        let known = format!("{thread} --side {side} --wire {ball}mm");
        let reading = if side == "external" { centres + ball } else { centres - ball };
        assert!(
            (wires(&format!("{known} --reading {reading}mm"), "pitch_diameter") - diameter).abs()
                < 1e-6,
            "{thread}"
        );
        assert!(
            (wires(&format!("{known} --pitch-diameter {diameter}mm"), "between_centres") - centres)
                .abs()
                < 1e-6,
            "{thread}"
        );
    }
}

/// Machinery's Handbook: a four-start Acme thread, and the usual formula for a small lead angle.
#[test]
fn handbook_values() {
    let acme = wires(
        "--pitch 0.2in --starts 4 --flank-angles 14.5deg --side external --wire 0.10024in --reading 1.1498in",
        "pitch_diameter",
    );
    assert!((acme / 25.4 - 1.025).abs() < 3e-4);
    assert!(
        (wires("M200x1 --side external --pitch-diameter 199.35mm", "reading")
            - (199.35 + 3.0 * 0.577_350_3 - 0.866_025_4))
            .abs()
            < 1e-5
    );
}

#[test]
fn a_measured_thread_gives_the_same_reading() {
    let thread = Thread {
        starts: 3,
        flank_angles: [15.0; 2],
        crest: 1.45,
        root: 1.9,
        ..Thread::metric(18.974_894, 6.0, 30.0, true)
    };
    let points = cloud(&thread.scan(3000, &mut crate::simulate::Random::new(1)));
    let plan = thread_plan("spec: \"Tr22x18(P6)\", side: internal", 0.0, "pitch")
        + "report m: over_wires(t, 3.1058 mm)\nreport large: over_wires(t, 6 mm)";
    Result::of(&plan, &points)
        .near("m", 17.6161 - 3.1058, 1e-6)
        .verdict("large", "error")
        .says("rest on the crests");
}

#[test]
fn what_the_command_prints() {
    let shown = [
        "M12-6g --wire 1.008mm --pitch-diameter 10.76mm",
        "1/2-13-2B --reading 0.385in",
        "M12-6g --wire 0.7mm --pitch-diameter 10.76mm",
        "M12-6g --wire 0.3mm --reading 12mm",
        "M12-6g --wire 1mm --reading 22mm",
        "M12 --reading 12mm",
        "M12-6g --reading 12",
    ];
    let run = |line: &str| {
        softgauge(ROOT, &["wires"].into_iter().chain(line.split(' ')).collect::<Vec<_>>())
            .transcript()
    };
    insta::assert_snapshot!(
        shown.map(|line| format!("$ softgauge wires {line}\n{}\n", run(line))).join("\n")
    );
}
