//! Tells a file's format from its content.

mod obj;
mod pcd;
mod ply;
mod qif;
mod stl;
mod values;
mod workbook;

use super::{CloudError, Hints, RawCloud, text};

pub(super) fn read(bytes: &[u8], hints: &Hints) -> Result<RawCloud, CloudError> {
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::read(bytes, hints);
    }
    let cloud = match read_declared(bytes) {
        // Lone carriage returns hide the end of a header until the text is decoded.
        Some(Err(error @ CloudError::Truncated(_))) if !bytes.contains(&b'\n') => {
            crate::decode::text(bytes)
                .and_then(|text| read_declared(text.as_bytes()))
                .unwrap_or(Err(error))
        }
        Some(cloud) => cloud,
        None if stl::is_binary(bytes) => stl::read_binary(bytes),
        None => {
            let text = crate::decode::text(bytes).ok_or_else(|| unreadable(bytes))?;
            let start = text.trim_ascii_start();
            match read_declared(text.as_bytes()) {
                Some(cloud) => cloud,
                None if start.is_empty() => Err(CloudError::Empty),
                None if start.starts_with("<?xml")
                    || start.starts_with("<QIF")
                    || start.starts_with("<!--") =>
                {
                    qif::read(&text)
                }
                None if stl::is_text(start) => stl::read_text(&text),
                None if obj::is_obj(&text) => obj::read(&text),
                None if hints.sheet.is_some() => Err(CloudError::IdleHint("sheet")),
                None => return text::read(&text, hints),
            }
        }
    }?;
    match hints.first_given() {
        Some(field) => Err(CloudError::IdleHint(field)),
        None if cloud.points.positions.is_empty() => Err(CloudError::NoPoints),
        None => Ok(cloud),
    }
}

/// The formats whose header is text, and whose body may not be.
fn read_declared(bytes: &[u8]) -> Option<Result<RawCloud, CloudError>> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    ply::is_ply(bytes)
        .then(|| ply::read(bytes))
        .or_else(|| pcd::is_pcd(bytes).then(|| pcd::read(bytes)))
}

fn unreadable(bytes: &[u8]) -> CloudError {
    let known: [(&[u8], &str); 5] = [
        (b"\xd0\xcf\x11\xe0", "an old or protected Office file"),
        (b"%PDF", "a PDF"),
        (b"LASF", "a LAS file"),
        (b"ASTM-E57", "an E57 file"),
        (b"\x1f\x8b", "compressed with gzip"),
    ];
    match known.into_iter().find(|known| bytes.starts_with(known.0)) {
        Some((_, what)) => CloudError::OtherFormat(what),
        None => stl::shortfall(bytes)
            .unwrap_or(CloudError::OtherFormat("binary, and of no format that softgauge reads")),
    }
}
