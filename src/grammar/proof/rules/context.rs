//! What is asked about the rules of two grammars, and what is worked out about them once.
//!
//! A pair goes by the id of its old rule. `rules` is always the old and the new rule of a pair.

use std::sync::OnceLock;

use index_vec::{IndexVec, index_vec};

use super::samples::Samples;
use crate::grammar::machine::builder::Use;
use crate::grammar::machine::symbols::Symbols;
use crate::grammar::model::graph::{Graph, reach};
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, RuleId};
use crate::grammar::pairing::{NEW, OLD, Pairing, SIDES, Sides, opposite};
use crate::grammar::plain::earley::Parser;
use crate::id::IdSlice;
use crate::limits::Budget;

/// Two grammars, and which of their rules to compare.
pub(crate) struct Task<'a> {
    pub(crate) sides: Sides<'a>,
    /// The grammars that witnesses are confirmed on. They differ from `sides` where those have
    /// letters for terminals.
    pub(crate) originals: Sides<'a>,
    pub(crate) pairing: &'a Pairing,
    /// The pairs to compare, besides those that they use.
    pub(crate) pairs: Vec<RuleId>,
    /// The pairs that the verdict rests on, which get the most work.
    pub(crate) entries: &'a [RuleId],
    pub(crate) budget: &'a Budget,
}

pub(super) struct Context<'a> {
    pub(super) sides: Sides<'a>,
    originals: Sides<'a>,
    pub(super) pairing: &'a Pairing,
    pub(super) budget: &'a Budget,
    pub(super) graphs: [Graph; 2],
    pub(super) symbols: &'a Symbols,
    /// Whether a pair was asked for, or is used by one that was.
    wanted: IndexVec<RuleId, bool>,
    /// See [`Pairing::untouched`].
    pub(super) untouched: IndexVec<RuleId, bool>,
    /// Whether a pair is edited or an entry. Those get more work than the others.
    pub(super) important: IndexVec<RuleId, bool>,
    /// By side and rule: whether it reaches something that a search leaves out of account, such as
    /// a note.
    noted: [IndexVec<RuleId, bool>; 2],
    // Many comparisons never need these.
    cuts: OnceLock<[IndexVec<RuleId, bool>; 2]>,
    samples: OnceLock<[Samples<'a>; 2]>,
    parsers: OnceLock<[Parser<'a>; 2]>,
}

impl<'a> Context<'a> {
    pub(super) fn new(task: &Task<'a>, symbols: &'a Symbols) -> Self {
        let sides = task.sides;
        let graphs = sides.map(Graph::new);
        Self {
            wanted: wanted(task, &graphs),
            untouched: task.pairing.untouched(sides, &graphs[OLD].users),
            important: important(task),
            noted: SIDES.map(|side| noted(sides[side], &graphs[side])),
            sides,
            originals: task.originals,
            pairing: task.pairing,
            budget: task.budget,
            graphs,
            symbols,
            cuts: OnceLock::new(),
            samples: OnceLock::new(),
            parsers: OnceLock::new(),
        }
    }

    /// The length of a table by pair.
    pub(super) fn pair_count(&self) -> usize {
        self.sides[OLD].rules.len()
    }

    pub(super) fn wanted_pairs(&self) -> impl Iterator<Item = [RuleId; 2]> {
        self.pairing.pairs().filter(|rules| self.wanted[rules[OLD]])
    }

    pub(super) fn rules(&self, pair: RuleId) -> Option<[RuleId; 2]> {
        Some([pair, self.pairing.partner(OLD, pair)?])
    }

    pub(super) fn body(&self, side: usize, rule: RuleId) -> &'a Expr {
        &self.sides[side].rules[rule].body
    }

    pub(super) fn is_regular(&self, [old, new]: [RuleId; 2]) -> bool {
        self.graphs[OLD].regular[old] && self.graphs[NEW].regular[new]
    }

    /// Whether a search of a pair that finds no difference still proves nothing.
    pub(super) fn has_notes(&self, [old, new]: [RuleId; 2]) -> bool {
        self.noted[OLD][old] || self.noted[NEW][new]
    }

    /// A rule's own body, or the old one of a pair that is known to be the same.
    pub(super) fn opened(&self, side: usize, rule: RuleId, same: &IdSlice<RuleId, bool>) -> Use {
        match self.pairing.pair(side, rule) {
            Some(pair) if same[pair] => Use::Open(OLD, pair),
            _ => Use::Open(side, rule),
        }
    }

    /// Whether either rule of a pair is one of [`Graph::cuts`].
    pub(super) fn is_cut(&self, [old, new]: [RuleId; 2]) -> bool {
        let cuts = self
            .cuts
            .get_or_init(|| self.graphs.each_ref().map(Graph::cuts));
        cuts[OLD][old] || cuts[NEW][new]
    }

    pub(super) fn samples(&self, side: usize) -> &Samples<'a> {
        let of_side =
            |side: usize| Samples::new(self.sides[side], &self.graphs[side], self.symbols);
        &self.samples.get_or_init(|| SIDES.map(of_side))[side]
    }

    pub(super) fn parser(&self, side: usize) -> &Parser<'a> {
        &self.parsers.get_or_init(|| self.originals.map(Parser::new))[side]
    }
}

/// The old rules that the pairs of a task lead to, through the rules that either side uses.
fn wanted(task: &Task, graphs: &[Graph; 2]) -> IndexVec<RuleId, bool> {
    let mut seen: [IndexVec<RuleId, bool>; 2] = task
        .sides
        .map(|grammar| index_vec![false; grammar.rules.len()]);
    let mut todo: Vec<(usize, RuleId)> = task.pairs.iter().map(|&pair| (OLD, pair)).collect();
    while let Some((side, rule)) = todo.pop() {
        if seen[side][rule] {
            continue;
        }
        seen[side][rule] = true;
        todo.extend(graphs[side].uses[rule].iter().map(|&used| (side, used)));
        if let Some(partner) = task.pairing.partner(side, rule) {
            todo.push((opposite(side), partner));
        }
    }
    let [old, _] = seen;
    old
}

fn important(task: &Task) -> IndexVec<RuleId, bool> {
    let mut important: IndexVec<RuleId, bool> = index_vec![false; task.sides[OLD].rules.len()];
    for rules in task.pairing.pairs() {
        important[rules[OLD]] = task.pairing.is_edited(task.sides, rules);
    }
    for &pair in task.entries {
        important[pair] = true;
    }
    important
}

fn noted(grammar: &Grammar, graph: &Graph) -> IndexVec<RuleId, bool> {
    // An unknown part is a letter of its own, which is only right as long as nothing is subtracted.
    let is_minus = |expr: &Expr| matches!(expr, Expr::Minus(_));
    let subtracts = grammar
        .rules
        .iter()
        .any(|rule| rule.body.contains(&is_minus));
    let is_left_out = |atom: &Atom| atom.is_note() || (subtracts && atom.kind == AtomKind::Unknown);
    let has_one = |&rule: &RuleId| grammar.rules[rule].body.contains_atom(is_left_out);
    reach(&graph.users, grammar.rules.indices().filter(has_one))
}
