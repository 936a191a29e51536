//! Terminals that are matched one at a time, as in Lark and tree-sitter.
//!
//! They are compared first. The rules that use them are then compared with a few letters in place
//! of each: one for the strings that it has on both sides, and others for those of one side alone.

use rayon::prelude::*;

use super::finding::Finding;
use super::rules::{self, Task};
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, Regex, Role, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides, hashed};
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Options, Outcome, Relation, View, Witness};
use crate::regex::plain::matcher::Matcher;
use crate::regex::tree::{Node, Tree};
use crate::regex::{self, Pattern};

/// Like [`rules::compare`], for grammars that may have terminals.
pub(crate) fn compare(task: &Task, limits: &Limits) -> Vec<Option<Finding>> {
    let &Task {
        sides,
        pairing,
        budget,
        ..
    } = task;
    let is_terminal = |side: usize, rule: RuleId| sides[side].rules[rule].role == Role::Terminal;
    if !sides
        .iter()
        .flat_map(|grammar| &grammar.rules)
        .any(|rule| rule.role == Role::Terminal)
    {
        return rules::compare(task);
    }
    let pairs: Vec<[RuleId; 2]> = pairing
        .pairs()
        .filter(|&[old, new]| is_terminal(OLD, old) && is_terminal(NEW, new))
        .collect();
    let (patterns, plain): (Vec<[RuleId; 2]>, Vec<_>) = pairs
        .iter()
        .partition(|pair| sides[OLD].rules[pair[OLD]].pattern.is_some());
    let mut own = rules::compare(&Task {
        pairs: plain.iter().map(|pair| pair[OLD]).collect(),
        ..*task
    });
    let compare = |&[old, new]: &[RuleId; 2]| {
        compare_patterns(
            [&sides[OLD].rules[old], &sides[NEW].rules[new]],
            limits,
            budget,
        )
    };
    for (pair, finding) in patterns
        .iter()
        .zip(patterns.par_iter().map(compare).collect::<Vec<_>>())
    {
        own[pair[OLD].index()] = Some(finding);
    }

    let lowered = lower(sides, pairing, &own, limits);
    let mut findings = rules::compare(&Task {
        sides: lowered.each_ref(),
        pairs: task.pairs.clone(),
        ..*task
    });
    // A terminal without a name has no line in a report, so the rule that holds it gives its
    // reason.
    for (rule, finding) in sides[OLD].rules.iter().zip(&mut findings) {
        let mut unnamed = rule
            .body
            .uses()
            .into_iter()
            .filter(|&used| !sides[OLD].rules[used].is_written());
        if let Some(Finding {
            reason: Some(reason),
            ..
        }) = finding
            && let Some(cause) =
                unnamed.find_map(|used| own[used.index()].as_ref()?.reason.as_ref())
        {
            reason.clone_from(cause);
        }
    }
    pairs
        .iter()
        .for_each(|pair| findings[pair[OLD].index()] = own[pair[OLD].index()].take());
    findings
}

/// Both grammars with letters for the bodies of their terminals.
fn lower(
    sides: Sides,
    pairing: &Pairing,
    findings: &[Option<Finding>],
    limits: &Limits,
) -> [Grammar; 2] {
    let samples = sides.map(|grammar| {
        let sample = |rule: &Rule| match &rule.pattern {
            _ if rule.role != Role::Terminal => None,
            Some(pattern) => least_match(&pattern.tree, limits),
            None => least_text(&rule.body, true),
        };
        grammar
            .rules
            .raw
            .par_iter()
            .map(|rule| sample(rule).unwrap_or_default())
            .collect::<Vec<String>>()
    });
    [OLD, NEW].map(|side| {
        let mut grammar = sides[side].clone();
        for (id, rule) in grammar
            .rules
            .iter_mut_enumerated()
            .filter(|(_, rule)| rule.role == Role::Terminal)
        {
            let letter = |text: &str, owner: usize, id: RuleId| {
                Expr::Atom(Atom {
                    version: (3 * id.index() + owner) as u64,
                    ..Atom::new(AtomKind::Sample, text)
                })
            };
            let mut letters = Vec::new();
            let pair = pairing.pair(side, id).and_then(|old| {
                Some((
                    [old, pairing.partner(OLD, old)?],
                    findings[old.index()].as_ref()?,
                ))
            });
            if let Some((rules, finding)) = pair {
                let [old, new] = [OLD, NEW].map(|side| &samples[side][rules[side].index()]);
                let shared = if finding.within[OLD] || old == new {
                    Some(old)
                } else {
                    finding.within[NEW].then_some(new)
                };
                letters.extend(shared.map(|text| letter(text, 2, rules[OLD])));
                letters.extend(
                    finding.only[side]
                        .as_ref()
                        .map(|word| letter(&word.text(), side, id)),
                );
            }
            if pair.is_none() && rule.pattern.is_none() {
                // Without a partner, it can still be written just like a terminal of the other
                // side.
                letters.push(Expr::Atom(Atom {
                    version: hashed(&rule.body),
                    ..Atom::new(AtomKind::Sample, &samples[side][id.index()])
                }));
            } else if pair.is_none_or(|(_, finding)| !finding.within[side]) {
                letters.push(letter(&samples[side][id.index()], side, id));
            }
            (rule.body, rule.pattern) = (Expr::alt(letters), None);
        }
        grammar
    })
}

