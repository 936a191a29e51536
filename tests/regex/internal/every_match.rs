//! The view `all` and `--groups`, on the patterns that generated ones seldom are: those that can
//! match nothing, with `\G` and `\K`.

use super::engines::Case;
use super::machine::check;
use super::support::{DIALECTS, codes, options, parse_both, pick, rng, rounds};
use crate::limits::Budget;
use crate::question::Dialect::{self, *};
use crate::question::{Groups, Options, Verdict, View};
use crate::regex::compare::patterns::compare;
use crate::regex::plain::matcher::Matcher;
use crate::regex::syntax::parse;

const BEFORE: [&str; 9] = [
    "",
    "",
    "",
    r"\G",
    r"(?!\G)",
    r"(?<=\Ga)",
    "^",
    "(?<=(a))",
    r"a\K",
];
const MIDDLE: [&str; 12] = [
    "", "a", "(b)", "a*", "(a*?)", "(a|)b?", "b??", "(.)+", "(?=(.b))", "a?b", r".?\K", r"a?\G",
];

/// One to three branches of the pieces above.
fn pattern(rng: &mut fastrand::Rng) -> Vec<String> {
    let branches = 0..rng.usize(1..=3);
    branches
        .map(|_| [pick(rng, &BEFORE), pick(rng, &MIDDLE)].concat())
        .collect()
}

/// Such patterns, to put to an engine. Those that its dialect lacks are left out.
pub(super) fn cases(dialect: Dialect, count: usize) -> Vec<Case> {
    let mut rng = rng();
    let mut cases = Vec::new();
    while cases.len() < count {
        let pattern = pattern(&mut rng).join("|");
        if parse(&pattern, dialect, "").is_ok() {
            let flags = String::new();
            cases.push(Case { pattern, flags });
        }
    }
    cases
}

#[test]
fn each_engine_has_its_own_rule_after_an_empty_match() {
    type Spans = &'static [(usize, usize)];
    let rows: [(Dialect, &str, &str, Spans); 10] = [
        (Python, "|a", "a", &[(0, 0), (0, 1), (1, 1)]),
        (JavaScript, "|a", "a", &[(0, 0), (1, 1)]),
        (Python, "a*", "ab", &[(0, 1), (1, 1), (2, 2)]),
        (Go, "a*", "ab", &[(0, 1), (2, 2)]),
        (Rust, "a*", "ab", &[(0, 1), (2, 2)]),
        (Java, r"\G", "ab", &[(0, 0)]),
        (Pcre10_42, r"\G", "ab", &[(0, 0), (1, 1), (2, 2)]),
        (Pcre10_47, r"\G", "ab", &[(0, 0)]),
        (
            Pcre10_42,
            r"(?!\G)",
            "aaaa",
            &[(1, 1), (2, 2), (3, 3), (4, 4)],
        ),
        (Pcre, r"a\K|b", "aab", &[(1, 1), (2, 2), (2, 3)]),
    ];
    for (dialect, source, text, expected) in rows {
        let tree = parse(source, dialect, "").unwrap();
        let found = Matcher::new(&tree).all(&codes(text), &mut Budget::default());
        let spans: Vec<_> = found.unwrap().iter().filter_map(|spans| spans[0]).collect();
        assert_eq!(spans, expected, "{dialect} {source}");
    }
}

