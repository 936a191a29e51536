//! JavaScript's classes: `\w` and its kin, Unicode properties, and square brackets.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use oxc_regular_expression::ast::{
    CharacterClass, CharacterClassContents, CharacterClassContentsKind, CharacterClassEscapeKind,
    ClassStringDisjunction, UnicodePropertyEscape,
};

use super::flags::Mode;
use super::translate::Translator;
use crate::alphabet::CharSet;
use crate::error::{Error, Result};
use crate::regex::syntax::limits::{MAX_RANGES, too_large};
use crate::regex::tree::Node;
use crate::regex::tree::edition::Edition;
use crate::regex::tree::unicode::{ASCII_DIGIT, ASCII_WORD, char_class};

const SPACES: &str =
    "\t-\r \u{a0}\u{1680}\u{2000}-\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}";

/// What a class matches. With the `v` flag, that can include strings of other lengths than one.
#[derive(Default)]
struct Members {
    chars: CharSet,
    strings: BTreeSet<Vec<u32>>,
}

impl From<CharSet> for Members {
    fn from(chars: CharSet) -> Self {
        Self {
            chars,
            strings: BTreeSet::new(),
        }
    }
}

impl Members {
    fn union(parts: impl Iterator<Item = Self>) -> Self {
        let mut ranges = Vec::new();
        let mut strings = BTreeSet::new();
        for mut part in parts {
            ranges.extend_from_slice(part.chars.ranges());
            strings.append(&mut part.strings);
        }
        let chars = CharSet::from_ranges(ranges);
        Self { chars, strings }
    }

    fn intersect(mut self, other: Self) -> Self {
        self.chars = self.chars.intersect(&other.chars);
        self.strings.retain(|text| other.strings.contains(text));
        self
    }

    fn minus(mut self, other: Self) -> Self {
        self.chars = self.chars.minus(&other.chars);
        self.strings.retain(|text| !other.strings.contains(text));
        self
    }
}

impl Translator<'_> {
    pub(super) fn shorthand(&self, kind: CharacterClassEscapeKind) -> CharSet {
        use CharacterClassEscapeKind::{D, NegativeD, NegativeS, NegativeW, S, W};
        let set = match kind {
            D | NegativeD => CharSet::clone(&ASCII_DIGIT),
            S | NegativeS => char_class(SPACES),
            W | NegativeW => self.flags.folded(CharSet::clone(&ASCII_WORD)),
        };
        match kind {
            D | S | W => set,
            NegativeD | NegativeS | NegativeW => set.complement(),
        }
    }

    pub(super) fn property(&mut self, escape: &UnicodePropertyEscape) -> Result<CharSet> {
        let source = self.pattern.source;
        let at = self.pattern.offset_in_source(escape.span.start);
        let name = match &escape.value {
            Some(value) => format!("{}={value}", escape.name),
            None => escape.name.to_string(),
        };
        let set = match self.flags.rules.properties().property(&name) {
            Some(set) if !escape.strings => set,
            None if !escape.strings && Edition::V17.property(&name).is_some() => {
                let message = format!("the property {name} is newer than this version's Unicode");
                return Err(Error::syntax(message).at(source, at));
            }
            _ => {
                let message = format!("the property {name} is not supported here");
                return Err(Error::unsupported(message).at(source, at));
            }
        };
        self.ranges += set.ranges().len();
        if self.ranges > MAX_RANGES {
            return Err(too_large(source, at));
        }

        // `\P` folds case before it negates under `v`, and afterwards under `u`.
        let flags = self.flags;
        Ok(if !escape.negative {
            flags.folded(set)
        } else if flags.mode == Mode::UnicodeSets {
            flags.folded(set).complement()
        } else {
            flags.folded(set.complement())
        })
    }

    /// A class in square brackets. It tries its longest strings first.
    pub(super) fn class_node(&mut self, class: &CharacterClass) -> Result<Node> {
        let Members { chars, strings } = self.class(class)?;
        let mut by_length = vec![(1, Node::set(chars))];
        for text in strings {
            let literals = text.iter().map(|&code| self.literal(code)).collect();
            by_length.push((text.len(), Node::Concat(literals)));
        }
        by_length.sort_by_key(|&(length, _)| Reverse(length));
        let choices = by_length.into_iter().map(|(_, node)| node).collect();
        Ok(Node::alt(choices))
    }

    fn class(&mut self, class: &CharacterClass) -> Result<Members> {
        let mut operands = Vec::with_capacity(class.body.len());
        for member in &class.body {
            operands.push(self.member(member)?);
        }
        let operands = operands.into_iter();
        let members = match class.kind {
            CharacterClassContentsKind::Union => Members::union(operands),
            CharacterClassContentsKind::Intersection => {
                operands.reduce(Members::intersect).unwrap_or_default()
            }
            CharacterClassContentsKind::Subtraction => {
                operands.reduce(Members::minus).unwrap_or_default()
            }
        };
        // The parser refuses a negated class that may hold strings.
        if class.negative {
            return Ok(members.chars.complement().into());
        }
        Ok(members)
    }

    fn member(&mut self, member: &CharacterClassContents) -> Result<Members> {
        use CharacterClassContents as Member;
        let chars = match member {
            Member::Character(c) => self.flags.folded(CharSet::single(c.value)),
            Member::CharacterClassRange(range) => {
                let range = CharSet::range(range.min.value, range.max.value);
                self.flags.folded(range)
            }
            Member::CharacterClassEscape(escape) => self.shorthand(escape.kind),
            Member::UnicodePropertyEscape(escape) => self.property(escape)?,
            Member::NestedCharacterClass(class) => return self.class(class),
            Member::ClassStringDisjunction(choices) => return Ok(self.strings(choices)),
        };
        Ok(chars.into())
    }

    /// The members of `\q{ab|c}`.
    fn strings(&self, choices: &ClassStringDisjunction) -> Members {
        // Strings that differ only in case are stored alike, so that they can be subtracted.
        let usual_case = |code: u32| {
            let cases = self.flags.folded(CharSet::single(code));
            cases.least().unwrap_or(code)
        };
        let mut singles = Vec::new();
        let mut strings = BTreeSet::new();
        for choice in &choices.body {
            let text: Vec<u32> = choice.body.iter().map(|c| usual_case(c.value)).collect();
            if let [only] = text[..] {
                singles.push((only, only));
            } else {
                strings.insert(text);
            }
        }
        let chars = self.flags.folded(CharSet::from_ranges(singles));
        Members { chars, strings }
    }
}
