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
        let (here, next) = (
            builder.state(&format!("wait{copy}")),
            builder.state(&format!("wait{}", (copy + 1) % copies)),
        );
        builder.edge(here, 'a', next).edge(here, 'b', next);
        for strand in 0..copies {
            let first = builder.state(&format!("1.{strand}"));
            builder.edge(here, 'a', first);
        }
        for (step, strand) in (1..n).flat_map(|step| (0..copies).map(move |strand| (step, strand)))
        {
            let (from, to) = (
                builder.state(&format!("{step}.{copy}")),
                builder.state(&format!("{}.{strand}", step + 1)),
            );
            let reads = |&(position, _): &(usize, char)| copies == 1 || copy % 2 == position;
            ['a', 'b']
                .into_iter()
                .enumerate()
                .filter(reads)
                .for_each(|(_, symbol)| _ = builder.edge(from, symbol, to));
        }
        let last = builder.state(&format!("{n}.{copy}"));
        builder.accept(last);
    }
    builder.build().unwrap()
}

/// Always the same random NFA, with its states renamed and its edges listed in an order that
/// `order` seeds.
pub fn shuffled_nfa(states: usize, order: u64) -> Automaton {
    let (mut rng, mut shuffler, mut builder) =
        (Rng::with_seed(0), Rng::with_seed(order), Builder::new());
    let mut edges: Vec<_> = (0..5 * states)
        .map(|edge| (edge % states, rng.char('a'..='c'), rng.usize(..states)))
        .collect();
    shuffler.shuffle(&mut edges);
    for (from, symbol, to) in edges {
        let [source, target] = [from, to].map(|state| builder.state(&format!("{order}.{state}")));
        builder.edge(source, symbol, target);
        if from % 50 == 0 {
            builder.accept(source).start(target);
        }
    }
    builder.build().unwrap()
}
