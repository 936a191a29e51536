//! The parts of a JFLAP file that its reader did not use.
//!
//! A document records each element that was asked for, and whether its text was. What is left over,
//! and is not known to be layout or a remark, is residue: a stack operation in a finite automaton,
//! a second `<read>`, a misspelt tag.

use super::xml::{Element, Usage};
use crate::format::residue::Residue;
use crate::text::quote;

/// Whether an element, with all inside it, only places, names or annotates something in the
/// drawing.
fn is_layout(parent: &str, name: &str) -> bool {
    match name {
        "x" | "y" | "controlx" | "controly" | "note" => true,
        "state_point_map" | "control_point_map" | "state_label_map" | "note_map" => true,
        "label" | "name" => matches!(parent, "state" | "from" | "to"),
        _ => false,
    }
}

pub(super) fn note_unread(root: Element, residue: &mut Residue) {
    let mut waiting = vec![root];
    while let Some(element) = waiting.pop() {
        note_text_and_attributes(element, residue);
        let name = element.name();
        for child in element.peek_children() {
            if child.is_wholly_used() || is_layout(name, child.name()) {
                continue;
            }
            if child.is_any_used() {
                waiting.push(child);
            } else {
                let note = format!("the element {} was ignored", quoted_tag(child));
                residue.note_at(child.name(), note);
            }
        }
    }
}

fn note_text_and_attributes(element: Element, residue: &mut Residue) {
    let name = element.name();
    let has_unread_text = element.usage() != Usage::Text && !element.peek_text().trim().is_empty();
    if has_unread_text || element.has_later_text() {
        let note = format!("text inside {} was ignored", quoted_tag(element));
        residue.note_at(name, note);
    }
    let known: &[&str] = match name {
        "state" => &["id", "name"],
        "structure" => &["type", "mode"],
        _ => &[],
    };
    for key in element.other_attributes(known) {
        let tag = quoted_tag(element);
        let note = format!("the attribute {} of {tag} was ignored", quote(key));
        residue.note_at(name, note);
    }
}

fn quoted_tag(element: Element) -> String {
    quote(&format!("<{}>", element.name()))
}
