//! Which question a file answers, going by a name that may follow the rule only loosely.
//!
//! Names are cut into words and numbers, so case, separators and leading zeros do not matter:
//! `q01a` is `Q1_A`.

use std::cmp::Reverse;
use std::ops::Range;

use globset::GlobMatcher;

use super::assignment::Question;
use super::names::{glob, is_homework_word, stem, without_copy_mark};
use crate::error::Result;
use crate::text::offset_in;

/// Words that may stand for each other before a question's number.
pub(super) const MARKERS: [&str; 11] = [
    "q", "qn", "ques", "question", "p", "prob", "problem", "ex", "exercise", "task", "no",
];

/// The most tokens of a file's name that are taken together for a question's name.
const LONGEST_RUN: usize = 12;

/// A word or a number in a name.
#[derive(Debug)]
struct Token {
    /// In lower case, or without leading zeros.
    text: String,
    span: Range<usize>,
    is_number: bool,
}

impl Token {
    fn is_marker(&self) -> bool {
        MARKERS.contains(&self.text.as_str())
    }
}

/// Cuts a name at separators, between letters and digits, and before each capital of `camelCase`.
fn tokens(name: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut previous = ' ';
    for (at, c) in name.char_indices() {
        let is_hump = previous.is_lowercase() && c.is_uppercase();
        previous = c;
        if !c.is_alphanumeric() {
            continue;
        }
        let is_number = c.is_ascii_digit();
        let continues = |last: &Token| last.span.end == at && last.is_number == is_number;
        if is_hump || !tokens.last().is_some_and(continues) {
            tokens.push(Token {
                text: String::new(),
                span: at..at,
                is_number,
            });
        }
        let token = tokens.last_mut().expect("there is a token to add to");
        token.span.end = at + c.len_utf8();
        // A zero with a digit after it is a leading zero.
        if token.text == "0" {
            token.text.clear();
        }
        token.text.extend(c.to_lowercase());
    }
    // `q1 part a` is `q1a`.
    let mut is_after_number = false;
    tokens.retain(|token| {
        let is_filler = is_after_number && token.text == "part";
        is_after_number = token.is_number;
        !is_filler
    });
    tokens
}

/// The tokens run together, with a dot only where two numbers meet.
fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    let mut is_after_number = false;
    for token in tokens {
        if is_after_number && token.is_number {
            text.push('.');
        }
        text.push_str(&token.text);
        is_after_number = token.is_number;
    }
    text
}

/// One way to spell a question, as joined tokens.
struct Spelling {
    text: String,
    starts_with_number: bool,
}

impl Spelling {
    fn new(tokens: &[Token]) -> Self {
        Self {
            text: joined(tokens),
            starts_with_number: tokens.first().is_some_and(|first| first.is_number),
        }
    }
}

/// What one question's files may be called.
struct Rule {
    glob: Option<GlobMatcher>,
    /// The question's name and the words of its pattern, each with and without its marker.
    spellings: Vec<Spelling>,
}

impl Rule {
    fn new(question: &Question) -> Result<Self> {
        let pattern = question.files.as_deref();
        // A pattern whose only wildcards are stars has words of its own: `q1` in `*q1*.jff`.
        let pattern_words = pattern
            .map(stem)
            .filter(|pattern| !pattern.contains(['[', '{', '?']));
        let mut spellings = Vec::new();
        for name in question.name.as_deref().into_iter().chain(pattern_words) {
            let tokens = tokens(name);
            spellings.push(Spelling::new(&tokens));
            if let [first, second, ..] = &tokens[..]
                && first.is_marker()
                && second.is_number
            {
                spellings.push(Spelling::new(&tokens[1..]));
            }
        }
        Ok(Self {
            glob: pattern.map(glob).transpose()?,
            spellings,
        })
    }

    fn glob_matches_name(&self, name: &str) -> bool {
        self.glob.as_ref().is_some_and(|glob| glob.is_match(name))
    }

    /// Only a pattern with a slash in it is about whole paths.
    fn glob_matches_path(&self, path: &str) -> bool {
        let Some(matcher) = &self.glob else {
            return false;
        };
        let pattern = matcher.glob().glob();
        pattern.contains('/') && matcher.is_match(path)
    }
}

/// How well a name fits, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// The number of the whole assignment, as in `homework 1`.
    Homework,
    /// The number that marks a copy, as in `hw3-1`.
    Copy,
    /// The number alone, as in `1a`.
    Number,
    /// Another marker, as in `problem1a`.
    Marker,
    /// The question's own words, as in `Q1_A`.
    Words,
    Glob,
    GlobAndWords,
}

