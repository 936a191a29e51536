//! The second opinion, handed proofs that are wrong.

use super::generate::Generator;
use super::support::{dialects_in_turn, options, parse_both, rng, rounds};
use crate::alphabet::CharSet;
use crate::question::Dialect::{self, Go, JavaScript, Pcre, Python};
use crate::question::{Comparison, Expect, Groups, Options, Verdict, View};
use crate::regex::compare::patterns::compare;
use crate::regex::compare::prepared::Prepared;
use crate::regex::plain::replay::Replay;
use crate::regex::plain::second_opinion::{QUICK_WORK, THOROUGH_WORK, review};
use crate::regex::syntax::parse;
use crate::regex::tree::Tree;

/// What the second opinion makes of a claim that every view of `options` was proven.
fn reviewed(
    trees: [&Tree; 2],
    within: Option<&CharSet>,
    options: &Options,
    work: u64,
) -> Vec<Comparison> {
    let prepared = Prepared::new(&trees, within, &[]);
    let replay = Replay::new(trees).with_groups(options.groups);
    let claim = |&view: &View| (view, Comparison::proven(options.expect));
    let mut claims: Vec<_> = options.views.iter().map(claim).collect();
    let word = review(&replay, &prepared.universe, options, &mut claims, work);
    let results: Vec<Comparison> = claims.into_iter().map(|(_, result)| result).collect();
    assert_eq!(word.is_some(), is_any_refuted(&results));
    results
}

fn is_any_refuted(results: &[Comparison]) -> bool {
    results.iter().any(|result| result.verdict.is_refuted())
}

fn witness(sides: [(Dialect, &str); 2], view: View, work: u64) -> Option<String> {
    let [left, right] = sides.map(|(dialect, source)| parse(source, dialect, "").unwrap());
    let witness = reviewed([&left, &right], None, &options(&[view]), work)
        .remove(0)
        .witness?;
    assert!(witness.left != witness.right && !witness.shortest);
    Some(witness.word.text())
}

#[test]
fn a_few_strings_catch_plainly_different_patterns_in_every_view() {
    let sides = [(Python, "^cat"), (JavaScript, "^dog")];
    for &view in View::ALL {
        assert!(witness(sides, view, QUICK_WORK).is_some(), "{view}");
    }
}

#[test]
fn the_first_strings_go_to_the_part_that_was_rewritten() {
    let sides = [
        (Pcre, "[a-c]+-(?:x|y|z)-[0-9]{2,4}"),
        (Pcre, "[a-c]+-(?:x|y|z)-[0-9]{3,4}"),
    ];
    assert!(witness(sides, View::Full, QUICK_WORK).is_some());
}

#[test]
fn every_alternative_bound_edge_and_neighbour_is_tried() {
    let cases = [
        (
            View::Full,
            "x(?:a|b|(?:c|d(?:e|f|g)))y",
            "x(?:a|b|(?:c|d(?:e|f)))y",
            "xdgy",
        ),
        (View::Full, "a{3,40}", "a{3,41}", &"a".repeat(41)),
        (View::Full, "a{7,}", "a{8,}", "aaaaaaa"),
        (View::Full, "[c-p]", "[c-q]", "q"),
        (View::Full, "[^k]", "[^kl]", "l"),
        (View::Search, r"^a$", r"^a\z", "a\n"),
        (View::Span, "in|int", "int|in", "int"),
        (View::Groups, "(a)b", "a(b)", "ab"),
    ];
    for (view, left, right, expected) in cases {
        let found = witness([(Pcre, left), (Pcre, right)], view, THOROUGH_WORK);
        assert_eq!(found.as_deref(), Some(expected), "{left} {right}");
    }
    let sides = [(Go, "^.$"), (JavaScript, r"^[^\n]$")];
    assert!(witness(sides, View::Search, THOROUGH_WORK).is_some());
}

