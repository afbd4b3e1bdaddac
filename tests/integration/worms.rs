//! Simulated worms.

use std::f64::consts::{PI, TAU};

use softgauge::Inputs;

use crate::simulate::{Point, Pose, Random, Worm, zpa};
use crate::support::{ROOT, Result, cloud, folder_with, labelled, softgauge, thread_plan};

const ALL: &str = "flank_deviation profile_deviation helix_deviation axial_pitch axial_pitch_deviation tooth_thickness";

fn plan(fields: &str, ball_radius: f64, wanted: &str) -> String {
    thread_plan(fields, 2.0 * ball_radius, wanted).replace("thread t", "worm t")
}

fn za(worm: &Worm) -> String {
    format!(
        "form: za, module: 4 mm, starts: {}, reference_diameter: 40 mm, pressure_angle: 20 deg, hand: {}",
        worm.starts,
        if worm.left_hand { "left" } else { "right" }
    )
}

fn inspect(worm: &Worm, seed: u64) -> Result {
    let mut random = Random::new(seed);
    Result::of(
        &plan(&za(worm), worm.ball_radius, ALL),
        &cloud(&Pose::random(&mut random).points(&worm.scan(3000, &mut random))),
    )
}

#[test]
fn perfect_worms_in_any_pose() {
    for seed in 0..12 {
        let worm = Worm {
            left_hand: seed % 2 == 1,
            ball_radius: [0.0, 1.0][seed as usize / 6],
            thickness: 6.1,
            ..Worm::perfect([1, 2, 5][seed as usize % 3])
        };
        let result = inspect(&worm, seed);
        ["flank_deviation", "profile_deviation", "helix_deviation", "axial_pitch_deviation"]
            .iter()
            .for_each(|id| _ = result.near(id, 0.0, 2e-5));
        result.near("axial_pitch", 4.0 * PI, 1e-6).near("tooth_thickness", 6.1, 2e-5);
    }
}

#[test]
fn each_error_shows_in_its_own_value() {
    let steep = inspect(&Worm { pressure_angle: 20.1, ..Worm::perfect(2) }, 20);
    let lean = libm::tan(20.1f64.to_radians()) - libm::tan(20f64.to_radians());
    steep
        .near("profile_deviation", 7.0 * lean, 4e-4)
        .near("helix_deviation", 0.7 * lean, 4e-4)
        .near("tooth_thickness", 2.0 * PI, 1e-5);
    // The scan is four pitches long.
    let long = inspect(&Worm { axial_pitch: 4.0 * PI + 0.005, ..Worm::perfect(2) }, 21);
    long.near("axial_pitch", 4.0 * PI + 0.005, 1e-4)
        .near("axial_pitch_deviation", 0.005, 8e-4)
        .near("helix_deviation", 0.025, 0.005)
        .near("profile_deviation", 0.0, 5e-4);
}

const PAPER: &str = "form: zpa, lead: 62.83185307179586 mm, starts: 4, tool_diameter: 10 mm, tool_tilt: 19.8 deg, tool_path_radius: 30 mm, eccentricity: 1.8 mm";

#[test]
fn the_papers_worm_from_one_flank_in_any_pose() {
    for seed in 30..42 {
        let mut random = Random::new(seed);
        // Eight waves to the turn, which a change of pose can hardly take up.
        let points = zpa(1500, 1.0, |_, angle| 0.004 * libm::cos(8.0 * angle), &mut random);
        let plan = plan(PAPER, 1.0, "flank_deviation tooth_thickness")
            + "report x: ball_position(t, ruby, 34 mm)";
        let result = Result::of(&plan, &cloud(&Pose::random(&mut random).points(&points)));
        result
            .near("flank_deviation", 0.008, 0.0015)
            .near("x", 5.338_487, 5e-7)
            .verdict("tooth_thickness", "undecided");
    }
}

#[test]
fn tips_and_roots_are_set_aside_and_counted() {
    let (worm, mut random) = (Worm::perfect(2), Random::new(50));
    let mut points = worm.scan(2000, &mut random);
    points.extend(
        (0..900)
            .map(|i| {
                crate::simulate::polar(
                    [24.0, 15.2][i % 2],
                    random.between(0.0, TAU),
                    random.between(-25.0, 25.0),
                )
            })
            .map(|p| Point::new(p.z, p.x, p.y)),
    );
    let result = Result::of(
        &plan(&za(&worm), 0.0, "flank_deviation"),
        &cloud(&Pose::random(&mut random).points(&points)),
    );
    assert_eq!(result.near("flank_deviation", 0.0, 1e-6).detail("set_aside"), 900.0);
}

/// As in the paper: one axial section, on a worm that is aligned with the machine.
#[test]
fn one_section_needs_its_pose() {
    let worm = Worm { pressure_angle: 20.2, thickness: 6.2, ..Worm::perfect(1) };
    let section = |(space, side): (i32, f64)| {
        (0..8).map(move |i| worm.point(space, side, 16.5 + f64::from(i), 0.0))
    };
    let points: Vec<Point> =
        [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].into_iter().flat_map(section).collect();
    let nominals = format!("{}, at: (0, 0, 0) mm, axis: +x, reference: +y", za(&worm));
    let lean = libm::tan(20.2f64.to_radians()) - libm::tan(20f64.to_radians());
    let aligned =
        Result::of(&plan(&format!("{nominals}, pose: drawing"), 0.0, ALL), &cloud(&points));
    aligned
        .near("profile_deviation", 7.0 * lean, 1e-5)
        .near("tooth_thickness", 6.2, 1e-5)
        .near("axial_pitch", 4.0 * PI, 1e-6)
        .verdict("helix_deviation", "undecided");
    let loose = Result::of(
        &(plan(&nominals, 0.0, "axial_pitch") + "check 1: t.flank_deviation <= 1 mm"),
        &cloud(&points),
    );
    assert_ne!(loose.check("1")["verdict"], "pass");
}

