//! Random context-free grammars and edits of them, against the strings that each rule is seen to
//! derive.

use std::collections::BTreeSet;

use fastrand::Rng;
use samelang::grammar::Notation;
use samelang::{Outcome, Relation, Verdict};

use crate::{diff, rounds};

/// The oracle knows the strings up to this length.
const LENGTH: usize = 5;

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

impl Tree {
    pub fn random(rng: &mut Rng, depth: usize, scope: &Scope) -> Self {
        let mut part = || Self::random(&mut rng.fork(), depth - 1, scope);
        let parts = if depth == 0 {
            Vec::new()
        } else {
            vec![part(), part(), part()]
        };
        match if depth == 0 {
            rng.usize(0..3)
        } else {
            rng.usize(0..11)
        } {
            2 if !scope.rules.is_empty() => Self::Rule(rng.usize(scope.rules.clone())),
            3..=5 => Self::Seq(parts[..rng.usize(2..4)].to_vec()),
            6 | 7 => Self::Alt(parts[..2].to_vec()),
            8 => Self::Star(Box::new(parts[0].clone())),
            9 => Self::Maybe(Box::new(parts[0].clone())),
            10 if scope.minus => Self::Minus(Box::new([(); 2].map(|()| {
                Self::random(
                    rng,
                    depth,
                    &Scope {
                        rules: 0..0,
                        minus: false,
                    },
                )
            }))),
            _ => Self::Char(if rng.bool() { 'a' } else { 'b' }),
        }
    }

    /// Changes one node: to anything, or in a way that keeps the language.
    pub fn edit(&mut self, rng: &mut Rng, rules: &[Tree], scope: &Scope, keeps: bool) {
        match (&mut *self, rng.usize(0..3) > 0) {
            (Self::Seq(parts) | Self::Alt(parts), true) if !parts.is_empty() => {
                let at = rng.usize(..parts.len());
                parts[at].edit(rng, rules, scope, keeps);
            }
            (Self::Star(body) | Self::Maybe(body), true) => body.edit(rng, rules, scope, keeps),
            _ if !keeps => *self = Self::random(rng, 1, scope),
            (Self::Rule(rule), _) => *self = rules[*rule].clone(),
            (Self::Alt(parts), _) => parts.reverse(),
            (Self::Star(body), _) => {
                *self = Self::Maybe(Box::new(Self::Seq(vec![(**body).clone(), self.clone()])))
            }
            (Self::Seq(parts), _) if let [Self::Alt(choices), rest @ ..] = &parts[..] => {
                *self = Self::Alt(
                    choices
                        .iter()
                        .map(|choice| Self::Seq([std::slice::from_ref(choice), rest].concat()))
                        .collect(),
                );
            }
            _ => *self = Self::Alt(vec![self.clone(), self.clone()]),
        }
    }

    pub fn write(&self, notation: Notation) -> String {
        let all = |parts: &[Self], between: &str| {
            parts
                .iter()
                .map(|part| part.write(notation))
                .collect::<Vec<_>>()
                .join(between)
        };
        match (self, notation) {
            (Self::Char(c), Notation::Abnf) => format!("%x{:x}", u32::from(*c)),
            (Self::Char(c), _) => format!("\"{c}\""),
            (Self::Rule(rule), _) => format!("r{rule}"),
            (Self::Seq(parts), _) => format!("({})", all(parts, " ")),
            (Self::Alt(parts), _) => {
                format!(
                    "({})",
                    all(
                        parts,
                        if notation == Notation::Abnf {
                            " / "
                        } else {
                            " | "
                        }
                    )
                )
            }
            (Self::Star(body), Notation::Abnf) => format!("*({})", body.write(notation)),
            (Self::Star(body), _) => format!("({})*", body.write(notation)),
            (Self::Maybe(body), Notation::Ebnf) => format!("({})?", body.write(notation)),
            (Self::Maybe(body), _) => format!("[{}]", body.write(notation)),
            (Self::Minus(sides), _) => format!("({})", all(&sides[..], " - ")),
        }
    }

    fn strings(&self, rules: &[BTreeSet<String>]) -> BTreeSet<String> {
        let join = |first: &BTreeSet<String>, second: &BTreeSet<String>| -> BTreeSet<String> {
            let pairs = first
                .iter()
                .flat_map(|one| second.iter().map(move |other| (one, other)));
            pairs
                .filter(|(one, other)| one.len() + other.len() <= LENGTH)
                .map(|(one, other)| format!("{one}{other}"))
                .collect()
        };
        let empty = BTreeSet::from([String::new()]);
        match self {
            Self::Char(c) => BTreeSet::from([c.to_string()]),
            Self::Rule(rule) => rules[*rule].clone(),
            Self::Seq(parts) => parts
                .iter()
                .fold(empty, |all, part| join(&all, &part.strings(rules))),
            Self::Alt(parts) => parts.iter().flat_map(|part| part.strings(rules)).collect(),
            Self::Maybe(body) => &empty | &body.strings(rules),
            Self::Star(body) => {
                let once = body.strings(rules);
                (0..LENGTH).fold(empty.clone(), |all, _| &empty | &join(&all, &once))
            }
            Self::Minus(sides) => &sides[0].strings(rules) - &sides[1].strings(rules),
        }
    }
}

