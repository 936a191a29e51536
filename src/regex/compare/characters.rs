//! The characters that an alphabet or a pattern brings to a comparison.

use crate::alphabet::{CharSet, Symbol};
use crate::error::{Error, Result};
use crate::regex::tree::encoding::Encoding;
use crate::regex::tree::{Node, Tree, Units, utf8, utf16};
use crate::text::quote;

/// What a pattern that reads `units` takes a symbol for, if anything. A byte above ASCII has a name
/// such as `0xE9`, so that it is never mistaken for a character.
pub(super) fn code_of(symbol: &Symbol, units: Units) -> Option<u32> {
    match units {
        Units::Bytes => symbol.byte().map(u32::from),
        _ => symbol.code_point(),
    }
}

/// The symbol that [`code_of`] gives this code for.
pub(super) fn symbol_of(code: u32, units: Units) -> Symbol {
    match units {
        Units::Bytes => Symbol::from_byte(code as u8),
        _ => Symbol::from_code_point(code),
    }
}

/// The units that some patterns are compared in.
pub(super) fn common_units(trees: &[&Tree]) -> Units {
    Encoding::of(trees).map_or(Units::CodePoints, Encoding::units)
}

/// The characters, or the bytes, among some symbols. It fails if a pattern would read one of them
/// as several.
pub(crate) fn characters(symbols: &[Symbol], trees: &[&Tree]) -> Result<CharSet> {
    let units = common_units(trees);
    for symbol in symbols {
        let Some(code) = symbol.code_point() else {
            continue;
        };
        let shown = || quote(&symbol.to_string());
        if units == Units::Utf16 && code > utf16::LAST_NARROW {
            let message = format!(
                "the symbol {} is two UTF-16 units to a JavaScript pattern",
                shown()
            );
            return Err(Error::usage(message)
                .with_help("give the pattern the flag u, so that it reads whole characters"));
        }
        if units == Units::Bytes && code > utf8::LAST_ASCII {
            let bytes = utf8::encode(&[code]).into_iter();
            let names: Vec<String> = bytes
                .map(|byte| symbol_of(byte, units).to_string())
                .collect();
            let message = format!(
                "the symbol {} is several bytes to a PHP pattern without u",
                shown()
            );
            return Err(Error::usage(message).with_help(format!(
                "add the modifier u, or make each byte a symbol: {}",
                names.join(" ")
            )));
        }
    }
    Ok(set_of(
        symbols.iter().filter_map(|symbol| code_of(symbol, units)),
    ))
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
