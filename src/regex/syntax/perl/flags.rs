//! The flags of Python, PCRE, Java and Go, and the letters that set them.

use crate::alphabet::CharSet;
use crate::question::Dialect::{self, Go, Java, Pcre, Php, Python};
use crate::regex::syntax::versions::{Change, Rules};
use crate::regex::tree::fold::Fold;

/// Python's complaint, whether the two flags are given in the pattern or beside it.
pub(super) const ASCII_AND_UNICODE: &str = "the flags a and u cannot be used together";

/// The flags in force at some place in a pattern.
///
/// The `Debug` output becomes a part of the text of a construct that is not modelled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flags<'a> {
    pub(super) dialect: Dialect,
    pub(super) rules: &'a Rules,
    pub(super) ignore_case: bool,
    pub(super) multiline: bool,
    pub(super) dot_all: bool,
    /// `x`: spaces and `#` comments are ignored.
    pub(super) verbose: bool,
    /// PCRE's `xx`: spaces inside a class are ignored too.
    pub(super) verbose_classes: bool,
    /// Whether `\d`, `\s`, `\w` and the POSIX classes reach beyond ASCII.
    pub(super) unicode: bool,
    /// Which of those PCRE's `(?a)` keeps to ASCII even so.
    pub(super) ascii: AsciiOnly,
    /// PCRE's `r`: ignoring case never matches ASCII with the rest.
    pub(super) restricted_case: bool,
    /// Java's `u`: case is ignored beyond ASCII too.
    pub(super) unicode_case: bool,
    /// Java's `d`: only `\n` ends a line.
    pub(super) unix_lines: bool,
    /// PCRE's `D`: `$` does not match before a final line break.
    pub(super) dollar_at_end_only: bool,
    /// `U` in PCRE and Go: repeats are lazy unless a `?` follows them.
    pub(super) ungreedy: bool,
    /// PCRE's `n`: a group without a name captures nothing.
    pub(super) named_captures_only: bool,
    /// PCRE's `J`: groups may share a name.
    pub(super) duplicate_names: bool,
    /// PHP without `u`: the pattern and the text are bytes.
    pub(super) bytes: bool,
}

/// The classes that PCRE's `(?aD)` and its kin are about.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct AsciiOnly {
    pub(super) digit: bool,
    pub(super) space: bool,
    pub(super) word: bool,
    pub(super) posix: bool,
    /// `[:digit:]` and `[:xdigit:]`.
    pub(super) posix_digits: bool,
}

impl AsciiOnly {
    /// `letter` is the capital after the `a`. Without one, all are meant.
    pub(super) fn set(&mut self, letter: Option<char>, on: bool) {
        for letter in letter.map_or(vec!['D', 'S', 'W', 'P'], |letter| vec![letter]) {
            match letter {
                'D' => self.digit = on,
                'S' => self.space = on,
                'W' => self.word = on,
                'T' => self.posix_digits = on,
                _ => (self.posix, self.posix_digits) = (on, on),
            }
        }
    }
}

impl<'a> Flags<'a> {
    /// The flags at the start of a pattern, from the letters that are given beside it.
    pub(super) fn new(dialect: Dialect, letters: &str, rules: &'a Rules) -> Self {
        let mut flags = Self {
            dialect,
            rules,
            ignore_case: false,
            multiline: false,
            dot_all: false,
            verbose: false,
            verbose_classes: false,
            unicode: dialect == Python,
            ascii: AsciiOnly::default(),
            restricted_case: false,
            unicode_case: false,
            unix_lines: false,
            dollar_at_end_only: false,
            ungreedy: false,
            named_captures_only: false,
            duplicate_names: false,
            bytes: rules.family() == Php && !letters.contains('u'),
        };
        for letter in letters.chars() {
            flags.set(letter, true);
        }
        // These are not single letters that a pattern can set.
        if dialect == Pcre {
            flags.unicode = letters.contains('u');
            flags.dollar_at_end_only = letters.contains('D');
            flags.verbose_classes = letters.contains("xx") && rules.family() != Php;
        }
        flags
    }

    /// Turns an inline flag on or off, and says whether the dialect has it.
    pub(super) fn set(&mut self, letter: char, on: bool) -> bool {
        match (letter, self.dialect) {
            ('i', _) => self.ignore_case = on,
            ('m', _) => self.multiline = on,
            ('s', _) => self.dot_all = on,
            ('x', Python | Pcre | Java) => {
                self.verbose = on;
                self.verbose_classes = false;
            }
            ('a', Python) if on => self.unicode = false,
            ('u', Python) if on => self.unicode = true,
            ('u', Java) => self.unicode_case = on,
            ('U', Java) => {
                self.unicode = on;
                self.unicode_case = on;
            }
            ('d', Java) => self.unix_lines = on,
            ('U', Pcre | Go) => self.ungreedy = on,
            ('n', Pcre) => self.named_captures_only = on,
            ('r', Pcre) if self.rules.has(Change::AsciiFlags) => self.restricted_case = on,
            ('J', Pcre) => self.duplicate_names = on,
            _ => return false,
        }
        true
    }

    /// How case is ignored, if it is.
    pub(super) fn fold(&self) -> Option<Fold> {
        if !self.ignore_case {
            return None;
        }
        Some(match self.dialect {
            Python if self.unicode => Fold::Python(self.rules.edition()),
            Java if self.unicode_case => Fold::Java(self.rules.edition()),
            Python | Java => Fold::Ascii,
            // The C locale has no letters above ASCII. Only `(*UCP)` gives those bytes a case.
            _ if self.bytes && !self.unicode => Fold::Ascii,
            _ if self.restricted_case => Fold::Restricted(self.rules.edition()),
            _ => Fold::Simple(self.rules.edition()),
        })
    }

    /// The set, with the other cases of its members if case is ignored.
    pub(super) fn folded(&self, set: CharSet) -> CharSet {
        match self.fold() {
            Some(fold) => fold.close(&set),
            None => set,
        }
    }
}
