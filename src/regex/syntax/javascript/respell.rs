//! Spelling as `\xHH` the escapes that Oxc's parser misreads: `\cA` in a class, `\01` when there is
//! a group 1, and an octal escape such as `\400` that ends before its third digit.

use super::flags::Mode;
use super::scan::Scanner;
use crate::error::{Error, Result};

/// With fewer groups than this, none of `\400` to `\777` can be a backreference.
const FEW_GROUPS: usize = 400;

/// A pattern as the user wrote it, and as the parser is given it.
pub(super) struct Respelled<'a> {
    pub(super) source: &'a str,
    pub(super) text: String,
    /// The start, and the end of each escape that was replaced. From each of these places to the
    /// next escape, the two texts are the same.
    places: Vec<Place>,
}

/// One place, as an offset in each text.
#[derive(Default)]
struct Place {
    in_text: usize,
    in_source: usize,
}

/// An escape that is to be replaced.
struct Escape {
    code: u8,
    /// In bytes, without the `\`.
    length: usize,
}

impl Escape {
    /// `c` and a character.
    fn control(character: u8) -> Self {
        Self {
            code: character % 32,
            length: 2,
        }
    }

    /// Up to `most` octal digits at the start of `text`.
    fn octal(text: &[u8], most: usize) -> Self {
        let mut escape = Self { code: 0, length: 0 };
        while escape.length < most
            && let Some(digit @ b'0'..=b'7') = text.get(escape.length)
        {
            escape.code = 8 * escape.code + (digit - b'0');
            escape.length += 1;
        }
        escape
    }
}

impl<'a> Respelled<'a> {
    pub(super) fn new(source: &'a str, mode: Mode) -> Result<Self> {
        let has_few_groups = source.matches('(').count() < FEW_GROUPS;
        let mut scanner = Scanner::new(source, mode).peekable();
        let mut in_class = false;
        // `text` stands for the first `copied` bytes of the source.
        let mut text = String::new();
        let mut copied = 0;
        let mut places = vec![Place::default()];

        let mut next_escape = 0;
        for (at, _) in source.match_indices('\\') {
            // The second half of a `\\` begins no escape.
            if at < next_escape {
                continue;
            }
            next_escape = at + 2;
            while let Some(passed) = scanner.next_if(|next| next.offset < at) {
                in_class = passed.open_classes > 0;
            }

            let rest = &source.as_bytes()[at + 1..];
            let escape = match *rest {
                [] => return Err(Error::syntax(r"the pattern ends with a \").at(source, at)),
                [b'c', letter, ..] if letter.is_ascii_alphabetic() => Escape::control(letter),
                [b'c', ..] | [b'0', b'0'..=b'9', ..] if mode != Mode::Legacy => {
                    let message = "this escape is not allowed with the flag u or v";
                    return Err(Error::syntax(message).at(source, at));
                }
                _ if mode != Mode::Legacy => continue,
                [b'c', other @ (b'0'..=b'9' | b'_'), ..] if in_class => Escape::control(other),
                [b'0', ..] => Escape::octal(rest, 3),
                [b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] if in_class || has_few_groups => {
                    Escape::octal(rest, 2)
                }
                _ => continue,
            };
            text += &source[copied..at];
            text += &format!(r"\x{:02x}", escape.code);
            copied = at + 1 + escape.length;
            places.push(Place {
                in_text: text.len(),
                in_source: copied,
            });
        }
        text += &source[copied..];
        Ok(Self {
            source,
            text,
            places,
        })
    }

    pub(super) fn offset_in_source(&self, offset_in_text: u32) -> usize {
        let offset = offset_in_text as usize;
        let passed = self.places.partition_point(|place| place.in_text <= offset);
        let last = &self.places[passed - 1];
        (last.in_source + offset - last.in_text).min(self.source.len())
    }
}
