//! What is not modelled is never passed over, unless it is code and the user says to trust it.

use samelang::Verdict::{self, Different, Same, Undecided};
use samelang::grammar::{Diff, Notation, Options};

use crate::{diff, diff_with, rule};

fn trusting(notation: Notation, old: &str, new: &str) -> Diff {
    let mut options = Options::default();
    options.trust_code = true;
    diff_with(notation, old, new, &options)
}

/// Each case is the old text, the new, and the verdict with `--trust-code`. Without it, none is `same`.
fn check_trust(notation: Notation, head: &str, cases: &[(&str, &str, Verdict)]) {
    for &(old, new, expected) in cases {
        let [old, new] = [old, new].map(|rules| format!("{head}{rules}\n"));
        assert_ne!(diff(notation, &old, &new).verdict, Same, "{old}{new}");
        let diff = trusting(notation, &old, &new);
        assert_eq!(diff.verdict, expected, "{old}{new}{diff}");
        assert!(expected != Same || !diff.trusted.is_empty(), "{old}{new}{diff}");
    }
}

#[test]
fn changed_code_is_undecided_and_has_its_line() {
    let grammar = |code: &str| format!("grammar G;\n\n@members {{ {code} }}\ns: 'a';");
    let (old, new) = (grammar("int n;"), grammar("long n;"));
    let plain = diff(Notation::Antlr, &old, &new);
    assert_eq!((plain.verdict, &*plain.settings[0].name, plain.settings[0].line), (Undecided, "@members", Some(3)));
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
        ("s: {p()}? 'a' | {q()}? 'b';", "s: {q()}? 'a' | {p()}? 'b';", Undecided),
    ];
    check_trust(Notation::Antlr, "grammar G;\n", &cases);
    check_trust(Notation::Ebnf, "", &[("a ::= 'x' [WFC: One]", "a ::= 'x' [WFC: Two]", Undecided)]);
}

#[test]
fn trust_leaves_the_id_of_an_edit_as_it_is() {
    let (old, new) = ("%%\na { f(); return A; }\n", "%%\na|b { g(); return A; }\n");
    let ids =
        [diff(Notation::Flex, old, new), trusting(Notation::Flex, old, new)].map(|diff| rule(&diff, "A").id.clone());
    assert!(ids[0].is_some() && ids[0] == ids[1], "{ids:?}");
}

#[test]
fn reject_taints_only_the_modes_that_have_it() {
    let lexer = |first: &str, second: &str| format!("%x S\n%%\n{first} {{ if (n) REJECT; }}\n<S>{second} return A;\n");
    assert_eq!(diff(Notation::Flex, &lexer("a+", "b+"), &lexer("a+", "bb*")).verdict, Same);
    assert_eq!(diff(Notation::Flex, &lexer("a+", "b+"), &lexer("aa*", "b+")).verdict, Undecided);
}
