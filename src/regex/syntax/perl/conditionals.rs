//! `(?(condition)yes|no)` in Python and PCRE, which becomes a choice between two guarded branches.

use super::lookarounds::behind_in_order;
use super::parser::{Parser, Piece};
use super::sequence::Numbering;
use crate::error::Result;
use crate::question::Dialect::Pcre;
use crate::regex::syntax::reading::Reading;
use crate::regex::tree::Node;

/// Two assertions, of which exactly one passes at any place.
struct Condition {
    holds: Node,
    fails: Node,
}

impl Parser<'_> {
    /// Reads what follows a `(?(`.
    pub(super) fn conditional(&mut self, start: usize) -> Result<Node> {
        let is_pcre = self.dialect == Pcre;
        let mut most_branches = 2;
        let condition = if is_pcre && self.rest().starts_with(['?', '*']) {
            self.lookaround_condition(start)?
        } else if is_pcre && self.eat("DEFINE)") {
            // The one branch is never run. It only defines groups for calls.
            most_branches = 1;
            Condition {
                holds: Node::FAIL,
                fails: Node::EMPTY,
            }
        } else {
            self.group_condition(start)?
        };

        let mut branches = self.branches(Numbering::Consecutive, start)?.into_iter();
        if branches.len() > most_branches {
            return Err(self.error(start, "this conditional has too many branches"));
        }
        let yes = branches.next().unwrap_or(Node::EMPTY);
        let no = branches.next().unwrap_or(Node::EMPTY);
        Ok(condition.holds.then(yes).or(condition.fails.then(no)))
    }

    fn lookaround_condition(&mut self, start: usize) -> Result<Condition> {
        // The `(` that has just been read is the lookaround's own.
        let holds = match self.group(self.at - 1)? {
            Piece::Atom(node) if can_be_condition(&node) => node,
            _ => return Err(self.error(start, "a condition must be a group or a lookaround")),
        };
        let fails = match self.reading {
            Reading::Current => opposite(&holds),
            Reading::OfFirstProofs => holds.clone().not_ahead(),
        };
        Ok(Condition { holds, fails })
    }

    /// Reads a condition that asks whether a group has taken part, and its `)`.
    fn group_condition(&mut self, start: usize) -> Result<Condition> {
        let mut target = self.until(')', start)?;
        if self.dialect == Pcre {
            if self.is_about_recursion(target) || target.starts_with("VERSION") {
                let unknown = self.unmodelled("a condition on recursion or on the version");
                return Ok(Condition {
                    holds: unknown.clone(),
                    fails: unknown,
                });
            }
            target = without_name_marks(target);
        }
        let groups = self.groups_for(target, start)?;
        let is_set = groups.iter().map(|&group| Node::Captured(group, true));
        let is_unset = groups.iter().map(|&group| Node::Captured(group, false));
        Ok(Condition {
            holds: Node::alt(is_set.collect()),
            fails: Node::concat(is_unset.collect()),
        })
    }

    /// Whether a condition is `R`, `R1` or `R&name`, and no group has that name.
    fn is_about_recursion(&self, condition: &str) -> bool {
        let Some(rest) = condition.strip_prefix('R') else {
            return false;
        };
        (rest.starts_with('&') || rest.bytes().all(|byte| byte.is_ascii_digit()))
            && self.groups.named(condition).next().is_none()
    }
}

fn can_be_condition(node: &Node) -> bool {
    node.is_zero_width() && !matches!(node, Node::Group(..) | Node::Concat(_))
}

/// The name in `<name>` or `'name'`. Other text is left as it is.
fn without_name_marks(text: &str) -> &str {
    let between = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    between('<', '>').or(between('\'', '\'')).unwrap_or(text)
}

/// What holds where a lookaround that is a condition fails.
///
/// A negative lookaround fails by matching, and in a condition PCRE keeps what that match captured.
fn opposite(condition: &Node) -> Node {
    match condition {
        Node::Look {
            behind,
            negated: true,
            body,
        } if body.has_group() => match &**body {
            Node::Alt(branches) if *behind && !body.is_fixed_width() => {
                behind_in_order(branches.clone())
            }
            body if *behind => body.clone().behind(),
            body => body.clone().ahead(),
        },
        _ => condition.clone().not_ahead(),
    }
}
