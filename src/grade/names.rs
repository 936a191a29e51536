//! The names of files and of students: their parts, their order, and patterns for them.

use std::cmp::Ordering;

use globset::{GlobBuilder, GlobMatcher};

use crate::error::{Error, Result};
use crate::text::quote;

/// The last part of a path.
pub(crate) fn base_name(path: &str) -> &str {
    match memchr::memrchr2(b'/', std::path::MAIN_SEPARATOR as u8, path.as_bytes()) {
        Some(separator) => &path[separator + 1..],
        None => path,
    }
}

/// A name without its extension, which is two to six letters. So `q1.2` has none.
pub(super) fn stem(name: &str) -> &str {
    if let Some((stem, extension)) = name.rsplit_once('.')
        && !stem.is_empty()
        && (2..=6).contains(&extension.len())
        && extension.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return stem;
    }
    name
}

/// The letters after the stem, if any.
pub(super) fn extension(name: &str) -> &str {
    name[stem(name).len()..].trim_start_matches('.')
}

/// A stem without what a browser or Canvas adds to a second file of one name, and the number in
/// that: `q1` and 2 for `q1 (2)` or `q1-2`. It is 0 if there is no such mark.
pub(super) fn without_copy_mark(stem: &str) -> (&str, u8) {
    let in_brackets = stem
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once('('));
    let after_hyphen = stem.rsplit_once('-').filter(|(_, digit)| digit.len() == 1);
    // macOS calls a third copy `q1 copy 2`.
    let after_word = stem.rsplit_once(" copy ");
    if let Some((rest, digits)) = in_brackets.or(after_hyphen).or(after_word)
        && let Ok(number) = digits.parse()
    {
        return (rest.trim_end(), number);
    }
    (stem, 0)
}

/// Whether a word, in lower case, is one that the number of a whole assignment follows.
pub(super) fn is_homework_word(word: &str) -> bool {
    ["hw", "homework", "assignment", "pset", "week", "sheet"].contains(&word)
}

pub(super) fn is_zip(name: &str) -> bool {
    let ending = name.as_bytes().last_chunk::<4>();
    ending.is_some_and(|ending| ending.eq_ignore_ascii_case(b".zip"))
}

/// Compiles a pattern for the names of files. It ignores case.
pub(super) fn glob(pattern: &str) -> Result<GlobMatcher> {
    match GlobBuilder::new(pattern).case_insensitive(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(cause) => Err(Error::syntax(format!(
            "the file pattern {} is not valid: {}",
            quote(pattern),
            cause.kind()
        ))),
    }
}

/// Orders names as people do: whatever their case, and with `student9` before `student10`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    // A class's names tend to begin alike. Skipping that is quick, but must not cut a number.
    let skipped = a
        .bytes()
        .zip(b.bytes())
        .take_while(|(a, b)| a == b && !a.is_ascii_digit())
        .count();
    let a_pieces = pieces(&a.as_bytes()[skipped..]);
    let b_pieces = pieces(&b.as_bytes()[skipped..]);
    a_pieces.cmp(b_pieces).then_with(|| a.cmp(b))
}

/// A run of digits, or any other single byte.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    /// In lower case. It is `0` for every number, which puts numbers where digits belong.
    byte: u8,
    number: usize,
}

impl Piece {
    fn new(bytes: &[u8]) -> Self {
        if !bytes[0].is_ascii_digit() {
            let byte = bytes[0].to_ascii_lowercase();
            return Self { byte, number: 0 };
        }
        let mut number: usize = 0;
        for byte in bytes {
            let digit = usize::from(byte - b'0');
            number = number.saturating_mul(10).saturating_add(digit);
        }
        Self { byte: b'0', number }
    }
}

fn pieces(name: &[u8]) -> impl Iterator<Item = Piece> {
    name.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit())
        .map(Piece::new)
}
