//! What has to be asked of an old and a new pattern, given the calls of each.
//!
//! A call is compared with its old self. Only what both can see counts: if the old program did not
//! look at something, or the new one does not, no change to it can show.

use super::library::Anchor;
use super::uses::{Reads, Use};
use crate::question::{Groups, View};
use crate::regex::call::{Call, Group};

/// One comparison of the two patterns.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Question {
    pub(super) calls: [Call; 2],
    pub(super) view: View,
    pub(super) groups: Option<Groups>,
}

impl Question {
    pub(super) fn plain(view: View, groups: Option<Groups>) -> Self {
        Self {
            calls: Default::default(),
            view,
            groups,
        }
    }

    pub(super) fn says_yes_or_no(&self) -> bool {
        self.groups.is_none() && matches!(self.view, View::Full | View::Prefix | View::Search)
    }
}

/// An old and a new use that stand for each other. Each has the reads of all the calls like it.
pub(super) type Counterparts = [Use; 2];

fn is_alike(first: &Use, second: &Use) -> bool {
    (first.anchor, first.is_all) == (second.anchor, second.is_all)
}

/// The calls that have become calls of another kind. With `has_new_flags`, a flag can have done that.
pub(super) fn changed_calls([old, new]: [&[Use]; 2], has_new_flags: bool) -> Vec<Counterparts> {
    let mut lost = old.to_vec();
    let mut gained = new.to_vec();
    for is_in_place in [true, false] {
        for own in std::mem::take(&mut gained) {
            let is_same = |other: &Use| {
                is_alike(&own, other) && (!is_in_place || own.function == other.function)
            };
            if let Some(position) = lost.iter().position(is_same) {
                lost.remove(position);
            } else {
                gained.push(own);
            }
        }
    }
    let mut changed = Vec::new();
    for mut after in gained {
        let may_be_it = |before: &Use| before.replaces == after.replaces;
        let in_place = lost
            .iter()
            .position(|before| may_be_it(before) && before.function == after.function);
        // If there are as many calls as there were, it may have moved to another function as well.
        let moved = lost
            .iter()
            .position(may_be_it)
            .filter(|_| old.len() == new.len());
        let Some(position) = in_place.or(moved) else {
            continue;
        };
        let mut before = lost.remove(position);
        // `findall(...)[0]` may have become `search(...)`, but a replacement has no such excuse.
        if !after.replaces && !has_new_flags {
            (before.is_all, after.is_all) = (false, false);
        }
        if !is_alike(&before, &after) {
            changed.push([before, after]);
        }
    }
    changed
}

/// The kinds of call that both versions have. Failing any, each new kind with the nearest old one.
pub(super) fn kept_calls([old, new]: [&[Use]; 2], has_changed_calls: bool) -> Vec<Counterparts> {
    let [old, new] = [old, new].map(by_kind);
    let mut kept = Vec::new();
    for after in &new {
        let before = old.iter().find(|before| is_alike(before, after));
        kept.extend(before.map(|before| [before.clone(), after.clone()]));
    }
    // A call that now stops at the first match, or no longer does, still finds that one.
    for after in &new {
        for before in &old {
            let is_new_kind = !old.iter().any(|own| is_alike(own, after));
            let is_lost_kind = !new.iter().any(|own| is_alike(own, before));
            let is_only_hope = kept.is_empty() && !has_changed_calls;
            if (before.anchor == after.anchor && (is_new_kind || is_lost_kind)) || is_only_hope {
                kept.push([before, after].map(|own| Use {
                    is_all: false,
                    ..own.clone()
                }));
            }
        }
    }
    kept
}

/// One use for all the calls of each kind.
fn by_kind(calls: &[Use]) -> Vec<Use> {
    let mut kinds: Vec<Use> = Vec::new();
    for call in calls {
        match kinds.iter_mut().find(|kind| is_alike(kind, call)) {
            Some(kind) => {
                kind.reads.add(&call.reads);
                kind.has_offset |= call.has_offset;
                if !kind.call.split(' ').any(|name| name == call.call) {
                    kind.call += &format!(" {}", call.call);
                }
            }
            None => kinds.push(call.clone()),
        }
    }
    kinds
}

