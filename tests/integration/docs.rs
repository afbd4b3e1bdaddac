//! What the documentation shows must be so.

use softgauge::Plan;

use crate::support::{ROOT, softgauge};

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{name}")).unwrap()
}

fn blocks(page: &str, language: &str) -> Vec<String> {
    page.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

#[test]
fn the_reference_is_current() {
    assert!(
        read("docs/reference.md") == softgauge(ROOT, &["reference"]).out,
        "run `softgauge reference > docs/reference.md`"
    );
}

#[test]
fn the_readme_shows_a_real_plan_and_its_real_output() {
    let readme = read("README.md");
    assert_eq!(blocks(&readme, "plan"), [read("plans/threaded-stud.plan")]);
    let ran = softgauge(
        ROOT,
        &["run", "plans/threaded-stud.plan", "--cloud", "scan=examples/clouds/stud-bad.xyz"],
    );
    assert_eq!(blocks(&readme, "text"), [ran.out]);
}

#[test]
fn every_plan_checks_and_every_command_runs() {
    let mut tried = 0;
    for entry in std::fs::read_dir(format!("{ROOT}/docs")).unwrap() {
        let page = std::fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        for plan in blocks(&page, "plan") {
            Plan::parse(&plan).unwrap_or_else(|error| panic!("{error}"));
            tried += 1;
        }
        for line in
            blocks(&page, "sh").concat().lines().filter_map(|line| line.strip_prefix("softgauge "))
        {
            let ran = softgauge(ROOT, &line.split(' ').collect::<Vec<_>>());
            assert_eq!(ran.code, 0, "{line}: {}", ran.err);
            tried += 1;
        }
    }
    assert!(tried >= 7);
}
