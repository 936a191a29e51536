//! Every two dialects as a port, judged by what each side's engine does on every short text.
//!
//! A plain `cargo test` lets the matcher stand in for the engines. `.ci/regex-engines` asks the
//! real ones.

use super::differential::{assert_none, outcome};
use super::engines::{Answer, Case, Reply, ask, own_answers};
use super::generate::{Generator, WIDE_CHARS};
use super::machine::options;
use super::{DIALECTS, all_texts, rng, rounds, shown};
use crate::alphabet::{Symbol, Word};
use crate::limits::Limits;
use crate::question::{Comparison, Dialect, Expect, Options, Outcome, View};
use crate::regex::compare::patterns::compare;
use crate::regex::plain::replay::is_about_positions;
use crate::regex::syntax::parse;
use crate::regex::tree::{Tree, Units, utf16};

/// One side of a port.
struct Side {
    case: Case,
    tree: Tree,
}

impl Side {
    /// The texts as this side's engine is given them.
    fn texts(&self, texts: &[Vec<u32>]) -> Vec<Vec<u32>> {
        texts
            .iter()
            .map(|text| {
                if self.tree.units == Units::Utf16 {
                    utf16::encode(text)
                } else {
                    text.clone()
                }
            })
            .collect()
    }

    /// What an answer about a text says under a view, with every offset in UTF-16 units.
    fn outcome(&self, answer: &str, text: &[u32], view: View) -> Outcome {
        let offsets = utf16::decode(&utf16::encode(text)).1;
        let is_in_units = self.tree.units == Units::Utf16;
        let in_units = |at: usize| {
            if is_in_units {
                at
            } else {
                offsets.get(at).copied().unwrap_or(usize::MAX)
            }
        };
        match outcome(answer, view, None) {
            Outcome::Spans(Some(spans)) => Outcome::Spans(Some(
                spans
                    .iter()
                    .map(|span| span.map(|(start, end)| (in_units(start), in_units(end))))
                    .collect(),
            )),
            Outcome::Output(Some(ends)) => {
                let ends: Vec<&str> = ends.split(',').collect();
                let end = |place: usize| {
                    ends[if is_in_units { offsets[place] } else { place }]
                        .parse()
                        .ok()
                        .map(in_units)
                };
                Outcome::Output(Some(format!(
                    "{:?}",
                    (0..offsets.len()).map(end).collect::<Vec<_>>()
                )))
            }
            other => other,
        }
    }
}

/// A pattern of one dialect and, in another, the same text or a rewrite of it.
fn port(rng: &mut fastrand::Rng, dialects: [Dialect; 2]) -> Option<[Side; 2]> {
    let anchor = ["", "^"][rng.usize(..2)];
    let mut sources = match rng.u8(..4) {
        0 => Generator::wide(rng, dialects[0]).pair(),
        1 => dialects.map(|dialect| Generator::wide(rng, dialect).pattern(1)),
        _ => [Generator::wide(rng, dialects[0]).pattern(2), String::new()],
    };
    if sources[1].is_empty() {
        sources[1] = sources[0].clone();
    }
    let mut side = |side: usize| {
        let case = Case {
            pattern: format!("{anchor}{}", sources[side]),
            flags: Generator::wide(rng, dialects[side]).flags(),
        };
        Some(Side {
            tree: parse(&case.pattern, dialects[side], &case.flags).ok()?,
            case,
        })
    };
    Some([side(0)?, side(1)?])
}

/// Why the result cannot be right, given the texts on which the engines break the expectation and
/// those where not.
fn fault(
    result: &Comparison,
    texts: &[Vec<u32>],
    is_witness: impl Fn(usize) -> bool,
) -> Option<String> {
    let first = (0..texts.len()).find(|&text| is_witness(text));
    if let Some(text) = first.filter(|_| result.verdict.is_proven()) {
        return Some(format!("proven, in spite of {}", shown(&texts[text])));
    }
    if let Some(reason) = result
        .reason
        .as_ref()
        .filter(|reason| reason.contains("a fault in"))
    {
        return Some(reason.clone());
    }
    let witness = result.witness.as_ref()?;
    let units = utf16::encode(
        &witness
            .word
            .symbols()
            .iter()
            .filter_map(Symbol::code_point)
            .collect::<Vec<_>>(),
    );
    if texts
        .iter()
        .position(|text| utf16::encode(text) == units)
        .is_some_and(|text| !is_witness(text))
    {
        return Some(format!("{} is no witness", witness.word));
    }
    let is_shorter =
        |text: &usize| utf16::encode(&texts[*text]).len() < witness.word.len() && is_witness(*text);
    let shorter = (0..texts.len())
        .find(is_shorter)
        .filter(|_| witness.shortest)?;
    Some(format!(
        "{} is shorter than {}",
        Word::from_code_points(texts[shorter].iter().copied()),
        witness.word
    ))
}

