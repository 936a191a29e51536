//! What only PHP has: delimiters and modifiers, and texts of any bytes.
//!
//! The tests in [`differential`](super::differential) run the first two of these on real PHP.

use fastrand::Rng;

use super::answers::{outcome, own_answers};
use super::differential::{check_cases, check_pairs};
use super::engines::{Batch, Case, Reply, ask};
use super::generate::Generator;
use super::support::{all_texts, assert_none, codes, options, own_fault, pick, rng, rounds};
use crate::alphabet::Symbol;
use crate::compare::Operand;
use crate::error::{ErrorKind, Result};
use crate::limits::Limits;
use crate::question::{Dialect, Options, Outcome, View};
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
        if !tree.departures.is_empty() {
            continue;
        }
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
        match parse(&sources[0], Dialect::Php8_5) {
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

fn operand(literal: &str) -> Operand {
    Operand::pattern(literal, Dialect::Php, "").unwrap_or_else(|error| panic!("{error}"))
}

/// The witness as it is printed, or else the verdict.
fn shown(left: &Operand, right: &Operand, options: &Options) -> String {
    let result = crate::compare(left, right, options).unwrap();
    match result.witness {
        Some(witness) => witness.word.to_string(),
        None => result.verdict.to_string(),
    }
}

#[test]
fn known_pairs_get_their_least_witnesses() {
    use View::{Full, Offsets, Search, Span};
    for (left, right, view, expected) in [
        (" \n{a{2}}i \n", "#AA#iSX", Span, "same"),
        (r"/\Q\/\E/", r"#\\/#", Full, "same"),
        ("/[ ]/xx", "/ /", Full, "same"),
        ("/é+/", "/(?:é)+/", Full, r#""é\xA9""#),
        ("/é+/u", "/(?:é)+/u", Full, "same"),
        ("/[é]/", r"/[\xa9\xc3]/", Full, "same"),
        ("/[a-é]/", r"/[a-\xc3]/", Full, "same"),
        // The second byte of `Å` is a space to `x`.
        ("/Å/x", r"/\xc3/", Full, "same"),
        (r"/\xe9/i", r"/\xe9/", Full, "same"),
        (r"/(*UCP)\xe9/i", r"/[\xc9\xe9]/", Full, "same"),
        (r"/\s/", r"/[\t-\r ]/", Full, "same"),
        (r"/\h/", r"/[\t ]/", Full, r#""\xA0""#),
        (r"/\R/", r"/\r\n|[\n-\r]/", Full, r#""\x85""#),
        (r"/\pL/", "/[a-z]/i", Full, r#""\xAA""#),
        (r"/\C/", "/./s", Full, "same"),
        (r"/(*UTF8)\w|é+/", "/[0-9A-Z_a-z]|é+/u", Span, "same"),
        // PHP itself does not find `.*\R` in "\r".
        (r"/.*\R/", r"/(?:.)*\R/", Search, "undecided"),
        (r"/\S+(a|\h)/", r"/\S+[a\h]/", Search, "undecided"),
        (r"/.*\R/", r"/.+\R/", Full, r#""\n""#),
        (r"/[^\n]*\R|\S+a\h/", r"/\S+a\h|[^\n]*\R/", Full, "same"),
        // One side reads bytes, and the other characters.
        ("/[^,]+,/", "/[^,]+,/u", Span, "same"),
        ("/[^,]+,/", "/[^,]+,/u", Offsets, "same"),
        ("/^.$/", "/^.$/u", Search, r#""\u{80}""#),
        (r"/\w/", r"/\w/u", Search, r#""ª""#),
        (r"/\ba/", r"/\ba/u", Search, r#""ªa""#),
        ("/k/i", "/k/iu", Full, "\"\u{212a}\""),
        (r"/(«|»)a\1/", r"/([«»])a\1/u", Full, "same"),
        (
            r"/[\0-\x7f]|[\xc0-\xff][\x80-\xbf]+/",
            "/./su",
            Span,
            "same",
        ),
        (r"/(é)\1|é\xc3\x89/", r"/(é)(?i)\1/u", Full, "undecided"),
    ] {
        let options = Options::default().with_views([view]);
        let found = shown(&operand(left), &operand(right), &options);
        assert_eq!(found, expected, "{left} {right} under {view}");
    }
}

#[test]
fn bytes_meet_utf16_units_and_the_faults_of_other_engines() {
    let options = Options::default().with_views([View::Full]);
    let wide = r"[\xf0-\xf4]...";
    for (php, dialect, other, expected) in [
        ("[^@]+@", Dialect::JavaScript, "[^@]+@", "same"),
        (wide, Dialect::JavaScript, r"[\ud800-\udbff][^]", "same"),
        (
            wide,
            Dialect::JavaScript,
            r"[\ud800-\udbff][^\udc01]",
            "\"𐀁\"",
        ),
        ("a", Dialect::Java, "a(?<=^.)", "undecided"),
    ] {
        let other = Operand::pattern(other, dialect, "").unwrap();
        let found = shown(&operand(&format!("/{php}/")), &other, &options);
        assert_eq!(found, expected, "{php} {}", other.name());
    }
}

#[test]
fn errors_are_placed_in_the_text_as_it_was_written() {
    for (source, place, message, help) in [
        (r"\d+", (1, 1), "cannot be one", r"'/\d+/'"),
        ("^a/b$", (1, 1), "closing \"^\" is missing", "'#^a/b$#'"),
        ("[a-z]+", (1, 6), "no modifier \"+\"", "'/[a-z]+/'"),
        ("/[/]/", (1, 4), "no modifier \"]\"", r"write \/"),
        ("/a/e", (1, 4), "no modifier \"e\"", "PHP 7"),
        ("éaé", (1, 1), "one byte", "preg_match"),
        (" /éé(/", (1, 5), "never closed", "add )"),
        ("\n~a\né\\x{100}~x", (3, 2), "not a byte", "modifier u"),
    ] {
        let error = Operand::pattern(source, Dialect::Php, "").unwrap_err();
        assert_eq!(error.line().zip(error.column()), Some(place), "{error}");
        assert!(error.message().contains(message), "{error}");
        assert!(error.help().unwrap().contains(help), "{error}");
    }
}

#[test]
fn a_byte_is_never_taken_for_a_character() {
    let (limits, options) = (Limits::default(), Options::default());
    let pattern = operand("/é+/");
    let run = |literal, word| operand(literal).run(word, &limits).unwrap().result;
    assert_eq!(run("/../", "é"), Outcome::Accept);
    assert_eq!(run("/../u", "é"), Outcome::Reject);

    let automaton = pattern.to_automaton(&limits).unwrap().into_owned();
    assert_eq!(automaton.alphabet(), Symbol::list("0xA9 0xC3"));
    let automaton = Operand::from(automaton);
    assert_eq!(shown(&pattern, &automaton, &options), "same");
    assert_eq!(shown(&operand("/é/"), &automaton, &options), r#""é\xA9""#);

    let of_characters = operand("/é+/u");
    let difference = pattern.difference(&of_characters, &options);
    assert_eq!(difference.unwrap_err().kind(), ErrorKind::Undecided);
    let automaton = of_characters.into_automaton(None, &limits).unwrap();
    let error = crate::compare(&pattern, &automaton.into(), &options).unwrap_err();
    assert!(error.help().unwrap().ends_with("0xC3 0xA9"), "{error}");
}
