//! Terminals that are matched one at a time, as in Lark and tree-sitter.
//!
//! They are compared first. The rules that use them are then compared with a few letters in place
//! of each: one for the strings that it has on both sides, and others for those of one side alone.

use index_vec::IndexVec;
use rayon::prelude::*;

use super::finding::Finding;
use super::rules::{self, Task};
use crate::alphabet::{Symbol, Word};
use crate::error::Result;
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, Regex, Role, Rule, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, SIDES, Sides, hashed};
use crate::id::IdSlice;
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Options, Outcome, Relation, View, Witness};
use crate::regex::plain::matcher::Matcher;
use crate::regex::tree::{Node, Tree};
use crate::regex::{self, Pattern};

/// The most bytes that one repeat adds to the sample of a terminal.
const MAX_REPEATED_BYTES: usize = 1_000;

/// The strings of a letter belong to the old side, to the new side, or to both.
const BOTH_SIDES: usize = 2;
const OWNERS: usize = 3;

/// By old rule.
type Findings = IdSlice<RuleId, Option<Finding>>;

/// Like [`rules::compare`], for grammars that may have terminals.
pub(crate) fn compare(task: &Task, limits: &Limits) -> Vec<Option<Finding>> {
    let sides = task.sides;
    let is_terminal = |rule: &Rule| rule.role == Role::Terminal;
    if !sides.iter().any(|side| side.rules.iter().any(is_terminal)) {
        return rules::compare(task);
    }
    let mut terminals: Vec<[RuleId; 2]> = task.pairing.pairs().collect();
    terminals.retain(|&[old, new]| {
        is_terminal(&sides[OLD].rules[old]) && is_terminal(&sides[NEW].rules[new])
    });
    let mut of_terminals = compare_terminals(task, &terminals, limits);

    let letters = Letters::new(sides, task.pairing, &of_terminals, limits);
    let lowered = SIDES.map(|side| letters.grammar(side));
    let mut findings: IndexVec<RuleId, _> = IndexVec::from_vec(rules::compare(&Task {
        sides: lowered.each_ref(),
        pairs: task.pairs.clone(),
        ..*task
    }));
    adopt_reasons(sides[OLD], &mut findings, &of_terminals);
    for [pair, _] in terminals {
        findings[pair] = of_terminals[pair].take();
    }
    findings.raw
}

/// Compares the terminals that have a pattern as regexes, and the others as rules.
fn compare_terminals(
    task: &Task,
    terminals: &[[RuleId; 2]],
    limits: &Limits,
) -> IndexVec<RuleId, Option<Finding>> {
    let [old_rules, new_rules] = task.sides.map(|grammar| &grammar.rules);
    let mut with_pattern = Vec::new();
    let mut pairs = Vec::new();
    for &[old, new] in terminals {
        if old_rules[old].pattern.is_some() {
            with_pattern.push([old, new]);
        } else {
            pairs.push(old);
        }
    }
    let mut findings: IndexVec<RuleId, _> =
        IndexVec::from_vec(rules::compare(&Task { pairs, ..*task }));
    let compare = |&[old, new]: &[RuleId; 2]| {
        (
            old,
            compare_patterns([&old_rules[old], &new_rules[new]], limits, task.budget),
        )
    };
    let compared: Vec<(RuleId, Finding)> = with_pattern.par_iter().map(compare).collect();
    for (pair, finding) in compared {
        findings[pair] = Some(finding);
    }
    findings
}

/// A terminal without a name has no line in a report, so the rule that holds it gives its reason.
fn adopt_reasons(old: &Grammar, findings: &mut Findings, of_terminals: &Findings) {
    for (id, rule) in old.rules.iter_enumerated() {
        let Some(finding) = &mut findings[id] else {
            continue;
        };
        let Some(reason) = &mut finding.reason else {
            continue;
        };
        for used in rule.body.uses() {
            if !old.rules[used].is_written()
                && let Some(terminal) = &of_terminals[used]
                && let Some(cause) = &terminal.reason
            {
                reason.clone_from(cause);
                break;
            }
        }
    }
}

/// Makes the letters that stand for the strings of terminals.
struct Letters<'a> {
    sides: Sides<'a>,
    pairing: &'a Pairing,
    findings: &'a Findings,
    /// By side and rule, a short string of each terminal.
    samples: [IndexVec<RuleId, String>; 2],
}