/// The flanks run 10 µm off the journal's axis, which a fitted pose hides and a datum shows.
#[test]
fn datums_fix_the_pose() {
    let (worm, mut random) = (Worm::perfect(2), Random::new(60));
    let mut points: Vec<(&str, Point)> = worm
        .scan(3000, &mut random)
        .into_iter()
        .map(|point| ("flanks", point + Point::y() * 0.01))
        .collect();
    let ring = |radius: f64, x: f64| {
        (0..9).map(move |i| {
            Point::new(
                x,
                radius * libm::cos(f64::from(i) * 0.7),
                radius * libm::sin(f64::from(i) * 0.7),
            )
        })
    };
    points.extend(ring(10.0, -60.0).chain(ring(10.0, -40.0)).map(|point| ("journal", point)));
    points.extend(ring(13.0, -39.0).map(|point| ("shoulder", point)));
    points.extend(
        [(-58.0, -2.0), (-58.0, 2.0), (-50.0, -2.0), (-50.0, 2.0)]
            .map(|(x, z)| ("flat", Point::new(x, 9.0, z))),
    );
    let plan = |datums: &str| {
        plan(&format!("{}, at: (0, 0, 0) mm, axis: +x, reference: +y{datums}", za(&worm)), 0.0, "flank_deviation").replace("points: scan,", "points: scan[\"flanks\"],")
            + "cylinder journal { points: scan[\"journal\"], side: external, at: (-61, 0, 0) mm, axis: +x, length: 22 mm }
               plane shoulder { points: scan[\"shoulder\"], at: (-39, 0, 0) mm, normal: -x }
               plane flat { points: scan[\"flat\"], at: (-55, 9, 0) mm, normal: +y }
               datum A = journal by least_squares\ndatum B = shoulder by contact\ndatum C = flat by contact"
    };
    let points: Inputs = labelled(&points, 61);
    Result::of(&plan(""), &points).near("flank_deviation", 0.0, 1e-6);
    // The normal has sin 20° along the radius, and up to a quarter around.
    for (datums, method) in
        [(", datums: A", "about the datum axis"), (", datums: A|B|C", "that the datums give")]
    {
        let result = Result::of(&plan(datums), &points);
        assert!(
            result.near("flank_deviation", 0.02 * 0.4, 3e-4).check("flank_deviation")["method"]
                .as_str()
                .unwrap()
                .contains(method)
        );
    }
}

#[test]
fn another_worm_is_an_error() {
    let points = |worm: Worm| cloud(&worm.scan(1500, &mut Random::new(70)));
    let plan = plan(&za(&Worm::perfect(2)), 0.0, "flank_deviation");
    Result::of(&plan, &points(Worm { left_hand: true, ..Worm::perfect(2) })).says("left-hand worm");
    Result::of(&plan, &points(Worm::perfect(3))).verdict("flank_deviation", "error");
}

/// The listed centres, read back as a cloud, are those of a perfect worm of each form.
#[test]
fn targets_lie_on_the_flanks() {
    for form in ["za", "zn, hand: left", "zi", "zk, tool_diameter: 200 mm"] {
        let fields = format!(
            "form: {form}, module: 4 mm, starts: 3, reference_diameter: 40 mm, pressure_angle: 20 deg, at: (5, 6, 7) mm, axis: -z, reference: +x"
        );
        let plan = |pose: &str| {
            plan(&format!("{fields}{pose}"), 0.75, "flank_deviation tooth_thickness")
                .replace("unit: mm", "file: \"t.csv\", unit: mm")
        };
        let folder = folder_with(&[
            ("fixed.plan", plan(", pose: drawing").as_bytes()),
            ("free.plan", plan("").as_bytes()),
        ]);
        let targets = softgauge(
            &folder,
            &["targets", "free.plan", "t", "--radii", "17mm..23mm", "--angles", "-200deg..200deg"],
        );
        std::fs::write(folder.path().join("t.csv"), &targets.out).unwrap();
        for name in ["fixed.plan", "free.plan"] {
            let report = softgauge(&folder, &["run", name, "--format", "json"]).json();
            let [flank, thickness] = [0, 1].map(|i| report["checks"][i]["value"].as_f64().unwrap());
            assert!(
                flank < 3e-6 && (thickness - 2.0 * PI).abs() < 2e-6,
                "{form}: {flank} {thickness}"
            );
        }
    }
    let paper = softgauge(
        ROOT,
        &["targets", "plans/zpa-worm.plan", "w", "--radii", "34mm", "--flank", "plus"],
    )
    .out;
    assert!(
        paper.lines().nth(1).unwrap().starts_with("plus,5.338487,34.000000,0.000000,")
            && paper.ends_with(",6.243613,33.668521,-0.266213\n"),
        "{paper}"
    );
    assert!(
        softgauge(ROOT, &["targets", "plans/zpa-worm.plan", "w", "--radii", "68mm"])
            .err
            .contains("not a diameter")
    );
}
