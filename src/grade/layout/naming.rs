//! Finding the student in each name, by comparing all the names of a class.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::label::Label;
use super::words::{Field, SEPARATORS, fields, identity};
use crate::grade::names::without_copy_mark;
use crate::grade::roster::Roster;

/// A student's folder or loose file.
pub(super) struct Named<'s> {
    pub(super) label: &'s Label<'s>,
    pub(super) questions: &'s [usize],
}

/// Where each label has its student's name. It is empty if the label has none.
pub(super) fn find_names(all: &[Named], roster: Option<&Roster>) -> Vec<Range<usize>> {
    let side = likelier_side(all, roster);
    let mut spans = Vec::with_capacity(all.len());
    for named in all {
        let sides = &named.label.sides;
        let chosen = if sides[side].is_empty() {
            1 - side
        } else {
            side
        };
        spans.push(sides[chosen].clone());
    }
    drop_copy_marks(all, &mut spans);
    drop_common_ends(all, &mut spans);
    spans
}

/// Which side of the question names the student where both could, as in `cs301_q1_ann`. It is the
/// first, unless that would give students many answers to one question and the second would not.
fn likelier_side(all: &[Named], roster: Option<&Roster>) -> usize {
    let has_both = |named: &&Named| named.label.sides.iter().all(|side| !side.is_empty());
    let two_sided: Vec<&Named> = all.iter().filter(has_both).collect();
    if let Some(roster) = roster {
        let [first, second] = [0, 1].map(|side| {
            let is_known = |named: &&&Named| roster.find_name(named.label.side(side), "").is_some();
            two_sided.iter().filter(is_known).count()
        });
        if first != second {
            return usize::from(second > first);
        }
    }
    let [first, second] = [0, 1].map(|side| Spread::of(&two_sided, side));
    let collisions = first.answers - first.places;
    let is_crowded = 3 * collisions >= first.answers || first.names == 1;
    usize::from(is_crowded && second.places > first.places)
}

/// How the answers spread if one side names the student.
struct Spread {
    names: usize,
    answers: usize,
    /// The pairs of a name and a question that have an answer.
    places: usize,
}

impl Spread {
    fn of(all: &[&Named], side: usize) -> Self {
        let mut names = HashSet::new();
        let mut places = HashSet::new();
        let mut answers = 0;
        for named in all {
            let name = identity(without_copy_mark(named.label.side(side)).0);
            for &question in named.questions {
                places.insert((name.clone(), question));
                answers += 1;
            }
            names.insert(name);
        }
        Self {
            names: names.len(),
            answers,
            places: places.len(),
        }
    }
}

/// `ann (2)` and `ann-1` are `ann` if she is among the `names`. Otherwise they may be two students.
pub(super) fn without_mark_of_copy_among<'a>(name: &'a str, names: &HashSet<&str>) -> &'a str {
    match without_copy_mark(name) {
        (unmarked, 1..) if names.contains(unmarked) => unmarked,
        _ => name,
    }
}

fn drop_copy_marks(all: &[Named], spans: &mut [Range<usize>]) {
    let name = |index: usize| &all[index].label.stem[spans[index].clone()];
    let names: HashSet<&str> = (0..all.len()).map(name).collect();
    for (named, span) in all.iter().zip(spans) {
        let name = &named.label.stem[span.clone()];
        span.end = span.start + without_mark_of_copy_among(name, &names).len();
    }
}

/// Drops a course's number or a year that most names begin or end with, as in `cs_301_ann`.
fn drop_common_ends(all: &[Named], spans: &mut [Range<usize>]) {
    let name = |index: usize| &all[index].label.stem[spans[index].clone()];
    let names: HashSet<&str> = (0..all.len()).map(name).collect();
    let mut bearers: HashMap<String, usize> = HashMap::new();
    for name in names.iter().filter(|name| name.contains(SEPARATORS)) {
        for field in fields(name) {
            *bearers.entry(field.text).or_default() += 1;
        }
    }
    bearers.retain(|_, &mut bearers| bearers > 1 && 2 * bearers > names.len());
    if bearers.is_empty() || names.len() == 1 {
        return;
    }
    // How many fields go from one end. A common word further in than any number may be a surname.
    let droppable = |from_end: &mut dyn Iterator<Item = &Field>| {
        let common = from_end.take_while(|field| bearers.contains_key(&field.text));
        let numbers = common.enumerate().filter(|(_, field)| field.has_digit());
        numbers.last().map_or(0, |(position, _)| position + 1)
    };
    for (named, span) in all.iter().zip(spans) {
        let fields = fields(&named.label.stem[span.clone()]);
        let start = droppable(&mut fields.iter());
        let end = fields.len() - droppable(&mut fields.iter().rev());
        let kept = fields.get(start..end).unwrap_or_default();
        // A short number alone would say less than the whole did.
        if kept
            .iter()
            .any(|field| field.text.len() > 3 || !field.is_number())
        {
            if end < fields.len() {
                span.end = span.start + fields[end - 1].span.end;
            }
            span.start += fields[start].span.start;
        }
    }
}
