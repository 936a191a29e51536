//! What only the library offers: users' own machines, `assert_same!`, setters and cancelling.

use std::collections::{BTreeSet, HashSet};
use std::panic::catch_unwind;
use std::time::Duration;

use samelang::grammar::{self, Grammar, Notation};
use samelang::{
    Algorithm, Automaton, Cancel, Dialect, ErrorKind, Expect, Limits, Operand, Options, Outcome,
    Relation, StateMachine, Symbol, Verdict, View, Word, assert_same, compare, compare_machines,
};

/// A DFA over `a` and `b`.
struct Table {
    next: Vec<u32>,
    accepting: Vec<bool>,
}

impl StateMachine for Table {
    type State = usize;
    type Input = char;

    fn start(&self) -> usize {
        0
    }

    fn step(&self, state: &usize, input: &char) -> usize {
        self.next[2 * state + usize::from(*input == 'b')] as usize
    }

    fn label(&self, state: &usize) -> Outcome {
        self.accepting[*state].into()
    }
}

/// Counts `up`s without end, and shows what a function makes of the count.
struct Counter<F>(F);

impl<F: Fn(u64) -> Outcome> StateMachine for Counter<F> {
    type State = u64;
    type Input = &'static str;

    fn start(&self) -> u64 {
        0
    }

    fn step(&self, count: &u64, input: &&str) -> u64 {
        count + u64::from(*input == "up")
    }

    fn label(&self, count: &u64) -> Outcome {
        self.0(*count)
    }
}

#[test]
fn own_machines_get_the_results_of_their_tables() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut verdicts = HashSet::new();
    for _ in 0..300 {
        let tables = [(); 2].map(|()| {
            let states = rng.u32(1..5);
            Table {
                next: (0..2 * states).map(|_| rng.u32(0..states)).collect(),
                accepting: (0..states).map(|_| rng.bool()).collect(),
            }
        });
        let [left, right] = tables.each_ref().map(|table| {
            Automaton::from_table(['a', 'b'], table.next.clone(), &table.accepting).unwrap()
        });
        let options = Options::default()
            .with_expect(*rng.choice(Expect::ALL).unwrap())
            .with_cross_check(rng.bool());
        let own = compare_machines(&tables[0], &tables[1], &['b', 'a'], &options).unwrap();
        assert_eq!(own, left.compare(&right, &options).unwrap());
        verdicts.insert(own.verdict);
    }
    assert_eq!(verdicts.len(), 4);
}

#[test]
fn an_infinite_machine_is_refuted_or_runs_into_a_limit() {
    let below = |bound| Counter(move |count| (count < bound).into());
    let inputs = ["wait", "up"];
    let result = compare_machines(&below(3), &below(4), &inputs, &Options::default()).unwrap();
    assert_eq!(result.witness.unwrap().word.text(), "up up up");
    assert_eq!(result.relation, None);

    let options = Options::default().with_limits(Limits::default().with_max_states(100));
    let result = compare_machines(&below(3), &below(3), &inputs, &options).unwrap();
    assert!(result.reason.unwrap().contains("100 states"));
    let result = compare_machines(&below(3), &below(4), &inputs, &options.with_depth(2)).unwrap();
    assert_eq!((result.verdict, result.depth), (Verdict::Same, Some(2)));
}

#[test]
fn outputs_are_compared_but_are_no_language() {
    let shown =
        |most: u64| Counter(move |count: u64| Outcome::Output(Some(count.min(most).to_string())));
    let options = Options::default().with_limits(Limits::default().with_max_states(100));
    let result = compare_machines(&shown(1), &shown(2), &["up"], &options).unwrap();
    let witness = result.witness.unwrap();
    assert_eq!(witness.word.text(), "up up");
    assert_eq!(witness.right, Outcome::Output(Some("2".to_owned())));
    assert_eq!((result.relation, result.only_left), (None, None));

    let error = compare_machines(&shown(1), &shown(2), &["up", "up"], &options).unwrap_err();
    assert_eq!(error.message(), "two inputs are called \"up\"");
    let subset = options.with_expect(Expect::Subset);
    let error = compare_machines(&shown(1), &shown(2), &["up"], &subset).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
}

