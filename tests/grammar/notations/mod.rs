//! What each reader makes of its notation, as pairs of grammars with the verdict that they must
//! get.

mod abnf;
mod antlr;
pub mod cases;
mod ebnf;
mod flex;
mod lark;
mod tree_sitter;

use samelang::grammar::{Grammar, Notation};

use crate::common::snapshot;

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases = [
        (Notation::Abnf, "a = \"x\nb = c"),
        (Notation::Abnf, "a = b | c"),
        (Notation::Abnf, "a = %x110000"),
        (Notation::Abnf, "a = 3*2b"),
        (Notation::Abnf, "a = (b\nc = d"),
        (Notation::Abnf, "; nothing"),
        (Notation::Ebnf, "a = b;"),
        (Notation::Ebnf, "a ::= 'x' - a"),
        (Notation::Antlr, "grammar G;\na: b\nc: d;"),
        (Notation::Antlr, "lexer grammar G;\nA: 'a' -> hop;"),
        (Notation::Antlr, "lexer grammar G;\nA: [\\p{Nothing}];"),
        (Notation::Flex, "%%\n{WORD} return A;"),
        (Notation::Flex, "%%\n<S>a return A;"),
        (Notation::Flex, "%%\na { return A;"),
        (Notation::Lark, "start: A\nA: /(/"),
        (Notation::Lark, "A: \"a\" A"),
        (Notation::TreeSitter, "module.exports = grammar({})"),
        (
            Notation::TreeSitter,
            "{\"rules\": {\n\"s\": {\"type\": \"REPEAT\"}}}",
        ),
    ];
    let mut errors = String::new();
    for (notation, text) in cases {
        let error = Grammar::parse(text, notation).unwrap_err();
        errors += &format!("{notation}: {error}\n");
    }
    snapshot!("grammar_errors", errors);
}
