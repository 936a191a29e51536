//! A general parser (Earley's) that confirms witnesses. It works on the rules as they were read,
//! and shares nothing with the search.
//!
//! It departs from the textbook in two ways. Scanning may take any number of pieces, since a
//! terminal or a subtraction is matched by a parse of its own. And a rule with a predicate or an
//! unknown part is parsed twice, at worst and at best, to see whether that matters.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use index_vec::IndexVec;

use super::productions::{Dot, Element, Nonterminal, Productions};
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, RuleId};
use crate::limits::{Budget, Exhausted};
use crate::regex::plain::matcher::Matcher;

/// What a pattern sees in place of an atom.
const NONCHARACTER: u32 = 0xFFFF;

/// One position of a parser's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece<'a> {
    Char(u32),
    Atom(&'a Atom),
}

impl Piece<'_> {
    pub(crate) fn code_point(self) -> Option<u32> {
        match self {
            Self::Char(code) => Some(code),
            Self::Atom(_) => None,
        }
    }

    fn is_eof(self) -> bool {
        matches!(self, Self::Atom(atom) if atom.is_eof())
    }
}

pub(crate) struct Parser<'a> {
    productions: Productions<'a>,
    /// For each rule that has a pattern, its matcher.
    matchers: IndexVec<RuleId, Option<Matcher<'a>>>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        let patterns = grammar.rules.iter().map(|rule| rule.pattern.as_deref());
        Self {
            productions: Productions::new(grammar),
            matchers: patterns
                .map(|pattern| Some(Matcher::new(&pattern?.tree)))
                .collect(),
        }
    }

    /// Whether a rule matches the input, unless that hangs on a predicate or on something unknown.
    pub(crate) fn accepts(
        &self,
        rule: RuleId,
        input: &[Piece],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        // ANTLR never moves past `EOF`. An input that lacks it is one that goes on.
        let first_eof = input.iter().position(|piece| piece.is_eof());
        let length = first_eof.unwrap_or(input.len());
        if !input[length..].iter().all(|piece| piece.is_eof()) {
            return Ok(None);
        }
        let text: Vec<u32> = input
            .iter()
            .map(|piece| piece.code_point().unwrap_or(NONCHARACTER))
            .collect();
        let mut accepts_if = |doubts| -> Result<bool, Exhausted> {
            let mut recognizer = Recognizer::new(self, input, &text, budget);
            let ends = recognizer.ends(self.productions.rule(rule), 0, doubts)?;
            Ok(ends.contains(&length))
        };
        if accepts_if(Doubts::Fail)? {
            return Ok(Some(true));
        }
        if self.productions.has_doubts && accepts_if(Doubts::Succeed)? {
            return Ok(None);
        }
        Ok(Some(false))
    }

    /// Whether some match of a rule may begin with all of these tokens.
    pub(crate) fn may_go_on(
        &self,
        rule: RuleId,
        tokens: &[Piece],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut recognizer = Recognizer::new(self, tokens, &[], budget);
        recognizer.ends(self.productions.rule(rule), 0, Doubts::Succeed)?;
        Ok(recognizer.furthest == tokens.len())
    }
}

/// What is assumed of predicates and unknown parts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Doubts {
    /// No predicate holds, and an unknown part matches only the atom that stands for it.
    Fail,
    /// Every predicate holds, and an unknown part matches anything.
    Succeed,
}

impl Doubts {
    fn opposite(self) -> Self {
        match self {
            Self::Fail => Self::Succeed,
            Self::Succeed => Self::Fail,
        }
    }
}

/// An Earley item: a production that began at `origin` and has been matched up to `dot`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    dot: Dot,
    origin: usize,
}

impl Item {
    fn advanced(self) -> Self {
        Self {
            dot: self.dot.next(),
            ..self
        }
    }
}

/// A nonterminal that is wanted at a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    nonterminal: Nonterminal,
    origin: usize,
}

