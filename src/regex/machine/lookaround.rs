//! Lowering a lookaround.
//!
//! A lookahead runs beside the thread that came to it, and a lookbehind has run before, so neither
//! can hand captures over, and a lookbehind cannot be given any. Where that is needed, the
//! lookaround becomes a choice with a branch for each value that the groups can have.

use super::captures::EMPTY_TEXT;
use super::lower::{Lowering, Place, referent};
use super::terms::{DONE, Expr, ExprId};
use crate::alphabet::Letter;
use crate::question::Dialect;
use crate::regex::tree::Node;

/// The most branches of such a choice.
const MOST_CASES: usize = 256;

/// A slot whose value crosses the edge of a lookaround, with that value.
#[derive(Clone, Copy)]
struct Crossing {
    slot: u32,
    is_inward: bool,
    text: u32,
}

impl Lowering<'_, '_> {
    pub(super) fn look(
        &mut self,
        behind: bool,
        negated: bool,
        node: &Node,
        place: Place,
    ) -> ExprId {
        let inner = self.expr(
            node,
            Place {
                tag: place.tag.filter(|_| !negated),
                has_sites: false,
                ..place
            },
        );
        let inward = self.slots_where(|group| behind && uses(node, group) > 0);
        let outward = self.slots_where(|group| !negated && self.is_read_later(group, node, place));
        let has_own = |slot: &u32| {
            node.groups()
                .any(|group| group.0 == self.slots[*slot as usize].0)
        };
        let captures = self.engine.terms.traits(inner).tagged
            || !outward.is_empty()
            || inward.iter().any(has_own);
        let feature = if behind && node.walk().any(|node| matches!(node, Node::Call(_))) {
            "a call in a lookbehind"
        } else if behind && captures && !self.reads_alike_both_ways(node) {
            "a capture group in a lookbehind that varies in length or repeats it"
        } else if let Some(cases) = self.cases(&inward, &outward) {
            let branches: Vec<ExprId> = cases
                .iter()
                .map(|case| self.case(behind, negated, inner, case, true))
                .collect();
            return if let [only] = branches[..] {
                only
            } else {
                self.engine.terms.choice(&branches, 0)
            };
        } else {
            "a backreference across the edge of a lookaround, to a group with many possible values"
        };
        let content = self.case(behind, negated, inner, &[], false);
        self.obstacle(feature, content)
    }

    fn slots_where(&self, test: impl Fn(u32) -> bool) -> Vec<u32> {
        (0..)
            .zip(&self.slots)
            .filter(|(_, slot)| test(slot.0))
            .map(|(slot, _)| slot)
            .collect()
    }

    /// Whether a group is inside a lookaround, and anything but this one pass through it reads the
    /// group.
    fn is_read_later(&self, group: u32, body: &Node, place: Place) -> bool {
        let has_calls = || {
            self.tree
                .root
                .walk()
                .any(|node| matches!(node, Node::Call(_)))
        };
        body.groups().any(|inside| inside.0 == group)
            && (place.carries_captures
                || uses(body, group) < uses(&self.tree.root, group)
                || has_calls())
    }

    /// Whether a lookbehind captures the same when it is matched forwards from the one place where
    /// it can start.
    fn reads_alike_both_ways(&self, body: &Node) -> bool {
        let shows_direction = |node: &Node| match node {
            Node::Repeat { .. } => node.groups().next().is_some(),
            _ => referent(node).is_some(),
        };
        Some(body.width().0) == body.width().1
            && !(self.tree.dialect == Dialect::JavaScript && body.walk().any(shows_direction))
    }

    /// Every way to give values to the slots, unless there are too many.
    fn cases(&mut self, inward: &[u32], outward: &[u32]) -> Option<Vec<Vec<Crossing>>> {
        let mut cases = vec![Vec::new()];
        let slots = inward
            .iter()
            .map(|&slot| (slot, true))
            .chain(outward.iter().map(|&slot| (slot, false)));
        for (slot, is_inward) in slots {
            let (number, needs_text) = self.slots[slot as usize];
            let mut texts = vec![0];
            for (_, body) in self.tree.root.groups().filter(|group| group.0 == number) {
                let values = if needs_text {
                    self.values(body)?
                } else {
                    vec![Vec::new()]
                };
                texts.extend(
                    values
                        .iter()
                        .map(|value| self.engine.terms.lists.add_letters(value) + EMPTY_TEXT),
                );
            }
            texts.sort_unstable();
            texts.dedup();
            cases = product(
                &cases,
                &texts
                    .iter()
                    .map(|&text| {
                        vec![Crossing {
                            slot,
                            is_inward,
                            text,
                        }]
                    })
                    .collect::<Vec<_>>(),
            )?;
        }
        Some(cases)
    }

