//! `--trust-code`: taking changed host code to behave as it did.
//!
//! The old grammar is given the new one's code wherever the two have code in the same place, and
//! the comparison then runs as usual. What is plain to see is never passed over: another token,
//! another mode, a predicate that came or went, or a text that now runs another rule's code.

use super::{NEW, OLD, Pairing, hashed, residue};
use crate::grammar::Notation;
use crate::grammar::diff::TrustedCode;
use crate::grammar::model::{Action, Atom, AtomKind, Entry, Expr, Grammar, Mode, RuleId};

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

fn atoms_of(grammar: &Grammar, rule: Option<RuleId>, kind: AtomKind) -> Vec<Atom> {
    let atoms = rule
        .map(|rule| grammar.rules[rule].body.atoms())
        .unwrap_or_default();
    atoms
        .into_iter()
        .filter(|atom| atom.kind == kind)
        .cloned()
        .collect()
}

/// Drops the actions of each rule whose actions changed, and gives a rewritten predicate its new
/// text.
fn in_rules(grammars: &mut [Grammar; 2], pairing: &Pairing, trusted: &mut Vec<TrustedCode>) {
    let mut slots: Vec<[Option<RuleId>; 2]> = Vec::new();
    slots.extend(
        grammars[NEW]
            .rules
            .indices()
            .map(|new| [pairing.partner(NEW, new), Some(new)]),
    );
    let gone = grammars[OLD]
        .rules
        .indices()
        .filter(|&old| pairing.partner(OLD, old).is_none());
    slots.extend(gone.map(|old| [Some(old), None]));
    for slot in slots {
        let [old, new] =
            [OLD, NEW].map(|side| atoms_of(&grammars[side], slot[side], AtomKind::Action));
        let actions_changed = old != new;
        let [old, new] =
            [OLD, NEW].map(|side| atoms_of(&grammars[side], slot[side], AtomKind::Predicate));
        let gone: Vec<&Atom> = old.iter().filter(|atom| !new.contains(atom)).collect();
        let come: Vec<&Atom> = new.iter().filter(|atom| !old.contains(atom)).collect();
        let rewritten: Vec<_> = if gone.len() == come.len() {
            gone.into_iter().zip(come).collect()
        } else {
            Vec::new()
        };
        if !actions_changed && rewritten.is_empty() {
            continue;
        }
        let mut change = |expr: &mut Expr| match expr {
            Expr::Atom(atom) if atom.kind == AtomKind::Action && actions_changed => {
                *expr = Expr::EMPTY
            }
            Expr::Atom(atom) => {
                if let Some((_, new)) = rewritten.iter().find(|(old, _)| *old == atom) {
                    *atom = (*new).clone();
                }
            }
            Expr::Seq(items) => *expr = Expr::seq(std::mem::take(items)),
            _ => {}
        };
        for side in [OLD, NEW] {
            let Some(rule) = slot[side] else { continue };
            grammars[side].rewrite_rule(rule, &mut change);
            if side == NEW || slot[NEW].is_none() {
                let rule = &grammars[side].rules[rule];
                trusted.push(TrustedCode {
                    name: rule.name.clone(),
                    line: rule.line().filter(|_| side == NEW),
                });
            }
        }
    }
}

fn in_mode(
    old: &mut Mode,
    new: &Mode,
    grammar: &Grammar,
    pairing: &Pairing,
    trusted: &mut Vec<TrustedCode>,
) {
    let partners = partners(&old.entries, &new.entries, pairing);
    for (entry, partner) in old.entries.iter_mut().zip(partners) {
        let Some(partner) = partner.map(|partner| &new.entries[partner]) else {
            continue;
        };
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
    let pattern = |side: usize, entry: &Entry| {
        let mut body = entry.body.clone();
        body.rewrite(&mut |expr| {
            if let Expr::Rule(rule) = expr {
                *rule = pairing
                    .pair(side, *rule)
                    .unwrap_or(RuleId::from_raw(u32::MAX));
            }
        });
        hashed(&(body, entry.line_start))
    };
    let mut free: Vec<Option<u64>> = new.iter().map(|entry| Some(pattern(NEW, entry))).collect();
    let mut partners = Vec::new();
    for entry in old {
        let wanted = Some(pattern(OLD, entry));
        let partner = free.iter().position(|pattern| *pattern == wanted);
        if let Some(partner) = partner {
            free[partner] = None;
        }
        partners.push(partner);
    }
    // `next` is the place in `new` after the last partner, and `from` the start of the run of
    // single old entries.
    let (mut next, mut from) = (0, 0);
    for end in 0..=old.len() {
        let Some(anchor) = partners.get(end).copied().unwrap_or(Some(new.len())) else {
            continue;
        };
        if anchor == next + (end - from) && free[next..anchor].iter().all(Option::is_some) {
            for (partner, position) in partners[from..end].iter_mut().zip(next..) {
                *partner = Some(position);
            }
        }
        (next, from) = (anchor + 1, end + 1);
    }
    partners
}