fn message_of(assertion: fn()) -> String {
    *catch_unwind(assertion).unwrap_err().downcast().unwrap()
}

#[test]
fn a_failed_assertion_prints_the_report() {
    assert_same!("a+", String::from("aa*"));
    let message = message_of(|| assert_same!(r"\d", "[0-9]"));
    assert!(message.starts_with("assert_same! failed\n  left: \\d\n right: [0-9]\n\ndifferent: "));
    assert!(message.contains("U+0660") && message.contains("--dialect rust"));
    assert!(message_of(|| assert_same!("(", "a")).contains("\nerror: "));
    let undecided = message_of(|| assert_same!(r"(?<=\w+\s+)a", r"(?<=\w\w*\s+)a", Dialect::Java));
    assert!(undecided.contains("\nundecided: "), "{undecided}");
}

#[test]
fn each_setter_sets_its_field() {
    let mut expected = Options::default();
    expected.expect = Expect::Subset;
    expected.algorithm = Algorithm::TableFill;
    expected.cross_check = true;
    expected.views = vec![View::Search];
    expected.alphabet = Some(vec![Symbol::from('a')]);
    expected.shared_alphabet = true;
    expected.depth = Some(3);
    expected.relation = false;
    expected.limits.timeout = Some(Duration::from_secs(4));
    expected.limits.max_states = Some(5);
    let limits = Limits::default()
        .with_timeout(Duration::from_secs(4))
        .with_max_states(5);
    let options = Options::default()
        .with_expect(Expect::Subset)
        .with_algorithm(Algorithm::TableFill)
        .with_cross_check(true)
        .with_views([View::Search])
        .with_alphabet(['a'])
        .with_shared_alphabet(true)
        .with_depth(3)
        .with_relation(false)
        .with_limits(limits);
    assert_eq!(options, expected);
}

#[test]
fn words_sort_in_witness_order_and_hash_by_their_symbols() {
    let words = BTreeSet::from(["ab", "b", "", "aa", "a"].map(Word::from));
    let texts: Vec<String> = words.iter().map(Word::text).collect();
    assert_eq!(texts, ["", "a", "b", "aa", "ab"]);

    // This automaton has a named symbol, so it writes its words with spaces.
    let named = Automaton::from_table(["a", "up"], vec![0, 0], &[true]).unwrap();
    let words = HashSet::from([named.word("a a"), Word::from("aa")]);
    assert_eq!(words.len(), 1);
}

#[test]
fn a_running_comparison_can_be_cancelled() {
    let cancel = Cancel::new();
    let options = Options::default().with_limits(Limits::default().with_cancel(&cancel));
    let cancelling = Counter(|count| {
        if count == 1_000 {
            cancel.cancel();
        }
        Outcome::Accept
    });
    let endless = Counter(|_| Outcome::Accept);
    assert!(!cancel.is_cancelled());
    let result = compare_machines(&cancelling, &endless, &["up"], &options).unwrap();
    assert_eq!(result.reason.as_deref(), Some("the work was cancelled"));
    assert!(cancel.is_cancelled());
}

#[test]
fn cancelling_stops_patterns_and_grammars_of_its_own_limits_alone() {
    let [left, right] =
        ["(ab)*a", "a(ba)*"].map(|source| Operand::pattern(source, Dialect::Go, "").unwrap());
    let [old, new] = ["s = *(\"ab\") \"a\"", "s = \"a\" *(\"ba\")"]
        .map(|text| Grammar::parse(text, Notation::Abnf).unwrap());
    let relations = |limits: Limits| {
        let mut options = grammar::Options::default();
        options.limits = limits;
        let patterns = compare(&left, &right, &Options::default().with_limits(limits));
        let grammars = grammar::compare(&old, &new, &options);
        [patterns.unwrap().relation, grammars.unwrap().relation]
    };
    let [kept, cancelled, dropped] = [(); 3].map(|()| Cancel::new());
    let limits = [&kept, &cancelled, &dropped].map(|cancel| Limits::default().with_cancel(cancel));
    cancelled.clone().cancel();
    drop((kept.clone(), dropped));
    assert_eq!(
        limits.map(relations),
        [[Some(Relation::Same); 2], [None; 2], [None; 2]]
    );
}
