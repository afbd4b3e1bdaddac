//! Text from bytes, however an editor or a spreadsheet saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16, or else the Windows Western code page, and leaves lines ending in LF
/// or CRLF. `None` for binary data.
pub(crate) fn text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let head = &bytes[..bytes.len().min(512)];
    let zeros_at = |parity: usize| {
        3 * head.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count() > head.len()
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match (zeros_at(0), zeros_at(1)) {
        (false, true) => (UTF_16LE, 0),
        (true, false) => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let body = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => text,
        None if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(body).0,
        None => return None,
    };
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return None;
    }
    let lone_return = memchr::memchr_iter(b'\r', text.as_bytes())
        .any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'));
    Some(if lone_return {
        Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    })
}
