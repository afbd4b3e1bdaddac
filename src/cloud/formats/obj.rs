//! Wavefront OBJ: vertices and polygons.

use crate::cloud::digits::Digits;
use crate::cloud::text::Line;
use crate::cloud::{CloudError, MOST_POINTS, RawCloud, unit_or_none};

/// Statements that say nothing of the surface's shape.
const IDLE: [&str; 12] =
    ["vt", "vp", "o", "g", "s", "l", "p", "mg", "usemtl", "mtllib", "usemap", "maplib"];

fn words(line: &str) -> Vec<&str> {
    line.split('#').next().unwrap_or_default().split_ascii_whitespace().collect()
}

pub(super) fn is_obj(text: &str) -> bool {
    let keywords: Vec<&str> = text
        .lines()
        .filter_map(|line| line.split_ascii_whitespace().next())
        .filter(|word| !word.starts_with('#'))
        .take(6)
        .collect();
    let has_vertices =
        || text.lines().take(10_000).any(|line| line.split_ascii_whitespace().next() == Some("v"));
    keywords.iter().all(|word| ["v", "vn", "f"].contains(word) || IDLE.contains(word))
        && has_vertices()
}

pub(super) fn read(text: &str) -> Result<RawCloud, CloudError> {
    let (mut cloud, mut digits) =
        (RawCloud { layout: "OBJ".into(), ..RawCloud::default() }, Digits::default());
    for line in Line::all(text) {
        line.check_length()?;
        let points = &mut cloud.points;
        match &words(line.text)[..] {
            // After the coordinates may come a weight, or a colour.
            ["v", x, y, z, more @ ..] if more.len() != 2 && more.len() <= 4 => {
                points.positions.push(line.coordinates([x, y, z], &mut digits)?.into());
                points.lines.push(line.number as u32);
            }
            ["vn", x, y, z] => points.normals.push(
                line.coordinates([x, y, z], &mut Digits::default())
                    .map_or(Default::default(), |normal| unit_or_none(normal.into())),
            ),
            ["f", corners @ ..] if corners.len() >= 3 => {
                let index = |corner: &&str| {
                    let number: i64 = corner.split('/').next()?.parse().ok()?;
                    u32::try_from(if number < 0 {
                        points.positions.len() as i64 + number
                    } else {
                        number - 1
                    })
                    .ok()
                };
                let corners: Vec<u32> = corners
                    .iter()
                    .map(index)
                    .collect::<Option<_>>()
                    .ok_or_else(|| line.broken("a corner is no vertex's number"))?;
                cloud.faces.push(corners);
            }
            ["v" | "vn" | "f", ..] => return Err(line.broken("it has the wrong number of values")),
            [keyword, ..] if !IDLE.contains(keyword) => {
                return Err(line.broken("only vertices and polygons are read from OBJ files"));
            }
            _ => {}
        }
        if cloud.points.positions.len() > MOST_POINTS {
            return Err(CloudError::TooManyPoints);
        }
    }
    cloud.faces.check(cloud.points.positions.len())?;
    // Only in a file of bare points do the normals go with the vertices, one by one.
    if cloud.faces.count() > 0 || cloud.points.normals.len() != cloud.points.positions.len() {
        cloud.points.normals.clear();
    }
    Ok(RawCloud { step: digits.step(), ..cloud })
}
