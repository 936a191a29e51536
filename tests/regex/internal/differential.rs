//! Each dialect against its real engine. Only Rust's is at hand in a plain `cargo test`;
//! `.ci/regex-engines` runs all.

use super::engines::{Case, Reply, ask, own_answers};
use super::generate::{CHARS, Generator, WIDE_CHARS};
use super::machine::{check_against, options};
use super::{all_texts, rng, rounds, shown};
use crate::alphabet::{CharSet, Symbol, Word};
use crate::error::ErrorKind;
use crate::question::{Dialect, Outcome, View};
use crate::regex::compare::departures::doubts;
use crate::regex::compare::patterns::compare;
use crate::regex::syntax::parse;
use crate::regex::tree::{Tree, unicode, utf16};

pub(super) fn assert_none(faults: &[String], checked: usize, wanted: usize) {
    let mut faults = faults.to_vec();
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} of {checked} are wrong:\n{}",
        faults.len(),
        faults[..faults.len().min(40)].join("\n")
    );
    assert!(checked >= wanted, "only {checked} cases could be checked");
}

/// How the matcher's answers differ from the engine's, under the views and on the texts that no
/// departure touches.
fn first_difference(tree: &Tree, texts: &[Vec<u32>], answers: &[String]) -> Option<String> {
    let own = own_answers(tree, texts).ok()?;
    for &view in View::ALL {
        let doubts = doubts(&[tree], view, &CharSet::all());
        for (text, (own, real)) in texts.iter().zip(own.iter().zip(answers)) {
            let is_doubted = doubts
                .iter()
                .any(|doubt| doubt.touches(text.iter().copied()));
            if own != real && !is_doubted && outcome(own, view, None) != outcome(real, view, None) {
                return Some(format!(
                    "on {} gives {own}, but the engine {real}",
                    shown(text)
                ));
            }
        }
    }
    None
}

/// The parser refuses what the engine does, and the matcher finds the same matches, spans and
/// groups.
fn check_cases(dialect: Dialect, texts: &[Vec<u32>], cases: &[Case]) {
    let (mut faults, mut checked) = (Vec::new(), 0);
    for (Case { pattern, flags }, reply) in cases.iter().zip(ask(dialect, &[(texts, cases)])) {
        let fault = match (parse(pattern, dialect, flags), reply) {
            (_, Reply::Failed) => continue,
            (Err(error), _) if error.kind() == ErrorKind::Unsupported => continue,
            (Ok(_), Reply::Refused) if is_newer_syntax(dialect, pattern) => continue,
            (Err(_), Reply::Refused) => None,
            (Ok(_), Reply::Refused) => Some("is refused by the engine".to_owned()),
            (Err(error), _) => Some(format!("is accepted by the engine: {}", error.message())),
            (Ok(tree), Reply::Answers(answers)) => first_difference(&tree, texts, &answers),
        };
        checked += 1;
        faults
            .extend(fault.map(|fault| format!("/{}/{flags} {fault}", pattern.replace('\n', "⏎"))));
    }
    assert_none(&faults, checked, cases.len() / 2);
}

/// Whether a pattern uses syntax that the dialect has, but that an engine as old as Debian's may
/// lack.
fn is_newer_syntax(dialect: Dialect, pattern: &str) -> bool {
    match dialect {
        Dialect::JavaScript => ["(?i:", "(?-i:", "(?s-m:", "(?i-:"]
            .iter()
            .any(|group| pattern.contains(group)),
        Dialect::Go => pattern.contains("(?<"),
        _ => false,
    }
}

fn matches_and_groups(dialect: Dialect, cases: u64) {
    let mut rng = rng();
    let mut case = |_| {
        let mut generator = Generator::new(&mut rng, dialect);
        Case {
            pattern: generator.pattern(4),
            flags: generator.flags(),
        }
    };
    let cases: Vec<Case> = (0..rounds(cases)).map(&mut case).collect();
    check_cases(
        dialect,
        &[all_texts(CHARS, 2), all_texts("ab", 4).split_off(7)].concat(),
        &cases,
    );
}

/// The same on line breaks and on characters that take two UTF-16 units, under every flag that
/// bears on them.
fn wide_characters(dialect: Dialect, cases: u64) {
    let mut rng = rng();
    let mut case = |_| Generator::wide(&mut rng, dialect).case(3);
    let cases: Vec<Case> = (0..rounds(cases)).map(&mut case).collect();
    let texts = [
        all_texts(WIDE_CHARS, 2),
        all_texts("a😀", 3).split_off(7),
        all_texts("\r\n", 4).split_off(7),
    ]
    .concat();
    let (in_units, in_characters): (Vec<Case>, Vec<Case>) = cases
        .into_iter()
        .partition(|case| dialect == Dialect::JavaScript && !case.flags.contains(['u', 'v']));
    check_cases(dialect, &texts, &in_characters);
    check_cases(
        dialect,
        &texts
            .iter()
            .map(|text| utf16::encode(text))
            .collect::<Vec<_>>(),
        &in_units,
    );
}