#[test]
fn later_matches_are_tried() {
    let cases = [
        (Pcre, "(?:foo|bar)-", r"(?<!foo-)(?:foo|bar)-"),
        (Pcre, r"\G(?:foo|bar),", "^(?:foo|bar),"),
        (Pcre, r"^\w*|,\K\w+", r"^\w*|,\w+"),
        (Python, r"\d*|[a-z]+", r"\d*|[a-z]+?"),
    ];
    for (dialect, left, right) in cases {
        let sides = [(dialect, left), (dialect, right)];
        assert!(witness(sides, View::All, THOROUGH_WORK).is_some(), "{left}");
    }
}

#[test]
fn groups_are_compared_under_every_view_that_takes_them() {
    let sources = [r"(?<w>\d+)x(?<h>\d+)", r"(?<h>\d+)x(?<w>\d+)"];
    let [left, right] = sources.map(|source| parse(source, Pcre, "").unwrap());
    for view in [
        View::Full,
        View::Prefix,
        View::Span,
        View::Offsets,
        View::All,
    ] {
        let verdict = |groups| {
            let options = options(&[View::Groups, view]).with_groups(groups);
            reviewed([&left, &right], None, &options, QUICK_WORK)[1].verdict
        };
        assert_eq!(verdict(Groups::Named), Verdict::Different, "{view}");
        assert_eq!(verdict(Groups::Numbered), Verdict::Same, "{view}");
    }
}

#[test]
fn only_the_views_that_a_string_refutes_are_overruled() {
    let [left, right] = ["in|int", "int|in"].map(|source| parse(source, Pcre, "").unwrap());
    let results = reviewed(
        [&left, &right],
        None,
        &options(&[View::Full, View::Search, View::Span]),
        THOROUGH_WORK,
    );
    let verdicts: Vec<Verdict> = results.iter().map(|result| result.verdict).collect();
    assert_eq!(verdicts, [Verdict::Same, Verdict::Same, Verdict::Different]);
}

#[test]
fn the_expectation_depth_and_alphabet_are_kept_to() {
    let [left, right] = ["[ab]{0,3}", "[a-c]{0,4}"].map(|source| parse(source, Pcre, "").unwrap());
    let verdict = |expect, depth, within: Option<&CharSet>| {
        let options = Options {
            expect,
            depth,
            ..options(&[View::Full])
        };
        reviewed([&left, &right], within, &options, THOROUGH_WORK)[0].verdict
    };
    let ab = CharSet::range('a'.into(), 'b'.into());
    assert_eq!(verdict(Expect::Subset, None, None), Verdict::Holds);
    assert_eq!(verdict(Expect::Superset, None, None), Verdict::Fails);
    assert_eq!(verdict(Expect::Same, Some(3), Some(&ab)), Verdict::Same);
    assert_eq!(
        verdict(Expect::Same, Some(4), Some(&ab)),
        Verdict::Different
    );
    assert_eq!(verdict(Expect::Same, Some(3), None), Verdict::Different);
}

#[test]
fn most_generated_differences_are_caught() {
    let mut rng = rng();
    let options = options(&[View::Full, View::Search, View::Span]);
    let mut different = 0;
    let mut quickly = 0;
    let mut thoroughly = 0;
    for dialect in dialects_in_turn(rounds(240)) {
        let sources = Generator::new(&mut rng, dialect).pair();
        let Some(trees) = parse_both(&sources, dialect, "") else {
            continue;
        };
        let trees = trees.each_ref();
        if compare(trees, &options).unwrap().verdict != Verdict::Different {
            continue;
        }
        let is_caught = |work| is_any_refuted(&reviewed(trees, None, &options, work));
        different += 1;
        quickly += usize::from(is_caught(3 * QUICK_WORK));
        thoroughly += usize::from(is_caught(THOROUGH_WORK));
    }
    println!("of {different} differences, {quickly} are caught quickly, {thoroughly} thoroughly");
    assert!(different > 30);
    assert!(quickly * 2 > different);
    assert!(thoroughly * 100 > different * 85);
}
