//! What plans mean, and what is said about bad ones.

use std::path::Path;

use softgauge::{Inputs, Plan, Verdict};

use crate::simulate::{Point, Random};
use crate::support::{ROOT, Result, cloud, softgauge};

#[test]
fn bad_plans() {
    let folder = Path::new(ROOT).join("tests/bad_plans");
    insta::glob!(&folder, "*.plan", |path| {
        let ran = softgauge(&folder, &["check", path.file_name().unwrap().to_str().unwrap()]);
        assert_eq!((ran.code, ran.out.as_str()), (2, ""), "{path:?}");
        insta::assert_snapshot!(ran.err);
    });
}

/// A plane `p` whose flatness is 0.05 mm.
fn judge(lines: &str) -> Result {
    let points = [
        [0.0, 0.0, 0.0],
        [80.0, 0.0, 0.0],
        [80.0, 50.0, 0.0],
        [0.0, 50.0, 0.0],
        [30.0, 20.0, 0.05],
    ]
    .map(Point::from);
    Result::of(
        &format!("{lines}\nplane p {{ points: scan }}\ncloud scan {{ unit: mm }}"),
        &cloud(&points),
    )
}

#[test]
fn every_form_of_limit() {
    for (limit, lower, upper, verdict) in [
        ("<= 0.05 mm", None, Some(0.05), Verdict::Pass),
        ("<= 50 um", None, Some(0.05), Verdict::Pass),
        ("≤ 49.9999 µm", None, Some(0.049_999_9), Verdict::Fail),
        (">= 0.05mm", Some(0.05), None, Verdict::Pass),
        (">= 0.002 in", Some(0.0508), None, Verdict::Fail),
        ("within 0.01 mm .. 0.00005 m", Some(0.01), Some(0.05), Verdict::Pass),
        ("within 0.1 mm ± 0.05 mm", Some(0.05), Some(0.15), Verdict::Pass),
        ("within 0.2 mm +- 0.1 mm", Some(0.1), Some(0.3), Verdict::Fail),
        ("within 0.04 mm (+0.1, -0) mm", Some(0.04), Some(0.14), Verdict::Pass),
        ("within size (-20, -60) um", Some(0.04), Some(0.08), Verdict::Pass),
        ("within size / 2 +/- size / 10", Some(0.04), Some(0.06), Verdict::Pass),
    ] {
        let result = judge(&format!("check 1: flatness(p) {limit}\nparam size = 0.1 mm"));
        let check = &result.0.checks()[0];
        assert_eq!((check.lower, check.upper, check.verdict), (lower, upper, verdict), "{limit}");
    }
}

#[test]
fn expressions_follow_the_usual_rules() {
    for (expression, value, unit) in [
        ("1 mm + 2 mm * 3 - 8 mm / 2 / 2", 5.0, "mm"),
        ("-(1 in - 0.4 mm) * -2", 50.0, "mm"),
        ("max(1 mm, flatness(p), 2 um) + min(flatness(p), 1 m)", 1.05, "mm"),
        ("abs(0 mm - flatness (p))", 0.05, "mm"),
        ("flatness(p) / 1 um", 50.0, ""),
        ("30° + 30 arcmin + 0 rad", 30.5, "deg"),
        ("(1/2) in", 12.7, "mm"),
        ("p.center.x", 38.0, "mm"),
        ("b.y + a", 5.0, "mm"),
    ] {
        let result =
            judge(&format!("param a = b.x + 1 mm\nparam b = (1, 3, 0) mm\nreport 1: {expression}"));
        result.near("1", value, 1e-9);
        assert_eq!(result.check("1")["unit"], unit);
    }
    judge("check 1: 1 mm * 1 mm / (flatness(p) - flatness(p)) >= 1 mm").verdict("1", "error");
}

#[test]
fn ids_may_be_any_word_or_balloon() {
    let ids = ["7", "7.2", "7.10", "size", "check", "p", "flatness", "12a"];
    let result = judge(&ids.map(|id| format!("report {id}: flatness(p)\n")).concat());
    assert_eq!(result.0.checks().iter().map(|check| check.id.as_str()).collect::<Vec<_>>(), ids);
}

#[test]
fn a_failing_value_never_prints_as_inside_its_limit() {
    let table = String::from_utf8(
        judge("check 1: flatness(p) + 0.00000012 mm <= 0.05 mm").0.render(softgauge::Format::Table),
    )
    .unwrap();
    assert!(table.contains("0.0500001 mm") && table.contains(">100%"), "{table}");
}

#[test]
fn long_and_hostile_text_stays_in_the_table() {
    let title = "wide 幅広 \u{1b}[2J\u{202e}\t".repeat(30);
    let table = String::from_utf8(
        judge(&format!(
            "check {} \"{title}\": flatness(p) within -1 m / 3 .. 1e8 m / 3",
            "id".repeat(90)
        ))
        .0
        .render(softgauge::Format::Table),
    )
    .unwrap();
    assert!(
        table.lines().all(|line| tabled::grid::util::string::get_line_width(line) <= 100),
        "{table}"
    );
    assert!(!table.contains(['\u{1b}', '\u{202e}', '\t']));
    assert!(!Plan::parse("report 1: \u{1b}[2J").unwrap_err().to_string().contains('\u{1b}'));
}

