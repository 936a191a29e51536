//! Whole programs to try on two parsers, beginning with those that use what changed.

use hashbrown::HashSet;

use crate::grammar::model::RuleId;
use crate::grammar::plain::sentences::{Dice, Sentence, Sentences};

/// How deep a random program goes into the rules.
const DEPTH: usize = 7;

/// Up to about `count` strings of the `start` rule.
///
/// In turn: the variants of each `focus` rule; a few of those at every place that uses the rule;
/// the variants of the other rules; and random strings, which bring rules together as a conflict
/// needs them.
pub(super) fn programs<'a>(
    sentences: &Sentences<'a>,
    start: RuleId,
    focus: &[RuleId],
    count: usize,
) -> Vec<Sentence<'a>> {
    let (rules, contexts) = (&sentences.grammar.rules, sentences.contexts(start));
    let mut reached: Vec<RuleId> = rules
        .indices()
        .filter(|&rule| contexts[rule.index()].is_some())
        .collect();
    reached.sort_by_key(|&rule| {
        contexts[rule.index()]
            .as_ref()
            .map(|context| context.cost())
    });
    let focus: Vec<RuleId> = reached
        .iter()
        .copied()
        .filter(|rule| focus.contains(rule))
        .take(count)
        .collect();
    let in_context = |rule: RuleId, inner: &[_]| {
        contexts[rule.index()]
            .as_ref()
            .map(|context| context.around(inner))
    };
    let variants = |rule: RuleId| {
        sentences
            .variants(&rules[rule].body)
            .into_iter()
            .filter_map(move |inner| in_context(rule, &inner))
    };

    let mut rounds: Vec<Vec<Sentence>> = vec![
        focus
            .iter()
            .flat_map(|&rule| variants(rule))
            .take(20 * count)
            .collect(),
    ];
    let mut elsewhere = Vec::new();
    let mut users = focus.clone();
    for &user in &reached {
        let Some(outer) = &contexts[user.index()] else {
            continue;
        };
        if elsewhere.len() < 4 * count
            && rules[user]
                .body
                .uses()
                .iter()
                .any(|used| focus.contains(used))
        {
            users.push(user);
            sentences.each_mention(&rules[user].body, outer, &mut |used, context| {
                if focus.contains(&used) {
                    elsewhere.extend(
                        sentences
                            .variants(&rules[used].body)
                            .iter()
                            .take(12)
                            .map(|inner| context.around(inner)),
                    );
                }
            });
        }
    }
    rounds.push(elsewhere);
    rounds.push(
        users
            .iter()
            .skip(focus.len())
            .chain(&reached)
            .flat_map(|&rule| variants(rule))
            .take(2 * count)
            .collect(),
    );
    let (mut dice, mut random) = (Dice::default(), Vec::new());
    users.push(start);
    for round in 0..2 * count {
        let (rule, mut inner) = (
            if round % 3 == 0 {
                start
            } else {
                users[dice.below(users.len())]
            },
            Vec::new(),
        );
        sentences.draw(&rules[rule].body, 1 + round % DEPTH, &mut dice, &mut inner);
        random.extend(in_context(rule, &inner));
    }
    rounds.push(random);

    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    // Each round takes one such part of the room that is left.
    let shares = [2, 3, 3, 1];
    for (mut round, share) in rounds.into_iter().zip(shares) {
        round.retain(|program| !seen.contains(program));
        let mut distinct = HashSet::new();
        round.retain(|program| distinct.insert(program.clone()));
        round.sort_by_key(Vec::len);
        round.truncate(count.saturating_sub(all.len()).div_ceil(share));
        seen.extend(round.iter().cloned());
        all.extend(round);
    }
    all
}

/// Joins the texts of tokens in up to three ways: with a blank between words, with one everywhere,
/// and with none.
pub(super) fn joinings(
    parts: &[&[u32]],
    blank: &[u32],
    may_follow_blank: impl Fn(usize) -> bool,
) -> Vec<Vec<u32>> {
    let is_wordy = |code: Option<&u32>| {
        code.and_then(|&code| char::from_u32(code))
            .is_some_and(|c| c.is_alphanumeric() || c == '_')
    };
    let mut texts: Vec<Vec<u32>> = Vec::new();
    for [between_words, elsewhere] in [[true, false], [true, true], [false, false]] {
        let mut text = Vec::new();
        for (position, part) in parts.iter().enumerate() {
            let is_wanted = if is_wordy(text.last()) && is_wordy(part.first()) {
                between_words
            } else {
                elsewhere
            };
            if is_wanted && position > 0 && may_follow_blank(position) {
                text.extend(blank);
            }
            text.extend(*part);
        }
        if !texts.contains(&text) {
            texts.push(text);
        }
    }
    texts
}
