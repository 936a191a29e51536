//! Each dialect against its real engine. Only Rust's is at hand in a plain `cargo test`;
//! `.ci/regex-engines` runs all.

use super::answers::{Answer, VIEWS_WITH_GROUPS, outcome, outcome_with_groups, own_answers};
use super::engines::{Batch, Case, Reply, ask};
use super::generate::{CHARS, Generator, WIDE_CHARS};
use super::support::{
    Text, all_texts, assert_none, check_against, codes, options, rng, rounds, shown, word,
};
use crate::alphabet::{CharSet, Symbol};
use crate::error::ErrorKind;
use crate::question::{Comparison, Dialect, Groups, Outcome, View};
use crate::regex::compare::departures::{doubts, doubts_about_groups};
use crate::regex::compare::patterns::compare;
use crate::regex::plain::replay::is_string;
use crate::regex::syntax::parse;
use crate::regex::tree::{Tree, Units, unicode, utf8, utf16};

/// The length of the longest text that verdicts are checked on.
const LONGEST: usize = 3;

/// The texts over some characters from three characters up to a length.
fn longer_texts(chars: &str, longest: usize) -> Vec<Text> {
    let mut texts = all_texts(chars, longest);
    texts.retain(|text| text.len() >= 3);
    texts
}

fn outcome_under(answer: &str, view: View, with_groups: bool, offset: Option<usize>) -> Outcome {
    if with_groups {
        outcome_with_groups(answer, view)
    } else {
        outcome(answer, view, offset)
    }
}

/// How the matcher's answers differ from the engine's, under the views and on the texts that no
/// departure touches.
fn first_difference(tree: &Tree, texts: &[Text], answers: &[Answer]) -> Option<String> {
    let own = own_answers(tree, texts).ok()?;
    let plain = View::ALL.iter().map(|&view| (view, false));
    for (view, with_groups) in plain.chain(VIEWS_WITH_GROUPS.map(|view| (view, true))) {
        let mut doubts = doubts(&[tree], view, &CharSet::all());
        if with_groups {
            doubts.extend(doubts_about_groups(&[tree]));
        }
        let seen = |answer| outcome_under(answer, view, with_groups, None);
        for (text, (own, real)) in texts.iter().zip(own.iter().zip(answers)) {
            let is_doubted = doubts
                .iter()
                .any(|doubt| doubt.touches(text.iter().copied()));
            if own != real && !is_doubted && is_string(&[tree], text) && seen(own) != seen(real) {
                let text = shown(text);
                return Some(format!("on {text} gives {own}, but the engine {real}"));
            }
        }
    }
    None
}

/// The parser refuses what the engine does, and the matcher finds the same matches, spans and
/// groups.
pub(super) fn check_cases(dialect: Dialect, texts: &[Text], cases: &[Case]) {
    let replies = ask(dialect.family(), &[Batch { texts, cases }]);
    let mut faults = Vec::new();
    let mut checked = 0;
    for (Case { pattern, flags }, reply) in cases.iter().zip(replies) {
        let fault = match (parse(pattern, dialect, flags), reply) {
            (_, Reply::Failed) => continue,
            (Err(error), _) if error.kind() == ErrorKind::Unsupported => continue,
            (Err(_), Reply::Refused) => None,
            (Ok(_), Reply::Refused) => Some("is refused by the engine".to_owned()),
            (Err(error), _) => Some(format!("is accepted by the engine: {}", error.message())),
            (Ok(tree), Reply::Answers(answers)) => first_difference(&tree, texts, &answers),
        };
        checked += 1;
        if let Some(fault) = fault {
            faults.push(format!("/{}/{flags} {fault}", pattern.replace('\n', "⏎")));
        }
    }
    assert_none(faults, checked, cases.len() / 2);
}

fn matches_and_groups(dialect: Dialect, cases: usize) {
    let mut rng = rng();
    let cases: Vec<Case> = (0..rounds(cases))
        .map(|_| Generator::new(&mut rng, dialect).case(4))
        .collect();
    let texts = [all_texts(CHARS, 2), longer_texts("ab", 4)].concat();
    check_cases(dialect, &texts, &cases);
}

