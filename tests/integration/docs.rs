//! What the documentation shows must be so.

use std::path::{Path, PathBuf};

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

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        return std::fs::copy(from, to).map(drop).unwrap();
    }
    std::fs::create_dir(to).unwrap();
    std::fs::read_dir(from)
        .unwrap()
        .map(Result::unwrap)
        .for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
}

fn pages() -> Vec<PathBuf> {
    let files = ["docs", "docs/guides"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap());
    files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .collect()
}

/// Each page's commands run in turn, in a copy of the project. One that is not to exit with 0 says so.
#[test]
fn every_plan_checks_and_every_command_runs() {
    let mut tried = 0;
    for path in pages() {
        let (page, folder) = (std::fs::read_to_string(path).unwrap(), tempfile::tempdir().unwrap());
        ["plans", "examples"]
            .iter()
            .for_each(|name| copy(&Path::new(ROOT).join(name), &folder.path().join(name)));
        blocks(&page, "plan")
            .iter()
            .for_each(|plan| drop(Plan::parse(plan).unwrap_or_else(|error| panic!("{error}"))));
        for line in
            blocks(&page, "sh").concat().lines().filter_map(|line| line.strip_prefix("softgauge "))
        {
            let (command, remark) = line.split_once(" #").unwrap_or((line, ""));
            let ran = softgauge(&folder, &command.split_whitespace().collect::<Vec<_>>());
            assert_eq!(
                ran.code,
                remark.split_once("exits with ").map_or(0, |code| code.1.parse().unwrap()),
                "{line}: {}",
                ran.err
            );
            tried += 1;
        }
    }
    assert!(tried >= 25);
}

#[test]
fn every_link_leads_somewhere() {
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        for link in page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let slug = |heading: &str| {
                heading
                    .trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(' ', "-")
                    .replace(['`', '?', ',', '\''], "")
            };
            let has_anchor = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(target.exists() && (anchor.is_empty() || has_anchor()), "{path:?}: {link}");
        }
    }
}
