//! Ignoring case, which in Ruby lets one character match several: `ß` is `ss`, and `ﬁ` is `fi`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::named::Class;
use super::parser::{Ruby, sealed};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::regex::syntax::versions::Change;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::table;
use crate::regex::tree::{Node, Reach};

/// The most characters that one character folds to.
const LONGEST_FOLD: usize = 3;

/// The longest stretch, such as `ssss`, whose overlapping spellings are all written out.
const LONGEST_STRETCH: usize = 8;

/// The most cases that one letter has.
const MOST_CASES: usize = 4;

const IRREGULAR: &str =
    "matches ß and other ligatures irregularly in lookbehinds, counts and long runs";

/// Each string of several characters that some characters fold to, with those characters.
static LONG_FOLDS: LazyLock<BTreeMap<Vec<u32>, CharSet>> = LazyLock::new(|| {
    let mut folds: BTreeMap<Vec<u32>, CharSet> = BTreeMap::new();
    for code in table("Changes_When_Casemapped").iter() {
        let folded = full_fold(code);
        if folded.len() > 1 {
            let chars = folds.entry(folded).or_default();
            *chars = chars.union(&CharSet::single(code));
        }
    }
    folds
});

/// What a character folds to if that is several, and else some one of its cases.
fn full_fold(code: u32) -> Vec<u32> {
    // The upper case of the dotless i is `I`, but the two do not match.
    let Some(c) = char::from_u32(code).filter(|&c| c != 'ı') else {
        return vec![code];
    };
    let upper = c.to_lowercase().flat_map(char::to_uppercase);
    upper.flat_map(char::to_lowercase).map(u32::from).collect()
}

/// The characters that fold to several.
pub(super) fn with_long_folds() -> CharSet {
    let sets = LONG_FOLDS.values();
    CharSet::from_ranges(sets.flat_map(|set| set.ranges().iter().copied()))
}

/// A character of the pattern, and the offsets between which it is written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub(super) code: u32,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// One character of a folded text.
#[derive(Clone, Copy)]
struct Folded {
    code: u32,
    /// What it was before, unless that folds to several.
    original: u32,
    /// The position of that in the text.
    position: usize,
}

fn folded(text: impl IntoIterator<Item = u32>) -> Vec<Folded> {
    let mut all = Vec::new();
    for (position, original) in text.into_iter().enumerate() {
        let codes = full_fold(original);
        for &code in &codes {
            let original = if codes.len() == 1 { original } else { code };
            all.push(Folded {
                code,
                original,
                position,
            });
        }
    }
    all
}

/// The single characters that fold to the first two or three of `text`, with that length.
fn ligatures(text: &[Folded]) -> impl Iterator<Item = (usize, &'static CharSet)> {
    (2..=LONGEST_FOLD.min(text.len())).filter_map(|length| {
        let codes: Vec<u32> = text[..length].iter().map(|folded| folded.code).collect();
        Some((length, LONG_FOLDS.get(&codes)?))
    })
}

fn any_case(folded: Folded, fold: Fold) -> Node {
    Node::set(fold.close(&CharSet::single(folded.original)))
}

/// Every text that folds to `text`.
fn spellings(text: &[Folded], fold: Fold) -> Node {
    let mut choices = Vec::new();
    let Some(&first) = text.first() else {
        return Node::EMPTY;
    };
    choices.push(any_case(first, fold).then(spellings(&text[1..], fold)));
    for (length, chars) in ligatures(text) {
        choices.push(Node::set(chars.clone()).then(spellings(&text[length..], fold)));
    }
    sealed(Node::alt(choices))
}

/// The length of the first stretch of a text: no ligature reaches across its end.
fn stretch_length(text: &[Folded]) -> usize {
    let mut end = 1;
    let mut position = 0;
    while position < end {
        for (length, _) in ligatures(&text[position..]) {
            end = end.max(position + length);
        }
        position += 1;
    }
    end
}

