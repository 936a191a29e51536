//! The ANTLR reader.

use samelang::Verdict;
use samelang::grammar::Notation;

use super::cases::check;
use crate::diff;

#[test]
fn a_rule_that_gains_a_predicate_is_not_called_wider() {
    let diff = diff(
        Notation::Antlr,
        "grammar G; s: A;",
        "grammar G; s: {p()}? A | B;",
    );
    assert_eq!((diff.verdict, diff.relation), (Verdict::Different, None));
}

fn check_lexers(cases: &[(&str, &str, &str)]) {
    check(
        Notation::Antlr,
        |rules| format!("lexer grammar G;\n{rules}"),
        cases,
    );
}

#[test]
fn lexer_patterns() {
    let cases = [
        ("A: 'a'..'c' | '\\u0064';", "A: [a-d];", "same"),
        ("A: ~('a' | [b-c]);", "A: ~[a-c];", "same"),
        ("A: [\\p{Lu}];", "A: [A-Z];", "!À"),
        ("A: [a\\-z\\]];", "A: 'a' | '-' | 'z' | ']';", "same"),
        ("K: 'if'; N: [a-z]+;", "N: [a-z]+; K: 'if';", "!if"),
        ("K: 'if'; N: [0-9]+;", "N: [0-9]+; K: 'if';", "same"),
        ("A: 'a'; fragment F: 'b';", "A: 'a'; F: 'b';", "!b"),
        (
            "A: [aA] [b-cB-C];",
            "options { caseInsensitive = true; } A: 'a' [b-c];",
            "same",
        ),
        (
            "A: 'a';",
            "options { caseInsensitive = true; } A options { caseInsensitive = false; }: 'a';",
            "same",
        ),
        ("S: '\"' .*? '\"';", "S: '\"' ~'\"'* '\"';", "same"),
        ("S: '<' .*? '>';", "S: '<' .* '>';", "!<>>"),
        ("S: 'a' 'b'??;", "S: 'a';", "same"),
        (
            "C: '(' (C | .)*? ')' -> skip; A: 'a';",
            "C: '(' (C | .)*? ')' -> skip; A: [a];  B: 'b';",
            "!b",
        ),
        (
            "C: '(' (C | .)*? ')'; A: 'a'+;",
            "C: '(' (C | .)*? ')'; A: 'a' 'a'*;",
            "same",
        ),
        ("C: '(' C* ')';", "C: '(' C? ')';", "!(()())"),
    ];
    check_lexers(&cases);
}

#[test]
fn lexer_commands() {
    let cases = [
        (
            "W: ' ' -> skip; A: 'a';",
            "W: ' '+ -> skip; A: 'a';",
            "same",
        ),
        (
            "W: ' ' -> skip; A: ' a';",
            "W: ' '+ -> skip; A: ' a';",
            "!  a",
        ),
        (
            "W: ' ' -> channel(HIDDEN);",
            "W: ' '+ -> channel(1);",
            "!  ",
        ),
        ("W: ' ' -> skip;", "W: ' ' -> channel(HIDDEN);", "! "),
        ("A: 'a' | 'b';", "A: 'a'; B: 'b' -> type(A);", "same"),
        ("A: 'a';", "B: 'a';", "!a"),
        ("L: '#' 'a'* ('b' | EOF);", "L: '#' 'a'* 'b';", "!#"),
        ("L: '#' ~'b'* ('b' | EOF);", "L: '#' ~'b'* 'b'?;", "same"),
        ("A: 'a' -> more; B: 'b';", "A: 'a' -> skip; B: 'b';", "!ab"),
        (
            "A: 'a' -> pushMode(M); mode M; B: 'b' -> popMode;",
            "A: 'a' -> pushMode(N); mode N; B: 'b' -> popMode;",
            "same",
        ),
        (
            "A: 'a' -> pushMode(M); mode M; B: 'b' -> popMode;",
            "A: 'a' -> pushMode(M); mode M; B: 'b';",
            "!aba",
        ),
    ];
    check_lexers(&cases);
}

