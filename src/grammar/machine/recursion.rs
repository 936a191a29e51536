//! Rewriting recursion at the ends of a rule, without changing what the rule matches.
//!
//! A machine of stacks would follow a left-recursive rule for ever without reading anything, so
//! that recursion is moved to the right end. A proof may also want it as a repeat.

use index_vec::IndexVec;

use super::system::{BodyId, EMPTY, NOTHING, Term, TermId};
use super::terms::{Recursive, Terms};
use crate::grammar::model::Count;
use crate::grammar::model::graph::{End, components, is_cyclic};
use crate::id::{IdSlice, id_type};
use crate::limits::{Budget, Exhausted};

/// How far into a term recursion is looked for. What lies deeper is left as it is, which is always
/// correct.
const SPLIT_DEPTH: usize = 200;

id_type! {
    /// A position among rules that all reach one another.
    pub(super) struct MemberId;
}

/// A term as `target beside | rest`, or for the right end as `beside target | rest`.
struct Split {
    beside: TermId,
    rest: TermId,
}

/// One of some rules that can all begin with one another.
struct LeftRecursive {
    rule: Recursive,
    /// The positions of those that it can begin with directly.
    firsts: Vec<usize>,
}

/// Turns each `own` at either end of a body into a repeat, by Arden's rule.
pub(super) fn with_loops(terms: &mut Terms, body: TermId, own: TermId) -> TermId {
    let right = split(terms, body, own, End::Right, SPLIT_DEPTH);
    let left = split(terms, right.rest, own, End::Left, SPLIT_DEPTH);
    let before = terms.repeat(right.beside, Count::ANY);
    let after = terms.repeat(left.beside, Count::ANY);
    let rest = terms.then(left.rest, after);
    terms.then(before, rest)
}

/// Removes the left recursion from rules that all reach one another. They must have been declared
/// in this order, and no term of theirs before them.
pub(super) fn remove_left_recursion(
    terms: &mut Terms,
    cycle: &IdSlice<MemberId, Recursive>,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let Some(&first) = cycle.first() else {
        return Ok(());
    };
    let member_of = |body: BodyId| MemberId::new(body.index() - first.body.index());
    let mut begins_with: IndexVec<MemberId, Vec<MemberId>> = IndexVec::new();
    for &rule in cycle {
        let calls = first_calls(terms, terms.body(rule), first.call);
        begins_with.push(calls.into_iter().map(member_of).collect());
    }
    for component in components(&begins_with) {
        if !is_cyclic(&component, &begins_with) {
            continue;
        }
        let position = |member: &MemberId| component.iter().position(|other| other == member);
        let mut members = Vec::new();
        for &member in &component {
            let firsts = begins_with[member].iter().filter_map(position).collect();
            members.push(LeftRecursive {
                rule: cycle[member],
                firsts,
            });
        }
        left_corner_transform(terms, &members, budget)?;
    }
    Ok(())
}

/// The rules whose calls stand first in a term, among the terms from `from` on.
fn first_calls(terms: &Terms, term: TermId, from: TermId) -> Vec<BodyId> {
    let mut todo = vec![term];
    let mut calls = Vec::new();
    while let Some(term) = todo.pop() {
        if term < from {
            continue;
        }
        match terms[term] {
            Term::Call(body) if !calls.contains(&body) => calls.push(body),
            Term::Then(first, _) | Term::Repeat(first, _) => todo.push(first),
            Term::Alt(ref choices) => todo.extend(choices),
            _ => {}
        }
    }
    calls
}

