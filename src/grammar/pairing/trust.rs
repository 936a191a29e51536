//! `--trust-code`: taking changed host code to behave as it did.
//!
//! The old grammar is given the new one's code wherever the two have code in the same place, and
//! the comparison then runs as usual. What is plain to see is never passed over: another token,
//! another mode, a predicate that came or went, or a text that now runs another rule's code.

use super::residue;
use super::rules::{Pairing, hashed};
use super::sides::{NEW, OLD, SIDES};
use crate::grammar::Notation;
use crate::grammar::diff::TrustedCode;
use crate::grammar::model::{Action, Atom, AtomKind, Entry, Expr, Grammar, Mode, RuleId};

/// Stands for every rule without a partner when patterns are compared.
const SINGLE_RULE: RuleId = RuleId::from_raw(u32::MAX);

/// Removes the changes to code from two grammars, and returns where they were.
pub(crate) fn pass_over_code(grammars: &mut [Grammar; 2], pairing: &Pairing) -> Vec<TrustedCode> {
    let mut trusted = Vec::new();
    for change in residue::changes(grammars.each_ref()) {
        if change.is_code {
            grammars[OLD].accepted.push(change.name.clone());
            trusted.push(TrustedCode {
                name: change.name,
                line: change.line,
            });
        }
    }
    // The actions of W3C EBNF are constraints in prose, and no code.
    if grammars[NEW].notation == Notation::Antlr {
        in_rules(grammars, pairing, &mut trusted);
    }
    let [old, new] = grammars;
    for mode in &mut old.modes {
        if let Some(position) = new.mode(&mode.name) {
            in_mode(mode, &new.modes[position], new, pairing, &mut trusted);
        }
    }
    trusted.sort_by(|one, other| (one.line, &one.name).cmp(&(other.line, &other.name)));
    trusted.dedup();
    trusted
}

fn in_rules(grammars: &mut [Grammar; 2], pairing: &Pairing, trusted: &mut Vec<TrustedCode>) {
    for new in grammars[NEW].rules.indices() {
        if pass_over_rule(grammars, pairing.with_partner(NEW, new)) {
            let rule = &grammars[NEW].rules[new];
            trusted.push(TrustedCode {
                name: rule.name.clone(),
                line: rule.line(),
            });
        }
    }
    for old in grammars[OLD].rules.indices() {
        if pairing.partner(OLD, old).is_none() && pass_over_rule(grammars, [Some(old), None]) {
            let name = grammars[OLD].rules[old].name.clone();
            trusted.push(TrustedCode { name, line: None });
        }
    }
}

/// Drops the actions of a rule if they changed, and gives a rewritten predicate its new text.
/// Returns whether there was anything to do.
fn pass_over_rule(grammars: &mut [Grammar; 2], rules: [Option<RuleId>; 2]) -> bool {
    let atoms = |kind| SIDES.map(|side| atoms_of(&grammars[side], rules[side], kind));
    let [old_actions, new_actions] = atoms(AtomKind::Action);
    let actions_changed = old_actions != new_actions;
    let [old_predicates, new_predicates] = atoms(AtomKind::Predicate);
    let rewritten = rewritten_predicates(&old_predicates, &new_predicates);
    if !actions_changed && rewritten.is_empty() {
        return false;
    }
    let mut change = |expr: &mut Expr| match expr {
        Expr::Atom(atom) if atom.kind == AtomKind::Action && actions_changed => *expr = Expr::EMPTY,
        Expr::Atom(atom) => {
            if let Some(&(_, new)) = rewritten.iter().find(|(old, _)| *old == atom) {
                *atom = new.clone();
            }
        }
        // This removes the empty sequences that dropped actions leave.
        Expr::Seq(items) => *expr = Expr::seq(std::mem::take(items)),
        _ => {}
    };
    for side in SIDES {
        if let Some(rule) = rules[side] {
            grammars[side].rewrite_rule(rule, &mut change);
        }
    }
    true
}

fn atoms_of(grammar: &Grammar, rule: Option<RuleId>, kind: AtomKind) -> Vec<Atom> {
    let Some(rule) = rule else { return Vec::new() };
    let atoms = grammar.rules[rule].body.atoms().into_iter();
    atoms.filter(|atom| atom.kind == kind).cloned().collect()
}

