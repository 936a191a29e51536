//! Lowering a repeat. Engines differ on iterations that match nothing, and on what becomes of the
//! captures of earlier iterations.

use super::nodes::{Lowering, Place};
use crate::question::Dialect;
use crate::regex::machine::tables::{
    DONE, Expr, ExprId, OnEmpty, Repeat, Site, Term, Text, UNBOUNDED,
};
use crate::regex::tree::Node;

impl Lowering<'_, '_> {
    pub(super) fn repeat(&mut self, node: &Node, place: Place) -> ExprId {
        let &Node::Repeat {
            ref body,
            min,
            max,
            greedy,
            dialect,
        } = node
        else {
            unreachable!("only repeats are passed here");
        };
        let max = max.unwrap_or(UNBOUNDED);
        let has_empty_cycle = matches!(dialect, Dialect::Go | Dialect::Rust)
            && max == UNBOUNDED
            && body.may_be_empty();
        let unsets_groups = dialect == Dialect::JavaScript;
        let inside = Place {
            has_sites: place.has_sites || has_empty_cycle,
            carries_captures: place.carries_captures || (max > 1 && !unsets_groups),
            ..place
        };

        let mut iteration = DONE;
        if max > 0 {
            iteration = self.push(body, inside, DONE);
        }
        if max > 1 && unsets_groups {
            iteration = self.push_unsetting(body, place, iteration);
        }
        let site = self.site(inside);
        let outer_site = self.site(place);
        let body = self.terms.sequence(iteration);
        if iteration == DONE || (min == 1 && max == 1) {
            return body;
        }
        let repeat = Repeat {
            body,
            min,
            max,
            greedy: greedy || min == max,
            on_empty: self.on_empty(body, max, dialect),
            site,
        };
        if has_empty_cycle && min == 0 {
            return self.optional_plus(repeat, outer_site);
        }
        if site == Site::NONE
            && let Some(flat) = self.terms.flattened(repeat)
        {
            return flat;
        }
        self.terms.expr(Expr::Repeat(repeat))
    }

    /// Pushes what unsets the groups inside `body`, as JavaScript does before each iteration.
    fn push_unsetting(&mut self, body: &Node, place: Place, mut term: Term) -> Term {
        if place.tag.is_none() && self.slots.is_empty() {
            return term;
        }
        for (group, _) in body.groups() {
            if place.tag.is_some_and(|tag| tag.group == group) {
                term = self.terms.push_new(Expr::Untag, term);
            }
            if let Some(slot) = self.slot(group) {
                let text = Text::NONE;
                term = self.terms.push_new(Expr::Assign { slot, text }, term);
            }
        }
        term
    }

    fn on_empty(&self, body: ExprId, max: u32, dialect: Dialect) -> OnEmpty {
        if self.terms.traits(body).consumes {
            return OnEmpty::Continue;
        }
        match dialect {
            Dialect::JavaScript => OnEmpty::Fail,
            Dialect::Python => OnEmpty::Exit(0),
            Dialect::Pcre if max == UNBOUNDED => OnEmpty::Exit(1),
            Dialect::Java => OnEmpty::Exit(u32::MAX),
            _ => OnEmpty::Continue,
        }
    }

    /// `(?:x+)?` for `x*`, which is how Go and Rust compile it if `x` can be empty.
    fn optional_plus(&mut self, star: Repeat, outer_site: Site) -> ExprId {
        let plus = self.terms.expr(Expr::Repeat(Repeat { min: 1, ..star }));
        self.terms.expr(Expr::Repeat(Repeat {
            body: plus,
            max: 1,
            site: outer_site,
            ..star
        }))
    }
}
