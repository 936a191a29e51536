//! Which question a file answers, going by a name that may follow the rule only loosely.
//!
//! Names are cut into words and numbers, so case, separators and leading zeros do not matter:
//! `q01a` is `Q1_A`.

use std::ops::Range;

use globset::{GlobBuilder, GlobMatcher};

use super::Question;
use crate::error::{Error, Result};
use crate::text::quote;

/// Words that may stand for each other before a question's number.
const MARKERS: [&str; 11] = [
    "q", "qn", "ques", "question", "p", "prob", "problem", "ex", "exercise", "task", "no",
];

/// How well a name fits, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The number alone, as in `1a`.
    Number,
    /// Another marker, as in `problem1a`.
    Marker,
    Words,
    Glob,
    GlobAndWords,
}

#[derive(Debug)]
struct Token {
    /// In lower case, or without leading zeros.
    text: String,
    span: Range<usize>,
    is_number: bool,
}

fn tokens(name: &str) -> Vec<Token> {
    let (mut tokens, mut before) = (Vec::<Token>::new(), ' ');
    for (at, c) in name.char_indices() {
        if c.is_alphanumeric() {
            let (is_number, end) = (c.is_ascii_digit(), at + c.len_utf8());
            let is_hump = before.is_lowercase() && c.is_uppercase();
            if !tokens
                .last()
                .is_some_and(|last| last.span.end == at && last.is_number == is_number && !is_hump)
            {
                tokens.push(Token {
                    text: String::new(),
                    span: at..at,
                    is_number,
                });
            }
            let token = tokens.last_mut().expect("one was just added");
            token.span.end = end;
            if token.text == "0" {
                token.text.clear();
            }
            token.text.extend(c.to_lowercase());
        }
        before = c;
    }
    // `q1 part a` is `q1a`.
    let mut is_after_number = false;
    tokens.retain(|token| {
        !(std::mem::replace(&mut is_after_number, token.is_number) && token.text == "part")
    });
    tokens
}

/// The tokens run together, with a dot only where two numbers meet.
fn joined(tokens: &[Token]) -> String {
    let dot = |index: usize| {
        if index > 0 && tokens[index - 1].is_number && tokens[index].is_number {
            "."
        } else {
            ""
        }
    };
    tokens
        .iter()
        .enumerate()
        .flat_map(|(index, token)| [dot(index), &token.text])
        .collect()
}

/// A name without its extension. What follows a dot is no extension if it begins with a digit, as
/// in `q1.2`.
pub(super) fn stem(name: &str) -> &str {
    let is_extension =
        |text: &str| (2..=6).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_alphabetic());
    name.rsplit_once('.')
        .filter(|&(stem, last)| !stem.is_empty() && is_extension(last))
        .map_or(name, |(stem, _)| stem)
}

pub(super) fn glob(pattern: &str) -> Result<GlobMatcher> {
    match GlobBuilder::new(pattern).case_insensitive(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(cause) => Err(Error::syntax(format!(
            "the file pattern {} is not valid: {}",
            quote(pattern),
            cause.kind()
        ))),
    }
}

/// What one question's files may be called.
struct Rule {
    glob: Option<GlobMatcher>,
    /// The name and the pattern's own words, each joined, and whether it is only a number.
    keys: Vec<(String, bool)>,
}

/// A question that a name fits.
#[derive(Clone, Debug)]
struct Hit {
    question: usize,
    fit: Fit,
    span: Range<usize>,
}

/// The questions that a file answers, and how much else its name says. Less is a closer match.
#[derive(Clone, Debug, Default)]
pub(super) struct Matched {
    pub(super) questions: Vec<usize>,
    pub(super) distance: usize,
}

pub(super) struct Matcher {
    /// Empty if the only question takes every file.
    rules: Vec<Rule>,
}

impl Matcher {
    pub(super) fn new(questions: &[Question]) -> Result<Self> {
        if let [Question { files: None, .. }] = questions {
            return Ok(Self { rules: Vec::new() });
        }
        let mut rules = Vec::new();
        for question in questions {
            let plain = question
                .files
                .as_deref()
                .map(stem)
                .filter(|pattern| !pattern.contains(['[', '{', '?']));
            let mut keys = Vec::new();
            for tokens in question
                .name
                .as_deref()
                .into_iter()
                .chain(plain)
                .map(tokens)
            {
                keys.push((
                    joined(&tokens),
                    tokens.first().is_some_and(|first| first.is_number),
                ));
                if let [marker, number, ..] = &tokens[..]
                    && MARKERS.contains(&&*marker.text)
                    && number.is_number
                {
                    keys.push((joined(&tokens[1..]), true));
                }
            }
            rules.push(Rule {
                glob: question.files.as_deref().map(glob).transpose()?,
                keys,
            });
        }
        Ok(Self { rules })
    }

