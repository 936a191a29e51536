//! Pairing the rules of two versions: by name, by form, and by where they are used.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use index_vec::{IndexVec, index_vec};

use super::sides::{NEW, OLD, SIDES, Sides};
use crate::grammar::model::graph::reach;
use crate::grammar::model::{Expr, Grammar, Role, Rule, RuleId, Source};
use crate::id::IdSlice;

/// Each round can only pair the users of what the last one paired, so a few find nearly all there
/// is.
const MAX_ROUNDS: usize = 32;

/// A pair goes by the id of its old rule. A rule without a partner is *single*.
pub(crate) struct Pairing {
    partners: [IndexVec<RuleId, Option<RuleId>>; 2],
}

impl Pairing {
    /// Pairs rules by name, then by the form of their bodies, and then by where they are used.
    pub(crate) fn new(sides: Sides) -> Self {
        let mut pairing = Self {
            partners: sides.map(|grammar| index_vec![None; grammar.rules.len()]),
        };
        for (old, rule) in sides[OLD].rules.iter_enumerated() {
            if let Some(new) = sides[NEW].find(&rule.name) {
                pairing.join(old, new);
            }
        }
        pairing.join_by(sides, |_, side, rule| folded_name(&sides[side].rules[rule]));
        for _ in 0..MAX_ROUNDS {
            if !pairing.join_by_form(sides) {
                break;
            }
        }
        // Use is the weaker hint, so it is taken only when the forms give nothing more.
        for _ in 0..MAX_ROUNDS {
            if pairing.join_by_form(sides) {
                continue;
            }
            let joined_starts = pairing.join_starts(sides);
            let joined_by_use = pairing.join_by_use(sides);
            if !joined_starts && !joined_by_use {
                break;
            }
        }
        // A lexer rule that returns no token is named by its pattern, and is recognised by its
        // action.
        pairing.join_by(sides, |_, side, rule| first_action(sides[side], rule));
        pairing
    }

    pub(crate) fn partner(&self, side: usize, rule: RuleId) -> Option<RuleId> {
        self.partners[side][rule]
    }

    /// The pair that a rule is in.
    pub(crate) fn pair(&self, side: usize, rule: RuleId) -> Option<RuleId> {
        let partner = self.partner(side, rule)?;
        Some(if side == OLD { rule } else { partner })
    }

    /// A rule and its partner, by side.
    pub(crate) fn with_partner(&self, side: usize, rule: RuleId) -> [Option<RuleId>; 2] {
        let mut rules = [self.partner(side, rule); 2];
        rules[side] = Some(rule);
        rules
    }

