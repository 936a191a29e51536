//! Every two dialects as a port, judged by what each side's engine does on every short text.
//!
//! A plain `cargo test` lets the matcher stand in for the engines. `.ci/regex-engines` asks the
//! real ones.

use super::answers::{Answer, outcome, own_answers};
use super::engines::{Batch, Case, Reply, ask};
use super::generate::{Generator, WIDE_CHARS};
use super::support::{
    DIALECTS, Text, all_texts, assert_none, is_broken_by, options, own_fault, pick, rng, rounds,
    shown, views_for, word,
};
use crate::alphabet::Symbol;
use crate::question::{Comparison, Dialect, Expect, Options, Outcome, View};
use crate::regex::compare::patterns::compare;
use crate::regex::syntax::parse;
use crate::regex::tree::encoding::Encoding;
use crate::regex::tree::{Tree, Units, utf8, utf16};

/// One side of a port.
struct Side {
    case: Case,
    tree: Tree,
    /// What its engine says about each text, once it has been asked and if it could tell.
    answers: Option<Vec<Answer>>,
}

/// A text in the units that some trees are compared in.
fn encoded(text: &[u32], trees: &[&Tree]) -> Text {
    match Encoding::of(trees) {
        Some(Encoding::Utf8) => utf8::encode(text),
        Some(Encoding::Utf16) => utf16::encode(text),
        None => text.to_vec(),
    }
}

impl Side {
    /// The texts as this side's engine is given them.
    fn texts(&self, texts: &[Text]) -> Vec<Text> {
        let own = [&self.tree];
        texts.iter().map(|text| encoded(text, &own)).collect()
    }

    /// What an answer about a text says under a view, with every offset in the units that `trees`
    /// are compared in.
    fn outcome(&self, answer: &str, text: &[u32], view: View, trees: &[&Tree]) -> Outcome {
        let text = encoded(text, trees);
        let offsets_for = |units| match Encoding::of_mixed(trees) {
            Some(encoding) => encoding.decode(&text, units).1,
            None => (0..=text.len()).collect(),
        };
        let offsets = offsets_for(self.tree.units);
        let in_units = |at: usize| offsets.get(at).copied().unwrap_or(usize::MAX);
        let spans_in_units = |mut found: Outcome| {
            if let Outcome::Spans(Some(spans)) = &mut found {
                for (start, end) in spans.iter_mut().flatten() {
                    *start = in_units(*start);
                    *end = in_units(*end);
                }
            }
            found
        };
        match outcome(answer, view, None) {
            Outcome::All(matches) => {
                Outcome::All(matches.into_iter().map(spans_in_units).collect())
            }
            Outcome::Output(Some(ends)) => {
                // Only the attempts between two characters are made by both sides.
                let ends: Vec<&str> = ends.split(',').collect();
                let mut shared = Vec::new();
                for place in offsets_for(Units::CodePoints) {
                    let attempt = offsets.binary_search(&place).unwrap();
                    shared.push(ends[attempt].parse().ok().map(in_units));
                }
                Outcome::Output(Some(format!("{shared:?}")))
            }
            other => spans_in_units(other),
        }
    }

    fn name(&self) -> String {
        let Case { pattern, flags } = &self.case;
        format!("{} /{pattern}/{flags}", self.tree.dialect)
    }
}

/// A pattern of one dialect and, in another, the same text or a rewrite of it.
fn port(rng: &mut fastrand::Rng, dialects: [Dialect; 2]) -> Option<[Side; 2]> {
    let anchor = pick(rng, &["", "^"]);
    let [left, mut right] = match rng.u8(..4) {
        0 => Generator::wide(rng, dialects[0]).pair(),
        1 => dialects.map(|dialect| Generator::wide(rng, dialect).pattern(1)),
        _ => [Generator::wide(rng, dialects[0]).pattern(2), String::new()],
    };
    if right.is_empty() {
        right = left.clone();
    }
    let mut side = |source: &str, dialect: Dialect| {
        let pattern = format!("{anchor}{source}");
        let flags = Generator::wide(rng, dialect).flags();
        Some(Side {
            tree: parse(&pattern, dialect, &flags).ok()?,
            case: Case { pattern, flags },
            answers: None,
        })
    };
    Some([side(&left, dialects[0])?, side(&right, dialects[1])?])
}

