//! The tree-sitter reader.

use samelang::grammar::Notation;
use serde_json::{Value, json};

use super::cases::check;

fn text(value: &str) -> Value {
    json!({"type": "STRING", "value": value})
}

fn pattern(value: &str) -> Value {
    json!({"type": "PATTERN", "value": value})
}

/// A node with the keys that any kind of wrapper needs.
fn wrap(kind: &str, value: u32, content: Value) -> Value {
    json!({"type": kind, "value": value, "name": "n", "content": content})
}

fn seq(first: Value, second: Value) -> Value {
    json!({"type": "SEQ", "members": [first, second]})
}

fn brackets() -> Value {
    seq(text("("), text(")"))
}

/// A grammar of one rule, with spaces as its extras and `more_keys` at its end.
fn file(body: Value, more_keys: &str) -> String {
    let space = text(" ");
    format!(r#"{{"rules": {{"s": {body}}}, "extras": [{space}] {more_keys}}}"#)
}

fn check_files(cases: &[(String, String, &str)]) {
    for (old, new, expected) in cases {
        check(Notation::TreeSitter, str::to_owned, &[(old, new, expected)]);
    }
}

#[test]
fn the_bodies_of_rules() {
    let immediate = seq(text("("), wrap("IMMEDIATE_TOKEN", 0, text(")")));
    let cases = [
        (pattern(r"\d\w"), pattern("[0-9][0-9A-Za-z_]"), "same"),
        (
            brackets(),
            wrap("FIELD", 0, wrap("ALIAS", 0, brackets())),
            "same",
        ),
        (brackets(), wrap("TOKEN", 0, brackets()), "!( )"),
        (brackets(), immediate, "!( )"),
        (
            wrap("PREC", 1, brackets()),
            wrap("PREC", 2, brackets()),
            "same",
        ),
        (
            wrap("TOKEN", 0, wrap("PREC", 1, brackets())),
            wrap("TOKEN", 0, brackets()),
            "undecided",
        ),
        (pattern("a{2,}"), pattern("aa+"), "!aaa"),
    ];
    check_files(&cases.map(|(old, new, expected)| (file(old, ""), file(new, ""), expected)));
}

#[test]
fn the_other_keys() {
    let cases = [
        ("", r#", "conflicts": [["s"]]"#, "same"),
        (r#", "conflicts": [["s"]]"#, "", "undecided"),
        ("", r#", "future": true"#, "undecided"),
        (
            "",
            r#", "externals": [{"type": "SYMBOL", "name": "x"}]"#,
            "undecided",
        ),
        ("", r#", "conflicts": [], "supertypes": ["s"]"#, "same"),
    ];
    let with = |keys| file(brackets(), keys);
    check_files(&cases.map(|(old, new, expected)| (with(old), with(new), expected)));
}

#[test]
fn the_order_of_unused_tokens_and_the_layout() {
    let tokens = |names: [&str; 2]| {
        let [first, second] =
            names.map(|name| format!(r#""{name}": {}"#, pattern(&format!("[a{name}]"))));
        format!(r#"{{"rules": {{"s": {}, {first}, {second}}}}}"#, text("s"))
    };
    check_files(&[
        (tokens(["x", "y"]), tokens(["y", "x"]), "same"),
        (
            tokens(["x", "y"]),
            tokens(["x", "y"]).replace(": ", ":\n"),
            "same",
        ),
    ]);
}
