//! POSIX's rule: of the matches that start leftmost, the longest wins.
//!
//! The machine knows only backtracking order, so the rule is spelled in it. A lookbehind that runs
//! the pattern once more, from where the match starts, holds at each place where a match can end.
//! The longest match ends at the last such place.

use super::query::{Anchoring, Query, Tag};
use super::tables::{DONE, Expr, Look, Repeat, Term, Terms, UNBOUNDED};

/// Whether the answer to a query depends on which of the matches from one start wins.
pub(super) fn matters_to(query: Query) -> bool {
    query.tag.is_some_and(|tag| tag != Tag::MATCH_START) && query.anchoring != Anchoring::Full
}

/// What takes the place of a pattern's body under such a query. `tagged` is the body with the
/// query's tag, and `plain` the same without. The new lookbehinds are added to `behinds`.
pub(super) fn body(
    terms: &mut Terms,
    tagged: Term,
    plain: Term,
    query: Query,
    behinds: &mut Vec<Term>,
) -> Term {
    let stop = terms.push_new(Expr::Stop, DONE);
    let one_match = then(terms, plain, stop);
    let from_start = after_start_of_match(terms, one_match, plain, query, behinds);
    let can_end_here = look_behind(from_start, false, behinds);

    if query.tag == Some(Tag::MATCH_END) {
        // A greedy repeat gives back characters until it comes to the last end.
        let tag = terms.push_new(Expr::Tag, DONE);
        let at_an_end = terms.push_new(can_end_here, tag);
        return after_characters(terms, at_an_end, 0);
    }
    // The groups are those of the first way through the pattern that no later end follows.
    let at_an_end = terms.push_new(can_end_here, DONE);
    let ends_later = after_characters(terms, at_an_end, 1);
    let is_last_end = terms.push_new(Expr::Look(Look::not_ahead(ends_later)), DONE);
    then(terms, tagged, is_last_end)
}

/// `rest`, after what can only lead to the place where the query's match starts.
fn after_start_of_match(
    terms: &mut Terms,
    mut rest: Term,
    plain: Term,
    query: Query,
    behinds: &mut Vec<Term>,
) -> Term {
    use Anchoring::{Search, SearchFrom, SearchPast};
    let any_character = Expr::Set(terms.anything);
    if matches!(query.anchoring, Search | SearchFrom | SearchPast) {
        // A search passes only the places where no match starts.
        let step = terms.push_new(any_character, DONE);
        let step = terms.push_new(Expr::Look(Look::not_ahead(plain)), step);
        let steps = Repeat::new(terms.sequence(step), 0, UNBOUNDED);
        rest = terms.push_new(Expr::Repeat(steps), rest);
    }
    if query.anchoring == SearchPast {
        rest = terms.push_new(any_character, rest);
    }
    if query.has_attempt() {
        return terms.push_new(Expr::AtAttempt, rest);
    }
    let stop = terms.push_new(Expr::Stop, DONE);
    let one_character = terms.push_new(any_character, stop);
    let text_start = look_behind(one_character, true, behinds);
    terms.push_new(text_start, rest)
}

/// The lookbehind with a body that ends in [`Expr::Stop`].
fn look_behind(body: Term, negated: bool, behinds: &mut Vec<Term>) -> Expr {
    behinds.push(body);
    Expr::Look(Look {
        body,
        behind: true,
        negated,
    })
}

/// `rest`, after as many characters as will do, and at least `least`.
fn after_characters(terms: &mut Terms, rest: Term, least: u32) -> Term {
    let any_character = terms.expr(Expr::Set(terms.anything));
    let repeat = Repeat::new(any_character, least, UNBOUNDED);
    terms.push_new(Expr::Repeat(repeat), rest)
}

fn then(terms: &mut Terms, first: Term, second: Term) -> Term {
    let first = terms.sequence(first);
    terms.push(first, second)
}
