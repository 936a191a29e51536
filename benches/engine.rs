//! The algorithms on machines in memory.
//!
//! The yardstick for the closure is `traverse`: a breadth-first walk of both tables that compares
//! nothing.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use samelang::{Algorithm, Automaton, Limits, Options, Verdict};

#[path = "../tests/automata/families.rs"]
mod families;

/// The command's allocator, for the yardstick too. Its large pages matter on tables of this size.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Clone)]
struct Table {
    letters: usize,
    next: Vec<u32>,
    accepting: Vec<bool>,
}

impl Table {
    fn random(states: u32, letters: usize, rng: &mut Rng) -> Self {
        let next = (0..states as usize * letters)
            .map(|_| rng.u32(..states))
            .collect();
        Self {
            letters,
            next,
            accepting: (0..states).map(|_| rng.bool()).collect(),
        }
    }

    /// One symbol counts, round a cycle or up to the end of a chain. Every `period`-th state
    /// accepts.
    fn counter(states: u32, period: u32, wraps: bool) -> Self {
        let next = (1..=states)
            .map(|next| {
                if wraps {
                    next % states
                } else {
                    next.min(states - 1)
                }
            })
            .collect();
        Self {
            letters: 1,
            next,
            accepting: (1..=states).map(|state| state % period == 0).collect(),
        }
    }

    /// The same language, with the states shuffled and a tenth of them doubled.
    fn disguised(&self, rng: &mut Rng) -> Self {
        let (states, doubled) = (self.accepting.len(), self.accepting.len() / 10);
        let mut numbers: Vec<u32> = (0..(states + doubled) as u32).collect();
        rng.shuffle(&mut numbers[1..]);
        let mut copy = Self {
            next: vec![0; numbers.len() * self.letters],
            accepting: vec![false; numbers.len()],
            ..*self
        };
        for (state, &number) in numbers.iter().enumerate() {
            copy.accepting[number as usize] = self.accepting[state % states];
            for letter in 0..self.letters {
                let target = self.next[state % states * self.letters + letter] as usize;
                let twin = if target < doubled && rng.bool() {
                    states
                } else {
                    0
                };
                copy.next[number as usize * self.letters + letter] = numbers[target + twin];
            }
        }
        copy
    }

    fn automaton(&self) -> Automaton {
        Automaton::from_table(
            ('a'..='z').take(self.letters),
            self.next.clone(),
            &self.accepting,
        )
        .unwrap()
    }

    /// The number of reachable accepting states.
    fn traverse(&self) -> usize {
        let (mut seen, mut queue, mut taken) = (vec![false; self.accepting.len()], vec![0_u32], 0);
        seen[0] = true;
        while let Some(&state) = queue.get(taken) {
            taken += 1;
            let row = &self.next[state as usize * self.letters..][..self.letters];
            queue.extend(
                row.iter()
                    .filter(|&&target| !std::mem::replace(&mut seen[target as usize], true)),
            );
        }
        queue
            .iter()
            .filter(|&&state| self.accepting[state as usize])
            .count()
    }
}

fn comparing(sides: [Automaton; 2], algorithm: Algorithm, verdict: Verdict) -> impl Fn() {
    let mut options = Options::default();
    (options.algorithm, options.relation) = (algorithm, false);
    move || {
        assert_eq!(
            sides[0].compare(&sides[1], &options).unwrap().verdict,
            verdict
        )
    }
}

/// The best times of two jobs, run in turn, as a ratio.
fn ratio(jobs: [&dyn Fn(); 2]) -> f64 {
    let mut best = [f64::MAX; 2];
    for turn in 0..20 {
        let started = Instant::now();
        jobs[turn % 2]();
        best[turn % 2] = best[turn % 2].min(started.elapsed().as_secs_f64());
    }
    best[0] / best[1]
}

fn closure(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(1);
    let shapes = [
        (
            "random, 1M states, 2 symbols",
            Table::random(1_000_000, 2, rng),
        ),
        (
            "random, 100k states, 26 symbols",
            Table::random(100_000, 26, rng),
        ),
        (
            "chain, 1M states",
            Table::counter(1_000_000, 1_000_000, false),
        ),
        ("cycle, 1M states", Table::counter(1_000_000, 500_000, true)),
    ];
    for (name, left) in shapes {
        let right = left.disguised(rng);
        let closure = comparing(
            [left.automaton(), right.automaton()],
            Algorithm::ForwardClosure,
            Verdict::Same,
        );
        let traverse = || _ = black_box(left.traverse() + right.traverse());
        let (mut group, mut is_chosen, disguised) =
            (criterion.benchmark_group(name), false, right.automaton());
        group.bench_function("closure", |bencher| {
            is_chosen = true;
            bencher.iter(&closure);
        });
        group.bench_function("traverse", |bencher| bencher.iter(traverse));
        group.bench_function("minimize", |bencher| {
            bencher.iter(|| disguised.minimize(&Limits::default()).unwrap())
        });
        group.finish();
        if is_chosen {
            println!(
                "{name}: the closure takes {:.2}x the traversal\n",
                ratio([&closure, &traverse])
            );
        }
    }
}

fn others(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(2);
    let large = Table::random(1_000_000, 2, rng);
    let mut changed = large.clone();
    changed.accepting[(0..6).fold(0, |state, _| large.next[2 * state + 1] as usize)] ^= true;
    let small = Table::random(1_000, 2, rng);
    let small = || {
        [
            small.automaton(),
            small.disguised(&mut Rng::with_seed(3)).automaton(),
        ]
    };
    let family = |n: usize| [families::nth_from_end(100, 1), families::nth_from_end(n, 2)];
    let jobs = [
        (
            "early difference, 1M states",
            [large.automaton(), changed.disguised(rng).automaton()],
            Algorithm::Auto,
            Verdict::Different,
        ),
        (
            "random, 1k states/closure",
            small(),
            Algorithm::ForwardClosure,
            Verdict::Same,
        ),
        (
            "random, 1k states/table-fill",
            small(),
            Algorithm::TableFill,
            Verdict::Same,
        ),
        (
            "100th from the end, another shape",
            family(100),
            Algorithm::Auto,
            Verdict::Same,
        ),
        (
            "100th against 101st from the end",
            family(101),
            Algorithm::Auto,
            Verdict::Different,
        ),
        (
            "NFA of 2k states, shuffled",
            [4, 5].map(|order| families::shuffled_nfa(2_000, order)),
            Algorithm::Auto,
            Verdict::Same,
        ),
    ];
    for (name, sides, algorithm, verdict) in jobs {
        let job = comparing(sides, algorithm, verdict);
        criterion.bench_function(name, |bencher| bencher.iter(&job));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = closure, others
}
criterion_main!(benches);