fn syntax(dialect: Dialect, cases: u64) {
    let mut rng = rng();
    let mut generator = Generator::new(&mut rng, dialect);
    let cases: Vec<Case> = (0..rounds(cases))
        .map(|_| Case {
            pattern: generator.jumble(),
            flags: generator.any_flags(),
        })
        .collect();
    let singles = "abcAkKS1_-&^[]{}:,# \t\n\r\x0b\x01\x08éÉſ\u{212a}\u{85}\u{2028}"
        .chars()
        .map(|c| vec![c.into()]);
    let longer = [
        "",
        "aa",
        "ab",
        "aA",
        "a b",
        "a\n",
        "\r\n",
        "a\r\n",
        "\na",
        "a{,2}",
        "aab",
        "ba1",
        "e\u{316}a",
    ];
    let texts: Vec<Vec<u32>> = singles
        .chain(longer.map(|text| text.chars().map(u32::from).collect()))
        .collect();
    check_cases(dialect, &texts, &cases);
}

/// Named classes and case folding agree at the edges of every range, on the characters that all the
/// engines know.
fn classes(dialect: Dialect) {
    let listed = include_str!("../../../fixtures/regex/classes.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let known = unicode::table("age=13.0")
        .minus(&unicode::surrogates())
        .minus(&unicode::spans(RECLASSIFIED));
    let mut batches = Vec::new();
    for line in listed.filter(|line| line.split(' ').next() == Some(dialect.name())) {
        let [_, flags, patterns] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        for pattern in patterns.split(' ') {
            let case = Case {
                pattern: pattern.to_owned(),
                flags: flags.replace('-', ""),
            };
            let tree = parse(pattern, dialect, &case.flags)
                .unwrap_or_else(|error| panic!("{line}: {error}"));
            let ends = tree
                .root
                .sets()
                .flat_map(|set| set.ranges())
                .flat_map(|&(low, high)| [low, high]);
            let near = CharSet::from_ranges(
                ends.map(|end| (end.saturating_sub(1), end + 1))
                    .chain([(0, 0x250)]),
            );
            let most = if tree.units == crate::regex::tree::Units::Utf16 {
                0xffff
            } else {
                CharSet::MAX
            };
            let texts: Vec<Vec<u32>> = near
                .intersect(&known)
                .iter()
                .filter(|&code| code <= most)
                .map(|code| vec![code])
                .collect();
            batches.push((tree, texts, [case]));
        }
    }
    let replies = ask(
        dialect,
        &batches
            .iter()
            .map(|(_, texts, case)| (&texts[..], &case[..]))
            .collect::<Vec<_>>(),
    );
    let mut faults = Vec::new();
    for ((tree, texts, [case]), reply) in batches.iter().zip(replies) {
        let Reply::Answers(answers) = reply else {
            panic!("the engine refuses {}", case.pattern)
        };
        let own = own_answers(tree, texts).unwrap();
        let wrong = (0..texts.len()).filter(|&text| own[text][..1] != answers[text][..1]);
        let wrong: Vec<String> = wrong.map(|text| format!("{:X}", texts[text][0])).collect();
        faults.extend((!wrong.is_empty()).then(|| {
            format!(
                "/{}/{} differs on {}",
                case.pattern,
                case.flags,
                wrong[..wrong.len().min(20)].join(" ")
            )
        }));
    }
    assert_none(&faults, batches.len(), 5);
}

/// Ranges of old characters whose properties have changed between Unicode 13 and 17.
const RECLASSIFIED: &str = "ƛƛɤɤ\u{363}\u{36f}\u{390}\u{390}\u{3b0}\u{3b0}\u{f82}\u{f83}\u{10fc}\u{10fc}\u{1dd3}\u{1de6}\
                            \u{1fd3}\u{1fd3}\u{1fe3}\u{1fe3}\u{ab69}\u{ab69}\u{11080}\u{11081}";

/// What an answer says under one view.
pub(super) fn outcome(answer: &str, view: View, offset: Option<usize>) -> Outcome {
    let [full, groups, ends] = answer.split(';').collect::<Vec<_>>()[..] else {
        panic!("{answer}")
    };
    // An engine's script writes an offset inside a surrogate pair as -1.
    let offset_in = |text: &str| text.parse().unwrap_or(usize::MAX);
    let span = |span: &str| {
        span.split_once(':')
            .map(|(start, end)| (offset_in(start), offset_in(end)))
    };
    let spans = |most: usize| {
        Outcome::Spans(
            (!groups.is_empty()).then(|| groups.split(',').take(most).map(span).collect()),
        )
    };
    match view {
        View::Full => (full == "1").into(),
        View::Prefix if ends.is_empty() => groups.starts_with("0:").into(),
        View::Prefix => (!ends.starts_with('-')).into(),
        View::Search => (!groups.is_empty()).into(),
        View::Span => spans(1),
        View::Groups => spans(usize::MAX),
        View::Offsets => Outcome::Output(
            offset
                .map_or(Some(ends), |offset| ends.split(',').nth(offset))
                .map(String::from),
        ),
    }
}

/// Verdicts and witnesses under every view are those that trying every short text on the engine
/// gives.
fn verdicts(dialect: Dialect, pairs: u64) {
    let (mut rng, texts) = (rng(), all_texts(CHARS, 3));
    let mut cases = Vec::new();
    for _ in 0..rounds(pairs * 10) / 10 {
        let mut generator = Generator::new(&mut rng, dialect);
        let flags = generator.flags();
        cases.extend(generator.pair().map(|pattern| Case {
            pattern,
            flags: flags.clone(),
        }));
    }
    let replies = ask(dialect, &[(&texts, &cases)]);
    let (mut faults, mut checked) = (Vec::new(), 0);
    for (pair, replies) in cases.chunks(2).zip(replies.chunks(2)) {
        let [Reply::Answers(left), Reply::Answers(right)] = replies else {
            continue;
        };
        let [Ok(first), Ok(second)] =
            [0, 1].map(|side| parse(&pair[side].pattern, dialect, &pair[side].flags))
        else {
            continue;
        };
        let mut options = options(View::ALL);
        options.alphabet = Some(CHARS.chars().map(Symbol::from).collect());
        for (view, result) in compare([&first, &second], &options).unwrap().views {
            if view == View::Offsets && dialect == Dialect::Go {
                continue;
            }
            let outcomes = |text: usize, offset| {
                [left, right].map(|answers| outcome(&answers[text], view, offset))
            };
            let least = (0..texts.len())
                .find(|&text| matches!(outcomes(text, None), [left, right] if left != right));
            let mut fault = check_against(&result, least.map(|text| &texts[text][..]), 3).err();
            if let Some(witness) = &result.witness
                && let Some(text) = texts
                    .iter()
                    .position(|text| Word::from_code_points(text.iter().copied()) == witness.word)
                && matches!(outcomes(text, None), [left, right] if left == right)
            {
                fault = Some(format!(
                    "the engine finds no difference on {}",
                    witness.word
                ));
            }
            if let (Some(text), Some(witness), None) = (
                least,
                result.witness.filter(|witness| witness.shortest),
                &fault,
            ) {
                let real = outcomes(text, witness.offset);
                let is_right = if view == View::Offsets {
                    real[0] != real[1]
                } else {
                    real == [witness.left, witness.right]
                };
                fault = (!is_right).then(|| format!("the engine gives {real:?} on the witness"));
            }
            checked += usize::from(result.reason.is_none());
            let [left, right] =
                [0, 1].map(|side| format!("/{}/{}", pair[side].pattern, pair[side].flags));
            faults.extend(fault.map(|fault| format!("{left} {right} under {view}: {fault}")));
        }
    }
    assert_none(&faults, checked, cases.len());
}

macro_rules! against {
    ($engine:ident, $dialect:ident, $cases:literal $(, #[$attribute:meta])?) => {
        mod $engine {
            use super::Dialect;

            #[test]
            $(#[$attribute])?
            fn matches_and_groups() {
                super::matches_and_groups(Dialect::$dialect, $cases);
            }

            #[test]
            $(#[$attribute])?
            fn wide_characters() {
                super::wide_characters(Dialect::$dialect, $cases / 2);
            }

            #[test]
            $(#[$attribute])?
            fn syntax() {
                super::syntax(Dialect::$dialect, $cases);
            }

            #[test]
            $(#[$attribute])?
            fn classes() {
                super::classes(Dialect::$dialect);
            }

            #[test]
            $(#[$attribute])?
            fn verdicts() {
                super::verdicts(Dialect::$dialect, $cases / 10);
            }
        }
    };
}

against!(rust, Rust, 150);
against!(python, Python, 3000, #[ignore = "needs python3"]);
against!(javascript, JavaScript, 3000, #[ignore = "needs node"]);
against!(pcre, Pcre, 3000, #[ignore = "needs pcre2test"]);
against!(java, Java, 3000, #[ignore = "needs java"]);
against!(go, Go, 3000, #[ignore = "needs go"]);
