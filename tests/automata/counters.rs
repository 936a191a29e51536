//! DFAs of any size whose languages are easy to reason about.

use samelang::{Automaton, Format};

/// Counts `a` up to `length`, and then wraps round. Only the last state accepts.
pub fn cycle(length: u32) -> Automaton {
    counter((1..=length).map(|next| next % length).collect())
}

/// Counts `a` up to `length`, and then stays. Only the last state accepts.
pub fn chain(length: u32) -> Automaton {
    counter((1..=length).map(|next| next.min(length - 1)).collect())
}

fn counter(next: Vec<u32>) -> Automaton {
    let mut accepting = vec![false; next.len()];
    accepting[next.len() - 1] = true;
    Automaton::from_table(['a'], next, &accepting).unwrap()
}

/// Counts `a` modulo `states` and ignores `b`. It accepts where `accepts` says.
pub fn modulo(states: usize, accepts: impl Fn(usize) -> bool) -> Automaton {
    let mut table = "a b\n".to_owned();
    for state in 0..states {
        let arrow = if state == 0 { "->" } else { "" };
        let star = if accepts(state) { "*" } else { "" };
        let next = (state + 1) % states;
        table += &format!("{arrow}{star}q{state} q{next} q{state}\n");
    }
    Automaton::parse(&table, Format::Table).unwrap()
}
