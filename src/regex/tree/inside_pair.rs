//! What a pattern can do if an engine tries it between the halves of a surrogate pair.
//!
//! There it finds a lone high surrogate behind it and a lone low one ahead. Every answer errs
//! towards "it can".

use super::node::Node;
use super::unicode::{HIGH_SURROGATES, LOW_SURROGATES};
use super::utf16::WIDE_CHARACTERS;
use crate::alphabet::CharSet;

/// Whether a node can get past the place inside a pair. Each value is more open than the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Passage {
    Closed,
    /// It can, but then it could also have got past the whole character, where a search comes
    /// first.
    AsBeforeThePair,
    /// It can, and perhaps only from inside.
    OnlyInside,
}

impl Passage {
    /// Through one node and then another.
    fn then(self, next: Self) -> Self {
        if self == Self::Closed || next == Self::Closed {
            Self::Closed
        } else {
            self.max(next)
        }
    }
}

/// The two ways past: by matching nothing, and by reading the low half.
#[derive(Clone, Copy)]
struct Ways {
    staying: Passage,
    reading: Passage,
}

impl Ways {
    fn by_staying(staying: Passage) -> Self {
        Self {
            staying,
            reading: Passage::Closed,
        }
    }

    fn by_reading(reading: Passage) -> Self {
        Self {
            staying: Passage::Closed,
            reading,
        }
    }

    fn best(self) -> Passage {
        self.staying.max(self.reading)
    }
}

/// Whether a match of the node can start inside a pair.
pub(crate) fn is_passable_inside_pair(node: &Node) -> bool {
    ways(node).best() != Passage::Closed
}

/// Whether a search that also tries the places inside pairs can find a match that it otherwise
/// would not.
pub(crate) fn differs_inside_pair(root: &Node) -> bool {
    match ways(root).best() {
        Passage::Closed => false,
        // What a group captures there is not what it captures from before the pair.
        Passage::AsBeforeThePair => root.walk().any(|node| matches!(node, Node::Backref { .. })),
        Passage::OnlyInside => true,
    }
}

fn has_some(set: &CharSet, (first, last): (u32, u32)) -> bool {
    let overlaps = |&(low, high): &(u32, u32)| low <= last && first <= high;
    set.ranges().iter().any(overlaps)
}

fn has_all(set: &CharSet, (first, last): (u32, u32)) -> bool {
    let covers = |&(low, high): &(u32, u32)| low <= first && last <= high;
    set.ranges().iter().any(covers)
}

/// Whether a set takes some low surrogate otherwise than some character of two units.
fn tells_half_from_whole(set: &CharSet) -> bool {
    let takes_all = has_all(set, LOW_SURROGATES) && has_all(set, WIDE_CHARACTERS);
    let takes_none = !has_some(set, LOW_SURROGATES) && !has_some(set, WIDE_CHARACTERS);
    !takes_all && !takes_none
}

fn ways(node: &Node) -> Ways {
    match node {
        Node::Set(set) => Ways::by_reading(passage_of_set(set)),
        Node::Alt(branches) => ways_of_choice(branches),
        Node::Repeat { body, min, .. } => {
            let mut ways = ways(body);
            // One iteration may stay, and the next one read.
            ways.reading = ways.reading.max(ways.staying.then(ways.reading));
            if *min == 0 {
                ways.staying = ways.staying.max(Passage::AsBeforeThePair);
            }
            ways
        }
        Node::Look {
            behind,
            negated,
            body,
        } => Ways::by_staying(passage_of_lookaround(body, *behind, *negated)),
        // A choice that cannot be gone back into may turn out worse before the pair than inside it.
        Node::Atomic(body) if begins_by_telling_apart(body) => {
            let own = ways(body);
            Ways {
                staying: own.staying.then(Passage::OnlyInside),
                reading: own.reading.then(Passage::OnlyInside),
            }
        }
        Node::SearchStart => Ways::by_staying(Passage::Closed),
        Node::Opaque { .. } => Ways {
            staying: Passage::OnlyInside,
            reading: Passage::OnlyInside,
        },
        _ => ways_of_sequence(node.children()),
    }
}

fn ways_of_choice(branches: &[Node]) -> Ways {
    let mut best = Ways::by_staying(Passage::Closed);
    for branch in branches {
        let own = ways(branch);
        best.staying = best.staying.max(own.staying);
        best.reading = best.reading.max(own.reading);
    }
    best
}

fn ways_of_sequence(parts: &[Node]) -> Ways {
    let mut so_far = Ways::by_staying(Passage::AsBeforeThePair);
    for part in parts {
        // A part is tried inside the pair only if all those before it stayed there.
        if so_far.staying == Passage::Closed {
            break;
        }
        let own = ways(part);
        so_far.reading = so_far.reading.max(so_far.staying.then(own.reading));
        so_far.staying = so_far.staying.then(own.staying);
    }
    so_far
}

fn passage_of_set(set: &CharSet) -> Passage {
    if !has_some(set, LOW_SURROGATES) {
        Passage::Closed
    } else if tells_half_from_whole(set) {
        Passage::OnlyInside
    } else {
        Passage::AsBeforeThePair
    }
}

fn passage_of_lookaround(body: &Node, behind: bool, negated: bool) -> Passage {
    let neighbour = if behind {
        HIGH_SURROGATES
    } else {
        LOW_SURROGATES
    };
    let can_hold = if negated {
        !matches!(body, Node::Set(set) if has_all(set, neighbour))
    } else if behind {
        body.may_be_empty() || body.sets().any(|set| has_some(set, neighbour))
    } else {
        is_passable_inside_pair(body)
    };
    if !can_hold {
        Passage::Closed
    } else if behind || begins_by_telling_apart(body) {
        Passage::OnlyInside
    } else {
        Passage::AsBeforeThePair
    }
}

/// Whether, before it has read a character, a node can tell the place inside a pair from the place
/// before the pair.
fn begins_by_telling_apart(node: &Node) -> bool {
    match node {
        Node::Set(set) => tells_half_from_whole(set),
        Node::Look { behind: true, .. } | Node::SearchStart | Node::Opaque { .. } => true,
        Node::Concat(parts) => {
            for part in parts {
                if begins_by_telling_apart(part) {
                    return true;
                }
                if !part.may_be_empty() {
                    break;
                }
            }
            false
        }
        _ => node.children().iter().any(begins_by_telling_apart),
    }
}
