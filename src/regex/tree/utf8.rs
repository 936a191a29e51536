//! UTF-8, in which a character above U+007F is a lead byte and up to three continuation bytes.
//!
//! A pattern that reads characters or UTF-16 units is compared with one that reads bytes by
//! rewriting its sets in bytes. What comes out is right on valid UTF-8, and on nothing else.

use std::collections::BTreeMap;

use super::unicode::surrogates;
use super::{Node, Units, utf16};
use crate::alphabet::CharSet;

pub(crate) const LAST_ASCII: u32 = 0x7f;
pub(crate) const LAST_BYTE: u32 = 0xff;

/// How many bits of a character one continuation byte holds.
pub(crate) const BITS: u32 = 6;

const FIRST_CONTINUATION: u32 = 0x80;
const LAST_CONTINUATION: u32 = 0xbf;

/// The characters that take one number of bytes.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub(crate) first: u32,
    pub(crate) last: u32,
    /// The bits that the first byte has beside those of the character.
    pub(crate) marker: u32,
    pub(crate) continuations: u32,
}

impl Form {
    const fn new(first: u32, last: u32, marker: u32, continuations: u32) -> Self {
        Self {
            first,
            last,
            marker,
            continuations,
        }
    }

    pub(crate) fn characters(self) -> CharSet {
        CharSet::range(self.first, self.last).minus(&surrogates())
    }
}

pub(crate) const FORMS: [Form; 4] = [
    Form::new(0, LAST_ASCII, 0, 0),
    Form::new(0x80, 0x7ff, 0xc0, 1),
    Form::new(0x800, 0xffff, 0xe0, 2),
    Form::new(0x1_0000, CharSet::MAX, 0xf0, 3),
];

pub(crate) fn ascii() -> CharSet {
    CharSet::range(0, LAST_ASCII)
}

pub(crate) fn bytes() -> CharSet {
    CharSet::range(0, LAST_BYTE)
}

/// Whether a set has a member that is not ASCII.
pub(crate) fn exceeds_ascii(set: &CharSet) -> bool {
    set.ranges()
        .last()
        .is_some_and(|&(_, high)| high > LAST_ASCII)
}

/// Matches a byte that does not begin a character.
pub(crate) fn continuation() -> Node {
    Node::set(CharSet::range(FIRST_CONTINUATION, LAST_CONTINUATION))
}

/// Matches the bytes of one member of a set, for a pattern that reads `from`. Only `characters`
/// occur in texts.
///
/// Each surrogate of a pair reads two of the four bytes of its character.
pub(crate) fn set_in_bytes(set: &CharSet, from: Units, characters: &CharSet) -> Node {
    let whole = |set: &CharSet| one_of(&set.intersect(characters));
    if from != Units::Utf16 {
        return whole(set);
    }
    let mut choices = vec![whole(&set.intersect(&utf16::narrow_scalars()))];
    let [by_high, by_low] = utf16::wide_characters_by_half(set).map(|wide| whole(&wide));
    let two_bytes = || Node::any().then(Node::any());
    if by_high != Node::FAIL {
        choices.push(by_high.ahead().then(two_bytes()));
    }
    if by_low != Node::FAIL {
        choices.push(two_bytes().then(by_low.behind()));
    }
    Node::alt(choices)
}

/// Matches nothing, in the middle of a character of four bytes. That is where its two surrogates
/// meet.
pub(crate) fn middle_of_wide_character() -> Node {
    let lead = Node::set(CharSet::range(FORMS[3].marker, LAST_BYTE));
    lead.then(Node::any()).behind()
}

/// Matches the start of a text that is not the UTF-8 of some of these characters.
pub(crate) fn not_made_of(characters: &CharSet) -> Node {
    let character = one_of(characters);
    let stray_byte = character.clone().not_ahead().then(Node::any());
    character.star().then(stray_byte)
}

/// Matches the bytes of one member. No two of its branches begin with the same byte.
fn one_of(set: &CharSet) -> Node {
    let mut choices = Vec::new();
    for form in FORMS {
        let members = set.intersect(&form.characters());
        choices.extend(spellings(&members, form.marker, form.continuations));
    }
    Node::alt(choices)
}

/// The branches that spell some numbers: a byte with `marker` for their top bits, and then
/// `continuations` more.
fn spellings(numbers: &CharSet, marker: u32, continuations: u32) -> Vec<Node> {
    let block = 1 << (BITS * continuations);
    let mut rests_by_byte: BTreeMap<u32, Vec<(u32, u32)>> = BTreeMap::new();
    for &(first, last) in numbers.ranges() {
        for top in first / block..=last / block {
            let base = top * block;
            let rest = (first.max(base) - base, last.min(base + block - 1) - base);
            rests_by_byte.entry(marker + top).or_default().push(rest);
        }
    }
    // The bytes that go on in the same way share a branch.
    let mut bytes_by_rests: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (byte, rests) in rests_by_byte {
        bytes_by_rests.entry(rests).or_default().push((byte, byte));
    }
    let mut branches = Vec::new();
    for (rests, bytes) in bytes_by_rests {
        let mut branch = Node::set(CharSet::from_ranges(bytes));
        if continuations > 0 {
            let rests = CharSet::from_ranges(rests);
            let endings = spellings(&rests, FIRST_CONTINUATION, continuations - 1);
            branch = branch.then(Node::alt(endings));
        }
        branches.push(branch);
    }
    branches
}

