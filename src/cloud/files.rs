//! Reads a cloud's file, and finds the files that a pattern names.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::{ParallelIterator, ParallelSliceMut};
use sha2::{Digest, Sha256};

use super::{Cloud, CloudError, Hints, Labels, MOST_POINTS, Points, RawCloud, formats};
use crate::digest;
use crate::wording::{count, io_reason, list};

const LARGEST_FILE: u64 = 4 << 30;
const MOST_FILES: usize = 10_000;

fn unreadable(error: std::io::Error) -> CloudError {
    CloudError::Unreadable(io_reason(&error))
}

/// Most of the time goes into getting fresh pages of memory, so the threads first touch those side by side.
fn whole(mut file: File, size: usize) -> std::io::Result<Vec<u8>> {
    const PIECE: usize = 1 << 20;
    const PAGE: usize = 4096;
    let mut bytes = vec![0; size + 1];
    if size > PIECE {
        bytes
            .par_chunks_mut(PIECE)
            .for_each(|piece| piece.iter_mut().step_by(PAGE).for_each(|byte| *byte = 1));
    }
    bytes.clear();
    file.by_ref().take(LARGEST_FILE + 1).read_to_end(&mut bytes).map(|_| bytes)
}

impl RawCloud {
    pub fn read(path: &Path, hints: &Hints) -> Result<Self, CloudError> {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        let mut bytes = Vec::new();
        if size <= LARGEST_FILE {
            bytes = whole(file, size as usize).map_err(unreadable)?;
        }
        if size.max(bytes.len() as u64) > LARGEST_FILE {
            return Err(CloudError::TooLarge(LARGEST_FILE >> 20));
        }
        let (cloud, sha256) =
            rayon::join(|| formats::read(&bytes, hints), || digest::sha256(&bytes));
        let mut cloud = Self { sha256, ..cloud? };
        if cloud.points.normals.iter().all(|normal| normal.amax() == 0.0) {
            cloud.points.normals = Vec::new();
        }
        Ok(cloud)
    }
}

/// The files that a name with `*` or `?` stands for, in order. `None` for a plain name.
pub(crate) fn matching_files(path: &Path) -> Option<Result<Vec<PathBuf>, CloudError>> {
    let name =
        path.file_name()?.to_str().filter(|name| name.contains(['*', '?']) && !path.exists())?;
    let pattern = glob::Pattern::new(&name.replace('[', "[[]").replace("**", "*")).ok()?;
    // As on Windows, where most of them are written; and hidden files are a system's, not a user's.
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let find = || {
        let (folder, mut files) = (path.parent().unwrap_or(Path::new("")), Vec::new());
        for entry in std::fs::read_dir(Path::new(".").join(folder)).map_err(unreadable)? {
            let name = entry.map_err(unreadable)?.file_name();
            if pattern.matches_with(&name.to_string_lossy(), options)
                && !name.to_string_lossy().starts_with("~$")
                && !folder.join(&name).is_dir()
            {
                files.push(folder.join(name));
            }
        }
        files.sort();
        if (1..=MOST_FILES).contains(&files.len()) {
            Ok(files)
        } else {
            Err(CloudError::Matches { found: files.len(), limit: MOST_FILES })
        }
    };
    Some(find())
}

impl Cloud {
    /// Several files as one cloud, each labelled with its name.
    pub fn of_files(parts: &[(&Path, Self)]) -> Result<Self, CloudError> {
        if parts.iter().map(|part| part.1.points.positions.len()).sum::<usize>() > MOST_POINTS {
            return Err(CloudError::TooManyPoints);
        }
        let (mut whole, mut points, mut labels, mut digest) =
            (Self::default(), Points::default(), Labels::default(), Sha256::new());
        let mut layouts: Vec<&str> = Vec::new();
        for (path, part) in parts {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            if labels.has(&stem) {
                return Err(CloudError::SameStem(stem.into_owned()));
            }
            part.points.positions.iter().for_each(|_| labels.push(&stem));
            points.append(&part.points);
            whole.doubtful = whole.doubtful.or(part.doubtful);
            digest.update(format!(
                "{}  {}\n",
                part.sha256,
                path.file_name().unwrap_or_default().to_string_lossy()
            ));
            layouts
                .extend((!layouts.contains(&part.layout.as_str())).then_some(part.layout.as_str()));
            (whole.skipped_lines, whole.unseen, whole.step) = (
                whole.skipped_lines + part.skipped_lines,
                whole.unseen + part.unseen,
                whole.step.max(part.step),
            );
        }
        Ok(Self {
            points: Arc::new(points),
            labels,
            sha256: digest::finish(digest),
            layout: format!("{}: {}", count(parts.len(), "file"), list(layouts, "and")),
            ..whole
        })
    }
}
