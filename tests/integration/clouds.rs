//! Text clouds: every layout gives the same points, and a doubtful one is refused.

use crate::support::{Ran, folder_with, softgauge};

const POINTS: [[f64; 3]; 6] = [
    [1.5, -2.25, 0.125],
    [1400.5, 3.0, 0.5],
    [1380.25, 900.75, -0.25],
    [-7.0, 880.5, 0.375],
    [700.0, 450.5, 2.5],
    [20.5, 30.5, 1.0],
];

fn read(bytes: &[u8], fields: &str, selection: &str) -> Ran {
    let plan = format!(
        "cloud scan {{ file: \"c.txt\", {fields} }}\nplane p {{ points: scan{selection} }}\nreport x: p.center.x\nreport y: p.center.y\nreport z: p.center.z"
    );
    softgauge(
        folder_with(&[("p.plan", plan.as_bytes()), ("c.txt", bytes)]),
        &["run", "p.plan", "--format", "json"],
    )
}

/// `row` has {x}, {y}, {z} and {n} in it; {X}, {Y} and {Z} are written with decimal commas.
fn file(head: &str, row: &str) -> String {
    let rows = POINTS.iter().zip(1..).map(|(point, number)| {
        let mut row = row.replace("{n}", &format!("{number}"));
        for (name, value) in ["x", "y", "z"].iter().zip(point.map(|value| format!("{value:.3}"))) {
            row = row
                .replace(&format!("{{{name}}}"), &value)
                .replace(&format!("{{{}}}", name.to_uppercase()), &value.replace('.', ","));
        }
        row
    });
    head.to_owned() + &rows.collect::<String>()
}

#[track_caller]
fn assert_read(bytes: &[u8], fields: &str, selection: &str, scale: f64) {
    let ran = read(bytes, fields, selection);
    assert_eq!(ran.code, 0, "{}\n{}", String::from_utf8_lossy(bytes), ran.err);
    for axis in 0..3 {
        let mean = scale * POINTS.iter().map(|point| point[axis]).sum::<f64>() / 6.0;
        assert!(
            (ran.json()["checks"][axis]["value"].as_f64().unwrap() - mean).abs() < 1e-9,
            "{}",
            String::from_utf8_lossy(bytes)
        );
    }
}

#[test]
fn layouts() {
    for (head, row) in [
        ("", "{x} {y} {z}\n"),
        ("", "  {x}   {y}\t{z} \r\n\r\n"),
        ("", "{x},{y},{z}\r"),
        ("", "{x}, {y}, {z},\n,,,\n"),
        ("", "{X};{Y};{Z}\n"),
        ("", "{X} {Y} {Z}\n"),
        ("", "\"{X}\",\"{Y}\",\"{Z}\"\n"),
        ("", "{x}|{y}|{z}\n"),
        ("", "{x} {y} {z} 0 0.6 0.8\n"),
        ("", "{x} {y} {z} 255 12 7\n# a comment\n"),
        ("", "{n} {x} {y} {z}\n"),
        ("", "N{n} Y{y} X{x} Z{z}\n"),
        ("", "Z {z} X {x} Y {y}\n"),
        ("6\n", "{x} {y} {z} -1204 10 20 30\n"),
        ("Plate 4711\nMeasured 2026-01-05 14:30\n\nx y z\n", "{x} {y} {z}\n"),
        ("No;Z;X;Y\n", "{n};{Z};{X};{Y}\n"),
        ("//Y,X,Z,I,J,K\n", "{y},{x},{z},0,0,1\n"),
    ] {
        assert_read(file(head, row).as_bytes(), "unit: mm", "", 1.0);
    }
}

#[test]
fn labels() {
    for (head, row, label) in [
        ("", "top {x} {y} {z}\nside 1.0 2.0 3.0\n", "top"),
        ("", "{x},{y},{z},top face\n1.0,2.0,3.0,side\n", "top face"),
        ("feature,x,y,z\n", "12,{x},{y},{z}\n13,1.0,2.0,3.0\n", "12"),
        ("Label X Y Z\n", "\"top, left\" {x} {y} {z}\n", "top, left"),
        ("label,x,y,z\n", "#3,{x},{y},{z}\n", "#3"),
    ] {
        assert_read(file(head, row).as_bytes(), "unit: mm", &format!("[\"{label}\"]"), 1.0);
    }
}

#[test]
fn encodings_units_and_hints() {
    let text = file("Fläche\tx\ty\tz\r\n", "Stück\t{x}\t{y}\t{z}\r\n");
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let western: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), little, big, western] {
        assert_read(&bytes, "unit: mm", "[\"Stück\"]", 1.0);
    }
    assert_read(file("X [in] Y [in] Z [in]\n", "{x} {y} {z}\n").as_bytes(), "", "", 25.4);
    assert_read(file("x_um,y_um,z_um\n", "{x},{y},{z}\n").as_bytes(), "unit: µm", "", 0.001);
    assert_read(
        file("1 2 3 4\n", "7 {z} {x} {y}\n").as_bytes(),
        "unit: mm, skip: 1, columns: \"label z x y\"",
        "[\"7\"]",
        1.0,
    );
}

#[test]
fn faults_are_shown_at_their_line() {
    let plain = file("", "{x} {y} {z}\n");
    let cases = [
        ("torn row", plain.replace("900.750 ", ""), "unit: mm"),
        ("torn first row", plain.replace("-2.250 0.125", ""), "unit: mm"),
        ("word in the first row", plain.replace("-2.250", "n/a"), "unit: mm"),
        ("not a number", plain.replace("880.500", "NaN"), "unit: mm"),
        ("mixed decimal signs", plain.replace("880.500", "880,500"), "unit: mm"),
        ("cut off", plain[..plain.len() - 3].to_owned(), "unit: mm"),
        ("wrong count", format!("9\n{plain}"), "unit: mm"),
        ("label or coordinate", file("", "7 {x} {y} {z}\n"), "unit: mm"),
        ("commas for everything", file("", "{X},{Y},{Z}\n"), "unit: mm"),
        ("no unit", plain.clone(), ""),
        ("contradicted unit", file("x (m),y (m),z (m)\n", "{x},{y},{z}\n"), "unit: mm"),
        ("empty", " \n".to_owned(), "unit: mm"),
        ("prose", "Dear colleague,\nthe points follow.\n".to_owned(), "unit: mm"),
        ("binary", "\u{0}\u{1}\u{2}".repeat(9), "unit: mm"),
    ];
    let shown = cases.map(|(name, text, fields)| {
        let ran = read(text.as_bytes(), fields, "");
        assert_eq!(ran.code, 2, "{name}");
        format!("--- {name}\n{}", ran.err)
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn a_fault_deep_in_a_large_file_has_the_right_line() {
    let mut rows = vec!["100.125 200.250 300.375"; 150_000];
    rows[123_455] = "100.125 200.250";
    assert!(read(rows.join("\n").as_bytes(), "unit: mm", "").err.contains("c.txt:123456:"));
}
