//! A file in another notation is refused and named, and one of ours that only resembles it is read.

use std::fs;

use samelang::grammar::{Grammar, Notation};

use crate::common::samelang;

fn read(name: &str, text: &str, notation: Option<Notation>) -> samelang::Result<Notation> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    Grammar::read(folder.path().join(name), notation).map(|grammar| grammar.notation())
}

/// The error for a file that is read without naming its notation.
fn refusal(name: &str, text: &str) -> String {
    read(name, text, None).expect_err(text).to_string()
}

/// What each is called, the extension that it goes by, and a file.
const OTHERS: [(&str, &str, &str); 19] = [
    (
        "bison",
        "y",
        "%token INT\n%left '+'\n%%\nsum: sum '+' sum | INT;\n",
    ),
    (
        "bison",
        "yy",
        "%start list\n%%\nlist\n  : list 'x' { n++; }\n  | 'x'\n  ;\n%%\nint n;\n",
    ),
    ("bison", "y", "%%\n/* lists */\nlist: list 'x' | 'x' ;\n"),
    (
        "JFlex",
        "jflex",
        "import java.io.*;\n%%\n%%\nif { return 1; }\n",
    ),
    (
        "JFlex",
        "jflex",
        "%%\n%{\n  int n;\n%}\n%unicode\n%%\nif { return 1; }\n",
    ),
    (
        "JFlex",
        "jflex",
        "%%\nDigit = [0-9]\n%%\n{Digit}+ { return 1; }\n",
    ),
    ("JFlex", "jflex", "%%\n%%\n[a-z] { return 1; }\n"),
    (
        "Jison",
        "jison",
        "%lex\n%%\nif return 'IF';\n/lex\n%%\ns: IF;\n",
    ),
    (
        "Peggy",
        "pegjs",
        "list = item* end\nitem = \"a\"\nend = \"b\"\n",
    ),
    ("Peggy", "peggy", "word = \"if\"i / \"else\"\n"),
    ("Peggy", "peggy", "word = [a-zA-Z]\n"),
    ("Peggy", "peggy", "word = letter+ !\"x\"\nletter = \"a\"\n"),
    ("PEG", "peg", "sum <- term ('+' term)*\nterm <- [0-9]\n"),
    (
        "pest",
        "pest",
        "digit = _{ '0'..'9' }\nnumber = @{ digit+ }\n",
    ),
    (
        "GBNF",
        "gbnf",
        "# it's a list\nroot ::= item+\nitem ::= \"- \" [^\\n']+ \"\\n\"\n",
    ),
    (
        "grammar.js",
        "js",
        "module.exports = grammar({\n  name: 'x',\n  rules: {\n    s: $ => 'a',\n  },\n});\n",
    ),
    ("nearley", "ne", "main -> word \"!\"\nword -> [a-z]:+\n"),
    (
        "JavaCC",
        "jj",
        "PARSER_BEGIN(P)\nclass P {}\nPARSER_END(P)\nTOKEN : { <A: \"a\"> }\n",
    ),
    (
        "LALRPOP",
        "lalrpop",
        "grammar;\npub Term: i32 = { \"1\" => 1 };\n",
    ),
];

#[test]
fn another_notation_is_refused_and_named_whatever_the_file_is_called() {
    for (called, extension, text) in OTHERS {
        for extension in [
            extension, "txt", "bnf", "l", "flex", "abnf", "ebnf", "g4", "lark", "json",
        ] {
            let said = refusal(&format!("grammar.{extension}"), text);
            let (_, claim) = said.split_once("seems to be").unwrap_or_default();
            assert!(claim.contains(called), "{text}\n{said}");
        }
    }
}

#[test]
fn naming_the_notation_overrules_the_file_name_but_not_the_content() {
    assert_eq!(
        read("a.peg", "a = \"x\" / \"y\"\n", Some(Notation::Abnf)),
        Ok(Notation::Abnf)
    );
    for (_, _, text) in OTHERS {
        for &notation in Notation::ALL {
            assert!(
                read("a.txt", text, Some(notation)).is_err(),
                "{notation}\n{text}"
            );
        }
    }
}

#[test]
fn what_is_both_abnf_and_a_peg_needs_a_name() {
    let text = "sign = \"<\" / \"<=\"\n";
    assert!(refusal("a.txt", text).contains("--from abnf"));
    assert!(refusal("a.pegjs", text).contains("Peggy"));
    assert_eq!(read("a.abnf", text, None), Ok(Notation::Abnf));

    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str| {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        path.display().to_string()
    };
    let status = |old, new| samelang(&["grammar", &write(old), &write(new)]).status;
    assert_eq!(status("a.orig", "a.abnf"), 0);
    assert_eq!(status("a.pegjs", "a.abnf"), 2);
}

#[test]
fn rarer_lookalikes_are_named() {
    for (name, text, called) in [
        (
            "a.g",
            "grammar A;\ns: W;\nW: ' ' { $channel = HIDDEN; };\n",
            "ANTLR 3",
        ),
        ("a.l", "%option unicode\n%%\n. return 1;\n", "RE/flex"),
        ("a.l", "%%\n\\d+ \"INT\"\n[ ]+ ;\n", "lrlex"),
        ("a.ebnf", "digit = \"0\" | \"1\";\n", "ISO 14977"),
        ("a.bnf", "<digit> ::= \"0\" | \"1\"\n", "angle brackets"),
        (
            "grammar.json",
            "{\"scopeName\": \"source.x\", \"patterns\": []}",
            "TextMate",
        ),
    ] {
        let said = refusal(name, text);
        assert!(said.contains(called), "{said}");
    }
}

#[test]
fn our_own_notations_are_told_without_a_name() {
    for (notation, text) in [
        (
            Notation::Abnf,
            "list = item *(\",\" item)\nitem = \"a*\" / \"b\"\n",
        ),
        (Notation::Abnf, "a = %x41 [b]\nb = \"[a-z]\" ; b* c\n"),
        (Notation::Abnf, "a = DIGIT\n"),
        (Notation::Abnf, "end-mark = \".\"\n"),
        (Notation::Ebnf, "root ::= '\\' [nt\\\"]\n"),
        (Notation::Ebnf, "s ::= \"a\"+\n"),
        (Notation::Flex, "%%\ndefault: return DEFAULT;\n"),
        (Notation::Flex, "%%\ncase: { n++; }\n"),
        (
            Notation::Flex,
            "%start S\n%%\n%token return TOKEN;\n%class { return CLASS; }\n%%\nint n;\n",
        ),
        (
            Notation::Flex,
            "%{\n/*\n%token\n*/\n%}\n%%\nx=  return SET;\n%%\n",
        ),
        (
            Notation::Flex,
            "%%\n%%\nint main(void)\n{\n  return yylex();\n}\n",
        ),
        (Notation::Antlr, "grammar G;\n// backtrack=true\ns: 'a';\n"),
        (Notation::Lark, "start: \"a\" -> first\n  | \"<-\"\n"),
    ] {
        assert_eq!(read("a.txt", text, None), Ok(notation), "{text}");
    }
}
