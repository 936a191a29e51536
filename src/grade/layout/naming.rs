//! Finding the student in each name, by comparing all the names of a class.

use std::ops::Range;

use hashbrown::HashSet;

use super::label::Label;
use super::words::{Field, fields, identity};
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
    drop_shared_ends(all, &mut spans);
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

/// Drops a course's number or a year that all names begin or end with, as in `cs_301_ann`.
fn drop_shared_ends(all: &[Named], spans: &mut [Range<usize>]) {
    let text = |index: usize| &all[index].label.stem[spans[index].clone()];
    let named: Vec<usize> = (0..all.len()).filter(|&at| !text(at).is_empty()).collect();
    let Some(model) = named.first().map(|&first| fields(text(first))) else {
        return;
    };
    if model.len() == 1 || !model.iter().any(Field::has_digit) {
        return;
    }
    let names: Vec<Vec<Field>> = named.iter().map(|&index| fields(text(index))).collect();
    let (mut start, mut end) = (model.len(), model.len());
    let is_alike = |(own, first): &(&Field, &Field)| own.text == first.text;
    for name in &names {
        start = start.min(name.iter().zip(&model).take_while(is_alike).count());
        let backwards = name.iter().rev().zip(model.iter().rev());
        end = end.min(backwards.take_while(is_alike).count());
    }
    // A shared word that is further in than every number may be a shared surname.
    let start = model[..start].iter().rposition(Field::has_digit);
    let start = start.map_or(0, |last| last + 1);
    let ending = &model[model.len() - end..];
    let end = end - ending.iter().position(Field::has_digit).unwrap_or(end);

    let keeps_a_name = |name: &Vec<Field>| {
        let rest = name.get(start..name.len() - end).unwrap_or_default();
        let is_name = |field: &Field| field.text.len() > 3 || field.text.parse::<u16>().is_err();
        rest.iter().any(is_name)
    };
    if names.iter().all(keeps_a_name) {
        for (name, index) in names.iter().zip(named) {
            let offset = spans[index].start;
            spans[index].start = offset + name[start].span.start;
            if end > 0 {
                spans[index].end = offset + name[name.len() - 1 - end].span.end;
            }
        }
    }
}
