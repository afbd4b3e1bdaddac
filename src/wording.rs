//! Small pieces of messages: lists, near names, and text that is safe to print.

/// "a", "a and b", "a, b and c".
pub(crate) fn list<S: AsRef<str>>(items: impl IntoIterator<Item = S>, last_joint: &str) -> String {
    const MOST: usize = 24;
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > MOST {
        let more = format!("{} more", items.len() - MOST + 1);
        items.truncate(MOST - 1);
        items.push(more);
    }
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {last_joint} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// "1 point", "2 points".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(crate) fn upper_first(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The known name that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.chars().take(100).collect::<String>().to_lowercase();
    let allowed = (name.chars().count() + 1) / 3;
    let slips = |known: &str| {
        let known = known.to_lowercase();
        let slips =
            if known.len() <= 200 { strsim::osa_distance(&name, &known) } else { usize::MAX };
        let shortened = name.len() >= 4
            && (known.starts_with(&name) || name.starts_with(&known) && known.len() >= 4);
        if shortened { slips.min(allowed) } else { slips }
    };
    known
        .into_iter()
        .take(2000)
        .map(|known| (slips(known), known))
        .filter(|near| near.0 <= allowed)
        .min_by_key(|near| near.0)
        .map(|near| near.1)
}

/// "did you mean …?" where a known name is near, and otherwise all of them after `introduction`.
pub(crate) fn choices<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
    introduction: &str,
) -> String {
    match nearest(name, known.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "{introduction} {}",
            list(known.into_iter().map(|name| format!("`{name}`")), "and")
        ),
    }
}

/// The text with everything that could steer a terminal replaced, byte for byte, by question marks.
/// Line ends and tabs stay.
pub(crate) fn printable(text: &str) -> String {
    let steers = |c: char| {
        (c.is_control() && c != '\n' && c != '\t')
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace("\r\n", " \n")
        .chars()
        .flat_map(|c| {
            if steers(c) {
                std::iter::repeat_n('?', c.len_utf8())
            } else {
                std::iter::repeat_n(c, 1)
            }
        })
        .collect()
}

/// Why a file could not be read or written, without the system's error number.
pub(crate) fn io_reason(error: &std::io::Error) -> String {
    match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        std::io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        kind => kind.to_string(),
    }
}

/// With so many digits after the point, and never as minus zero.
pub(crate) fn fixed(number: f64, decimals: usize) -> String {
    if number.abs() >= 1e9 {
        return format!("{number:.decimals$e}");
    }
    let text = format!("{number:.decimals$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// With at most `decimals` digits after the point, and no zeros at the end.
pub(crate) fn shortest(number: f64, decimals: usize) -> String {
    let text = fixed(number, decimals);
    if text.contains('e') || !text.contains('.') {
        text
    } else {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}
