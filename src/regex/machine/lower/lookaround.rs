//! Lowering a lookaround.
//!
//! A lookahead runs beside the thread that came to it, and a lookbehind has run before, so neither
//! can hand captures over, and a lookbehind cannot be given any. Where that is needed, the
//! lookaround becomes a choice with a branch for each value that the groups can have.

use super::nodes::{Lowering, Place};
use super::references::{Reference, count_references, has_call, has_group};
use crate::alphabet::Letter;
use crate::question::Dialect;
use crate::regex::machine::tables::{DONE, Expr, ExprId, Look, Site, Slot, Term, Text};
use crate::regex::tree::Node;

/// The most branches of such a choice, and the most letters in one value.
const MOST_CASES: usize = 256;

/// A lookaround whose body is lowered.
#[derive(Clone, Copy)]
struct Lookaround {
    behind: bool,
    negated: bool,
    inner: ExprId,
}

/// A slot whose value crosses the edge of a lookaround, with that value.
#[derive(Clone, Copy)]
struct Crossing {
    slot: Slot,
    is_inward: bool,
    text: Text,
}

/// A value for each slot that crosses.
type Case = Vec<Crossing>;

impl Lowering<'_, '_> {
    pub(super) fn look(
        &mut self,
        behind: bool,
        negated: bool,
        body: &Node,
        place: Place,
    ) -> ExprId {
        let inside = Place {
            // What a negated lookaround captures is never kept.
            tag: if negated { None } else { place.tag },
            has_sites: false,
            ..place
        };
        let look = Lookaround {
            behind,
            negated,
            inner: self.expr(body, inside),
        };
        let cases = match self.cases_of(look, body, place) {
            Ok(cases) => cases,
            Err(feature) => {
                // An obstacle is never run, so its lookbehind needs no memory.
                let body = self.body_of_case(look, &[]);
                let content = self.case(look, body, &[]);
                return self.obstacle(feature, content);
            }
        };
        let mut branches = Vec::with_capacity(cases.len());
        for crossings in &cases {
            let body = self.body_of_case(look, crossings);
            if behind {
                self.behinds.push(body.inside);
            }
            branches.push(self.case(look, body, crossings));
        }
        match branches[..] {
            [only] => only,
            _ => self.terms.choice(&branches, Site::NONE),
        }
    }

