//! The questions of a Canvas quiz. Its export says which of them each file answers, but only by an
//! id, and students may call their files anything.

use std::collections::BTreeMap;

use super::claim::Layout;
use crate::grade::matching::Matcher;

/// Gives a question to each file whose own name does not settle that. An id stands for the question
/// that most of its files are named after, or else for the one at its place in the order of ids.
pub(super) fn match_by_question_id(layout: &mut Layout, matcher: &Matcher) {
    let mut votes: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for claim in &layout.claims {
        if let Some(id) = claim.quiz_question {
            let named = votes.entry(id).or_default();
            if let [question] = claim.matched.questions[..] {
                named.push(question);
            }
        }
    }
    let mut questions: BTreeMap<u64, Option<usize>> = BTreeMap::new();
    for (&id, named) in &mut votes {
        // A question that has the majority is in the middle of the sorted list.
        named.sort_unstable();
        let middle = named.get(named.len() / 2).copied();
        let is_majority = |&question: &usize| {
            2 * named.iter().filter(|&&own| own == question).count() > named.len()
        };
        questions.insert(id, middle.filter(is_majority));
    }

    let keeps_order = |(place, question): (usize, &Option<usize>)| {
        question.is_none_or(|question| question == place)
    };
    if questions.len() == matcher.questions()
        && questions.values().any(Option::is_none)
        && questions.values().enumerate().all(keeps_order)
    {
        for (place, question) in questions.values_mut().enumerate() {
            *question = Some(place);
        }
        if !matcher.takes_every_file() {
            let ids: Vec<String> = questions.keys().map(u64::to_string).collect();
            layout.warnings.push(format!(
                "the quiz's questions {} were taken for the assignment's, in that order; if they \
                 are not, give each question its id as files = \"*ID*\"",
                ids.join(", ")
            ));
        }
    }
    for claim in &mut layout.claims {
        if let Some(id) = claim.quiz_question
            && let Some(question) = questions[&id]
            && claim.matched.questions.len() != 1
        {
            claim.matched.questions = vec![question];
        }
    }
}