#[test]
fn parameters_can_be_set() {
    let plan = || Plan::parse("param a = 1 mm\nparam twice = 2 * a\nreport 1: twice").unwrap();
    assert_eq!(
        plan().with_param("a", "2in").unwrap().run(&Inputs::new()).unwrap().checks()[0].value,
        Some(101.6)
    );
    for (name, value, words) in [
        ("a", "3", "must be a length"),
        ("a", "3 deg", "must be a length"),
        ("a", "3 +", "expected a value"),
        ("twise", "1 mm", "did you mean `twice`"),
    ] {
        assert!(plan().with_param(name, value).unwrap_err().to_string().contains(words), "{value}");
    }
}

#[test]
fn extreme_plans_are_refused_or_handled() {
    let refused = |plan: String, words: &str| {
        assert!(Plan::parse(&plan).unwrap_err().to_string().contains(words), "{words}")
    };
    refused(format!("report 1: {}1", "(".repeat(100_000)), "deep");
    refused(format!("report 1: 1{}", " + 1".repeat(100_000)), "terms");
    refused(format!("report 1: a{}", ".x".repeat(100_000)), "terms");
    refused("# padding\n".repeat(200_000), "larger than");
    refused("?\n".repeat(20_000), "more problems");
    let chain: String = (0..20_000).map(|i| format!("param p{i} = p{}\n", i + 1)).collect();
    assert!(
        Plan::parse(&format!("{chain}param p20000 = {}1 mm\nreport 1: p0", "-".repeat(100_000)))
            .is_ok()
    );
}

/// Cuts, repeats and swaps pieces of sound plans. Each must be refused in words or run.
#[test]
fn mangled_plans_never_panic() {
    let mut random = Random::new(1);
    let plans = [
        "bearing-plate",
        "buttress-screw",
        "probed-nut",
        "flange",
        "shaft",
        "zpa-worm",
        "plate-family",
    ]
    .map(|name| std::fs::read_to_string(format!("{ROOT}/plans/{name}.plan")).unwrap())
    // With no cloud to be found, none can pass.
    .map(|plan| plan.replace("../examples/clouds/", ""))
    // So that the templates are mangled too.
    .map(|plan| {
        plan.replace("import \"softgauge:holes\"", include_str!("../../plans/library/holes.plan"))
    });
    let noise: Vec<char> = "{}()[]\"#,:.|=<>±°-+*/\n\r\t 0e9µ’\u{0}".chars().collect();
    for round in 0..crate::fuzz::rounds(3000) {
        let mut text: Vec<char> = plans[round % plans.len()].chars().collect();
        for _ in 0..=random.below(4) {
            let (at, from) = (random.below(text.len()), random.below(text.len()));
            let piece: Vec<char> = if random.below(2) == 0 {
                vec![noise[random.below(noise.len())]]
            } else {
                text[from..text.len().min(from + random.below(12))].to_vec()
            };
            text.splice(at..text.len().min(at + random.below(8)), piece);
        }
        match Plan::parse(&text.iter().collect::<String>()) {
            Ok(plan) => assert!(plan.run(&Inputs::new()).unwrap().verdict() != Verdict::Pass),
            Err(error) => assert!(
                error.to_string().contains("help:") && !error.to_string().contains("kw_"),
                "{error}"
            ),
        }
    }
}

#[test]
fn plans_open_as_windows_saves_them_and_pasted_signs_get_a_hint() {
    let plan = "part \"p\" { name: \"Gehäuse\" }\r\ncloud scan { unit: µm }\r\ncircle c { points: scan }\r\ncheck 1: c.diameter within 4 mm ± 5 µm\r\n";
    let wide: Vec<u8> =
        "\u{feff}".encode_utf16().chain(plan.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [
        [b"\xef\xbb\xbf", plan.as_bytes()].concat(),
        wide,
        plan.chars().map(|letter| letter as u8).collect(),
    ] {
        let ran = softgauge(
            crate::support::folder_with(&[("p.plan", &bytes)]),
            &["run", "p.plan", "--format", "json"],
        )
        .json();
        assert_eq!(
            (&ran["part"]["name"], &ran["checks"][0]["upper"]),
            (&"Gehäuse".into(), &4.005.into())
        );
    }
    for (from, to, hint) in [
        ("4 mm", "Ø4 mm", "diameter sign"),
        ("4 mm", "⌀ 4 mm", "diameter sign"),
        ("4 mm", "4,5 mm", "decimal comma"),
        ("± 5 µm", "(+5, –0) µm", "plain hyphen"),
        ("\"Gehäuse\"", "“Gehäuse”", "straight double quotes"),
        ("Gehäuse\"", "Gehäuse”", "quote"),
        ("± 5 µm", "(+0,005, -0) mm", "decimal comma"),
    ] {
        let error = Plan::parse(&plan.replace(from, to)).unwrap_err().to_string();
        assert!(
            error.split_whitespace().collect::<Vec<&str>>().join(" ").contains(hint),
            "{error}"
        );
    }
}