/// If `C = B tail(C, B) | ... | base(C)`, then `A` is the union of `base(B) up(B)`, where `up(B)`
/// is what can follow a `B` at the start of an `A`: nothing if `B` is `A`, or `tail(C, B) up(C)`.
fn left_corner_transform(
    terms: &mut Terms,
    members: &[LeftRecursive],
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut bases = Vec::new();
    // For each corner `B`, each `tail(C, B)` with the position of its `C`.
    let mut tails = vec![Vec::new(); members.len()];
    for (parent, member) in members.iter().enumerate() {
        let mut base = terms.body(member.rule);
        for &corner in &member.firsts {
            let parts = split(
                terms,
                base,
                members[corner].rule.call,
                End::Left,
                SPLIT_DEPTH,
            );
            tails[corner].push((parts.beside, parent));
            base = parts.rest;
        }
        bases.push(base);
    }
    // Rules that only stand for one another put nothing on the stack, and their last calls must
    // stay last.
    if tails.iter().flatten().all(|&(tail, _)| tail == EMPTY) {
        return Ok(());
    }

    for (goal, member) in members.iter().enumerate() {
        let first_new = terms.next_id();
        let ups: Vec<Recursive> = members.iter().map(|_| terms.declare()).collect();
        for (corner, tails) in tails.iter().enumerate() {
            let mut choices = Vec::new();
            for &(tail, parent) in tails {
                choices.push(terms.then(tail, ups[parent].call));
            }
            if corner == goal {
                choices.push(EMPTY);
            }
            let body = terms.alt(choices);
            terms.define(ups[corner], body);
        }
        let mut choices = Vec::new();
        for (&base, up) in bases.iter().zip(&ups) {
            choices.push(terms.then(base, up.call));
        }
        let body = terms.alt(choices);
        terms.define(member.rule, body);
        budget.allocate(200 * terms.count_since(first_new))?;
        budget.spend(32 * terms.count_since(first_new))?;
    }
    Ok(())
}

/// Takes the words with `target` at one end out of a term, looking at most `depth` deep.
fn split(terms: &mut Terms, term: TermId, target: TermId, end: End, depth: usize) -> Split {
    let unsplit = Split {
        beside: NOTHING,
        rest: term,
    };
    if term == target {
        return Split {
            beside: EMPTY,
            rest: NOTHING,
        };
    }
    // A term is numbered after its parts. Only a letter can hide in a set that was there before it.
    let is_letter = matches!(terms[target], Term::Set(_));
    if depth == 0 || (term < target && !is_letter) {
        return unsplit;
    }

    // What is not handled at once is `outer inner | skip`, with `outer` at the end in question.
    let mut skip = NOTHING;
    let (outer, inner) = match (terms[term].clone(), &terms[target]) {
        (Term::Set(set), Term::Set(letter)) if set.contains(letter.ranges()[0].0) => {
            let rest = terms.intern(Term::Set(set.minus(letter)));
            return Split {
                beside: EMPTY,
                rest,
            };
        }
        (Term::Alt(choices), _) => {
            return split_choices(terms, &choices, target, end, depth - 1).unwrap_or(unsplit);
        }
        (Term::Then(first, rest), _) if end == End::Left => (first, rest),
        (Term::Then(first, rest), _) => (rest, first),
        (Term::Repeat(body, count), _) => {
            if count.min == 0 {
                skip = EMPTY;
            }
            let fewer = Count::new(count.min.saturating_sub(1), count.max.map(|max| max - 1));
            (body, terms.repeat(body, fewer))
        }
        _ => return unsplit,
    };
    let parts = split(terms, outer, target, end, depth - 1);
    if parts.beside == NOTHING {
        return unsplit;
    }
    let mut with_inner = |outer| match end {
        End::Left => terms.then(outer, inner),
        End::Right => terms.then(inner, outer),
    };
    let beside = with_inner(parts.beside);
    let rest = with_inner(parts.rest);
    Split {
        beside,
        rest: terms.alt(vec![rest, skip]),
    }
}

/// Nothing if no choice has `target` at that end.
fn split_choices(
    terms: &mut Terms,
    choices: &[TermId],
    target: TermId,
    end: End,
    depth: usize,
) -> Option<Split> {
    let mut besides = Vec::with_capacity(choices.len());
    let mut rests = Vec::with_capacity(choices.len());
    for &choice in choices {
        let parts = split(terms, choice, target, end, depth);
        besides.push(parts.beside);
        rests.push(parts.rest);
    }
    let beside = terms.alt(besides);
    if beside == NOTHING {
        return None;
    }
    Some(Split {
        beside,
        rest: terms.alt(rests),
    })
}
