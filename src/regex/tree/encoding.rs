//! Patterns that read one text in different units: characters, UTF-16 units or bytes.
//!
//! They are compared in the smallest units that any of them reads, on the texts that all of them
//! can hold. For the machine the others are rewritten in those units, and for the plain matcher the
//! text is decoded.

use super::fold::Fold;
use super::{Node, Tree, Units, references, utf8, utf16};
use crate::alphabet::{CharSet, Word};

/// The most nodes that the sets of one pattern may become in bytes.
const MOST_NODES: usize = 1 << 20;

/// How characters are spelled in smaller units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
}

/// Where a search or an attempt may begin, for a pattern whose units are smaller than characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    /// These are the places where both sides can be asked for a match.
    BetweenCharacters,
    /// The search for a further match begins wherever the last one has left off.
    AtAnyUnit,
}

impl Encoding {
    /// The one in whose units the trees are compared, unless they all read characters.
    pub(crate) fn of(trees: &[&Tree]) -> Option<Self> {
        let is_read = |encoding: &Self| trees.iter().any(|tree| tree.units == encoding.units());
        [Self::Utf8, Self::Utf16].into_iter().find(is_read)
    }

    /// The same, if some of the trees read other units.
    pub(crate) fn of_mixed(trees: &[&Tree]) -> Option<Self> {
        Self::of(trees).filter(|encoding| trees.iter().any(|tree| tree.units != encoding.units()))
    }

    pub(crate) fn units(self) -> Units {
        match self {
            Self::Utf8 => Units::Bytes,
            Self::Utf16 => Units::Utf16,
        }
    }

    /// Every unit.
    pub(crate) fn universe(self) -> CharSet {
        match self {
            Self::Utf8 => utf8::bytes(),
            Self::Utf16 => CharSet::range(0, utf16::LAST_NARROW),
        }
    }

    /// A text as a pattern that reads `units` is given it, and the offset in the text of each
    /// symbol of that, with one more for the end.
    pub(crate) fn decode(self, text: &[u32], units: Units) -> (Vec<u32>, Vec<usize>) {
        match (self, units) {
            _ if units == self.units() => (text.to_vec(), (0..=text.len()).collect()),
            (Self::Utf8, Units::Utf16) => utf8::decode_to_utf16(text),
            (Self::Utf8, _) => utf8::decode(text),
            (Self::Utf16, _) => utf16::decode(text),
        }
    }

    /// Matches a unit that does not begin a character.
    fn inner_unit(self) -> Node {
        match self {
            Self::Utf8 => utf8::continuation(),
            Self::Utf16 => utf16::second_half(),
        }
    }

    /// The same pattern over these units. In UTF-8 it is right only on texts that are made of
    /// `characters`.
    ///
    /// It matches only from where a unit that it was written for begins.
    pub(crate) fn rewrite(self, tree: &Tree, characters: &CharSet, starts: Starts) -> Tree {
        let mut root = tree.root.clone();
        let at_start = match starts {
            Starts::BetweenCharacters => Node::SearchStart.then(self.inner_unit()),
            Starts::AtAnyUnit => Node::FAIL,
        };
        let barred_start = if tree.units == self.units() {
            at_start
        } else if tree.units == Units::Utf16 {
            let inside_unit = utf8::middle_of_wide_character().not_ahead();
            at_start.or(inside_unit.then(self.inner_unit()))
        } else {
            self.inner_unit()
        };
        if tree.units != self.units() {
            let mut rewriter = Rewriter {
                encoding: self,
                from: tree.units,
                characters,
                are_references_exact: self == Self::Utf16 || are_references_exact_in_bytes(tree),
                nodes: 0,
            };
            rewriter.rewrite(&mut root);
        }
        Tree {
            root: barred_start.not_ahead().then(root),
            units: self.units(),
            ..tree.clone()
        }
    }
}

/// A text in the units that some trees are compared in, as a word.
pub(crate) fn word(trees: &[&Tree], text: &[u32]) -> Word {
    match Encoding::of(trees) {
        Some(Encoding::Utf8) => Word::from_bytes(text.iter().map(|&byte| byte as u8)),
        _ => Word::from_code_points(text.iter().copied()),
    }
}

/// Whether each backreference of a tree matches just the bytes that its group has read, but for the
/// case of ASCII letters. The cases of other letters differ in their bytes, and two bytes are not
/// the whole of a high surrogate.
fn are_references_exact_in_bytes(tree: &Tree) -> bool {
    let recorded = references::recorded(&[tree], &CharSet::all());
    let has_other_cases =
        |fold: &Fold| *fold != Fold::Ascii && utf8::exceeds_ascii(&fold.close(&recorded.chars));
    let halves = recorded.chars.intersect(&super::unicode::surrogates());
    !recorded.folds.iter().any(has_other_cases) && (tree.units != Units::Utf16 || halves.is_empty())
}

struct Rewriter<'a> {
    encoding: Encoding,
    /// What the pattern reads at first.
    from: Units,
    characters: &'a CharSet,
    are_references_exact: bool,
    /// How many nodes its sets have become in bytes.
    nodes: usize,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, node: &mut Node) {
        let undecidable = |feature: &'static str| Node::Opaque {
            feature,
            text: feature.into(),
        };
        *node = match (&*node, self.encoding) {
            (Node::Set(set), Encoding::Utf16) => utf16::set_in_units(set, self.from),
            (Node::Set(_), Encoding::Utf8) if self.nodes > MOST_NODES => {
                undecidable("a pattern with so many Unicode classes, against one that reads bytes,")
            }
            (Node::Set(set), Encoding::Utf8) => {
                let in_bytes = utf8::set_in_bytes(set, self.from, self.characters);
                self.nodes += in_bytes.walk().count();
                in_bytes
            }
            // A lone high surrogate that was captured must not match half of a pair.
            (Node::Backref { .. }, Encoding::Utf16) => {
                node.clone().then(utf16::second_half().not_ahead())
            }
            (Node::Backref { .. }, _) if !self.are_references_exact => {
                undecidable("this backreference, against a pattern that reads bytes,")
            }
            _ => {
                for child in node.children_mut() {
                    self.rewrite(child);
                }
                return;
            }
        };
    }
}
