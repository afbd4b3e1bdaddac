//! The measured points of QIF results: version 3's point sets, and version 2's point lists.

use std::collections::HashMap;

use base64::Engine;
use quick_xml::events::{BytesStart, Event};

use super::values::{self, Scalar};
use crate::cloud::digits::Digits;
use crate::cloud::{CloudError, MOST_POINTS, RawCloud, Tip};
use crate::units::{Dimension, UNITS, Unit};

const DEEPEST: usize = 200;

/// An open element.
#[derive(Default)]
struct Element {
    name: String,
    id: String,
    count: Option<usize>,
    /// The name of the unit that it, or an element around it, states.
    unit: Option<String>,
    /// The pieces of its text, each with the line that it starts on.
    text: Vec<(String, usize)>,
}

/// What a point set or a single point has said so far, in the file's primary unit.
#[derive(Default)]
struct Set {
    coordinates: Vec<(f64, usize)>,
    normals: Vec<f64>,
    compensated: Vec<f64>,
    radii: Vec<f64>,
}

#[derive(Default)]
struct Document {
    open: Vec<Element>,
    /// In millimetres.
    units: HashMap<String, f64>,
    primary: Option<f64>,
    /// The name and the size of the unit that is being defined.
    defining: (String, Option<f64>),
    set: Set,
    /// The coordinate system of this set or feature, and of those before it.
    system: String,
    systems: Option<String>,
    digits: Digits,
    cloud: RawCloud,
}

fn damaged(what: String) -> CloudError {
    CloudError::Damaged(what)
}

pub(super) fn read(text: &str) -> Result<RawCloud, CloudError> {
    let (mut reader, mut document) = (quick_xml::Reader::from_str(text), Document::default());
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted) = (1, 0);
    loop {
        let at = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..at]).count();
        counted = at;
        match reader.read_event() {
            Ok(Event::Start(start)) => document.open(&start)?,
            Ok(Event::End(_)) => document.close()?,
            Ok(Event::Text(words)) => document.add_text(&words, line),
            Ok(Event::CData(words)) => document.add_text(&words, line),
            Ok(Event::Eof) if document.open.is_empty() => break,
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) => {
                return Err(CloudError::Truncated("before its last tag".into()));
            }
            Ok(_) => {}
            Err(_) => return Err(damaged(format!("its XML is broken on line {line}"))),
        }
    }
    let unit = |size: f64| {
        let known = UNITS.iter().find(|unit| {
            unit.dimension == Dimension::LENGTH && (unit.size / size - 1.0).abs() < 1e-9
        });
        known.copied().unwrap_or(Unit {
            name: "a unit of its own",
            dimension: Dimension::LENGTH,
            size,
        })
    };
    Ok(RawCloud {
        unit: document.primary.map(unit),
        step: document.digits.step(),
        layout: "QIF".into(),
        ..document.cloud
    })
}

impl Document {
    fn open(&mut self, start: &BytesStart) -> Result<(), CloudError> {
        let attribute =
            |name: &str| Some(start.try_get_attribute(name).ok()??.value.trim().to_owned());
        let name = start.local_name().into_inner().to_owned();
        match self.open.len() {
            0 if name != "QIFDocument" => {
                return Err(CloudError::OtherFormat("XML, but no QIF document"));
            }
            DEEPEST => {
                return Err(damaged(format!("its elements are nested more than {DEEPEST} deep")));
            }
            _ => {}
        }
        if name == "MeasuredPointSet" || name.ends_with("FeatureActual") {
            self.system.clear();
        }
        let unit = attribute("linearUnit").or_else(|| self.open.last()?.unit.clone());
        self.open.push(Element {
            name,
            id: attribute("id").unwrap_or_default(),
            count: attribute("count").and_then(|count| count.parse().ok()),
            unit,
            text: Vec::new(),
        });
        Ok(())
    }

    fn add_text(&mut self, words: &str, line: usize) {
        self.open
            .last_mut()
            .into_iter()
            .filter(|_| !words.trim_ascii().is_empty())
            .for_each(|element| element.text.push((words.to_owned(), line)));
    }

