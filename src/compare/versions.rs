//! A warning where a dialect is given by its bare name, and its versions disagree on the verdict.
//!
//! A pattern knows what it has asked of its version. Most have asked nothing that matters, and then
//! nothing is read or compared twice.

use std::borrow::Cow;
use std::time::Instant;

use super::operand::{Operand, Pair};
use crate::alphabet::Symbol;
use crate::error::Result;
use crate::question::{Comparison, Dialect, Options, Verdict};
use crate::regex::Pattern;
use crate::regex::syntax::versions::Asked;
use crate::text::listed;

const SIDES: [&str; 2] = ["left", "right"];

const LAST_OF_LATIN_1: u32 = 0xff;

/// What one version makes of a pair.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    Verdict(Verdict),
    RefusesSide(usize),
}

/// A version in which the pair has been read.
struct Tried<'a> {
    version: Dialect,
    pair: Pair<'a>,
    answer: Answer,
}

/// A comparison that is done, and the means to make it again.
pub(super) struct Review<'a> {
    pub(super) sides: [&'a Operand; 2],
    pub(super) options: &'a Options,
    /// All the comparisons share the time limit that began then.
    pub(super) started: Option<Instant>,
    pub(super) compare: fn([&Operand; 2], &Options) -> Result<Comparison>,
}

impl<'a> Review<'a> {
    /// Says which version a bare name stood for, and which would answer otherwise.
    pub(super) fn add_to(&self, result: &mut Comparison) {
        let mut reviewed = None;
        for pattern in patterns(self.sides) {
            let (name, version) = (pattern.named(), pattern.version());
            if reviewed.replace(name) == Some(name) {
                continue;
            }
            if version != name {
                let note = format!("Read as {version}, the oldest version that has this syntax.");
                result.notes.push(note);
            }
            // A limit or an undecidable feature is the same in every version. A fault is not.
            if result.verdict != Verdict::Undecided || self.has_departures() {
                let answers = self.answers(name, version, result.verdict);
                result.warnings.extend(warning(&answers, result.verdict));
            }
        }
    }

    fn has_departures(&self) -> bool {
        patterns(self.sides).any(Pattern::has_departures)
    }

    /// The answer of each version of a name, from the first that accepts the pair. There are none
    /// if all must be `verdict`, which is that of `version`.
    fn answers(&self, name: Dialect, version: Dialect, verdict: Verdict) -> Vec<(Dialect, Answer)> {
        let asked = self.asked(self.sides, name);
        if name
            .versions()
            .all(|other| asked.is_alike_in(version, other))
        {
            return Vec::new();
        }
        let mut tried = vec![Tried {
            version,
            pair: self.sides.map(Cow::Borrowed),
            answer: Answer::Verdict(verdict),
        }];
        let mut answers = Vec::new();
        for version in name.versions() {
            let answer = self.answer(name, version, &mut tried);
            if !answers.is_empty() || matches!(answer, Answer::Verdict(_)) {
                answers.push((version, answer));
            }
        }
        answers
    }

    /// It is that of a version in `tried` if the two read the pair alike.
    fn answer(&self, name: Dialect, version: Dialect, tried: &mut Vec<Tried<'a>>) -> Answer {
        for earlier in tried.iter() {
            let asked = self.asked(borrowed(&earlier.pair), name);
            if asked.is_alike_in(earlier.version, version) {
                return earlier.answer;
            }
        }
        let pair = match Operand::reread(self.sides, name, version) {
            Ok(pair) => pair,
            Err(side) => return Answer::RefusesSide(side),
        };
        let has_same_trees = |earlier: &&Tried| {
            let mut both = patterns(borrowed(&earlier.pair)).zip(patterns(borrowed(&pair)));
            both.all(|(first, second)| first.has_tree_of(second))
        };
        let answer = match tried.iter().find(has_same_trees) {
            Some(earlier) => earlier.answer,
            None => Answer::Verdict(self.verdict(&pair)),
        };
        tried.push(Tried {
            version,
            pair,
            answer,
        });
        answer
    }

