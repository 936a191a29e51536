//! From the findings about each pair to a [`Diff`]: what was edited, what changed through that, and
//! what counts.

use std::collections::BTreeSet;

use super::Notation;
use super::compare::Entries;
use super::diff::{Diff, Edit, RuleDiff, worst};
use super::model::graph::{Graph, reach};
use super::model::{Expr, Role, Rule, RuleId, Source, fingerprint, shape};
use super::pairing::residue::{self, Change};
use super::pairing::{NEW, OLD, Pairing, Sides};
use super::proof::finding::Finding;
use super::proof::lexer;
use super::read::GAP;
use crate::question::{Outcome, Verdict};

/// All that was found, on its way to a [`Diff`].
pub(crate) struct Summary<'a> {
    pub(crate) sides: Sides<'a>,
    /// The two before any code was passed over, and before they got empty partners.
    pub(crate) written: Sides<'a>,
    pub(crate) pairing: &'a Pairing,
    pub(crate) graphs: [Graph; 2],
    pub(crate) rules: Vec<Option<Finding>>,
    pub(crate) lexer: lexer::Findings,
    pub(crate) counts: [BTreeSet<RuleId>; 2],
    pub(crate) confusable: Vec<String>,
    /// Whether the parse tables were proven to lose nothing.
    pub(crate) are_tables_proven: bool,
}

/// A rule on the sides that have it.
type Slot = [Option<RuleId>; 2];

