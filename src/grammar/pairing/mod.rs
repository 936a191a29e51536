//! Which rule of the new grammar stands for which of the old.
//!
//! A pairing is only a guess that the proofs start from. A wrong one can cost a proof, but cannot
//! make one.

pub(crate) mod renames;
pub(crate) mod residue;
pub(crate) mod trust;

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::model::graph::reach;
use super::model::{Entry, Expr, Grammar, Role, Rule, RuleId, Source};

/// The old grammar, and the new.
pub(crate) type Sides<'a> = [&'a Grammar; 2];

pub(crate) const OLD: usize = 0;
pub(crate) const NEW: usize = 1;

/// A pair goes by the number of its old rule.
pub(crate) struct Pairing {
    partners: [Vec<Option<RuleId>>; 2],
}

impl Pairing {
    /// Pairs rules by name, then by the form of their bodies, and then by where they are used.
    pub(crate) fn new(sides: Sides) -> Self {
        let mut pairing = Self {
            partners: sides.map(|grammar| vec![None; grammar.rules.len()]),
        };
        for (old, rule) in sides[OLD].rules.iter_enumerated() {
            sides[NEW]
                .find(&rule.name)
                .into_iter()
                .for_each(|new| _ = pairing.join(old, new));
        }
        let folded = |rule: &Rule| rule.name.to_lowercase().replace(['-', '_'], "");
        pairing.join_by(sides, |_, _, rule| rule.is_written().then(|| folded(rule)));
        for by_use in [false, true] {
            // Each round can only pair the users of what the last one paired, so a few find nearly
            // all there is.
            for _ in 0..32 {
                let by_form =
                    pairing.join_by(sides, |pairing, side, rule| Some(pairing.form(side, rule)));
                if !(by_form || by_use && (pairing.join_starts(sides) | pairing.join_by_use(sides)))
                {
                    break;
                }
            }
        }
        // A lexer rule that returns no token is named by its pattern, and is recognised by its
        // action.
        pairing.join_by(sides, |_, side, rule| {
            let is_own = |entry: &&Entry| std::ptr::eq(&sides[side].rules[entry.rule], rule);
            let mut modes = sides[side]
                .modes
                .iter()
                .filter(|_| rule.role == Role::Lexeme);
            modes.find_map(|mode| {
                Some(hashed(&(
                    &mode.name,
                    &mode.entries.iter().find(is_own)?.action,
                )))
            })
        });
        pairing
    }

    pub(crate) fn partner(&self, side: usize, rule: RuleId) -> Option<RuleId> {
        self.partners[side][rule.index()]
    }

    /// The pair that a rule is in.
    pub(crate) fn pair(&self, side: usize, rule: RuleId) -> Option<RuleId> {
        self.partner(side, rule)
            .map(|partner| if side == OLD { rule } else { partner })
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = [RuleId; 2]> + '_ {
        self.partners[OLD]
            .iter()
            .enumerate()
            .filter_map(|(old, new)| Some([RuleId::new(old), (*new)?]))
    }

    /// Whether a pair's own definitions are written differently.
    pub(crate) fn is_edited(&self, sides: Sides, [old, new]: [RuleId; 2]) -> bool {
        let (old, new) = (&sides[OLD].rules[old], &sides[NEW].rules[new]);
        let is_terminal = |rule: &Rule| rule.role == Role::Terminal;
        is_terminal(old) != is_terminal(new)
            || !old
                .body
                .mirrors(&new.body, &|old, new| self.partner(OLD, old) == Some(new))
    }

    /// For each old rule, whether it and all that it reaches are written as in the new grammar, but
    /// for names.
    pub(crate) fn untouched(&self, sides: Sides, users: &[Vec<RuleId>]) -> Vec<bool> {
        let touched = |&old: &RuleId| {
            self.partner(OLD, old)
                .is_none_or(|new| self.is_edited(sides, [old, new]))
        };
        reach(users, RuleId::all(users.len()).filter(touched))
            .into_iter()
            .map(|touched| !touched)
            .collect()
    }

    /// Pairs two rules, if both are single.
    pub(crate) fn join(&mut self, old: RuleId, new: RuleId) -> bool {
        for (partners, rule) in self.partners.iter_mut().zip([old, new]) {
            partners.resize(partners.len().max(rule.index() + 1), None);
        }
        let free =
            self.partners[OLD][old.index()].is_none() && self.partners[NEW][new.index()].is_none();
        if free {
            (
                self.partners[OLD][old.index()],
                self.partners[NEW][new.index()],
            ) = (Some(new), Some(old));
        }
        free
    }

    fn is_single(&self, sides: Sides, side: usize, rule: RuleId) -> bool {
        self.partner(side, rule).is_none() && sides[side].rules[rule].source != Source::Undefined
    }

    /// Pairs single rules of one role that have the same key, in order, where both sides have as
    /// many of them.
    fn join_by<K: Ord>(
        &mut self,
        sides: Sides,
        key: impl Fn(&Self, usize, &Rule) -> Option<K>,
    ) -> bool {
        let mut groups: BTreeMap<(u8, K), [Vec<RuleId>; 2]> = BTreeMap::new();
        for side in [OLD, NEW] {
            for (id, rule) in sides[side]
                .rules
                .iter_enumerated()
                .filter(|&(id, _)| self.is_single(sides, side, id))
            {
                if let Some(key) = key(self, side, rule) {
                    groups.entry((rule.role as u8, key)).or_default()[side].push(id);
                }
            }
        }
        let even = groups
            .into_values()
            .filter(|[old, new]| old.len() == new.len());
        even.flat_map(|[old, new]| old.into_iter().zip(new))
            .fold(false, |any, (old, new)| self.join(old, new) | any)
    }

    /// A hash of the body in which all single rules look alike.
    fn form(&self, side: usize, rule: &Rule) -> u64 {
        if let Some(pattern) = &rule.pattern {
            return hashed(&pattern.source);
        }
        let mut hasher = DefaultHasher::new();
        rule.body.walk(&mut |expr| match expr {
            Expr::Rule(used) => self.pair(side, *used).hash(&mut hasher),
            Expr::Repeat(_, count) => count.hash(&mut hasher),
            Expr::Seq(_) | Expr::Alt(_) | Expr::Minus(_) => {
                (std::mem::discriminant(expr), expr.children().len()).hash(&mut hasher);
            }
            _ => expr.hash(&mut hasher),
        });
        hasher.finish()
    }

    fn join_starts(&mut self, sides: Sides) -> bool {
        sides[OLD]
            .start
            .zip(sides[NEW].start)
            .is_some_and(|(old, new)| self.join(old, new))
    }

    /// Where the two rules of a pair use as many single rules, pairs those in order.
    fn join_by_use(&mut self, sides: Sides) -> bool {
        let (mut todo, mut any): (Vec<[RuleId; 2]>, bool) = (self.pairs().collect(), false);
        while let Some(pair) = todo.pop() {
            for role in [Role::Syntax, Role::Fragment, Role::Terminal] {
                let [old, new] = [OLD, NEW].map(|side| {
                    let mut used = sides[side].rules[pair[side]].body.uses();
                    used.retain(|&rule| {
                        self.is_single(sides, side, rule) && sides[side].rules[rule].role == role
                    });
                    used
                });
                if old.len() == new.len() {
                    for (old, new) in old.into_iter().zip(new) {
                        any |= self.join(old, new);
                        todo.push([old, new]);
                    }
                }
            }
        }
        any
    }
}

pub(crate) fn hashed(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
