//! PLY: vertices with their normals, and faces.

use super::values::{self, Body, Scalar};
use crate::cloud::{CloudError, RawCloud};

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of its length, if it is a list.
    length: Option<Scalar>,
}

pub(super) fn is_ply(bytes: &[u8]) -> bool {
    bytes
        .get(..4)
        .is_some_and(|start| start[..3].eq_ignore_ascii_case(b"ply") && b"\r\n".contains(&start[3]))
}

fn scalar(name: &str) -> Option<Scalar> {
    let (kind, size) = match name {
        "char" | "int8" => (b'I', 1),
        "uchar" | "uint8" => (b'U', 1),
        "short" | "int16" => (b'I', 2),
        "ushort" | "uint16" => (b'U', 2),
        "int" | "int32" => (b'I', 4),
        "uint" | "uint32" => (b'U', 4),
        "float" | "float32" => (b'F', 4),
        "double" | "float64" => (b'F', 8),
        _ => return None,
    };
    Scalar::new(kind, size)
}

/// The byte order, if it is binary, and the elements; or the number of the line that is wrong.
fn declarations(lines: &[Vec<String>]) -> Result<(Option<bool>, Vec<Element>), usize> {
    let (mut order, mut elements) = (Err(2usize), Vec::<Element>::new());
    for (words, number) in lines.iter().zip(1..) {
        let mut add = |name: &str, kind: &str, length: Option<&str>| {
            let length = length.map_or(Some(None), |length| scalar(length).map(Some))?;
            elements.last_mut()?.properties.push(Property {
                name: name.to_owned(),
                scalar: scalar(kind)?,
                length,
            });
            Some(())
        };
        match words.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
            ["format", "ascii", _] => order = Ok(None),
            ["format", "binary_little_endian", _] => order = Ok(Some(false)),
            ["format", "binary_big_endian", _] => order = Ok(Some(true)),
            ["property", "list", length, kind, name] => {
                add(name, kind, Some(length)).ok_or(number)?
            }
            ["property", kind, name] => add(name, kind, None).ok_or(number)?,
            ["element", name, count] => elements.push(Element {
                name: name.to_owned(),
                count: count.parse().map_err(|_| number)?,
                properties: Vec::new(),
            }),
            ["format" | "property" | "element", ..] => return Err(number),
            // Some writers leave the word `comment` out.
            _ => {}
        }
    }
    Ok((order?, elements))
}

pub(super) fn read(bytes: &[u8]) -> Result<RawCloud, CloudError> {
    let (lines, body) = values::header(bytes, "end_header")?;
    let (order, elements) = declarations(&lines).map_err(|line| {
        CloudError::Damaged(format!("line {line} of its PLY header is not understood"))
    })?;
    let (mut body, mut cloud, mut stored) =
        (Body::new(body, order, lines.len()), RawCloud::default(), None);
    for Element { name, count, properties } in elements.iter().filter(|element| element.count > 0) {
        let (is_vertex, what) = (
            name == "vertex",
            if name == "vertex" { "vertices" } else { "faces or other elements" },
        );
        if name == "tristrips" || (is_vertex && stored.is_some()) {
            return Err(CloudError::OtherFormat(
                "a PLY file with triangle strips or several sets of vertices",
            ));
        }
        body.expect(
            *count,
            what,
            properties.iter().map(|property| property.length.unwrap_or(property.scalar).size),
        )?;
        let slots: Vec<Option<usize>> = properties
            .iter()
            .map(|property| {
                values::slot(&property.name).filter(|_| is_vertex && property.length.is_none())
            })
            .collect();
        let has_normals = is_vertex && values::has_normals(slots.iter().copied())?;
        stored = stored.or(properties
            .iter()
            .zip(&slots)
            .find(|found| *found.1 == Some(0))
            .map(|found| found.0.scalar));
        for number in 1..=*count {
            let (line, mut point) = (body.start(number)?, [0.0; 6]);
            for (property, slot) in properties.iter().zip(&slots) {
                let Some(length) = property.length else {
                    let value = body.next(property.scalar, slot.is_some_and(|slot| slot < 3))?;
                    slot.iter().for_each(|&slot| point[slot] = value);
                    continue;
                };
                let items: Vec<f64> = (0..body.next(length, false)? as usize)
                    .map(|_| body.next(property.scalar, false))
                    .collect::<Result<_, _>>()?;
                if name == "face" && property.name.starts_with("vertex_ind") {
                    cloud.faces.push(
                        items
                            .iter()
                            .map(|&index| if index >= 0.0 { index as u32 } else { u32::MAX }),
                    );
                }
            }
            body.finish_record()?;
            if is_vertex {
                values::push(&mut cloud.points, point, has_normals, line)?;
            }
        }
    }
    body.finish()?;
    cloud.faces.check(cloud.points.positions.len())?;
    cloud.step = stored
        .map_or(0.0, |scalar| values::binary_step(scalar, &cloud.points))
        .max(body.digits.step());
    Ok(RawCloud {
        layout: format!("PLY, {}", if order.is_some() { "binary" } else { "text" }),
        ..cloud
    })
}