    /// All that a node matches, and perhaps more, unless that is too much.
    fn values(&mut self, node: &Node) -> Option<Vec<Vec<Letter>>> {
        let mut all = Vec::new();
        match node {
            Node::Set(set) => {
                let set = self.engine.letters_of(set);
                all.extend(
                    self.engine
                        .terms
                        .lists
                        .letters(set)
                        .iter()
                        .map(|&letter| vec![letter]),
                );
            }
            Node::Alt(parts) => parts
                .iter()
                .try_for_each(|part| self.values(part).map(|values| all.extend(values)))?,
            Node::Repeat { body, min, max, .. } => {
                let (once, mut so_far) = (self.values(body)?, vec![Vec::new()]);
                for count in 0..=max.filter(|&max| max as usize <= MOST_CASES)? {
                    so_far = if count == 0 {
                        so_far
                    } else {
                        product(&so_far, &once)?
                    };
                    all.extend(so_far.iter().filter(|_| count >= *min).cloned());
                }
            }
            Node::Look { .. } => all.push(Vec::new()),
            Node::Backref { .. } | Node::Call(_) | Node::Opaque { .. } => return None,
            _ => {
                all = node
                    .children()
                    .iter()
                    .try_fold(vec![Vec::new()], |all, part| {
                        product(&all, &self.values(part)?)
                    })?
            }
        }
        (all.len() <= MOST_CASES && all.iter().all(|value| value.len() <= MOST_CASES))
            .then_some(all)
    }

    /// The lookaround, where the slots that it reads and writes have these values.
    fn case(
        &mut self,
        behind: bool,
        negated: bool,
        mut inner: ExprId,
        crossings: &[Crossing],
        will_run: bool,
    ) -> ExprId {
        let terms = &mut self.engine.terms;
        let (mut body, mut after) = (
            if behind {
                terms.push_new(Expr::Stop, DONE)
            } else {
                DONE
            },
            DONE,
        );
        if behind && terms.traits(inner).tagged {
            body = terms.push_new(Expr::Commit, body);
        }
        let (inward, outward): (Vec<Crossing>, Vec<_>) =
            crossings.iter().partition(|crossing| crossing.is_inward);
        for &Crossing { slot, text, .. } in &outward {
            body = terms.push_new(Expr::Holds { slot, text }, body);
            after = if text == 0 {
                after
            } else {
                terms.push_new(Expr::Assign { slot, text }, after)
            };
        }
        if !outward.is_empty() {
            inner = terms.expr(Expr::Atomic(inner));
        }
        body = terms.push(inner, body);
        body = inward
            .iter()
            .fold(body, |body, &Crossing { slot, text, .. }| {
                terms.push_new(Expr::Assign { slot, text }, body)
            });
        self.behinds.extend((behind && will_run).then_some(body));
        let look = terms.push_new(
            if behind {
                Expr::Behind { body, negated }
            } else {
                Expr::Ahead { body, negated }
            },
            after,
        );
        let term = inward
            .iter()
            .fold(look, |term, &Crossing { slot, text, .. }| {
                terms.push_new(Expr::Holds { slot, text }, term)
            });
        terms.sequence(term)
    }
}

fn uses(node: &Node, group: u32) -> usize {
    node.walk()
        .filter_map(referent)
        .filter(|used| used.0 == group)
        .count()
}

/// Each of the first followed by each of the second, unless that is too many.
fn product<T: Clone>(firsts: &[Vec<T>], seconds: &[Vec<T>]) -> Option<Vec<Vec<T>>> {
    let all = firsts.iter().flat_map(|first| {
        seconds
            .iter()
            .map(move |second| [&first[..], second].concat())
    });
    (firsts.len() * seconds.len() <= MOST_CASES).then(|| all.collect())
}
