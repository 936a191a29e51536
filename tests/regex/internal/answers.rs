//! All that an engine says about one pattern on one text, in the form that every engine prints.

use super::support::{Text, matcher_budget};
use crate::limits::Exhausted;
use crate::question::{Dialect, Outcome, View};
use crate::regex::plain::matcher::Matcher;
use crate::regex::tree::Tree;

/// `FULL;GROUPS;ENDS`: 1 if the whole text matches, the spans that a search finds, and where a
/// match attempted at each offset ends. In the two comma lists a span is `START:END`, and `-` is
/// none.
pub(super) type Answer = String;

pub(super) fn answer(
    full: bool,
    spans: &[Option<(usize, usize)>],
    ends: &[Option<usize>],
) -> Answer {
    let spans = comma_list(spans, |(start, end)| format!("{start}:{end}"));
    let ends = comma_list(ends, |end| end.to_string());
    format!("{};{spans};{ends}", u8::from(full))
}

fn comma_list<T: Copy>(items: &[Option<T>], show: impl Fn(T) -> String) -> String {
    let shown = items.iter().map(|item| item.map_or("-".into(), &show));
    shown.collect::<Vec<_>>().join(",")
}

/// What the matcher says, in the same form.
pub(super) fn own_answers(tree: &Tree, texts: &[Text]) -> Result<Vec<Answer>, Exhausted> {
    let matcher = Matcher::new(tree);
    let mut answers = Vec::new();
    for text in texts {
        let budget = &mut matcher_budget();
        let mut ends = Vec::new();
        // Go cannot attempt a match at an offset.
        if tree.dialect != Dialect::Go {
            for offset in 0..=text.len() {
                let span = matcher
                    .attempt(text, offset, budget)?
                    .and_then(|spans| spans[0]);
                ends.push(span.map(|(_, end)| end));
            }
        }
        let full = matcher.full(text, budget)?;
        let spans = matcher.search(text, budget)?.unwrap_or_default();
        answers.push(answer(full, &spans, &ends));
    }
    Ok(answers)
}

/// What an answer says under one view. Under `offsets` that is its ends, or the one at `offset`.
pub(super) fn outcome(answer: &str, view: View, offset: Option<usize>) -> Outcome {
    let [full, groups, ends] = answer.split(';').collect::<Vec<_>>()[..] else {
        panic!("{answer}")
    };
    let is_found = !groups.is_empty();
    let spans = groups.split(',').map(parse_span);
    match view {
        View::Full => (full == "1").into(),
        View::Prefix if ends.is_empty() => groups.starts_with("0:").into(),
        View::Prefix => (!ends.starts_with('-')).into(),
        View::Search => is_found.into(),
        View::Span => Outcome::Spans(is_found.then(|| spans.take(1).collect())),
        View::Groups => Outcome::Spans(is_found.then(|| spans.collect())),
        View::Offsets => Outcome::Output(match offset {
            Some(offset) => ends.split(',').nth(offset).map(String::from),
            None => Some(ends.to_owned()),
        }),
    }
}

fn parse_span(span: &str) -> Option<(usize, usize)> {
    // An engine's script writes an offset inside a surrogate pair as -1.
    let offset = |text: &str| text.parse().unwrap_or(usize::MAX);
    let (start, end) = span.split_once(':')?;
    Some((offset(start), offset(end)))
}
