//! Random lexers and edits of them, against a lexer that tries every rule on every prefix.

use fastrand::Rng;
use regex::Regex;
use samelang::Verdict;
use samelang::grammar::{Diff, Notation, RuleDiff};

use crate::rules::percentages;
use crate::{diff, rounds, strings};

pub const ALPHABET: &str = "abc";

/// The names of the two modes in flex.
const MODES: [&str; 2] = ["INITIAL", "M"];

/// A pattern over the alphabet, in the syntax that flex and the `regex` crate share. It never
/// matches the empty string.
fn pattern(rng: &mut Rng, depth: usize, lazy: bool) -> String {
    let mut one = String::new();
    let mut other = String::new();
    if depth > 0 {
        one = pattern(&mut rng.fork(), depth - 1, lazy);
        other = pattern(&mut rng.fork(), depth - 1, lazy);
    }
    let mark = if lazy && rng.bool() { "?" } else { "" };
    // The first four kinds have no parts.
    let kinds = if depth == 0 { 4 } else { 10 };
    match rng.usize(0..kinds) {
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

fn random_rule(rng: &mut Rng, mode: usize, lazy: bool) -> Rule {
    Rule {
        mode,
        pattern: pattern(rng, 2, lazy),
        token: [None, None, Some('X'), Some('Y')][rng.usize(0..4)],
        next_mode: (rng.usize(0..5) == 0).then_some(1 - mode),
    }
}

/// A lexer with two modes, and an edit of it. `lazy` allows non-greedy repeats.
pub fn random_pair(rng: &mut Rng, lazy: bool) -> [Vec<Rule>; 2] {
    let rules_of_mode = [0..4, 4..7];
    let mut old = Vec::new();
    for (mode, positions) in rules_of_mode.iter().enumerate() {
        old.extend(positions.clone().map(|_| random_rule(rng, mode, lazy)));
    }
    // The second mode must be reachable.
    old[0].next_mode = Some(1);

    let mut new = old.clone();
    let at = rng.usize(..old.len());
    let mode = old[at].mode;
    match rng.usize(0..6) {
        0 => new[at] = random_rule(rng, mode, lazy),
        1 => new.swap(at, rng.usize(rules_of_mode[mode].clone())),
        2 => new.insert(at, random_rule(rng, mode, lazy)),
        3 => new[at].pattern = format!("{0}|{0}{1}", old[at].pattern, pattern(rng, 1, lazy)),
        _ => new[at].pattern = format!("({})+", old[at].pattern),
    }
    [old, new]
}

pub fn write_flex(rules: &[Rule]) -> String {
    let mut text = String::from("%option noyywrap nodefault\n%x M\n%%\n");
    for rule in rules {
        let condition = ["", "<M>"][rule.mode];
        let begin = match rule.next_mode {
            Some(mode) => format!("BEGIN({});", MODES[mode]),
            None => String::new(),
        };
        let token = match rule.token {
            Some(token) => format!("return {token};"),
            None => String::new(),
        };
        text += &format!("{condition}{} {{ {begin} {token} }}\n", rule.pattern);
    }
    text
}

/// Tokens as `name:start-end`, ending with `!` if the lexer fails.
pub type Stream = Vec<String>;

/// The lexer that the verdicts are held against.
struct Oracle<'a> {
    /// Each rule, with a regex that matches just its texts.
    rules: Vec<(&'a Rule, Regex)>,
}

impl<'a> Oracle<'a> {
    fn new(rules: &'a [Rule]) -> Self {
        let whole = |rule: &Rule| Regex::new(&format!("^(?:{})$", rule.pattern)).unwrap();
        Self {
            rules: rules.iter().map(|rule| (rule, whole(rule))).collect(),
        }
    }

    /// The first rule that matches the longest prefix, and the length of that prefix.
    fn winner(&self, mode: usize, input: &str) -> Option<(&'a Rule, usize)> {
        for length in (1..=input.len()).rev() {
            for (rule, regex) in &self.rules {
                if rule.mode == mode && regex.is_match(&input[..length]) {
                    return Some((rule, length));
                }
            }
        }
        None
    }

    fn scan(&self, input: &str) -> Stream {
        let mut tokens = Vec::new();
        let mut mode = 0;
        let mut at = 0;
        while at < input.len() {
            let Some((rule, length)) = self.winner(mode, &input[at..]) else {
                tokens.push("!".to_owned());
                break;
            };
            if let Some(token) = rule.token {
                tokens.push(format!("{token}:{at}-{}", at + length));
            }
            mode = rule.next_mode.unwrap_or(mode);
            at += length;
        }
        tokens
    }
}

/// The inputs that a verdict is checked on: its witness, or all short strings.
pub fn inputs(diff: &Diff) -> Vec<String> {
    // A witness that begins in another mode cannot be given to a lexer.
    let is_whole_input = |mode: &RuleDiff| mode.witness.is_some() && mode.from_mode.is_none();
    match &diff.witness {
        Some(witness) if diff.modes.iter().any(is_whole_input) => vec![witness.word.text()],
        None if diff.verdict == Verdict::Same => strings(ALPHABET, 5),
        _ => Vec::new(),
    }
}

/// Checks a verdict against what each side makes of its [`inputs`].
pub fn check(diff: &Diff, streams: [&[Stream]; 2], context: &str) {
    let (Some(witness), [[old], [new]]) = (&diff.witness, streams) else {
        assert!(streams[0] == streams[1], "{context}\n{diff}");
        return;
    };
    assert_ne!(old, new, "{context}\n{diff}");
    for (shown, stream) in [(&witness.left_outputs, old), (&witness.right_outputs, new)] {
        // Every name is one character long.
        let shown_names = shown
            .iter()
            .flatten()
            .map(|name| name.replace("(error)", "!")[..1].to_owned());
        let names = stream.iter().map(|token| &token[..1]);
        assert!(shown_names.eq(names), "{stream:?}\n{context}\n{diff}");
    }
}

/// Compares a random pair of lexers, checks the result, and returns the verdict.
fn checked_verdict(seed: u64) -> Verdict {
    let lazy = false;
    let pair = random_pair(&mut Rng::with_seed(seed), lazy);
    let [old, new] = pair.each_ref().map(|rules| write_flex(rules));
    let diff = diff(Notation::Flex, &old, &new);
    let inputs = inputs(&diff);
    let [old_streams, new_streams]: [Vec<Stream>; 2] = pair.map(|rules| {
        let oracle = Oracle::new(&rules);
        inputs.iter().map(|input| oracle.scan(input)).collect()
    });
    check(
        &diff,
        [&old_streams, &new_streams],
        &format!("{old}\n{new}"),
    );
    diff.verdict
}

#[test]
fn claims_about_lexers_hold_and_few_are_undecided() {
    let verdicts: Vec<Verdict> = (0..rounds(80)).map(checked_verdict).collect();
    let shares @ [same, different, undecided] = percentages(&verdicts);
    assert!(same > 20 && different > 20 && undecided < 10, "{shares:?}");
}
