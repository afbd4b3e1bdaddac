//! Values for a plan's parameters, from a YAML file that holds one set of them or several.

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::Problem;
use crate::wording::{choices, list};
use crate::yaml::{Node, Scalar};

#[derive(Debug, Error, Diagnostic)]
enum SetError {
    #[error("it holds no parameters")]
    #[diagnostic(help(
        "write a line such as `bore_size: 42 mm` for each, or several sets of such lines, each indented under its name"
    ))]
    Empty,

    #[error("`{0}` needs a value")]
    #[diagnostic(help(
        "write it as in a plan, such as `42 mm` or `40 mm H7`, or as a list in square brackets"
    ))]
    NoValue(String),

    #[error("the rows of `{0}` are not all equally long")]
    #[diagnostic(help(
        "give each the same number of values, and put one that holds a comma in quotes"
    ))]
    Ragged(String),

    #[error("it holds several sets of parameters, and none is chosen")]
    #[diagnostic(help("name one as the variant: {0}"))]
    Unchosen(String),

    #[error("it has no set called `{0}`")]
    #[diagnostic(help("{1}"))]
    Unknown(String, String),
}

/// Each value as a plan would spell it.
pub(crate) fn settings(entries: &[(Scalar, Node)]) -> Result<Vec<(String, String)>, Problem> {
    fn items(node: &Node) -> Option<Vec<String>> {
        match node {
            // Quotes that YAML has taken off are put back where the item needs them.
            Node::Text(item)
                if crate::syntax::parse_value(&item.text, Default::default()).is_err() =>
            {
                Some(vec![format!("\"{}\"", item.text)])
            }
            Node::Text(item) => Some(vec![item.text.clone()]),
            Node::List(rows) => Some(rows.iter().map(items).collect::<Option<Vec<_>>>()?.concat()),
            Node::Empty | Node::Map(_) => None,
        }
    }
    let setting = |(name, value): &(Scalar, Node)| {
        if let Node::List(rows) = value {
            let length = |row: &Node| items(row).map(|items| items.len());
            if rows.windows(2).any(|pair| length(&pair[0]) != length(&pair[1])) {
                return Err(name.blame(SetError::Ragged(name.text.clone())));
            }
        }
        let text = if let Node::Text(value) = value {
            Some(value.text.clone())
        } else {
            items(value).map(|items| format!("[{}]", items.join(", ")))
        };
        Ok((
            name.text.clone(),
            text.ok_or_else(|| name.blame(SetError::NoValue(name.text.clone())))?,
        ))
    };
    entries.iter().map(setting).collect()
}

/// The names of a file's sets. There are none where it is one set itself.
pub(crate) fn variants(file: &Node) -> Vec<&str> {
    let entries = if let Node::Map(entries) = file { &entries[..] } else { &[] };
    entries
        .iter()
        .filter(|entry| matches!(entry.1, Node::Map(_)))
        .map(|entry| entry.0.text.as_str())
        .collect()
}

/// The values that stand outside any set hold for all of them.
pub(crate) fn choose(file: &Node, variant: Option<&str>) -> Result<Vec<(String, String)>, Problem> {
    let (Node::Map(entries), names) = (file, variants(file)) else {
        return Err(SetError::Empty.into());
    };
    let shared: Vec<(Scalar, Node)> =
        entries.iter().filter(|entry| !matches!(entry.1, Node::Map(_))).cloned().collect();
    let variant = variant.or(names.first().copied().filter(|_| names.len() == 1));
    let own = match (variant, entries.iter().find(|entry| Some(entry.0.text.as_str()) == variant)) {
        (_, Some((_, Node::Map(own)))) => &own[..],
        (None, _) if names.is_empty() => &[],
        (None, _) => return Err(SetError::Unchosen(list(names, "or")).into()),
        (Some(name), _) if names.is_empty() => {
            return Err(SetError::Unknown(
                name.into(),
                "it is one set, with no name: choose no variant".into(),
            )
            .into());
        }
        (Some(name), _) => {
            return Err(SetError::Unknown(name.into(), choices(name, names, "its sets are")).into());
        }
    };
    Ok([settings(&shared)?, settings(own)?].concat())
}
