//! Where PHP does not do what a pattern says, beyond the faults that it shares with PCRE2.
//!
//! It runs patterns through PCRE2's JIT compiler, which in 10.47 answers otherwise than the
//! interpreter on some lookbehinds that vary in length.

use super::versions::{Change, Rules};
use crate::regex::tree::{Departure, Node, Reach, Tree, Units, utf8};

/// Adds to a tree the faults that can touch it. `source` is its body.
pub(super) fn note(tree: &mut Tree, source: &str, modifiers: &str, rules: &Rules) {
    let mut faults = Vec::new();
    // PHP goes by its own modifier, and does not see a `(*UTF)` in the pattern.
    if tree.units != Units::Bytes && !modifiers.contains('u') && tree.may_report_empty() {
        let fault = "steps into a character after an empty match if (*UTF) stands in for u";
        faults.push((fault, Reach::TextsWith(utf8::ascii().complement())));
    }
    if tree.root.walk().any(is_varying_lookbehind) && rules.has(Change::VariableLookbehind) {
        let fault = "miscompiles some lookbehinds that vary in length";
        faults.push((fault, Reach::AnyText));
    }
    for (fault, reach) in faults {
        tree.departures.push(Departure::Described {
            fault,
            reach,
            source: source.to_owned(),
        });
    }
}

/// Whether a node is a lookbehind with a branch that varies in length.
fn is_varying_lookbehind(node: &Node) -> bool {
    match node {
        Node::Look {
            behind: true, body, ..
        } => match &**body {
            Node::Alt(branches) => !branches.iter().all(Node::is_fixed_width),
            body => !body.is_fixed_width(),
        },
        _ => false,
    }
}
