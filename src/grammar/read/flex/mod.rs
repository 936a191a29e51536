//! flex: start conditions and rules, and all the file's code as residue.
//!
//! `layout` divides the file into its parts, and reads each `pattern`. The C code is cut into
//! `items`, from which `host` learns what the file defines. An `action` is either understood or
//! compared as code, and its `outline` gives the rule a name. `builder` puts the lexer together,
//! and asks `order` whether the rules and start conditions may be moved.

mod action;
mod builder;
mod chars;
mod headers;
mod host;
mod items;
mod layout;
mod options;
mod order;
mod outline;
mod pattern;
mod program;
mod spans;
mod trailing;

use super::fetch::Fetch;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::Grammar;
use action::Actions;
use chars::Encoding;
use host::Host;
use layout::{Layout, Place};
use options::Options;
use pattern::Patterns;
use program::Program;

pub(crate) use builder::AT_END;

/// `text` is `bytes` decoded.
pub(super) fn read(text: &str, bytes: &[u8], fetch: Fetch) -> Result<Grammar> {
    // flex takes the bytes as they are, so a file in an old encoding is read with a character for
    // each. A file with zero bytes is in UTF-16, and its decoded text is what was meant.
    if std::str::from_utf8(bytes).is_ok() || bytes.contains(&0) {
        return read_text(text, Encoding::Utf8, fetch);
    }
    let raw: String = bytes.iter().copied().map(char::from).collect();
    read_text(&raw.replace("\r\n", "\n"), Encoding::Bytes, fetch)
}

fn read_text(text: &str, encoding: Encoding, fetch: Fetch) -> Result<Grammar> {
    let mut grammar = Grammar::new(Notation::Flex);
    let mut layout = Layout::new(text);
    let declarations = layout.declarations()?;
    let options = Options::new(&declarations.settings);
    let definitions = &declarations.definitions;
    let mut patterns = Patterns::new(text, encoding, options.syntax, &mut grammar, definitions);
    let rules = layout.rules(&declarations.conditions, &mut patterns)?;

    let mut program = Program::default();
    for block in &layout.blocks {
        if !matches!(block.place, Place::BeforeRules | Place::BetweenRules) {
            program.add(block.text);
        }
    }
    let action_texts: Vec<&str> = rules.iter().filter_map(|rule| rule.code).collect();
    let block_texts = layout.blocks.iter().map(|block| block.text);
    let headers = headers::included_by(block_texts.chain(action_texts.iter().copied()), fetch)?;
    let host = Host::new(&layout.blocks, &headers, &action_texts);
    let actions = Actions {
        program: &program,
        host: &host,
        conditions: &declarations.conditions,
    };
    Ok(builder::build(
        grammar,
        actions,
        &options,
        &layout.blocks,
        &rules,
    ))
}