impl Ruby<'_> {
    /// The parts that match a string of the pattern.
    pub(super) fn string(&mut self, text: &[Written]) -> Result<Vec<Node>> {
        let mut parts = Vec::new();
        let Some(fold) = text.first().and_then(|_| self.fold()) else {
            for &Written { code, start, end } in text {
                parts.push(self.outlined(Node::char(code), start, end));
            }
            return Ok(parts);
        };
        let all = folded(text.iter().map(|written| written.code));
        if self.options.in_lookbehind && all.len() > text.len() {
            let what = "ignoring the case of ß or the like in a lookbehind";
            return Err(self.unsupported(text[0].start, what));
        }
        self.note_other_sizes(text, fold);
        let mut rest = &all[..];
        while !rest.is_empty() {
            let (stretch, later) = rest.split_at(stretch_length(rest));
            rest = later;
            let node = self.stretch(stretch, fold);
            let (first, last) = (stretch[0].position, stretch[stretch.len() - 1].position);
            parts.push(self.outlined(node, text[first].start, text[last].end));
        }
        Ok(parts)
    }

    /// Onigmo skips ahead to where a later part can match, by the bytes that this string is written
    /// with. But `s` also matches `ſ`, which takes two.
    fn note_other_sizes(&mut self, text: &[Written], fold: Fold) {
        let source = self.text.source;
        let after = source[text[text.len() - 1].end..].trim_start_matches(')');
        if after.is_empty() || (after.starts_with('|') && !source.contains('(')) {
            return;
        }
        let size = |code: u32| char::from_u32(code).map(char::len_utf8);
        let mut others = Vec::new();
        for &Written { code, .. } in text {
            let cases = fold.close(&CharSet::single(code));
            others.extend(cases.iter().filter(|&other| size(other) != size(code)));
        }
        for other in others {
            let fault = "can miss a match in which a letter has a case of another size, as s has ſ";
            self.depart(fault, Reach::TextsWith(CharSet::single(other)));
        }
    }

    /// Onigmo writes out a short count of a string, and then `s{2}` matches `ß`.
    pub(super) fn note_counted_letters(&mut self, body: &Node) {
        let in_ligatures =
            CharSet::from_ranges(LONG_FOLDS.keys().flatten().map(|&code| (code, code)));
        let is_such_letter = |set: &CharSet| {
            set.iter().nth(MOST_CASES).is_none() && !set.intersect(&in_ligatures).is_empty()
        };
        if self.fold().is_some() && body.sets().any(|set| is_such_letter(set)) {
            self.depart(IRREGULAR, Reach::TextsWith(with_long_folds()));
        }
    }

    fn outlined(&mut self, node: Node, start: usize, end: usize) -> Node {
        let outline = &mut self.text.outline;
        outline.close(outline.open(start), end, &node);
        node
    }

    fn stretch(&mut self, text: &[Folded], fold: Fold) -> Node {
        if text.len() > 1 {
            // In `sß` the engine does not let another ligature take a part of the one that is written.
            let written = text[text.len() - 1].position - text[0].position + 1;
            let is_plain = written == 1 || written == text.len();
            if text.len() <= LONGEST_STRETCH && is_plain && !self.options.in_lookbehind {
                return spellings(text, fold);
            }
            self.depart(IRREGULAR, Reach::TextsWith(with_long_folds()));
        }
        Node::concat(text.iter().map(|&folded| any_case(folded, fold)).collect())
    }

    /// The node for a class. If case is ignored, that also matches what its members fold to.
    pub(super) fn class_node(&mut self, class: Class, start: usize) -> Result<Node> {
        let fold = self.fold();
        let members = match fold {
            Some(fold) => self.with_other_cases(&class, fold),
            None => class.members,
        };
        if class.negated {
            return self.set(members.complement());
        }
        let Some(fold) = fold else {
            return self.set(members);
        };

        let mut choices = Vec::new();
        for (text, chars) in LONG_FOLDS.iter() {
            if chars.iter().any(|code| members.contains(code)) {
                let choice = spellings(&folded(text.iter().copied()), fold);
                for set in choice.sets() {
                    self.text.count_ranges(set)?;
                }
                choices.push(choice);
            }
        }
        if choices.is_empty() {
            return self.set(members);
        }
        if self.options.in_lookbehind {
            let what = "ignoring case in a lookbehind, for a class with ß or the like,";
            return Err(self.unsupported(start, what));
        }
        choices.insert(0, self.set(members)?);
        Ok(Node::Concat(vec![Node::Alt(choices), Node::EMPTY]))
    }

    fn with_other_cases(&self, class: &Class, fold: Fold) -> CharSet {
        let ascii = CharSet::range(0, 0x7f);
        let within = fold
            .close(&class.members.intersect(&ascii))
            .intersect(&ascii);
        let beyond = fold.close(&class.members.minus(&ascii)).minus(&ascii);
        let across = fold.close(&class.members.intersect(&class.crossing));
        let all = within.union(&beyond).union(&across);

        let latin_1 = all
            .minus(&class.members)
            .intersect(&CharSet::range(0x80, 0xff));
        if latin_1.is_empty() || self.has(Change::Latin1FoldsInClasses) {
            all
        } else {
            all.minus(&latin_1)
        }
    }
}

/// The set and then the longer choices, if [`Ruby::class_node`] has made this node for a class that
/// can match several characters.
pub(super) fn choices_of_class(node: &Node) -> Option<(&CharSet, &[Node])> {
    if let Node::Concat(parts) = node
        && let [Node::Alt(choices), last] = &parts[..]
        && let [Node::Set(members), longer @ ..] = &choices[..]
        && *last == Node::EMPTY
        && longer.iter().all(is_spellings)
    {
        return Some((members, longer));
    }
    None
}

/// Whether a node only reads characters, and at least one.
fn is_spellings(node: &Node) -> bool {
    let only_reads = |part: &Node| matches!(part, Node::Set(_) | Node::Concat(_) | Node::Alt(_));
    !node.may_be_empty() && node.walk().all(only_reads)
}

/// The body of a `*` or `+`, without the choices of a class that further iterations match anyway.
pub(super) fn without_repeated_spellings(body: Node) -> Node {
    let Some((members, longer)) = choices_of_class(&body) else {
        return body;
    };
    let set = Node::set(members.clone());
    let adds_something = |choice: &&Node| choice.sets().any(|own| !own.minus(members).is_empty());
    let mut choices: Vec<Node> = longer.iter().filter(adds_something).cloned().collect();
    if choices.is_empty() {
        return set;
    }
    choices.insert(0, set);
    Node::Concat(vec![Node::Alt(choices), Node::EMPTY])
}