#[test]
fn the_machine_finds_the_least_witness_under_every_rule() {
    let mut rng = rng();
    let dialects = [&DIALECTS[..], &[Pcre10_47, Pcre]].concat();
    let mut verdicts = [0, 0];
    while verdicts[0] + verdicts[1] < rounds(150) {
        let mut branches = pattern(&mut rng);
        let left = branches.join("|");
        match rng.u8(..4) {
            0 => branches.rotate_left(1),
            1 => branches.append(&mut pattern(&mut rng)),
            2 => branches[0].insert_str(0, pick(&mut rng, &BEFORE)),
            _ => {}
        }
        let right = branches.join("|");
        let left_dialect = pick(&mut rng, &dialects);
        let right_dialect = if left == right {
            pick(&mut rng, &dialects)
        } else {
            left_dialect
        };
        let read = |source, dialect| match dialect {
            JavaScript | Php => parse(source, dialect, "u"),
            _ => parse(source, dialect, ""),
        };
        let (Ok(left_tree), Ok(right_tree)) =
            (read(&left, left_dialect), read(&right, right_dialect))
        else {
            continue;
        };
        let mut options = options(&[View::All, View::Full, View::Prefix, View::Offsets]);
        options.limits.max_states = Some(20_000);
        options.groups = pick(&mut rng, &[None, Some(Groups::Numbered)]);
        let trees = [left_tree, right_tree];
        let decided = check(&trees, &options, "ab", 6);
        let case = format!(
            "{left_dialect} {left} {right_dialect} {right} {:?}",
            options.groups
        );
        assert!(decided.is_ok(), "{case}: {decided:?}");

        let options = options.with_views([View::All]).with_alphabet(['a', 'b']);
        match compare(trees.each_ref(), &options).unwrap().verdict {
            Verdict::Same => verdicts[0] += 1,
            Verdict::Different => verdicts[1] += 1,
            // Java can keep a capture that it should have undone.
            _ => assert!([left_dialect, right_dialect].contains(&Java), "{case}"),
        }
    }
    assert!(
        verdicts.iter().all(|&count| count > rounds(150) / 5),
        "{verdicts:?}"
    );
}

/// A pattern whose groups are given these names, in turn. An empty name leaves a group without one.
fn with_names(pattern: &str, names: &[&str]) -> String {
    let mut named = String::new();
    let mut names = names.iter();
    for (offset, c) in pattern.char_indices() {
        named.push(c);
        if c == '('
            && !pattern[offset..].starts_with("(?")
            && let Some(name) = names.next()
            && !name.is_empty()
        {
            named += &format!("?<{name}>");
        }
    }
    named
}

#[test]
fn groups_are_paired_by_name_whatever_their_numbers() {
    let mut rng = rng();
    let patterns = [
        "(a*)(b?)",
        "(a*)(b?)()",
        "()(a*)(b??)",
        "(?:(a)|(b))*",
        "(?:(b)|(a))*",
        "((a*)b?)",
    ];
    let orders: [&[&str]; 5] = [
        &["x", "y"],
        &["y", "x"],
        &["", "x", "y"],
        &["x"],
        &["", "x"],
    ];
    for _ in 0..rounds(60) {
        let mut source = || with_names(pick(&mut rng, &patterns), pick(&mut rng, &orders));
        let sources = [source(), source()];
        let trees = parse_both(&sources, pick(&mut rng, &[Pcre, JavaScript, Rust]), "").unwrap();
        let options = options(View::ALL).with_groups(Groups::Named);
        assert_eq!(
            check(&trees, &options, "ab", 4),
            Ok(View::ALL.len()),
            "{sources:?}"
        );
    }
}

#[test]
fn a_name_that_groups_share_is_compared_only_where_one_alone_can_be_set() {
    let options = Options::default().with_groups(Groups::Named);
    let rows = [
        (
            JavaScript,
            "",
            "(?<x>a)b|b(?<x>a)",
            "b(?<x>a)|(?<x>a)b",
            Verdict::Same,
        ),
        (
            JavaScript,
            "",
            "(?<x>a)b|b(?<x>a)",
            "(?<x>b)a|(?<x>a)b",
            Verdict::Different,
        ),
        (
            Pcre,
            "J",
            "(?<x>a)b|b(?<x>a)",
            "b(?<x>a)|(?<x>a)b",
            Verdict::Same,
        ),
        (
            Pcre,
            "J",
            "(?:(?<x>a)|(?<x>b))+",
            "(?:(?<x>b)|(?<x>a))+",
            Verdict::Undecided,
        ),
        (Pcre, "J", "(?<x>a)(?<x>b)", "a(?<x>b)", Verdict::Undecided),
    ];
    for (dialect, flags, left, right, verdict) in rows {
        let trees = parse_both(&[left.into(), right.into()], dialect, flags).unwrap();
        let result = compare(trees.each_ref(), &options).unwrap();
        assert_eq!(result.verdict, verdict, "{left} {right}");
    }
}