    /// The cases that a lookaround splits into, or the name of what keeps it from being run. If no
    /// value crosses its edge, there is one case.
    fn cases_of(
        &mut self,
        look: Lookaround,
        body: &Node,
        place: Place,
    ) -> Result<Vec<Case>, &'static str> {
        let mut inward = Vec::new();
        let mut outward = Vec::new();
        for (slot, &Reference { group, .. }) in self.slots.iter_enumerated() {
            if look.behind && count_references(body, group) > 0 {
                inward.push(slot);
            }
            if !look.negated && self.is_read_later(group, body, place) {
                outward.push(slot);
            }
        }
        if look.behind {
            if has_call(body) {
                return Err("a call in a lookbehind");
            }
            let is_inside = |&slot: &Slot| has_group(body, self.slots[slot].group);
            let captures = self.terms.traits(look.inner).tagged
                || !outward.is_empty()
                || inward.iter().any(is_inside);
            if captures && !self.reads_alike_both_ways(body) {
                return Err("a capture group in a lookbehind that varies in length or repeats it");
            }
        }
        self.cases(&inward, &outward).ok_or(
            "a backreference across the edge of a lookaround, to a group with many possible values",
        )
    }

    /// Whether a group is inside a lookaround, and anything but this one pass through it reads the
    /// group.
    fn is_read_later(&self, group: u32, body: &Node, place: Place) -> bool {
        let root = &self.tree.root;
        has_group(body, group)
            && (place.carries_captures
                || count_references(body, group) < count_references(root, group)
                || has_call(root))
    }

    /// Whether a lookbehind captures the same when it is matched forwards from the one place where
    /// it can start.
    fn reads_alike_both_ways(&self, body: &Node) -> bool {
        let (least, most) = body.width();
        if most != Some(least) {
            return false;
        }
        // Only JavaScript matches a lookbehind backwards.
        let shows_direction = |node: &Node| match node {
            Node::Repeat { .. } => node.groups().next().is_some(),
            _ => Reference::of(node).is_some(),
        };
        self.tree.dialect != Dialect::JavaScript || !body.walk().any(shows_direction)
    }

    /// Every way to give values to the slots, unless there are too many.
    fn cases(&mut self, inward: &[Slot], outward: &[Slot]) -> Option<Vec<Case>> {
        let mut cases = vec![Case::new()];
        for (slots, is_inward) in [(inward, true), (outward, false)] {
            for &slot in slots {
                let mut choices = Vec::new();
                for text in self.possible_texts(slot)? {
                    choices.push(vec![Crossing {
                        slot,
                        is_inward,
                        text,
                    }]);
                }
                cases = product(&cases, &choices)?;
            }
        }
        Some(cases)
    }

    /// All that a slot can hold, and perhaps more, unless that is too much.
    fn possible_texts(&mut self, slot: Slot) -> Option<Vec<Text>> {
        let Reference { group, needs_text } = self.slots[slot];
        let mut texts = vec![Text::NONE];
        // Several groups can have one number.
        for (number, body) in self.tree.root.groups() {
            if number != group {
                continue;
            }
            if !needs_text {
                texts.push(Text::EMPTY);
                continue;
            }
            for value in self.values(body)? {
                texts.push(self.terms.lists.add_text(&value));
            }
        }
        texts.sort_unstable();
        texts.dedup();
        Some(texts)
    }

    /// All that a node matches, and perhaps more, unless that is too much.
    fn values(&mut self, node: &Node) -> Option<Vec<Vec<Letter>>> {
        let mut all = Vec::new();
        match node {
            Node::Set(set) => {
                let set = self.sets.letters_of(set, &mut self.terms.lists);
                all.extend(self.terms.lists.get(set).iter().map(|&letter| vec![letter]));
            }
            Node::Alt(branches) => {
                for branch in branches {
                    all.extend(self.values(branch)?);
                }
            }
            Node::Repeat { body, min, max, .. } => {
                let once = self.values(body)?;
                let max = max.filter(|&max| max as usize <= MOST_CASES)?;
                // The values of exactly `count` iterations.
                let mut repeated = vec![Vec::new()];
                for count in 0..=max {
                    if count > 0 {
                        repeated = product(&repeated, &once)?;
                    }
                    if count >= *min {
                        all.extend_from_slice(&repeated);
                    }
                }
            }
            Node::Look { .. } => all.push(Vec::new()),
            Node::Backref { .. } | Node::Call(_) | Node::Opaque { .. } => return None,
            _ => {
                all.push(Vec::new());
                for part in node.children() {
                    all = product(&all, &self.values(part)?)?;
                }
            }
        }
        let is_few = all.len() <= MOST_CASES && all.iter().all(|value| value.len() <= MOST_CASES);
        is_few.then_some(all)
    }

    /// Inside the lookaround, each value that goes in is assigned first, and each that comes out is
    /// checked last. After it, those that came out are assigned.
    fn body_of_case(&mut self, look: Lookaround, crossings: &[Crossing]) -> CaseBody {
        let terms = &mut *self.terms;
        let mut inside = DONE;
        let mut after = DONE;
        if look.behind {
            inside = terms.push_new(Expr::Stop, inside);
            if terms.traits(look.inner).tagged {
                // The body's preferred path is the first that gets to the stop.
                inside = terms.push_new(Expr::Commit, inside);
            }
        }
        let mut has_outward = false;
        for &Crossing { slot, text, .. } in crossings.iter().filter(|value| !value.is_inward) {
            has_outward = true;
            inside = terms.push_new(Expr::Holds { slot, text }, inside);
            if text != Text::NONE {
                after = terms.push_new(Expr::Assign { slot, text }, after);
            }
        }
        // The checks are about the preferred path, so they must not make the body try others.
        let inner = if has_outward {
            terms.expr(Expr::Atomic(look.inner))
        } else {
            look.inner
        };
        inside = terms.push(inner, inside);
        for &Crossing { slot, text, .. } in crossings.iter().filter(|value| value.is_inward) {
            inside = terms.push_new(Expr::Assign { slot, text }, inside);
        }
        CaseBody { inside, after }
    }

    /// The whole branch for one case, which begins by checking the values that go in.
    fn case(&mut self, look: Lookaround, body: CaseBody, crossings: &[Crossing]) -> ExprId {
        let look = Look {
            body: body.inside,
            behind: look.behind,
            negated: look.negated,
        };
        let mut term = self.terms.push_new(Expr::Look(look), body.after);
        for &Crossing { slot, text, .. } in crossings.iter().filter(|value| value.is_inward) {
            term = self.terms.push_new(Expr::Holds { slot, text }, term);
        }
        self.terms.sequence(term)
    }
}

/// What one case matches inside the lookaround, and what it does after it.
#[derive(Clone, Copy)]
struct CaseBody {
    inside: Term,
    after: Term,
}

/// Each of the first followed by each of the second, unless that is too many.
fn product<T: Clone>(firsts: &[Vec<T>], seconds: &[Vec<T>]) -> Option<Vec<Vec<T>>> {
    let count = firsts.len() * seconds.len();
    if count > MOST_CASES {
        return None;
    }
    let mut all = Vec::with_capacity(count);
    for first in firsts {
        for second in seconds {
            all.push([first.as_slice(), second].concat());
        }
    }
    Some(all)
}
