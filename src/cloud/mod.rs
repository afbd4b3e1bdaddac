//! Point clouds: reading them, and choosing points from them.

mod error;
mod labels;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

pub(crate) use error::{CloudError, Place};
pub(crate) use labels::Labels;
pub(crate) use text::{DECIMALS, Hints, SEPARATORS, parse_columns};

use crate::geometry::Vec3;
use crate::units::Unit;
use crate::wording::io_reason;

/// No coordinate may be further from zero than this, in the file's unit.
const FURTHEST: f64 = 1e12;
const LARGEST_FILE: u64 = 4 << 30;

/// Points, each with the line or row of the file that it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub positions: Vec<Vec3>,
    /// Empty, or one for each position, pointing out of the material.
    pub normals: Vec<Vec3>,
    pub lines: Vec<u32>,
}

impl Points {
    pub fn joined(&self, other: &Self) -> Self {
        let has_normals = !self.normals.is_empty() && !other.normals.is_empty();
        let normals =
            if has_normals { [&self.normals[..], &other.normals].concat() } else { Vec::new() };
        Self {
            positions: [&self.positions[..], &other.positions].concat(),
            normals,
            lines: [&self.lines[..], &other.lines].concat(),
        }
    }

    pub fn subset(&self, indices: &[usize]) -> Self {
        Self {
            positions: indices.iter().map(|&i| self.positions[i]).collect(),
            normals: indices.iter().filter_map(|&i| self.normals.get(i).copied()).collect(),
            lines: indices.iter().map(|&i| self.lines[i]).collect(),
        }
    }
}

/// A cloud in its file's own numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct RawCloud {
    pub points: Points,
    pub labels: Labels,
    /// The unit, where the file states one.
    pub unit: Option<Unit>,
    /// How the file was understood, in words.
    pub layout: String,
    /// Lines that hold something other than a point: titles, headers and comments.
    pub skipped_lines: usize,
    pub sha256: String,
}

/// A cloud in millimetres.
#[derive(Clone, Debug)]
pub(crate) struct Cloud {
    pub points: Arc<Points>,
    pub labels: Labels,
    pub layout: String,
    pub skipped_lines: usize,
    pub sha256: String,
}

impl RawCloud {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self, CloudError> {
        let unreadable = |error: std::io::Error| CloudError::Unreadable(io_reason(&error));
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let mut bytes = Vec::new();
        if size <= LARGEST_FILE {
            bytes.reserve_exact(size as usize + 1);
            file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        }
        if size.max(bytes.len() as u64) > LARGEST_FILE {
            return Err(CloudError::TooLarge(LARGEST_FILE >> 30));
        }
        let (cloud, sha256) =
            rayon::join(|| text::read(&bytes, hints), || hex(&Sha256::digest(&bytes)));
        Ok(Self { sha256, ..cloud? })
    }

    /// Points from a program, each with its label or none. They are numbered from one.
    pub fn from_memory(points: &[[f64; 3]], labels: &[String]) -> Result<Self, CloudError> {
        if let Some(index) =
            points.iter().position(|point| !point.iter().all(|part| part.abs() <= FURTHEST))
        {
            return Err(CloudError::NotFinite(index + 1));
        }
        let mut digest = Sha256::new();
        points.iter().flatten().for_each(|part| digest.update(part.to_le_bytes()));
        let mut known = Labels::default();
        for label in labels {
            digest.update([label.as_bytes(), b"\n"].concat());
            known.push(label);
        }
        let positions = points.iter().map(|&point| Vec3::from(point)).collect();
        let points =
            Points { positions, normals: Vec::new(), lines: (1..).take(points.len()).collect() };
        Ok(Self {
            points,
            labels: known,
            layout: "points in memory".into(),
            sha256: hex(&digest.finalize()),
            ..Self::default()
        })
    }

    pub fn into_millimetres(mut self, stated: Option<Unit>) -> Result<Cloud, CloudError> {
        let unit = match (stated, self.unit) {
            (Some(plan), Some(file)) if plan.size != file.size => {
                return Err(CloudError::UnitConflict { plan: plan.name, file: file.name });
            }
            (Some(unit), _) | (None, Some(unit)) => unit,
            (None, None) => return Err(CloudError::NoUnit),
        };
        if unit.size != 1.0 {
            self.points.positions.iter_mut().for_each(|position| *position *= unit.size);
        }
        Ok(Cloud {
            points: Arc::new(self.points),
            labels: self.labels,
            layout: self.layout,
            skipped_lines: self.skipped_lines,
            sha256: self.sha256,
        })
    }
}

impl Cloud {
    pub fn labelled(&self, label: &str) -> Result<Points, CloudError> {
        Ok(self.points.subset(&self.labels.indices(label)?))
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
