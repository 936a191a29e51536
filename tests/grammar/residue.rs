//! What is not modelled is never passed over, unless it is code and the user says to trust it.

use samelang::Verdict::{self, Different, Same, Undecided};
use samelang::grammar::{Diff, Grammar, Notation, Options, compare};

use crate::notations::cases::check;
use crate::{diff, diff_with, rule};

fn trusting(notation: Notation, old: &str, new: &str) -> Diff {
    let mut options = Options::default();
    options.trust_code = true;
    diff_with(notation, old, new, &options)
}

/// Each case is the old text, the new, and the verdict with `--trust-code`. Without it, none is
/// `same`.
fn check_trust(notation: Notation, head: &str, cases: &[(&str, &str, Verdict)]) {
    for &(old, new, expected) in cases {
        let [old, new] = [old, new].map(|rules| format!("{head}{rules}\n"));
        assert_ne!(diff(notation, &old, &new).verdict, Same, "{old}{new}");
        let diff = trusting(notation, &old, &new);
        assert_eq!(diff.verdict, expected, "{old}{new}{diff}");
        assert!(
            expected != Same || !diff.trusted.is_empty(),
            "{old}{new}{diff}"
        );
    }
}

#[test]
fn changed_code_is_undecided_and_has_its_line() {
    let grammar = |code: &str| format!("grammar G;\n\n@members {{ {code} }}\ns: 'a';");
    let (old, new) = (grammar("int n;"), grammar("long n;"));
    let plain = diff(Notation::Antlr, &old, &new);
    assert_eq!(plain.verdict, Undecided);
    assert_eq!(plain.settings[0].name, "@members");
    assert_eq!(plain.settings[0].line, Some(3));
    assert_eq!(
        trusting(Notation::Antlr, &old, &new).to_string(),
        "same: no rule changed its language, if the changed code behaves as it did\n\n\
         Code taken to behave as it did: @members (line 3)\n"
    );
}

#[test]
fn trust_covers_actions_but_not_what_is_plain_to_see() {
    let cases = [
        ("a { f(); return A; }", "a { g(); return A; }", Same),
        ("a return A;", "a { g(); return A; }", Same),
        ("a return f();", "a return g();", Same),
        ("a+ f();\nb return B;", "aa* g();\nb return B;", Same),
        ("a { f(); return A; }", "a { g(); return B; }", Different),
        ("a { f(); return A; }", "a|b { g(); return A; }", Different),
        ("a|b f();\nc g();", "a f();\nb|c g();", Undecided),
    ];
    check_trust(Notation::Flex, "%%\n", &cases);
}

#[test]
fn trust_covers_a_rewritten_predicate_but_not_a_new_one() {
    let cases = [
        ("s: {p()}? 'a' | 'b';", "s: {q()}? 'a' | 'b';", Same),
        ("s: 'a' {f();} 'b';", "s: 'a' 'b';", Same),
        ("s: A; A: 'a' {f();};", "s: A; A: 'a' {g();};", Same),
        ("s: 'a' | 'b';", "s: {q()}? 'a' | 'b';", Undecided),
        (
            "s: {p()}? 'a' | {q()}? 'b';",
            "s: {q()}? 'a' | {p()}? 'b';",
            Undecided,
        ),
    ];
    check_trust(Notation::Antlr, "grammar G;\n", &cases);
    check_trust(
        Notation::Ebnf,
        "",
        &[("a ::= 'x' [WFC: One]", "a ::= 'x' [WFC: Two]", Undecided)],
    );
}

#[test]
fn trust_leaves_the_id_of_an_edit_as_it_is() {
    let (old, new) = ("%%\na { f(); return A; }\n", "%%\na|b { g(); return A; }\n");
    let id = |diff: Diff| rule(&diff, "A").id.clone();
    let plain = id(diff(Notation::Flex, old, new));
    assert!(plain.is_some());
    assert_eq!(plain, id(trusting(Notation::Flex, old, new)));
}

#[test]
fn reject_taints_only_the_modes_that_have_it() {
    let lexer = |first: &str, second: &str| {
        format!("%x S\n%%\n{first} {{ if (n) REJECT; }}\n<S>{second} return A;\n")
    };
    assert_eq!(
        diff(Notation::Flex, &lexer("a+", "b+"), &lexer("a+", "bb*")).verdict,
        Same
    );
    assert_eq!(
        diff(Notation::Flex, &lexer("a+", "b+"), &lexer("aa*", "b+")).verdict,
        Undecided
    );
}

