//! Random context-free grammars and edits of them, against the strings that each rule is seen to
//! derive.

use std::collections::BTreeSet;

use fastrand::Rng;
use samelang::grammar::{Notation, RuleDiff};
use samelang::{Outcome, Relation, Verdict};

use crate::{diff, rounds};

/// The oracle knows the strings up to this length.
const LENGTH: usize = 5;

/// The strings of a rule, up to [`LENGTH`].
type Language = BTreeSet<String>;

/// The body of a rule.
#[derive(Clone, PartialEq)]
pub enum Tree {
    Char(char),
    Rule(usize),
    Seq(Vec<Tree>),
    Alt(Vec<Tree>),
    Star(Box<Tree>),
    Maybe(Box<Tree>),
    Minus(Box<[Tree; 2]>),
}

/// The rules that a random tree may use, and whether it may subtract.
#[derive(Clone)]
pub struct Scope {
    pub rules: std::ops::Range<usize>,
    pub minus: bool,
}

impl Scope {
    fn without_rules(minus: bool) -> Self {
        Self { rules: 0..0, minus }
    }
}

impl Tree {
    pub fn random(rng: &mut Rng, depth: usize, scope: &Scope) -> Self {
        let mut parts = Vec::new();
        if depth > 0 {
            parts.extend((0..3).map(|_| Self::random(&mut rng.fork(), depth - 1, scope)));
        }
        // The first three kinds have no parts.
        let kinds = if depth == 0 { 3 } else { 11 };
        match rng.usize(0..kinds) {
            2 if !scope.rules.is_empty() => Self::Rule(rng.usize(scope.rules.clone())),
            3..=5 => Self::Seq(parts[..rng.usize(2..4)].to_vec()),
            6 | 7 => Self::Alt(parts[..2].to_vec()),
            8 => Self::Star(Box::new(parts.remove(0))),
            9 => Self::Maybe(Box::new(parts.remove(0))),
            10 if scope.minus => {
                // With rules in its operands, a grammar might have no least solution.
                let plain = Scope::without_rules(false);
                let kept = Self::random(rng, depth, &plain);
                let taken = Self::random(rng, depth, &plain);
                Self::Minus(Box::new([kept, taken]))
            }
            _ => Self::Char(if rng.bool() { 'a' } else { 'b' }),
        }
    }

    fn random_node(&mut self, rng: &mut Rng) -> &mut Self {
        let goes_deeper = rng.usize(0..3) > 0;
        let is_leaf = matches!(self, Self::Char(_) | Self::Rule(_) | Self::Minus(_));
        if !goes_deeper || is_leaf {
            return self;
        }
        match self {
            Self::Seq(parts) | Self::Alt(parts) => {
                let at = rng.usize(..parts.len());
                parts[at].random_node(rng)
            }
            Self::Star(body) | Self::Maybe(body) => body.random_node(rng),
            _ => unreachable!("the others are leaves"),
        }
    }

    /// Another way to write the same language.
    fn refactored(&self, rules: &[Tree]) -> Self {
        match self {
            Self::Rule(rule) => rules[*rule].clone(),
            Self::Alt(parts) => Self::Alt(parts.iter().rev().cloned().collect()),
            Self::Star(body) => {
                let unrolled = Self::Seq(vec![(**body).clone(), self.clone()]);
                Self::Maybe(Box::new(unrolled))
            }
            Self::Seq(parts) if let [Self::Alt(choices), rest @ ..] = &parts[..] => {
                let with_rest = |choice| Self::Seq([std::slice::from_ref(choice), rest].concat());
                Self::Alt(choices.iter().map(with_rest).collect())
            }
            _ => Self::Alt(vec![self.clone(), self.clone()]),
        }
    }

    pub fn write(&self, notation: Notation) -> String {
        let group = |parts: &[Self], between: &str| {
            let parts: Vec<String> = parts.iter().map(|part| part.write(notation)).collect();
            format!("({})", parts.join(between))
        };
        match (self, notation) {
            (Self::Char(c), Notation::Abnf) => format!("%x{:x}", u32::from(*c)),
            (Self::Char(c), _) => format!("\"{c}\""),
            (Self::Rule(rule), _) => format!("r{rule}"),
            (Self::Seq(parts), _) => group(parts, " "),
            (Self::Alt(parts), Notation::Abnf) => group(parts, " / "),
            (Self::Alt(parts), _) => group(parts, " | "),
            (Self::Star(body), Notation::Abnf) => format!("*({})", body.write(notation)),
            (Self::Star(body), _) => format!("({})*", body.write(notation)),
            (Self::Maybe(body), Notation::Ebnf) => format!("({})?", body.write(notation)),
            (Self::Maybe(body), _) => format!("[{}]", body.write(notation)),
            (Self::Minus(operands), _) => group(&operands[..], " - "),
        }
    }

    /// Its strings, given those of each rule.
    fn strings(&self, rules: &[Language]) -> Language {
        let empty = Language::from([String::new()]);
        match self {
            Self::Char(c) => Language::from([c.to_string()]),
            Self::Rule(rule) => rules[*rule].clone(),
            Self::Seq(parts) => parts
                .iter()
                .fold(empty, |all, part| concatenation(&all, &part.strings(rules))),
            Self::Alt(parts) => parts.iter().flat_map(|part| part.strings(rules)).collect(),
            Self::Maybe(body) => &empty | &body.strings(rules),
            Self::Star(body) => {
                let once = body.strings(rules);
                (0..LENGTH).fold(empty.clone(), |all, _| &empty | &concatenation(&all, &once))
            }
            Self::Minus(operands) => &operands[0].strings(rules) - &operands[1].strings(rules),
        }
    }
}

