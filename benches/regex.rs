//! Comparing two patterns, against building both DFAs with `regex-automata` and walking their
//! product.
//!
//! `cargo bench --bench regex` times the pairs in `benches/regex/pairs.jsonl`, from their text to
//! the verdict. `cargo bench --bench regex -- FILE` gives the spread of times over the patterns of
//! any batch file instead.

use std::collections::VecDeque;
use std::hint::black_box;
use std::time::{Duration, Instant};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use samelang::{Dialect, Operand, Options, Verdict, View, compare};

#[derive(serde::Deserialize)]
struct Pair {
    id: String,
    #[serde(default)]
    dialect: Dialect,
    left: String,
    right: String,
    #[serde(default)]
    left_flags: String,
    #[serde(default)]
    right_flags: String,
}

impl Pair {
    fn sources(&self) -> [&str; 2] {
        [&self.left, &self.right].map(|operand| operand.strip_prefix("re:").unwrap_or(operand))
    }
}

fn ours(pair: &Pair, options: &Options) -> Verdict {
    let [left, right] = pair.sources();
    let left = Operand::pattern(left, pair.dialect, &pair.left_flags).unwrap();
    let right = Operand::pattern(right, pair.dialect, &pair.right_flags).unwrap();
    compare(&left, &right, options).unwrap().verdict
}

/// Whether the same whole strings match, by a breadth-first walk over one byte of each joint class.
fn peer(pair: &Pair) -> Verdict {
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false);
    let mut builder = dense::Builder::new();
    builder
        .configure(config)
        .thompson(thompson::Config::new().which_captures(WhichCaptures::None));
    let dfas = pair.sources().map(|source| builder.build(source).unwrap());
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    bytes.dedup_by_key(|byte| dfas.each_ref().map(|dfa| dfa.byte_classes().get(*byte)));
    let first = dfas.each_ref().map(|dfa| {
        dfa.start_state(&start::Config::new().anchored(Anchored::Yes))
            .unwrap()
    });
    let (mut seen, mut queue) = (
        hashbrown::HashSet::<_>::from([first]),
        VecDeque::from([first]),
    );
    while let Some(states) = queue.pop_front() {
        let [left, right] =
            [0, 1].map(|side| dfas[side].is_match_state(dfas[side].next_eoi_state(states[side])));
        if left != right {
            return Verdict::Different;
        }
        let successors = bytes
            .iter()
            .map(|&byte| [0, 1].map(|side| dfas[side].next_state(states[side], byte)));
        queue.extend(successors.filter(|&next| seen.insert(next)));
    }
    Verdict::Same
}

/// The best time of as many runs as fit in `patience`, and of at least two.
fn time(patience: Duration, mut run: impl FnMut() -> Verdict) -> (Duration, Verdict) {
    let (began, verdict, mut best) = (Instant::now(), run(), Duration::MAX);
    while best == Duration::MAX || began.elapsed() < patience {
        let start = Instant::now();
        black_box(run());
        best = best.min(start.elapsed());
    }
    (best, verdict)
}

fn read(text: &str) -> Vec<Pair> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn against_the_peer() {
    let mut options = Options::default();
    (options.views, options.relation) = (vec![View::Full], false);
    let (mut totals, mut ratios) = ([Duration::ZERO; 2], Vec::new());
    println!(
        "{:16}{:10}{:>12}{:>16}{:>8}",
        "pair", "verdict", "samelang", "regex-automata", "ratio"
    );
    for pair in read(include_str!("regex/pairs.jsonl")) {
        let patience = Duration::from_millis(100);
        let ((own, verdict), (other, expected)) = (
            time(patience, || ours(&pair, &options)),
            time(patience, || peer(&pair)),
        );
        assert_eq!(verdict, expected, "{}", pair.id);
        println!(
            "{:16}{verdict:10}{own:>12.1?}{other:>16.1?}{:>8.1}",
            pair.id,
            other.div_duration_f64(own)
        );
        totals = [totals[0] + own, totals[1] + other];
        ratios.push(other.div_duration_f64(own));
    }
    ratios.sort_by(f64::total_cmp);
    println!(
        "{:26}{:>12.1?}{:>16.1?}{:>8.1}",
        "total",
        totals[0],
        totals[1],
        totals[1].div_duration_f64(totals[0])
    );
    println!("{:54}{:>8.1}", "median ratio", ratios[ratios.len() / 2]);
}

fn spread(pairs: &[Pair]) {
    println!(
        "{:20}{:>12}{:>12}{:>12}{:>12}",
        "views", "median", "90%", "99%", "decided"
    );
    for views in [
        &[View::Full][..],
        &[View::Full, View::Search, View::Span],
        &[View::Groups],
    ] {
        let mut options = Options::default();
        (options.views, options.limits.timeout) = (views.to_vec(), Some(Duration::from_secs(2)));
        let mut runs: Vec<_> = pairs
            .iter()
            .map(|pair| time(Duration::from_millis(3), || ours(pair, &options)))
            .collect();
        runs.sort();
        let [median, most, nearly_all] =
            [50, 90, 99].map(|percent| runs[runs.len() * percent / 100].0);
        let decided = runs
            .iter()
            .filter(|run| run.1 != Verdict::Undecided)
            .count();
        let names = views
            .iter()
            .map(|view| view.name())
            .collect::<Vec<_>>()
            .join(",");
        println!(
            "{names:20}{median:>12.1?}{most:>12.1?}{nearly_all:>12.1?}{:>12}",
            format!("{decided}/{}", runs.len())
        );
    }
}

fn main() {
    match std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
    {
        Some(path) => spread(&read(&std::fs::read_to_string(path).unwrap())),
        None => against_the_peer(),
    }
}
