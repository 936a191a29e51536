//! From an automaton to an expression, by eliminating its states one at a time.

use std::collections::{BTreeMap, BTreeSet};

use crate::alphabet::Symbol;
use crate::automaton::Edge;
use crate::automaton::{Automaton, Kind, Nfa};
use crate::equivalence::refine;
use crate::error::{Error, Result};
use crate::format::{Format, cannot_hold, require_symbols};
use crate::limits::Budget;
use crate::question::Dialect;

/// An expression can be exponentially longer than its automaton.
const MAX_LENGTH: usize = 1_000_000;

/// A union of terms, perhaps with the empty word. With neither it is the empty language.
#[derive(Clone, Default)]
struct Expression {
    terms: Vec<Term>,
    has_empty_word: bool,
}

#[derive(Clone, PartialEq)]
struct Term {
    text: String,
    /// Whether a star after it would repeat all of it.
    is_atom: bool,
}

struct Writer {
    dialect: Dialect,
}

impl Writer {
    fn letter(&self, c: char) -> Term {
        let is_textbook = self.dialect == Dialect::Textbook;
        let text = match c {
            _ if c.is_ascii_alphanumeric() => c.to_string(),
            _ if is_textbook || "\\^$.|?*+()[]{}/".contains(c) => format!("\\{c}"),
            _ if c.is_control() || c == ' ' => format!("\\x{:02x}", u32::from(c)),
            _ => c.to_string(),
        };
        // In JavaScript, a character beyond the first plane is two units.
        Term {
            text,
            is_atom: c.len_utf16() == 1,
        }
    }

    fn union(&self, terms: &[Term]) -> String {
        let texts: Vec<&str> = terms.iter().map(|term| term.text.as_str()).collect();
        texts.join(if self.dialect == Dialect::Textbook {
            "+"
        } else {
            "|"
        })
    }

    fn atom(&self, terms: &[Term]) -> String {
        match terms {
            [only] if only.is_atom => only.text.clone(),
            _ => format!("({})", self.union(terms)),
        }
    }

    /// The expression as one factor of a concatenation, or nothing for the empty word.
    fn factor(&self, expression: &Expression) -> Option<Term> {
        let terms = expression.terms.as_slice();
        Some(match (terms, expression.has_empty_word) {
            ([], _) => return None,
            ([only], false) => only.clone(),
            (_, false) => Term {
                text: self.atom(terms),
                is_atom: true,
            },
            _ if self.dialect == Dialect::Textbook => Term {
                text: format!("(ε+{})", self.union(terms)),
                is_atom: true,
            },
            _ => Term {
                text: self.atom(terms) + "?",
                is_atom: false,
            },
        })
    }

    /// `before`, any number of `around`, then `after`.
    fn through(&self, before: &Expression, around: &Expression, after: &Expression) -> Expression {
        if around.terms.is_empty() && (before.terms.is_empty() || after.terms.is_empty()) {
            return if before.terms.is_empty() {
                after.clone()
            } else {
                before.clone()
            };
        }
        let star = (!around.terms.is_empty()).then(|| Term {
            text: self.atom(&around.terms) + "*",
            is_atom: false,
        });
        let text = [self.factor(before), star, self.factor(after)]
            .into_iter()
            .flatten()
            .map(|term| term.text)
            .collect();
        Expression {
            terms: vec![Term {
                text,
                is_atom: false,
            }],
            has_empty_word: false,
        }
    }

