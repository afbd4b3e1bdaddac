//! Mangled files and designations. Each must be read, or refused in words; none may panic.
//! `SOFTGAUGE_FUZZ=50 cargo test` makes these and the other seeded runs fifty times as long.

use softgauge::{Inputs, Plan};

use crate::formats::{any_text, every_format, strewn};
use crate::simulate::Random;

pub fn rounds(usual: usize) -> usize {
    usual * std::env::var("SOFTGAUGE_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

fn mangled(sound: &[u8], pieces: &[&str], random: &mut Random) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..=random.below(3) {
        let (at, from) = (random.below(bytes.len() + 1), random.below(bytes.len() + 1));
        let piece = match random.below(4) {
            0 => vec![random.below(256) as u8],
            1 => bytes[from..bytes.len().min(from + random.below(30))].to_vec(),
            _ => pieces[random.below(pieces.len())].into(),
        };
        // Keeping the length lets a binary file get past its header.
        let length = if random.below(2) == 0 { piece.len() } else { random.below(6) };
        bytes.splice(at..bytes.len().min(at + length), piece);
    }
    bytes
}

#[test]
fn mangled_files_never_panic() {
    let (mut random, folder) = (Random::new(1), tempfile::tempdir().unwrap());
    let pieces = [
        "",
        "\n",
        "\r",
        "\"",
        ",",
        ";",
        " ",
        "\t",
        "#",
        "-",
        "e",
        "nan",
        "1e999",
        "0",
        "99999999999999999999",
        "4294967295",
        "µ",
        "−",
        "x",
        "X+",
        "<",
        "/",
        "\0",
    ];
    // Asking for a label keeps each run to the reading of its file.
    let plan = Plan::parse(
        "cloud scan { unit: in }\npoint p { points: scan[\"none\"] }\nreport 1: p.center.x",
    )
    .unwrap();
    let (path, points) = (folder.path().join("file"), strewn(9, &mut random));
    let formats = every_format(&points);
    for round in 0..rounds(4000) {
        let sound = if round % 2 == 0 {
            any_text(&points, &mut random).0
        } else {
            formats[random.below(formats.len())].clone()
        };
        std::fs::write(&path, mangled(&sound, &pieces, &mut random)).unwrap();
        let said = plan.run(&Inputs::new().with_file("scan", &path)).unwrap().diagnostics();
        assert!(said.contains("help:") && !said.contains('\0'), "round {round}: {said}");
    }
}

#[test]
fn mangled_designations_never_panic() {
    let mut random = Random::new(2);
    let sound = [
        "M12x1.75-6g",
        "M16xPh3P1.5-6H-LH",
        "1/2-13 UNC-2A",
        "#10-32 UNF-2B",
        "1 1/4-5 ACME-2G",
        "Tr40x14(P7)-7e",
        "G 1/2 A",
        "3/4-14 NPT",
        "Rc 1 1/2",
        "S40x7-7e",
    ];
    let pieces = [
        "",
        "0",
        "/0",
        "-",
        "x",
        "×",
        " ",
        ".",
        ",",
        "(",
        "P",
        "99999999999999999999",
        "1e308",
        "½",
        "é",
        "LH",
        "#",
    ];
    let mut refused = 0;
    for round in 0..rounds(5000) {
        let spec = String::from_utf8_lossy(&mangled(
            sound[round % sound.len()].as_bytes(),
            &pieces,
            &mut random,
        ))
        .replace(['"', '\n', '\r'], "");
        if let Err(error) = Plan::parse(&format!(
            "cloud scan {{ unit: mm }}\nthread t {{ points: scan, spec: \"{spec}\", side: external }}\ncheck 1: t conforms"
        )) {
            assert!(error.to_string().contains("help:"), "{spec}: {error}");
            refused += 1;
        }
    }
    assert!((1..rounds(5000)).contains(&refused));
}
