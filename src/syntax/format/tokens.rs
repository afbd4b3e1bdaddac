//! A sound plan as a row of tokens, with its comments and line ends.

use pest::Parser;
use pest::iterators::Pair;

use crate::syntax::{Grammar, Rule};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// It has a space on both sides.
    Word,
    /// No space follows it: a sign or a function's name.
    Prefix,
    /// No space comes before it: a colon, `°`, or a comma in brackets.
    Suffix,
    /// It has no space on either side.
    Joint,
    /// A comma between fields, or between a list's items.
    Separator,
    OpenBrace,
    CloseBrace,
    /// A round or square bracket. That of a label is a joint too.
    Open {
        is_joint: bool,
    },
    Close,
    Comment,
    LineEnd,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token<'a>>,
}

pub(super) fn of(text: &str) -> Vec<Token<'_>> {
    let mut lexer = Lexer { text, at: 0, tokens: Vec::new() };
    Grammar::parse(Rule::plan, text)
        .into_iter()
        .flatten()
        .for_each(|plan| lexer.pair(plan, Rule::plan));
    lexer.tokens
}

impl<'a> Lexer<'a> {
    fn pair(&mut self, pair: Pair<'a, Rule>, within: Rule) {
        let (rule, span) = (pair.as_rule(), pair.as_span());
        self.between(span.start(), within);
        let parts = pair.into_inner();
        if !parts.is_empty() {
            parts.for_each(|part| self.pair(part, rule));
            return self.between(span.end(), rule);
        }
        let (before, after) = (&self.text[..span.start()], &self.text[span.end()..]);
        let is_between =
            |is_side: fn(char) -> bool| before.ends_with(is_side) && after.starts_with(is_side);
        let kind = match (rule, span.as_str()) {
            (_, "") => return,
            (Rule::open_brace, _) => Kind::OpenBrace,
            (Rule::close_brace, _) => Kind::CloseBrace,
            (Rule::close_bracket | Rule::close_square, _) => Kind::Close,
            (Rule::colon, _) | (Rule::unit, "°") => Kind::Suffix,
            (Rule::sign, _) => Kind::Prefix,
            _ if within == Rule::callee => Kind::Prefix,
            // A common datum, `A-B`, and a fraction, `1/16`, may be written close.
            (Rule::add, "-")
                if before.ends_with(char::is_alphanumeric)
                    && after.starts_with(char::is_uppercase) =>
            {
                Kind::Joint
            }
            (Rule::multiply, "/") if is_between(|c| c.is_ascii_digit()) => Kind::Joint,
            _ => Kind::Word,
        };
        self.tokens.push(Token { kind, text: span.as_str() });
        self.at = span.end();
    }

    /// Takes what the grammar passes over without naming it.
    fn between(&mut self, end: usize, within: Rule) {
        while let Some(first) = self.text.get(self.at..end).and_then(|rest| rest.chars().next()) {
            let rest = &self.text[self.at..];
            let length = match first {
                '#' => rest.find(['\r', '\n']).unwrap_or(rest.len()),
                '<' | '>' => "<=".len(),
                _ => first.len_utf8(),
            };
            self.at += length;
            let kind = match first {
                '#' => Kind::Comment,
                '\n' => Kind::LineEnd,
                '(' | '[' => Kind::Open { is_joint: within == Rule::label },
                ',' if matches!(within, Rule::fields | Rule::row) => Kind::Separator,
                ',' => Kind::Suffix,
                '.' | '|' | '-' => Kind::Joint,
                _ if first.is_whitespace() => continue,
                _ => Kind::Word,
            };
            self.tokens.push(Token { kind, text: rest[..length].trim_end() });
        }
    }
}