#[test]
fn lexer_code_and_imports() {
    let cases = [
        ("A: {p()}? 'a'+;", "A: { p( ) }? 'a' 'a'*;", "same"),
        ("A: {p()}? 'a';", "A: {q()}? 'a';", "undecided"),
        ("A: {p()}? 'ab';", "A: 'a' {p()}? 'b';", "undecided"),
        ("A: {p()}? 'a'; B: 'b';", "A: {p()}? 'a'; B: [bc];", "!c"),
        (
            "import Absent; A: Letter;",
            "import Absent; A: 'a';",
            "undecided",
        ),
        (
            "import Absent; A: Letter; B: 'b';",
            "import Absent; B: 'b'; A: Letter;",
            "undecided",
        ),
        ("A: 'a' -> Skip;", "A: 'a' -> skip;", "same"),
        ("A: {p()}? 'a'; B: 'a';", "B: 'a';", "undecided"),
        ("A: 'a' {f();};", "A: 'a' {g();};", "undecided"),
        (
            "@members { int n; } A: 'a';",
            "@members { long n; } A: 'a';",
            "undecided",
        ),
        (
            "@header { package a; } A: 'a';",
            "@header { package b; } A: 'a';",
            "same",
        ),
    ];
    check_lexers(&cases);
}

#[test]
fn parser_rules() {
    let cases = [
        ("s: x=A ys+=B* # One | B # Two;", "s: A B* | B;", "same"),
        ("s: 'a' B;", "s: A 'b';", "same"),
        ("s: ~A;", "s: B;", "same"),
        ("s: . EOF;", "s: A EOF;", "!b"),
        ("s: A 'c';", "s: A C; C: 'c';", "same"),
        ("s: C; C: 'c';", "s: D; D: 'c';", "same"),
        (
            "s: s A s | s B s | 'c';",
            "s: s B s | s A s | 'c';",
            "undecided",
        ),
        ("s: s A s | B;", "s: <assoc=right> s A s | B;", "undecided"),
        ("s returns [int n]: A;", "s: A;", "same"),
        ("s @init { f(); }: A;", "s @init {f();}: A;", "same"),
        ("s: {p()}? A | B;", "s: A | B;", "undecided"),
        ("s: {p()}? A | B;", "s: {p()}? A | B B;", "!b"),
        ("s: {p()}? A s B | B;", "s: A s B | B;", "undecided"),
        (
            "s: {p()}? t; t: A t B | B;",
            "s: t; t: A t B | B;",
            "undecided",
        ),
        ("s: A; t: B;", "s: A;", "!b"),
    ];
    check(
        Notation::Antlr,
        |rules| format!("grammar G;\n{rules}\nA: 'a'; B: 'b';"),
        &cases,
    );
    let frame =
        |rules: &str| format!("parser grammar P; options {{ tokenVocab = Absent; }} {rules}");
    check(
        Notation::Antlr,
        frame,
        &[
            ("s: '+' A;", "s: PLUS A;", "undecided"),
            ("s: '+' A;", "s: '+' B;", "!'+' A"),
        ],
    );
}

#[test]
fn a_channel_beside_more_counts() {
    let hidden = "A: 'a' -> more, channel(HIDDEN); B: 'b';";
    check_lexers(&[
        (hidden, "A: 'a' -> more; B: 'b';", "undecided"),
        (hidden, "A: [a] -> channel(1), more; B: 'b';", "same"),
        (
            "A: 'a' {f();} -> more, channel(HIDDEN); B: 'b';",
            "A: 'a' {f();} -> more; B: 'b';",
            "undecided",
        ),
    ]);
}

#[test]
fn a_type_that_is_given_by_number_depends_on_the_order_of_the_tokens() {
    let old = "B: 'b'; C: 'c'; A: 'a' -> type(1);";
    check_lexers(&[
        (old, "C: 'c'; B: 'b'; A: 'a' -> type(1);", "undecided"),
        (old, &format!("tokens {{ C }} {old}"), "undecided"),
        (old, "B: [b]; C: 'c'; A: [a] -> type(1);", "same"),
    ]);
}

#[test]
fn an_empty_action_counts_beside_a_predicate() {
    let cases = [
        ("s: {p()}? A | A B;", "s: {} {p()}? A | A B;", "undecided"),
        ("s: A | A B;", "s: {} A | A B;", "same"),
    ];
    check(
        Notation::Antlr,
        |rules| format!("grammar G; {rules}"),
        &cases,
    );
}
