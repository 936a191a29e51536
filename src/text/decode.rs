//! The one decoding step that every reader shares.

use std::borrow::Cow;

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253,
};

use crate::error::{Error, Result};

/// How many bytes at the start of a file are searched for the zeros of UTF-16.
const UTF16_SAMPLE: usize = 512;

/// How many are searched for the encoding in an XML declaration.
const DECLARATION_SAMPLE: usize = 200;

/// How many are searched for control characters. A `u16` must be able to count them.
const BINARY_SAMPLE: usize = 4096;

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
    let mut decoded = decode_characters(bytes)?;
    if is_binary(&decoded.text) {
        let kind = binary_kind(bytes);
        return Err(Error::syntax(format!("this is {kind}, not a text file")));
    }
    if memchr::memchr(b'\r', decoded.text.as_bytes()).is_some() {
        decoded.text = Cow::Owned(decoded.text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    Ok(decoded)
}

/// The text with its line ends as they are.
fn decode_characters(bytes: &[u8]) -> Result<Decoded<'_>> {
    let mut warning = None;
    // UTF-32 comes first, since one of its byte-order marks begins like one of UTF-16's.
    let text = if let Some(text) = utf32(bytes) {
        Cow::Owned(text)
    } else if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        decode_strictly(encoding, &bytes[mark_length..])?
    } else if let Some(encoding) = unmarked_utf16(bytes) {
        decode_strictly(encoding, bytes)?
    } else if let Ok(text) = str::from_utf8(bytes) {
        Cow::Borrowed(text)
    } else if let Some(encoding) = declared_encoding(bytes) {
        decode_leniently(encoding, bytes)
    } else {
        warning = Some("the file is not UTF-8, so it was read as Windows-1252".to_owned());
        Cow::Owned(utf8_or_windows_1252(bytes))
    };
    Ok(Decoded { text, warning })
}

fn decode_strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| {
        let name = encoding.name();
        Error::syntax(format!("the file starts as {name} but is damaged"))
    })
}

/// What cannot be decoded becomes U+FFFD.
fn decode_leniently<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text
}

/// An edit in an old editor can leave a few bytes of Windows-1252 in a file that is otherwise
/// UTF-8.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&decode_leniently(WINDOWS_1252, chunk.invalid()));
    }
    text
}

/// What text that was read as Windows-1252 would be in the common code pages that have Greek
/// letters.
pub(crate) fn other_readings(text: &str) -> impl Iterator<Item = String> {
    let (bytes, ..) = WINDOWS_1252.encode(text);
    [WINDOWS_1253, GBK, BIG5, SHIFT_JIS, EUC_KR]
        .into_iter()
        .map(move |encoding| decode_leniently(encoding, &bytes).into_owned())
}

/// The text, if the bytes are valid UTF-32 with a byte-order mark.
fn utf32(bytes: &[u8]) -> Option<String> {
    let ([mark, units @ ..], []) = bytes.as_chunks::<4>() else {
        return None;
    };
    let read_unit = match mark {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    let chars = units.iter().map(|&unit| char::from_u32(read_unit(unit)));
    chars.collect()
}

/// UTF-16 without a byte-order mark: mostly ASCII, so that every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = head(bytes, UTF16_SAMPLE).as_chunks::<2>();
    let big_endian = units.iter().filter(|unit| matches!(unit, [0, 1..=0xFF]));
    let little_endian = units.iter().filter(|unit| matches!(unit, [1..=0xFF, 0]));
    if 2 * big_endian.count() > units.len() {
        Some(UTF_16BE)
    } else if 2 * little_endian.count() > units.len() {
        Some(UTF_16LE)
    } else {
        None
    }
}

/// The legacy code page that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = head(bytes, DECLARATION_SAMPLE).strip_prefix(b"<?xml")?;
    let attribute = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'');
    let label = attribute.split(is_quote).nth(1)?;
    let encoding = Encoding::for_label(label)?;
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
}

/// A stray control character can be a letter of a grammar; a file that opens with many of them is
/// not text.
fn is_binary(text: &str) -> bool {
    let head = head(text.as_bytes(), BINARY_SAMPLE);
    // Text can have those from tab to carriage return, and those from DOS's end-of-file mark on.
    let is_control = |byte: u8| matches!(byte, ..0x09 | 0x0e..0x1a);
    // A narrow sum lets the compiler look at many bytes at once.
    let controls: u16 = head.iter().map(|&byte| u16::from(is_control(byte))).sum();
    let is_over_two_percent = usize::from(controls) * 50 > head.len();
    (controls > 2 && is_over_two_percent) || head.starts_with(b"%PDF-")
}

/// The first `length` bytes, or all if there are fewer.
fn head(bytes: &[u8], length: usize) -> &[u8] {
    &bytes[..bytes.len().min(length)]
}

/// What a file is, going by its first bytes.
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
