//! The parts of a JFLAP file that its reader did not use.
//!
//! A document records each element that was asked for, and whether its text was. What is left over,
//! and is not known to be layout or a remark, is residue: a stack operation in a finite automaton,
//! a second `<read>`, a misspelt tag.

use super::xml::{Element, Use};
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
    let tag = |element: Element| quote(&format!("<{}>", element.name()));
    let mut waiting = vec![root];
    while let Some(element) = waiting.pop() {
        let name = element.name();
        if element.has_later_text()
            || (element.usage() != Use::Text && !element.peek().trim().is_empty())
        {
            residue.note_at(name, format!("text inside {} was ignored", tag(element)));
        }
        let known: &[&str] = match name {
            "state" => &["id", "name"],
            "structure" => &["type", "mode"],
            _ => &[],
        };
        for key in element.other_attributes(known) {
            residue.note_at(
                name,
                format!(
                    "the attribute {} of {} was ignored",
                    quote(key),
                    tag(element)
                ),
            );
        }
        for child in element.peek_children() {
            if child.is_wholly_used() || is_layout(name, child.name()) {
                continue;
            }
            if child.is_any_used() {
                waiting.push(child);
            } else {
                residue.note_at(
                    child.name(),
                    format!("the element {} was ignored", tag(child)),
                );
            }
        }
    }
}