/// So many ports from each dialect to each.
fn all_ports(rng: &mut fastrand::Rng, each: usize) -> Vec<[Side; 2]> {
    let mut ports = Vec::new();
    for left in DIALECTS {
        for right in DIALECTS {
            let attempts = std::iter::repeat_with(|| port(rng, [left, right]));
            // Adding the modifier `u` is a port too, and the commonest.
            let times = if [left, right] == [Dialect::Php; 2] {
                8
            } else {
                1
            };
            ports.extend(attempts.flatten().take(times * each));
        }
    }
    ports
}

/// The options for a port, with an expectation other than `same` now and then.
fn options_for(rng: &mut fastrand::Rng, sides: &[Side; 2]) -> Options {
    let expect = if rng.u8(..4) == 0 {
        pick(rng, Expect::ALL)
    } else {
        Expect::Same
    };
    let mut views = views_for(expect);
    if sides.iter().any(|side| side.tree.dialect == Dialect::Go) {
        views.retain(|&view| view != View::Offsets);
    }
    let mut options = options(&views);
    options.expect = expect;
    options.relation = false;
    options.limits.max_states = Some(3_000);
    options
}

/// Why the result cannot be right, given the texts on which the engines break the expectation and
/// those where not.
fn fault(
    result: &Comparison,
    trees: &[&Tree],
    texts: &[Text],
    is_witness: impl Fn(usize) -> bool,
) -> Option<String> {
    let mut witnesses = (0..texts.len())
        .filter(|&text| is_witness(text))
        .map(|text| &texts[text]);
    if result.verdict.is_proven()
        && let Some(text) = witnesses.next()
    {
        return Some(format!("proven, in spite of {}", shown(text)));
    }
    if let Some(reason) = own_fault(result) {
        return Some(reason.to_owned());
    }
    let witness = result.witness.as_ref()?;
    let symbols = witness.word.symbols().iter();
    let units: Text = symbols.filter_map(Symbol::code_point).collect();
    if let Some(text) = texts.iter().position(|text| encoded(text, trees) == units)
        && !is_witness(text)
    {
        return Some(format!("{} is no witness", witness.word));
    }
    if !witness.shortest {
        return None;
    }
    let shorter = witnesses.find(|text| encoded(text, trees).len() < witness.word.len())?;
    Some(format!(
        "{} is shorter than {}",
        word(shorter),
        witness.word
    ))
}

/// `answers` gives, for the sides of one dialect, what the engine says about each text.
fn check_ports(
    each: usize,
    answers: impl Fn(Dialect, &[&mut Side], &[Text]) -> Vec<Option<Vec<Answer>>>,
) {
    let mut rng = rng();
    // The others take one byte or four.
    let texts = all_texts(&format!("{WIDE_CHARS}é"), 2);
    let mut ports = all_ports(&mut rng, each);
    for dialect in DIALECTS {
        let mut sides: Vec<&mut Side> = ports.iter_mut().flatten().collect();
        sides.retain(|side| side.tree.dialect == dialect);
        let replies = answers(dialect, &sides, &texts);
        for (side, reply) in sides.into_iter().zip(replies) {
            side.answers = reply;
        }
    }

    let mut faults = Vec::new();
    let mut decided = 0;
    for sides in &ports {
        let [left, right] = sides;
        let (Some(left_answers), Some(right_answers)) = (&left.answers, &right.answers) else {
            continue;
        };
        let options = options_for(&mut rng, sides);
        let expect = options.expect;
        let trees = [&left.tree, &right.tree];
        for (view, result) in compare(trees, &options).unwrap().views {
            let is_witness = |text: usize| {
                let left = left.outcome(&left_answers[text], &texts[text], view, &trees);
                let right = right.outcome(&right_answers[text], &texts[text], view, &trees);
                is_broken_by(expect, &left, &right)
            };
            decided += usize::from(result.reason.is_none());
            if let Some(fault) = fault(&result, &trees, &texts, is_witness) {
                let [left, right] = [left.name(), right.name()];
                faults.push(format!("{left} to {right}, {expect} under {view}: {fault}"));
            }
        }
    }
    assert_none(faults, decided, 3 * ports.len());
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
        let own_texts: Vec<Vec<Text>> = sides.iter().map(|side| side.texts(texts)).collect();
        let mut batches = Vec::new();
        for (side, texts) in sides.iter().zip(&own_texts) {
            let cases = std::slice::from_ref(&side.case);
            batches.push(Batch { texts, cases });
        }
        let replies = ask(dialect, &batches).into_iter();
        replies.map(Reply::into_answers).collect()
    });
}