/// The Earley sets of one parse. They are worked through in order, and of the earlier ones only
/// `waiting` is kept.
#[derive(Default)]
struct Chart {
    /// The position of the current set.
    at: usize,
    /// The items of the current set that have yet to be looked at, and those that have been.
    todo: Vec<Item>,
    seen: HashSet<Item>,
    /// The goals that end at the current set.
    completed: HashSet<Goal>,
    /// For each goal that was predicted, the items that its completion adds.
    waiting: HashMap<Goal, Vec<Item>>,
    /// The items of the later sets.
    ahead: BTreeMap<usize, Vec<Item>>,
}

impl Chart {
    /// Moves on to the next set that has been reached. Returns false if there is none.
    fn next_set(&mut self) -> bool {
        let Some((at, items)) = self.ahead.pop_first() else {
            return false;
        };
        self.at = at;
        self.todo = items;
        self.seen.clear();
        self.completed.clear();
        true
    }

    /// Adds an item to the set of a position.
    fn add(&mut self, item: Item, at: usize) {
        if at == self.at {
            // An empty match stays in the current set.
            self.todo.push(item);
        } else {
            self.ahead.entry(at).or_default().push(item);
        }
    }

    /// Advances the items that wait for a goal that ends here. Returns whether that is news.
    fn complete(&mut self, goal: Goal) -> bool {
        let is_new = self.completed.insert(goal);
        if is_new && let Some(items) = self.waiting.get(&goal) {
            self.todo.extend(items);
        }
        is_new
    }
}

/// A parser at work on one input.
struct Recognizer<'r, 'a> {
    parser: &'r Parser<'a>,
    input: &'r [Piece<'r>],
    /// The input as patterns see it.
    text: &'r [u32],
    /// The results of [`Self::parse`] so far.
    parsed: HashMap<(Goal, Doubts), Vec<usize>>,
    /// For a rule with a pattern and a position, where its match ends.
    matched: HashMap<(RuleId, usize), Option<usize>>,
    /// The last position that any production has come to.
    furthest: usize,
    budget: &'r mut Budget,
}

