//! JSON, with or without comments.

use crate::source::syntax::strings::{self, Escape, control, take_number};
use crate::source::syntax::{Grammar, Kind, NodeId, Role, Tree};

pub(super) const GRAMMAR: Grammar = Grammar {
    parser: || tree_sitter_json::LANGUAGE.into(),
    rows: &[
        ("object", Kind::Map, &[]),
        ("array", Kind::List, &[]),
        (
            "pair",
            Kind::Pair,
            &[("key", Role::Key), ("value", Role::Value)],
        ),
        ("string", Kind::Text, &[("", Role::Skip)]),
    ],
    finish,
};

fn finish(tree: &mut Tree, node: NodeId, source: &str) {
    if tree[node].kind != Kind::Text {
        return;
    }
    let content = strings::inside(tree, node, 1, 1);
    strings::fill(tree, node, source, content, |raw| {
        strings::unescape(raw, |next, rest| match next {
            '"' | '\\' | '/' => Some(Escape::Plain),
            'u' => take_number(rest, 16, 4..=4).map(Escape::Code),
            _ => control(next, "bfnrt"),
        })
    });
    if tree[node].kind != Kind::Text {
        tree.errors.push(tree[node].span.clone());
    }
}
