//! The flags that change what the parts of a JavaScript pattern mean.

use oxc_regular_expression::ast::{Modifier, Modifiers};

use crate::alphabet::CharSet;
use crate::regex::syntax::versions::Rules;
use crate::regex::tree::fold::Fold;

/// Which of the standard's three grammars a pattern is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Neither `u` nor `v`: the pattern reads UTF-16 units, and its escapes are lenient.
    Legacy,
    /// The flag `u`.
    Unicode,
    /// The flag `v`: classes nest, and have set operations and strings.
    UnicodeSets,
}

impl Mode {
    pub(super) fn of(letters: &str) -> Self {
        if letters.contains('u') {
            Self::Unicode
        } else if letters.contains('v') {
            Self::UnicodeSets
        } else {
            Self::Legacy
        }
    }

    pub(super) fn letter(self) -> Option<&'static str> {
        match self {
            Self::Legacy => None,
            Self::Unicode => Some("u"),
            Self::UnicodeSets => Some("v"),
        }
    }
}

/// The flags in force at some place in a pattern.
#[derive(Clone, Copy)]
pub(super) struct Flags<'a> {
    pub(super) rules: &'a Rules,
    pub(super) mode: Mode,
    ignore_case: bool,
    pub(super) multiline: bool,
    pub(super) dot_all: bool,
}

impl<'a> Flags<'a> {
    pub(super) fn new(letters: &str, rules: &'a Rules) -> Self {
        Self {
            rules,
            mode: Mode::of(letters),
            ignore_case: letters.contains('i'),
            multiline: letters.contains('m'),
            dot_all: letters.contains('s'),
        }
    }

    /// The flags inside a group such as `(?i-m:...)`.
    pub(super) fn modified(self, modifiers: &Modifiers) -> Self {
        let inside = |outside: bool, flag: Modifier| {
            (outside || modifiers.enabling.contains(flag)) && !modifiers.disabling.contains(flag)
        };
        Self {
            ignore_case: inside(self.ignore_case, Modifier::I),
            multiline: inside(self.multiline, Modifier::M),
            dot_all: inside(self.dot_all, Modifier::S),
            ..self
        }
    }

    /// How case is ignored, if it is.
    pub(super) fn fold(self) -> Option<Fold> {
        match self.mode {
            _ if !self.ignore_case => None,
            Mode::Legacy => Some(Fold::Upper(self.rules.edition())),
            Mode::Unicode | Mode::UnicodeSets => Some(Fold::Simple(self.rules.edition())),
        }
    }

    /// The set, with the other cases of its members if case is ignored.
    pub(super) fn folded(self, set: CharSet) -> CharSet {
        match self.fold() {
            Some(fold) => fold.close(&set),
            None => set,
        }
    }
}
