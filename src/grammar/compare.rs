//! Comparing two grammars: choosing the entry rules, asking about rules and lexers, and telling causes from effects.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::diff::{Diff, Edit, RuleDiff, worst};
use super::finding::Finding;
use super::graph::{Graph, reach};
use super::model::{Expr, Grammar, Regex, Role, Rule, RuleId, Source, fingerprint};
use super::pairing::{NEW, OLD, Pairing, Sides};
use super::read::GAP;
use super::rules::Task;
use super::{Notation, lexer, listed, renames, terminals};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use crate::result::Verdict;
use crate::text::quote;

/// The default bound on the states of one search. A grammar may need hundreds of searches.
const DEFAULT_STATES: usize = 300_000;

/// Which rules count toward the verdict.
pub(super) enum Entries<'a> {
    /// The start rule, the rules that no other uses, and the lexer.
    Default,
    /// These rules and modes. It is an error if neither side has one.
    Named(&'a [String]),
    /// Those of an earlier comparison, as far as they are still there.
    Like(&'a Diff),
}

pub(super) fn compare(old: &Grammar, new: &Grammar, entries: &Entries, limits: &Limits) -> Result<Diff> {
    let is_plain = |grammar: &Grammar| matches!(grammar.notation, Notation::Abnf | Notation::Ebnf);
    if old.notation != new.notation && !(is_plain(old) && is_plain(new)) {
        let cause = format!("{} is {} and {} is {}", old.origin, old.notation, new.origin, new.notation);
        return Err(Error::usage(cause).with_help("give two versions of one grammar, or name the notation with --from"));
    }
    let limits = Limits { max_states: limits.max_states.or(Some(DEFAULT_STATES)), ..*limits };
    let budget = Budget::new(&limits);
    let mut grammars = [old.clone(), new.clone()];
    let renamed_modes = renames::align(&mut grammars[OLD], new);
    let mut pairing = Pairing::new(grammars.each_ref());
    let chosen = choose(grammars.each_ref(), &pairing, entries)?;
    let mut counts = [BTreeSet::new(), BTreeSet::new()];
    for (side, rule) in chosen {
        if pairing.partner(side, rule).is_none() && grammars[side].rules[rule].role != Role::Lexeme {
            add_empty_partner(&mut grammars, &mut pairing, side, rule)?;
        }
        counts[side].insert(rule);
        counts[1 - side].extend(pairing.partner(side, rule));
    }

    let sides = grammars.each_ref();
    let is_lexeme = |side: usize, rule: RuleId| sides[side].rules[rule].role == Role::Lexeme;
    let pairs =
        pairing.pairs().filter(|&[old, new]| !is_lexeme(OLD, old) && !is_lexeme(NEW, new)).map(|pair| pair[OLD]);
    let counted: Vec<RuleId> = counts[OLD].iter().copied().collect();
    let task =
        Task { sides, originals: sides, pairing: &pairing, pairs: pairs.collect(), entries: &counted, budget: &budget };
    let (rules, lexer) =
        rayon::join(|| terminals::compare(&task, &limits), || lexer::compare(sides, &pairing, &budget));
    let confusable = renames::confusable(old, new);
    let graphs = sides.map(Graph::new);
    let summary = Summary {
        sides,
        written: [old, new].map(|own| own.rules.len()),
        pairing: &pairing,
        graphs,
        rules,
        lexer,
        counts,
        confusable,
    };
    Ok(summary.into_diff(entries, renamed_modes))
}

/// The entry rules, each with its side.
fn choose(sides: Sides, pairing: &Pairing, entries: &Entries) -> Result<Vec<(usize, RuleId)>> {
    let find = |name: &str| {
        let on_either = |name: &str| [NEW, OLD].into_iter().find_map(|side| Some((side, sides[side].find(name)?)));
        on_either(name).or_else(|| on_either(&format!("{{{name}}}")))
    };
    match entries {
        Entries::Like(diff) => {
            Ok(diff.rules.iter().filter(|rule| rule.entry).filter_map(|rule| find(&rule.name)).collect())
        }
        Entries::Named(names) => {
            let rules = names.iter().filter(|name| find(name).is_some() || sides[NEW].mode(name).is_none());
            rules.map(|name| find(name).ok_or_else(|| unknown_rule(sides[NEW], name))).collect()
        }
        Entries::Default => {
            let of_side = |side: usize| {
                let (grammar, graph) = (sides[side], Graph::new(sides[side]));
                // Rules that use only one another are entries too, or a change among them would go unseen.
                let mut is_entry = vec![false; grammar.rules.len()];
                for members in &graph.components {
                    let inside: BTreeSet<_> = members.iter().collect();
                    let is_top = members.iter().flat_map(|&rule| &graph.users[rule]).all(|user| inside.contains(user));
                    // A file whose first rule is a helper is written from the bottom up.
                    let is_top_down = grammar.start.is_none_or(|start| graph.users[start].is_empty());
                    let place = |&&rule: &&RuleId| {
                        grammar.rules[rule].line().map(|line| line as isize * if is_top_down { -1 } else { 1 })
                    };
                    let top = members.iter().max_by_key(|rule| (Some(**rule) == grammar.start, place(rule)));
                    top.into_iter().for_each(|&top| is_entry[top] = is_top);
                }
                let is_own = move |rule: &Rule| rule.is_written() && matches!(rule.role, Role::Syntax | Role::Terminal);
                let rules = (0..is_entry.len()).filter(move |&rule| is_entry[rule] && is_own(&grammar.rules[rule]));
                // A core rule that is restated on one side alone is no part of the grammar until it is used.
                let is_core = move |rule| {
                    pairing.partner(side, rule).is_some_and(|other| !sides[1 - side].rules[other].is_written())
                };
                rules.filter(move |&rule| !is_core(rule)).chain(grammar.start).map(move |rule| (side, rule))
            };
            Ok(of_side(NEW).chain(of_side(OLD)).collect())
        }
    }
}

fn unknown_rule(grammar: &Grammar, name: &str) -> Error {
    let names: Vec<&str> =
        grammar.rules.iter().filter(|rule| rule.is_written()).map(|rule| rule.name.as_str()).collect();
    let start: String = name.to_lowercase().chars().take(4).collect();
    let near: Vec<&str> = names.iter().copied().filter(|other| other.to_lowercase().contains(&start)).collect();
    let help = format!("it has {}", listed(if near.is_empty() { &names } else { &near }));
    Error::usage(format!("neither version has a rule {}", quote(name))).within(&grammar.origin).with_help(help)
}

/// An entry rule that one side lacks is compared with a rule that matches nothing.
fn add_empty_partner(grammars: &mut [Grammar; 2], pairing: &mut Pairing, side: usize, rule: RuleId) -> Result<()> {
    let Rule { name, role, pattern, .. } = grammars[side].rules[rule].clone();
    let other = &mut grammars[1 - side];
    let empty = other.define(&format!("(no {name})"), role, Source::Implied, Expr::NOTHING);
    other.rules[empty].pattern = pattern.map(|_| Regex::python("(?!)".to_owned()).map(Arc::new)).transpose()?;
    if side == OLD {
        pairing.join(rule, empty)
    } else {
        pairing.join(empty, rule)
    };
    Ok(())
}

/// All that was found, on its way to a [`Diff`].
struct Summary<'a> {
    sides: Sides<'a>,
    /// How many rules each side had before it got empty partners.
    written: [usize; 2],
    pairing: &'a Pairing,
    graphs: [Graph; 2],
    rules: Vec<Option<Finding>>,
    lexer: lexer::Findings,
    counts: [BTreeSet<RuleId>; 2],
    confusable: Vec<String>,
}

