//! `softgauge fmt`

use crate::simulate::Random;
use crate::support::{ROOT, folder_with, softgauge};

const MESSY: &str = "

#   A comment, kept as it is.\t
import   \"softgauge:holes\"
part \"P # 1\"
{ name:\"A  b\",
      standard : asme, }   # after
param d=40mm
param fit:limits=40mm(  +0.1,-0 ) mm
param other = d   (+0.1,-0)mm


cloud scan{unit:mm}
plane top{points:scan [ \"top\" ],at:(0,0,0)mm,normal:+z}   # one
plane longer_name { points:scan[\"l\"],at:( 0,0,0 )mm,normal:- x, } # two
datum A=top
datum B=longer_name by  contact
template t { # why

  param p:feature
    # inside
check 1:flatness (p)≤0.1mm*(1/2)+
0.1mm

}
for label,zone in[
\"a\",0.1mm,   # first
\"long one\",  0.25 mm
]{ plane p{points:scan[label]}
check 2\"T\":parallelism(p,A-B|B at mmb)<=zone at mmc}
check 3:angle(top,longer_name)within 90°+-0.5 °
report 4:top.center.x-top.center.y";

fn laid_out(text: &str) -> String {
    let folder = folder_with(&[("p.plan", text.as_bytes())]);
    let ran = softgauge(&folder, &["fmt", "p.plan"]);
    assert_eq!(ran.code, 0, "{}\n{text}", ran.err);
    std::fs::read_to_string(folder.path().join("p.plan")).unwrap()
}

#[test]
fn a_messy_plan() {
    let tidy = laid_out(MESSY);
    assert_eq!(laid_out(&tidy), tidy);
    assert_eq!(laid_out(&MESSY.replace('\n', "\r\n")), tidy.replace('\n', "\r\n"));
    insta::assert_snapshot!(tidy);
}

#[test]
fn check_changes_nothing_and_a_broken_plan_is_left_alone() {
    let folder =
        folder_with(&[("messy.plan", MESSY.as_bytes()), ("broken.plan", b"param   a = \n")]);
    assert_eq!(softgauge(&folder, &["fmt", "--check", "messy.plan"]).code, 1);
    assert_eq!(softgauge(&folder, &["fmt", "broken.plan"]).code, 2);
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!([read("messy.plan"), read("broken.plan")], [MESSY, "param   a = \n"]);
}

pub fn shipped_plans() -> Vec<String> {
    let files = ["plans", "plans/library"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(format!("{ROOT}/{folder}")).unwrap());
    let mut plans: Vec<String> = files
        .map(|file| file.unwrap().path().display().to_string())
        .filter(|path| path.ends_with(".plan"))
        .collect();
    plans.sort();
    plans
}

/// The shipped plans are laid out already, so any respacing of one must come back to it.
#[test]
fn spaces_and_indents_make_no_difference() {
    let mut random = Random::new(1);
    for path in shipped_plans() {
        let plan = std::fs::read_to_string(&path).unwrap();
        let mut respace = |line: &str| {
            let (code, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
            let mut in_text = false;
            let mut letter = |letter: char| {
                in_text ^= letter == '"';
                if letter == ' ' && !in_text {
                    " ".repeat(1 + random.below(3))
                } else {
                    letter.to_string()
                }
            };
            format!("\t{}{comment} \n", code.chars().map(&mut letter).collect::<String>())
        };
        assert_eq!(laid_out(&plan.lines().map(&mut respace).collect::<String>()), plan, "{path}");
    }
}

#[test]
fn the_editor_grammar_knows_every_keyword_and_unit() {
    let read = |name: &str| std::fs::read_to_string(format!("{ROOT}/grammar/{name}")).unwrap();
    let colours: serde_json::Value = serde_json::from_str(&read("plan.tmLanguage.json")).unwrap();
    let patterns: String = colours["patterns"]
        .as_array()
        .unwrap()
        .iter()
        .map(|pattern| pattern["match"].as_str().unwrap().replace("\\b", " ").replace("\\s*", " "))
        .collect();
    let known: Vec<&str> = patterns.split(|letter: char| !letter.is_alphabetic()).collect();
    let grammar = read("plan.pest");
    let keywords: Vec<&str> = grammar
        .lines()
        .filter(|line| line.starts_with("kw_"))
        .map(|line| line.split('"').nth(1).unwrap())
        .collect();
    let refusal = softgauge::Plan::parse("report 1: 1 furlong").unwrap_err().to_string();
    let units: Vec<&str> = refusal
        .split("the units are")
        .nth(1)
        .unwrap()
        .split('`')
        .skip(1)
        .step_by(2)
        .filter(|unit| *unit != "°")
        .collect();
    assert!(keywords.len() >= 13 && units.len() >= 9);
    keywords.iter().chain(&units).for_each(|word| assert!(known.contains(word), "{word}"));
}
