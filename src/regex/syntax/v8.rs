//! Where V8, as of Node 20, departs from the ECMAScript standard. All of it needs the flag `u` or
//! `v`.

use oxc_regular_expression::ast::{
    BoundaryAssertionKind, CharacterClass, CharacterClassContents, CharacterClassContentsKind,
    Disjunction, LookAroundAssertionKind, Term,
};

use crate::regex::tree::{Departure, Node};

pub(super) fn departures(
    pattern: &Disjunction,
    root: &Node,
    source: &str,
    flags: &str,
) -> Vec<Departure> {
    let mut departures = Vec::new();
    let searches_characters = flags.contains(['u', 'v']) && !flags.contains('y');
    if searches_characters && root.width().0 == 0 && empty_match(pattern) == EmptyMatch::Perhaps {
        departures.push(Departure::SearchInsidePair);
    }
    if flags.contains('v') {
        let ignores_case = flags.contains('i');
        if terms(pattern).any(|term| has_misread_class(term, false, ignores_case)) {
            departures.push(Departure::ClassUnderV(format!("/{source}/{flags}")));
        }
    }
    departures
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
        best = best.max(
            alternative
                .body
                .iter()
                .map(empty_match_of_term)
                .min()
                .unwrap_or(EmptyMatch::Anywhere),
        );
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

fn terms<'a>(pattern: &'a Disjunction) -> impl Iterator<Item = &'a Term<'a>> {
    pattern
        .body
        .iter()
        .flat_map(|alternative| &alternative.body)
}

/// V8 writes out some iterations of a group, and each copy of a negated class in it is negated once
/// more.
fn has_misread_class(term: &Term, is_repeated: bool, ignores_case: bool) -> bool {
    let inside = |body: &Disjunction| {
        terms(body).any(|term| has_misread_class(term, is_repeated, ignores_case))
    };
    match term {
        Term::CharacterClass(class) => {
            class.negative && is_repeated || ignores_case && has_set_operation(class)
        }
        Term::Quantifier(repeat) => {
            let repeats_group =
                repeat.max != Some(1) && !matches!(repeat.body, Term::CharacterClass(_));
            has_misread_class(&repeat.body, is_repeated || repeats_group, ignores_case)
        }
        Term::LookAroundAssertion(look) => inside(&look.body),
        Term::CapturingGroup(group) => inside(&group.body),
        Term::IgnoreGroup(group) => inside(&group.body),
        _ => false,
    }
}

/// V8 does not fold the case of every operand of `--` and `&&` before it applies them.
fn has_set_operation(class: &CharacterClass) -> bool {
    let is_nested_one = |member: &CharacterClassContents| match member {
        CharacterClassContents::NestedCharacterClass(nested) => has_set_operation(nested),
        _ => false,
    };
    class.kind != CharacterClassContentsKind::Union || class.body.iter().any(is_nested_one)
}