/// The same on line breaks and on characters that take two UTF-16 units, under every flag that
/// bears on them.
fn wide_characters(dialect: Dialect, cases: usize) {
    let mut rng = rng();
    let (in_units, in_characters): (Vec<Case>, Vec<Case>) = (0..rounds(cases))
        .map(|_| Generator::wide(&mut rng, dialect).case(3))
        .partition(|case| reads_units(dialect, case));
    let texts = [
        all_texts(WIDE_CHARS, 2),
        longer_texts("a😀", 3),
        longer_texts("\r\n", 4),
    ]
    .concat();
    check_cases(dialect, &texts, &in_characters);
    let encode = match dialect.family() {
        Dialect::Php => utf8::encode,
        _ => utf16::encode,
    };
    let encoded: Vec<Text> = texts.iter().map(|text| encode(text)).collect();
    check_cases(dialect, &encoded, &in_units);
    if dialect.family() == Dialect::Php {
        super::php::any_bytes(dialect, cases);
    }
}

/// Whether the engine reads UTF-16 units or bytes for this case, and not characters.
fn reads_units(dialect: Dialect, case: &Case) -> bool {
    matches!(dialect.family(), Dialect::JavaScript | Dialect::Php)
        && !case.flags.contains(['u', 'v'])
}

/// The same on patterns that can match nothing, and on texts long enough for several matches.
fn every_match(dialect: Dialect, cases: usize) {
    let cases = super::every_match::cases(dialect, rounds(cases * 5) / 5);
    check_cases(dialect, &all_texts("ab", 4), &cases);
}

fn syntax(dialect: Dialect, cases: usize) {
    let mut rng = rng();
    let mut generator = Generator::new(&mut rng, dialect);
    let cases: Vec<Case> = (0..rounds(cases))
        .map(|_| generator.jumbled_case())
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
    let texts: Vec<Text> = singles.chain(longer.map(codes)).collect();
    if dialect.family() != Dialect::Php {
        return check_cases(dialect, &texts, &cases);
    }
    super::php::delimiters_and_modifiers(dialect, cases.len());
    let (in_bytes, in_characters): (Vec<Case>, Vec<Case>) = cases
        .into_iter()
        .partition(|case| reads_units(dialect, case));
    check_cases(dialect, &texts, &in_characters);
    let mut encoded: Vec<Text> = texts.iter().map(|text| utf8::encode(text)).collect();
    encoded.extend([0x85, 0xa0, 0xa9, 0xbf, 0xc3, 0xc5, 0xe9].map(|byte| vec![byte]));
    check_cases(dialect, &encoded, &in_bytes);
}

/// A pattern for one character, and the characters to try it on.
struct ClassCase {
    case: Case,
    tree: Tree,
    texts: Vec<Text>,
}

/// The patterns of `classes.txt`, where a line is a dialect, flags and patterns.
fn class_cases(dialect: Dialect) -> Vec<ClassCase> {
    let known = unicode::table("age=13.0")
        .minus(&unicode::surrogates())
        .minus(&unicode::char_class(RECLASSIFIED));
    let mut all = Vec::new();
    for line in include_str!("../../../fixtures/regex/classes.txt").lines() {
        let mut fields = line.split(' ');
        if fields.next() != Some(dialect.family().name()) {
            continue;
        }
        let flags = fields.next().expect(line).replace('-', "");
        for pattern in fields {
            let tree =
                parse(pattern, dialect, &flags).unwrap_or_else(|error| panic!("{line}: {error}"));
            let tried = telling_characters(&tree).intersect(&known);
            let mut texts: Vec<Text> = tried.iter().map(|code| vec![code]).collect();
            texts.retain(|text| is_string(&[&tree], text));
            all.push(ClassCase {
                case: Case {
                    pattern: pattern.to_owned(),
                    flags: flags.clone(),
                },
                tree,
                texts,
            });
        }
    }
    all
}

/// The Latin characters, and those at and beside the edges of every range of a pattern.
fn telling_characters(tree: &Tree) -> CharSet {
    let mut ranges = vec![(0, 0x250)];
    for &(low, high) in tree.root.sets().flat_map(|set| set.ranges()) {
        ranges.extend([low, high].map(|edge| (edge.saturating_sub(1), edge + 1)));
    }
    let most = match tree.units {
        Units::Bytes => 0xff,
        Units::Utf16 => 0xffff,
        _ => CharSet::MAX,
    };
    CharSet::from_ranges(ranges).intersect(&CharSet::range(0, most))
}

