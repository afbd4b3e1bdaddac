//! The example clouds: a good and a bad part for each plan in plans/.

use super::simulate::{
    Flange, Misalignment, Plate, Point, Pose, Random, Shaft, Thread, csv, xyz, zpa,
};

/// Makes a good part, or a bad one.
type Make = fn(bool, &mut Random) -> String;

/// Each file's name and content.
pub fn all() -> Vec<(String, String)> {
    let parts: [(&str, &str, Make); 8] = [
        ("stud", "xyz", stud),
        ("plate", "csv", plate),
        ("nut", "xyz", nut),
        ("buttress", "xyz", buttress),
        ("ring", "xyz", ring),
        ("worm", "xyz", worm),
        ("flange", "csv", flange),
        ("shaft", "csv", shaft),
    ];
    let mut files = Vec::new();
    for (seed, (name, extension, make)) in (1..).zip(parts) {
        let mut random = Random::new(seed);
        files.push((format!("{name}-good.{extension}"), make(true, &mut random)));
        files.push((format!("{name}-bad.{extension}"), make(false, &mut random)));
    }
    files
}

fn anywhere(points: &[Point], random: &mut Random) -> String {
    xyz(&Pose::random(random).points(points))
}

/// The bad one was cut with its pitch 0.3 % long.
fn stud(is_good: bool, random: &mut Random) -> String {
    let pitch = if is_good { 1.7502 } else { 1.75525 };
    let thread = Thread { noise: 0.0005, ..Thread::metric(10.77, pitch, 16.0, false) };
    anywhere(&thread.whole_bolt(4.0, 6000, random), random)
}

/// The bad one has its bore 0.1 mm out of place, and leaning.
fn plate(is_good: bool, random: &mut Random) -> String {
    let (bore_at, bore_lean) =
        if is_good { ([55.02, 39.98], 0.008) } else { ([55.08, 39.94], 0.04) };
    let plate = Plate {
        bore_diameter: 40.014,
        bore_at,
        bore_lean,
        hollow: 0.012,
        left_lean: 0.015,
        ball_diameter: 3.6,
        noise: 0.001,
    };
    let pose = Pose::random(random);
    labelled(&plate.probe(random), &pose)
}

fn labelled(points: &[(&str, Point)], pose: &Pose) -> String {
    csv(&points.iter().map(|(label, point)| (*label, pose.point(point))).collect::<Vec<_>>())
}

/// The good one needs its bonus and its datum shift. The bad one has one hole 0.3 mm further out.
fn flange(is_good: bool, random: &mut Random) -> String {
    let flange = Flange {
        bore: 30.016,
        holes: 9.08,
        shift: 0.11,
        stray: if is_good { 0.01 } else { 0.3 },
        noise: 0.001,
    };
    labelled(&flange.probe(random), &Pose::random(random))
}

/// The bad one's seat is 20 µm off the axis of its journals.
fn shaft(is_good: bool, random: &mut Random) -> String {
    let shaft = Shaft {
        eccentricity: if is_good { 0.004 } else { 0.02 },
        wobble: 0.006,
        keyway_offset: 0.01,
        noise: 0.0003,
    };
    labelled(&shaft.probe(random), &Pose::random(random))
}

/// The bad one was tapped with a tool whose flanks lean by 3°.
fn nut(is_good: bool, random: &mut Random) -> String {
    let flank_angles = if is_good { [30.1, 29.95] } else { [33.0, 27.0] };
    let thread = Thread {
        flank_angles,
        ball_diameter: 0.5,
        noise: 0.0004,
        ..Thread::metric(18.46, 2.5, 16.0, true)
    };
    anywhere(&thread.scan(2500, random), random)
}

/// The bad one is 0.2 mm undersize.
fn buttress(is_good: bool, random: &mut Random) -> String {
    let pitch_diameter = if is_good { 46.18 } else { 45.98 };
    let form = Thread::metric(pitch_diameter, 6.0, 30.0, false);
    let thread = Thread {
        left_hand: true,
        starts: 2,
        flank_angles: [40.0, 5.0],
        crest: (49.85 - pitch_diameter) / 2.0,
        root: 2.1,
        noise: 0.001,
        ..form
    };
    anywhere(&thread.scan(2500, random), random)
}

/// The bad one is worn 12 µm large. Both have a speck of dust here and there.
fn ring(is_good: bool, random: &mut Random) -> String {
    let thread = Thread {
        noise: 0.0002,
        ..Thread::metric(if is_good { 18.335 } else { 18.347 }, 2.5, 12.5, true)
    };
    let points = thread.section(Misalignment { shift: 0.3, turn: 0.5 }, 0.01, random).concat();
    let dust = |index: usize| if index % 613 == 300 { 0.998 } else { 1.0 };
    points
        .iter()
        .enumerate()
        .map(|(index, point)| format!("{:.6} {:.6}\n", point.x, point.y * dust(index)))
        .collect()
}

/// The bad one's flank is hollow by 20 µm.
fn worm(is_good: bool, random: &mut Random) -> String {
    let hollow = if is_good { 0.004 } else { 0.02 };
    let points = zpa(
        1500,
        1.0,
        |u, angle| hollow * ((u - 7.0) / 3.0).powi(2) + 0.002 * libm::sin(2.0 * angle),
        random,
    );
    anywhere(&points, random)
}