/// A rule on the sides that have it.
type Slot = [Option<RuleId>; 2];

impl Summary<'_> {
    fn into_diff(self, entries: &Entries, mut renamed: Vec<(String, String)>) -> Diff {
        let sides = self.sides;
        let own = |side: usize, rule: Option<RuleId>| rule.filter(|&rule| rule < self.written[side]);
        let mut order: Vec<RuleId> = (0..self.written[NEW]).collect();
        order.sort_by_key(|&rule| sides[NEW].rules[rule].line().unwrap_or(usize::MAX));
        let kept = order.into_iter().map(|new| [own(OLD, self.pairing.partner(NEW, new)), Some(new)]);
        let gone = (0..self.written[OLD]).filter(|&old| own(NEW, self.pairing.partner(OLD, old)).is_none());
        let (mut rules, mut slots, mut added, mut removed) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for slot in kept.chain(gone.map(|old| [Some(old), None])) {
            let [old, new] = [OLD, NEW].map(|side| slot[side].map(|rule| &sides[side].rules[rule]));
            let row = self.row(slot);
            match (old, new) {
                (None, Some(new)) if new.is_written() => added.push(new.name.clone()),
                (Some(old), None) if old.is_written() => removed.push(old.name.clone()),
                (Some(old), Some(new))
                    if sides[NEW].find(&old.name) != slot[NEW] && (old.is_written() || new.is_written()) =>
                {
                    renamed.push((old.name.clone(), new.name.clone()));
                }
                _ => {}
            }
            slots.extend(row.is_some().then_some(slot));
            rules.extend(row);
        }
        self.trace(&mut rules, &slots);
        for (side, names) in [(NEW, &mut added), (OLD, &mut removed)] {
            let single = sides[side].modes.iter().filter(|mode| sides[1 - side].mode(&mode.name).is_none());
            names.extend(single.map(|mode| format!("mode {}", mode.name)));
        }

        let counts_mode = |name: &String| match entries {
            Entries::Default => true,
            Entries::Named(names) => names.contains(name),
            Entries::Like(diff) => diff.modes.iter().all(|mode| mode.entry || mode.name != *name),
        };
        let modes =
            self.lexer.modes.iter().map(|(name, finding)| RuleDiff { entry: counts_mode(name), ..row(name, finding) });
        let modes: Vec<RuleDiff> = modes.collect();
        let is_terminal = |&rule: &RuleId| sides[NEW].rules[rule].role == Role::Terminal;
        let settings_count = matches!(entries, Entries::Default)
            || self.counts[NEW].is_empty()
            || !self.counts[NEW].iter().all(is_terminal);
        let settings = self.settings(settings_count);
        let mut warnings = self.warnings();
        let is_unseen = |part: &RuleDiff| !part.entry && part.verdict != Verdict::Same;
        if modes.iter().any(is_unseen)
            && rules.iter().zip(&slots).any(|(rule, slot)| rule.entry && !self.is_lexeme(*slot))
        {
            warnings.push("the lexer changed too, and that does not count toward the chosen rules".to_owned());
        }

        let mut diff =
            Diff { rules, modes, settings, added, removed, renamed, warnings, ..Diff::new(sides[NEW].notation) };
        conclude(&mut diff);
        diff
    }

    fn is_lexeme(&self, slot: Slot) -> bool {
        [OLD, NEW]
            .into_iter()
            .any(|side| slot[side].is_some_and(|rule| self.sides[side].rules[rule].role == Role::Lexeme))
    }

    /// The row of a rule, unless it is a helper that came or went, or was made up by the reader and is no cause.
    fn row(&self, slot: Slot) -> Option<RuleDiff> {
        let side = if slot[NEW].is_some() { NEW } else { OLD };
        let (id, rule) = slot[side].map(|id| (id, &self.sides[side].rules[id]))?;
        let (pair, entry) = (self.pairing.pair(side, id), self.counts[side].contains(&id));
        let finding = if self.is_lexeme(slot) {
            let found = pair.map_or_else(|| self.lexer.rules[side].get(&id), |pair| self.lexer.rules[OLD].get(&pair));
            found.cloned().or_else(|| (entry || pair.is_some()).then(Finding::same))?
        } else {
            self.trusted(self.rules[pair?].clone()?)
        };
        let edit = match slot {
            [Some(old), Some(new)] if self.is_edited([old, new]) => Edit::Edited,
            [Some(_), Some(_)] => Edit::Unedited,
            [None, _] => Edit::Added,
            [_, None] => Edit::Removed,
        };
        let old = slot[OLD].map(|old| &self.sides[OLD].rules[old]);
        let is_named = self.is_lexeme(slot) || (edit == Edit::Edited && old.is_some_and(|old| old.name == rule.name));
        let is_shown = rule.is_written() || old.is_some_and(Rule::is_written) || (is_named && !finding.proven);
        (entry || is_shown).then(|| RuleDiff {
            edit,
            entry,
            line: rule.line().filter(|_| side == NEW),
            id: (edit != Edit::Unedited).then(|| self.edit_id(slot)),
            ..row(&rule.name, &finding)
        })
    }

    /// A difference is in doubt if its witness has a token that may be another under a second name.
    fn trusted(&self, finding: Finding) -> Finding {
        let symbols = finding.only.iter().flatten().flat_map(|word| word.symbols());
        match symbols.map(ToString::to_string).find(|token| self.confusable.contains(token)) {
            Some(token) => {
                Finding::undecided(format!("without the lexer's file, it is not known which token {token} is"))
            }
            None => finding,
        }
    }

    /// A rule is also edited if a literal in it is, or if its action is.
    fn is_edited(&self, rules: [RuleId; 2]) -> bool {
        let [old, new] = [OLD, NEW].map(|side| self.definition(side, rules[side], false));
        self.pairing.is_edited(self.sides, rules) || old != new
    }

    /// A fingerprint of a rule's actions and of the unnamed terminals in it, or with `whole` of all its text.
    fn definition(&self, side: usize, rule: RuleId, whole: bool) -> u64 {
        let (grammar, mut pieces) = (self.sides[side], Vec::new());
        grammar.rules[rule].body.walk(&mut |expr| match expr {
            Expr::Rule(used) => {
                let used = &grammar.rules[*used];
                let is_literal =
                    used.source == Source::Implied && !used.name.starts_with(char::is_alphabetic) && used.name != GAP;
                pieces.extend((whole || is_literal).then(|| used.name.clone()));
            }
            _ if !whole => {}
            Expr::Chars(set) => pieces.extend(set.ranges().iter().map(|(low, high)| format!("{low}-{high}"))),
            Expr::Atom(atom) => pieces.push(atom.name.to_string()),
            Expr::TokenExcept(tokens) => pieces.extend(tokens.iter().map(|token| format!("~{}", token.name))),
            Expr::Repeat(_, count) => {
                pieces.push(format!("{},{},{}", count.min, count.max.map_or(-1, i64::from), count.lazy))
            }
            Expr::Seq(items) => pieces.push(format!("seq {}", items.len())),
            Expr::Alt(items) => pieces.push(format!("alt {}", items.len())),
            Expr::Minus(_) => pieces.push("minus".to_owned()),
        });
        if grammar.rules[rule].role == Role::Lexeme {
            let entries = grammar.entries().filter(|entry| entry.rule == rule);
            let actions = entries.map(|entry| {
                format!("{} {:?} {:?} {}", entry.line_start, entry.action.emit, entry.action.moves, entry.action.code)
            });
            pieces.extend(actions.collect::<BTreeSet<_>>());
        }
        fingerprint(pieces)
    }

    fn edit_id(&self, slot: Slot) -> String {
        edit_id([OLD, NEW].map(|side| slot[side].map(|rule| self.definition(side, rule, true))))
    }

    /// Names, for each rule that is not the same, the edited rules that it changed through.
    fn trace(&self, rows: &mut [RuleDiff], slots: &[Slot]) {
        let is_cause = |row: &RuleDiff| row.edit == Edit::Edited && row.verdict != Verdict::Same;
        let causes: Vec<usize> = (0..rows.len()).filter(|&row| is_cause(&rows[row])).collect();
        // A change does not pass through a rule that is the same.
        let mut users = self.graphs[NEW].users.clone();
        let same =
            rows.iter().zip(slots).filter(|(row, _)| row.verdict == Verdict::Same).filter_map(|(_, slot)| slot[NEW]);
        same.for_each(|rule| users[rule].clear());
        for cause in causes {
            let (name, reached) = (rows[cause].name.clone(), reach(&users, slots[cause][NEW]));
            for (row, slot) in
                rows.iter_mut().zip(slots).filter(|(row, _)| row.verdict != Verdict::Same && row.name != name)
            {
                row.through.extend(slot[NEW].is_some_and(|rule| reached[rule]).then(|| name.clone()));
            }
        }
    }

    fn settings(&self, entry: bool) -> Vec<RuleDiff> {
        let mut all = self.sides.map(|grammar| grammar.settings.clone());
        for side in [OLD, NEW] {
            let grammar = self.sides[side];
            all[side].extend((!grammar.modes.is_empty()).then(|| ("the file that holds the lexer".to_owned(), 1)));
            let start = grammar.start.filter(|_| grammar.notation == Notation::TreeSitter);
            all[side].extend(start.map(|start| {
                ("the start rule".to_owned(), self.pairing.pair(side, start).map_or(0, |pair| pair as u64))
            }));
        }
        let names: BTreeSet<&String> = all.iter().flatten().map(|setting| &setting.0).collect();
        let changed = names.into_iter().filter_map(|name| {
            let values = all.each_ref().map(|settings| {
                settings.iter().filter(|setting| setting.0 == *name).map(|setting| setting.1).reduce(u64::wrapping_add)
            });
            let finding = Finding::undecided("it changed, and it is not modelled");
            (values[OLD] != values[NEW]).then(|| RuleDiff {
                edit: Edit::Edited,
                entry,
                id: Some(edit_id(values)),
                ..row(name, &finding)
            })
        });
        changed.collect()
    }

    fn warnings(&self) -> Vec<String> {
        let [old, new] = self.sides;
        let only_old =
            old.warnings.iter().filter(|warning| !new.warnings.contains(warning)).map(|warning| (old, warning));
        let all = only_old.chain(new.warnings.iter().map(|warning| (new, warning)));
        all.map(|(grammar, warning)| format!("{}: {warning}", grammar.origin)).collect()
    }
}

