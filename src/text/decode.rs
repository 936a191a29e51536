//! The one decoding step that every reader shares.

use std::borrow::Cow;

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253,
};

use crate::error::{Error, Result};

/// A file's text, with `\n` for every line end.
#[derive(Debug)]
pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    /// Set when the encoding had to be guessed.
    pub(crate) warning: Option<String>,
}

/// Decodes UTF-8, UTF-16 and UTF-32, a code page that an XML declaration names, and otherwise
/// Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded<'_>> {
    let mut warning = None;
    let mut text = if let Some(text) = utf32(bytes) {
        Cow::Owned(text)
    } else if let Some((encoding, mark)) =
        Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes))
    {
        let damaged = || {
            Error::syntax(format!(
                "the file starts as {} but is damaged",
                encoding.name()
            ))
        };
        encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(damaged)?
    } else if let Ok(text) = std::str::from_utf8(bytes) {
        Cow::Borrowed(text)
    } else if let Some(encoding) = declared(bytes) {
        encoding.decode_without_bom_handling(bytes).0
    } else {
        warning = Some("the file is not UTF-8, so it was read as Windows-1252".to_owned());
        // An edit in an old editor can leave a few such bytes in a file that is otherwise UTF-8.
        let parts = bytes.utf8_chunks().flat_map(|chunk| {
            [
                chunk.valid().into(),
                WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
            ]
        });
        Cow::Owned(parts.collect())
    };
    if is_binary(&text) {
        return Err(Error::syntax(format!(
            "this is {}, not a text file",
            binary_kind(bytes)
        )));
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    Ok(Decoded { text, warning })
}

/// What text that was read as Windows-1252 would be in the common code pages that have Greek
/// letters.
pub(crate) fn other_readings(text: &str) -> impl Iterator<Item = String> {
    let bytes = WINDOWS_1252.encode(text).0.into_owned();
    [WINDOWS_1253, GBK, BIG5, SHIFT_JIS, EUC_KR]
        .into_iter()
        .map(move |encoding| encoding.decode_without_bom_handling(&bytes).0.into_owned())
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else {
        return None;
    };
    let unit: fn([u8; 4]) -> u32 = match units.first()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    units[1..]
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}

/// UTF-16 without a byte-order mark: mostly ASCII, so that every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        units
            .iter()
            .filter(|u| u[side] == 0 && u[1 - side] != 0)
            .count()
            * 2
            > units.len()
    };
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, side)| mostly_zero(side))
        .map(|(encoding, _)| (encoding, 0))
}

/// The legacy code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(200)].strip_prefix(b"<?xml")?;
    let rest = &head[memchr::memmem::find(head, b"encoding")?..];
    let encoding = Encoding::for_label(rest.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?)?;
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
}

/// A stray control character can be a letter of a grammar; a file that opens with many of them is
/// not text.
fn is_binary(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(4096)];
    // A narrow sum lets the compiler look at many bytes at once.
    let controls = usize::from(
        head.iter()
            .map(|&byte| u16::from(byte < 9 || (14..26).contains(&byte)))
            .sum::<u16>(),
    );
    (controls > 2 && controls * 50 > head.len()) || head.starts_with(b"%PDF-")
}

fn binary_kind(bytes: &[u8]) -> &'static str {
    match bytes {
        [b'P', b'K', ..] => "a zip archive or an office document",
        [b'%', b'P', b'D', b'F', ..] => "a PDF",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, ..] | [b'G', b'I', b'F', b'8', ..] => {
            "an image"
        }
        [0x1F, 0x8B, ..] => "a gzip archive",
        [0xD6, 0xFD, 0xB2, 0x7E, ..] => "a compiled OpenFst file (fstprint turns it into text)",
        _ => "binary data",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "ε a\n->q0 é\n";

    #[test]
    fn every_unicode_encoding_and_line_end_gives_the_same_text() {
        let marked = format!("\u{feff}{SAMPLE}");
        let forms: [Vec<u8>; 7] = [
            marked.clone().into_bytes(),
            SAMPLE.replace('\n', "\r\n").into_bytes(),
            SAMPLE.replace('\n', "\r").into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            SAMPLE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ];
        for form in forms {
            let decoded = decode(&form).unwrap();
            assert_eq!(
                (&*decoded.text, decoded.warning),
                (SAMPLE, None),
                "{form:?}"
            );
        }
    }

    #[test]
    fn a_declared_code_page_is_used_and_a_guessed_one_is_reported() {
        let declared = decode(b"<?xml version='1.0' encoding='windows-1253'?>\xe5").unwrap();
        assert!(declared.text.ends_with('ε') && declared.warning.is_none());
        let guessed = decode(b"caf\xe9").unwrap();
        assert!(guessed.text == "café" && guessed.warning.is_some());
        assert_eq!(decode(b"\xce\xb5 caf\xe9").unwrap().text, "ε café");
    }

    #[test]
    fn binary_files_are_named() {
        let error = decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0").unwrap_err();
        assert_eq!(error.message(), "this is an image, not a text file");
    }
}
