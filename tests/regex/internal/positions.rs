//! One pattern's machine against the matcher: every position that a match reports, on every short
//! text.
//!
//! Comparing two patterns hides a fault that touches both alike, and shows only the least text with
//! a difference.

use super::generate::Generator;
use super::support::{DIALECTS, all_texts, dialects_in_turn, matcher_budget, rng, rounds, shown};
use crate::alphabet::{CharSet, Letter};
use crate::automaton::{Machine, StateId};
use crate::limits::{Budget, Exhausted};
use crate::question::Dialect::{self, Java, JavaScript, Pcre, Python};
use crate::regex::compare::prepared::Prepared;
use crate::regex::machine::{Anchoring, Engine, MARKS, Query, Tag};
use crate::regex::plain::matcher::{Matcher, Spans};
use crate::regex::syntax::parse;

fn follow(engine: &mut Engine, mut state: StateId, word: &[Letter]) -> Result<StateId, Exhausted> {
    let mut row = Vec::new();
    for &letter in word {
        row.clear();
        engine.expand(state, &mut Budget::default(), &mut row)?;
        state = row[letter.index()];
    }
    Ok(state)
}

/// The offsets at which the machine accepts the mark of the tag. `attempt` is where the other mark
/// goes, if it is used.
fn marked(
    engine: &mut Engine,
    query: Query,
    word: &[Letter],
    attempt: Option<usize>,
) -> Result<Vec<usize>, Exhausted> {
    let first = engine.first_threads(query, &mut Budget::default())?;
    let start = engine.starts(&first)?[0];
    let classes = engine.letters() - MARKS;
    let attempt_mark = Letter::new(classes);
    let tag_mark = Letter::new(classes + 1);
    let mut offsets = Vec::new();
    for offset in attempt.unwrap_or(0)..=word.len() {
        let mut word = word.to_vec();
        word.insert(offset, tag_mark);
        if let Some(attempt) = attempt {
            word.insert(attempt, attempt_mark);
        }
        let end = follow(engine, start, &word)?;
        if engine.label(end).accepts() {
            offsets.push(offset);
        }
    }
    Ok(offsets)
}

/// The one offset at which a match puts a tag, or none.
fn offsets_of(tag: Tag, found: &Option<Spans>) -> Vec<usize> {
    match found.as_ref().and_then(|spans| spans[tag.group as usize]) {
        Some((_, end)) if tag.is_end => vec![end],
        Some((start, _)) => vec![start],
        None => Vec::new(),
    }
}

/// Fails the test on a disagreement. The error is for a pattern that cannot be run.
fn check(dialect: Dialect, source: &str, longest: usize) -> Result<(), Exhausted> {
    let tree = parse(source, dialect, "").map_err(|error| Exhausted::Other(error.to_string()))?;
    let [a, b] = ['a', 'b'].map(u32::from);
    let prepared = Prepared::new(&[&tree], Some(&CharSet::range(a, b)), &[a, b]);
    let mut engine = prepared.engine(0..1, 200, &Budget::default());
    let matcher = Matcher::new(&tree);
    for text in all_texts("ab", longest) {
        let case = format!("{dialect} {source} on {}", shown(&text));
        let word: Vec<Letter> = text
            .iter()
            .filter_map(|&code| prepared.classes.letter(code))
            .collect();
        let found = matcher.search(&text, &mut matcher_budget())?;
        for group in 0..=tree.groups {
            for tag in [Tag::start(group), Tag::end(group)] {
                let query = Query::position(Anchoring::Search, tag);
                let own = marked(&mut engine, query, &word, None)?;
                assert_eq!(own, offsets_of(tag, &found), "{case}: {tag:?}");
            }
        }
        for offset in 0..=text.len().min(2) {
            let found = matcher.attempt(&text, offset, &mut matcher_budget())?;
            let tag = Tag::MATCH_END;
            let query = Query::position(Anchoring::Attempt, tag);
            let own = marked(&mut engine, query, &word, Some(offset))?;
            assert_eq!(own, offsets_of(tag, &found), "{case} at {offset}");
        }
    }
    Ok(())
}

/// Checks every pattern that takes one piece from each list, in each dialect that has its syntax.
fn check_products(dialects: &[Dialect], lists: &[&[&str]], longest: usize) {
    let mut sources = vec![String::new()];
    for list in lists {
        let mut longer = Vec::new();
        for start in &sources {
            longer.extend(list.iter().map(|piece| format!("{start}{piece}")));
        }
        sources = longer;
    }
    for source in sources {
        let checked = dialects
            .iter()
            .filter(|&&dialect| check(dialect, &source, longest).is_ok())
            .count();
        assert!(checked > 0, "no dialect can run {source}");
    }
}

#[test]
fn generated_patterns() {
    let mut rng = rng();
    let mut checked = 0;
    for dialect in dialects_in_turn(rounds(120)) {
        let source = Generator::new(&mut rng, dialect).pattern(4);
        checked += usize::from(check(dialect, &source, 3).is_ok());
    }
    assert!(checked > rounds(120) / 2);
}

#[test]
fn iterations_that_match_nothing() {
    let bodies = ["(|a)", "(a|)", "(?:(a)|b?)", "(?:()|a)", "(a*?)"];
    check_products(
        &DIALECTS,
        &[
            &bodies,
            &["*", "+", "+?", "{0,2}", "{1,3}", "{2,}"],
            &["", "b"],
        ],
        2,
    );
}

#[test]
fn groups_inside_lookbehinds() {
    check_products(
        &[Pcre, JavaScript],
        &[
            &["", "a", ".+"],
            &["(?<=(a).)", "(?<=(.)(b)a)", "(?<!(b))"],
            &["", "(b)"],
        ],
        4,
    );
}

#[test]
fn large_counts_that_compete() {
    let firsts = [
        "(?!.{0,3}b)",
        "(?!a.{0,4}b)",
        "a(?!.{0,5}b)",
        "(?:a.{0,3}b|",
        "(?:.{0,5}b|",
    ];
    for first in firsts {
        let closing = if first.starts_with("(?:") { ")" } else { "" };
        check_products(
            &[Pcre],
            &[&[first], &[".{0,3}b", ".{0,5}b", "a.{0,5}b"], &[closing]],
            7,
        );
    }
}

#[test]
fn the_start_of_an_attempt() {
    check_products(
        &[Pcre, Java],
        &[
            &["", "a", "a?", ".*"],
            &[r"\G", r"(?!\G)", r"(?<=\Ga)"],
            &["", "b"],
        ],
        3,
    );
}

#[test]
fn captures_that_are_read_later() {
    let sources = [
        r"(?:(?=(?(1)a|(b))).)+",
        r"(?:(?=((?(1)a|b))).)+",
        r"(a)(?=(b))\1",
        r"(?=(a|ab))\1b",
        r"(b)?(?=(a))\1a",
    ];
    check_products(&[Pcre, Python], &[&sources], 4);
}
