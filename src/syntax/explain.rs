//! Puts a syntax error into the user's words.

use miette::Diagnostic;
use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use thiserror::Error;

use super::notation::{from_drawing, typography};
use super::{Grammar, Rule};
use crate::diagnostic::{Origin, Problem};
use crate::wording::nearest;

#[derive(Debug, Error, Diagnostic)]
pub(super) enum SyntaxError {
    #[error("expected {expected}, but found {found}")]
    #[diagnostic(help("{help}"))]
    Unexpected { expected: &'static str, found: String, help: String },

    #[error("`{word}` does not start a statement")]
    #[diagnostic(help("{help}"))]
    NoStatement { word: String, help: String },

    #[error("this `{{` is never closed")]
    #[diagnostic(help("put `}}` after the block's last line"))]
    Unclosed,

    #[error("this text has no closing quote")]
    #[diagnostic(help("end it with \" on the same line"))]
    UnclosedText,

    #[error("this number has a decimal comma")]
    #[diagnostic(help("write a point, as in 0.05 mm: in a plan, commas separate things"))]
    DecimalComma,

    #[error("this is part of a comment, though an editor may show it on a line of its own")]
    #[diagnostic(help("the sign before it is no line end: replace it with one, or with a space"))]
    Hidden,

    #[error("this file holds points, and is no plan")]
    #[diagnostic(help("name the plan first; `softgauge init FILE` drafts one from points"))]
    Points,

    #[error("the plan is larger than the limit of {0} MiB")]
    #[diagnostic(help("check that this is the plan, and not its cloud"))]
    TooLarge(usize),

    #[error("brackets are open more than {0} deep")]
    #[diagnostic(help(
        "close any that were left open, or give the inner parts names with `param`"
    ))]
    TooDeep(usize),

    #[error("this expression has more than {0} terms")]
    #[diagnostic(help("split it up"))]
    TooManyTerms(usize),
}

const LIMITS: &str = "a limit is `<= 0.05 mm`, `>= 2 mm`, `within 39.9 mm .. 40.1 mm`, `within 40 mm ± 0.05 mm` or `within 40 mm (+0.1, -0) mm`";
const BLOCK: &str = "a block looks like `plane top { points: scan[\"top\"], normal: +z }`";
const FIELD: &str = "fields look like `unit: mm`, and are separated by commas or line ends";

/// Parses a broken piece alone, and says where and why it stops. It starts at `offset` in the plan.
pub(super) fn explain(rule: Rule, piece: &str, origin: Origin, offset: usize) -> Problem {
    let piece = piece.trim_end();
    let (at, wanted) =
        match Grammar::parse(rule, piece).map_err(|error| (error.location, error.variant)) {
            Err((InputLocation::Pos(at), ErrorVariant::ParsingError { positives, .. })) => {
                (at, positives)
            }
            _ => (0, Vec::new()),
        };
    let (before, rest) = piece.split_at(at);
    let place = |start: usize, length: usize| origin.span(offset + start, offset + start + length);
    let first_word = token(piece);

    let drawn = from_drawing(before, rest, rule == Rule::lone_field);

    if drawn.is_none()
        && rest.starts_with('"')
        && !rest[1..].lines().next().is_some_and(|line| line.contains('"'))
    {
        return Problem::from(SyntaxError::UnclosedText)
            .at(place(at, rest.lines().next().map_or(1, str::len)));
    }
    if rest.starts_with(',')
        && before.ends_with(|c: char| c.is_ascii_digit())
        && rest[1..].starts_with(|c: char| c.is_ascii_digit())
    {
        return Problem::from(SyntaxError::DecimalComma).at(place(at, 1));
    }
    let form = match (rule, first_word) {
        (Rule::lone_field, _) => FIELD,
        (Rule::lone_value, _) => "a value looks like 42mm, and a list like [a, b]",
        (_, "import") => "an import looks like `import \"common.plan\"`",
        (_, "template") => {
            "a template looks like `template tapped_hole { … }`, with a line such as `param depth: length` for each thing that it takes"
        }
        (_, "for") => "a repetition looks like `for face in [top, left] { … }`",
        (_, "param") => "a parameter looks like `param bore_size = 40 mm`",
        (_, "datum") => "a datum looks like `datum A = top`, or `datum A = top by contact`",
        (_, "check") => "a check looks like `check 1 \"Top face\": flatness(top) <= 0.05 mm`",
        (_, "report") => {
            "a report looks like `report 6: bore.diameter`; for a value with limits, use `check`"
        }
        _ if piece.contains('{') => BLOCK,
        (_, word) => match nearest(word, ["param", "datum", "check", "report", "import"]) {
            None if at > 0 && wanted.contains(&Rule::open_brace) => BLOCK,
            near => {
                let usual = || {
                    "a statement is a block in braces, or starts with `param`, `datum`, `check`, `report`, `import`, `template` or `for`; a comment starts with #".to_owned()
                };
                let help = near.map_or_else(usual, |near| format!("did you mean `{near}`?"));
                return Problem::from(SyntaxError::NoStatement { word: word.to_owned(), help })
                    .at(place(0, word.len()));
            }
        },
    };

    let (expected, help) = expectation(&wanted, rule, form);
    let found = token(rest);
    let help = drawn.or(typography(found)).unwrap_or(help).to_owned();
    if found.is_empty() {
        let last = piece.chars().next_back().map_or(0, char::len_utf8);
        let found =
            if rule == Rule::lone_statement { "the end of the line" } else { "nothing more" }
                .to_owned();
        return Problem::from(SyntaxError::Unexpected { expected, found, help })
            .at(place(piece.len() - last, last));
    }
    Problem::from(SyntaxError::Unexpected { expected, found: format!("`{found}`"), help })
        .at(place(at, found.len()))
}