/// Each predicate that went with the one that came in its place, if as many came as went.
fn rewritten_predicates<'a>(old: &'a [Atom], new: &'a [Atom]) -> Vec<(&'a Atom, &'a Atom)> {
    let removed: Vec<&Atom> = old.iter().filter(|atom| !new.contains(atom)).collect();
    let added: Vec<&Atom> = new.iter().filter(|atom| !old.contains(atom)).collect();
    if removed.len() != added.len() {
        return Vec::new();
    }
    removed.into_iter().zip(added).collect()
}

/// Gives each old entry its partner's action, if only their code differs. `grammar` is the new one.
fn in_mode(
    old: &mut Mode,
    new: &Mode,
    grammar: &Grammar,
    pairing: &Pairing,
    trusted: &mut Vec<TrustedCode>,
) {
    let partners = partners(&old.entries, &new.entries, pairing);
    for (entry, partner) in old.entries.iter_mut().zip(partners) {
        let Some(partner) = partner else { continue };
        let partner = &new.entries[partner];
        if differ_in_code_alone(&entry.action, &partner.action) {
            entry.action = partner.action.clone();
            let rule = &grammar.rules[partner.rule];
            trusted.push(TrustedCode {
                name: rule.name.clone(),
                line: rule.line(),
            });
        }
    }
    if let (Some(old), Some(new)) = (&mut old.at_end, &new.at_end)
        && differ_in_code_alone(old, new)
    {
        *old = new.clone();
        trusted.push(TrustedCode {
            name: "<<EOF>>".to_owned(),
            line: None,
        });
    }
}

/// Whether two actions differ, but in nothing that is plain to see.
fn differ_in_code_alone(old: &Action, new: &Action) -> bool {
    let may_emit_alike = old.emit == new.emit || old.uncertain || new.uncertain;
    let hides_moves = |action: &Action| action.strays && action.moves.is_empty();
    let may_move_alike = old.moves == new.moves || hides_moves(old) || hides_moves(new);
    old.code != new.code && old.outlets == new.outlets && may_emit_alike && may_move_alike
}

/// For each old entry, the new one in its place: that with the same pattern, or else that between
/// the same neighbours.
fn partners(old: &[Entry], new: &[Entry], pairing: &Pairing) -> Vec<Option<usize>> {
    // The pattern of each new entry, until it is taken.
    let mut free: Vec<Option<u64>> = new
        .iter()
        .map(|entry| Some(pattern_hash(NEW, entry, pairing)))
        .collect();
    let mut partners = Vec::new();
    for entry in old {
        let wanted = Some(pattern_hash(OLD, entry, pairing));
        let partner = free.iter().position(|pattern| *pattern == wanted);
        if let Some(partner) = partner {
            free[partner] = None;
        }
        partners.push(partner);
    }

    // A gap is a stretch of old entries without partners. It is paired in order with what lies
    // between the partners of its neighbours, if that is as long and all free.
    let mut old_start = 0;
    let mut new_start = 0;
    for old_end in 0..=old.len() {
        let new_end = match partners.get(old_end) {
            Some(&Some(partner)) => partner,
            Some(None) => continue,
            None => new.len(),
        };
        let gap = &mut partners[old_start..old_end];
        if new_end == new_start + gap.len() && free[new_start..new_end].iter().all(Option::is_some)
        {
            for (partner, position) in gap.iter_mut().zip(new_start..) {
                *partner = Some(position);
            }
        }
        old_start = old_end + 1;
        new_start = new_end + 1;
    }
    partners
}

/// A hash of an entry's pattern, in which paired rules look alike.
fn pattern_hash(side: usize, entry: &Entry, pairing: &Pairing) -> u64 {
    let mut body = entry.body.clone();
    body.rewrite(&mut |expr| {
        if let Expr::Rule(rule) = expr {
            *rule = pairing.pair(side, *rule).unwrap_or(SINGLE_RULE);
        }
    });
    hashed(&(body, entry.line_start))
}
