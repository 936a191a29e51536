//! What each reader makes of its notation, as pairs of grammars with the verdict that they must
//! get.

use samelang::grammar::{Grammar, Notation};
use samelang::{Relation, Verdict};
use serde_json::{Value, json};

use crate::common::snapshot;
use crate::{diff, rule};

/// Each case is the old text, the new, and `same`, `undecided`, or the witness after `!`.
pub fn check(notation: Notation, frame: impl Fn(&str) -> String, cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(old, new, expected)| {
        let diff = diff(notation, &frame(old), &frame(new));
        let got = diff
            .witness
            .as_ref()
            .map_or(diff.verdict.to_string(), |witness| {
                format!("!{}", witness.word.text())
            });
        (got != expected)
            .then(|| format!("{old:?} -> {new:?}: got {got:?}, want {expected:?}\n{diff}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn abnf() {
    let cases = [
        (
            r#"a = "xY""#,
            "a = (%x58 / %x78) (%d89 / %b1111001)",
            "same",
        ),
        (r#"a = %s"x""#, r#"a = %i"x""#, "!X"),
        ("a = b\r\nB = %x61.62\r\n", "A = %x61 %x62", "same"),
        ("a = %x61\na =/ %x62", "a = %x61-62", "same"),
        ("a = 2*3DIGIT", "a = 2DIGIT [DIGIT]", "same"),
        ("a = *2BIT", "a = *3BIT", "!000"),
        ("a = SP / %x7A-61", "a = SP", "same"),
        ("a = 0BIT", r#"a = """#, "same"),
        ("a = HEXDIG", "a = HEXDIG\nHEXDIG = DIGIT / %x41-46", "!a"),
        ("a = SP\nALPHA = %x41-5A / %x61-7A", "a = SP", "same"),
        (
            "a = DIGIT\nDIGIT = <Defined in RFC 5234>",
            "a = %x30-39",
            "same",
        ),
        ("   a = b ; c\n       b\n   b = SP", "a = 2SP", "same"),
        ("a = LWSP", "a = *(WSP / CRLF WSP)", "same"),
        ("a = 1#BIT", r#"a = BIT *(*WSP "," *WSP BIT)"#, "same"),
        (
            "a = %x0-10FFFF",
            "a = %x0-D7FF / %xE000-10FFFF",
            "!\u{fffd}",
        ),
        ("a = <one  thing> *SP", "a = <one thing> [1*SP]", "same"),
        ("a = <one thing>", "a = <another>", "undecided"),
        ("a = <one thing>", "a = SP", "undecided"),
        ("a = <one thing> / SP", "a = <one thing>", "undecided"),
        (
            "a = DIGIT\nDIGIT = <as in RFC 5234, but not zero>",
            "a = DIGIT",
            "undecided",
        ),
        ("a =/ SP", "a = SP", "undecided"),
        (r#"a = "(" uri"#, r#"a = "[" URI"#, "!(<uri>"),
    ];
    check(Notation::Abnf, str::to_owned, &cases);
}

#[test]
fn ebnf() {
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
    let diff = diff(
        Notation::Ebnf,
        &grammar("'x'", ""),
        &grammar("'x' | 'y'", "| '0'"),
    );
    assert_eq!(
        (rule(&diff, "k").relation, diff.relation),
        (Some(Relation::Subset), Some(Relation::Overlap))
    );
    let unknown = crate::diff(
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
fn a_rule_that_gains_a_predicate_is_not_called_wider() {
    let diff = diff(
        Notation::Antlr,
        "grammar G; s: A;",
        "grammar G; s: {p()}? A | B;",
    );
    assert_eq!((diff.verdict, diff.relation), (Verdict::Different, None));
}

#[test]
fn antlr_lexers() {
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
    check(
        Notation::Antlr,
        |rules| format!("lexer grammar G;\n{rules}"),
        &cases,
    );
}

#[test]
fn antlr_parsers() {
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
fn flex() {
    let cases = [
        (
            "D [0-9]\n%%\n{D}{2,3} return N;",
            "%%\n[[:digit:]][0-9][0-9]? { return (N); /* n */ }",
            "same",
        ),
        ("D a|b\n%%\nx{D} return N;", "%%\nxa|b return N;", "!b"),
        ("%%\n\"a*\"+ return A;", "%%\n(a\\*)+ return A;", "same"),
        (
            "%%\n[a-c]{-}[b] return A;",
            "%%\n\\141|\\x63 return A;",
            "same",
        ),
        (
            "%option caseless\n%%\nif return A;",
            "%%\n(?i:IF) return A;",
            "same",
        ),
        ("%%\n[^a] return A;", "%%\n.|\\n return A;", "!a"),
        ("%%\na |\nb return A;", "%%\n[ab] return A;", "same"),
        ("%%\na return A;", "%%\na return B;", "!a"),
        ("%%\na return A;", "%%\na return A;\n.|\\n ECHO;", "same"),
        (
            "%%\na return A;",
            "%option nodefault\n%%\na return A;",
            "!b",
        ),
        ("%%\n^a return A;", "%%\na return A;", "! a"),
        ("%%\na$ return A;", "%%\na/\\n return A;", "same"),
        ("%%\na/bc return A;", "%%\nab/c return A;", "!abc"),
        ("%%\né return A;", "%%\n\\xc3\\xa9 return A;", "same"),
        (
            "%s S\n%%\ns BEGIN S;\na return A;",
            "%x S\n%%\ns BEGIN S;\na return A;",
            "!sa",
        ),
        (
            "%x S\n%%\n<*>a return A;",
            "%x S\n%%\n<INITIAL,S>{\n  a return A;\n}",
            "same",
        ),
        ("%%\n<<EOF>> return END;", "%%\na ECHO;", "!"),
        (
            "%%\n\" \" ;\na return A;",
            "%%\n\" \"+ {}\na return A;",
            "same",
        ),
        (
            "%%\na { n = 1; return A; }",
            "%%\na { n = 2; return A; }",
            "undecided",
        ),
        ("%%\na return f();", "%%\na return g();", "undecided"),
        ("%%\na return f();", "%%\na|b return f();", "!b"),
        ("%%\n\\n line++;", "%%\n\\n+ line++;", "undecided"),
        (
            "%%\na return f();\n%%\nint f() { return 1; }",
            "%%\na return f();\n%%\nint f() { return 2; }",
            "undecided",
        ),
        (
            "%%\na return A;\n%%\nint f() { return 1; }",
            "%%\na return A;\n%%\nint f() { return 2; }",
            "same",
        ),
        (
            "%%\na { n++; REJECT; }\na return A;",
            "%%\na { n++; REJECT; }\na return B;",
            "undecided",
        ),
        (
            "%%\na/b ;\nb return B;",
            "%%\nab/c ;\nab ;\nb return B;",
            "!ab",
        ),
        ("%%\na/b ;\nb return B;", "%%\nab ;\nb return B;", "!ab"),
        (
            "%%\n\" \"+ ;\n^a return A;\na return B;",
            "%%\n\" \" ;\n^a return A;\na return B;",
            "same",
        ),
        (
            "%x S\n%%\ns BEGIN S;\n<*>a return A;\n<S>b return B;",
            "%x S\n%%\ns ;\n<*>a return A;\n<S>b return B;",
            "!ss",
        ),
        (
            "%x S\n%%\ns BEGIN S;\n<*>a return A;\n<S>b ;",
            "%x S\n%%\ns+ BEGIN S;\n<*>a return A;\n<S>b ;",
            "!ss",
        ),
        (
            "%%\ns yy_push_state(0);\np { yy_pop_state(); return P; }",
            "%%\ns ;\np { yy_pop_state(); return P; }",
            "undecided",
        ),
        (
            "%%\nab { yyless(1); return A; }",
            "%%\nabb? { yyless(1); return A; }",
            "undecided",
        ),
        (
            "%{\n#define YY_USER_ACTION f();\n%}\n%%\na return A;",
            "%%\na return A;",
            "undecided",
        ),
    ];
    check(Notation::Flex, |text| format!("{text}\n"), &cases);
}

#[test]
fn lark() {
    let cases = [
        ("A: \"a\"i", "A: /[aA]/", "same"),
        ("A: \"a\" | \"ab\"", "A: /ab|a/", "same"),
        ("A: \"a\" | \"ab\"", "A: /a|ab/", "!ab"),
        ("A: /a|b/ \"c\"", "A: /a|bc/", "same"),
        ("A: /'.*?'/", "A: /'[^'\\n]*'/", "same"),
        ("A: \"0\"..\"1\"~2..3", "A: /[01]{2,3}/", "same"),
        ("A: /a(?!b)/", "A: /a/", "!ab"),
        ("A: \"\\x41\\\\\"", "A: /A\\\\/", "same"),
        ("A.2: \"a\"", "A: \"a\"", "undecided"),
        (
            "start: A\n%import common.INT -> A",
            "start: A\nA: /[0-9]+/",
            "same",
        ),
        (
            "start: \"a\" [b] // c\n  | b -> d\n?b: \"b\"",
            "!start: \"a\"? \"b\" | \"a\"",
            "same",
        ),
        ("start: \"a\"", "start: A\nA: \"a\"", "same"),
        ("start: t{\"a\"}\nt{x}: x x", "start: \"a\" \"a\"", "same"),
        (
            "start: \"a\"\n%extend start: \"b\"",
            "start: \"b\" | \"a\"",
            "same",
        ),
        (
            "start: \"a\" \"b\"\n%ignore \" \"",
            "start: \"a\" \"b\"",
            "! a b",
        ),
        (
            "start: \"a\" \"b\"\n%ignore \" \"",
            "start: \"ab\"\n%ignore \" \"",
            "!a b",
        ),
        ("start: /[a-c]/", "start: /[a-d]/", "!d"),
        (
            "start: A \"a\"\n%declare A",
            "start: A+ \"a\"\n%declare A",
            "!<A><A>a",
        ),
        (
            r"A: /\p{Lu}[\p{Nd}_]/",
            r"A: /\p{Uppercase_Letter}(?:\d|_)/",
            "same",
        ),
        (r"A: /\p{Lu}/", "A: /[A-Z]/", "!À"),
        (r"A: /[\p{L}\p{N}_]/", r"A: /\w/", "!²"),
        (
            "start: INT\n%import common (INT, DIGIT)\n%extend DIGIT: \"_\"",
            "start: INT\n%import common.INT",
            "!_",
        ),
        (
            "start: N\n%import other.N",
            "start: N\n%import another.N",
            "undecided",
        ),
    ];
    check(Notation::Lark, str::to_owned, &cases);
}

#[test]
fn tree_sitter() {
    let text = |value: &str| json!({"type": "STRING", "value": value});
    let pattern = |value: &str| json!({"type": "PATTERN", "value": value});
    let wrap = |kind: &str, value: u32, content: Value| json!({"type": kind, "value": value, "name": "n", "content": content});
    let seq = |first: Value, second: Value| json!({"type": "SEQ", "members": [first, second]});
    let file = |body: Value, more: &str| {
        format!(
            r#"{{"rules": {{"s": {body}}}, "extras": [{}] {more}}}"#,
            text(" ")
        )
    };
    let pair = || seq(text("("), text(")"));
    let tokens = |names: [&str; 2]| {
        let [first, second] =
            names.map(|name| format!(r#""{name}": {}"#, pattern(&format!("[a{name}]"))));
        format!(r#"{{"rules": {{"s": {}, {first}, {second}}}}}"#, text("s"))
    };
    let cases = [
        (
            file(pattern(r"\d\w"), ""),
            file(pattern("[0-9][0-9A-Za-z_]"), ""),
            "same",
        ),
        (
            file(pair(), ""),
            file(wrap("FIELD", 0, wrap("ALIAS", 0, pair())), ""),
            "same",
        ),
        (file(pair(), ""), file(wrap("TOKEN", 0, pair()), ""), "!( )"),
        (
            file(pair(), ""),
            file(seq(text("("), wrap("IMMEDIATE_TOKEN", 0, text(")"))), ""),
            "!( )",
        ),
        (
            file(wrap("PREC", 1, pair()), ""),
            file(wrap("PREC", 2, pair()), ""),
            "same",
        ),
        (
            file(wrap("TOKEN", 0, wrap("PREC", 1, pair())), ""),
            file(wrap("TOKEN", 0, pair()), ""),
            "undecided",
        ),
        (
            file(pair(), ""),
            file(pair(), r#", "conflicts": [["s"]]"#),
            "same",
        ),
        (
            file(pair(), r#", "conflicts": [["s"]]"#),
            file(pair(), ""),
            "undecided",
        ),
        (
            file(pair(), ""),
            file(pair(), r#", "future": true"#),
            "undecided",
        ),
        (file(pattern("a{2,}"), ""), file(pattern("aa+"), ""), "!aaa"),
        (tokens(["x", "y"]), tokens(["y", "x"]), "same"),
        (
            tokens(["x", "y"]),
            tokens(["x", "y"]).replace(": ", ":\n"),
            "same",
        ),
        (
            file(pair(), ""),
            file(
                pair(),
                r#", "externals": [{"type": "SYMBOL", "name": "x"}]"#,
            ),
            "undecided",
        ),
        (
            file(pair(), ""),
            file(pair(), r#", "conflicts": [], "supertypes": ["s"]"#),
            "same",
        ),
    ];
    check(
        Notation::TreeSitter,
        str::to_owned,
        &cases
            .each_ref()
            .map(|(old, new, expected)| (&**old, &**new, *expected)),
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
    let errors = cases.map(|(notation, text)| {
        format!(
            "{notation}: {}\n",
            Grammar::parse(text, notation).unwrap_err()
        )
    });
    snapshot!("grammar_errors", errors.concat());
}
