//! The machine against the matcher, which shares no code with it, on every short text.

use super::generate::{CHARS, Generator};
use super::{DIALECTS, all_texts, rng, rounds, shown};
use crate::alphabet::{CharSet, Symbol, Word};
use crate::equivalence::{Question, decide};
use crate::limits::{Budget, Limits};
use crate::question::{Algorithm, Comparison, Dialect, Expect, Options, Verdict, View};
use crate::regex::compare::departures::doubts;
use crate::regex::compare::patterns::compare;
use crate::regex::compare::setting::Setting;
use crate::regex::compare::views::{Track, tracks};
use crate::regex::machine::Query;
use crate::regex::plain::matcher::Matcher;
use crate::regex::plain::replay::{Replay, is_about_positions};
use crate::regex::syntax::parse;
use crate::regex::tree::{Node, Tree};
use crate::regex::{Pattern, full_automata};

/// Options that end the search of an endless machine early.
pub(super) fn options(views: &[View]) -> Options {
    Options {
        views: views.to_vec(),
        limits: Limits {
            cancel: None,
            max_states: Some(1_000),
            timeout: None,
        },
        ..Options::default()
    }
}

/// Checks a result, given the least witness among the texts of at most `longest` characters.
pub(super) fn check_against(
    result: &Comparison,
    least: Option<&[u32]>,
    longest: usize,
) -> Result<(), String> {
    let word = least.map(|text| Word::from_code_points(text.iter().copied()));
    match (&result.witness, &result.reason) {
        (_, Some(reason)) if reason.contains("a fault in") => Err(reason.clone()),
        (None, None) if least.is_some() => Err(format!(
            "proven, in spite of {}",
            shown(least.unwrap_or_default())
        )),
        (Some(witness), _)
            if witness.shortest && word.as_ref().is_some_and(|word| *word != witness.word) =>
        {
            Err(format!(
                "the witness is {}, not {}",
                witness.word,
                shown(least.unwrap_or_default())
            ))
        }
        (Some(witness), _) if least.is_none() && witness.word.len() <= longest => {
            Err(format!("{} is no witness", witness.word))
        }
        _ => Ok(()),
    }
}

/// Compares under each view, and checks that on every text over `chars`. Returns how many views
/// were decided.
fn check(
    trees: [&Tree; 2],
    options: &Options,
    chars: &str,
    longest: usize,
) -> Result<usize, String> {
    let options = Options {
        alphabet: Some(chars.chars().map(Symbol::from).collect()),
        ..options.clone()
    };
    let (replay, texts) = (
        Replay::new(trees, false),
        all_texts(chars, options.depth.unwrap_or(longest)),
    );
    let views = compare(trees, &options).unwrap().views;
    for (&view, result) in &views {
        let refutes = |text: &&Vec<u32>| {
            replay.refutes(
                view,
                options.expect,
                text,
                &mut Budget::default().allowance(1 << 18),
            ) == Ok(true)
        };
        let least = texts.iter().find(refutes).map(Vec::as_slice);
        check_against(result, least, options.depth.map_or(longest, |_| usize::MAX))
            .map_err(|fault| format!("under {view}: {fault}"))?;
    }
    Ok(views
        .values()
        .filter(|result| result.verdict != Verdict::Undecided)
        .count())
}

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
    let (mut rng, mut compared) = (rng(), 0);
    for dialect in DIALECTS.into_iter().cycle().take(rounds(120) as usize) {
        let mut generator = Generator::new(&mut rng, dialect);
        let (sources, flags) = (generator.pair(), generator.flags());
        let [Ok(left), Ok(right)] = sources
            .each_ref()
            .map(|source| parse(source, dialect, &flags))
        else {
            continue;
        };
        let outcome = check([&left, &right], &options(View::ALL), CHARS, 3);
        let decided =
            outcome.unwrap_or_else(|fault| panic!("{dialect} {sources:?} {flags} {fault}"));
        if decided < View::ALL.len() && is_plainly_regular(&left) && is_plainly_regular(&right) {
            let unbounded = Options {
                limits: Limits::default(),
                ..options(View::ALL)
            };
            assert_eq!(
                check([&left, &right], &unbounded, CHARS, 3),
                Ok(View::ALL.len()),
                "{dialect} {sources:?} {flags}"
            );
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
        let dialects = [0; 2].map(|_| DIALECTS[rng.usize(..DIALECTS.len())]);
        let trees = dialects.map(|dialect| {
            parse(
                &source,
                dialect,
                if dialect == Dialect::JavaScript {
                    "u"
                } else {
                    ""
                },
            )
        });
        let [Ok(left), Ok(right)] = trees else {
            continue;
        };
        check([&left, &right], &options(View::ALL), "ab", 5)
            .unwrap_or_else(|fault| panic!("{dialects:?} {source} {fault}"));
    }
}

