//! One cloud, written here in every format and many layouts, and read back.

use base64::Engine;
use serde_json::{Value, json};

use crate::simulate::{Point, Random, grid, rings, xyz};
use crate::support::{Ran, folder_with, softgauge};

fn describe(bytes: &[u8], options: &[&str]) -> Ran {
    softgauge(
        folder_with(&[("file", bytes)]),
        &[&["points", "file", "--format", "json"], options].concat(),
    )
}

fn run(files: &[(&str, &[u8])], plan: &str) -> Ran {
    softgauge(
        folder_with(&[files, &[("p.plan", plan.as_bytes())]].concat()),
        &["run", "p.plan", "--format", "json"],
    )
}

#[track_caller]
fn assert_refused(ran: Ran, words: &str) {
    let said =
        ran.err.replace(['│', '\n'], " ").split_whitespace().collect::<Vec<&str>>().join(" ");
    assert!(ran.code == 2 && said.contains(words), "expected \"{words}\": {}", ran.transcript());
}

fn values(ran: &Ran) -> Vec<f64> {
    ran.json()["checks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|check| check["value"].as_f64().unwrap_or_else(|| panic!("{}", ran.err)))
        .collect()
}

/// In sixty-fourths, which every format holds exactly.
pub fn strewn(count: usize, random: &mut Random) -> Vec<Point> {
    (0..count)
        .map(|_| Point::from_fn(|_, _| (2.0 * random.between(-3e4, 3e4).round() + 1.0) / 64.0))
        .collect()
}

#[track_caller]
fn assert_holds(bytes: &[u8], points: &[Point]) -> Value {
    let ran = describe(bytes, &[]);
    assert_eq!(
        ran.code,
        0,
        "{}\n{}",
        ran.err,
        String::from_utf8_lossy(&bytes[..bytes.len().min(400)])
    );
    let bound = |pick: fn(&Point, &Point) -> Point| {
        json!(<[f64; 3]>::from(points.iter().fold(points[0], |a, b| pick(&a, b))))
    };
    let found = ran.json();
    assert_eq!(
        [&found["points"], &found["min"], &found["max"]],
        [&json!(points.len()), &bound(Point::inf), &bound(Point::sup)],
        "{}",
        String::from_utf8_lossy(bytes)
    );
    found
}

/// The text of a cloud in a random layout, and whether it has labels and normals.
pub fn any_text(points: &[Point], random: &mut Random) -> (Vec<u8>, [bool; 2]) {
    let [header, comma, counter, labels, normals, colours, trailing, title, counted, exponent] =
        [(); 10].map(|()| random.below(2) == 0);
    let separator =
        [";", "\t", " ", "   ", " ; ", "|", ",", ", "][random.below(if comma { 6 } else { 8 })];
    let number = |value: f64| {
        if exponent { format!("{value:.10e}") } else { format!("{value:.6}") }
            .replace('.', if comma { "," } else { "." })
    };
    let mut columns: Vec<(&str, Vec<String>)> = Vec::new();
    let mut add = |wanted: bool, name, cell: &dyn Fn(usize) -> String| {
        columns.extend(wanted.then(|| (name, (0..points.len()).map(cell).collect())))
    };
    add(counter, "No", &|i| format!("{}", i + 1));
    add(labels, "Feature", &|i| format!("\"face {}\"", i / 5));
    (0..3).for_each(|axis| add(true, ["X", "y", "Z"][axis], &|i| number(points[i][axis])));
    (0..3).for_each(|axis| {
        add(colours, ["R", "G", "B"][axis], &|i| format!("{}", (i * 37 + axis * 90) % 256))
    });
    (0..3).for_each(|axis| {
        add(normals, ["nx", "NY", "nz"][axis], &|i| number(points[i].normalize()[axis]))
    });
    let row = |cells: Vec<&str>| cells.join(separator) + if trailing { separator } else { "" };
    let mut lines =
        Vec::from_iter(title.then(|| "Prüfbericht 17, measured 2024-03-05 14:22".to_owned()));
    lines.extend(counted.then(|| points.len().to_string()));
    if header {
        random.shuffle(&mut columns);
        lines.push(row(columns.iter().map(|column| column.0).collect()));
    }
    for index in 0..points.len() {
        lines.extend((random.below(9) == 0).then(String::new));
        lines.push(row(columns.iter().map(|column| column.1[index].as_str()).collect()));
    }
    let text = lines.join(["\n", "\r\n", "\r"][random.below(3)]);
    let bytes = match random.below(5) {
        0 => [b"\xef\xbb\xbf", text.as_bytes()].concat(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 => text.chars().map(|letter| letter as u8).collect(),
        _ => text.into_bytes(),
    };
    (bytes, [labels, normals])
}

#[test]
fn text_in_any_layout_reads_back() {
    let mut random = Random::new(1);
    for _ in 0..crate::fuzz::rounds(300) {
        let points = strewn(10, &mut random);
        let (bytes, [labels, normals]) = any_text(&points, &mut random);
        let found = assert_holds(&bytes, &points);
        assert_eq!(
            (found["labels"].as_array().unwrap().len(), &found["normals"]),
            (2 * usize::from(labels), &json!(normals)),
            "{found}"
        );
    }
}

fn floats(points: &[Point]) -> impl Iterator<Item = [u8; 4]> {
    points.iter().flatten().map(|part| (*part as f32).to_le_bytes())
}

pub fn ply(points: &[Point], faces: &[Vec<u8>], format: &str) -> Vec<u8> {
    let head = format!(
        "ply\nformat {format} 1.0\ncomment simulated\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\nelement face {}\nproperty list uchar uchar vertex_indices\nend_header\n",
        points.len(),
        faces.len()
    );
    let lists = faces.iter().map(|face| [&[face.len() as u8], &face[..]].concat());
    let body: Vec<u8> = match format {
        "ascii" => (xyz(points)
            + &lists
                .map(|list| format!("{list:?}\n").replace(['[', ']', ','], ""))
                .collect::<String>())
            .into(),
        "binary_big_endian" => floats(points)
            .flat_map(|bytes| bytes.into_iter().rev())
            .chain(lists.flatten())
            .collect(),
        _ => floats(points).flatten().chain(lists.flatten()).collect(),
    };
    [head.into_bytes(), body].concat()
}

pub fn pcd(points: &[Point], storage: &str) -> Vec<u8> {
    let count = points.len();
    let head = format!(
        "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH {count}\nHEIGHT 1\nPOINTS {count}\nDATA {storage}\n"
    );
    let body: Vec<u8> = match storage {
        "ascii" => xyz(points).into(),
        "binary" => floats(points).flatten().collect(),
        _ => {
            // LZF's literal runs: a length less one, and then the bytes.
            let packed: Vec<u8> = (0..3)
                .flat_map(|axis| floats(points).skip(axis).step_by(3))
                .flat_map(|bytes| [3].into_iter().chain(bytes))
                .collect();
            [&(packed.len() as u32).to_le_bytes()[..], &(12 * count as u32).to_le_bytes(), &packed]
                .concat()
        }
    };
    [head.into_bytes(), body].concat()
}

/// Each three points are a facet.
pub fn stl(points: &[Point], is_binary: bool) -> Vec<u8> {
    if is_binary {
        let facets = points
            .chunks(3)
            .flat_map(|corners| [0; 12].into_iter().chain(floats(corners).flatten()).chain([0; 2]));
        return format!("{:80}", "solid, though it is binary")
            .bytes()
            .chain((points.len() as u32 / 3).to_le_bytes())
            .chain(facets)
            .collect();
    }
    let facet = |corners: &[Point]| {
        format!(
            "facet normal 0 0 0\n outer loop\n{} endloop\nendfacet\n",
            xyz(corners).lines().map(|row| format!("  vertex {row}\n")).collect::<String>()
        )
    };
    format!("solid part\n{}endsolid part\n", points.chunks(3).map(facet).collect::<String>()).into()
}

pub fn obj(points: &[Point], faces: &str) -> Vec<u8> {
    format!(
        "# simulated\no part\n{}{faces}\n",
        xyz(points).lines().map(|row| format!("v {row}\n")).collect::<String>()
    )
    .into()
}

pub fn qif(results: &str) -> Vec<u8> {
    let unit = |name: &str, factor: f64| {
        format!(
            "<LinearUnit><UnitName>{name}</UnitName><UnitConversion><Factor>{factor}</Factor></UnitConversion></LinearUnit>"
        )
    };
    format!(
        "<?xml version=\"1.0\"?>\n<QIFDocument><FileUnits><PrimaryUnits>{}</PrimaryUnits><OtherUnits>{}</OtherUnits></FileUnits>\n{results}</QIFDocument>\n",
        unit("inch", 0.0254),
        unit("mm", 0.001)
    )
    .into()
}

pub fn point_set(points: &[Point], more: &str) -> String {
    format!(
        "<MeasuredPointSet id=\"7\" count=\"{}\"><Points>\n<!-- a remark -->\n{}</Points>{more}</MeasuredPointSet>",
        points.len(),
        xyz(points)
    )
}

fn point_list(points: &[Point], more: &str) -> String {
    let each: String = xyz(points)
        .lines()
        .map(|row| format!("<MeasurePoint id=\"1\"><Point>{row}</Point>{more}</MeasurePoint>\n"))
        .collect();
    format!("<CircleFeatureActual id=\"7\"><PointList>{each}</PointList></CircleFeatureActual>")
}

pub fn workbook(sheets: &[(&str, &[Point])]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Measured on Tuesday").unwrap();
    for (name, points) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        sheet
            .write(0, 1, "Part 17")
            .unwrap()
            .write_row(2, 1, ["Z [mm]", "X [mm]", "Y [mm]"])
            .unwrap();
        (3..).zip(*points).for_each(|(row, point)| {
            _ = sheet.write_row(row, 1, [point.z, point.x, point.y]).unwrap()
        });
    }
    book.save_to_buffer().unwrap()
}

pub fn every_format(points: &[Point]) -> Vec<Vec<u8>> {
    let doubles = base64::engine::general_purpose::STANDARD
        .encode(points.iter().flatten().flat_map(|part| part.to_le_bytes()).collect::<Vec<u8>>());
    let mut files = vec![
        stl(points, true),
        stl(points, false),
        qif(&point_set(points, "")),
        qif(&point_list(points, "")),
        workbook(&[("Points", points)]),
    ];
    files.push(qif(&format!("<MeasuredPointSet id=\"7\" count=\"{}\"><BinaryPoints>{doubles}</BinaryPoints></MeasuredPointSet>", points.len())));
    files.extend(
        ["ascii", "binary_little_endian", "binary_big_endian"]
            .map(|format| ply(points, &[vec![0, 1, 2, 3]], format)),
    );
    files.extend(["ascii", "binary", "binary_compressed"].map(|storage| pcd(points, storage)));
    files.push(obj(points, "f 1//1 2//1 -1//1"));
    files
}

#[test]
fn every_format_reads_back_and_is_refused_when_cut_off() {
    let mut random = Random::new(2);
    for count in [12, 30, 300] {
        let points = strewn(count, &mut random);
        let files = every_format(&points);
        files.iter().for_each(|bytes| _ = assert_holds(bytes, &points));
        // OBJ announces nothing that could be missed.
        files[..files.len() - 1].iter().for_each(|bytes| {
            assert_refused(describe(&bytes[..bytes.len() * 9 / 10], &[]), "cut off")
        });
    }
}

#[test]
fn empty_boastful_and_foreign_files_are_named() {
    let points = strewn(6, &mut Random::new(3));
    let replaced = |bytes: Vec<u8>, from: &str, to: &str| {
        String::from_utf8(bytes).unwrap().replace(from, to).into_bytes()
    };
    for (bytes, words) in [
        (Vec::new(), "it is empty"),
        (ply(&[], &[], "ascii"), "holds no points"),
        (stl(&[], true), "holds no points"),
        (pcd(&[], "binary"), "holds no points"),
        (qif(""), "holds no points"),
        (
            replaced(ply(&points, &[], "ascii"), "vertex 6", "vertex 4000000000000"),
            "before the 4000000000000 vertices",
        ),
        (
            replaced(pcd(&points, "ascii"), "POINTS 6", "POINTS 99999999999"),
            "before the 99999999999 points",
        ),
        (
            replaced(ply(&points, &[], "ascii"), "vertex 6", "vertex 5"),
            "more than its header announces",
        ),
        (
            replaced(qif(&point_set(&points, "")), "count=\"6\"", "count=\"7\""),
            "do not make the 7 points",
        ),
        (ply(&points, &[vec![0, 1, 9]], "ascii"), "none of its 6 vertices"),
        (obj(&points, "surf 0 1 0 1 1 2 3 4"), "only vertices and polygons"),
        (
            qif(&(point_set(&points, "") + &point_set(&points, "<TranformId>3</TranformId>"))),
            "different coordinate systems",
        ),
        (b"<?xml version=\"1.0\"?><svg/>".to_vec(), "no QIF document"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0".to_vec(), "Office file"),
        ((xyz(&points) + "#N/A #N/A #N/A\n").into(), "not a usable number"),
        (
            format!("x y z r\n{}", xyz(&points).replace('\n', " 1.5\n")).into(),
            "columns: \"x y z radius\"",
        ),
    ] {
        assert_refused(describe(&bytes, &[]), words);
    }
    assert_refused(describe(&pcd(&points, "ascii"), &["--skip", "2"]), "`skip` has no meaning");
    let two = workbook(&[("One", &points), ("Two", &points[..5])]);
    assert_refused(describe(&two, &[]), "\"One\" and \"Two\" all hold points");
    assert_eq!(describe(&two, &["--sheet", "Two"]).json()["points"], 5);
    assert_refused(describe(&two, &["--sheet", "two"]), "did you mean");
}

#[test]
fn unseen_places_are_counted() {
    let mut points = strewn(6, &mut Random::new(4));
    points[2].x = f64::NAN;
    let ran = run(
        &[("c", &pcd(&points, "binary"))],
        "cloud scan { file: \"c\", unit: mm }\npoint p { points: scan }\nreport 1: p.center.x",
    );
    assert!(
        ran.json()["inputs"][0]["points"] == 5
            && ran.err.contains("marks 1 of its places as not seen"),
        "{}",
        ran.err
    );
}

#[test]
fn a_mesh_is_sampled_evenly_within_its_faces() {
    // An L of three unit squares has its centroid at 5/6; a fan from its first corner would not.
    let corners = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
        .map(|(x, y)| Point::new(f64::from(x), f64::from(y), 0.0));
    let plan = "cloud scan { file: \"m\", unit: mm }\nplane p { points: scan }\nreport x: p.center.x\nreport y: p.center.y\nreport z: p.direction.z";
    for (faces, up) in
        [("f 1 2 3 4 5 6", 1.0), ("f 1 6 5 4 3 2", -1.0), ("f 5 6 1\nf 5 1 2\nf 5 2 3 4", 1.0)]
    {
        let [first, second] = [(); 2].map(|()| run(&[("m", &obj(&corners, faces))], plan));
        assert!(
            values(&first)
                .iter()
                .zip([5.0 / 6.0, 5.0 / 6.0, up])
                .all(|(found, expected)| (found - expected).abs() < 2e-4),
            "{:?}",
            values(&first)
        );
        assert_eq!(
            (&first.out, &first.json()["inputs"][0]["points"]),
            (&second.out, &json!(100_006))
        );
    }
}

#[test]
fn near_and_alignment_work_on_a_closed_mesh() {
    // A wedge, whose faces all differ, anywhere.
    let corners = [[0, 0, 0], [40, 0, 0], [0, 30, 0], [0, 0, -20], [40, 0, -20], [0, 30, -20]]
        .map(|corner| Point::from(corner.map(f64::from)));
    let mesh = obj(
        &crate::simulate::Pose::random(&mut Random::new(5)).points(&corners),
        "f 1 2 3\nf 6 5 4\nf 1 4 5 2\nf 2 5 6 3\nf 3 6 4 1",
    );
    let plane = |name: &str, at: u32, normal: &str| {
        format!(
            "plane {name} {{ points: near(scan, 0.5 mm), at: ({at}, 0, 0) mm, normal: {normal} }}\n"
        )
    };
    let mut planes = [
        plane("top", 0, "+z"),
        plane("side", 0, "-x"),
        plane("front", 0, "-y"),
        plane("ramp", 40, "(0.6, 0.8, 0)"),
    ];
    // Turned over, its ramp crosses the drawing's. No order of the features may take that for a fit.
    for _ in 0..2 {
        let plan = format!(
            "cloud scan {{ file: \"m\", unit: mm, align: auto }}\n{}report a: angle(front, ramp)\nreport f: flatness(top)",
            planes.concat()
        );
        let found = values(&run(&[("m", &mesh)], &plan));
        assert!(
            (found[0] - libm::atan(0.75).to_degrees()).abs() < 1e-4 && found[1] < 1e-5,
            "{found:?}"
        );
        planes.reverse();
    }
}

#[test]
fn qif_gives_its_unit_and_its_ball() {
    let centres = rings(&[0.0], 4, |_, _| 0.4);
    let plan = |fields: &str| {
        format!(
            "stylus ruby {{ diameter: 5.08 mm }}\nstylus other {{ diameter: 3 mm }}\ncloud scan {{ file: \"q\", {fields} }}\ncircle c {{ points: scan[\"7\"], side: internal }}\nreport d: c.diameter"
        )
    };
    let ball = "<Compensated>false</Compensated><ProbeRadius>0.1</ProbeRadius>";
    let in_millimetres =
        "<Compensated>0</Compensated><ProbeRadius linearUnit=\"mm\">2.54</ProbeRadius>";
    let (compensated, unknown) =
        (ball.replace("false", "true"), "<Compensated>false</Compensated>");
    for write in [point_set, point_list] {
        let inspect =
            |more: &str, fields: &str| run(&[("q", &qif(&write(&centres, more)))], &plan(fields));
        for (more, fields, diameter) in [
            (ball, "", 25.4),
            (ball, "unit: in, stylus: ruby", 25.4),
            (in_millimetres, "", 25.4),
            (&compensated, "", 20.32),
            (unknown, "stylus: ruby", 25.4),
        ] {
            assert!((values(&inspect(more, fields))[0] - diameter).abs() < 1e-9, "{more}");
        }
        assert_refused(inspect(ball, "unit: mm"), "the file says that it is in in");
        assert_refused(inspect(ball, "stylus: other"), "centres of a 5.0800 mm ball");
        assert_refused(inspect(&compensated, "stylus: ruby"), "are compensated");
        assert_refused(inspect(unknown, ""), "not of what ball");
    }
}

#[test]
fn a_pattern_labels_each_file() {
    let face = |z: f64| grid([3, 3], move |u, v| Point::new(20.5 * u, 10.5 * v, z));
    let (top, base) = (xyz(&face(7.5)), ply(&face(-2.0), &[], "binary_little_endian"));
    let plan = |pattern: &str| {
        format!(
            "cloud scan {{ file: \"{pattern}\", unit: mm }}\nplane a {{ points: scan[\"p top\"] }}\nplane b {{ points: scan[\"p[1]\"] }}\nreport d: distance(a, b)"
        )
    };
    let files: [(&str, &[u8]); 3] =
        [("p top.XYZ", top.as_bytes()), ("p[1].xyz", &base), ("._p top.xyz", b"\0\x05")];
    assert!((values(&run(&files, &plan("*.xyz")))[0] - 9.5).abs() < 1e-12);
    assert_refused(run(&files, &plan("*.csv")), "0 files match");
    assert_refused(
        run(&[files[0], ("p top.asc", top.as_bytes())], &plan("p t*")),
        "both be labelled",
    );
    assert_refused(run(&[files[0], ("p[1].xyz", b"")], &plan("*.xyz")), "p[1].xyz: it is empty");
}

#[test]
fn coarse_digits_are_warned_of() {
    let face = grid([4, 4], |u, v| Point::new(1000.0 + 20.3 * u, 10.7 * v, 0.37 * u));
    let write = |number: fn(f64) -> String| {
        face.iter()
            .map(|point| format!("{} {} {}\n", number(point.x), number(point.y), number(point.z)))
            .collect::<String>()
            .into_bytes()
    };
    for (bytes, unit, tolerance, step) in [
        (write(|value| format!("{value:.2}")), "mm", 0.05, Some("10 µm")),
        (write(|value| format!("{value:.2}")), "mm", 0.1, None),
        (write(|value| format!("{value:.4}")), "in", 0.02, Some("2.5 µm")),
        (write(|value| format!("{value:.5e}")), "mm", 0.05, Some("10 µm")),
        (pcd(&face, "binary"), "m", 0.05, Some("61 µm")),
        (pcd(&face, "binary"), "mm", 0.05, None),
    ] {
        let warnings = run(&[("c", &bytes)], &format!("cloud scan {{ file: \"c\", unit: {unit} }}\nplane p {{ points: scan }}\ncheck 1: flatness(p) <= {tolerance} mm")).json()["warnings"].to_string();
        assert!(
            step.map_or(warnings == "[]", |step| warnings.contains(&format!("steps of {step}"))),
            "{warnings}"
        );
    }
}

#[test]
fn the_summary_for_a_terminal() {
    let text = "Bracket \u{1b}[31m17\n\nfeature;X [mm];Y [mm];Z [mm];tip radius\ntop;1,500;2,250;0,125;1,5\n# moved\ntop;9,500;2,250;0,126;1,5\nbore;4,000;-7,000;-3,000;0,5\n";
    insta::assert_snapshot!(
        softgauge(folder_with(&[("c.csv", text.as_bytes())]), &["points", "c.csv"]).transcript()
    );
}

#[test]
fn reports_are_read_by_their_headers_or_refused() {
    let points = strewn(8, &mut Random::new(6));
    let rows = |row: &str| {
        points
            .iter()
            .zip(1..)
            .map(|(p, n)| {
                row.replace("{p}", &format!("{},{},{}", p.x, p.y, p.z))
                    .replace("{xy}", &format!("{},{}", p.x, p.y))
                    .replace("{yx}", &format!("{},{}", p.y, p.x))
                    .replace("{z}", &p.z.to_string())
                    .replace("{n}", &n.to_string())
                    + "\n"
            })
            .collect::<String>()
    };
    for (head, row, foot, unit, skipped) in [
        ("Time,X actual,Y actual,Z actual\n", "0.{n}5,{p}", "", None, 1),
        (
            "X nom,Y nom,Z nom,X act [in],Y act [in],Z act [in]\n",
            "0.5,0.{n},0.25,{p}",
            "",
            Some("in"),
            1,
        ),
        ("Y meas,X meas,Z meas\n", "{yx},{z}", "End of report\nCount,8", None, 3),
        ("X,Y,Z\nin,in,in\n", "{p}", "", Some("in"), 2),
        ("Units: inch\n", "{p}", "", Some("in"), 1),
        ("", "{p},in", "", Some("in"), 0),
        ("Name,X,Y,Z\n", "#A{n},{p}", "Mean,1.5,2.5,3.5\nStdDev,0.1,0.1,0.1\n", None, 3),
    ] {
        let found = assert_holds(format!("{head}{}{foot}", rows(row)).as_bytes(), &points);
        assert_eq!(
            (&found["unit"], &found["skipped_lines"]),
            (&json!(unit), &json!(skipped)),
            "{head}"
        );
    }
    for (text, words) in [
        (format!("5.1,5.2,5.9,OUT,burr\n{}", rows("{p}")), "this one 5"),
        (format!("X,Y,Z\n\"1,005.1\",none,5.9\n{}", rows("{p}")), "stands under the header"),
        (format!("X,Y,Z,Meas X,Meas Y,Meas Z\n{}", rows("0.5,0.{n},0,{p}")), "_ _ _ x y z"),
        (
            format!("Point No Y X Z\n{}", rows("{n},{p}").replace(',', " ")),
            "in the order of the line above",
        ),
        (format!("Angle [deg],Radius [mm]\n{}", rows("{xy}")), "polar"),
        (format!("X,Y,Z\n{}", rows("{xy},")), "the rows have none"),
        (format!("X,Y,Height\n{}", rows("{xy},7")), "z under another name"),
        (rows("{p}mm"), "not a usable number"),
        (rows("{n}.000,{p}"), "a point's number"),
        (rows("top,NOM,{p}") + &rows("top,ACT,{p}"), "nominal and measured rows"),
        (rows("{p}") + "#BEZUG!,1.5,2.5\n" + &rows("{p}"), "not a usable number"),
        (rows("top,{p}") + "top,1\n", "this one 2"),
        (rows("{p}") + "NaN\n", "this one 1"),
    ] {
        assert_refused(describe(text.as_bytes(), &[]), words);
    }
    let commented = run(
        &[("c", (rows("{p}") + "# 1.5,2.5,3.5\n").as_bytes())],
        "cloud scan { file: \"c\", unit: mm }\npoint p { points: scan }\nreport 1: p.center.x",
    );
    assert!(commented.err.contains("line 9 of the file holds figures"), "{}", commented.err);
    assert_holds(
        &ply(&points, &[], "ascii")
            .iter()
            .map(|byte| if *byte == b'\n' { b'\r' } else { *byte })
            .collect::<Vec<u8>>(),
        &points,
    );
}