impl Summary<'_> {
    pub(crate) fn into_diff(self, entries: &Entries, mut renamed: Vec<(String, String)>) -> Diff {
        let sides = self.sides;
        let own = |side: usize, rule: Option<RuleId>| {
            rule.filter(|&rule| rule.index() < self.written[side].rules.len())
        };
        let mut order: Vec<RuleId> = self.written[NEW].rules.indices().collect();
        order.sort_by_key(|&rule| sides[NEW].rules[rule].line().unwrap_or(usize::MAX));
        let kept = order
            .into_iter()
            .map(|new| [own(OLD, self.pairing.partner(NEW, new)), Some(new)]);
        let gone = self.written[OLD]
            .rules
            .indices()
            .filter(|&old| own(NEW, self.pairing.partner(OLD, old)).is_none());
        let (mut rules, mut slots, mut added, mut removed) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for slot in kept.chain(gone.map(|old| [Some(old), None])) {
            let [old, new] = [OLD, NEW].map(|side| slot[side].map(|rule| &sides[side].rules[rule]));
            let row = self.row(slot);
            match (old, new) {
                (None, Some(new)) if new.is_written() => added.push(new.name.clone()),
                (Some(old), None) if old.is_written() => removed.push(old.name.clone()),
                // A flex rule that is named by its pattern was edited, not renamed.
                (_, Some(new))
                    if new.role == Role::Lexeme
                        && !new.name.chars().all(|c| c.is_alphanumeric() || c == '_') => {}
                (Some(old), Some(new))
                    if sides[NEW].find(&old.name) != slot[NEW]
                        && (old.is_written() || new.is_written()) =>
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
            let single = sides[side]
                .modes
                .iter()
                .filter(|mode| sides[1 - side].mode(&mode.name).is_none());
            names.extend(single.map(|mode| format!("mode {}", mode.name)));
        }

        // A parser rule is nothing without its lexer.
        let has_parser = self.counts[NEW]
            .iter()
            .any(|&rule| sides[NEW].rules[rule].role == Role::Syntax);
        let counts_mode = |name: &String| match entries {
            Entries::Default => true,
            Entries::Named(names) => names.contains(name) || has_parser,
            Entries::Like(diff) => diff
                .modes
                .iter()
                .all(|mode| mode.entry || mode.name != *name),
        };
        let modes = self.lexer.modes.iter().map(|(name, finding)| RuleDiff {
            entry: counts_mode(name),
            ..row(name, finding)
        });
        let modes: Vec<RuleDiff> = modes.collect();
        let is_terminal = |&rule: &RuleId| sides[NEW].rules[rule].role == Role::Terminal;
        let settings_count = matches!(entries, Entries::Default)
            || self.counts[NEW].is_empty()
            || !self.counts[NEW].iter().all(is_terminal);
        let settings = self.settings(entries, settings_count);
        let warnings = self.warnings();
        let mut diff = Diff {
            rules,
            modes,
            settings,
            added,
            removed,
            renamed,
            warnings,
            ..Diff::new(sides[NEW].notation)
        };
        conclude(&mut diff);
        diff
    }

    fn is_lexeme(&self, slot: Slot) -> bool {
        [OLD, NEW].into_iter().any(|side| {
            slot[side].is_some_and(|rule| self.sides[side].rules[rule].role == Role::Lexeme)
        })
    }

    /// The row of a rule, unless it is a helper that came or went, or was made up by the reader and
    /// is no cause.
    fn row(&self, slot: Slot) -> Option<RuleDiff> {
        let side = if slot[NEW].is_some() { NEW } else { OLD };
        let (id, rule) = slot[side].map(|id| (id, &self.sides[side].rules[id]))?;
        let (pair, entry) = (self.pairing.pair(side, id), self.counts[side].contains(&id));
        let finding = if self.is_lexeme(slot) {
            let found = pair.map_or_else(
                || self.lexer.rules[side].get(&id),
                |pair| self.lexer.rules[OLD].get(&pair),
            );
            found
                .cloned()
                .or_else(|| (entry || pair.is_some()).then(Finding::same))?
        } else {
            self.trusted(self.rules[pair?.index()].clone()?)
        };
        let edit = match slot {
            [Some(old), Some(new)] if self.is_edited([old, new]) => Edit::Edited,
            [Some(_), Some(_)] => Edit::Unedited,
            [None, _] => Edit::Added,
            [_, None] => Edit::Removed,
        };
        let old = slot[OLD].map(|old| &self.sides[OLD].rules[old]);
        let is_named = self.is_lexeme(slot)
            || (edit == Edit::Edited && old.is_some_and(|old| old.name == rule.name));
        let is_shown =
            rule.is_written() || old.is_some_and(Rule::is_written) || (is_named && !finding.proven);
        (entry || is_shown).then(|| RuleDiff {
            edit,
            entry,
            lexical: self.is_lexeme(slot),
            line: rule.line().filter(|_| side == NEW),
            id: (edit != Edit::Unedited).then(|| self.edit_id(slot)),
            ..row(&rule.name, &finding)
        })
    }

    /// A difference is in doubt if its witness has a token that may be another under a second name.
    fn trusted(&self, mut finding: Finding) -> Finding {
        for side in [OLD, NEW] {
            let mut tokens = finding.only[side]
                .iter()
                .flat_map(|word| word.symbols())
                .map(ToString::to_string);
            if let Some(token) = tokens.find(|token| self.confusable.contains(token)) {
                finding.reason = Some(format!(
                    "without the lexer's file, it is not known which token {token} is"
                ));
                (finding.only[side], finding.shortest) = (None, false);
            }
        }
        finding
    }

    /// A rule is also edited if a literal in it is, or if its action is.
    fn is_edited(&self, rules: [RuleId; 2]) -> bool {
        let [old, new] = [OLD, NEW].map(|side| self.definition(side, rules[side], false));
        let paired = |old, new| self.pairing.partner(OLD, old) == Some(new);
        let [old_shape, new_shape] =
            [OLD, NEW].map(|side| self.written[side].rules[rules[side]].shape.as_deref());
        let is_reshaped = old_shape
            .zip(new_shape)
            .is_some_and(|(old, new)| !old.mirrors(new, &paired));
        self.pairing.is_edited(self.written, rules) || old != new || is_reshaped
    }

    /// A fingerprint of a rule's actions and of the unnamed terminals in it, or with `whole` of all
    /// its text.
    fn definition(&self, side: usize, rule: RuleId, whole: bool) -> u64 {
        let (grammar, mut pieces) = (self.written[side], Vec::new());
        grammar.rules[rule].body.walk(&mut |expr| match expr {
            Expr::Rule(used) => {
                let used = &grammar.rules[*used];
                let is_literal = used.source == Source::Implied
                    && !used.name.starts_with(char::is_alphabetic)
                    && used.name != GAP;
                pieces.extend((whole || is_literal).then(|| used.name.clone()));
            }
            _ if !whole => {}
            Expr::Chars(set) => pieces.extend(
                set.ranges()
                    .iter()
                    .map(|(low, high)| format!("{low}-{high}")),
            ),
            Expr::Atom(atom) => pieces.push(atom.name.to_string()),
            Expr::TokenExcept(tokens) => {
                pieces.extend(tokens.iter().map(|token| format!("~{}", token.name)))
            }
            Expr::Repeat(_, count) => pieces.push(format!(
                "{},{},{}",
                count.min,
                count.max.map_or(-1, i64::from),
                count.lazy
            )),
            Expr::Seq(items) => pieces.push(format!("seq {}", items.len())),
            Expr::Alt(items) => pieces.push(format!("alt {}", items.len())),
            Expr::Minus(_) => pieces.push("minus".to_owned()),
        });
        if let Some(outlines) = grammar.outlines.get(&rule).filter(|_| whole) {
            pieces.extend(outlines.iter().cloned());
        } else if grammar.rules[rule].role == Role::Lexeme {
            let entries = grammar.entries().filter(|entry| entry.rule == rule);
            let actions = entries.map(|entry| {
                format!(
                    "{} {:?} {:?} {}",
                    entry.line_start, entry.action.emit, entry.action.moves, entry.action.code
                )
            });
            pieces.extend(actions.collect::<BTreeSet<_>>());
        }
        fingerprint(pieces)
    }

    fn edit_id(&self, slot: Slot) -> String {
        let versions = |whole| {
            [OLD, NEW].map(|side| slot[side].map(|rule| self.definition(side, rule, whole)))
        };
        let [old, new] = versions(true);
        // An edit of a flex action may leave its outline as it was.
        edit_id(
            if old == new && self.sides[NEW].notation == Notation::Flex {
                versions(false)
            } else {
                [old, new]
            },
        )
    }

    /// Names, for each rule that is not the same, the edited rules that it changed through.
    fn trace(&self, rows: &mut [RuleDiff], slots: &[Slot]) {
        let is_cause = |row: &RuleDiff| row.edit == Edit::Edited && row.verdict != Verdict::Same;
        let causes: Vec<usize> = (0..rows.len())
            .filter(|&row| is_cause(&rows[row]))
            .collect();
        // A change does not pass through a rule that is the same.
        let mut users = self.graphs[NEW].users.clone();
        let same = rows
            .iter()
            .zip(slots)
            .filter(|(row, _)| row.verdict == Verdict::Same)
            .filter_map(|(_, slot)| slot[NEW]);
        same.for_each(|rule| users[rule.index()].clear());
        for cause in causes {
            let (name, reached) = (rows[cause].name.clone(), reach(&users, slots[cause][NEW]));
            for (row, slot) in rows
                .iter_mut()
                .zip(slots)
                .filter(|(row, _)| row.verdict != Verdict::Same && row.name != name)
            {
                row.through.extend(
                    slot[NEW]
                        .is_some_and(|rule| reached[rule.index()])
                        .then(|| name.clone()),
                );
            }
        }
        let is_lexical = |row: &RuleDiff, slot: &Slot| {
            row.lexical
                || slot[NEW].is_some_and(|rule| self.sides[NEW].rules[rule].role == Role::Fragment)
        };
        let edited = rows
            .iter()
            .zip(slots)
            .filter(|(row, slot)| is_lexical(row, slot) && row.edit != Edit::Unedited);
        let edited: Vec<String> = edited
            .filter(|(row, _)| row.verdict != Verdict::Same)
            .map(|(row, _)| row.name.clone())
            .collect();
        for (row, slot) in rows.iter_mut().zip(slots) {
            if slot[OLD]
                .and_then(|rule| self.rules[rule.index()].as_ref())
                .is_some_and(|finding| finding.is_through_lexer)
            {
                row.through.extend(edited.iter().cloned());
            }
        }
    }

    fn settings(&self, entries: &Entries, entry: bool) -> Vec<RuleDiff> {
        let mut changes = residue::changes(self.sides);
        changes.extend(self.changes_of_layout());
        changes.retain(|change| match entries {
            // Accepting the edit of a rule settles nothing about the directives, and raises no new
            // doubt about them.
            Entries::Like(diff) if is_directive(&change.name) => {
                diff.settings.iter().any(|known| known.name == change.name)
                    && !self.is_covered(&change.name)
            }
            _ => !self.is_covered(&change.name),
        });
        changes.sort_by(|one, other| one.name.cmp(&other.name));
        let setting = |change: Change| {
            let place = change
                .file
                .map(|file| format!(" in {file}"))
                .unwrap_or_default();
            let reason = match change.is_code {
                true => format!(
                    "this code changed{place}, and code is not modelled (--trust-code passes over it)"
                ),
                false => format!("it changed{place}, and it is not modelled"),
            };
            RuleDiff {
                edit: Edit::Edited,
                entry,
                line: change.line,
                id: Some(edit_id(change.versions)),
                ..row(&change.name, &Finding::undecided(reason))
            }
        };
        changes.into_iter().map(setting).collect()
    }

    /// Whether a change to one of tree-sitter's directives is covered by the proof about the
    /// tables.
    fn is_covered(&self, name: &str) -> bool {
        // A conflict that is declared is tried both ways. One that is not makes tree-sitter refuse
        // the grammar.
        let conflicts = |side: usize| -> BTreeSet<BTreeSet<Option<RuleId>>> {
            let pair = |name: &String| self.pairing.pair(side, self.sides[side].find(name)?);
            self.sides[side]
                .directives
                .conflicts
                .iter()
                .map(|names| names.iter().map(pair).collect())
                .collect()
        };
        self.are_tables_proven
            && is_directive(name)
            && (name != shape::CONFLICTS || conflicts(OLD).is_subset(&conflicts(NEW)))
    }

    /// Changes to where things stand, which show only once the rules are paired.
    fn changes_of_layout(&self) -> Vec<Change> {
        let lexers = self
            .sides
            .map(|grammar| (!grammar.modes.is_empty()).then_some(1));
        // Of two tokens that match the same text, tree-sitter prefers the one that is defined
        // first.
        let is_token = |rule: &Rule| {
            rule.role == Role::Terminal && rule.pattern.is_none() && rule.is_written()
        };
        let orders = [OLD, NEW].map(|side| {
            let tokens = self.pairing.pairs().filter(|pair| {
                [OLD, NEW]
                    .iter()
                    .all(|&side| is_token(&self.sides[side].rules[pair[side]]))
            });
            let mut tokens: Vec<[RuleId; 2]> = tokens.collect();
            tokens.sort_by_key(|pair| pair[side]);
            Some(fingerprint(tokens.iter().map(|pair| pair[OLD].to_string())))
        });
        let starts = [OLD, NEW].map(|side| {
            let start = self.sides[side]
                .start
                .filter(|_| self.sides[side].notation == Notation::TreeSitter)?;
            Some(
                self.pairing
                    .pair(side, start)
                    .map_or(0, |pair| pair.index() as u64),
            )
        });
        let mut changes = Vec::new();
        for (name, versions) in [
            ("the file that holds the lexer", lexers),
            (shape::TOKEN_ORDER, orders),
            ("the start rule", starts),
        ] {
            if versions[OLD] != versions[NEW]
                && !self.sides[OLD]
                    .accepted
                    .iter()
                    .any(|accepted| accepted == name)
            {
                changes.push(Change {
                    name: name.to_owned(),
                    is_code: false,
                    line: None,
                    file: None,
                    versions,
                });
            }
        }
        changes
    }

    fn warnings(&self) -> Vec<String> {
        let [old, new] = self.sides;
        let only_old = old
            .warnings
            .iter()
            .filter(|warning| !new.warnings.contains(warning))
            .map(|warning| (old, warning));
        let all = only_old.chain(new.warnings.iter().map(|warning| (new, warning)));
        all.map(|(grammar, warning)| format!("{}: {warning}", grammar.origin))
            .collect()
    }
}

