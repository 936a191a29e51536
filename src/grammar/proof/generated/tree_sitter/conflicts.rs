//! How tree-sitter settles conflicts by precedence and associativity.

use std::cmp::Ordering;

use crate::grammar::model::shape::{Associativity, Ordered, Precedence, Rank};
use crate::grammar::proof::generated::action::Action;
use crate::grammar::proof::generated::flat::Flat;
use crate::grammar::proof::lr::{Item, LrState, Nonterminal, ProductionId, Symbol, TokenId};

/// Who is left of a conflict between a shift and some reductions.
enum Winner {
    Shift,
    Reductions,
    Both,
}

/// What is left of the actions on a token. The parser tries all that are left.
pub(crate) fn actions(flat: &Flat, state: &LrState, token: TokenId) -> Vec<Action> {
    let reductions = best_reductions(flat, state, token);
    let mut actions: Vec<Action> = reductions.iter().copied().map(Action::Reduce).collect();
    let Some(next) = state.after(Symbol::Token(token)) else {
        return actions;
    };
    match settle(flat, state, token, &reductions) {
        Winner::Shift => actions = vec![Action::Shift(next)],
        Winner::Reductions => {}
        Winner::Both => actions.push(Action::Shift(next)),
    }
    actions
}

/// The reductions on a token that no other outranks.
fn best_reductions(flat: &Flat, state: &LrState, token: TokenId) -> Vec<ProductionId> {
    let mut best = Vec::new();
    for production in state.reductions_on(token) {
        match against_reductions(flat, &flat.final_rank(production), production, &best) {
            Ordering::Greater => best = vec![production],
            Ordering::Equal => best.push(production),
            Ordering::Less => {}
        }
    }
    best
}

/// Settles between the shift of a token and the best `reductions` on it.
fn settle(flat: &Flat, state: &LrState, token: TokenId, reductions: &[ProductionId]) -> Winner {
    let Some(&first) = reductions.first() else {
        return Winner::Shift;
    };
    let shifts = shifting_items(flat, state, token);

    // The helper of a repeat is ambiguous on purpose. In conflict with itself alone, it reduces.
    let is_of_first_rule = |production| flat.bnf.rule_of(production) == flat.bnf.rule_of(first);
    if flat.rule_of(first).is_repeat
        && shifts.iter().all(|item| is_of_first_rule(item.production))
        && state.reductions_on(token).all(is_of_first_rule)
    {
        return Winner::Reductions;
    }

    let mut has_higher_shift = false;
    let mut has_lower_shift = false;
    for item in shifts {
        match against_reductions(flat, &flat.rank_at(item), item.production, reductions) {
            Ordering::Greater => has_higher_shift = true,
            Ordering::Less => has_lower_shift = true,
            Ordering::Equal => {}
        }
    }
    let all_associate = |side| {
        let mut ranks = reductions.iter().map(|&own| flat.final_rank(own));
        ranks.all(|rank| rank.associativity == Some(side))
    };
    match (has_higher_shift, has_lower_shift) {
        (true, false) => Winner::Shift,
        (false, true) => Winner::Reductions,
        (false, false) if all_associate(Associativity::Left) => Winner::Reductions,
        (false, false) if all_associate(Associativity::Right) => Winner::Shift,
        _ => Winner::Both,
    }
}

/// The productions that have been begun and that go on with a token.
fn shifting_items(flat: &Flat, state: &LrState, token: TokenId) -> Vec<Item> {
    let goes_on = |item: Item| match flat.bnf.rest(item).first() {
        Some(&next) => flat.bnf.can_begin(next, token),
        None => false,
    };
    let items = state.kernel.iter().copied();
    items
        .filter(|&item| item.dot > 0 && goes_on(item))
        .collect()
}

/// Whether the only choice is between `(R R) R` and `R (R R)` for a repeat `R`. Reducing then loses
/// nothing.
pub(crate) fn is_repetition(flat: &Flat, state: &LrState, token: TokenId) -> bool {
    let mut reductions = state.reductions_on(token);
    let (Some(production), None) = (reductions.next(), reductions.next()) else {
        return false;
    };
    let rule = flat.bnf.rule_of(production);
    flat.rules[rule].is_repeat
        && flat.bnf.productions[production].symbols == [Symbol::Rule(rule); 2]
        && shifting_items(flat, state, token) == [Item { production, dot: 1 }]
}

/// One party to a conflict.
struct Contender<'c> {
    rank: &'c Rank,
    rules: &'c [Nonterminal],
}

impl Contender<'_> {
    /// Nothing if its precedence is a name.
    fn level(&self) -> Option<i32> {
        match self.rank.precedence {
            None => Some(0),
            Some(Precedence::Level(level)) => Some(level),
            Some(Precedence::Named(_)) => None,
        }
    }

    fn is(&self, member: &Ordered<Nonterminal>) -> bool {
        match member {
            Ordered::Precedence(name) => {
                matches!(&self.rank.precedence, Some(Precedence::Named(own)) if own == name)
            }
            Ordered::Rule(rule) => self.rules.contains(rule),
        }
    }
}

/// How a production with some rank stands to the reductions so far. Those count as one party, with
/// the rank of the last.
fn against_reductions(
    flat: &Flat,
    rank: &Rank,
    production: ProductionId,
    reductions: &[ProductionId],
) -> Ordering {
    let Some(&last) = reductions.last() else {
        return Ordering::Greater;
    };
    let own = Contender {
        rank,
        rules: &[flat.bnf.rule_of(production)],
    };
    let rules: Vec<Nonterminal> = reductions
        .iter()
        .map(|&own| flat.bnf.rule_of(own))
        .collect();
    let others = Contender {
        rank: &flat.final_rank(last),
        rules: &rules,
    };
    compare(flat, &own, &others)
}

/// Numbers are compared with one another, and all else by the first list that holds both.
fn compare(flat: &Flat, left: &Contender, right: &Contender) -> Ordering {
    if let (Some(left), Some(right)) = (left.level(), right.level())
        && (left, right) != (0, 0)
    {
        return left.cmp(&right);
    }
    for list in &flat.precedences {
        // The earlier member wins.
        let mut has_seen_left = false;
        let mut has_seen_right = false;
        for member in list {
            if left.is(member) {
                if has_seen_right {
                    return Ordering::Less;
                }
                has_seen_left = true;
            } else if right.is(member) {
                if has_seen_left {
                    return Ordering::Greater;
                }
                has_seen_right = true;
            }
        }
    }
    Ordering::Equal
}