impl<'r, 'a> Recognizer<'r, 'a> {
    fn new(
        parser: &'r Parser<'a>,
        input: &'r [Piece<'r>],
        text: &'r [u32],
        budget: &'r mut Budget,
    ) -> Self {
        Self {
            parser,
            input,
            text,
            parsed: HashMap::new(),
            matched: HashMap::new(),
            furthest: 0,
            budget,
        }
    }

    /// Where the matches of a nonterminal that begin at `origin` end, in order.
    fn parse(
        &mut self,
        nonterminal: Nonterminal,
        origin: usize,
        doubts: Doubts,
    ) -> Result<Vec<usize>, Exhausted> {
        let goal = Goal {
            nonterminal,
            origin,
        };
        if let Some(ends) = self.parsed.get(&(goal, doubts)) {
            return Ok(ends.clone());
        }
        let productions = &self.parser.productions;
        let first_set = productions.starts[nonterminal]
            .iter()
            .map(|&dot| Item { dot, origin });
        let mut chart = Chart::default();
        chart.ahead.insert(origin, first_set.collect());

        let mut ends = Vec::new();
        while chart.next_set() {
            self.furthest = self.furthest.max(chart.at);
            while let Some(item) = chart.todo.pop() {
                self.budget.spend(16)?;
                if !chart.seen.insert(item) {
                    continue;
                }
                match productions.elements[item.dot] {
                    Element::Nonterminal(wanted) => self.predict(&mut chart, item, wanted)?,
                    Element::End(nonterminal) => {
                        let finished = Goal {
                            nonterminal,
                            origin: item.origin,
                        };
                        if chart.complete(finished) && finished == goal {
                            ends.push(chart.at);
                        }
                    }
                    scanned => {
                        for end in self.ends(scanned, chart.at, doubts)? {
                            chart.add(item.advanced(), end);
                        }
                    }
                }
            }
        }
        self.parsed.insert((goal, doubts), ends.clone());
        Ok(ends)
    }

    /// Lets an item wait for a nonterminal, whose productions begin if it is the first to do so.
    fn predict(
        &mut self,
        chart: &mut Chart,
        item: Item,
        nonterminal: Nonterminal,
    ) -> Result<(), Exhausted> {
        let productions = &self.parser.productions;
        let origin = chart.at;
        let goal = Goal {
            nonterminal,
            origin,
        };
        let waiting = chart.waiting.entry(goal).or_default();
        if waiting.is_empty() {
            let starts = &productions.starts[nonterminal];
            for &dot in starts {
                if !self.is_ruled_out(productions.elements[dot], origin) {
                    chart.todo.push(Item { dot, origin });
                }
            }
            self.budget.spend(starts.len())?;
        }
        waiting.push(item.advanced());
        self.budget.allocate(96)?;
        // If the goal has already matched the empty word, it will not be completed here again.
        if chart.completed.contains(&goal) {
            chart.todo.push(item.advanced());
        }
        Ok(())
    }

    /// Whether a glance shows that an element cannot match here, as it does for most of a long list
    /// of keywords.
    fn is_ruled_out(&self, element: Element, at: usize) -> bool {
        match (element, self.input.get(at)) {
            (Element::Leaf(Expr::Chars(set)), Some(&Piece::Char(code))) => !set.contains(code),
            (Element::Leaf(Expr::Atom(atom)), Some(Piece::Atom(next))) => {
                atom.kind == AtomKind::Token && atom.name != next.name
            }
            _ => false,
        }
    }

    /// Where the matches of an element that begin at `at` end, in order.
    fn ends(
        &mut self,
        element: Element,
        at: usize,
        doubts: Doubts,
    ) -> Result<Vec<usize>, Exhausted> {
        match element {
            Element::Leaf(leaf) => Ok(self.leaf_ends(leaf, at, doubts)),
            Element::Nonterminal(nonterminal) => self.parse(nonterminal, at, doubts),
            Element::Terminal(rule) => Ok(Vec::from_iter(self.terminal_end(rule, at, doubts)?)),
            Element::Minus(kept, taken) => {
                let mut ends = self.parse(kept, at, doubts)?;
                // A subtraction matches most when what it takes away matches least.
                let excluded = self.parse(taken, at, doubts.opposite())?;
                ends.retain(|end| excluded.binary_search(end).is_err());
                Ok(ends)
            }
            Element::End(_) => Ok(Vec::new()),
        }
    }

    fn leaf_ends(&self, leaf: &Expr, at: usize, doubts: Doubts) -> Vec<usize> {
        let next = self.input.get(at).copied();
        if let Expr::Atom(atom) = leaf {
            match (atom.kind, doubts) {
                (AtomKind::Unknown, Doubts::Succeed) => return (at..=self.input.len()).collect(),
                (AtomKind::Predicate, Doubts::Fail) => return Vec::new(),
                _ if atom.is_note() => return vec![at],
                _ if atom.is_eof() && next.is_some_and(Piece::is_eof) => return vec![at],
                _ => {}
            }
        }
        let takes_next = match (leaf, next) {
            (Expr::Chars(set), Some(Piece::Char(code))) => set.contains(code),
            (Expr::Atom(atom), Some(Piece::Atom(next))) => {
                atom.kind == next.kind && atom.name == next.name
            }
            (Expr::TokenExcept(excluded), Some(Piece::Atom(token))) => {
                &*token.name != Atom::EOF && !excluded.contains(token)
            }
            _ => false,
        };
        if takes_next { vec![at + 1] } else { Vec::new() }
    }

    /// A terminal takes the first match of its pattern, or else the longest match of its body.
    fn terminal_end(
        &mut self,
        rule: RuleId,
        at: usize,
        doubts: Doubts,
    ) -> Result<Option<usize>, Exhausted> {
        let Some(matcher) = &self.parser.matchers[rule] else {
            return Ok(self.parse(Nonterminal::of_rule(rule), at, doubts)?.pop());
        };
        if let Some(&end) = self.matched.get(&(rule, at)) {
            return Ok(end);
        }
        let spans = matcher.attempt(self.text, at, self.budget)?;
        let end = spans.and_then(|spans| spans[0]).map(|(_, end)| end);
        self.matched.insert((rule, at), end);
        Ok(end)
    }
}
