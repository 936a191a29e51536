//! Comparing two lexers whole, mode by mode.
//!
//! If the same action wins every text on both sides, a mode is the same. Where it does not, the
//! texts show which rules won or lost something, and [`witness`] turns one into an input with
//! different tokens. Failing that, [`marked`] may still prove that only the boundaries within
//! skipped text have moved.

mod machine;
mod marked;
mod witness;

use hashbrown::{HashMap, HashSet};
use machine::{Key, Tokens};
use rayon::prelude::*;
use witness::Inquiry;

use super::finding::Finding;
use crate::alphabet::Letter;
use crate::automaton::Label;
use crate::equivalence::differences;
use crate::grammar::machine::symbols::{Meaning, Symbols};
use crate::grammar::machine::system::{Builder, Purpose, System, TermId, Use};
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Action, AtomKind, Emit, Entry, Mode, Move, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, Sides};
use crate::grammar::plain::opinion::{self, lexer_objection};
use crate::limits::{Budget, Exhausted};

/// The work allowed for walking one mode that has a recursive rule in it, since that walk may never
/// end.
const RECURSIVE_WORK: u64 = 60_000_000;

/// What was found about two lexers.
#[derive(Default)]
pub(crate) struct Findings {
    /// The modes that both sides have, by their old names.
    pub(crate) modes: Vec<(String, Finding)>,
    /// For each side, its rules that are not known to win the same texts as before.
    pub(crate) rules: [HashMap<RuleId, Finding>; 2],
}

/// A text that the two sides give to different actions.
struct Difference {
    path: Vec<Letter>,
    line_start: bool,
    keys: [Option<Key>; 2],
}

/// What the comparison of every mode shares.
struct Lexers<'a> {
    sides: Sides<'a>,
    pairing: &'a Pairing,
    symbols: Symbols,
    system: System,
    budget: &'a Budget,
    /// The modes of either side. A mode goes by its position here.
    names: Vec<String>,
    /// For each side and each of its modes, its entries.
    terms: [Vec<Vec<(Key, TermId, bool)>>; 2],
    /// For each key, its label and the rule that it stands for on each side.
    labels: Vec<Label>,
    rules: Vec<[Option<RuleId>; 2]>,
    /// For each label but 0, its action and whether it has trailing context.
    actions: Vec<(&'a Action, bool)>,
    known_actions: [HashSet<&'a Action>; 2],
    has_predicates: bool,
    has_recursion: bool,
    first_note: Letter,
    /// The letter for the end of the input, and that for a line break, where a rule cares.
    end: Option<Letter>,
    newline: Option<Letter>,
}

/// The new side must already call its modes and tokens by their old names.
pub(crate) fn compare(sides: Sides, pairing: &Pairing, budget: &Budget) -> Findings {
    let graphs = sides.map(Graph::new);
    let untouched = pairing.untouched(sides, &graphs[OLD].users);
    let mirrors = |old: &Entry, new: &Entry| {
        (&old.action, old.line_start) == (&new.action, new.line_start)
            && old.body.mirrors(&new.body, &|old, new| {
                untouched[old.index()] && pairing.partner(OLD, old) == Some(new)
            })
    };
    let is_untouched = |old: &Mode, new: &Mode| {
        (&old.at_end, old.entries.len()) == (&new.at_end, new.entries.len())
            && old
                .entries
                .iter()
                .zip(&new.entries)
                .all(|(old, new)| mirrors(old, new))
    };
    let common = sides[OLD]
        .modes
        .iter()
        .filter_map(|old| Some((old, &sides[NEW].modes[sides[NEW].mode(&old.name)?])));
    let mut findings = Findings::default();
    let mut touched = Vec::new();
    for (old, new) in common {
        touched.extend((!is_untouched(old, new)).then_some(findings.modes.len()));
        findings.modes.push((old.name.clone(), Finding::same()));
    }
    if touched.is_empty() {
        return findings;
    }
    let lexers = Lexers::new(sides, pairing, &graphs, &untouched, budget);
    let compare = |&position: &usize| {
        let name = &findings.modes[position].0;
        let rules = |side: usize| {
            sides[side]
                .mode(name)
                .into_iter()
                .flat_map(move |mode| &sides[side].modes[mode].entries)
        };
        lexers
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|lexers| lexers.compare(name))
            .unwrap_or_else(|limit| {
                let all = [OLD, NEW]
                    .into_iter()
                    .flat_map(|side| rules(side).map(move |entry| (side, entry.rule)));
                (
                    Finding::undecided(&limit),
                    all.map(|(side, rule)| (side, rule, Finding::undecided(&limit)))
                        .collect(),
                )
            })
    };
    let results: Vec<_> = touched.par_iter().map(compare).collect();
    for (&position, (mode, rules)) in touched.iter().zip(results) {
        findings.modes[position].1 = mode;
        for (side, rule, finding) in rules {
            let (side, rule) = pairing
                .pair(side, rule)
                .map_or((side, rule), |pair| (OLD, pair));
            merge(
                findings.rules[side].entry(rule).or_insert_with(|| Finding {
                    shortest: true,
                    ..Finding::same()
                }),
                finding,
            );
        }
    }
    // A text may lead into another mode, so only the claim about them all can be tried.
    if findings.modes.iter().all(|(_, mode)| mode.proven) {
        let is_edited = |side: usize, rule: RuleId| {
            pairing
                .pair(side, rule)
                .is_none_or(|pair| !untouched[pair.index()])
        };
        for &position in &touched {
            let (name, finding) = &mut findings.modes[position];
            let Some(text) = lexer_objection(
                sides,
                name,
                is_edited,
                opinion::share(budget, touched.len()),
            ) else {
                continue;
            };
            debug_assert!(false, "{text:?} contradicts a proof about the mode {name}");
            let confirmed = lexers
                .as_ref()
                .ok()
                .and_then(|lexers| lexers.confirm(name, &text));
            *finding = confirmed
                .unwrap_or_else(|| Finding::undecided("the plain lexer contradicts the proof"));
        }
    }
    findings
}