pub(super) fn of_counterparts([old, new]: &Counterparts) -> Vec<Question> {
    let is_kept = is_alike(old, new);
    let calls = [old, new].map(|own| Call {
        from_start: !is_kept && own.anchor != Anchor::Anywhere,
        to_end: !is_kept && own.anchor == Anchor::Whole,
        first_only: !own.is_all && (old.is_all || new.is_all),
        groups: None,
    });
    let [whether, place] = match new.anchor {
        Anchor::Whole if is_kept => [View::Full; 2],
        Anchor::Start if is_kept => [View::Prefix; 2],
        _ if old.is_all || new.is_all => [View::Search, View::All],
        _ => [View::Search, View::Span],
    };
    let asked = |view, groups| Question {
        calls: calls.clone(),
        view,
        groups,
    };
    let mut questions = vec![asked(whether, None)];

    if old.is_all != new.is_all || (old.reads.span && new.reads.span) {
        let by_groups = of_groups([&old.reads, &new.reads], &asked(place, None));
        match place {
            _ if !by_groups.is_empty() => questions.extend(by_groups),
            View::Full => {}
            // To ask for named groups, of which there are none, asks for the span.
            View::Prefix => {
                questions.push(with_groups(&asked(place, None), [Vec::new(), Vec::new()]))
            }
            _ => questions.push(asked(place, None)),
        }
    }
    if is_kept && (old.has_offset || new.has_offset) {
        let mut attempts = asked(View::Offsets, None);
        for call in &mut attempts.calls {
            call.to_end = new.anchor == Anchor::Whole;
        }
        let by_groups = of_groups([&old.reads, &new.reads], &attempts);
        if by_groups.is_empty() {
            questions.push(attempts);
        }
        questions.extend(by_groups);
    }
    questions
}

/// The questions about the groups that both versions read.
fn of_groups([old, new]: [&Reads; 2], base: &Question) -> Vec<Question> {
    let mut questions = Vec::new();
    if !old.has_groups() || !new.has_groups() {
        return questions;
    }
    let with = |groups| Question {
        groups: Some(groups),
        ..base.clone()
    };
    if old.all_numbered && new.all_numbered {
        questions.push(with(Groups::Numbered));
    }
    if old.all_named && new.all_named {
        questions.push(with(Groups::Named));
    }
    let covers = |reads: &Reads, group: &Group| match group {
        Group::Number(_) => reads.all_numbered,
        Group::Name(_) => reads.all_named,
    };
    let mut both: Vec<Group> = old.groups.clone();
    both.extend(
        new.groups
            .iter()
            .filter(|group| !old.groups.contains(group))
            .cloned(),
    );
    let is_renumbered = old.groups.len() == new.groups.len() && both.len() > old.groups.len();
    let pairs = if is_renumbered && !old.all_numbered && !new.all_numbered {
        [old.groups.clone(), new.groups.clone()]
    } else {
        // If one reads all that the other does and more, the rest is new or gone.
        if both.len() == old.groups.len().max(new.groups.len()) {
            both.retain(|group| {
                [old, new]
                    .iter()
                    .all(|own| own.groups.contains(group) || covers(own, group))
            });
        }
        both.retain(|group| !(covers(old, group) && covers(new, group)));
        [both.clone(), both]
    };
    if !pairs[0].is_empty() {
        questions.push(with_groups(base, pairs));
    } else if questions.is_empty() {
        // One reads them by number, and the other by name.
        questions.push(with(Groups::Numbered));
    }
    questions
}

/// The question with these groups of the old pattern held against those of the new, in turn.
fn with_groups(base: &Question, [old, new]: [Vec<Group>; 2]) -> Question {
    let labels: Vec<String> = new.iter().map(label).collect();
    let mut question = base.clone();
    question.groups = Some(Groups::Named);
    for (call, groups) in question.calls.iter_mut().zip([old, new]) {
        call.groups = Some(groups.into_iter().zip(labels.iter().cloned()).collect());
    }
    question
}

pub(super) fn label(group: &Group) -> String {
    match group {
        Group::Number(number) => number.to_string(),
        Group::Name(name) => name.clone(),
    }
}
