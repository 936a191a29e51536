//! Random machines, and the most naive way to compare them. It shares nothing with the library.

use std::collections::{BTreeSet, HashSet, VecDeque};

use fastrand::Rng;
use samelang::{Automaton, Builder, Expect, Word};

/// In witness order.
pub const SYMBOLS: [char; 3] = ['b', '0', 'A'];

/// An NFA over the first `letters` of [`SYMBOLS`].
#[derive(Clone, Debug)]
pub struct Nfa {
    pub letters: usize,
    pub starts: Vec<usize>,
    pub accepting: Vec<bool>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: usize,
    /// `None` for an empty move.
    pub letter: Option<usize>,
    pub to: usize,
}

pub type States = BTreeSet<usize>;

impl Nfa {
    pub fn random(rng: &mut Rng, most_states: usize) -> Self {
        let states = rng.usize(1..=most_states);
        let letters = rng.usize(1..=3);
        // Each state draws from these the number of its edges on each letter.
        let fan_outs = rng
            .choice([&[1][..], &[1, 1, 1, 0], &[0, 1, 1, 2], &[0, 0, 1, 3]])
            .unwrap();
        let mut edges = Vec::new();
        for from in 0..states {
            for letter in (0..letters).map(Some) {
                for _ in 0..*rng.choice(fan_outs).unwrap() {
                    let to = rng.usize(..states);
                    edges.push(Edge { from, letter, to });
                }
            }
        }
        let mut starts = vec![0];
        let is_deterministic = fan_outs.iter().all(|&edges| edges < 2);
        if !is_deterministic {
            for _ in 0..rng.usize(..3) {
                edges.push(Edge {
                    from: rng.usize(..states),
                    letter: None,
                    to: rng.usize(..states),
                });
            }
            if rng.bool() {
                starts.push(rng.usize(..states));
            }
        }
        let odds = rng.u8(2..8);
        Self {
            letters,
            starts,
            accepting: (0..states).map(|_| rng.u8(..odds) == 0).collect(),
            edges,
        }
    }

    /// A machine, and either an unrelated one or a copy with every state doubled and perhaps one
    /// edge moved.
    pub fn random_pair(rng: &mut Rng, most_states: usize) -> [Self; 2] {
        let left = Self::random(rng, most_states);
        if rng.u8(..5) == 0 {
            return [left, Self::random(rng, most_states)];
        }
        let size = left.accepting.len();
        let mut right = left.clone();
        right.accepting.extend(&left.accepting);
        for &edge in &left.edges {
            let from = edge.from + size;
            right.edges.push(Edge { from, ..edge });
        }
        // Each edge leads to its old target or to the double of that.
        for edge in &mut right.edges {
            edge.to += size * rng.usize(..2);
        }
        if rng.u8(..3) > 0 && !right.edges.is_empty() {
            let moved = rng.usize(..right.edges.len());
            right.edges[moved].to = rng.usize(..2 * size);
        }
        [left, right]
    }

    pub fn build(&self) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<_> = (0..self.accepting.len())
            .map(|state| builder.state(&format!("s{state}")))
            .collect();
        for &symbol in &SYMBOLS[..self.letters] {
            builder.symbol(symbol);
        }
        for &start in &self.starts {
            builder.start(states[start]);
        }
        for (&state, &accepts) in states.iter().zip(&self.accepting) {
            if accepts {
                builder.accept(state);
            }
        }
        for &Edge { from, letter, to } in &self.edges {
            match letter {
                Some(letter) => builder.edge(states[from], SYMBOLS[letter], states[to]),
                None => builder.empty_move(states[from], states[to]),
            };
        }
        builder.build().unwrap()
    }

    pub fn starting_at(&self, state: usize) -> Self {
        Self {
            starts: vec![state],
            ..self.clone()
        }
    }

    fn moved(&self, states: &States, letter: Option<usize>) -> States {
        self.edges
            .iter()
            .filter(|edge| edge.letter == letter && states.contains(&edge.from))
            .map(|edge| edge.to)
            .collect()
    }

    fn closed(&self, states: States) -> States {
        let more = self.moved(&states, None);
        if more.is_subset(&states) {
            states
        } else {
            self.closed(&states | &more)
        }
    }

    pub fn start(&self) -> States {
        self.closed(self.starts.iter().copied().collect())
    }

    pub fn step(&self, states: &States, letter: usize) -> States {
        self.closed(self.moved(states, Some(letter)))
    }

    fn holds_final(&self, states: &States) -> bool {
        states.iter().any(|&state| self.accepting[state])
    }

    pub fn accepts(&self, word: &[usize]) -> bool {
        let mut states = self.start();
        for &letter in word {
            states = self.step(&states, letter);
        }
        self.holds_final(&states)
    }
}

