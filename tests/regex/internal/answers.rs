//! All that an engine says about one pattern on one text, in the form that every engine prints.

use super::support::{Text, matcher_budget};
use crate::limits::Exhausted;
use crate::question::{Dialect, Outcome, View};
use crate::regex::plain::matcher::{Matcher, Spans};
use crate::regex::tree::Tree;

/// `FULL;GROUPS;ENDS;WHOLE;ALL`: 1 if the whole text matches, the spans that a search finds, where
/// a match attempted at each offset ends, the spans of the match of the whole text, and those of
/// each match in turn with `|` between. In the comma lists a span is `START:END`, and `-` is none.
pub(super) type Answer = String;

pub(super) fn answer(
    whole: Option<Spans>,
    first: Option<Spans>,
    ends: &[Option<usize>],
    all: &[Spans],
) -> Answer {
    let list = |spans: &Spans| comma_list(spans, |(start, end)| format!("{start}:{end}"));
    let full = u8::from(whole.is_some());
    let [whole, first] = [whole, first].map(|spans| list(&spans.unwrap_or_default()));
    let ends = comma_list(ends, |end| end.to_string());
    let all: Vec<String> = all.iter().map(list).collect();
    format!("{full};{first};{ends};{whole};{}", all.join("|"))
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
        let whole = matcher.whole(text, budget)?;
        let first = matcher.search(text, budget)?;
        answers.push(answer(whole, first, &ends, &matcher.all(text, budget)?));
    }
    Ok(answers)
}

/// What an answer says under one view. Under `offsets` that is its ends, or the one at `offset`.
pub(super) fn outcome(answer: &str, view: View, offset: Option<usize>) -> Outcome {
    let [full, groups, ends, _, all] = fields(answer);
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
        View::All => Outcome::All(each_match(all, 1)),
    }
}

/// The views under which an answer gives the groups too, beside `groups` itself.
pub(super) const VIEWS_WITH_GROUPS: [View; 2] = [View::Full, View::All];

/// What an answer says under one of those, with `--groups numbered`.
pub(super) fn outcome_with_groups(answer: &str, view: View) -> Outcome {
    let [_, _, _, whole, all] = fields(answer);
    match view {
        View::All => Outcome::All(each_match(all, usize::MAX)),
        _ => each_match(whole, usize::MAX)
            .pop()
            .unwrap_or(Outcome::Spans(None)),
    }
}

fn fields(answer: &str) -> [&str; 5] {
    let fields: Vec<&str> = answer.split(';').collect();
    fields.try_into().expect(answer)
}

/// The matches of a list, each with at most so many spans.
fn each_match(list: &str, most_spans: usize) -> Vec<Outcome> {
    let mut matches = Vec::new();
    for spans in list.split_terminator('|') {
        let spans = spans.split(',').map(parse_span).take(most_spans);
        matches.push(Outcome::Spans(Some(spans.collect())));
    }
    matches
}

fn parse_span(span: &str) -> Option<(usize, usize)> {
    // An engine's script writes an offset inside a surrogate pair as -1.
    let offset = |text: &str| text.parse().unwrap_or(usize::MAX);
    let (start, end) = span.split_once(':')?;
    Some((offset(start), offset(end)))
}
