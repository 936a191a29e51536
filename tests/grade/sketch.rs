//! Small automata that tests can make at random, spoil, and edit as a hint says.

use samelang::{Automaton, Format};

/// Every label that a sketch may have. Those of a random one are `a` and `b`.
const LABELS: [&str; 5] = ["", "a", "b", "ab", "c"];

/// States are numbers, and a label is a word.
#[derive(Clone, Debug, PartialEq)]
pub struct Sketch {
    pub start: usize,
    pub accepting: Vec<bool>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub label: &'static str,
    pub to: usize,
}

pub fn edge(from: usize, label: &'static str, to: usize) -> Edge {
    Edge { from, label, to }
}

impl Sketch {
    /// A complete DFA over `a` and `b`.
    pub fn random(rng: &mut fastrand::Rng, states: usize) -> Self {
        let mut edges = Vec::new();
        for from in 0..states {
            for label in ["a", "b"] {
                edges.push(edge(from, label, rng.usize(..states)));
            }
        }
        Self {
            start: 0,
            accepting: (0..states).map(|_| rng.bool()).collect(),
            edges,
        }
    }

    /// Undoes one of the edits that a hint can name.
    pub fn slip(&mut self, rng: &mut fastrand::Rng) {
        let index = rng.usize(..self.edges.len());
        let state = rng.usize(..self.accepting.len());
        let Edge { from, label, to } = self.edges[index];
        match rng.u8(..8) {
            0 => self.accepting[state] ^= true,
            1 => self.start = state,
            2 => self.edges[index].to = state,
            3 => self.edges[index].from = state,
            4 => self.edges[index].label = rng.choice(LABELS).unwrap(),
            5 => self.edges[index] = edge(to, label, from),
            6 => {
                self.edges.remove(index);
            }
            _ => {
                let label = rng.choice(["", "a", "b"]).unwrap();
                self.edges.push(edge(from, label, state));
            }
        }
    }

    pub fn jflap(&self) -> String {
        let mut body = String::new();
        for (id, &accepts) in self.accepting.iter().enumerate() {
            let start = if id == self.start { "<initial/>" } else { "" };
            let accepting = if accepts { "<final/>" } else { "" };
            body += &format!("<state id='{id}' name='q{id}'>{start}{accepting}</state>");
        }
        for Edge { from, label, to } in &self.edges {
            body += &format!(
                "<transition><from>{from}</from><to>{to}</to><read>{label}</read></transition>"
            );
        }
        format!("<structure><type>fa</type><automaton>{body}</automaton></structure>")
    }

    pub fn automaton(&self) -> Automaton {
        Automaton::parse(&self.jflap(), Format::Jflap).unwrap()
    }

    /// The sketch after doing what a hint says in words.
    pub fn following(&self, hint: &str) -> Self {
        let (_, text) = hint.split_once("one edit repairs it: ").unwrap();
        let text = text.replace("empty move", "on \"\"");
        // Both in the order in which the hint names them.
        let states: Vec<usize> = text.split(' ').filter_map(state_named).collect();
        let labels: Vec<&str> = text.split(' ').filter_map(label_quoted).collect();

        let mut edited = self.clone();
        if labels.is_empty() {
            if text.starts_with("the start") {
                edited.start = states[0];
            } else {
                edited.accepting[states[0]] = !text.contains("not");
            }
            return edited;
        }
        let named = edge(states[0], labels[0], states[1]);
        let is_new = text.starts_with("add");
        assert_eq!(self.edges.contains(&named), !is_new, "{hint}");
        edited.edges.retain(|&edge| edge != named);
        let Edge { from, label, to } = named;
        if is_new {
            edited.edges.push(named);
        } else if text.contains("should go to") {
            edited.edges.push(edge(from, label, states[2]));
        } else if text.contains("should leave from") {
            edited.edges.push(edge(states[2], label, to));
        } else if text.contains("should point the other way") {
            edited.edges.push(edge(to, label, from));
        } else if text.contains("should") {
            edited.edges.push(edge(from, labels[1], to));
        }
        edited
    }
}

fn state_named(word: &str) -> Option<usize> {
    word.strip_prefix('q')?.parse().ok()
}

fn label_quoted(word: &str) -> Option<&'static str> {
    LABELS
        .into_iter()
        .find(|label| word == format!("{label:?}"))
}
