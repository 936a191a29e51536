//! Random machines, and the most naive way to compare them. It shares nothing with the library.

use std::collections::{BTreeSet, HashSet, VecDeque};

use fastrand::Rng;
use samelang::{Automaton, Builder, Expect, Word};

/// In witness order.
pub const SYMBOLS: [char; 3] = ['b', '0', 'A'];

/// An NFA over the first `letters` of [`SYMBOLS`]. An edge without a letter is an empty move.
#[derive(Clone, Debug)]
pub struct Nfa {
    pub letters: usize,
    pub starts: Vec<usize>,
    pub accepting: Vec<bool>,
    pub edges: Vec<(usize, Option<usize>, usize)>,
}

pub type States = BTreeSet<usize>;

impl Nfa {
    pub fn random(rng: &mut Rng, most_states: usize) -> Self {
        let (states, letters) = (rng.usize(1..=most_states), rng.usize(1..=3));
        let fan_out = rng
            .choice([&[1][..], &[1, 1, 1, 0], &[0, 1, 1, 2], &[0, 0, 1, 3]])
            .unwrap();
        let is_deterministic = fan_out.iter().all(|&edges| edges < 2);
        let mut edges = Vec::new();
        for (from, letter) in
            (0..states).flat_map(|from| (0..letters).map(move |letter| (from, letter)))
        {
            for _ in 0..*rng.choice(fan_out).unwrap() {
                edges.push((from, Some(letter), rng.usize(..states)));
            }
        }
        let mut starts = vec![0];
        if !is_deterministic {
            edges.extend(
                (0..rng.usize(..3)).map(|_| (rng.usize(..states), None, rng.usize(..states))),
            );
            starts.extend(rng.bool().then(|| rng.usize(..states)));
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
        let (size, mut right) = (left.accepting.len(), left.clone());
        right.accepting.extend(&left.accepting);
        right.edges.extend(
            left.edges
                .iter()
                .map(|&(from, letter, to)| (from + size, letter, to)),
        );
        right
            .edges
            .iter_mut()
            .for_each(|edge| edge.2 += size * rng.usize(..2));
        if rng.u8(..3) > 0 && !right.edges.is_empty() {
            let moved = rng.usize(..right.edges.len());
            right.edges[moved].2 = rng.usize(..2 * size);
        }
        [left, right]
    }

    pub fn build(&self) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<_> = (0..self.accepting.len())
            .map(|state| builder.state(&format!("s{state}")))
            .collect();
        SYMBOLS[..self.letters]
            .iter()
            .for_each(|&symbol| _ = builder.symbol(symbol));
        self.starts
            .iter()
            .for_each(|&start| _ = builder.start(states[start]));
        states
            .iter()
            .zip(&self.accepting)
            .filter(|pair| *pair.1)
            .for_each(|pair| _ = builder.accept(*pair.0));
        for &(from, letter, to) in &self.edges {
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
            .filter(|edge| edge.1 == letter && states.contains(&edge.0))
            .map(|edge| edge.2)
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
        self.holds_final(
            &word
                .iter()
                .fold(self.start(), |states, &letter| self.step(&states, letter)),
        )
    }
}

pub fn spelled(word: &[usize]) -> Word {
    word.iter().map(|&letter| SYMBOLS[letter].into()).collect()
}

/// Every word up to a length, in witness order.
pub fn words(letters: usize, longest: usize) -> Vec<Vec<usize>> {
    let mut words = vec![Vec::new()];
    for done in 0.. {
        if words.get(done).is_none_or(|word| word.len() == longest) {
            break;
        }
        (0..letters).for_each(|letter| words.push([&words[done][..], &[letter]].concat()));
    }
    words
}

/// The least word that refutes an expectation, by a breadth-first walk of the whole product.
pub fn least(left: &Nfa, right: &Nfa, expect: Expect) -> Option<Word> {
    let (mut seen, mut queue) = (
        HashSet::new(),
        VecDeque::from([(left.start(), right.start(), Vec::new())]),
    );
    while let Some((p, q, word)) = queue.pop_front() {
        let refutes = match (expect.name(), left.holds_final(&p), right.holds_final(&q)) {
            ("same", left, right) => left != right,
            ("subset", true, false)
            | ("superset", false, true)
            | ("disjoint", true, true)
            | ("cover", false, false) => true,
            _ => false,
        };
        if refutes {
            return Some(spelled(&word));
        }
        if seen.insert((p.clone(), q.clone())) {
            let letters = 0..left.letters.max(right.letters);
            queue.extend(letters.map(|letter| {
                (
                    left.step(&p, letter),
                    right.step(&q, letter),
                    [&word[..], &[letter]].concat(),
                )
            }));
        }
    }
    None
}

type Move = (usize, u8);

/// A deterministic Moore or Mealy machine over [`SYMBOLS`], with some transitions missing.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub is_mealy: bool,
    /// For each state, its output, and for each letter its successor and that transition's output.
    pub states: Vec<(u8, [Option<Move>; 3])>,
}

impl Transducer {
    pub fn random_pair(rng: &mut Rng) -> [Self; 2] {
        let size = rng.usize(1..4);
        let cell = |rng: &mut Rng| (rng.u8(..8) > 0).then(|| (rng.usize(..size), rng.u8(..5) / 4));
        let states = (0..size)
            .map(|_| {
                (
                    rng.u8(..3),
                    [Some((rng.usize(..size), 0)), cell(rng), cell(rng)],
                )
            })
            .collect();
        let left = Self {
            is_mealy: rng.bool(),
            states,
        };
        let mut right = left.clone();
        right.states.extend(left.states.clone());
        right
            .states
            .iter_mut()
            .flat_map(|state| state.1.iter_mut().flatten())
            .for_each(|cell| cell.0 += size * rng.usize(..2));
        right.states[rng.usize(..2 * size)].1[rng.usize(1..3)] = cell(rng);
        [left, right]
    }

    pub fn build(&self) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<_> = (0..self.states.len())
            .map(|state| builder.state(&format!("s{state}")))
            .collect();
        builder.start(states[0]);
        for (&from, (shown, row)) in states.iter().zip(&self.states) {
            if !self.is_mealy {
                builder.state_output(from, &shown.to_string());
            }
            for (symbol, cell) in SYMBOLS.into_iter().zip(row) {
                match *cell {
                    Some((to, output)) if self.is_mealy => {
                        builder.edge_with_output(from, symbol, &output.to_string(), states[to])
                    }
                    Some((to, _)) => builder.edge(from, symbol, states[to]),
                    None => builder.symbol(symbol),
                };
            }
        }
        builder.build().unwrap()
    }

    pub fn last_output(&self, word: &[usize]) -> Option<u8> {
        let (state, output) = word
            .iter()
            .try_fold((0, 0), |(state, _), &letter| self.states[state].1[letter])?;
        Some(if self.is_mealy {
            output
        } else {
            self.states[state].0
        })
    }
}
