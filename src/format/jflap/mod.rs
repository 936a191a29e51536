//! JFLAP's two XML formats: that of versions 4 to 7, and that of version 8.
//!
//! [`xml`] makes a tree of the text. [`v7`] or [`v8`] takes the automaton from it, and [`unread`]
//! reports the elements that they left.

mod grammar;
mod label;
mod states;
mod unread;
mod v7;
mod v8;
mod write;
mod xml;

pub(super) use write::write;
use xml::Document;

use super::options::ReadOptions;
use super::residue::Residue;
use crate::automaton::Automaton;
use crate::error::Result;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Automaton> {
    let document = Document::parse(text)?;
    let root = document.root();
    if root.name() != "structure" {
        return Err(root.error(format!(
            "this is not a JFLAP file: its root is <{}>, not <structure>",
            root.name()
        )));
    }
    // Version 8 has the type as an attribute, and earlier versions as a child.
    let automaton = match root.attribute("type")? {
        Some(_) => v8::read(root, options)?,
        None => v7::read(root, options)?,
    };
    let mut residue = Residue::new(text);
    unread::note_unread(root, &mut residue);
    Ok(residue.attach_to(automaton))
}
