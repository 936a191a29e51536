//! What is known of the text before and after a stretch.
//!
//! `\w+` and `\w++` are interchangeable before a `>`, and `\b\s` and `\s` are after a `\w`. What
//! comes before is always taken from the right pattern, and what comes after from the left; the
//! [parent module](super) says why. Knowing less is always sound.

use crate::regex::compare::envelope::{Envelopes, any_way_to_repeat};
use crate::regex::tree::Node;

/// How many neighbours are kept on each side.
const MOST_NEIGHBOURS: usize = 12;

#[derive(Clone, Copy)]
enum Neighbour<'a> {
    Once(&'a Node),
    /// The body of a repeat around the stretch, any number of times.
    Iterations(&'a Node),
}

#[derive(Clone)]
pub(super) struct Context<'a> {
    /// What has matched up to the stretch, the nearest first.
    before: Vec<Neighbour<'a>>,
    /// What has to match after it, the nearest first.
    after: Vec<Neighbour<'a>>,
    /// The groups around the stretch. Each side matches a part of what they capture.
    open_groups: Vec<u32>,
    /// Whether the first end of the stretch is taken, wherever that is.
    pub(super) is_final: bool,
}

/// How much of a context a proof uses. More can prove more, but makes the machine larger.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Nothing,
    /// On each side, up to the first neighbour that reads something.
    Near,
    Far,
}

impl<'a> Context<'a> {
    pub(super) fn unknown() -> Self {
        Self {
            before: Vec::new(),
            after: Vec::new(),
            open_groups: Vec::new(),
            is_final: false,
        }
    }

    /// At the end of a pattern, an atomic group or a lookahead.
    pub(super) fn committing(&self) -> Self {
        Self {
            after: Vec::new(),
            is_final: true,
            ..self.clone()
        }
    }

    /// After some more parts of the right pattern.
    pub(super) fn preceded_by(&self, parts: &'a [Node]) -> Self {
        let nearer = parts.iter().rev().map(Neighbour::Once);
        Self {
            before: joined(nearer, &self.before),
            ..self.clone()
        }
    }

    /// Before some more parts of the left pattern.
    pub(super) fn followed_by(&self, parts: &'a [Node]) -> Self {
        match parts.first() {
            None => self.clone(),
            // Nothing goes back past a verb.
            Some(next) if next.verb().is_some() => self.committing(),
            Some(_) => Self {
                after: joined(parts.iter().map(Neighbour::Once), &self.after),
                is_final: false,
                ..self.clone()
            },
        }
    }

    /// In the body of a repeat.
    pub(super) fn in_repeat(&self, [left, right]: [&'a Node; 2], can_go_round: bool) -> Self {
        let mut inside = self.clone();
        // Even one iteration may be refused for being empty.
        inside.is_final = false;
        if can_go_round {
            inside.before = joined([Neighbour::Iterations(right)], &self.before);
            inside.after = joined([Neighbour::Iterations(left)], &self.after);
        }
        inside
    }

    pub(super) fn in_group(&self, group: u32) -> Self {
        let mut inside = self.clone();
        inside.open_groups.push(group);
        inside
    }

    /// A regular assertion that holds wherever the stretch is entered.
    pub(super) fn assumption(&self, reach: Reach, envelopes: &Envelopes) -> Node {
        let mut parts = self.enveloped(&self.before, reach, envelopes);
        parts.reverse();
        if parts.is_empty() {
            return Node::EMPTY;
        }
        Node::Concat(parts).behind()
    }

    /// A regular assertion without which the rest of the pattern simply fails.
    pub(super) fn requirement(&self, reach: Reach, envelopes: &Envelopes) -> Node {
        // Once a verb is passed, failing has an effect too.
        let has_verb = |neighbour: &Neighbour| {
            let (Neighbour::Once(node) | Neighbour::Iterations(node)) = neighbour;
            node.has_verb()
        };
        let harmless = self.after.iter().take_while(|next| !has_verb(next)).count();
        let parts = self.enveloped(&self.after[..harmless], reach, envelopes);
        if parts.is_empty() {
            return Node::EMPTY;
        }
        Node::Concat(parts).ahead()
    }

    fn enveloped(
        &self,
        neighbours: &[Neighbour],
        reach: Reach,
        envelopes: &Envelopes,
    ) -> Vec<Node> {
        let mut parts = Vec::new();
        if reach == Reach::Nothing {
            return parts;
        }
        let envelope = |node| envelopes.distrusting(node, &self.open_groups);
        for &neighbour in neighbours {
            let part = match neighbour {
                Neighbour::Once(node) => envelope(node),
                Neighbour::Iterations(body) => any_way_to_repeat(envelope(body), 0, None),
            };
            let reads = !part.may_be_empty();
            parts.push(part);
            if reads && reach == Reach::Near {
                break;
            }
        }
        parts
    }
}

fn joined<'a>(
    nearer: impl IntoIterator<Item = Neighbour<'a>>,
    further: &[Neighbour<'a>],
) -> Vec<Neighbour<'a>> {
    let all = nearer.into_iter().chain(further.iter().copied());
    all.take(MOST_NEIGHBOURS).collect()
}
