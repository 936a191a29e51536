//! Comparing two grammars: pairing their rules, and asking about the rules and the lexers.

use std::collections::BTreeSet;
use std::sync::Arc;

use index_vec::IndexVec;

use super::diff::Diff;
use super::entries::Entries;
use super::model::{AtomKind, Expr, Grammar, Regex, Role, RuleId, Source};
use super::options::{Notation, Options, Parser};
use super::pairing::{NEW, OLD, Pairing, Sides, renames, trust};
use super::proof::rules::Task;
use super::proof::{generated, lexer, terminals};
use super::summary::{Findings, Summary};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};

/// The default bound on the states of one search. A grammar may need hundreds of searches.
const DEFAULT_STATES: usize = 300_000;

pub(crate) fn compare(
    old: &Grammar,
    new: &Grammar,
    entries: &Entries,
    options: &Options,
) -> Result<Diff> {
    check_notations(old, new)?;
    let limits = Limits {
        max_states: options.limits.max_states.or(Some(DEFAULT_STATES)),
        ..options.limits
    };
    let budget = Budget::new(&limits);

    let mut grammars = [old.clone(), new.clone()];
    let renamed_modes = renames::align(&mut grammars[OLD], new);
    renames::declare_imports(&mut grammars);
    let mut pairing = Pairing::new(grammars.each_ref());
    // Edits are told and named as they were written, whatever is set aside from here on.
    let written = grammars.clone();
    renames::follow_respelled_tokens(&mut grammars, &mut pairing);
    let trusted = if options.trust_code {
        trust::pass_over_code(&mut grammars, &pairing)
    } else {
        Vec::new()
    };
    let before = &mut grammars[OLD];
    before.directives.adopt(&new.directives, &before.accepted);
    let entry_rules = prepare_entries(&mut grammars, &mut pairing, entries, options)?;

    let sides = grammars.each_ref();
    let findings = compare_pairs(
        sides,
        &pairing,
        &entry_rules[OLD],
        options,
        &limits,
        &budget,
    );
    let summary = Summary {
        sides,
        written: written.each_ref(),
        pairing: &pairing,
        entries,
        entry_rules,
        findings,
        confusable: renames::confusable(old, new),
    };
    Ok(Diff {
        trusted,
        ..summary.into_diff(renamed_modes)
    })
}

fn check_notations(old: &Grammar, new: &Grammar) -> Result<()> {
    if old.notation.is_comparable_with(new.notation) {
        return Ok(());
    }
    let cause = format!(
        "{} is {} and {} is {}",
        old.origin, old.notation, new.origin, new.notation
    );
    let help = "give two versions of one grammar, or name the notation with --from";
    Err(Error::usage(cause).with_help(help))
}

/// Chooses the entry rules of each side, and makes the grammars ready for comparing them.
fn prepare_entries(
    grammars: &mut [Grammar; 2],
    pairing: &mut Pairing,
    entries: &Entries,
    options: &Options,
) -> Result<[BTreeSet<RuleId>; 2]> {
    let chosen = entries.choose(grammars.each_ref(), pairing)?;
    let has_parser_rule = chosen
        .iter()
        .any(|&(side, rule)| grammars[side].rules[rule].role == Role::Syntax);
    // With terminals alone there are no tables, so a changed priority must stay in sight.
    let is_lark = grammars[NEW].notation == Notation::Lark;
    if is_lark && (has_parser_rule || options.parser == Some(Parser::Earley)) {
        for grammar in &mut *grammars {
            drop_priorities(grammar);
        }
    }
    let mut entry_rules = [BTreeSet::new(), BTreeSet::new()];
    for (side, rule) in chosen {
        let is_lexeme = grammars[side].rules[rule].role == Role::Lexeme;
        if pairing.partner(side, rule).is_none() && !is_lexeme {
            add_empty_partner(grammars, pairing, side, rule)?;
        }
        entry_rules[side].insert(rule);
        entry_rules[1 - side].extend(pairing.partner(side, rule));
    }
    Ok(entry_rules)
}

/// Compares the rules and the lexers, and then the parsers that are generated from them.
fn compare_pairs(
    sides: Sides,
    pairing: &Pairing,
    old_entries: &BTreeSet<RuleId>,
    options: &Options,
    limits: &Limits,
    budget: &Budget,
) -> Findings {
    let entries: Vec<RuleId> = old_entries.iter().copied().collect();
    // The rules of a lexer compete, so they are compared together and not pair by pair.
    let is_lexeme = |side: usize, rule: RuleId| sides[side].rules[rule].role == Role::Lexeme;
    let pairs = pairing
        .pairs()
        .filter(|&[old, new]| !is_lexeme(OLD, old) && !is_lexeme(NEW, new))
        .map(|pair| pair[OLD])
        .collect();
    let task = Task {
        sides,
        originals: sides,
        pairing,
        pairs,
        entries: &entries,
        budget,
    };
    let (rules, lexer) = rayon::join(
        || terminals::compare(&task, limits),
        || lexer::compare(sides, pairing, budget),
    );
    let mut rules: IndexVec<RuleId, _> = rules.into_iter().collect();
    let job = generated::Job {
        sides,
        pairing,
        entries: &entries,
        parser: options.parser,
        trusts_code: options.trust_code,
        limits,
        budget,
    };
    let are_tables_proven = generated::revise(&job, &mut rules, &lexer);
    Findings {
        rules,
        lexer,
        are_tables_proven,
    }
}

/// Lark's priorities change nothing that a rule matches. What they do to the LALR parser is read
/// from the shapes.
fn drop_priorities(grammar: &mut Grammar) {
    let is_priority =
        |item: &Expr| matches!(item, Expr::Atom(atom) if atom.kind == AtomKind::Precedence);
    for rule in grammar.rules.iter_mut().filter(|rule| rule.shape.is_some()) {
        if let Expr::Seq(items) = &mut rule.body {
            items.retain(|item| !is_priority(item));
            rule.body = Expr::seq(std::mem::take(items));
        }
    }
}

/// An entry rule that one side lacks is compared with a rule that matches nothing.
fn add_empty_partner(
    grammars: &mut [Grammar; 2],
    pairing: &mut Pairing,
    side: usize,
    rule: RuleId,
) -> Result<()> {
    let own = &grammars[side].rules[rule];
    let name = format!("(no {})", own.name);
    let role = own.role;
    let has_pattern = own.pattern.is_some();

    let other = &mut grammars[1 - side];
    let empty = other.define(&name, role, Source::Implied, Expr::NOTHING);
    if has_pattern {
        let never = Regex::python("(?!)".to_owned())?;
        other.rules[empty].pattern = Some(Arc::new(never));
    }
    if side == OLD {
        pairing.join(rule, empty);
    } else {
        pairing.join(empty, rule);
    }
    Ok(())
}
