//! `softgauge simulate`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use miette::Diagnostic;

use super::output;
use super::run::assignment;
use super::wires::quantity;
use crate::report::table::{grid, labelled};
use crate::simulate::{Bench, MOST_POINTS, Order, Scan, figure};
use crate::units::Dimension;
use crate::wording::{choices, count, io_reason, list, printable};
use crate::{Error, Inputs, Plan, Verdict};

#[derive(Args)]
pub(super) struct Simulate {
    plan: PathBuf,
    /// The folder for the clouds; each is called NAME.csv
    #[arg(long, value_name = "DIR", required_unless_present = "list_defects")]
    out: Option<PathBuf>,
    /// Add a defect to the nominal part, as in bore.size=-0.02mm or top.tilt=0.1deg
    #[arg(long = "defect", value_name = "FEATURE.WHAT=VALUE", value_parser = defect)]
    defects: Vec<(String, f64, Dimension)>,
    /// List the defects that the plan's features can have, and write nothing
    #[arg(long)]
    list_defects: bool,
    /// The standard deviation of each point along its normal, as in 1um
    #[arg(long, value_name = "LENGTH", value_parser = small_length, default_value = "0mm")]
    noise: f64,
    /// The ball's diameter, or 0mm for surface points; that of each cloud's stylus if not given
    #[arg(long, value_name = "LENGTH", value_parser = small_length)]
    stylus: Option<f64>,
    /// How many points each feature gets; enough to show its defects if not given
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_POINTS as i64))]
    points: Option<u32>,
    /// Where the part lies on the machine
    #[arg(long, value_enum, default_value = "drawing")]
    pose: Pose,
    /// Decides the noise and a random pose
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Give a parameter another value, as in bore_size=42mm
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    settings: Vec<(String, String)>,
    /// Give a cloud's file another name in the folder; one that ends in .xyz is separated by spaces
    #[arg(long = "cloud", value_name = "NAME=FILE", value_parser = assignment)]
    names: Vec<(String, String)>,
    /// Overwrite a cloud that the plan itself names
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Pose {
    Drawing,
    Random,
}

#[derive(Debug, thiserror::Error, Diagnostic)]
enum FileError {
    #[error("no feature takes points from a cloud called `{name}`")]
    #[diagnostic(help("{help}"))]
    UnknownCloud { name: String, help: String },

    #[error("{0} is a cloud that the plan names, and may hold a real measurement")]
    #[diagnostic(help("choose another folder with --out, or add --force"))]
    IsPlansCloud(PathBuf),

    #[error("{0} is the plan itself, or another cloud of this part")]
    #[diagnostic(help("give each cloud a file of its own"))]
    IsTaken(PathBuf),

    #[error("the folder {0} cannot be made: {1}")]
    #[diagnostic(help("choose another with --out"))]
    NoFolder(PathBuf, String),
}

fn defect(text: &str) -> Result<(String, f64, Dimension), &'static str> {
    let read = || {
        let (name, value) = assignment(text).ok().filter(|parts| parts.0.contains('.'))?;
        let (sign, size) =
            value.trim().strip_prefix('-').map_or((1.0, value.trim()), |size| (-1.0, size));
        [Dimension::LENGTH, Dimension::ANGLE].into_iter().find_map(|dimension| {
            Some((name.clone(), sign * quantity(size, dimension)?, dimension))
        })
    };
    read().ok_or("write a feature, its defect, and an amount with its unit, as in bore.size=-0.02mm; --list-defects lists them")
}

fn small_length(text: &str) -> Result<f64, &'static str> {
    let length = if text.trim() == "0" { Some(0.0) } else { quantity(text, Dimension::LENGTH) };
    length
        .filter(|length| *length <= 100.0)
        .ok_or("write a length from 0mm to 100mm with its unit, as in 2mm or 1um")
}

/// What one cloud is written as.
struct Written {
    /// As `run --cloud` takes it.
    name: PathBuf,
    files: Vec<(PathBuf, String)>,
}

impl Simulate {
    pub fn execute(self) -> Result<Verdict, Error> {
        let plan = Plan::load_with(&self.plan, self.settings.clone())?;
        let bench = Bench::new(plan.graph()).map_err(Error::from_problem)?;
        let Some(folder) = self.out.as_ref().filter(|_| !self.list_defects) else {
            return output::print(catalogue(&bench).as_bytes()).map(|()| Verdict::Reported);
        };
        let defects = self
            .defects
            .iter()
            .map(|(name, amount, dimension)| bench.change(name, *amount, *dimension));
        let order = Order {
            defects: defects.collect::<Result<_, _>>().map_err(Error::from_problem)?,
            noise: self.noise,
            stylus: self.stylus,
            points: self.points.map(|count| count as usize),
            seed: self.seed,
            is_anywhere: self.pose == Pose::Random,
        };
        let scans = bench.make(&order).map_err(Error::from_problem)?;
        let known = scans.iter().map(|scan| scan.spec.name.as_str());
        if let Some((name, _)) =
            self.names.iter().find(|(name, _)| known.clone().all(|known| known != name))
        {
            let help = choices(name, known, "the clouds are");
            return Err(Error::from_problem(FileError::UnknownCloud { name: name.clone(), help }));
        }
        let clouds: Vec<Written> =
            scans.iter().map(|scan| self.files(scan, folder)).collect::<Result<_, _>>()?;
        let files = || clouds.iter().flat_map(|cloud| &cloud.files);
        self.guard(&plan, files().map(|file| file.0.as_path())).map_err(Error::from_problem)?;
        for (path, text) in files() {
            let parent = path.parent().unwrap_or(folder);
            std::fs::create_dir_all(parent).map_err(|error| {
                Error::from_problem(FileError::NoFolder(parent.to_owned(), io_reason(&error)))
            })?;
            output::write(path, text.as_bytes())?;
        }
        output::print(self.account(&bench, &order, &scans, &clouds).as_bytes())?;
        Ok(Verdict::Reported)
    }

