//! Advice on what was copied into a plan from a drawing, a word processor or another language.

/// For a statement or a field that stops making sense between `before` and `rest`.
pub(super) fn from_drawing(before: &str, rest: &str, is_field: bool) -> Option<&'static str> {
    let (before, upper) = (before.trim_end(), rest.to_uppercase());
    let starts = |words: &[&str]| {
        let is_whole = |word: &str, rest: &str| {
            !(word.ends_with(char::is_alphabetic)
                && rest.starts_with(|next: char| next.is_alphanumeric() || "_:(".contains(next)))
        };
        words.iter().any(|word| upper.strip_prefix(word).is_some_and(|rest| is_whole(word, rest)))
    };
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_in_call = before.matches('(').count() > before.matches(')').count();
    Some(match () {
        () if starts(&["(M)", "Ⓜ", "MMC", "MMB"]) && is_in_call => {
            "write `at mmb` after the datum, as in `A|B at mmb`"
        }
        () if starts(&["(M)", "Ⓜ", "MMC", "(L)", "Ⓛ", "LMC"]) => "write `at mmc` or `at lmc`",
        () if starts(&["(E)", "Ⓔ"]) => "leave it out, and check `envelope_size(…)`",
        () if starts(&["(P)", "Ⓟ"]) => "leave it out, and check `projected_position(…)`",
        () if starts(&["THRU", "TIR", "FIM", "TYP", "MAX", "MIN", "REF", "RFS", "DEEP"]) => {
            "leave the drawing's word out"
        }
        () if starts(&["AND ", "&&"]) => {
            "write both limits as one, as in `within 12 mm .. 12.1 mm`"
        }
        () if starts(&["AT "]) && is_field => {
            "a material condition follows a check's limit; the library's templates take it in a field of its own, as in `condition: mmc`"
        }
        () if starts(&["/"]) && before.ends_with(is_digit) => {
            "give only this feature's class, as in `within 12 mm H7`"
        }
        () if rest.starts_with(is_digit) && before.ends_with('°')
            || starts(&["'", "′"]) && before.ends_with(is_digit) =>
        {
            "write one angle, as in `60.5 deg` or `30 arcmin`"
        }
        () if rest.starts_with(is_digit) && before.ends_with(is_digit) && rest.contains('/') => {
            "write a mixed number as a decimal, as in `1.25 in`"
        }
        () if starts(&["\""])
            && before.ends_with(is_digit)
            && rest.matches('"').count() == 1
            && is_field | before.contains(':') =>
        {
            "write `in` for inches, as in `0.001 in`"
        }
        () => return None,
    })
}

/// For a single sign.
pub(super) fn typography(found: &str) -> Option<&'static str> {
    Some(match found {
        "“" | "”" | "„" | "‘" | "’" | "'" => {
            "put text between straight double quotes: \"like this\""
        }
        "–" | "—" | "−" => "write a plain hyphen for minus, and `..` for a range",
        "⌀" | "Ø" | "ø" | "∅" => "leave the diameter sign out",
        "×" => "write `*` to multiply",
        "″" => "write `in` for inches",
        "<" | ">" => "a value on its limit passes, so write `<=` or `>=`",
        ";" => "leave the semicolon out, and start a new line",
        _ => return None,
    })
}
