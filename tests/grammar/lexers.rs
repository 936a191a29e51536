//! Random lexers and edits of them, against a lexer that tries every rule on every prefix.

use fastrand::Rng;
use regex::Regex;
use samelang::Verdict;
use samelang::grammar::{Diff, Notation};

use crate::{diff, rounds, strings};

pub const ALPHABET: &str = "abc";

/// A pattern over the alphabet, in the syntax that flex and the `regex` crate share. It never
/// matches nothing.
fn pattern(rng: &mut Rng, depth: usize, lazy: bool) -> String {
    let mut part = || pattern(&mut rng.fork(), depth - 1, lazy);
    let [one, other] = if depth == 0 {
        Default::default()
    } else {
        [part(), part()]
    };
    let mark = if lazy && rng.bool() { "?" } else { "" };
    match rng.usize(0..if depth == 0 { 4 } else { 10 }) {
        letter @ 0..3 => ALPHABET[letter..=letter].to_owned(),
        3 => "[ab]".to_owned(),
        4 | 5 => one + &other,
        6 => format!("({one}|{other})"),
        7 => format!("({one})+{mark}"),
        8 => format!("({one})*{mark}{other}"),
        _ => format!("{one}({other})?{mark}"),
    }
}

#[derive(Clone)]
pub struct Rule {
    pub mode: usize,
    pub pattern: String,
    /// The token, unless the text is skipped.
    pub token: Option<char>,
    pub next_mode: Option<usize>,
}

/// A lexer with two modes, and an edit of it.
pub fn random_pair(rng: &mut Rng, lazy: bool) -> [Vec<Rule>; 2] {
    let rule = |rng: &mut Rng, mode: usize| Rule {
        mode,
        pattern: pattern(rng, 2, lazy),
        token: [None, None, Some('X'), Some('Y')][rng.usize(0..4)],
        next_mode: (rng.usize(0..5) == 0).then_some(1 - mode),
    };
    let mut old: Vec<Rule> = [0, 0, 0, 0, 1, 1, 1].map(|mode| rule(rng, mode)).into();
    old[0].next_mode = Some(1);
    let (mut new, at) = (old.clone(), rng.usize(..old.len()));
    match rng.usize(0..6) {
        0 => new[at] = rule(rng, old[at].mode),
        1 => new.swap(
            at,
            if at < 4 {
                rng.usize(0..4)
            } else {
                rng.usize(4..7)
            },
        ),
        2 => new.insert(at, rule(rng, old[at].mode)),
        3 => new[at].pattern = format!("{0}|{0}{1}", old[at].pattern, pattern(rng, 1, lazy)),
        _ => new[at].pattern = format!("({})+", old[at].pattern),
    }
    [old, new]
}

pub fn write_flex(rules: &[Rule]) -> String {
    let line = |rule: &Rule| {
        let begin = rule
            .next_mode
            .map(|mode| format!("BEGIN({});", ["INITIAL", "M"][mode]))
            .unwrap_or_default();
        let token = rule
            .token
            .map(|token| format!("return {token};"))
            .unwrap_or_default();
        format!(
            "{}{} {{ {begin} {token} }}\n",
            ["", "<M>"][rule.mode],
            rule.pattern
        )
    };
    format!(
        "%option noyywrap nodefault\n%x M\n%%\n{}",
        rules.iter().map(line).collect::<String>()
    )
}

/// Tokens as `name:start-end`, ending with `!` if the lexer fails.
pub type Stream = Vec<String>;

fn scan(rules: &[Rule], patterns: &[Regex], input: &str) -> Stream {
    let (mut mode, mut at, mut tokens) = (0, 0, Vec::new());
    while at < input.len() {
        let winner = |end: usize| {
            let mut all = rules.iter().zip(patterns);
            Some((
                all.find(|(rule, pattern)| rule.mode == mode && pattern.is_match(&input[at..end]))?
                    .0,
                end,
            ))
        };
        let Some((rule, end)) = (at + 1..=input.len()).rev().find_map(winner) else {
            tokens.push("!".to_owned());
            break;
        };
        tokens.extend(rule.token.map(|token| format!("{token}:{at}-{end}")));
        (mode, at) = (rule.next_mode.unwrap_or(mode), end);
    }
    tokens
}

/// The inputs that a verdict is checked on: its witness, or all short strings.
pub fn inputs(diff: &Diff) -> Vec<String> {
    match &diff.witness {
        Some(witness)
            if diff
                .modes
                .iter()
                .any(|mode| mode.witness.is_some() && mode.from_mode.is_none()) =>
        {
            vec![witness.word.text()]
        }
        None if diff.verdict == Verdict::Same => strings(ALPHABET, 5),
        _ => Vec::new(),
    }
}

/// Checks a verdict against what each side makes of its [`inputs`].
pub fn check(diff: &Diff, streams: [&[Stream]; 2], context: &str) {
    match (&diff.witness, streams) {
        (Some(witness), [[old], [new]]) => {
            assert_ne!(old, new, "{context}\n{diff}");
            for (shown, stream) in [(&witness.left_outputs, old), (&witness.right_outputs, new)] {
                let names = shown
                    .iter()
                    .flatten()
                    .map(|name| name.replace("(error)", "!")[..1].to_owned());
                assert!(
                    names.eq(stream.iter().map(|token| &token[..1])),
                    "{stream:?}\n{context}\n{diff}"
                );
            }
        }
        _ => assert!(streams[0] == streams[1], "{context}\n{diff}"),
    }
}

#[test]
fn claims_about_lexers_hold_and_few_are_undecided() {
    let verdict = |seed| {
        let pair = random_pair(&mut Rng::with_seed(seed), false);
        let [old, new] = pair.each_ref().map(|rules| write_flex(rules));
        let diff = diff(Notation::Flex, &old, &new);
        let streams = pair.each_ref().map(|rules| {
            let patterns: Vec<Regex> = rules
                .iter()
                .map(|rule| Regex::new(&format!("^(?:{})$", rule.pattern)).unwrap())
                .collect();
            inputs(&diff)
                .iter()
                .map(|input| scan(rules, &patterns, input))
                .collect::<Vec<_>>()
        });
        check(&diff, [&streams[0], &streams[1]], &format!("{old}\n{new}"));
        diff.verdict
    };
    let all: Vec<Verdict> = (0..rounds(80)).map(verdict).collect();
    let share = |verdict| all.iter().filter(|&&other| other == verdict).count() * 100 / all.len();
    let shares = [Verdict::Same, Verdict::Different, Verdict::Undecided].map(share);
    assert!(
        shares[0] > 20 && shares[1] > 20 && shares[2] < 10,
        "{shares:?}"
    );
}
