//! The machine against the matcher, which shares no code with it, on every short text.

use super::generate::{CHARS, Generator};
use super::support::{
    DIALECTS, all_texts, check_against, dialects_in_turn, options, own_fault, parse_both, pick,
    rng, rounds, shown, views_for, word,
};
use crate::alphabet::{CharSet, Symbol};
use crate::equivalence::{Question, decide};
use crate::limits::{Budget, Exhausted, Limits};
use crate::question::{Algorithm, Dialect, Expect, Options, Verdict, View};
use crate::regex::compare::departures::doubts;
use crate::regex::compare::groups::Pairing;
use crate::regex::compare::patterns::compare;
use crate::regex::compare::prepared::Prepared;
use crate::regex::compare::views::{Track, tracks};
use crate::regex::machine::{Engine, Query};
use crate::regex::plain::matcher::Matcher;
use crate::regex::plain::replay::Replay;
use crate::regex::syntax::parse;
use crate::regex::tree::{Node, Tree};
use crate::regex::{Pattern, full_automata};

/// Compares under each view, and checks that on every text over `chars`. Returns how many views
/// were decided.
pub(super) fn check(
    trees: &[Tree; 2],
    options: &Options,
    chars: &str,
    longest: usize,
) -> Result<usize, String> {
    let trees = trees.each_ref();
    let options = Options {
        alphabet: Some(chars.chars().map(Symbol::from).collect()),
        ..options.clone()
    };
    let replay = Replay::new(trees).with_groups(options.groups);
    let texts = all_texts(chars, options.depth.unwrap_or(longest));
    // With a depth, every text that can be a witness is tried.
    let longest = options.depth.map_or(longest, |_| usize::MAX);
    let mut decided = 0;
    for (view, result) in compare(trees, &options).unwrap().views {
        let least = texts.iter().map(Vec::as_slice).find(|text| {
            let budget = &mut Budget::default().allowance(1 << 18);
            replay.refutes(view, options.expect, text, budget) == Ok(true)
        });
        check_against(&result, least, longest).map_err(|fault| format!("under {view}: {fault}"))?;
        decided += usize::from(result.verdict != Verdict::Undecided);
    }
    Ok(decided)
}

/// Whether nothing in a pattern is an excuse for leaving a comparison undecided.
fn is_plainly_regular(tree: &Tree) -> bool {
    let is_odd = |node: &Node| match node {
        Node::Look { behind: true, .. } => node.groups().next().is_some(),
        _ => matches!(
            node,
            Node::Backref { .. } | Node::Captured(..) | Node::Call(_)
        ),
    };
    !tree.root.walk().any(is_odd) && doubts(&[tree], View::Groups, &CharSet::all()).is_empty()
}

#[test]
fn every_view_gives_the_least_witness_in_every_dialect() {
    let mut rng = rng();
    let mut compared = 0;
    for dialect in dialects_in_turn(rounds(120)) {
        let mut generator = Generator::new(&mut rng, dialect);
        let sources = generator.pair();
        let flags = generator.flags();
        let Some(trees) = parse_both(&sources, dialect, &flags) else {
            continue;
        };
        let case = format!("{dialect} {sources:?} {flags}");
        let mut options = options(View::ALL);
        let decided =
            check(&trees, &options, CHARS, 3).unwrap_or_else(|fault| panic!("{case} {fault}"));
        if decided < View::ALL.len() && trees.iter().all(is_plainly_regular) {
            options.limits = Limits::default();
            let decided = check(&trees, &options, CHARS, 3);
            assert_eq!(decided, Ok(View::ALL.len()), "{case}");
        }
        compared += 1;
    }
    assert!(compared > rounds(120) / 2);
}