#[test]
fn every_expectation_algorithm_and_depth_is_honoured() {
    let mut rng = rng();
    for _ in 0..rounds(50) {
        let sources = Generator::new(&mut rng, Dialect::Pcre).pair();
        let [Ok(left), Ok(right)] = sources
            .each_ref()
            .map(|source| parse(source, Dialect::Pcre, ""))
        else {
            continue;
        };
        let expect = Expect::ALL[rng.usize(..Expect::ALL.len())];
        let views: Vec<View> = View::ALL
            .iter()
            .copied()
            .filter(|&view| expect == Expect::Same || !is_about_positions(view))
            .collect();
        let (algorithm, depth) = (
            Algorithm::ALL[rng.usize(..Algorithm::ALL.len())],
            rng.bool().then(|| rng.usize(..4)),
        );
        let options = Options {
            expect,
            algorithm,
            depth,
            ..options(&views)
        };
        check([&left, &right], &options, "ab", 4)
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
    for _ in 0..rounds(40) {
        let mut pieces: Vec<&str> = (0..4).map(|_| parts[rng.usize(..parts.len())]).collect();
        let left = pieces.concat();
        pieces[rng.usize(..4)] = parts[rng.usize(..parts.len())];
        let trees =
            [&left, &pieces.concat()].map(|source| parse(source, Dialect::Java, "").unwrap());
        let outcome = check(
            [&trees[0], &trees[1]],
            &options(&[View::Full, View::Search, View::Span]),
            "ab",
            7,
        );
        outcome.unwrap_or_else(|fault| panic!("{left} {pieces:?} {fault}"));
    }
}

#[test]
fn an_automaton_accepts_what_its_pattern_matches() {
    let (mut rng, texts, extra) = (
        rng(),
        all_texts(CHARS, 3),
        Symbol::list("a,b,-")
            .into_iter()
            .chain(['\n'.into()])
            .collect::<Vec<_>>(),
    );
    let mut built = 0;
    for dialect in DIALECTS.into_iter().cycle().take(rounds(120) as usize) {
        let source = Generator::new(&mut rng, dialect).pattern(4);
        let Ok(tree) = parse(&source, dialect, "") else {
            continue;
        };
        let Ok(automata) = full_automata(
            &[&Pattern::from_tree(tree.clone())],
            &extra,
            &Limits::default(),
        ) else {
            assert!(!is_plainly_regular(&tree), "{dialect} {source}");
            continue;
        };
        for text in &texts {
            let matches = Matcher::new(&tree).full(text, &mut Budget::default());
            assert_eq!(
                Ok(automata[0].accepts(&Word::from_code_points(text.iter().copied()))),
                matches,
                "{source} on {}",
                shown(text)
            );
        }
        built += 1;
    }
    assert!(built > rounds(120) / 2);
}

#[test]
fn jumbled_patterns_are_refused_or_compared_but_never_panic() {
    let (mut rng, mut compared) = (rng(), 0);
    for dialect in DIALECTS.into_iter().cycle().take(rounds(900) as usize) {
        let mut generator = Generator::new(&mut rng, dialect);
        let (source, flags, other) = (
            generator.jumble() + &generator.jumble(),
            generator.any_flags(),
            generator.pattern(1),
        );
        match (parse(&source, dialect, &flags), parse(&other, dialect, "")) {
            (Err(error), _) => assert!(
                error.column().is_some() || flags == "A",
                "{dialect} {source}: {error}"
            ),
            (Ok(left), Ok(right)) => {
                let views = compare([&left, &right], &options(View::ALL)).unwrap().views;
                let reasons = views.values().filter_map(|result| result.reason.as_ref());
                reasons.for_each(|reason| {
                    assert!(
                        !reason.contains("a fault in"),
                        "{dialect} /{source}/{flags} {other}: {reason}"
                    )
                });
                compared += 1;
            }
            _ => {}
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
    for dialect in [Dialect::JavaScript, Dialect::Pcre]
        .into_iter()
        .cycle()
        .take(rounds(40) as usize)
    {
        let sources = [0; 2].map(|_| {
            writers[rng.usize(..writers.len())].to_owned() + readers[rng.usize(..readers.len())]
        });
        let [Ok(left), Ok(right)] = sources.each_ref().map(|source| parse(source, dialect, ""))
        else {
            continue;
        };
        assert_eq!(
            check([&left, &right], &options(View::ALL), "ab", 5),
            Ok(View::ALL.len()),
            "{dialect} {sources:?}"
        );
    }
}

/// Only hard comparisons come to use these shortcuts, so they are put to the machine directly.
#[test]
fn patterns_whose_rests_agree_agree() {
    let (mut rng, mut proven, texts) = (rng(), 0, all_texts("ab", 4));
    let generated = DIALECTS
        .into_iter()
        .cycle()
        .map(|dialect| (dialect, Generator::new(&mut rng, dialect).pair()));
    let reads_its_start = (
        Dialect::Pcre,
        [r"(a)(?:\1|b)", r"(a)(?:b|\1b)"].map(String::from),
    );
    for (dialect, sources) in generated
        .take(rounds(150) as usize)
        .chain([reads_its_start])
    {
        let [Ok(left), Ok(right)] = sources.each_ref().map(|source| parse(source, dialect, ""))
        else {
            continue;
        };
        let (trees, budget) = ([&left, &right], Budget::new(&options(&[]).limits));
        let (setting, replay) = (
            Setting::new(&trees, Some(&CharSet::range(0x61, 0x62)), &[]),
            Replay::new(trees, false),
        );
        let mut engine = setting.engine(0..2, 200, &budget);
        let mut holds = |&query: &Query| {
            let (question, budget) = (
                Question::plain(Expect::Same),
                &mut budget.allowance(1 << 15),
            );
            let Ok(starts) = engine
                .first_threads(query, budget)
                .and_then(|first| engine.starts(&first))
            else {
                return false;
            };
            decide(&mut engine, [starts[0], starts[1]], question, budget).answer == Ok(None)
        };
        for &view in View::ALL {
            let shortcuts: Vec<Vec<Query>> = tracks(view, trees)
                .iter()
                .map(Track::smaller_shortcuts)
                .collect();
            if shortcuts
                .iter()
                .all(|queries| !queries.is_empty() && queries.iter().all(&mut holds))
            {
                let refutes = |text: &&Vec<u32>| {
                    replay.refutes(view, Expect::Same, text, &mut Budget::default()) == Ok(true)
                };
                assert_eq!(
                    texts.iter().find(refutes),
                    None,
                    "{dialect} {sources:?} under {view}"
                );
                proven += 1;
            }
        }
    }
    assert!(proven > rounds(150) / 2);
}