pub fn spelled(word: &[usize]) -> Word {
    word.iter().map(|&letter| SYMBOLS[letter].into()).collect()
}

/// Every word up to a length, in witness order.
pub fn words(letters: usize, longest: usize) -> Vec<Vec<usize>> {
    let mut words = vec![Vec::new()];
    let mut done = 0;
    while done < words.len() && words[done].len() < longest {
        for letter in 0..letters {
            words.push(followed_by(&words[done], letter));
        }
        done += 1;
    }
    words
}

fn followed_by(word: &[usize], letter: usize) -> Vec<usize> {
    [word, &[letter]].concat()
}

/// The least word that refutes an expectation, by a breadth-first walk of the whole product.
pub fn least(left: &Nfa, right: &Nfa, expect: Expect) -> Option<Word> {
    let mut seen = HashSet::new();
    let mut queue = VecDeque::from([([left.start(), right.start()], Vec::new())]);
    while let Some(([p, q], word)) = queue.pop_front() {
        if refutes(expect, left.holds_final(&p), right.holds_final(&q)) {
            return Some(spelled(&word));
        }
        if seen.insert([p.clone(), q.clone()]) {
            for letter in 0..left.letters.max(right.letters) {
                let next = [left.step(&p, letter), right.step(&q, letter)];
                queue.push_back((next, followed_by(&word, letter)));
            }
        }
    }
    None
}

fn refutes(expect: Expect, left_accepts: bool, right_accepts: bool) -> bool {
    match expect {
        Expect::Same => left_accepts != right_accepts,
        Expect::Subset => left_accepts && !right_accepts,
        Expect::Superset => !left_accepts && right_accepts,
        Expect::Disjoint => left_accepts && right_accepts,
        Expect::Cover => !left_accepts && !right_accepts,
        _ => unimplemented!("{expect}"),
    }
}

/// A deterministic Moore or Mealy machine over [`SYMBOLS`], with some transitions missing.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub is_mealy: bool,
    pub states: Vec<TransducerState>,
}

#[derive(Clone, Debug)]
pub struct TransducerState {
    /// Used only in a Moore machine.
    output: u8,
    /// By letter. The first is never missing.
    moves: [Option<Move>; 3],
}

#[derive(Clone, Copy, Debug)]
struct Move {
    to: usize,
    /// Used only in a Mealy machine.
    output: u8,
}

impl Move {
    /// Sometimes missing, and mostly with the output 0, so that a difference takes a longer word.
    fn random(rng: &mut Rng, states: usize) -> Option<Self> {
        if rng.u8(..8) == 0 {
            return None;
        }
        Some(Self {
            to: rng.usize(..states),
            output: rng.u8(..5) / 4,
        })
    }
}

impl Transducer {
    /// A machine, and a copy with every state doubled and one transition drawn afresh.
    pub fn random_pair(rng: &mut Rng) -> [Self; 2] {
        let size = rng.usize(1..4);
        let mut states = Vec::new();
        for _ in 0..size {
            let output = rng.u8(..3);
            let first = Move {
                to: rng.usize(..size),
                output: 0,
            };
            let moves = [
                Some(first),
                Move::random(rng, size),
                Move::random(rng, size),
            ];
            states.push(TransducerState { output, moves });
        }
        let left = Self {
            is_mealy: rng.bool(),
            states,
        };
        let mut right = left.clone();
        right.states.extend(left.states.clone());
        for state in &mut right.states {
            for step in state.moves.iter_mut().flatten() {
                step.to += size * rng.usize(..2);
            }
        }
        let fresh = Move::random(rng, size);
        right.states[rng.usize(..2 * size)].moves[rng.usize(1..3)] = fresh;
        [left, right]
    }

    pub fn build(&self) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<_> = (0..self.states.len())
            .map(|state| builder.state(&format!("s{state}")))
            .collect();
        builder.start(states[0]);
        for (&from, state) in states.iter().zip(&self.states) {
            if !self.is_mealy {
                builder.state_output(from, &state.output.to_string());
            }
            for (symbol, step) in SYMBOLS.into_iter().zip(state.moves) {
                match step {
                    Some(Move { to, output }) if self.is_mealy => {
                        builder.edge_with_output(from, symbol, &output.to_string(), states[to])
                    }
                    Some(Move { to, .. }) => builder.edge(from, symbol, states[to]),
                    None => builder.symbol(symbol),
                };
            }
        }
        builder.build().unwrap()
    }

    /// `None` if a transition is missing.
    pub fn last_output(&self, word: &[usize]) -> Option<u8> {
        let mut last = Move { to: 0, output: 0 };
        for &letter in word {
            last = self.states[last.to].moves[letter]?;
        }
        if self.is_mealy {
            Some(last.output)
        } else {
            Some(self.states[last.to].output)
        }
    }
}