    fn close(&mut self) -> Result<(), CloudError> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        let above = |steps: usize| {
            self.open.iter().rev().nth(steps).map_or("", |element| element.name.as_str())
        };
        let feature = self
            .open
            .iter()
            .rfind(|element| element.name.ends_with("FeatureActual"))
            .map(|feature| feature.id.clone());
        let is_in_set =
            above(0) == "MeasuredPointSet" || (above(0) == "MeasurePoint" && feature.is_some());
        let words = || element.text.iter().map(|piece| piece.0.trim()).collect::<String>();
        match element.name.as_str() {
            "UnitName" if above(0) == "LinearUnit" => self.defining.0 = words(),
            "Factor" if above(1) == "LinearUnit" => {
                self.defining.1 = Some(
                    words()
                        .parse()
                        .ok()
                        .filter(|factor| (1e-12..1e4).contains(factor))
                        .ok_or_else(|| damaged("a unit's factor is not a usable number".into()))?,
                )
            }
            "LinearUnit" if !self.defining.0.is_empty() => {
                let (is_primary, is_of_set) =
                    (above(0) == "PrimaryUnits", above(1) == "MeasuredPointSet");
                let (name, factor) = std::mem::take(&mut self.defining);
                let size = 1000.0 * factor.unwrap_or(1.0);
                self.primary = self.primary.or(is_primary.then_some(size));
                if let (true, [.., set, _]) = (is_of_set, &mut self.open[..]) {
                    set.unit.get_or_insert(name.clone());
                }
                self.units.insert(name, size);
            }
            // The schema spells one of these so.
            "CoordinateSystemId" | "TranformId" | "TransformId"
                if is_in_set || above(0).ends_with("FeatureActual") =>
            {
                self.system = element.name.clone() + &words()
            }
            "Points" | "Point" | "BinaryPoints" if is_in_set => {
                self.set.coordinates = self.lengths(&element)?
            }
            "ProbeRadius" | "ProbeRadii" | "BinaryProbeRadii" if is_in_set => {
                self.set.radii = self.lengths(&element)?.iter().map(|value| value.0).collect()
            }
            "Normals" | "Normal" | "BinaryNormals" if is_in_set => {
                self.set.normals = self.numbers(&element)?.iter().map(|value| value.0).collect()
            }
            "Compensated" | "Compensations" | "BinaryCompensated" if is_in_set => {
                self.set.compensated = self.numbers(&element)?.iter().map(|value| value.0).collect()
            }
            "MeasuredPointSet" => self.finish_set(&element.id, element.count)?,
            "MeasurePoint" => feature.map_or(Ok(()), |id| self.finish_set(&id, Some(1)))?,
            _ => {}
        }
        Ok(())
    }

    /// Each with its line.
    fn numbers(&mut self, element: &Element) -> Result<Vec<(f64, usize)>, CloudError> {
        let first_line = element.text.first().map_or(0, |piece| piece.1);
        if element.name.starts_with("Binary") {
            let scalar = if element.name == "BinaryCompensated" {
                Scalar { kind: b'U', size: 1 }
            } else {
                Scalar { kind: b'F', size: 8 }
            };
            let letters: String =
                element.text.iter().flat_map(|piece| piece.0.split_ascii_whitespace()).collect();
            let bytes = base64::engine::general_purpose::STANDARD
                .decode(letters)
                .ok()
                .filter(|bytes| bytes.len() % scalar.size == 0);
            let bytes = bytes.ok_or_else(|| {
                damaged(format!("the binary array on line {first_line} cannot be decoded"))
            })?;
            return Ok(bytes
                .chunks(scalar.size)
                .map(|bytes| (scalar.decode(bytes, false), first_line))
                .collect());
        }
        let (mut numbers, is_flag) = (Vec::new(), element.name.starts_with("Compensat"));
        for (row, line) in
            element.text.iter().flat_map(|(piece, line)| piece.split('\n').zip(*line..))
        {
            for word in row.split_ascii_whitespace() {
                let flag = ["false", "true"]
                    .iter()
                    .position(|known| is_flag && *known == word)
                    .map(|truth| truth as f64);
                let number = flag.or_else(|| fast_float2::parse(word).ok());
                numbers.push((
                    number.ok_or_else(|| {
                        damaged(format!(
                            "\"{}\" on line {line} is not a number",
                            &word[..word.floor_char_boundary(40)]
                        ))
                    })?,
                    line,
                ));
                if element.name.starts_with("Point") {
                    self.digits.see(word);
                }
            }
        }
        Ok(numbers)
    }

    fn lengths(&mut self, element: &Element) -> Result<Vec<(f64, usize)>, CloudError> {
        let scale = match &element.unit {
            Some(name) => self
                .units
                .get(name)
                .zip(self.primary)
                .map(|(own, primary)| own / primary)
                .ok_or_else(|| damaged(format!("it does not define its unit \"{name}\"")))?,
            None => 1.0,
        };
        Ok(self.numbers(element)?.into_iter().map(|(value, line)| (value * scale, line)).collect())
    }

    fn finish_set(&mut self, label: &str, announced: Option<usize>) -> Result<(), CloudError> {
        let Set { coordinates, normals, compensated, radii } = std::mem::take(&mut self.set);
        let count = announced.unwrap_or(coordinates.len() / 3);
        let is_each = |values: &[f64]| values.len() <= 1 || values.len() == count;
        if count.checked_mul(3) != Some(coordinates.len())
            || ![0, 3 * count].contains(&normals.len())
            || !is_each(&compensated)
            || !is_each(&radii)
        {
            return Err(damaged(format!(
                "the values in point set {label} do not make the {count} points that it announces"
            )));
        }
        if *self.systems.get_or_insert(self.system.clone()) != self.system {
            return Err(CloudError::OtherFormat(
                "a QIF document whose point sets are in different coordinate systems",
            ));
        }
        for (index, parts) in coordinates.chunks(3).enumerate() {
            let normal = normals.get(3 * index..3 * index + 3).unwrap_or(&[0.0; 3]);
            values::push(
                &mut self.cloud.points,
                [parts[0].0, parts[1].0, parts[2].0, normal[0], normal[1], normal[2]],
                true,
                parts[0].1 as u32,
            )?;
            let of = |values: &[f64]| values.get(index).or(values.first()).copied();
            self.cloud.points.tips.push(match (of(&compensated), of(&radii)) {
                (Some(flag), _) if flag != 0.0 => Tip::Radius(0.0),
                (Some(_), Some(radius)) if radius != 0.0 => {
                    Tip::of_radius(radius).ok_or_else(|| {
                        damaged(format!("point set {label} has a probe radius of {radius}"))
                    })?
                }
                (Some(_), None) => Tip::Unknown,
                // A radius alone does not say whether it has been allowed for.
                _ => Tip::Unstated,
            });
            self.cloud.labels.push(label);
        }
        if self.cloud.points.positions.len() > MOST_POINTS {
            Err(CloudError::TooManyPoints)
        } else {
            Ok(())
        }
    }
}