/// The continuation byte that holds the last bits of a number.
pub(crate) fn continuation_byte(number: u32) -> u32 {
    FIRST_CONTINUATION + number % (1 << BITS)
}

fn as_bytes(text: &[u32]) -> Vec<u8> {
    text.iter().map(|&byte| byte as u8).collect()
}

pub(crate) fn is_valid(text: &[u32]) -> bool {
    str::from_utf8(&as_bytes(text)).is_ok()
}

/// The characters that some bytes spell, and the offset of each, with one more for the end. A byte
/// that is no part of a character becomes U+FFFD.
pub(crate) fn decode(text: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut chars = Vec::new();
    let mut offsets = vec![0];
    let mut offset = 0;
    for chunk in as_bytes(text).utf8_chunks() {
        let valid = chunk.valid().chars().map(|c| (c, c.len_utf8()));
        let stray = chunk.invalid().iter();
        for (c, length) in valid.chain(stray.map(|_| (char::REPLACEMENT_CHARACTER, 1))) {
            chars.push(c.into());
            offset += length;
            offsets.push(offset);
        }
    }
    (chars, offsets)
}

/// The UTF-16 units that some bytes spell, with offsets as [`decode`] gives them.
pub(crate) fn decode_to_utf16(text: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let (chars, starts) = decode(text);
    let mut offsets = Vec::new();
    for (&code, &start) in chars.iter().zip(&starts) {
        offsets.push(start);
        if code > utf16::LAST_NARROW {
            offsets.push(start + 2);
        }
    }
    offsets.push(text.len());
    (utf16::encode(&chars), offsets)
}

/// The bytes that spell some code points. Surrogates have none, and are left out.
pub(crate) fn encode(codes: &[u32]) -> Vec<u32> {
    let text: String = codes.iter().copied().filter_map(char::from_u32).collect();
    text.bytes().map(u32::from).collect()
}

/// Valid UTF-8 that is like some bytes. Where it can, a stray byte becomes a character that has it.
pub(crate) fn mended(text: &[u32]) -> Vec<u32> {
    let mut mended = Vec::with_capacity(text.len());
    for chunk in as_bytes(text).utf8_chunks() {
        mended.extend_from_slice(chunk.valid().as_bytes());
        for &byte in chunk.invalid() {
            match byte {
                0x80..=0xbf => mended.extend([0xc3, byte]),
                0xc2..=0xdf => mended.extend([byte, 0xa9]),
                0xe0 => mended.extend([byte, 0xa0, 0x80]),
                0xe1..=0xef => mended.extend([byte, 0x80, 0x80]),
                0xf0..=0xf3 => mended.extend([byte, 0x90, 0x80, 0x80]),
                _ => mended.extend([0xf4, 0x8f, 0xbf, 0xbf]),
            }
        }
    }
    mended.into_iter().map(u32::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;
    use crate::question::Dialect;
    use crate::regex::plain::matcher::Matcher;
    use crate::regex::tree::Tree;
    use crate::regex::tree::unicode::table;

    #[test]
    fn a_set_in_bytes_matches_its_members_and_not_their_neighbours() {
        for set in [table("Lu Nd So"), CharSet::all()] {
            let tree = Tree::plain(one_of(&set), Dialect::Pcre);
            let matcher = Matcher::new(&tree);
            let forms = FORMS.map(|form| (form.first, form.last));
            for &(low, high) in set.ranges().iter().chain(&forms) {
                for code in [low.saturating_sub(1), low, high, high + 1] {
                    let is_member = set.contains(code) && char::from_u32(code).is_some();
                    let matches = matcher.full(&encode(&[code]), &mut Budget::default());
                    assert_eq!(matches, Ok(is_member), "U+{code:X}");
                }
            }
        }
    }

    #[test]
    fn validity_is_that_of_the_standard_library() {
        let tree = Tree::plain(not_made_of(&CharSet::all()), Dialect::Pcre);
        let matcher = Matcher::new(&tree);
        let edges = [
            0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5,
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5_000 {
            let mut text = vec![edges[rng.usize(..edges.len())]];
            text.extend((0..rng.u8(..4)).map(|_| edges[rng.usize(..9)]));
            let found = matcher.attempt(&text, 0, &mut Budget::default()).unwrap();
            assert_eq!(found.is_none(), is_valid(&text), "{text:x?}");
            assert!(is_valid(&mended(&text)), "{text:x?}");
        }
    }
}
