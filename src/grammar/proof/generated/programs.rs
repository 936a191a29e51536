//! Whole programs to try on two parsers, beginning with those that use what changed.

use hashbrown::HashSet;
use index_vec::IndexVec;

use crate::grammar::model::{Atom, Expr, RuleId};
use crate::grammar::plain::earley::Piece;
use crate::grammar::plain::sentences::{Context, Dice, Sentence, Sentences};

/// Source text, as code points.
pub(super) type Text = Vec<u32>;

pub(super) const SPACE: &[u32] = &[' ' as u32];

/// How deep a random program goes into the rules.
const DEPTH: usize = 7;

/// How many variants of a rule are tried at each place that uses it.
const VARIANTS_PER_USE: usize = 12;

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
    let generator = Generator {
        sentences,
        contexts: sentences.contexts(start).into_iter().collect(),
    };
    let reached = generator.reached();
    let mut focus: Vec<RuleId> = reached
        .iter()
        .copied()
        .filter(|rule| focus.contains(rule))
        .collect();
    focus.truncate(count);

    let of_focus = generator.variants(&focus, 20 * count);
    let (at_uses, users) = generator.at_each_use(&focus, &reached, 4 * count);
    let of_others = generator.variants(users.iter().chain(&reached), 2 * count);
    let roots = [&focus[..], &users, &[start]].concat();
    let random = generator.random(start, &roots, 2 * count);

    let mut chosen = Vec::new();
    // Each kind takes a half, a third or all of the room that is left.
    for (candidates, divisor) in [(of_focus, 2), (at_uses, 3), (of_others, 3), (random, 1)] {
        let room = count.saturating_sub(chosen.len()).div_ceil(divisor);
        add_shortest(&mut chosen, candidates, room);
    }
    chosen
}

/// Adds up to `room` of the candidates that are not there yet.
fn add_shortest<'a>(
    chosen: &mut Vec<Sentence<'a>>,
    mut candidates: Vec<Sentence<'a>>,
    room: usize,
) {
    let mut seen: HashSet<Sentence> = chosen.iter().cloned().collect();
    candidates.retain(|program| seen.insert(program.clone()));
    candidates.sort_by_key(Vec::len);
    candidates.truncate(room);
    chosen.extend(candidates);
}

struct Generator<'s, 'a> {
    sentences: &'s Sentences<'a>,
    /// What makes a string of each rule a whole program, if the start rule leads to it.
    contexts: IndexVec<RuleId, Option<Context<'a>>>,
}

impl<'a> Generator<'_, 'a> {
    fn body(&self, rule: RuleId) -> &'a Expr {
        &self.sentences.grammar.rules[rule].body
    }

    /// The rules that the start rule leads to, the nearest first.
    fn reached(&self) -> Vec<RuleId> {
        let mut reached: Vec<RuleId> = self.contexts.indices().collect();
        reached.retain(|&rule| self.contexts[rule].is_some());
        reached.sort_by_key(|&rule| self.contexts[rule].as_ref().map(Context::cost));
        reached
    }

    /// Up to `limit` programs, one for each variant of each rule.
    fn variants<'r>(
        &self,
        rules: impl IntoIterator<Item = &'r RuleId>,
        limit: usize,
    ) -> Vec<Sentence<'a>> {
        let mut programs = Vec::new();
        for &rule in rules {
            let room = limit - programs.len();
            if room == 0 {
                break;
            }
            if let Some(context) = &self.contexts[rule] {
                for variant in self.sentences.variants(self.body(rule)).iter().take(room) {
                    programs.push(context.around(variant));
                }
            }
        }
        programs
    }

    /// About `limit` programs with a variant of a `focus` rule at some place that uses it, and the
    /// rules that hold those places.
    fn at_each_use(
        &self,
        focus: &[RuleId],
        reached: &[RuleId],
        limit: usize,
    ) -> (Vec<Sentence<'a>>, Vec<RuleId>) {
        let mut programs = Vec::new();
        let mut users = Vec::new();
        for &user in reached {
            if programs.len() >= limit {
                break;
            }
            let Some(outer) = &self.contexts[user] else {
                continue;
            };
            let body = self.body(user);
            if !body.uses().iter().any(|used| focus.contains(used)) {
                continue;
            }
            users.push(user);
            self.sentences
                .each_mention(body, outer, &mut |used, context| {
                    if focus.contains(&used) {
                        let variants = self.sentences.variants(self.body(used));
                        for variant in variants.iter().take(VARIANTS_PER_USE) {
                            programs.push(context.around(variant));
                        }
                    }
                });
        }
        (programs, users)
    }

    /// A third are drawn from `start`, and the rest from any of the `roots`.
    fn random(&self, start: RuleId, roots: &[RuleId], count: usize) -> Vec<Sentence<'a>> {
        let mut dice = Dice::default();
        let mut programs = Vec::new();
        for round in 0..count {
            let rule = if round % 3 == 0 {
                start
            } else {
                roots[dice.below(roots.len())]
            };
            let depth = 1 + round % DEPTH;
            let mut inner = Vec::new();
            self.sentences
                .draw(self.body(rule), depth, &mut dice, &mut inner);
            if let Some(context) = &self.contexts[rule] {
                programs.push(context.around(&inner));
            }
        }
        programs
    }
}

/// The tokens of a program.
pub(super) fn atoms<'p, 'a>(program: &'p [Piece<'a>]) -> impl Iterator<Item = &'a Atom> + 'p {
    program.iter().filter_map(|piece| match piece {
        Piece::Atom(atom) => Some(*atom),
        _ => None,
    })
}

/// Where a blank is put between two tokens.
#[derive(Clone, Copy)]
enum Spacing {
    BetweenWords,
    Everywhere,
    Nowhere,
}

/// Joins the texts of tokens with each [`Spacing`], and leaves out the repeats. `may_follow_blank`
/// takes a position in `parts`.
pub(super) fn joinings(
    parts: &[&[u32]],
    blank: &[u32],
    may_follow_blank: impl Fn(usize) -> bool,
) -> Vec<Text> {
    let mut texts = Vec::new();
    for spacing in [Spacing::BetweenWords, Spacing::Everywhere, Spacing::Nowhere] {
        let mut text = Text::new();
        for (position, part) in parts.iter().enumerate() {
            let is_wanted = match spacing {
                Spacing::BetweenWords => is_in_word(text.last()) && is_in_word(part.first()),
                Spacing::Everywhere => true,
                Spacing::Nowhere => false,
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

fn is_in_word(code: Option<&u32>) -> bool {
    code.and_then(|&code| char::from_u32(code))
        .is_some_and(|c| c.is_alphanumeric() || c == '_')
}
