//! The flex reader accounts for the whole file. Each expected answer is what flex 2.6.4 does, or is
//! `undecided`.

use std::fs;

use samelang::Verdict::{self, Different, Holds, Same, Undecided};
use samelang::grammar::{Accept, Grammar, Notation, Options, compare};

use crate::{diff, diff_with};

/// The old and the new version of a file in which `«old¦new»` stands for each edit.
fn sides(text: &str) -> [String; 2] {
    let mut old = String::new();
    let mut new = String::new();
    // Shared text and edits take turns.
    for part in text.split(['«', '»']) {
        let (in_old, in_new) = part.split_once('¦').unwrap_or((part, part));
        old.push_str(in_old);
        new.push_str(in_new);
    }
    [old + "\n", new + "\n"]
}

/// Each case is a file with edits, and its verdict in both directions.
fn check(cases: &[(&str, Verdict)]) {
    check_with(&Options::default(), cases);
}

fn check_trusting_code(cases: &[(&str, Verdict)]) {
    let mut options = Options::default();
    options.trust_code = true;
    check_with(&options, cases);
}

fn check_with(options: &Options, cases: &[(&str, Verdict)]) {
    let mut wrong = Vec::new();
    for &(text, verdict) in cases {
        let [old, new] = sides(text);
        for diff in [
            diff_with(Notation::Flex, &old, &new, options),
            diff_with(Notation::Flex, &new, &old, options),
        ] {
            if diff.verdict != verdict {
                wrong.push(format!("{text}\nshould be {verdict}, but is {diff}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_file_is_divided_as_flex_divides_it() {
    check(&[
        ("%%\na return A;\n«¦\t»b return B;", Same),
        ("%%\na return A;\n  «b¦c» return B;", Different),
        (
            "%x S\n%%\n<S>{ // note\n  «a¦b» return A;\n} /* end */",
            Different,
        ),
        ("%x S\n%%\n<S>«¦\n{\n»a return A;«¦\n}»", Same),
        (
            "%x S T\n%%\n«<S,\n T>a return A;¦<S>{\n<T>{\na return A;\n}\n}»",
            Same,
        ),
        (
            "%%\na return A;\n  /* «one¦two\nb return B;» */\nc return C;",
            Same,
        ),
        ("%%\na «return A;¦%{\nreturn A;\n%} dropped»", Same),
        ("%%\na { /* } */ return «A¦B»; }", Different),
        ("%%\na «|¦ECHO;»", Same),
        ("%{«¦\n»#define ECHO\n%}\n%%\na return A;", Undecided),
        (
            "«¦%p 2000\n%array\n%option nounput 8bit outfile=\"a b.c\"\n»%%\na return A;",
            Same,
        ),
        (
            "%x S\n%%\ns BEGIN S;\n«<S><<EOF>> return A;\n<<EOF>> return B;¦<INITIAL><<EOF>> return B;\n<<eof>> return A;»",
            Same,
        ),
        ("%%\na return A;\n«¦<<EOF>> { yyterminate(); }»", Same),
    ]);
}

#[test]
fn what_flex_refuses_is_an_error() {
    for (text, cause) in [
        ("%glr\n%%\n", "no directive"),
        ("%x S S\n%%\n", "twice"),
        ("%%\n(a/b) ;", "within brackets"),
    ] {
        let error = Grammar::parse(text, Notation::Flex).unwrap_err();
        assert!(error.message().contains(cause), "{text}");
    }
}

#[test]
fn patterns_have_the_quirks_of_flex() {
    check(&[
        ("D a|\\$\n%%\n«x{D}+¦xa|\\$+» return A;", Same),
        ("D a|b$\n%%\n«{D}¦(a|b)/\\n» return A;", Same),
        ("D ^a|b\n%%\n«{D}c¦^(a|bc)» return A;", Same),
        ("D b|c\n%%\na/«x{D}¦(xb|c)» return A;", Same),
        (
            "%option lex-compat\nD a|b\n%%\n«x{D}{2}¦xa|bb» return A;",
            Same,
        ),
        ("%option posix-compat\n%%\n«ab{2}¦abb» return A;", Different),
        (
            "%option caseless\n%%\n«[@-_]¦[@-_a-z]» return A;",
            Different,
        ),
        ("%option caseless\n%%\n«[[:upper:]]¦[a-z]» return A;", Same),
        ("%%\n«[^a]{+}[b]¦[ab]» return A;", Same),
        ("%option no«¦no»caseless\n%%\na return A;", Different),
        // With a varying length on both sides, flex cuts "aab" after the second "a".
        ("%%\na+/«ab¦a{1}b» return A;", Undecided),
        ("%%\na+/«cb¦c{1}b» return A;", Same),
        // After `|`, a rule with `$` keeps flex from noting that a line has started.
        ("%%\n^a return A;\n\\n «;¦|»\nb$ ;", Undecided),
        ("%%\na return A;\n\\n «;¦|»\nb$ ;", Same),
        ("«¦%option full\n»%%\na return A;", Undecided),
        ("«¦%option full 8bit\n»%%\na return A;", Same),
        ("%option made-up=«1¦2»\n%%\na return A;", Undecided),
    ]);
}

#[test]
fn an_action_is_understood_whole_or_not_at_all() {
    check(&[
        (
            "%x S\n%%\na «{ BEGIN(S); return (A); }¦{ { BEGIN S; } return A; ; }»",
            Same,
        ),
        ("%%\na «;¦break;»", Same),
        ("%%\n\\\" return «'\"'¦0x22»;", Same),
        ("%%\na return «'\\012'¦'\\n'»;", Same),
        (
            "%x «S¦T»\n%%\na { n++; BEGIN(«S¦T»); }\n<«S¦T»>b return B;",
            Same,
        ),
        (
            "%x S\n%%\na { «BEGIN(S); n = YY_START;¦n = YY_START; BEGIN(S);» }",
            Undecided,
        ),
        (
            "%x S\n%%\na { «BEGIN(S); if (n) break;¦if (n) break; BEGIN(S);» }\n<S>b return B;",
            Undecided,
        ),
        (
            "%%\na {\n#if X\nreturn A;\n#else\nreturn «B¦C»;\n#endif\n}",
            Undecided,
        ),
        (
            "%%\na { if (n) goto end; return A; end: return «B¦C»; }",
            Undecided,
        ),
        ("%%\na return «Kind¦Sort»();", Undecided),
        // Which code runs has changed, but whether the tokens have is up to that code.
        ("%%\n[a«¦b»] { if (n) return A; }\nb ;", Undecided),
        (
            "%%\n«¦b return B;\n»[ab] return f();\n%%\nint f() { return n ? A : B; }",
            Undecided,
        ),
        (
            "%%\n«¦b return C;\n»[ab] return f();\n%%\nint f() { return n ? A : B; }",
            Different,
        ),
        ("%%\na «ECHO;¦{ n++; ECHO; }»", Undecided),
        ("%%\na { // \\\n«¦\n»return A;\n}", Undecided),
        ("%{\n#define B A\n%}\n%%\na return «A¦B»;", Undecided),
        (
            "%{\nenum { A = 300, B = 300 };\n%}\n%%\na return «A¦B»;",
            Undecided,
        ),
        (
            "%{\nenum { A = 300, B };\n%}\n%%\na return «A¦B»;",
            Different,
        ),
    ]);
}

#[test]
fn code_counts_unless_it_cannot_reach_the_scanner() {
    check(&[
        (
            "%%\na return A;\n%%\nint yywrap(void) { return 1; }\nint main() { return yylex() == «A¦B»; }",
            Same,
        ),
        (
            "%{\n«¦#include <stdio.h>\nstatic int n;\n»%}\n%%\na return A;",
            Same,
        ),
        ("%{\nint n = 1; «¦/* one */»\n%}\n%%\na return f(n);", Same),
        (
            "%x S\n%%\n<S>a return A;\n%%\nvoid start(void) { BEGIN(«S¦0»); }",
            Undecided,
        ),
        (
            "%%\na return A;\n%%\nint yywrap(void) { return more(); }\nint more() { return «0¦1»; }",
            Undecided,
        ),
        (
            "%%\na { if (n) return A; }\n%%\nint main() { n = «0¦1»; }",
            Undecided,
        ),
        ("%{\n#include \"«a¦b».h\"\n%}\n%%\na return A;", Undecided),
        ("%{\nenum { «A, B¦B, A» };\n%}\n%%\na return A;", Undecided),
        (
            "%{\nint B = «1¦2», A = 3 * B;\n%}\n%%\na return A;",
            Undecided,
        ),
        ("%{\n#define F«¦ »(x) x\n%}\n%%\na return F(1);", Undecided),
        (
            "%top{\n#define yyterminate() return «1¦2»\n}\n%%\na return A;",
            Undecided,
        ),
        ("  #define ECHO «¦return 1»\n%%\na return A;", Undecided),
        ("%%\n  if (n) return «A¦B»;\na return A;", Undecided),
        ("«¦%option yylineno\n»%%\na return yylineno;", Undecided),
        ("%x «S T¦T S»\n%%\na BEGIN(1);\n<S>b return B;", Undecided),
        ("%x «S T¦T S»\n%%\na BEGIN(S);\n<S>b return B;", Same),
        (
            "%{\n#define YY_BREAK\n%}\n%%\n«a ;\nb return B;¦b return B;\na ;»",
            Undecided,
        ),
        ("%%\na goto end;\na { end: return «A¦B»; }", Undecided),
        (
            "%%\na return A;\n%{\n#if «0¦1»\n%}\nb return B;\n%{\n#endif\n%}",
            Undecided,
        ),
    ]);
}

/// Checks the name and the line of each setting that is reported as changed.
fn check_settings(text: &str, expected: &[(&str, Option<usize>)]) {
    let [old, new] = sides(text);
    let settings = diff(Notation::Flex, &old, &new).settings;
    let rows: Vec<_> = settings
        .iter()
        .map(|row| (row.name.as_str(), row.line))
        .collect();
    assert_eq!(rows, expected, "{text}");
}

#[test]
fn changed_code_is_reported_with_its_line() {
    check_settings(
        "%%\na { if (n) return A; }\n%%\nint m;\n\nint k, n = «0¦1»;\nint j;",
        &[("the code after the rules", Some(6))],
    );
    check_settings(
        "%{\n#define YY_USER_ACTION n += «1¦2»;\n%}\n%%\na return A;",
        &[("YY_USER_ACTION", Some(2))],
    );
    // Code that can matter only in the new version has not changed for that.
    check_settings("%%\na «¦n++; »return A;\n%%\nint n;", &[]);
}

#[test]
fn trusting_code_still_reports_on_the_tokens() {
    check_trusting_code(&[
        (
            "%%\na { «¦check(); »n = «1¦2»; return A; }\n%%\nint «n¦n, m»;",
            Same,
        ),
        (
            "«¦%option reentrant\n»%%\na { if (n > «1¦2») return B; return A; }\n<<EOF>> { «f¦g»(); return C; }",
            Same,
        ),
        ("%%\n«a¦[ab]» { «f¦g»(); return A; }", Different),
        ("%%\na { «f¦g»(); return «A¦B»; }", Different),
        ("%%\na { if (n) return C; return «A¦B»; }", Undecided),
        (
            "%x S T\n%%\na { if (n) BEGIN(«S¦T»); }\n<S>b return B;",
            Undecided,
        ),
        ("%%\n[a-«b¦c»] f();\n. g();", Undecided),
        ("«¦%option 7bit\n»%%\na f();", Undecided),
    ]);
}

#[test]
fn reject_spoils_only_its_own_modes() {
    let text = "%x S\n%%\na+ { if (n) REJECT; return A; }\ns BEGIN(S);\n";
    check(&[
        (&format!("{text}<S>«b+¦bb*» return B;"), Same),
        (&format!("{text}«a¦aa» return B;"), Undecided),
    ]);
}

/// Reads a scanner from a folder that has these headers too.
fn read_scanner(scanner: impl AsRef<[u8]>, headers: &[(&str, &str)]) -> Grammar {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    for (path, text) in headers {
        fs::write(folder.path().join(path), text).unwrap();
    }
    let path = folder.path().join("s.l");
    fs::write(&path, scanner).unwrap();
    Grammar::read(path, None).unwrap()
}

fn verdict(old: &Grammar, new: &Grammar) -> Verdict {
    compare(old, new, &Options::default()).unwrap().verdict
}

#[test]
fn headers_are_code() {
    let with = |inner: &str| {
        let scanner = "%{\n#include \"lib/a.h\"\n%}\n%%\na return A;\n";
        let outer = "#include \"../lib/a.h\"\n#include \"b.h\"\n";
        read_scanner(scanner, &[("lib/a.h", outer), ("lib/b.h", inner)])
    };
    let old = with("#define A 1");
    assert_eq!(verdict(&old, &with("#define A 1 /* one */\n")), Same);
    assert_eq!(verdict(&old, &with("#define A f()")), Undecided);
}

#[test]
fn a_file_that_is_included_within_braces_is_code() {
    for scanner in [
        "%%\na {\n#include \"a.h\"\n}\n",
        "%%\na return f();\n%%\nint f() {\n#include \"a.h\"\n}\n",
    ] {
        let with = |code: &str| read_scanner(scanner, &[("a.h", code)]);
        let old = with("return A;");
        assert_eq!(verdict(&old, &with("return A; /* one */")), Same);
        assert_eq!(verdict(&old, &with("return B;")), Undecided);
    }
}

#[test]
fn bytes_are_bytes() {
    let latin = read_scanner(b"%%\r\n\xe9 return A;\r\n", &[]);
    let escaped = read_scanner("%%\n\\xe9 return A;\n", &[]);
    let utf8 = read_scanner("%%\né return A;\n", &[]);
    assert_eq!(verdict(&latin, &escaped), Same);
    assert_eq!(verdict(&latin, &utf8), Different);
}

/// The first release printed these ids.
#[test]
fn stored_ids_still_accept_their_edits_and_no_other_code() {
    let cases = [
        ("%%\n[a-«y¦z»]+ { n++; return Name(); }", "Name", "ee4e84a3"),
        (
            "%%\na return f();\n%%\nint f() { return «1¦2»; }",
            "a",
            "d8026126",
        ),
        ("%x S\n%%\n«a¦b» { BEGIN(S); ECHO; }", "b", "9cecd9d7"),
        (
            "%{\n#define YY_USER_ACTION f(«1¦2»);\n%}\n%%\na return A;",
            "YY_USER_ACTION",
            "9b281482",
        ),
        (
            "%%\n  int n = «1¦2»; n++;\na return A;",
            "the code before the first rule",
            "e1d065f6",
        ),
    ];
    for (text, rule, id) in cases {
        let mut options = Options::default();
        options.accept = vec![Accept::new(rule)];
        options.accept[0].id = Some(id.to_owned());
        let outcome = |text: &str| {
            let [old, new] = sides(text);
            diff_with(Notation::Flex, &old, &new, &options).outcome
        };
        assert_eq!(outcome(text), Holds, "{text}");
        let with_other_code = format!("  #define M «1¦2»\n{text}");
        assert_eq!(outcome(&with_other_code), Undecided, "{text}");
    }
}

#[test]
fn code_that_watches_skipped_text_does_not_hide_a_witness() {
    let rules =
        "%x C\n%%\n«;.* SKIP¦; BEGIN(C);\n<C>\\\\\\n|. ;\n<C>\\n BEGIN(0);»\n\\n ;\n. return A;";
    for (hook, skip) in [
        ("%{\n#define YY_USER_ACTION n += yyleng;\n%}\n", ";"),
        ("", "n++;"),
    ] {
        let [old, new] = sides(&format!("{hook}{}", rules.replace("SKIP", skip)));
        let witness = diff(Notation::Flex, &old, &new).witness.expect("a witness");
        assert_eq!(witness.word.text(), ";\\\na", "{old}");
    }
}

#[test]
fn a_witness_names_its_mode_if_code_chooses_the_first() {
    for (code, mode) in [("BEGIN(S)", Some("INITIAL")), ("n = 0", None)] {
        let text = format!("%{{\n#define YY_USER_INIT {code}\n%}}\n%x S\n%%\na return «A¦B»;");
        let [old, new] = sides(&text);
        assert_eq!(
            diff(Notation::Flex, &old, &new).modes[0]
                .from_mode
                .as_deref(),
            mode
        );
    }
}
