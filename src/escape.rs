//! Keeps a user's text from being taken for markup.

use crate::wording::printable;

/// On one line, and with nothing that could steer a terminal.
pub(crate) fn plain(text: &str) -> String {
    printable(text).replace(['\t', '\n', '\u{2028}', '\u{2029}'], " ")
}

/// For an element's text or an attribute.
pub(crate) fn xml(text: &str) -> String {
    let allowed = printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "?");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// For a line of prose or a table's cell. It never starts a line.
pub(crate) fn markdown(text: &str) -> String {
    let letters: Vec<char> = plain(text).chars().collect();
    let mut safe = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let (before, after) =
            (at.checked_sub(1).map(|at| letters[at]), letters.get(at + 1).copied());
        let is_markup = match letter {
            '_' => {
                !(before.is_some_and(char::is_alphanumeric)
                    && after.is_some_and(char::is_alphanumeric))
            }
            // A bare address would become a link.
            ':' => after == Some('/'),
            '.' => letters[..at].ends_with(&['w'; 3]),
            _ => "\\`*[]#|~!$@".contains(letter),
        };
        match letter {
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '&' => safe += "&amp;",
            _ => safe.extend(is_markup.then_some('\\').into_iter().chain([letter])),
        }
    }
    safe
}
