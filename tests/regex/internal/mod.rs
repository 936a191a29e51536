//! Seeded tests: the machine against the matcher, and both against the real engines.

mod differential;
mod engines;
mod generate;
mod machine;
mod ports;
mod positions;
mod second_opinion;

use crate::question::Dialect;

const DIALECTS: [Dialect; 6] = [
    Dialect::Python,
    Dialect::JavaScript,
    Dialect::Pcre,
    Dialect::Java,
    Dialect::Go,
    Dialect::Rust,
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// How many cases to generate.
fn rounds(default: u64) -> u64 {
    setting("SAMELANG_FUZZ_ROUNDS", default)
}

fn rng() -> fastrand::Rng {
    fastrand::Rng::with_seed(setting("SAMELANG_SEED", 1))
}

/// Every text over some characters up to a length, in witness order if the characters are.
fn all_texts(chars: &str, longest: usize) -> Vec<Vec<u32>> {
    let mut texts = vec![Vec::new()];
    let mut extended = 0;
    while texts[extended].len() < longest {
        let stem = texts[extended].clone();
        texts.extend(chars.chars().map(|c| [&stem[..], &[c.into()]].concat()));
        extended += 1;
    }
    texts
}

fn shown(text: &[u32]) -> String {
    crate::alphabet::Word::from_code_points(text.iter().copied()).quoted()
}