impl<'a> Letters<'a> {
    fn new(
        sides: Sides<'a>,
        pairing: &'a Pairing,
        findings: &'a Findings,
        limits: &Limits,
    ) -> Self {
        let samples = sides.map(|grammar| {
            let rules = grammar.rules.raw.par_iter();
            IndexVec::from_vec(
                rules
                    .map(|rule| sample(rule, limits).unwrap_or_default())
                    .collect(),
            )
        });
        Self {
            sides,
            pairing,
            findings,
            samples,
        }
    }

    /// One grammar with letters for the bodies of its terminals.
    fn grammar(&self, side: usize) -> Grammar {
        let mut grammar = self.sides[side].clone();
        for (id, rule) in grammar.rules.iter_mut_enumerated() {
            if rule.role == Role::Terminal {
                rule.body = self.body(side, id);
                rule.pattern = None;
            }
        }
        grammar
    }

    fn body(&self, side: usize, id: RuleId) -> Expr {
        let sample = &self.samples[side][id];
        if let [Some(old), Some(new)] = self.pairing.with_partner(side, id)
            && let Some(finding) = &self.findings[old]
        {
            let mut letters = Vec::new();
            if let Some(shared) = self.shared_sample([old, new], finding) {
                letters.push(owned_letter(shared, BOTH_SIDES, old));
            }
            if let Some(word) = &finding.only[side] {
                letters.push(owned_letter(&word.text(), side, id));
            }
            // This letter stands for all its other strings, and the other side never has it.
            if !finding.within[side] {
                letters.push(owned_letter(sample, side, id));
            }
            return Expr::alt(letters);
        }
        let rule = &self.sides[side].rules[id];
        if rule.pattern.is_some() {
            return owned_letter(sample, side, id);
        }
        // Without a partner, it can still be written just like a terminal of the other side.
        letter(sample, hashed(&rule.body))
    }

    /// A string that both terminals of a pair have, if one is known.
    fn shared_sample(&self, [old, new]: [RuleId; 2], finding: &Finding) -> Option<&str> {
        let old = &self.samples[OLD][old];
        let new = &self.samples[NEW][new];
        if finding.within[OLD] || old == new {
            Some(old)
        } else if finding.within[NEW] {
            Some(new)
        } else {
            None
        }
    }
}

/// A letter for some strings, of which `text` is one. Letters are equal only if their versions are.
fn letter(text: &str, version: u64) -> Expr {
    Expr::Atom(Atom {
        version,
        ..Atom::new(AtomKind::Sample, text)
    })
}

/// A letter of one terminal, and of one side or of [`BOTH_SIDES`].
fn owned_letter(text: &str, owner: usize, terminal: RuleId) -> Expr {
    letter(text, (OWNERS * terminal.index() + owner) as u64)
}

/// A short string of a rule, if it is a terminal.
fn sample(rule: &Rule, limits: &Limits) -> Option<String> {
    if rule.role != Role::Terminal {
        return None;
    }
    match &rule.pattern {
        Some(pattern) => least_match(&pattern.tree, limits),
        None => least_filled_text(&rule.body),
    }
}

/// A shortest string of a terminal that uses no other rule.
fn least_text(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Chars(set) => Some(char::from_u32(set.least()?)?.to_string()),
        Expr::Seq(items) => items.iter().map(least_text).collect(),
        Expr::Alt(choices) => choices
            .iter()
            .filter_map(least_text)
            .min_by_key(String::len),
        Expr::Repeat(body, count) if count.min > 0 => {
            let once = least_text(body)?;
            let most = MAX_REPEATED_BYTES / once.len().max(1);
            Some(once.repeat(most.min(count.min as usize)))
        }
        _ => Some(String::new()),
    }
}

/// Like [`least_text`], but never the empty string.
fn least_filled_text(expr: &Expr) -> Option<String> {
    if !matches!(expr, Expr::Alt(_)) {
        let text = least_text(expr)?;
        if !text.is_empty() {
            return Some(text);
        }
    }
    // Either one part is chosen, or all the parts may be empty. So any one of them will do.
    expr.children()
        .iter()
        .filter_map(least_filled_text)
        .min_by_key(String::len)
}

/// Compares two patterns in one view.
pub(crate) fn ask(trees: [&Tree; 2], view: View, limits: &Limits) -> Result<Comparison> {
    let [left, right] = trees.map(|tree| Pattern::from_tree(tree.clone()));
    let options = Options {
        views: vec![view],
        limits: *limits,
        ..Options::default()
    };
    regex::compare(&left, &right, &options)
}

