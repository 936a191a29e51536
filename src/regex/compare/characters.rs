//! The characters that an alphabet or a pattern brings to a comparison.

use crate::alphabet::{CharSet, Symbol};
use crate::error::{Error, Result};
use crate::regex::tree::{Node, Tree, Units};
use crate::text::quote;

/// The greatest code point that is one UTF-16 unit.
pub(super) const MAX_UNIT: u32 = 0xffff;

/// The characters among some symbols. It fails if a pattern would read one of them as two.
pub(crate) fn characters(symbols: &[Symbol], trees: &[&Tree]) -> Result<CharSet> {
    let is_wide = |symbol: &&Symbol| symbol.code_point().is_some_and(|code| code > MAX_UNIT);
    if trees.iter().any(|tree| tree.units == Units::Utf16)
        && let Some(wide) = symbols.iter().find(is_wide)
    {
        let wide = quote(&wide.to_string());
        let message = format!("the symbol {wide} is two UTF-16 units to a JavaScript pattern");
        return Err(Error::usage(message)
            .with_help("give the pattern the flag u, so that it reads whole characters"));
    }
    Ok(set_of(symbols.iter().filter_map(Symbol::code_point)))
}

pub(super) fn set_of(codes: impl IntoIterator<Item = u32>) -> CharSet {
    CharSet::from_ranges(codes.into_iter().map(|code| (code, code)))
}

/// The characters that a node reads, leaving out those that it only looks at.
fn readable(node: &Node) -> CharSet {
    match node {
        Node::Set(set) => CharSet::clone(set),
        Node::Look { .. } => CharSet::default(),
        _ => {
            let mut ranges = Vec::new();
            for part in node.children() {
                ranges.extend_from_slice(readable(part).ranges());
            }
            CharSet::from_ranges(ranges)
        }
    }
}

/// The characters that a pattern reads, with what its backreferences and calls can read.
pub(super) fn own_characters(tree: &Tree) -> CharSet {
    let mut referred = Vec::new();
    for node in tree.root.walk() {
        match *node {
            Node::Backref { group, fold, .. } => referred.push((group, fold)),
            Node::Call(group) => referred.push((group, None)),
            _ => {}
        }
    }
    referred.dedup();

    let mut chars = readable(&tree.root);
    for (group, fold) in referred {
        // The group may be inside a lookaround, which `readable` has left out.
        if let Some(body) = tree.group(group) {
            chars = chars.union(&readable(body));
        }
        if let Some(fold) = fold {
            chars = fold.close(&chars);
        }
    }
    chars
}