    fn write(&self, nfa: &Nfa, letters: &[Term], budget: &mut Budget) -> Result<String> {
        let (first, last) = (nfa.states(), nfa.states() + 1);
        let mut graph = Labelled {
            out: vec![BTreeMap::new(); last + 1],
            into: vec![BTreeSet::new(); last + 1],
            length: 0,
        };
        let empty_word = Expression {
            terms: Vec::new(),
            has_empty_word: true,
        };
        nfa.starts
            .iter()
            .for_each(|&start| graph.add(first, start.index(), empty_word.clone()));
        (0..first)
            .filter(|&state| nfa.accepting[state])
            .for_each(|state| graph.add(state, last, empty_word.clone()));
        for Edge { from, letter, to } in nfa.edges() {
            let terms: Vec<Term> = letters.get(letter.index()).cloned().into_iter().collect();
            graph.add(
                from.index(),
                to.index(),
                Expression {
                    has_empty_word: terms.is_empty(),
                    terms,
                },
            );
        }

        // The state that adds the least text goes first. Costs are brought up to date when they
        // come to the front.
        let mut waiting: BTreeSet<(usize, usize)> =
            (0..first).map(|state| (graph.cost(state), state)).collect();
        while let Some((cost, state)) = waiting.pop_first() {
            budget.spend(graph.into[state].len() + graph.out[state].len())?;
            if graph.cost(state) > cost {
                waiting.insert((graph.cost(state), state));
                continue;
            }
            let around = graph.remove(state, state);
            let sources: Vec<usize> = graph.into[state].iter().copied().collect();
            let targets: Vec<usize> = graph.out[state].keys().copied().collect();
            let afters: Vec<Expression> =
                targets.iter().map(|&to| graph.remove(state, to)).collect();
            for from in sources {
                let before = graph.remove(from, state);
                for (&to, after) in targets.iter().zip(&afters) {
                    graph.add(from, to, self.through(&before, &around, after));
                    if graph.length > MAX_LENGTH {
                        return Err(Error::limit(format!(
                            "the expression would be longer than {MAX_LENGTH} characters"
                        )));
                    }
                }
            }
        }
        let whole = graph.remove(first, last);
        Ok(
            match (
                whole.terms.is_empty(),
                whole.has_empty_word,
                self.dialect == Dialect::Textbook,
            ) {
                (true, false, true) => "∅".to_owned(),
                (true, false, false) => "[^\\s\\S]".to_owned(),
                (true, true, true) => "ε".to_owned(),
                (true, true, false) => "()".to_owned(),
                (false, true, true) => format!("ε+{}", self.union(&whole.terms)),
                (false, true, false) => self.atom(&whole.terms) + "?",
                (false, false, _) => self.union(&whole.terms),
            },
        )
    }
}

/// A graph with an expression on each edge.
struct Labelled {
    out: Vec<BTreeMap<usize, Expression>>,
    into: Vec<BTreeSet<usize>>,
    /// The text on all edges together.
    length: usize,
}

fn length(expression: &Expression) -> usize {
    expression
        .terms
        .iter()
        .map(|term| term.text.len() + 1)
        .sum()
}

impl Labelled {
    fn add(&mut self, from: usize, to: usize, mut more: Expression) {
        let label = self.out[from].entry(to).or_default();
        more.terms
            .retain(|term| !label.terms.iter().take(64).any(|other| other == term));
        self.length += length(&more);
        label.terms.extend(more.terms);
        label.has_empty_word |= more.has_empty_word;
        self.into[to].insert(from);
    }

    fn remove(&mut self, from: usize, to: usize) -> Expression {
        self.into[to].remove(&from);
        let label = self.out[from].remove(&to).unwrap_or_default();
        self.length -= length(&label);
        label
    }

    /// Roughly how much text eliminating a state writes.
    fn cost(&self, state: usize) -> usize {
        let incoming: usize = self.into[state]
            .iter()
            .map(|&from| 1 + length(&self.out[from][&state]))
            .sum();
        let outgoing: usize = self.out[state]
            .values()
            .map(|label| 1 + length(label))
            .sum();
        incoming * self.out[state].len() + outgoing * self.into[state].len()
    }
}

impl Automaton {
    /// A regular expression that matches exactly the accepted words, each as a whole.
    pub fn to_pattern(&self, dialect: Dialect) -> Result<String> {
        if self.kind() != Kind::Acceptor {
            return Err(cannot_hold(Format::Regex, "a machine with outputs"));
        }
        let character = |symbol: &Symbol| symbol.code_point().and_then(char::from_u32);
        let fits = |c: char| dialect != Dialect::Textbook || !c.is_control();
        require_symbols(self, Format::Regex, |symbol| {
            character(symbol).is_some_and(fits)
        })?;
        let writer = Writer { dialect };
        let letters: Vec<Term> = self
            .alphabet()
            .iter()
            .filter_map(character)
            .map(|c| writer.letter(c))
            .collect();

        // Either the automaton as given or its minimal DFA may give the shorter text.
        let (mut budget, own) = (Budget::default(), self.nfa_over(&self.alphabet).trimmed());
        let minimal = self
            .explore(
                &self.alphabet,
                &mut budget.with_at_most(4 * self.size() + 16),
            )
            .ok()
            .and_then(|explored| {
                let (dfa, _) = refine::minimal(&explored.dfa, &mut budget).ok()?;
                writer
                    .write(&dfa.to_nfa().trimmed(), &letters, &mut budget)
                    .ok()
            });
        let text = match (writer.write(&own, &letters, &mut budget), minimal) {
            (Ok(own), Some(minimal)) if own.len() < minimal.len() => own,
            (own, minimal) => minimal.map_or(own, Ok)?,
        };
        Ok(text + "\n")
    }
}