    fn files(&self, scan: &Scan, folder: &Path) -> Result<Written, Error> {
        let file = |path: PathBuf, only: Option<&str>| {
            let separator =
                if path.extension().is_some_and(|ending| ending == "xyz") { ' ' } else { ',' };
            Ok((path, scan.text(only, separator).map_err(Error::from_problem)?))
        };
        let cloud = &scan.spec.name;
        let given = self.names.iter().rfind(|name| name.0 == *cloud).map(|name| name.1.clone());
        match scan.labels_apart().map_err(Error::from_problem)?.filter(|_| given.is_none()) {
            Some(labels) => {
                let folder = folder.join(cloud);
                let files = labels
                    .into_iter()
                    .map(|label| file(folder.join(format!("{label}.csv")), Some(label)));
                Ok(Written {
                    files: files.collect::<Result<_, Error>>()?,
                    name: folder.join("*.csv"),
                })
            }
            None => {
                let name = folder.join(given.unwrap_or(format!("{cloud}.csv")));
                Ok(Written { files: vec![file(name.clone(), None)?], name })
            }
        }
    }

    fn guard<'a>(
        &self,
        plan: &Plan,
        paths: impl Iterator<Item = &'a Path>,
    ) -> Result<(), FileError> {
        let real = |path: &Path| path.canonicalize().unwrap_or(path.to_owned());
        let named: Vec<PathBuf> = plan
            .files(&Inputs::new())
            .iter()
            .filter(|path| path.exists())
            .map(|path| real(path))
            .collect();
        let mut taken = vec![real(&self.plan)];
        for path in paths {
            if taken.contains(&real(path)) {
                return Err(FileError::IsTaken(path.to_owned()));
            }
            if named.contains(&real(path)) && !self.force {
                return Err(FileError::IsPlansCloud(path.to_owned()));
            }
            taken.push(real(path));
        }
        Ok(())
    }

    fn account(&self, bench: &Bench, order: &Order, scans: &[Scan], clouds: &[Written]) -> String {
        let mut lines: Vec<(&str, String)> = Vec::new();
        let mut command = format!("softgauge run {}", quoted(&self.plan.display().to_string()));
        for (scan, cloud) in scans.iter().zip(clouds) {
            let ball = if scan.stylus > 0.0 {
                format!(", centres of a {} mm ball", scan.stylus)
            } else {
                String::new()
            };
            lines.push((
                "Wrote",
                format!(
                    "{}, {}{ball}",
                    cloud.name.display(),
                    count(scan.points(), "simulated point")
                ),
            ));
            command += &format!(
                " --cloud {}",
                quoted(&format!("{}={}", scan.spec.name, cloud.name.display()))
            );
        }
        self.settings.iter().for_each(|(name, value)| {
            command += &format!(" --set {}", quoted(&format!("{name}={value}")))
        });
        lines
            .push(("Defects", list(order.defects.iter().map(|change| bench.spelt(change)), "and")));
        lines.extend(bench.assumptions().into_iter().map(|note| ("Assumed", note)));
        lines.extend(scans.iter().filter(|scan| !scan.suits_its_plan()).map(|scan| {
            (
                "Warning",
                format!(
                    "the plan takes `{}` for another stylus, so a run will misread its sizes",
                    scan.spec.name
                ),
            )
        }));
        for result in bench.graph().checks.iter().map(|check| bench.result(check)) {
            let note =
                result.basis.note.as_ref().map(|note| format!(": {note}")).unwrap_or_default();
            let fate = match result.verdict {
                Verdict::Pass | Verdict::Reported => continue,
                Verdict::Fail => "fails",
                _ => "gets no verdict on",
            };
            lines.push((
                "Warning",
                format!("even with no defect, the part {fate} check {}{note}", result.id),
            ));
        }
        format!("{}\n{}\n", labelled(&lines), printable(&command))
    }
}

/// For a POSIX shell.
fn quoted(word: &str) -> String {
    let is_plain =
        word.chars().all(|letter| letter.is_alphanumeric() || "/._-=+,:".contains(letter));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

fn catalogue(bench: &Bench) -> String {
    let mut rows = vec![["Defect", "Up to", "What it does"].map(str::to_owned).to_vec()];
    for (feature, defects) in bench.catalogue() {
        rows.extend(defects.into_iter().map(|(defect, most)| {
            let most =
                format!("{} {}", figure(most), defect.dimension().unit().unwrap_or_default());
            vec![
                printable(&format!("{feature}.{}", defect.name())),
                most,
                defect.sentence().to_owned(),
            ]
        }));
    }
    grid(rows)
}
