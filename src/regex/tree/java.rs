//! Java's `\b`, and the bodies that Java repeats in a way of its own.
//!
//! In a tree `\b` is a choice between lookarounds, but to Java it is a single step, unlike the same
//! choice written out. The addresses of the sets here tell the two apart.

use std::sync::{Arc, LazyLock};

use super::node::Node;
use super::unicode::{Shared, WORD, table};
use crate::alphabet::CharSet;

static LETTER_OR_DIGIT: Shared = LazyLock::new(|| table("L Nd").into());
static ACCENT: Shared = LazyLock::new(|| table("Mn").into());

/// A copy, so that its address is not that of `\w`.
static UNICODE_WORD: Shared = LazyLock::new(|| CharSet::clone(&WORD).into());

impl Node {
    /// Java 17's `\b`, or `\B` if `negated`. Its word characters are `_`, and letters and digits of
    /// any script with the accents that follow them.
    pub(crate) fn java_boundary(negated: bool) -> Self {
        let base = Self::set(LETTER_OR_DIGIT.clone());
        let accent = Self::set(ACCENT.clone());
        let letter = base.clone().then(accent.clone().star());
        let accent_of_letter = letter.clone().behind().then(accent);

        let before = letter.or(Self::char('_'));
        let after = Self::Alt(vec![base, Self::char('_'), accent_of_letter]);
        Self::boundary(before, after, negated)
    }

    /// The same under the flag `U`.
    pub(crate) fn java_unicode_boundary(negated: bool) -> Self {
        let word = Self::set(UNICODE_WORD.clone());
        Self::boundary(word.clone(), word, negated)
    }

    /// Whether this was made by one of those two.
    pub(crate) fn is_java_boundary(&self) -> bool {
        let Some(Self::Look { body: before, .. }) = self.start_of_first_branch() else {
            return false;
        };
        if let Self::Set(set) = &**before {
            return Arc::ptr_eq(set, &UNICODE_WORD);
        }
        let start = before.start_of_first_branch();
        matches!(start, Some(Self::Set(set)) if Arc::ptr_eq(set, &LETTER_OR_DIGIT))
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