fn is_directive(name: &str) -> bool {
    [
        shape::WORD,
        shape::INLINE,
        shape::PRECEDENCES,
        shape::CONFLICTS,
        shape::TOKEN_ORDER,
    ]
    .contains(&name)
}

fn edit_id(versions: [Option<u64>; 2]) -> String {
    format!(
        "{:08x}",
        fingerprint(versions.map(|version| version.unwrap_or(0).to_string())) >> 32
    )
}

fn row(name: &str, finding: &Finding) -> RuleDiff {
    let ([only_left, only_right], verdict) = (finding.only.clone(), finding.verdict());
    RuleDiff {
        name: name.to_owned(),
        verdict,
        relation: finding.relation(),
        witness: finding.witness(),
        parser: finding
            .leading_side()
            .and_then(|side| finding.parsers[side]),
        only_left_parser: finding.parsers[OLD],
        only_right_parser: finding.parsers[NEW],
        in_tokens: finding
            .leading_side()
            .is_some_and(|side| finding.in_tokens[side]),
        only_left_in_tokens: finding.in_tokens[OLD],
        only_right_in_tokens: finding.in_tokens[NEW],
        note: finding.note.clone(),
        only_left,
        only_right,
        from_mode: finding.from_mode.clone(),
        reason: finding
            .reason
            .clone()
            .filter(|_| verdict == Verdict::Undecided),
        edit: Edit::Unedited,
        through: Vec::new(),
        entry: false,
        lexical: false,
        line: None,
        id: None,
        allowed: None,
    }
}