/// A question that a name fits.
#[derive(Clone, Debug)]
struct Hit {
    question: usize,
    fit: Fit,
    /// The part of the name that spells the question. Empty if only the glob fits.
    span: Range<usize>,
}

impl Hit {
    /// The hit for a spelling that was found at `span`, after the token `before`.
    fn of_spelling(
        question: usize,
        spelling: &Spelling,
        mut span: Range<usize>,
        before: Option<&Token>,
    ) -> Option<Self> {
        let fit = match before {
            _ if !spelling.starts_with_number => Fit::Words,
            Some(marker) if marker.is_marker() => {
                span.start = marker.span.start;
                Fit::Marker
            }
            // The number in `hw1` belongs to its word.
            Some(word) if word.span.end == span.start => return None,
            Some(word) if is_homework_word(&word.text) => Fit::Homework,
            _ => Fit::Number,
        };
        Some(Self {
            question,
            fit,
            span,
        })
    }
}

/// The questions that a file answers.
#[derive(Clone, Debug, Default)]
pub(super) struct Matched {
    /// In order, each once.
    pub(super) questions: Vec<usize>,
    /// How much else the name says, in bytes. Less is a closer match.
    pub(super) distance: usize,
}

pub(super) struct Matcher {
    /// One for each question. Empty if the only question takes every file.
    rules: Vec<Rule>,
}

impl Matcher {
    pub(super) fn new(questions: &[Question]) -> Result<Self> {
        if let [Question { files: None, .. }] = questions {
            return Ok(Self { rules: Vec::new() });
        }
        let rules = questions.iter().map(Rule::new).collect::<Result<_>>()?;
        Ok(Self { rules })
    }

    pub(super) fn takes_every_file(&self) -> bool {
        self.rules.is_empty()
    }

    pub(super) fn questions(&self) -> usize {
        self.rules.len().max(1)
    }

    /// The questions for a path. A pattern for whole paths decides, then the file's name, and then
    /// its folders' names, the nearest first.
    pub(super) fn find(&self, path: &str) -> Matched {
        let mut matched = Matched::default();
        if self.takes_every_file() {
            matched.questions = vec![0];
            return matched;
        }
        for (question, rule) in self.rules.iter().enumerate() {
            if rule.glob_matches_path(path) {
                matched.questions.push(question);
            }
        }
        for name in path.rsplit('/') {
            if !matched.questions.is_empty() {
                break;
            }
            let mut hits = self.best_hits(name);
            let above = &path[..offset_in(path, name)];
            if let Some(hit) = hits.first()
                && above
                    .split('/')
                    .any(|folder| self.overrules(folder, hit.fit))
            {
                hits.clear();
            }
            let spelled = hits.first().map_or(0, |hit| hit.span.len());
            matched.distance += stem(name).len() - spelled;
            matched.questions = hits.iter().map(|hit| hit.question).collect();
        }
        matched.questions.sort_unstable();
        matched.questions.dedup();
        matched
    }

    /// The question, if a label is its name and nothing else.
    pub(super) fn named_by(&self, label: &str) -> Option<usize> {
        let mut hits = self.spelled_hits(&tokens(label));
        hits.retain(|hit| hit.span == (0..label.len()));
        let best = hits.iter().max_by_key(|hit| hit.fit)?;
        Some(best.question)
    }

    /// Whether a folder's name counts before a name inside it that fits so well. The 1 is no question
    /// in `2/answer-1` or `q2/student 1`.
    fn overrules(&self, folder: &str, fit: Fit) -> bool {
        match fit {
            Fit::Homework | Fit::Copy => self.best_hits(folder).iter().any(|hit| hit.fit > fit),
            Fit::Number => self.is_heading(folder),
            _ => false,
        }
    }

    /// Whether a folder is plainly one question's, as `q2` is. `ex2` may be a whole sheet's.
    pub(super) fn is_heading(&self, folder: &str) -> bool {
        let is_plain = |hit: &Hit| {
            hit.fit == Fit::Words || (hit.fit == Fit::Marker && folder.starts_with(['q', 'Q']))
        };
        let mut hits = self.hits_in_stem(folder).into_iter();
        hits.any(|hit| hit.span.len() == folder.len() && is_plain(&hit))
    }

    /// Where a stem has a question's name, or several. A bare number counts only `by_number`.
    pub(super) fn locate(&self, stem: &str, by_number: bool) -> Option<Range<usize>> {
        let hits = best_of(self.hits_in_stem(stem));
        let (first, last) = (hits.first()?, hits.last()?);
        if last.fit > Fit::Number {
            return Some(first.span.start.min(last.span.start)..last.span.end);
        }
        // All but the last are more likely part of a student's name.
        by_number.then(|| last.span.clone())
    }

