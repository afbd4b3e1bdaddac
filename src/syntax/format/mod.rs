//! Lays a plan out in the usual way. Its tokens, its comments and its order stay as they are, and
//! so does the author's choice of where a line ends.

mod layout;
mod tokens;

use miette::Diagnostic;
use thiserror::Error;

use crate::diagnostic::{Origin, Problem};
use tokens::Kind;

#[derive(Debug, Error, Diagnostic)]
#[error("laying this plan out would change its meaning, so it is left as it is")]
#[diagnostic(help("this is a fault in softgauge: please report it, with the plan"))]
struct Changed;

/// The plan's syntax errors, if it has any.
pub(crate) fn format(text: &str) -> Result<String, Vec<Problem>> {
    let read = |text| {
        let (_, problems) = super::parse(text, Origin::default());
        if problems.is_empty() { Ok(tokens::of(text)) } else { Err(problems) }
    };
    let before = read(text)?;
    let laid_out = layout::lay_out(&before);
    let gist = |tokens: &[tokens::Token]| -> Vec<(Kind, String)> {
        tokens
            .iter()
            .filter(|token| !matches!(token.kind, Kind::LineEnd | Kind::Separator))
            .map(|token| (token.kind, token.text.to_owned()))
            .collect()
    };
    if !read(&laid_out).is_ok_and(|after| gist(&after) == gist(&before)) {
        return Err(vec![Changed.into()]);
    }
    Ok(if text.contains("\r\n") { laid_out.replace('\n', "\r\n") } else { laid_out.clone() })
}