    /// The best hits in one file's or folder's name.
    fn hits(&self, name: &str) -> Vec<Hit> {
        let tokens = tokens(stem(name));
        let mut hits = Vec::new();
        for (start, first) in tokens.iter().enumerate() {
            let before = tokens[..start].last();
            let marker = before.filter(|before| MARKERS.contains(&&*before.text));
            let is_glued = before.is_some_and(|before| before.span.end == first.span.start);
            for end in start + 1..=tokens.len().min(start + 12) {
                let (run, end) = (joined(&tokens[start..end]), tokens[end - 1].span.end);
                for (question, rule) in self.rules.iter().enumerate() {
                    hits.extend(rule.keys.iter().filter(|(key, _)| *key == run).filter_map(
                        |&(_, is_number)| {
                            let (fit, start) = match marker {
                                _ if !is_number => (Fit::Words, first),
                                Some(marker) => (Fit::Marker, marker),
                                None if is_glued => return None,
                                None => (Fit::Number, first),
                            };
                            Some(Hit {
                                question,
                                fit,
                                span: start.span.start..end,
                            })
                        },
                    ));
                }
            }
        }
        // `q1` inside `q1a` is no hit of its own.
        let spans: Vec<Range<usize>> = hits.iter().map(|hit| hit.span.clone()).collect();
        hits.retain(|Hit { span, .. }| {
            !spans
                .iter()
                .any(|s| s != span && s.start <= span.start && span.end <= s.end)
        });
        for (question, rule) in self.rules.iter().enumerate() {
            if rule.glob.as_ref().is_some_and(|glob| glob.is_match(name)) {
                let worded = hits
                    .iter()
                    .filter(|hit| hit.question == question)
                    .max_by_key(|hit| hit.fit);
                let (fit, span) = worded.map_or((Fit::Glob, 0..0), |hit| {
                    (Fit::GlobAndWords, hit.span.clone())
                });
                hits.push(Hit {
                    question,
                    fit,
                    span,
                });
            }
        }
        let best = hits.iter().map(|hit| hit.fit).max();
        hits.retain(|hit| Some(hit.fit) == best);
        hits
    }

    /// The questions for a path. The file's name decides, and then its folders' names, the nearest
    /// first.
    pub(super) fn find(&self, path: &str) -> Matched {
        if self.rules.is_empty() {
            return Matched {
                questions: vec![0],
                distance: 0,
            };
        }
        let is_whole = |rule: &Rule| {
            rule.glob
                .as_ref()
                .is_some_and(|g| g.glob().glob().contains('/') && g.is_match(path))
        };
        let mut questions: Vec<usize> = (0..self.rules.len())
            .filter(|&index| is_whole(&self.rules[index]))
            .collect();
        let mut distance = 0;
        for name in path.rsplit('/') {
            if !questions.is_empty() {
                break;
            }
            let hits = self.hits(name);
            distance += stem(name).len() - hits.first().map_or(0, |hit| hit.span.len());
            questions.extend(hits.iter().map(|hit| hit.question));
        }
        questions.sort_unstable();
        questions.dedup();
        Matched {
            questions,
            distance,
        }
    }

    /// What is left of a name without the question's: `student01` of `student01_q2.jff`.
    pub(super) fn remainder(&self, name: &str, is_file: bool) -> String {
        let is_zip = super::files::is_zip(name);
        let stem = if is_file || is_zip { stem(name) } else { name };
        // A folder that is just a number is more likely a student's.
        let hit = if self.rules.is_empty() {
            None
        } else {
            self.hits(name).pop()
        };
        let Some(Hit { span, .. }) = hit.filter(|hit| is_file || hit.fit > Fit::Number) else {
            return stem.to_owned();
        };
        let sides = [&stem[..span.start], &stem[span.end..]]
            .map(|side| side.trim_matches(['_', '-', '.', ' ']));
        // What follows the question is the student only if nothing comes before it: `-1` and `(2)`
        // mark copies.
        let is_copy = |side: &str| {
            side.trim_matches(['(', ')'])
                .parse::<u8>()
                .is_ok_and(|copy| copy < 10)
        };
        sides
            .into_iter()
            .find(|side| !side.is_empty() && !is_copy(side))
            .unwrap_or_default()
            .to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grade::Reference;

    fn matcher(rules: &[(&str, Option<&str>)]) -> Matcher {
        let question = |&(name, files): &(&str, Option<&str>)| Question {
            name: Some(name.to_owned()),
            files: files.map(str::to_owned),
            ..Question::new(Reference::Pattern(String::new()))
        };
        Matcher::new(&rules.iter().map(question).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn names_match_whatever_their_case_separators_and_zeros() {
        let names = ["q1", "q1a", "q10", "2.1", "even-ones"];
        let matcher = matcher(&names.map(|name| (name, None)));
        for (path, expected) in [
            ("123456_L01_q01a.jff", "q1a"),
            ("Q1_A.JFF", "q1a"),
            ("Question 1 part a.jff", "q1a"),
            ("1a.jff", "q1a"),
            ("hw10_problem1.jff", "q1"),
            ("q1_answer (2).jff", "q1"),
            ("q1-1.jff", "q1"),
            ("StudentQ10.jff", "q10"),
            ("q2_1.jff", "2.1"),
            ("EvenOnes.jff", "even-ones"),
            ("evenones.jff.txt", "even-ones"),
            ("q10/answer.jff", "q10"),
            ("q10/q1.jff", "q1"),
            ("q1a_and_q10.jff", "q1a q10"),
            ("q21.jff", ""),
            ("q100.jff", ""),
            ("hw1.jff", ""),
            ("faq1.jff", ""),
        ] {
            let found: Vec<&str> = matcher
                .find(path)
                .questions
                .iter()
                .map(|&question| names[question])
                .collect();
            assert_eq!(found.join(" "), expected, "{path}");
        }
    }

    #[test]
    fn a_pattern_comes_first_and_is_forgiving_too() {
        let matcher = matcher(&[
            ("first", Some("*q1*.jff")),
            ("tenth", Some("*q10*.jff")),
            ("last", Some("z/*")),
        ]);
        let found = [
            "q1.jff",
            "q10.jff",
            "Q_01.table",
            "tenth_q1.jff",
            "z/q1.jff",
        ]
        .map(|p| matcher.find(p).questions);
        assert_eq!(found, [[0], [1], [0], [0], [2]]);
    }
}
