//! What the comparison of every mode shares: the patterns of both lexers as terms of one system.

use hashbrown::HashSet;
use index_vec::IndexVec;

use super::keys::{Effect, Key, Keys};
use super::machine::Tokens;
use crate::alphabet::Letter;
use crate::automaton::Label;
use crate::grammar::machine::builder::{Builder, Use};
use crate::grammar::machine::symbols::{Meaning, Symbols};
use crate::grammar::machine::system::{System, TermId};
use crate::grammar::machine::terms::Purpose;
use crate::grammar::model::graph::Graph;
use crate::grammar::model::{Action, Atom, AtomKind, Emit, Grammar, Move, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, SIDES, Sides};
use crate::id::{IdSlice, id_type};
use crate::limits::{Budget, Exhausted};

id_type! {
    /// A mode of either side. Those of the old side come first, in their own order.
    pub(super) struct ModeId;
}

impl ModeId {
    pub(super) const INITIAL: Self = Self::new(0);
}

/// Code points.
pub(super) type Text = Vec<u32>;

/// An entry of a mode, as the machine takes it.
struct Pattern {
    key: Key,
    term: TermId,
    /// Whether it matches only at the start of a line.
    line_start: bool,
}

pub(super) struct Lexers<'a> {
    pub(super) sides: Sides<'a>,
    pub(super) pairing: &'a Pairing,
    pub(super) budget: &'a Budget,
    symbols: Symbols,
    system: System,
    pub(super) mode_names: IndexVec<ModeId, &'a str>,
    /// For each side and each of its own modes, the entries.
    patterns: [Vec<Vec<Pattern>>; 2],
    pub(super) keys: Keys<'a>,
    /// For each side, all its actions.
    pub(super) actions: [HashSet<&'a Action>; 2],
    pub(super) has_predicates: bool,
    pub(super) has_recursion: bool,
    /// The letters from this one on are notes.
    first_note: Letter,
    /// The letter for the end of the input, if a rule matches that.
    pub(super) end: Option<Letter>,
    /// The letter for a line break, if a rule matches only at the start of a line.
    pub(super) newline: Option<Letter>,
}

impl<'a> Lexers<'a> {
    pub(super) fn new(
        sides: Sides<'a>,
        pairing: &'a Pairing,
        graphs: &[Graph; 2],
        untouched: &IdSlice<RuleId, bool>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let symbols = Symbols::new(sides);
        // An untouched rule is one term on both sides, even if it is recursive.
        let resolve = |side, rule| match pairing.pair(side, rule) {
            Some(pair) if untouched[pair] => Use::Open(OLD, pair),
            _ => Use::Open(side, rule),
        };
        let mut builder = Builder::new(sides, &symbols, Purpose::Lexer, &resolve);
        let mut keys = Keys::default();
        let patterns = add_patterns(sides, pairing, &mut builder, &mut keys, &mut budget.clone())?;

        let has_anchors = sides
            .iter()
            .any(|grammar| grammar.entries().any(|entry| entry.line_start));
        let newline = has_anchors.then(|| symbols.char('\n'.into()));
        let system = builder.finish(newline.as_slice());
        let first_letter = |is_wanted: fn(&Atom) -> bool| {
            system
                .codes
                .position(|&code| symbols.as_atom(code).is_some_and(is_wanted))
        };
        let has_recursion = |side: usize| {
            sides[side]
                .entries()
                .any(|entry| !graphs[side].regular[entry.rule])
        };
        Ok(Self {
            mode_names: mode_names(sides),
            actions: sides.map(all_actions),
            has_predicates: first_letter(|atom| atom.kind == AtomKind::Predicate).is_some(),
            has_recursion: has_recursion(OLD) || has_recursion(NEW),
            first_note: first_letter(Atom::is_note).unwrap_or(system.codes.next_idx()),
            end: first_letter(|atom| atom.kind == AtomKind::End),
            newline: system.codes.position(|&code| Some(code) == newline),
            sides,
            pairing,
            budget,
            symbols,
            system,
            patterns,
            keys,
        })
    }