/// Named classes and case folding agree at the edges of every range, on the characters that all the
/// engines know.
fn classes(dialect: Dialect) {
    let all = class_cases(dialect);
    let batches: Vec<Batch> = all
        .iter()
        .map(|class| Batch {
            texts: &class.texts,
            cases: std::slice::from_ref(&class.case),
        })
        .collect();
    let mut faults = Vec::new();
    for (ClassCase { case, tree, texts }, reply) in all.iter().zip(ask(dialect.family(), &batches))
    {
        let Case { pattern, flags } = case;
        let Reply::Answers(real) = reply else {
            panic!("the engine refuses {pattern}")
        };
        let own = own_answers(tree, texts).unwrap();
        let matches = |answer: &Answer| answer.starts_with('1');
        let wrong: Vec<String> = (0..texts.len())
            .filter(|&text| matches(&own[text]) != matches(&real[text]))
            .map(|text| format!("{:X}", texts[text][0]))
            .take(20)
            .collect();
        if !wrong.is_empty() {
            faults.push(format!("/{pattern}/{flags} differs on {}", wrong.join(" ")));
        }
    }
    assert_none(faults, all.len(), 5);
}

/// Ranges of old characters whose properties have changed between Unicode 13 and 17.
const RECLASSIFIED: &str = "ƛɤ\u{363}-\u{36f}\u{390}\u{3b0}\u{f82}\u{f83}\u{10fc}\u{1dd3}-\u{1de6}\
                            \u{1fd3}\u{1fe3}\u{ab69}\u{11080}\u{11081}";

/// Verdicts and witnesses under every view are those that trying every short text on the engine
/// gives.
fn verdicts(dialect: Dialect, pairs: usize) {
    let mut rng = rng();
    let mut cases = Vec::new();
    for _ in 0..rounds(pairs * 10) / 10 {
        cases.extend(Generator::new(&mut rng, dialect).pair_of_cases());
    }
    check_pairs(
        dialect,
        &cases,
        CHARS,
        CHARS.chars().map(Symbol::from).collect(),
    );
}

/// The same for the cases two by two, on texts over `chars`, whose symbols are `alphabet`.
pub(super) fn check_pairs(dialect: Dialect, cases: &[Case], chars: &str, alphabet: Vec<Symbol>) {
    let texts = &all_texts(chars, LONGEST);
    let replies = ask(dialect.family(), &[Batch { texts, cases }]);
    let mut options = options(View::ALL);
    options.alphabet = Some(alphabet);
    let with_groups = options
        .clone()
        .with_views(VIEWS_WITH_GROUPS)
        .with_groups(Groups::Numbered);

    let mut faults = Vec::new();
    let mut checked = 0;
    for (pair, replies) in cases.chunks(2).zip(replies.chunks(2)) {
        let [Reply::Answers(left_answers), Reply::Answers(right_answers)] = replies else {
            continue;
        };
        let pair = [&pair[0], &pair[1]];
        let [Ok(left), Ok(right)] = pair.map(|case| parse(&case.pattern, dialect, &case.flags))
        else {
            continue;
        };
        // grep is given no line break.
        let strings = (0..texts.len()).filter(|&text| is_string(&[&left], &texts[text]));
        let [left_answers, right_answers]: [Vec<Answer>; 2] = [left_answers, right_answers]
            .map(|all| strings.clone().map(|text| all[text].clone()).collect());
        let texts: &Vec<Text> = &strings.map(|text| texts[text].clone()).collect();
        for options in [&options, &with_groups] {
            let has_groups = options.groups.is_some();
            for (view, result) in compare([&left, &right], options).unwrap().views {
                if view == View::Offsets && dialect.family() == Dialect::Go {
                    continue;
                }
                checked += usize::from(result.reason.is_none());
                let answers = [&left_answers[..], &right_answers];
                if let Err(fault) = check_verdict(&result, view, has_groups, texts, answers) {
                    let [left, right] =
                        pair.map(|case| format!("/{}/{}", case.pattern, case.flags));
                    faults.push(format!("{left} {right} under {view}: {fault}"));
                }
            }
        }
    }
    assert_none(faults, checked, cases.len());
}

