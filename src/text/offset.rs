//! Where a slice lies in the text that it was cut from.

/// The byte offset of `part`, which is a slice of `text`.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr().saturating_sub(text.as_ptr().addr())
}