/// The word, number or sign at the start of `text`.
fn token(text: &str) -> &str {
    if text.starts_with("<=") || text.starts_with(">=") || text.starts_with("//") {
        return &text[..2];
    }
    let is_word = |c: char| {
        c.is_ascii_alphanumeric() || c == '_' || (c.is_alphabetic() && c != 'Ø' && c != 'ø')
    };
    let end = text.find(|c: char| !is_word(c)).unwrap_or(text.len());
    &text[..text.floor_char_boundary(if end == 0 {
        text.chars().next().map_or(0, char::len_utf8)
    } else {
        end.min(40)
    })]
}

/// The most telling of the things that could have come next.
fn expectation(wanted: &[Rule], rule: Rule, form: &'static str) -> (&'static str, &'static str) {
    let values = [
        Rule::signed,
        Rule::expression,
        Rule::product,
        Rule::quantity,
        Rule::number,
        Rule::sign,
        Rule::between,
    ];
    let has = |rule: Rule| wanted.contains(&rule);
    match () {
        () if has(Rule::dots) && rule == Rule::lone_statement => ("the rest of the limit", LIMITS),
        () if has(Rule::kw_conforms) || (has(Rule::at_most) && rule == Rule::lone_statement) => {
            ("a limit or `conforms`", LIMITS)
        }
        () if has(Rule::kw_in) => ("`in`", form),
        () if values.into_iter().any(has) => ("a value", form),
        () if has(Rule::list) => ("a list in square brackets", form),
        () if has(Rule::close_bracket) => {
            ("`,` or `)`", "close each bracket, and separate what is in it with commas")
        }
        () if has(Rule::close_square) => {
            ("`]`", "labelled points look like `scan[\"top\"]`, and a list like `[top, left]`")
        }
        () if has(Rule::equals) => ("`=`", form),
        () if has(Rule::colon) => ("`:`", form),
        () if has(Rule::open_brace)
            && !form.starts_with("a check")
            && !form.starts_with("a report") =>
        {
            ("`{`", form)
        }
        () if has(Rule::id) => ("a balloon number or a name", form),
        () if has(Rule::text) && !has(Rule::name) => ("a file's name in quotes", form),
        () if has(Rule::text) && has(Rule::name) && form == FIELD => {
            ("a label in quotes", "labelled points look like `scan[\"top\"]`")
        }
        () if has(Rule::name)
            || has(Rule::path)
            || wanted.is_empty()
            || has(Rule::lone_field)
            || has(Rule::lone_statement) =>
        {
            ("a name", form)
        }
        () if rule == Rule::lone_field => ("a comma or a new line", form),
        () => ("the end of the line", form),
    }
}