/// Fills in the overall result from the parts that count.
fn conclude(diff: &mut Diff) {
    let changed: Vec<RuleDiff> = diff
        .parts()
        .filter(|part| part.entry && part.verdict != Verdict::Same)
        .cloned()
        .collect();
    diff.verdict = worst(changed.iter().map(|part| part.verdict));
    diff.outcome = diff.verdict;
    // The best witness is a whole program, and among those one that was lost.
    let is_mode = |part: &RuleDiff| diff.modes.contains(part);
    let is_gain = |part: &RuleDiff| {
        !diff.modes.is_empty()
            && part
                .witness
                .as_ref()
                .is_some_and(|witness| witness.right == Outcome::Accept)
    };
    let shown = changed
        .iter()
        .filter_map(|part| Some((part, part.witness.as_ref()?)));
    let best = shown.min_by_key(|(part, witness)| {
        (
            part.from_mode.is_some(),
            part.in_tokens,
            is_mode(part),
            is_gain(part),
            part.parser.is_some(),
            witness.word.len(),
        )
    });
    if let Some((part, witness)) = best {
        (diff.witness, diff.parser, diff.in_tokens) =
            (Some(witness.clone()), part.parser, part.in_tokens);
    }
    diff.relation = match changed.first() {
        None => Some(crate::question::Relation::Same),
        Some(first) => first
            .relation
            .filter(|_| changed.iter().all(|part| part.relation == first.relation)),
    };
    let undecided = changed
        .first()
        .filter(|_| diff.verdict == Verdict::Undecided);
    let is_cause = |rule: &&RuleDiff| {
        rule.reason.is_some() && undecided.is_some_and(|part| part.through.contains(&rule.name))
    };
    let cause = diff
        .rules
        .iter()
        .filter(is_cause)
        .min_by_key(|rule| rule.through.len())
        .or(undecided);
    diff.reason = cause.and_then(|part| Some(format!("{}: {}", part.name, part.reason.as_ref()?)));
}
