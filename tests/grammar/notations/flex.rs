//! The patterns, start conditions and actions of the flex reader.

use samelang::grammar::Notation;

use super::cases::check;

fn check_files(cases: &[(&str, &str, &str)]) {
    check(Notation::Flex, |text| format!("{text}\n"), cases);
}

#[test]
fn patterns_and_start_conditions() {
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
    ];
    check_files(&cases);
}

#[test]
fn code_in_actions() {
    let cases = [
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
    ];
    check_files(&cases);
}

#[test]
fn what_follows_a_match() {
    let cases = [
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
    check_files(&cases);
}