    /// A machine that has no states yet.
    pub(super) fn machine(&self) -> Tokens<'_> {
        Tokens::new(&self.system, &self.keys.labels, self.first_note)
    }

    pub(super) fn mode(&self, name: &str) -> Option<ModeId> {
        self.mode_names.position(|&other| other == name)
    }

    /// A mode's position among those of one side.
    pub(super) fn own_mode(&self, side: usize, mode: ModeId) -> Option<usize> {
        self.sides[side].mode(self.mode_names[mode])
    }

    /// The cases to tell apart: at the start of a line, and elsewhere if any rule cares.
    pub(super) fn line_starts(&self) -> &'static [bool] {
        if self.newline.is_some() {
            &[true, false]
        } else {
            &[true]
        }
    }

    /// The entries of a mode that compete at the start of a line, or elsewhere.
    pub(super) fn entries(
        &self,
        side: usize,
        mode: ModeId,
        line_start: bool,
    ) -> Vec<(Key, TermId)> {
        let Some(mode) = self.own_mode(side, mode) else {
            return Vec::new();
        };
        self.patterns[side][mode]
            .iter()
            .filter(|pattern| line_start || !pattern.line_start)
            .map(|pattern| (pattern.key, pattern.term))
            .collect()
    }

    pub(super) fn all_entries(&self, side: usize, mode: ModeId) -> Vec<(Key, TermId)> {
        self.entries(side, mode, true)
    }

    /// The label of what runs at the end of the input, given a stack of modes that is not empty. An
    /// action that only pops a mode is passed over, unless that mode is the last.
    pub(super) fn final_label(&self, side: usize, modes: &[ModeId]) -> Label {
        let mut last = None;
        for &mode in modes.iter().rev() {
            let own = self.own_mode(side, mode);
            last = own.and_then(|own| self.sides[side].modes[own].at_end.as_ref());
            if !last.is_some_and(only_pops) {
                break;
            }
        }
        last.map_or(Label::REJECT, |action| {
            self.keys.label_of(Effect::at_end(action))
        })
    }

    /// The first part of any pattern whose meaning is not known.
    pub(super) fn unknown_part(&self) -> Option<&Atom> {
        let mut atoms = self
            .system
            .codes
            .iter()
            .filter_map(|&code| self.symbols.as_atom(code));
        atoms.find(|atom| atom.kind == AtomKind::Unknown)
    }

    /// The characters of a path, without its notes and marks.
    pub(super) fn spell(&self, path: &[Letter]) -> Text {
        let mut text = Text::new();
        for &letter in path {
            // A mark is the letter after those of the system.
            if let Some(&code) = self.system.codes.get(letter)
                && let Meaning::Char(code_point) = self.symbols.meaning(code)
            {
                text.push(code_point);
            }
        }
        text
    }
}

/// Gives each entry of each mode its key and its term.
fn add_patterns<'a>(
    sides: Sides<'a>,
    pairing: &Pairing,
    builder: &mut Builder,
    keys: &mut Keys<'a>,
    budget: &mut Budget,
) -> Result<[Vec<Vec<Pattern>>; 2], Exhausted> {
    let mut all = [Vec::new(), Vec::new()];
    for side in SIDES {
        for mode in &sides[side].modes {
            if let Some(action) = &mode.at_end {
                keys.intern_label(Effect::at_end(action));
            }
            let mut patterns = Vec::new();
            for entry in &mode.entries {
                let rules = pairing.with_partner(side, entry.rule);
                patterns.push(Pattern {
                    key: keys.intern(rules, Effect::of_entry(entry)),
                    term: builder.add(side, &entry.body, budget)?,
                    line_start: entry.line_start,
                });
            }
            all[side].push(patterns);
        }
    }
    Ok(all)
}

fn mode_names([old, new]: Sides<'_>) -> IndexVec<ModeId, &str> {
    let added = new
        .modes
        .iter()
        .filter(|mode| old.mode(&mode.name).is_none());
    old.modes
        .iter()
        .chain(added)
        .map(|mode| mode.name.as_str())
        .collect()
}

fn all_actions(grammar: &Grammar) -> HashSet<&Action> {
    let of_entries = grammar.entries().map(|entry| &entry.action);
    let at_ends = grammar.modes.iter().flat_map(|mode| &mode.at_end);
    of_entries.chain(at_ends).collect()
}

fn only_pops(action: &Action) -> bool {
    action.emit == Emit::Skip && action.code == 0 && action.moves == [Move::Pop]
}
