//! NFAs on which the plain subset construction does not finish.

use fastrand::Rng;
use samelang::{Automaton, Builder};

/// The `n`-th symbol from the end is `a`. With `copies` above 1, the machine has another shape: it
/// counts its waiting steps, and its tail is woven from several strands of which each reads only
/// one symbol.
pub fn nth_from_end(n: usize, copies: usize) -> Automaton {
    let mut builder = Builder::new();
    let start = builder.state("wait0");
    builder.start(start);
    for copy in 0..copies {
        let here = builder.state(&format!("wait{copy}"));
        let next = builder.state(&format!("wait{}", (copy + 1) % copies));
        builder.edge(here, 'a', next).edge(here, 'b', next);
        for strand in 0..copies {
            let first = builder.state(&format!("1.{strand}"));
            builder.edge(here, 'a', first);
        }
        let symbols = match (copies, copy % 2) {
            (1, _) => "ab",
            (_, 0) => "a",
            _ => "b",
        };
        for step in 1..n {
            for strand in 0..copies {
                let from = builder.state(&format!("{step}.{copy}"));
                let to = builder.state(&format!("{}.{strand}", step + 1));
                for symbol in symbols.chars() {
                    builder.edge(from, symbol, to);
                }
            }
        }
        let last = builder.state(&format!("{n}.{copy}"));
        builder.accept(last);
    }
    builder.build().unwrap()
}

/// Always the same random NFA, with its states renamed and its edges listed in an order that
/// `order` seeds.
pub fn shuffled_nfa(states: usize, order: u64) -> Automaton {
    let mut rng = Rng::with_seed(0);
    let mut edges: Vec<_> = (0..5 * states)
        .map(|edge| (edge % states, rng.char('a'..='c'), rng.usize(..states)))
        .collect();
    Rng::with_seed(order).shuffle(&mut edges);
    let mut builder = Builder::new();
    for (from, symbol, to) in edges {
        let [source, target] = [from, to].map(|state| builder.state(&format!("{order}.{state}")));
        builder.edge(source, symbol, target);
        if from % 50 == 0 {
            builder.accept(source).start(target);
        }
    }
    builder.build().unwrap()
}