/// Adds what one text or one mode shows about a rule.
fn merge(all: &mut Finding, part: Finding) {
    all.proven &= part.proven;
    all.within = [OLD, NEW].map(|side| all.within[side] && part.within[side]);
    all.shortest &= part.shortest;
    all.reason = all.reason.take().or(part.reason);
    if all.shown.is_none() && part.shown.is_some() {
        (all.shown, all.from_mode) = (part.shown, part.from_mode);
    }
    for (side, word) in part.only.into_iter().enumerate() {
        word.into_iter().for_each(|word| _ = all.record(side, word));
    }
}

/// What one mode shows about a rule of one side.
type RuleFinding = (usize, RuleId, Finding);

impl<'a> Lexers<'a> {
    fn new(
        sides: Sides<'a>,
        pairing: &'a Pairing,
        graphs: &[Graph; 2],
        untouched: &[bool],
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let symbols = Symbols::new(sides);
        let resolve = |side, rule| match pairing.pair(side, rule) {
            Some(pair) if untouched[pair.index()] => Use::Open(OLD, pair),
            _ => Use::Open(side, rule),
        };
        let mut builder = Builder::new(sides, &symbols, Purpose::Lexer, &resolve);
        let (mut keys, mut label_ids, mut labels, mut rules, mut actions) = (
            HashMap::new(),
            HashMap::new(),
            Vec::new(),
            Vec::new(),
            Vec::new(),
        );
        let mut label_of = |action: (&'a Action, bool)| {
            *label_ids.entry(action).or_insert_with(|| {
                actions.push(action);
                Label::new(actions.len())
            })
        };
        let (mut terms, mut work) = ([Vec::new(), Vec::new()], budget.clone());
        for side in [OLD, NEW] {
            for mode in &sides[side].modes {
                mode.at_end
                    .iter()
                    .for_each(|action| _ = label_of((action, false)));
                let mut entries = Vec::new();
                for entry in &mode.entries {
                    let has_context = entry
                        .body
                        .atoms()
                        .iter()
                        .any(|atom| atom.kind == AtomKind::Cut);
                    let (label, mut owners) = (label_of((&entry.action, has_context)), [None; 2]);
                    (owners[side], owners[1 - side]) =
                        (Some(entry.rule), pairing.partner(side, entry.rule));
                    let key = *keys.entry((owners, label)).or_insert_with(|| {
                        labels.push(label);
                        rules.push(owners);
                        rules.len() as Key - 1
                    });
                    entries.push((
                        key,
                        builder.add(side, &entry.body, &mut work)?,
                        entry.line_start,
                    ));
                }
                terms[side].push(entries);
            }
        }
        let has_anchors = sides
            .iter()
            .flat_map(|grammar| grammar.entries())
            .any(|entry| entry.line_start);
        let newline = Vec::from_iter(has_anchors.then(|| symbols.char(10)));
        let system = builder.finish(&newline);
        let kind = |code| {
            if let Meaning::Atom(atom) = symbols.meaning(code) {
                Some(atom.kind)
            } else {
                None
            }
        };
        let letter = |wanted: &dyn Fn(u32) -> bool| {
            system
                .codes
                .iter()
                .position(|&code| wanted(code))
                .map(Letter::new)
        };
        let mut names: Vec<String> = sides[OLD]
            .modes
            .iter()
            .map(|mode| mode.name.clone())
            .collect();
        names.extend(
            sides[NEW]
                .modes
                .iter()
                .map(|mode| mode.name.clone())
                .filter(|name| sides[OLD].mode(name).is_none()),
        );
        let uses_recursion = |side: usize| {
            sides[side]
                .entries()
                .any(|entry| !graphs[side].regular[entry.rule.index()])
        };
        Ok(Self {
            known_actions: sides.map(|grammar| {
                let at_ends = grammar.modes.iter().flat_map(|mode| &mode.at_end);
                grammar
                    .entries()
                    .map(|entry| &entry.action)
                    .chain(at_ends)
                    .collect()
            }),
            has_predicates: letter(&|code| kind(code) == Some(AtomKind::Predicate)).is_some(),
            has_recursion: uses_recursion(OLD) || uses_recursion(NEW),
            first_note: letter(&|code| kind(code) >= Some(AtomKind::Predicate))
                .unwrap_or(Letter::new(system.codes.len())),
            end: letter(&|code| kind(code) == Some(AtomKind::End)),
            newline: letter(&|code| newline.contains(&code)),
            sides,
            pairing,
            symbols,
            system,
            budget,
            names,
            terms,
            labels,
            rules,
            actions,
        })
    }