#[test]
fn one_pattern_in_two_dialects_differs_only_where_the_engines_do() {
    let mut rng = rng();
    for _ in 0..rounds(60) {
        let source = Generator::new(&mut rng, Dialect::Go).pattern(4);
        let dialects = [pick(&mut rng, &DIALECTS), pick(&mut rng, &DIALECTS)];
        let read = |dialect| match dialect {
            Dialect::JavaScript => parse(&source, dialect, "u"),
            _ => parse(&source, dialect, ""),
        };
        let [Ok(left), Ok(right)] = dialects.map(read) else {
            continue;
        };
        check(&[left, right], &options(View::ALL), "ab", 5)
            .unwrap_or_else(|fault| panic!("{dialects:?} {source} {fault}"));
    }
}

#[test]
fn every_expectation_algorithm_and_depth_is_honoured() {
    let mut rng = rng();
    for _ in 0..rounds(50) {
        let sources = Generator::new(&mut rng, Dialect::Pcre).pair();
        let Some(trees) = parse_both(&sources, Dialect::Pcre, "") else {
            continue;
        };
        let expect = pick(&mut rng, Expect::ALL);
        let options = Options {
            expect,
            algorithm: pick(&mut rng, Algorithm::ALL),
            depth: rng.bool().then(|| rng.usize(..4)),
            ..options(&views_for(expect))
        };
        check(&trees, &options, "ab", 4)
            .unwrap_or_else(|fault| panic!("{sources:?} {options:?} {fault}"));
    }
}

#[test]
fn counts_that_cover_one_another_keep_the_language() {
    let mut rng = rng();
    let parts = [
        "a",
        "b",
        ".{0,3}",
        ".{0,4}?",
        "[ab]{1,5}",
        "(?:ab?){0,4}",
        "(?!.{0,4}b)",
        "(?>a{0,4})",
        "(?<=a.{0,4})",
        "b{0,3}+",
    ];
    let options = options(&[View::Full, View::Search, View::Span]);
    for _ in 0..rounds(40) {
        let mut pieces: Vec<&str> = (0..4).map(|_| pick(&mut rng, &parts)).collect();
        let left = pieces.concat();
        let replacement = pick(&mut rng, &parts);
        pieces[rng.usize(..4)] = replacement;
        let sources = [left, pieces.concat()];
        let trees = parse_both(&sources, Dialect::Java, "").unwrap();
        check(&trees, &options, "ab", 7).unwrap_or_else(|fault| panic!("{sources:?} {fault}"));
    }
}

#[test]
fn an_automaton_accepts_what_its_pattern_matches() {
    let mut rng = rng();
    let texts = all_texts(CHARS, 3);
    let extra: Vec<Symbol> = CHARS.chars().map(Symbol::from).collect();
    let mut built = 0;
    for dialect in dialects_in_turn(rounds(120)) {
        let source = Generator::new(&mut rng, dialect).pattern(4);
        let Ok(tree) = parse(&source, dialect, "") else {
            continue;
        };
        let pattern = Pattern::from_tree(tree.clone());
        let Ok(automata) = full_automata(&[&pattern], &extra, &Limits::default()) else {
            assert!(!is_plainly_regular(&tree), "{dialect} {source}");
            continue;
        };
        let matcher = Matcher::new(&tree);
        for text in &texts {
            let accepts = automata[0].accepts(&word(text));
            let matches = matcher.full(text, &mut Budget::default());
            assert_eq!(Ok(accepts), matches, "{source} on {}", shown(text));
        }
        built += 1;
    }
    assert!(built > rounds(120) / 2);
}

#[test]
fn jumbled_patterns_are_refused_or_compared_but_never_panic() {
    let mut rng = rng();
    let mut compared = 0;
    for dialect in dialects_in_turn(rounds(900)) {
        let mut generator = Generator::new(&mut rng, dialect);
        let source = generator.jumble() + &generator.jumble();
        let flags = generator.any_flags();
        let other = generator.pattern(1);
        let case = format!("{dialect} /{source}/{flags} {other}");
        match (parse(&source, dialect, &flags), parse(&other, dialect, "")) {
            (Err(error), _) => assert!(error.column().is_some() || flags == "A", "{case}: {error}"),
            (Ok(left), Ok(right)) => {
                let views = compare([&left, &right], &options(View::ALL)).unwrap().views;
                for result in views.values() {
                    assert_eq!(own_fault(result), None, "{case}");
                }
                compared += 1;
            }
            (Ok(_), Err(_)) => {}
        }
    }
    assert!(compared > rounds(900) / 20);
}