/// Checks a result against what the engine answers for each side on each text.
fn check_verdict(
    result: &Comparison,
    view: View,
    with_groups: bool,
    texts: &[Text],
    answers: [&[Answer]; 2],
) -> Result<(), String> {
    let outcomes = |text: usize, offset| {
        answers.map(|side| outcome_under(&side[text], view, with_groups, offset))
    };
    let differs = |text: usize| {
        let [left, right] = outcomes(text, None);
        left != right
    };
    if let Some(witness) = &result.witness
        && let Some(text) = texts.iter().position(|text| word(text) == witness.word)
        && !differs(text)
    {
        let word = &witness.word;
        return Err(format!("the engine finds no difference on {word}"));
    }
    let least = (0..texts.len()).find(|&text| differs(text));
    check_against(result, least.map(|text| &texts[text][..]), LONGEST)?;

    // A witness that claims to be the least is that text, and has to show what the engine does.
    if let Some(text) = least
        && let Some(witness) = &result.witness
        && witness.shortest
    {
        let [left, right] = outcomes(text, witness.offset);
        let is_right = match view {
            View::Offsets => left != right,
            _ => left == witness.left && right == witness.right,
        };
        if !is_right {
            return Err(format!(
                "the engine gives {left:?} and {right:?} on the witness"
            ));
        }
    }
    Ok(())
}

/// The tests of one dialect against its engine, in a module of their own. `.ci/regex-engines`
/// finds it by the dialect's name, and runs it with that engine first on `PATH`. After a `;`
/// come further tests, from [`super::versions`].
macro_rules! against {
    ($engine:ident, $dialect:ident, $cases:literal $(, #[$attribute:meta])? $(; $($more:ident),+)?) => {
        mod $engine {
            use super::Dialect;

            $($(
                #[test]
                #[ignore = "needs the real engine"]
                fn $more() {
                    super::super::versions::$more(Dialect::$dialect);
                }
            )+)?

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
            fn every_match() {
                super::every_match(Dialect::$dialect, $cases / 5);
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
against!(ere, Ere, 2000, #[ignore = "needs grep 3.8 and sed 4.9 on glibc 2.36"]; ignored_case);
against!(bre, Bre, 2000, #[ignore = "needs grep 3.8 and sed 4.9 on glibc 2.36"]; ignored_case);
against!(python_3_11, Python3_11, 3000, #[ignore = "needs Python 3.11"]; changes, members, cases, names, irregular_proofs);
against!(python_3_12, Python3_12, 3000, #[ignore = "needs Python 3.12"]; changes, members, cases, names);
against!(python_3_13, Python3_13, 3000, #[ignore = "needs Python 3.13"]; changes, members, cases, names);
against!(python_3_14, Python3_14, 3000, #[ignore = "needs Python 3.14"]; changes, members, cases, names, irregular_proofs);
against!(javascript_20, JavaScript20, 3000, #[ignore = "needs Node 20"]; changes, members, cases, properties, irregular_proofs);
against!(javascript_26, JavaScript26, 3000, #[ignore = "needs Node 26"]; changes, members, cases, properties, irregular_proofs);
against!(pcre_10_42, Pcre10_42, 3000, #[ignore = "needs pcre2test 10.42"]; changes, members, cases, properties, irregular_proofs);
against!(pcre_10_47, Pcre10_47, 3000, #[ignore = "needs pcre2test 10.47"]; changes, members, cases, properties, irregular_proofs);
against!(php_8_2, Php8_2, 3000, #[ignore = "needs PHP 8.2"]);
against!(php_8_5, Php8_5, 3000, #[ignore = "needs PHP 8.5"]);
against!(java_17, Java17, 3000, #[ignore = "needs Java 17"]; changes, members, cases, properties, names, blocks, irregular_proofs);
against!(java_21, Java21, 3000, #[ignore = "needs Java 21"]; changes, members, cases, properties, names, blocks);
against!(java_25, Java25, 3000, #[ignore = "needs Java 25"]; changes, members, cases, properties, names, blocks, irregular_proofs);
against!(ruby_3_1, Ruby3_1, 3000, #[ignore = "needs Ruby 3.1"]; changes, members, properties, own_syntax, nested_classes, ligatures, irregular_proofs);
against!(ruby_4_0, Ruby4_0, 3000, #[ignore = "needs Ruby 4.0"]; changes, members, properties, own_syntax, nested_classes, ligatures, irregular_proofs);
against!(go_1_19, Go1_19, 3000, #[ignore = "needs Go 1.19"]; changes, members, cases, properties);
against!(go_1_26, Go1_26, 3000, #[ignore = "needs Go 1.26"]; changes, members, cases, properties);