    /// The old and the new rule of each pair.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [RuleId; 2]> + '_ {
        self.partners[OLD]
            .iter_enumerated()
            .filter_map(|(old, &new)| Some([old, new?]))
    }

    /// Whether a pair's own definitions are written differently.
    pub(crate) fn is_edited(&self, sides: Sides, [old, new]: [RuleId; 2]) -> bool {
        let old = &sides[OLD].rules[old];
        let new = &sides[NEW].rules[new];
        let is_terminal = |rule: &Rule| rule.role == Role::Terminal;
        let paired = |old, new| self.partner(OLD, old) == Some(new);
        is_terminal(old) != is_terminal(new) || !old.body.mirrors(&new.body, &paired)
    }

    /// For each old rule, whether it and all that it reaches are written as in the new grammar, but
    /// for names.
    pub(crate) fn untouched(
        &self,
        sides: Sides,
        users: &IdSlice<RuleId, Vec<RuleId>>,
    ) -> IndexVec<RuleId, bool> {
        let is_changed = |&old: &RuleId| match self.partner(OLD, old) {
            Some(new) => self.is_edited(sides, [old, new]),
            None => true,
        };
        let touched = reach(users, users.indices().filter(is_changed));
        touched.into_iter().map(|is_touched| !is_touched).collect()
    }

    /// Pairs two rules, if both are single. Returns whether it did.
    pub(crate) fn join(&mut self, old: RuleId, new: RuleId) -> bool {
        // A rule may have been added to its grammar since the pairing was made.
        for (partners, rule) in self.partners.iter_mut().zip([old, new]) {
            if partners.len() <= rule.index() {
                partners.resize(rule.index() + 1, None);
            }
        }
        if self.partners[OLD][old].is_some() || self.partners[NEW][new].is_some() {
            return false;
        }
        self.partners[OLD][old] = Some(new);
        self.partners[NEW][new] = Some(old);
        true
    }

    /// Whether a rule is single and defined.
    fn needs_partner(&self, sides: Sides, side: usize, rule: RuleId) -> bool {
        self.partner(side, rule).is_none() && sides[side].rules[rule].source != Source::Undefined
    }

    /// Pairs single rules of one role that have the same key, in order, where both sides have as
    /// many of them. Returns whether it paired any.
    fn join_by<K: Ord>(
        &mut self,
        sides: Sides,
        key: impl Fn(&Self, usize, RuleId) -> Option<K>,
    ) -> bool {
        let mut groups: BTreeMap<(u8, K), [Vec<RuleId>; 2]> = BTreeMap::new();
        for side in SIDES {
            for (id, rule) in sides[side].rules.iter_enumerated() {
                if self.needs_partner(sides, side, id)
                    && let Some(key) = key(self, side, id)
                {
                    groups.entry((rule.role as u8, key)).or_default()[side].push(id);
                }
            }
        }
        let mut joined_any = false;
        for [old, new] in groups.into_values() {
            if old.len() == new.len() {
                for (old, new) in old.into_iter().zip(new) {
                    joined_any |= self.join(old, new);
                }
            }
        }
        joined_any
    }

    fn join_by_form(&mut self, sides: Sides) -> bool {
        self.join_by(sides, |pairing, side, rule| {
            Some(pairing.form(side, &sides[side].rules[rule]))
        })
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
        match sides.map(|grammar| grammar.start) {
            [Some(old), Some(new)] => self.join(old, new),
            _ => false,
        }
    }

    /// Where the two rules of a pair use as many single rules, pairs those in order.
    fn join_by_use(&mut self, sides: Sides) -> bool {
        let mut todo: Vec<[RuleId; 2]> = self.pairs().collect();
        let mut joined_any = false;
        while let Some(rules) = todo.pop() {
            for role in [Role::Syntax, Role::Fragment, Role::Terminal] {
                let [old, new] = SIDES.map(|side| self.single_uses(sides, side, rules[side], role));
                if old.len() == new.len() {
                    for (old, new) in old.into_iter().zip(new) {
                        joined_any |= self.join(old, new);
                        todo.push([old, new]);
                    }
                }
            }
        }
        joined_any
    }

    /// The single rules of one role that a rule uses.
    fn single_uses(&self, sides: Sides, side: usize, rule: RuleId, role: Role) -> Vec<RuleId> {
        let rules = &sides[side].rules;
        let mut used = rules[rule].body.uses();
        used.retain(|&used| self.needs_partner(sides, side, used) && rules[used].role == role);
        used
    }
}

/// The name that the author gave a rule, without case, hyphens and underscores.
fn folded_name(rule: &Rule) -> Option<String> {
    rule.is_written()
        .then(|| rule.name.to_lowercase().replace(['-', '_'], ""))
}

/// A hash of the first mode that a lexer rule is in, and of its action there.
fn first_action(grammar: &Grammar, rule: RuleId) -> Option<u64> {
    if grammar.rules[rule].role != Role::Lexeme {
        return None;
    }
    for mode in &grammar.modes {
        if let Some(entry) = mode.entries.iter().find(|entry| entry.rule == rule) {
            return Some(hashed(&(&mode.name, &entry.action)));
        }
    }
    None
}

/// A hash for use within one run. Anything that is stored takes a fingerprint.
pub(crate) fn hashed(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