    fn label(&self, key: Key) -> Label {
        self.labels[key as usize]
    }

    fn action(&self, key: Key) -> (&'a Action, bool) {
        self.actions[self.label(key).index() - 1]
    }

    /// A mode's position among those of one side.
    fn own_mode(&self, side: usize, mode: usize) -> Option<usize> {
        self.sides[side].mode(&self.names[mode])
    }

    fn entries(&self, side: usize, mode: usize, line_start: bool) -> Vec<(Key, TermId)> {
        let entries = self
            .own_mode(side, mode)
            .into_iter()
            .flat_map(|mode| &self.terms[side][mode]);
        entries
            .filter(|entry| line_start || !entry.2)
            .map(|entry| (entry.0, entry.1))
            .collect()
    }

    /// The label of what runs at the end of the input, past any action that only pops a mode, or 0
    /// for nothing.
    fn final_label(&self, side: usize, modes: &[usize]) -> Label {
        let at_end = |&mode: &usize| {
            self.sides[side].modes[self.own_mode(side, mode)?]
                .at_end
                .as_ref()
        };
        let only_pops = |action: &Action| {
            action.emit == Emit::Skip && action.code == 0 && action.moves == [Move::Pop]
        };
        let mut actions = modes.iter().rev().map(at_end);
        let last = actions
            .find(|action| !action.is_some_and(only_pops))
            .unwrap_or_else(|| at_end(&modes[0]));
        last.and_then(|last| {
            self.actions
                .iter()
                .position(|&known| known == (last, false))
        })
        .map_or(Label::REJECT, |at| Label::new(at + 1))
    }