    /// How plainly a text is a question's name and nothing else. Greater is plainer.
    pub(super) fn closeness(&self, text: &str) -> Option<(Fit, Reverse<usize>)> {
        let hits = self.hits_in_stem(text);
        let rank = |hit: &Hit| (hit.fit, Reverse(text.len() - hit.span.len()));
        hits.iter().map(rank).max()
    }

    /// The hits that fit one file's or folder's name best.
    fn best_hits(&self, name: &str) -> Vec<Hit> {
        let mut hits = self.hits_in_stem(stem(name));
        for (question, rule) in self.rules.iter().enumerate() {
            if !rule.glob_matches_name(name) {
                continue;
            }
            let own_hits = hits.iter().filter(|hit| hit.question == question);
            let (fit, span) = match own_hits.max_by_key(|hit| hit.fit) {
                Some(spelled) => (Fit::GlobAndWords, spelled.span.clone()),
                None => (Fit::Glob, 0..0),
            };
            hits.push(Hit {
                question,
                fit,
                span,
            });
        }
        best_of(hits)
    }

    fn hits_in_stem(&self, stem: &str) -> Vec<Hit> {
        if self.takes_every_file() {
            return Vec::new();
        }
        let mut hits = self.spelled_hits(&tokens(stem));
        remove_nested(&mut hits);
        let (unmarked, _) = without_copy_mark(stem);
        let is_in_mark = |hit: &Hit| hit.span.start >= unmarked.len();
        if !stem[unmarked.len()..].starts_with('-') || ends_in_question_number(unmarked) {
            hits.retain(|hit| !is_in_mark(hit) || unmarked.is_empty());
        }
        for hit in hits.iter_mut().filter(|hit| is_in_mark(hit)) {
            hit.fit = hit.fit.min(Fit::Copy);
        }
        hits
    }

    /// A hit for each run of tokens that spells a question, from left to right.
    fn spelled_hits(&self, tokens: &[Token]) -> Vec<Hit> {
        let mut hits = Vec::new();
        for first in 0..tokens.len() {
            let before = tokens[..first].last();
            for last in first..tokens.len().min(first + LONGEST_RUN) {
                let run = joined(&tokens[first..=last]);
                let begins = |spelling: &Spelling| spelling.text.starts_with(&run);
                if !self
                    .rules
                    .iter()
                    .flat_map(|rule| &rule.spellings)
                    .any(begins)
                {
                    break;
                }
                let span = tokens[first].span.start..tokens[last].span.end;
                for (question, rule) in self.rules.iter().enumerate() {
                    for spelling in &rule.spellings {
                        if spelling.text == run
                            && let Some(hit) =
                                Hit::of_spelling(question, spelling, span.clone(), before)
                        {
                            hits.push(hit);
                        }
                    }
                }
            }
        }
        hits
    }
}

/// Removes each hit that lies within a longer one: `q1` inside `q1a` is no hit of its own.
fn remove_nested(hits: &mut Vec<Hit>) {
    let spans: Vec<Range<usize>> = hits.iter().map(|hit| hit.span.clone()).collect();
    let lies_within = |inner: &Range<usize>, outer: &Range<usize>| {
        inner != outer && outer.start <= inner.start && inner.end <= outer.end
    };
    hits.retain(|hit| !spans.iter().any(|span| lies_within(&hit.span, span)));
}

fn best_of(mut hits: Vec<Hit>) -> Vec<Hit> {
    let best = hits.iter().map(|hit| hit.fit).max();
    hits.retain(|hit| Some(hit.fit) == best);
    hits
}

/// Whether a name ends as `q7` or `7` does, and not as `hw3` or a student's number does. Then a
/// digit after a hyphen marks a copy, even if there is no question 7.
fn ends_in_question_number(name: &str) -> bool {
    match &tokens(name)[..] {
        [.., last] if !last.is_number || last.text.len() > 2 => false,
        [.., word, last] if !word.is_marker() => {
            word.span.end < last.span.start && !is_homework_word(&word.text)
        }
        tokens => !tokens.is_empty(),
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
            ("10-1.jff", "q10"),
            ("hw3_10-1.jff", "q10"),
            ("homework 1 - 10 (1).jff", "q10"),
            ("2-1.jff", "2.1"),
            ("hw3-1.jff", "q1"),
            ("10 copy 1.jff", "q10"),
            ("q7-1.jff", ""),
            ("answer (1).jff", ""),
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
