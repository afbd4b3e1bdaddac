//! Each format of report: what it holds, and that the user's text stays text in it.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use quick_xml::events::Event;
use serde_json::Value;
use softgauge::{Format, Inputs, Plan};

use crate::simulate::{Point, Random};
use crate::support::{ROOT, Result, cloud, folder_with, softgauge};

const SAMPLE: [&str; 10] = [
    "--serial",
    "007",
    "--lot",
    "L-12",
    "--operator",
    "Second shift",
    "--date",
    "2031-04-09T14:30",
    "--nonconformance",
    "NC-3",
];

/// A flatness of 0.04 mm that passes, fails and is undecided; a reported value; and an error.
const PLAN: &str = "part \"P-1\" { name: \"Plate\", revision: \"B\" }
cloud scan { file: \"p.csv\", unit: mm, tooling: \"CMM 2\" }
plane top { points: scan[\"top\"] }
plane lost { points: scan[\"lost\"] }
check 1 \"Flat\": flatness(top) <= 0.05 mm { location: \"1-B4\", designator: \"key\" }
check 2: flatness(top) within 0.02 mm ± 0.01 mm
check 3: flatness(top) <= 0.041 mm { uncertainty: 2 um }
report 4: top.center.x
check 5: flatness(lost) <= 0.05 mm
";
const POINTS: &[u8] = b"top,0,0,0\ntop,80,0,0\ntop,80,50,0\ntop,0,50,0\ntop,40,25,0.0400\n";

fn written(plan: &str, extension: &str, flags: &[&str]) -> Vec<u8> {
    let (folder, out) = (
        folder_with(&[("p.plan", plan.as_bytes()), ("p.csv", POINTS)]),
        format!("out.{extension}"),
    );
    let ran = softgauge(&folder, &[&["run", "p.plan", "--out", &out], flags].concat());
    std::fs::read(folder.path().join(out)).unwrap_or_else(|_| panic!("{}", ran.err))
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}

fn sheet(bytes: Vec<u8>, name: &str) -> Vec<Vec<Data>> {
    let mut book: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).unwrap();
    assert!(book.worksheet_formula(name).unwrap().is_empty());
    book.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}

/// Rounds the numbers that have more than nine decimals.
pub fn rounded(text: &str) -> String {
    let is_number = |letter: char| letter.is_ascii_digit() || letter == '.';
    let letters: Vec<char> = text.chars().collect();
    let piece = |piece: &[char]| {
        let piece: String = piece.iter().collect();
        piece
            .parse::<f64>()
            .ok()
            .filter(|_| piece.split_once('.').is_some_and(|parts| parts.1.len() > 9))
            .map_or(piece, |number| ((number * 1e9).round() / 1e9).to_string())
    };
    letters.chunk_by(|a, b| is_number(*a) == is_number(*b)).map(piece).collect()
}

/// Without its style, and with the length of each long path in the place of the path.
pub fn abridged(page: &str) -> String {
    let page =
        page.split("<style>").next().unwrap().to_owned() + page.split("</style>").nth(1).unwrap();
    let piece = |piece: &str| {
        if piece.starts_with('M') && piece.len() > 80 {
            format!("{} moves", piece.matches(['M', 'L']).count())
        } else {
            piece.to_owned()
        }
    };
    page.split('"').map(piece).collect::<Vec<String>>().join("\"")
}

#[test]
fn every_format_of_one_inspection() {
    for extension in ["txt", "xml", "csv", "md", "dfq"] {
        let file = text(written(PLAN, extension, &SAMPLE));
        assert_eq!(
            file.matches("\r\n").count(),
            if ["csv", "dfq"].contains(&extension) { file.lines().count() } else { 0 }
        );
        insta::assert_snapshot!(format!("format-{extension}"), rounded(&file));
    }
    insta::assert_snapshot!("format-html", abridged(&text(written(PLAN, "html", &SAMPLE))));
    let book = written(PLAN, "xlsx", &SAMPLE);
    assert_eq!(book, written(PLAN, "xlsx", &SAMPLE));
    assert!(
        matches!(sheet(book.clone(), "Form 3")[8][4], Data::Float(value) if (value - 0.04).abs() < 1e-12)
    );
    let rows = ["Form 3", "Record"].into_iter().flat_map(|name| sheet(book.clone(), name));
    insta::assert_snapshot!(
        "format-xlsx",
        rounded(
            &rows
                .map(|row| row.iter().map(Data::to_string).collect::<Vec<String>>().join(" | ")
                    + "\n")
                .collect::<String>()
        )
    );
}

#[test]
fn inches_are_for_people_only() {
    let plan =
        PLAN.replace("revision: \"B\"", "report_unit: in").replace("0.05 mm {", "0.002 in {");
    // 0.04 mm is 0.001575 in.
    for extension in ["txt", "md", "html"] {
        let page = text(written(&plan, extension, &[]));
        assert!(
            page.contains("0.00157 in") && page.contains(" 0.002") && !page.contains("0.0400 mm"),
            "{page}"
        );
    }
    assert!(
        matches!(sheet(written(&plan, "xlsx", &[]), "Form 3")[8][4], Data::Float(value) if (value * 25.4 - 0.04).abs() < 1e-12)
    );
    ["json", "csv", "dfq"]
        .iter()
        .for_each(|extension| assert!(text(written(&plan, extension, &[])).contains("0.0508")));
}

#[test]
fn hostile_text_stays_text() {
    let hostile = "=1+1;@x,<script>&]]>|*a*\u{f}\u{14}\u{1b}\u{85}\u{2028}ÿ☃";
    let plan = PLAN
        .replace("Flat\"", &format!("{hostile}\""))
        .replace("Plate", hostile)
        .replace("P-1", hostile)
        .replace("1-B4", hostile)
        .replace("\"lost\"", &format!("\"{hostile}\""));
    let flags = ["--serial", "=cmd|x\r\nK0001/1 9", "--lot", "+\"1\"", "--operator", "\t-1"];
    let file = |extension: &str| written(&plan, extension, &flags);

    let page = text(file("html"));
    assert!(!page.contains("<script") && page.contains("&lt;script&gt;&amp;"));
    let (xml, mut said) = (text(file("xml")), Vec::new());
    let mut reader = quick_xml::Reader::from_str(&xml);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => said.push(tag.name().as_ref().to_owned()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(
        (
            said.iter().filter(|tag| *tag == "testcase").count(),
            said.iter().any(|tag| tag == "script")
        ),
        (5, false)
    );
    assert!(xml.chars().all(|letter| "\n\t".contains(letter) || !letter.is_control()));

    let csv = text(file("csv"));
    assert_eq!(csv.lines().count(), 6);
    assert!(
        csv.split([',', ';', '\n'])
            .all(|cell| !cell.trim_start_matches(['"', ' ']).starts_with(['=', '+', '@', '-'])),
        "{csv}"
    );
    assert!(
        matches!(&sheet(file("xlsx"), "Form 3")[3][0], Data::String(part) if part.starts_with("=1+1"))
    );

    let dfq = file("dfq");
    assert!(dfq.iter().all(|byte| matches!(byte, b'\r' | b'\n' | 0x20..0x7F | 0xA0..)));
    assert!(text(dfq.clone()).lines().all(|line| line.starts_with('K')));
    assert_eq!(text(dfq).lines().filter(|line| line.starts_with("K0001")).count(), 4);
    let rows: Vec<usize> = text(file("md"))
        .lines()
        .filter(|line| line.starts_with('|'))
        .map(|line| line.replace("\\|", "").matches('|').count())
        .collect();
    assert_eq!(rows, [7; 7]);
}

#[test]
fn no_output_replaces_an_input() {
    let folder = folder_with(&[
        ("p.plan", format!("import \"i.txt\"\n{PLAN}").as_bytes()),
        ("i.txt", b"param a = 1"),
        ("p.csv", POINTS),
        ("q.csv", POINTS),
        ("s.yaml", b"a: 2"),
    ]);
    for line in [
        "run p.plan --out ./p.csv",
        "run p.plan --out i.txt",
        "run p.plan --params s.yaml --out s.yaml",
        "run p.plan --cloud scan=q.csv --out q.csv",
        "batch p.plan p.csv q.csv --out q.csv",
        "batch p.plan *.csv --out q.csv",
    ] {
        let ran = softgauge(&folder, &line.split(' ').collect::<Vec<&str>>());
        assert!(
            ran.code == 2 && ran.err.contains("one of this run's inputs"),
            "{line}: {}",
            ran.err
        );
    }
    assert_eq!(std::fs::read(folder.path().join("q.csv")).unwrap(), POINTS);
    ["2031-02-29", "9.4.2031", "2031-04-09T24:00", "２０31-04-09"].iter().for_each(|date| {
        assert!(softgauge(&folder, &["run", "p.plan", "--date", date]).err.contains("a real date"))
    });
}

#[test]
fn the_shipped_plans_have_their_plots() {
    for (plan, titles) in [
        (
            "threaded-stud",
            &["Profile against its limits", "Flanks, unrolled", "Pitch deviation"][..],
        ),
        ("flange", &["Flatness map", "Position"]),
        ("shaft", &["Roundness", "Cylindricity"]),
        ("ring-gauge", &["Contour, first trace", "Contour, second trace"]),
        ("zpa-worm", &["Profile traces", "Helix traces"]),
    ] {
        let page = softgauge(ROOT, &["run", &format!("plans/{plan}.plan"), "--format", "html"]).out;
        titles.iter().for_each(|title| {
            assert!(page.contains(&format!("aria-label=\"{title}\"")), "{plan}: {title}")
        });
        assert_eq!(
            page.matches("<figure>").count(),
            page.matches("Magnification in print").count()
        );
        assert!(
            !["NaN", "inf ", "http", "src="]
                .iter()
                .any(|word| page.replace("http-equiv", "").contains(word)),
            "{plan}"
        );
    }
}

/// The places of the marks in the first path of a class, in printed millimetres.
fn marks(page: &str, class: &str) -> Vec<[f64; 2]> {
    let path = page
        .split(&format!("<path class=\"{class}\" d=\""))
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let place = |mark: &str| {
        [0, 1].map(|i| mark.split([' ', 'm', 'h']).nth(i).unwrap().parse::<f64>().unwrap() / 4.0)
    };
    path.split(['M', 'L']).skip(1).map(place).collect()
}

#[test]
fn a_position_is_drawn_where_it_is_at_the_stated_magnification() {
    let plate = crate::simulate::Plate {
        bore_diameter: 40.02,
        bore_at: [55.03, 39.96],
        ..crate::simulate::Plate::perfect()
    };
    let plan = std::fs::read_to_string(format!("{ROOT}/plans/bearing-plate.plan"))
        .unwrap()
        .replace("stylus: ruby", "");
    let plan = plan.split("check 1").next().unwrap().to_owned()
        + "check 1: size(bore) within 40 mm H7\ncheck 2: position(bore, A|B|C) <= 0.09 mm at mmc";
    let page = text(
        Result::of(&plan, &crate::support::labelled(&plate.probe(&mut Random::new(1)), 1))
            .0
            .render(Format::Html),
    );
    let gain: f64 = page
        .split("Magnification in print: ")
        .nth(1)
        .unwrap()
        .split(':')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let (centre, end) = (marks(&page, "crosses")[0], marks(&page, "deciding")[0]);
    let found = [
        end[0] - centre[0],
        centre[1] - end[1],
        marks(&page, "limit")[0][0] - centre[0],
        marks(&page, "limit other")[0][0] - centre[0],
    ];
    found.iter().zip([0.03, -0.04, 0.045, 0.055]).for_each(|(drawn, true_size)| {
        assert!((drawn / gain - true_size).abs() < 2e-4, "{found:?} at {gain}")
    });
}

#[test]
fn a_page_of_many_points_and_plots_is_small_and_keeps_the_extremes() {
    let mut random = Random::new(1);
    let mut points: Vec<Point> = (0..40_000)
        .map(|_| {
            Point::new(
                random.between(0.0, 100.0),
                random.between(0.0, 60.0),
                random.between(-0.001, 0.001),
            )
        })
        .collect();
    points.extend(
        [Point::new(50.0, 30.0, 0.049)].into_iter().chain(
            [[0.0, 0.0], [100.0, 0.0], [0.0, 60.0], [100.0, 60.0]]
                .map(|[x, y]| Point::new(x, y, -0.001)),
        ),
    );
    let checks: String =
        (0..120).map(|id| format!("check {id}: flatness(top) <= 0.06 mm\n")).collect();
    let inspection =
        Plan::parse(&format!("cloud scan {{ unit: mm }}\nplane top {{ points: scan }}\n{checks}"))
            .unwrap()
            .run(&cloud(&points))
            .unwrap();
    let page = text(inspection.render(Format::Html));
    assert!(page.len() < 2_000_000, "{}", page.len());
    assert!(page.contains("height from −25 to +25 µm") && page.contains("20 check"));
}

/// Holds a value to as much of JSON Schema as the report's uses, and to having no field that it does not describe.
fn conforms(value: &Value, schema: &Value, root: &Value, place: &str) {
    if let Some(name) = schema["$ref"].as_str() {
        return conforms(value, root.pointer(&name[1..]).unwrap(), root, place);
    }
    let is = |kind: &Value| match kind.as_str().unwrap() {
        "integer" => value.is_u64(),
        "number" => value.is_number(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "array" => value.is_array(),
        "object" => value.is_object(),
        _ => value.is_null(),
    };
    let is_allowed = match (&schema["enum"], &schema["type"]) {
        (Value::Array(choices), _) => choices.contains(value),
        (_, Value::Array(kinds)) => kinds.iter().any(is),
        (_, kind) => !kind.is_null() && is(kind),
    };
    assert!(is_allowed, "{place}: {value}");
    value
        .as_array()
        .into_iter()
        .flatten()
        .filter(|_| schema["items"].is_object())
        .for_each(|item| conforms(item, &schema["items"], root, place));
    if let Some(fields) = value.as_object() {
        schema["required"].as_array().into_iter().flatten().for_each(|name| {
            assert!(fields.contains_key(name.as_str().unwrap()), "{place} lacks {name}")
        });
        fields.iter().for_each(|(name, field)| {
            conforms(
                field,
                schema["properties"].get(name).unwrap_or(&schema["additionalProperties"]),
                root,
                &format!("{place}.{name}"),
            )
        });
    }
}

#[test]
fn the_schema_describes_every_report() {
    let schema = softgauge(ROOT, &["schema"]).json();
    let mut reports: Vec<Value> = ["threaded-stud", "plate-family", "zpa-worm"]
        .iter()
        .map(|plan| {
            softgauge(ROOT, &["run", &format!("plans/{plan}.plan"), "--format", "json"]).json()
        })
        .collect();
    reports.extend(
        [
            &written(PLAN, "json", &[&SAMPLE[..], &["--monte-carlo"]].concat())[..],
            include_bytes!("../data/first_report.json"),
        ]
        .map(|bytes| serde_json::from_slice::<Value>(bytes).unwrap()),
    );
    reports.push(
        Result::of(
            "cloud scan { unit: mm }\nplane p { points: scan }\nreport 1: flatness(p)",
            &Inputs::new(),
        )
        .json(),
    );
    reports.iter().for_each(|report| conforms(report, &schema, &schema, "report"));
}

#[test]
fn a_root_that_is_not_reached_is_skipped_and_has_no_yield() {
    let folder = crate::support::ROOT;
    let junit = softgauge(folder, &["run", "plans/probed-nut.plan", "--format", "junit"]).out;
    assert!(
        junit.contains("skipped=\"1\"") && junit.contains("<skipped message=\"not measured"),
        "{junit}"
    );
    let series = softgauge(
        folder,
        &["batch", "plans/probed-nut.plan", "examples/clouds/nut-good.xyz", "--format", "json"],
    )
    .json();
    let root = series["characteristics"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["id"] == "1.major_diameter")
        .unwrap();
    assert!(root["count"] == 0 && root["yield"].is_null(), "{root}");
}

#[test]
fn a_dfq_file_is_metric_throughout_and_keeps_the_warnings() {
    let plan = b"part \"P\" { report_unit: in }\ncloud scan { file: \"a.csv\", unit: mm }\nplane p { points: scan[\"a\"] }
        check 1: flatness(p) <= 0.002 in { uncertainty: 0.0001 in }";
    let points = b"a,0,0,0\na,80,0,0\na,80,50,0\na,0,50,0\na,40,25,0.0100\nb,1,1,1\n";
    let folder = folder_with(&[("p.plan", plan), ("a.csv", points)]);
    let dfq = crate::support::command(&folder).args(["run", "p.plan", "--format", "dfq"]).output();
    let dfq = String::from_utf8_lossy(&dfq.unwrap().stdout).into_owned();
    for wanted in [
        "K2022/1 4\r",
        "K2111/1 0.0508\r",
        "0.00254 mm as stated",
        "K1802 no check uses the 1 point",
    ] {
        assert!(dfq.contains(wanted), "{wanted}: {dfq}");
    }
}
