//! The label of each point of a cloud.

use std::collections::HashMap;

use super::CloudError;

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// In the order of their first appearance.
    names: Vec<String>,
    numbers: HashMap<String, u32>,
    /// Empty, or a name's number for each point.
    of_points: Vec<u32>,
}

impl Labels {
    fn number(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.names.len() as u32;
            self.names.push(name.to_owned());
            self.numbers.insert(name.to_owned(), number);
            number
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// Labels the next point.
    pub fn push(&mut self, name: &str) {
        let same_as_last =
            self.of_points.last().copied().filter(|&last| self.names[last as usize] == name);
        let number = same_as_last.unwrap_or_else(|| self.number(name));
        self.of_points.push(number);
    }

    pub fn append(&mut self, other: &Self) {
        let numbers: Vec<u32> = other.names.iter().map(|name| self.number(name)).collect();
        self.of_points.extend(other.of_points.iter().map(|&number| numbers[number as usize]));
    }

    /// Each label, with its number of points.
    pub fn counts(&self) -> Vec<(&str, usize)> {
        let mut counts: Vec<(&str, usize)> =
            self.names.iter().map(|name| (name.as_str(), 0)).collect();
        self.of_points.iter().for_each(|&number| counts[number as usize].1 += 1);
        counts
    }

    pub fn indices(&self, name: &str) -> Result<Vec<usize>, CloudError> {
        match self.numbers.get(name) {
            Some(&wanted) => {
                Ok((0..self.of_points.len()).filter(|&i| self.of_points[i] == wanted).collect())
            }
            None if self.names.is_empty() => Err(CloudError::NoLabels),
            None => Err(CloudError::UnknownLabel {
                label: name.to_owned(),
                advice: crate::wording::choices(
                    name,
                    self.names.iter().map(String::as_str),
                    "its labels are",
                ),
            }),
        }
    }
}
