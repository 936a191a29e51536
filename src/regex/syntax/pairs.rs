//! What a pattern can do if an engine tries it between the halves of a surrogate pair.
//!
//! There it finds a lone high surrogate behind it and a lone low one ahead. Every answer errs
//! towards "it can".

use crate::alphabet::CharSet;
use crate::regex::tree::Node;
use crate::regex::tree::unicode::{HIGH_SURROGATES, LOW_SURROGATES};

/// Whether a node can get past the place inside a pair.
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
    fn staying(staying: Passage) -> Self {
        Self {
            staying,
            reading: Passage::Closed,
        }
    }

    fn best(self) -> Passage {
        self.staying.max(self.reading)
    }
}

pub(super) fn is_passable_inside_pair(node: &Node) -> bool {
    ways(node).best() != Passage::Closed
}

/// Whether a search that also tries the places inside pairs can find a match that it otherwise
/// would not.
pub(super) fn differs_inside_pair(root: &Node) -> bool {
    let ways = ways(root);
    let has_backreference = || root.walk().any(|node| matches!(node, Node::Backref { .. }));
    ways.best() == Passage::OnlyInside || ways.best() != Passage::Closed && has_backreference()
}

fn has_some(set: &CharSet, range: (u32, u32)) -> bool {
    set.ranges()
        .iter()
        .any(|&(low, high)| low <= range.1 && range.0 <= high)
}

fn has_all(set: &CharSet, range: (u32, u32)) -> bool {
    set.ranges()
        .iter()
        .any(|&(low, high)| low <= range.0 && range.1 <= high)
}

/// Whether a set takes a low surrogate and a character of two units alike.
fn is_blind(set: &CharSet) -> bool {
    let wide = (0x1_0000, CharSet::MAX);
    has_all(set, LOW_SURROGATES) && has_all(set, wide)
        || !has_some(set, LOW_SURROGATES) && !has_some(set, wide)
}

fn ways(node: &Node) -> Ways {
    match node {
        Node::Set(set) => {
            let reading = if !has_some(set, LOW_SURROGATES) {
                Passage::Closed
            } else if is_blind(set) {
                Passage::AsBeforeThePair
            } else {
                Passage::OnlyInside
            };
            Ways {
                staying: Passage::Closed,
                reading,
            }
        }
        Node::Alt(branches) => {
            let mut all = Ways::staying(Passage::Closed);
            for own in branches.iter().map(ways) {
                all = Ways {
                    staying: all.staying.max(own.staying),
                    reading: all.reading.max(own.reading),
                };
            }
            all
        }
        Node::Repeat { body, min, .. } => {
            let once = ways(body);
            let skipping = if *min == 0 {
                Passage::AsBeforeThePair
            } else {
                Passage::Closed
            };
            Ways {
                staying: once.staying.max(skipping),
                reading: once.reading.max(once.staying.then(once.reading)),
            }
        }
        Node::Look {
            behind,
            negated,
            body,
        } => Ways::staying(look(body, *behind, *negated)),
        // A choice that cannot be gone back into may turn out worse before the pair than inside it.
        Node::Atomic(body) if begins_by_telling_apart(body) => {
            let own = ways(body);
            Ways {
                staying: own.staying.then(Passage::OnlyInside),
                reading: own.reading.then(Passage::OnlyInside),
            }
        }
        Node::SearchStart => Ways::staying(Passage::Closed),
        Node::Opaque { .. } => Ways {
            staying: Passage::OnlyInside,
            reading: Passage::OnlyInside,
        },
        _ => {
            let mut so_far = Ways::staying(Passage::AsBeforeThePair);
            for part in node.children() {
                if so_far.staying == Passage::Closed {
                    break;
                }
                let own = ways(part);
                let reading = so_far.reading.max(so_far.staying.then(own.reading));
                so_far = Ways {
                    staying: so_far.staying.then(own.staying),
                    reading,
                };
            }
            so_far
        }
    }
}

fn look(body: &Node, behind: bool, negated: bool) -> Passage {
    let neighbour = if behind {
        HIGH_SURROGATES
    } else {
        LOW_SURROGATES
    };
    let can_hold = match (body, negated) {
        (Node::Set(set), true) => !has_all(set, neighbour),
        (_, true) => true,
        (_, false) if behind => {
            body.width().0 == 0 || body.sets().any(|set| has_some(set, neighbour))
        }
        (_, false) => is_passable_inside_pair(body),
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
        Node::Set(set) => !is_blind(set),
        Node::Look { behind: true, .. } | Node::SearchStart | Node::Opaque { .. } => true,
        Node::Concat(parts) => {
            let first_to_read = parts.iter().position(|part| part.width().0 > 0);
            parts[..first_to_read.map_or(parts.len(), |position| position + 1)]
                .iter()
                .any(begins_by_telling_apart)
        }
        _ => node.children().iter().any(begins_by_telling_apart),
    }
}