fn edit_id(versions: [Option<u64>; 2]) -> String {
    format!("{:08x}", fingerprint(versions.map(|version| version.unwrap_or(0).to_string())) >> 32)
}

fn row(name: &str, finding: &Finding) -> RuleDiff {
    let ([only_left, only_right], verdict) = (finding.only.clone(), finding.verdict());
    RuleDiff {
        name: name.to_owned(),
        verdict,
        relation: finding.relation(),
        witness: finding.witness(),
        only_left,
        only_right,
        from_mode: finding.from_mode.clone(),
        reason: finding.reason.clone().filter(|_| verdict == Verdict::Undecided),
        edit: Edit::Unedited,
        through: Vec::new(),
        entry: false,
        line: None,
        id: None,
        allowed: None,
    }
}

/// Fills in the overall result from the parts that count.
fn conclude(diff: &mut Diff) {
    let changed: Vec<RuleDiff> =
        diff.parts().filter(|part| part.entry && part.verdict != Verdict::Same).cloned().collect();
    diff.verdict = worst(changed.iter().map(|part| part.verdict));
    diff.outcome = diff.verdict;
    let shown = changed.iter().filter_map(|part| Some((part.from_mode.is_some(), part.witness.as_ref()?)));
    diff.witness =
        shown.min_by_key(|(is_partial, witness)| (*is_partial, witness.word.len())).map(|best| best.1.clone());
    diff.relation = match changed.first() {
        None => Some(crate::result::Relation::Same),
        Some(first) => first.relation.filter(|_| changed.iter().all(|part| part.relation == first.relation)),
    };
    let undecided = changed.first().filter(|_| diff.verdict == Verdict::Undecided);
    diff.reason = undecided.and_then(|part| Some(format!("{}: {}", part.name, part.reason.as_ref()?)));
}
