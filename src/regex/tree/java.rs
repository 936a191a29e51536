//! Java's `\b`, and the bodies that Java repeats in a way of its own.
//!
//! In a tree `\b` is a choice between lookarounds, but to Java it is a single step, unlike the same
//! choice written out. The addresses of the sets here tell the two apart.

use super::edition::{ByEdition, Edition};
use super::node::Node;
use super::unicode::{ASCII_WORD, WORD_PROPERTIES};
use super::utf16::wide_characters;

static LETTER_OR_DIGIT: ByEdition = ByEdition::new(|edition| edition.table("L Nd"));
static ACCENT: ByEdition = ByEdition::new(|edition| edition.table("Mn"));

/// Java looks for the letter of an accent one UTF-16 unit at a time, so it sees only these.
static NARROW_LETTER_OR_DIGIT: ByEdition =
    ByEdition::new(|edition| LETTER_OR_DIGIT.get(edition).minus(&wide_characters()));
static NARROW_ACCENT: ByEdition =
    ByEdition::new(|edition| ACCENT.get(edition).minus(&wide_characters()));

static ANY_SCRIPT_WORD: ByEdition =
    ByEdition::new(|edition| LETTER_OR_DIGIT.get(edition).union(&ASCII_WORD));

/// A copy, so that its address is not that of `\w`.
static UNICODE_WORD: ByEdition = ByEdition::new(|edition| edition.table(WORD_PROPERTIES));

impl Node {
    /// Java's `\b`, or `\B` if `negated`. Its word characters are `_`, letters and digits, and the
    /// accents that follow a letter or digit of any script.
    pub(crate) fn java_boundary(edition: Edition, is_ascii: bool, negated: bool) -> Self {
        let set = |sets: &ByEdition| Self::set(sets.get(edition).clone());
        let word = if is_ascii {
            Self::set(ASCII_WORD.clone())
        } else {
            set(&ANY_SCRIPT_WORD)
        };
        let (base, accent) = (set(&NARROW_LETTER_OR_DIGIT), set(&NARROW_ACCENT));
        let letter = base.clone().then(accent.clone().star());
        let accented = Self::Concat(vec![base, accent.clone().star(), accent]);
        let after = word.clone().or(letter.behind().then(set(&ACCENT)));
        Self::boundary(accented.or(word), after, negated)
    }

    /// The same as the proofs of samelang 0.1.0 name it, which let an accent follow a wide letter.
    pub(crate) fn first_java_boundary(negated: bool) -> Self {
        let base = Self::set(LETTER_OR_DIGIT.get(Edition::BASE).clone());
        let accent = Self::set(ACCENT.get(Edition::BASE).clone());
        let letter = base.clone().then(accent.clone().star());
        let accent_of_letter = letter.clone().behind().then(accent);

        let before = letter.or(Self::char('_'));
        let after = Self::Alt(vec![base, Self::char('_'), accent_of_letter]);
        Self::boundary(before, after, negated)
    }

    /// The same under the flag `U`.
    pub(crate) fn java_unicode_boundary(edition: Edition, negated: bool) -> Self {
        let word = Self::set(UNICODE_WORD.get(edition).clone());
        Self::boundary(word.clone(), word, negated)
    }

    /// Whether this was made by one of those three.
    pub(crate) fn is_java_boundary(&self) -> bool {
        let Some(Self::Look { body: before, .. }) = self.start_of_first_branch() else {
            return false;
        };
        if let Self::Set(set) = &**before {
            return UNICODE_WORD.holds(set);
        }
        let Some(Self::Set(set)) = before.start_of_first_branch() else {
            return false;
        };
        NARROW_LETTER_OR_DIGIT.holds(set) || LETTER_OR_DIGIT.holds(set)
    }

    /// The `a` of `ab|c`.
    fn start_of_first_branch(&self) -> Option<&Self> {
        if let Self::Alt(branches) = self
            && let Some(Self::Concat(parts)) = branches.first()
        {
            return parts.first();
        }
        None
    }

    /// Whether it leaves no choice, as far as Java can tell. Java repeats such a body in a way of
    /// its own.
    pub(crate) fn is_straight(&self) -> bool {
        self.is_straight_but_for(&Self::is_java_boundary)
    }

    /// The same, where `is_boundary` tells the choices that count as a single step.
    pub(crate) fn is_straight_but_for(&self, is_boundary: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Look { .. } => true,
            Self::Alt(_) => is_boundary(self) || self.is_line_break(),
            Self::Repeat { min, max, .. } if Some(*min) != *max => false,
            _ => self
                .children()
                .iter()
                .all(|child| child.is_straight_but_for(is_boundary)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::question::{Dialect, Options};
    use crate::regex::{Pattern, compare};

    /// Whether a `*` never runs this group, which is always empty, so that a reference to it fails.
    fn is_never_run(group: &str, flags: &str) -> bool {
        let [star, never] = ["*", "{0}"].map(|repeat| {
            Pattern::new(&format!(r"a{group}{repeat}\1"), Dialect::Java, flags).unwrap()
        });
        let result = compare(&star, &never, &Options::default()).unwrap();
        assert_eq!(result.verdict.is_proven(), result.witness.is_none());
        result.verdict.is_proven()
    }

    #[test]
    fn a_boundary_is_repeated_otherwise_than_the_same_choice_written_out() {
        for flags in ["", "U"] {
            assert!(is_never_run(r"(\b)", flags));
            assert!(!is_never_run(r"((?<=\w)(?!\w)|(?<!\w)(?=\w))", flags));
            assert!(!is_never_run(r"((?<=a)(?!b)|(?<=c)(?=d))", flags));
        }
    }
}
