use std::path::Path;
use std::process::Command;

use serde_json::Value;
use softgauge::{Format, Inputs, Inspection, Plan};

use crate::simulate::{Point, Pose, Random, Thread};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {}", self.err))
    }

    pub fn transcript(&self) -> String {
        format!("{}{}[exit code {}]", self.err, self.out, self.code)
    }
}

pub fn command(folder: impl AsRef<Path>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_softgauge"));
    command.current_dir(folder);
    command
}

pub fn finish(command: &mut Command) -> Ran {
    let done = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
}

pub fn softgauge(folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    finish(command(&folder).args(arguments))
}

pub fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    folder
}

pub struct Result(pub Inspection);

impl Result {
    pub fn of(plan: &str, inputs: &Inputs) -> Self {
        Self(Plan::parse(plan).unwrap_or_else(|error| panic!("{error}")).run(inputs).unwrap())
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.0.render(Format::Json)).unwrap()
    }

    pub fn check(&self, id: &str) -> Value {
        self.json()["checks"]
            .as_array()
            .unwrap()
            .iter()
            .find(|check| check["id"] == id)
            .unwrap_or_else(|| panic!("no check {id}"))
            .clone()
    }

    #[track_caller]
    pub fn value(&self, id: &str) -> f64 {
        let check = self.0.checks().iter().find(|check| check.id == id).unwrap();
        check.value.unwrap_or_else(|| panic!("{id} has no value:\n{}", self.0.diagnostics()))
    }

    #[track_caller]
    pub fn near(&self, id: &str, expected: f64, within: f64) -> &Self {
        let value = self.value(id);
        assert!(
            (value - expected).abs() <= within,
            "{id} is {value}, expected {expected} ± {within}"
        );
        self
    }

    #[track_caller]
    pub fn verdict(&self, id: &str, expected: &str) -> &Self {
        assert_eq!(self.check(id)["verdict"], expected, "{}", self.check(id));
        self
    }

    /// Asserts that an error or a warning holds these words.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        let said = format!("{} {}", self.json()["errors"], self.json()["warnings"]);
        assert!(said.contains(words), "expected \"{words}\" in {said}");
        self
    }

    /// One of the details of the first feature.
    pub fn detail(&self, name: &str) -> f64 {
        self.json()["features"][0]["details"][name].as_f64().unwrap()
    }
}

pub fn cloud(points: &[Point]) -> Inputs {
    Inputs::new().with_points("scan", points.iter().map(|&point| point.into()))
}

/// The points in a random pose.
pub fn labelled(points: &[(&str, Point)], seed: u64) -> Inputs {
    let pose = Pose::random(&mut Random::new(seed));
    Inputs::new().with_labelled_points(
        "scan",
        points.iter().map(|(label, point)| (*label, pose.point(point).into())),
    )
}

/// A plan for a thread `t`. Each word of `wanted` is a property to report under its own name, or
/// `conforms`, which is checked as `fit`.
pub fn thread_plan(fields: &str, ball: f64, wanted: &str) -> String {
    let (stylus, field) = if ball > 0.0 {
        (format!("stylus ruby {{ diameter: {ball} mm }}"), ", stylus: ruby")
    } else {
        Default::default()
    };
    let line = |word: &str| {
        if word == "conforms" {
            "check fit: t conforms\n".to_owned()
        } else {
            format!("report {word}: t.{word}\n")
        }
    };
    format!(
        "{stylus}\ncloud scan {{ unit: mm{field} }}\nthread t {{ points: scan, {fields} }}\n{}",
        wanted.split(' ').map(line).collect::<String>()
    )
}

/// Inspects surface points in a random pose.
pub fn gauge_points(points: &[Point], fields: &str, wanted: &str) -> Result {
    Result::of(
        &thread_plan(fields, 0.0, wanted),
        &cloud(&Pose::random(&mut Random::new(points.len() as u64)).points(points)),
    )
}

/// Scans a thread, and inspects it in a random pose.
pub fn gauge(thread: &Thread, count: usize, fields: &str, wanted: &str) -> Result {
    let mut random = Random::new(count as u64);
    let points = Pose::random(&mut random).points(&thread.scan(count, &mut random));
    Result::of(&thread_plan(fields, thread.ball_diameter, wanted), &cloud(&points))
}

pub const M12: &str = "spec: \"M12x1.75-6g\"";
pub const M20_NUT: &str = "spec: \"M20x2.5-6H\"";

pub fn m12() -> Thread {
    Thread::metric(10.76, 1.75, 14.0, false)
}

pub fn m20_nut() -> Thread {
    Thread::metric(18.48, 2.5, 16.0, true)
}
