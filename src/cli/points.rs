//! `softgauge points`

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use serde::Serialize;

use super::output::FormatName;
use crate::cloud::{
    CloudError, DECIMALS, Hints, RawCloud, SEPARATORS, Tip, matching_files, parse_columns,
};
use crate::eval::in_file;
use crate::geometry::Vec3;
use crate::terminal::labelled;
use crate::wording::{count, list, shortest};
use crate::{Error, Verdict};

#[derive(Args)]
pub(super) struct Points {
    /// A cloud or a mesh, or a pattern such as "points/*.xyz"
    file: PathBuf,
    /// What each column holds, such as "label x y z _"
    #[arg(long, value_parser = columns)]
    columns: Option<String>,
    #[arg(long, value_parser = PossibleValuesParser::new(SEPARATORS))]
    separator: Option<String>,
    #[arg(long, value_parser = PossibleValuesParser::new(DECIMALS))]
    decimal: Option<String>,
    /// How many lines to pass over at the top
    #[arg(long, default_value_t = 0)]
    skip: usize,
    /// Which sheet of a workbook
    #[arg(long)]
    sheet: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: FormatName,
}

fn columns(text: &str) -> Result<String, &'static str> {
    parse_columns(text)
        .map(|_| text.to_owned())
        .ok_or("name each column as x, y, z, nx, ny, nz, radius or label, or as _ to ignore it")
}

/// In the file's own numbers.
#[derive(Serialize)]
struct Summary {
    file: String,
    layout: String,
    points: usize,
    min: [f64; 3],
    max: [f64; 3],
    unit: Option<&'static str>,
    /// The step between the values that the file can give a coordinate.
    resolution: f64,
    normals: bool,
    faces: usize,
    /// Those that the file states; zero for compensated points.
    tip_radii: Vec<f64>,
    labels: Vec<Label>,
    skipped_lines: usize,
    /// The first few of them.
    skipped: Vec<Skipped>,
    unseen_points: usize,
    sha256: String,
}

#[derive(Serialize)]
struct Label {
    label: String,
    points: usize,
}

#[derive(Serialize)]
struct Skipped {
    line: usize,
    text: String,
}

/// A table names at most this many labels or radii.
const MOST_LISTED: usize = 30;

impl Points {
    pub fn execute(self) -> Result<Verdict, Error> {
        let word = |known: &[&'static str], given: &Option<String>| {
            known.iter().copied().find(|word| Some(*word) == given.as_deref())
        };
        let hints = Hints {
            columns: self.columns.as_deref().and_then(parse_columns),
            separator: word(SEPARATORS, &self.separator),
            decimal: word(DECIMALS, &self.decimal),
            skip: self.skip,
            sheet: self.sheet,
        };
        let refuse = |error: CloudError, path: &Path| {
            Error::from_problem(in_file(error, &path.display().to_string()))
        };
        let read = |path: &PathBuf| {
            RawCloud::read(path, &hints)
                .map(|cloud| Summary::of(path, cloud))
                .map_err(|error| refuse(error, path))
        };
        match matching_files(&self.file) {
            Some(files) => {
                let all: Vec<Summary> = files
                    .map_err(|error| refuse(error, &self.file))?
                    .iter()
                    .map(read)
                    .collect::<Result<_, _>>()?;
                self.format.print(&all, || {
                    all.iter().map(Summary::table).collect::<Vec<String>>().join("\n")
                })
            }
            None => {
                read(&self.file).and_then(|summary| self.format.print(&summary, || summary.table()))
            }
        }?;
        Ok(Verdict::Reported)
    }
}

impl Summary {
    fn of(path: &Path, cloud: RawCloud) -> Self {
        let positions = &cloud.points.positions;
        let bound = |pick: fn(&Vec3, &Vec3) -> Vec3| {
            positions
                .iter()
                .copied()
                .reduce(|a, b| pick(&a, &b))
                .unwrap_or_default()
                .add_scalar(0.0)
                .into()
        };
        let mut tip_radii: Vec<f64> = cloud
            .points
            .tips
            .iter()
            .filter_map(|tip| if let Tip::Radius(radius) = tip { Some(*radius) } else { None })
            .collect();
        tip_radii.sort_by(f64::total_cmp);
        tip_radii.dedup();
        Self {
            file: path.display().to_string(),
            points: positions.len(),
            min: bound(Vec3::inf),
            max: bound(Vec3::sup),
            unit: cloud.unit.map(|unit| unit.name),
            resolution: cloud.step,
            normals: !cloud.points.normals.is_empty() || cloud.faces.count() > 0,
            faces: cloud.faces.count(),
            tip_radii,
            labels: cloud
                .labels
                .counts()
                .into_iter()
                .map(|(label, points)| Label { label: label.to_owned(), points })
                .collect(),
            skipped_lines: cloud.skipped_lines,
            skipped: cloud
                .skipped
                .into_iter()
                .map(|place| Skipped { line: place.line, text: place.text })
                .collect(),
            unseen_points: cloud.unseen,
            layout: cloud.layout,
            sha256: cloud.sha256,
        }
    }

    fn table(&self) -> String {
        let some = |items: Vec<String>| {
            let more =
                items.len().checked_sub(MOST_LISTED + 1).map(|more| format!("{} more", more + 1));
            list(items.into_iter().take(MOST_LISTED).chain(more), "and")
        };
        let unless_none =
            |number: usize, text: String| if number > 0 { text } else { String::new() };
        let range = |axis: usize| {
            format!("{} .. {}", shortest(self.min[axis], 6), shortest(self.max[axis], 6))
        };
        let points = match self.faces {
            0 => format!("{}{}", self.points, if self.normals { ", with normals" } else { "" }),
            faces => format!(
                "{} vertices; a run adds points spread over its {}",
                self.points,
                count(faces, "face")
            ),
        };
        let radius = |radius: &f64| {
            if *radius == 0.0 { "compensated".to_owned() } else { format!("radius {radius}") }
        };
        let mut lines = vec![
            ("File", self.file.clone()),
            ("Layout", self.layout.clone()),
            ("Points", points),
            (
                "Points",
                unless_none(
                    self.unseen_points,
                    format!("{} more are marked as not seen", self.unseen_points),
                ),
            ),
            ("x", range(0)),
            ("y", range(1)),
            ("z", range(2)),
            ("Unit", self.unit.unwrap_or("not stated, so the plan must give it").to_owned()),
            (
                "Steps of",
                if self.resolution > 0.0 {
                    format!("{:.1e}", self.resolution)
                } else {
                    String::new()
                },
            ),
            ("Tips", some(self.tip_radii.iter().map(radius).collect())),
            (
                "Labels",
                some(
                    self.labels
                        .iter()
                        .map(|label| format!("\"{}\" ({})", label.label, label.points))
                        .collect(),
                ),
            ),
            ("Skipped", unless_none(self.skipped_lines, count(self.skipped_lines, "line"))),
        ];
        lines.extend(
            self.skipped
                .iter()
                .map(|skipped| ("Skipped", format!("{}: {}", skipped.line, skipped.text))),
        );
        labelled(&lines)
    }
}
