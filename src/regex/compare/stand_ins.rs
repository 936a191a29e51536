//! The characters that stand in for all others when one pattern reads bytes and another does not.
//!
//! In bytes `\w` is a tree of hundreds of branches, which would make every search slow. But two
//! characters are alike to both patterns if the sets of the one do not tell them apart, and those
//! of the other do not tell apart their first bytes, their second bytes, and so on. So texts need
//! hold only the least character of each kind, and `\w` shrinks to a few branches.

use hashbrown::HashSet;

use crate::alphabet::{CharSet, Classes, Letter};
use crate::regex::tree::utf8::{self, BITS, FORMS, Form};
use crate::regex::tree::{Tree, Units, references, utf16};

pub(super) struct StandIns {
    /// All of ASCII, and at least the least character of each kind.
    pub(super) characters: CharSet,
    /// Whether backreferences do not tell the characters of a kind apart either. If they do, a
    /// search can refute but not prove.
    pub(super) are_exact: bool,
}

impl StandIns {
    /// For texts whose bytes are all in `universe`.
    pub(super) fn new(trees: &[&Tree], universe: &CharSet) -> Self {
        let mut of_bytes = vec![universe.clone()];
        let mut of_characters = FORMS.map(Form::characters).to_vec();
        let mut are_exact = true;
        for &tree in trees {
            let (mut sets, is_exact) = telling_sets(tree);
            are_exact &= is_exact;
            match tree.units {
                Units::Bytes => of_bytes.append(&mut sets),
                Units::Utf16 => {
                    of_characters.extend(sets.iter().flat_map(utf16::wide_characters_by_half));
                    of_characters.append(&mut sets);
                }
                _ => of_characters.append(&mut sets),
            }
        }
        let mut chooser = Chooser {
            bytes: Classes::new(&utf8::bytes(), &of_bytes),
            characters: Classes::new(&CharSet::all(), &of_characters),
            seen: HashSet::new(),
            chosen: vec![(0, utf8::LAST_ASCII)],
        };
        for form in &FORMS[1..] {
            let shift = BITS * form.continuations;
            for top in form.first >> shift..=form.last >> shift {
                chooser.choose(*form, top, &mut Vec::new());
            }
        }
        Self {
            characters: CharSet::from_ranges(chooser.chosen),
            are_exact,
        }
    }
}

/// The sets by which a tree tells its symbols apart beyond ASCII, and whether those are all.
fn telling_sets(tree: &Tree) -> (Vec<CharSet>, bool) {
    let mut shared: Vec<_> = tree.root.sets().collect();
    shared.sort_unstable();
    shared.dedup();
    let mut sets: Vec<CharSet> = shared.into_iter().map(|set| CharSet::clone(set)).collect();

    let symbols = match tree.units {
        Units::Bytes => utf8::bytes(),
        _ => CharSet::all(),
    };
    let recorded = references::recorded(&[tree], &symbols);
    let mut read_again = recorded.chars.clone();
    for fold in &recorded.folds {
        read_again = read_again.union(&fold.close(&recorded.chars));
    }
    let read_again = read_again.minus(&utf8::ascii());
    if recorded.is_few {
        sets.extend(read_again.iter().map(CharSet::single));
    }
    (sets, recorded.is_few || read_again.is_empty())
}

/// Goes through the characters in order, a block at a time. A block is those whose first bytes are
/// the same.
struct Chooser {
    bytes: Classes,
    /// No class has characters of two lengths, or both surrogates and others.
    characters: Classes,
    /// For each block that was chosen whole, its class and the classes of those first bytes.
    seen: HashSet<(Letter, Vec<Letter>)>,
    chosen: Vec<(u32, u32)>,
}

impl Chooser {
    /// Chooses from the block whose characters begin with the bits `top`. `earlier` has the classes
    /// of all but the last of the bytes that hold those bits.
    fn choose(&mut self, form: Form, top: u32, earlier: &mut Vec<Letter>) {
        let shift = BITS * (form.continuations - earlier.len() as u32);
        let (first, last) = (top << shift, ((top + 1) << shift) - 1);
        if last < form.first || form.last < first {
            return;
        }
        let byte = if earlier.is_empty() {
            form.marker + top
        } else {
            utf8::continuation_byte(top)
        };
        earlier.push(self.bytes.letter(byte).expect("every byte has a class"));
        if let Some(class) = self.class_of_all(first, last) {
            let is_character = char::from_u32(first).is_some();
            if is_character && self.is_new(class, earlier) {
                self.chosen.push((first, last));
            }
        } else {
            for next in 0..1 << BITS {
                self.choose(form, (top << BITS) + next, earlier);
            }
        }
        earlier.pop();
    }

    /// The class that a whole range lies in, if there is one.
    fn class_of_all(&self, first: u32, last: u32) -> Option<Letter> {
        let class = self.characters.letter(first)?;
        let ranges = self.characters.members(class).ranges();
        let (_, high) = ranges[ranges.partition_point(|&(_, high)| high < first)];
        (last <= high).then_some(class)
    }

    /// Notes a block of one class, and says whether it may have a kind that no earlier block has. A
    /// block has every kind that begins with the classes of its first bytes.
    fn is_new(&mut self, class: Letter, bytes: &[Letter]) -> bool {
        let is_seen = |length| self.seen.contains(&(class, bytes[..length].to_vec()));
        if (1..=bytes.len()).any(is_seen) {
            return false;
        }
        self.seen.insert((class, bytes.to_vec()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::question::Dialect;
    use crate::regex::tree::Node;
    use crate::regex::tree::unicode::table;

    #[test]
    fn the_least_character_of_each_kind_is_chosen_and_few_others() {
        let tree = |sets: &[CharSet], units| Tree {
            units,
            ..Tree::plain(
                Node::Alt(sets.iter().cloned().map(Node::set).collect()),
                Dialect::Pcre,
            )
        };
        let of_bytes = [(0xa9, 0xa9), (0x90, 0xc3), (0xe2, 0xf0)];
        let of_bytes = of_bytes.map(|(low, high)| CharSet::range(low, high));
        let of_characters = [table("L N"), table("Lu")];
        let bytes = tree(&of_bytes, Units::Bytes);
        let characters = tree(&of_characters, Units::Scalars);
        let chosen = StandIns::new(&[&bytes, &characters], &utf8::bytes()).characters;
        assert!(chosen.ranges().len() < 200, "{}", chosen.ranges().len());

        let mut kinds = HashSet::new();
        for code in (0..0x2_1000).filter(|&code| char::from_u32(code).is_some()) {
            let mut kind: Vec<bool> = of_characters.iter().map(|set| set.contains(code)).collect();
            for byte in utf8::encode(&[code]) {
                kind.extend(of_bytes.iter().map(|set| set.contains(byte)));
            }
            assert!(!kinds.insert(kind) || chosen.contains(code), "U+{code:X}");
        }
    }
}