    fn compare(&self, name: &str) -> Result<(Finding, Vec<RuleFinding>), Exhausted> {
        let mode = self
            .names
            .iter()
            .position(|other| other == name)
            .unwrap_or_default();
        let mut tokens = Tokens::new(&self.system, &self.labels, self.first_note);
        let (mut found, mut seen, mut limit) = (Vec::new(), HashSet::new(), None);
        let mut is_identical = true;
        for line_start in [true, false]
            .into_iter()
            .take(1 + usize::from(self.newline.is_some()))
        {
            let budget = &mut self.budget.allowance(if self.has_recursion {
                RECURSIVE_WORK
            } else {
                u64::MAX
            });
            let [old, new] =
                [OLD, NEW].map(|side| tokens.start(&self.entries(side, mode, line_start), budget));
            let starts = [old?, new?];
            is_identical &= starts[OLD] == starts[NEW];
            let walked = differences(&mut tokens, starts, budget, |tokens, pair, path| {
                let keys = pair.map(|state| tokens.winner(state));
                found.extend(seen.insert((keys, line_start)).then(|| Difference {
                    path: path(),
                    line_start,
                    keys,
                }));
                true
            });
            limit = limit.or(walked.err());
        }
        let limit = limit.map(|limit| match limit {
            _ if limit.ends_everything() => limit.to_string(),
            _ if self.has_recursion => {
                "a recursive lexer rule changed, and no input was found that shows it".to_owned()
            }
            _ => limit.to_string(),
        });
        let mut inquiry = Inquiry::new(self, tokens, mode);
        let mut rules = inquiry.about_rules(&found);
        let doubt = self.doubt(mode).filter(|_| !is_identical).or(limit);
        for (side, doubt) in [OLD, NEW]
            .into_iter()
            .filter_map(|side| Some((side, doubt.as_ref()?)))
        {
            // Any rule may have won or lost more than was found.
            let owners = self
                .entries(side, mode, true)
                .into_iter()
                .filter_map(|entry| self.rules[entry.0 as usize][side]);
            rules.extend(owners.map(|rule| (side, rule, Finding::undecided(doubt))));
        }
        let ends_alike = self.final_label(OLD, &[mode]) == self.final_label(NEW, &[mode]);
        let finding = if found.is_empty() && ends_alike && doubt.is_none() {
            Finding::same()
        } else {
            let reason = rules.iter().find_map(|rule| rule.2.reason.clone());
            inquiry.about_mode(&found, doubt, reason)
        };
        Ok((finding, rules))
    }

    /// The finding that a text gives, if its tokens surely differ.
    fn confirm(&self, name: &str, text: &[u32]) -> Option<Finding> {
        let mode = self.names.iter().position(|other| other == name)?;
        Inquiry::new(
            self,
            Tokens::new(&self.system, &self.labels, self.first_note),
            mode,
        )
        .confirm(text, true)
    }

    /// Why it is not enough that the same action wins every word of the machine.
    fn doubt(&self, mode: usize) -> Option<String> {
        let unknown = self
            .system
            .codes
            .iter()
            .find_map(|&code| match self.symbols.meaning(code) {
                Meaning::Atom(atom) if atom.kind == AtomKind::Unknown => Some(atom.described()),
                _ => None,
            });
        let mut entries = [OLD, NEW]
            .into_iter()
            .flat_map(|side| self.entries(side, mode, true));
        let rejects = entries.any(|(key, _)| self.action(key).0.rejects);
        let cause = unknown.or_else(|| rejects.then(|| "REJECT".to_owned()));
        cause.map(|cause| format!("the change may hang on {cause}, which is not modelled"))
    }

    /// The characters of a path, without its notes and marks.
    fn spell(&self, path: &[Letter]) -> Vec<u32> {
        let meanings = path.iter().filter_map(|&letter| {
            Some(
                self.symbols
                    .meaning(*self.system.codes.get(letter.index())?),
            )
        });
        meanings
            .filter_map(|meaning| {
                if let Meaning::Char(code) = meaning {
                    Some(code)
                } else {
                    None
                }
            })
            .collect()
    }

    /// Whether a body has a predicate or an action that the other side's rule lacks, or the
    /// reverse.
    fn changed_note(&self, rules: [Option<RuleId>; 2]) -> Option<String> {
        let [old, new] = [OLD, NEW].map(|side| {
            rules[side].map_or_else(Vec::new, |rule| self.sides[side].rules[rule].body.atoms())
        });
        let only = new
            .iter()
            .filter(|atom| !old.contains(atom))
            .chain(old.iter().filter(|atom| !new.contains(atom)));
        let mut unmodelled =
            only.filter(|atom| !matches!(atom.kind, AtomKind::End | AtomKind::Cut));
        unmodelled.next().map(|atom| atom.described())
    }
}
