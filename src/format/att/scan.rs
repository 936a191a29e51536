//! Parsing the fields of a line eight bytes at a time, with arithmetic on a `u64` and no loop.
//!
//! Bytes are loaded little-endian, so the first byte of a field is the lowest of the word.

const WINDOW: usize = 64;

/// The text from the start of a line on. It is wider than any line that is read through it.
///
/// The masks on its offsets never change one. They let the compiler drop the bounds checks.
pub(super) type Window = [u8; WINDOW];

/// A label is packed into one word, with a byte to spare for the separator that ends it.
const MAX_PACKED_LENGTH: usize = 7;

/// A word with `byte` in each of its eight places.
const fn repeated(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

const HIGH_BITS: u64 = repeated(0x80);

/// A parsed field.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Field {
    /// A state's number, or a label's packed bytes.
    pub(super) value: u64,
    pub(super) length: usize,
}

#[inline(always)]
fn load(line: &Window, offset: usize) -> u64 {
    let bytes = line[offset & (WINDOW / 2 - 1)..]
        .first_chunk()
        .expect("the window is wider than any offset");
    u64::from_le_bytes(*bytes)
}

/// How many bytes come before the first whose high bit is set.
#[inline(always)]
fn bytes_before_flag(flags: u64) -> usize {
    (flags & HIGH_BITS).trailing_zeros() as usize / 8
}

/// The one to eight digits at `offset`.
#[inline(always)]
pub(super) fn number(line: &Window, offset: usize) -> Option<Field> {
    // A digit becomes its value, 0 to 9. Any other byte has its high bit set now, or gets it from
    // the addition.
    let digits = load(line, offset) ^ repeated(b'0');
    let length = bytes_before_flag(digits.wrapping_add(repeated(0x80 - 10)) | digits);
    // The shift drops what follows the number and pads it with leading zeros. It fails if there is
    // no digit.
    let digits = digits.checked_shl(64 - 8 * length as u32)?;
    // Each multiplication joins neighbours: into numbers of two digits, of four, and of all eight.
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    Some(Field { value, length })
}

/// The label at `offset`, if it is short enough to pack.
#[inline(always)]
pub(super) fn short_label(line: &Window, offset: usize) -> Option<Field> {
    let word = load(line, offset);
    // The subtraction sets the high bit of a space or a control character. `!word` rules out the
    // bytes that had it already.
    let length = bytes_before_flag(word.wrapping_sub(repeated(b' ' + 1)) & !word);
    if !(1..=MAX_PACKED_LENGTH).contains(&length) {
        return None;
    }
    let value = word & ((1 << (8 * length)) - 1);
    Some(Field { value, length })
}

/// The value that [`short_label`] gives for a label, if it can read it. It is never zero.
pub(super) fn pack(label: &str) -> Option<u64> {
    let is_short = (1..=MAX_PACKED_LENGTH).contains(&label.len());
    if !is_short || label.bytes().any(|byte| byte <= b' ') {
        return None;
    }
    let mut bytes = [0; 8];
    bytes[..label.len()].copy_from_slice(label.as_bytes());
    Some(u64::from_le_bytes(bytes))
}

#[inline(always)]
pub(super) fn is_separator(line: &Window, offset: usize) -> bool {
    matches!(line[offset % WINDOW], b'\t' | b' ')
}

/// The length of the line with its line break, if it ends at `offset`.
#[inline(always)]
pub(super) fn line_end(line: &Window, offset: usize) -> Option<usize> {
    match line[offset % WINDOW] {
        b'\n' => Some(offset + 1),
        b'\r' if line[(offset + 1) % WINDOW] == b'\n' => Some(offset + 2),
        _ => None,
    }
}
