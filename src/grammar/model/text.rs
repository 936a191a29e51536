//! Short stand-ins for long text: one for reports, and one for comparing.

/// The most bytes of code or prose that a report quotes.
const QUOTED_BYTES: usize = 50;

const FNV_OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// Ends each piece of a fingerprint. UTF-8 never has this byte.
const SEPARATOR: u8 = 0xff;

/// Code or prose, cut to a length that fits in a line of a report.
pub(crate) fn shortened(text: &str) -> String {
    if text.len() <= QUOTED_BYTES {
        return text.to_owned();
    }
    format!("{}…", &text[..text.floor_char_boundary(QUOTED_BYTES)])
}

/// A hash of some pieces of text (FNV-1a) that is never 0, and is the same in every release, since
/// users store some.
pub(crate) fn fingerprint(pieces: impl IntoIterator<Item = impl AsRef<str>>) -> u64 {
    let add = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
    let mut hash = FNV_OFFSET_BASIS;
    for piece in pieces {
        hash = piece.as_ref().bytes().fold(hash, add);
        hash = add(hash, SEPARATOR);
    }
    hash | 1
}
