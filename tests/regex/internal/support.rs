//! What the seeded tests share: seeds, texts, options, and ways to judge a result.

use crate::alphabet::Word;
use crate::limits::{Budget, Limits};
use crate::question::{Comparison, Dialect, Expect, Options, Outcome, View};
use crate::regex::plain::replay::is_about_positions;
use crate::regex::syntax::parse;
use crate::regex::tree::Tree;

pub(super) const DIALECTS: [Dialect; 8] = [
    Dialect::Python,
    Dialect::JavaScript,
    Dialect::Pcre,
    Dialect::Java,
    Dialect::Go,
    Dialect::Rust,
    Dialect::Php,
    Dialect::Ruby,
];

/// The most faults that a failing test prints.
const MOST_SHOWN: usize = 40;

/// A text as its code points, or as its UTF-16 units.
pub(super) type Text = Vec<u32>;

fn number_from_env(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// How many cases to generate.
pub(super) fn rounds(default: usize) -> usize {
    number_from_env("SAMELANG_FUZZ_ROUNDS", default as u64) as usize
}

pub(super) fn rng() -> fastrand::Rng {
    fastrand::Rng::with_seed(number_from_env("SAMELANG_SEED", 1))
}

pub(super) fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// The dialects in turn, one for each round.
pub(super) fn dialects_in_turn(rounds: usize) -> impl Iterator<Item = Dialect> {
    DIALECTS.into_iter().cycle().take(rounds)
}

/// Both trees, unless the dialect refuses one of the patterns.
pub(super) fn parse_both(
    sources: &[String; 2],
    dialect: Dialect,
    flags: &str,
) -> Option<[Tree; 2]> {
    let [left, right] = sources;
    let left = parse(left, dialect, flags).ok()?;
    let right = parse(right, dialect, flags).ok()?;
    Some([left, right])
}

/// Every text over some characters up to a length, in witness order if the characters are.
pub(super) fn all_texts(chars: &str, longest: usize) -> Vec<Text> {
    let mut texts = vec![Vec::new()];
    let mut extended = 0;
    while texts[extended].len() < longest {
        let stem = texts[extended].clone();
        texts.extend(chars.chars().map(|c| [&stem[..], &[c.into()]].concat()));
        extended += 1;
    }
    texts
}

pub(super) fn codes(text: &str) -> Text {
    text.chars().map(u32::from).collect()
}

pub(super) fn word(text: &[u32]) -> Word {
    Word::from_code_points(text.iter().copied())
}

pub(super) fn shown(text: &[u32]) -> String {
    word(text).quoted()
}

/// Enough work for the matcher on a short text, unless the pattern recurses without end.
pub(super) fn matcher_budget() -> Budget {
    Budget::default().allowance(1 << 20)
}

/// Options that end the search of an endless machine early.
pub(super) fn options(views: &[View]) -> Options {
    Options {
        views: views.to_vec(),
        limits: Limits {
            max_states: Some(1_000),
            ..Limits::default()
        },
        ..Options::default()
    }
}

/// The views that an expectation can be put under.
pub(super) fn views_for(expect: Expect) -> Vec<View> {
    let mut views = View::ALL.to_vec();
    views.retain(|&view| expect == Expect::Same || !is_about_positions(view));
    views
}

pub(super) fn is_broken_by(expect: Expect, left: &Outcome, right: &Outcome) -> bool {
    match expect {
        Expect::Same => left != right,
        _ => expect.is_broken_by(*left == Outcome::Accept, *right == Outcome::Accept),
    }
}

/// The reason why a result is undecided, if samelang blames itself for that.
pub(super) fn own_fault(result: &Comparison) -> Option<&str> {
    let reason = result.reason.as_deref()?;
    reason.contains("a fault in").then_some(reason)
}

/// Checks a result, given the least witness among the texts of at most `longest` characters.
pub(super) fn check_against(
    result: &Comparison,
    least: Option<&[u32]>,
    longest: usize,
) -> Result<(), String> {
    if let Some(reason) = own_fault(result) {
        return Err(reason.to_owned());
    }
    match (&result.witness, least) {
        (None, Some(least)) if result.reason.is_none() => {
            Err(format!("proven, in spite of {}", shown(least)))
        }
        (Some(witness), Some(least)) if witness.shortest && witness.word != word(least) => Err(
            format!("the witness is {}, not {}", witness.word, shown(least)),
        ),
        (Some(witness), None) if witness.word.len() <= longest => {
            Err(format!("{} is no witness", witness.word))
        }
        _ => Ok(()),
    }
}

/// Fails with the shortest faults if there are any, and also if too few cases were checked.
pub(super) fn assert_none(mut faults: Vec<String>, checked: usize, wanted: usize) {
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} of {checked} are wrong:\n{}",
        faults.len(),
        faults[..faults.len().min(MOST_SHOWN)].join("\n")
    );
    assert!(checked >= wanted, "only {checked} cases could be checked");
}