#[test]
fn what_the_code_of_antlr_can_read_counts() {
    let cases = [
        (
            "s: x=A y=A {$x.int < $y.int}?;",
            "s: y=A x=A {$x.int < $y.int}?;",
            "undecided",
        ),
        ("s: x=A y=A {p()}?;", "s: y=A x=A {p()}?;", "same"),
        (
            "s: t[1, 2]; t[int x, int y]: A {$x > 1}?;",
            "s: t[1, 2]; t[int y, int x]: A {$x > 1}?;",
            "undecided",
        ),
        (
            "@header {\nN = 1\n} s: A;",
            "@header {\nN = 2\n} s: A;",
            "undecided",
        ),
        (
            "@header { import a.B; } s: A {B.p()}?;",
            "@header { import c.B; } s: A {B.p()}?;",
            "undecided",
        ),
        (
            "s: A {\nif p():\n  f()\n  g()\n};",
            "s: A {\nif p():\n  f()\ng()\n};",
            "undecided",
        ),
        ("options { language = Go; } s: A;", "s: A;", "same"),
        ("options { novel = 1; } s: A;", "s: A;", "undecided"),
        ("s: A<novel = 1>;", "s: A;", "undecided"),
        ("import One; s: A;", "import Two; s: A;", "undecided"),
    ];
    check(
        Notation::Antlr,
        |rules| format!("grammar G; {rules} A: 'a';"),
        &cases,
    );
}

/// Compares the first of some files with itself, after the last has been given another text.
fn with_edited_file(files: &[(&str, &str)], edited: &str) -> Diff {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let (first, _) = files[0];
    let (last, _) = files[files.len() - 1];
    let read = || Grammar::read(folder.path().join(first), None).unwrap();
    let old = read();
    std::fs::write(folder.path().join(last), edited).unwrap();
    compare(&old, &read(), &Options::default()).unwrap()
}

#[test]
fn a_parser_grammar_has_the_lexer_that_it_names() {
    let files = [
        (
            "P.g4",
            "parser grammar P; options { tokenVocab = L; } s: N EOF;",
        ),
        ("L.g4", "lexer grammar L; N: [0-9];"),
    ];
    assert_eq!(
        with_edited_file(&files, "lexer grammar L; N: '0'..'9';").verdict,
        Same
    );
    let narrowed = with_edited_file(&files, "lexer grammar L; N: [0-7];");
    let lost = rule(&narrowed, "s").only_left.as_ref().unwrap();
    assert_eq!(lost.text(), "8");
    let with_code = with_edited_file(&files, "lexer grammar L; @members { int n; } N: [0-9];");
    let reason = with_code.reason.unwrap();
    assert!(reason.starts_with("@members: this code changed in L.g4"));
}

#[test]
fn a_scanner_has_the_headers_that_it_includes() {
    let external = r#"{"type": "SYMBOL", "name": "mark"}"#;
    let grammar = format!(r#"{{"rules": {{"s": {external}}}, "externals": [{external}]}}"#);
    let files = [
        ("src/grammar.json", grammar.as_str()),
        (
            "src/scanner.c",
            "#include <stdio.h>\n#include \"tree_sitter/parser.h\"\n\
             # include \"../shared/scan.h\"\n",
        ),
        (
            "shared/scan.h",
            "#include \"scan.h\"\n#include \"marks.h\"\n",
        ),
        ("shared/marks.h", "#define MARK 1\n"),
    ];
    assert_eq!(
        with_edited_file(&files, "/* The mark. */\n#define  MARK  1\n").verdict,
        Same
    );
    let edited = with_edited_file(&files, "#define MARK 2\n");
    assert_eq!(edited.warnings, [""; 0]);
    let reason = edited.reason.unwrap();
    assert!(reason.starts_with("the external scanner: this code changed in ../shared/marks.h"));
}

#[test]
fn overriding_a_terminal_leaves_the_imported_ones_that_are_made_of_it() {
    let files = [
        (
            "a.lark",
            "%import .b (WORD, CHAR)\n%override CHAR: \"z\"\nstart: WORD \" \" CHAR\n",
        ),
        ("b.lark", "CHAR: \"x\"\nWORD: CHAR+\n"),
    ];
    let diff = with_edited_file(&files, "CHAR: \"y\"\nWORD: CHAR+\n");
    assert_eq!(diff.witness.unwrap().word.text(), "x z");
}

#[test]
fn a_literal_of_an_overridden_rule_is_no_keyword() {
    let folder = tempfile::tempdir().unwrap();
    let base = "grammar Base; s: 'go' ID EOF; ID: [a-z]+; WS: ' ' -> skip;";
    std::fs::write(folder.path().join("Base.g4"), base).unwrap();
    let [old, new] = ["ID", "'go'? ID"].map(|body| {
        let path = folder.path().join("G.g4");
        std::fs::write(&path, format!("grammar G; import Base; s: {body} EOF;")).unwrap();
        Grammar::read(path, None).unwrap()
    });
    let diff = compare(&old, &new, &Options::default()).unwrap();
    assert_eq!(rule(&diff, "s").only_left, Some("go".into()));
}
