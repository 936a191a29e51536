//! What only PHP has, against real PHP: delimiters and modifiers, and texts of any bytes.

use fastrand::Rng;

use super::answers::{outcome, own_answers};
use super::differential::{check_cases, check_pairs};
use super::engines::{Batch, Case, Reply, ask};
use super::generate::Generator;
use super::support::{all_texts, assert_none, codes, options, own_fault, pick, rng, rounds};
use crate::alphabet::Symbol;
use crate::error::{ErrorKind, Result};
use crate::question::{Dialect, View};
use crate::regex::compare::patterns::compare;
use crate::regex::syntax::versions::{Rules, Version};
use crate::regex::syntax::{Reading, parse_as_written};
use crate::regex::tree::Tree;

/// Each as the character with its number, in witness order. They are two letters, two line breaks
/// to `\R`, the second byte of `é`, and its first byte, with the lower case of that in Latin-1.
const BYTES: &str = "aA\n\u{85}\u{a9}\u{c3}\u{e3}";

/// A pattern as it is given to `preg_match`. Many are wrong in some way.
fn literal(rng: &mut Rng) -> String {
    let delimiters = [
        "//",
        "//",
        "//",
        "##",
        "~~",
        "()",
        "()",
        "[]",
        "{}",
        "<>",
        "))",
        "]]",
        "}}",
        ">>",
        "++",
        "||",
        "''",
        "__",
        "\u{1}\u{1}",
        "aa",
        "11",
        r"\\",
        "éé",
        "\0\0",
        "(]",
    ];
    let marks: Vec<char> = pick(rng, &delimiters).chars().collect();
    let mut text = pick(rng, &["", "", "", "", " ", "\n\t", "\x0b\x0c\r"]).to_owned();
    text.push(marks[0]);
    for _ in 0..rng.u8(..4) {
        let mark = pick(rng, &marks);
        text += &match rng.u8(..12) {
            0 => mark.to_string(),
            1 | 2 => format!(r"\{mark}"),
            3 => format!("{}a{}", marks[0], marks[1]),
            4 => format!(r"[\{mark}]"),
            5 => format!(r"\Q\{mark}\E"),
            6 => Generator::new(rng, Dialect::Php).jumble(),
            7 => pick(rng, &[r"\\", r"\", " ", "[a b]", "#", "\0", "$"]).to_owned(),
            _ => Generator::new(rng, Dialect::Php).pattern(1),
        };
    }
    if rng.u8(..12) > 0 {
        text.push(marks[1]);
    }
    let modifiers: Vec<char> = "imsxxADSUXJunr \n\r".chars().collect();
    for _ in 0..rng.u8(..4) {
        text.push(match rng.u8(..16) {
            0 => pick(rng, &['e', 'g', '\t', '\0', '/', 'é', 'I']),
            _ => pick(rng, &modifiers),
        });
    }
    text
}

fn parse(literal: &str, dialect: Dialect) -> Result<Tree> {
    parse_as_written(
        literal,
        &Rules::new(Version::of(dialect)),
        "",
        Reading::Current,
    )
}

/// PHP refuses the same literals, and finds the same matches of the others.
pub(super) fn delimiters_and_modifiers(dialect: Dialect, cases: usize) {
    let mut rng = rng();
    let cases: Vec<Case> = (0..rounds(cases))
        .map(|_| Case {
            pattern: literal(&mut rng),
            flags: "whole".to_owned(),
        })
        .collect();
    let mut texts = all_texts("aAb \n", 2);
    for mark in "/#~()[]{}<>+|'_\u{1}\0\\".chars() {
        let around = [format!("{mark}"), format!(r"\{mark}"), format!("{mark}a")];
        texts.extend(around.map(|text| codes(&text)));
    }
    let (texts, cases) = (&texts, &cases);
    let replies = ask(Dialect::Php, &[Batch { texts, cases }]);

    let mut faults = Vec::new();
    let mut accepted = 0;
    for (Case { pattern, .. }, reply) in cases.iter().zip(replies) {
        let parsed = parse(pattern, dialect);
        let (tree, real) = match (parsed, reply) {
            (_, Reply::Failed) | (Err(_), Reply::Refused) => continue,
            (Err(error), _) if error.kind() == ErrorKind::Unsupported => continue,
            (Ok(tree), Reply::Answers(real)) => (tree, real),
            (parsed, _) => {
                faults.push(format!("{pattern:?} gives {:?}", parsed.err()));
                continue;
            }
        };
        accepted += 1;
        // The driver cannot anchor the end of a literal.
        for (own, real) in own_answers(&tree, texts)
            .unwrap_or_default()
            .iter()
            .zip(&real)
        {
            let views = [View::Groups, View::Offsets, View::All];
            let differs = |view| outcome(own, view, None) != outcome(real, view, None);
            if views.into_iter().any(differs) {
                faults.push(format!("{pattern:?} gives {own}, but PHP {real}"));
                break;
            }
        }
    }
    assert_none(faults, accepted, cases.len() / 5);
}

/// Matches and verdicts without `u`, on texts that need not be UTF-8.
pub(super) fn any_bytes(dialect: Dialect, cases: usize) {
    let mut rng = rng();
    let mut pairs = Vec::new();
    for _ in 0..rounds(cases) / 2 {
        let options = pick(&mut rng, &["", "", "", "(*UCP)"]);
        let mut generator = Generator::wide(&mut rng, dialect);
        let flags = generator.flags().replace('u', "");
        for pattern in generator.pair() {
            let (pattern, flags) = (format!("{options}{pattern}"), flags.clone());
            pairs.push(Case { pattern, flags });
        }
    }
    check_cases(dialect, &all_texts(BYTES, 2), &pairs);
    let alphabet = BYTES.chars().map(|c| Symbol::from_byte(c as u8));
    check_pairs(
        dialect,
        &pairs[..pairs.len() / 20 * 2],
        BYTES,
        alphabet.collect(),
    );
}

#[test]
fn jumbled_literals_are_refused_at_a_place_or_compared_but_never_panic() {
    let mut rng = rng();
    let mut compared = 0;
    for _ in 0..rounds(400) {
        let sources = [
            literal(&mut rng),
            pick(&mut rng, &["/é|a/", "/./u"]).to_owned(),
        ];
        match parse(&sources[0], Dialect::Php) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            Err(error) => assert!(error.column().is_some(), "{sources:?}: {error}"),
            Ok(left) => {
                let right = parse(&sources[1], Dialect::Php8_2).unwrap();
                let views = compare([&left, &right], &options(View::ALL)).unwrap().views;
                for result in views.values() {
                    assert_eq!(own_fault(result), None, "{sources:?}");
                }
                compared += 1;
            }
        }
    }
    assert!(compared > rounds(400) / 5);
}
