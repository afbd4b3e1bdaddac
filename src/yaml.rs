//! YAML. This is the one module that knows which crate reads and writes it.

use std::cell::Cell;
use std::fmt;

use miette::Diagnostic;
use serde::Serialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use thiserror::Error;

use crate::diagnostic::{Origin, Problem, Span};

const LARGEST_FILE: usize = 1 << 20;
const MOST_NODES: usize = 200_000;
const DEEPEST_NESTING: usize = 32;

pub(crate) fn render(data: &impl Serialize) -> String {
    // Only an enum nested in an enum could fail, and no report has one.
    serde_yaml::to_string(data).unwrap_or_default()
}

/// A report that was written as YAML.
pub(crate) fn report(text: &str) -> Option<serde_json::Value> {
    // The crate's own value refuses a key that is given twice.
    serde_json::to_value(
        is_shallow(text).then(|| serde_yaml::from_str::<serde_yaml::Value>(text).ok())??,
    )
    .ok()
}

/// A value as it is written: `1.10` and `12E4` stay text.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Empty,
    Text(Scalar),
    List(Vec<Node>),
    Map(Vec<(Scalar, Node)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Scalar {
    pub text: String,
    /// Within any quotes. Text with escapes or line breaks has none.
    pub span: Option<Span>,
}

impl Scalar {
    pub fn blame(&self, problem: impl Into<Problem>) -> Problem {
        match self.span {
            Some(span) => problem.into().at(span),
            None => problem.into(),
        }
    }
}

#[derive(Debug, Error, Diagnostic)]
enum YamlError {
    #[error("this is not YAML: {0}")]
    #[diagnostic(help(
        "write `name: value` on each line, indent with spaces, and put a value that holds `: ` or starts with a sign in quotes"
    ))]
    Syntax(String),

    #[error("the file is larger than {} MiB, or nests more than {DEEPEST_NESTING} deep", LARGEST_FILE >> 20)]
    #[diagnostic(help("check that this is the right file, or split it"))]
    TooLarge,

    #[error("`{0}` is given twice")]
    #[diagnostic(help("remove one"))]
    Twice(String),
}

fn is_shallow(text: &str) -> bool {
    let step = |depth: usize, byte: u8| match byte {
        b'[' | b'{' => Some(depth + 1).filter(|depth| *depth <= DEEPEST_NESTING),
        b']' | b'}' => Some(depth.saturating_sub(1)),
        _ => Some(depth),
    };
    text.bytes().try_fold(0, step).is_some()
}

/// Reads twice: first to learn which values are scalars, and then to ask for those as text.
pub(crate) fn parse(text: &str) -> Result<Node, Problem> {
    if text.len() > LARGEST_FILE || !is_shallow(text) {
        return Err(YamlError::TooLarge.into());
    }
    let nodes = Cell::new(0);
    let read = |shape: Option<&Node>| {
        Reader { text, shape, nodes: &nodes }.deserialize(serde_yaml::Deserializer::from_str(text))
    };
    let node = read(None).and_then(|shape| read(Some(&shape))).map_err(|error| {
        let (message, at) = (
            error.to_string(),
            error.location().map(|place| text.floor_char_boundary(place.index())),
        );
        let problem = Problem::from(YamlError::Syntax(
            message.split(" at line ").next().unwrap_or_default().to_owned(),
        ));
        at.into_iter().fold(problem, |problem, at| problem.at(Origin::default().span(at, at)))
    })?;
    repeated_key(&node)
        .map_or(Ok(node.clone()), |key| Err(key.blame(YamlError::Twice(key.text.clone()))))
}

fn repeated_key(node: &Node) -> Option<&Scalar> {
    match node {
        Node::List(items) => items.iter().find_map(repeated_key),
        Node::Map(entries) => {
            let mut seen = std::collections::HashSet::new();
            entries.iter().find_map(|(key, value)| {
                if seen.insert(&key.text) { repeated_key(value) } else { Some(key) }
            })
        }
        _ => None,
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    /// What the first reading found here.
    shape: Option<&'a Node>,
    nodes: &'a Cell<usize>,
}

static ANY_TEXT: Node = Node::Text(Scalar { text: String::new(), span: None });

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Node, D::Error> {
        if self.nodes.replace(self.nodes.get() + 1) > 2 * MOST_NODES {
            return Err(de::Error::custom(format!("it has more than {MOST_NODES} values")));
        }
        match self.shape {
            Some(Node::Text(_)) => from.deserialize_str(self),
            Some(Node::Empty) => from.deserialize_any(IgnoredAny).map(|_| Node::Empty),
            _ => from.deserialize_any(self),
        }
    }
}

macro_rules! any_scalar {
    ($($visit:ident: $kind:ty),*) => {
        $(fn $visit<E>(self, _: $kind) -> Result<Node, E> {
            Ok(ANY_TEXT.clone())
        })*
    };
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("text, a list or a map")
    }

    any_scalar!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        // Plain text is lent from the file itself, which tells where it stands.
        let start = text
            .as_ptr()
            .addr()
            .checked_sub(self.text.as_ptr().addr())
            .filter(|start| start + text.len() <= self.text.len());
        Ok(Node::Text(Scalar {
            text: text.to_owned(),
            span: start.map(|start| Origin::default().span(start, start + text.len())),
        }))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut from: A) -> Result<Node, A::Error> {
        let shapes = if let Some(Node::List(shapes)) = self.shape { &shapes[..] } else { &[] };
        let mut items = Vec::new();
        while let Some(item) =
            from.next_element_seed(Reader { shape: shapes.get(items.len()), ..self })?
        {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut from: A) -> Result<Node, A::Error> {
        let shapes = if let Some(Node::Map(shapes)) = self.shape { &shapes[..] } else { &[] };
        let mut entries = Vec::new();
        while let Some(Node::Text(key)) =
            from.next_key_seed(Reader { shape: Some(&ANY_TEXT), ..self })?
        {
            entries.push((
                key,
                from.next_value_seed(Reader {
                    shape: shapes.get(entries.len()).map(|entry| &entry.1),
                    ..self
                })?,
            ));
        }
        Ok(Node::Map(entries))
    }
}
