//! The second opinion, handed proofs that are wrong.

use super::generate::Generator;
use super::machine::options;
use super::{DIALECTS, rng, rounds};
use crate::alphabet::CharSet;
use crate::question::Dialect::{self, Go, JavaScript, Pcre, Python};
use crate::question::{Comparison, Expect, Options, Verdict, View};
use crate::regex::compare::patterns::compare;
use crate::regex::compare::setting::Setting;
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
    let setting = Setting::new(&trees, within, &[]);
    let mut results: Vec<_> = options
        .views
        .iter()
        .map(|&view| (view, Comparison::proven(options.expect)))
        .collect();
    let word = review(
        &setting,
        &Replay::new(trees, setting.is_mixed),
        options,
        &mut results,
        work,
    );
    assert_eq!(
        word.is_some(),
        results
            .iter()
            .any(|(_, result)| result.verdict.is_refuted())
    );
    results.into_iter().map(|(_, result)| result).collect()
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
    for &view in View::ALL {
        assert!(
            witness([(Python, "^cat"), (JavaScript, "^dog")], view, QUICK_WORK).is_some(),
            "{view}"
        );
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
    assert!(
        witness(
            [(Go, "^.$"), (JavaScript, r"^[^\n]$")],
            View::Search,
            THOROUGH_WORK
        )
        .is_some()
    );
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
    let (mut rng, mut different, mut caught) = (rng(), 0, [0; 2]);
    for dialect in DIALECTS.into_iter().cycle().take(rounds(240) as usize) {
        let sources = Generator::new(&mut rng, dialect).pair();
        let [Ok(left), Ok(right)] = sources.each_ref().map(|source| parse(source, dialect, ""))
        else {
            continue;
        };
        let options = options(&[View::Full, View::Search, View::Span]);
        if compare([&left, &right], &options).unwrap().verdict != Verdict::Different {
            continue;
        }
        different += 1;
        for (caught, work) in caught.iter_mut().zip([3 * QUICK_WORK, THOROUGH_WORK]) {
            let results = reviewed([&left, &right], None, &options, work);
            *caught += usize::from(results.iter().any(|result| result.verdict.is_refuted()));
        }
    }
    println!("of {different} differences, the quick and the thorough opinion catch {caught:?}");
    assert!(different > 30 && caught[0] * 2 > different && caught[1] * 100 > different * 85);
}