fn concatenation(first: &Language, second: &Language) -> Language {
    let mut all = Language::new();
    for one in first {
        for other in second {
            if one.len() + other.len() <= LENGTH {
                all.insert(format!("{one}{other}"));
            }
        }
    }
    all
}

pub fn write(rules: &[Tree], notation: Notation) -> String {
    let sign = match notation {
        Notation::Abnf => " =",
        Notation::Ebnf => " ::=",
        _ => ":",
    };
    let line = |(rule, body): (usize, &Tree)| format!("r{rule}{sign} {}\n", body.write(notation));
    rules.iter().enumerate().map(line).collect()
}

/// A grammar and an edit of it. `scope` says what each rule may use.
pub fn random_pair(rng: &mut Rng, count: usize, scope: impl Fn(usize) -> Scope) -> [Vec<Tree>; 2] {
    let mut old = Vec::new();
    for rule in 0..count {
        let choices = (0..2).map(|_| Tree::random(rng, 2, &scope(rule)));
        old.push(Tree::Alt(choices.collect()));
    }
    let mut new = old.clone();
    for _ in 0..rng.usize(1..4) {
        let before = new.clone();
        let rule = rng.usize(..count);
        let keeps_language = rng.usize(0..3) > 0;
        let node = new[rule].random_node(rng);
        *node = if keeps_language {
            node.refactored(&before)
        } else {
            Tree::random(rng, 1, &scope(rule))
        };
    }
    [old, new]
}

/// The least solution of a grammar.
fn languages(rules: &[Tree]) -> Vec<Language> {
    let mut known = vec![Language::new(); rules.len()];
    loop {
        let next: Vec<Language> = rules.iter().map(|rule| rule.strings(&known)).collect();
        if next == known {
            return known;
        }
        known = next;
    }
}

/// Checks every claim about one rule against its two languages.
fn check(rule: &RuleDiff, old: &Language, new: &Language, context: &str) {
    let least = old
        .symmetric_difference(new)
        .min_by_key(|word| (word.len(), *word));
    if rule.verdict == Verdict::Same {
        assert_eq!(least, None, "{context}");
    }
    match rule.relation {
        Some(Relation::Subset) => assert!(old.is_subset(new), "{context}"),
        Some(Relation::Superset) => assert!(old.is_superset(new), "{context}"),
        Some(Relation::Disjoint) => assert!(old.is_disjoint(new), "{context}"),
        _ => {}
    }
    let Some(witness) = &rule.witness else { return };
    let text = witness.word.text();
    if text.len() <= LENGTH {
        let claimed = [&witness.left, &witness.right].map(|side| *side == Outcome::Accept);
        let seen = [old.contains(&text), new.contains(&text)];
        assert_eq!(claimed, seen, "{context}");
    }
    if witness.shortest
        && let Some(least) = least
    {
        assert_eq!(*least, text, "{context}");
    }
}

/// Compares two grammars, checks every rule, and returns their verdicts.
fn checked_verdicts(pair: &[Vec<Tree>; 2]) -> Vec<Verdict> {
    let [old, new] = pair.each_ref().map(|rules| write(rules, Notation::Ebnf));
    let diff = diff(Notation::Ebnf, &old, &new);
    let [old_languages, new_languages] = pair.each_ref().map(|rules| languages(rules));
    for (rule, (before, after)) in diff
        .rules
        .iter()
        .zip(old_languages.iter().zip(&new_languages))
    {
        let context = format!("{}\n{old}\n{new}\n{diff}", rule.name);
        check(rule, before, after, &context);
    }
    diff.rules.iter().map(|rule| rule.verdict).collect()
}

/// The percentages of verdicts that are same, different and undecided.
pub fn percentages(verdicts: &[Verdict]) -> [usize; 3] {
    [Verdict::Same, Verdict::Different, Verdict::Undecided].map(|wanted| {
        let count = verdicts
            .iter()
            .filter(|&&verdict| verdict == wanted)
            .count();
        count * 100 / verdicts.len()
    })
}

#[test]
fn claims_about_recursive_rules_hold_and_few_are_undecided() {
    let scope = Scope {
        rules: 0..3,
        minus: true,
    };
    let mut verdicts = Vec::new();
    for seed in 0..rounds(25) {
        let pair = random_pair(&mut Rng::with_seed(seed), 3, |_| scope.clone());
        verdicts.extend(checked_verdicts(&pair));
    }
    let shares @ [same, different, undecided] = percentages(&verdicts);
    assert!(same > 30 && different > 10 && undecided < 15, "{shares:?}");
}

/// A body that uses the first three rules, all at its left end or all at its right.
fn linear_body(rng: &mut Rng, is_left: bool) -> Tree {
    let scope = Scope::without_rules(true);
    let mut choices = vec![Tree::random(rng, 1, &scope)];
    for _ in 0..2 {
        let mut parts = vec![Tree::random(rng, 1, &scope), Tree::Rule(rng.usize(0..3))];
        if is_left {
            parts.reverse();
        }
        choices.push(Tree::Seq(parts));
    }
    Tree::Alt(choices)
}

#[test]
fn rules_with_linear_recursion_are_always_decided() {
    for seed in 0..rounds(60) {
        let rng = &mut Rng::with_seed(seed);
        let is_left = rng.bool();
        let old: Vec<Tree> = (0..3).map(|_| linear_body(rng, is_left)).collect();
        let mut new = old.clone();
        new[2] = linear_body(rng, is_left);
        let verdicts = checked_verdicts(&[old, new]);
        assert!(!verdicts.contains(&Verdict::Undecided), "seed {seed}");
    }
}