/// A shortest string of a terminal that uses no other rule: any, or one that is `filled` with some
/// character.
fn least_text(expr: &Expr, filled: bool) -> Option<String> {
    let least = |filled| {
        expr.children()
            .iter()
            .filter_map(|child| least_text(child, filled))
            .min_by_key(String::len)
    };
    let text = match expr {
        Expr::Chars(set) => char::from_u32(set.least()?)?.to_string(),
        Expr::Seq(items) => items
            .iter()
            .map(|item| least_text(item, false))
            .collect::<Option<String>>()?,
        Expr::Alt(_) => least(filled)?,
        Expr::Repeat(_, count) if count.min > 0 => {
            let once = least(false)?;
            once.repeat((count.min as usize).min(1_000 / once.len().max(1)))
        }
        _ => String::new(),
    };
    if filled && text.is_empty() {
        least(true)
    } else {
        Some(text)
    }
}

pub(crate) fn ask(
    trees: [&Tree; 2],
    view: View,
    limits: &Limits,
) -> crate::error::Result<Comparison> {
    let [left, right] = trees.map(|tree| Pattern::from_tree(tree.clone()));
    regex::compare(
        &left,
        &right,
        &Options {
            views: vec![view],
            limits: *limits,
            ..Options::default()
        },
    )
}

pub(crate) fn least_match(tree: &Tree, limits: &Limits) -> Option<String> {
    let nothing = Tree::plain(Node::FAIL, tree.dialect);
    Some(
        ask([tree, &nothing], View::Full, limits)
            .ok()?
            .witness?
            .word
            .text(),
    )
}

/// A terminal is tried at an offset and takes the first match, so that is what two patterns must
/// agree on.
fn compare_patterns(rules: [&Rule; 2], limits: &Limits, budget: &Budget) -> Finding {
    let [Some(old), Some(new)] = rules.map(|rule| rule.pattern.as_deref()) else {
        return Finding::default();
    };
    let [old_notes, new_notes] = rules
        .map(|rule| Vec::from_iter(rule.body.atoms().into_iter().filter(|atom| atom.is_note())));
    let (for_old, for_new) = (old.beside(new), new.beside(old));
    let (old, new) = (
        for_old.as_ref().unwrap_or(old),
        for_new.as_ref().unwrap_or(new),
    );
    let found = if old.source == new.source {
        Ok(None)
    } else {
        difference([old, new], limits, budget)
    };
    match (found, new_notes.first().or(old_notes.first())) {
        (Ok(Some(finding)), _) if old_notes != new_notes => Finding {
            within: [false; 2],
            ..finding
        },
        (Ok(Some(finding)), _) => finding,
        (Ok(None), Some(note)) if old_notes != new_notes => Finding::undecided(format!(
            "the change involves {}, which is not modelled",
            note.described()
        )),
        (Ok(None), _) => Finding::same(),
        (Err(error), _) => Finding::undecided(error.message()),
    }
}

fn difference(
    patterns: [&Regex; 2],
    limits: &Limits,
    budget: &Budget,
) -> crate::error::Result<Option<Finding>> {
    let trees = patterns.map(|pattern| &pattern.tree);
    let first = ask(trees, View::Offsets, limits)?;
    let Some(witness) = first.witness else {
        return Ok(first.reason.map(Finding::undecided));
    };
    let matched = [&witness.left, &witness.right].map(|outcome| match outcome {
        Outcome::Spans(Some(spans)) => spans[0].map(|(start, end)| witness.word.slice(start..end)),
        _ => None,
    });
    let (whole, mut finding) = (ask(trees, View::Full, limits)?, Finding::default());
    for word in matched
        .iter()
        .chain([&whole.only_left, &whole.only_right])
        .flatten()
    {
        let text: Vec<u32> = word
            .symbols()
            .iter()
            .filter_map(Symbol::code_point)
            .collect();
        let [old, new] =
            trees.map(|tree| Matcher::new(tree).attempt(&text, 0, &mut budget.clone()));
        let [old, new] =
            [old?, new?].map(|spans| spans.is_some_and(|spans| spans[0] == Some((0, text.len()))));
        if old != new {
            finding.record(if old { OLD } else { NEW }, word.clone());
        }
    }
    finding.shortest = witness.shortest
        && finding
            .witness()
            .is_none_or(|own| own.word.len() <= witness.word.len());
    match (whole.relation, finding.only.each_ref().map(Option::is_some)) {
        (_, [false, false]) => {
            let [left, right] =
                matched.map(|word| Outcome::Output(word.as_ref().map(Word::quoted)));
            finding.shown = Some(Witness {
                left,
                right,
                ..witness
            });
        }
        (Some(Relation::Subset), [false, true]) => finding.within[OLD] = true,
        (Some(Relation::Superset), [true, false]) => finding.within[NEW] = true,
        (relation, _) => finding.overlap = relation.map(|relation| relation != Relation::Disjoint),
    }
    Ok(Some(finding))
}
