//! Comparing two grammars: choosing the entry rules, and asking about the rules and the lexers.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::diff::Diff;
use super::model::graph::Graph;
use super::model::{AtomKind, Expr, Grammar, Regex, Role, Rule, RuleId, Source};
use super::pairing::{NEW, OLD, Pairing, Sides, renames, trust};
use super::proof::rules::Task;
use super::proof::{generated, lexer, terminals};
use super::summary::Summary;
use super::{Notation, Options, Parser};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::text::{listed, quote};

/// The default bound on the states of one search. A grammar may need hundreds of searches.
const DEFAULT_STATES: usize = 300_000;

/// Which rules count toward the verdict.
pub(crate) enum Entries<'a> {
    /// The start rule, the rules that no other uses, and the lexer.
    Default,
    /// These rules and modes. It is an error if neither side has one.
    Named(&'a [String]),
    /// Those of an earlier comparison, as far as they are still there.
    Like(&'a Diff),
}

pub(crate) fn compare(
    old: &Grammar,
    new: &Grammar,
    entries: &Entries,
    options: &Options,
) -> Result<Diff> {
    let is_plain = |grammar: &Grammar| matches!(grammar.notation, Notation::Abnf | Notation::Ebnf);
    if old.notation != new.notation && !(is_plain(old) && is_plain(new)) {
        let cause = format!(
            "{} is {} and {} is {}",
            old.origin, old.notation, new.origin, new.notation
        );
        return Err(Error::usage(cause)
            .with_help("give two versions of one grammar, or name the notation with --from"));
    }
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
    let Grammar {
        directives,
        accepted,
        ..
    } = &mut grammars[OLD];
    directives.adopt(&new.directives, accepted);
    let chosen = choose(grammars.each_ref(), &pairing, entries)?;
    let has_parser = chosen
        .iter()
        .any(|&(side, rule)| grammars[side].rules[rule].role == Role::Syntax);
    if new.notation == Notation::Lark && (has_parser || options.parser == Some(Parser::Earley)) {
        grammars.iter_mut().for_each(drop_priorities);
    }
    let mut counts = [BTreeSet::new(), BTreeSet::new()];
    for (side, rule) in chosen {
        if pairing.partner(side, rule).is_none() && grammars[side].rules[rule].role != Role::Lexeme
        {
            add_empty_partner(&mut grammars, &mut pairing, side, rule)?;
        }
        counts[side].insert(rule);
        counts[1 - side].extend(pairing.partner(side, rule));
    }

    let sides = grammars.each_ref();
    let is_lexeme = |side: usize, rule: RuleId| sides[side].rules[rule].role == Role::Lexeme;
    let pairs = pairing
        .pairs()
        .filter(|&[old, new]| !is_lexeme(OLD, old) && !is_lexeme(NEW, new))
        .map(|pair| pair[OLD]);
    let counted: Vec<RuleId> = counts[OLD].iter().copied().collect();
    let task = Task {
        sides,
        originals: sides,
        pairing: &pairing,
        pairs: pairs.collect(),
        entries: &counted,
        budget: &budget,
    };
    let (mut rules, lexer) = rayon::join(
        || terminals::compare(&task, &limits),
        || lexer::compare(sides, &pairing, &budget),
    );
    let (parser, trusts_code) = (options.parser, options.trust_code);
    let job = generated::Job {
        sides,
        pairing: &pairing,
        entries: &counted,
        parser,
        trusts_code,
        limits: &limits,
        budget: &budget,
    };
    let are_tables_proven = generated::revise(&job, &mut rules, &lexer);
    let confusable = renames::confusable(old, new);
    let graphs = sides.map(Graph::new);
    let summary = Summary {
        sides,
        written: written.each_ref(),
        pairing: &pairing,
        graphs,
        rules,
        lexer,
        counts,
        confusable,
        are_tables_proven,
    };
    Ok(Diff {
        trusted,
        ..summary.into_diff(entries, renamed_modes)
    })
}

/// Lark's priorities change nothing that a rule matches. What they do to the LALR parser is read
/// from the shapes.
fn drop_priorities(grammar: &mut Grammar) {
    for rule in grammar.rules.iter_mut().filter(|rule| rule.shape.is_some()) {
        if let Expr::Seq(items) = &mut rule.body {
            items.retain(
                |item| !matches!(item, Expr::Atom(atom) if atom.kind == AtomKind::Precedence),
            );
            rule.body = Expr::seq(std::mem::take(items));
        }
    }
}

/// The entry rules, each with its side.
fn choose(sides: Sides, pairing: &Pairing, entries: &Entries) -> Result<Vec<(usize, RuleId)>> {
    let find = |name: &str| {
        let on_either = |name: &str| {
            [NEW, OLD]
                .into_iter()
                .find_map(|side| Some((side, sides[side].find(name)?)))
        };
        on_either(name).or_else(|| on_either(&format!("{{{name}}}")))
    };
    match entries {
        Entries::Like(diff) => Ok(diff
            .rules
            .iter()
            .filter(|rule| rule.entry)
            .filter_map(|rule| find(&rule.name))
            .collect()),
        Entries::Named(names) => {
            let rules = names
                .iter()
                .filter(|name| find(name).is_some() || sides[NEW].mode(name).is_none());
            rules
                .map(|name| find(name).ok_or_else(|| unknown_rule(sides[NEW], name)))
                .collect()
        }
        Entries::Default => {
            let of_side = |side: usize| {
                let (grammar, graph) = (sides[side], Graph::new(sides[side]));
                // Rules that use only one another are entries too, or a change among them would go
                // unseen.
                let mut is_entry = vec![false; grammar.rules.len()];
                for members in &graph.components {
                    let inside: BTreeSet<_> = members.iter().collect();
                    let is_top = members
                        .iter()
                        .flat_map(|&rule| &graph.users[rule.index()])
                        .all(|user| inside.contains(user));
                    // A file whose first rule is a helper is written from the bottom up.
                    let is_top_down = grammar
                        .start
                        .is_none_or(|start| graph.users[start.index()].is_empty());
                    let place = |&&rule: &&RuleId| {
                        grammar.rules[rule]
                            .line()
                            .map(|line| line as isize * if is_top_down { -1 } else { 1 })
                    };
                    let top = members
                        .iter()
                        .max_by_key(|rule| (Some(**rule) == grammar.start, place(rule)));
                    top.into_iter()
                        .for_each(|&top| is_entry[top.index()] = is_top);
                }
                // A file of nothing but fragments is there to be imported.
                let is_library = grammar
                    .rules
                    .iter()
                    .all(|rule| rule.role == Role::Fragment || !rule.is_written());
                let is_own = move |rule: &Rule| {
                    rule.is_written()
                        && (is_library || matches!(rule.role, Role::Syntax | Role::Terminal))
                };
                let rules = RuleId::all(is_entry.len())
                    .filter(move |&rule| is_entry[rule.index()] && is_own(&grammar.rules[rule]));
                // A core rule that is restated on one side alone is no part of the grammar until it
                // is used.
                let is_core = move |rule| {
                    pairing
                        .partner(side, rule)
                        .is_some_and(|other| !sides[1 - side].rules[other].is_written())
                };
                rules
                    .filter(move |&rule| !is_core(rule))
                    .chain(grammar.start)
                    .map(move |rule| (side, rule))
            };
            Ok(of_side(NEW).chain(of_side(OLD)).collect())
        }
    }
}

fn unknown_rule(grammar: &Grammar, name: &str) -> Error {
    let names: Vec<&str> = grammar
        .rules
        .iter()
        .filter(|rule| rule.is_written())
        .map(|rule| rule.name.as_str())
        .collect();
    let start: String = name.to_lowercase().chars().take(4).collect();
    let near: Vec<&str> = names
        .iter()
        .copied()
        .filter(|other| other.to_lowercase().contains(&start))
        .collect();
    let help = format!(
        "it has {}",
        listed(if near.is_empty() { &names } else { &near })
    );
    Error::usage(format!("neither version has a rule {}", quote(name)))
        .within(&grammar.origin)
        .with_help(help)
}

/// An entry rule that one side lacks is compared with a rule that matches nothing.
fn add_empty_partner(
    grammars: &mut [Grammar; 2],
    pairing: &mut Pairing,
    side: usize,
    rule: RuleId,
) -> Result<()> {
    let Rule {
        name,
        role,
        pattern,
        ..
    } = grammars[side].rules[rule].clone();
    let other = &mut grammars[1 - side];
    let empty = other.define(
        &format!("(no {name})"),
        role,
        Source::Implied,
        Expr::NOTHING,
    );
    other.rules[empty].pattern = pattern
        .map(|_| Regex::python("(?!)".to_owned()).map(Arc::new))
        .transpose()?;
    if side == OLD {
        pairing.join(rule, empty)
    } else {
        pairing.join(empty, rule)
    };
    Ok(())
}
