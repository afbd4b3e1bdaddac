//! A YAML file that a user wrote, and errors that point into it.

use std::path::Path;

use crate::Error;
use crate::diagnostic::{Problem, Source};
use crate::plan::imports::read_file;
use crate::yaml::{self, Node};

pub(crate) struct Document {
    pub root: Node,
    source: Source,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let file = read_file(path).map_err(|problem| Error::about(path, problem))?;
        let (root, source) = (yaml::parse(&file.text), Source::of(file));
        match root {
            Ok(root) => Ok(Self { root, source }),
            Err(problem) => Err(Error::new(vec![problem], source)),
        }
    }

    pub fn text(&self) -> &str {
        self.source.files().first().map_or("", |file| &file.text)
    }

    pub fn error(&self, problem: Problem) -> Error {
        Error::new(vec![problem], self.source.clone())
    }
}