#[test]
fn captures_cross_the_edges_of_lookarounds() {
    let mut rng = rng();
    let writers = [
        "(?=(a|ab))",
        "(?<=([ab]))",
        "(?<=(a)|b)",
        "(?=(a)?b?)",
        "([ab])",
        "(?=.*?(b|aa))",
        "(?:(?=([ab])).)+",
    ];
    let readers = [
        r"\1",
        r".\1",
        r"(?<=\1)",
        r".(?<!\1)",
        r"..(?<=\1.)",
        r"(?!\1).",
        r"(?:.(?<=\1))*",
    ];
    let dialects = [Dialect::JavaScript, Dialect::Pcre];
    for dialect in dialects.into_iter().cycle().take(rounds(40)) {
        let mut source = || pick(&mut rng, &writers).to_owned() + pick(&mut rng, &readers);
        let sources = [source(), source()];
        let Some(trees) = parse_both(&sources, dialect, "") else {
            continue;
        };
        let decided = check(&trees, &options(View::ALL), "ab", 5);
        assert_eq!(decided, Ok(View::ALL.len()), "{dialect} {sources:?}");
    }
}

/// Whether the machine proves, with little work, that its two patterns agree under a query.
fn agree(engine: &mut Engine, query: Query, budget: &Budget) -> Result<bool, Exhausted> {
    let budget = &mut budget.allowance(1 << 15);
    let first = engine.first_threads(query, budget)?;
    let starts = engine.starts(&first)?;
    let question = Question::plain(Expect::Same);
    let finding = decide(engine, [starts[0], starts[1]], question, budget);
    Ok(finding.answer?.is_none())
}

/// Only hard comparisons come to use these shortcuts, so they are put to the machine directly.
#[test]
fn patterns_whose_rests_agree_agree() {
    let mut rng = rng();
    let mut pairs: Vec<_> = dialects_in_turn(rounds(150))
        .map(|dialect| (dialect, Generator::new(&mut rng, dialect).pair()))
        .collect();
    let reads_its_start = [r"(a)(?:\1|b)", r"(a)(?:b|\1b)"];
    pairs.push((Dialect::Pcre, reads_its_start.map(String::from)));

    let texts = all_texts("ab", 4);
    let a_and_b = CharSet::range('a'.into(), 'b'.into());
    let mut proven = 0;
    for (dialect, sources) in pairs {
        let Some(trees) = parse_both(&sources, dialect, "") else {
            continue;
        };
        let trees = trees.each_ref();
        let budget = Budget::new(&options(&[]).limits);
        let prepared = Prepared::new(&trees, Some(&a_and_b), &[]);
        let replay = Replay::new(trees);
        let mut engine = prepared.engine(0..2, 200, &budget);
        let mut is_proven = |track: &Track| {
            let shortcuts = track.smaller_shortcuts();
            let holds = |&query: &Query| agree(&mut engine, query, &budget) == Ok(true);
            !shortcuts.is_empty() && shortcuts.iter().all(holds)
        };
        for &view in View::ALL {
            let groups = view
                .groups(None)
                .map(|groups| Pairing::new(trees, None).paired(groups));
            if !tracks(view, groups, trees).iter().all(&mut is_proven) {
                continue;
            }
            let witness = texts.iter().find(|text| {
                replay.refutes(view, Expect::Same, text, &mut Budget::default()) == Ok(true)
            });
            assert_eq!(witness, None, "{dialect} {sources:?} under {view}");
            proven += 1;
        }
    }
    assert!(proven > rounds(150) / 2);
}