    fn verdict(&self, pair: &Pair) -> Verdict {
        let mut options = self.options.clone();
        options.relation = false;
        options.cross_check = false;
        if let (Some(timeout), Some(started)) = (&mut options.limits.timeout, self.started) {
            *timeout = timeout.saturating_sub(started.elapsed());
        }
        (self.compare)(borrowed(pair), &options).map_or(Verdict::Undecided, |result| result.verdict)
    }

    /// What the patterns of a name have asked of their version, as far as it can bear on a verdict.
    fn asked(&self, sides: [&Operand; 2], name: Dialect) -> Asked {
        let mut asked = Asked::default();
        for pattern in patterns(sides).filter(|pattern| pattern.named() == name) {
            asked = asked.and(pattern.asked());
        }
        if asked.is_nothing() || asked.has_properties() || self.tells_new_from_old(name) {
            asked
        } else {
            asked.without_unicode()
        }
    }

    /// Whether anything in the question might tell a character that Unicode has added from all the
    /// old ones.
    ///
    /// A new digit, letter or accent is to `\d`, `\s`, `\w` and `\b` just like an old one above
    /// Latin-1, and a new pair of cases like an old pair. So if no other set splits the characters
    /// above Latin-1, every string has a twin in each edition that both patterns treat as they do
    /// the string, and the verdict is the same in all.
    fn tells_new_from_old(&self, name: Dialect) -> bool {
        let has_high = |symbols: &[Symbol]| {
            let mut codes = symbols.iter().filter_map(Symbol::code_point);
            codes.any(|code| code > LAST_OF_LATIN_1)
        };
        let mut automata = self.sides.into_iter().filter_map(Operand::automaton);
        self.options.alphabet.as_deref().is_some_and(has_high)
            || automata.any(|automaton| has_high(automaton.alphabet()))
            || patterns(self.sides)
                .any(|pattern| pattern.named() != name || may_go_beyond_latin_1(pattern.source()))
    }
}

fn borrowed<'a>(pair: &'a Pair) -> [&'a Operand; 2] {
    [&pair[0], &pair[1]]
}

fn patterns(sides: [&Operand; 2]) -> impl Iterator<Item = &Pattern> {
    sides.into_iter().filter_map(Operand::engine_pattern)
}

/// Whether a pattern has a character above Latin-1, or an escape that could stand for one in some
/// dialect. Java's `\c` flips a bit of any character, which keeps it on its side of that line.
fn may_go_beyond_latin_1(source: &str) -> bool {
    const ESCAPES: [&str; 9] = ["u", "U", "N{", "x{", "o{", "4", "5", "6", "7"];
    let mut escapes = source.split('\\').skip(1);
    source.chars().any(|c| u32::from(c) > LAST_OF_LATIN_1)
        || escapes.any(|rest| ESCAPES.iter().any(|start| rest.starts_with(start)))
}

/// Nothing if every version agrees with the verdict that is given.
fn warning(answers: &[(Dialect, Answer)], given: Verdict) -> Option<String> {
    let mut others = answers
        .iter()
        .filter(|(_, own)| *own != Answer::Verdict(given));
    let (example, _) = others.next_back()?;

    let mut groups: Vec<(Answer, Vec<&str>)> = Vec::new();
    for &(version, answer) in answers {
        match groups.iter_mut().find(|(own, _)| *own == answer) {
            Some((_, versions)) => versions.push(version.name()),
            None => groups.push((answer, vec![version.name()])),
        }
    }
    let mut clauses = Vec::new();
    for (answer, versions) in groups {
        let versions = listed(&versions);
        clauses.push(match answer {
            Answer::Verdict(verdict) => format!("\"{verdict}\" in {versions}"),
            Answer::RefusesSide(side) => {
                format!("the {} pattern is an error in {versions}", SIDES[side])
            }
        });
    }
    Some(format!(
        "the verdict depends on the version: {}. To pin one, give a dialect such as {example}",
        clauses.join("; ")
    ))
}
