//! Ruby's patterns, as its engine Onigmo reads them in UTF-8.
//!
//! Onigmo looks like Perl, but has a rule of its own for nearly every construct. So only the state
//! of the [shared parser](super::parser) is used, and the constructs are read here.
//!
//! Onigmo forgets a plain `(?:...)`, and then treats a choice or a repeat differently from other
//! nodes. So a bare `Node::Alt` or `Node::Repeat` is always one that the user wrote, and any
//! other is [`sealed`](parser::sealed).

mod case;
mod classes;
mod escapes;
mod faults;
mod groups;
mod literal;
mod named;
mod parser;
mod recursion;
mod references;
mod repeats;
mod sequence;

pub(in crate::regex::syntax) use literal::{refuse_interpolation, split_literal};

use crate::error::Result;
use crate::question::Dialect;
use crate::regex::syntax::outline::Outline;
use crate::regex::syntax::versions::Rules;
use crate::regex::tree::{Tree, Units};
use parser::Ruby;

/// `o` and `u` change nothing in a pattern for UTF-8.
pub(in crate::regex::syntax) const FLAGS: &str = "imxou";

pub(in crate::regex::syntax) fn parse(
    source: &str,
    letters: &str,
    rules: &Rules,
    outline: &mut Outline,
) -> Result<Tree> {
    let mut parser = Ruby::new(source, letters, rules);
    parser.text.outline = outline.fresh();
    let mut root = parser.pattern()?;
    // One named group anywhere keeps all the others from capturing.
    if parser.text.needs_second_pass || !parser.text.groups.names.is_empty() {
        let all_groups = parser.text.groups;
        parser = Ruby::new(source, letters, rules);
        parser.text.outline = outline.fresh();
        parser.text.all_groups = Some(all_groups);
        root = parser.pattern()?;
    }
    parser.note_faults(&root);
    *outline = parser.text.outline;
    let tree = Tree {
        groups: parser.text.groups.count,
        names: parser.text.groups.names,
        units: Units::Scalars,
        departures: parser.text.departures,
        ..Tree::plain(root, Dialect::Ruby)
    };
    recursion::require_an_end(&tree)?;
    Ok(tree)
}
