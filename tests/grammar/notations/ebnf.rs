//! The EBNF reader.

use samelang::grammar::{Grammar, Notation};
use samelang::{Relation, Verdict};

use super::cases::check;
use crate::{diff, rule};

#[test]
fn pairs_get_their_verdicts() {
    let cases = [
        ("a ::= [a-c#x64] - 'b'", "a ::= 'a' | \"c\" | #x64", "same"),
        ("a ::= [^a]", "a ::= [#x0-#x10FFFF] - [ab]", "!b"),
        (
            "a ::= b - c b ::= [a-z]+ c ::= 'if' | 'in'",
            "a ::= b - 'if' b ::= [a-z]+",
            "!in",
        ),
        (
            "a ::= ('x'* - ('xx')*) 'y'",
            "a ::= 'x' ('xx')* 'y'",
            "same",
        ),
        (
            "a ::= b | 'x' a b ::= a | 'y' b?",
            "a ::= [xy]* 'y'",
            "same",
        ),
        (
            "a ::= (b - c) | '(' a ')' b ::= 'x' c ::= 'x'",
            "a ::= b | '(' a ')' b ::= 'x' c ::= 'x'",
            "!x",
        ),
        ("a ::= 'x' | '(' a ')' b ::= a", "a ::= b b ::= a", "!x"),
        ("a ::= (a 'x')? 'y'", "a ::= 'y' ('xy')*", "same"),
        ("a ::= [a-z] - undefined", "a ::= [a-z]", "undecided"),
        ("a ::= 'x'* - ('x'* - 'xx')", "a ::= 'xx'", "same"),
        (
            "[1] a ::= [01]\n[2] b ::= a /* c */",
            "a ::= '0' | '1' b ::= a",
            "same",
        ),
        ("a ::= [-+] [a-]", "a ::= ('+' | '-') ('a' | '-')", "same"),
        ("a ::= 'x' [ WFC: Unique ]", "a ::= 'x'", "undecided"),
        (
            "a ::= b c b ::= 'x'\n@terminals\nc ::= 'y'",
            "a ::= b c\n@terminals\nb ::= 'x' c ::= 'y'",
            "undecided",
        ),
        (
            "a ::= c\n@terminals\nc ::= 'y'",
            "a ::= c # c\n@terminals\nc ::= d d ::= 'y'",
            "same",
        ),
        ("a ::= 'x' <?TOKENS?>", "a ::= 'x'", "undecided"),
        (
            "a ::= p - '()' p ::= '(' p? ')'",
            "a ::= p - '(())' p ::= '(' p? ')'",
            "!()",
        ),
    ];
    check(Notation::Ebnf, str::to_owned, &cases);
}

#[test]
fn a_rule_that_subtracts_a_wider_rule_is_not_called_wider() {
    let grammar =
        |words: &str, more: &str| format!("s ::= '(' s ')' | ([a-z] - k) {more} k ::= {words}");
    let known = diff(
        Notation::Ebnf,
        &grammar("'x'", ""),
        &grammar("'x' | 'y'", "| '0'"),
    );
    assert_eq!(
        (rule(&known, "k").relation, known.relation),
        (Some(Relation::Subset), Some(Relation::Overlap))
    );
    let unknown = diff(
        Notation::Ebnf,
        &grammar("'x'", ""),
        &grammar("'x' | undefined", "| '0'"),
    );
    assert_eq!(
        (unknown.verdict, unknown.relation),
        (Verdict::Different, None)
    );
}

#[test]
fn recursive_rules_are_proven_across_refactorings() {
    let old = "e ::= e '+' t | t   t ::= f '*' t | f   f ::= 'n' | '(' e ')' | 'n' '(' e ')'";
    let rewrites = [
        "sum ::= sum '+' product | product   product ::= atom '*' product | atom   atom ::= 'n' | '(' sum ')' | 'n' '(' sum ')'",
        "e ::= t | e '+' t   f ::= '(' e ')' | 'n' '(' e ')' | 'n'   t ::= f | f '*' t",
        "e ::= t ('+' t)*   t ::= (f '*')* f   f ::= 'n' | 'n'? '(' e ')'",
        "e ::= f ([+*] f)*   f ::= 'n' | 'n'? '(' e ')'",
        "e ::= e '+' t | t   t ::= f '*' t | f   f ::= 'n' g? | g   g ::= '(' e ')'",
        "x ::= y more   more ::= (('+' | '*') y more)?   y ::= 'n' | 'n'? '(' x ')'",
    ];
    for new in rewrites {
        assert_eq!(
            diff(Notation::Ebnf, old, new).verdict,
            Verdict::Same,
            "{new}"
        );
        assert_eq!(
            diff(Notation::Ebnf, new, old).verdict,
            Verdict::Same,
            "{new}"
        );
    }
    let renamed = diff(Notation::Ebnf, old, rewrites[0]).renamed;
    assert_eq!(
        renamed,
        [("e", "sum"), ("t", "product"), ("f", "atom")].map(|(old, new)| (old.into(), new.into()))
    );
    // The same language, but the brackets pair up differently.
    let hard = diff(
        Notation::Ebnf,
        "s ::= ('a' s 'b' | 'b' s 'a')*",
        "s ::= ('a' x | 'b' y)* x ::= 'b' | 'a' x x y ::= 'a' | 'b' y y",
    );
    assert_eq!(hard.verdict, Verdict::Undecided);
}

#[test]
fn what_looks_like_a_comment_or_a_number_may_have_a_meaning() {
    let cases = [
        ("a ::= 'x' /* ws: explicit */", "a ::= 'x'", "undecided"),
        (
            "a ::= 'x' /* ws: explicit */",
            "a ::= [x] /*ws:explicit*/ /* why */",
            "same",
        ),
        (
            "a ::= b [01] b ::= 'x'",
            "a ::= b [02] b ::= 'x'",
            "undecided",
        ),
        (
            "[1] a ::= b\n[2] b ::= 'x'",
            "[2] a ::= b\n [3] b ::= 'x'\n#XML",
            "same",
        ),
    ];
    check(Notation::Ebnf, str::to_owned, &cases);
    let error = Grammar::parse("a ::= 'x'\n#X41", Notation::Ebnf).unwrap_err();
    assert_eq!(error.line(), Some(2));
}