/// The least string that a pattern matches whole.
pub(crate) fn least_match(tree: &Tree, limits: &Limits) -> Option<String> {
    let nothing = Tree::plain(Node::FAIL, tree.dialect);
    let comparison = ask([tree, &nothing], View::Full, limits).ok()?;
    Some(comparison.witness?.word.text())
}

/// Compares two terminals by their patterns, and by the notes beside those.
fn compare_patterns(rules: [&Rule; 2], limits: &Limits, budget: &Budget) -> Finding {
    let [Some(old), Some(new)] = rules.map(|rule| rule.pattern.as_deref()) else {
        return Finding::default();
    };
    let old_adapted = old.beside(new);
    let new_adapted = new.beside(old);
    let old = old_adapted.as_ref().unwrap_or(old);
    let new = new_adapted.as_ref().unwrap_or(new);

    match (difference([old, new], limits, budget), changed_note(rules)) {
        (Err(error), _) => Finding::undecided(error.message()),
        (Ok(None), None) => Finding::same(),
        (Ok(None), Some(note)) => Finding::undecided(format!(
            "the change involves {}, which is not modelled",
            note.described()
        )),
        (Ok(Some(finding)), None) => finding,
        (Ok(Some(finding)), Some(_)) => Finding {
            within: [false; 2],
            ..finding
        },
    }
}

/// A note of either rule, if their notes are not the same.
fn changed_note(rules: [&Rule; 2]) -> Option<&Atom> {
    let [old, new] = rules.map(|rule| {
        let mut atoms = rule.body.atoms();
        atoms.retain(|atom| atom.is_note());
        atoms
    });
    if old == new {
        return None;
    }
    new.first().or(old.first()).copied()
}

/// Nothing if two patterns are the same as terminals. A terminal is tried at an offset and takes
/// the first match, so that is what they must agree on.
fn difference(patterns: [&Regex; 2], limits: &Limits, budget: &Budget) -> Result<Option<Finding>> {
    if patterns[OLD].source == patterns[NEW].source {
        return Ok(None);
    }
    let trees = patterns.map(|pattern| &pattern.tree);
    let at_offsets = ask(trees, View::Offsets, limits)?;
    let Some(witness) = at_offsets.witness else {
        return Ok(at_offsets.reason.map(Finding::undecided));
    };
    let matched = [&witness.left, &witness.right].map(|outcome| match outcome {
        Outcome::Spans(Some(spans)) => spans[0].map(|(start, end)| witness.word.slice(start..end)),
        _ => None,
    });

    // The clearest witness is a string that is a whole token on one side alone.
    let whole = ask(trees, View::Full, limits)?;
    let mut finding = Finding::default();
    let candidates = matched.iter().chain([&whole.only_left, &whole.only_right]);
    for word in candidates.flatten() {
        if let Some(side) = side_that_takes_alone(trees, word, budget)? {
            finding.record(side, word.clone());
        }
    }
    let own_length = finding.witness().map(|own| own.word.len());
    finding.shortest =
        witness.shortest && own_length.is_none_or(|length| length <= witness.word.len());

    match (&finding.only, whole.relation) {
        ([None, None], _) => {
            // Only what stands around a token shows the difference.
            let [left, right] =
                matched.map(|word| Outcome::Output(word.as_ref().map(Word::quoted)));
            finding.shown = Some(Witness {
                left,
                right,
                ..witness
            });
        }
        ([None, Some(_)], Some(Relation::Subset)) => finding.within[OLD] = true,
        ([Some(_), None], Some(Relation::Superset)) => finding.within[NEW] = true,
        (_, relation) => finding.overlap = relation.map(|relation| relation != Relation::Disjoint),
    }
    Ok(Some(finding))
}

/// The side whose first match is all of a word, if the other's is not.
fn side_that_takes_alone(trees: [&Tree; 2], word: &Word, budget: &Budget) -> Result<Option<usize>> {
    let text: Vec<u32> = word
        .symbols()
        .iter()
        .filter_map(Symbol::code_point)
        .collect();
    let takes_all = |tree: &Tree| -> Result<bool> {
        let spans = Matcher::new(tree).attempt(&text, 0, &mut budget.clone())?;
        Ok(spans.is_some_and(|spans| spans[0] == Some((0, text.len()))))
    };
    Ok(match [takes_all(trees[OLD])?, takes_all(trees[NEW])?] {
        [true, false] => Some(OLD),
        [false, true] => Some(NEW),
        _ => None,
    })
}
