//! Where V8 departs from the ECMAScript standard. All of it needs the flag `u` or `v`.

use oxc_regular_expression::ast::{
    BoundaryAssertionKind, CharacterClass, CharacterClassContents, CharacterClassContentsKind,
    Disjunction, LookAroundAssertionKind, Modifier, Term,
};

use crate::regex::syntax::versions::{Change, Rules};
use crate::regex::tree::{Departure, Node, Reach};

/// `root` is the translation of `pattern`.
pub(super) fn departures(
    pattern: &Disjunction,
    root: &Node,
    source: &str,
    flags: &str,
    rules: &Rules,
) -> Vec<Departure> {
    let mut departures = Vec::new();
    let searches_characters = flags.contains(['u', 'v']) && !flags.contains('y');
    if searches_characters && root.may_be_empty() && empty_match(pattern) == EmptyMatch::Perhaps {
        departures.push(Departure::SearchInsidePair);
    }
    if flags.contains(['u', 'v']) && has_class_after_modifier(pattern, &mut false) {
        let fault = "lets the i of (?i:...) or (?-i:...) reach classes after the group";
        Departure::note(&mut departures, fault, Reach::AnyText, source);
    }
    if flags.contains('v') {
        let context = Context {
            rules,
            is_repeated: false,
            ignores_case: flags.contains('i'),
        };
        if context.has_misread_class(pattern) {
            departures.push(Departure::ClassUnderV(format!("/{source}/{flags}")));
        }
    }
    departures
}

/// Whether a class is written after a group that has changed the flag `i`. `has_passed` says whether
/// such a group has ended yet.
fn has_class_after_modifier(pattern: &Disjunction, has_passed: &mut bool) -> bool {
    for mut term in pattern.body.iter().flat_map(|branch| &branch.body) {
        while let Term::Quantifier(repeat) = term {
            term = &repeat.body;
        }
        let is_reached = match term {
            Term::CharacterClass(_)
            | Term::CharacterClassEscape(_)
            | Term::UnicodePropertyEscape(_) => *has_passed,
            Term::LookAroundAssertion(look) => has_class_after_modifier(&look.body, has_passed),
            Term::CapturingGroup(group) => has_class_after_modifier(&group.body, has_passed),
            Term::IgnoreGroup(group) => {
                let is_reached = has_class_after_modifier(&group.body, has_passed);
                if let Some(modifiers) = &group.modifiers {
                    *has_passed |= (modifiers.enabling | modifiers.disabling).contains(Modifier::I);
                }
                is_reached
            }
            _ => false,
        };
        if is_reached {
            return true;
        }
    }
    false
}

/// Whether a pattern can match between the halves of a surrogate pair.
///
/// A search tries that place, but can read nothing there in either direction, so any match is
/// empty.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EmptyMatch {
    Never,
    Perhaps,
    /// It matches at every place, so a search never gets past the start of the text.
    Anywhere,
}

fn empty_match(pattern: &Disjunction) -> EmptyMatch {
    let mut best = EmptyMatch::Never;
    for alternative in &pattern.body {
        // A sequence matches there only as far as each of its terms does.
        let worst_term = alternative.body.iter().map(empty_match_of_term).min();
        best = best.max(worst_term.unwrap_or(EmptyMatch::Anywhere));
    }
    best
}

fn empty_match_of_term(term: &Term) -> EmptyMatch {
    match term {
        Term::BoundaryAssertion(assertion)
            if assertion.kind == BoundaryAssertionKind::NegativeBoundary =>
        {
            EmptyMatch::Perhaps
        }
        Term::LookAroundAssertion(look) => match look.kind {
            LookAroundAssertionKind::Lookahead | LookAroundAssertionKind::Lookbehind => {
                empty_match(&look.body)
            }
            _ => EmptyMatch::Perhaps,
        },
        Term::Quantifier(repeat) if repeat.min == 0 => EmptyMatch::Anywhere,
        Term::Quantifier(repeat) => empty_match_of_term(&repeat.body),
        Term::CapturingGroup(group) => empty_match(&group.body),
        Term::IgnoreGroup(group) => empty_match(&group.body),
        Term::IndexedReference(_) | Term::NamedReference(_) => EmptyMatch::Perhaps,
        Term::CharacterClass(class) if class.strings => EmptyMatch::Perhaps,
        _ => EmptyMatch::Never,
    }
}

/// What surrounds a term under the flag `v`.
#[derive(Clone, Copy)]
struct Context<'a> {
    rules: &'a Rules,
    /// Whether it is inside a repeated group.
    is_repeated: bool,
    ignores_case: bool,
}

impl Context<'_> {
    fn has_misread_class(self, pattern: &Disjunction) -> bool {
        let mut terms = pattern.body.iter().flat_map(|branch| &branch.body);
        terms.any(|term| self.term_has_misread_class(term))
    }

    fn term_has_misread_class(mut self, term: &Term) -> bool {
        match term {
            // V8 writes out some iterations of a group, and each copy of a negated class in it is
            // negated once more.
            Term::CharacterClass(class)
                if class.negative
                    && self.is_repeated
                    && !self.rules.has(Change::RepeatedNegationMended) =>
            {
                true
            }
            Term::CharacterClass(class) => {
                self.ignores_case
                    && has_set_operation(class)
                    && !self.rules.has(Change::FoldedOperands)
            }
            Term::Quantifier(repeat) => {
                if repeat.max != Some(1) && !matches!(repeat.body, Term::CharacterClass(_)) {
                    self.is_repeated = true;
                }
                self.term_has_misread_class(&repeat.body)
            }
            Term::LookAroundAssertion(look) => self.has_misread_class(&look.body),
            Term::CapturingGroup(group) => self.has_misread_class(&group.body),
            Term::IgnoreGroup(group) => self.has_misread_class(&group.body),
            _ => false,
        }
    }
}

/// V8 does not fold the case of every operand of `--` and `&&` before it applies them.
fn has_set_operation(class: &CharacterClass) -> bool {
    let nests_one = |member: &CharacterClassContents| match member {
        CharacterClassContents::NestedCharacterClass(nested) => has_set_operation(nested),
        _ => false,
    };
    class.kind != CharacterClassContentsKind::Union || class.body.iter().any(nests_one)
}