pub fn write(rules: &[Tree], notation: Notation) -> String {
    let sign = match notation {
        Notation::Abnf => " =",
        Notation::Ebnf => " ::=",
        _ => ":",
    };
    rules
        .iter()
        .enumerate()
        .map(|(rule, body)| format!("r{rule}{sign} {}\n", body.write(notation)))
        .collect()
}

/// A grammar and an edit of it. `scope` says what each rule may use.
pub fn random_pair(rng: &mut Rng, count: usize, scope: impl Fn(usize) -> Scope) -> [Vec<Tree>; 2] {
    let rule = |rule| {
        Tree::Alt(vec![
            Tree::random(rng, 2, &scope(rule)),
            Tree::random(rng, 2, &scope(rule)),
        ])
    };
    let old: Vec<Tree> = (0..count).map(rule).collect();
    let mut new = old.clone();
    for _ in 0..rng.usize(1..4) {
        let (rule, before, keeps) = (rng.usize(..count), new.clone(), rng.usize(0..3) > 0);
        new[rule].edit(rng, &before, &scope(rule), keeps);
    }
    [old, new]
}

fn languages(rules: &[Tree]) -> Vec<BTreeSet<String>> {
    let mut known = vec![BTreeSet::new(); rules.len()];
    loop {
        let next: Vec<_> = rules.iter().map(|rule| rule.strings(&known)).collect();
        if std::mem::replace(&mut known, next) == known {
            return known;
        }
    }
}

/// Checks every claim about every rule, and returns the verdicts.
fn verdicts(pair: &[Vec<Tree>; 2]) -> Vec<Verdict> {
    let [old, new] = pair.each_ref().map(|rules| write(rules, Notation::Ebnf));
    let (diff, known) = (
        diff(Notation::Ebnf, &old, &new),
        pair.each_ref().map(|rules| languages(rules)),
    );
    for (rule, (before, after)) in diff.rules.iter().zip(known[0].iter().zip(&known[1])) {
        let context = format!("{}\n{old}\n{new}\n{diff}", rule.name);
        let least = before
            .symmetric_difference(after)
            .min_by_key(|word| (word.len(), (*word).clone()));
        assert!(
            rule.verdict != Verdict::Same || least.is_none(),
            "{context}"
        );
        assert!(
            rule.relation != Some(Relation::Subset) || before.is_subset(after),
            "{context}"
        );
        assert!(
            rule.relation != Some(Relation::Superset) || before.is_superset(after),
            "{context}"
        );
        assert!(
            rule.relation != Some(Relation::Disjoint) || before.is_disjoint(after),
            "{context}"
        );
        if let Some(witness) = &rule.witness {
            let (text, accepts) = (
                witness.word.text(),
                [&witness.left, &witness.right].map(|side| *side == Outcome::Accept),
            );
            assert!(
                text.len() > LENGTH || accepts == [before, after].map(|side| side.contains(&text)),
                "{context}"
            );
            assert!(
                !witness.shortest || least.is_none_or(|least| *least == text),
                "{context}"
            );
        }
    }
    diff.rules.iter().map(|rule| rule.verdict).collect()
}

#[test]
fn claims_about_recursive_rules_hold_and_few_are_undecided() {
    let pair = |seed| {
        random_pair(&mut Rng::with_seed(seed), 3, |_| Scope {
            rules: 0..3,
            minus: true,
        })
    };
    let all: Vec<Verdict> = (0..rounds(25))
        .flat_map(|seed| verdicts(&pair(seed)))
        .collect();
    let share = |verdict| all.iter().filter(|&&other| other == verdict).count() * 100 / all.len();
    let shares = [Verdict::Same, Verdict::Different, Verdict::Undecided].map(share);
    assert!(
        shares[0] > 30 && shares[1] > 10 && shares[2] < 15,
        "{shares:?}"
    );
}

#[test]
fn rules_with_linear_recursion_are_always_decided() {
    for seed in 0..rounds(60) {
        let (rng, scope) = (
            &mut Rng::with_seed(seed),
            Scope {
                rules: 0..0,
                minus: true,
            },
        );
        let is_left = rng.bool();
        let rule = |rng: &mut Rng| {
            let step = |rng: &mut Rng| {
                let mut parts = vec![Tree::random(rng, 1, &scope), Tree::Rule(rng.usize(0..3))];
                parts.rotate_left(usize::from(is_left));
                Tree::Seq(parts)
            };
            Tree::Alt(vec![Tree::random(rng, 1, &scope), step(rng), step(rng)])
        };
        let old = vec![rule(rng), rule(rng), rule(rng)];
        let new = vec![old[0].clone(), old[1].clone(), rule(rng)];
        assert!(
            !verdicts(&[old, new]).contains(&Verdict::Undecided),
            "seed {seed}"
        );
    }
}