/// `answers` gives, for the sides of one dialect, what the engine says about each text.
fn check_ports(
    each: u64,
    answers: impl Fn(Dialect, &[&Side], &[Vec<u32>]) -> Vec<Option<Vec<Answer>>>,
) {
    let (mut rng, texts) = (rng(), all_texts(WIDE_CHARS, 2));
    let mut ports = Vec::new();
    for left in DIALECTS {
        for right in DIALECTS {
            ports.extend(
                std::iter::repeat_with(|| port(&mut rng, [left, right]))
                    .flatten()
                    .take(each as usize),
            );
        }
    }
    let mut replies = DIALECTS.map(|dialect| {
        let sides: Vec<&Side> = ports
            .iter()
            .flatten()
            .filter(|side| side.tree.dialect == dialect)
            .collect();
        answers(dialect, &sides, &texts).into_iter()
    });

    let (mut faults, mut decided) = (Vec::new(), 0);
    for sides in &ports {
        let reply = |side: &Side| {
            replies[DIALECTS.iter().position(|&own| own == side.tree.dialect)?].next()?
        };
        let [Some(left), Some(right)] = sides.each_ref().map(reply) else {
            continue;
        };
        let expect = if rng.u8(..4) == 0 {
            Expect::ALL[rng.usize(..Expect::ALL.len())]
        } else {
            Expect::Same
        };
        let has_go = sides.iter().any(|side| side.tree.dialect == Dialect::Go);
        let mut views = View::ALL.to_vec();
        views.retain(|&view| {
            (expect == Expect::Same || !is_about_positions(view))
                && !(has_go && view == View::Offsets)
        });
        let limits = Limits {
            cancel: None,
            max_states: Some(3_000),
            timeout: None,
        };
        let options = Options {
            expect,
            limits,
            relation: false,
            ..options(&views)
        };
        for (view, result) in compare([&sides[0].tree, &sides[1].tree], &options)
            .unwrap()
            .views
        {
            let is_witness = |text: usize| {
                let left = sides[0].outcome(&left[text], &texts[text], view);
                let right = sides[1].outcome(&right[text], &texts[text], view);
                match expect {
                    Expect::Same => left != right,
                    _ => expect.is_broken_by(left == Outcome::Accept, right == Outcome::Accept),
                }
            };
            decided += usize::from(result.reason.is_none());
            if let Some(fault) = fault(&result, &texts, is_witness) {
                let [left, right] = sides.each_ref().map(|Side { case, tree }| {
                    format!("{} /{}/{}", tree.dialect, case.pattern, case.flags)
                });
                faults.push(format!("{left} to {right}, {expect} under {view}: {fault}"));
            }
        }
    }
    assert_none(&faults, decided, 3 * ports.len());
}

#[test]
fn judged_by_the_matcher() {
    check_ports(rounds(300) / 100, |_, sides, texts| {
        sides
            .iter()
            .map(|side| own_answers(&side.tree, &side.texts(texts)).ok())
            .collect()
    });
}

#[test]
#[ignore = "needs every engine"]
fn judged_by_the_engines() {
    check_ports(rounds(3000) / 100, |dialect, sides, texts| {
        let texts: Vec<Vec<Vec<u32>>> = sides.iter().map(|side| side.texts(texts)).collect();
        let batches: Vec<_> = sides
            .iter()
            .zip(&texts)
            .map(|(side, texts)| (&texts[..], std::slice::from_ref(&side.case)))
            .collect();
        let answers = |reply| {
            if let Reply::Answers(answers) = reply {
                Some(answers)
            } else {
                None
            }
        };
        ask(dialect, &batches).into_iter().map(answers).collect()
    });
}
